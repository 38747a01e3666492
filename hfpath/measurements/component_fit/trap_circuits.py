"""Series-parallel circuits as traps: the known kinds to start from, and names for the parts."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import count, pairwise

import numpy as np

from hfpath.errors import InputError
from hfpath.models.equipment import traps
from hfpath.models.equipment.component import Component
from hfpath.models.equipment.resonance import tuned_frequencies
from hfpath.numerics.arrays import RealArray
from hfpath.numerics.lumped import LumpedElement, LumpedNetwork, coil
from hfpath.numerics.lumped_blocks import Block, merged
from hfpath.numerics.series_parallel import Group, Part, joined, solved

MAIN_COIL = "L1"

_BAND_RATIOS = (1.15, 1.6, 3.0)
_HIGHEST_LOADED_Q = 20.0


def known_kinds(frequency: RealArray, magnitude: RealArray) -> Iterator[tuple[str, Group]]:
    """Each kind of trap, designed in a few ways to the peaks of a measured |Z|."""
    peaks = tuned_frequencies(frequency, magnitude) or (float(frequency[np.argmax(magnitude)]),)
    middle = float(np.sqrt(peaks[0] * peaks[-1]))
    bands = [(middle / ratio**0.5, middle * ratio**0.5) for ratio in _BAND_RATIOS]
    pairs = [(peaks[0], peaks[-1])] if len(peaks) > 1 else bands[:2]
    # The lowest reading is the coil's reactance, or more if it lies near the band.
    apparent = float(magnitude[0] / (2 * np.pi * frequency[0]))
    # Readings may not show the coils' losses, so each kind is also tried without them.
    for coils in (traps.Coils(inductance=apparent), traps.Coils(inductance=apparent / 2, q=np.inf)):
        designs: list[tuple[str, Component]] = [
            ("untuned", traps.untuned(coils, damping=float(magnitude.max()))),
            ("single-frequency", traps.single_frequency(coils, frequency=middle)),
        ]
        for band in bands:
            designs.append(("damped", traps.damped(coils, band=band)))
            designs.append(("wide-band", traps.wide_band(coils, band=band)))
        for low, high in pairs:
            with suppress(InputError):
                design = traps.double_frequency(coils, frequency=low, second_frequency=high)
                designs.append(("double-frequency", design))
        for kind, design in designs:
            (block,) = merged(design.network)
            circuit = joined([_as_circuit(block)], series=True)
            yield kind, circuit
            if kind == "damped":  # in the other kinds, C1 takes in the coil's own capacitance
                own = Part("C", design.network.values()["C1"] / 20)
                yield kind, joined([circuit, own], series=False)


def kind_of(circuit: Group, kind_of_shape: Mapping[str, str]) -> str:
    """Such as ``damped trap``, or empty. Only the series arm's Q tells two of the kinds apart."""
    plain = circuit.with_parts(part._replace(name="") for part in circuit.parts)
    kind = kind_of_shape.get(plain.shape, "")
    for arm in (each for each in plain.members if each.shape == "(C+L+R)"):
        values = {part.kind: part.value for part in arm.parts}
        is_loaded = np.sqrt(values["L"] / values["C"]) / values["R"] < _HIGHEST_LOADED_Q
        kind = kind and ("wide-band" if is_loaded else "double-frequency")
    return kind and f"{kind} trap"


def single_parts(frequency: RealArray, magnitude: RealArray) -> Iterator[Group]:
    """Where a search starts for what is no trap."""
    omega, size = 2 * np.pi * float(frequency[0]), float(magnitude[0])
    for part in (Part("R", size), Part("L", size / omega), Part("C", 1 / (size * omega))):
        yield joined([part], series=True)


def _as_circuit(block: Block) -> Part | Group:
    if block.element:
        return Part(block.element.kind, block.element.value)
    return joined(map(_as_circuit, block.blocks), series=block.series)


def main_coil(circuit: Group, lowest: float) -> int | None:
    """The index of the inductor that makes most of the reactance far below the readings."""
    solution = solved(circuit, np.array([lowest / 30]))
    coils = [index for index, part in enumerate(circuit.parts) if part.kind == "L"]
    if not coils or solution.impedance.imag[0] <= 0:
        return None
    shares = (solution.slopes * solution.impedance).imag[:, 0]
    return max(coils, key=lambda index: shares[index])


class NamedCircuit:
    """A circuit as a trap's ``network``, and as a ``formula`` such as ``(L1 + RL1) || C1``.

    The main coil is L1 and comes first, so that a known kind has the names of its design.
    """

    def __init__(self, circuit: Group, lowest: float) -> None:
        parts = list(circuit.parts)
        self._known = {part.name for part in parts if part.name}
        if MAIN_COIL in self._known:
            self._has_main_coil = True
        elif (index := main_coil(circuit, lowest)) is not None:
            parts[index], self._has_main_coil = parts[index]._replace(name=MAIN_COIL), True
        else:
            self._has_main_coil = False
        self._taken = {part.name for part in parts}
        self._nodes = (f"n{number}" for number in count(1))
        self._elements: list[LumpedElement] = []
        self.formula = self._place(circuit.with_parts(parts), *traps.TRAP.pins)
        self.network = LumpedNetwork(traps.TRAP.pins, tuple(self._elements))

    def _name(self, part: Part) -> str:
        free = (name for n in count(1) if (name := f"{part.kind}{n}") not in self._taken)
        self._taken.add(name := part.name or next(free))
        return name

    def _note(self, name: str) -> str:
        notes = {
            "main coil": name == MAIN_COIL and self._has_main_coil,
            "known": name in self._known,
        }
        return ", ".join(note for note, holds in notes.items() if holds)

    def _place(self, member: Part | Group, a: str, b: str) -> str:
        """Add its elements between two nodes, and return its formula."""
        if isinstance(member, Part):
            name = self._name(member)
            self._elements.append(
                LumpedElement(member.kind, name, a, b, member.value, self._note(name))
            )
            return name
        members = sorted(member.members, key=_order)
        match members:
            case [Part("L") as inductor, Part("R", loss, "")] if member.series:
                name = self._name(inductor)
                self._elements += coil(
                    name, a, b, inductor.value, self._note(name), resistance=loss
                )
                return f"{name} + R{name}"
        if member.series:
            nodes = [a, *(next(self._nodes) for _ in members[1:]), b]
            ends = list(pairwise(nodes))
        else:
            ends = [(a, b)] * len(members)
        formulas = (self._place(each, *pair) for each, pair in zip(members, ends, strict=True))
        return (" + " if member.series else " || ").join(
            f"({formula})" if " " in formula else formula for formula in formulas
        )


def _order(member: Part | Group) -> tuple[bool, int, int]:
    has_main_coil = any(part.name == MAIN_COIL for part in member.parts)
    return not has_main_coil, len(member.parts), "LCR".index(member.parts[0].kind)
