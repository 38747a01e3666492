"""The frequencies to which a trap is tuned, from the magnitude of its impedance."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hfpath.models.equipment.component import Band, Component, format_value
from hfpath.models.equipment.roles import ROLES
from hfpath.numerics.arrays import RealArray

_POINTS = 4001
_FEWEST_ON_A_PEAK = 5
_SHALLOWEST = 0.9  # a top that falls less than this on either side may be noise


def tuned_frequencies(frequency: RealArray, magnitude: RealArray) -> tuple[float, ...]:
    """The centre of each resonance of |Z| that lies within the data, in Hz, rising.

    A tuned circuit is symmetric on a logarithmic axis, so the centre is the geometric mean of the
    frequencies at which |Z| has fallen to half its peak. That also finds the middle between the two
    humps of a wide-band trap. Where the data end sooner, the lowest level on both sides serves.
    """
    distinct = np.diff(frequency, prepend=0) > 1e-7 * frequency
    usable = distinct & (magnitude > 0) & np.isfinite(magnitude)
    frequency, magnitude = frequency[usable], magnitude[usable]
    if len(frequency) < 3:
        return ()
    peaks = {int(np.argmax(magnitude)), *prominent_peaks(np.log(magnitude), np.log(2))}
    found: dict[float, range] = {}
    for peak in sorted(peaks, key=lambda index: -magnitude[index]):
        top = magnitude[peak]
        level = max(top / 2, magnitude[: peak + 1].min(), magnitude[peak:].min())
        if level > _SHALLOWEST * top or any(peak in stretch for stretch in found.values()):
            continue
        low = np.flatnonzero(magnitude <= level)
        before, after = int(low[low < peak][-1]), int(low[low > peak][0])
        if after - before <= _FEWEST_ON_A_PEAK:
            centre = _through_three(frequency[peak - 1 : peak + 2], magnitude[peak - 1 : peak + 2])
        else:
            edges = [
                np.interp(1 / level, 1 / magnitude[pair], np.log(frequency[pair]))
                for pair in ([before + 1, before], [after - 1, after])
            ]
            centre = float(np.exp(np.mean(edges)))
        found[centre] = range(before, after)
    return tuple(sorted(found))


def prominent_peaks(curve: RealArray, prominence: float) -> list[int]:
    """Each top from which the curve falls this far on both sides before it rises any higher.

    SciPy's ``find_peaks`` gives the same, but takes longer to import than a fit takes to run.
    """
    starts = np.flatnonzero(np.diff(curve, prepend=np.nan))  # a flat top counts once, in its middle
    levels, middles = curve[starts], (starts + np.append(starts[1:], len(curve)) - 1) // 2
    tops = 1 + np.flatnonzero((levels[1:-1] > levels[:-2]) & (levels[1:-1] > levels[2:]))

    def falls(side: RealArray) -> bool:
        reach = 16  # on a noisy curve nearly every top has a higher one close by
        while True:
            near = side[:reach]
            if (decided := near[(near > side[0]) | (side[0] - near >= prominence)]).size:
                return bool(decided[0] < side[0])
            if reach >= len(side):
                return False
            reach *= 8

    return [int(middles[top]) for top in tops if falls(levels[top:]) and falls(levels[top::-1])]


def _through_three(frequency: RealArray, magnitude: RealArray) -> float:
    """A parallel circuit has |Y|² = a f² + b + c / f², which is least at f⁴ = c / a."""
    square = (frequency / frequency[1]) ** 2
    a, _, c = np.linalg.solve(np.stack([square, square**0, 1 / square], axis=1), magnitude**-2.0)
    return float(frequency[1] * (c / a) ** 0.25 if a > 0 and c > 0 else frequency[1])


def tuning_of(component: Component, band: Band) -> tuple[float, ...]:
    """Those of a trap's parts, within an octave of ``band``. Other equipment has none."""
    role = ROLES[component.role]
    if not role.blocks:
        return ()
    frequency = np.geomspace(band[0] / 2, band[1] * 2, _POINTS)
    response = role.bench(component).response(component.network, frequency)
    return tuned_frequencies(frequency, abs(response.impedance()))


def tuning_text(frequencies: Sequence[float]) -> str:
    """Such as ``100 kHz and 150 kHz``."""
    return " and ".join(format_value(frequency, "Hz") for frequency in frequencies)
