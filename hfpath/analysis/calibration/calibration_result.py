"""What a calibration gives, and what it says of how far its values can be trusted."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace

import numpy as np

from hfpath.analysis.path_fit.described_unknowns import RESONANCE_PARTS, UnknownValue
from hfpath.analysis.path_fit.description_fit import DescriptionFit, settings_of
from hfpath.analysis.path_fit.description_search import FoundDescription
from hfpath.analysis.path_fit.readings import (
    ATTENUATION,
    FEWEST_POINTS,
    REFLECTION,
    as_read,
)
from hfpath.analysis.path_fit.sweeps import Curves, MeasuredSweep, exact_curves, misses
from hfpath.description.roots import Path
from hfpath.display_units import readable
from hfpath.errors import option, quote
from hfpath.models.lines.medium import DB_PER_NEPER
from hfpath.results import AnalysisResult, Table

_NORMAL_95 = 1.96
_DETERMINED = 1 / 3  # of the prior standard deviation
_NO_EFFECT = 1e-3  # the information about a value, as a share of the prior's
_TRADED = 0.15  # an entry of the projection on the directions that the data does not show
_DIGITS = 7
# Beyond these factors a value is no tolerance: a route is known to 3 %, and a part to 20 %.
_PLAUSIBLE_FACTORS = {"length": 1.04, "other": 1.2}
_PLAUSIBLE_EARTH = (0.2, 20e3)  # ohm*m: from sea water to dry rock
_CURVE_NAMES = {"magnitude": "magnitude_ohm", "angle": "angle_deg", REFLECTION: "return_loss_db"}


@dataclass(frozen=True, kw_only=True)
class FittedValue:
    """In SI. ``low`` to ``high`` is its 95 % interval; ``described`` is None if it was added."""

    address: str
    unit: str
    described: float | None
    value: float
    low: float
    high: float
    determined: bool
    plausible: bool


@dataclass(frozen=True, kw_only=True)
class Resonance:
    """A series R-L-C that was added to a station. ``low`` and ``high`` are of its frequency."""

    address: str
    station: str
    frequency_hz: float
    low_hz: float
    high_hz: float


@dataclass(frozen=True, kw_only=True)
class Misfit:
    """The r.m.s. figures of one curve, in ``unit``. ``port`` is the sender."""

    source: str
    state: str | None
    port: str
    curve: str
    unit: str
    before: float
    after: float
    noise: float


@dataclass(frozen=True, eq=False)
class ComparedSweep:
    """A sweep, with the curves of the described and of the calibrated path."""

    sweep: MeasuredSweep
    port: str
    before: Curves
    after: Curves


@dataclass(frozen=True, eq=False, kw_only=True)
class Calibration(AnalysisResult):
    """What `calibrate` gives. Its tables are ``parameters``, ``misfits`` and ``curves``.

    Attributes
    ----------
    path : Path
        The calibrated description.
    values : dict
        Each changed value in SI, by its address in ``path``. Apart from the parts of the added
        ``resonances``, ``with_values`` takes them on the described path too.
    parameters : tuple
        Each has its ``address``, ``unit``, ``described`` and fitted ``value``, and a 95 % interval
        from ``low`` to ``high``. It is ``determined`` if the data narrows it down, and
        ``plausible`` unless it is at a bound or further off than a healthy path's would be.
    resonances : tuple
        The series R-L-C apparatus that were added, each with its ``address``, its ``station``, and
        its ``frequency_hz`` from ``low_hz`` to ``high_hz``.
    inseparable : tuple of tuple of str
        Groups of addresses of which the data shows only a combination.
    misfits : tuple
        For each measured ``curve``: its ``source``, ``state`` and ``port``; and in ``unit`` the
        r.m.s. misfit ``before`` and ``after``, and the ``noise``.
    explained : bool
        Whether the calibrated path fits every curve down to its noise.
    widening : float
        How many times the intervals were widened for a smooth misfit; 1 if there is none.
    warnings : tuple of str
        What to know before trusting the figures.

    Examples
    --------
    >>> import hfpath as hf
    >>> path, file = hf.load("examples/calibration.xml"), "examples/calibration-synthetic.csv"
    >>> found = hf.calibrate(path, file, "west-east.length", only=True)
    >>> found.path == path.with_values(found.values)
    True
    """

    path: Path
    values: Mapping[str, float]
    parameters: tuple[FittedValue, ...]
    resonances: tuple[Resonance, ...]
    inseparable: tuple[tuple[str, ...], ...]
    misfits: tuple[Misfit, ...]
    explained: bool
    widening: float = 1.0
    warnings: tuple[str, ...] = ()
    _compared: tuple[ComparedSweep, ...] = field(repr=False)

    def __repr__(self) -> str:
        fit = "down to the noise" if self.explained else "not down to the noise"
        return f"<Calibration of {self.path.name!r}: {len(self.parameters)} values, {fit}>"

    def _title(self) -> str:
        return f"{self.path.name}: calibration"

    def _answer(self) -> dict[str, object]:
        return {
            "name": self.path.name,
            "explained": self.explained,
            "values": self.values,
            "parameters": [asdict(each) for each in self.parameters],
            "resonances": [asdict(each) for each in self.resonances],
            "inseparable": self.inseparable,
            "misfits": [asdict(each) for each in self.misfits],
            "widening": self.widening,
        }

    def _tables(self) -> dict[str, Table]:
        header = ("source", "state", "port", "curve", "frequency_hz", "measured", "before", "after")
        return {
            "parameters": Table.of_records([asdict(each) for each in self.parameters]),
            "misfits": Table.of_records([asdict(each) for each in self.misfits]),
            "curves": Table.of_rows(header, (r for c in self._compared for r in _curve_rows(c))),
        }


def compared_sweeps(calibration: Calibration) -> tuple[ComparedSweep, ...]:
    return calibration._compared


def _curve_rows(compared: ComparedSweep) -> Iterator[tuple[object, ...]]:
    sweep = compared.sweep
    for name, measured in sweep.readings.curves.items():
        where = sweep.source, sweep.state, compared.port, _CURVE_NAMES.get(name, f"{name}_db")
        curves = (as_read(name, c) for c in (measured, compared.before[name], compared.after[name]))
        for row in np.column_stack([sweep.readings.frequency, *curves]).tolist():
            yield *where, *row


def calibration_of(
    found: FoundDescription, sweeps: Sequence[MeasuredSweep], warnings: Sequence[str]
) -> Calibration:
    fit, model = found.best, found.best.model
    parameters = tuple(_fitted_values(fit, found.rival))
    changed = {each.address: each.value for each in parameters if each.value != each.described}
    values = {a: _rounded(x) for a, x in settings_of(model.unknowns, changed).items()}
    path = model.extended.with_values(values)
    before, after = (
        exact_curves({s.state: each.in_state(s.state) for s in sweeps}, sweeps)
        for each in (model.path, path)
    )
    ports = [path.ports[sweep.ports[0]].name for sweep in sweeps]
    compared = tuple(map(ComparedSweep, sweeps, ports, before, after))
    unexplained = list(_unexplained(compared, fit.widening))
    calibration = Calibration(
        path=path,
        values=values,
        parameters=parameters,
        resonances=tuple(_resonances(fit)),
        inseparable=_inseparable(fit),
        misfits=tuple(misfit for each in compared for misfit in _misfits(each)),
        explained=not unexplained,
        widening=fit.widening,
        _compared=compared,
    )
    in_order = [
        *unexplained,
        *_implausible(parameters, model.unknowns),
        *_rival(found),
        *_few_readings(sweeps, len(parameters)),
        *warnings,
    ]
    return replace(calibration, warnings=tuple(dict.fromkeys(in_order)))


def _rounded(value: float) -> float:
    return float(f"{value:.{_DIGITS}g}")


def _fitted_values(fit: DescriptionFit, rival: DescriptionFit | None) -> Iterator[FittedValue]:
    """An interval also holds the rival's value."""
    errors, others = fit.standard_errors, fit.differing(rival) if rival else {}
    for index, unknown in enumerate(fit.model.unknowns):
        position, reach = float(fit.positions[index]), _NORMAL_95 * float(errors[index])
        added = index >= len(fit.model.described)
        unseen = fit.information[index, index] * unknown.deviation**2 < _NO_EFFECT
        value = unknown.start if unseen else _rounded(unknown.value(position))
        other = others.get(unknown.address, value)
        low = min(max(unknown.value(position - reach), unknown.low), other)
        high = max(min(unknown.value(position + reach), unknown.high), other)
        yield FittedValue(
            address=unknown.address,
            unit=unknown.unit,
            described=None if added else unknown.described,
            value=value,
            low=low,
            high=high,
            determined=bool(errors[index] < _DETERMINED * unknown.deviation and other == value),
            plausible=bool(added or unseen or not _doubt(unknown, value, low, high)),
        )


def _doubt(unknown: UnknownValue, value: float, low: float, high: float) -> str:
    """Why a value is implausible, if it is. Its whole interval must be."""
    if np.isclose(value, [unknown.low, unknown.high], rtol=1e-5, atol=0).any():
        return "which is its bound"
    factor = _PLAUSIBLE_FACTORS.get(unknown.kind)
    if unknown.kind == "other" and unknown.unit not in ("H", "F", "ohm"):
        factor = None
    described = unknown.described
    if factor and described > 0 and (low > described * factor or high < described / factor):
        return f"{value / described - 1:+.0%} from the described value".replace("%", " %")
    if unknown.kind == "earth" and (high < _PLAUSIBLE_EARTH[0] or low > _PLAUSIBLE_EARTH[1]):
        return "which no soil has"
    return ""


def _implausible(values: Sequence[FittedValue], unknowns: Sequence[UnknownValue]) -> Iterator[str]:
    for each, unknown in zip(values, unknowns, strict=True):
        if not each.plausible:
            yield (
                f"{each.address} came out as {readable(each.value, each.unit, 4).strip()}, "
                f"{_doubt(unknown, each.value, each.low, each.high)}. That points to a fault or to "
                "a mistake in the description: diagnose the path. If it is true, describe it so."
            )


def _resonances(fit: DescriptionFit) -> Iterator[Resonance]:
    names = {station.address: station.name for station in fit.model.path.stations}
    for station, parts in fit.model.resonances.items():
        named = dict(zip(RESONANCE_PARTS, parts, strict=True))
        tuned = named["inductance"], named["capacitance"]
        frequency = 1 / (2 * math.pi * math.sqrt(math.prod(fit.values[u.address] for u in tuned)))
        indices = [fit.model.unknowns.index(each) for each in tuned]
        factor = math.exp(
            _NORMAL_95 * math.sqrt(fit.covariance[np.ix_(indices, indices)].sum()) / 2
        )
        yield Resonance(
            address=parts[0].address.rpartition(".")[0],
            station=names[station],
            frequency_hz=frequency,
            low_hz=frequency / factor,
            high_hz=frequency * factor,
        )


def _inseparable(fit: DescriptionFit) -> tuple[tuple[str, ...], ...]:
    """Values that mix in a direction along which the data hardly changes."""
    unknowns = fit.model.unknowns
    deviations = np.array([each.deviation for each in unknowns])
    information = fit.information / fit.widening**2
    strengths, directions = np.linalg.eigh(information * np.outer(deviations, deviations))
    unseen = directions[:, 1 + strengths < _DETERMINED**-2]
    groups = [{index} for index in range(len(unknowns))]
    for pair in np.argwhere(np.abs(unseen @ unseen.T) > _TRADED).tolist():
        joined = [group for group in groups if group & set(pair)]
        groups = [*(group for group in groups if group not in joined), set().union(*joined)]
    several = sorted(sorted(group) for group in groups if len(group) > 1)
    return tuple(tuple(unknowns[index].address for index in group) for group in several)


def _misfits(compared: ComparedSweep) -> Iterator[Misfit]:
    sweep, readings = compared.sweep, compared.sweep.readings
    gaps = readings.differences(compared.after)
    before = readings.misfit(readings.differences(compared.before))
    after, noise = readings.misfit(gaps), readings.noise(gaps)
    for name in after:
        curve, unit, scale = ATTENUATION, "dB", 1.0
        if name != ATTENUATION and REFLECTION in readings.curves:
            curve, unit, scale = "reflection", "%", 100 / float(2 * DB_PER_NEPER)
        elif name != ATTENUATION:
            curve, unit, scale = "impedance", "%", 100 / float(DB_PER_NEPER)
        yield Misfit(
            source=sweep.source,
            state=sweep.state,
            port=compared.port,
            curve=curve,
            unit=unit,
            before=before[name] * scale,
            after=after[name] * scale,
            noise=noise[name] * scale,
        )


def _unexplained(compared: Sequence[ComparedSweep], widening: float) -> Iterator[str]:
    missed = []
    for each in compared:
        readings = each.sweep.readings
        gaps = readings.differences(each.after)
        if misses(readings.misfit(gaps), readings.noise(gaps), len(readings.frequency)):
            missed.append(quote(each.sweep.source))
    more = f"fit more with {option('parameters', flag='parameter')}"
    if missed:
        yield (
            f"The misfit stays above the noise in {', '.join(dict.fromkeys(missed))}. The path "
            "holds something that the description lacks, and the values may be standing in for "
            f"it. Check the state and the ports, diagnose the path, or {more}."
        )
    elif widening > 1:
        yield (
            "A small smooth misfit stays, as unlike spans or changing earth would leave. The "
            "values partly stand in for it, and other states are predicted less well than these "
            f"curves are fitted. Give the line its tower schedule, or {more}."
        )


def _rival(found: FoundDescription) -> Iterator[str]:
    if found.rival:
        units = {each.address: each.unit for each in found.best.model.described}
        differing = found.best.differing(found.rival).items()
        other = ", ".join(f"{a} {readable(x, units[a], 4).strip()}" for a, x in differing)
        yield (
            f"Other values fit as well: {other}. Measure over a wider band or in another state, "
            "or give closer bounds."
        )


def _few_readings(sweeps: Sequence[MeasuredSweep], values: int) -> Iterator[str]:
    points = sum(len(sweep.readings.frequency) for sweep in sweeps)
    if points < max(FEWEST_POINTS, 2 * values):
        yield f"There are too few points ({points}) to trust the values or their intervals."
