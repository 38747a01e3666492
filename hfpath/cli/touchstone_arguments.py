"""The flags of commands that write Touchstone."""

from __future__ import annotations

import argparse
import re
from typing import Any

from hfpath.cli.arguments import quantity
from hfpath.errors import quote


def _pair(text: str) -> tuple[int, int]:
    match = re.fullmatch(r" *(\d{1,3}) *, *(\d{1,3}) *", text)
    if not match:
        raise argparse.ArgumentTypeError(f"{quote(text)} is not two port numbers, such as 1,2")
    return int(match[1]), int(match[2])


def add_touchstone_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--touchstone-version",
        type=int,
        choices=(1, 2),
        help="default: 1 for a .sNp file with equal references, otherwise 2",
    )
    parser.add_argument(
        "--form",
        type=str.upper,
        choices=("RI", "MA", "DB"),
        default="RI",
        help="real and imaginary (default), magnitude and angle, or dB and angle",
    )
    parser.add_argument(
        "--reference",
        type=quantity("ohm"),
        action="append",
        metavar="R",
        help="renormalise to this resistance; give it once, or once for each port",
    )
    parser.add_argument(
        "--pair",
        type=_pair,
        action="append",
        default=[],
        metavar="PLUS,MINUS",
        help="write mixed-mode data, with these two ports as one balanced port",
    )


def touchstone_options(args: argparse.Namespace) -> dict[str, Any]:
    """The keyword arguments of ``write_touchstone`` that the flags ask for."""
    return {
        "version": args.touchstone_version,
        "form": args.form,
        "reference": args.reference,
        "pairs": args.pair,
    }
