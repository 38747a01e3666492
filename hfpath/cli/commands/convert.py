"""``hfpath convert``: Touchstone or a measured table, to the format that a file's name implies."""

from __future__ import annotations

import argparse
from pathlib import Path

from hfpath.cli.options.common import add_touchstone_arguments, touchstone_options
from hfpath.cli.options.measurement_options import (
    add_measurement_arguments,
    load_measurement,
    measurement_hints,
)
from hfpath.cli.output import print_json, warn
from hfpath.files import one_line, write_files
from hfpath.measurements.hints import Hints
from hfpath.quantities import format_quantity


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="a Touchstone file, or a measured table")
    parser.add_argument(
        "output", metavar="OUT", help="the file to write: .sNp, .ts, .csv, .tsv, .xlsx or .json"
    )
    add_touchstone_arguments(parser)
    add_measurement_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from hfpath.measurements.measured_networks import names_table

    return _to_table(args) if names_table(args.output) else _to_touchstone(args)


def _to_table(args: argparse.Namespace) -> int:
    from hfpath.measurements.measured_networks import table_file

    measurement = load_measurement(args, args.input)
    write_files({Path(args.output): table_file(measurement, args.output)}, inputs=[args.input])
    notes = list(measurement.warnings)
    if measurement.network is not None and measurement.network.nports > 1:
        notes.append("the table holds one impedance and the losses, not all the S-parameters")
    if args.touchstone_version or args.reference or args.pair or args.form != "RI":
        notes.append("the flags for Touchstone's version, form and ports have no effect on a table")
    warn(notes)
    if args.json:
        print_json({"file": args.output, "points": len(measurement.frequency), "warnings": notes})
        return 0
    start, stop = (format_quantity(value, "Hz") for value in measurement.frequency[[0, -1]])
    print(f"{one_line(args.output)}: {len(measurement.frequency)} rows from {start} to {stop}")
    return 0


def _to_touchstone(args: argparse.Namespace) -> int:
    import numpy as np

    from hfpath.measurements.measured_networks import network_of, touchstone_in
    from hfpath.touchstone.writer import write_touchstone

    # A measurement drops the point at 0 Hz and the mixed-mode ports, which a conversion keeps.
    if measurement_hints(args) == Hints() and (read := touchstone_in(args.input)):
        network, notes = read
    else:
        measurement = load_measurement(args, args.input)
        network, left_out = network_of(measurement)
        notes = (*measurement.warnings, *left_out)
    warn(notes)
    version = write_touchstone(
        network,
        args.output,
        comments=network.comments.splitlines(),
        inputs=[args.input],
        **touchstone_options(args),
    )
    references = np.broadcast_to(args.reference or network.z0[0].real, network.nports)
    if args.json:
        print_json(
            {
                "file": args.output,
                "touchstone_version": version,
                "ports": network.nports,
                "points": len(network.f),
                "reference_ohm": references,
                "warnings": notes,
            }
        )
        return 0
    start, stop = (format_quantity(value, "Hz") for value in network.f[[0, -1]])
    print(
        f"{args.output}: version {version}, {network.nports}-port, {len(network.f)} points "
        f"from {start} to {stop}, references {', '.join(f'{r:g}' for r in references)} ohm"
    )
    return 0
