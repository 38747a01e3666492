"""hfpath noise: corona noise by the hand method and by modes, and a channel's budget."""

from __future__ import annotations

import argparse
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from hfpath.analysis.noise.both_methods import NoiseByBothMethods, estimate_noise
from hfpath.analysis.noise.budget import Budget, channel_budget
from hfpath.analysis.noise.modal_noise import corona_noise
from hfpath.analysis.planning.links import likely_sender
from hfpath.cli.delivery import deliver
from hfpath.cli.options.case_options import output_file
from hfpath.cli.options.common import (
    add_frequency_argument,
    add_path_arguments,
    load_path,
    quantity,
    quantity_range,
)
from hfpath.errors import InputError, NotApplicable
from hfpath.models.method_settings import ChannelSettings
from hfpath.models.named_channels import HEAVY_RAIN, MEASURED, NOISE_BASES
from hfpath.report.views import charts_of
from hfpath.report.views.noise import noise_summary
from hfpath.results import tables_of

if TYPE_CHECKING:
    from hfpath.cli.delivery import Content
    from hfpath.description.roots import Path as DescribedPath


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_path_arguments(parser)
    add_frequency_argument(parser)
    add = parser.add_argument
    add("--port", metavar="NAME", help="where the noise is received (default: the second port)")
    add(
        "--bandwidth",
        type=quantity("Hz"),
        default=1e3,
        help="the receiver's bandwidth (default: 1kHz)",
    )
    add(
        "--probability",
        type=quantity("%"),
        default=50.0,
        help="share of the time in which the level is not exceeded (default: 50%%)",
    )
    add("--explain", action="store_true", help="also show the hand method, and every noise basis")
    add("--finite-length", action="store_true", help="correct the hand method for a short line")
    add("-o", "--output", metavar="DIR", help="write CSV tables and plots there")
    add = parser.add_argument_group(
        "channel budget; these replace values of <channel>"
    ).add_argument
    add("--level", type=quantity("dBm", signed=True), help="the transmitter's level, such as 40dBm")
    add("--band", type=quantity_range("Hz"), help="the channel's band, such as 148-152kHz")
    add(
        "--signal-to-noise",
        type=quantity("dB", signed=True),
        metavar="RATIO",
        help="the ratio that the channel needs (default: 26dB)",
    )
    add(
        "--measured-noise",
        type=quantity("dBm", signed=True),
        metavar="LEVEL",
        help="the noise in the channel's band at the port, in fair weather: "
        "--measured-noise=-20dBm",
    )
    add("--heavy-rain", action="store_true", help="give the margin in heavy rain, by DL/T 691-1999")
    add("--noise-basis", choices=NOISE_BASES, help="what the margin rests on (default: computed)")
    add(
        "--sensitivity",
        type=quantity("dBm", signed=True),
        metavar="LEVEL",
        help="the minimum level that the receiver needs: --sensitivity=-10dBm",
    )
    add(
        "--sender",
        metavar="NAME",
        help="the transmitter's port (default: the first that can send from another coupling)",
    )


def run(args: argparse.Namespace) -> int:
    path = load_path(args)
    asked = {"port": args.port, "bandwidth": args.bandwidth, "probability": args.probability}
    noise = corona_noise(path, args.at, **asked)
    hand, reason = None, None
    try:
        hand = estimate_noise(path, args.at, finite_length=args.finite_length, **asked)
    except NotApplicable as error:
        reason = str(error)
    # The JSON always has the hand method's figures, and --finite-length acts on nothing else.
    explained = args.explain or args.json or args.finite_length
    found = NoiseByBothMethods(noise, hand, reason, _budget(args, path, noise.port), explained)
    unused = []
    if args.finite_length and hand is None:
        unused.append("--finite-length has no effect, as there is no figure by the hand method")
    outputs: list[tuple[Path, Content]] = []
    if args.output:
        for table, chart in zip(tables_of(found).values(), charts_of(found), strict=True):
            outputs.append((output_file(args, f"{chart.name}.csv"), table))
            outputs.append((output_file(args, f"{chart.name}.png"), chart))
    summary = noise_summary(found, every_frequency=bool(args.at))
    deliver(args, found, outputs, inputs=path.files, warnings=unused, summary=summary)
    return 0


def _noise_basis(args: argparse.Namespace) -> str | None:
    """A flag that gives a noise chooses it too, whatever basis the description names."""
    if args.noise_basis:
        return str(args.noise_basis)
    if args.measured_noise is not None:
        return MEASURED
    return HEAVY_RAIN if args.heavy_rain else None


def _budget(args: argparse.Namespace, path: DescribedPath, receiver: str) -> Budget | None:
    flags = {"level": args.level, "band": args.band, "signal_to_noise": args.signal_to_noise}
    flags |= {"measured_noise": args.measured_noise, "heavy_rain": args.heavy_rain or None}
    flags |= {"sensitivity": args.sensitivity, "noise_basis": _noise_basis(args)}
    given = {name: value for name, value in flags.items() if value is not None}
    channel = path.settings.channel
    if channel is None and not given and args.sender is None:
        return None
    if channel is None and not given.keys() >= {"level", "band"}:
        raise InputError(
            "a budget needs the channel's level and band",
            "Give --level and --band, or a <channel> in the description.",
        )
    if len(path.ports) < 2:
        raise InputError("a budget needs a second port", "Add one for the transmitter.")
    channel = replace(channel, **given) if channel else ChannelSettings(**given)
    return channel_budget(
        path, channel, ports=(args.sender or likely_sender(path, receiver), receiver)
    )
