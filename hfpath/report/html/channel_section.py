"""A budget as HTML, for any page that has the report's style sheet. The words are its views'."""

from __future__ import annotations

from dataclasses import replace

from markupsafe import Markup

from hfpath.analysis.planning.budget_result import NetworkBudget
from hfpath.analysis.probes.level_sheet import LevelSheet
from hfpath.report.html.page_tables import Table
from hfpath.report.html.result_section import page_table
from hfpath.report.html.templates import TEMPLATES
from hfpath.report.plots.chart_svg import chart_svg, legend_keys
from hfpath.report.views import TextTable
from hfpath.report.views import channels as view
from hfpath.report.views.level_sheet import LEVELS_LEGEND, level_table, sheet_heading


def margins_html(budget: NetworkBudget) -> Markup:
    """Each channel's verdict, the figures of its worst case, and what they rest on."""
    figures = [
        page_table(item) if isinstance(item, TextTable) else item
        for item in (
            *view.worst_cases(budget),
            *view.digital_summary(budget),
            *view.assumptions(budget),
        )
        if item
    ]
    verdicts = [(worst, view.verdict_lines(worst)) for worst in budget.worst.values()]
    return Markup(TEMPLATES.get_template("margins.html").render(verdicts=verdicts, figures=figures))


def levels_html(budget: NetworkBudget) -> Markup:
    """A level sheet for each channel and receiver, with a column for the readings on site."""
    diagrams = view.level_diagrams(budget, list(budget.worst))
    firsts = [sheets[0] for sheets in view.sheets_by_receiver(budget).values()]
    sheets = [
        (_sheet_table(sheet), chart_svg(chart), legend_keys(chart))
        for sheet, chart in zip(firsts, diagrams, strict=True)
    ]
    return Markup(TEMPLATES.get_template("levels.html").render(sheets=sheets, legend=LEVELS_LEGEND))


def _sheet_table(sheet: LevelSheet) -> Table:
    table = page_table(level_table(sheet))
    return replace(
        table,
        title=sheet_heading(sheet),
        header=[*table.header, "Read on site"],
        aligned=table.aligned + "l",
        rows=[[*row, ""] for row in table.rows],
    )
