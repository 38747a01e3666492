"""Synthetic protectors in the forms that makers use, and the check that every transient gets."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from spice_constructs import solved

import hfpath
from hfpath.engines import ngspice_transient

SURGE = {"waveform": ([0, 1e-6], [0, 3000]), "duration": 3e-6}
GAS_TUBE = """C1 a b 2p
B1 a b I=V(a,b)/1e8*exp(pwrs((abs(V(a,b))-300)/150,2))
Vs a m 0
R1 m b R=1/V(heat)**0.75
B2 0 heat I=I(Vs)**2+(V(a,b)/1e8*exp(pwrs((abs(V(a,b))-300)/150,2)))**2 Rpar=1 Cpar=5u"""


@pytest.fixture(scope="module")
def strike_voltage():
    """The tube's two differential equations, solved by SciPy up to the peak."""

    def slopes(time, state):
        volts, heat = state
        glow = volts / 1e8 * math.exp(min(50, (volts - 300) * abs(volts - 300) / 150**2))
        arc = volts * max(heat, 0) ** 0.75
        return [((3e9 * time - volts) / 50 - glow - arc) / 2e-12, (arc**2 + glow**2 - heat) / 5e-6]

    def at_peak(time, state):
        return slopes(time, state)[0] if time > 1e-8 else 1.0

    at_peak.terminal = True
    found = solve_ivp(slopes, (0, 1e-6), [0, 0], "Radau", events=at_peak, rtol=1e-6, atol=1e-12)
    return found.y[0, -1]


@pytest.mark.parametrize("step", [None, 50e-9, 5e-9])
def test_a_gas_tube_has_its_strike_voltage_at_any_step(one_port, strike_voltage, step):
    result = hfpath.transient(one_port(GAS_TUBE), time_step=step, **SURGE)
    assert result.voltages["p"].max() == pytest.approx(strike_voltage, rel=5e-3)
    assert not result.warnings


def test_a_run_that_diverges_is_run_again(one_port, strike_voltage, monkeypatch):
    """With ngspice's own tolerances, the first runs step across the strike."""
    later = ngspice_transient._SUBCIRCUIT_SETTINGS[2:]
    monkeypatch.setattr(ngspice_transient, "_SUBCIRCUIT_SETTINGS", ((2, ""), (1, ""), *later))
    result = hfpath.transient(one_port(GAS_TUBE), time_step=50e-9, **SURGE)
    assert result.voltages["p"].max() == pytest.approx(strike_voltage, rel=0.02)
    assert ".tran 5e-08" not in result.netlist


def test_an_unstable_model_is_an_error_that_names_it(one_port):
    with pytest.raises(hfpath.SimulatorError, match=r"'D' \(subcircuit part.*diverges"):
        hfpath.transient(one_port("R1 a b -25\nC1 a b 1n"), **SURGE)


def test_a_model_that_gives_out_energy_is_named(one_port):
    result = hfpath.transient(one_port("R1 a b -10"), **SURGE)
    assert result.voltages["p"][-1] == pytest.approx(3000 * -10 / 40)
    assert "gives out more energy" in result.warnings[0]


LAW = """(400+20*log10(limit(v(s),1u,1g))-(400+20*log10(-limit(v(s),-1g,-1u)))
+ +limit(v(s)/1u*v(knee),-v(knee),v(knee)))"""
SENSED = "\nVs m b 0\nHs s 0 Vs 1\nGk 0 knee VALUE={140}\nRk knee 0 2\nC1 a "


@pytest.mark.parametrize(
    "law", [f"E1 a m VALUE={{{LAW}}}", f"G1 m a VALUE={{{LAW}/1m}}\nR1 m a 1m"], ids=["E", "G"]
)
def test_a_varistor_with_a_constant_on_a_resistor_sweeps_and_clamps(one_port, law):
    path = one_port(law + SENSED + "b 1n")
    impedance, warnings = solved(path)
    assert impedance == pytest.approx(1 / (2j * np.pi * path.sweep.frequencies() * 1e-9), rel=1e-4)
    assert not warnings
    clamped = brentq(lambda v: v - 400 - 20 * math.log10((3000 - v) / 50), 0, 2999)
    assert hfpath.transient(path, **SURGE).voltages["p"][-1] == pytest.approx(clamped, rel=1e-3)
    # Inside the ammeter the capacitor's current counts as the varistor's: 280 V for 1 uA.
    impedance, warnings = solved(one_port(law + SENSED + "m 1n"))
    assert np.abs(impedance) == pytest.approx(280e6, rel=2e-3)
    assert "this capacitor has no effect" in warnings[0]
    assert "at 'p' is over 10 Mohm" in warnings[1]


@pytest.mark.parametrize(
    ("options", "volts"), [("Vser=25", 25 + 2975 * 10 / 60), ("Ilimit=20", 3000 - 20 * 50)]
)
def test_a_switch_has_its_series_voltage_and_current_limit(one_port, options, volts):
    gap = f"S1 a b a b gap\nC1 a b 100p\n.model gap SW(Ron=10 Roff=1G Vt=150 Vh=140 {options})"
    result = hfpath.transient(one_port(gap), **SURGE)
    assert result.voltages["p"][-1] == pytest.approx(volts, rel=1e-3)


def test_a_spark_gap_of_switches_alone_strikes(one_port):
    """One switch closes on the voltage, and the other holds the arc on its current."""
    gap = """Vs a m 0
S1 m n m b strike
W1 m n Vs hold
R1 n b 1
R2 m b 10Meg
.model strike SW(Ron=1m Roff=100Meg Vt=200 Vh=-10)
.model hold CSW(Ron=1m Roff=100Meg It=0.1 Ih=-0.005)"""
    result = hfpath.transient(one_port(gap, dialect="ltspice"), **SURGE)
    volts = result.voltages["p"]
    assert 190 < volts.max() < 210 and volts[-1] == pytest.approx(3000 / 51, rel=2e-3)


def test_a_run_that_stalls_is_stopped(one_port, monkeypatch):
    """ngspice must step onto each edge of a 1 GHz clock, which takes more points than it gets."""
    monkeypatch.setattr(ngspice_transient, "_SPARE_POINTS", 100)
    monkeypatch.setattr(ngspice_transient, "_POINTS_A_STEP", 1)
    path = one_port("R1 a b 50\nV1 c 0 PULSE(0 1 0 0.1n 0.1n 0.4n 1n)\nR2 c 0 1")
    decks, run_all = [], ngspice_transient.run_all

    def counted(deck, netlists, limit):
        decks.extend(netlists)
        return run_all(deck, netlists, limit)

    monkeypatch.setattr(ngspice_transient, "run_all", counted)
    # The 5,000 steps are not spent on a run that is behind from its start.
    with pytest.raises(hfpath.SimulatorError, match=r"subcircuit part.*stalls at [\d.]+ ns"):
        hfpath.transient(path, time_step=0.6e-9, **SURGE)
    assert len(decks) == 3
