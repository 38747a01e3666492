"""Coupling with weights, held against the line's own eigenvalues and the two-wire transformer."""

import numpy as np
import pytest
from paths import EXAMPLES, IDEAL_EQUIPMENT, coupling, line, sweep

import hfpath as hf
from hfpath.errors import InputError, NotApplicable

FLAT = "500 kV flat"
ENDS = (("tx", "west"), ("rx", "east"))


def load(extra, wires="A B C", tower=FLAT, band=(100, 200, 3), more=""):
    ends = coupling("tx", "west", wires, extra) + coupling("rx", "east", wires, extra)
    body = sweep(*band) + IDEAL_EQUIPMENT + line(km=200, tower=tower, extra=more) + ends
    return hf.loads(f'<path version="1">{body}</path>')


def solve(path):
    return hf.simulate(path, engine="native")


@pytest.mark.parametrize("tower", [FLAT, "220 kV flat", "500 kV flat earthed ground wires"])
def test_a_matched_line_loses_what_its_mode_1_does(tower):
    path = load('weights="mode-1"', tower=tower, band=(50, 400, 8))
    found = hf.path_modes(path, path.sweep.frequencies())
    weights = np.array(path.couplings[0].weights)
    ohms = 1 / (weights @ np.linalg.inv(found[1].characteristic_impedance) @ weights).real
    loss = solve(path.with_values({"ideal.line-impedance": ohms})).attenuation_db()
    assert loss == pytest.approx([each.modes[1].attenuation * 200e3 for each in found], abs=0.1)


def test_mode_1_drives_the_outer_phases_against_whichever_hangs_in_the_middle():
    a, b, c = load('weights="mode-1"').couplings[0].weights
    assert a == c < 0 < b
    assert 1.4 < -b / a < 2
    near, far = (
        each.weights for each in load('weights="mode-1"', more='transposition="standard"').ports
    )
    assert near == (a, b, c)
    assert far == (b, a, c)  # the cycle ends as C A B


@pytest.mark.parametrize("backwards", [False, True])
def test_a_schedule_has_the_weights_of_the_same_route_in_separate_lines(describe, backwards):
    stretches = [("A B C", "220 kV flat", 100), ("B C A", FLAT, 1000)]
    ends = "".join(coupling(n, at, "A B C", 'weights="mode-1"') for n, at in ENDS)
    lines = "".join(
        f'<line from="{start}" to="{end}" length="2 km" phases="{phases}" tower="{tower}" '
        f'earth="{earth} ohm*m"/>'
        for start, end, (phases, tower, earth) in zip(
            ("west", "mid"), ("mid", "east"), stretches, strict=True
        )
    )
    separate = hf.loads(f'<path version="1">{sweep()}{IDEAL_EQUIPMENT}{lines}{ends}</path>')
    route = 'from="east" to="west"' if backwards else 'from="west" to="east"'
    file = describe(f'{sweep()}{IDEAL_EQUIPMENT}<line {route}><spans file="s.csv"/></line>{ends}')
    rows = [f"400,{phases},{tower},{earth}" for phases, tower, earth in stretches for _ in range(5)]
    rows = ["length (m),phases,tower,earth (ohm*m)", *(reversed(rows) if backwards else rows)]
    file.with_name("s.csv").write_text("\n".join(rows))
    surveyed = hf.load(file)
    assert [np.argmax(each.weights) for each in surveyed.couplings] == [1, 2]  # B, and then C
    for own, expected in zip(surveyed.couplings, separate.couplings, strict=True):
        assert own.weights == pytest.approx(expected.weights, abs=1e-6)
    assert solve(surveyed).attenuation_db() == pytest.approx(solve(separate).attenuation_db())


def test_the_order_of_equally_long_lines_does_not_choose_the_weights():
    lines = [
        line("west", "east", tower=FLAT),
        line("east", "far", tower=FLAT, extra='phases="B C A"'),
    ]
    tap = coupling("tap", "east", "A B C", 'weights="mode-1"')
    first, second = (
        hf.loads(f'<path version="1">{sweep()}{IDEAL_EQUIPMENT}{a}{b}{tap}</path>').couplings[0]
        for a, b in (lines, lines[::-1])
    )
    assert first.weights == second.weights


def test_mode_1_is_that_of_the_coupled_wires_and_not_of_the_ground_wires():
    path = load('weights="mode-1"', tower="500 kV flat insulated ground wires")
    assert path.couplings[0].weights == pytest.approx(np.array([-1, 2, -1]) / 6**0.5, abs=0.1)


@pytest.mark.parametrize(
    ("weights", "today"), [("1 -1", 'transformer="yes"'), ("3 3", 'scheme="to-earth"')]
)
def test_two_equal_weights_are_the_transformer(weights, today):
    assert load(f'weights="{weights}"', "A B").terminals == load(today, "A B").terminals


def test_turned_windings_change_no_figure():
    turned, usual = load('weights="-1 1"', "A B"), load('transformer="yes"', "A B")
    assert solve(turned).network.s == pytest.approx(solve(usual).network.s)
    assert hf.estimate(turned).attenuation_db == pytest.approx(hf.estimate(usual).attenuation_db)


@pytest.mark.parametrize(
    "written", ["-1,2,-1", "-1, 2, -1", "-0,5 1 -0,5", "−1; 2; −1", (-1, 2, -1)]
)
def test_weights_as_people_write_them(written):
    path = load('weights="1 1 1"').with_values({"tx.weights": written})
    assert path.couplings[0].weights == pytest.approx(np.array([-1, 2, -1]) / 6**0.5)


def test_the_engines_agree():
    path = load('weights="-1 2 -1"')
    spiced = hf.simulate(path, engine="ngspice").network.s
    assert spiced == pytest.approx(solve(path).network.s, abs=1e-4)


def test_the_hand_methods_decline_and_the_simulated_budget_stays():
    path = hf.load(EXAMPLES / "mode-1-500kv.xml")
    for method in (hf.estimate, hf.estimate_noise):
        with pytest.raises(NotApplicable, match="with weights"):
            method(path)
    budget = hf.channel_budget(path, path.settings.channel)
    assert {margin.method for margin in budget.margins} == {"simulated"}


def test_ranking_has_mode_1_and_the_described_weights():
    def rows(path):
        return {(r.scheme, r.wires): r for r in hf.study(path, rank=True, jobs=1).ranking}

    given, mode = load('weights="-1 2 -1"'), load('weights="mode-1"')
    plain, weighted = rows(load("", "B")), rows(given)
    assert [key for key, row in weighted.items() if row.described] == [("given weights", "A B C")]
    assert [key for key, row in rows(mode).items() if row.described] == [("mode 1", "A B C")]
    assert plain["mode 1", "A B C"].worst_db == pytest.approx(solve(mode).attenuation_db().max())
    for key, row in plain.items():
        assert weighted[key].worst_db == pytest.approx(row.worst_db)


@pytest.mark.parametrize(
    ("extra", "cause"),
    [
        ("", "add weights"),
        ('weights="1 -1"', "2 weights for 3 wires"),
        ('weights="1 0 -1"', "a weight is zero"),
        ('weights="mode-2"', "Give a number for each wire"),
        ('weights="-1 2 -1" scheme="between"', "no meaning beside weights"),
    ],
)
def test_a_slip_in_the_weights_is_named(extra, cause):
    with pytest.raises(InputError, match=cause):
        load(extra)
