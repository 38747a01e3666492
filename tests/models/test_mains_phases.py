"""The expected phases are the conventions themselves; results must equal those of A, B, C."""

import numpy as np
import pytest

import hfpath as hf
from hfpath.models.mains_phases import MainsPhases, phase_warnings, phases_by_name
from hfpath.models.topology import all_lines

SPOTS = [(-6, 38), (-8.5, 29), (-6.7, 20), (6, 38), (8.5, 29), (6.7, 20)]
USUAL = [
    "R1 Y1 B1 B2 Y2 R2",
    "1U 1V 1W 2W 2V 2U",
    "r s t t' s' r'",
    "1L1 1L2 1L3 2L3 2L2 2L1",
    "L1 L2 L3 L32 L22 L12",
    "А1 В1 С1 С2 В2 А2",
    "Ж-1 З-1 К-1 К-2 З-2 Ж-2",
    "C1-A C1-B C1-C C2-C C2-B C2-A",
    "A B C B2 Y2 R2",
]


def double_circuit(names, phases=(None,) * 6):
    names = names.split()
    wires = [
        hf.Wire(name, x=x, height=height, phase=phase)
        for name, (x, height), phase in zip(names, SPOTS, phases, strict=True)
    ]
    tower = hf.Tower("t", *wires, conductor="AC 330/43", voltage="220 kV")
    return hf.Path(
        hf.Sweep(100e3, 101e3, points=3),
        hf.Line("w", "e", tower=tower, length=20e3, earth=100),
        hf.Station("e", capacitance=1e-9),
        *(hf.Port(place, at=f"{place}.{names[0]}", z0=400) for place in "we"),
    )


def figures(path):
    noise = hf.corona_noise(path, 100e3)
    return np.append(hf.simulate(path, engine="native").attenuation_db(), noise.level_dbm)


@pytest.mark.parametrize("names", USUAL)
def test_usual_names_act_as_a_b_c(names):
    path = double_circuit(names)
    assert figures(path) == pytest.approx(figures(double_circuit("A1 B1 C1 C2 B2 A2")))
    assert not hf.corona_noise(path, 100e3).warnings


@pytest.mark.parametrize("names", ["p q r s t u", "A1 B1 C1 A2 B2 C2"])
def test_a_given_phase_comes_before_the_name(names):
    expected = figures(double_circuit("A1 B1 C1 C2 B2 A2"))
    assert figures(double_circuit(names, "ABCCBA")) == pytest.approx(expected)
    assert figures(double_circuit(names)) != pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize("joint", ["", "-"])
def test_names_with_two_readings_give_no_phase(joint):
    assert phases_by_name([f"L{n}{joint}{letter}" for n in "123" for letter in "abc"]) == {}


def test_unknown_names_are_warned_of():
    path = double_circuit("P1 P2 P3 P4 P5 P6")
    assert "has 6 busbars" in phase_warnings(path.lines, path.stations)[0]
    assert any("tower's order" in text for text in hf.corona_noise(path, 100e3).warnings)


@pytest.mark.parametrize(
    ("names", "phases"),
    [("B", "B"), ("Y B", "BC"), ("A B C A2", "ABCA"), ("a1 a2 a3 b1 b2 b3", ""), ("P N", "")],
)
def test_part_of_a_circuit(names, phases):
    found = phases_by_name(names.split())
    assert "".join(found.get(name, "") for name in names.split()) == phases


def flat(names, phases=(None,) * 3):
    wires = zip(names, (-6, 0, 6), phases, strict=True)
    made = [hf.Wire(name, x=x, height=12, phase=phase) for name, x, phase in wires]
    return hf.Tower(names, *made, conductor="AC 330/43")


def mains_of(*lines):
    port = hf.Port("p", at=f"{lines[0].from_}.B", z0=400)
    return MainsPhases.of(all_lines(hf.Path(hf.Sweep(1e5, 2e5, points=2), *lines, port)))


def line(start, end, tower, *children, **more):
    return hf.Line(start, end, *children, tower=tower, length=1e3, earth=100, **more)


def test_a_suffix_a_new_order_and_a_route_keep_or_set_the_phase():
    pair = hf.Tower("pair", hf.Beside(flat("ABC"), x=0), hf.Beside(flat("RYB"), x=30, suffix="x"))
    assert mains_of(line("w", "e", pair, phases="C B A Bx Rx Yx")).at["e", "Bx"] == "C"
    route = hf.Route("n", "s", wires="Rx Yx Bx", as_="W V U")
    assert mains_of(line("w", "e", pair, route)).at["s", "U"] == "A"


def test_joined_wires_share_a_phase_or_dispute_it():
    first = line("w", "m", flat("pqB", "CBA"))
    assert mains_of(first, line("m", "e", flat("Bpq"))).at["e", "p"] == "C"
    assert len(mains_of(first, line("m", "e", flat("qpB", "CBA"))).disputed) == 2


def test_a_ground_wire_has_no_phase():
    wire = hf.Wire("G", x=0, height=20, role="insulated", phase="A", conductor="AC 330/43")
    with pytest.raises(hf.InputError, match="on a ground wire"):
        mains_of(line("w", "e", hf.Tower("t", wire)))


def test_circuits_of_other_voltages_and_names_keep_their_own_busbars():
    def busbars(neighbour):
        beside = hf.Beside("220 kV flat", x=0), hf.Beside(neighbour, x=40, suffix="n")
        station = hf.Station("e", capacitance=1e-9)
        made = line("w", "e", hf.Tower("pair", *beside))
        path = hf.Path(hf.Sweep(1e5, 2e5, points=2), made, station, hf.Port("p", at="w.B", z0=400))
        return len(set(MainsPhases.of(path.lines).busbars(path.stations[0]).values()))

    assert (busbars("220 kV flat"), busbars("110 kV flat")) == (3, 6)
