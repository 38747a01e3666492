"""One budget for every command: notches, routes, verdicts, groups, pairs and digital links."""

import numpy as np
import pytest
from paths import EXAMPLES

import hfpath as hf
from benchmarks.weakest_signal import AGREEMENT_DB, try_seed
from hfpath.analysis.planning import digital
from hfpath.numerics.band_sampling import sample_bands

QUARTER = 10 * np.log10(1 / 4)


def star(*children):
    """Four ports of 75 ohm on one node: each gets a quarter of another's available power."""
    ports = (hf.Port(name, at="hub", z0=75) for name in "abcd")
    return hf.Path(hf.Sweep(100e3, 140e3, points=11), *ports, *children)


def channel(name, sender="a", receivers="b", **more):
    more = {"level": 30, "noise": -40, "signal_to_noise": 20} | more
    more |= {} if "width" in more or "band" in more else {"band": "100-104 kHz"}
    return hf.Channel(name=name, sender=sender, receivers=receivers, **more)


def worst(*children):
    return hf.network_budget(star(*children), jobs=1).worst


def sampled(response, band):
    return sample_bands(lambda _, f: response(f), np.array([band]), 250.0, keep_curves=True)


@pytest.mark.parametrize("seed", [4, 6, 9])
def test_the_weakest_signal_is_that_of_a_fine_sweep(seed):
    trial = try_seed(seed)
    assert np.abs(trial.excess_db).max() < AGREEMENT_DB
    assert trial.between_functions_db < 1e-9


@pytest.mark.parametrize(("half_width", "depth"), [(5, 0.5), (30, 0.95), (100, 1e-4)])
def test_a_notch_between_two_samples_is_found(half_width, depth):
    def notch(f):
        x = 1j * (f - 101_123.4) / half_width
        return (depth + x) / (1 + x) * np.exp(-2j * np.pi * f * 4e-4)

    assert sampled(notch, (100e3, 103.1e3)).minimum == pytest.approx([depth**2], rel=1e-3)


def test_an_echo_and_its_group_delay_meet_their_closed_forms():
    size, delay = 0.2, 1.2e-3
    [curve] = sampled(
        lambda f: np.exp(-2j * np.pi * f * 6e-4) * (1 + size * np.exp(-2j * np.pi * f * delay)),
        (100e3, 116e3),
    ).curves
    assert digital.strongest_echo(curve) == pytest.approx((20 * np.log10(size), delay), rel=3e-3)
    swing = 2 * size * delay / (1 - size**2)
    assert digital.group_delay_distortion(curve) == pytest.approx(swing, rel=0.01)


@pytest.mark.parametrize(("noise", "gap"), [(0, None), (10, 6), (-60, None)])
def test_the_bit_rate_of_a_flat_channel(noise, gap):
    found = worst(channel("x", band="100-116 kHz", noise=noise, snr_gap=gap))["x"]
    ratio = 10 ** ((30 + QUARTER - noise - (gap or 10)) / 10)
    assert found.bit_rate_bps == pytest.approx(16e3 * min(np.log2(1 + ratio), 12), rel=1e-6)
    assert found.group_delay_distortion_s < 1e-12 and found.echo_db is None


def test_the_order_of_lines_does_not_move_the_ice():
    """Two ways round a ring are equally long, and a third line leads elsewhere."""
    ways = [("west", "north", 30), ("west", "south", 1000), ("west", "far", 100)]
    lines = [hf.Line(a, b, tower="220 kV flat", length="20 km", earth=e) for a, b, e in ways]
    rest = [
        hf.Line(a, "east", tower="220 kV flat", length="20 km", earth=100)
        for a in ("north", "south")
    ]
    ends = [hf.Port("tx", at="west.B", z0=400), hf.Port("rx", at="east.B", z0=400)]
    sweep, own = hf.Sweep(148e3, 149e3, points=3), hf.Channel(40, "148-149 kHz")
    first, second = (
        hf.channel_budget(hf.Path(sweep, *order, *ends), own).margins[2]
        for order in ([*lines, *rest], [*rest[::-1], *lines[::-1]])
    )
    assert first.weather == "ice" and first.signal_dbm == pytest.approx(second.signal_dbm)


def test_the_commands_give_the_nameless_channel_one_margin(cli, tmp_path):
    file = EXAMPLES / "fsk-230kv.xml"
    alone = cli("noise", file, "--at=149kHz", "--json").json["budget"]["worst"]
    [row] = cli("channels", file, "-o", tmp_path, "--jobs=1", "--json").json["channels"]
    assert row == alone
    text = cli("noise", file, "--at=149kHz").out
    assert alone["verdict"] in text and text.count("margin") == 1 and "(5." not in text


@pytest.mark.parametrize(
    ("more", "margin", "limit", "words"),
    [
        ({}, 50 + QUARTER, "noise", "works"),
        ({"sensitivity": -30}, 50 + QUARTER, "noise", "limited by noise"),
        ({"sensitivity": 25}, 5 + QUARTER, "sensitivity", "fails"),
        ({"measured_noise": -10, "rain": 3}, 17 + QUARTER, "noise", "the measured level"),
    ],
)
def test_what_limits_a_channel(more, margin, limit, words):
    found = worst(channel("x", **more))["x"]
    assert (found.margin_db, found.limited_by) == (pytest.approx(margin), limit)
    assert words in found.verdict


def three_terminals(**more):
    return [channel(own, own, [x for x in "abc" if x != own], **more) for own in "abc"]


def test_three_terminals_jam_each_other_unless_they_are_a_group():
    jammed = hf.network_budget(star(*three_terminals()), jobs=1)
    assert "interference from" in jammed.least.verdict and not jammed.least.works
    assert any("the same group" in text for text in jammed.warnings)
    for found in worst(*three_terminals(group="DCB")).values():
        assert found.margin_db == pytest.approx(50 + QUARTER) and found.interferers == {}


@pytest.mark.parametrize("objective", ["margin", "spectrum"])
@pytest.mark.parametrize("gap", [0, 1500])
def test_a_plan_keeps_a_group_on_one_band_and_a_pair_at_its_gap(objective, gap):
    path = star(
        channel("back", "d", "a", width=4e3, return_of="go", gap=gap),
        *three_terminals(group="DCB", width=1200),
        channel("go", "a", "d", width=4e3),
        hf.Planning(hf.Selectivity(0, 60), line_spacing="8 kHz"),
    )
    found = hf.plan(path, objective=objective, jobs=1, time_limit=600)
    assert found.proven and found.bands["a"] == found.bands["b"] == found.bands["c"]
    lower, upper = sorted(found.bands[name] for name in ("go", "back"))
    assert upper[0] - lower[1] == gap
    assert found.spectrum == 9200


def test_a_plan_follows_a_fixed_partner_off_the_raster():
    path = star(
        channel("go", band="100.5-104.5 kHz"),
        channel("back", "b", "a", width=4e3, return_of="go", gap="5 kHz"),
    )
    assert hf.plan(path, jobs=1).bands == {"back": (109.5e3, 113.5e3)}
    with pytest.raises(hf.NoPlan, match="goes with 'go' suits 'back'"):
        hf.plan(path.with_values({"back.within": "120-140 kHz"}), jobs=1)


def test_a_plan_counts_the_sensitivity():
    path = star(channel("x", width=4e3, sensitivity=20))
    assert hf.plan(path, jobs=1).margin_db == pytest.approx(10 + QUARTER)
    with pytest.raises(hf.NoPlan, match=r"at most \+4.0 dB"):
        hf.plan(path, margin=5, jobs=1)


def test_fixed_channels_that_break_the_margin_are_named_with_it():
    path = star(
        channel("go"),
        channel("back", "b", "a", band="104-108 kHz"),
        channel("free", "c", "d", width=4e3),
        hf.Planning(hf.Selectivity(0, 15)),
    )
    with pytest.raises(hf.NoPlan, match=r"fixed bands.*'go' \(100-104 kHz\) has -5.0 dB") as caught:
        hf.plan(path, jobs=1)
    assert caught.value.channels == ("go", "back")


@pytest.mark.parametrize(
    ("first", "second", "cause"),
    [
        ({"group": "g"}, {"group": "g", "band": "120-124 kHz"}, "not on the band of 'x'"),
        ({"group": "g"}, {"group": "g", "width": 2e3}, "not on the band of 'x'"),
        ({}, {"return_of": "z"}, "no channel 'z'"),
        ({}, {"return_of": "y"}, "whose band it shares"),
        ({}, {"gap": 4e3}, "without return-of"),
        ({}, {"noise_basis": "measured"}, "measured-noise is missing"),
        ({}, {"noise_basis": "design"}, "no design level"),
        ({}, {"noise_basis": "heavy-rain"}, "for AC lines"),
    ],
)
def test_mistakes_are_named(first, second, cause):
    with pytest.raises(hf.InputError, match=cause):
        worst(channel("x", **first), channel("y", **second))


def test_a_plan_rests_on_each_channels_own_basis():
    bases = {"speech 1.noise-basis": "design", "speech 2.noise-basis": "heavy-rain"}
    path = hf.load(EXAMPLES / "two-channels.xml", values={"planning.band": "100-116 kHz", **bases})
    first, second = hf.plan(path, margin=-60, jobs=1).budget.worst.values()
    assert (first.noise_basis, second.noise_basis) == ("design", "heavy-rain")
    assert first.margin_db == pytest.approx(first.design_margin_db)
    alone = hf.Channel("10 W", second.band, heavy_rain=True)
    single = hf.channel_budget(path, alone, ports=(second.sender, second.receiver))
    assert second.noise_dbm == pytest.approx(single.other_margins[-1].noise_dbm)
