"""``hfpath plan``: frequencies for the channels that have none."""

from __future__ import annotations

import argparse

from hfpath.cli.commands import channels
from hfpath.cli.delivery import deliver
from hfpath.cli.options.case_options import output_file
from hfpath.cli.options.common import quantity
from hfpath.cli.output import print_json
from hfpath.files import refuse_overwriting


def add_arguments(parser: argparse.ArgumentParser) -> None:
    channels.add_network_arguments(parser)
    add = parser.add_argument_group("what to find").add_argument
    add(
        "--objective",
        choices=("margin", "spectrum"),
        default="margin",
        help="maximise the minimum margin (default), or minimise the spectrum used",
    )
    add(
        "--margin",
        type=quantity("dB", signed=True),
        default=0.0,
        help="the minimum margin that every channel must have (default: 0dB)",
    )
    add(
        "--time-limit",
        type=quantity("s"),
        default=30.0,
        metavar="TIME",
        help="the time limit of the search, after the network is solved (default: 30s)",
    )


def run(args: argparse.Namespace) -> int:
    from hfpath.analysis.planning.frequency_plan import NoPlan, plan
    from hfpath.description.xml_files import description_files

    described = output_file(args, "planned.xml")
    asked = {"objective": args.objective, "margin": args.margin, "time_limit": args.time_limit}
    try:
        with channels.network_arguments(args) as given:
            refuse_overwriting([described], given["path"].files)
            found = plan(**given, **asked)
    except NoPlan as error:
        if not args.json:
            raise
        reason = {"conflict": error.channels, "proven": error.proven, "reason": str(error)}
        print_json({"found": False, **reason})
        return error.exit_status
    files = description_files(found.path, described)
    outputs = channels.budget_outputs(args, found, found.budget)
    outputs["description"] = described, files[described]
    deliver(args, found, outputs, inputs=found.path.files, unlisted=files)
    return 0
