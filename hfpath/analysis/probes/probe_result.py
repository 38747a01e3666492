"""What a probe gives: each element's readings, the budget of power, and standing waves."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from warnings import warn

import numpy as np

from hfpath.analysis.probes.probe_points import (
    ProbePoint,
    ProbePoints,
    no_such,
    segment_parts,
)
from hfpath.analysis.probes.probe_solver import SolvedBranches, solve_branches
from hfpath.analysis.probes.standing_waves import StandingWave, wave_along, waves_table
from hfpath.analysis.probes.stresses import (
    ExceededRating,
    ProbedElement,
    exceeded_answer,
)
from hfpath.display import html_table
from hfpath.engines.native_branches import native_phasors
from hfpath.errors import InputError, quote
from hfpath.generators.path_circuit import build_circuit
from hfpath.models.lines.medium import Section
from hfpath.models.lines.span_chain import SpanChain
from hfpath.models.path import ResolvedPath, port_index
from hfpath.models.spot_frequencies import at_frequencies
from hfpath.netlists.circuit import Circuit, Segment
from hfpath.numerics.arrays import RealArray
from hfpath.quantities import format_quantity, to_si
from hfpath.results import AnalysisResult, Table


@dataclass(frozen=True, eq=False, repr=False)
class Probe(AnalysisResult):
    """What each element of a circuit gets from one sender. ``probe`` makes it.

    ``result["tx.trap.C1"]`` is one of its ``elements``, by any spelling of its address. Its
    tables are ``elements``, ``budget`` and, with ``along``, ``waves``.

    Attributes
    ----------
    path : Path
        What was probed; for a component, its bench.
    engine, engine_version, sender : str
        What solved it, and the port that sends.
    frequency : ndarray
        In Hz.
    available_power : float
        What the sender would give a matched load, in W.
    reflected_power, sent_power : ndarray
        What comes back to the sender, and what goes in, in W.
    elements : dict of ProbedElement
        By name, from the sender onwards: each part, line, coax and receiving port. Their
        dissipations add up to ``sent_power``.
    exceeded : tuple of ExceededRating
        The ratings that are exceeded at any of the frequencies.
    distance : float or None
        For ngspice, the largest relative distance of a reading from the exact one.
    warnings : tuple of str
        What to know before trusting the figures.
    sending_port : ProbedElement
        The voltage and current at the sender's terminals. It dissipates nothing in the path.
    listed : tuple of ProbedElement
        Those that the tables and charts show: all and the sender, or those that ``only`` named.
    waves : tuple of StandingWave
        Those that ``along`` asked for.

    Examples
    --------
    >>> import hfpath as hf
    >>> result = hf.probe(hf.load("examples/book-5-1.xml"), 150e3, only="VZ.C1", engine="native")
    >>> list(result.to_dataframe()["address"])
    ['tx.trap.C1', 'rx.trap.C1']
    """

    path: ResolvedPath
    engine: str
    engine_version: str
    sender: str
    frequency: RealArray
    available_power: float
    reflected_power: RealArray
    sent_power: RealArray
    elements: dict[str, ProbedElement]
    exceeded: tuple[ExceededRating, ...]
    distance: float | None
    warnings: tuple[str, ...]
    listed: tuple[ProbedElement, ...] = ()
    waves: tuple[StandingWave, ...] = ()
    sending_port: ProbedElement = field(kw_only=True)
    _names: ProbePoints = field(kw_only=True)
    _solved: SolvedBranches = field(kw_only=True)
    _timeout: float = field(kw_only=True)

    @property
    def budget(self) -> dict[str, RealArray]:
        """The watts that each component, line, station and port takes, from the sender onwards."""
        found: dict[str, RealArray] = {}
        for element in self.elements.values():
            found[element.group] = found.get(element.group, 0.0) + element.power
        return found

    @property
    def imbalance(self) -> float:
        """The maximum error of the power balance, over the available power."""
        dissipated = sum(element.power for element in self.elements.values())
        return float(np.abs(dissipated - self.sent_power).max() / self.available_power)

    def select(self, *addresses: str) -> list[ProbedElement]:
        """The elements that these names mean.

        Parameters
        ----------
        *addresses : str
            An element's name; a part's address, such as ``tx.trap.C1`` or ``VZ.C1``; or what holds
            parts, such as ``tx.trap``.

        Returns
        -------
        list of ProbedElement
            Each once.
        """
        points, names = self._names.of(self._solved.circuit), []
        known = {**self.elements, self.sending_port.name: self.sending_port}
        for address in map(str, addresses):
            found = [point.name for point in self._names.select(points, address)]
            if not (found := [address] if address in known else found):
                raise no_such("element", address, [*known, *self.budget])
            names += found
        return [known[name] for name in dict.fromkeys(names)]

    def __getitem__(self, address: str) -> ProbedElement:
        first, *others = self.select(address)
        if others:
            raise InputError(
                f"{quote(address)} fits {1 + len(others)} elements",
                f"Name one, such as {quote(first.name)} or {quote(others[0].name)}.",
            )
        return first

    def standing_wave(
        self, line: str, frequency: float | str | None = None, *, positions: int | None = None
    ) -> StandingWave:
        """The voltage and current along a line, a cable or a coax.

        Parameters
        ----------
        line : str
            Its name among ``elements``.
        frequency : float or str, optional
            In Hz. By default the middle one of those probed.
        positions : int, optional
            How many, evenly spaced from end to end. By default 48 to a wavelength.

        Returns
        -------
        StandingWave
            ``distance`` in m, and r.m.s. ``voltages`` and ``currents`` by conductor.

        Examples
        --------
        >>> import hfpath as hf
        >>> result = hf.probe(hf.load("examples/book-5-1.xml"), "150 kHz", engine="native")
        >>> list(result.standing_wave("west-east").voltages)
        ['A', 'B', 'C']
        """
        if positions is not None and to_si(positions, "", "positions") % 1:
            raise InputError(f"positions is {quote(positions)}", "Give a whole number.")
        solved, driven = self._solved, port_index(self.path, self.sender)
        points = self._names.of(solved.circuit)
        lines = {p.name: p for p in points if p.kind in ("line", "cable", "coax")}
        if line not in lines:
            raise no_such("line, cable or coax", str(line), lines)
        hertz = float(self.frequency[len(self.frequency) // 2])
        hertz = hertz if frequency is None else to_si(frequency, "Hz", "frequency")
        spot = at_frequencies(self.path, hertz).sweep
        if not (known := np.flatnonzero(np.isclose(self.frequency, hertz, 1e-12, 0))).size:
            exact = build_circuit(self.path)
            solved = solve_branches(exact, self._names, spot, driven, self.engine, self._timeout)
            for note in (note for note in solved.warnings if note not in self.warnings):
                warn(note, stacklevel=2)
        circuit, phasors, point = solved.circuit, solved.phasors, int(known[0]) if known.size else 0
        laid = _sections(circuit, next(p for p in self._names.of(circuit) if p.name == line))
        if any(isinstance(segment.section, SpanChain) for _, segment in laid):
            circuit, point = build_circuit(self.path, span_by_span=True), 0
            phasors = native_phasors(circuit, spot.frequencies(), driven)
            laid = _sections(circuit, lines[line])
        emf = source_emf(self.available_power, circuit.ports[driven].z0)
        count = None if positions is None else int(to_si(positions, "", "positions"))
        wave = wave_along(laid, phasors, point, hertz, emf, count)
        warnings = tuple(dict.fromkeys([*self.warnings, *solved.warnings]))
        return replace(wave, engine=self.engine, warnings=warnings)

    def __repr__(self) -> str:
        return f"<Probe {self._title()!r}: {len(self.elements)} elements>"

    def _title(self) -> str:
        state = f", state {self.path.state}" if self.path.state else ""
        power = format_quantity(self.available_power, "W", 4)
        return f"{self.path.name}{state}: {power} available at {self.sender}"

    def _answer(self) -> dict[str, object]:
        return {
            "name": self.path.name,
            "state": self.path.state,
            "engine": self.engine,
            "engine_version": self.engine_version,
            "distance": self.distance,
            "sender": self.sender,
            "frequency_hz": self.frequency,
            "available_power_w": self.available_power,
            "reflected_power_w": self.reflected_power,
            "sent_power_w": self.sent_power,
            "imbalance": self.imbalance,
            "elements": [
                {
                    "name": each.name,
                    "kind": each.kind,
                    "group": each.group,
                    "address": each.address or None,
                    "note": each.note,
                    "voltage_v": each.voltage,
                    "current_a": each.current,
                    "power_w": each.power,
                }
                for each in self.listed
            ],
            "budget": [{"name": name, "power_w": watts} for name, watts in self.budget.items()],
            "exceeded": [exceeded_answer(each) for each in self.exceeded],
            "standing_waves": [wave._answer() for wave in self.waves],
        }

    def _tables(self) -> dict[str, Table]:
        listed, points, budget = self.listed, len(self.frequency), self.budget
        elements = {
            "frequency_hz": np.tile(self.frequency, len(listed)),
            "name": [each.name for each in listed for _ in range(points)],
            "kind": [each.kind for each in listed for _ in range(points)],
            "group": [each.group for each in listed for _ in range(points)],
            "voltage_v": np.ravel([each.voltage for each in listed]),
            "current_a": np.ravel([each.current for each in listed]),
            "power_w": np.ravel([each.power for each in listed]),
            "engine": [self.engine] * (points * len(listed)),
            "address": [each.address for each in listed for _ in range(points)],
        }
        sender = {
            "frequency_hz": self.frequency,
            "available_w": [self.available_power] * points,
            "reflected_w": self.reflected_power,
            "sent_w": self.sent_power,
            "engine": [self.engine] * points,
        }
        header = [*sender, *(f"{name}_w" for name in budget)]  # a port may be named "sent"
        tables = {
            "elements": Table.of_columns(elements),
            "budget": Table(header, [*sender.values(), *budget.values()]),
        }
        return {**tables, "waves": waves_table(self.waves)} if self.waves else tables

    def _repr_html_(self) -> str:
        rows = [("warning", each) for each in self.warnings]
        rows += [("exceeded", str(each)) for each in self.exceeded]
        largest = [
            (e.name, *map(_most, (e.voltage, e.current, e.power), "VAW")) for e in self.listed
        ]
        heading = ("maximum", "voltage", "current", "dissipation")
        return html_table(self._title(), [*rows, heading, *largest])


def _most(values: RealArray, unit: str) -> str:
    return format_quantity(values.max(), unit, 4)


def source_emf(available: float, z0: float) -> float:
    """R.m.s.: a source behind R has E² / 4R available."""
    return float(np.sqrt(4 * z0 * available))


def _sections(circuit: Circuit, line: ProbePoint) -> list[tuple[int, Segment]]:
    if line.kind == "coax":
        part = circuit.parts[index := line.branches[0][0]]
        assert isinstance(part.model, Section)
        ends = part.nodes[:1], part.nodes[1:]
        return [(index, Segment(line.name, 0.0, part.model, ("core",), *ends))]
    laid = (each for each in segment_parts(circuit).items() if each[1].line == line.name)
    return sorted(laid, key=lambda each: each[1].offset)
