"""Whether residuals are within an instrument's error, where no better curve is there to compare.

Noise leaves neighbouring residuals unrelated, and a flaw of the circuit makes them alike. So the
mean product of neighbours is the square of the smooth deviation, with the noise taken out.
"""

from __future__ import annotations

import numpy as np
from scipy.special import chdtri

from hfpath.numerics.arrays import RealArray

BRIDGE_ERROR = 0.05  # of the book's simplified bridge (appendix 1)
LEAST_OWN_ERROR = 0.005  # an analyser's scatter is far below its accuracy

_FALSE_ALARMS = 0.002
_RUNS = (3, 9, 27)


def scatter(residuals: RealArray) -> float:
    """The noise of one reading, from the differences of neighbours."""
    return float(np.sqrt(np.mean(np.diff(residuals, axis=0) ** 2) / 2))


def own_error(residuals: RealArray, unknowns: int) -> float:
    """What stands for the instrument's error if the user gives none."""
    unbiased = scatter(residuals) * np.sqrt(residuals.size / max(residuals.size - unknowns, 1))
    return float(np.clip(unbiased, LEAST_OWN_ERROR, BRIDGE_ERROR))


def misfit(residuals: RealArray, error: float) -> str:
    """Why residuals, shaped (frequency, residual), are more than ``error``; empty if they are not.

    A smooth deviation may have half the error as its r.m.s., since its peaks then about reach it.
    An ``error`` of 0 asks only whether the residuals are noise.
    """
    noise, power = scatter(residuals), float(np.mean(residuals**2))
    smooth = float(np.mean(residuals[1:] * residuals[:-1]))
    if smooth > max((error / 2) ** 2, 2.5 * noise**2 / np.sqrt(residuals.size)):
        return f"a smooth deviation of {100 * np.sqrt(smooth):.3g} % rms remains"
    if error and power * residuals.size > chdtri(residuals.size, _FALSE_ALARMS) * error**2:
        return f"the readings scatter about it by {100 * np.sqrt(power):.3g} % rms"
    sums = np.cumsum(np.pad(residuals, ((1, 0), (0, 0))), axis=0)
    for run in (run for run in _RUNS if run <= len(residuals)):
        worst = abs(sums[run:] - sums[:-run]).max() / run
        if worst > error + 4 * noise / np.sqrt(run):
            return f"{run} readings in a row are off by {100 * worst:.3g} % on average"
    return ""
