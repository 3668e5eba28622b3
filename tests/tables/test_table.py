"""The one table reader."""

import contextlib
import math
import zipfile

import pytest
from helpers import CASES, write
from hypothesis import given, settings
from hypothesis import strategies as st
from osgeo import gdal
from wanting import needs_format

from hoehengrid import HoehengridError
from hoehengrid.hoehengrid_plugin.base.feedback import Recording
from hoehengrid.hoehengrid_plugin.grids.files import grids_in
from hoehengrid.hoehengrid_plugin.options.table import Options
from hoehengrid.hoehengrid_plugin.points.formats import read_points
from hoehengrid.hoehengrid_plugin.surveying.corrections import load_corrections
from hoehengrid.hoehengrid_plugin.tables import limits
from hoehengrid.hoehengrid_plugin.tables.numbers import parse_column, parse_coordinate
from hoehengrid.hoehengrid_plugin.tables.reading import read_table
from hoehengrid.hoehengrid_plugin.tables.vocabulary import Vocabulary

KNOWN = Vocabulary({"name", "rechtswert", "hochwert", "hoehe"})
ROWS = [
    ["Name", "Rechtswert", "Hochwert", "Höhe"],
    ["0041", "2950.12", "341000.5", "171.25"],
    ["Tür", "-310.4", "342001.75", "180.5"],
]


def content(path):
    table = read_table(path, KNOWN)
    numbers = [
        table.numbers(table.require(key)).tolist() for key in ("rechtswert", "hochwert", "hoehe")
    ]
    return table.columns[table.require("name")], numbers


EXPECTED = (["0041", "Tür"], [[2950.12, -310.4], [341000.5, 342001.75], [171.25, 180.5]])


@settings(max_examples=300)
@given(
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    separator=st.sampled_from([";", ",", "\t", " ", "   ", "; "]),
    comma=st.booleans(),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    title=st.sampled_from(["", "Aufnahme vom 3.4.2025", "Projekt 17; Blatt 2"]),
    gaps=st.booleans(),
    trailing=st.booleans(),
    case=st.sampled_from([str, str.upper, str.lower]),
)
def test_every_way_of_saving_gives_the_same(
    tmp_path, encoding, separator, comma, end, title, gaps, trailing, case
):
    rows = [list(map(case, ROWS[0])), *ROWS[1:]]
    if comma:
        quote = '"' * (separator == ",")
        rows = [[quote + cell.replace(".", ",") + quote for cell in row] for row in rows]
    lines = [title] * bool(title) + [separator.join(row) + separator * trailing for row in rows]
    text = (end + (separator * 3 + end) * gaps).join(lines)
    assert content(write(tmp_path / "list.csv", text, encoding)) == EXPECTED


@needs_format("XLSX")
def test_a_workbook_and_a_zip_give_the_same(tmp_path):
    text = write(tmp_path / "list.csv", "\n".join(map(",".join, ROWS)))
    write(tmp_path / "list.csvt", "String,Real,Real,Real")
    gdal.VectorTranslate(str(tmp_path / "list.xlsx"), str(text), format="XLSX")
    with zipfile.ZipFile(tmp_path / "list.zip", "w") as archive:
        archive.write(text, "list.csv")
    assert content(tmp_path / "list.xlsx") == content(tmp_path / "list.zip") == EXPECTED


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("B;1O.5;2;3", r"list\.csv, line 3, column Rechtswert, “1O\.5”"),
        ("B;1;2;3;4", "line 3 has more cells"),
        ('"B;1;2;3\nC;1;2;3', "line 3: a quotation mark"),
    ],
)
def test_a_bad_row_is_reported_with_file_line_and_value(tmp_path, row, words):
    with pytest.raises(HoehengridError, match=words):
        content(write(tmp_path / "list.csv", f"Name;Rechtswert;Hochwert;Höhe\nA;1;2;3\n{row}"))


def test_a_skipped_line_is_mentioned(tmp_path):
    log = Recording()
    read_table(write(tmp_path / "a.txt", "Titel\nName Rechtswert Hochwert\nA 1 2"), KNOWN, log)
    assert "line 1" in log.notes[0]


def test_sizes_beyond_the_limits_are_refused(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.MAX_BYTES + 1)
    for path in (tmp_path / "huge.csv", write(tmp_path / "wide.csv", "1;" * 2000)):
        with pytest.raises(HoehengridError, match="too large"):
            read_table(path, KNOWN)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("5.268.997,14", 5268997.14),
        ("−0,018", -0.018),
        ("47°30'36\"N", 47.51),
        ("47 30 36,0", 47.51),
        ("47 deg 30' 36.00\" N", 47.51),
        ("215.5 m Above Sea Level", 215.5),
        ("O 12°06′", 12.1),
        *((text, math.nan) for text in ("47°61'", "nan", "inf", "1_0", "1,2,3", "1e999", "")),
    ],
)
def test_numbers_and_angles_as_people_write_them(text, value):
    assert parse_coordinate(text) == pytest.approx(value, nan_ok=True)


def test_a_thousands_point_among_decimal_commas_is_no_number():
    assert parse_column(["601,44", "1.234", "12,5"]) == pytest.approx(
        [601.44, math.nan, 12.5], nan_ok=True
    )


WORDS = """; , " \n \r \t # - x y z Name Rechtswert Hochwert Höhe BREITE LAENGE KORREKTURWERT EPSG
    PUNKTIDENTIFIER MERIDIAN UNDULATION M31 31256 4936 47.5 15,25 2950.1 341000 0 1e300 ° ²"""
_pieces = st.sampled_from([*WORDS.split(" "), " "])
_rows = st.lists(st.lists(_pieces, min_size=3, max_size=5).map(";".join), max_size=4).map("\n".join)
_heads = st.sampled_from(
    [
        "",
        "y;x;z;MERIDIAN;EPSG\n",
        "PUNKTIDENTIFIER;KORREKTURWERT;AUFLAGE;BREITE;LAENGE\n",
        "BREITE;LAENGE;UNDULATION\n",
    ]
)


@settings(max_examples=600)
@given(
    st.binary(max_size=200)
    | st.binary(max_size=50).map(b"PK\x03\x04".__add__)
    | st.lists(_pieces, max_size=40).map("".join).map(str.encode)
    | st.tuples(_heads, _rows).map("".join).map(str.encode),
    st.sampled_from([None, "EPSG:31256", "EPSG:31258", "EPSG:4258"]),
)
def test_whatever_the_bytes_there_is_a_result_or_our_own_error(tmp_path_factory, data, crs):
    path = tmp_path_factory.mktemp("any") / "any.csv"
    path.write_bytes(data)
    with contextlib.suppress(HoehengridError):
        points = read_points(path, Options(crs=crs))
        assert {len(field.values) for field in points.fields()} == {len(points.x)}
    with contextlib.suppress(HoehengridError):
        assert len(load_corrections(path).current)
    with contextlib.suppress(HoehengridError):
        assert len(grids_in(path)) <= 1


def test_a_stray_windows_byte_does_not_spoil_utf_8(tmp_path):
    text = "\n".join(map(";".join, ROWS)).encode().replace("ü".encode(), b"\xfc")
    (tmp_path / "list.csv").write_bytes(text)
    assert content(tmp_path / "list.csv") == EXPECTED


def columns_of(tmp_path, text, log=None):
    return read_table(write(tmp_path / "a.txt", text), KNOWN, log or Recording()).columns


def test_a_blank_in_aligned_columns_is_a_cell(tmp_path):
    text = """\
1001       3044.618   341122.953   215.000  310
1002       3118.910   341189.707            310 am Zaun
TP 99-5   13200.732   341056.313  1214.480
1004       3200.732   341056.313            311
1005        200.732   341056.313   214.480  12"""
    names, _, _, heights, codes, *_ = columns_of(tmp_path, text)
    assert names[2] == "TP 99-5"
    assert heights == ["215.000", "", "1214.480", "", "214.480"]
    assert codes == ["310", "310", "", "311", "12"]


@pytest.mark.parametrize("gap", [" ", "   "])
def test_a_name_of_two_words_is_one_column(tmp_path, gap):
    text = gap.join(["Name", "Rechts wert", "Hochwert", "Höhe"]) + "\nA 1.5 2.5 3.5"
    assert content(write(tmp_path / "a.txt", text)) == (["A"], [[1.5], [2.5], [3.5]])


def test_a_row_that_is_commented_out_is_skipped_with_a_warning(tmp_path):
    log = Recording()
    assert columns_of(tmp_path, "A;48.2;16.37;215\n#B;48.2;16.37;215", log)[0] == ["A"]
    assert "line 2" in log.warnings[0]
    assert columns_of(tmp_path, "#1;48.2;16.37;215\n#2;48.2;16.37;215")[0] == ["#1", "#2"]


@pytest.mark.parametrize("name", ["two_sheets.xlsx", "points.ods"])
@needs_format("XLSX")
def test_of_a_workbook_the_sheet_with_the_header_is_read(name):
    table = read_table(CASES / name, Vocabulary({"longitude", "latitude"}))
    assert table.numbers(3).tolist() == [215, 216.25, 214.48]
