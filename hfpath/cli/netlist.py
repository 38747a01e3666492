"""``hfpath netlist``: a deck that runs alone."""

from __future__ import annotations

import argparse
from pathlib import Path

from hfpath.cli.arguments import add_path_arguments, load_path
from hfpath.cli.output import print_json, warn
from hfpath.files import one_line, write_files


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_path_arguments(parser)
    parser.add_argument("-o", "--output", metavar="FILE", required=True, help="the file to write")


def run(args: argparse.Namespace) -> int:
    from hfpath.analysis.result import deck_text
    from hfpath.engines.realisation import realise
    from hfpath.generators.circuit import build_circuit

    path = load_path(args)
    realisation = realise(build_circuit(path), path.sweep)
    write_files({Path(args.output): deck_text(realisation, path)}, inputs=path.files)
    warn(realisation.warnings)
    if args.json:
        answer = {"distance": realisation.distance, "warnings": realisation.warnings}
        print_json({"file": args.output, **answer})
    else:
        print(f"Wrote {one_line(args.output)}")
    return 0
