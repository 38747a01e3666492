"""hfpath modes: attenuation, velocity, impedances and vectors of each line and cable."""

from __future__ import annotations

import argparse

from hfpath.cli.delivery import deliver
from hfpath.cli.options.common import add_frequency_argument, add_path_arguments, load_path
from hfpath.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_path_arguments(parser)
    add_frequency_argument(
        parser, "a frequency; may be repeated (default: the middle of the sweep)"
    )


def run(args: argparse.Namespace) -> int:
    from hfpath.analysis.modal_parameters import path_modes
    from hfpath.report.views import modes  # noqa: F401

    found = path_modes(load_path(args), args.at)
    if not found:
        raise InputError(
            "the path has no line or cable", "Add a <line> or a <cable>.", file=args.path
        )
    deliver(args, found)
    return 0
