"""``hfpath view``: the workbench."""

from __future__ import annotations

import argparse
import sys

from hfpath.cli.options.common import add_path_arguments, load_path
from hfpath.cli.output import print_json
from hfpath.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_path_arguments(parser, without="the page offers a few paths to start from")
    parser.add_argument(
        "--port", type=int, default=0, help="the port on 127.0.0.1 (default: any that is free)"
    )
    parser.add_argument("--no-browser", action="store_true", help="only print the page's address")


def run(args: argparse.Namespace) -> int:
    from hfpath.report.workbench import running_workbench

    if args.path is None and (args.state or args.set):
        raise InputError("--state and --set need a description", "Name its file.")
    path = None if args.path is None else load_path(args)
    with running_workbench.Workbench(path, args.port) as workbench:
        if args.json:
            print_json({"url": workbench.url})
        else:
            print(running_workbench.announcement(workbench))
        sys.stdout.flush()
        if not args.no_browser:
            running_workbench.open_browser(workbench)
        running_workbench.serve_until_interrupted(workbench)
    return 0
