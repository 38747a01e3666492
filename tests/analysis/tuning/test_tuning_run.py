"""Expected values are closed forms, planted values, or searches by ordinary solutions."""

import itertools
import math

import numpy as np
import pytest
from paths import EXAMPLES

import hfpath as hf
from hfpath import tune
from hfpath.analysis.tuning.allowed_values import SERIES, allowed_values, preferred_values
from hfpath.analysis.tuning.tuned_state import TunedState
from hfpath.engines import native
from hfpath.generators.path_circuit import build_circuit

OMEGA = 2 * math.pi * 150e3


@pytest.fixture(scope="module")
def channel():
    return hf.load(EXAMPLES / "tuning.xml")


def described(body):
    sweep = '<sweep start="140 kHz" stop="160 kHz" points="21"/>'
    return hf.loads(f'<path version="1">{sweep}{body}</path>')


def l_section(load=450.0):
    return described(f"""
        <port name="tx" at="in" z0="75 ohm"/>
        <inductor name="L" from="in" to="out" value="100 uH"/>
        <capacitor name="C" from="out" to="ground" value="3 nF"/>
        <resistor name="R" from="out" to="ground" value="{load} ohm"/>""")


def test_an_l_section_gets_the_textbook_values():
    q = math.sqrt(450 / 75 - 1)
    found = tune(l_section(), {"L": "10-1000 uH", "C": "0.1-100 nF"}, frequency="150 kHz")
    assert found.values == pytest.approx(
        {"L.value": 75 * q / OMEGA, "C.value": q / 450 / OMEGA}, rel=1e-5
    )
    assert found.after < 1e-8
    assert not found.warnings


def test_a_planted_tap_and_frequency_of_a_nameplate_are_found():
    path = described("""
        <filter id="T" kind="tuner" capacitance="5 nF" frequency="120 kHz" lossless="yes"
                line-impedance="200 ohm" cable-impedance="50 ohm"/>
        <port name="tx" at="cable" z0="50 ohm"/>
        <block name="tuner" use="T" nodes="wire cable"/>
        <resistor from="wire" to="ground" value="400 ohm"/>""")
    taps = {"T.line-impedance": [200, "300 ohm", 400, 500]}
    found = tune(path, {"T.frequency": "100-200 kHz"}, taps=taps, frequency=150e3)
    assert found.values == pytest.approx({"T.frequency": 150e3, "T.line-impedance": 400}, rel=1e-5)


@pytest.mark.parametrize("kind", ["resistive", "skewed"])
def test_a_hybrid_is_balanced_by_the_resistance_at_its_line(kind):
    path = described(f"""
        <hybrid id="H" kind="{kind}" lossless="yes"/>
        <port name="tx" at="s" z0="50 ohm"/><port name="rx" at="r" z0="50 ohm"/>
        <block name="hybrid" use="H" nodes="l s r"/>
        <resistor from="l" to="ground" value="68 ohm"/>""")
    found = tune(path, {"H.balance": "20-200 ohm"}, goal="isolation", ports=["tx", "rx"])
    assert found.values["H.balance"] == pytest.approx(68, rel=3e-3)  # the windings draw 0.1 %
    assert found.after > found.before + 30


def test_the_worst_of_two_loads_is_matched_by_their_geometric_mean():
    path = described("""
        <port name="tx" at="in" z0="100 ohm"/>
        <resistor name="S" from="in" to="out" value="10 ohm"/>
        <resistor name="R" from="out" to="ground" value="20 ohm"/>
        <state name="high"><set name="R.value" value="170 ohm"/></state>""")
    found = tune(path, {"S": (1, 200)}, states=["", "high"])
    assert found.values["S.value"] == pytest.approx(30, rel=1e-6)  # 50 and 200 ohm
    assert found.after == pytest.approx(100 / 9, rel=1e-6)


@pytest.mark.parametrize("goal", ["blocking", "blocking-impedance"])
def test_a_detuned_trap_is_brought_back_to_resonance(channel, goal):
    coil, capacitor = hf.adjustable_parts(channel, ["LT.L1", "LT.C1"])
    detuned = channel.with_values({"tx.trap.C1": 1.3 * capacitor.value})
    found = tune(detuned, ["tx.trap.C1"], goal=goal, frequency=150e3)
    assert found.values["tx.trap.C1"] == pytest.approx(capacitor.value, rel=2e-3)
    assert found.after > 5 * OMEGA * coil.value > found.before
    alone = described("""
        <trap id="LT" kind="single-frequency" inductance="0.265 mH" frequency="150 kHz"/>
        <port name="p" at="a" z0="75 ohm"/><block use="LT" nodes="a ground"/>""")
    alone = alone.with_values({"LT.C1": found.values["tx.trap.C1"]})
    [z] = hf.simulate(alone, 150e3, engine="native").input_impedance()
    assert found.after == pytest.approx(z.real if goal == "blocking" else abs(z))


def test_the_reduced_circuit_equals_the_whole_one(channel):
    names = ["tx.filter.LS", "tx.filter.LP", "LTU.L1", "rx.trap.C1", "west.capacitance"]
    [factor] = [
        p.address for p in hf.adjustable_parts(channel) if p.address.startswith("tx.filter.K")
    ]
    bounds = {**dict.fromkeys(names), factor: "0.999-1", "LTU.line-impedance": None}
    allowed, hertz = allowed_values(channel, bounds, None, None), np.array([141e3, 150e3, 157e3])
    state = TunedState(channel, allowed)
    state.reduce([(0, 0), (1, 0)], hertz, on_bench=False)
    shares = np.random.default_rng(1).random((len(allowed), 4))
    rows = np.column_stack([each.at(share) for each, share in zip(allowed, shares, strict=True)])
    for row, s in zip(rows, state.scattering(rows, np.arange(3)), strict=True):
        whole = build_circuit(channel.with_values(dict(zip(bounds, row, strict=True))))
        assert s == pytest.approx(native.solve(whole, hertz)[:, :, 0], abs=1e-8)


def _l_section_reflection(inductance, capacitance, load, frequency):
    s = 2j * np.pi * frequency
    z = s * inductance[:, None, None] + 1 / (1 / load + s * capacitance[:, None])
    return 100 * (abs((z - 75) / (z + 75)) ** 2).max(axis=2)


@pytest.mark.parametrize("seed", range(12))
def test_two_parts_do_no_worse_than_a_fine_grid_of_the_closed_form(seed):
    random = np.random.default_rng(seed)
    load = round(10 ** random.uniform(2, 4))
    series = [{}, {"C": "E24"}, {"L": "E96", "C": "E12"}][seed % 3]
    bounds = {"L": (20e-6, random.uniform(2e-4, 3e-3)), "C": (random.uniform(2e-10, 2e-9), 2e-8)}
    axes = [
        np.array(preferred_values(series[name], *ends))
        if name in series
        else np.geomspace(*ends, 300)
        for name, ends in bounds.items()
    ]
    found = tune(l_section(load), bounds, series=series)
    grid = _l_section_reflection(*axes, load, found.frequency)
    values = [np.array([value]) for value in found.values.values()]
    assert _l_section_reflection(*values, load, found.frequency)[0, 0] == pytest.approx(found.after)
    assert found.after <= grid.min() * (1 + 1e-9)
    assert all(v[0] in a for n, v, a in zip(bounds, values, axes, strict=True) if n in series)


@pytest.mark.parametrize("seed", range(8))
def test_two_parts_on_a_line_do_no_worse_than_a_fine_grid(channel, seed):
    """The grid is solved by the reduced circuit, which another test holds to the whole one."""
    random = np.random.default_rng(seed)
    path = channel.with_values({"west-east.length": random.uniform(8e3, 90e3)})
    names = ["tx.filter.L1", "tx.filter.LS", "tx.trap.C1", "rx.filter.L1", "LT.C1"]
    bounds = dict.fromkeys(random.choice(names, 2, replace=False).tolist())
    goal, entry = [("reflection", (0, 0)), ("loss", (1, 0))][seed % 2]
    found = tune(path, bounds, goal=goal, band="149-151 kHz", states=["", "open"])
    allowed = allowed_values(path, bounds, None, None)
    rows = np.array([*itertools.product(*(each.at(np.linspace(0, 1, 70)) for each in allowed))])
    sizes = []
    for name in (None, "open"):
        state = TunedState(path.in_state(name), allowed)
        state.reduce([entry], found.frequency, on_bench=False)
        sizes.append(abs(state.scattering(rows, np.arange(21))))
    figures = 100 * np.square(sizes) if goal == "reflection" else -20 * np.log10(sizes)
    assert found.after <= figures.max(axis=(0, 2, 3)).min() * (1 + 1e-7)


def test_the_line_is_solved_once_for_the_search(channel, monkeypatch):
    solved, solve = [], native.solve
    monkeypatch.setattr(native, "solve", lambda *a, **k: solved.append(1) or solve(*a, **k))
    tune(channel, ["tx.filter.L1", "tx.filter.LS"], band="149-151 kHz")
    assert len(solved) == 1 + 2 + 2  # the search, the curves before and after, the two earths


def test_the_saved_description_gives_the_figure_in_ngspice(channel, tmp_path):
    taps = {"LTU.line-impedance": [300, 400, 500]}
    found = tune(channel, ["tx.filter.L1"], taps=taps, band="149-151 kHz", states=["open"])
    hf.save(found.path, tmp_path / "tuned.xml")
    result = hf.simulate(hf.load(tmp_path / "tuned.xml", state="open"), found.frequency)
    assert result.engine == "ngspice"
    assert result.reflected_power_percent().max() == pytest.approx(found.after, abs=0.01)


def test_a_value_on_its_bound_is_warned_of():
    found = tune(l_section(), {"L": "10-50 uH"}, frequency=150e3)
    assert (found.parts[0].bound, found.parts[0].after) == ("upper", pytest.approx(50e-6))
    assert "upper bound" in found.warnings[0]
    assert "present values do better" in found.warnings[1]


def test_a_part_that_the_ports_do_not_see_is_warned_of():
    path = described("""
        <port name="a" at="a" z0="75 ohm"/><resistor name="A" from="a" to="ground" value="60 ohm"/>
        <port name="b" at="b" z0="75 ohm"/><resistor name="B" from="b" to="ground" value="60 ohm"/>
        <resistor from="a" to="b" value="1 Gohm"/>""")
    assert "no effect" in tune(path, ["B"]).warnings[0]
    assert tune(path, ["A", "B"], ports=["a", "b"]).after < 1e-8


def test_a_state_that_loses_its_own_value_is_warned_of():
    path = described("""
        <port name="a" at="a" z0="75 ohm"/><resistor name="R" from="a" to="ground" value="60 ohm"/>
        <state name="hot"><set name="R.value" value="66 ohm"/></state>""")
    [warning] = tune(path, ["R"], states=["", "hot"]).warnings
    assert "State 'hot' had another value" in warning


def test_preferred_values():
    assert SERIES["E6"] == (1.0, 1.5, 2.2, 3.3, 4.7, 6.8)
    assert preferred_values("E12", 680e-12, 1.2e-9) == (680e-12, 820e-12, 1e-9, 1.2e-9)
    assert preferred_values("E96", 47, 52) == (47.5, 48.7, 49.9, 51.1)
    assert preferred_values("E48", 47, 52) == (48.7, 51.1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "0 parts"),
        ({"parts": ["LTU.L9"]}, "'LTU' has no .*'L9'.*'L1'"),
        ({"parts": ["LTU.kind"]}, "not a single quantity"),
        ({"parts": ["west-east.length"]}, "only lumped equipment"),
        ({"parts": ["tx.coax-length"]}, "only lumped equipment"),
        ({"parts": {"tx.z0": "50-100 ohm"}}, "port's resistance"),
        ({"parts": ["LTU.drain-coil"]}, "Give its bounds"),
        ({"parts": {"LTU.L1": "1-2 nF"}}, "not a unit of inductance"),
        ({"parts": {"LTU.L1": "0-2 mH"}}, "reach zero"),
        ({"parts": {"LTU.L1": "150 %"}}, "between 0 and 100"),
        ({"parts": {"LTU.L1": "230-240 uH"}, "series": "E6"}, "no E6 value"),
        ({"parts": ["LTU.L1"], "series": "E7"}, "no series"),
        ({"parts": ["LTU.L1"], "taps": {"LTU.L1": [1e-4]}}, "has taps"),
        ({"taps": {"LTU.L1": "1 mH"}}, "not a list"),
        ({"parts": ["LTU.L1", "tx.filter.L1", "rx.filter.L1"]}, "changes nothing"),
        ({"parts": ["LTU.L1"], "goal": "gain"}, "no goal"),
        ({"parts": ["LTU.L1"], "goal": "isolation"}, "ports="),
        ({"parts": ["LTU.L1"], "goal": "blocking"}, "no trap"),
        ({"parts": ["LTU.L1"], "states": ["shut"]}, "no state"),
        ({"parts": ["LTU.L1"], "states": 5}, "no state"),
        ({"parts": ["LTU.L1"], "band": "1-2 kHz", "frequency": 1e5}, "both"),
    ],
)
def test_refusals(channel, arguments, message):
    with pytest.raises(hf.InputError, match=message):
        tune(channel, **arguments)


def test_a_spice_subcircuit_is_refused():
    with pytest.raises(hf.InputError, match="SPICE subcircuit"):
        tune(hf.load(EXAMPLES / "arrester.xml"), {"west-east.length": "1-2 km"})


def test_a_terminals_reactive_balance_nulls_the_leak_on_the_real_line():
    text = (EXAMPLES / "fsk-230kv.xml").read_text()
    path = hf.loads(text.replace('kind="skewed"', 'kind="reactive" frequency="150 kHz"'))
    ports = ["west-tx", "west-rx"]
    found = tune(path, ["W.H.RB", "W.H.C1"], goal="isolation", ports=ports, frequency=149e3)
    [isolation] = hf.simulate(found.path, 149e3, engine="native").attenuation_db(*ports)
    assert found.before < 40
    assert isolation > 100
    assert found.after == pytest.approx(isolation, abs=0.01)


def test_a_place_that_keeps_its_own_value_is_named(channel):
    def warned(*parts):
        found = tune(channel.with_values({"tx.filter.L1": 2e-4}), parts, frequency=150e3)
        return [each for each in found.warnings if "keeps its own" in each]

    assert warned("LTU.L1") == ["'tx.filter.L1' keeps its own value, which outranks 'LTU.L1'."]
    assert not warned("LTU.L1", "tx.filter.L1")


def test_tuning_one_end_by_the_reflection_at_the_other_is_not_silent(channel):
    def warned(part, **how):
        found = tune(channel, [part], frequency=150e3, **how)
        return any("at another end" in each for each in found.warnings)

    assert warned("rx.filter.L1")
    assert not warned("rx.filter.L1", ports="rx")
    assert not warned("tx.filter.L1")


def test_two_spellings_of_an_address_are_one_value():
    path = described("""
        <port name="a" at="a" z0="75 ohm"/>
        <resistor name="R1" from="a" to="ground" value="60 ohm"/>""")
    assert tune(path, ["R1", "R1.value"]).values == pytest.approx({"R1.value": 75}, rel=1e-5)
    with pytest.raises(hf.InputError, match=r"'R1\.value' is named twice"):
        tune(path, {"R1": "10 %", "R1.value": "20 %"})


def test_a_tap_is_set_at_one_place_alone():
    """Two lossless tuners of one definition face 400 and 300 ohm."""
    path = described("""
        <filter id="T" kind="tuner" capacitance="5 nF" frequency="150 kHz" lossless="yes"
                line-impedance="200 ohm" cable-impedance="50 ohm"/>
        <port name="a" at="a" z0="50 ohm"/><block name="W" use="T" nodes="w a"/>
        <port name="b" at="b" z0="50 ohm"/><block name="E" use="T" nodes="e b"/>
        <resistor from="w" to="ground" value="400 ohm"/><resistor from="w" to="e" value="1 Gohm"/>
        <resistor from="e" to="ground" value="300 ohm"/>""")
    taps = dict.fromkeys(["W.line-impedance", "E.line-impedance"], (200, 300, 400))
    found = tune(path, taps=taps, frequency=150e3, ports=["a", "b"])
    assert found.values == {"W.line-impedance": 400, "E.line-impedance": 300}
    assert found.before == pytest.approx(100 / 9, rel=1e-2)  # 400 against 200 ohm


@pytest.mark.parametrize(("address", "loss"), [("LC.L1", 10), ("LC.L1.value", 20)])
def test_a_coils_loss_follows_its_attribute_and_not_its_part(address, loss):
    """The coil starts at half the inductance that resonates, with a loss of 10 ohm."""
    henry = 0.5 / (OMEGA**2 * 1e-9)
    path = described(f"""
        <circuit id="LC"><capacitor from="m" to="b" value="1 nF"/>
          <inductor name="L1" from="a" to="m" value="{henry} H"
                    q="{OMEGA * henry / 10}" at="150 kHz"/>
        </circuit>
        <port name="p" at="p" z0="50 ohm"/><block name="tank" use="LC" from="p" to="ground"/>""")
    found = tune(path, {address: (henry, 3 * henry)}, frequency=150e3)
    assert found.values[address] == pytest.approx(2 * henry, rel=1e-2)
    assert found.after == pytest.approx(100 * ((50 - loss) / (50 + loss)) ** 2, rel=1e-2)


def test_a_tuning_gives_its_tables_and_reports_its_steps(channel):
    steps = []
    found = tune(
        channel, "tx.filter.L1", frequency=150e3, states="open", progress=lambda *n: steps.append(n)
    )
    [row] = found.to_dataframe("curves").to_dict("records")
    [percent] = hf.simulate(
        found.path.in_state("open"), 150e3, engine="native"
    ).reflected_power_percent()
    assert (row["state"], row["after_percent"]) == ("open", pytest.approx(percent))
    assert steps == sorted(steps) and steps[-1] == (100, 100)
