"""What the commands for traps and filters share: arguments and file names."""

from __future__ import annotations

import argparse
import re
from pathlib import Path
from typing import TYPE_CHECKING

from hfpath.cli.options.common import quantity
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
        help="the line's voltage, which sets the default impedance and limits (default: 35 to "
        "220 kV)",
    )
    parser.add_argument(
        "--scheme",
        choices=SCHEMES,
        help="the coupling scheme, which sets them too (default: phase-to-earth)",
    )


def file_stem(name: str) -> str:
    """For files that are named after a component, whose name may hold anything."""
    return re.sub(r"[^\w.]+", "-", name).strip("-.")[:60] or "component"


def named_outputs(
    folder: str, name: str, **contents: tuple[str, Content]
) -> dict[str, tuple[Path, Content]]:
    """Each suffix and content, as a file that is named after a component."""
    return {
        key: (Path(folder) / f"{file_stem(name)}.{suffix}", content)
        for key, (suffix, content) in contents.items()
    }
