"""Fits to synthetic data whose truth is known, and to one real coil."""

import os
from dataclasses import replace
from pathlib import Path

import bridge_trials
import numpy as np
import pytest
from bridge_trials import FREQUENCY, bridge, impedance, trap

from hfpath.analysis.component_bench import confirm
from hfpath.description.single_components import design, load_component
from hfpath.errors import InputError
from hfpath.measurements.component_fit.fitting import fit_component
from hfpath.measurements.measurement import Measurement
from hfpath.measurements.readers.measurement_files import read_measurement
from hfpath.models.equipment.testbench import Bench


def drifted(model, **ratios):
    return {name: value * ratios.get(name, 1) for name, value in model.body.values().items()}


def noisy(values, seed=0):
    return bridge(values, "within 5 %", np.random.default_rng(seed))


def fitted(fit):
    return {value.name: value.value for value in fit.values}


@pytest.mark.parametrize("noise", bridge_trials.NOISES)
def test_seeded_trials_name_the_capacitor_spare_the_healthy_and_cover_the_truth(noise):
    named, flagged, covered = bridge_trials.run(20, noise)
    assert named >= 0.95
    assert flagged <= 0.05
    # Three standard errors, for 200 intervals that come in correlated fives.
    assert 0.88 <= covered < 1


def test_exact_data_give_the_exact_values_and_ngspice_confirms_the_saved_model():
    truth = drifted(trap(), L1=1.04, C1=0.85, C2=1.2, R1=0.7)
    fit = fit_component(trap(), Measurement(FREQUENCY, impedance(truth)))
    assert fit.component.body.values() == pytest.approx(truth, rel=1e-6, abs=0)
    assert not fit.agrees and not fit.suspect_suffices and not fit.remaining
    confirmed, result = confirm(fit, engine="ngspice")
    distance = confirmed.max_s_error
    assert distance < 1e-5
    assert result.input_impedance() == pytest.approx(impedance(truth, result.frequency), rel=1e-5)


@pytest.mark.parametrize(
    ("name", "ratio"), [("L1", 0.9), ("L2", 1.15), ("R1", 1.3), ("C1", 1e-6), ("C2", 1e6)]
)
def test_any_one_part_is_named_even_if_open_or_shorted(name, ratio):
    fit = fit_component(trap(), noisy(drifted(trap(), **{name: ratio})))
    assert fit.suspects[0].name == name and fit.suspect_suffices


def test_the_magnitude_alone_names_the_capacitor():
    measured = noisy(drifted(trap(), C1=1.1))
    fit = fit_component(trap(), Measurement(FREQUENCY, magnitude=measured.magnitude))
    assert fit.suspects[0].name == "C1"
    assert fit.suspects[0].change == pytest.approx(0.1, abs=0.02)


def test_a_bias_is_judged_by_the_instruments_error():
    measured = Measurement(FREQUENCY, 1.04 * impedance(trap().body.values()))
    assert fit_component(trap(), measured).agrees
    assert not fit_component(trap(), measured, error=0.03).agrees


def test_miswritten_readings_are_pointed_out_and_blame_no_part():
    readings = noisy(trap().body.values()).impedance
    readings[4] *= 10
    readings[27] = readings[27].conjugate()  # the wrong arm
    fit = fit_component(trap(), Measurement(FREQUENCY, readings))
    assert fit.agrees and len(fit.notes) == 2
    assert "100 kHz" in fit.notes[0] and "215 kHz" in fit.notes[1]


def test_capacitors_in_parallel_are_named_as_inseparable():
    model = trap(self_capacitance=200e-12)
    measured = noisy(drifted(model, C1=1.1))
    assert fit_component(model, measured, vary=["C1", "cl1", "R1"]).inseparable == (("C1", "CL1"),)
    fit = fit_component(model, measured)
    assert not fit.inseparable and fit.suspects[0].name == "C1"


def test_a_sharply_tuned_trap_is_found_far_from_its_model():
    model = design("trap", "single-frequency", inductance=0.547e-3, frequency=150e3)
    v, s = drifted(model, C1=1.45), 2j * np.pi * FREQUENCY
    measured = Measurement(FREQUENCY, 1 / (1 / (s * v["L1"] + v["RL1"]) + s * v["C1"]))
    assert fitted(fit_component(model, measured))["C1"] == pytest.approx(v["C1"], rel=1e-5, abs=0)


@pytest.mark.parametrize(
    "curves", [("attenuation",), ("return_loss",), ("attenuation", "return_loss"), ("magnitude",)]
)
def test_a_filter_is_fitted_to_any_of_the_books_curves(curves):
    model, f = load_component("FPM 4650/50-127"), np.arange(36e3, 170e3, 3e3)
    truth = drifted(model, C2=1.15)
    response = Bench((310, 75)).response(model.body.with_values(truth), f)
    read = {
        "attenuation": response.attenuation(),
        "return_loss": response.return_loss(1),
        "magnitude": abs(response.impedance(0)),
    }
    fit = fit_component(
        model, Measurement(f, **{c: read[c] for c in curves}), vary=["C2", "L1"], error=0.02
    )
    assert fit.suspects[0].name == "C2"
    assert fitted(fit) == pytest.approx({"C2": truth["C2"], "L1": truth["L1"]}, rel=1e-5, abs=0)


@pytest.mark.parametrize(
    ("measurement", "options", "message"),
    [
        (Measurement(FREQUENCY, attenuation=FREQUENCY * 0), {}, "holds none"),
        (None, {"vary": ["C3"]}, "no part 'C3'"),
        (None, {"band": (1e6, 2e6)}, "only 0 usable"),
        (None, {"band": (100e3, 110e3), "vary": list(trap().body.values())}, "cannot fix 7"),
        (None, {"side": "cable"}, "only a coupling filter"),
        (None, {"error": 0.0}, "error cannot be"),
    ],
)
def test_a_fit_that_cannot_be_made_is_explained(measurement, options, message):
    with pytest.raises(InputError, match=message):
        fit_component(trap(), measurement or noisy(trap().body.values()), **options)


def test_a_coil_needs_no_model():
    f, truth = np.geomspace(1e3, 2e6, 80), {"L1": 5e-4, "RL1": 0.4, "CL1": 9e-11, "R1": 6e4}
    s = 2j * np.pi * f
    measured = Measurement(f, 1 / (1 / (s * 5e-4 + 0.4) + s * 9e-11 + 1 / 6e4))
    assert fitted(fit_component(None, measured)) == pytest.approx(truth, rel=1e-5, abs=0)
    with pytest.raises(InputError, match="never rises"):
        fit_component(None, replace(measured, impedance=1 / s, magnitude=None))


@pytest.mark.skipif("HFPATH_INSTRUMENT_FILES" not in os.environ, reason="needs the original files")
def test_a_coil_follows_the_wayne_kerr_inductor():
    folder = Path(os.environ["HFPATH_INSTRUMENT_FILES"])
    measured = read_measurement(folder / "waynekerr_impedance_example_data1mm5.csv")
    fit = fit_component(None, measured, band=(10e3, 1e6))
    print(
        f"rms {np.sqrt(np.mean(fit.residuals**2, axis=0))}, most {abs(fit.residuals).max(axis=0)}"
    )
    assert len(fit.residuals) > 150 and abs(fit.residuals).max() < 0.02
    assert confirm(fit, engine="ngspice")[0].max_s_error < 1e-5
