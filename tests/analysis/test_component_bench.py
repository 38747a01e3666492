"""The three functions for one component take any form of value, and their results show."""

from pathlib import Path

import numpy as np
import pytest

import hfpath
from hfpath.errors import InputError

BRIDGE = Path(__file__).parents[2] / "examples" / "trap-bridge-synthetic.csv"
BANDS = ["110-190 kHz", np.array([110e3, 190e3]), ["110 kHz", np.int64(190_000)]]


@pytest.fixture
def trap():
    return hfpath.load_component("VZ 630-0.5/100-200")


@pytest.mark.parametrize("band", BANDS)
def test_strings_and_numpy_values_mean_their_si_numbers(trap, band):
    result = hfpath.simulate_component(
        trap, sweep=band, points=np.int32(3), line_impedance="0.3 kohm", engine="native"
    )
    assert result.frequency == pytest.approx([110e3, 150e3, 190e3])
    assert result.network.z0[0, 0] == 300

    check = hfpath.check_component(trap, band=band, voltage="500 kV")
    assert check.rated == ((110e3, 190e3),)
    assert (check.line_impedance, check.figures[0].limit) == (310, 440)  # tables 6.1 and 6.3

    readings = hfpath.read_measurement(BRIDGE)
    fit = hfpath.fit_component(trap, readings, band=band, vary=np.array(["C2"]), error="3 %")
    assert fit.error == pytest.approx(0.03)
    assert 110e3 <= fit.readings.frequency[0] < fit.readings.frequency[-1] <= 190e3


@pytest.mark.parametrize(
    ("function", "given", "message"),
    [
        ("simulate_component", {"points": 1}, "cannot have 1 points"),
        ("simulate_component", {"points": 2.5}, "cannot have 2.5 points"),
        ("simulate_component", {"line_impedance": -450}, "line_impedance is negative"),
        ("check_component", {"band": (200e3, 100e3)}, "does not rise"),
        ("check_component", {"resistence": 600}, "Did you mean 'resistance'"),
        ("check_component", {"attenuation": 1}, "Drop attenuation="),
        ("fit_component", {"measurement": [700, 900]}, "measurement cannot be of the type list"),
    ],
)
def test_wrong_arguments_are_named(trap, function, given, message):
    with pytest.raises(InputError, match=message):
        getattr(hfpath, function)(trap, **given)


def test_components_checks_and_fits_show_themselves(trap):
    fit = hfpath.fit_component(trap, hfpath.read_measurement(BRIDGE), vary="C2")
    shown = {trap: "547 uH", hfpath.check_component(trap): "limit 650 ohm", fit: "drifted: C2"}
    for thing, text in shown.items():
        assert trap.name in repr(thing)
        assert len(repr(thing)) < 200
        assert text in thing._repr_html_()
