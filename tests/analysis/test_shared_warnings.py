"""What is wrong with a description is said by noise, studies and planning too."""

import pytest
from paths import EXAMPLES

import hfpath as hf

CHANNEL = hf.Channel(level=40, band="100-104 kHz")
ANALYSES = {
    "study": lambda path: hf.study(path, jobs=1, temperature=[0, 20]),
    "corona_noise": lambda path: hf.corona_noise(path),
    "estimate_noise": lambda path: hf.estimate_noise(path),
    "channel_budget": lambda path: hf.channel_budget(path, CHANNEL),
    "network_budget": lambda path: hf.network_budget(path, states="", jobs=1),
    "plan": lambda path: hf.plan(path, margin=-100, jobs=1),
}


@pytest.fixture(scope="module")
def without_station():
    book = hf.load(EXAMPLES / "book-5-1.xml", values={"sweep.points": 3})
    kept = [each for each in book.children if not isinstance(each, hf.Station | hf.State)]
    speech = hf.Channel(name="speech", sender="tx", receivers="rx", level=40, band="100-104 kHz")
    return hf.Path(*kept, speech)


@pytest.mark.parametrize("name", ANALYSES)
def test_a_trap_with_no_station_is_warned_of_once(name, without_station):
    result = ANALYSES[name](without_station)
    said = [text for text in result.warnings if "The trap at" in text]
    assert len(said) == len(set(said)) == 2
    assert result.to_dict()["warnings"] == list(result.warnings)
    assert result.path == without_station
    assert "The trap at" in result._repr_html_()
    assert len(result.to_dataframe())


def test_noise_is_warned_of_at_its_own_frequencies(without_station):
    for frequency, radiates in ((100e3, False), (4e6, True)):
        warnings = hf.corona_noise(without_station, frequency).warnings
        assert any("radiates" in text for text in warnings) is radiates
