"""``hfpath probe``: the stress on each part, where each watt goes, and standing waves."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from hfpath.cli.delivery import deliver
from hfpath.cli.options.common import (
    add_engine_arguments,
    add_folder_argument,
    add_frequency_argument,
    add_path_arguments,
    add_plots_argument,
    load_path,
    quantity,
    quantity_range,
)
from hfpath.cli.options.component_options import add_line_impedance_argument, file_stem
from hfpath.errors import InputError
from hfpath.results import tables_of

if TYPE_CHECKING:
    from hfpath.cli.delivery import Content
    from hfpath.models.path import ResolvedPath

_MOST_ROWS = 2_000_000  # of a CSV file


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "P.xml may also be a catalogue file, or a trap or filter of the catalogue, which then "
        "stands on the bench. The exit status is 1 if a rating is exceeded."
    )
    add_path_arguments(parser)
    add_folder_argument(parser)
    add_frequency_argument(parser)
    parser.add_argument(
        "--sweep",
        type=quantity_range("Hz"),
        metavar="F1-F2",
        help="the band to sweep, in place of the path's",
    )
    parser.add_argument(
        "--points", type=int, metavar="N", help="the number of frequencies (default: the sweep's)"
    )
    parser.add_argument(
        "--power",
        type=quantity("W"),
        default=1.0,
        metavar="P",
        help="the sender's available power, such as 10W or 40dBm (default: 1W)",
    )
    parser.add_argument("--port", default="1", help="the sender, by name or number (default: 1)")
    parser.add_argument(
        "--only",
        action="append",
        default=[],
        metavar="ADDRESS",
        help="list only this part or component, such as tx.trap.C1 or tx.trap; may be repeated",
    )
    parser.add_argument(
        "--along",
        action="append",
        default=[],
        metavar="LINE",
        help="the standing wave on this line, cable or coax, at each --at or in mid-sweep",
    )
    parser.add_argument(
        "--positions",
        type=int,
        metavar="N",
        help="the number of points along a standing wave (default: 48 to a wavelength)",
    )
    parser.add_argument("--id", metavar="NAME", help="this component of the file, on the bench")
    add_line_impedance_argument(parser)
    add_engine_arguments(parser)
    add_plots_argument(parser, "png", "format of the plots (default: png)")


def run(args: argparse.Namespace) -> int:
    from hfpath.analysis.probes.probing import probe
    from hfpath.report.views.probes import charts_of

    if args.at and (args.sweep or args.points is not None):
        raise InputError("--at takes the place of --sweep and --points", "Give one or the other.")
    path, stem = _subject(args)
    names = ("power", "port", "only", "along", "positions", "engine", "timeout")
    result = probe(path, args.at, **{name: getattr(args, name) for name in names})
    if len(result.listed) * len(result.frequency) > _MOST_ROWS:
        raise InputError(f"the table would have over {_MOST_ROWS} rows", "Give --only or --points.")

    tables, (stress, budget, *waves) = dict(tables_of(result)), charts_of(result)
    outputs: dict[str, tuple[Path, Content]] = {
        "csv": (Path(f"{stem}.csv"), tables.pop("elements"))
    }
    outputs |= {name: (Path(f"{stem}-{name}.csv"), table) for name, table in tables.items()}
    outputs["plot"] = Path(f"{stem}.{args.plots}"), stress
    outputs["budget_plot"] = Path(f"{stem}-budget.{args.plots}"), budget
    for number, chart in enumerate(waves, 1):
        outputs[f"wave_plot_{number}"] = Path(f"{stem}-wave-{number}.{args.plots}"), chart
    deliver(args, result, outputs, inputs=path.files)
    return 1 if result.exceeded else 0


def _subject(args: argparse.Namespace) -> tuple[ResolvedPath, str]:
    """The path or the bench, and how the names of its files start."""
    from hfpath.analysis.component_bench import on_the_bench
    from hfpath.analysis.parts import resweep
    from hfpath.description.single_components import load_component
    from hfpath.description.xml_files import is_path_file

    path: ResolvedPath
    if args.id is None and is_path_file(args.path):
        if args.line_impedance:
            raise InputError("--line-impedance is for a component on the bench", "Give its --id.")
        path, stem = load_path(args), Path(args.output) / Path(args.path).stem
    elif args.state or args.set:
        raise InputError("--state and --set change a path, not a bench", "Drop them, or --id.")
    else:
        component = load_component(args.path, args.id)
        path = on_the_bench(component, line_impedance=args.line_impedance)
        stem = Path(args.output) / file_stem(component.name)
    if args.sweep or args.points is not None:
        path = resweep(path, args.sweep, args.points)
    return path, f"{stem}-probe"
