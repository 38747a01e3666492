"""What made a report, so that its run can be repeated. Files are named without their folders."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Sequence
from datetime import datetime, timezone

from hfpath.analysis.result import Result
from hfpath.report.overlays import Overlay
from hfpath.report.tables import Table
from hfpath.report.wording import band, counted, without_folders
from hfpath.version import __version__

_CHUNK = 2**20


def input_files(result: Result, overlays: Sequence[Overlay]) -> list[str]:
    files = (*result.path.files, *(file for overlay in overlays for file in overlay.files))
    return list({os.path.abspath(file): file for file in files}.values())


def run_facts(result: Result, overlays: Sequence[Overlay]) -> dict[str, str]:
    path, sweep = result.path, result.path.sweep
    scale = "logarithmic" if sweep.scale == "log" else "linear"
    facts = {
        "Program": f"hfpath {__version__}",
        "Engine": f"{result.engine} {result.engine_version}",
        "Sweep": f"{band(result.frequency)}, {counted(sweep.points, 'point')}, {scale}",
        "State": path.state or "as described",
        "Changed values": "; ".join(f"{name} = {value}" for name, value in path.values),
        "Written": f"{datetime.now(timezone.utc):%Y-%m-%d} (UTC)",
    }
    files = input_files(result, overlays)
    return {name: without_folders(text, files) for name, text in facts.items() if text}


def digest_table(result: Result, overlays: Sequence[Overlay]) -> Table:
    rows = [[os.path.basename(file), _digest(file)] for file in input_files(result, overlays)]
    return Table("", ["Input file", "SHA-256 when the report was written"], "ll", rows)


def _digest(file: str) -> str:
    digest = hashlib.sha256()
    try:
        with open(file, "rb") as stream:
            while chunk := stream.read(_CHUNK):
                digest.update(chunk)
    except OSError:
        return "the file can no longer be read"
    return digest.hexdigest()
