"""The shortest vector that meets linear inequalities: Lawson and Hanson's LDP."""

from __future__ import annotations

import numpy as np

from hfpath.numerics.arrays import RealArray

_FEW_CUTS = 60
_MOST_EXCHANGES = 12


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
    """scipy.optimize takes longer to import than a line takes to fit, so it is the last resort.

    A small problem mostly yields to a few rounds of block pivoting (Portugal, Judice and Vicente,
    1994), which end only where the conditions for the optimum hold.
    """
    count = matrix.shape[1]
    binding = np.zeros(count, bool)
    for _ in range(_MOST_EXCHANGES if count <= _FEW_CUTS else 0):
        weights = np.zeros(count)
        weights[binding] = np.linalg.lstsq(matrix[:, binding], target, rcond=None)[0]
        gradient = matrix.T @ (matrix @ weights - target)
        misplaced = np.where(binding, weights, gradient) < 0
        if not misplaced.any():
            return weights
        binding ^= misplaced

    from scipy.optimize import nnls

    solution: RealArray = nnls(matrix, target, maxiter=30 * count)[0]
    return solution
