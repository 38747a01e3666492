"""Where a tower stands, as surveyors write it: by its station, or by latitude and longitude."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

import numpy as np

from hfpath.errors import InputError, quote
from hfpath.numerics.arrays import ComplexArray, RealArray

# Kilometres and metres, 1+250; or hundreds and units, 12+50, as US stations and Russian pickets.
STATION = re.compile(
    r"(?:(пк)|km|ch|sta)?\.?\s*(\d{1,6})\s*\+\s*(\d{1,3})([.,]\d+)?", re.IGNORECASE
)
_PART = r"(\d{1,3}(?:[.,]\d+)?)\s*"
_ANGLE = re.compile(
    rf"(?=.*[°NSEW])(-)?{_PART}(?:°\s*(?:{_PART}['′]\s*(?:{_PART}(?:\"|″|'')\s*)?)?)?([NSEW])?"
)
# WGS 84
_EQUATORIAL_RADIUS, _ECCENTRICITY_SQUARED = 6_378_137.0, 6.694_379_990_14e-3


def station_metres(cell: str, unit: float | None, *, pickets: bool) -> float | None:
    """None if the cell is no station. ``unit`` is the size in m of its heading's, if it has one."""
    if not (found := STATION.fullmatch(cell)):
        return None
    prefix, whole, digits, decimals = found.groups("")
    rest = float(digits + decimals.replace(",", "."))
    if prefix or pickets:
        if len(digits) < 3:
            return int(whole) * 100 + rest
    elif len(digits) == 3 and unit in (None, 1.0, 1000.0):
        return int(whole) * 1000 + rest
    elif len(digits) == 2 and unit is not None and unit <= 1:
        return (int(whole) * 100 + rest) * unit
    raise InputError(
        f"{quote(cell)}, which may be read in several ways",
        'Write kilometres and metres as 1+050, or hundreds as 10+50 under "station (ft)".',
    )


def degrees_of(cell: str) -> float | None:
    """None unless the cell has a degree sign or a hemisphere."""
    if not (found := _ANGLE.fullmatch(cell)):
        return None
    degrees, minutes, seconds = (float(part.replace(",", ".")) for part in found.groups("0")[1:4])
    if max(minutes, seconds) >= 60:
        raise InputError(f"{quote(cell)}, which is no angle", "Keep minutes and seconds under 60.")
    sign = -1 if found[1] or found[5] in ("S", "W") else 1
    return sign * (degrees + minutes / 60 + seconds / 3600)


def check_on_earth(spot: Sequence[float], line: int | None = None) -> None:
    if not (abs(spot[0]) <= 90 and abs(spot[1]) <= 360):
        raise InputError(
            f"latitude {spot[0]:g} and longitude {spot[1]:g} are no place on earth",
            "Give degrees on WGS 84, and check that the two are not swapped.",
            line=line,
        )


def in_plan(spots: RealArray) -> ComplexArray:
    """Latitudes and longitudes as east + j north, in m, seen from above the middle one.

    The earth is a sphere here, which serves for a route's shape but not for its length.
    """
    latitude, longitude = np.radians(spots).T
    middle, turned = latitude[len(spots) // 2], longitude - longitude[len(spots) // 2]
    east = np.cos(latitude) * np.sin(turned)
    north = np.sin(latitude) * np.cos(middle) - np.cos(latitude) * np.sin(middle) * np.cos(turned)
    return _EQUATORIAL_RADIUS * (east + 1j * north)


def on_earth(first: Sequence[float], second: Sequence[float]) -> float:
    """Metres between two near points, by the ellipsoid's radii of curvature between them."""
    latitude = math.radians(first[0] + second[0]) / 2
    squared = 1 - _ECCENTRICITY_SQUARED * math.sin(latitude) ** 2
    across = _EQUATORIAL_RADIUS / math.sqrt(squared)
    along = across * (1 - _ECCENTRICITY_SQUARED) / squared
    east = math.radians(math.remainder(second[1] - first[1], 360)) * across * math.cos(latitude)
    return math.hypot(east, math.radians(second[0] - first[0]) * along)
