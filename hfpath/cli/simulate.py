"""``hfpath simulate``: the main job."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from hfpath.cli.arguments import add_engine_arguments, add_path_arguments, load_path
from hfpath.cli.output import print_json, print_table, warn
from hfpath.files import one_line, refuse_overwriting, write_files

if TYPE_CHECKING:
    from hfpath.analysis.comparison import Comparison
    from hfpath.analysis.result import Result

_SUMMARY_ROWS = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_path_arguments(parser)
    parser.add_argument(
        "-o", "--output", metavar="DIR", default="out", help="folder for the results (default: out)"
    )
    add_engine_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from hfpath.analysis.comparison import compare
    from hfpath.analysis.simulation import simulate
    from hfpath.analysis.tables import result_csv, result_touchstone

    path = load_path(args)
    stem, folder = Path(args.path).stem, Path(args.output)
    suffixes = {"netlist": "cir", "touchstone": f"s{len(path.ports)}p", "csv": "csv"}
    files = {kind: folder / f"{stem}.{suffix}" for kind, suffix in suffixes.items()}
    refuse_overwriting(files.values(), path.files)

    result = simulate(path, engine=args.engine, timeout=args.timeout)
    comparison = compare(path, result) if len(path.ports) > 1 else None
    estimate = comparison.estimate if comparison else None
    contents = {
        "netlist": result.netlist,
        "touchstone": result_touchstone(result),
        "csv": result_csv(result, estimate.attenuation_db if estimate else None),
    }
    write_files({files[kind]: text for kind, text in contents.items()}, inputs=path.files)

    warnings = [*result.warnings, *(comparison.warnings if comparison else ())]
    warn(warnings)
    if args.json:
        print_json({**_answer(result, comparison), "warnings": warnings, "files": files})
    else:
        _print_summary(result, comparison)
        print(f"Wrote {', '.join(one_line(str(file)) for file in files.values())}")
    return 0


def _answer(result: Result, comparison: Comparison | None) -> dict[str, object]:
    from hfpath.analysis.tables import columns

    estimate = comparison.estimate if comparison else None
    return {
        "name": result.path.name,
        "state": result.path.state,
        "engine": result.engine,
        "engine_version": result.engine_version,
        "distance": result.distance,
        "ports": [{"name": port.name, "z0_ohm": port.z0} for port in result.path.ports],
        **columns(result),
        "estimate_db": estimate.attenuation_db if estimate else None,
        "no_estimate_reason": None if estimate else _reason(comparison),
        "mean_difference_db": comparison.mean_difference_db if comparison else None,
        "largest_difference_db": comparison.largest_difference_db if comparison else None,
    }


def _reason(comparison: Comparison | None) -> str:
    return str(comparison.reason) if comparison else "the path has only one port"


def _print_summary(result: Result, comparison: Comparison | None) -> None:
    import numpy as np

    from hfpath.analysis.tables import provenance

    for line in provenance(result):
        print(one_line(line))
    table = {"f, kHz": result.frequency / 1e3}
    if comparison:
        table["attenuation, dB"] = comparison.simulated_db
        if comparison.estimate:
            table["local mean, dB"] = comparison.local_mean_db
            table["estimate, dB"] = comparison.estimate.attenuation_db
            table["difference, dB"] = comparison.local_mean_db - comparison.estimate.attenuation_db
    table["return loss, dB"] = result.return_loss_db()
    rows = np.unique(np.linspace(0, len(result.frequency) - 1, _SUMMARY_ROWS).round().astype(int))
    print()
    print_table(list(table), ([f"{c[row]:.3f}" for c in table.values()] for row in rows), left=0)
    print()
    if comparison and comparison.estimate:
        print(
            f"Simulation minus estimate: {comparison.mean_difference_db:+.2f} dB on average, "
            f"{comparison.largest_difference_db:+.2f} dB at most."
        )
    else:
        print(f"No estimate: {one_line(_reason(comparison))}")
