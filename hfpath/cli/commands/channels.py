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
from hfpath.errors import InputError, quote, suggest
from hfpath.results import AnalysisResult, tables_of

if TYPE_CHECKING:
    from hfpath.analysis.planning.budget_result import NetworkBudget
    from hfpath.cli.delivery import Content


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_network_arguments(parser)
    parser.add_argument(
        "--levels",
        nargs="+",
        action="extend",
        metavar="CHANNEL",
        help="print and draw the level sheets of these channels (default: all, or of more than "
        "four the two with the lowest margin); the CSV file always has all",
    )


def add_network_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", metavar="P.xml", help="the description, with its channels")
    add_folder_argument(parser)
    add_set_argument(parser, "change one attribute in every state")
    add_states_argument(parser)
    add_plots_argument(parser, "png", "format of the charts (default: png)")
    add_executor_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from hfpath.analysis.planning.margins import network_budget
    from hfpath.report.views import channels as view

    with network_arguments(args) as given:
        budget = network_budget(**given)
    shown = list(dict.fromkeys(args.levels or view.shown_channels(budget)))
    for name in shown:
        if name not in budget.worst:
            raise InputError(f"there is no channel {quote(name)}", suggest(name, budget.worst))
    outputs = budget_outputs(args, budget, budget)
    for chart in view.level_diagrams(budget, shown):
        key = chart.name.replace("-", "_plot_")
        outputs[key] = output_file(args, f"{chart.name}.{args.plots}"), chart
    summary = [*view.margins_summary(budget), *view.level_summary(budget, shown)]
    deliver(args, budget, outputs, inputs=budget.path.files, summary=summary)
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
    args: argparse.Namespace, result: AnalysisResult, budget: NetworkBudget
) -> dict[str, tuple[Path, Content]]:
    """The files of a budget or a plan, which are named after its main table."""
    from hfpath.report.views.channels import spectrum_chart

    (name, worst), (_, cases), *others = tables_of(result).items()
    return {
        name: (output_file(args, f"{name}.csv"), worst),
        "cases": (output_file(args, f"{name}-cases.csv"), cases),
        "spectrum_plot": (output_file(args, f"spectrum.{args.plots}"), spectrum_chart(budget)),
        **{key: (output_file(args, f"{key}.csv"), table) for key, table in others},
    }
