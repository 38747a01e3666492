"""``hfpath simulate``: the main job."""

from __future__ import annotations

import argparse
from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from hfpath.cli.delivery import deliver
from hfpath.cli.options.common import (
    add_chosen_ports_argument,
    add_engine_arguments,
    add_folder_argument,
    add_frequency_argument,
    add_path_arguments,
    add_plots_argument,
    load_path,
)
from hfpath.cli.options.measurement_options import add_measurement_arguments, load_measurement
from hfpath.errors import InputError, option
from hfpath.files import refuse_overwriting
from hfpath.measurements.hints import Hints
from hfpath.progress import stage
from hfpath.results import tables_of

if TYPE_CHECKING:
    from hfpath.cli.delivery import Content
    from hfpath.measurements.measurement import Measurement
    from hfpath.models.path import ResolvedPath


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_path_arguments(parser)
    add_folder_argument(parser)
    add_engine_arguments(parser)
    add_frequency_argument(parser, "solve at this frequency in place of the sweep; may be repeated")
    add_chosen_ports_argument(parser)
    parser.add_argument(
        "--no-netlist",
        action="store_true",
        help="fit no models and write no netlist; the native solver runs, as ngspice needs one",
    )
    parser.add_argument("--no-estimate", action="store_true", help="leave the hand method out")
    parser.add_argument(
        "--overlay",
        action="append",
        default=[],
        metavar="FILE",
        help="draw a measurement, a Touchstone file or another description (.xml) in the plots; "
        "may be repeated",
    )
    parser.add_argument(
        "--overlay-state",
        action="append",
        default=[],
        metavar="NAME",
        help="draw another <state> of the description in the plots; may be repeated",
    )
    add_plots_argument(parser, None, "also write each plot of the report as a file of this kind")
    add_measurement_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from hfpath.analysis.comparison import compare
    from hfpath.analysis.planning.run_channels import RunChannels, run_channels
    from hfpath.analysis.result import comparison_of, without_estimate
    from hfpath.analysis.result_files import result_touchstone_lines, sweep_csv_lines
    from hfpath.analysis.simulation import simulate
    from hfpath.description.written_units import in_units_of
    from hfpath.models.chosen_ports import with_ports
    from hfpath.models.path import ResolvedPath
    from hfpath.report.html.page import all_warnings, report_html
    from hfpath.report.plots.overlays import ports_for_overlay, prepare_overlays
    from hfpath.report.plots.result_charts import result_charts
    from hfpath.report.views.simulation import shown_comparison, simulation_summary

    path, others = load_path(args), _load_overlays(args)
    stem, folder = Path(args.path).stem, Path(args.output)
    seen = with_ports(path, args.ports)
    suffixes = {"netlist": "cir", "touchstone": f"s{len(seen.ports)}p", "csv": "csv"}
    files = {kind: folder / f"{stem}.{end}" for kind, end in {**suffixes, "report": "html"}.items()}
    if args.no_netlist:
        del files["netlist"]
    inputs = [*path.files, *args.overlay]
    inputs += [file for other in others if isinstance(other, ResolvedPath) for file in other.files]
    refuse_overwriting(files.values(), inputs)

    runs = [other for other in others if isinstance(other, ResolvedPath)]
    engine = _engine_without_netlist(args.engine, [path, *runs]) if args.no_netlist else args.engine
    solve = partial(simulate, frequency=args.at, engine=engine, timeout=args.timeout)
    result = solve(path, ports=args.ports)
    sources = [
        solve(other, ports=ports_for_overlay(result, other))
        if isinstance(other, ResolvedPath)
        else other
        for other in others
    ]
    result = without_estimate(result) if args.no_estimate else result
    comparison, overlays = comparison_of(result), prepare_overlays(result, sources)
    # The page is in the path's units even beside JSON, which stays metric.
    with in_units_of(path), stage("making the report"):
        shown = compare(result, estimate=not args.no_estimate) if args.json else comparison
        channels = run_channels(path)
        page = report_html(result, shown, overlays, netlist=not args.no_netlist, channels=channels)
    if args.json:  # it holds the estimate, even a rough one, and no budget
        warnings = all_warnings(result, comparison, overlays, RunChannels())
        summary, warnings = None, [*warnings, *comparison.method_warnings]
    else:
        shown = comparison if overlays else shown_comparison(result, comparison)
        warnings = all_warnings(result, shown, overlays, channels)
        summary = simulation_summary(result, shown, channels)
    contents: dict[str, Content] = {
        "netlist": "" if args.no_netlist else result.netlist,
        "touchstone": result_touchstone_lines(result),
        "csv": sweep_csv_lines(tables_of(result)["sweep"]),
        "report": page,
    }
    charts = result_charts(result, comparison, overlays) if args.plots else []
    plots = {folder / f"{stem}-{chart.name}.{args.plots}": chart for chart in charts}
    listed = {"netlist": None, **files, **({"plots": list(plots)} if plots else {})}
    deliver(
        args,
        result,
        [*((file, contents[kind]) for kind, file in files.items()), *plots.items()],
        inputs=inputs,
        warnings=warnings,
        summary=summary,
        keys={"files": listed},
    )
    return 0


def _engine_without_netlist(engine: str | None, paths: list[ResolvedPath]) -> str:
    from hfpath.generators.path_circuit import build_circuit

    cause = f"{option('no_netlist')} leaves ngspice nothing to run"
    if engine == "ngspice":
        raise InputError(cause, f"Drop it, or drop {option('engine', 'ngspice')}.")
    if any(build_circuit(path).needs_ngspice for path in paths):
        raise InputError(f"{cause}, and only ngspice can solve a SPICE subcircuit", "Drop it.")
    return "native"


def _load_overlays(args: argparse.Namespace) -> list[ResolvedPath | Measurement]:
    """All are read before any is solved, so that a mistake is told at once."""
    from hfpath.description.xml_files import load
    from hfpath.report.plots.overlays import check_count

    check_count(len(args.overlay_state) + len(args.overlay))
    measured = [file for file in args.overlay if Path(file).suffix.lower() != ".xml"]
    for hint in fields(Hints):
        if getattr(args, hint.name) is not None and not measured:
            raise InputError(
                f"{option(hint.name)} is for a measurement", "Name one with --overlay."
            )
    states = [load(args.path, state=name, values=dict(args.set)) for name in args.overlay_state]
    return states + [
        load_measurement(args, file) if file in measured else load(file) for file in args.overlay
    ]
