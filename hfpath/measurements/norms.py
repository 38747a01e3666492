"""Hold a component's curves against the norms of its role (Shkarin 6.3), or a named set."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hfpath.errors import InputError, option, quote, suggest
from hfpath.measurements import bench_setup
from hfpath.measurements.check_result import Check, NormCurve, WorstValue
from hfpath.measurements.measurement import Measurement
from hfpath.models.equipment.component import Band, Nameplate
from hfpath.models.equipment.norm_tables import NormSet, tabulated, unused_table_options
from hfpath.models.equipment.ratings import format_band
from hfpath.models.equipment.resonance import tuned_frequencies, tuning_text
from hfpath.models.equipment.role_definition import Role
from hfpath.models.equipment.roles import ROLES
from hfpath.models.equipment.testbench import LINE_IMPEDANCE, Response
from hfpath.numerics.arrays import RealArray

SETTINGS = ("band", "voltage", "scheme", "line_impedance")

# Below this share of a limit, a miss is the rounding of values in a file.
_ROUNDING = 1e-6
_MAGNITUDE = "impedance"  # the curve of |Z|, and the keyword of its limit


@dataclass(frozen=True)
class Limits:
    """What a component is held to, in SI and dB. ``values`` go by the keywords of its norms."""

    role: Role
    rated: list[Band]
    line_impedance: float
    values: Mapping[str, float | None]
    norms: str | None = None
    notes: tuple[str, ...] = ()
    line_given: bool = False

    @classmethod
    def of(
        cls, role: Role, plate: Nameplate, asked: Mapping[str, object], named: NormSet | None = None
    ) -> Limits:
        """Complete what is ``asked``.

        The rest comes from the ``named`` set alone, if there is one. Otherwise it comes from the
        book's tables if ``voltage`` or ``scheme`` is given, else from the nameplate, else from the
        norms for 35 to 220 kV, phase to earth. Those last do not bind a trap with another limit.
        """
        given = {key: value for key, value in asked.items() if value is not None}
        band = bench_setup.optional_band(given.pop("band", None), "band")
        voltage = bench_setup.optional_amount(given.pop("voltage", None), "V", "voltage")
        line = bench_setup.optional_amount(
            given.pop("line_impedance", None), "ohm", "line_impedance"
        )
        scheme = str(given.pop("scheme", ""))
        norms = {norm.keyword: norm for norm in role.norms if norm.keyword}
        for key in given:
            if key not in norms:
                raise _unknown_limit(key, role, norms)
        if not role.faces_line and (voltage or scheme or line):
            raise InputError(
                f"a {role.name}'s specification does not depend on the line",
                f"Drop {option('voltage')}, {option('scheme')} and {option('line_impedance')}.",
            )
        own = {k: bench_setup.optional_amount(given.get(k), n.unit, k) for k, n in norms.items()}
        band = band or plate.band
        rated = [band] if band else [(f, f) for f in plate.frequencies]
        line_given = line is not None
        if named:
            row = named.row(role.name, voltage, scheme)
            line = line or row.line_impedance or plate.line_impedance or LINE_IMPEDANCE
            values = {key: own[key] or row.limits.get(key) for key in norms}
            return cls(role, rated, line, values, named.name, line_given=line_given)
        values, tabulated_line = _usual_limits(role, plate, own, voltage, scheme)
        table_unused = line_given and all(own[k] for k in own if k in tabulated(voltage, scheme))
        notes = tuple(unused_table_options(voltage, scheme)) if table_unused else ()
        return cls(role, rated, line or tabulated_line, values, notes=notes, line_given=line_given)

    def curves(self, read: Mapping[str, RealArray]) -> list[NormCurve]:
        return [
            NormCurve(n.name, n.unit, read[n.name], n.sense, self.values.get(n.keyword))
            for n in self.role.norms
            if n.name in read
        ]


def _unknown_limit(key: str, role: Role, known: Iterable[str]) -> InputError:
    if not any(key == norm.keyword for other in ROLES.values() for norm in other.norms):
        return InputError(f"there is no limit {quote(key)}", suggest(key, [*known, *SETTINGS]))
    return InputError(
        f"a {role.name} is not judged by its {key.replace('_', ' ')}",
        f"Drop {option(key)}, or say what was measured with {option('role', flag='as')}.",
    )


def _usual_limits(
    role: Role,
    plate: Nameplate,
    own: Mapping[str, float | None],
    voltage: float | None,
    scheme: str,
) -> tuple[dict[str, float | None], float]:
    """The limits and the line impedance where no specification is named."""
    table = tabulated(voltage, scheme)
    table_asked_for = voltage is not None or bool(scheme)
    asked_of_table = table if table_asked_for else {}
    limits = {
        norm.keyword: own[norm.keyword] or asked_of_table.get(norm.keyword) or norm.limit(plate)
        for norm in role.norms
        if norm.keyword
    }
    if not any(limits.values()):
        limits = {key: table.get(key) for key in limits}
    if plate.line_impedance and not table_asked_for:
        return limits, plate.line_impedance
    return limits, table["line_impedance"]


def _hold(
    name: str,
    frequency: RealArray,
    curves: Sequence[NormCurve],
    limits: Limits,
    notes: Sequence[str],
) -> Check:
    """Find the bands and margins. Curves are taken as straight between their points."""
    role, rated, notes = limits.role.name, limits.rated, [*limits.notes, *notes]
    bands = [(float(frequency[0]), float(frequency[-1]))]
    for curve in curves:
        if curve.limit is not None:
            slack = curve.sense * (curve.values - curve.limit) + _ROUNDING * curve.limit
            bands = _overlaps(bands, _stretches(frequency, slack))
    covered = _overlaps(rated, [(frequency[0], frequency[-1])])
    judged = covered if rated else bands
    figures = tuple(_figure(frequency, curve, judged) for curve in curves if judged)
    if not rated:
        notes = [*notes, f"no band is rated, so any band passes; name one with {option('band')}"]
    elif covered != list(rated) and not any(figure.broken for figure in figures):
        raise InputError(
            f"the data span {format_band((frequency[0], frequency[-1]))}, so they cannot show "
            f"that the specification is met in {' and '.join(map(format_band, rated))}",
            f"Measure the whole band, or name a part of it with {option('band')}.",
        )
    check = Check(
        name, role, frequency, tuple(curves), tuple(rated), tuple(bands), figures, tuple(notes)
    )
    magnitude = next((curve.values for curve in curves if curve.name == _MAGNITUDE), None)
    if limits.role.blocks and magnitude is not None:
        check = replace(check, tuned_frequencies=tuned_frequencies(frequency, magnitude))
    return replace(check, norms=limits.norms)


def _stretches(frequency: RealArray, slack: RealArray) -> list[Band]:
    good = slack >= 0
    at = np.flatnonzero(good[1:] != good[:-1])
    crossings = frequency[at] + np.diff(frequency)[at] * slack[at] / (slack[at] - slack[at + 1])
    edges = [*frequency[:1][good[:1]], *crossings, *frequency[-1:][good[-1:]]]
    return [(float(a), float(b)) for a, b in zip(edges[::2], edges[1::2], strict=True)]


def _overlaps(first: Sequence[Band], second: Sequence[Band]) -> list[Band]:
    """The common parts of two lists of bands; ``second`` rises and has no overlaps."""
    lows, highs = np.reshape(second, (-1, 2)).T
    return [
        (max(low, float(lows[k])), min(high, float(highs[k])))
        for low, high in first
        for k in range(np.searchsorted(highs, low), np.searchsorted(lows, high, side="right"))
    ]


def _figure(frequency: RealArray, curve: NormCurve, bands: Sequence[Band]) -> WorstValue:
    points = np.concatenate(
        [[*band, *frequency[slice(*np.searchsorted(frequency, band))]] for band in bands]
    )
    values = np.interp(points, frequency, curve.values)
    at = np.argmin(curve.sense * values)
    margin = None
    if curve.limit is not None:
        margin = float(curve.sense * (values[at] - curve.limit))
        # Twice, so that the edge of a band that was found with this allowance lies inside it.
        margin = 0.0 if -2 * _ROUNDING * curve.limit < margin < 0 else margin
    return WorstValue(
        curve.name, curve.unit, float(values[at]), float(points[at]), curve.limit, margin
    )


def check_response(
    name: str, response: Response, limits: Limits, notes: Sequence[str] = ()
) -> Check:
    curves = limits.curves({norm.name: norm.read(response) for norm in limits.role.norms})
    check = _hold(name, response.frequency, curves, limits, notes)
    return replace(check, line_impedance=limits.line_impedance) if limits.role.faces_line else check


def check_measurement(
    measurement: Measurement, plate: Nameplate, limits: Limits, side: str | None
) -> Check:
    name, role = os.path.basename(measurement.source) or "the measurement", limits.role
    bench_setup.refuse_side(side, role)
    if role.two_terminal and measurement.impedance is None and measurement.magnitude is not None:
        return _check_magnitude(name, measurement, measurement.magnitude, limits)
    line = limits.line_impedance
    z0 = (line,) if role.two_terminal else role.references(plate, len(role.pins), line)
    if complete := bench_setup.measured_response(measurement, role, z0, side):
        return check_response(name, complete[0], limits, complete[1])
    losses, notes = bench_setup.measured_losses(measurement, z0, side)
    curves = limits.curves(losses)
    if all(curve.limit is None for curve in curves):
        raise InputError(
            f"this file gives nothing that the specification for a {role.name} limits",
            "Measure the attenuation, or fit a model with `hfpath fit` and check that.",
            file=measurement.source,
        )
    needed = {norm.name for norm in role.norms if limits.values.get(norm.keyword)}
    if len(needed) > 1 and needed - set(losses):
        judged, every = " and ".join(losses), "both" if len(needed) == 2 else "all"
        notes.append(f"only the {judged} is judged; the specification needs {every} of its curves")
    return _hold(name, measurement.frequency, curves, limits, notes)


def _check_magnitude(
    name: str, measurement: Measurement, magnitude: RealArray, limits: Limits
) -> Check:
    """Readings with no phase can be held against a limit on |Z|, and against no other."""
    if not limits.values.get(_MAGNITUDE):
        tuned = tuning_text(tuned_frequencies(measurement.frequency, magnitude))
        raise InputError(
            "a trap is judged by the real part of its impedance, which this file does not give"
            + (f" (its magnitude shows it tuned to {tuned})" if tuned else ""),
            f"Give a limit on the magnitude with {option(_MAGNITUDE)}; or measure R and X; or fit "
            "a model to the magnitude with `hfpath fit` and check that.",
            file=measurement.source,
        )
    others = [key for key, limit in limits.values.items() if limit and key != _MAGNITUDE]
    unjudged = " and ".join(others).replace("_", " ")
    notes = [f"only |Z| is judged; the limit on {unjudged} needs the phase"] if others else []
    if limits.line_given:
        notes.append(f"{option('line_impedance')} has no effect on a limit on |Z|")
    curves = limits.curves({_MAGNITUDE: magnitude})
    return _hold(name, measurement.frequency, curves, limits, notes)
