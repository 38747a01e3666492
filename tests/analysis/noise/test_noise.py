"""Modal corona noise against a brute-force sum, closed forms, and Shkarin's 4.2 and 5.2."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hand_paths import between_ends
from paths import BARE_LINE, EXAMPLES, line, loaded_ends, port, sweep
from scipy.constants import epsilon_0

from hfpath import load
from hfpath.analysis.noise.both_methods import estimate_noise
from hfpath.analysis.noise.modal_noise import corona_noise
from hfpath.engines.native import solve
from hfpath.generators.path_circuit import build_circuit
from hfpath.models.layout import ice_at, order_at
from hfpath.models.path import CircuitPort, IcedStretch

BOOK_7 = EXAMPLES / "book-5-7.xml"
FREQUENCY = np.array([103e3, 151e3, 197e3])
SQUARED_EXCITATION_AT_0_DBM = 4.945e-6**2  # as the manual states it
CELL = 125.0
PROBE = 1e12  # ohms: a port that loads nothing


def level(file, **options):
    return corona_noise(load(file), FREQUENCY, **options).level_dbm


def cell_sources(tower, order):
    """Maxwell's coefficients, (5.19), and the induced currents, for single or twin conductors."""
    twin = tower.wires[0].bundle == 2
    offsets, radius = (-0.2, 0.2) if twin else (0,), tower.wires[0].conductor.diameter / 2
    spots = np.array([w.x + dx + 1j * w.working_height for w in tower.wires for dx in offsets])
    apart = abs(spots[:, None] - spots) + radius * np.eye(len(spots))
    induced = np.linalg.inv(np.log(abs(spots[:, None] - spots.conj()) / apart))
    lags = np.repeat(["ABC".index(name) for name in order], len(offsets))
    crests = tower.voltage * np.sqrt(2 / 3) * np.exp(-2j * np.pi / 3 * lags)
    kv_per_cm = abs(induced @ crests) / radius * (1 + twin * radius / 0.2) / 1e5
    generation = -67.1 + 2.3 * kv_per_cm + 40 * np.log10(100 * radius)
    currents = induced.reshape(len(spots), 3, len(offsets)).sum(axis=2)
    return currents * np.sqrt(SQUARED_EXCITATION_AT_0_DBM * 10 ** (generation / 10) * CELL)[:, None]


def brute_force(path, extra_db=lambda distance: 0):
    """Cut each line at the middle of every cell, drive each source there, and add the powers."""
    lines, probes, drives = [], [], []
    for whole in path.lines:
        middles = np.arange(CELL / 2, whole.length, CELL)
        thirds = [whole.length / 3, 2 * whole.length / 3] * whole.transposed
        iced = [edge for s in whole.ice for edge in (s.start, s.start + s.length)]
        cuts = sorted({0, *middles, *thirds, *iced, whole.length})
        names = {x: f"{whole.name} {x}" for x in cuts} | {0: whole.start, whole.length: whole.end}
        for start, stop in pairwise(cuts):
            ice = ice_at(whole, (start + stop) / 2)
            piece = replace(
                whole,
                name=f"from {whole.name} {start}",
                start=names[start],
                end=names[stop],
                length=stop - start,
                order=order_at(whole, (start + stop) / 2),
                transposed=False,
                ice=(IcedStretch(ice, 0, stop - start),) if ice else (),
                trap=whole.trap if start == 0 else None,
            )
            lines.append(piece)
        for x in middles:
            order = order_at(whole, x)
            probes += [CircuitPort(f"{names[x]} {w}", f"{names[x]}.{w}", z0=PROBE) for w in order]
            drives.append(cell_sources(whole.tower, order) * 10 ** (extra_db(x) / 20))
    cut = path.altered(lines=tuple(lines), terminals=(*path.terminals, *probes))
    s = solve(build_circuit(cut), FREQUENCY)[:, 1, len(path.ports) :]
    root_watts_per_ampere = (s * np.sqrt(PROBE) / 2).reshape(len(FREQUENCY), len(drives), 3)
    received = np.einsum("fcw,csw->fcs", root_watts_per_ampere, np.array(drives))
    return 10 * np.log10((abs(received) ** 2).sum(axis=(1, 2))) + 30


def test_a_bypass_and_a_branch_agree_with_a_brute_force_sum():
    lengths = {"A-tee": "4 km", "tee-B1": "3 km", "B2-C": "2 km", "spur": "1.5 km"}
    path = load(EXAMPLES / "book-5-2.xml", values={f"{n}.length": x for n, x in lengths.items()})
    assert corona_noise(path, FREQUENCY).level_dbm == pytest.approx(brute_force(path), abs=0.1)


def test_transposed_bundles_with_ice_and_a_stretch_agree_with_a_brute_force_sum(describe):
    ice = '<ice thickness="10 mm" start="1 km" length="2 km"/>'
    main = line(km=12, tower="330 kV flat", extra='transposition="standard"', inside=ice)
    corona = '<corona><stretch start="7 km" length="2 km" change="12 dB"/></corona>'
    path = load(describe(between_ends(main, corona, wires="A B")))
    expected = brute_force(path, lambda distance: 12 * (7e3 < distance < 9e3))
    assert corona_noise(path, FREQUENCY).level_dbm == pytest.approx(expected, abs=0.1)


def test_one_matched_mode_of_380_ohm_gives_5_20_and_5_23(describe):
    """A lone wire at the height for 380 ohm, over an earth so good that its impedance is real."""
    height = 0.01 * np.exp(380 / 59.9585) / 2
    body = f"""{sweep()}
        <conductor id="rod" diameter="20 mm" resistivity="2.83e-8 ohm*m"/>
        <tower id="one"><wire name="P" x="0 m" height="{height} m" conductor="rod"/></tower>
        <line from="west" to="east" tower="one" length="100 km" earth="1e-6 ohm*m"/>
        <corona generation="-8 dBm"><potential wires="P" dc="100 kV"/></corona>"""
    path = load(describe(body + port("tx", "west.P", 380) + port("rx", "east.P", 380)))
    loss = -20 * np.log10(abs(solve(build_circuit(path), FREQUENCY)[:, 1, 0]))
    expected = -36 - 8 - 10 * np.log10(loss / 100) + 10 * np.log10(1 - 10 ** (-0.1 * loss))
    noise = corona_noise(path, FREQUENCY)
    assert noise.level_dbm == pytest.approx(expected, abs=0.03)
    charge = 100e3 * 2 * np.pi * epsilon_0 / np.log(2 * height / 0.01)
    assert noise.wires[0].gradient == pytest.approx(charge / (2 * np.pi * epsilon_0 * 0.01))


@pytest.mark.parametrize("tower", ["220 kV flat", "330 kV flat", "500 kV flat"])
def test_the_gradient_from_geometry_is_that_of_5_17(describe, tower):
    path = load(describe(between_ends(line(tower=tower))))
    middle = corona_noise(path, [100e3]).wires[1]
    assert middle.gradient == pytest.approx(estimate_noise(path, [100e3]).gradient, rel=0.02)


def test_under_the_assumptions_of_5_20_the_difference_is_reported(cli):
    """An endless, loaded line. The book itself finds 2 dB between (5.20) and its table 4.1."""
    endless = "--set=west-east.length=2000 km"
    answer = cli("noise", BOOK_7, endless, "--at=100kHz", "--at=300kHz", "--json").json
    difference = np.subtract(answer["modal"]["level_dbm"], answer["estimate"]["level_dbm"])
    assert answer["difference_db"] == pytest.approx(difference)
    assert np.abs(difference).max() < 2


@pytest.mark.parametrize(
    ("tower", "wires", "crests_ms"),
    [
        ("220 kV flat", "B", [0, 6.7, 13.3]),
        ("220 kV flat", "A C", [0, 13.3]),
        ("330 kV flat intra-phase", "B/1 B/2", [6.7]),
    ],
)
def test_bursts_in_a_cycle_as_in_4_2(describe, tower, wires, crests_ms):
    noise = corona_noise(load(describe(between_ends(line(km=80, tower=tower), wires=wires))))
    assert noise.bursts == len(crests_ms)
    power = 10 ** (noise.cycle_dbm / 10)
    assert 10 * np.log10(power.mean()) == pytest.approx(noise.mean_dbm)
    from_crest = abs((noise.time[:, None] * 1e3 - crests_ms + 10) % 20 - 10).min(axis=1)
    assert power[from_crest < 3].sum() > 0.99 * power.sum()


def test_a_burst_lasts_6_to_7_ms(describe):
    body = between_ends(line(tower="330 kV flat intra-phase"), wires="B/1 B/2")
    cycle = corona_noise(load(describe(body))).cycle_dbm
    assert 6 <= 20 * np.mean(cycle > cycle.max() - 30) <= 7


def test_on_a_dc_line_the_positive_pole_makes_steady_noise(describe):
    body = f"""{sweep()}
        <tower id="bipole" conductor="AC 500/64" bundle="2" spacing="0.4 m">
          <wire name="P" x="-6 m" height="15 m"/><wire name="N" x="6 m" height="15 m"/>
        </tower>
        <corona><potential wires="P" dc="400 kV"/><potential wires="N" dc="-400 kV"/></corona>"""
    body += line(tower="bipole") + port("tx", "west.P") + port("rx", "east.P")
    noise = corona_noise(load(describe(body)))
    assert [wire.share for wire in noise.wires] == pytest.approx([1, 0])
    assert noise.cycle_dbm == pytest.approx(noise.mean_dbm)
    assert noise.bursts == 0
    assert "DC line" in noise.warnings[0]


def test_fifteen_wires_in_three_circuits(describe):
    wires = "".join(
        f'<wire name="{name}{circuit}" x="{30 * (circuit - 2) + x} m" height="{height} m" {role}/>'
        for circuit in (1, 2, 3)
        for name, x, height, role in [
            *((name, x, 12, "") for name, x in zip("ABC", (-6, 0, 6), strict=True)),
            *((name, x, 18, 'role="insulated"') for name, x in (("G", -4), ("H", 4))),
        ]
    )
    tower = f'<tower id="three" voltage="220 kV" conductor="AC 330/43">{wires}</tower>'
    noise = corona_noise(load(describe(between_ends(tower, line(tower="three"), wires="B2"))))
    share = {wire.wire: wire.share for wire in noise.wires}
    assert len(share) == 15 and max(share, key=share.get) == "B2"
    assert share["B1"] == pytest.approx(share["B3"], rel=1e-6)


def test_a_neighbour_in_a_corridor_keeps_its_own_voltage(describe):
    tower = """<tower id="corridor"><beside tower="220 kV flat" x="0 m"/>
        <beside tower="110 kV flat" x="300 m" suffix="2"/></tower>"""
    both = corona_noise(load(describe(between_ends(tower, line(tower="corridor"))))).wires
    alone = corona_noise(load(describe(between_ends()))).wires
    assert both[4].gradient == pytest.approx(alone[1].gradient, rel=1e-3)


@pytest.mark.parametrize(
    ("corona", "options", "change"),
    [
        ('altitude="300 m"', {}, 0),
        ('altitude="1500 m"', {}, 5),
        ("", {"bandwidth": 100e3}, 20),
        ("", {"probability": 95}, 8.5),
        ("", {"probability": 15}, -5.1),
    ],
)
def test_the_books_corrections_act_on_both_methods(describe, corona, options, change):
    body = sweep() + line(tower="220 kV flat") + loaded_ends()
    plain, changed = describe(body), describe(f"{body}<corona {corona}/>", "changed.xml")
    assert level(changed, **options) - level(plain) == pytest.approx(change)
    hand = estimate_noise(load(changed), **options).port_dbm - estimate_noise(load(plain)).port_dbm
    assert hand == pytest.approx(change)


def test_a_transposed_line_takes_its_attenuation_from_5_4():
    """330 kV flat, two AC 330/43 a phase: tables 5.2 to 5.4, at 100 kHz."""
    hand = estimate_noise(
        load(EXAMPLES / "transposed.xml", values={"west-east.conductor": "AC 330/43"}), [100e3]
    )
    alpha = (3.2 * 0.68 * 10 + 0.036 * 1.35 * 100) / 1e3
    assert hand.median_dbm - hand.generation_dbm == pytest.approx(-36 - 10 * np.log10(1.35 * alpha))


def test_the_hand_level_of_a_line_outside_the_tables_does_not_depend_on_its_length(describe):
    short, long = (
        estimate_noise(load(describe(between_ends(line(km=km, tower="750 kV flat")))), [100e3])
        for km in (5, 200)
    )
    assert short.median_dbm == pytest.approx(long.median_dbm)


def test_an_earthed_port_and_unlike_lines_are_warned_of(describe):
    lines = line(end="mid") + line("mid", extra='conductor="AC 95/16"')
    assert "differ" in estimate_noise(load(describe(between_ends(lines)))).warnings[0]
    earthed = load(describe(between_ends().replace('trap="650"', "")))
    assert "no noise reaches" in corona_noise(earthed).warnings[1]


def test_finite_length_by_5_23():
    short, endless = (estimate_noise(load(BOOK_7), [100e3], finite_length=x) for x in (True, False))
    assert endless.port_dbm - short.port_dbm == pytest.approx(-10 * np.log10(1 - 10**-0.2752))


def test_given_generation_on_one_wire(describe):
    def described(generation):
        stretch = f'<stretch wires="A" generation="{generation} dBm"/>'
        return describe(between_ends(line(), f'<corona generation="-200 dBm">{stretch}</corona>'))

    assert level(described(0)) - level(described(-7)) == pytest.approx(7)
    assert corona_noise(load(described(0))).wires[0].share == pytest.approx(1)


def test_rain_near_the_receiver_matters_most(describe):
    def rain(start):
        stretch = f'<corona><stretch start="{start} km" length="20 km" change="20 dB"/></corona>'
        return level(describe(between_ends(line(km=300, tower="220 kV flat"), stretch)))

    assert np.all(rain(280) > rain(0) + 3)


def test_files_and_text(cli, tmp_path):
    ran = cli("noise", EXAMPLES / "corona-noise.xml", "--at=150kHz", "--explain", "-o", tmp_path)
    assert ran.status == 0 and "µA/√m" in ran.out and "margin, dB" in ran.out
    table = np.genfromtxt(tmp_path / "corona-noise-noise.csv", delimiter=",", names=True)
    expected = corona_noise(load(EXAMPLES / "corona-noise.xml"), [150e3]).level_dbm[0]
    assert table["modal_dbm"] == pytest.approx(expected)
    assert (tmp_path / "corona-noise-noise-cycle.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([BARE_LINE], "has no voltage"),
        ([BOOK_7, "--probability=100%"], "5 % to 99 %"),
        ([BOOK_7, "--port=rz"], "Valid choices"),
        ([BOOK_7, "--set=corona.voltage=1500 kV"], "breakdown"),
        ([BOOK_7, "--level=40dBm"], "--band"),
        ([BOOK_7, "--level=40dBm", "--band=0-4kHz"], "must"),
        ([BOOK_7, "--bandwidth=3GHz"], "1 Hz to 1 MHz"),
    ],
)
def test_bad_input(cli, words, message):
    ran = cli("noise", *words)
    assert (ran.status, ran.out) == (2, "")
    assert message in ran.err
