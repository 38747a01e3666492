"""A network's budget, against closed forms and the budget of a single channel."""

import numpy as np
import pytest

import hfpath as hf
from hfpath.models.named_channels import SelectivityCurve


def star(*channels):
    """Four ports of 75 ohm on one node: each gets a quarter of another's available power."""
    ports = (hf.Port(name, at="hub", z0=75) for name in "abcd")
    return hf.Path(hf.Sweep(100e3, 200e3, points=11), *ports, *channels)


def channel(name, sender, receivers, band, **more):
    more = {"power": "1 W", "noise": "-40 dBm"} | more
    return hf.Channel(name=name, sender=sender, receivers=receivers, band=band, **more)


def test_interference_adds_over_all_senders_after_the_selectivity():
    wall = hf.Planning(hf.Selectivity(0, 50))
    path = star(
        channel("own", "a", "b", "100-104 kHz", signal_to_noise=20),
        channel("half inside", "c", "d", "102-106 kHz", power="0 dBm"),
        channel("on the receiver's port", "b", "a", "150-154 kHz", power=10),
        wall,
    )
    found = hf.network_budget(path, jobs=1).worst["own"]
    others = {"half inside": (0.5 + 0.5e-5) / 4, "on the receiver's port": 1e4 * 1e-5 / 4}
    assert found.interferers == pytest.approx({k: 10 * np.log10(v) for k, v in others.items()})
    assert found.interferer == "half inside"
    assert found.margin_db == pytest.approx(10 * np.log10(250 / (sum(others.values()) + 1e-4)) - 20)


def test_the_share_that_a_receiver_takes_is_the_integral_of_its_selectivity():
    offsets, rejections = [0, 300, 2e3, 3e3, 4e3], [0, 30, 50, 50, 45]
    curve = SelectivityCurve(tuple(zip(offsets[1:], rejections[1:], strict=True)))
    for other in ([90e3, 99e3], [97e3, 110e3], [104e3, 105e3], [101e3, 102e3], [200e3, 204e3]):
        f = np.linspace(*other, 400_001)
        beyond = np.maximum(100e3 - f, f - 104e3)
        expected = np.mean(10 ** (-np.interp(beyond, offsets, rejections) / 10))
        assert curve.passed(np.array([100e3, 104e3]), np.array(other)) == pytest.approx(
            expected, 1e-3
        )


@pytest.mark.parametrize("example", ["corona-noise", "book-5-2", "weather"])
@pytest.mark.parametrize("way", [1, -1])
def test_one_channel_has_the_levels_of_the_single_budget(example, way):
    described = hf.load(f"examples/{example}.xml")
    ports = [port.name for port in described.ports[:2]][::way]
    named = hf.Channel("37 dBm", "108-112 kHz", name="one", sender=ports[0], receivers=ports[1])
    found = hf.network_budget(hf.Path(*described.children, named), states=[None], jobs=1)
    single = hf.channel_budget(described, hf.Channel("37 dBm", "108-112 kHz"), ports=ports)
    fair, rain, ice = single.margins[:3]
    for case, signal, noise in zip(found.cases, (fair, rain, ice), (fair, rain, ice), strict=True):
        assert case.signal_dbm == pytest.approx(signal.signal_dbm, abs=1e-9)
        assert case.noise_dbm == pytest.approx(noise.noise_dbm, abs=1e-9)
        assert case.interferer is None


def test_the_worst_receiver_and_state_are_named():
    path = hf.Path(
        hf.Sweep(100e3, 200e3, points=11),
        hf.Port("tx", at="a", z0=75),
        hf.Port("near", at="a", z0=75),
        hf.Resistor("a", "b", value=75, name="pad"),
        hf.Port("far", at="b", z0=75),
        hf.State("corroded", hf.Set("pad.value", 675)),
        channel("one", "tx", ["near", "far"], "100-104 kHz"),
    )
    worst = hf.network_budget(path, jobs=1).worst["one"]
    assert (worst.receiver, worst.state) == ("far", "corroded")
    volts = 2 / (2 + 75 / 750) * 75 / 750  # over the sender's incident wave
    assert worst.signal_dbm == pytest.approx(30 + 20 * np.log10(volts))


def test_a_receiver_hears_its_own_transmitter_through_the_hybrid():
    described = hf.load("examples/fsk-230kv.xml")
    path = hf.Path(
        *described.children,
        channel("go", "west-tx", "east-rx", "148.7-149.3 kHz"),
        channel("back", "east-tx", "west-rx", "150.7-151.3 kHz"),
        hf.Planning(hf.Selectivity(0, 40)),
    )
    found = hf.network_budget(path, states=[None], jobs=1)
    result = hf.simulate(described, engine="native")
    leak = result.attenuation_db("west-tx", "west-rx")[np.abs(result.frequency - 149e3) < 301]
    assert found.worst["back"].interference_dbm == pytest.approx(30 - leak.min() - 40, abs=0.01)
    assert found.stations["back"] == ("east", "west")


GOOD = 'name="x" sender="a" receivers="b" power="1 W"'


@pytest.mark.parametrize(
    ("inside", "cause"),
    [
        ("", "no named channel"),
        (f'<channel {GOOD} width="4 kHz"/>', "'x' has no band"),
        (f"<channel {GOOD}/>", "neither band nor width"),
        (f'<channel {GOOD} band="100-104 kHz" width="2 kHz"/>', "4 kHz wide"),
        (f'<channel {GOOD} level="30 dBm" width="2 kHz"/>', "level has no meaning beside power"),
        (f'<channel {GOOD} width="2 kHz"/>' * 2, "'x' is taken"),
        ('<channel name="x" sender="a" receivers="c" power="1 W" width="1 kHz"/>', "no port 'c'"),
        ('<channel name="x" sender="a" receivers="b a" power="1 W" width="1 kHz"/>', "both its"),
        ('<channel name="x" sender="a" receivers="b" width="1 kHz"/>', "power is missing"),
        ('<channel sender="a" level="30 dBm" band="100-104 kHz"/>', "needs a name"),
        ('<channel level="30 dBm" band="100-104 kHz"/>' * 2, "only one <channel>"),
        ('<planning><forbidden band="1-2 kHz" stations="z"/></planning>', "no station 'z'"),
        (
            f'<channel {GOOD} band="100-104 kHz"/>'
            '<state name="s"><set name="x.power" value="2 W"/></state>',
            "state 's' changes the channels",
        ),
    ],
)
def test_slips_are_named(inside, cause):
    ports = '<port name="a" at="n" z0="75 ohm"/><port name="b" at="n" z0="75 ohm"/>'
    sweep = '<sweep start="100 kHz" stop="200 kHz" points="3"/>'
    with pytest.raises(hf.InputError, match=cause):
        hf.network_budget(hf.loads(f'<path version="1">{sweep}{ports}{inside}</path>'))
