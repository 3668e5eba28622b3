"""What goes into a list comes out as it was, or is named."""

import json
import shutil

import openpyxl
import pytest
from helpers import CASES, in_project, run, write
from hypothesis import given
from hypothesis import strategies as st
from layer_files import EAST, NORTH, in_vienna, layer_file
from osgeo import gdal
from wanting import needs_format

from hoehengrid import convert
from hoehengrid.hoehengrid_plugin.tables.csv_output import as_text, as_typed

pytestmark = pytest.mark.usefixtures("real_grids")


def converted(source, /, **options):
    """The rows without the header, and the warnings as one text."""
    done = convert(source, source.with_name("o.csv"), **{"layout": "survey", **options})
    lines = done.files[0].read_text("utf-8-sig").splitlines()
    return [line.split(";") for line in lines[1:]], " ".join(done.warnings)


def case(name, folder):
    return folder / shutil.copy(CASES / name, folder)


VALUES = {
    "day": ("2026-05-04", "2026-05-04"),
    "moment": ("2026-05-04T10:30:00", "2026-05-04T10:30:00"),
    "time": ("10:30:00", "10:30:00"),
    "sure": (True, "true"),
    "numbers": ([1, 2], "[1, 2]"),
}


def test_attributes_are_written_as_values(tmp_path):
    point = {"type": "Point", "coordinates": [16.3731, 48.2085, 215]}
    properties = {name: value for name, (value, _) in VALUES.items()}
    feature = {"type": "Feature", "properties": properties, "geometry": point}
    source = write(tmp_path / "a.geojson", json.dumps(feature))
    expected = [cell for _, cell in VALUES.values()]
    assert converted(source, layout="all")[0][0][: len(VALUES)] == expected
    run("exportpoints", INPUT=in_project(source), LAYOUT=3, OUTPUT=tmp_path / "e.csv")
    row = (tmp_path / "e.csv").read_text("utf-8").splitlines()[1]
    assert row.split(";")[: len(VALUES)] == expected


@pytest.mark.parametrize("filler", [0, 40_000], ids=["short", "streamed"])
def test_names_with_a_sign_stay_and_all_are_read_back(tmp_path, filler):
    names = ["-12a", "+GP", "-", "=1+1", "-A1", "@x"]
    rows = (f"{name};{EAST};{NORTH};215.000\n" for name in [*["P"] * filler, *names])
    source = write(tmp_path / "a.csv", "Punkt;Rechtswert;Hochwert;h\n" + "".join(rows))
    written = [row[0] for row in converted(source, crs=25833)[0][filler:]]
    assert written == ["-12a", "+GP", "-", "'=1+1", "'-A1", "'@x"]
    again = convert(tmp_path / "o.csv", tmp_path / "p.txt", crs=25833, source="gha", layout="penzd")
    lines = again.files[0].read_text("utf-8").splitlines()[filler:]
    assert [line.split(",")[0] for line in lines] == names


@given(st.text("'=+-@A1(| ", max_size=6).map(str.strip))
def test_any_text_is_read_back_and_none_is_a_call(text):
    assert as_typed([as_text(text)]) == [text]
    assert not (as_text(text).startswith(tuple("=+-@")) and set("=@(|") & set(text))


@pytest.mark.parametrize("filler", [1, 40_000], ids=["short", "streamed"])
def test_a_code_of_several_words_stays_whole(tmp_path, filler):
    codes = [*["KD"] * filler, "Kanal Deckel", "Rohr DN 300", "Baum"]
    rows = (
        f"{n} {EAST + n % 97:.3f} {NORTH + n % 89:.3f} 215.300 {it}\n" for n, it in enumerate(codes)
    )
    source = write(tmp_path / "a.txt", "".join(rows))
    assert [row[-1] for row in converted(source, crs=25833)[0]] == codes


def test_a_column_after_the_code_is_no_part_of_it(tmp_path):
    rows = (f"{n} {EAST + n} {NORTH + n} 215.300 KD FIX\n" for n in range(3))
    source = write(tmp_path / "a.txt", "".join(rows))
    assert [row[-1] for row in converted(source, crs=25833)[0]] == ["KD"] * 3


def test_code_blocks_of_gsi_are_counted(tmp_path):
    rows, warnings = converted(case("code_blocks.gsi", tmp_path), crs=25833)
    assert len(rows) == 3 and "3 (KANAL)" in warnings


def test_what_landxml_has_besides_its_placed_points_is_named(tmp_path):
    source = case("landxml_degrees.xml", tmp_path)
    parcels = '<Parcels><Parcel name="1"/><Parcel name="2"/></Parcels></LandXML>'
    write(source, source.read_text("utf-8").replace("</LandXML>", parcels))
    rows, warnings = converted(source)
    assert len(rows) == 3 and "left out: 4" in warnings and "Parcel (2)" in warnings


def test_points_of_a_total_station_come_along_in_jobxml(tmp_path):
    rows, warnings = converted(case("jobxml_mixed.jxl", tmp_path), source="gha", target="gha")
    assert not warnings
    assert [row[:4] for row in rows] == [
        ["G1", "602012.607", "5340386.008", "170.837"],
        ["T2", "602022.607", "5340396.008", "171.337"],
        ["T3", "602032.607", "5340376.008", "170.237"],
    ]


def test_other_layers_of_a_file_are_named(tmp_path):
    source = layer_file(tmp_path / "a.gpkg", in_vienna(215))
    line = f"LINESTRING Z ({EAST} {NORTH} 215,{EAST + 9} {NORTH} 215)"
    pipes = layer_file(tmp_path / "b.gpkg", [line], names=["pipes"])
    gdal.VectorTranslate(str(source), str(pipes), accessMode="update")
    assert converted(source)[1].endswith("Left out: pipes")


@needs_format("XLSX")
def test_other_sheets_with_numbers_are_named(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Punkt", "Breite", "Länge", "h"], ["A", 48.2, 16.3, 215]):
        book.active.append(row)
    book.create_sheet("Tag 2").append(["B", 48.3, 16.4, 216])
    book.save(tmp_path / "a.xlsx")
    assert converted(tmp_path / "a.xlsx")[1].endswith("left out: Tag 2")
