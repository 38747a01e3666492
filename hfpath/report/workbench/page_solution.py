"""One solved path, kept for as long as a page shows it."""

from __future__ import annotations

from dataclasses import dataclass

from hfpath.analysis.result import Result
from hfpath.description.inventory import Inventory
from hfpath.description.roots import Path


@dataclass
class PageSolution:
    """A path between two of its ports. ``inputs`` are all that it depends on."""

    number: int
    revision: int
    inputs: object
    path: Path
    inventory: Inventory
    result: Result
    checked: Result | None = None

    @property
    def ports(self) -> list[str]:
        return [port.name for port in self.result.path.ports]
