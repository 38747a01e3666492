"""No analysis depends on how a path is written down.

The expected figures are those of the same synthetic path, written plainly. Each analysis has an
entry in ``QUICK`` or ``SLOW``, and a new analysis needs one.
"""

import numpy as np
import pytest
from equivalent_paths import FREQUENCY, ONE_LINE, Writing, write_path

import hfpath as hf

SEEDS = (0, 1)
OTHER_SWEEP = 'start="150 kHz" stop="190 kHz" points="2"'
WRITINGS = {
    "reordered, renamed, with lines reversed": Writing(
        shuffled=True, renamed=True, reversed_lines=True
    ),
    "spans as lines, another sweep, saved": Writing(
        separate_spans=True, sweep=OTHER_SWEEP, saved=True
    ),
}


def at_the_point(frequency, values):
    [index] = np.flatnonzero(np.isclose(frequency, FREQUENCY))
    return values[index]


def simulation(p):
    figures = []
    for state in (None, "open"):
        result = hf.simulate(p.path.in_state(state), engine="native")
        curves = result.attenuation_db(p["tx"], p["rx"]), result.return_loss_db(p["tx"])
        figures += [at_the_point(result.frequency, curve) for curve in curves]
    return figures


def probing(p):
    result = hf.probe(p.path, FREQUENCY, power=10, port=p["tx"], engine="native")
    parts = f"{p['W']}.filter.L1", f"{p['rx']}.trap.C1"
    currents = [each.current[0] for part in parts for each in result.select(part)]
    return [*sorted(currents), result.budget[p["rx"]][0]]


def corona(p):
    return hf.corona_noise(p.path, FREQUENCY, port=p["rx"]).level_dbm


def worst_case(p):
    vary = {f"{p['second']}.earth": [30, 300]}
    found = hf.study(p.path, states="open", vary=vary, ports=(p["tx"], p["rx"]), jobs=1)
    return [at_the_point(found.frequency, found.envelope.highest_db)]


def any_station(p):
    ports = p["tx"], p["rx"]
    found = hf.study(p.path, states=[None], any_station=True, ports=ports, jobs=1)
    return [at_the_point(found.frequency, found.envelope.lowest_db)]


def tuning(p):
    taps = {f"{p['W']}.filter.line-impedance": [300, 450]}
    ports = p["tx"], p["rx"]
    found = hf.tune(p.path, taps=taps, goal="loss", frequency=FREQUENCY, ports=ports)
    return [found.before, found.after]


def margins(p):
    cases = hf.network_budget(p.path, states="open", jobs=1).cases
    return [(c.signal_dbm, c.noise_dbm) for c in cases]


def modes(p):
    lines = hf.path_modes(p.path, FREQUENCY)
    return [mode.attenuation for line in lines if line.name == p["second"] for mode in line.modes]


def parameters(p):
    values = {each.address: each.value for each in p.path.parameters()}
    return [values[f"{p['rx']}.filter.CC"] * 1e9, values[f"{p['second']}.length"]]


def budget(p):
    channel = hf.Channel(level="10 W", band="148-152 kHz")
    found = hf.channel_budget(p.path, channel, ports=(p["tx"], p["rx"]))
    simulated = (each for each in found.margins if each.method == "simulated")
    return [(each.signal_dbm, each.noise_dbm) for each in simulated]


def planning(p):
    free = p.path.with_values({"speech.band": "146-150 kHz"})
    return [hf.plan(free, states="open", jobs=1).budget.cases[0].noise_dbm]


def diagnosis(p):
    ports = p["tx"], p["rx"]
    measured = hf.Measurement(np.linspace(140e3, 160e3, 5), attenuation_db=np.full(5, 20.0))
    return hf.diagnose(p.path, measured, ports=ports).difference_db


def calibration(p):
    measured = hf.Measurement(np.linspace(140e3, 160e3, 5), attenuation_db=np.full(5, 20.0))
    found = hf.calibrate(
        p.path, measured, f"{p['rx']}.filter.CC", ports=(p["tx"], p["rx"]), only=True
    )
    return [found.misfits[0].before, round(found.misfits[0].after, 2)]


def time_response(p):
    found = hf.transient(p.path, port=p["tx"], burst=FREQUENCY, duration="30 us")
    return [np.abs(found.voltages[p["tx"]]).max()]


QUICK = (simulation, probing, corona, worst_case, tuning, margins, modes, parameters)
SLOW = (any_station, budget, planning, diagnosis, calibration, time_response)
CASES = [(each, seed) for each in QUICK for seed in SEEDS] + [(each, ONE_LINE) for each in SLOW]


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """Each seed's path, plainly and in each other writing."""
    writings = {"plain": Writing(), **WRITINGS}
    return {
        seed: {
            name: write_path(seed, writing, tmp_path_factory.mktemp("path"))
            for name, writing in writings.items()
        }
        for seed in (*SEEDS, ONE_LINE)
    }


@pytest.mark.parametrize(("analysis", "seed"), CASES)
def test_an_analysis_does_not_depend_on_how_the_path_is_written(analysis, seed, written):
    expected = np.array(analysis(written[seed]["plain"]))
    assert expected.size and np.isfinite(expected).all()
    # A transient runs the fitted netlist, which is promised to 1e-4. The others are exact.
    tolerance = 1e-4 if analysis is time_response else 1e-6
    for name in WRITINGS:
        found = analysis(written[seed][name])
        np.testing.assert_allclose(found, expected, rtol=tolerance, err_msg=name)
