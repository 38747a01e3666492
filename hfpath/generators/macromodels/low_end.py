"""Make a wave model passive far below its band, for all its modes at once.

Groups of modes are fitted apart, so towards DC their sum strays from H by some per cent, while
every singular value of H is near 1. Cutting planes then fix one direction and spoil the next, and
with a dozen wires they take minutes. Clipping all the singular values together does not.
"""

from __future__ import annotations

import numpy as np

from hfpath.generators.macromodels.line_passivity import (
    GainGrid,
    clipped,
    strictly_passive,
    with_spare_pole,
)
from hfpath.generators.macromodels.sampling import ErrorBudget
from hfpath.generators.macromodels.travelling_waves import WaveModel
from hfpath.numerics.arrays import ComplexArray, RealArray
from hfpath.numerics.rational import Rational, basis

# As ratios to the lowest sample.
_GRID = np.concatenate([[0, 0.01, 0.02], np.geomspace(0.04, 300, 42)])
_SPARE_POLES = (0.05, 0.15, 0.45)
_MARGIN, _WIDEST_MARGIN = 2.5, 3e-3  # below a gain of 1: in allowed errors, and at most
_STEPS = 30
_STIFFNESS = 4.0
_RIDGE = 1e-11


def passive_towards_dc(model: WaveModel, budget: ErrorBudget) -> WaveModel:
    """By the alternating direction method of multipliers. The caller checks the result."""
    if not model.terms or not strictly_passive(model.characteristic):
        return model
    try:
        return _clipped_towards_dc(model, budget)
    except np.linalg.LinAlgError:  # Yc is active between the margin's points
        return model


def _clipped_towards_dc(model: WaveModel, budget: ErrorBudget) -> WaveModel:
    sampled, allowed = budget.samples.frequency, budget.propagation
    low = sampled[0] * _GRID
    for ratio in _SPARE_POLES:
        model = with_spare_pole(model, -2 * np.pi * sampled[0] * ratio)
    opened = np.interp(low, sampled, allowed) / np.clip(_GRID, 1e-3, 1) ** 1.5
    margin = np.minimum(_MARGIN * opened, _WIDEST_MARGIN)
    grid = GainGrid(model, low)
    functions = _functions(model, low)
    # All rows of H have the same functions, so one small system serves them all.
    weights = (_STIFFNESS / margin)[:, None, None]
    pulled = functions * weights
    held = _functions(model, sampled) / allowed[:, None, None]
    rows = np.concatenate([pulled, held]).reshape(-1, functions.shape[-1])
    norms = np.linalg.norm(rows, axis=0)
    rows = np.vstack([rows.real, rows.imag]) / norms
    gram = rows.T @ rows + _RIDGE * np.eye(len(norms))
    weighed = (pulled * weights).reshape(-1, len(norms)).conj().T / norms[:, None]
    inverse = np.linalg.solve(gram, weighed) / norms[:, None]

    first = present = model.propagation(low)
    left, right = np.linalg.inv(grid.outer), np.linalg.inv(grid.root)
    offset = grid.offset.reshape(2, *first.shape)
    debt = np.zeros_like(offset)
    for _ in range(_STEPS):
        scaled = grid.outer @ present @ grid.root + offset + debt
        passive = np.array([clipped(each, 1 - margin)[0] for each in scaled])
        debt = scaled - passive
        wanted = left @ (passive - debt - offset).mean(axis=0) @ right - first
        change = (inverse @ wanted.transpose(0, 2, 1).reshape(-1, model.size)).real
        present = first + (functions @ change).transpose(0, 2, 1)
    return _changed(model, change)


def _free(output_filter: Rational) -> int:
    """A filter with no constant gets none."""
    return output_filter.order + bool(output_filter.gains[-1].any())


def _functions(model: WaveModel, frequency: RealArray) -> ComplexArray:
    """What each gain of one row of the output filters adds to that row of H: (f, wire, gain)."""
    blocks = []
    for term in model.terms:
        poles = basis(frequency, term.output_filter.poles)[:, : _free(term.output_filter)]
        poles = poles * np.exp(-2j * np.pi * frequency * term.delay)[:, None]
        block = np.einsum("fk,fjw->fwkj", poles, term.input_filter(frequency))
        blocks.append(block.reshape(len(frequency), model.size, -1))
    return np.concatenate(blocks, axis=2)


def _changed(model: WaveModel, change: RealArray) -> WaveModel:
    filters = []
    for old in model.output_filters:
        free, modes = _free(old), old.gains.shape[2]
        own, change = np.split(change, [free * modes])
        gains = old.gains.copy()
        gains[:free] += own.reshape(free, modes, -1).transpose(0, 2, 1)
        filters.append(Rational(old.poles, gains))
    return model.with_output_filters(filters)
