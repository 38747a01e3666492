"""Any result as HTML, for a page that has the report's style sheet. The words are its view's."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from markupsafe import Markup

from hfpath.report.html.page_tables import Table
from hfpath.report.html.templates import TEMPLATES
from hfpath.report.plots.chart_svg import chart_svg, legend_keys
from hfpath.report.plots.charts import Chart
from hfpath.report.views import Summary, TextTable


def result_html(
    summary: Summary, charts: Sequence[Chart], warnings: Iterable[str], width: int | None = None
) -> Markup:
    """``width`` is that of the charts, as for ``chart_svg``."""
    items = [page_table(each) if isinstance(each, TextTable) else each for each in summary if each]
    plots = [(chart, chart_svg(chart, width), legend_keys(chart)) for chart in charts]
    template = TEMPLATES.get_template("result.html")
    return Markup(template.render(items=items, plots=plots, warnings=list(warnings)))


def page_table(text: TextTable) -> Table:
    figures = len(text.header) - text.left - text.notes
    aligned = "l" * text.left + "r" * figures + "l" * text.notes
    header = [
        name if name.startswith("dB") else name[:1].upper() + name[1:] for name in text.header
    ]
    rows = [
        [_figure(cell) if side == "r" else cell for cell, side in zip(row, aligned, strict=True)]
        for row in text.rows
    ]
    return Table("", header, aligned, rows)


def _figure(cell: str) -> str:
    return "–" if cell == "-" else cell.replace("-", "−").replace(" u", " µ")
