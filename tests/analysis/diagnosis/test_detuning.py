"""All measurements here are synthetic; the expected values are the planted ones."""

from dataclasses import replace

import numpy as np
import pytest
from paths import EXAMPLES
from planted_detunings import Channel
from planted_faults import measure

import hfpath
from hfpath.analysis.diagnosis.hypotheses import FaultHypothesis, FaultUnknown, tuning_faults
from hfpath.analysis.path_fit.fitting import Problem
from hfpath.analysis.path_fit.readings import ATTENUATION, Readings
from hfpath.engines import native
from hfpath.generators.path_circuit import build_circuit
from hfpath.measurements.measurement import Measurement


def noise():
    return np.random.default_rng(5)


def rounded(path, frequency, ports=(0, 1)):
    """Attenuation and return loss, as read to 0.1 dB."""
    s = native.solve(build_circuit(path), frequency)[:, ports, ports[0]]
    return_loss, attenuation = np.round(-20 * np.log10(abs(s)), 1).T
    return Measurement(frequency, attenuation=attenuation, return_loss=return_loss)


def saved(measured, file):
    rows = np.column_stack([measured.frequency, measured.attenuation, measured.return_loss])
    np.savetxt(file, rows, "%g", ",", header="f Hz,attenuation dB,return loss dB", comments="")
    return file


def test_every_detuned_circuit_matches_the_native_solver(tmp_path):
    path = Channel(trap="wide-band", filter="listed").load(tmp_path)
    frequency = np.linspace(120e3, 180e3, 5)
    readings = Readings(frequency, {ATTENUATION: 0 * frequency})
    hypotheses = [
        s for s in tuning_faults(FaultHypothesis.of(path)) if s.place.startswith(("east", "rx"))
    ]
    assert len(hypotheses) == 6 + 6
    for hypothesis in hypotheses:
        unit = "trap" if hypothesis.kind == "detuned-trap" else "filter"
        values = {f"rx.{unit}.{name}": x for name, x in hypothesis.scaled.values(0.5).items()}
        expected = native.solve(build_circuit(path.with_values(values)), frequency)[:, :, 0]
        problem = Problem(hypothesis, readings, (0, 1))
        trials = problem.settings(
            np.array([problem.guess({FaultUnknown.DETUNING: x}).values for x in (0.5, 0.5 + 1e-5)])
        )
        scanned, (s, jacobian) = (
            problem.multiport.scattering(trials, 0.0),
            problem.multiport.jacobian(trials[0], 0.0),
        )
        assert scanned[0] == pytest.approx(expected, abs=1e-6)
        assert s == pytest.approx(expected, abs=1e-6)
        assert jacobian[-2] == pytest.approx((scanned[1] - scanned[0]) / 1e-5, abs=1e-3)


def test_a_trap_made_for_another_frequency_is_named_with_that_frequency(tmp_path):
    real = Channel(factor=(150 / 110) ** 2).load(tmp_path)
    measured = measure(real, noise())
    found = hfpath.diagnose(Channel(length=30.3e3).load(tmp_path), measured)
    best = found.candidates[0]
    assert (best.kind, best.place, found.explained) == ("detuned-trap", "east trap B", True)
    assert best.tuned_frequencies == pytest.approx([110e3], rel=0.02)
    saved_model, truth = (hfpath.simulate(p, engine="native") for p in (found.fitted_path, real))
    assert np.std((saved_model.network.s_db - truth.network.s_db)[:, 1, 0]) < 0.2  # the noise
    assert [found.noise_db, found.impedance_noise_db] == pytest.approx([0.2, 0.26], rel=0.2)


def test_a_far_tuning_coil_is_found_in_a_narrow_band(tmp_path, cli):
    """Here a line that is some half multiport longer, with another value, fits nearly as well."""
    channel = {"filter": "listed", "length": 100e3, "unit": "filter", "part": "L1"}
    real = Channel(factor=900 / 225, **channel).load(tmp_path)
    data = saved(rounded(real, np.linspace(140e3, 160e3, 101)), tmp_path / "now.csv")
    described, model = Channel(**channel).load(tmp_path).files[0], tmp_path / "model.xml"
    answer = cli("diagnose", described, data, "--save-model", model, "--json").json
    values = {each.address: each.value for each in hfpath.load(model).parameters()}
    assert [values["rx.filter.L1"], values["tx.filter.L1"]] == pytest.approx(
        [900e-6, 225e-6], rel=0.02
    )
    best = answer["candidates"][0]
    assert (best["kind"], best["place"], best["part"]) == ("mistuned-filter", "rx filter B", "L1")
    assert [best["value"], best["described_value"]] == pytest.approx([900e-6, 225e-6], rel=0.02)
    assert answer["explained"]
    assert best["address"] == "rx.filter.L1"


def test_two_faults_are_said_first_to_be_unexplained(tmp_path, cli):
    """Together they leave well under 1 dB, but far more than the rounding."""
    path = Channel().load(tmp_path)
    real = path.with_values({"rx.trap.C1": "5.5 nF", "tx.filter.L1": "200 uH"})
    measured = rounded(real, path.sweep.frequencies())
    found, sentence = hfpath.diagnose(path, measured), "No candidate explains the measurement"
    assert found.explained is False
    assert max(found.candidates[0].misfit_db, found.candidates[0].impedance_misfit_db) < 1
    assert found.warnings[0].startswith(sentence)
    assert repr(found).startswith("<Diagnosis: no candidate explains")
    ran = cli("diagnose", path.files[0], saved(measured, tmp_path / "now.csv"))
    assert ran.out.startswith(sentence)


def test_a_tuner_is_diagnosed_through_hybrids(tmp_path, cli):
    path = hfpath.load(EXAMPLES / "fsk-230kv.xml")
    names = [port.name for port in path.ports]
    ports = (names.index("west-tx"), names.index("east-rx"))
    measured = rounded(path.with_values({"W.filter.L1": "330 uH"}), path.sweep.frequencies(), ports)
    data = saved(measured, tmp_path / "now.csv")
    text = cli("diagnose", path.files[0], data, "--ports", "west-tx", "east-rx").out
    assert "\n1  W filter B is mistuned: L1 (tuning coil) is 330 uH" in text
    assert "line, mi" in text
    assert "west-east 60 mi" in text


def test_one_trap_of_a_three_wire_coupling_is_named():
    path = hfpath.load(EXAMPLES / "mode-1-500kv.xml")
    circuit, frequency = build_circuit(path), path.sweep.frequencies()[::2]
    [trap] = [part for part in circuit.parts if part.name == "west trap B"]
    body = trap.body.with_values({"C1": 2 * trap.body.values()["C1"]})
    wrong = replace(trap, model=replace(trap.model, body=body))
    parts = tuple(wrong if part is trap else part for part in circuit.parts)
    s = native.solve(replace(circuit, parts=parts), frequency)[:, :, 0]
    return_loss, attenuation = np.round(-20 * np.log10(abs(s)), 1).T
    measured = Measurement(frequency, attenuation=attenuation, return_loss=return_loss)
    best = hfpath.diagnose(path, measured).candidates[0]
    assert (best.place, best.part) == ("west trap B", "C1")
    assert best.value == pytest.approx(body.values()["C1"], rel=0.05)
