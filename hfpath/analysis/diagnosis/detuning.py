"""Traps and filters with a part off its value: which there can be, and how each is said."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from hfpath.analysis.path_fit.scaled_elements import ScaledElements
from hfpath.models.equipment.component import Band, format_value
from hfpath.models.equipment.resonance import tuning_of, tuning_text
from hfpath.models.equipment.roles import ROLES
from hfpath.netlists.circuit import Circuit, Part
from hfpath.numerics.lumped import GROUND, UNITS, LumpedElement, LumpedNetwork

_MAX_LIKE_UNITS = 3  # units that are supposed to be wrong in one way


@dataclass(frozen=True, eq=False, kw_only=True)
class Detuning(ScaledElements):
    """``place`` names the units for people."""

    place: str

    @property
    def in_trap(self) -> bool:
        return ROLES[self.component.role].blocks

    @property
    def subject(self) -> str:
        return f"{self.place} {'is' if len(self.parts) == 1 else 'are'}"

    @property
    def statement(self) -> str:
        return f"{self.subject} {'detuned' if self.in_trap else 'mistuned'}"

    @property
    def element(self) -> LumpedElement | None:
        """The one that is changed, unless there are several."""
        return self.elements[0] if len(self.powers) == 1 else None

    @property
    def address(self) -> str:
        """Of the one changed element, or else of the unit. Empty if the units have several."""
        unit, *others = {part.address for part in self.parts}
        if others:
            return ""
        return f"{unit}.{self.element.name}" if unit and self.element else unit

    def tuning(self, logarithm: float, band: Band) -> tuple[float, ...]:
        """A trap's resonances in Hz, within two octaves of its rated band, or else of ``band``."""
        low, high = self.component.nameplate.span or band
        body = self.component.network.with_values(self.values(logarithm))
        return tuning_of(replace(self.component, body=body), (low / 2, high * 2))

    def description(self, logarithm: float, band: Band) -> str:
        change = self._change(logarithm)
        if self.in_trap:
            now, before = self._tuning_text(logarithm, band), self._tuning_text(0.0, band)
            if now and now != before:
                instead = f", not {before}" if before else ""
                return f"{self.subject} tuned to {now}{instead}: {change}"
        return f"{self.statement}: {change}"

    def _tuning_text(self, logarithm: float, band: Band) -> str:
        return tuning_text([float(f"{f:.3g}") for f in self.tuning(logarithm, band)])

    def _change(self, logarithm: float) -> str:
        element = self.element
        if element is None:
            which = "tuning capacitors" if self.in_trap else "coils"
            return f"all {which} are {math.exp(logarithm):.3g} times their values"
        now = format_value(self.values(logarithm)[element.name], UNITS[element.kind], 3)
        before = format_value(element.value, UNITS[element.kind], 3)
        note = f" ({element.note})" if element.note else ""
        return f"{element.name}{note} is {now}, not {before}"


def detunings(circuit: Circuit) -> Iterator[Detuning]:
    """Of each tuned unit alone, of like units at one place, and of all the like units."""
    groups: dict[tuple[object, ...], list[Part]] = {}
    for number, part in enumerate(filter(_is_tuned, circuit.parts)):
        # The traps at one place go together, whichever couplings they serve.
        owner = "" if part.kind == "trap" and part.place else part.owner
        site = (part.kind, part.place, owner, part.arm)
        for scope in (number, site, "everywhere"):
            groups.setdefault((part.model, scope), []).append(part)
    for group in dict.fromkeys(tuple(g) for g in groups.values() if len(g) <= _MAX_LIKE_UNITS):
        place = " and ".join(numbered_name(part, circuit) for part in group)
        whole = Detuning(parts=group, powers={}, place=place)
        own = [e for e in whole.component.network.elements if not e.part_of]
        if whole.in_trap:
            own = [e for e in own if GROUND not in (e.a, e.b)]
            # Another band with the same main coil: capacitors go as 1 / f², and resistors as f.
            together = {e.name: 1.0 if e.kind == "C" else -0.5 for e in own if e.kind != "L"}
        else:
            own = [e for e in own if e.kind != "R"]
            # Another band with the same coupling capacitor: coils go as 1 / f².
            together = {e.name: 1.0 for e in own if e.kind == "L"}
        for e in own:
            yield replace(whole, powers={e.name: 1.0})
        if len(together) > 1 and len(group) <= 2:
            yield replace(whole, powers=together)


def numbered_name(part: Part, circuit: Circuit) -> str:
    """Its name, with a number if other parts have that name too."""
    twins = [other for other in circuit.parts if other.name == part.name]
    number = next(n for n, other in enumerate(twins, 1) if other is part)
    return f"{part.name} {number}" if len(twins) > 1 else part.name


def _is_tuned(part: Part) -> bool:
    return (
        isinstance(part.body, LumpedNetwork)
        and len(set(part.nodes)) == 2
        and part.kind != "busbar"
        and {"L", "C"} <= {e.kind for e in part.body.elements if not e.part_of}
    )
