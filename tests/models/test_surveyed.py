"""A line from a tower schedule, against the same spans written as separate lines."""

import re
from pathlib import Path

import numpy as np
import pytest
from paths import sweep

import hfpath as hf
from hfpath.analysis.result import fitted_netlist_of
from hfpath.engines import native
from hfpath.generators.path_circuit import build_circuit

EXAMPLE = Path(__file__).parents[2] / "examples" / "route.xml"
SWEEP = hf.Sweep(10e3, 1e6, points=301)


def tower(name, spots, sag=None, names="ABC", more=()):
    wires = [hf.Wire(n, x=x, height=h) for n, (x, h) in zip(names, spots, strict=True)]
    return hf.Tower(name, *wires, *more, conductor="AC 330/43", sag=sag, span=300, voltage=220e3)


def towers(sag=None):
    shield = hf.Wire("G", x=0, height=24, role="earthed")
    return {
        "low": tower("low", [(-6, 12), (0, 12), (6, 12)], sag),
        "tall": tower("tall", [(5, 20), (0, 24), (-5, 20)], sag, "CBA"),
        "shielded": tower("shielded", [(-7, 15), (0, 15), (7, 15)], sag, more=[shield]),
    }


def ends(z0=400):
    return [hf.Port(p + w, at=f"{p}.{w}", z0=z0) for p, w in ("wB", "eB", "eA")]


def random_rows(count):
    rng = np.random.default_rng(3)
    kinds, earths = rng.choice(list(towers()), count), rng.choice([30, 100, 2000], count)
    return list(zip(rng.integers(200, 450, count).tolist(), kinds, earths.tolist(), strict=True))


def routed(folder, rows, *more, sag=None, spans=None, inside=(), sweep=SWEEP, **line):
    file = folder / "spans.csv"
    text = "".join(",".join(map(str, row)) + "\n" for row in rows)
    file.write_text("length (m),tower,earth,phases\n" + text)
    made = hf.Line("w", "e", hf.Spans(file=file, **spans or {}), *inside, **line)
    return hf.Path(sweep, *towers(sag).values(), made, *ends(), *more)


def separate(rows, *more, sag=None, inside=lambda k: (), **line):
    places, kinds = ["w", *(f"t{k}" for k in range(1, len(rows))), "e"], towers(sag)
    lines = [
        hf.Line(
            *places[k : k + 2],
            *inside(k),
            tower=kinds[kind],
            length=length,
            earth=earth,
            phases=order[0] if order else None,
            **line,
        )
        for k, (length, kind, earth, *order) in enumerate(rows)
    ]
    return hf.Path(SWEEP, *lines, *ends(), *more)


def solved(path):
    return native.solve(build_circuit(path), path.sweep.frequencies())


def assert_same(first, second):
    assert np.abs(solved(first) - solved(second)).max() < 1e-9


def test_a_route_equals_its_spans_as_separate_lines(tmp_path):
    rows = random_rows(120)
    assert_same(routed(tmp_path, rows, sag=4), separate(rows, sag=4))


def test_group_delay_survives_the_interpolation(tmp_path):
    rows = random_rows(30)
    found, expected = (
        hf.simulate(path, engine="native").group_delay()
        for path in (routed(tmp_path, rows), separate(rows))
    )
    assert found == pytest.approx(expected, rel=1e-4, abs=1e-9)


def test_a_new_order_holds_until_the_next(tmp_path):
    rows = [(length, "low", earth) for length, _, earth in random_rows(9)]
    orders = ["A B C"] * 3 + ["B C A"] * 4 + ["C A B"] * 2
    written = ["", "", "", "bca", "", "", "B-C-A", "САВ", ""]
    route = routed(tmp_path, [(*row, o) for row, o in zip(rows, written, strict=True)])
    assert len(route.lines[0].schedule.transpositions) == 2
    assert_same(route, separate([(*row, o) for row, o in zip(rows, orders, strict=True)]))


def test_standard_transposition(tmp_path):
    rows = [(300, "low", earth) for *_, earth in random_rows(6)]
    orders = np.repeat(["A B C", "B C A", "C A B"], 2)
    expected = separate([(*row, str(o)) for row, o in zip(rows, orders, strict=True)])
    assert_same(routed(tmp_path, rows, transposition="standard"), expected)


def test_ice_temperature_and_a_fault_within_a_span(tmp_path):
    rows = [(300, kind, earth) for _, kind, earth in random_rows(10)]
    fault = {"kind": "earth", "wire": "A", "resistance": 50}
    ice = {2: [hf.Ice(0.01, start=100)], 3: [hf.Ice(0.01)], 4: [hf.Ice(0.01, length=50)]}
    warm = {"sag": 4, "temperature": 60}
    inside = [hf.Ice(0.01, start=700, length=550)]
    assert_same(
        routed(tmp_path, rows, hf.Fault(at=2220, **fault), inside=inside, **warm),
        separate(rows, hf.Fault("t7-t8", at=120, **fault), inside=lambda k: ice.get(k, ()), **warm),
    )


def test_tower_capacitance(tmp_path):
    rows = [row for row in random_rows(20) if row[1] != "shielded"]
    towers_ = {"tower_capacitance": 40e-12}
    fault = hf.Fault(at=rows[0][0] + 70, kind="earth", wire="A", resistance=1e12)
    assert_same(
        routed(tmp_path, rows, fault, spans=towers_),
        separate(rows, inside=lambda k: [hf.Spans(length=rows[k][0], **towers_)]),
    )


def test_noise_follows_each_span(tmp_path):
    rows = random_rows(12)
    found, expected = (
        hf.corona_noise(path, [50e3, 300e3]).level_dbm
        for path in (routed(tmp_path, rows), separate(rows))
    )
    assert found == pytest.approx(expected, abs=1e-6)


def test_a_study_puts_its_earth_under_every_span(tmp_path):
    from hfpath.analysis.studies.cases import Case, in_case

    rows = random_rows(8)
    case = Case(1, earth=500.0, ice=0.005, temperature=-10.0)
    assert_same(*(in_case(p, case) for p in (routed(tmp_path, rows, sag=4), separate(rows, sag=4))))


def test_ngspice_says_how_far_the_averages_are():
    path = hf.load(EXAMPLE)
    result, exact = (hf.simulate(path, engine=engine) for engine in ("ngspice", "native"))
    error = result.attenuation_db() - exact.attenuation_db()
    (warning,) = result.warnings
    rms, most = map(float, re.findall(r"([\d.]+) dB", warning))
    assert (rms, most) == pytest.approx((np.sqrt(np.mean(error**2)), abs(error).max()), abs=0.01)
    assert result.span_averaging_db == pytest.approx((rms, most), abs=0.005)
    assert exact.span_averaging_db is None
    assert rms < 0.2
    assert len(fitted_netlist_of(result).fits) < 10


def test_the_netlist_is_cut_where_the_line_changes(tmp_path):
    rows = [(350, "low", 30)] * 60 + [(350, "tall", 2000)] * 40 + [(350, "low", 30)] * 50
    result = hf.simulate(routed(tmp_path, rows, sweep=hf.Sweep(100e3, 300e3, points=101)))
    assert [s.offset for s in fitted_netlist_of(result).circuit.segments] == [0, 21e3, 35e3]
    assert result.max_s_error < 1e-4


def test_like_spans_have_the_uniform_lines_modes_and_estimate(tmp_path):
    uniform = hf.load(EXAMPLE.with_name("book-5-1.xml"))
    line = next(child for child in uniform.children if isinstance(child, hf.Line))
    (tmp_path / "like.csv").write_text("length (m)\n" + f"{line.length / 200}\n" * 200)
    spans = hf.Spans(file=tmp_path / "like.csv")
    kept = {name: getattr(line, name) for name in ("tower", "earth", "conductor")}
    others = (child for child in uniform.children if child != line)
    route = hf.Path(*others, hf.Line(line.from_, line.to, spans, **kept))
    assert hf.estimate(route).attenuation_db == pytest.approx(hf.estimate(uniform).attenuation_db)
    found, expected = (hf.path_modes(path)[0].modes[1].attenuation for path in (route, uniform))
    assert found == pytest.approx(expected)


def test_the_hand_method_declines_other_transpositions():
    with pytest.raises(hf.NotApplicable, match="order of the phases"):
        hf.estimate(hf.load(EXAMPLE))


def two_stretches(describe, heading, first, second, *, before="", inside=""):
    """4 km in ten spans, of which the last five differ in one column."""
    ends = "".join(
        f'<coupling name="{name}" at="{place}" wires="B" trap="VZ 630-0.5/100-200" '
        f'filter="FPU 6400/65-800"/><station at="{place}" capacitance="5 nF"/>'
        for name, place in (("tx", "west"), ("rx", "east"))
    )
    file = describe(
        f'{sweep(points=3)}{before}<line from="west" to="east" '
        f'tower="220 kV flat" earth="100 ohm*m"><spans file="s.csv"/>{inside}</line>{ends}'
    )
    rows = f"400,{first}\n" * 5 + f"400,{second}\n" * 5
    file.with_name("s.csv").write_text(f"length (m),{heading}\n{rows}")
    return hf.load(file)


def test_the_hand_method_declines_towers_that_transpose_the_line(describe):
    def tower(name, order):
        wires = "".join(
            f'<wire name="{wire}" x="{x} m" height="20 m"/>'
            for wire, x in zip(order, (-7, 0, 7), strict=True)
        )
        return f'<tower id="{name}" voltage="220 kV" conductor="AC 330/43">{wires}</tower>'

    towers = tower("plain", "ABC") + tower("turned", "BCA") + tower("mirrored", "CBA")
    with pytest.raises(hf.NotApplicable, match="order of the phases"):
        hf.estimate(two_stretches(describe, "tower", "plain", "turned", before=towers))
    mirrored, plain = (
        hf.estimate(two_stretches(describe, "tower", "plain", name, before=towers)).attenuation_db
        for name in ("mirrored", "plain")
    )
    assert mirrored == pytest.approx(plain)


def test_the_modes_of_an_iced_stretch_are_in_the_order_that_the_schedule_has_there(describe):
    ice = '<ice thickness="10 mm" start="3 km" length="1 km"/>'
    bare, iced = hf.path_modes(two_stretches(describe, "phases", "A B C", "B C A", inside=ice))
    assert (bare.wires, iced.wires) == (("A", "B", "C"), ("B", "C", "A"))


def test_standing_waves_follow_the_wires_through_a_schedule(describe):
    whole = two_stretches(describe, "phases", "A B C", "B C A")
    others = [child for child in whole.children if not isinstance(child, hf.Line)]
    kept = {"length": 2000, "tower": "220 kV flat", "earth": 100}
    halves = hf.Line("west", "mid", **kept), hf.Line("mid", "east", phases="B C A", **kept)
    wave, half = (
        hf.probe(path, 150e3, engine="native").standing_wave(name, positions=count)
        for path, name, count in (
            (whole, "west-east", 9),
            (hf.Path(*others, *halves), "mid-east", 5),
        )
    )
    for wire in "ABC":
        assert wave.voltages[wire][4:] == pytest.approx(half.voltages[wire])


def test_it_survives_save_and_extract(tmp_path):
    path = hf.load(EXAMPLE)
    hf.save(path, tmp_path / "moved.xml")
    assert hf.load(tmp_path / "moved.xml").lines == path.lines
    assert hf.extract(path, "west-east").lines == path.lines


def test_diagnosis_finds_a_fault_and_states_its_averaging(tmp_path):
    path = hf.load(EXAMPLE).with_values({"sweep.points": 101})
    shorted = hf.Resistor("rx.equipment", "ground", value=0.01)
    result = hf.simulate(hf.Path(*path.children, shorted), engine="native")
    rows = zip(result.frequency, result.attenuation_db(), strict=True)
    text = "".join(f"{frequency},{loss}\n" for frequency, loss in rows)
    (tmp_path / "now.csv").write_text("f (Hz),attenuation (dB)\n" + text)
    found = hf.diagnose(path, hf.read_measurement(tmp_path / "now.csv"))
    assert found.verdict == "search"
    assert ("shorted-coax", "rx") in [(c.kind, c.place[:2]) for c in found.candidates[:4]]
    assert "dB r.m.s. from the exact one" in found.warnings[0]
