"""The report: one HTML file that needs no network."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import resources

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from hfpath.analysis.assumptions import Explanation, explain
from hfpath.analysis.comparison import Comparison
from hfpath.analysis.result import Result, realisation_of
from hfpath.errors import HfpathError
from hfpath.models.path import Path
from hfpath.report import provenance, tables, wording
from hfpath.report.chart_svg import chart_svg, legend, zoom_data
from hfpath.report.descriptions import components, run_title
from hfpath.report.diagram import diagram_panels
from hfpath.report.overlays import Overlay
from hfpath.report.result_charts import result_charts
from hfpath.report.verdict import verdict

MOST_SCHEMATICS = 40

_LONGEST_FOOTER = 90


def all_warnings(result: Result, comparison: Comparison, overlays: Sequence[Overlay]) -> list[str]:
    overlaid = (text for overlay in overlays for text in overlay.warnings)
    return list(dict.fromkeys([*result.warnings, *comparison.warnings, *overlaid]))


def report_html(result: Result, comparison: Comparison, overlays: Sequence[Overlay] = ()) -> str:
    path, charts = result.path, result_charts(result, comparison, overlays)
    explanation, unexplained = _explanation(path, comparison)
    realisation, files = realisation_of(result), provenance.input_files(result, overlays)
    warnings = [
        f"Hand method: {text}" if text in comparison.warnings else text
        for text in dict.fromkeys(all_warnings(result, comparison, overlays) + realisation.warnings)
    ]
    modes, modes_left_out = tables.mode_tables(path)
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    return environment.from_string(_asset("page.html")).render(
        style=Markup(_asset("page.css")),
        script=Markup(_asset("zoom.js")),
        wording=wording,
        title=run_title(path),
        footer=_css_text(wording.shortened(run_title(path), _LONGEST_FOOTER)),
        result=result,
        verdict=verdict(result, comparison, explanation, overlays),
        warnings=[wording.statement(wording.without_folders(text, files)) for text in warnings],
        panels=diagram_panels(path),
        parts=tables.parts_table(path),
        plots=[(chart, chart_svg(chart), list(legend(chart))) for chart in charts],
        zoom_data=zoom_data(charts),
        figures=[
            *([tables.overlay_table(result, overlays)] if overlays else []),
            tables.spot_table(result),
            *tables.port_tables(result),
        ],
        schematics=_schematics(path),
        schematics_left_out=max(0, len(components(path)) - MOST_SCHEMATICS),
        no_estimate=comparison.reason,
        terms=comparison.estimate and tables.terms_table(comparison.estimate),
        assumptions=explanation and tables.assumptions_table(explanation),
        unexplained=unexplained,
        modes=modes,
        modes_left_out=modes_left_out,
        fits=tables.fits_table(result),
        netlist_distance=realisation.distance,
        facts=provenance.run_facts(result, overlays),
        digests=provenance.digest_table(result, overlays),
    )


def _asset(name: str) -> str:
    return (resources.files(__package__) / "assets" / name).read_text(encoding="utf-8")


def _css_text(text: str) -> str:
    """The inside of a CSS string, with every character as an escape."""
    return "".join(f"\\{ord(character):06x}" for character in text)


def _explanation(path: Path, comparison: Comparison) -> tuple[Explanation | None, str]:
    if not comparison.estimate:
        return None, ""
    try:
        return explain(path), ""
    except HfpathError as reason:  # a changed path that cannot be solved must not cost the report
        return None, str(reason)


def _schematics(path: Path) -> list[tuple[str, Markup]]:
    if not (used := components(path)):
        return []
    from hfpath.report.schematic import schematic_svg  # slow to import

    kinds = {"trap": "Line trap", "filter": "Coupling filter", "separator": "Separation filter"}
    return [
        (f"{kinds.get(part.role, 'Circuit')} {part.name}", Markup(schematic_svg(part)))
        for part in used[:MOST_SCHEMATICS]
    ]
