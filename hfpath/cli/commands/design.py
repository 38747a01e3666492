"""``hfpath design``: from a nameplate to element values."""

from __future__ import annotations

import argparse
from pathlib import Path

from hfpath.cli.delivery import deliver
from hfpath.cli.options.component_options import add_table_arguments
from hfpath.models.equipment.roles import ROLES

_VALUES = {
    "band": ("F1-F2", "the band to block or to pass, such as 100-200kHz"),
    "frequency": ("F", "the frequency to tune to"),
    "second-frequency": ("F", "the other frequency of a double-frequency trap or tuner"),
    "inductance": ("L", "a trap's main coil, or the coil of a separator, L/C unit or balance"),
    "capacitance": ("C", "the coupling capacitor"),
    "resistance": ("R", "a trap's minimum blocking resistance (default: by the line's voltage)"),
    "line-impedance": (
        "R",
        "a coupling filter's line-side impedance (default: by the line's voltage)",
    ),
    "cable-impedance": ("R", "a coupling filter's cable-side impedance (default: 75ohm)"),
    "impedance": ("R", "each side of a separator (default: 75ohm), hybrid or other unit (50ohm)"),
    "return-loss": ("DB", "a coupling filter's minimum return loss (default: 12dB)"),
    "winding": ("KIND", "transformer (default) or autotransformer"),
    "order": ("N", "the arms of a four-pole separator: 3, 5, 7 or 9"),
    "damping": ("R", "a resistor across an untuned trap"),
    "q": (
        "Q",
        "the coils' Q (default: 80 in a trap, 60 in a filter, 100 in a tuner, 150 in a separator)",
    ),
    "self-capacitance": ("C", "the self-capacitance of a trap's main coil"),
    "stray-capacitance": (
        "C",
        "the stray capacitance to earth, from each end of a trap or the coupling capacitor's foot",
    ),
    "stray-resistance": ("R", "the leakage resistance from the coupling capacitor's foot to earth"),
    "drain-coil": ("L", "the coil from the coupling capacitor's foot to earth"),
    "blocking-impedance": ("R", "a trap's minimum |Z|, in place of the default resistance"),
    "core-loss": ("DB", "the loss of the transformers in a tuner, hybrid or balancing transformer"),
    "balance": ("R", "the line side's resistance that a hybrid balances (default: its impedance)"),
    "receive-loss": ("DB", "the receive loss of a skewed hybrid (default: 12dB)"),
}


def _value_names() -> list[str]:
    recipes = (recipe for role in ROLES.values() for recipe in role.designs.values())
    taken = (name.replace("_", "-") for recipe in recipes for name in recipe.parameters())
    return list(dict.fromkeys([*_VALUES, *taken]))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    kinds = {name: ", ".join(role.designs) for name, role in ROLES.items() if role.designs}
    parser.add_argument("role", choices=list(kinds), help="what to design")
    listed = (f"{name}: {text.replace(',', ' (default),', 1)}" for name, text in kinds.items())
    parser.add_argument("--kind", help="; ".join(listed))
    for name in _value_names():
        metavar, summary = _VALUES.get(name, ("VALUE", None))
        parser.add_argument(f"--{name}", metavar=metavar, help=summary)
    parser.add_argument("--lossless", action="store_true", default=None, help="no losses at all")
    add_table_arguments(parser)
    parser.add_argument("--id", metavar="NAME", help="its name in a path (default: the role)")
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="the XML file to write (default: print the XML)"
    )


def run(args: argparse.Namespace) -> int:
    from hfpath.analysis.component_design import design_for_line
    from hfpath.report.views.components import design_summary

    names = (name.replace("-", "_") for name in (*_value_names(), "lossless"))
    given = {name: value for name in names if (value := getattr(args, name)) is not None}
    design = design_for_line(
        args.role, args.kind, given, id=args.id, voltage=args.voltage, scheme=args.scheme
    )
    if args.output:
        outputs = {"xml": (Path(args.output), design.xml)}
        deliver(args, design, outputs, summary=design_summary(design))
    else:
        deliver(args, design, {}, summary=[])
        if not args.json:
            print(design.xml, end="")
    return 0
