"""BEV's two editions of the Festpunkte against each other."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...hoehengrid_plugin.base.language import tr, tr_later
from ...hoehengrid_plugin.desktop.manual import Page
from .. import parameters, reporting
from ..algorithm import Algorithm
from ..job import Job

if TYPE_CHECKING:
    from ...hoehengrid_plugin.surveying.control_points import ControlCheck
    from ...hoehengrid_plugin.surveying.municipalities import Municipalities

_FIELDS = {"lfp_id": str, "mark": str, "d_east": float, "d_north": float, "d_height": float}
_FIELDS |= {"k_lfp": float, "exceeds": bool, "h_status": str}
_KG_FIELDS = {"kg": str, "points": int, "exceeding": int, "max_pos": float, "max_height": float}


class CheckControlPoints(Algorithm):
    key = "checkcontrolpoints"
    topic = "checks"
    page = Page.CORRECTIONS
    title = tr_later("Check control points")
    help = (
        tr_later(
            "Joins the ETRS89 and the MGI edition of BEV's Festpunkt files by point and mark, "
            "transforms the first, and subtracts the second: d_east, d_north and d_height in "
            "metres. d_height is also the point's own k_LFP."
        ),
        tr_later(
            "exceeds is true if the position or the height is off by more than the tolerance. "
            "Points in one file only are listed in the log and the report. The file of corrections "
            "has one row a point, from its first mark."
        ),
        tr_later(
            "The report, and a layer on request, sum up by Katastralgemeinde. A KG is within the "
            "tolerance if the positions of all its points are."
        ),
    )

    def define(self) -> list[Any]:
        return [
            parameters.table_file("ETRS_POINTS", tr("Festpunkte in ETRS89")),
            parameters.table_file("MGI_POINTS", tr("Festpunkte in MGI")),
            parameters.tolerance(),
            *parameters.methods(),
            *parameters.options("overrule", "nodata"),
            parameters.sink(tr("Residuals")),
            parameters.extra_sink("KG_OUTPUT", tr("By Katastralgemeinde")),
            parameters.corrections_output(),
            *reporting.report(tr("Report")),
            *parameters.counts("ok", "exceeds", "unmatched", "kg", "kg_within"),
        ]

    def execute(self, job: Job) -> dict[str, Any]:
        from ...hoehengrid_plugin.declared.clues import Clue
        from ...hoehengrid_plugin.geodesy.heights import GHA
        from ...hoehengrid_plugin.reports.residuals import write_report
        from ...hoehengrid_plugin.surveying.control_points import check_control_points
        from ...hoehengrid_plugin.surveying.corrections_csv import write_corrections
        from ...hoehengrid_plugin.transform.result import OK, status_names
        from ..outputs.layer import Output, rounded

        etrs89, mgi = job.required_file("ETRS_POINTS"), job.required_file("MGI_POINTS")
        drafts = {name: job.draft(name) for name in ("CORRECTIONS_OUTPUT", "REPORT")}
        check = check_control_points(etrs89, mgi, job.options, job)
        tolerance = job.values.number("TOLERANCE")
        report = check.report(tolerance)
        (job.warn if report.exceeds.any() else job.info)(report.verdict())
        output = Output(job, _FIELDS.items(), crs=check.mgi.crs)
        output.mark(None, Clue("", GHA.key))
        output.add_points(
            [axis[check.rows] for axis in (check.mgi.x, check.mgi.y, check.mgi.z)],
            [str(key.point) for key in check.keys],
            [key.mark for key in check.keys],
            *map(rounded, (check.d_east, check.d_north, check.d_height, check.d_height)),
            [
                bool(flag) if compared else None
                for flag, compared in zip(report.exceeds, report.compared())
            ],
            status_names(check.codes),
        )
        output.style("d_height", tolerance, "exceeds")
        output.label("lfp_id", "d_height")
        kgs = check.municipalities(tolerance)
        if kgs.numbers:
            job.info(kgs.verdict())
        if draft := drafts["CORRECTIONS_OUTPUT"]:
            write_corrections(draft, check.corrections(job))
        if draft := drafts["REPORT"]:
            write_report(draft, report, reporting.cover(job, [etrs89, mgi]))
        return {
            **output.finish(check.facts),
            **(_write_kgs(job, kgs, check) if job.values.raw("KG_OUTPUT") else {}),
            "KG_COUNT": len(kgs.numbers),
            "KG_WITHIN_COUNT": int(kgs.within.sum()),
            **{name: str(draft.target) for name, draft in drafts.items() if draft},
            "OK_COUNT": int((check.codes == OK).sum()),
            "EXCEEDS_COUNT": int(report.exceeds.sum()),
            "UNMATCHED_COUNT": len(check.only_etrs89) + len(check.only_mgi),
        }


def _write_kgs(job: Job, kgs: Municipalities, check: ControlCheck) -> dict[str, Any]:
    from ..outputs.layer import Output, rounded

    fields = [*_KG_FIELDS.items(), ("within", bool)]
    output = Output(job, fields, crs=check.mgi.crs, with_z=False, parameter="KG_OUTPUT")
    largest = map(rounded, (kgs.largest_position, kgs.largest_height))
    output.add_points(kgs.centre, kgs.numbers, kgs.points, kgs.past, *largest, kgs.within)
    return output.finish(check.facts)
