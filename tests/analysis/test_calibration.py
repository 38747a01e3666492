"""Calibration on synthetic readings. The expected values are those that were planted."""

import numpy as np
import pytest
from paths import EXAMPLES

import hfpath as hf
from hfpath.analysis.path_fit.described_unknowns import usual_unknowns, with_apparatus
from hfpath.errors import InputError

MODEL, READINGS = EXAMPLES / "calibration.xml", EXAMPLES / "calibration-synthetic.csv"
# From the comments at the top of the readings.
PLANTED = {
    "west-east.length": 45.9e3,
    "west-east.earth": 250,
    "220 kV flat.sag": 9.5,
    "west.capacitance": 7.5e-9,
    "east.capacitance": 3.5e-9,
    "east.resonance.resistance": 70,
    "east.resonance.inductance": 1.2e-3,
    "east.resonance.capacitance": 0.9e-9,
}
LENGTH = "west-east.length"


@pytest.fixture(scope="module")
def path():
    return hf.load(MODEL, values={"sweep.points": 151})


def network(path):
    return hf.simulate(path, engine="native").network


def attenuation(path, noise=0.05):
    exact = network(path)
    scatter = np.random.default_rng(0).normal(0, noise, len(exact.f))
    return hf.Measurement(exact.f, attenuation_db=scatter - exact.s_db[:, 1, 0])


def least_deviations():
    """The Cramér-Rao bound on each planted value, relative, for noise of 0.1 dB and 2 %."""
    parts = {"resistance": 1.0, "inductance": 1.0e-3, "capacitance": 1e-9}
    truth = with_apparatus(hf.load(MODEL), {"east": parts}).with_values(PLANTED)

    def readings(changed):
        exact = network(truth.with_values(changed))
        z = np.log((1 + exact.s[:, 0, 0]) / (1 - exact.s[:, 0, 0]))
        return np.concatenate([exact.s_db[:, 1, 0] / 0.1, z.real / 0.02, z.imag / 0.02])

    moved = [readings({address: value * (1 + 1e-5)}) for address, value in PLANTED.items()]
    slopes = (np.array(moved) - readings({})) / 1e-5
    return np.sqrt(np.diag(np.linalg.inv(slopes @ slopes.T)))  # 14 m for the length


def test_a_resonant_station_is_no_fault_and_the_saved_model_is_the_planted_one(cli, tmp_path):
    found = cli("diagnose", MODEL, READINGS, "--save-model", tmp_path / "m.xml", "--json").json
    assert (found["verdict"], found["explained"]) == ("healthy", True)
    assert found["candidates"][0]["description"] == "no fault; station east resonates at 153 kHz"
    saved = {each.address: each.value for each in hf.load(tmp_path / "m.xml").parameters()}
    for (address, value), deviation in zip(PLANTED.items(), least_deviations(), strict=True):
        assert abs(np.log(saved[address] / value)) < 3 * deviation, address


def test_each_file_has_its_own_state_ports_and_kind(path):
    truth = path.with_values({LENGTH: 44e3, "east.capacitance": 9e-9})
    opened = network(truth.in_state("east open"))
    at_rx = hf.Measurement(opened.f, return_loss_db=-opened.s_db[:, 1, 1])
    found = hf.calibrate(
        path,
        [at_rx, attenuation(truth)],
        [LENGTH, "east.capacitance"],
        states=["east open", None],
        ports=[["rx"], ["tx", "rx"]],
        only=True,
    )
    assert found.explained
    assert [(m.state, m.port, m.curve) for m in found.misfits] == [
        ("east open", "rx", "reflection"),
        (None, "tx", "attenuation"),
    ]
    length, station = found.parameters
    assert length.value == pytest.approx(44e3, abs=1)
    assert station.low < 9e-9 < station.high < 1.2 * station.low
    assert found.path == path.with_values(found.values)


def test_s_parameters_count_at_both_ends_whatever_their_reference(path):
    measured = network(path.with_values({"rx.coax-length": 170}))
    measured.renormalize(50)
    found = hf.calibrate(path, measured, {"rx.coax-length": "50-300 m"}, only=True)
    assert found.values == {"rx.coax-length": pytest.approx(170, abs=0.01)}
    assert [m.port for m in found.misfits if m.curve == "impedance"] == ["tx", "rx"]


def test_what_the_data_does_not_show_is_said(path):
    """Like coax at both ends loses by the sum of its lengths, and an open station is not seen."""
    matched = path.with_values({"RK-75.loss": "30 dB/km"}).in_state("east open")
    named = ["tx.coax-length", "rx.coax-length", "east.capacitance"]
    found = hf.calibrate(matched, attenuation(matched, noise=0.3), named, only=True)
    assert found.inseparable == (("tx.coax-length", "rx.coax-length"),)
    assert not any(each.determined for each in found.parameters)
    assert "east.capacitance" not in found.values


def test_a_part_far_off_is_found_and_points_to_a_fault(path):
    true = 1.7 * next(p.value for p in path.parameters() if p.address == "rx.trap.C1")
    measured = attenuation(path.with_values({"rx.trap.C1": true}))
    found = hf.calibrate(path, measured, "rx.trap.C1", only=True)
    assert found.values["rx.trap.C1"] == pytest.approx(true, rel=0.02)
    assert found.explained and not found.parameters[0].plausible
    assert "points to a fault" in found.warnings[0]


def test_a_misfit_above_the_noise_is_said(path):
    found = hf.calibrate(path, attenuation(path.in_state("east open")), LENGTH, only=True)
    assert not found.explained
    assert found.warnings[0].startswith("The misfit stays above the noise")


def test_a_small_smooth_misfit_is_said_and_widens_the_intervals(path):
    """The true sag is not the described one, and the station's capacitance stands in for it."""
    station = "east.capacitance"
    plain, bent = (
        hf.calibrate(path, attenuation(truth, noise=0.02), [LENGTH, station], only=True)
        for truth in (path, path.with_values({"220 kV flat.sag": 7.6}))
    )
    assert (plain.explained, plain.widening) == (True, 1)
    assert not bent.explained and bent.warnings[0].startswith("A small smooth misfit stays")
    for each, true in zip(bent.parameters, (45e3, 5e-9), strict=True):
        assert each.low < true < each.high
    assert any(
        abs(each.value - each.described) > (each.high - each.low) / 2 / bent.widening
        for each in bent.parameters
    )


def test_a_value_that_a_state_sets_is_kept(path):
    wet = hf.State("wet", hf.Set("west-east.earth", "30 ohm*m"))
    both = hf.Path(*path.children, wet)
    held = ["220 kV flat.sag", "west.capacitance", "east.capacitance"]
    found = hf.calibrate(both, attenuation(path), hold=held)
    assert [each.address for each in found.parameters] == [LENGTH]
    assert any("state 'wet' has its own value" in text for text in found.warnings)


def test_apparatus_from_the_catalogue_is_fitted_by_default():
    built = hf.load(EXAMPLES / "station.xml", values={"sweep.points": 61})
    others = ["west-east.length", "west-east.earth", "220 kV flat.sag", "west.capacitance"]
    measured = attenuation(built.with_values({"east.T1.C1": 4.5e-9}), noise=0.01)
    found = hf.calibrate(built, measured, hold=others)
    assert found.explained and not found.resonances
    assert found.values == pytest.approx({"east.CVT.C1": 5e-9, "east.T1.C1": 4.5e-9}, rel=0.03)


def test_wires_with_their_own_sag_keep_their_ratio(path):
    own = path.with_values({"220 kV flat.sag": 8, "220 kV flat.B.sag": 6})
    sag = next(each for each in usual_unknowns(own) if each.kind == "sag")
    assert sag.settings(4) == {"220 kV flat.sag": 4, "220 kV flat.B.sag": 3}


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"states": ["", "east open"]}, "for 2 measurements, not for 1"),
        ({"states": "shut"}, "no state 'shut'"),
        ({"only": True}, "0 values to fit"),
        ({"parameters": "sweep.points"}, "is a count"),
        ({"parameters": LENGTH, "hold": LENGTH}, "both fitted and held"),
        ({"parameters": {LENGTH: (45e3, 45e3)}}, "does not rise"),
        ({"ports": "tx"}, "two different ports"),
    ],
)
def test_wrong_arguments_are_named(path, keywords, message):
    with pytest.raises(InputError, match=message):
        hf.calibrate(path, READINGS, **keywords)


def test_the_earth_of_a_route_is_fitted_unless_its_table_gives_it(tmp_path):
    def route(table):
        (tmp_path / "spans.csv").write_text(table, encoding="utf-8")
        spans = hf.Spans(file=tmp_path / "spans.csv")
        line = hf.Line("w", "e", spans, tower="220 kV flat", earth=100)
        ports = [hf.Port(end, at=f"{end}.B", z0=400) for end in "we"]
        return hf.Path(hf.Sweep(100e3, 200e3, points=41), line, *ports)

    described = route("length (m)\n400\n450\n380\n420\n")
    found = hf.calibrate(described, network(described.with_values({"w-e.earth": 400})))
    assert found.values == {"w-e.earth": pytest.approx(400, rel=0.05)}
    with pytest.raises(InputError, match=r"0 values to fit.*tower schedule"):
        hf.calibrate(route("length (m),earth\n400,30\n450,\n"), network(described))
