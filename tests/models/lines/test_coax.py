"""Coax with a DC resistance."""

import numpy as np
import pytest
from catalogued import entry, names

import hfpath as hf
from hfpath.generators.macromodels import fit_section
from hfpath.models.lines.medium import Section

RG_TYPES = [name for name in names("coax-type") if name.startswith("RG")]


def run(*sweep, **ratings):
    ports = (hf.Port(name, at=name, z0=75) for name in "ab")
    return hf.Path(hf.Sweep(*sweep, points=21), hf.Coax("a", "b", length=300, **ratings), *ports)


def test_at_low_frequency_it_is_its_resistance():
    path = run(1, 10, loss="11 dB/km", at="1 MHz", resistance="170 ohm/km")
    divider = 20 * np.log10(1 + 51 / 150)
    assert hf.simulate(path, engine="native").attenuation_db() == pytest.approx(divider, abs=1e-4)


@pytest.mark.parametrize("name", RG_TYPES)
def test_it_keeps_its_stated_loss_and_absorbs_power(name):
    coax = entry(name)
    series, shunt = (each[:, 0, 0] for each in coax.constants(np.array([1e-3, coax.at, 1e9])))
    assert series[0].real == pytest.approx(coax.resistance)
    assert np.sqrt(series * shunt)[1].real * 20 / np.log(10) == pytest.approx(coax.loss)
    assert np.all(np.diff(series.real) > 0)
    assert np.all(np.abs(shunt.real) <= 1e-12 * shunt.imag)


@pytest.mark.parametrize(("name", "length"), [("RG-59", 300.0), ("RG-213", 3.0), ("RG-11", 5e3)])
def test_a_causal_and_passive_model_follows_it(name, length):
    fit = fit_section(Section(entry(name), length), (10e3, 1e6))
    assert fit.passive
    assert fit.error < 3e-5


def test_the_engines_agree():
    path = run(10e3, 1e6, type="RG-59")
    spice, native = (hf.simulate(path, engine=each).network.s for each in ("ngspice", "native"))
    assert spice == pytest.approx(native, abs=1e-4)


def test_a_resistance_that_alone_loses_too_much_is_refused():
    with pytest.raises(hf.InputError, match="alone loses more than the stated 6 dB/km"):
        run(10e3, 1e6, loss="6 dB/km", at="1 MHz", resistance="24 ohm/m")
    with pytest.raises(hf.InputError, match="resistance"):
        run(10e3, 1e6, type="RG-11", resistance="24 ohm/km")
