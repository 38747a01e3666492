"""Arguments that several commands share."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

from hfpath.errors import InputError, quote
from hfpath.quantities import parse_quantity, parse_range

if TYPE_CHECKING:
    from hfpath.models.path import Path

T = TypeVar("T")

_FREQUENCY_HELP = "a frequency; repeat it for more (default: the sweep)"


def checked(parse: Callable[[str], T]) -> Callable[[str], T]:
    """An argparse type from a parser that raises InputError."""

    def convert(text: str) -> T:
        try:
            return parse(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return convert


def quantity(unit: str, *, signed: bool = False) -> Callable[[str], float]:
    """An argparse type for a value with a unit, above zero unless ``signed``."""

    def parse(text: str) -> float:
        value = parse_quantity(text, unit)
        if value <= 0 and not signed:
            raise InputError(f"{quote(text)} must be above zero")
        return value

    return checked(parse)


def quantity_range(unit: str) -> Callable[[str], tuple[float, float]]:
    """An argparse type for a range such as ``100-200kHz``."""
    return checked(lambda text: parse_range(text, unit))


def assignment(text: str) -> tuple[str, str]:
    """An argparse type for ``NAME=VALUE``."""
    name, sign, value = text.rpartition("=")
    if not (name and sign):
        raise argparse.ArgumentTypeError(f"{quote(text)} is not of the form NAME=VALUE")
    return name.strip(), value.strip()


def add_folder_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", metavar="DIR", default="out", help="folder for the results (default: out)"
    )


def add_ports_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--ports", nargs=2, metavar=("FROM", "TO"), help="by name or number (default: 1 2)"
    )


def add_frequency_argument(parser: argparse.ArgumentParser, about: str = _FREQUENCY_HELP) -> None:
    parser.add_argument(
        "--at", type=quantity("Hz"), action="append", metavar="FREQUENCY", help=about
    )


def add_set_argument(parser: argparse.ArgumentParser, about: str) -> None:
    parser.add_argument(
        "--set",
        type=assignment,
        action="append",
        default=[],
        metavar="NAME.ATTRIBUTE=VALUE",
        help=about,
    )


def add_path_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", metavar="P.xml", help="the path description")
    parser.add_argument("--state", metavar="NAME", help="a <state> of the description")
    add_set_argument(
        parser, "change one attribute of a named element, such as 'west-east.length=81 km'"
    )


def load_path(args: argparse.Namespace) -> Path:
    from hfpath.description.reader import load

    return load(args.path, state=args.state, values=dict(args.set))


def add_engine_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--engine",
        choices=("ngspice", "native"),
        help="default: ngspice, or the native solver where ngspice is not installed",
    )
    parser.add_argument(
        "--timeout",
        type=quantity("s"),
        default=600.0,
        metavar="TIME",
        help="time limit of an ngspice run (default: 600s)",
    )
