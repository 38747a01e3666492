"""The report: one HTML file that needs no network, and says what made it."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterator, Sequence
from datetime import datetime, timezone
from pathlib import Path

from markupsafe import Markup

from hfpath.analysis.comparison import Comparison
from hfpath.analysis.explanation import Explanation, explain
from hfpath.analysis.planning.run_channels import RunChannels, run_channels
from hfpath.analysis.result import Result, fitted_netlist_of
from hfpath.analysis.result_columns import terminated_ports
from hfpath.errors import HfpathError
from hfpath.models.equipment.component import Component
from hfpath.models.equipment.roles import ROLES
from hfpath.models.path import ResolvedPath
from hfpath.models.spot_frequencies import SpotFrequencies
from hfpath.models.topology import components
from hfpath.report.diagram.cross_sections import cross_sections
from hfpath.report.diagram.one_line import diagram_panels
from hfpath.report.diagram.profile import route_charts
from hfpath.report.drawing import shortened
from hfpath.report.html import page_tables
from hfpath.report.html.page_tables import Table
from hfpath.report.html.templates import TEMPLATES
from hfpath.report.plots.chart_svg import chart_svg, legend_keys, zoom_data
from hfpath.report.plots.overlays import Overlay
from hfpath.report.plots.result_charts import result_charts
from hfpath.report.text import wording
from hfpath.report.text.verdict import safe_side, verdict
from hfpath.report.text.wording import band, counted, listed, run_title, without_folders
from hfpath.report.views.simulation import no_margins, shown_comparison
from hfpath.version import __version__

MOST_SCHEMATICS = 40

_LONGEST_FOOTER = 90


def input_files(result: Result, overlays: Sequence[Overlay]) -> list[str]:
    files = (*result.path.files, *(file for overlay in overlays for file in overlay.files))
    return list({os.path.abspath(file): file for file in files}.values())


def run_facts(result: Result, overlays: Sequence[Overlay]) -> dict[str, str]:
    path, sweep = result.path, result.path.sweep
    scale = "logarithmic" if sweep.scale == "log" else "linear"
    scale = "as listed" if isinstance(sweep, SpotFrequencies) else scale
    facts = {
        "Program": f"hfpath {__version__}",
        "Engine": f"{result.engine} {result.engine_version}",
        "Sweep": f"{band(result.frequency)}, {counted(sweep.points, 'point')}, {scale}",
        "State": path.state or "as described",
        "Terminated ports": listed(terminated_ports(path)),
        "Changed values": "; ".join(f"{name} = {value}" for name, value in path.values),
        "Written": f"{datetime.now(timezone.utc):%Y-%m-%d} (UTC)",
    }
    files = input_files(result, overlays)
    return {name: without_folders(text, files) for name, text in facts.items() if text}


def digest_table(result: Result, overlays: Sequence[Overlay]) -> Table:
    rows = [[os.path.basename(file), _digest(file)] for file in input_files(result, overlays)]
    return Table("", ["Input file", "SHA-256 when the report was written"], "ll", rows)


def _digest(file: str) -> str:
    try:
        return hashlib.sha256(Path(file).read_bytes()).hexdigest()
    except OSError:
        return "the file can no longer be read"


def all_warnings(
    result: Result, comparison: Comparison, overlays: Sequence[Overlay], channels: RunChannels
) -> list[str]:
    """Those that bear on the figures. An estimate from outside its tables is not among these."""
    of_method = () if comparison.gaps else comparison.method_warnings
    overlaid = (text for overlay in overlays for text in overlay.notes)
    return list(dict.fromkeys([*channels.warnings, *result.warnings, *of_method, *overlaid]))


def report_html(
    result: Result,
    comparison: Comparison,
    overlays: Sequence[Overlay] = (),
    *,
    netlist: bool = True,
    channels: RunChannels | None = None,
    fits: Sequence[tuple[str, Markup]] = (),
) -> str:
    """Without ``netlist``, no model is fitted for the page's sake.

    ``channels`` are budgeted here, unless the caller has them already. ``fits`` are those to
    measurements, each as its heading and its HTML.
    """
    channels = channels or run_channels(result.path)
    if not overlays:  # which are between the first two ports
        comparison = shown_comparison(result, comparison)
    path, charts = result.path, result_charts(result, comparison, overlays)
    explanation, unexplained = _explanation(path, comparison)
    fitted = fitted_netlist_of(result) if netlist or result.engine != "native" else None
    files, of_fits = input_files(result, overlays), fitted.warnings if fitted else []
    warnings = [
        f"Hand method: {text}" if text in comparison.method_warnings else text
        for text in dict.fromkeys(all_warnings(result, comparison, overlays, channels) + of_fits)
    ]
    used = sorted(components(path), key=lambda part: list(ROLES).index(part.role))
    profiles = [chart for line in path.lines for chart in route_charts(line)]
    modes, modes_left_out = page_tables.mode_tables(path)
    return TEMPLATES.get_template("page.html").render(
        title=run_title(path),
        footer=_css_text(shortened(run_title(path), _LONGEST_FOOTER)),
        result=result,
        titles=path.settings.titles,
        **_channel_parts(channels, files),
        verdict=verdict(result, comparison, explanation, overlays),
        warnings=[wording.statement(wording.without_folders(text, files)) for text in warnings],
        panels=diagram_panels(path),
        profiles=[(chart, chart_svg(chart), legend_keys(chart)) for chart in profiles],
        parts=page_tables.parts_table(path),
        plots=[(chart, chart_svg(chart), legend_keys(chart)) for chart in charts],
        zoom_data=zoom_data(charts),
        figures=[
            *([page_tables.overlay_table(result, overlays)] if overlays else []),
            page_tables.spot_table(result, comparison.ports),
            *page_tables.port_tables(result),
        ],
        cross_sections=cross_sections(path),
        schematics=_schematics(used[:MOST_SCHEMATICS]),
        schematics_left_out=max(0, len(used) - MOST_SCHEMATICS),
        no_estimate=comparison.reason,
        rough_guide=_rough_guide(comparison),
        terms=comparison.estimate and page_tables.terms_table(comparison.estimate),
        assumptions=explanation and page_tables.assumptions_table(explanation),
        unexplained=unexplained,
        modes=modes,
        modes_left_out=modes_left_out,
        fits=fitted and page_tables.fits_table(result),
        netlist_distance=fitted and fitted.distance,
        measurement_fits=fits,
        facts=run_facts(result, overlays),
        digests=digest_table(result, overlays),
    )


def _channel_parts(channels: RunChannels, files: Sequence[str]) -> dict[str, str]:
    if channels.budget is None:
        reason = without_folders(no_margins(channels), files) if channels.reason else ""
        return {"margins": "", "levels": "", "no_margins": reason}
    # Only a path with channels waits for this import.
    from hfpath.report.html.channel_section import levels_html, margins_html

    budget = channels.budget
    return {"margins": margins_html(budget), "levels": levels_html(budget), "no_margins": ""}


def _rough_guide(comparison: Comparison) -> list[str]:
    """What to know of an estimate from outside the method's tables. Only its section says it."""
    if not comparison.gaps:
        return []
    return [safe_side(comparison), *map(wording.statement, comparison.method_warnings)]


def _css_text(text: str) -> str:
    """The inside of a CSS string, with every character as an escape."""
    return "".join(f"\\{ord(character):06x}" for character in text)


def _explanation(path: ResolvedPath, comparison: Comparison) -> tuple[Explanation | None, str]:
    if not comparison.estimate:
        return None, ""
    try:
        return explain(path, ports=comparison.ports), ""
    except HfpathError as reason:  # a changed path that cannot be solved must not cost the report
        return None, str(reason)


def _schematics(used: Sequence[Component]) -> Iterator[tuple[str, Markup]]:
    for part in used:
        from hfpath.report.schematic.schematic_svg import schematic_svg  # slow to import

        yield f"{ROLES[part.role].noun.capitalize()} {part.name}", Markup(schematic_svg(part))
