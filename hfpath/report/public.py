"""Plots and the report from Python."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sized
from pathlib import Path
from typing import TYPE_CHECKING

from hfpath.analysis.comparison import compare
from hfpath.analysis.result import Result
from hfpath.analysis.simulation import simulate
from hfpath.description.written_units import in_units_of
from hfpath.errors import InputError, quote, suggest
from hfpath.files import FileName, write_files
from hfpath.models.path import ResolvedPath
from hfpath.report.html.page import input_files, report_html
from hfpath.report.plots.chart_figure import chart_figure, draw_in_axes
from hfpath.report.plots.overlays import prepare_overlays
from hfpath.report.plots.result_charts import result_charts
from hfpath.report.views import charts_of, load_all_views
from hfpath.results import AnalysisResult

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from hfpath.report.plots.charts import Chart
    from hfpath.report.plots.overlays import Sources


def plot(
    result: AnalysisResult | ResolvedPath,
    name: str | None = None,
    *,
    ax: Axes | Iterable[Axes] | None = None,
    overlays: Sources = (),
    estimate: bool = True,
) -> Figure:
    """Draw one of the plots of any result. No window is opened.

    Parameters
    ----------
    result : AnalysisResult or Path
        What any analysis gives. A path is simulated first, by the default engine.
    name : str, optional
        By default the result's main plot. The error for a wrong name lists the names. Those of a
        simulation are ``"attenuation"``, ``"crosstalk"``, ``"impedance"``, ``"return-loss"`` and
        ``"group-delay"``; ``"impedance-2"`` and so on for other ports; and ``"resistance"`` and
        ``"reactance"`` when an overlay has an impedance.
    ax : matplotlib.axes.Axes or a sequence of them, optional
        Your own axes to draw in, beside what they already show. A plot of several panels takes
        one for each, or draws its main panel in a single one.
    overlays : iterable or dict, optional
        Up to 12 results, paths, measurements or ``skrf.Network`` objects to draw with a
        simulation. The keys of a dict are their labels. A path is simulated by the engine that
        gave ``result``.
    estimate : bool
        False leaves the hand method's curve out of a simulation's plot.

    Returns
    -------
    matplotlib.figure.Figure
        A new one, or that of ``ax``. It has every point of the sweep. Frequency is in kHz, losses
        in dB, impedance in ohm and delay in µs.

    Examples
    --------
    >>> import hfpath as hf
    >>> result = hf.simulate(hf.load("examples/book-5-1.xml"), engine="native")
    >>> opened = hf.load("examples/book-5-1.xml", state="open")
    >>> figure = hf.plot(result, "attenuation", overlays={"both ends open": opened})
    >>> figure.axes[0].lines[-1].get_label()
    'both ends open'
    >>> figure.savefig("attenuation.png")
    """
    charts = _charts(result, overlays, estimate)
    by_name = {chart.name: chart for chart in charts}
    if name is not None and str(name) not in by_name:
        raise InputError(f"this result has no plot {quote(name)}", suggest(str(name), by_name))
    if not charts:
        raise InputError("this result has nothing to plot", "Its warnings may say why.")
    chart = charts[0] if name is None else by_name[str(name)]
    return chart_figure(chart) if ax is None else draw_in_axes(chart, ax)


def _charts(
    result: AnalysisResult | ResolvedPath, overlays: Sources, estimate: bool
) -> list[Chart]:
    if isinstance(result, Result) or not isinstance(result, AnalysisResult):
        solved = _solved(result)
        comparison = compare(solved, estimate=estimate)
        charts = result_charts(solved, comparison, prepare_overlays(solved, overlays))
        if type(solved) is Result:
            return charts
        load_all_views()  # A kind of simulation, such as the bench's, has further charts.
        return charts + charts_of(solved)
    if not isinstance(overlays, Sized) or len(overlays):
        raise InputError(
            "overlays are drawn only with a simulation", "Draw each result in the same ax."
        )
    load_all_views()
    return charts_of(result)


def write_report(
    result: Result | ResolvedPath,
    file: FileName,
    *,
    overlays: Sources = (),
    estimate: bool = True,
    netlist: bool = True,
) -> None:
    """Write the report of ``hfpath simulate``: one HTML page that opens offline.

    Parameters
    ----------
    result : Result or Path
        A path is simulated first, by the default engine.
    file : str or os.PathLike
        The page to write. A file that the path or an overlay was read from is refused.
    overlays : iterable or dict, optional
        As for `plot`. The page also tables how far each lies from ``result``, in dB.
    estimate : bool
        False leaves the hand method out of the page.
    netlist : bool
        False leaves out the netlist's models, so that none is fitted for a native result. A path
        is then simulated by the native solver.

    Examples
    --------
    >>> import hfpath as hf
    >>> path = hf.load("examples/bare-line.xml")
    >>> hf.write_report(hf.simulate(path, engine="native"), "report.html")
    """
    result = _solved(result, None if netlist else "native")
    if not isinstance(file, str | os.PathLike):
        raise InputError(f"the report's file is {quote(file)}", "Give the name of a file.")
    prepared = prepare_overlays(result, overlays)
    with in_units_of(result.path.described):
        page = report_html(result, compare(result, estimate=estimate), prepared, netlist=netlist)
    write_files({Path(file): page}, inputs=input_files(result, prepared))


def _solved(given: Result | ResolvedPath, engine: str | None = None) -> Result:
    if not isinstance(given, Result | ResolvedPath):
        raise InputError("a plot or report needs a result or a path", "Run hfpath.simulate first.")
    return given if isinstance(given, Result) else simulate(given, engine=engine)
