"""One file in, one file out, of whichever kind: list, layer, terrain model or point cloud."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ..base.errors import HoehengridError
from ..base.geopackage import tables_beside_rasters
from ..base.language import listing, tr
from ..base.unpacking import member_at, names_in, unpacked
from ..clouds.mosaic import open_cloud
from ..options.table import Options
from ..points.endings import TEXT_CLOUDS
from ..terrain.dem import Dem
from ..terrain.formats import DEM_FORMATS
from ..transform.tally import Tally
from .clouds import outside_path, transform_cloud
from .kinds import CLOUDS, Kind, kind_of
from .layers.files import transform_layers
from .list_job import ListJob, is_text_cloud
from .mismatch import refuse_unless_raster
from .order import Order
from .terrain_models import transform_raster

# Of these, a ZIP that is given by its name alone must hold one.
_IN_A_ZIP = (*CLOUDS, *DEM_FORMATS, *TEXT_CLOUDS, ".shp")


def transform_file(source: Path, output: Path, order: Order) -> Tally:
    aside = outside_path(output) if order.options.sets_aside else None
    with on_disk(source, output, order) as path:
        return draft_file(path, output, aside, order)


@contextmanager
def on_disk(source: Path, output: Path, order: Order) -> Iterator[Path]:
    """The file itself, or a copy of what it names in a ZIP. A zipped list is read as it is."""
    member = member_at(source)
    if member and not member.name:
        names = [it for it in names_in(member.zip) if it.lower().endswith(_IN_A_ZIP)]
        if len(names) > 1:
            raise HoehengridError(
                tr(
                    "{path} holds several tiles. Name one, as in {example}, or give the folder in "
                    "which the ZIP lies.",
                    path=member.zip,
                    example=member.zip / names[0],
                )
            )
        member = member._replace(name=names[0]) if names else None
    if member is None:
        yield source
        return
    order.delivery.protect([member.zip])
    with unpacked(member, output, order.feedback) as path:
        yield path


def draft_file(source: Path, output: Path, aside: Path | None, order: Order) -> Tally:
    kind, options = kind_of(source, output), order.options
    if kind == Kind.LIST:
        return (
            ListJob(source, output, order, is_text_cloud(source, output), aside)
            .run()
            .converter.tally
        )
    if options.report:
        raise only_for_lists()
    if kind == Kind.LAYER:
        _warn_of_columns(order)
        return transform_layers(source, output, aside, order)
    if kind == Kind.CLOUD:
        return transform_cloud(open_cloud(source), output, aside, order)
    with closing(_terrain_model(source, output, options)) as dem:
        if others := tables_beside_rasters(source):
            text = tr("Only the terrain model of {path} is transformed. Left out: {names}")
            order.feedback.warn(text.format(path=source.name, names=listing(others)))
        return transform_raster(dem, output, order)


def _terrain_model(source: Path, output: Path, options: Options) -> Dem:
    if output.suffix.lower() not in DEM_FORMATS:
        refuse_unless_raster(source, output)
    try:
        return Dem(source, options.band, options.crs)
    except HoehengridError:
        if source.suffix.lower() != ".xyz":  # which has an explanation of its own
            refuse_unless_raster(source, output)
        raise


def only_for_lists() -> HoehengridError:
    return HoehengridError(tr("A protocol is for point lists. Leave it out (<REPORT>)."))


def _warn_of_columns(order: Order) -> None:
    """Whoever names a column expects its heights, but a layer that stays one has Z changed."""
    if order.options.height_column:
        text = tr(
            "The column “{name}” (<HEIGHT_COLUMN>) is not used: in a layer, Z is transformed. To "
            "convert the column, write a list, such as .csv."
        )
        order.feedback.warn(text.format(name=order.options.height_column))
