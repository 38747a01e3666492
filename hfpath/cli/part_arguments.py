"""What ``netlist`` and ``export`` share: which part is meant, and over which sweep."""

from __future__ import annotations

import argparse
import os
from typing import TYPE_CHECKING

from hfpath.cli.arguments import add_path_arguments, load_path, quantity_range
from hfpath.errors import InputError

if TYPE_CHECKING:
    from hfpath.models.path import Path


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
        help="default: the path's sweep, or 10-1000kHz for a component with no path",
    )
    parser.add_argument("--points", type=int, metavar="N", help="default: the sweep's")


def load_part(args: argparse.Namespace) -> Path:
    """The path, or the part of it with a port on each pin."""
    from hfpath.analysis.parts import resweep

    return resweep(_chosen(args), args.sweep, args.points)


def _chosen(args: argparse.Namespace) -> Path:
    from hfpath.analysis.parts import alone, extract, parts
    from hfpath.description.components_files import load_component
    from hfpath.description.document import read_document
    from hfpath.description.equipment import KINDS
    from hfpath.description.library import Library

    sweep = None
    if os.path.exists(args.path) or args.path.lower().endswith(".xml"):
        root = read_document(args.path, "path", "catalog")
        if root.kind == "path":
            path = load_path(args)
            if args.part is None:
                return path
            if args.part in parts(path) or not Library.of(root).lookup(args.part, *KINDS):
                return extract(path, args.part)
            sweep = path.sweep
    if args.state or args.set:
        raise InputError("--state and --set change only what a path uses", "Drop them.")
    try:
        return alone(load_component(args.path, args.part), sweep)
    except InputError as error:
        error.remedy = error.remedy.replace("--id", "--part")
        raise
