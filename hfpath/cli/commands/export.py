"""``hfpath export``: a path, line, cable or component as Touchstone."""

from __future__ import annotations

import argparse

from hfpath.cli.options.common import (
    add_chosen_ports_argument,
    add_engine_arguments,
    add_part_arguments,
    add_touchstone_arguments,
    load_part,
    touchstone_options,
)
from hfpath.cli.output import print_json, print_table, warn
from hfpath.errors import InputError
from hfpath.files import one_line, refuse_overwriting


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_part_arguments(parser)
    add_chosen_ports_argument(parser)
    add_touchstone_arguments(parser).add_argument(
        "--mixed-mode",
        action="store_true",
        help="give each balanced port a differential and a common mode",
    )
    add_engine_arguments(parser)


def run(args: argparse.Namespace) -> int:
    import numpy as np

    from hfpath.analysis.parts import with_single_ended_ports
    from hfpath.analysis.result_files import provenance
    from hfpath.analysis.simulation import simulate
    from hfpath.touchstone.writer import write_touchstone

    path, options = load_part(args, args.ports), touchstone_options(args)
    refuse_overwriting([args.output], path.files)
    if args.mixed_mode:
        path, pairs = with_single_ended_ports(path)
        if not pairs:
            raise InputError(
                "there is no balanced port", "Drop --mixed-mode, or join two ports with --pair."
            )
        options["pairs"] = [*pairs, *args.pair]
    result = simulate(path, engine=args.engine, timeout=args.timeout)
    comments = [*provenance(result), *result.warnings]
    version = write_touchstone(
        result.network, args.output, comments=comments, inputs=path.files, **options
    )

    warn(result.warnings)
    references = np.broadcast_to(args.reference or result.network.z0[0].real, len(path.ports))
    ports = [{"name": p.name, "z0_ohm": z0} for p, z0 in zip(path.ports, references, strict=True)]
    if args.json:
        written = {"file": args.output, "touchstone_version": version, "pairs": options["pairs"]}
        made = {"engine": result.engine, "distance": result.distance, "warnings": result.warnings}
        print_json({**written, "ports": ports, "points": path.sweep.points, **made})
        return 0
    print(
        f"Wrote {one_line(args.output)}: Touchstone version {version}, {path.sweep.points} points, "
        f"by the {result.engine} engine"
    )
    rows = ((str(n), str(p["name"]), f"{p['z0_ohm']:g}") for n, p in enumerate(ports, 1))
    print_table(("port", "name", "reference, ohm"), rows, left=2)
    return 0
