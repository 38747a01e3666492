"""Measurements that were dropped on the page: kept in a private folder, and read."""

from __future__ import annotations

import pathlib
import re
import tempfile
from functools import lru_cache

from hfpath.description.inventory import Inventory, InventoryItem
from hfpath.errors import InputError, quote
from hfpath.measurements.bench_setup import likely_role
from hfpath.measurements.component_fit.residuals import BenchReadings
from hfpath.measurements.measurement import Measurement
from hfpath.measurements.readers.measurement_files import read_measurement
from hfpath.models.equipment.component import Component
from hfpath.models.equipment.roles import FILTER
from hfpath.report.plots.overlays import MOST_OVERLAYS
from hfpath.report.text.wording import without_folders
from hfpath.report.workbench.page_settings import DroppedFile

LARGEST_UPLOAD = 16 * 2**20
MOST_DROPPED = MOST_OVERLAYS

_LONGEST_NAME = 60  # letters, of up to four bytes each


def plain_file_name(name: str) -> str:
    """A dropped file's name, with no folder and no sign that a file system might refuse."""
    plain = re.sub(r"[^\w .,()+=-]", "_", re.split(r"[/\\]", name)[-1])[-_LONGEST_NAME:]
    return plain.strip(". ") or "file"


class DroppedFiles:
    """Only a number picks a file here, and only the measurement reader opens one."""

    def __init__(self) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="hfpath-view-")
        self._files: dict[int, pathlib.Path] = {}
        self._count = 0
        self._read = lru_cache(MOST_DROPPED)(self._measurement)

    def close(self) -> None:
        self._folder.cleanup()

    def add(self, name: str, content: bytes) -> int:
        if len(self._files) >= MOST_DROPPED:
            raise InputError(f"the page holds {MOST_DROPPED} files already", "Remove one.")
        self._count += 1
        file = pathlib.Path(self._folder.name, str(self._count), plain_file_name(name))
        file.parent.mkdir()
        file.write_bytes(content)
        self._files[self._count] = file
        return self._count

    def remove(self, number: int) -> None:
        if file := self._files.pop(number, None):
            file.unlink()

    def names(self) -> dict[int, str]:
        return {number: file.name for number, file in list(self._files.items())}

    def plain(self, text: str) -> str:
        """Without the private folder, which means nothing to the user."""
        return without_folders(text, map(str, list(self._files.values())))

    def read(self, dropped: DroppedFile) -> Measurement:
        if dropped.number not in self._files:
            raise InputError("the file is no longer held", "Remove it, and drop it again.")
        hints = tuple((name, text) for name, text in dropped.hints.items() if text)
        return self._read(dropped.number, hints)

    def _measurement(self, number: int, hints: tuple[tuple[str, str], ...]) -> Measurement:
        return read_measurement(self._files[number], **dict(hints))


def likely_subject(measurement: Measurement, inventory: Inventory, selected: str) -> str:
    """The key of what was probably measured. A loss is the path's, unless a filter is chosen."""
    role = likely_role(measurement)
    if measurement.attenuation is not None and measurement.network is None:
        role = FILTER
    fitting = [item.key for item, part in inventory.equipment() if part.role == role.name]
    if selected in fitting:
        return selected
    return fitting[0] if fitting and not role.has_sides else ""


def measured_component(
    dropped: DroppedFile, inventory: Inventory
) -> tuple[InventoryItem, Component]:
    item = inventory.items.get(dropped.against)
    if not (item and (component := inventory.component(item))):
        name = dropped.against.partition(":")[2]
        raise InputError(f"the path has no {quote(name)} now", "Say again what was measured.")
    return item, component


def bench_readings(
    dropped: DroppedFile, measurement: Measurement, component: Component
) -> BenchReadings:
    readings = BenchReadings.of(measurement, component, side=dropped.side or None)
    if not len(readings.frequency):
        raise InputError("the file holds no reading that can be used", "Drop another.")
    return readings
