"""A case's own path, saved, loaded and simulated, must give the figures that the study found."""

import pytest
from paths import EXAMPLES

import hfpath as hf

FEW = {"sweep.points": 7}


def load(name):
    return hf.load(EXAMPLES / f"{name}.xml", values=FEW)


@pytest.mark.parametrize(
    ("name", "conditions"),
    [
        ("states-and-faults", {"states": "open", "switching": True, "ice": "5 mm"}),
        ("weather", {"temperature": -20, "ice": [0, 0.02], "earth": 700}),
        ("cable-insert", {"states": "one-end", "earth": 2000}),
        ("book-5-1", {"tolerance": {"C": 5, "west-east.length": 2}, "samples": 2}),
        ("book-5-2", {"states": "", "tolerance": 5, "samples": 1}),
    ],
)
def test_a_saved_case_gives_its_curve(name, conditions, tmp_path):
    found = hf.study(load(name), jobs=1, **conditions)
    assert found.solved == found.count
    for case in found.sel():
        hf.save(found.path_of(case), file := tmp_path / f"{case.number}.xml")
        curve = hf.simulate(hf.load(file), engine="native").attenuation_db()
        for figure, expected in (("mean", curve.mean()), ("highest", curve.max())):
            studied = found.figures[f"{figure}_attenuation_db"][case.number - 1]
            assert studied == pytest.approx(expected, abs=1e-8)


def test_a_tolerance_by_address_moves_that_number_alone():
    path, widths = load("book-5-1"), {"tx.trap.C1": 5, "west-east.length": 1}
    found = hf.study(path, states="", tolerance=widths, samples=1, jobs=1)
    nominal = {each.address: each.value for each in path.parameters()}
    drifts = found.drifts(2)
    assert [drift.address for drift in drifts] == list(widths)
    assert list(found.drift_percent(2)) == ["west trap B.C1", "west-east.length"]
    for drift in drifts:
        assert 0 < abs(drift.percent) <= widths[drift.address]
        assert drift.value == pytest.approx(nominal[drift.address] * (1 + drift.percent / 100))
    drifted = path.with_values({drift.address: drift.value for drift in drifts})
    curve = hf.simulate(drifted, engine="native").attenuation_db()
    assert found.figures["mean_attenuation_db"][1] == pytest.approx(curve.mean(), abs=1e-8)


def test_cases_are_selected_by_their_conditions():
    lengths = {"west-east.length": ["80 km", 90e3]}
    found = hf.study(load("book-5-1"), switching=True, ice=[0, "10 mm"], vary=lengths, jobs=1)
    every = [found.case(number) for number in range(1, found.count + 1)]
    assert list(found.sel()) == every
    assert list(found.sel({"west-east.length": 80e3}, state="", ice=["1 cm"])) == [
        case for case in every if (case.values[0][1], case.state, case.ice) == ("80 km", None, 0.01)
    ]
    opened = [case for case in every if ("east", "open") in case.switches]
    assert list(found.sel(switches={"east": "open"})) == opened != []
    for wrong, said in (({"ice": 0.5}, "no case has"), ({"rain": 1}, "does not vary")):
        with pytest.raises(hf.InputError, match=said):
            found.sel(**wrong)


@pytest.mark.parametrize("address", ["sweep.stop", "220 kV flat.A.bundle", "VZ.self-capacitance"])
def test_what_cannot_drift_is_refused_before_the_run(address):
    with pytest.raises(hf.InputError, match="cannot drift"):
        hf.study(load("book-5-1"), tolerance={address: 1})
