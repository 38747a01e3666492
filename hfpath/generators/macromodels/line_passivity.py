"""Check and enforce the passivity of a travelling-wave model.

With G = Yc + Yc^h and B = Yc - Yc^h, the even and odd admittances are passive exactly when

    || M^-1/2 (H ± B G^-1) G^1/2 || <= 1,  where M = G - B G^-1 B.

That norm is the gain. For a real Yc it is the most by which a wave can grow in one passage.

The gain is convex in H, and H is linear in the output filters' gains. So each singular value above
1 gives a linear cut, and the least change that satisfies all cuts converges on the nearest passive
model. A fit of the lowest order has no degrees of freedom to spare, so when that change would spoil
it, the output filters get further poles where the gain is too high.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hfpath.generators.macromodels.sampling import ErrorBudget
from hfpath.generators.macromodels.travelling_waves import WaveModel
from hfpath.numerics.arrays import ComplexArray, RealArray
from hfpath.numerics.least_distance import least_distance
from hfpath.numerics.rational import Rational, basis, whitening

_DENSE = 100  # points a decade; the sharpest pole allowed is 3.5 points wide
_REFINED_PEAKS, _ZOOMS = 16, 4
# A delay of more radians than this turns too fast for a grid, so its worst phase is taken.
_FAST_PHASE = 4 * np.pi
_FAR_ABOVE = 1e14
_REMEMBERED = 16  # the search ends by checking a model, and its caller then checks the same one

_SPARSE = 16
_PATIENT_ROUNDS, MOST_ROUNDS = 10, 80  # the most is for all spare poles together
_SPARE_POLES = (1.0, 0.4, 2.3, 0.65, 1.5)  # in turn, as ratios to the costliest frequency
_LOOSEST_AT_DC = 0.02
LEAST_LOSS = 1e-9  # so that open wires, too, have a DC operating point
_DIVERGED = 200  # times the allowed error: the search is given up
_HARMLESS = 2.5  # a change within the band of this many allowed errors


@dataclass(frozen=True, eq=False)
class _SingularValues:
    """Singular values (point, N) in rising order, their vectors, and each term's delay factor."""

    values: RealArray
    left: ComplexArray
    right: ComplexArray
    phasors: ComplexArray

    @property
    def gain(self) -> RealArray:
        return self.values[:, -1].reshape(2, -1).max(axis=0)


class GainGrid:
    """The gain for any output filters. Points are all frequencies for +, then for -."""

    def __init__(self, model: WaveModel, frequency: RealArray) -> None:
        self.frequency = frequency
        admittance = model.characteristic(frequency)
        lossy, reactive = admittance + adjoint(admittance), admittance - adjoint(admittance)
        self.root = root = np.linalg.cholesky(lossy)
        skew = reactive @ adjoint(np.linalg.inv(root))
        self.outer = np.linalg.inv(np.linalg.cholesky(lossy + skew @ adjoint(skew)))
        self.inner = [term.input_filter(frequency) @ root for term in model.terms]
        self.offset = np.concatenate([self.outer @ skew, -self.outer @ skew])
        angles = 2 * np.pi * np.tile(frequency, 2)[:, None] * [term.delay for term in model.terms]
        self._phasors = np.exp(-1j * angles)
        # Terms with one label keep their true phases to each other; label 0, to the offset too.
        self._labels = np.cumsum(np.diff(angles, axis=1, prepend=0) > _FAST_PHASE, axis=1)

    def singular(self, filters: list[Rational]) -> _SingularValues:
        pairs = zip(filters, self.inner, strict=True)
        parts = np.stack([self.outer @ s(self.frequency) @ inner for s, inner in pairs], axis=1)
        parts, phasors = np.concatenate([parts, parts]), self._phasors.copy()
        values, left, right = singular_triplets(
            self.offset + np.einsum("pt,ptij->pij", phasors, parts)
        )
        free = np.flatnonzero(self._labels[:, -1] > 0)
        for _ in range(3):
            # Turn the free phases so that they all add along the present singular vectors.
            free = free[values[free, -1] > 0.5]
            along = left[free, :, -1:].conj() * right[free, None, :, -1]
            shares = np.einsum("pij,ptij->pt", along, parts[free]) * phasors[free]
            labels = self._labels[free]
            sums = ((labels[:, :, None] == labels[:, None, :]) * shares[:, None, :]).sum(axis=2)
            fixed = np.einsum("pij,pij->p", along, self.offset[free])
            fixed += (shares * (labels == 0)).sum(axis=1)
            aligned = np.exp(1j * (np.angle(fixed)[:, None] - np.angle(sums)))
            phasors[free] *= np.where(labels > 0, aligned, 1)
            total = self.offset[free] + np.einsum("pt,ptij->pij", phasors[free], parts[free])
            values[free], left[free], right[free] = singular_triplets(total)
        return _SingularValues(values, left, right, phasors)


def whole_axis(model: WaveModel, per_decade: int) -> RealArray:
    """DC, from below the slowest pole and 1 Hz to above the fastest and 100 MHz, and beyond."""
    parts = [model.characteristic, *model.output_filters, *(t.input_filter for t in model.terms)]
    corners = np.abs(np.concatenate([part.poles for part in parts])) / (2 * np.pi)
    low, high = corners.min(initial=10) / 10, corners.max(initial=1e7) * 10
    spread = np.geomspace(low, high, round(per_decade * np.log10(high / low)))
    return np.concatenate([[0], spread, high * np.array([2, 5, 20]), [_FAR_ABOVE]])


@lru_cache(maxsize=_REMEMBERED)
def dense_gain(model: WaveModel) -> tuple[RealArray, RealArray]:
    """Frequencies along the whole axis, closer around the highest peaks, and the gain there."""
    filters, frequency = model.output_filters, whole_axis(model, _DENSE)
    gain = GainGrid(model, frequency).singular(filters).gain
    tops = np.flatnonzero(local_maxima(gain))
    centres = frequency[tops[np.argsort(gain[tops])[-_REFINED_PEAKS:]]]
    for zoom in range(1, _ZOOMS + 1):
        around = np.outer(centres, 10 ** (np.arange(-2, 3) / 3**zoom / _DENSE))
        found = GainGrid(model, around.ravel()).singular(filters).gain
        centres = around[np.arange(len(around)), found.reshape(around.shape).argmax(axis=1)]
        frequency, gain = np.append(frequency, around), np.append(gain, found)
    frequency, first = np.unique(frequency, return_index=True)
    return frequency, gain[first]


def passivity_excess(model: WaveModel) -> float:
    """How far the gain exceeds 1 at any frequency: 0 if nowhere, infinite if Yc is active."""
    if _passivity_margin(model.characteristic) <= 0:
        return np.inf
    try:
        return max(0.0, float(dense_gain(model)[1].max()) - 1) if model.terms else 0.0
    except np.linalg.LinAlgError:  # Yc is active between the margin's points
        return np.inf


def strictly_passive(characteristic: Rational) -> bool:
    """Whether Yc alone is safely passive at every frequency, which the gain presumes."""
    return _passivity_margin(characteristic) > 0.1


@lru_cache(maxsize=_REMEMBERED)
def _passivity_margin(characteristic: Rational) -> float:
    admittance = characteristic(whole_axis(WaveModel(characteristic, ()), _DENSE // 2))
    lossy = np.linalg.eigvalsh(admittance + adjoint(admittance))[:, 0] / 2
    return float((lossy / singular_triplets(admittance)[0][:, 0]).min())


def local_maxima(values: RealArray) -> np.ndarray:
    padded = np.pad(values, 1, constant_values=-np.inf)
    return (values >= padded[:-2]) & (values > padded[2:])


def singular_triplets(matrix: ComplexArray) -> tuple[RealArray, ComplexArray, ComplexArray]:
    """Singular values in rising order, with vectors: faster than an SVD, and as exact near 1."""
    squares, right = np.linalg.eigh(adjoint(matrix) @ matrix)
    values = np.sqrt(np.maximum(squares, 1e-30))
    return values, matrix @ right / values[:, None, :], right


def clipped(matrix: ComplexArray, ceiling: RealArray) -> tuple[ComplexArray, RealArray]:
    """The nearest matrices with no singular value above ``ceiling``, and the largest before."""
    values, left, right = singular_triplets(matrix)
    over = np.maximum(values - ceiling[:, None], 0)
    return matrix - (left * over[:, None]) @ adjoint(right), values[:, -1]


def adjoint(matrix: ComplexArray) -> ComplexArray:
    return matrix.conj().swapaxes(-1, -2)


def enforce_passivity(
    model: WaveModel, budget: ErrorBudget, most_rounds: int = MOST_ROUNDS
) -> WaveModel:
    """The passive model nearest to ``model``, distance being the change of H over its allowance.

    If none is found, the last one tried. The caller checks.
    """
    if not model.terms or not strictly_passive(model.characteristic):
        return model
    try:
        return _nearest_passive(model, budget, most_rounds)
    except np.linalg.LinAlgError:  # Yc is active between the margin's points
        return model


def _nearest_passive(model: WaveModel, budget: ErrorBudget, most_rounds: int) -> WaveModel:
    samples, allowed = budget.samples, budget.propagation
    inside = samples.frequency[samples.inside]
    fitted = model.propagation(inside)

    def spoils(other: WaveModel, limit: RealArray | float) -> bool:
        change = np.abs(other.propagation(inside) - fitted).max(axis=(1, 2))
        return bool(np.any(change > limit))

    rounds = iter(range(most_rounds))
    for ratio in (*_SPARE_POLES, None):
        limit = _HARMLESS * allowed[samples.inside] if ratio else _DIVERGED * budget.error
        search = _CuttingPlanes(model, samples.frequency, allowed)
        for _ in rounds:
            if not search.step() or spoils(search.perturbed, limit):
                break
        if not (ratio and spoils(search.perturbed, limit)):
            break
        place = search.costliest(samples.band)
        # Above the band a pair can make a notch; below it nothing is that sharp.
        turn = np.exp(-1.1j) if place > samples.band[1] else 1
        model = with_spare_pole(model, -2 * np.pi * place * ratio**turn.real * turn)
    return search.perturbed


def attenuated_until_passive(model: WaveModel, surge: RealArray) -> WaveModel:
    """The last resort, which cannot fail: weaker waves and, if Yc is active, this constant one."""
    if np.isinf(passivity_excess(model)):
        model = WaveModel(Rational(np.zeros(0, complex), surge[None]), model.terms)
    boldness = 1.01
    while excess := passivity_excess(model):
        share = 1 / (1 + boldness * excess + LEAST_LOSS)
        model = model.with_output_filters(
            Rational(old.poles, old.gains * share) for old in model.output_filters
        )
        boldness *= 2
    return model


def with_spare_pole(model: WaveModel, pole: complex) -> WaveModel:
    """The same model, with one more pole or pair in each output filter, as yet with no gain."""
    places = [-1, -1] if pole.imag else [-1]
    return model.with_output_filters(
        Rational(np.append(old.poles, pole), np.insert(old.gains, places, 0, axis=0))
        for old in model.output_filters
    )


class _CuttingPlanes:
    """Cutting planes on ``change``, whose length is the weighted error that it adds to H."""

    def __init__(self, model: WaveModel, frequency: RealArray, allowed: RealArray) -> None:
        self.start = self.perturbed = model
        self.frequency, self.allowed = frequency, allowed
        grid = whole_axis(model, _SPARSE)
        self.grid, self.margin = GainGrid(model, grid), np.zeros(len(grid))
        beyond = grid[(grid < frequency[0]) | (grid > frequency[-1])][::3]
        weighed = np.concatenate([frequency, beyond])
        self.filters = model.output_filters
        self.whiteners = [_whitener(f, weighed, self.allowed_at(weighed)) for f in self.filters]
        pairs = zip(self.whiteners, self.filters, strict=True)
        self.sizes = [whitener.shape[1] * f.gains[0].size for whitener, f in pairs]
        self.change = np.zeros(sum(self.sizes))
        self.cuts = np.zeros((0, len(self.change)))
        self.bounds = self.places = self.costs = np.zeros(0)
        self.rounds = 0

    def allowed_at(self, frequency: RealArray) -> RealArray:
        """The allowed error, which opens up quickly below the lowest sample."""
        allowed = np.interp(frequency, self.frequency, self.allowed)
        opened = allowed * (self.frequency[0] / np.maximum(frequency, 1e-9)) ** 3
        return np.maximum(allowed, np.minimum(opened, _LOOSEST_AT_DC))

    def step(self) -> bool:
        """Come nearer to a passive model; False once there, or if no nearer can be had."""
        singular = self.grid.singular(self.perturbed.output_filters)
        if singular.gain.max() > 1 - LEAST_LOSS:
            self._add_cuts(singular)
            return self._solve()
        frequency, gain = dense_gain(self.perturbed)
        active = frequency[local_maxima(gain) & (gain > 1)]
        if len(active):
            finer = np.union1d(self.grid.frequency, active)
            self.margin = np.interp(finer, self.grid.frequency, self.margin)
            self.grid = GainGrid(self.start, finer)
        return bool(len(active))

    def costliest(self, band: tuple[float, float]) -> float:
        """The frequency whose cut costs most, brought to where a pole there can act."""
        place = self.places[np.argmax(self.costs)] if len(self.costs) else band[1]
        return float(np.clip(place, band[0] / 3000, band[1] * 100))

    def _add_cuts(self, singular: _SingularValues) -> None:
        frequency = self.grid.frequency
        excess, allowed = singular.gain - 1 + LEAST_LOSS, self.allowed_at(frequency)
        # Aiming below 1 by a part of the excess seen so far ends the search in a few rounds.
        # A search that drags on aims ever lower.
        self.rounds += 1
        boost = np.clip(self.rounds / _PATIENT_ROUNDS, 1, 4)
        wanted = np.minimum(0.2 * excess + 0.01 * np.minimum(allowed, 1e-4), allowed / 2 * boost)
        self.margin = np.maximum(self.margin, np.minimum(boost * wanted, 0.1) * (excess > 0))
        margin = np.tile(self.margin, 2)[:, None]
        over = singular.values - 1 + LEAST_LOSS + margin
        chosen = local_maxima(over[:, -1] / np.tile(allowed, 2)) | local_maxima(
            singular.values[:, -1]
        )
        chosen[self.rounds % 3 :: 3] = True
        points, which = np.nonzero(chosen[:, None] & (over > margin / 2))
        at = points % len(frequency)
        rows = np.einsum("pi,pij->pj", singular.left[points, :, which].conj(), self.grid.outer[at])
        blocks = []
        for number, output_filter in enumerate(self.filters):
            inner = self.grid.inner[number][at]
            columns = np.einsum("pij,pj->pi", inner, singular.right[points, :, which])
            functions = basis(frequency[at], output_filter.poles) @ self.whiteners[number]
            functions *= singular.phasors[points, number, None]
            blocks.append(np.einsum("pk,pi,pj->pkij", functions, rows, columns).real)
        jacobian = np.hstack([block.reshape(len(at), -1) for block in blocks])
        norms = np.linalg.norm(jacobian, axis=1)
        self.cuts = np.vstack([self.cuts, -jacobian / norms[:, None]])
        self.bounds = np.append(self.bounds, (over[points, which] - jacobian @ self.change) / norms)
        self.places = np.append(self.places, frequency[at])

    def _solve(self) -> bool:
        if (found := least_distance(self.cuts, self.bounds)) is None:
            return False
        self.change, weights = found
        kept = weights > 0
        self.cuts, self.bounds, self.places = self.cuts[kept], self.bounds[kept], self.places[kept]
        self.costs = weights[kept] * self.bounds
        pieces = np.split(self.change, np.cumsum(self.sizes)[:-1])
        filters = []
        for old, whitener, piece in zip(self.filters, self.whiteners, pieces, strict=True):
            shift = whitener @ piece.reshape(whitener.shape[1], -1)
            # What symmetry left at zero moves only by rounding, and must not become an element.
            shift[np.abs(shift) < 1e-9 * np.abs(shift).max(axis=1, keepdims=True)] = 0
            filters.append(Rational(old.poles, old.gains + shift.reshape(old.gains.shape)))
        self.perturbed = self.start.with_output_filters(filters)
        return True


def _whitener(output_filter: Rational, frequency: RealArray, allowed: RealArray) -> RealArray:
    """Maps a change of unit length to gains that change the filter by a unit weighted error."""
    free = output_filter.order + bool(output_filter.gains[-1].any())
    rows = basis(frequency, output_filter.poles)[:, :free] / allowed[:, None]
    whitener = np.zeros((output_filter.order + 1, free))
    whitener[:free] = whitening(rows, 1e-2)
    return whitener
