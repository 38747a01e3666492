"""Passivity of a rational S-matrix: no singular value above 1, at any frequency."""

from __future__ import annotations

import numpy as np

from hfpath.arrays import RealArray
from hfpath.generators.fitting.gain import crests
from hfpath.generators.fitting.rational import Rational, basis, real_rows, state_space
from hfpath.generators.least_distance import least_distance

_LEAST_LOSS = 1e-9  # so that an open or a short, too, has a DC operating point
_FAR_ABOVE = 1e16
_PER_DECADE = 30
_ACROSS_A_POLE = np.array([-6, -3, -2, -1.4, -1, -0.6, -0.3, 0, 0.3, 0.6, 1, 1.4, 2, 3, 6])
_MOST_ROUNDS = 60


def largest_gain(model: Rational) -> tuple[float, float]:
    """The largest singular value over all frequencies, and where it is.

    A grid could miss a narrow peak. So each trial level is held against the Hamiltonian, whose
    imaginary eigenvalues are all the crossings of that level (Boyd and Balakrishnan's method).
    """
    frequency, peak, place = _grid(model), 0.0, 0.0
    for _ in range(_MOST_ROUNDS):
        gain = np.linalg.norm(model(frequency), 2, axis=(1, 2))
        if gain.max() <= peak * (1 + _LEAST_LOSS / 10):
            break
        peak, place = float(gain.max()), float(frequency[gain.argmax()])
        crossings = _crossings(model, peak * (1 + _LEAST_LOSS / 10))
        frequency = (crossings[1:] + crossings[:-1]) / 2
    return peak, place


def _grid(model: Rational) -> RealArray:
    corners = np.abs(model.poles) / (2 * np.pi)
    low, high = corners.min(initial=1e4) / 100, corners.max(initial=1e6) * 100
    spread = np.geomspace(low, high, round(_PER_DECADE * np.log10(high / low)))
    near = (model.poles.imag[:, None] + np.outer(model.poles.real, _ACROSS_A_POLE)) / (2 * np.pi)
    return np.unique(np.concatenate([[0, _FAR_ABOVE], spread, near[near > 0]]))


def _crossings(model: Rational, level: float) -> RealArray:
    """Rising frequencies, among which are all at which a singular value equals ``level``."""
    from scipy.linalg import eigvals, matrix_balance

    ends = np.array([0, _FAR_ABOVE])
    if not model.order:
        return ends
    ports, scale = model.gains.shape[1], np.exp(np.log(np.abs(model.poles)).mean())
    matrix, drive = state_space(model.poles / scale)
    one = np.eye(ports)
    a, b = np.kron(matrix, one), np.kron(drive[:, None], one)
    c, d = np.hstack(list(model.gains[:-1])) / level, model.gains[-1] / level
    # As a pencil it needs no inverse of 1 - D'D, which is nearly singular for a lossless limit.
    pencil = np.block(
        [
            [a, 0 * a, b, 0 * b],
            [0 * a, -a.T, 0 * b, -c.T],
            [0 * c, b.T, -one, d.T],
            [c, 0 * c, d, -one],
        ]
    )
    dynamic = np.diag((np.arange(len(pencil)) < 2 * len(a)).astype(float))
    roots = eigvals(matrix_balance(pencil, permute=False)[0], dynamic)
    return np.union1d(ends, np.abs(roots[np.isfinite(roots)].imag) * scale / (2 * np.pi))


def made_passive(model: Rational, frequency: RealArray, allowed: RealArray) -> Rational:
    """The passive model with these poles that is nearest at ``frequency``, in ``allowed`` errors.

    The gain is convex in the model's gains, so each singular value above 1 gives a linear cut. What
    excess is left when it no longer matters is removed by scaling, so the result is always passive.
    """
    grid, shape = _grid(model), model.gains.shape
    # A change of 1 in S outside the band weighs as little as one allowed error within it.
    rows = [basis(frequency, model.poles) / allowed[:, None], basis(grid[::5], model.poles)]
    _, strength, directions = np.linalg.svd(real_rows(np.vstack(rows)), full_matrices=False)
    whitener = directions.T / np.maximum(strength, 1e-3)
    change: RealArray = np.zeros(model.gains.size)
    cuts, needs, mended = np.zeros((0, len(change))), np.zeros(0), model
    harmless = 0.05 * allowed.min()
    for _ in range(_MOST_ROUNDS):
        left, values, right = np.linalg.svd(mended(grid))
        if values.max() <= 1 + harmless:
            peak, place = largest_gain(mended)
            if peak <= 1 + harmless:
                break
            grid = np.union1d(grid, place * np.array([0.99, 0.999, 1, 1.001, 1.01]))
            continue
        worth = crests(values[:, 0])
        worth[len(needs) % 4 :: 4] = True
        points, which = np.nonzero(worth[:, None] & (values > 1))
        functions = basis(grid[points], model.poles) @ whitener
        vectors = left[points, :, which].conj(), right[points, which].conj()
        slopes = np.einsum("pk,pi,pj->pkij", functions, *vectors).real.reshape(len(points), -1)
        norms = np.linalg.norm(slopes, axis=1)
        cuts = np.vstack([cuts, -slopes / norms[:, None]])
        needs = np.append(needs, (values[points, which] - 1 - slopes @ change) / norms)
        if (found := least_distance(cuts, needs)) is None:
            break
        change, weights = found
        cuts, needs = cuts[weights > 0], needs[weights > 0]
        shift = whitener @ change.reshape(shape[0], -1)
        mended = Rational(model.poles, model.gains + shift.reshape(shape))
    excess = max(1.0, largest_gain(mended)[0] / (1 - _LEAST_LOSS))
    return Rational(mended.poles, mended.gains / excess)
