"""``hfpath measured``: show measured data as understood."""

from __future__ import annotations

import argparse
from pathlib import Path

from hfpath.cli.delivery import deliver
from hfpath.cli.options.measurement_options import add_measurement_arguments, load_measurement


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="CSV, text, xlsx or Touchstone")
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        help="also write all to this file: .csv, .tsv, .xlsx, .json, .sNp or .ts",
    )
    add_measurement_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from hfpath.measurements.measured_networks import network_of, table_file
    from hfpath.measurements.readers.measurement_files import names_touchstone
    from hfpath.report.views.measurement import measurement_summary
    from hfpath.touchstone.writer import write_touchstone

    measurement, table = load_measurement(args, args.file), {}
    left_out: tuple[str, ...] = ()
    if args.output and names_touchstone(args.output):
        network, left_out = network_of(measurement)
        write_touchstone(network, args.output, inputs=[args.file])
    elif args.output:
        table = {Path(args.output): table_file(measurement, args.output)}
    summary = measurement_summary(measurement)
    deliver(
        args, measurement, unlisted=table, inputs=[args.file], summary=summary, warnings=left_out
    )
    return 0
