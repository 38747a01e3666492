"""``hfpath study``: the worst case, the best phases and the usable bands."""

from __future__ import annotations

import argparse
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

from hfpath.cli.delivery import deliver
from hfpath.cli.options.case_options import (
    add_executor_arguments,
    add_states_argument,
    check_folder,
    chosen_executor,
    output_file,
)
from hfpath.cli.options.common import (
    add_folder_argument,
    add_plots_argument,
    add_ports_argument,
    add_set_argument,
    checked,
    quantity,
)
from hfpath.errors import InputError, SimulatorError, quote
from hfpath.quantities import parse_quantity
from hfpath.report.views import charts_of
from hfpath.results import tables_of

if TYPE_CHECKING:
    from hfpath.analysis.studies.study_results import Study
    from hfpath.cli.delivery import Content


def _tolerance(text: str) -> tuple[str, float]:
    name, _, percent = text.rpartition("=")
    return name.strip(), parse_quantity(percent, "%")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", metavar="P.xml", help="the path description")
    add_folder_argument(parser)
    add_set_argument(parser, "change one attribute in every case")
    add_ports_argument(parser)
    add_plots_argument(parser, "png", "format of the plots (default: png)")
    _add_variations(parser.add_argument_group("what varies; every combination is a case"))

    asked = parser.add_argument_group("what to find")
    asked.add_argument("--rank", action="store_true", help="rank all coupling phases and schemes")
    asked.add_argument(
        "--isolation", action="store_true", help="for crosstalk: the minimum loss is the worst case"
    )
    asked.add_argument(
        "--sensitivity",
        nargs="?",
        const="attenuation",
        default=False,
        metavar="FIGURE",
        help="rank the parameters by their effect on attenuation (default), return-loss or ripple",
    )
    for name in ("max-attenuation", "max-ripple", "min-return-loss"):
        asked.add_argument(
            f"--{name}",
            type=quantity("dB"),
            metavar="LIMIT",
            help="list the bands that meet this limit",
        )
    asked.add_argument(
        "--channel-width",
        type=quantity("Hz"),
        default=4e3,
        metavar="WIDTH",
        help="the channel's width, for ripple and bands (default: 4kHz)",
    )

    add_executor_arguments(parser)


def _add_variations(group: argparse._ArgumentGroup) -> None:
    add_states_argument(group)
    group.add_argument(
        "--switching", action="store_true", help="each line end in service, open and earthed"
    )
    group.add_argument(
        "--any-station",
        nargs="*",
        action="extend",
        metavar="NAME",
        help="every passive impedance in place of these stations (default: of all)",
    )
    for name, unit, summary in (
        ("temperature", "degC", "the temperatures of all overhead wires, such as -20degC 35degC"),
        ("ice", "m", "the thickness of ice on the whole of every overhead line, such as 0mm 10mm"),
        (
            "earth",
            "ohm*m",
            "the earth's resistivity under all lines and cables, such as '30 ohm*m'",
        ),
    ):
        group.add_argument(
            f"--{name}",
            type=quantity(unit, signed=True),
            nargs="+",
            action="extend",
            default=[],
            metavar="VALUE",
            help=summary,
        )
    group.add_argument(
        "--vary",
        nargs="+",
        action="append",
        default=[],
        metavar=("NAME.ATTRIBUTE", "VALUE"),
        help="any named value, such as west-east.length 79km 81km",
    )
    group.add_argument(
        "--tolerance",
        type=checked(_tolerance),
        nargs="+",
        action="extend",
        default=[],
        metavar="[NAME=]PERCENT",
        help="5%% for all parts of traps and filters; or C=5%%, VZ=2%%, tx.trap.C1=10%%, "
        "or any other address",
    )
    group.add_argument(
        "--samples",
        type=int,
        metavar="N",
        help="the number of random draws of the tolerances (default: 100)",
    )
    group.add_argument(
        "--seed", type=int, default=0, metavar="N", help="the random seed of the draws (default: 0)"
    )


def run(args: argparse.Namespace) -> int:
    import hfpath.report.views.study  # noqa: F401
    from hfpath.analysis.studies.study_results import asked_bands
    from hfpath.description.written_units import in_units_of

    check_folder(Path(args.output))
    found = _study(args)
    outputs: dict[str, tuple[Path, Content]] = {
        name: (output_file(args, f"{name}.csv"), table) for name, table in tables_of(found).items()
    }
    for chart in charts_of(found):
        outputs[f"{chart.name}_plot"] = output_file(args, f"{chart.name}.{args.plots}"), chart
    with nullcontext() if args.json else in_units_of(found.path):
        deliver(args, found, outputs, inputs=found.path.files)
    if found.interrupted:
        raise KeyboardInterrupt
    return SimulatorError.exit_status if found.failures else int(asked_bands(found) == [])


def _study(args: argparse.Namespace) -> Study:
    from hfpath.analysis.studies.worst_case import study

    vary: dict[str, list[str]] = {}
    for address, *values in args.vary:
        if not values:
            raise InputError(
                f"--vary {quote(address)} has no values",
                "Write it like --vary west-east.length 79km 81km.",
            )
        vary.setdefault(address, []).extend(values)
    with chosen_executor(args) as executor:
        return study(
            args.path,
            states=args.state,
            switching=args.switching,
            temperature=args.temperature,
            ice=args.ice,
            earth=args.earth,
            vary=vary,
            values=dict(args.set),
            tolerance=dict(args.tolerance),
            samples=args.samples,
            seed=args.seed,
            rank=args.rank,
            ports=args.ports,
            channel_width=args.channel_width,
            jobs=args.jobs,
            executor=executor,
            isolation=args.isolation,
            max_attenuation=args.max_attenuation,
            max_ripple=args.max_ripple,
            min_return_loss=args.min_return_loss,
            any_station=args.any_station is not None and (args.any_station or True),
            sensitivity=args.sensitivity,
        )
