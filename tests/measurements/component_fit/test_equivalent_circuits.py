"""`fit auto`. All readings are synthetic, from closed forms or from hfpath's own designs."""

from pathlib import Path

import numpy as np
import pytest
import skrf
from paths import EXAMPLES
from scipy.signal import find_peaks

import hfpath as hf
from benchmarks.planted_traps import FREQUENCY, noisy, planted_trap
from hfpath.measurements.component_fit.misfit import misfit
from hfpath.models.equipment.resonance import prominent_peaks
from hfpath.models.equipment.testbench import Bench
from hfpath.numerics.series_parallel import Part, joined, solved
from hfpath.progress import listening

F = FREQUENCY[::3]
S = 2j * np.pi * F
WIDE_BAND = 1 / (1 / (S * 5e-4 + 6) + S * 2.5e-9 + 1 / (S * 1e-3 + 1 / (S * 1.2e-9) + 640))


def measured(truth, noise=0.01, frequency=F):
    return hf.Measurement(frequency, noisy(truth, noise, np.random.default_rng(1)))


def test_the_impedance_and_its_slopes_match_the_closed_form():
    def circuit(c2):
        main = joined([Part("L", 5e-4), Part("R", 2), Part("R", 4)], series=True)
        arm = joined([Part("L", 1e-3), Part("C", c2), Part("R", 640)], series=True)
        return joined([main, Part("C", 2e-9), Part("C", 0.5e-9), arm], series=False)

    solution, nudged = solved(circuit(1.2e-9), F), solved(circuit(1.2e-9 * (1 + 1e-7)), F)
    assert solution.impedance == pytest.approx(WIDE_BAND)
    slope = np.log(nudged.impedance / solution.impedance) / 1e-7
    assert solution.slopes[4] == pytest.approx(slope, abs=1e-5)


def test_a_known_kind_gets_its_name_and_its_values():
    fit = hf.fit_component("auto", measured(WIDE_BAND))
    assert (fit.agrees, fit.kind) == (True, "wide-band trap")
    assert fit.formula == "(L1 + RL1) || C1 || (L2 + C2 + R1)"
    planted = {"L1": 5e-4, "RL1": 6, "C1": 2.5e-9, "L2": 1e-3, "C2": 1.2e-9, "R1": 640}
    assert fit.component.network.values() == pytest.approx(planted, rel=0.03)
    assert fit.error == pytest.approx(0.01, rel=0.2) and not fit.notes


def test_the_command_finds_an_unknown_circuit_that_ngspice_confirms(cli, tmp_path):
    truth = planted_trap("tanks in series", np.random.default_rng(4))(F)
    measured(truth).to_dataframe().to_csv(tmp_path / "unit 7.csv", index=False)
    answer = cli("fit", "auto", tmp_path / "unit 7.csv", "-o", tmp_path, "--json").json
    assert answer["agrees"] and answer["parts"] <= 8 and answer["rivals"]
    assert answer["engine"] == "ngspice" and answer["distance"] < 1e-5
    assert all(Path(file).stat().st_size for file in answer["files"].values())
    saved = hf.load_component(answer["files"]["model"])
    assert saved.name == "unit 7 fitted"
    found = Bench((50,)).response(saved.network, F).impedance()
    assert np.sqrt(np.mean(abs(found / truth - 1) ** 2)) < 0.01
    assert not hf.check_component(saved, band="10-20 kHz").passed
    assert saved.measured_band == pytest.approx(F[[0, -1]])


def test_a_path_warns_beyond_the_band_that_a_circuit_was_fitted_in():
    band = (F > 60e3) & (F < 300e3)
    trap = hf.fit_component("auto", measured(WIDE_BAND[band], frequency=F[band])).component
    path = hf.substitute(hf.load(EXAMPLES / "calibration.xml"), "LT", trap)

    def warned(*frequency):
        warnings = hf.simulate(path, frequency, engine="native").warnings
        return any("outside that band" in text for text in warnings)

    assert (warned(*F[band][[0, -1]]), warned(50e3, 150e3), warned(400e3)) == (False, True, True)
    assert "outside that band" in hf.check_component(trap, band="200-400 kHz").warnings[0]
    with pytest.raises(hf.InputError, match="unless the parts are listed"):
        hf.Trap("LT", kind="untuned", inductance=1e-3, measured_band=(1e4, 1e6))


def test_quiet_readings_in_a_row_may_not_pass_the_error():
    residuals = np.random.default_rng(0).normal(0, 0.001, (300, 2))
    assert not misfit(residuals, 0.01) and not misfit(10 * residuals, 0.01)
    residuals[100:103, 0] = 0.02
    assert "3 readings in a row" in misfit(residuals, 0.01)


def test_prominent_peaks_are_those_that_scipy_finds():
    for seed in range(20):
        curve = np.random.default_rng(seed).normal(size=400).cumsum().round()
        assert prominent_peaks(curve, 4) == find_peaks(curve, prominence=4)[0].tolist()


def test_a_larger_error_buys_a_simpler_circuit():
    leads = WIDE_BAND + S * 1e-6
    sizes = [
        len(hf.fit_component("auto", measured(leads, 0.001), error=error).values)
        for error in ("0.3 %", "20 %")
    ]
    assert sizes[0] == 7 and sizes[1] < 7


@pytest.mark.parametrize(("given", "doubted"), [(5e-4, False), (4.5e-4, True)])
def test_a_known_value_is_held_and_a_wrong_one_is_doubted(given, doubted):
    fit = hf.fit_component("auto", measured(WIDE_BAND), known={"l1": given})
    assert fit.component.network.values()["L1"] == given
    assert ("uH for L1" in " ".join(fit.warnings)) == doubted
    assert ("L1", f"{given * 1e6:g} uH", "given") in fit.value_table()


def test_a_miswritten_reading_costs_no_parts():
    slipped = WIDE_BAND.copy()
    slipped[30] *= 10
    fit = hf.fit_component("auto", measured(slipped))
    assert fit.kind == "wide-band trap" and "far from its neighbours" in fit.notes[0]


def test_a_magnitude_alone_gives_the_resistance_in_the_band_with_a_warning():
    fit = hf.fit_component("auto", hf.Measurement(F, magnitude=abs(measured(WIDE_BAND).impedance)))
    found = Bench((50,)).response(fit.component.network, F).impedance()
    in_band = (F > 100e3) & (F < 200e3)
    assert found.real[in_band] == pytest.approx(WIDE_BAND.real[in_band], rel=0.05)
    assert "only |Z|" in fit.notes[0]


@pytest.mark.parametrize(("exact", "parts"), [(100 + 0 * S, "R1"), (5 + S * 1e-3, "L1 + RL1")])
def test_exact_readings_of_plain_parts_give_those_parts(exact, parts):
    assert hf.fit_component("auto", hf.Measurement(F[::9], exact[::9])).formula == parts


def test_doubtful_data_is_called_so():
    sharp = 1 / (1 / (S * 5e-4 + 2) + S * 2.2e-9)
    coarse = hf.fit_component("auto", measured(sharp[::5], frequency=F[::5]))
    assert "resonance between two readings" in " ".join(coarse.warnings)
    active = hf.fit_component("auto", measured(WIDE_BAND[::3] - 60, frequency=F[::3]), error="1%")
    assert "not passive" in " ".join(active.warnings)
    assert not active.agrees and "does not explain" in active.findings()[0]
    mirrored = hf.fit_component("auto", measured(WIDE_BAND[::3].conj(), frequency=F[::3]))
    assert not mirrored.agrees and "sign of X reversed" in " ".join(mirrored.warnings)


@pytest.mark.parametrize(
    ("kind", "nameplate", "named", "turned"),
    [
        ("band-pass", {"band": "90-220 kHz"}, "band-pass filter", False),
        ("tuner", {"frequency": "130 kHz"}, "single-frequency tuner", True),
    ],
)
def test_a_two_port_is_ranked_among_the_known_kinds(kind, nameplate, named, turned):
    unit = hf.design("filter", kind, capacitance="6.4 nF", line_impedance=380, **nameplate)
    frequency = np.geomspace(40e3, 500e3, 41)
    s = Bench((50, 50)).response(unit.network, frequency).s * [[1, -1], [-1, 1]]
    network = skrf.Network(f=frequency, f_unit="Hz", s=s[:, ::-1, ::-1] if turned else s, z0=50)
    fit = hf.fit_component("auto", network, line_impedance=380)
    assert (fit.agrees, fit.kind, len(fit.rivals)) == (True, named, 4)
    assert Bench((50, 50)).response(fit.component.network, frequency).s == pytest.approx(
        s, abs=0.01
    )
    assert fit.component.network.values()["CC"] == pytest.approx(6.4e-9, rel=0.01)


@pytest.mark.parametrize(
    ("model", "given", "said"),
    [
        ("auto", {"known": {"main": 1}}, "cannot be called"),
        ("auto", {"known": {"L1": "5 nF"}}, "L1"),
        ("auto", {"known": {"L1": 0}}, "L1 cannot be"),
        ("auto", {"vary": "C1"}, "known="),
        (None, {"known": {"L1": 1e-3}}, "for the model auto"),
    ],
)
def test_wrong_arguments_are_named(model, given, said):
    with pytest.raises(hf.InputError, match=said):
        hf.fit_component(model, measured(WIDE_BAND), **given)


def test_a_listener_can_cancel_the_search():
    def cancel(stage):
        raise KeyboardInterrupt(stage.what)

    with listening(cancel), pytest.raises(KeyboardInterrupt, match="trying circuits"):
        hf.fit_component("auto", measured(WIDE_BAND))
