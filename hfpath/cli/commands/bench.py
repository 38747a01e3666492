"""``hfpath bench``: one component alone on the book's test bench."""

from __future__ import annotations

import argparse

from hfpath.cli.options.common import add_engine_arguments, add_folder_argument, quantity_range
from hfpath.cli.options.component_options import (
    MODEL_HELP,
    add_id_argument,
    add_line_impedance_argument,
    output_files,
    print_written,
)
from hfpath.cli.output import print_json, print_table, warn
from hfpath.files import one_line, write_files

_SUMMARY_ROWS = 9


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help=MODEL_HELP)
    add_id_argument(parser)
    add_folder_argument(parser)
    parser.add_argument(
        "--sweep",
        type=quantity_range("Hz"),
        metavar="F1-F2",
        help="default: somewhat wider than the rated band, or 10-1000kHz",
    )
    parser.add_argument("--points", type=int, default=401, metavar="N", help="default: 401")
    add_line_impedance_argument(parser)
    add_engine_arguments(parser)


def run(args: argparse.Namespace) -> int:
    import numpy as np

    from hfpath import load_component
    from hfpath.analysis.component_bench import response_of, simulate_component
    from hfpath.analysis.result_columns import columns
    from hfpath.analysis.result_files import provenance, result_csv, result_touchstone
    from hfpath.report.plots.chart_figure import figure_bytes
    from hfpath.report.plots.component_charts import bench_chart, bench_curves
    from hfpath.report.schematic.schematic_svg import schematic_svg

    component = load_component(args.model, args.id)
    result = simulate_component(
        component,
        sweep=args.sweep,
        points=args.points,
        line_impedance=args.line_impedance,
        engine=args.engine,
        timeout=args.timeout,
    )
    response = response_of(result)
    contents: dict[str, tuple[str, str | bytes]] = {
        "netlist": ("cir", result.netlist),
        "touchstone": (f"s{len(response.z0)}p", result_touchstone(result)),
        "csv": ("csv", result_csv(result)),
        "schematic": ("svg", schematic_svg(component)),
        "plot": ("png", figure_bytes(bench_chart(component, response, result.engine), "plot.png")),
    }
    suffixes = {kind: suffix for kind, (suffix, _) in contents.items()}
    files = output_files(args.output, component.name, suffixes)
    write_files({files[kind]: text for kind, (_, text) in contents.items()}, inputs=component.files)

    warn(result.warnings)
    if args.json:
        ports = [{"name": port.name, "z0_ohm": port.z0} for port in result.path.ports]
        run = {"name": component.name, "engine": result.engine, "distance": result.distance}
        print_json(
            {**run, "ports": ports, **columns(result), "warnings": result.warnings, "files": files}
        )
        return 0
    print("\n".join(map(one_line, provenance(result))), end="\n\n")
    table = {"f, kHz": result.frequency / 1e3}
    for unit, curves in bench_curves(component, response):
        table |= {f"{name}, {unit}": values for name, values in curves.items()}
    rows = np.unique(np.linspace(0, args.points - 1, _SUMMARY_ROWS).round().astype(int))
    print_table(list(table), ([f"{c[row]:.2f}" for c in table.values()] for row in rows), left=0)
    print_written(files)
    return 0
