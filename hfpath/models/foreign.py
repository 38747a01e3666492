"""Models that come from outside: a measured network, and a user's SPICE subcircuit."""

from __future__ import annotations

from dataclasses import dataclass

from hfpath.arrays import ComplexArray, RealArray


@dataclass(frozen=True, eq=False)
class MeasuredNetwork:
    """Tabulated S-parameters. Port k lies between the two pins (or GROUND) of ``ports[k]``."""

    pins: tuple[str, ...]
    ports: tuple[tuple[str, str], ...]
    frequency: RealArray
    s: ComplexArray
    z0: tuple[float, ...]
    source: str = ""


@dataclass(frozen=True)
class SpiceSubcircuit:
    """The checked text of a user's subcircuit ``name``, with all that it needs."""

    pins: tuple[str, ...]
    name: str
    text: str
    source: str = ""
