"""A path's parameters, ranked by how far a stated change of each moves one figure."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hfpath.analysis.studies.batches import Setup
from hfpath.analysis.studies.envelope import channel_ripple
from hfpath.analysis.studies.tolerances import EVERY_ELEMENT, Tolerances
from hfpath.description.parameters import Parameter
from hfpath.description.roots import Path
from hfpath.engines import native
from hfpath.errors import InputError, quote, suggest
from hfpath.generators.path_circuit import build_circuit
from hfpath.models.equipment.testbench import loss_db
from hfpath.models.layout import WAVE_SPEED
from hfpath.models.topology import all_lines
from hfpath.netlists.circuit import Circuit
from hfpath.numerics.arrays import RealArray
from hfpath.numerics.lumped import UNITS
from hfpath.progress import stage

SENSITIVITY_FIGURES = ("attenuation", "return-loss", "ripple")
GOOD_MATCH = 20.0  # dB; beyond it return loss swings widely, and to no one's harm
MOST_PARAMETERS = 3_000

_SETTINGS = ("sweep", "estimate", "corona", "channel", "planning")
_KINDS = {unit: kind for kind, unit in UNITS.items()}
_STEPS_IN_A_RIPPLE = 8
_MOST_STEPS = 24  # to either side


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """What one parameter does to a figure, with all others held. ``study`` lists them.

    Attributes
    ----------
    address, value, unit : str, float, str
        The parameter, in SI.
    change : str
        What the effect is for, such as ``±1 %``.
    tried : tuple of float
        The values that were solved: the ends of that range, and for a long length steps between.
    effect_db, frequency : float
        The largest change of the figure at any frequency and value, and that frequency in hertz.
    rms_db : float
        The largest r.m.s. change over the sweep.
    worst_shift_db : float
        The largest change of the sweep's worst figure. It is small where only the ripple moves.
    changes_db : ndarray
        The change of the figure, shaped (tried value, frequency).

    Examples
    --------
    >>> import hfpath as hf
    >>> path = hf.load("examples/bare-line.xml", values={"sweep.points": 11})
    >>> found = {each.address: each for each in hf.study(path, sensitivity=True).sensitivities}
    >>> found["west-east.length"].change
    '±1 %'
    """

    address: str
    value: float
    unit: str
    change: str
    tried: tuple[float, ...] = field(repr=False)
    effect_db: float
    frequency: float
    rms_db: float
    worst_shift_db: float
    changes_db: RealArray = field(repr=False)


class _Range(NamedTuple):
    words: str
    low: float
    high: float


Ranges = dict[Parameter, _Range]


def chosen_figure(given: bool | str | None) -> str | None:
    if given is None or isinstance(given, bool):
        return SENSITIVITY_FIGURES[0] if given else None
    figure = str(given).replace("_", "-").replace(" ", "-")
    if figure not in SENSITIVITY_FIGURES:
        raise InputError(f"there is no figure {quote(given)}", suggest(figure, SENSITIVITY_FIGURES))
    return figure


def parameter_ranges(path: Path, tolerances: Tolerances) -> Ranges:
    """The parameters that may be measured, each with its tolerance or its usual uncertainty."""
    found, lengths = {}, {f"{line.address}.length" for line in all_lines(path)}
    stations = {station.address for station in path.stations}
    sagging = {each.owner for each in path.parameters() if each.name == "sag" and each.value}
    for each in path.parameters():
        is_one_wire = each.name == "sag" and each.owner != each.element
        if percent := _stated_percent(each, tolerances):
            found[each] = _by_percent(each.value, percent)
        elif percent is None and is_one_wire and each.element in sagging:
            found[each] = _by_percent(each.value, 5)  # a tower's wires sag nearly alike
        elif percent is None and _is_measurable(each):
            found[each] = _usual_range(each, each.address in lengths, each.element in stations)
    if len(found) > MOST_PARAMETERS:
        raise InputError(
            f"the path has {len(found)} parameters to rank, and the limit is {MOST_PARAMETERS}",
            "Study a description of the channel's own lines and their neighbours.",
        )
    return {each: span for each, span in found.items() if span.low != span.high}


def _stated_percent(parameter: Parameter, tolerances: Tolerances) -> float | None:
    if parameter.address in tolerances.parameters:
        return tolerances.parameters[parameter.address]
    if parameter.kind != "part" or parameter.everywhere or not parameter.unit:
        return None
    keys = [parameter.address]
    if _is_measurable(parameter):
        keys += [f"{parameter.component}.{parameter.name}", parameter.owner, parameter.component]
        keys += [_KINDS[parameter.unit], EVERY_ELEMENT]
    return next((tolerances.percent[key] for key in keys if key in tolerances.percent), None)


def _is_measurable(parameter: Parameter) -> bool:
    """Equipment counts once: by its parts at each place, without their losses and strays."""
    if parameter.kind == "attribute":
        return parameter.element not in _SETTINGS and not isinstance(parameter.value, int)
    is_repeated = parameter.everywhere or parameter.wire or parameter.kind == "nameplate"
    return not is_repeated and "." not in parameter.name


def _by_percent(value: float, percent: float) -> _Range:
    return _Range(f"±{percent:g} %", value * (1 - percent / 100), value * (1 + percent / 100))


def _usual_range(parameter: Parameter, is_route: bool, in_station: bool) -> _Range:
    """Typical of how well each is known before it is measured."""
    value, name = parameter.value, parameter.name
    if parameter.kind == "part" and not parameter.unit:
        step = 0.1 * (1 - abs(value))
        return _Range("±10 % of 1 - k", value - step, value + step)
    if parameter.unit == "ohm*m" and name.startswith("earth"):
        return _Range("×/÷ 2", value / 2, value * 2)
    if parameter.unit == "degC":
        return _Range("±20 degC", value - 20, value + 20)
    if name == "x" and parameter.unit == "m":
        return _Range("±0.2 m", value - 0.2, value + 0.2)
    if in_station:
        return _by_percent(value, 30)
    if parameter.kind == "part":
        return _by_percent(value, 2)
    if is_route:
        return _by_percent(value, 1)
    return _by_percent(value, {"sag": 20, "coax-length": 10, "length": 10}.get(name, 5))


def _values(parameter: Parameter, span: _Range, top: float) -> Iterator[float]:
    """A length's effect repeats every half wave, so the ends of its range alone could miss it."""
    for end in (span.low, span.high):
        ripples = abs(end - parameter.value) * 2 * top / WAVE_SPEED if parameter.unit == "m" else 0
        steps = min(max(math.ceil(ripples * _STEPS_IN_A_RIPPLE), 1), _MOST_STEPS)
        yield from np.linspace(parameter.value, end, steps + 1)[1:].tolist()


def _curve(circuit: Circuit, setup: Setup, figure: str) -> RealArray:
    frequency = setup.sweep.frequencies()
    s = native.solve(circuit, frequency, ports=setup.ports)
    if figure == "return-loss":
        return np.minimum(loss_db(s[:, [0, 1], [0, 1]]).min(axis=1), GOOD_MATCH)
    attenuation = loss_db(s[:, 1, 0])
    if figure == "ripple":
        return channel_ripple(frequency, attenuation, setup.channel_width)
    return attenuation


def ranked_parameters(
    path: Path, setup: Setup, figure: str, ranges: Ranges
) -> tuple[list[Sensitivity], list[str]]:
    """The largest effect first, and warnings. What is no part of the circuit is left out."""
    circuit = build_circuit(path)
    nominal, found, warnings = _curve(circuit, setup, figure), [], []
    if np.isnan(nominal).all():
        raise InputError("the sweep is narrower than a channel, so it has no ripple", "Widen it.")
    with stage("parameters", len(ranges)) as done:
        for parameter, span in ranges.items():
            circuits = {}
            for value in sorted(_values(parameter, span, setup.sweep.stop)):
                with suppress(InputError):  # as for a fault beyond the end of a shortened line
                    circuits[value] = build_circuit(path.with_values({parameter.address: value}))
            if not circuits:
                warnings.append(
                    f"{quote(parameter.address)} cannot change by {span.words} on its own, so it "
                    "is not ranked."
                )
            elif any(changed != circuit for changed in circuits.values()):
                curves = {value: _curve(each, setup, figure) for value, each in circuits.items()}
                found.append(_sensitivity(parameter, span, curves, nominal, setup, figure))
            done.advance()
    return sorted(found, key=lambda each: (-round(each.effect_db, 9), each.address)), warnings


def _sensitivity(
    parameter: Parameter,
    span: _Range,
    curves: dict[float, RealArray],
    nominal: RealArray,
    setup: Setup,
    figure: str,
) -> Sensitivity:
    changed = np.array(list(curves.values()))
    changes = changed - nominal
    largest = np.abs(changes).max(axis=0)
    is_least_worst = figure == "return-loss" or (figure == "attenuation" and setup.isolation)
    worst = np.nanmin if is_least_worst else np.nanmax
    is_whole = span.low in curves and span.high in curves
    return Sensitivity(
        address=parameter.address,
        value=parameter.value,
        unit=parameter.unit,
        change=span.words if is_whole else f"{span.words}, where valid",
        tried=tuple(curves),
        effect_db=float(np.nanmax(largest)),
        frequency=float(setup.sweep.frequencies()[np.nanargmax(largest)]),
        rms_db=float(np.sqrt(np.nanmean(changes**2, axis=1)).max()),
        worst_shift_db=float(np.abs(worst(changed, axis=1) - worst(nominal)).max()),
        changes_db=changes,
    )
