"""The warning that a soil's permittivity matters, against two whole simulations."""

import re

import numpy as np
import pytest

import hfpath as hf
from hfpath.description.starter import STARTER

SWEEP = hf.Sweep(100e3, 1e6, points=91)


def path(earth=1000, length=80e3, ends=("west", "east"), **more):
    line = hf.Line("west", "east", tower="220 kV flat", length=length, earth=earth, **more)
    ports = (hf.Port(end, at=f"{end}.A", minus=f"{end}.C", z0=800) for end in ends)
    loads = (hf.Resistor(f"{end}.B", "ground", value=400) for end in ends)
    return hf.Path(SWEEP, line, *ports, *loads)


def said(result):
    """The change in dB, with its sign, of each warning about the soil."""
    found = re.findall(r"would (raise|lower) .*? by about ([\d.]+) dB", " ".join(result.warnings))
    return [float(size) * (1 if way == "raise" else -1) for way, size in found]


@pytest.mark.parametrize(
    ("earth", "length", "warns"),
    [(1000, 80e3, True), (100, 80e3, True), (100, 20e3, False), (10, 80e3, False)],
)
def test_it_gives_the_change_if_that_is_over_a_decibel(earth, length, warns):
    carson, wise = (
        hf.simulate(path(earth, length, earth_permittivity=each), engine="native")
        for each in (None, 10)
    )
    change = wise.attenuation_db() - carson.attenuation_db()
    largest = change[np.abs(change).argmax()]
    assert (abs(largest) > 1) == warns
    assert said(carson) == pytest.approx([largest] * warns, abs=0.05)
    assert said(wise) == []


def test_with_one_port_it_is_the_change_in_mode_1():
    carson, wise = (
        hf.path_modes(path(length=300e3, earth_permittivity=each), 1e6) for each in (None, 10)
    )
    change = 300e3 * (wise[0].modes[1].attenuation - carson[0].modes[1].attenuation)
    one_port = hf.simulate(path(length=300e3, ends=["west"]), engine="native")
    assert said(one_port) == said(carson) == pytest.approx([change], abs=0.05)


def test_a_study_says_it_once_for_its_driest_earth():
    study = hf.study(path(earth=10), earth=[10, 1000, 300], temperature=[0, 40], jobs=1)
    assert len(said(study)) == 1
    assert "earth 1000 ohm*m: The soil's" in " ".join(study.warnings)
    assert said(hf.study(path(), earth=[5, 10], jobs=1)) == []


def test_a_new_path_has_a_permittivity_and_a_stored_one_keeps_none():
    assert hf.load(STARTER).lines[0].earth.permittivity == 10
    assert path().lines[0].earth.permittivity is None
