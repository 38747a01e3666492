"""``hfpath tune``: the values of parts for the best match, loss, isolation or blocking."""

from __future__ import annotations

import argparse
import re
from pathlib import Path

from hfpath.cli.delivery import deliver
from hfpath.cli.options.common import (
    add_folder_argument,
    add_plots_argument,
    add_set_argument,
    quantity,
    quantity_range,
)
from hfpath.errors import InputError, quote
from hfpath.files import refuse_overwriting


def add_arguments(parser: argparse.ArgumentParser) -> None:
    from hfpath.analysis.tuning.goals import GOALS

    parser.add_argument("path", metavar="P.xml", help="the path description")
    add_folder_argument(parser)
    add_set_argument(parser, "change one attribute or part before tuning")
    add_plots_argument(parser, "png", "format of the plot (default: png)")

    tuned = parser.add_argument_group("what to tune; repeat a flag for each part")
    for flag, words, about in (
        (
            "--part",
            "BOUNDS",
            "any value within bounds, such as LT.L1 200-400uH or tx.filter.L1 20%% (default: half "
            "to twice its value); add E6, E12, E24, E48 or E96 for preferred values alone",
        ),
        ("--taps", "VALUE", "one of these values, such as LT.line-impedance 300ohm 400ohm 500ohm"),
    ):
        tuned.add_argument(
            flag, nargs="+", action="append", default=[], metavar=("ADDRESS", words), help=about
        )

    aim = parser.add_argument_group("what to tune for; the worst case counts")
    aim.add_argument(
        "--goal",
        choices=GOALS,
        default="reflection",
        help="minimum reflected power (default) or loss, maximum isolation, or maximum "
        "blocking resistance or impedance of the tuned traps",
    )
    aim.add_argument(
        "--ports",
        nargs="+",
        metavar="PORT",
        help="for reflection, any ports (default: 1); otherwise the sender and the receivers "
        "(default for loss: 1 2)",
    )
    aim.add_argument(
        "--point",
        nargs="+",
        action="extend",
        metavar="POINT",
        help="read the reflected power at these points of a level sheet, such as "
        "tx.coax:equipment; --ports then names the sender",
    )
    aim.add_argument(
        "--max-loss", type=quantity("dB"), metavar="DB", help="keep the loss within this, as 7dB"
    )
    aim.add_argument(
        "--max-loss-rise",
        type=quantity("dB", signed=True),
        metavar="DB",
        help="let the loss rise by no more than this at any frequency, as 0.5dB",
    )
    aim.add_argument(
        "--loss-ports",
        nargs="+",
        metavar="PORT",
        help="the sender and the receivers of the loss that is shown and limited (default: the "
        "goal's sender, and the receivers of its channels or else the far end)",
    )
    aim.add_argument(
        "--band",
        type=quantity_range("Hz"),
        metavar="F1-F2",
        help="the band to tune over (default: the sweep)",
    )
    aim.add_argument(
        "--at",
        type=quantity("Hz"),
        nargs="+",
        action="extend",
        metavar="FREQUENCY",
        help="spot frequencies, in place of a band",
    )
    aim.add_argument(
        "--state",
        nargs="+",
        action="extend",
        metavar="NAME",
        help="these states; '' is the path as described (default: only that)",
    )


def run(args: argparse.Namespace) -> int:
    from hfpath.analysis.tuning.tuning_run import tune
    from hfpath.description.xml_files import description_files, load
    from hfpath.report.views.tuning import charts_of

    parts, series, taps = _named_values(args)
    path, stem = load(args.path, values=dict(args.set)), Path(args.path).stem
    description = Path(args.output) / f"{stem}-tuned.xml"
    plot = Path(args.output) / f"{stem}-tuning.{args.plots}"
    refuse_overwriting([description, plot], path.files)
    tuning = tune(
        path,
        parts,
        taps=taps,
        series=series,
        goal=args.goal,
        band=args.band,
        frequency=args.at,
        states=args.state,
        ports=args.ports,
        points=args.point,
        max_loss=args.max_loss,
        max_loss_rise=args.max_loss_rise,
        loss_ports=args.loss_ports,
    )
    saved = description_files(tuning.path, description)
    deliver(
        args,
        tuning,
        {"description": (description, saved[description]), "plot": (plot, charts_of(tuning)[0])},
        inputs=path.files,
        unlisted=saved,
    )
    return 0 if tuning.within_limit else 1


def _named_values(
    args: argparse.Namespace,
) -> tuple[dict[str, str | None], dict[str, str], dict[str, list[str]]]:
    """Bounds, series and taps, each by address."""
    addresses = [words[0] for words in (*args.part, *args.taps)]
    for address in addresses:
        if addresses.count(address) > 1:
            raise InputError(f"{quote(address)} is named twice", "Name it once.")
    parts, series = {}, {}
    for address, *words in args.part:
        if words and re.fullmatch(r"[eE]\d+", words[-1]):
            series[address] = words.pop()
        parts[address] = " ".join(words) or None
    return parts, series, {address: values for address, *values in args.taps}
