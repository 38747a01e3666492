"""Check that a travelling-wave model cannot give out energy, and mend one that can.

With G = Yc + Yc^h and B = Yc - Yc^h, the even and odd admittances are passive exactly when

    || M^-1/2 (H ± B G^-1) G^1/2 || <= 1,  where M = G - B G^-1 B.

That norm, here called the gain, is convex in H, and H is linear in the shapers' gains. So each
singular value above 1 gives a linear cut, and the least change that satisfies all cuts converges
on the nearest passive model.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from hfpath.arrays import ComplexArray, RealArray
from hfpath.generators.fitting.rational import Rational, basis, real_rows
from hfpath.generators.fitting.waves import WaveModel

_COARSE, _DENSE = 24, 150  # points a decade
_MOST_ROUNDS = 40
# A delay of more radians than this turns too fast for the grid, so its worst phase is taken.
_FAST_PHASE = 4 * np.pi
_LEAST_LOSS = 1e-9


@dataclass(frozen=True, eq=False)
class _Peaks:
    """Singular values (point, N) with their vectors, and each term's phase at the point."""

    values: RealArray
    left: ComplexArray
    right: ComplexArray
    turns: ComplexArray


class _Probe:
    """All that the gain needs at some frequencies, each taken twice: even, then odd."""

    def __init__(self, model: WaveModel, frequency: RealArray) -> None:
        self.frequency = frequency
        admittance = model.characteristic(frequency)
        lossy, reactive = admittance + _adjoint(admittance), admittance - _adjoint(admittance)
        root = np.linalg.cholesky(lossy)
        skew = reactive @ _adjoint(np.linalg.inv(root))
        self.outer = np.linalg.inv(np.linalg.cholesky(lossy + skew @ _adjoint(skew)))
        self.offset = np.concatenate([self.outer @ skew, -self.outer @ skew])
        self.inner = [term.mixer(frequency) @ root for term in model.terms]
        self.functions = [basis(frequency, term.shaper.poles) for term in model.terms]
        angles = 2 * np.pi * np.tile(frequency, 2)[:, None] * [term.delay for term in model.terms]
        self.turns = np.exp(-1j * angles)
        # Terms with the same label keep their true phases to each other; label 0, to the offset.
        self.labels = np.cumsum(np.diff(angles, axis=1, prepend=0) > _FAST_PHASE, axis=1)

    def peaks(self, gains: list[RealArray]) -> _Peaks:
        parts = np.stack(
            [
                self.outer @ np.tensordot(functions, gain, axes=1) @ inner
                for functions, gain, inner in zip(self.functions, gains, self.inner, strict=True)
            ],
            axis=1,
        )
        parts = np.concatenate([parts, parts])
        turns = self.turns.copy()
        values, left, right = _singular(self.offset + np.einsum("pt,ptij->pij", turns, parts))
        for _ in range(3):
            free = np.flatnonzero((self.labels[:, -1] > 0) & (values[:, -1] > 0.5))
            shares = np.einsum(
                "pi,ptij,pj->pt", left[free, :, -1].conj(), parts[free], right[free, :, -1]
            )
            labels = self.labels[free]
            together = labels[:, :, None] == labels[:, None, :]
            sums = (together * (shares * turns[free])[:, None, :]).sum(axis=2)
            fixed = np.einsum(
                "pi,pij,pj->p", left[free, :, -1].conj(), self.offset[free], right[free, :, -1]
            ) + (shares * turns[free] * (labels == 0)).sum(axis=1)
            aligned = np.exp(1j * (np.angle(fixed)[:, None] - np.angle(sums)))
            turns[free] *= np.where(labels > 0, aligned, 1)
            total = self.offset[free] + np.einsum("pt,ptij->pij", turns[free], parts[free])
            values[free], left[free], right[free] = _singular(total)
        return _Peaks(values, left, right, turns)

    def slopes(self, peaks: _Peaks, points: np.ndarray, which: np.ndarray) -> list[RealArray]:
        """The change of the chosen singular values with each term's gains but the constant."""
        at = points % len(self.frequency)
        rows = np.einsum("pi,pij->pj", peaks.left[points, :, which].conj(), self.outer[at])
        slopes = []
        for number, (functions, inner) in enumerate(zip(self.functions, self.inner, strict=True)):
            columns = np.einsum("pij,pj->pi", inner[at], peaks.right[points, :, which])
            turned = functions[at, :-1] * peaks.turns[points, number, None]
            entries = rows[:, :, None] * columns[:, None, :]
            slopes.append((turned[:, :, None] * entries.reshape(len(at), 1, -1)).real)
        return slopes


def passivity_excess(model: WaveModel) -> float:
    """How far the gain exceeds 1 anywhere from DC to far above the last pole; 0 if nowhere."""
    try:
        return max(0.0, float(_dense_gain(model)[1].max()) - 1) if model.terms else 0.0
    except np.linalg.LinAlgError:
        return 1.0


def has_lossy_characteristic(characteristic: Rational) -> bool:
    """Whether Yc alone absorbs power at every frequency, as all the rest assumes."""
    admittance = characteristic(_grid(WaveModel(characteristic, ()), _COARSE * 2))
    lossy = np.linalg.eigvalsh(admittance + _adjoint(admittance))[:, 0]
    return bool(np.all(lossy > 0.2 * np.linalg.svd(admittance, compute_uv=False)[:, -1]))


def make_passive(model: WaveModel, frequency: RealArray, allowed: RealArray) -> WaveModel:
    """The passive model nearest to ``model``, distance being the change of H over ``allowed``."""
    from scipy.optimize import nnls

    if not model.terms:
        return model
    grid = _grid(model, _COARSE)
    whiteners = [_whitener(term.shaper, grid, frequency, allowed) for term in model.terms]
    start = [term.shaper.gains for term in model.terms]
    gains, mended = start, model
    cuts = np.zeros((0, sum(gain[:-1].size for gain in start)))
    needs, change = np.zeros(0), np.zeros(cuts.shape[1])
    probe, margin = _Probe(model, grid), np.zeros(len(grid))
    for round_ in range(_MOST_ROUNDS):
        peaks = probe.peaks(gains)
        excess = peaks.values[:, -1].reshape(2, -1).max(axis=0) - 1 + _LEAST_LOSS
        if excess.max() <= 0:
            dense, gain = _dense_gain(mended)
            if gain.max() <= 1:
                break
            finer = np.union1d(probe.frequency, dense[_crests(gain) & (gain > 1)])
            margin = np.interp(finer, probe.frequency, margin)
            probe = _Probe(model, finer)
            continue
        # Aiming below 1 by a part of the excess seen so far ends the search in a few rounds.
        room = np.interp(probe.frequency, frequency, allowed)
        margin = np.maximum(margin, np.minimum(0.3 * excess + 0.02 * room * (excess > 0), room / 2))
        over = peaks.values - 1 + _LEAST_LOSS + np.tile(margin, 2)[:, None]
        urgency = over[:, -1] / np.tile(room, 2)
        chosen = (_crests(urgency) | (np.arange(len(over)) % 4 == round_ % 4)) & (
            over[:, -1] > np.tile(margin, 2) / 2
        )
        points, which = np.nonzero(chosen[:, None] & (over > np.tile(margin, 2)[:, None] / 2))
        slopes = probe.slopes(peaks, points, which)
        fresh = np.hstack(
            [
                (w.T @ slope).reshape(len(points), -1)
                for w, slope in zip(whiteners, slopes, strict=True)
            ]
        )
        norms = np.linalg.norm(fresh, axis=1)
        cuts = np.vstack([cuts, -fresh / norms[:, None]])
        needs = np.concatenate([needs, (over[points, which] - fresh @ change) / norms])
        # The shortest change with cuts @ change >= needs (Lawson and Hanson's LDP).
        scale = needs.max()
        system = np.vstack([cuts.T, needs / scale])
        target = np.zeros(len(system))
        target[-1] = 1
        try:
            weights, _ = nnls(system, target, maxiter=30 * len(needs))
        except RuntimeError:
            break
        residual = system @ weights - target
        change = -scale * residual[:-1] / residual[-1]
        cuts, needs = cuts[weights > 0], needs[weights > 0]
        gains = _shifted(start, whiteners, change)
        terms = [
            replace(term, shaper=Rational(term.shaper.poles, gain))
            for term, gain in zip(model.terms, gains, strict=True)
        ]
        mended = replace(model, terms=tuple(terms))
    STATS.append((round_, len(needs)))
    return mended


STATS: list = []


def _shifted(
    start: list[RealArray], whiteners: list[RealArray], change: RealArray
) -> list[RealArray]:
    pieces = np.split(change, np.cumsum([gain[:-1].size for gain in start])[:-1])
    gains = [gain.copy() for gain in start]
    for gain, whitener, piece in zip(gains, whiteners, pieces, strict=True):
        gain[:-1] += (whitener @ piece.reshape(len(whitener), -1)).reshape(gain[:-1].shape)
    return gains


def _whitener(
    shaper: Rational, grid: RealArray, frequency: RealArray, allowed: RealArray
) -> RealArray:
    """Maps a change of unit length to gains that change the shaper by a unit weighted error."""
    beyond = grid[(grid < frequency[0]) | (grid > frequency[-1])][::4]
    everywhere = np.concatenate([frequency, beyond])
    room = np.interp(everywhere, frequency, allowed)
    rows = real_rows(basis(everywhere, shaper.poles)[:, :-1] / room[:, None])
    _, strength, directions = np.linalg.svd(rows, full_matrices=False)
    return directions.T / np.maximum(strength, 1e-2)


def _grid(model: WaveModel, per_decade: int) -> RealArray:
    """DC, then from below the slowest pole (or 1 Hz) to above the fastest (or 100 MHz)."""
    parts = [model.characteristic, *(p for t in model.terms for p in (t.shaper, t.mixer))]
    corners = np.abs(np.concatenate([part.poles for part in parts])) / (2 * np.pi)
    low, high = corners.min(initial=10) / 10, corners.max(initial=1e7) * 10
    return np.append(0, np.geomspace(low, high, round(per_decade * np.log10(high / low))))


def _dense_gain(model: WaveModel) -> tuple[RealArray, RealArray]:
    """The gain on a dense grid, with more points around each crest."""

    def gain_at(frequency: RealArray) -> RealArray:
        peaks = _Probe(model, frequency).peaks([term.shaper.gains for term in model.terms])
        return peaks.values[:, -1].reshape(2, -1).max(axis=0)

    grid = _grid(model, _DENSE)
    gain = gain_at(grid)
    steps = 10 ** (np.array([-0.75, -0.5, -0.25, 0.25, 0.5, 0.75]) / _DENSE)
    crests = np.flatnonzero(_crests(gain))
    around = np.outer(grid[crests[np.argsort(gain[crests])[-30:]]], steps).ravel()
    frequency, first = np.unique(np.concatenate([grid, around]), return_index=True)
    return frequency, np.concatenate([gain, gain_at(around)])[first]


def _crests(values: RealArray) -> np.ndarray:
    padded = np.pad(values, 1, constant_values=-np.inf)
    return (values >= padded[:-2]) & (values > padded[2:])


def _singular(matrix: ComplexArray) -> tuple[RealArray, ComplexArray, ComplexArray]:
    """Singular values in rising order, with vectors: faster than an SVD, and as exact near 1."""
    squares, right = np.linalg.eigh(_adjoint(matrix) @ matrix)
    values = np.sqrt(np.maximum(squares, 1e-30))
    return values, matrix @ right / values[:, None, :], right


def _adjoint(matrix: ComplexArray) -> ComplexArray:
    return matrix.conj().swapaxes(-1, -2)
