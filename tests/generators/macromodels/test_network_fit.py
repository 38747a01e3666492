"""Touchstone files and Networks as components. All data here is synthetic."""

import pickle
import re

import numpy as np
import pytest
import skrf
from paths import EXAMPLES, port, sweep

import hfpath
from hfpath.analysis.parts import resweep
from hfpath.engines import fitted_netlist
from hfpath.generators.macromodels.network_fit import (
    enforce_network_passivity,
    fit_network,
    largest_gain,
)
from hfpath.models.equipment.component import Nameplate
from hfpath.models.equipment.roles import TRAP
from hfpath.numerics.rational import Rational
from hfpath.touchstone.blocks import measured_block

EXAMPLE = EXAMPLES / "book-5-1.xml"
FREQUENCY = np.geomspace(20e3, 1e6, 301)


def impedance(frequency):
    s = 2j * np.pi * frequency
    return 1 / (1 / (5 + 500e-6 * s) + 2e-9 * s + 1 / 1500)


def as_network(s, frequency=FREQUENCY):
    return skrf.Network(f=frequency, f_unit="Hz", s=s, z0=50, name="data")


def one_port(frequency=FREQUENCY):
    z = impedance(frequency)
    return as_network((z - 50) / (z + 50), frequency)


def in_series(one_path=False):
    through = 100 / (impedance(FREQUENCY) + 100)
    s = np.array([[1 - through, through], [through, 1 - through]]).transpose(2, 0, 1)
    return as_network(s * [1, not one_path])


@pytest.fixture
def placed(describe, tmp_path):
    """A path of one measured block between two ports of 450 ohm."""

    def write(network, attributes='role="trap"', swept=None):
        name = f"data.s{network.nports}p"
        hfpath.write_touchstone(network, tmp_path / name)
        block = f'<touchstone id="it" file="{name}" {attributes}/><block use="it" from="a" to="b"/>'
        return describe((swept or sweep(points=41)) + block + port("a", "a") + port("b", "b"))

    return write


@pytest.mark.parametrize("engine", ["native", "ngspice"])
@pytest.mark.parametrize(
    ("part", "role", "flags"),
    [
        ("FPM", "filter", ["--sweep", "10-1000kHz", "--points", "331"]),
        ("FPM", "filter", ["--points", "21", "--reference", "50ohm", "--form", "DB"]),
        ("VZ", "trap", ["--sweep", "50-400kHz", "--points", "201"]),
    ],
)
def test_an_export_put_back_changes_the_path_by_under_a_hundredth_of_a_decibel(
    cli, tmp_path, engine, part, role, flags
):
    assert cli("export", EXAMPLE, "--part", part, "-o", tmp_path / "part.s2p", *flags).status == 0
    definition = f'<touchstone id="{part}" file="part.s2p" role="{role}"/>'
    text, count = re.subn(f'<{role} id="{part}".*', definition, EXAMPLE.read_text())
    (tmp_path / "path.xml").write_text(text)
    before = hfpath.simulate(hfpath.load(EXAMPLE), engine="native")
    after = hfpath.simulate(hfpath.load(tmp_path / "path.xml"), engine=engine)
    change = np.abs(after.attenuation_db() - before.attenuation_db()).max()
    print(f"{part} in {engine}: {change:.1e} dB")
    assert count == 1 and change < 0.01
    assert after.warnings == ()


@pytest.mark.parametrize("engine", ["native", "ngspice"])
@pytest.mark.parametrize("network", [one_port(), in_series(), in_series(one_path=True)])
def test_a_trap_in_each_form_against_the_closed_form(placed, engine, network):
    result = hfpath.simulate(hfpath.load(placed(network)), engine=engine)
    assert result.network.s[:, 1, 0] == pytest.approx(
        900 / (900 + impedance(result.frequency)), abs=1e-5
    )
    assert any("taken from S21" in w for w in result.warnings) == (not network.s[0, -1, -1])


@pytest.mark.parametrize("engine", ["native", "ngspice"])
def test_port_order_on_a_network_that_is_not_reciprocal(placed, engine):
    s = np.array([[0.1, 0.2], [0.7, -0.3]])
    network = as_network(np.tile(s, (len(FREQUENCY), 1, 1)))
    network.z0 = 450
    for pins, expected in (("line cable", s), ("cable line", s[::-1, ::-1])):
        path = hfpath.load(placed(network, f'role="filter" pins="{pins}"'))
        assert np.abs(hfpath.simulate(path, engine=engine).network.s - expected).max() < 1e-7


@pytest.mark.parametrize("engine", ["native", "ngspice"])
def test_the_measured_band_is_usable_to_its_edges_and_no_further(placed, engine):
    whole = hfpath.load(placed(one_port(), swept=sweep(20, 1000)))
    assert np.isfinite(hfpath.simulate(whole, engine=engine).group_delay()).all()
    for beyond in (sweep(19.99, 1000), sweep(20, 1000.1)):
        with pytest.raises(hfpath.InputError, match=r"data\.s1p.*from 20 kHz to 1 MHz"):
            hfpath.simulate(hfpath.load(placed(one_port(), swept=beyond)), engine=engine)


def noisy(network, size):
    noise = np.random.default_rng(1).normal(size=(2, *network.s.shape))
    return as_network(network.s + size * (noise[0] + 1j * noise[1]))


@pytest.mark.parametrize(
    ("network", "said"),
    [
        (noisy(in_series(), 1e-3), "own scatter"),
        (as_network(in_series().s * 1.01), "may be active"),
    ],
)
def test_imperfect_data_gives_a_passive_model_and_says_how_far_off_it_is(placed, network, said):
    path = hfpath.load(placed(network))
    result = hfpath.simulate(path, engine="ngspice")
    exact = hfpath.simulate(path, engine="native")
    assert "the data is active" in exact.warnings[0]
    assert any(said in warning for warning in result.warnings)
    assert result.distance == pytest.approx(np.abs(result.network.s - exact.network.s).max())
    assert np.linalg.norm(result.network.s, 2, axis=(1, 2)).max() <= 1
    assert re.search(r"fit\s+(\* )?error\s+(\* )?\d\.\de-0[23]", result.netlist)


def test_a_fit_follows_the_truth_under_the_noise_and_is_passive_everywhere():
    network = noisy(in_series(), 1e-3)
    block = measured_block(network, TRAP.name, Nameplate(), TRAP.pins, TRAP.pins, "data")
    fit = fit_network(block, (10e3, 1e6))
    assert fit.error == np.abs(fit.scattering(FREQUENCY) - block.s).max()
    assert np.abs(fit.scattering(FREQUENCY) - in_series().s).max() < 2e-3 and fit.model.order < 12
    assert np.linalg.norm(fit.scattering(np.geomspace(1e-2, 1e12, 20000)), 2, (1, 2)).max() < 1


def test_the_passivity_check_finds_a_peak_between_the_points_of_its_grid():
    # Two resonances whose sum peaks beside both.
    poles = 2 * np.pi * 1e5 * np.array([-1e-3 + 1j, -2e-3 + 1.00137j])
    model = Rational(poles, np.array([0, 0.71, 0, 0.57, 0]).reshape(-1, 1, 1))
    fine = np.linspace(99.5e3, 100.5e3, 200_001)
    assert largest_gain(model)[0] == pytest.approx(np.abs(model(fine)).max(), rel=1e-9)
    passive = enforce_network_passivity(model, FREQUENCY, np.full(len(FREQUENCY), 1e-3))
    assert np.abs(model(fine)).max() > 1 > np.abs(passive(fine)).max() > 0.99


def test_noise_does_not_make_the_lines_be_fitted_again(monkeypatch):
    tolerances, fit_blocks = [], fitted_netlist.fit_blocks
    monkeypatch.setattr(
        fitted_netlist,
        "fit_blocks",
        lambda *given, **named: tolerances.append(given[2]) or fit_blocks(*given, **named),
    )
    path = hfpath.substitute(hfpath.load(EXAMPLE), "VZ", noisy(one_port(), 1e-3))
    assert hfpath.simulate(path, engine="ngspice").distance > 1e-3
    assert len(tolerances) == 1


def test_networks_go_in_and_come_out():
    path = hfpath.load(EXAMPLE)
    before = hfpath.simulate(path, engine="native").network
    network = hfpath.simulate(hfpath.extract(path, "FPM"), engine="native").network
    network.s = network.s * [[1, 0.5], [0.5, 1]]
    network.renormalize([50 + 20j, 50])
    changed = hfpath.substitute(path, "FPM", network)
    after = hfpath.simulate(pickle.loads(pickle.dumps(changed)), engine="native").network
    # Both filters now lose 6 dB more; the ripple changes a little with their echoes.
    assert (before.s21.s_db - after.s21.s_db).mean() == pytest.approx(12.04, abs=0.2)
    for name, given, said in (
        ("west-east", network, "not a trap"),
        ("FPM", "file.s2p", "cannot read the file"),
        ("FPM", 7, r"not an skrf\.Network"),
        ("FPM", one_port(), "needs two"),
    ):
        with pytest.raises(hfpath.InputError, match=said):
            hfpath.substitute(path, name, given)


def test_coarse_data_is_named(placed):
    frequency = np.geomspace(20e3, 1e6, 12)
    delayed = as_network(0.9 * np.exp(-2j * np.pi * frequency * 1e-6), frequency)
    result = hfpath.simulate(hfpath.load(placed(delayed)), engine="native")
    assert "Measure more points" in result.warnings[0]


@pytest.mark.parametrize(
    ("network", "attributes", "said"),
    [
        (one_port(), 'role="filter"', "needs two"),
        (in_series(one_path=True), 'role="filter"', "one direction only"),
        (in_series(), 'role="trap" pins="a b"', "pins line and bus"),
        (in_series(), 'pins="a A"', "a name of its own"),
        (in_series(), 'pins="a b c"', "do not suit 3 pin"),
        (in_series(), 'role="filter" resistance="650 ohm"', "resistance has no meaning"),
        (one_port(FREQUENCY[:3]), "", "under 4"),
    ],
)
def test_a_wrong_definition_gets_a_located_error(placed, network, attributes, said):
    with pytest.raises(hfpath.InputError, match=rf"path\.xml:2: <touchstone>.*{said}"):
        hfpath.load(placed(network, attributes))


def test_the_file_is_an_input_and_its_nameplate_serves_the_hand_method(cli, placed, tmp_path):
    ran = cli("export", placed(in_series()), "-o", tmp_path / "data.s2p")
    assert ran.status == 2 and "replace an input" in ran.err
    answer = cli("estimate", EXAMPLES / "measured-trap.xml", "--at", "100kHz", "--json").json
    assert answer["attenuation_db"] == pytest.approx([12.828], abs=5e-4)  # the book's example 5.1


def test_a_role_is_kept_to(describe):
    text = (EXAMPLES / "measured-trap.xml").read_text()
    text = text.replace('file="', f'file="{EXAMPLES}/').replace("FPM 3200/76-1000", "VZ")
    with pytest.raises(hfpath.InputError, match="is a trap, and filter needs a filter"):
        hfpath.load(describe(text[text.index("<sweep") : text.index("</path>")]))


def test_a_filter_turned_round_and_a_coarse_trap_are_named():
    path = hfpath.load(EXAMPLE)

    def warnings(name, points, turn=False):
        part = resweep(hfpath.extract(path, name), (50e3, 400e3), points)
        network = hfpath.simulate(part, engine="native").network.copy()
        network.renormalize(50)
        changed = hfpath.substitute(path, name, network.flipped() if turn else network)
        return " ".join(hfpath.simulate(changed, engine="native").warnings)

    assert "line and cable swapped" in warnings("FPM", 101, turn=True)
    assert "Measure more points" in warnings("VZ", 5)
    assert warnings("FPM", 101) == warnings("VZ", 101) == ""
