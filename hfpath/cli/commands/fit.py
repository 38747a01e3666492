"""``hfpath fit``: is the model true, which part has drifted, and what are the values?"""

from __future__ import annotations

import argparse

from hfpath.cli.delivery import deliver
from hfpath.cli.options.common import (
    add_engine_arguments,
    add_folder_argument,
    checked,
    quantity_range,
)
from hfpath.cli.options.component_options import (
    MODEL_HELP,
    add_id_argument,
    add_line_impedance_argument,
    add_side_argument,
    named_outputs,
)
from hfpath.cli.options.measurement_options import add_measurement_arguments, load_measurement
from hfpath.errors import InputError
from hfpath.measurements.component_fit.fitting import AUTO, fit_component
from hfpath.measurements.component_fit.residuals import relative_error
from hfpath.results import tables_of

_COIL = "coil"


def _known_value(text: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    if not value:
        raise argparse.ArgumentTypeError("write a part and its value, such as L1=0.5mH")
    return name, value


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "model",
        metavar="MODEL",
        help=f"{MODEL_HELP}; '{_COIL}' for any coil; or '{AUTO}' to find a circuit",
    )
    parser.add_argument("measurement", metavar="FILE", help="the measured data")
    add_id_argument(parser)
    add_folder_argument(parser)
    parser.add_argument(
        "--vary",
        action="append",
        default=[],
        metavar="NAMES",
        help="the parts to fit, such as C1,C2 (default: the main parts that the data depend on)",
    )
    parser.add_argument(
        "--error",
        type=checked(relative_error),
        help="the instrument's error, in %% or dB (default: 5%%, a simple bridge's; for "
        "auto, the readings' own scatter)",
    )
    parser.add_argument(
        "--known",
        type=_known_value,
        action="append",
        default=[],
        metavar="PART=VALUE",
        help="for auto: a part that the circuit must hold, such as the main coil, L1=0.5mH",
    )
    parser.add_argument(
        "--band", type=quantity_range("Hz"), metavar="F1-F2", help="use only these frequencies"
    )
    add_side_argument(parser)
    add_line_impedance_argument(parser)
    add_engine_arguments(parser)
    add_measurement_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from hfpath import component_xml, load_component
    from hfpath.analysis.component_bench import confirm
    from hfpath.report.schematic.schematic_svg import schematic_svg
    from hfpath.report.views.components import fit_charts

    word = args.model.casefold()
    model = None if word in (_COIL, AUTO) else load_component(args.model, args.id)
    if len(known := dict(args.known)) < len(args.known):
        raise InputError("--known gives one part twice", "Keep one value.")
    measurement = load_measurement(args, args.measurement)
    fit = fit_component(
        AUTO if word == AUTO else model,
        measurement,
        vary=",".join(args.vary),
        error=args.error,
        band=args.band,
        side=args.side,
        line_impedance=args.line_impedance,
        known=known,
    )
    fit, saved_run = confirm(fit, engine=args.engine, timeout=args.timeout)
    outputs = named_outputs(
        args.output,
        fit.component.name,
        model=("xml", component_xml(fit.component)),
        plot=("png", fit_charts(fit)[0]),
        residuals=("csv", tables_of(fit)["residuals"]),
        schematic=("svg", schematic_svg(fit.component)),
        netlist=("cir", saved_run.netlist),
    )
    inputs = [args.measurement, *(model.files if model else ())]
    subject = "a bare coil" if word == _COIL else "a circuit that is to be found"
    warnings = [f"--id has no effect on {subject}"] if model is None and args.id else []
    deliver(args, fit, outputs, inputs=inputs, warnings=warnings)
    return 0
