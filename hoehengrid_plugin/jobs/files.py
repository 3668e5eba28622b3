"""One file in, one file out, for the command line: list, layer, terrain model or point cloud."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..base.errors import HoehengridError
from ..base.feedback import SILENT, Feedback
from ..base.language import tr
from ..base.unpacking import member_at, names_in, unpacked
from ..base.writing.atomic import Delivery
from ..clouds.declared import declared_by
from ..clouds.mosaic import open_cloud
from ..declared.height_check import BY_OPTIONS, check_heights
from ..geodesy.heights import SYSTEMS
from ..options.table import Options
from ..points.endings import TEXT_CLOUDS
from ..terrain.dem import Dem
from ..terrain.formats import DEM_FORMATS
from ..transform.tally import Tally
from .clouds import outside_path, transform_cloud
from .kinds import CLOUDS, Kind, kind_of
from .layers import transform_layers
from .lists import transform_list
from .recipe import ground_check, transformer_for
from .terrain_models import transform_raster

# Of these, a ZIP that is given by its name alone must hold one.
_IN_A_ZIP = (*CLOUDS, *DEM_FORMATS, *TEXT_CLOUDS, ".shp")


def transform_file(
    source: Path,
    output: Path,
    options: Options,
    feedback: Feedback = SILENT,
) -> Tally:
    aside = outside_path(output) if options.sets_aside else None
    with Delivery(feedback) as delivery, on_disk(source, output, delivery, feedback) as path:
        return draft_file(path, output, aside, options, delivery, feedback)


@contextmanager
def on_disk(source: Path, output: Path, delivery: Delivery, feedback: Feedback) -> Iterator[Path]:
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
    delivery.protect([member.zip])
    with unpacked(member, output, feedback) as path:
        yield path


def draft_file(
    source: Path,
    output: Path,
    aside: Path | None,
    options: Options,
    delivery: Delivery,
    feedback: Feedback,
) -> Tally:
    kind = kind_of(source, output)
    if kind == Kind.LIST:
        return transform_list(source, output, aside, options, delivery, feedback)
    if options.report:
        raise HoehengridError(tr("--report is for point lists. Leave it out."))
    if kind == Kind.LAYER:
        return transform_layers(source, output, aside, options, delivery, feedback)
    if kind == Kind.CLOUD:
        cloud = open_cloud(source)
        declared = declared_by(cloud, options.crs, feedback)
        input_heights = check_heights(declared.clues, SYSTEMS[options.source], options, feedback)
        transformer = transformer_for(options, declared.crs, cloud.corners(), feedback)
        check = ground_check(options, transformer, delivery)
        tally = transform_cloud(
            cloud, input_heights, output, transformer, delivery, aside, feedback
        )
        if check:
            check.of_points(tally.sample.points(), feedback)
        return tally
    dem = Dem(source, options.band, options.crs)
    dem.expect(SYSTEMS[options.source], options, feedback, BY_OPTIONS)
    transformer = transformer_for(options, dem.crs, dem.placing.corners(), feedback)
    check = ground_check(options, transformer, delivery)
    tally = transform_raster(dem, output, transformer, delivery, feedback)
    if check:
        check.of_model(dem, feedback)
    return tally
