"""``hfpath diagnose``: a measured path against its model or its past, and the likely fault."""

from __future__ import annotations

import argparse
from pathlib import Path

from hfpath.analysis.diagnosis.conclusion import SEARCH_DB, diagnose
from hfpath.cli.delivery import deliver
from hfpath.cli.options.common import add_path_arguments, add_ports_argument, load_path, quantity
from hfpath.cli.options.measurement_options import add_measurement_arguments, load_measurement
from hfpath.errors import InputError
from hfpath.files import refuse_overwriting
from hfpath.measurements.readers.measurement_files import read_measurement
from hfpath.report.views.diagnosis import diagnosis_charts


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_path_arguments(parser)
    parser.add_argument("measured", metavar="MEASURED", help="the measured curves of the path")
    parser.epilog = "An earlier measurement may stand in place of P.xml; no faults are ranked then."
    parser.add_argument("--earlier", metavar="FILE", help="judge against this earlier measurement")
    parser.add_argument(
        "--impedance", metavar="FILE", help="the input impedance, if measured apart"
    )
    add_ports_argument(parser)
    parser.add_argument(
        "--limit",
        type=quantity("dB"),
        default=SEARCH_DB,
        help="the difference that calls for a search (default: 3dB)",
    )
    parser.add_argument("--plot", metavar="FILE", help="write a picture, .png or .svg")
    add_measurement_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from hfpath.report.plots.chart_figure import figure_format

    described = Path(args.path).suffix.lower() == ".xml"
    if not described and (args.state or args.set or args.ports):
        raise InputError(
            "--state, --set and --ports need a description", "Name the .xml file first."
        )
    if Path(args.measured).suffix.lower() == ".xml":
        raise InputError(
            "this is not a measurement", "Name the description first.", file=args.measured
        )
    path = load_path(args) if described else None
    inputs = [
        *(path.files if path else ()),
        *filter(None, (args.path, args.measured, args.earlier, args.impedance)),
    ]
    if args.plot:
        figure_format(args.plot)
        refuse_overwriting([args.plot], inputs)
    reference = path or load_measurement(args, args.path)
    measured = load_measurement(args, args.measured)
    earlier = load_measurement(args, args.earlier) if args.earlier else None
    impedance = read_measurement(args.impedance) if args.impedance else None
    found = diagnose(
        reference,
        measured,
        earlier=earlier,
        impedance=impedance,
        ports=args.ports,
        limit=args.limit,
    )
    plot = {Path(args.plot): diagnosis_charts(found)[0]} if args.plot else {}
    deliver(args, found, inputs=inputs, unlisted=plot)
    return int(found.verdict == "search")
