"""SPICE names from users' names: plain ASCII, and distinct even though SPICE ignores case."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Hashable

from hfpath.files import latin

_LONGEST = 40


class Names:
    """One namespace. The same key always gets the same name, and no two keys share one."""

    def __init__(self, filler: str, *reserved: str) -> None:
        self._filler = filler
        self._given: dict[Hashable, str] = {}
        self._taken = set(reserved)

    def of(self, text: str, key: Hashable | None = None) -> str:
        key = text if key is None else key
        if key not in self._given:
            self._given[key] = self.new(text)
        return self._given[key]

    def new(self, text: str) -> str:
        plain = unicodedata.normalize("NFKD", latin(text)).encode("ascii", "ignore").decode()
        stem = "_".join(re.findall("[a-z0-9]+", plain))[:_LONGEST].rstrip("_")
        # A single word could be one of ngspice's own: gnd, time, temper, or, pi and many more.
        if self._filler and not re.match("[a-z][a-z0-9]*_", stem):
            stem = f"{self._filler}_{stem}".rstrip("_")
        name, number = stem or "1", 1
        while name in self._taken:
            number += 1
            name = f"{stem}_{number}" if stem else str(number)
        self._taken.add(name)
        return name
