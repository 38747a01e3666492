"""The decks and files that users get are run as they are, or edited as a user would."""

import re
import subprocess

import numpy as np
import pytest
from paths import EXAMPLES, port, sweep

import hfpath as hf

EXAMPLE = EXAMPLES / "book-5-1.xml"
COMMANDS = {"gnucap": ["gnucap", "-b"], "ngspice": ["ngspice", "-n", "-b"]}


def printed(folder, text, simulator="ngspice"):
    """The rows of the AC table, from the frequency on."""
    (folder / "deck.cir").write_text(text)
    command = [*COMMANDS[simulator], "deck.cir"]
    said = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300).stdout
    if simulator == "ngspice":
        rows = [row.split()[1:] for row in said.splitlines() if re.match(r"\d+\t", row)]
        return np.array(rows, float)
    assert "^ ?" not in said, said[:2000]
    rows = said.split("#Freq")[1].replace("K", "e3").splitlines()[1:]
    return np.array([row.split()[:2] for row in rows if row.startswith(" ")], float)


@pytest.mark.parametrize("simulator", COMMANDS)
def test_the_portable_deck_of_example_5_1_gives_its_attenuation(cli, tmp_path, simulator):
    assert cli("netlist", EXAMPLE, "--portable", "-o", tmp_path / "p.cir").status == 0
    text = (tmp_path / "p.cir").read_text()
    assert not re.search(r"(?m)^\.(control|param|csparam|save)|REL=", text)
    table, exact = (
        printed(tmp_path, text, simulator),
        hf.simulate(hf.load(EXAMPLE), engine="native"),
    )
    assert table[:, 0] == pytest.approx(exact.frequency)
    print(f"{simulator}: {abs(table[:, 1] + exact.attenuation_db()).max():.1e} dB")
    assert -table[:, 1] == pytest.approx(exact.attenuation_db(), abs=1e-3)


@pytest.mark.parametrize("simulator", COMMANDS)
@pytest.mark.parametrize(
    ("second", "ratio"), [("", 1 / 3), (port("rx", "n", 300), 2 * (100 / 175) * 0.5)]
)
def test_a_portable_deck_has_any_references(describe, tmp_path, simulator, second, ratio):
    load = '<resistor from="n" to="ground" value="150 ohm"/>'
    text = hf.spice_deck(
        hf.load(describe(sweep() + load + port("tx", "n", 75) + second)), portable=True
    )
    assert printed(tmp_path, text, simulator)[:, 1] == pytest.approx(20 * np.log10(ratio), abs=1e-4)


def test_one_end_is_changed_alone_and_the_definition_changes_both(tmp_path):
    path = hf.load(EXAMPLE, values={"sweep.points": 11})
    text = hf.spice_deck(path)
    for parameter, address in (("east_trap_b_c1", "rx.trap.C1"), ("vz_c1", "VZ.C1")):
        edited, count = re.subn(rf"(?m)^(\.param {parameter}=).*", r"\g<1>1e-9", text)
        exact = hf.simulate(path.with_values({address: 1e-9}), engine="native").attenuation_db()
        assert count == 1 and printed(tmp_path, edited)[:, 1] == pytest.approx(exact, abs=1e-3)


SHARED_TRAP = """<path version="1">
  <sweep start="148 kHz" stop="152 kHz" points="3"/>
  <line from="west" to="east" length="2 km" tower="220 kV flat" earth="100 ohm*m"/>
  <station at="west" capacitance="5 nF"/> <station at="east" capacitance="5 nF"/>
  <trap id="LT" kind="single-frequency" inductance="0.265 mH" frequency="150 kHz"/>
  <circuit id="tank"><capacitor name="C1" from="a" to="b" value="1 nF"/></circuit>
  <coupling name="tx" at="west" wires="B" trap="LT" trapped="A B" filter="FPU 6400/65-800"/>
  <coupling name="rx" at="east" wires="B" trap="LT" filter="FPU 6400/65-800"/>
  <block name="Lt" from="west.A" to="ground" use="tank"/>
  <block name="second" from="west.C" to="ground" use="tank"/>
  <resistor name="R1" from="east.C" to="ground" value="300 ohm"/>
</path>"""


@pytest.mark.parametrize(
    ("own", "parameter", "address", "value"),
    [
        ({"tx.trap.C1": 2e-9}, "lt_c1", "LT.C1", 1e-9),
        ({"tx.trap.C1": 2e-9}, "lt_l1", "LT.L1", 1e-4),
        ({"tx.trap.C1": 2e-9, "LT.C1": 2e-9}, "lt_c1", "LT.C1", 1e-9),
        ({"tx.trap.C1": 2e-9, "rx.trap.C1": 2e-9}, "tx_trap_c1", "tx.trap.C1", 1e-9),
        ({"tx.trap.frequency": 140e3}, "lt_c1", "LT.C1", 1e-9),
        ({"tx.trap.frequency": 140e3}, "lt_l1", "LT.L1", 1e-4),
        ({}, "lt_c1", "LT.C1", 1e-9),  # and not the block Lt's
        ({}, "tx_trap_c1", "tx.trap.C1", 1e-9),
        ({}, "west_capacitance", "west.capacitance", 1e-9),
        ({}, "r1_value", "R1.value", 30.0),
    ],
)
def test_editing_a_parameter_does_what_its_address_does(tmp_path, own, parameter, address, value):
    path = hf.loads(SHARED_TRAP).with_values(own)
    text = hf.spice_deck(path)
    edited, count = re.subn(rf"(?m)^(\.param {parameter}=).*", rf"\g<1>{value}", text)
    before, after = (
        hf.simulate(each, engine="native").attenuation_db()
        for each in (path, path.with_values({address: value}))
    )
    assert count == 1 and abs(after - before).max() > 0.01
    assert printed(tmp_path, edited)[:, 1] == pytest.approx(after, abs=1e-3)


def test_any_node_or_current_can_be_printed(tmp_path):
    path = hf.load(EXAMPLE, values={"sweep.points": 11})
    text = hf.simulate(path, engine="native").netlist
    probed = hf.probe(path, power=4 / (4 * 75), engine="native")  # the deck's EMF of 2 V
    wanted = {
        "i(v.x_east_trap_b.vi_c1)": probed["rx.trap.C1"].current,
        "i(l.x_east_trap_b.l_l1)": probed["rx.trap.L1"].current,
        "v(x_east_trap_b.n_load)": probed["rx.trap.R1"].voltage,
        "i(v.x_rx_coax.vi__2)": probed["rx"].current,
    }
    for vector, expected in wanted.items():
        edited = text.replace("frequency attenuation_db", f"frequency mag({vector})")
        assert printed(tmp_path, edited)[:, 1] == pytest.approx(expected, rel=1e-4)


def test_the_ltspice_library_is_the_portable_one_with_lossless_inductors(cli, tmp_path):
    flags = ("--part", "west-east", "--name", "line80", "--json")
    answer = cli("netlist", EXAMPLE, "--ltspice", "-o", tmp_path / "line.lib", *flags).json
    symbol = (tmp_path / "line.asy").read_text()
    assert re.findall(r"PinName (\w+)\nPINATTR SpiceOrder (\d)", symbol) == [
        (pin, str(number)) for number, pin in enumerate(answer["pins"], 1)
    ]
    places = re.findall(r"(?m)^PIN (\S+) (\S+)", symbol)
    assert len(set(places)) == 6 and not (np.array(places, int) % 16).any()
    assert "Value line80\nSYMATTR ModelFile line.lib\n" in symbol

    def statements(text):
        return [row for row in text.replace("\n+", "").splitlines() if row and row[0] != "*"]

    path = hf.load(EXAMPLES / "phase-to-phase.xml")
    hf.write_ltspice(path, tmp_path / "path.lib")
    text = (tmp_path / "path.lib").read_text()
    plain = statements(hf.spice_library(path, portable=True))
    assert statements(text) == [row + " Rser=0" * (row[0] == "L") for row in plain]
    assert "Rser=0" in text and max(map(len, text.splitlines())) <= 80


def test_a_symbol_never_replaces_its_library(cli, tmp_path):
    ran = cli("netlist", "FPM 3200/76-1000", "--ltspice", "-o", tmp_path / "filter.asy")
    assert ran.status == 2 and "cannot name a library" in ran.err and not list(tmp_path.iterdir())
