"""``hfpath netlist``: a deck that runs alone, or a subcircuit library."""

from __future__ import annotations

import argparse
from pathlib import Path

from hfpath.cli.options.common import add_part_arguments, load_part
from hfpath.cli.output import print_json, print_table, warn
from hfpath.errors import InputError
from hfpath.files import one_line, refuse_overwriting, write_files


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_part_arguments(parser)
    group = parser.add_argument_group("file format: the netlist that is written")
    group.add_argument(
        "--library", action="store_true", help="write a subcircuit to include, not a deck"
    )
    group.add_argument(
        "--portable",
        action="store_true",
        help="for other simulators: leave out what only ngspice reads, such as the control block",
    )
    group.add_argument(
        "--ltspice", action="store_true", help="write a library for LTspice, and a symbol beside it"
    )
    group.add_argument("--name", help="the name of the library's subcircuit")


def run(args: argparse.Namespace) -> int:
    from hfpath.analysis.spice_export import export_deck, export_spice, ltspice_files
    from hfpath.netlists.deck import pin_meanings

    is_library = args.library or args.ltspice
    if args.name is not None and not is_library:
        raise InputError("--name is for a library", "Add --library.")
    path = load_part(args)
    refuse_overwriting([args.output], path.files)
    if is_library:
        export = export_spice(path, args.name, args.portable, args.ltspice)
        name, pins = export.rendering.sheet.netlist.name, pin_meanings(export.rendering)
    else:
        export, name, pins = export_deck(path, args.portable), None, {}
    contents: dict[Path, str | bytes] = {Path(args.output): export.text}
    if args.ltspice:
        contents = ltspice_files(export, args.output)
    write_files(contents, inputs=path.files)

    warn(export.warnings)
    symbol = str(list(contents)[1]) if args.ltspice else None
    if args.json:
        answer = {"file": args.output, "distance": export.fitted.distance}
        answer |= {"warnings": export.warnings, "subcircuit": name, "pins": list(pins)}
        print_json({**answer, "symbol": symbol})
        return 0
    written = one_line(f"{args.output} and {symbol}" if symbol else args.output)
    print(f"Wrote {written}" + (f", with the subcircuit {name}" if name else ""))
    if pins:
        print_table(("pin", "is"), pins.items(), left=2)
    return 0
