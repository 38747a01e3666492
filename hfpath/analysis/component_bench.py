"""One component alone on the test bench: simulated, checked, and confirmed after a fit."""

from __future__ import annotations

import os
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from hfpath.analysis.result import Result
from hfpath.analysis.result_columns import columns, sweep_table
from hfpath.analysis.simulation import simulate
from hfpath.description.elements.norm_sets import Norms
from hfpath.description.extraction import bench_path
from hfpath.description.roots import Path
from hfpath.description.single_components import (
    ComponentLike,
    as_component,
    as_norms,
    as_saved,
)
from hfpath.engines.ngspice_process import DEFAULT_TIME_LIMIT
from hfpath.errors import InputError, option, quote, suggest
from hfpath.files import FileName
from hfpath.generators.macromodels.block_models import CARRIER_BAND
from hfpath.measurements.bench_setup import (
    likely_role,
    optional_amount,
    optional_band,
    unused_line_impedance,
)
from hfpath.measurements.check_result import Check
from hfpath.measurements.component_fit.fit_result import ComponentFit
from hfpath.measurements.measurement import Measurement
from hfpath.measurements.norms import Limits, check_measurement, check_response
from hfpath.measurements.readers.measurement_files import as_measurement, is_network
from hfpath.models.equipment.component import Band, BandLike, Component, Nameplate
from hfpath.models.equipment.measured_network import MeasuredNetwork
from hfpath.models.equipment.norm_tables import NormSet
from hfpath.models.equipment.roles import ROLES
from hfpath.models.equipment.testbench import Response
from hfpath.models.path import (
    HIGHEST_FREQUENCY,
    MOST_POINTS,
    MOST_RESULT_VALUES,
    FrequencyGrid,
)
from hfpath.numerics.lumped import LumpedNetwork
from hfpath.quantities import to_si
from hfpath.results import Table

if TYPE_CHECKING:
    from hfpath.measurements.readers.measurement_files import MeasurementLike

_CHECK_POINTS = 4001
_CONFIRMED_POINTS = 101


@dataclass(frozen=True, eq=False, repr=False)
class BenchResult(Result):
    """A `Result` of one component on the test bench. `simulate_component` makes it.

    Its JSON and table are those of ``hfpath bench``, and it has the further plot ``"bench"``.

    Attributes
    ----------
    component : Component
        What was simulated.
    path, engine, engine_version, distance, warnings
        As in any `Result`.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.simulate_component("VZ 630-0.5/100-200", engine="native").component.role
    'trap'
    """

    component: Component = field(kw_only=True)

    def _answer(self) -> dict[str, object]:
        return {
            "name": self.component.name,
            "engine": self.engine,
            "distance": self.max_s_error,
            "ports": [{"name": port.name, "z0_ohm": port.z0} for port in self.path.ports],
            **columns(self),
        }

    def _tables(self) -> dict[str, Table]:
        return {"sweep": sweep_table(self)}


def _around(component: Component, rated: Band | None, factor: float) -> Band:
    """A sweep somewhat wider than the rated band, and never wider than a measured model's data."""
    low, high = (rated[0] / factor, rated[1] * factor) if rated else CARRIER_BAND
    if isinstance(component.body, MeasuredNetwork):
        known = component.body.frequency[component.body.frequency > 0]
        inside = max(low, known[0]), min(high, known[-1])
        return inside if inside[0] < inside[1] else (known[0], known[-1])
    if not rated and component.measured_band:
        return component.measured_band
    return low, min(high, max(HIGHEST_FREQUENCY, 2 * low))


def simulate_component(
    component: ComponentLike,
    *,
    sweep: BandLike | None = None,
    points: int = 401,
    line_impedance: float | str | None = None,
    engine: str | None = None,
    timeout: float = DEFAULT_TIME_LIMIT,
) -> BenchResult:
    """Simulate a component alone, on the test bench of Shkarin's section 6.3.

    Parameters
    ----------
    component
        A component, its element, or its name in the catalogue.
    sweep
        The lowest and highest frequency, in Hz. By default, somewhat beyond the rated band.
    points
        The number of frequencies.
    line_impedance
        The reference of a port on the line, in ohm. By default, the nameplate's; 450 for a trap.
    engine, timeout
        As for `simulate`.

    Returns
    -------
    BenchResult
        A trap is one port, with its bus end earthed. A coupling filter's port 1 is the line and
        its port 2 the cable, each with its rated impedance.

    Examples
    --------
    >>> import hfpath as hf
    >>> trap = hf.design("trap", "resistive", resistance="650 ohm")
    >>> result = hf.simulate_component(trap, sweep="100-200 kHz", points=3, engine="native")
    >>> result.network.z[:, 0, 0].real.round().tolist()
    [650.0, 650.0, 650.0]
    """
    unit, line = as_component(component), optional_amount(line_impedance, "ohm", "line_impedance")
    unused = unused_line_impedance(unit, line)
    bench = on_the_bench(unit, sweep, points, None if unused else line)
    result = simulate(bench, engine=engine, timeout=timeout)
    solved = {each.name: getattr(result, each.name) for each in fields(result)}
    return replace(BenchResult(**solved, component=unit), warnings=(*unused, *result.warnings))


def on_the_bench(
    component: Component,
    sweep: BandLike | None = None,
    points: int = 401,
    line_impedance: float | str | None = None,
) -> Path:
    line = optional_amount(line_impedance, "ohm", "line_impedance")
    if unused := unused_line_impedance(component, line):
        raise InputError(unused[0], "Drop it.")
    bench, count = ROLES[component.role].bench(component, line), to_si(points, "", "points")
    low, high = optional_band(sweep, "sweep") or _around(component, component.nameplate.span, 1.5)
    if not 0 < low < high <= HIGHEST_FREQUENCY:
        raise InputError(
            "the sweep is out of range",
            f"It must rise, from above 0 to {HIGHEST_FREQUENCY / 1e6:g} MHz.",
        )
    most = min(MOST_POINTS, MOST_RESULT_VALUES // len(bench.z0) ** 2)
    if count % 1 or not 2 <= count <= most:
        raise InputError(f"the sweep cannot have {points} points", f"Give 2 to {most}.")
    swept = FrequencyGrid(low, high, int(count), "log" if high > 10 * low else "linear")
    return bench_path(component, bench, swept)


def response_of(result: Result) -> Response:
    return Response(result.frequency, result.network.s, tuple(p.z0 for p in result.path.ports))


def check_component(
    subject: ComponentLike | MeasurementLike,
    *,
    model: ComponentLike | None = None,
    role: str | None = None,
    side: str | None = None,
    norms: Norms | FileName | None = None,
    norms_id: str | None = None,
    **limits: Any,
) -> Check:
    """Check a component's model, or its measurement, against a specification.

    Parameters
    ----------
    subject
        A component, its element, or its name in the catalogue. Or a measurement of it: a
        `Measurement`, an ``skrf.Network`` or a file's name.
    model
        For a measurement: the component whose nameplate applies.
    role
        For a measurement: "trap", "filter", "hybrid" or another. By default the model's; without
        one, a one-port's impedance is a trap's, a three-port a hybrid's, and all else
        a coupling filter's.
    side
        For a measurement: where a coupling filter was read, "line" or "cable".
    norms, norms_id
        Limits in place of the nameplate's and the default (Shkarin's): a `Norms`, its name in the
        catalogue or in the component's file, or a file. The id chooses among a file's sets.
    **limits
        What replaces the nameplate and the limits: the ``band`` in Hz; the line's ``voltage`` in V
        (35 to 750 kV) and coupling ``scheme``, which choose from the book's tables 6.1 and 6.3;
        ``line_impedance``, and a trap's least ``resistance`` and ``impedance`` (|Z|), in ohm; in
        dB, the maximum ``attenuation`` and ``tapping_loss``, and the minimum ``return_loss``,
        ``blocking_loss`` and ``isolation``.

    Returns
    -------
    Check
        With ``passed``, ``verdict``, the ``bands`` in which the limits are met, ``figures``, and
        a trap's ``tuned_frequencies``.

    Examples
    --------
    >>> import hfpath as hf
    >>> trap = hf.load_component("VZ 630-0.5/100-200")
    >>> hf.check_component(trap, voltage="220 kV").verdict
    'meets the norm in 100-200 kHz'
    >>> hf.check_component(trap, band="60-200 kHz").passed
    False
    """
    if norms_id is not None and norms is None:
        raise InputError(f"{option('norms_id')} needs a file", f"Give it with {option('norms')}.")
    if not is_measured(subject):
        component = as_component(cast("ComponentLike", subject))
        if model or role or side:
            given = f"{option('model')}, {option('role', flag='as')} and {option('side')}"
            raise InputError(f"{given} describe a measurement", "Drop them.")
        named = None if norms is None else as_norms(norms, norms_id, component.files)
        return _check_model(component, limits, named)
    if role is not None and role not in (known := [n for n, r in ROLES.items() if not r.general]):
        raise InputError(f"there is no specification for a {quote(role)}", suggest(role, known))
    measurement, plate = as_measurement(cast("MeasurementLike", subject)), Nameplate()
    files: tuple[str, ...] = ()
    if model is not None:
        rated = as_component(model)
        plate, role, files = rated.nameplate, role or rated.role, rated.files
    named = None if norms is None else as_norms(norms, norms_id, files)
    held = Limits.of(ROLES[role] if role else likely_role(measurement), plate, limits, named)
    check = check_measurement(measurement, plate, held, side)
    return replace(check, subject_warnings=measurement.warnings)


def is_measured(subject: object) -> bool:
    """A name stands for measured data if it is a file's, other than a description's."""
    if isinstance(subject, str | os.PathLike):
        return os.path.exists(subject) and not os.fspath(subject).lower().endswith(".xml")
    return isinstance(subject, Measurement) or is_network(subject)


def _check_model(component: Component, asked: dict[str, Any], named: NormSet | None) -> Check:
    role = ROLES[component.role]
    if role.general and len(component.pins) != 2:
        raise InputError(
            f"no specification covers {quote(component.name)}, which has {len(component.pins)} "
            "pins",
            "Simulate it with `hfpath bench`.",
        )
    limits = Limits.of(role, component.nameplate, asked, named)
    bench = role.bench(component, limits.line_impedance)
    edges = [edge for band in limits.rated for edge in band]
    if edges and not 1 <= min(edges) <= max(edges) <= HIGHEST_FREQUENCY:
        raise InputError("the band is out of range", "Check its unit.")
    low, high = _around(component, (min(edges), max(edges)) if edges else None, 2)
    if isinstance(component.body, LumpedNetwork):
        frequency = np.union1d(np.geomspace(low, high, _CHECK_POINTS), edges)
        check = check_response(component.name, bench.response(component.body, frequency), limits)
        beyond = component.band_warnings(min(edges), max(edges)) if edges else []
        return replace(check, subject_warnings=(*check.subject_warnings, *beyond))
    path = bench_path(component, bench, FrequencyGrid(low, high, _CHECK_POINTS, "log"))
    exact = isinstance(component.body, MeasuredNetwork)
    result = simulate(path, engine="native" if exact else None)
    check = check_response(component.name, response_of(result), limits)
    return replace(check, subject_warnings=result.warnings)


def confirm(
    fit: ComponentFit, *, engine: str | None = None, timeout: float = DEFAULT_TIME_LIMIT
) -> tuple[ComponentFit, Result]:
    """Simulate the fitted model as it is saved. The fit comes back with the error of that run."""
    saved = as_saved(fit.component)
    bench, measured = fit.readings.bench, fit.readings.frequency
    sweep = FrequencyGrid(float(measured[0]), float(measured[-1]), _CONFIRMED_POINTS, "log")
    result = simulate(bench_path(saved, bench, sweep), engine=engine, timeout=timeout)
    fitted = bench.response(fit.component.network, result.frequency)
    error = float(abs(result.network.s - fitted.s).max())
    warnings = (*fit.warnings, *result.warnings)
    return replace(fit, engine=result.engine, max_s_error=error, warnings=warnings), result
