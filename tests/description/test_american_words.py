"""An American description gives the same path as the British one."""

import numpy as np
import pytest
from lxml import etree

import hfpath as hf
from hfpath.description.schema import schema

TEXT = """<path version="1">
  <sweep start="100 {0}" stop="200 kHz" points="3"/>
  <line name="main" from="w" to="e" tower="220 kV flat" length="20 km" {1}="100 {2}"/>
  <station at="w" state="{3}"/>
  <station at="e" capacitance="{4}"/>
  <fault line="main" at="5 km" kind="{1}" wire="A"/>
  <port name="tx" at="w.B" z0="400 ohm"/>
  <port name="rx" at="e.B" z0="400 ohm"/>
</path>"""
BRITISH = TEXT.format("kHz", "earth", "ohm*m", "open", "3 nF")
AMERICAN = TEXT.format("kc", "ground", "ohm-meters", "open", "0.003 mfd")


@pytest.fixture
def load(tmp_path):
    def from_text(text):
        (tmp_path / "path.xml").write_text(text)
        return hf.load(tmp_path / "path.xml")

    return from_text


def same(first, second):
    return np.array_equal(*(hf.simulate(p, engine="native").network.s for p in (first, second)))


def test_in_xml_and_its_schema(load):
    assert same(load(AMERICAN), load(BRITISH))
    grounded = AMERICAN.replace("open", "grounded")
    assert same(load(grounded), load(BRITISH.replace("open", "earthed")))
    assert not same(load(grounded), load(BRITISH))
    etree.XMLSchema(schema()).assertValid(etree.fromstring(grounded))


def test_in_changed_values(load):
    changed = load(BRITISH).with_values({"w.state": "Grounded", "main.ground": "30 ohm*m"})
    assert same(changed, load(BRITISH).with_values({"w.state": "earthed", "main.earth": 30}))


def test_in_python():
    assert hf.Station(at="w", state="grounded") == hf.Station(at="w", state="earthed")
    line = {"from_": "w", "to": "e", "tower": "220 kV flat", "length": 1e3}
    assert hf.Line(**line, ground=30) == hf.Line(**line, earth=30)
    with pytest.raises(hf.InputError, match="given twice"):
        hf.Line(**line, earth=100, ground=30)


def test_both_words_at_once_are_refused(load):
    with pytest.raises(hf.InputError, match="ground and earth mean the same"):
        load(BRITISH.replace('earth="', 'ground="30 ohm*m" earth="'))
