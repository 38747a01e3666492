"""Level sheets against closed forms, the S-parameters, and ngspice's node voltages."""

import numpy as np
import pytest
from paths import EXAMPLES, port, sweep

import hfpath as hf
from hfpath.analysis.probes.level_points import LevelPoints
from hfpath.analysis.probes.level_sheet import level_sheets, read_meter
from hfpath.analysis.probes.probe_points import ProbePoints
from hfpath.analysis.probes.probe_solver import solve_branches
from hfpath.generators.path_circuit import build_circuit
from hfpath.models.named_channels import NamedChannel
from hfpath.models.path import FrequencyGrid

LADDER = f"""{sweep()}
<resistor name="R1" from="in" to="mid" value="30 ohm"/>
<capacitor name="C1" from="mid" to="ground" value="10 nF"/>
<inductor name="L1" from="mid" to="out" value="100 uH"/>
{port("tx", "in", 50)}{port("rx", "out", 75)}"""


def channel(path, hertz, sender=0, receivers=(1,), name="c"):
    names = [each.name for each in path.ports]
    heard = tuple(names[index] for index in receivers)
    return NamedChannel(name, names[sender], heard, 40.0, 2e3, 20.0, (hertz - 1e3, hertz + 1e3))


def sheet_of(path, hertz, **ends):
    [sheet] = level_sheets(path, [channel(path, hertz, **ends)])
    return sheet


def test_a_ladder_meets_its_closed_form(describe):
    sheet = sheet_of(hf.load(describe(LADDER)), 100e3)
    s = 2j * np.pi * 100e3
    arm = s * 100e-6 + 75
    middle = 1 / (1 / arm + s * 10e-9)
    whole = 30 + middle
    current = np.sqrt(4 * 50 * 10) / (50 + whole)
    onward = current * middle / arm
    assert sheet.points == ("tx", "R1:mid", "L1:mid", "rx")
    volts = [current * whole, current * middle, current * middle, onward * 75]
    assert sheet.voltage == pytest.approx(np.abs(volts), rel=1e-10)
    watts = [abs(current) ** 2 * whole.real, *[abs(onward) ** 2 * 75] * 3]
    assert sheet.level_dbm == pytest.approx(10 * np.log10(watts) + 30, abs=1e-9)
    reflected = [100 * abs((whole - 50) / (whole + 50)) ** 2, np.nan, np.nan, 0]
    assert sheet.reflected_power_percent == pytest.approx(reflected, nan_ok=True, abs=1e-9)
    assert sheet.to_dict()["levels"][1]["reflected_power_percent"] is None


def test_a_meter_in_the_coax_reads_what_the_hybrid_hides(tmp_path):
    """It is what a transmitter of the coax's impedance would see there with no hybrid."""
    text = """<path version="1"><sweep start="90 kHz" stop="110 kHz" points="3"/>
      <filter id="LTU" kind="tuner" capacitance="6 nF" frequency="100 kHz" cable-impedance="50 ohm"
              line-impedance="200 ohm"/>
      <hybrid id="H" kind="resistive"/>
      <line from="w" to="e" tower="220 kV flat" length="20 km" earth="100 ohm*m"/>
      <coupling name="W" at="w" wires="B" filter="LTU" coax="RG-213" coax-length="100 m">SETS
      </coupling><coupling name="E" at="e" wires="B" filter="LTU"/></path>"""
    hybrid = '<hybrid use="H"><send name="tx"/><receive name="rx"/></hybrid>'
    paths = []
    for number, sets in enumerate((hybrid, "")):
        (file := tmp_path / f"{number}.xml").write_text(text.replace("SETS", sets))
        paths.append(hf.load(file))
    sheet = sheet_of(paths[0], 100e3)
    read = dict(zip(sheet.points, sheet.reflected_power_percent, strict=True))
    bare = 100 * 10 ** (-hf.simulate(paths[1], 100e3, engine="native").return_loss_db()[0] / 10)
    assert read["W.coax:equipment"] == pytest.approx(bare)
    assert read["tx"] < bare / 3


def test_the_route_goes_through_a_bypass():
    sheet = sheet_of(hf.load(EXAMPLES / "bypass.xml"), 150e3)
    assert sheet.points[4:10] == (
        "west-mid west:mid west",
        "bridge.filter:line",
        "bridge.coax:near",
        "bridge.coax:far",
        "bridge.to-filter:line",
        "mid east-east:mid east",
    )


def test_each_channel_and_receiver_ends_at_the_simulated_level():
    path = hf.load(EXAMPLES / "crosstalk.xml")
    channels = [channel(path, 150e3, 0, (1, 3), "a"), channel(path, 120e3, 3, (0,), "b")]
    sheets = level_sheets(path, channels)
    assert [sheet.channel for sheet in sheets] == ["a", "a", "b"]
    for sheet in sheets:
        result = hf.simulate(path, sheet.frequency, engine="native")
        loss = result.attenuation_db(sheet.points[0], sheet.receiver)[0]
        assert sheet.level_dbm[-1] == pytest.approx(40 - loss)


@pytest.mark.parametrize("name", ["phase-to-phase", "mode-1-500kv", "double-circuit-400kv"])
def test_the_power_of_all_wires_counts(name):
    """Passive equipment in a chain gives no gain, and a wire left out would lose 3 dB or more."""
    sheet = sheet_of(hf.load(EXAMPLES / f"{name}.xml"), 180e3)
    steps = -np.diff(sheet.level_dbm[: sheet.points.index("tx.filter:line") + 1])
    assert (steps > -1e-9).all() and (steps < 1).all()


@pytest.mark.parametrize("name", ["fsk-230kv", "cable-bypass", "phase-to-phase"])
def test_ngspice_gives_the_same_readings(name):
    path = hf.load(EXAMPLES / f"{name}.xml")
    sheet, circuit = sheet_of(path, 149e3), build_circuit(path)
    spot = FrequencyGrid(149e3, 149e3, 1)
    solved = solve_branches(circuit, ProbePoints(path, circuit), spot, 0, "ngspice", 60)
    points = LevelPoints(path, solved.circuit).between(0, 1)
    readings = [read_meter(solved.circuit, solved.phasors, point) for point in points]
    volts, watts, reflected = np.array(readings)[:, :, 0].T
    squared_emf = 4 * path.ports[0].z0 * 10
    assert sheet.voltage == pytest.approx(volts * squared_emf**0.5, rel=1e-4)
    assert sheet.level_dbm == pytest.approx(10 * np.log10(watts * squared_emf) + 30, abs=2e-3)
    assert sheet.reflected_power_percent == pytest.approx(100 * reflected, abs=0.01, nan_ok=True)


def test_the_budget_adds_ice_where_that_is_the_worst_case():
    text = (EXAMPLES / "book-5-1.xml").read_text(encoding="utf-8")
    deaf = """<channel name="c" sender="tx" receivers="rx" power="10 W" band="149.999-150.001 kHz"
        sensitivity="20 dBm" ice-thickness="20 mm"/></path>"""
    budget = hf.network_budget(hf.loads(text.replace("</path>", deaf)), states=[""], jobs=1)
    fair, iced = budget.levels
    assert (fair.weather, iced.weather, budget.least.weather) == ("fair", "ice", "ice")
    assert iced.level_dbm[-1] == pytest.approx(budget.least.signal_dbm, abs=0.02)
    assert iced.level_dbm[-1] < fair.level_dbm[-1] - 1


def test_channels_prints_and_writes_the_chosen_sheet(cli, tmp_path):
    bands = ("--set", "speech 1.band=100-104kHz", "--set", "speech 2.band=108-112kHz")
    given = ("channels", EXAMPLES / "two-channels.xml", *bands, "-o", tmp_path, "--jobs", "1")
    ran = cli(*given, "--levels", "speech 2")
    assert "speech 2: levels from east 2 to west 2 at 110 kHz" in ran.out
    assert "speech 1: levels" not in ran.out
    assert [file.name for file in tmp_path.glob("*levels*.png")] == ["two-channels-levels-2.png"]
    assert "speech 1,,fair,west 1," in (tmp_path / "two-channels-levels.csv").read_text()
