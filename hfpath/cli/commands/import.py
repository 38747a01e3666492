"""``hfpath import``: conductors, towers and lines from another program's file."""

from __future__ import annotations

import argparse

from hfpath.cli.delivery import print_summary
from hfpath.cli.output import print_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="an OpenDSS script, or a .tli file of PSCAD or RTDS"
    )
    parser.add_argument(
        "-o", "--output", required=True, metavar="XML", help="the description to write"
    )
    parser.add_argument(
        "--between",
        nargs=2,
        metavar="BUS",
        help="the two buses that get ports; by default those farthest apart",
    )
    parser.add_argument(
        "--folder",
        metavar="FOLDER",
        help="follow Redirect and Compile within this folder; by default the script's own",
    )


def run(args: argparse.Namespace) -> int:
    from hfpath.description.importers.line_import import import_lines
    from hfpath.report.views.imported_lines import import_summary

    imported = import_lines(args.file, args.output, between=args.between, folder=args.folder)
    # The function writes the file, and its summary lists the warnings.
    if args.json:
        print_json(imported.to_dict())
    else:
        print_summary(import_summary(imported))
    return 0
