"""The values of the four height grids at points."""

from __future__ import annotations

from typing import Any

from ...hoehengrid_plugin.base.language import tr, tr_later
from ...hoehengrid_plugin.desktop.manual import Page
from ...hoehengrid_plugin.geodesy.catalog import HEIGHT_GRIDS
from .. import parameters
from ..algorithm import Algorithm
from ..job import Job


class SampleGrids(Algorithm):
    key = "samplegrids"
    topic = "grids"
    page = Page.LAYERS
    title = tr_later("Sample grids at points")
    help = (
        tr_later(
            "Adds the values of BEV's grids in metres: dh_plus (Höhen-Grid plus Geoid), dh_grid "
            "(Höhen-Grid), and the geoid undulations n_grs80 and n_bessel. Each grid is "
            "interpolated in its own datum. “Sample raster values” does neither, and is up to 4 cm "
            "off."
        ),
        tr_later(
            "h_status is ok if all four have a value. The geoids reach a little further abroad, so "
            "a point that is outside may still have undulations."
        ),
    )

    def define(self) -> list[Any]:
        return [
            parameters.source(tr("Points")),
            *parameters.methods("geoid_interpolation", "datum_shift"),
            parameters.option("epoch"),
            parameters.sink(tr("Grid values")),
            *parameters.counts(),
        ]

    def execute(self, job: Job) -> dict[str, Any]:
        import numpy as np

        from ...hoehengrid_plugin.transform.result import status_codes, status_names
        from ...hoehengrid_plugin.transform.sampler import Sampler
        from ...hoehengrid_plugin.transform.tally import Tally
        from ..inputs.features import Input
        from ..outputs.layer import Output, rounded

        layer = Input(job)
        sampler = Sampler.of(layer.crs(), HEIGHT_GRIDS, job.options.methods())
        sampler.log(job)
        tally = Tally(sampler.crs)
        columns: list[tuple[str, type]] = [(kind.key, float) for kind in HEIGHT_GRIDS]
        output = Output(job, [*columns, ("h_status", str)], layer)
        for batch, x, y, _ in layer.points():
            values = sampler.sample(x, y)
            codes = status_codes(x, y, np.isfinite(values.sum(axis=0)))
            tally.add(x, y, codes)
            output.add(batch.features, *rounded(values), status_names(codes))
        tally.log(job)
        return output.finish(sampler.facts()) | tally.outputs()
