"""What the commands for traps and filters share: arguments and file names."""

from __future__ import annotations

import argparse
import re
from pathlib import Path
from typing import TYPE_CHECKING

from hfpath.cli.options.common import quantity
from hfpath.files import one_line
from hfpath.models.equipment.norm_tables import SCHEMES

if TYPE_CHECKING:
    from hfpath.cli.delivery import Content

MODEL_HELP = "an XML file that defines the component, or its name in the catalogue"


def add_id_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--id", metavar="NAME", help="which of the file's components is meant")


def add_line_impedance_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--line-impedance",
        type=quantity("ohm"),
        metavar="R",
        help="the line's impedance, which loads a coupling filter (default: its nameplate's)",
    )


def add_side_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--side",
        choices=("line", "cable"),
        help="where a coupling filter was measured, or its port 1 (default: impedance at the "
        "line, return loss at the cable)",
    )


def add_table_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--voltage",
        type=quantity("V"),
        metavar="U",
        help="the line's voltage, for the book's tables 6.1 and 6.3 (default: 35 to 220 kV)",
    )
    parser.add_argument(
        "--scheme",
        choices=SCHEMES,
        help="the coupling scheme, for the same tables (default: phase-to-earth)",
    )


def output_files(folder: str, name: str, suffixes: dict[str, str]) -> dict[str, Path]:
    """Files named after a component, whose name may hold anything."""
    stem = re.sub(r"[^\w.]+", "-", name).strip("-.")[:60] or "component"
    return {kind: Path(folder) / f"{stem}.{suffix}" for kind, suffix in suffixes.items()}


def named_outputs(
    folder: str, name: str, **contents: tuple[str, Content]
) -> dict[str, tuple[Path, Content]]:
    """Each suffix and content, as a file named after a component."""
    files = output_files(folder, name, {key: suffix for key, (suffix, _) in contents.items()})
    return {key: (files[key], content) for key, (_, content) in contents.items()}


def print_written(files: dict[str, Path]) -> None:
    print(f"Wrote {', '.join(one_line(str(file)) for file in files.values())}")
