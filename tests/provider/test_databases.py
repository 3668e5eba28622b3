"""Tables on a server and in files: the whole result, or all as it was."""

import sqlite3
from contextlib import closing

import pytest
from helpers import (
    acting_log,
    cancelling_log,
    column,
    contents,
    in_project,
    make_layer,
    refusal,
    write,
)
from helpers import run as run_algorithm
from layer_files import EAST, NORTH, in_vienna, layer_file
from osgeo import gdal
from qgis.core import (
    Qgis,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsProperty,
    QgsRemappingSinkDefinition,
    QgsVectorLayer,
)

from hoehengrid.hoehengrid_plugin.desktop.layer_files import LayerSource
from hoehengrid.processing_provider.outputs import server_sink, table_swap

TOOL, UTM = "transformgeometries", "EPSG:25833"
ABROAD = (590_000, 5_440_000, 215)


def run(source, output, **more):
    return run_algorithm(TOOL, INPUT=source, OUTPUT=output, **more)


def refused(source, output, **more):
    return refusal(TOOL, INPUT=source, OUTPUT=output, **more)


def survey(count=3, last=None, **fields):
    points = [(EAST + n % 900, NORTH, 215) for n in range(count)] + ([last] if last else [])
    return make_layer(points, UTM, name=[f"N{n}" for n in range(len(points))], **fields)


def appending(address, *names):
    """To a table that has a key and a name, or in a shapefile only the name."""
    remapping, output = QgsRemappingSinkDefinition(), QgsProcessingOutputLayerDefinition(address)
    key = {} if address.endswith(".shp") else {"id": [0]}
    remapping.setDestinationFields(make_layer([], **key, name=[""]).fields())
    for name in names or ["name"]:
        remapping.addMappedField(name, QgsProperty.fromField(name))
    output.setRemappingDefinition(remapping)
    return output


def names_in(done):
    provider, _, uri = str(done.results["OUTPUT"]).partition(":")
    is_table = provider in ("postgres", "spatialite")
    return column(QgsVectorLayer(uri, "", provider) if is_table else done.layer, "name")


@pytest.fixture
def server(postgis):
    postgis.add_points("result", 5)
    postgis.output = f"postgres:{postgis.uri('result')}"
    postgis.state = lambda: (postgis.tables(), postgis.sql("SELECT * FROM result ORDER BY 1"))
    postgis.before = postgis.state()
    return postgis


def test_a_table_is_replaced_and_its_layer_shows_the_result(real_grids, server):
    shown = in_project(server.uri("result"), "postgres")
    done = run(survey(), server.output)
    assert names_in(done) == column(shown, "name") == ["N0", "N1", "N2"]
    assert server.sql("SELECT round(ST_Z(geom)::numeric, 3) FROM result")[0] == "170.837"
    assert server.tables() == ["result"]
    assert not server.sql("SELECT relname FROM pg_class WHERE relname LIKE '%hoehengrid%'")


def test_a_new_table_is_loaded_under_its_own_name(postgis):
    import processing

    output = QgsProcessingOutputLayerDefinition(f"postgres://{postgis.uri('Höhen 1')}")
    output.destinationProject = QgsProject.instance()
    context = QgsProcessingContext()
    context.setProject(QgsProject.instance())
    parameters = {"INPUT": survey(), "OUTPUT": output}
    given = {"context": context, "feedback": QgsProcessingFeedback(), "is_child_algorithm": True}
    result = processing.run(f"hoehengrid:{TOOL}", parameters, **given)["OUTPUT"]
    assert list(context.layersToLoadOnCompletion()) == [result]
    assert result == f"postgres://{postgis.uri('Höhen 1')}"
    assert postgis.tables() == ["Höhen 1"]


def with_a_long_text(folder):
    """A GeoPackage does not enforce the width that it declares."""
    path = layer_file(folder / "a.gpkg", in_vienna(*[215] * 300))
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("ALTER TABLE survey ADD COLUMN name TEXT(3) DEFAULT 'too long'")
    return path


def test_a_row_that_the_server_rejects_leaves_the_earlier_table(server, tmp_path):
    assert "too long" in refused(with_a_long_text(tmp_path), server.output)
    with_a_key = f"postgres:key='id' {server.uri('result')}"
    error = refused(survey(3, id=[1, 2, 2]), with_a_key)
    assert "duplicate key" in error and "INSERT" not in error
    assert server.state() == server.before


def test_a_stop_or_a_cancel_leaves_the_earlier_table(server):
    for output in (server.output, appending(server.output)):
        server.sql("ALTER TABLE result ALTER id SET DEFAULT (99 + random() * 1e9)::int")
        assert "must not mix" in refused(survey(2100, last=ABROAD), output)
        assert "Cancelled" in refused(survey(2100), output, log=cancelling_log())
        assert server.state() == server.before


def test_the_earlier_table_is_there_for_others_during_the_job(server):
    seen = []
    run(survey(5000), server.output, log=acting_log(lambda: seen.append(server.state()[1])))
    assert seen == [server.before[1]]


def test_a_table_that_a_view_needs_stays(server):
    server.sql("CREATE VIEW names AS SELECT name FROM result")
    assert "depend" in refused(survey(), server.output)
    assert server.state() == server.before


def test_rows_are_appended_all_or_none(server):
    output = appending(server.output, "id", "name")
    assert "duplicate key" in refused(survey(3, id=[6, 7, 5]), output)
    assert server.state() == server.before
    run(survey(2, id=[6, 7]), output)
    assert server.sql("SELECT name FROM result ORDER BY id")[4:] == ["P5", "N0", "N1"]


def test_without_a_transaction_rows_wait_for_the_end(server, monkeypatch):
    monkeypatch.setattr(server_sink, "QgsTransaction", type("No", (), {"create": lambda _: None}))
    output = appending(server.output, "id", "name")
    refused(survey(2100, last=ABROAD, id=list(range(6, 2107))), output)
    assert server.state() == server.before
    run(survey(2, id=[6, 7]), output)
    assert server.sql("SELECT count(*) FROM result") == ["7"]


def test_the_table_behind_an_input_is_known_by_any_name(server, tmp_path, monkeypatch):
    service = f"[office]\nhost=localhost\nport={server.port}\ndbname=postgres\nuser=surveyor\n"
    monkeypatch.setenv("PGSERVICEFILE", str(write(tmp_path / "services", service)))
    server.sql("CREATE VIEW some_rows AS SELECT * FROM result WHERE id < 3")
    query = '"(SELECT * FROM result WHERE id < 3)"'
    for source in (
        LayerSource("postgres", f"{server.address} key='id' table={query} (geom)"),
        LayerSource("postgres", f"key='id' {server.uri('some_rows')}"),
        LayerSource("postgres", "service='office' table=\"result\" (geom)"),
        LayerSource("ogr", f"PG:{server.address}|layername=result"),
    ):
        layer = in_project(source.uri, source.provider)
        assert "overwrite the input public.result" in refused(layer, server.output)
        assert len(names_in(run(layer, f"postgres:{server.uri('other')}"))) in (2, 5)
    assert server.state()[1] == server.before[1]


def test_two_outputs_with_one_table_are_refused_before_it_is_touched(server):
    same = server.output.replace("127.0.0.1", "localhost")
    assert "Two outputs" in refused(survey(), server.output, OUTSIDE=1, OUTSIDE_OUTPUT=same)
    assert server.state() == server.before
    rest = f"postgres:{server.uri('rest')}"
    run(survey(last=ABROAD), server.output, OUTSIDE=1, OUTSIDE_OUTPUT=rest)
    assert server.sql("SELECT name FROM rest") == ["N3"]


@pytest.mark.parametrize("can_rename", [True, False])
def test_other_servers_swap_step_by_step(server, monkeypatch, can_rename):
    """PostgreSQL stands in for them."""

    def failing_for_the_new_one(connection, target, schema, old, new):
        rename(connection, target, schema, "missing" if "partial" in old else old, new)

    rename = table_swap._rename
    monkeypatch.setattr(server_sink, "swap_tables", table_swap.step_by_step)
    if not can_rename:
        monkeypatch.setattr(table_swap, "_CAN_RENAME", 0)
    with monkeypatch.context() as patch:
        patch.setattr(table_swap, "_rename", failing_for_the_new_one)
        assert "is as it was" in refused(survey(), server.output)
    assert server.sql("SELECT name FROM result ORDER BY 1") == [f"P{n}" for n in range(1, 6)]
    assert names_in(run(survey(), server.output)) == ["N0", "N1", "N2"]
    assert server.tables() == ["result"]


def test_an_edit_in_place_is_saved_with_its_mark(server):
    import processing
    from processing.gui.AlgorithmExecutor import execute_in_place_run

    layer = in_project(server.uri("result"), "postgres")
    registry = processing.tools.general.QgsApplication.processingRegistry()
    algorithm = registry.createAlgorithmById(f"hoehengrid:{TOOL}", {"IN_PLACE": True})
    assert execute_in_place_run(algorithm, {"INPUT": layer}, raise_exceptions=True)[0]
    assert layer.commitChanges()
    assert layer.metadata().keywords("hoehengrid:heights") == ["gha"]
    assert server.sql("SELECT count(*) FROM result WHERE ST_Z(geom) < 200") == ["5"]


def office(folder, ending):
    """With two layers, where the format can."""
    names = ("parcels",) if ending == ".shp" else ("parcels", "pipes")
    if ending != ".sqlite":
        return layer_file(folder / f"parcels{ending}", in_vienna(170), names=names, name="old")
    package, path = layer_file(folder / "a.gpkg", in_vienna(170), names=names, name="old"), folder
    gdal.VectorTranslate(str(path / "o.sqlite"), str(package), options="-dsco SPATIALITE=YES")
    package.unlink()
    return path / "o.sqlite"


def rows(path):
    dataset = gdal.OpenEx(str(path))
    layers = map(dataset.GetLayer, range(dataset.GetLayerCount()))
    return {layer.GetName(): [it["name"] for it in layer] for layer in layers}


def table(provider, name="parcels"):
    return lambda path: f"{provider}:dbname='{path}' table=\"{name}\" (geom)"


NEW = ["N0", "N1", "N2"]
IN_FILES = {
    "gdb": (".gdb", str, {"parcels": NEW}),
    "gdb_table": (".gdb", table("ogr", "new"), {"new": NEW}),
    "sqlite": (".sqlite", table("ogr"), {"parcels": NEW}),
    "spatialite": (".sqlite", table("spatialite", "new"), {"new": NEW}),
    "append_shp": (".shp", lambda it: appending(str(it)), {"parcels": ["old", *NEW]}),
    "append_gpkg": (".gpkg", lambda it: appending(table("ogr")(it)), {"parcels": ["old", *NEW]}),
    "append_by_layername": (
        ".gpkg",
        lambda it: appending(f"{it}|layername=pipes"),
        {"pipes": ["old", *NEW]},
    ),
    "append_spatialite": (
        ".sqlite",
        lambda it: appending(table("spatialite")(it)),
        {"parcels": ["old", *NEW]},
    ),
}


@pytest.mark.parametrize(("ending", "address", "changes"), IN_FILES.values(), ids=IN_FILES)
def test_a_dataset_gets_the_whole_result_or_stays(like_windows, tmp_path, ending, address, changes):
    path = office(tmp_path, ending)
    before, files = rows(path), {it.name for it in tmp_path.iterdir()}
    shown = in_project(path if ending == ".shp" else f"{path}|layername=parcels")
    assert "must not mix" in refused(survey(2100, last=ABROAD), address(path))
    assert "Cancelled" in refused(survey(2100), address(path), log=cancelling_log())
    assert rows(path) == before
    done = run(survey(), address(path))
    assert rows(path) == before | changes
    assert names_in(done) == next(iter(changes.values()))
    assert column(shown, "name") == rows(path)["parcels"]
    left = {it.name for it in tmp_path.iterdir()} - files
    never_closed = Qgis.QGIS_VERSION_INT < 34400 and "spatialite:" in str(address(path))
    assert never_closed or not [name for name in left if "hoehengrid" in name]


def test_a_new_geodatabase_is_named_as_it_was_given(tmp_path):
    for _ in range(2):
        assert run(survey(), tmp_path / "o.gdb").results["OUTPUT"] == str(tmp_path / "o.gdb")
    assert rows(tmp_path / "o.gdb") == {"o": NEW}


def test_two_outputs_share_a_database(tmp_path):
    path = office(tmp_path, ".gdb")
    output, rest = table("ogr", "new")(path), table("ogr", "rest")(path)
    assert "Two outputs" in refused(survey(), output, OUTSIDE=1, OUTSIDE_OUTPUT=output)
    run(survey(last=ABROAD), output, OUTSIDE=1, OUTSIDE_OUTPUT=rest)
    assert rows(path) == {"parcels": ["old"], "pipes": ["old"], "new": NEW, "rest": ["N3"]}


def test_a_table_is_appended_to_while_another_of_its_file_is_read_and_a_third_is_new(tmp_path):
    path = office(tmp_path, ".gpkg")
    source, rest = in_project(f"{path}|layername=pipes"), table("ogr", "rest")(path)
    run(source, appending(table("ogr")(path)), OUTSIDE=1, OUTSIDE_OUTPUT=rest)
    assert rows(path) == {"parcels": ["old", "old"], "pipes": ["old"], "rest": []}


def test_what_others_write_during_the_job_is_not_undone(tmp_path):
    def write_to_the_database():
        with closing(sqlite3.connect(path, timeout=0)) as database:
            with pytest.raises(sqlite3.OperationalError, match="locked"):
                database.execute("CREATE TABLE theirs (n)")
            tried.append(True)

    path, tried = office(tmp_path, ".sqlite"), []
    run(survey(2100), table("ogr")(path), log=acting_log(write_to_the_database))
    assert tried
    shapes = office(tmp_path, ".shp")
    log = acting_log(lambda: layer_file(shapes, in_vienna(1, 2), name="theirs"))
    assert "changed during the job" in refused(survey(2100), appending(str(shapes)), log=log)
    assert rows(shapes) == {"parcels": ["theirs"] * 2}
    assert not [name for name in contents(tmp_path) if "hoehengrid" in name]


def test_a_partition_that_is_read_does_not_go_with_its_parent(server):
    server.sql(
        """CREATE TABLE parent (LIKE result INCLUDING ALL) PARTITION BY RANGE (id);
        ALTER TABLE parent ATTACH PARTITION result FOR VALUES FROM (0) TO (9)"""
    )
    source = in_project(server.uri("result"), "postgres")
    assert "overwrite the input" in refused(source, f"postgres:{server.uri('parent')}")


def test_a_table_of_spatialite_is_given_back_as_qgis_can_open_it(tmp_path):
    output = table("spatialite", "new")(office(tmp_path, ".sqlite")).replace(":", "://", 1)
    result = run(survey(), output).results["OUTPUT"]
    assert result == output


def test_the_key_of_sqlite_shifts_no_column(tmp_path):
    path = office(tmp_path, ".sqlite")
    source = make_layer([(EAST, NORTH, 215)], UTM, ogc_fid=[7], name=["N0"])
    run(source, table("ogr", "new")(path))
    assert rows(path)["new"] == ["N0"]
