"""``hfpath calibrate``: a description fitted to measurements of its healthy path."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from hfpath.cli.delivery import deliver
from hfpath.cli.options.common import (
    add_folder_argument,
    add_plots_argument,
    add_set_argument,
    load_path,
)
from hfpath.cli.options.measurement_options import add_measurement_arguments, load_measurement
from hfpath.errors import InputError, quote
from hfpath.files import refuse_overwriting

if TYPE_CHECKING:
    from hfpath.cli.delivery import Content


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", metavar="P.xml", help="the path description")
    parser.add_argument(
        "measured",
        metavar="MEASURED",
        nargs="+",
        help="attenuation, input impedance, return loss or S-parameters of the healthy path",
    )
    add_folder_argument(parser)
    add_set_argument(parser, "change one attribute or part before the fit")
    add_plots_argument(parser, "png", "format of the plot (default: png)")

    taken = parser.add_argument_group("how it was measured: once for all files, or once for each")
    taken.add_argument(
        "--state",
        dest="states",
        nargs="+",
        action="extend",
        metavar="NAME",
        help="a <state> of the description; '' is the path as described (default)",
    )
    taken.add_argument(
        "--ports",
        nargs="+",
        action="append",
        metavar="PORT",
        help="the sender and the receiver, or those of the S-parameters (default: 1 2)",
    )

    fitted = parser.add_argument_group("what to fit; by default lengths, earth, sag and stations")
    fitted.add_argument(
        "--parameter",
        nargs="+",
        action="append",
        default=[],
        metavar=("ADDRESS", "BOUNDS"),
        help="one more value, such as tx.coax-length 100-200m or tx.trap.C1 20%% (default: half to "
        "twice its value); or other bounds for a usual one",
    )
    fitted.add_argument(
        "--hold",
        nargs="+",
        action="extend",
        default=[],
        metavar="ADDRESS",
        help="keep these as described",
    )
    fitted.add_argument("--only", action="store_true", help="fit nothing but each --parameter")
    add_measurement_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from hfpath.analysis.calibration.calibration_run import calibrate
    from hfpath.description.xml_files import description_files
    from hfpath.report.views.calibration import calibration_charts
    from hfpath.results import tables_of

    for file in args.measured:
        if Path(file).suffix.lower() == ".xml":
            raise InputError("this is not a measurement", "Name the description first.", file=file)
    bounds: dict[str, str | None] = {}
    for address, *words in args.parameter:
        if address in bounds:
            raise InputError(f"{quote(address)} is named twice", "Name it once.")
        bounds[address] = " ".join(words) or None
    path = load_path(argparse.Namespace(**vars(args), state=None))
    folder, stem = Path(args.output), Path(args.path).stem
    description, table = folder / f"{stem}-calibrated.xml", folder / f"{stem}-calibration.csv"
    inputs = [*path.files, *args.measured]
    refuse_overwriting([description, table], inputs)
    found = calibrate(
        path,
        [load_measurement(args, file) for file in args.measured],
        bounds,
        states=args.states,
        ports=args.ports,
        hold=args.hold,
        only=args.only,
    )
    saved = description_files(found.path, description)
    outputs: dict[str, tuple[Path, Content]] = {
        "description": (description, saved[description]),
        "parameters": (table, tables_of(found)["parameters"]),
    }
    for chart in calibration_charts(found):
        key = chart.name.replace("calibration", "plot")
        outputs[key] = folder / f"{stem}-{chart.name}.{args.plots}", chart
    deliver(args, found, outputs, inputs=inputs, unlisted=saved)
    return 0
