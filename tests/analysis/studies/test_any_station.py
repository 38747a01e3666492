"""The envelope over unknown stations, against stations that are planted and simulated."""

import numpy as np
import pytest

import hfpath as hf
from benchmarks import any_station as planting


@pytest.fixture(scope="module")
def example():
    return hf.load("examples/station.xml", values={"sweep.points": 11})


def solved(path):
    return hf.simulate(path, engine="native")


@pytest.mark.parametrize("seed", [2])
def test_planted_stations_keep_within_the_envelope_and_a_search_reaches_it(seed):
    random = np.random.default_rng(seed)
    path = planting.without_stations(random, points=5)
    envelope = planting.envelope_of(path)
    for _ in range(4):
        planted = [e for end in planting.ENDS for e in planting.planted_station(random, end)]
        result = solved(hf.Path(*path, *planted))
        assert np.all(result.attenuation_db() <= envelope.highest_db)
        assert np.all(result.attenuation_db() >= envelope.lowest_db)
        assert np.all(result.return_loss_db() >= envelope.return_loss_db)
    found = planting.worst_by_search(path, 150e3, random)
    assert found == pytest.approx(envelope.highest_db[2], abs=0.05)


def test_the_balanced_worst_is_that_of_a_scan_of_reactances(example):
    path = example.with_values({"sweep.start": 100e3, "sweep.stop": 101e3, "sweep.points": 2})
    kept = [e for e in path.children if not (isinstance(e, hf.Station) and e.at == "east")]
    omega, losses = 2 * np.pi * 100e3, []
    for reactance in 400 * np.tan(np.linspace(-1.55, 1.55, 40)):
        value = reactance / omega if reactance > 0 else -1 / (omega * reactance)
        load = hf.Apparatus(**{"inductance" if reactance > 0 else "capacitance": value})
        result = hf.simulate(hf.Path(*kept, hf.Station("east", load)), [100e3], engine="native")
        losses.append(result.attenuation_db()[0])
    found = hf.study(path, states=[None], any_station="east", jobs=1)
    assert found.unknown_stations == ("east",)
    assert 0 <= found.envelope.balanced_db[0] - max(losses) < 0.1


def test_the_described_stations_do_not_change_the_envelope(example):
    first, second = (
        hf.study(example, states=[state], any_station=True, jobs=1) for state in (None, "east open")
    )
    np.testing.assert_allclose(first.envelope.highest_db, second.envelope.highest_db, atol=1e-3)
    np.testing.assert_allclose(first.envelope.described_db, solved(example).attenuation_db())


def test_a_leak_past_a_weak_bypass_has_no_limit(cli, tmp_path):
    words = "study", "examples/bypass.xml", "--any-station", "--set", "sweep.points=3", "--jobs", 1
    ran = cli(*words, "--state", "", "--set", "bridge.coax-length=5km", "-o", tmp_path)
    assert ran.status == 0
    assert "no limit" in ran.out and "1 of 1 cases solved" in ran.out


def test_wrong_requests_are_refused(example):
    with pytest.raises(hf.InputError, match="no station 'est'"):
        hf.study(example, any_station=["est"])
    with pytest.raises(hf.InputError, match="needs known stations"):
        hf.study(example, any_station=True, rank=True)
    with pytest.raises(hf.InputError, match="no station to vary"):
        hf.study("examples/bare-line.xml", any_station=True)
