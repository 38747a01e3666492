"""How far a circuit on the bench is from a measurement, on one scale for every kind of reading."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from hfpath.errors import InputError, option, quote
from hfpath.measurements.bench_setup import measured_port, refuse_side, refuse_two_port
from hfpath.measurements.hints import Hints
from hfpath.measurements.measured_networks import is_through
from hfpath.measurements.measurement import Measurement
from hfpath.measurements.readers.conversions import network_curves
from hfpath.models.equipment.component import Band, Component
from hfpath.models.equipment.roles import ROLES
from hfpath.models.equipment.testbench import Bench, Response
from hfpath.numerics.arrays import ComplexArray, RealArray
from hfpath.numerics.lumped import GROUND, LumpedNetwork
from hfpath.quantities import format_quantity, parse_quantity, to_si

# "impedance", "magnitude", "attenuation", "return loss", or an S-parameter such as "S31".
Quantity = str
Curves = dict[Quantity, RealArray | ComplexArray]

NEPERS_PER_DB = float(np.log(10) / 20)
MOST_FITTED_READINGS = 2001
MOST_OUTLIERS = 3

_FEWEST_READINGS = 3


def relative_error(given: object) -> float:
    """An instrument's error as a fraction, from that or from text in % or dB."""
    if not isinstance(given, str):
        return to_si(given, "", "error")
    if given.rstrip().casefold().endswith(("db", "дб")):
        return parse_quantity(given, "dB") * float(np.log(10)) / 20
    return parse_quantity(given, "%") / 100


@dataclass(frozen=True, eq=False)
class BenchReadings:
    """What was read at each frequency, at which port of which bench.

    Where the S-parameters themselves are fitted, ``summary`` holds port 1's impedance and the
    attenuation to port 2, which are only reported.
    """

    frequency: RealArray
    curves: Curves
    ports: dict[Quantity, int]
    bench: Bench
    summary: Curves = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    @classmethod
    def of(
        cls,
        measurement: Measurement,
        component: Component,
        *,
        band: Band | None = None,
        side: str | None = None,
        line_impedance: float | None = None,
    ) -> BenchReadings:
        role = ROLES[component.role]
        bench, notes = _bench(measurement, component, line_impedance)
        network, waves = measurement.network, {}
        if network is not None and _fits_waves(component, bench, network.nports):
            waves = measured_waves(network.s)
            if is_through(measurement):
                notes.append(f"{option('through')} is not used: this is no two-terminal component")
                own = network_curves(network, Hints()).get("impedance")
                measurement = replace(measurement, impedance=own, magnitude=None)
        if len(bench.z0) == 1:
            refuse_two_port(measurement)
        curves = _independent_curves(measurement, two_port=len(bench.z0) > 1)
        if not curves:
            raise InputError(
                f"a {component.role} is measured by its impedance, and this file holds none",
                "Name the model of a filter, or another file.",
                file=measurement.source,
            )
        refuse_side(side, role)
        sided = role.has_sides and len(bench.z0) == 2
        if side is not None and not sided:
            raise InputError(
                "the file's ports are taken in the order of the pins", f"Drop {option('side')}."
            )
        ports = {name: measured_port(side, measurement, name) if sided else 0 for name in curves}
        if network is not None and 1 < network.nports <= len(bench.z0):
            references = tuple(map(float, network.z0[0].real))
            turned = sided and measured_port(side, measurement, "impedance")
            bench = Bench(references[::-1] if turned else references + bench.z0[len(references) :])
        if len(bench.z0) > 2:
            notes.append(_ports_note(component, bench, network.nports if waves and network else 2))
        curves, summary = (waves, curves) if waves else (curves, {})
        readings = cls(measurement.frequency, curves, ports, bench, summary, tuple(notes))
        low, high = band or (0, np.inf)
        usable = (readings.frequency >= low) & (readings.frequency <= high)
        for name, values in curves.items():
            usable &= np.isfinite(values) & (
                (values != 0) | (name not in ("impedance", "magnitude"))
            )
        return readings.rows(np.flatnonzero(usable & (readings.frequency > 0)))

    def rows(self, indices: np.ndarray) -> BenchReadings:
        curves, summary = (
            {name: values[indices] for name, values in group.items()}
            for group in (self.curves, self.summary)
        )
        return replace(self, frequency=self.frequency[indices], curves=curves, summary=summary)

    def thinned(self, most: int) -> BenchReadings:
        return self.rows(np.unique(np.linspace(0, len(self.frequency) - 1, most).astype(int)))

    @property
    def residual_names(self) -> list[str]:
        names = []
        for name in self.curves:
            if wave_ports(name):
                names += [f"{name} real part", f"{name} imaginary part"]
            else:
                names += ["magnitude", "phase"] if name == "impedance" else [name]
        return names

    def fractions(self, residuals: RealArray) -> RealArray:
        """Residuals as true fractions of the model: a reading of a fifth is -0.8, not ln 0.2."""
        ratios = [name in ("magnitude", "attenuation") for name in self.residual_names]
        return np.where(ratios, np.expm1(residuals), residuals)

    def modelled(self, response: Response) -> Curves:
        """What the same instruments would read on a model."""
        curves: Curves = {}
        for name in self.curves:
            port = self.ports.get(name, 0)
            if pair := wave_ports(name):
                curves[name] = response.s[:, pair[0], pair[1]]
            elif name == "attenuation":
                curves[name] = response.attenuation()
            elif name == "return loss":
                curves[name] = response.return_loss(port)
            else:
                impedance = response.impedance(port)
                curves[name] = impedance if name == "impedance" else abs(impedance)
        return curves

    def residuals(self, network: LumpedNetwork) -> RealArray:
        """Measured less modelled, shaped (frequency, residual); 0.05 is an error of about 5 %.

        Ratios are taken as logarithms, so the phase is in radians. Return loss is compared as
        twice the reflection factor, which a bridge 5 % out reads 0.025 wrong however deep the null.
        So is each complex reflection; a complex transmission is compared as it is.
        """
        columns = []
        for name, model in self.modelled(self.bench.response(network, self.frequency)).items():
            measured = self.curves[name]
            if pair := wave_ports(name):
                difference = (measured - model) * (2 if pair[0] == pair[1] else 1)
                columns += [difference.real, difference.imag]
            elif name == "attenuation":
                columns.append((measured - model) * NEPERS_PER_DB)
            elif name == "return loss":
                columns.append(2 * (10 ** (-measured / 20) - 10 ** (-model / 20)))
            else:
                ratio = np.log(measured / np.where(model == 0, 1e-12, model))
                columns += [ratio.real, ratio.imag] if name == "impedance" else [ratio]
        return np.column_stack(columns)


def enough_readings(usable: BenchReadings, unknowns: int, file: str) -> BenchReadings:
    count = len(usable.frequency)
    if count < _FEWEST_READINGS:
        raise InputError(
            f"there are only {count} usable readings",
            f"A fit needs at least {_FEWEST_READINGS} within its band, and a good one about 20.",
            file=file,
        )
    if unknowns >= (numbers := count * len(usable.residual_names)):
        raise InputError(
            f"{numbers} measured numbers cannot fix {unknowns} values",
            "Vary fewer, or measure at more frequencies.",
        )
    return usable.thinned(MOST_FITTED_READINGS)


def left_out_notes(
    measurement: Measurement, usable: BenchReadings, used: BenchReadings, band: Band | None
) -> list[str]:
    low, high = band or (0, np.inf)
    offered = np.count_nonzero((measurement.frequency >= low) & (measurement.frequency <= high))
    notes = []
    if dropped := offered - len(usable.frequency):
        notes.append(f"{dropped} readings are left out: a value is zero or missing")
    if len(used.frequency) < len(usable.frequency):
        notes.append(f"{len(used.frequency)} evenly chosen readings of {offered} are used")
    return notes


def outlier_note(frequency: float) -> str:
    return (
        f"the reading at {format_quantity(frequency, 'Hz')} is far from its "
        "neighbours and is left out; check how it was written down, or measure there again"
    )


def wave_ports(name: Quantity) -> tuple[int, int] | None:
    """The row and column, from 0, of an S-parameter's name; None for another quantity."""
    if not name.startswith("S"):
        return None
    row, column = name[1:].split("_") if "_" in name else list(name[1:])
    return int(row) - 1, int(column) - 1


def measured_waves(s: ComplexArray) -> Curves:
    """Analysers fill in zeros for what they did not measure."""
    gap = "_" if s.shape[1] > 9 else ""
    return {
        f"S{row + 1}{gap}{column + 1}": s[:, row, column]
        for column, row in np.ndindex(s.shape[1:])
        if s[:, row, column].any()
    }


def _fits_waves(component: Component, bench: Bench, ports: int) -> bool:
    """A filter is held to the curves of its norms; a circuit or a hybrid to all that was read."""
    return 1 < ports <= len(bench.z0) and (len(bench.z0) > 2 or ROLES[component.role].two_terminal)


def _bench(
    measurement: Measurement, component: Component, line_impedance: float | None
) -> tuple[Bench, list[str]]:
    """A circuit of two pins with a part to ground is a two-port, if it was measured as one."""
    role, network, pins = ROLES[component.role], measurement.network, component.pins
    bench = role.bench(component, line_impedance)
    if network is not None and network.nports > max(len(pins), 2):
        raise InputError(
            f"this file has {network.nports} ports, and {quote(component.name)} has "
            f"{len(pins)} pins",
            "Name a model with a pin for each port.",
            file=measurement.source,
        )
    earthed = any(GROUND in (part.a, part.b) for part in component.network.elements)
    if not (role.two_terminal and len(pins) == 2 and earthed):
        return bench, []
    if measurement.attenuation is not None and (role.general or not is_through(measurement)):
        z0 = role.references(component.nameplate, 2, line_impedance)
        return (bench if len(bench.z0) == 2 else Bench(z0)), []
    if measurement.magnitude is None or not role.general:
        return bench, []
    note = (
        f"the impedance is taken as read at {quote(pins[0])} with {quote(pins[1])} earthed; "
        "a Touchstone file of two ports would fit the circuit as the two-port that it is"
    )
    return Bench(bench.z0[:1]), [note]


def _ports_note(component: Component, bench: Bench, measured: int) -> str:
    pins = [quote(pin) for pin in component.pins]
    ends = zip(pins[measured:], bench.z0[measured:], strict=False)
    loads = "".join(f"; {pin} is taken as loaded by {ohm:g} ohm" for pin, ohm in ends)
    return f"the measured ports are taken to be {', '.join(pins[:measured])}, in that order{loads}"


def _independent_curves(measurement: Measurement, *, two_port: bool) -> Curves:
    """A complex impedance already holds the magnitude and the return loss."""
    curves: Curves = {}
    if measurement.impedance is not None:
        curves["impedance"] = measurement.impedance
    elif measurement.magnitude is not None:
        curves["magnitude"] = measurement.magnitude
    if two_port and measurement.attenuation is not None:
        curves["attenuation"] = measurement.attenuation
    if two_port and measurement.return_loss is not None and measurement.impedance is None:
        curves["return loss"] = measurement.return_loss
    return curves
