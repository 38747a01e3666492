"""What is tuned, and the values that it may take: bounds, taps or a preferred series."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from hfpath.description.parameters import form_at, plain_address
from hfpath.description.roots import Path
from hfpath.errors import InputError, option, quote, suggest
from hfpath.numerics.arrays import RealArray
from hfpath.quantities import format_quantity, scaled, to_range, to_si

MOST_TUNED = 12
MOST_TAPS = 1_000
_DEFAULT_FACTOR = 2.0
_WIDEST_RATIO = 1e6
_SAME = 1e-9

# The preferred numbers of IEC 60063. Those of two digits depart from the rounded roots of ten.
_TWO_DIGITS = "10 11 12 13 15 16 18 20 22 24 27 30 33 36 39 43 47 51 56 62 68 75 82 91"
_E24 = tuple(int(digits) / 10 for digits in _TWO_DIGITS.split())
_E96 = tuple(round(10 ** (step / 96), 2) for step in range(96))
SERIES = {"E6": _E24[::4], "E12": _E24[::2], "E24": _E24, "E48": _E96[::2], "E96": _E96}


@dataclass(frozen=True)
class TunedValue:
    """``address`` is as the user spelled it, and ``plain`` as the path's parameters do.

    ``present`` is None if the path gives it no value. ``is_part`` says that it is one resistor,
    coil, capacitor or coupling factor of a component, and changes nothing else.
    """

    address: str
    plain: str
    unit: str
    present: float | None
    is_part: bool


@dataclass(frozen=True)
class AllowedValues(TunedValue):
    """Any value from ``low`` to ``high``, or only the rising ``steps``."""

    low: float
    high: float
    steps: tuple[float, ...] = ()
    series: str = ""

    @property
    def start(self) -> float:
        """The allowed value that is nearest to the present one."""
        wanted = float(np.clip(self.present or self.at(np.array(0.5)), self.low, self.high))
        return min(self.steps, key=lambda step: abs(step - wanted), default=wanted)

    def at(self, share: RealArray) -> RealArray:
        """The value that lies this share of the way up, on a logarithmic scale."""
        return np.asarray(self.low * (self.high / self.low) ** share)

    def share(self, value: RealArray) -> RealArray:
        return np.asarray(np.log(value / self.low) / (math.log(self.high / self.low) or 1.0))


def value_text(value: float, unit: str, digits: int = 6) -> str:
    return format_quantity(value, unit, digits).strip()


def allowed_values(
    path: Path, parts: object, taps: object, series: object
) -> tuple[AllowedValues, ...]:
    """From the arguments of ``tune``."""
    bounds, lists, named = _mapping(parts, "parts"), _mapping(taps, "taps"), {}
    if isinstance(series, str):
        named = dict.fromkeys(bounds, series)
    elif series is not None:
        named = dict(_mapping(series, "series"))
    bounds |= {address: None for address in named if address not in bounds}
    if both := [address for address in lists if address in bounds]:
        raise InputError(f"{quote(both[0])} has taps, and bounds or a series too", "Give one.")
    if not 0 < len(bounds) + len(lists) <= MOST_TUNED:
        raise InputError(
            f"there are {len(bounds) + len(lists)} parts to tune",
            f"Name from 1 to {MOST_TUNED} with {option('parts', flag='part')} or {option('taps')}.",
        )
    given = [_bounded(path, address, span, named.get(address)) for address, span in bounds.items()]
    given += [_tapped(path, address, values) for address, values in lists.items()]
    by_plain: dict[str, AllowedValues] = {}
    for each in given:
        first = by_plain.setdefault(each.plain, each)
        if replace(each, address=first.address) != first:
            raise InputError(
                f"{quote(each.plain)} is named twice, with different bounds or taps",
                "Name it once.",
            )
    return tuple(by_plain.values())


def _mapping(given: object, name: str) -> dict:
    if isinstance(given, Mapping):
        return {str(address): value for address, value in given.items()}
    if given is None or (name == "parts" and isinstance(given, Iterable)):
        return dict.fromkeys(map(str, [given] if isinstance(given, str) else given or ()))
    raise InputError(f"{name} is {quote(given)}", "Give a mapping whose keys are addresses.")


def bounds_of(tuned: TunedValue, span: object) -> tuple[float, float]:
    """From a range or a percentage; with None, from half to twice the present value."""
    address, unit, present = tuned.address, tuned.unit, tuned.present
    if span is not None and not (isinstance(span, str) and span.rstrip().endswith("%")):
        low, high = _ends(span, unit, address)
    elif not present:
        raise InputError(f"{quote(address)} has no value to start from", "Give its bounds.")
    elif span is None:
        low, high = sorted((present / _DEFAULT_FACTOR, present * _DEFAULT_FACTOR))
    else:
        share = to_si(span.lstrip("± "), "%", address) / 100
        if not 0 < share < 1:
            raise InputError(f"{address}: {quote(span)} is not between 0 and 100 %", "Give bounds.")
        low, high = sorted((present * (1 - share), present * (1 + share)))
    if tuned.is_part and not unit and (span is None or str(span).endswith("%")):
        low, high = max(low, -1.0), min(high, 1.0)  # a coupling factor
    return scaled(low, 1.0), scaled(high, 1.0)


def _bounded(path: Path, address: str, span: object, series: object) -> AllowedValues:
    tuned = look_up(path, address)
    address, (low, high) = tuned.address, bounds_of(tuned, span)
    _check_span(address, low, high)
    if series is None:
        return AllowedValues(**vars(tuned), low=low, high=high)
    if (name := str(series).upper()) not in SERIES:
        raise InputError(f"there is no series {quote(series)}", suggest(name, SERIES))
    if not (steps := preferred_values(name, low, high) if low > 0 else ()):
        raise InputError(
            f"{address}: no {name} value lies within its bounds", "Widen them, or take a finer one."
        )
    return AllowedValues(**vars(tuned), low=steps[0], high=steps[-1], steps=steps, series=name)


def _ends(span: object, unit: str, address: str) -> tuple[float, float]:
    if isinstance(span, str) and not unit:  # a plain number's range is read as one of ohms
        return to_range(f"{span} ohm", "ohm", address)
    return to_range(span, unit, address)


def preferred_values(series: str, low: float, high: float) -> tuple[float, ...]:
    decades = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 2)
    found = (scaled(digits, 10.0**decade) for decade in decades for digits in SERIES[series])
    return tuple(value for value in found if low * (1 - _SAME) <= value <= high * (1 + _SAME))


def _tapped(path: Path, address: str, values: object) -> AllowedValues:
    tuned = look_up(path, address)
    address, unit = tuned.address, tuned.unit
    listed = list(values) if isinstance(values, Iterable) and not isinstance(values, str) else []
    if not 0 < len(listed) <= MOST_TAPS:
        raise InputError(
            f"the taps of {quote(address)} are not a list of 1 to {MOST_TAPS} values",
            "Give each value by itself.",
        )
    steps = tuple(sorted({to_si(value, unit, address) for value in listed}))
    _check_span(address, steps[0], steps[-1])
    return AllowedValues(**vars(tuned), low=steps[0], high=steps[-1], steps=steps)


def _check_span(address: str, low: float, high: float) -> None:
    if low <= 0 <= high:
        raise InputError(f"the values of {quote(address)} reach zero", "Keep them above it.")
    if max(high / low, low / high) > _WIDEST_RATIO:
        raise InputError(
            f"the bounds of {quote(address)} are over {_WIDEST_RATIO:,.0f} times apart",
            "Check their units.",
        )


def look_up(path: Path, address: str) -> TunedValue:
    try:
        form = form_at(path, address)
    except InputError as error:
        if "=" in address:  # a name may hold one, but this may be written as for --set
            error.remedy += " Separate an address from its values with a space, not with '='."
        raise
    if form.kind not in ("quantity", "number"):
        raise InputError(
            f"{quote(address)} is not a single quantity, so it cannot be tuned",
            "Compare its choices in a study.",
        )
    plain = plain_address(path, address)
    found = next((each for each in path.parameters() if each.address == plain), None)
    if plain == f"{address}.value":
        address = plain
    if found is None:
        return TunedValue(address, plain, form.unit, None, is_part=False)
    # A listed coil's attribute, LC.L1.value, also changes the loss that follows from its Q.
    is_part = found.kind == "part" and address.endswith(f".{found.name}")
    return TunedValue(address, plain, form.unit, found.value, is_part)
