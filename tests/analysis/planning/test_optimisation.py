"""The optimiser against an exhaustive search, on seeded problems of summed interference."""

import multiprocessing
from itertools import combinations, product

import numpy as np
import pytest

from hfpath.analysis.planning.assignment import AssignmentProblem, EjectionSearch
from hfpath.analysis.planning.optimisation import Optimiser

CHANNELS = 6
BANDS = np.array([[0, 4], [0, 8], [4, 8], [8, 12], [12, 16], [8, 16.0]]) * 1e3 + 1e5


def seeded(seed):
    random = np.random.default_rng(seed)
    owner = np.array([*range(CHANNELS), CHANNELS - 1])  # the last channel has two receivers
    wide = np.diff(BANDS).ravel() > 4e3
    gaps = np.triu(np.where(random.random((CHANNELS,) * 2) < 0.2, 1.0, 0), 1)
    overlap = (BANDS[:, :1] < BANDS[:, 1]) & (BANDS[:, 0] < BANDS[:, 1:])
    levels = (2, 2, len(owner), len(BANDS))
    return AssignmentProblem(
        bands=BANDS,
        allowed=wide == (np.arange(CHANNELS) == 0)[:, None],
        gaps=np.where(gaps + gaps.T, random.choice([0, 0, 2e3]), -np.inf),
        power=random.uniform(1, 2, CHANNELS),
        sender=np.arange(CHANNELS),
        curve=np.zeros(CHANNELS, int),
        owner=owner,
        receiver=np.arange(len(owner)),
        gain=10 ** random.uniform(-1.5, 0, (2, len(BANDS), len(owner), CHANNELS)).astype("f4"),
        passed=np.where(overlap, 1, 0.1).astype("f4")[None],
        tolerated=random.uniform(2, 4, levels),
        noise=random.uniform(0.1, 0.3, levels),
        ceiling=np.full(levels[1:], np.inf),
        scheme=np.arange(CHANNELS),
        ties=np.full(gaps.shape, np.nan),
    )


def every_plan(p, channels):
    """The least margin and the spectrum of each assignment that keeps the gaps."""
    every = np.array(list(product(*(np.flatnonzero(p.allowed[c]) for c in channels))))
    at, least = dict(zip(channels, every.T, strict=True)), np.full(len(every), np.inf)
    for a, b in combinations(channels, 2):
        gap = np.maximum(BANDS[at[a], 0] - BANDS[at[b], 1], BANDS[at[b], 0] - BANDS[at[a], 1])
        least[gap < p.gaps[a, b]] = -np.inf
    for state, weather, link in np.ndindex(p.noise.shape[:3]):
        if (own := p.owner[link]) in channels:
            total = p.noise[state, weather, link, at[own]]
            for j in set(channels) - {own}:
                total += p.power[j] * p.gain[state, at[j], link, j] * p.passed[0, at[own], at[j]]
            ratio = p.tolerated[state, weather, link, at[own]] / total
            least = np.minimum(least, 10 * np.log10(ratio))
    probes = np.arange(102e3, 116e3, 4e3)
    used = ((BANDS[every, :1] < probes) & (probes < BANDS[every, 1:])).any(axis=1)
    return least, 4e3 * used.sum(axis=1)


@pytest.fixture(params=["with the local search", "by the integer program alone"])
def optimiser(request, monkeypatch):
    if "alone" in request.param:
        monkeypatch.setattr(EjectionSearch, "run", lambda *_, **__: None)
    return lambda problem: Optimiser(problem, 600)


@pytest.mark.parametrize("seed", range(4))
def test_both_objectives_equal_an_exhaustive_search(seed, optimiser):
    problem = seeded(seed)
    margins, spectra = every_plan(problem, range(CHANNELS))
    best = optimiser(problem).greatest_margin(-30)
    assert best.proven
    assert problem.margins(best.assignment).min() == pytest.approx(margins.max(), abs=2e-4)
    needed = margins.max() - 2
    packed = optimiser(problem).least_spectrum(needed)
    assert packed.proven
    assert problem.margins(packed.assignment).min() >= needed
    assert problem.spectrum(packed.assignment) == spectra[margins >= needed].min()


@pytest.mark.parametrize("seed", range(3))
def test_a_conflict_is_real_and_needs_each_of_its_channels(seed, optimiser):
    problem = seeded(seed)
    needed = every_plan(problem, range(CHANNELS))[0].max() + 1.5
    found = optimiser(problem).greatest_margin(needed)
    assert found.assignment is None
    assert found.proven
    assert every_plan(problem, found.conflict)[0].max() < needed
    for fewer in combinations(found.conflict, len(found.conflict) - 1):
        assert every_plan(problem, fewer)[0].max() >= needed


def test_out_of_time_it_claims_no_proof_and_its_bound_still_holds(monkeypatch):
    problem = seeded(1)
    assert not Optimiser(problem, -1).greatest_margin(-30).proven
    monkeypatch.setattr(Optimiser, "_has_time", lambda _: False)
    found = Optimiser(problem, 600).greatest_margin(-30)
    assert not found.proven
    assert found.bound >= every_plan(problem, range(CHANNELS))[0].max()


def test_a_search_is_cancelled_inside_the_integer_program(monkeypatch):
    def cancel():
        if set(multiprocessing.active_children()) - before:
            raise TimeoutError

    before = set(multiprocessing.active_children())
    monkeypatch.setattr(EjectionSearch, "run", lambda *_, **__: None)
    monkeypatch.setattr("scipy.optimize.milp", lambda *_, **__: sum(range(10**15)))
    with pytest.raises(TimeoutError):
        Optimiser(seeded(0), 600, cancel).greatest_margin(-30)
    assert not set(multiprocessing.active_children()) - before
