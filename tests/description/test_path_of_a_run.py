"""A path that comes back from a function can be saved, varied and probed like any other."""

import pickle

import numpy as np
import pytest

import hfpath as hf

SPOTS = [120e3, 121e3, 150e3]


@pytest.fixture(scope="module")
def divider():
    return hf.Path(
        hf.Sweep(100e3, 200e3, points=5),
        hf.Resistor("a", "b", value=100, name="R1"),
        hf.Port("in", at="a", z0=50),
        hf.Port("out", at="b", z0=50),
        hf.State("hot", hf.Set("R1.value", 200)),
    )


@pytest.fixture(scope="module")
def solved(divider):
    return hf.simulate(divider, SPOTS, ports="out", engine="native").path


def impedance(path):
    result = hf.simulate(path, engine="native")
    assert list(result.frequency) == SPOTS
    assert result.network.port_names == ["out"]
    return result.network.z[:, 0, 0]


@pytest.mark.parametrize(
    ("run", "left_out"),
    [
        ({"frequency": SPOTS}, "frequencies"),
        ({"ports": "out"}, "ports"),
        ({"ports": ["out", "in"]}, "ports"),
        ({"frequency": SPOTS, "ports": "out"}, "frequencies and ports"),
    ],
)
def test_a_run_counts_for_equality_and_saving_warns_of_it(divider, run, left_out, tmp_path):
    first, second = (hf.simulate(divider, engine="native", **run).path for _ in range(2))
    assert first == second != divider
    assert len({first, second, divider}) == 2
    with pytest.warns(UserWarning, match=f"The {left_out} that were chosen"):
        hf.save(first, tmp_path / "solved.xml")
    assert hf.load(tmp_path / "solved.xml") == divider


@pytest.mark.filterwarnings("error")
def test_a_run_that_chose_nothing_is_saved_whole(divider, tmp_path):
    path = hf.simulate(divider, ports=["in", "out"], engine="native").path
    hf.save(path, tmp_path / "solved.xml")
    assert hf.load(tmp_path / "solved.xml") == path == divider


def test_it_is_varied_at_the_frequencies_and_ports_of_its_run(solved):
    """The port sees the resistor in series with the other port's 50 ohm."""
    np.testing.assert_allclose(impedance(pickle.loads(pickle.dumps(solved))), 150)
    np.testing.assert_allclose(impedance(solved.with_values({"R1.value": 25})), 75)
    np.testing.assert_allclose(impedance(solved.with_values({"in.z0": 75})), 175)
    np.testing.assert_allclose(impedance(solved.in_state("hot")), 250)


def test_a_changed_sweep_replaces_the_frequencies_of_the_run(solved):
    swept = solved.with_values({"sweep.points": 3})
    assert list(swept.sweep.frequencies()) == [100e3, 150e3, 200e3]
    assert [port.name for port in swept.ports] == ["out"]


def test_the_path_of_a_test_bench_is_saved_and_varied(tmp_path):
    trap = hf.design("trap", "resistive", resistance=650)
    path = hf.simulate_component(trap, points=3, engine="native").path
    hf.save(path.with_values({"trap.resistance": 900}), tmp_path / "bench.xml")
    result = hf.simulate(hf.load(tmp_path / "bench.xml"), engine="native")
    np.testing.assert_allclose(result.network.z[:, 0, 0], 900)
