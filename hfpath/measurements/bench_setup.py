"""How a measurement of one component was set up: what was connected, where, and to what loads."""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Real

import numpy as np

from hfpath.errors import InputError, option, quote, suggest
from hfpath.measurements.measurement import Measurement
from hfpath.measurements.readers import conversions
from hfpath.models.equipment.component import Band, Component
from hfpath.models.equipment.role_definition import Role
from hfpath.models.equipment.roles import FILTER, HYBRID, ROLES, TRAP
from hfpath.models.equipment.testbench import Response
from hfpath.numerics.arrays import ComplexArray, RealArray
from hfpath.quantities import to_range, to_si
from hfpath.touchstone.waves import renormalised

SIDES = ("line", "cable")


def optional_band(given: object, name: str) -> Band | None:
    """A band argument in Hz. It may be a single frequency given twice, or have an open end."""
    match given:
        case (Real() as low, Real() as high) if low <= high:
            return float(low), float(high)
    return None if given is None else to_range(given, "Hz", name)


def optional_amount(given: object, unit: str, name: str) -> float | None:
    value = None if given is None else to_si(given, unit, name)
    if value and value < 0:
        raise InputError(f"{name} is negative", "Give a value above zero.")
    return value


def measured_port(side: str | None, measurement: Measurement, quantity: str) -> int:
    """The pin of a coupling filter at which a quantity was read, if ``side`` does not say.

    The book reads return loss at the cable (figure 6.7) and impedance at the line (figure 6.8).
    In a Touchstone file with unequal references, the higher one is the line's.
    """
    if side is not None:
        if side not in SIDES:
            raise InputError(f"there is no side {quote(side)}", suggest(side, SIDES))
        return SIDES.index(side)
    if measurement.network is not None and measurement.network.nports == 2:
        first, second = measurement.network.z0[0].real
        return int(first < second)
    return int(quantity == "return loss")


def reference_notes(measurement: Measurement, z0: tuple[float, ...]) -> list[str]:
    """The warning for a filter whose losses may have been read between an analyser's 50 ohm."""
    if not measurement.has_unreferred_waves or len(z0) < 2:
        return []
    return [
        f"the table is taken as measured between {z0[0]:g} and {z0[1]:g} ohm; if it was not, "
        "give all four S-parameters as a Touchstone file"
    ]


def unused_line_impedance(component: Component, line_impedance: object) -> list[str]:
    """A warning, if it is given although no pin of the component works into a line."""
    role, pins = ROLES[component.role], len(component.pins)
    if line_impedance is None or "line" in role.sides or (role.two_terminal and pins <= 2):
        return []
    ohms = role.references(component.nameplate, pins)[0]
    return [
        f"{option('line_impedance')} has no effect on {quote(component.name)}, "
        f"whose pins work into {ohms:g} ohm"
    ]


def refuse_side(side: str | None, role: Role) -> None:
    if side is not None and not role.has_sides:
        raise InputError(
            "only a coupling filter has a line and a cable side", f"Drop {option('side')}."
        )


def is_two_port(measurement: Measurement) -> bool:
    """Whether the impedance is that of a Touchstone file's port 1 with a load behind it."""
    network = measurement.network
    if network is None or network.nports < 2 or measurement.impedance is None:
        return False
    z0, impedance = network.z0[:, 0], measurement.impedance
    own = np.allclose((impedance - z0) / (impedance + z0), network.s[:, 0, 0], rtol=0, atol=1e-12)
    return bool(own and abs(network.s[:, 1, 0]).max() > 1e-3)


def refuse_two_port(measurement: Measurement) -> None:
    if is_two_port(measurement):
        raise InputError(
            "this file has two ports, and a trap or coil is judged by its own impedance",
            f"Say how it was connected: {option('through', 'series')} or "
            f"{option('through', 'shunt')}.",
            file=measurement.source,
        )


def likely_role(measurement: Measurement) -> Role:
    """A one-port's impedance is a trap's; attenuation or return loss alone is a filter's."""
    if measurement.network is not None and measurement.network.nports == len(HYBRID.pins):
        return HYBRID
    if measurement.network is not None and measurement.impedance is not None:
        return FILTER if is_two_port(measurement) else TRAP
    only_reflection = measurement.return_loss is not None and measurement.impedance is None
    return FILTER if only_reflection or measurement.attenuation is not None else TRAP


@dataclass(frozen=True)
class _ImpedanceReadings(Response):
    """A one-port whose impedance is kept as it was read, so that no rounding moves a verdict."""

    ohms: ComplexArray

    def impedance(self, port: int = 0) -> ComplexArray:
        return self.ohms


def measured_response(
    measurement: Measurement, role: Role, z0: tuple[float, ...], side: str | None
) -> tuple[Response, list[str]] | None:
    """The measurement between the loads ``z0``, with notes, if it holds all S-parameters."""
    network, ohms = measurement.network, measurement.impedance
    if role.two_terminal:
        refuse_two_port(measurement)
        if ohms is None:
            raise InputError(
                "a trap is judged by the real part of its impedance, which this file does not give",
                "Measure R and X, or fit a model to the magnitude with `hfpath fit` and check "
                "that.",
                file=measurement.source,
            )
        s = ((ohms - z0[0]) / (ohms + z0[0]))[:, None, None]
        return _ImpedanceReadings(measurement.frequency, s, z0, ohms), []
    # An analyser with one source fills in zeros for S12 and S22.
    if network is None or network.nports != len(z0) or not np.any(network.s[:, 0, 1]):
        return None
    order = -1 if role.has_sides and measured_port(side, measurement, "impedance") else 1
    loads = (f"{ohm:g} ohm at port {port}" for port, ohm in enumerate(z0[::order], 1))
    note = f"the S-parameters are referred to {' and '.join(loads)}"
    if role.has_sides and side is None and len(set(network.z0[0])) == 1:
        note += f"; if port 1 is the cable, give {option('side', 'cable')}"
    s = renormalised(network, z0[::order]).s[:, ::order, ::order]
    return Response(network.f, s, z0), [note]


def measured_losses(
    measurement: Measurement, z0: tuple[float, ...], side: str | None
) -> tuple[dict[str, RealArray], list[str]]:
    """What a file with only some S-parameters, or with none, gives of the losses; and notes."""
    network, notes = measurement.network, []
    attenuation, return_loss = measurement.attenuation, measurement.return_loss
    if (
        network is not None
        and attenuation is not None
        and not np.allclose(sorted(network.z0[0, :2].real), sorted(z0[:2]))
    ):
        raise InputError(
            f"these S-parameters cannot be referred to {z0[0]:g} and {z0[1]:g} ohm",
            "Measure all four of a two-port, or fit a model with `hfpath fit` and check that.",
            file=measurement.source,
        )
    if measurement.impedance is not None and (
        return_loss is None or network is not None or measurement.has_unreferred_waves
    ):
        nominal = z0[measured_port(side, measurement, "impedance")]
        return_loss = conversions.return_loss(measurement.impedance, nominal)
        notes.append(f"the return loss is computed from the impedance, against {nominal:g} ohm")
    if attenuation is not None or measurement.impedance is None:
        notes += reference_notes(measurement, z0)
    losses = {"attenuation": attenuation, "return loss": return_loss}
    return {name: values for name, values in losses.items() if values is not None}, notes
