"""hfpath modes."""

import numpy as np
import pytest

ENDS = """<sweep start="100 kHz" stop="500 kHz" points="3"/>
<port name="tx" at="west.B" z0="450 ohm"/><port name="rx" at="east.B" z0="450 ohm"/>"""
RUN = 'from="west" to="east" length="20 km"'


def line(inside="", more=""):
    return f'{ENDS}<line {RUN} tower="220 kV flat" earth="100 ohm*m" {more}>{inside}</line>'


def test_json_is_numbered_as_table_2_1(cli, describe):
    (table,) = cli("modes", describe(line()), "--at", "300kHz", "--json").json["lines"]
    assert (table["frequency_hz"], table["wires"]) == (3e5, ["A", "B", "C"])
    assert [mode["number"] for mode in table["modes"]] == [0, 1, 2]
    earth, first, second = table["modes"]
    assert earth["attenuation_db_per_km"] == pytest.approx(2.407, rel=0.01)
    assert first["velocity_km_per_s"] == pytest.approx(299_627, rel=0.003)
    assert second["impedance_ohm"][1] is None
    assert np.array(second["voltage_v"]) @ [1, 1j] == pytest.approx([1, 0, -1], abs=1e-9)
    assert np.array(second["current_a"]) @ [403, 403j] == pytest.approx([1, 0, -1], abs=0.01)


def test_table_at_the_middle_of_the_sweep(cli, describe):
    ran = cli("modes", describe(line(more='phases="C A B"')))
    title, header, *rows = ran.out.splitlines()
    assert title == "west-east at 300 kHz"
    assert header.split()[3::2] == ["C,", "A,", "B,"]
    assert rows[2].split()[3:] == ["403", "-", "403"]


def test_ice_has_its_own_table_and_keeps_the_numbers_of_the_modes(cli, describe):
    file = describe(line('<ice thickness="4 cm" start="5 km"/>'))
    tables = cli("modes", file, "--at", "100kHz", "--at", "200kHz", "--json").json["lines"]
    assert [t["condition"] for t in tables] == [""] * 2 + ["40 mm of ice at 917 kg/m3"] * 2
    _, first, second = tables[2]["modes"]
    assert first["attenuation_db_per_km"] > second["attenuation_db_per_km"]
    assert second["impedance_ohm"][1] is None


def test_spans_show_their_stop_band(cli, describe):
    def loss(inside):
        ran = cli("modes", describe(line(inside)), "--at", "496kHz", "--json")
        return ran.json["lines"][0]["modes"][1]["attenuation_db_per_km"]

    assert loss('<spans tower-capacitance="60 pF"/>') > 5 * loss("")


@pytest.mark.parametrize(
    ("cable", "numbers", "last"),
    [
        ('type="110 kV XLPE 630" earth="100 ohm*m"', [0, 1, 2, 3, 4, 5], "C sheath"),
        ('impedance="25 ohm" velocity="55 %" loss="0 dB/km"', [1, 2, 3], "C"),
    ],
)
def test_cables(cli, describe, cable, numbers, last):
    (table,) = cli("modes", describe(f"{ENDS}<cable {RUN} {cable}/>"), "--json").json["lines"]
    assert ([mode["number"] for mode in table["modes"]], table["wires"][-1]) == (numbers, last)


def test_refusals(cli, describe):
    ran = cli("modes", describe(line()), "--at", "5GHz")
    assert (ran.status, "1 Hz to 100 MHz" in ran.err) == (2, True)
    ran = cli("modes", describe(ENDS + '<resistor from="west.B" to="east.B" value="1 ohm"/>'))
    assert (ran.status, "no line or cable" in ran.err) == (2, True)
