"""Each element's voltage, current and dissipation, and the ratings that they exceed."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from hfpath.analysis.probes.probe_points import LOSSLESS, ProbePoint
from hfpath.models.equipment.part_ratings import RATED_UNITS
from hfpath.netlists.branches import Phasors
from hfpath.netlists.circuit import Circuit
from hfpath.numerics.arrays import RealArray
from hfpath.quantities import format_quantity

CREST = math.sqrt(2)  # of a sine


@dataclass(frozen=True, eq=False, repr=False)
class ProbedElement:
    """One element of a probed circuit, over frequency.

    Attributes
    ----------
    name : str
        Such as ``tx.trap.C1``. Where one address has several elements, each ends in ``@`` and its
        wire or number.
    kind, note : str
        What it is, such as ``capacitor``, ``line`` or ``port``, and what it is there for.
    group : str
        The component, line, station or port under which the budget counts it.
    address : str
        By which ``Path.with_values`` changes it, such as ``tx.trap.C1`` or
        ``east.capacitance``. Empty where no one value does, as for a line.
    voltage, current : ndarray
        R.m.s., in V and A. For a line, a coax or a closed model, the largest at any of its ends.
    power : ndarray
        What it dissipates, in W.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.probe(hf.load("examples/book-5-1.xml"), 150e3, engine="native")["tx.trap.C1"].kind
    'capacitor'
    """

    name: str
    kind: str
    group: str
    address: str
    note: str
    voltage: RealArray
    current: RealArray
    power: RealArray

    def __repr__(self) -> str:
        readings = zip((self.voltage, self.current, self.power), "VAW", strict=True)
        most = ", ".join(format_quantity(values.max(), unit, 4) for values, unit in readings)
        return f"<ProbedElement {self.name!r}: up to {most}>"


@dataclass(frozen=True)
class ExceededRating:
    """A part that gets more than it is rated for.

    Attributes
    ----------
    name, quantity : str
        The part, and its rating: ``voltage``, ``current``, ``power``, ``peak_voltage`` or
        ``peak_current``.
    value, limit : float
        Its maximum stress and its rating, in V, A or W. In a transient both are peaks.
    frequency, time : float or None
        Where the stress peaks: in Hz for a probe, in seconds for a transient.
    address : str
        By which ``Path.with_values`` changes the part.

    Examples
    --------
    >>> import hfpath as hf
    >>> rating = hf.Rating("R1", power="1 W")
    >>> trap = hf.Trap("LT", rating, kind="wide-band", inductance="0.5 mH", band="100-200 kHz")
    >>> [each.name for each in hf.probe(trap, power="10 W", engine="native").exceeded]
    ['LT.R1']
    """

    name: str
    quantity: str
    value: float
    limit: float
    frequency: float | None = None
    time: float | None = None
    address: str = ""

    @property
    def unit(self) -> str:
        """``V``, ``A`` or ``W``."""
        return RATED_UNITS[self.quantity]

    def __str__(self) -> str:
        value, limit = (format_quantity(each, self.unit, 4) for each in (self.value, self.limit))
        rating = f"its rated {self.quantity.replace('_', ' ')}"
        if self.frequency is not None:
            where = format_quantity(self.frequency, "Hz")
        else:
            where = format_quantity(self.time or 0.0, "s", 4)
            if not self.quantity.startswith("peak"):
                rating = f"the crest of {rating}"
        return f"{self.name} gets {value} at {where}, over {limit}, {rating}."


def exceeded_answer(each: ExceededRating) -> dict[str, object]:
    """For JSON."""
    where = {"time_s": each.time} if each.frequency is None else {"frequency_hz": each.frequency}
    figures = {"value": each.value, "limit": each.limit, "unit": each.unit}
    address = {"address": each.address or None}
    return {"name": each.name, "quantity": each.quantity, **figures, **where, **address}


def probed_elements(
    points: Sequence[ProbePoint], circuit: Circuit, phasors: Phasors, driven: int, emf: float
) -> dict[str, ProbedElement]:
    """The points, and then the ports that receive. No power is taken as a remainder."""
    volts, amperes, found = phasors.voltages, phasors.currents, {}
    for point in points:
        voltage = emf * np.max([abs(volts[branch]) for branch in point.ends], axis=0)
        current = emf * np.max([abs(amperes[branch]) for branch in point.ends], axis=0)
        # What enters a coupled winding leaves by the others, and is no dissipation.
        power = np.zeros_like(voltage)
        for branch in () if point.kind in LOSSLESS else point.branches:
            power += emf**2 * (volts[branch] * amperes[branch].conj()).real
        found[point.name] = ProbedElement(
            point.name, point.kind, point.group, point.address, point.note, voltage, current, power
        )
    groups = {point.group for point in points}
    for index, port in enumerate(circuit.ports):
        if index != driven:
            name = f"port {port.name}" if port.name in groups or port.name in found else port.name
            voltage, note = emf * abs(phasors.ports[:, index]), f"terminated in {port.z0:g} ohm"
            current = voltage / port.z0
            found[name] = ProbedElement(
                name, "port", name, "", note, voltage, current, voltage * current
            )
    return found


def exceeded_ratings(
    points: Sequence[ProbePoint], elements: Mapping[str, ProbedElement], frequency: RealArray
) -> Iterator[ExceededRating]:
    for point in points:
        own = elements[point.name]
        for _, quantity, limit in point.ratings:
            values = {
                "voltage": own.voltage,
                "current": own.current,
                "power": own.power + sum(elements[name].power for name in point.losses),
                "peak_voltage": CREST * own.voltage,
                "peak_current": CREST * own.current,
            }[quantity]
            if values.max() > limit:
                at = float(frequency[values.argmax()])
                yield ExceededRating(
                    point.name,
                    quantity,
                    float(values.max()),
                    limit,
                    frequency=at,
                    address=point.address,
                )


def exceeded_in_time(
    point: ProbePoint, time: RealArray, voltage: RealArray, current: RealArray
) -> Iterator[ExceededRating]:
    """A part with no peak rating is held against the crest of its r.m.s. one."""
    limits = {rating.quantity: rating.limit for rating in point.ratings}
    for rms, values in (("voltage", abs(voltage)), ("current", abs(current))):
        quantity = f"peak_{rms}" if f"peak_{rms}" in limits else rms
        limit = limits.get(quantity, math.inf) * (CREST if quantity == rms else 1)
        if values.max() > limit:
            at = float(time[values.argmax()])
            yield ExceededRating(
                point.name, quantity, float(values.max()), limit, time=at, address=point.address
            )
