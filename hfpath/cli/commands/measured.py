"""``hfpath measured``: show measured data as understood."""

from __future__ import annotations

import argparse
from pathlib import Path

from hfpath.cli.delivery import deliver
from hfpath.cli.options.measurement_options import add_measurement_arguments, load_measurement
from hfpath.results import tables_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="CSV, text, xlsx or Touchstone")
    parser.add_argument("-o", "--output", metavar="CSV", help="also write every row to this file")
    add_measurement_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from hfpath.report.views.measurement import measurement_summary

    measurement = load_measurement(args, args.file)
    table = {Path(args.output): tables_of(measurement)["readings"]} if args.output else {}
    summary = measurement_summary(measurement)
    deliver(args, measurement, unlisted=table, inputs=[args.file], summary=summary)
    return 0
