"""``hfpath bench``: one component alone on the test bench."""

from __future__ import annotations

import argparse

from hfpath.cli.delivery import deliver
from hfpath.cli.options.common import add_engine_arguments, add_folder_argument, quantity_range
from hfpath.cli.options.component_options import (
    MODEL_HELP,
    add_id_argument,
    add_line_impedance_argument,
    named_outputs,
)
from hfpath.results import tables_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help=MODEL_HELP)
    add_id_argument(parser)
    add_folder_argument(parser)
    parser.add_argument(
        "--sweep",
        type=quantity_range("Hz"),
        metavar="F1-F2",
        help="the band to sweep (default: somewhat wider than the rated band, or 10-1000kHz)",
    )
    parser.add_argument(
        "--points",
        type=int,
        default=401,
        metavar="N",
        help="the number of frequencies (default: 401)",
    )
    add_line_impedance_argument(parser)
    add_engine_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from hfpath import load_component, simulate_component
    from hfpath.analysis.result_files import result_touchstone, sweep_csv_lines
    from hfpath.report.schematic.schematic_svg import schematic_svg
    from hfpath.report.views.components import bench_charts

    component = load_component(args.model, args.id)
    result = simulate_component(
        component,
        sweep=args.sweep,
        points=args.points,
        line_impedance=args.line_impedance,
        engine=args.engine,
        timeout=args.timeout,
    )
    outputs = named_outputs(
        args.output,
        component.name,
        netlist=("cir", result.netlist),
        touchstone=(f"s{len(result.path.ports)}p", result_touchstone(result)),
        csv=("csv", sweep_csv_lines(tables_of(result)["sweep"])),
        schematic=("svg", schematic_svg(component)),
        plot=("png", bench_charts(result)[0]),
    )
    deliver(args, result, outputs, inputs=component.files)
    return 0
