"""``hfpath transient``: the response of a path to a step, a tone burst or a waveform."""

from __future__ import annotations

import argparse
from pathlib import Path

from hfpath.cli.delivery import deliver
from hfpath.cli.options.common import (
    add_folder_argument,
    add_path_arguments,
    add_plots_argument,
    load_path,
    quantity,
)
from hfpath.files import refuse_overwriting
from hfpath.results import tables_of

_TIMES = {
    "rise": "a step's rise time (default: 1us)",
    "length": "a burst's length (default: the duration, or until the path has settled)",
    "duration": "the time to simulate (default: until the path has responded)",
    "time-step": "the time step (default: short against the source and the shortest delay)",
    "timeout": "time limit of the ngspice run (default: 600s)",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "The source is a step, unless --burst or --waveform is given."
    add_path_arguments(parser)
    add_folder_argument(parser)
    parser.add_argument("--port", default="1", help="the driven port, by name or number")
    parser.add_argument(
        "--burst", type=quantity("Hz"), metavar="F", help="a tone of this frequency"
    )
    parser.add_argument(
        "--waveform",
        metavar="FILE",
        help="a table of time and voltage, an oscilloscope's CSV file or a COMTRADE record",
    )
    parser.add_argument_group("file format: the waveform's file").add_argument(
        "--channel",
        metavar="N",
        help="the waveform's channel, by name or by number from 1 (default: its first voltage)",
    )
    parser.add_argument(
        "--amplitude",
        type=quantity("V", signed=True),
        metavar="U",
        help="the EMF of a step, or the peak EMF of a burst (default: 1V)",
    )
    for flag, about in _TIMES.items():
        parser.add_argument(f"--{flag}", type=quantity("s"), metavar="TIME", help=about)
    parser.add_argument(
        "--probe",
        action="append",
        default=[],
        metavar="ADDRESS",
        help="also record a node's voltage to earth, such as east.B, or a part's voltage and "
        "current, such as rx.trap.C1",
    )
    add_plots_argument(parser, "png", "format of the plots (default: png)")


def run(args: argparse.Namespace) -> int:
    from hfpath.analysis.time_response import transient
    from hfpath.report.views.transients import charts_of

    path, stem = load_path(args), Path(args.output) / f"{Path(args.path).stem}-transient"
    netlist, table, plot = (Path(f"{stem}.{suffix}") for suffix in ("cir", "csv", args.plots))
    refuse_overwriting([netlist, table, plot], [*path.files, *filter(None, [args.waveform])])

    times = (flag.replace("-", "_") for flag in _TIMES)
    names = ("port", "burst", "waveform", "channel", "amplitude", *times)
    given = {name: value for name in names if (value := getattr(args, name)) is not None}
    result = transient(path, probes=args.probe, **given)
    deliver(
        args,
        result,
        {
            "netlist": (netlist, result.netlist),
            "csv": (table, tables_of(result)["waveforms"]),
            "plot": (plot, charts_of(result)[0]),
        },
        inputs=result.files,
    )
    return 1 if result.exceeded else 0
