"""``hfpath check``: a component's model or measurement against its specification."""

from __future__ import annotations

import argparse
from pathlib import Path

from hfpath.cli.delivery import deliver
from hfpath.cli.options.common import quantity, quantity_range
from hfpath.cli.options.component_options import (
    MODEL_HELP,
    add_id_argument,
    add_line_impedance_argument,
    add_side_argument,
    add_table_arguments,
)
from hfpath.cli.options.measurement_options import (
    add_measurement_arguments,
    load_measurement,
    measurement_hints,
)
from hfpath.models.equipment.roles import ROLES


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "subject", metavar="SUBJECT", help=f"a file of measured data; or {MODEL_HELP}"
    )
    add_id_argument(parser)
    parser.add_argument("--model", metavar="MODEL", help="the nameplate of what was measured")
    parser.add_argument(
        "--as",
        dest="role",
        choices=[name for name, role in ROLES.items() if not role.general],
        help="what was measured (default: a trap for a one-port's impedance, a hybrid for three "
        "ports, else a filter)",
    )
    add_side_argument(parser)
    parser.add_argument(
        "--band",
        type=quantity_range("Hz"),
        metavar="F1-F2",
        help="the band in which the limits must be met (default: the nameplate's band)",
    )
    parser.add_argument(
        "--norms",
        metavar="NAME|FILE",
        help="a named specification or its file, in place of the nameplate and the default "
        "limits; see `hfpath catalog`",
    )
    parser.add_argument(
        "--norms-id", metavar="NAME", help="the specification to use, if the file has several"
    )
    add_table_arguments(parser)
    add_line_impedance_argument(parser)
    for flag, unit, summary in (
        (
            "--resistance",
            "ohm",
            "a trap's minimum resistance (default: its nameplate's, or by the line's voltage)",
        ),
        ("--impedance", "ohm", "a trap's minimum |Z|, which readings with no phase can show"),
        ("--tapping-loss", "dB", "a trap's maximum tapping loss"),
        ("--blocking-loss", "dB", "a trap's minimum blocking loss"),
        ("--isolation", "dB", "a hybrid's minimum loss from send to receive (default: 30dB)"),
        ("--attenuation", "dB", "a filter's maximum attenuation (default: 1.3dB; separator 1dB)"),
        ("--return-loss", "dB", "a filter's minimum return loss (default: 12dB; separator none)"),
    ):
        parser.add_argument(flag, type=quantity(unit), metavar="LIMIT", help=summary)
    parser.add_argument("--plot", metavar="FILE", help="draw curves and limits, as .png or .svg")
    add_measurement_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from hfpath import load_component
    from hfpath.analysis.component_bench import check_component, is_measured
    from hfpath.measurements.measurement import Measurement
    from hfpath.measurements.norms import SETTINGS
    from hfpath.models.equipment.component import Component
    from hfpath.report.plots.component_charts import check_chart
    from hfpath.report.views.components import check_summary

    subject: Component | Measurement
    model = load_component(args.model, args.id) if args.model else None
    if is_measured(args.subject):
        subject = load_measurement(args, args.subject)
        warnings, inputs = [], [args.subject, *(model.files if model else ())]
        if args.id and not model:
            warnings.append("--id has no effect on a measurement without --model")
    else:
        subject = load_component(args.subject, args.id)
        warnings, inputs = measurement_hints(args).unused((), "a model"), [*subject.files]
    keywords = [norm.keyword for role in ROLES.values() for norm in role.norms]
    names = (*SETTINGS, *keywords, "norms", "norms_id")
    limits = {name: getattr(args, name) for name in names if name in args}
    check = check_component(subject, model=model, role=args.role, side=args.side, **limits)
    outputs = {"plot": (Path(args.plot), check_chart(check))} if args.plot else {}
    inputs += [args.norms] if args.norms else []
    deliver(args, check, outputs, inputs=inputs, warnings=warnings, summary=check_summary(check))
    return 0 if check.passed else 1
