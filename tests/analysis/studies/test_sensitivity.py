"""Sensitivities, against a closed form and against differences of plain simulations."""

import numpy as np
import pytest

import hfpath as hf


@pytest.fixture(scope="module")
def path():
    return hf.load("examples/station.xml", values={"sweep.points": 5})


@pytest.fixture(scope="module")
def ranked(path):
    found = hf.study(path, states=[None], sensitivity=True, jobs=1)
    assert not any("not ranked" in text or "Nothing varies" in text for text in found.warnings)
    return found.sensitivities


def attenuation(path):
    return hf.simulate(path, engine="native").attenuation_db()


def series_resistor():
    ports = hf.Port("a", at="a", z0=50), hf.Port("b", at="b", z0=50)
    sweep = hf.Sweep(start=1e5, stop=2e5, points=3)
    return hf.Path(sweep, *ports, hf.Resistor("a", "b", name="R", value=100))


def test_effects_equal_finite_differences(path, ranked):
    nominal, effects = attenuation(path), [each.effect_db for each in ranked]
    assert np.all(np.diff(effects) < 1e-8)
    for each in ranked[:12]:
        changes = [attenuation(path.with_values({each.address: v})) - nominal for v in each.tried]
        np.testing.assert_allclose(each.changes_db, changes, atol=1e-9)
        assert each.effect_db == pytest.approx(np.abs(changes).max())


def test_each_thing_counts_once_and_a_length_is_tried_through_its_ripple(ranked):
    found = {each.address: each for each in ranked}
    assert {"tx.trap.C1", "east.busbar.length", "east.CVT.C1", "west-east.earth"} <= set(found)
    assert not {"tx.trap.inductance", "east.north.count", "sweep.start"} & set(found)
    tried = np.array(found["west-east.length"].tried)
    assert (tried[0], tried[-1]) == (59400, 60600)
    assert np.median(np.diff(tried)) <= 3e8 / 200e3 / 16
    assert found["east.busbar.length"].change == "±30 %, where valid"


@pytest.mark.parametrize(
    ("figure", "curve"),
    [("attenuation", lambda r: 1 + r / 100), ("return-loss", lambda r: 1 + 100 / r)],
)
def test_a_tolerance_sets_the_change(figure, curve):
    found = hf.study(series_resistor(), sensitivity=figure, tolerance={"R.value": 10}, jobs=1)
    [resistor] = (each for each in found.sensitivities if each.address == "R.value")
    expected = max(abs(20 * np.log10(curve(r) / curve(100))) for r in (90, 110))
    assert (resistor.change, resistor.effect_db) == ("±10 %", pytest.approx(expected))


def test_an_unknown_figure_is_refused():
    with pytest.raises(hf.InputError, match="no figure 'noise'"):
        hf.study(series_resistor(), sensitivity="noise")
