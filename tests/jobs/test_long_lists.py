"""Long lists and clouds in text, which stream."""

import numpy as np
import oracle
import pytest
from file_jobs import transform_file
from helpers import refusal, run, write
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from wanting import needs_format

from hoehengrid import HoehengridError
from hoehengrid.hoehengrid_plugin.base.feedback import Recording
from hoehengrid.hoehengrid_plugin.jobs import list_job
from hoehengrid.hoehengrid_plugin.options.table import LAYOUTS, Options
from hoehengrid.hoehengrid_plugin.tables import byte_lines, limits, long_text
from hoehengrid.hoehengrid_plugin.tables.byte_cells import ByteCells

UTM = {"crs": "EPSG:25833"}
ABROAD = "590000.000 5440000.000 215.000 7\n"


@pytest.fixture
def small_chunks(monkeypatch):
    monkeypatch.setattr(long_text, "CHUNK_BYTES", 1500)
    monkeypatch.setattr(long_text, "_START_BYTES", 1000)


@given(st.lists(st.text("0123456789-.,e ", max_size=9).map(str.strip), min_size=1, max_size=4))
def test_numbers_are_read_as_python_reads_them_or_not_at_all(cells):
    data = "".join(f"A;{it}\r\n" for it in cells).encode()
    values = ByteCells.of(data, ";", 2).numbers(1)
    if values is not None:
        expected = [float(it.replace(",", ".") or "nan") for it in cells]
        np.testing.assert_array_equal(values, expected)
    assert values is not None or not all(map(str.isdecimal, cells))


@given(st.lists(st.integers(-(10**12), 10**12), min_size=1, max_size=5), st.integers(0, 10))
def test_numbers_are_written_as_python_writes_them(counts, digits):
    values = np.array(counts) / 10**digits
    lines = byte_lines.joined([byte_lines.numbers(values, digits), b" "], len(values))
    assert lines.decode().split() == [f"{it:.{digits}f}" for it in values]


def made_up_list(rng):
    separator, end = rng.choice([";", ",", "\t", " ", "aligned"]), rng.choice(["\n", "\r\n"])
    mark = "." if separator == "," else rng.choice(list(".,"))
    named, coded, odd = (rng.random(3) < (0.7, 0.5, 0.5)).tolist()
    rows = [["Punkt"] * named + ["Rechtswert", "Hochwert", "Höhe"] + ["Code"] * coded]
    rows = rows * int(rng.integers(2))
    for number in range(400):
        x, y, z = rng.uniform((602_000, 5_340_000, 950), (602_300, 5_340_300, 1100))
        oddity = rng.integers(150) if odd else -1
        y, z = 5_440_000 if oddity == 0 else y, {1: 0, 2: -9999}.get(oddity, z)
        cells = [f"{it:.3f}".replace(".", mark) for it in (x, y, z)]
        cells[2] = {3: "2OO"}.get(oddity, cells[2])
        name = {4: "=A", 5: "Tür", 6: "-1a", 7: '"a b"', 8: "#"}.get(oddity, f"P{number}")
        rows.append([name] * named + cells + [rng.choice(["Zaun", "12"])] * coded)
    if separator == "aligned":
        rows, separator = [[it.rjust(12) for it in row] for row in rows], " "
    text = end.join(map(separator.join, rows)) + end * int(rng.integers(2))
    return text, rng.choice(["utf-8", "utf-8-sig", "cp1252"])


@pytest.mark.parametrize("layout", LAYOUTS)
def test_streamed_it_is_byte_for_byte_what_it_is_whole(tmp_path, monkeypatch, small_chunks, layout):
    rng = np.random.default_rng(14)
    for _ in range(30):
        source = write(tmp_path / "a.txt", *made_up_list(rng))
        settings = Options(target_crs=rng.choice([None, "gk"]), layout=layout, **UTM)
        outputs = []
        for short in (10**9, 0):
            monkeypatch.setattr(list_job, "_SHORT", short)
            counts = transform_file(source, tmp_path / "o.txt", settings).counts.tolist()
            outputs.append((counts, (tmp_path / "o.txt").read_bytes().splitlines(True)))
        assert outputs[0] == outputs[1]


def cloud_text(count=300):
    rng = np.random.default_rng(1)
    xyz = rng.uniform((602_000, 5_340_000, 200), (602_300, 5_340_300, 260), (count, 3)).round(4)
    return xyz, "".join(f"{x:.4f} {y:.4f} {z:.4f} {z * 2:.2f} 007 1\n" for x, y, z in xyz)


@pytest.mark.parametrize("ending", [".xyz", ".pts", ".asc", ".txt"])
def test_a_cloud_keeps_its_layout_at_any_length(real_grids, tmp_path, monkeypatch, ending):
    monkeypatch.setattr(limits, "MAX_BYTES", 10)
    xyz, text = cloud_text(3000)
    head = "3000\n" * (ending == ".pts")
    source, output = write(tmp_path / f"a{ending}", head + text), tmp_path / f"o{ending}"
    parameters = {"SOURCE_CRS": UTM["crs"], "TARGET_CRS": "EPSG:31256"}
    if ending == ".txt":
        source = write(source, "x y z\n" + "".join(" ".join(map(str, it)) + "\n" for it in xyz))
        run("transformpointcloud", INPUT=source, OUTPUT=output, **parameters)
        assert_allclose(np.loadtxt(output, skiprows=1).T, oracle.utm_to_gk(*xyz.T), 0, 2e-4)
        return
    transform_file(source, output, Options(target_crs="EPSG:31256", **UTM))
    new = output.read_text("ascii").removeprefix(head).splitlines()
    assert [it.split(" ", 3)[3] for it in new] == [it.split(" ", 3)[3] for it in text.splitlines()]
    assert_allclose(np.loadtxt(new).T[:3], oracle.utm_to_gk(*xyz.T), 0, 2e-4)
    temporary = run("transformpointcloud", INPUT=source, **parameters).results["OUTPUT"]
    assert (tmp_path / temporary).read_bytes() == output.read_bytes()
    assert "transformed already" in refusal("transformpointcloud", INPUT=output)


def test_points_outside_stop_a_cloud_or_are_set_aside(real_grids, tmp_path, small_chunks):
    rows = [" ".join(it.split()[:4]) + "\n" for it in cloud_text(200)[1].splitlines()]
    scans = f"101\n{''.join(rows[:100])}{ABROAD}100\n{''.join(rows[100:])}"
    source, output = write(tmp_path / "a.pts", scans), tmp_path / "o.pts"
    with pytest.raises(HoehengridError, match="outside the grids"):
        transform_file(source, output, Options(**UTM))
    transform_file(source, output, Options(outside="set_aside", **UTM))
    lines = output.read_text("ascii").splitlines()
    assert (len(lines), lines[0], lines[101]) == (202, "100", "100")
    assert (tmp_path / "o_outside.pts").read_text("ascii") == f"1  \n{ABROAD}"


@needs_format("XYZ")
def test_a_grid_stays_text_or_becomes_a_raster_by_the_output(real_grids, tmp_path):
    cells = [
        (x, y, -9999 if x == y - 4_738_000 else 215)
        for y in (5_340_001, 5_340_000)
        for x in (602_000, 602_001)
    ]
    source = write(tmp_path / "a.xyz", "".join(f"{x} {y} {z}\n" for x, y, z in cells))
    transform_file(source, tmp_path / "o.xyz", Options(**UTM))
    found = np.loadtxt(tmp_path / "o.xyz")
    expected = [z if z < 0 else oracle.utm_to_gk(x, y, z)[2] for x, y, z in cells]
    assert_allclose(found, np.c_[np.array(cells)[:, :2], expected], 0, 6e-4)
    transform_file(source, tmp_path / "o.asc", Options(**UTM))
    assert (tmp_path / "o.asc").read_text("ascii").startswith("ncols")


def test_a_bad_row_far_down_is_named_by_its_line(tmp_path, monkeypatch, small_chunks):
    monkeypatch.setattr(list_job, "_SHORT", 0)
    rows = [f"P{n};48.2;16.3;{'2OO' if n == 500 else 200.5}" for n in range(2, 700)]
    source, log = write(tmp_path / "a.csv", "\n".join(["Nr;lat;lon;h", *rows])), Recording()
    transform_file(source, tmp_path / "o.csv", Options(), log)
    assert "line 500, column h" in " ".join(log.warnings)
    run("convertpoints", INPUT=source, REPORT=tmp_path / "p.html")
    assert "<td>P500</td><td>no height" in (tmp_path / "p.html").read_text("utf-8")


def test_a_late_row_with_more_cells_loses_none(tmp_path, monkeypatch, small_chunks):
    monkeypatch.setattr(list_job, "_SHORT", 0)
    source = write(tmp_path / "a.csv", "A;48.2;16.3;200.5\n" * 600 + "B;48.2;16.3;200.5;Zaun")
    transform_file(source, tmp_path / "o.csv", Options())
    assert ";Zaun;" in (tmp_path / "o.csv").read_text("utf-8")


@pytest.mark.parametrize(
    ("label", "usual", "odd"),
    [("Höhensystem", "ellipsoidisch", "Gebrauchshöhe"), ("Einheit", "m", "ft")],
)
@pytest.mark.parametrize("short", [0, 10**9])
def test_one_row_far_down_that_says_otherwise_stops_the_job(
    tmp_path, monkeypatch, small_chunks, label, usual, odd, short
):
    monkeypatch.setattr(list_job, "_SHORT", short)
    monkeypatch.setattr(long_text, "_PLACES", 1)
    rows = [f"P{n};48.2;16.3;200.5;{odd if n == 500 else usual}\n" for n in range(700)]
    source = write(tmp_path / "a.csv", f"Nr;lat;lon;h;{label}\n" + "".join(rows))
    with pytest.raises(HoehengridError, match=f"says “{odd}”"):
        transform_file(source, tmp_path / "o.csv", Options())


@needs_format("XYZ")
def test_a_converted_text_grid_is_not_converted_again_as_a_raster(tmp_path):
    cells = "".join(f"{x} {y} 215.00\n" for y in (5_340_001, 5_340_000) for x in (602_000, 602_001))
    transform_file(write(tmp_path / "a.xyz", cells), tmp_path / "o.xyz", Options(**UTM))
    for source in (tmp_path / "o.xyz", write(tmp_path / "b.xyz", f"X Y GHA\n{cells}")):
        with pytest.raises(HoehengridError, match="transformed already"):
            transform_file(source, tmp_path / "o.tif", Options(**UTM))
    source = write(tmp_path / "c.xyz", f"x y z[cm]\n{cells}")
    with pytest.raises(HoehengridError, match="Choose the ending .xyz"):
        transform_file(source, tmp_path / "o.tif", Options(**UTM))


def test_nan_stays_in_a_cloud(tmp_path):
    rows = [f"60201{n}.607 5340386.008 {'nan' if n == 2 else '215.000'} 1\n" for n in range(4)]
    source, log = write(tmp_path / "a.xyz", "".join(rows)), Recording()
    transform_file(source, tmp_path / "o.xyz", Options(**UTM), log)
    assert (tmp_path / "o.xyz").read_text("ascii").splitlines(True)[2] == rows[2]
    assert "not a number" not in " ".join(log.warnings)


def test_the_count_beneath_the_header_of_cloudcompare(real_grids, tmp_path):
    rows = [",".join(it.split()[:4]) + "\n" for it in [*cloud_text(20)[1].splitlines(), ABROAD]]
    source = write(tmp_path / "a.asc", "//X,Y,Z,Intensity\n21\n" + "".join(rows))
    transform_file(source, tmp_path / "o.asc", Options(outside="set_aside", **UTM))
    lines = (tmp_path / "o.asc").read_text("ascii").splitlines()
    assert (len(lines), lines[:2]) == (22, ["//X,Y,Z,Intensity", "20"])
