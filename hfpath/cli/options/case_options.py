"""Arguments of the commands that solve many cases: which states, and where to run."""

from __future__ import annotations

import argparse
import os
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

from hfpath.cli.output import warn
from hfpath.errors import OutputError


def add_states_argument(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--state",
        nargs="+",
        action="extend",
        metavar="NAME",
        help="only these states; '' is the path as described (default: that and every <state>)",
    )


def add_executor_arguments(parser: argparse.ArgumentParser) -> None:
    where = parser.add_argument_group("where to run").add_mutually_exclusive_group()
    where.add_argument(
        "--jobs", type=int, metavar="N", help="the number of processes (default: all cores)"
    )
    where.add_argument(
        "--scheduler", metavar="ADDRESS", help="the address of a Dask cluster's scheduler"
    )


def chosen_executor(args: argparse.Namespace) -> AbstractContextManager[Executor | None]:
    from hfpath.analysis.studies.executors import dask_executor

    return nullcontext() if args.scheduler is None else dask_executor(args.scheduler, warn)


def check_folder(folder: Path) -> None:
    """Before the long run, so that its results are not lost."""
    nearest = next(each for each in (folder, *folder.absolute().parents) if os.path.exists(each))
    if not (nearest.is_dir() and os.access(nearest, os.W_OK | os.X_OK)):
        raise OutputError("cannot write to this folder", "Choose another with -o.", file=nearest)


def output_file(args: argparse.Namespace, ending: str) -> Path:
    return Path(args.output) / f"{Path(args.path).stem}-{ending}"
