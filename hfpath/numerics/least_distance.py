"""The shortest vector that meets linear inequalities: Lawson and Hanson's LDP."""

from __future__ import annotations

import numpy as np

from hfpath.numerics.arrays import RealArray

_FEW_CUTS = 60
_MOST_STEPS = 30
_ROUNDING = 1e-14


def least_distance(cuts: RealArray, bounds: RealArray) -> tuple[RealArray, RealArray] | None:
    """The shortest x with ``cuts @ x >= bounds``, and each cut's weight: 0 unless it binds.

    None if the cuts contradict each other.
    """
    scale = bounds.max()
    system = np.vstack([cuts.T, bounds / scale])
    target = np.eye(1, len(system), len(system) - 1)[0]
    # There are far fewer cuts than unknowns, and a rotation leaves only as many rows.
    square = np.asarray(np.linalg.qr(np.column_stack([system, target]), mode="r"))
    try:
        weights = _non_negative_least_squares(square[:, :-1], square[:, -1])
    except RuntimeError:
        return None
    residual = system @ weights - target
    return None if residual[-1] > -1e-14 else (-scale * residual[:-1] / residual[-1], weights)


def _non_negative_least_squares(matrix: RealArray, target: RealArray) -> RealArray:
    """scipy.optimize takes longer to import than a line to fit, so it gets only hard problems."""
    count = matrix.shape[1]
    if count <= _FEW_CUTS and (weights := _in_few_steps(matrix, target)) is not None:
        return weights

    from scipy.optimize import nnls

    solution: RealArray = nnls(matrix, target, maxiter=30 * count)[0]
    return solution


def _in_few_steps(matrix: RealArray, target: RealArray) -> RealArray | None:
    """Lawson and Hanson's NNLS, which is scipy's method too; None if it does not end soon."""
    weights, binding = np.zeros(matrix.shape[1]), np.zeros(matrix.shape[1], bool)
    noise = _ROUNDING * np.linalg.norm(matrix, axis=0) * np.linalg.norm(target)
    for _ in range(_MOST_STEPS):
        trial = np.zeros_like(weights)
        trial[binding] = np.linalg.lstsq(matrix[:, binding], target, rcond=None)[0]
        if (negative := np.flatnonzero(trial < 0)).size:
            # Go towards the trial until the first weight reaches zero, and free that cut.
            shares = weights[negative] / (weights[negative] - trial[negative])
            weights += shares.min() * (trial - weights)
            binding[negative[shares.argmin()]] = False
            continue
        weights = trial
        gain = np.where(binding, 0, matrix.T @ (target - matrix @ weights) - noise)
        if gain.max() <= 0:
            return weights
        binding[gain.argmax()] = True
    return None
