"""hfpath estimate: the hand method, term by term."""

from __future__ import annotations

import argparse

from hfpath.analysis.comparison import compare
from hfpath.analysis.explanation import explain
from hfpath.analysis.hand_method import estimate
from hfpath.analysis.result_columns import safe_side_keys
from hfpath.analysis.simulation import simulate
from hfpath.cli.delivery import deliver
from hfpath.cli.options.common import (
    add_frequency_argument,
    add_path_arguments,
    add_ports_argument,
    load_path,
)
from hfpath.errors import NotApplicable
from hfpath.report.text.verdict import safe_side
from hfpath.report.views import summary_of
from hfpath.report.views.hand_method import estimate_summary


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_path_arguments(parser)
    add_frequency_argument(parser)
    add_ports_argument(parser)
    parser.add_argument(
        "--explain",
        action="store_true",
        help="simulate natively too, and measure what each assumption of the method costs",
    )


def run(args: argparse.Namespace) -> int:
    path = load_path(args)
    try:
        result = estimate(path, args.at, ports=args.ports)
    except NotApplicable as reason:
        remedy = reason.remedy or "Use `hfpath simulate`."
        raise NotApplicable(f"no estimate: {reason.cause}", remedy, file=args.path) from None
    summary = estimate_summary(result, every_frequency=bool(args.at))
    keys: dict[str, object] = {}
    if args.explain:
        explanation = explain(path, args.at, ports=args.ports)
        # Point by point, as the explanation's means would hide the ripple's peaks.
        comparison = compare(simulate(path, args.at, engine="native"), ports=args.ports)
        summary += ["", safe_side(comparison), *summary_of(explanation)]
        explained = explanation.to_dict()
        del explained["warnings"]  # they are the estimate's
        keys = {"explanation": explained, **safe_side_keys(comparison)}
    deliver(args, result, summary=summary, keys=keys)
    return 0
