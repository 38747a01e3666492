"""The channel budget, against the book's examples and against plain simulations."""

import numpy as np
import pytest
from hand_paths import between_ends
from paths import EXAMPLES, line

from hfpath import Channel, InputError, load, simulate
from hfpath.analysis.noise.budget import channel_budget
from hfpath.analysis.noise.modal_noise import corona_noise
from hfpath.models.noise_levels import corona_generation

BOOK_1 = EXAMPLES / "book-5-1.xml"


def margins(budget, method):
    return {each.weather: each for each in budget.margins if each.method == method}


def test_by_hand_it_follows_from_examples_5_1_5_4_and_5_7():
    path = load(BOOK_1, values={"corona.generation": "-8.5 dBm"})
    channel = Channel(40, (96.9e3, 100e3), ice_thickness=0.015)
    hand = margins(channel_budget(path, channel), "hand")
    signal = 40 - (12.828 - 2.654 - 1.005 - 0.13)
    assert hand["fair"].margin_db == pytest.approx(signal + 24.95 - 26, abs=0.05)
    assert hand["fair"].margin_db - hand["rain"].margin_db == pytest.approx(11.2)
    assert hand["fair"].margin_db - hand["ice"].margin_db == pytest.approx(5.069, abs=0.001)


@pytest.mark.parametrize(
    ("weather", "changes"), [("ice", {}), ("fair", {"main.ice.thickness": "0 mm"})]
)
def test_simulated_it_takes_the_weakest_signal_and_all_the_noise(weather, changes):
    file = EXAMPLES / "book-5-4.xml"
    budget = channel_budget(load(file), Channel(30, (148e3, 152e3), 20))
    path = load(file, values={"sweep.start": "148 kHz", "sweep.stop": "152 kHz", **changes})
    signal = 30 - simulate(path, engine="native").attenuation_db().max()
    dry = path.with_values({"main.ice.thickness": "0 mm"})  # ice is not trusted to lessen noise
    noise = 10 * np.log10(np.mean(10 ** (corona_noise(dry).level_dbm / 10)) * 4)
    margin = margins(budget, "simulated")[weather].margin_db
    assert margin == pytest.approx(signal - noise - 20, abs=0.05)
    assert budget.ice == "as described"


def test_ice_is_laid_from_the_sender_across_lines():
    budget = channel_budget(load(EXAMPLES / "book-5-2.xml"), Channel(40, (100e3, 104e3)))
    sleeve = np.log10(1 + 20 / 19.6)
    hand = margins(budget, "hand")
    added = 0.432 * 1.04**1.19 * sleeve / (1 - 0.38 * sleeve) * 30
    assert hand["fair"].signal_dbm - hand["ice"].signal_dbm == pytest.approx(added, abs=0.01)


@pytest.mark.parametrize(("direct", "rain"), [("A B C", 11.2), ("A B C A2 B2 C2", 0)])
def test_rain_counts_while_any_circuit_is_ac(describe, direct, rain):
    body = between_ends(line(tower="220 kV double circuit"))
    body += f'<corona><potential wires="{direct}" dc="100 kV"/></corona>'
    assert channel_budget(load(describe(body)), Channel(40, (100e3, 104e3))).rain_db == rain


def test_flags_replace_the_described_channel(cli):
    def budget(*words):
        answer = cli("noise", EXAMPLES / "corona-noise.xml", "--at=150kHz", *words, "--json").json
        return np.array([row["margin_db"] for row in answer["budget"]["margins"]])

    changed = budget("--level", "-3dBm", "--signal-to-noise", "-4dB")
    assert changed - budget() == pytest.approx([-10] * 6)


def test_without_an_estimate_the_simulated_budget_stands():
    budget = channel_budget(load(EXAMPLES / "book-5-7.xml"), Channel(40, (100e3, 104e3)))
    assert {each.method for each in budget.margins} == {"simulated"}
    assert "hand method" in budget.warnings[0]


def others(budget, method):
    return {each.weather: each for each in budget.other_margins if each.method == method}


def test_the_design_level_is_held_against_the_simulated_signal():
    """Table 4.1 has -28 dBm in 1 kHz at 220 kV, and a matched port on the wire gets nearly all."""
    path = load(EXAMPLES / "book-5-7.xml", values={"west-east.length": "600 km"})
    budget = channel_budget(path, Channel(40, (96e3, 100e3), noise_basis="design"))
    table, simulated = others(budget, "table 4.1"), margins(budget, "simulated")
    for weather, rise in {"fair": 0, "rain": 11.2, "ice": 0}.items():
        assert table[weather].noise_dbm == pytest.approx(-28 + 10 * np.log10(4) + rise, abs=0.2)
        assert table[weather].signal_dbm == simulated[weather].signal_dbm
    assert budget.worst.margin_db == min(each.margin_db for each in table.values())


def test_the_design_level_passes_the_receivers_equipment():
    """Example 5.1 has 2.654 dB in each trap, 1.005 dB in each filter and 0.13 dB in each coax."""
    budget = channel_budget(load(BOOK_1), Channel(40, (99.5e3, 100.5e3)))
    noise = others(budget, "table 4.1")["fair"].noise_dbm
    assert -28 - 2.654 - 1.005 - 0.13 <= noise <= -28 - 0.13  # the book's terms are upper limits


def test_a_measured_level_and_no_ice():
    channel = Channel(40, (96e3, 100e3), ice_thickness=0, measured_noise="-15 dBm")
    budget = channel_budget(load(EXAMPLES / "book-5-4.xml"), channel)
    simulated, measured = margins(budget, "simulated"), others(budget, "measured")
    assert budget.ice == "none"
    assert simulated["ice"].margin_db == pytest.approx(simulated["fair"].margin_db, abs=1e-9)
    assert budget.worst.margin_db == measured["rain"].margin_db
    assert measured["fair"].margin_db == pytest.approx(simulated["fair"].signal_dbm + 15 - 26)
    assert measured["rain"].noise_dbm == pytest.approx(-3.8)
    with pytest.raises(InputError, match="ice-thickness"):
        Channel(40, (96e3, 100e3), ice_thickness=-0.001)


def test_heavy_rain_follows_the_standard():
    """One conductor in a phase, so its formula can be given as each wire's generation."""
    path, band = load(BOOK_1), (198e3, 202e3)
    budget = channel_budget(path, Channel(40, band, heavy_rain=True))
    fair = corona_noise(path, np.linspace(*band, 41), bandwidth=4e3)
    radius = 100 * path.lines[0].tower.wires[0].conductor.diameter / 2
    power = 0.0
    for wire in (wire for wire in fair.wires if wire.share > 1e-6):
        rms = wire.gradient / 1e5 / np.sqrt(2)
        wet = 70 - 585 / rms + 35 * np.log10(2 * radius) - 13.883 - 9.54
        power += wire.share * 10 ** ((wet - corona_generation(wire.gradient, radius / 100)) / 10)
    noise = fair.mean_dbm + 10 * np.log10(power) + 5 * (1 - 2 * np.log10(2) ** 2)
    assert others(budget, "simulated")["heavy rain"].noise_dbm == pytest.approx(noise, abs=0.05)
    assert any("quasi-peak" in each for each in budget.warnings)


@pytest.mark.parametrize(
    ("generation", "level", "line"),
    [("-30 dBm", 15, "it would fail"), ("20 dBm", 40, "it would work"), ("-30 dBm", 40, None)],
)
def test_one_more_line_if_the_design_level_changes_the_verdict(generation, level, line):
    path = load(BOOK_1, values={"corona.generation": generation})
    said = channel_budget(path, Channel(level, (96e3, 100e3))).worst.design_verdict
    assert line in said if line else said is None
