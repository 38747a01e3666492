"""Tuning at a meter and within a limit on the loss, against closed forms and plain searches."""

import math

import numpy as np
import pytest
from paths import EXAMPLES

import hfpath as hf
from hfpath.analysis.tuning.meters import Meter
from hfpath.generators.path_circuit import build_circuit

HERTZ = 150e3


def pad(load=25):
    """A resistor in series matches the sender to a lower load, and burns power for it."""
    return hf.loads(f"""<path version="1"><sweep start="140 kHz" stop="160 kHz" points="21"/>
        <port name="tx" at="in" z0="75 ohm"/><port name="rx" at="out" z0="{load} ohm"/>
        <resistor name="R" from="in" to="out" value="5 ohm"/></path>""")


def pad_loss(resistance):
    return 10 * math.log10((100 + resistance) ** 2 / (4 * 75 * 25))


def test_a_match_that_burns_power_is_warned_of():
    found = hf.tune(pad(), {"R": "1-100 ohm"}, frequency=HERTZ)
    assert found.after < 1e-8
    assert (found.loss_before, found.loss_after) == pytest.approx((pad_loss(5), pad_loss(50)))
    assert "from tx to rx rises from 1.7 to 4.8 dB" in found.warnings[0]
    assert found.to_dataframe("losses")["after_db"][0] == found.loss_after


@pytest.mark.parametrize(
    ("limits", "resistance"),
    [
        ({"max_loss": pad_loss(20)}, 20),
        ({"max_loss": pad_loss(2)}, 2),  # the present value breaks it
        ({"max_loss": "30 dB"}, 50),
        ({"max_loss_rise": pad_loss(30) - pad_loss(5)}, 30),
        ({"max_loss_rise": 0}, 5),
    ],
)
def test_the_match_stops_at_the_limit(limits, resistance):
    found = hf.tune(pad(), {"R": "1-100 ohm"}, frequency=HERTZ, **limits)
    assert found.values["R.value"] == pytest.approx(resistance, rel=1e-4)
    assert found.within_limit


def test_taps_keep_the_limit():
    found = hf.tune(pad(), taps={"R": [10, 22, 47]}, frequency=HERTZ, max_loss=pad_loss(40))
    assert found.values == {"R.value": 22}


def test_a_limit_that_cannot_be_kept_gives_the_nearest():
    found = hf.tune(pad(), {"R": "1-100 ohm"}, frequency=HERTZ, max_loss=1)
    assert found.values == {"R.value": 1}
    assert not found.within_limit
    assert "No values were found" in found.warnings[0]


@pytest.fixture(scope="module")
def terminal():
    return hf.load(EXAMPLES / "fsk-230kv.xml")


@pytest.mark.parametrize("point", ["W.coax:equipment", "W.filter:cable", "west-tx"])
def test_a_meter_is_tuned_as_by_a_plain_search(terminal, point):

    found = hf.tune(terminal, {"W.filter.L1": "20 %"}, frequency=149e3, points=point)
    [part] = found.parts

    def read(henry):
        circuit = build_circuit(terminal.with_values({part.address: henry}))
        return 100 * abs(Meter(point, 0).read(terminal, circuit, found.frequency)[0]) ** 2

    assert found.before == pytest.approx(read(part.before))
    assert found.after <= min(map(read, np.linspace(part.low, part.high, 9))) + 1e-9
    assert found.after < found.before


def test_a_point_takes_the_sender_of_its_own_end(terminal):
    found = hf.tune(terminal, "E.filter.L1", frequency=151e3, points="E.coax:equipment")
    assert found.curves[0].where == "E.coax:equipment from east-tx"
    assert found.losses[0].where == "east-tx to west-rx"


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"points": "W.coax:equip"}, "Did you mean 'W.coax:equipment'"),
        ({"points": "west-east:west"}, "no rated impedance"),
        ({"points": "east-rx", "ports": "west-tx"}, "reflects nothing"),
        ({"points": "west-tx", "goal": "loss"}, "is for the reflected power"),
        ({"max_loss": -1}, "0 to 200 dB"),
        ({"loss_ports": ["west-tx"]}, "two ports or more"),
    ],
)
def test_wrong_arguments_are_named(terminal, given, message):
    with pytest.raises(hf.InputError, match=message):
        hf.tune(terminal, "W.filter.L1", frequency=149e3, **given)
