"""``hfpath diagnose``: a measured path against its model or its past, and the likely fault."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from hfpath.analysis.diagnosis.conclusion import SEARCH_DB, diagnose
from hfpath.cli.delivery import deliver
from hfpath.cli.options.common import add_path_arguments, add_ports_argument, load_path, quantity
from hfpath.cli.options.measurement_options import add_measurement_arguments, load_measurement
from hfpath.description.xml_files import description_files
from hfpath.errors import InputError
from hfpath.files import refuse_overwriting
from hfpath.measurements.readers.measurement_files import read_measurement
from hfpath.report.views.diagnosis import diagnosis_charts

if TYPE_CHECKING:
    from hfpath.cli.delivery import Content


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
    parser.add_argument(
        "--save-model", metavar="FILE", help="write the description with the fitted values, .xml"
    )
    add_measurement_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from hfpath.report.plots.chart_figure import figure_format

    described = Path(args.path).suffix.lower() == ".xml"
    if not described and (args.state or args.set or args.ports):
        raise InputError(
            "--state, --set and --ports need a description", "Name the .xml file first."
        )
    if args.save_model and not (described and Path(args.save_model).suffix.lower() == ".xml"):
        raise InputError(
            "--save-model writes a description, and needs one",
            "Name the .xml file first, and give --save-model another .xml file.",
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
    refuse_overwriting([file for file in (args.plot, args.save_model) if file], inputs)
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
    files: dict[Path, Content] = {Path(args.plot): diagnosis_charts(found)[0]} if args.plot else {}
    warnings = []
    if args.save_model and (fitted := found.fitted_path):
        files |= description_files(fitted, Path(args.save_model))
        first = found.candidates[0]
        if first.kind != "none" and not first.values:
            warnings.append(
                f"The saved model is of the path without its fault: {first.description}."
            )
        if any(line.schedule for line in fitted.lines):
            warnings.append("In the saved model, a tower schedule keeps its own lengths and earth.")
    deliver(args, found, inputs=inputs, unlisted=files, warnings=warnings)
    return int(found.verdict == "search")
