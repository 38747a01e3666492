"""The flags that say what a file of measured data leaves unsaid."""

from __future__ import annotations

import argparse
from dataclasses import fields
from typing import TYPE_CHECKING

from hfpath.cli.options.common import checked, quantity
from hfpath.measurements.hints import CHOICES, Hints
from hfpath.quantities import parse_number

if TYPE_CHECKING:
    from hfpath.files import FileName
    from hfpath.measurements.measurement import Measurement


def _flag(hint: str) -> str:
    return f"--{hint.replace('_', '-')}"


def add_measurement_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("file format: what the measurement's file does not say")

    def add_choice(hint: str, summary: str) -> None:
        spellings = {choice.casefold(): choice for choice in CHOICES[hint]}
        group.add_argument(
            _flag(hint),
            type=lambda text: spellings.get(text.casefold(), text),
            choices=CHOICES[hint],
            help=summary,
        )

    def add_resistance(hint: str, summary: str) -> None:
        group.add_argument(_flag(hint), type=quantity("ohm"), metavar="R", help=summary)

    group.add_argument(
        "--columns",
        metavar="HEADINGS",
        help="a heading for each column, such as 'f kHz, R ohm, C pF, arm'; '-' skips one",
    )
    add_choice("frequency_unit", "the unit of a frequency column that states none")
    add_choice("decimal", "the decimal mark, where 1,234 could be read either way")
    group.add_argument("--sheet", metavar="NAME", help="the sheet of an xlsx workbook")
    add_choice(
        "arm", "the bridge arm that held C in every row: resistor (X < 0) or unknown (X > 0)"
    )
    add_choice("levels", "what two level-meter readings measure")
    add_resistance("generator_impedance", "Z1 of the level readings; the reference of return loss")
    add_resistance("load_impedance", "Z2 of the level readings")
    add_resistance("measuring_resistor", "the series resistor on which p2 was read")
    group.add_argument(
        "--turns-ratio",
        type=checked(parse_number),
        metavar="N",
        help="wI/wII of the return-loss bridge, where p0 was read in place of p1",
    )
    add_choice("through", "take the impedance from S21, with the object in series or in shunt")


def measurement_hints(args: argparse.Namespace) -> Hints:
    return Hints(**{hint.name: getattr(args, hint.name) for hint in fields(Hints)})


def load_measurement(args: argparse.Namespace, file: FileName) -> Measurement:
    """Read ``file`` as the flags say. The caller shows its ``notes`` as warnings."""
    from hfpath.measurements.readers.measurement_files import read_measurement

    return read_measurement(file, **vars(measurement_hints(args)))
