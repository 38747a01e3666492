"""Arguments that several commands share: the path, a part of it, and the form of Touchstone."""

from __future__ import annotations

import argparse
import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from hfpath.display_units import shown_units
from hfpath.errors import InputError, quote
from hfpath.quantities import parse_quantity, parse_range

if TYPE_CHECKING:
    from hfpath.description.roots import Path
    from hfpath.models.path import ResolvedPath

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
    if "=" in name:
        from hfpath.description.addresses import split_assignment

        name, value = split_assignment(text)
    return name.strip(), value.strip()


def add_folder_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", metavar="DIR", default="out", help="folder for the results (default: out)"
    )


def add_plots_argument(parser: argparse.ArgumentParser, default: str | None, about: str) -> None:
    from hfpath.report.plots.chart_figure import FORMATS

    parser.add_argument("--plots", type=str.lower, choices=FORMATS, default=default, help=about)


def add_ports_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--ports",
        nargs=2,
        metavar=("FROM", "TO"),
        help="the sender and the receiver, by name or number (default: 1 2)",
    )


def add_chosen_ports_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--ports",
        nargs="+",
        action="extend",
        metavar="PORT",
        help="only these ports, by name or number and in this order; the others are terminated",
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


def add_path_arguments(parser: argparse.ArgumentParser, without: str = "") -> None:
    """The file may be left out if ``without`` says what then happens."""
    about = "the path description" + f"; without one, {without}" * bool(without)
    parser.add_argument("path", metavar="P.xml", nargs="?" if without else None, help=about)
    parser.add_argument("--state", metavar="NAME", help="a <state> of the description")
    add_set_argument(
        parser, "change one attribute of a named element, such as 'west-east.length=81 km'"
    )


def load_path(args: argparse.Namespace) -> Path:
    """The path. From here on, what the command prints for people is in the path's own units."""
    from hfpath.description.written_units import units_of
    from hfpath.description.xml_files import load

    path = load(args.path, state=args.state, values=dict(args.set))
    if not args.json:
        shown_units.set(units_of(path))
    return path


def add_engine_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--engine",
        choices=("ngspice", "native"),
        help="the solver (default: ngspice, or the native solver where ngspice is not installed)",
    )
    parser.add_argument(
        "--timeout",
        type=quantity("s"),
        default=600.0,
        metavar="TIME",
        help="time limit of an ngspice run (default: 600s)",
    )


def add_part_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "P.xml may also be a catalogue file, or a trap or filter of the catalogue."
    add_path_arguments(parser)
    parser.add_argument("-o", "--output", metavar="FILE", required=True, help="the file to write")
    parser.add_argument(
        "--part", metavar="NAME", help="only this line, cable, coax or component of the path"
    )
    parser.add_argument(
        "--sweep",
        type=quantity_range("Hz"),
        metavar="F1-F2",
        help="the band to sweep (default: the path's, or 10-1000kHz for a component with no path)",
    )
    parser.add_argument(
        "--points", type=int, metavar="N", help="the number of frequencies (default: the sweep's)"
    )


def load_part(args: argparse.Namespace, ports: list[str] | None = None) -> ResolvedPath:
    """The path, or the part of it with a port on each pin."""
    from hfpath.analysis.parts import read_part, resweep
    from hfpath.models.chosen_ports import with_ports

    try:
        part = read_part(args.path, args.part, args.state, dict(args.set))
    except InputError as error:
        error.remedy = error.remedy.replace("--id", "--part")
        raise
    return resweep(with_ports(part, ports), args.sweep, args.points)


def _pair(text: str) -> tuple[int, int]:
    match = re.fullmatch(r" *(\d{1,3}) *, *(\d{1,3}) *", text)
    if not match:
        raise argparse.ArgumentTypeError(f"{quote(text)} is not two port numbers, such as 1,2")
    return int(match[1]), int(match[2])


def add_touchstone_arguments(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    group = parser.add_argument_group("file format: the Touchstone file that is written")
    group.add_argument(
        "--touchstone-version",
        type=int,
        choices=(1, 2),
        help="the Touchstone version (default: 1 for a .sNp file with equal references, "
        "otherwise 2)",
    )
    group.add_argument(
        "--form",
        type=str.upper,
        choices=("RI", "MA", "DB"),
        default="RI",
        help="real and imaginary (default), magnitude and angle, or dB and angle",
    )
    group.add_argument(
        "--reference",
        type=quantity("ohm"),
        action="append",
        metavar="R",
        help="renormalise to this resistance; give it once, or once for each port",
    )
    group.add_argument(
        "--pair",
        type=_pair,
        action="append",
        default=[],
        metavar="PLUS,MINUS",
        help="write mixed-mode data, with these two ports as one balanced port",
    )
    return group


def touchstone_options(args: argparse.Namespace) -> dict[str, Any]:
    """The keyword arguments of ``write_touchstone`` that the flags ask for."""
    return {
        "version": args.touchstone_version,
        "form": args.form,
        "reference": args.reference,
        "pairs": args.pair,
    }
