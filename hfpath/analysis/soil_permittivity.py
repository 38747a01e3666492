"""A warning where Carson's earth, which has no permittivity, gives a wrong attenuation.

The path is solved over both earths at a few of its frequencies. No rule of thumb would do: the
permittivity changes the modes' velocities too, and so moves the notches between them.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from hfpath.engines import native
from hfpath.errors import InputError, quote
from hfpath.models.equipment.testbench import loss_db
from hfpath.models.lines.cables import SOIL_PERMITTIVITY
from hfpath.models.lines.mean_line import MeanLine, merged_line
from hfpath.models.lines.medium import DB_PER_NEPER, Medium, Modes, Section, wave_admittance
from hfpath.models.lines.overhead import Overhead
from hfpath.models.lines.spans import SpannedLine
from hfpath.netlists.circuit import Circuit, Distributed
from hfpath.numerics.arrays import ComplexArray, RealArray
from hfpath.quantities import format_quantity

_NOTABLE_DB = 1.0
_WEAKEST_DB = 80.0  # no channel works through more, so a change there is no news
_WEAKEST_OTHER_DB = 50.0  # past the first two ports, where more is mostly a notch in crosstalk
_FIRST_POINTS, _CLOSER_POINTS = 12, 240
_WORTH_A_CLOSER_LOOK_DB = 0.25  # a notch between the first points may change several times as much


def permittivity_warnings(
    circuit: Circuit, frequency: RealArray, ports: Sequence[int] | None = None
) -> list[str]:
    """``ports`` are the indices of those that count, by default all."""
    lines = {
        segment.section: line
        for segment in circuit.segments
        if (line := _uniform(segment.section.medium))
    }
    if all(line.earth.permittivity for line in lines.values()):
        return []
    ports = range(len(circuit.ports)) if ports is None else ports
    for count in (_FIRST_POINTS, _CLOSER_POINTS):
        tried = _some_of(frequency, count)
        changes = list(_between_ports(circuit, lines, tried, ports))
        changes = changes or _along_lines(circuit, lines, tried)
        what, change = max(changes, key=lambda each: np.abs(each[1]).max())
        worst = int(np.abs(change).argmax())
        if abs(change[worst]) < _WORTH_A_CLOSER_LOOK_DB:
            break
    if abs(change[worst]) <= _NOTABLE_DB:
        return []
    return [
        f"The soil's permittivity is left out. A usual one would "
        f"{'raise' if change[worst] > 0 else 'lower'} {what} by about {abs(change[worst]):.1f} dB "
        f"at {format_quantity(tried[worst], 'Hz', 4)}. Give each line "
        f'earth-permittivity="{SOIL_PERMITTIVITY:g}", or its soil\'s own.'
    ]


def _some_of(frequency: RealArray, count: int) -> RealArray:
    """Closer towards the top, and uneven, so as not to keep time with a ripple."""
    if len(frequency) <= count:
        return frequency
    indices = np.rint(np.linspace(0, 1, count) ** 0.7 * (len(frequency) - 1))
    return frequency[np.unique(indices.astype(int))]


def _uniform(medium: Medium) -> Overhead | None:
    """The mean cross-section, which shows the earth's effect at a fraction of the spans' cost."""
    if isinstance(medium, MeanLine):
        # Earthed ground wires may come and go, so only towers with the usual wires are averaged.
        usual, _ = max(medium.members, key=lambda member: member[1])
        names = [wire.name for wire in usual.wires]
        return merged_line([m for m in medium.members if [w.name for w in m[0].wires] == names])
    if isinstance(medium, SpannedLine):
        return medium.line
    return medium if isinstance(medium, Overhead) else None


@lru_cache(maxsize=256)
def _modes(line: Overhead, permittivity: float | None, frequency: bytes) -> Modes:
    earth = replace(line.earth, permittivity=line.earth.permittivity or permittivity)
    return replace(line, earth=earth).modes(np.frombuffer(frequency))


@dataclass(frozen=True)
class _OverSoil:
    """A section whose soil has this permittivity, unless it states its own."""

    line: Overhead
    length: float
    permittivity: float | None

    def admittance(self, frequency: RealArray) -> ComplexArray:
        modes = _modes(self.line, self.permittivity, frequency.tobytes())
        return wave_admittance(modes.characteristic_admittance, modes.propagation(self.length))


def _between_ports(
    circuit: Circuit, lines: Mapping[Section, Overhead], frequency: RealArray, ports: Sequence[int]
) -> Iterator[tuple[str, RealArray]]:
    """The pair of ports that changes most; none if the exact solver has no attenuation to give."""
    if not 2 <= len(ports) <= native.MOST_RESULT_PORTS:
        return
    senders, receivers = np.triu_indices(len(ports), 1)

    def losses(permittivity: float | None) -> RealArray:
        models: dict[Distributed, _OverSoil] = {
            section: _OverSoil(line, section.length, permittivity)
            for section, line in lines.items()
        }
        s = native.solve(circuit, frequency, macromodels=models, ports=ports)
        return loss_db(s[:, receivers, senders])

    try:
        without, with_it = losses(None), losses(SOIL_PERMITTIVITY)
    except InputError:  # a SPICE model, or a measurement that ends short of the sweep
        return
    weakest = np.where(receivers == 1, _WEAKEST_DB, _WEAKEST_OTHER_DB)
    heard = np.minimum(without, with_it) < weakest
    change = np.subtract(with_it, without, where=heard, out=np.zeros_like(without))
    pair = np.abs(change).max(axis=0).argmax()
    names = (quote(circuit.ports[ports[each[pair]]].name) for each in (senders, receivers))
    yield f"the attenuation from {' to '.join(names)}", change[:, pair]


def _along_lines(
    circuit: Circuit, lines: Mapping[Section, Overhead], frequency: RealArray
) -> list[tuple[str, RealArray]]:
    """For each line, the change in the wave that loses least."""
    totals: dict[str, RealArray] = {}
    for segment in circuit.segments:
        if line := lines.get(segment.section):
            without, with_it = (
                _modes(line, permittivity, frequency.tobytes()).gamma.real.min(axis=1)
                for permittivity in (None, SOIL_PERMITTIVITY)
            )
            change = DB_PER_NEPER * segment.section.length * (with_it - without)
            totals[segment.line] = totals.get(segment.line, 0.0) + change
    return [(f"the loss of mode 1 on {quote(name)}", total) for name, total in totals.items()]
