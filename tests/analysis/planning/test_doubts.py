"""Margins that could be too hopeful: peaks between samples, shared ice and noisy conductors."""

import re

import numpy as np
import pytest
from paths import EXAMPLES

import hfpath as hf
from benchmarks.regional_networks import regional_network
from hfpath.numerics.band_sampling import panel_peaks


def network(lines, *channels):
    text = regional_network(lines, points=3)
    return hf.loads(text.replace("</path>", f"{''.join(channels)}</path>"))


def channel(line, more=""):
    ends = f'sender="L{line}a" receivers="L{line}b"'
    return f'<channel name="C{line}" {ends} level="40 dBm" band="120-122 kHz" {more}/>'


def warned(budget, words):
    return [each for each in budget.warnings if words in each]


@pytest.mark.parametrize(("centre", "peak"), [(3.5, 1), (0.4, 1), (7.7, 1), (9, np.exp(-1))])
def test_a_peak_between_samples_is_interpolated_but_none_beyond_the_band(centre, peak):
    bell = np.exp(-((np.arange(9) - centre) ** 2)).astype("f4")
    assert panel_peaks(np.array([bell, 0 * bell])) == pytest.approx([peak, 0], rel=1e-5)


def test_a_narrow_margin_over_another_lines_interference_is_doubted():
    def budget(needed):
        own = channel(1, f'signal-to-noise="{needed} dB"')
        return hf.network_budget(network(2, own, channel(2, 'signal-to-noise="0 dB"')), jobs=1)

    wide = budget(0)
    assert wide.worst["C1"].interferer == "C2"
    assert not warned(wide, "sharp peak")
    assert "'C1'" in warned(budget(wide.worst["C1"].margin_db - 1), "sharp peak")[0]


@pytest.mark.parametrize(("lines", "count"), [(2, 0), (13, 1)])
def test_a_narrow_margin_under_shared_ice_is_doubted(lines, count):
    wide = hf.network_budget(network(lines, channel(1)), jobs=1)
    assert not warned(wide, "iced on many routes")
    deaf = channel(1, f'sensitivity="{wide.cases[2].signal_dbm - 0.5} dBm"')
    narrow = hf.network_budget(network(lines, deaf), jobs=1)
    assert len(warned(narrow, "iced on many routes")) == count


def test_corona_above_the_design_level_is_not_passed_over():
    text = (EXAMPLES / "digital-link.xml").read_text("utf-8")
    assert not warned(hf.network_budget(hf.loads(text), jobs=1), "above the design level")
    thin = text.replace('tower="220 kV flat"', 'tower="220 kV flat" conductor="AC 120/19"')
    [warning] = warned(hf.network_budget(hf.loads(thin), jobs=1), "above the design level")
    computed = hf.network_budget(hf.loads(thin.replace('"design"', '"computed"')), jobs=1)
    margin = float(re.search(r"a margin of (\S+) dB", warning)[1])
    assert margin == pytest.approx(computed.least.margin_db, abs=0.05)


def test_one_channels_budget_says_that_it_leaves_out_the_named_ones():
    alone = hf.Channel(40, "130-131 kHz")
    assert not warned(hf.channel_budget(network(1), alone), "one channel alone")
    assert warned(hf.channel_budget(network(1, channel(1)), alone), "one channel alone")
