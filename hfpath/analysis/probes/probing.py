"""Probe a path or a component: the stress on each part, and where the sender's power goes."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from hfpath.aliases import renamed_keywords
from hfpath.analysis.component_bench import on_the_bench
from hfpath.analysis.preparation import prepare
from hfpath.analysis.probes.probe_points import (
    ProbePoint,
    ProbePoints,
    as_names,
)
from hfpath.analysis.probes.probe_result import Probe, source_emf
from hfpath.analysis.probes.probe_solver import solve_branches
from hfpath.analysis.probes.stresses import (
    ProbedElement,
    exceeded_ratings,
    probed_elements,
)
from hfpath.analysis.result import PortName
from hfpath.analysis.simulation import choose_engine, unused_timeout
from hfpath.description.single_components import ComponentLike, as_component
from hfpath.engines.ngspice_process import DEFAULT_TIME_LIMIT, ngspice_version
from hfpath.errors import InputError, option, quote
from hfpath.models.equipment.component import Component
from hfpath.models.equipment.roles import ROLES
from hfpath.models.path import ResolvedPath, port_index
from hfpath.netlists.circuit import Circuit, Part, distances
from hfpath.quantities import format_quantity, to_si
from hfpath.version import __version__

_BALANCE = 1e-6  # of the available power
_POWERS = (1e-18, 1e9)  # W
_MOST_WAVES = 16


@renamed_keywords(subject="path")
def probe(
    path: ResolvedPath | ComponentLike,
    frequency: ArrayLike | None = None,
    *,
    power: float | str = 1.0,
    port: PortName = 1,
    only: Iterable[str] | str = (),
    along: Iterable[str] | str = (),
    positions: int | None = None,
    line_impedance: float | str | None = None,
    engine: str | None = None,
    timeout: float | str = DEFAULT_TIME_LIMIT,
) -> Probe:
    """Find the voltage, current and dissipation of every part, with one port sending a tone.

    Parameters
    ----------
    path : Path or component
        A component stands on the bench of `simulate_component`.
    frequency : float, str or array_like, optional
        In Hz, or as text such as ``"120 kHz"``. By default the sweep. The result has them in
        rising order.
    power : float or str
        What the sender has available, which a matched load would take: in W, or as text such as
        ``"10 W"`` or ``"40 dBm"``.
    port : int or str
        The sender, by name or by number from 1. The other ports are terminated.
    only : str or list of str, optional
        The addresses of the parts or components that the result's tables and charts are to show.
    along : str or list of str, optional
        Lines, cables or coax whose standing waves are wanted: at each ``frequency``, or else in
        the middle of the sweep.
    positions : int, optional
        How many along each, evenly spaced. By default 48 to a wavelength.
    line_impedance : float or str, optional
        For a component: the reference of a port on the line, in ohm.
    engine, timeout
        As for `simulate`.

    Returns
    -------
    Probe
        ``elements`` by name, each with r.m.s. ``voltage`` and ``current`` and its dissipated
        ``power`` over ``frequency``, in V, A and W; ``result[address]`` is one of them, and
        ``select(address)`` several. ``budget`` has the watts of each component, line, station
        and port, which add up to ``sent_power``; ``reflected_power`` is the rest. ``exceeded``
        lists ratings, each with ``name``, ``quantity``, ``value``, ``limit`` and ``frequency``.
        ``standing_wave(line, frequency)`` gives ``distance`` in m, and ``voltages`` and
        ``currents`` by conductor. Heed ``warnings``.

    Examples
    --------
    >>> import hfpath as hf
    >>> path = hf.load("examples/book-5-1.xml")
    >>> result = hf.probe(path, "150 kHz", power="10 W", engine="native")
    >>> print(f"{result['tx.trap.C1'].current[0] * 1e3:.0f} mA, {result.budget['rx'][0]:.2f} W")
    94 mA, 0.78 W
    """
    watts = to_si(power, "W", "power")
    if not _POWERS[0] <= watts <= _POWERS[1]:
        raise InputError(f"power is {quote(power)}", "Give it above zero and up to 1e9 W.")
    if not isinstance(path, ResolvedPath):
        path = on_the_bench(as_component(path), line_impedance=line_impedance)
    elif line_impedance is not None:
        raise InputError(f"{option('line_impedance')} is for a component alone", "Leave it out.")
    timeout = timeout if isinstance(timeout, float | None) else to_si(timeout, "s", "timeout")
    prepared, driven = prepare(path, frequency=frequency), port_index(path, port)
    circuit, sweep = prepared.circuit, prepared.path.sweep
    only, lines = as_names(only), as_names(along)
    spots = [None] if frequency is None else sweep.frequencies().tolist()
    if positions is not None and not lines:
        raise InputError(
            f"{option('positions')} is for a standing wave", f"Name a line with {option('along')}."
        )
    if len(lines) * len(spots) > _MOST_WAVES:
        raise InputError(
            f"that is over {_MOST_WAVES} standing waves", "Give fewer lines or frequencies."
        )
    engine, warnings = choose_engine(engine, circuit)
    warnings += unused_timeout(engine, timeout)
    names = ProbePoints(path, circuit)
    solved = solve_branches(circuit, names, sweep, driven, engine, timeout)

    source = circuit.ports[driven]
    emf, points = source_emf(watts, source.z0), _from_sender(names, solved.circuit, driven)
    elements = probed_elements(points, solved.circuit, solved.phasors, driven, emf)
    voltage = emf * solved.phasors.ports[:, driven]
    current = (emf - voltage) / source.z0
    sent = (voltage * current.conj()).real
    warnings += [*prepared.warnings, *solved.warnings]
    if (missing := np.abs(sum(e.power for e in elements.values()) - sent).max()) > _BALANCE * watts:
        warnings.append(
            f"The dissipations miss the power sent in by up to {format_quantity(missing, 'W', 2)}."
        )
    name = f"port {source.name}" if source.name in elements else source.name
    note = f"sends from {source.z0:g} ohm"
    sender = ProbedElement(
        name, "sender", name, "", note, abs(voltage), abs(current), 0 * abs(sent)
    )
    result = Probe(
        path=path,
        engine=engine,
        engine_version=__version__ if engine == "native" else ngspice_version(),
        sender=source.name,
        frequency=sweep.frequencies(),
        available_power=watts,
        reflected_power=abs(voltage - source.z0 * current) ** 2 / (4 * source.z0),
        sent_power=sent,
        elements=elements,
        exceeded=tuple(exceeded_ratings(points, elements, sweep.frequencies())),
        distance=solved.distance,
        warnings=tuple(dict.fromkeys(warnings)),
        sending_port=sender,
        _names=names,
        _solved=solved,
        _timeout=timeout,
    )
    listed = result.select(*only) if only else [*elements.values(), sender]
    waves = [result.standing_wave(line, at, positions=positions) for line in lines for at in spots]
    return replace(result, listed=tuple(listed), waves=tuple(waves))


def _from_sender(names: ProbePoints, circuit: Circuit, driven: int) -> list[ProbePoint]:
    """Groups by their distance from the sender. A line counts as far, a trap as near."""
    source, points = circuit.ports[driven], names.of(circuit)

    def steps(part: Part) -> float:
        blocks = isinstance(part.model, Component) and ROLES[part.model.role].blocks
        return 10.0 if part.kind in ("line", "cable") else 0.25 if blocks else 1.0

    away = distances(circuit.parts, (source.plus, source.minus), steps)
    ranks: dict[str, tuple[float, int]] = {}
    for point in points:
        own = min(away.get(index, np.inf) for index, _ in point.branches), len(ranks)
        ranks[point.group] = min(own, ranks.get(point.group, own))
    return sorted(points, key=lambda point: ranks[point.group])
