"""Requests for one chart or one table of the page, as a file or for the clipboard."""

from __future__ import annotations

import re
from dataclasses import replace

from hfpath.description.written_units import in_units_of
from hfpath.errors import InputError, quote
from hfpath.report.plots.charts import Chart
from hfpath.report.text.wording import run_title
from hfpath.report.workbench import drawn_charts, exports
from hfpath.report.workbench.analysis_requests import shown_result
from hfpath.report.workbench.bench_session import BenchSession
from hfpath.report.workbench.downloads import file_answer, file_stem
from hfpath.report.workbench.page_settings import Json
from hfpath.report.workbench.page_view import PageView
from hfpath.report.workbench.requests import Call, request
from hfpath.results import tables_of


def _format(call: Call) -> str:
    if (suffix := call.get("format", str)) not in exports.FORMATS:
        raise InputError(f"there is no format {quote(suffix)}", "Reload the page.")
    return str(suffix)


def _file(session: BenchSession, name: str, suffix: str, content: bytes) -> Json:
    plain = re.sub(r"\W+", "-", name).strip("-")
    return file_answer(f"{file_stem(session.latest.path)}-{plain}.{suffix}", content)


def _gone(what: str) -> InputError:
    return InputError(f"this {what} is no longer on the page", "Choose it again.")


@request("export-chart", slow=True)
def export_chart(session: BenchSession, call: Call) -> Json:
    """One of the curves by its name, or one of a result's charts by its index."""
    suffix = _format(call)
    if name := call.get("chart", str, ""):
        chart = _live_chart(session, call, name, as_numbers=suffix in exports.TEXT_FORMATS)
    else:
        charts, index = shown_result(session, call).charts, call.get("index", int)
        if not 0 <= index < len(charts):
            raise _gone("chart")
        chart = charts[index]
    return _file(session, chart.name, suffix, exports.chart_file(chart, suffix))


def _live_chart(session: BenchSession, call: Call, name: str, *, as_numbers: bool) -> Chart:
    settings = call.settings
    solution = session.shown(settings)
    with in_units_of(solution.path):
        view = PageView(session.files, settings, solution, session.earlier(settings))
        found = [live for live in view.charts() if live.frame.name == name]
    if not found:
        raise _gone("chart")
    live = drawn_charts.zoomed(found[0], settings.band)
    if as_numbers:
        return live.numbers()
    markers = drawn_charts.snapped_markers(settings, solution.result.frequency / 1e3)
    chart = drawn_charts.picture(live, settings, markers)
    # The picture travels without the page's table of markers.
    chart = drawn_charts.with_marker_readings(chart, live, markers)
    origin = f"{run_title(solution.path)}. {chart.origin}"
    return replace(chart, origin=origin, panel_height=max(chart.panel_height, 1.0))


@request("export-table", slow=True, large=True)
def export_table(session: BenchSession, call: Call) -> Json:
    """A table as the page shows it."""
    suffix, rows = _format(call), call.get("rows", list[list[str]])
    return _file(session, call.get("name", str), suffix, exports.shown_table_file(rows, suffix))


@request("export-result", slow=True)
def export_result(session: BenchSession, call: Call) -> Json:
    tables, name = tables_of(shown_result(session, call).finding.result), call.get("table", str)
    if name not in tables:
        raise _gone("table")
    content = "".join(tables[name].csv_pieces()).encode()
    return _file(session, f"{call.get('kind', str)}-{name}", "csv", content)
