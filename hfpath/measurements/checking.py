"""Which curves and limits a trap or filter is judged by, from its model or from its readings."""

from __future__ import annotations

import os
from dataclasses import dataclass, replace

import numpy as np

from hfpath.arrays import ComplexArray, RealArray
from hfpath.errors import InputError
from hfpath.measurements import conversions
from hfpath.measurements.data import Measurement
from hfpath.measurements.norms import (
    ATTENUATION_NORM,
    SEPARATOR_ATTENUATION,
    Check,
    Curve,
    blocking_loss,
    hold,
    tabulated,
    tapping_loss,
)
from hfpath.measurements.residuals import (
    is_two_port,
    measured_port,
    reference_notes,
    refuse_side,
    refuse_two_port,
)
from hfpath.models.component import Band, Nameplate
from hfpath.models.filters import NOMINAL_IMPEDANCE
from hfpath.models.ratings import RETURN_LOSS_NORM
from hfpath.models.testbench import Response
from hfpath.touchstone.waves import renormalised


@dataclass(frozen=True, kw_only=True)
class Limits:
    """What is asked for, in SI and dB.

    What is None comes from the book's tables if ``voltage`` or ``scheme`` is given, else from the
    nameplate, else from the norms for 35 to 220 kV, phase to earth.
    """

    band: Band | None = None
    voltage: float | None = None
    scheme: str | None = None
    line_impedance: float | None = None
    resistance: float | None = None
    attenuation: float | None = None
    return_loss: float | None = None

    def completed(self, plate: Nameplate, role: str) -> Limits:
        is_trap = role not in ("filter", "separator")
        for name in ("attenuation", "return_loss") if is_trap else ("resistance",):
            if getattr(self, name) is not None:
                raise InputError(
                    f"a {role} is not judged by its {name.replace('_', ' ')}",
                    f"Drop --{name.replace('_', '-')}, or say what was measured with --as.",
                )
        if role == "separator" and (self.voltage or self.scheme or self.line_impedance):
            raise InputError(
                "a separator's norm does not depend on the line",
                "Drop --voltage, --scheme and --line-impedance.",
            )
        line, resistance = tabulated(self.voltage, self.scheme)
        if self.voltage is None and self.scheme is None:
            line, resistance = plate.line_impedance or line, plate.blocking_resistance or resistance
        norms = {
            "filter": (ATTENUATION_NORM, plate.return_loss or RETURN_LOSS_NORM),
            "separator": (SEPARATOR_ATTENUATION, None),
        }
        attenuation, return_loss = norms.get(role, (None, None))
        return replace(
            self,
            line_impedance=self.line_impedance or line,
            resistance=self.resistance or resistance,
            attenuation=self.attenuation or attenuation,
            return_loss=self.return_loss or return_loss,
        )

    def rated(self, plate: Nameplate) -> list[Band]:
        if self.band:
            return [self.band]
        return [plate.band] if plate.band else [(spot, spot) for spot in plate.frequencies]


def _trap_curves(impedance: ComplexArray, limits: Limits) -> list[Curve]:
    """A station's reactance may cancel the trap's, which leaves only the resistance (6.14)."""
    line, resistance = limits.line_impedance or 0.0, np.maximum(impedance.real, 1e-9)
    return [
        Curve("resistance", "ohm", impedance.real, 1, limits.resistance),
        Curve("impedance", "ohm", abs(impedance), 1),
        Curve("tapping loss", "dB", tapping_loss(impedance + 1e-9, line), -1),
        Curve("tapping loss by resistance", "dB", tapping_loss(resistance, line), -1),
        Curve("blocking loss", "dB", blocking_loss(impedance, line), 1),
        Curve("blocking loss by resistance", "dB", blocking_loss(resistance, line), 1),
    ]


def _filter_curves(
    attenuation: RealArray | None, return_loss: RealArray | None, limits: Limits
) -> list[Curve]:
    curves = []
    if attenuation is not None:
        curves.append(Curve("attenuation", "dB", attenuation, -1, limits.attenuation))
    if return_loss is not None:
        curves.append(Curve("return loss", "dB", return_loss, 1, limits.return_loss))
    return curves


def check_response(
    name: str, role: str, response: Response, plate: Nameplate, limits: Limits
) -> Check:
    """Judge S-parameters on the bench. A coupling filter's return loss is the cable's (6.7)."""
    if len(response.z0) == 1:
        curves = _trap_curves(response.impedance(), limits)
    else:
        return_loss = response.return_loss(int(role == "filter"))
        curves = _filter_curves(response.attenuation(), return_loss, limits)
    check = hold(name, role, response.frequency, curves, limits.rated(plate))
    return check if role == "separator" else replace(check, line_impedance=limits.line_impedance)


def likely_role(measurement: Measurement) -> str:
    """A one-port's impedance is a trap's; attenuation or return loss alone is a filter's."""
    if measurement.network is not None and measurement.impedance is not None:
        return "filter" if is_two_port(measurement) else "trap"
    only_reflection = measurement.return_loss is not None and measurement.impedance is None
    return "filter" if only_reflection or measurement.attenuation is not None else "trap"


def check_measurement(
    measurement: Measurement, role: str, plate: Nameplate, limits: Limits, side: str | None
) -> Check:
    name, notes = os.path.basename(measurement.source) or "the measurement", []
    line, cable = limits.line_impedance or 0.0, plate.cable_impedance or NOMINAL_IMPEDANCE
    refuse_side(side, role)
    z0 = (line if role == "filter" else cable, cable)
    if role not in ("filter", "separator"):
        curves = _trap_curves(_trap_impedance(measurement), limits)
    elif measurement.network is not None and _is_complete_two_port(measurement.network.s):
        order = -1 if role == "filter" and measured_port(side, measurement, "impedance") else 1
        network = renormalised(measurement.network, z0[::order])
        response = Response(network.f, network.s[:, ::order, ::order], z0)
        note = "the S-parameters are referred to {:g} ohm at port 1 and {:g} ohm at port 2"
        if role == "filter" and side is None and len(set(measurement.network.z0[0])) == 1:
            note += "; if port 1 is the cable, give --side cable"
        checked = check_response(name, role, response, plate, limits)
        return replace(checked, notes=(note.format(*z0[::order]), *checked.notes))
    else:
        _refuse_other_references(measurement, z0)
        return_loss = measurement.return_loss
        if measurement.impedance is not None and (
            return_loss is None
            or measurement.network is not None
            or measurement.has_unreferred_waves
        ):
            nominal = z0[measured_port(side, measurement, "impedance")]
            return_loss = conversions.return_loss(measurement.impedance, nominal)
            notes.append(f"the return loss is computed from the impedance, against {nominal:g} ohm")
        if measurement.attenuation is not None or measurement.impedance is None:
            notes += reference_notes(measurement, z0)
        curves = _filter_curves(measurement.attenuation, return_loss, limits)
        if all(curve.limit is None for curve in curves):
            raise InputError(
                f"this file gives nothing that the norm for a {role} limits",
                "Measure the attenuation, or fit a model with `hfpath fit` and check that.",
                file=measurement.source,
            )
        if role == "filter" and len(curves) == 1:
            notes.append(f"only the {curves[0].name} is judged; the norm needs both of its curves")
    check = hold(name, role, measurement.frequency, curves, limits.rated(plate), notes)
    return check if role in ("filter", "separator") else replace(check, line_impedance=line)


def _is_complete_two_port(s: ComplexArray) -> bool:
    """An analyser with one source fills in zeros for S12 and S22."""
    return s.shape[1] == 2 and bool(np.any(s[:, 0, 1]))


def _refuse_other_references(measurement: Measurement, z0: tuple[float, float]) -> None:
    network = measurement.network
    if network is None or measurement.attenuation is None:
        return
    if not np.allclose(sorted(network.z0[0, :2].real), sorted(z0)):
        raise InputError(
            f"these S-parameters cannot be referred to {z0[0]:g} and {z0[1]:g} ohm",
            "Measure all four of a two-port, or fit a model with `hfpath fit` and check that.",
            file=measurement.source,
        )


def _trap_impedance(measurement: Measurement) -> ComplexArray:
    refuse_two_port(measurement)
    if measurement.impedance is None:
        raise InputError(
            "a trap is judged by the real part of its impedance, which this file does not give",
            "Measure R and X, or fit a model to the magnitude with `hfpath fit` and check that.",
            file=measurement.source,
        )
    return measurement.impedance
