"""``hfpath channels``: each channel's margin over noise and the other channels."""

from __future__ import annotations

import argparse
import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hfpath.cli.delivery import deliver
from hfpath.cli.options.case_options import (
    add_executor_arguments,
    add_states_argument,
    check_folder,
    chosen_executor,
    output_file,
)
from hfpath.cli.options.common import add_folder_argument, add_plots_argument, add_set_argument
from hfpath.report.views import charts_of
from hfpath.results import AnalysisResult, tables_of

if TYPE_CHECKING:
    from hfpath.cli.delivery import Content


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", metavar="P.xml", help="the description, with its channels")
    add_folder_argument(parser)
    add_set_argument(parser, "change one attribute in every state")
    add_states_argument(parser)
    add_plots_argument(parser, "png", "format of the spectrum chart (default: png)")
    add_executor_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from hfpath.analysis.planning.margins import network_budget

    with network_arguments(args) as given:
        budget = network_budget(**given)
    deliver(args, budget, budget_outputs(args, budget), inputs=budget.path.files)
    return int(budget.least.margin_db < 0)


@contextlib.contextmanager
def network_arguments(args: argparse.Namespace) -> Iterator[dict[str, Any]]:
    """The keywords that ``network_budget`` and ``plan`` share, for the time of the call."""
    from hfpath.description.xml_files import load

    check_folder(Path(args.output))
    path = load(args.path, values=dict(args.set))
    with chosen_executor(args) as executor:
        yield {"path": path, "states": args.state, "jobs": args.jobs, "executor": executor}


def budget_outputs(
    args: argparse.Namespace, result: AnalysisResult
) -> dict[str, tuple[Path, Content]]:
    """The files of a budget or a plan, which are named after its main table."""
    import hfpath.report.views.channels  # noqa: F401

    (name, worst), (_, cases) = tables_of(result).items()
    return {
        name: (output_file(args, f"{name}.csv"), worst),
        "cases": (output_file(args, f"{name}-cases.csv"), cases),
        "spectrum_plot": (output_file(args, f"spectrum.{args.plots}"), charts_of(result)[0]),
    }
