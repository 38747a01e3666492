"""Stations as they are built, against the same synthetic stations written with other elements."""

import numpy as np
import pytest

import hfpath as hf

HEAD = """
<sweep start="100 kHz" stop="200 kHz" points="11"/>
<trap id="LT" kind="single-frequency" inductance="0.265 mH" frequency="120 kHz"/>
<line from="w" to="e" tower="220 kV flat" length="52 km" earth="100 ohm*m"/>
<station at="w" state="earthed"/>
<coupling name="tx" at="w" wires="B" trap="LT" filter="FPM 3200/76-1000"/>
<coupling name="rx" at="e" wires="B" trap="LT" filter="FPM 3200/76-1000"/>
<state name="open"><switch at="e" state="open"/></state>
"""
BUILT = """
<station at="e">
  <busbar length="200 m"/>
  <apparatus name="CVT" capacitance="4 nF"/>
  <apparatus name="T1" resistance="60 ohm" inductance="0.9 mH" capacitance="1.3 nF"
             distance="200 m"/>
</station>
"""
BY_HAND = """
<conductor id="tube" material="aluminium" diameter="30 mm"/>
<tower id="bus" conductor="tube">
  <wire name="A" x="-4 m" height="8 m"/><wire name="B" x="0 m" height="8 m"/>
  <wire name="C" x="4 m" height="8 m"/>
</tower>
<circuit id="T1">
  <inductor from="a" to="m" value="0.9 mH" resistance="60 ohm"/>
  <capacitor from="m" to="b" value="1.3 nF"/>
</circuit>
<joint {ends}/>
<line from="bus1" to="bus2" tower="bus" length="200 m" earth="10 ohm*m"/>
<station at="bus2" circuit="T1"/>
""" + "".join(f'<capacitor from="bus1.{p}" to="ground" value="4 nF"/>' for p in "ABC")


def scattering(path):
    return hf.simulate(path, engine="native").network.s


@pytest.mark.parametrize("ends", ['from="e" to="bus1"', 'from="bus1" to="e"'])
def test_a_busbar_is_a_line_behind_the_breaker_however_it_is_written(describe, ends):
    built = hf.load(describe(HEAD + BUILT))
    by_hand = hf.load(describe(HEAD + BY_HAND.format(ends=ends), "hand.xml"))
    for state in (None, "open"):
        ours, theirs = (scattering(path.in_state(state)) for path in (built, by_hand))
        np.testing.assert_allclose(ours, theirs, atol=1e-6)
    ours, theirs = (hf.study(p, states=[None], switching=True, jobs=1) for p in (built, by_hand))
    assert any("taken as its busbars" in text for text in theirs.warnings)
    for switches in ({"e": "open"}, {"e": "earthed"}):
        one, other = (study.sel(switches=switches)[0] for study in (ours, theirs))
        figure = ours.figures["mean_attenuation_db"][one.number - 1]
        assert theirs.figures["mean_attenuation_db"][other.number - 1] == pytest.approx(figure)
        saved = hf.simulate(theirs.path_of(other), engine="native")
        assert saved.attenuation_db().mean() == pytest.approx(figure)


def test_a_joint_before_a_long_line_is_no_breaker(describe):
    body = BY_HAND.format(ends='from="e" to="bus1"').replace("200 m", "5 km")
    found = hf.study(describe(HEAD + body), states=[None], switching=True, jobs=1)
    assert dict(found.case(1).switches).keys() == {"w", "bus2"}


def test_outgoing_lines_show_each_mode_its_surge_impedance():
    lines = hf.OutgoingLine(count=2, impedance=400, earth_mode_impedance=700)
    path = hf.Path(
        hf.Sweep(start=1e3, stop=2e3, points=2),
        hf.Line("a", "b", tower="220 kV flat", length=1, earth=100),
        hf.Station("a", lines),
        *(hf.Port(phase, at=f"a.{phase}", z0=400) for phase in "ABC"),
    )
    z = hf.simulate(path, engine="native").network.z[0]
    assert z @ [1, 0, -1] == pytest.approx([200, 0, -200], abs=0.05)
    assert z @ [1, 1, 1] == pytest.approx([350] * 3, abs=0.05)


def test_the_example_in_both_engines_saved_and_probed(tmp_path):
    path = hf.load("examples/station.xml", values={"sweep.points": 5, "east.CVT.C1": "8 nF"})
    np.testing.assert_allclose(hf.simulate(path).network.s, scattering(path), atol=1e-3)
    hf.save(path, tmp_path / "saved.xml")
    np.testing.assert_allclose(scattering(hf.load(tmp_path / "saved.xml")), scattering(path))
    values = {each.address: each.value for each in path.parameters()}
    assert (values["east.busbar.height"], values["east.T1.distance"]) == (8, 150)
    assert (values["east.CVT.C1@B"], values["east.north.impedance"]) == (8e-9, 380)
    budget = hf.probe(path, 150e3, power=1, engine="native").budget
    assert 0 < budget["station east"][0] < 1


@pytest.mark.parametrize(
    ("inside", "cause"),
    [
        ('<apparatus name="T"/>', "has no impedance"),
        ('<apparatus use="typical CVT" capacitance="1 nF"/>', "no meaning beside use"),
        ('<outgoing-line distance="5 m"/>', "needs a busbar"),
        ('<busbar length="50 m"/><outgoing-line distance="60 m"/>', "beyond the end"),
        ('<busbar length="50 m" diameter="30 m"/>', "too thick"),
        ('<outgoing-line earth-mode-impedance="100 ohm"/>', "below impedance"),
        ('<outgoing-line name="x"/><apparatus name="x" use="typical CVT"/>', "is taken"),
    ],
)
def test_mistakes_are_named(describe, inside, cause):
    with pytest.raises(hf.InputError, match=cause):
        hf.load(describe(f'{HEAD}<station at="e">{inside}</station>'))


def resonance_warnings(describe, station, band):
    channel = f'<channel name="c" sender="tx" receivers="rx" level="40 dBm" band="{band}"/>'
    found = hf.simulate(hf.load(describe(HEAD + station + channel)), engine="native").warnings
    return [text for text in found if "resonates with its station" in text]


def test_a_resonance_in_a_band_is_warned_of(describe):
    # The trap is 0.265 mH across 6.64 nF. With 2 nF more, 1 / (2π √(LC)) = 105.2 kHz.
    station = '<station at="e" capacitance="2 nF"/>'
    [text] = resonance_warnings(describe, station, "104-108 kHz")
    assert "trap at 'e'" in text and "channel 'c'" in text and "at 105.2 kHz" in text
    assert not resonance_warnings(describe, station, "118-122 kHz")
    assert not resonance_warnings(describe, '<station at="e" state="earthed"/>', "104-108 kHz")
