"""LTspice's and PSpice's constructs. Expected values are closed forms of their manuals' laws."""

import numpy as np
import pytest
from scipy.optimize import brentq
from spice_constructs import IMPEDANCES, VARISTOR, solved

import hfpath


@pytest.mark.parametrize("inside", IMPEDANCES, ids=lambda text: text[:40])
def test_a_construct_has_its_impedance_and_no_warning(one_port, inside):
    impedance, warnings = solved(one_port(inside))
    assert impedance == pytest.approx(IMPEDANCES[inside], rel=1e-5)
    assert not warnings


@pytest.mark.parametrize(
    "inside",
    [
        "L1 a b 1m Rser=50",
        "L1 a b Flux=1m*x Rser=50",
        "G1 a b LAPLACE {V(a,b)} = {1/(50+s*1e-3)}",
        "Vs a m 0\nE1 m b LAPLACE {I(Vs)} {50+s*1e-3}",
        "Vs a m 0\nE1 m b VALUE={50*I(Vs)+1m*DDT(I(Vs))}",
        "R1 a m 50\nG1 m b VALUE={SDT(V(m,b))/1m}",
    ],
)
def test_a_coil_in_any_form_answers_a_step(one_port, inside):
    result = hfpath.transient(one_port(inside), rise=1e-6, duration=30e-6)
    late, tau = result.time > 1.1e-6, 1e-3 / 100
    decay = tau / 1e-6 * np.expm1(1e-6 / tau) * np.exp(-result.time[late] / tau)
    assert result.voltages["p"][late] == pytest.approx(0.5 + 0.5 * decay, abs=1e-3)


CLAMPED = brentq(lambda v: v - 10**2.7 * ((2000 - v) / 50) ** 0.03, 0, 1999)
CLAMP = "D1 a b clamp\n.model clamp D(Ron=1 Roff=1G Vfwd=400 Vrev=300 {})"
GAP = "S1 a b a b gap\n.model gap SW(Ron=10 Roff=1G Vt=500 Vh=490)\nC1 a b 100p"


@pytest.mark.parametrize(
    ("inside", "emf", "volts"),
    [
        (CLAMP.format(""), 2000, 400 + 1600 / 51),
        (CLAMP.format("Rrev=50"), -2000, -300 - 1700 / 2),
        (CLAMP.format("Epsilon=10"), 2000, 405 + 1595 / 51),
        (CLAMP.format("Ilimit=10"), 2000, 1500),
        ("G1 a b TABLE {V(a,b)} = (0,0) (400,1m) (500,10)", 2000, 1500),
        (GAP, 900, 900),
        (GAP, 1200, 200),
        (VARISTOR, 2000, CLAMPED),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_a_protector_settles_where_its_law_says(one_port, inside, emf, volts):
    result = hfpath.transient(one_port(inside), amplitude=emf, duration=10e-6)
    assert result.voltages["p"][-1] == pytest.approx(volts, rel=1e-3)


@pytest.mark.parametrize(
    "inside", [VARISTOR, "Vs a m 0\nE1 m b VALUE={10**2.7*PWRS(I(Vs),0.03)}\nC1 a b 2n"], ids=len
)
def test_a_varistor_given_as_a_voltage_clamps_both_ways(one_port, inside):
    result = hfpath.transient(one_port(inside), burst=100e3, amplitude=2000, duration=20e-6)
    volts = result.voltages["p"]
    assert [volts.max(), -volts.min()] == pytest.approx([CLAMPED] * 2, rel=1e-3)


@pytest.mark.parametrize(
    ("term", "ngspice", "ltspice", "pspice"),
    [
        ("pwr(-2,3)", -8, 8, 8),
        ("pwr(v(c),3)", -8, 8, 8),
        ("v(c)**3", 8, -8, 8),
        ("pow(v(c),3)", 8, -8, -8),
        ("(0.3 ? 1 : 2)", 1, 2, 1),
        ("u(0)", 0.5, 0, 0),
        ("(3^2)", 9, 0, 0),
    ],
)
def test_where_the_dialects_differ_a_warning_asks_for_one(one_port, term, ngspice, ltspice, pspice):
    inside = f"G1 a b VALUE={{V(a,b)/(100+{term})}}\nV1 c 0 -2"
    impedance, warnings = solved(one_port(inside))
    assert impedance == pytest.approx(100 + ngspice)
    assert "part.lib:2: " in warnings[0] and "dialect=" in warnings[0]
    for dialect, value in {"ngspice": ngspice, "ltspice": ltspice, "pspice": pspice}.items():
        impedance, warnings = solved(one_port(inside, dialect=dialect))
        assert impedance == pytest.approx(100 + value)
        assert not any("dialect=" in each for each in warnings)


@pytest.mark.parametrize(
    ("placing", "dialect", "ohms"),
    [
        ("PARAMS: q=30 extra=2", "", 60),
        ("q={2*q} extra=1", "", 200),
        ("extra=1 m=4", "", 1.25),
        ("extra=3 q={extra}", "ngspice", 9),
        ("extra=3 q={extra}", "pspice", 21),
    ],
)
def test_parameters_are_passed_down(one_port, placing, dialect, ohms):
    core = ".subckt core p n PARAMS: q=5\nR1 p n {q*extra}\n.ends"
    path = one_port(f".param q=100 extra=7\nX1 a b core {placing}", core, dialect)
    assert solved(path) == (pytest.approx(ohms, rel=1e-5), [])


@pytest.mark.parametrize(
    "outside",
    [
        ".subckt other a b\n.ends\n.subckt other a b\n.ends",
        ".subckt other a a\nA1 a b $gate\nX1 a absent\nR1 a b {(}\n.ends",
        ".subckt other a b\n$CDNENCSTART\n0a1b\n$CDNENCFINISH\n.ends",
        ".subckt unfinished a b",
        ".ends",
        ".model gate d_and\n.param broken={1+} loop={loop}\n.func f(x) {f(x)}",
    ],
)
def test_what_is_not_used_does_not_block(one_port, outside):
    assert solved(one_port("R1 a b 100", outside)) == (pytest.approx(100), [])


@pytest.mark.parametrize(
    "command",
    [".control", ".include x.lib", "*#shell ls", "shell ls", "V1 a b pwl file=x", ".tran 1"],
)
@pytest.mark.parametrize("place", ["{}", ".subckt other a b\n{}\n.ends"])
def test_a_command_blocks_wherever_it_stands(one_port, command, place):
    with pytest.raises(hfpath.InputError, match="Nothing of the file was run"):
        one_port("R1 a b 100", place.format(command))


@pytest.mark.parametrize(
    ("inside", "said"),
    [
        ("G1 a b LAPLACE {V(a,b)} = {1/sqrt(s)}", "no ratio of polynomials"),
        ("G1 a b LAPLACE {V(a,b)} = {exp(s*1u)}", "before its input"),
        ("E1 a b FREQ {V(a,b)} = (1,0,0)", "FREQ source"),
        ("L1 a b Hc=16 Bs=.4 Br=.1 A=1u Lm=.02 Lg=0 N=10", "hysteresis"),
        ("K1 L1 1 iron\nL1 a b 10\n.model iron CORE(MS=4e5)", "hysteresis"),
        ("K1 L1 L9 1\nL1 a b 10", "inductors of this subcircuit"),
        ("V1 a b PULSE(0 1 0 1u 1u 1u 5u 3) Rser=1", "PULSE cannot"),
        ("R1 a b {absent}", "no parameter 'absent'"),
        ("R1 a b {1/0}", "no finite value"),
        ("R1 a b 10 colour=2", "colour="),
        ("L1 a b 370u 0.45", "at '0.45'"),
        ("R1 a b {agauss(9,1,3)}", "run to run"),
        ("B1 a b I=v(nowhere)", "no element is on the node"),
        ("B1 a b I=bessel(v(a))", "'bessel' with 1 argument"),
        ("B1 a b I=limit(v(a)^2,0,1)", "exclusive or"),
        ("$CDNENCSTART\n0a1b\n$CDNENCFINISH", "'part' is encrypted"),
    ],
)
def test_what_cannot_be_translated_is_refused_on_loading(one_port, inside, said):
    with pytest.raises(hfpath.InputError, match=rf"part\.lib:2: .*{said}"):
        one_port(inside)


@pytest.mark.parametrize(
    "content",
    [b"* LTspice Encrypted File\n*\n* Begin:\n 01 23\n", b"\r\n<Binary File>\r\n\x1a\x01"],
)
def test_an_encrypted_file_is_named_as_such(tmp_path, content):
    (tmp_path / "part.lib").write_bytes(content)
    with pytest.raises(hfpath.InputError, match="is encrypted"):
        hfpath.spice_library(hfpath.Spice("D", file=tmp_path / "part.lib"))


@pytest.mark.parametrize(
    ("inside", "outside", "said"),
    [
        (
            "D1 a b d\n.model d D(colour=2)",
            "",
            "part.lib:2): ngspice warns: unrecognized parameter (colour)",
        ),
        ("R1 a b 100 m\n.model m R(R=2)", "", "ngspice ignores the model's R="),
        ("R1 a m 0\nR2 m b 5", "", "0 ohm"),
        ("R1 a b {5+(1|0&0)}\n.backanno", "", "& is taken before |"),
        ("C1 a b 1n IC=5", "", "IC= is not used"),
        ("R1 a b m 100\n.model m R(R=2)", "", "R= multiplies the value"),
        ("G1 a b TABLE {V(a,b)} = (0,0) (400,4)", "", "part.lib:2: this law has a corner"),
        ("R1 a b 5", "V1 in 0 5", "part.lib:4: what stands outside any .subckt is left out"),
        ("X1 a b r ohm=2", ".subckt r a b ohms=1\nR1 a b {ohms}\n.ends", "parameter 'ohm'"),
    ],
)
def test_nothing_is_ignored_in_silence(one_port, inside, outside, said):
    assert said in "\n".join(solved(one_port(inside, outside))[1])


def test_a_sign_after_an_operator_binds_as_in_ngspice(one_port):
    """The values are those that ngspice 39 gives for these lines themselves."""
    impedance, warnings = solved(one_port("R1 a b {100+2*-3**2}"))
    assert impedance == pytest.approx(118) and "add brackets" in warnings[0]
    assert solved(one_port("B1 a b I=v(a,b)/(100+-2**2)"))[0] == pytest.approx(96)


def test_a_failure_names_the_part(one_port):
    path = one_port("R1 a b 50\nB1 c 0 V=acosh(v(a,b)-5)")
    with pytest.raises(
        hfpath.SimulatorError, match=r"'D' \(subcircuit part, part.lib:3\)"
    ) as caught:
        hfpath.simulate(path)
    assert "disk" not in str(caught.value)


def _through_diode(model, area=""):
    """The impedance is the reverse voltage at 1 A."""
    return f"I1 0 k 1\nD1 0 k d {area}\n.model d D({model})\nB1 a b I=V(a,b)/V(k)"


@pytest.mark.parametrize("dialect", ["ltspice", "pspice"])
@pytest.mark.parametrize(
    ("model", "area", "at_bv", "nbv"),
    [
        ("", "", 1e-10, 1),
        ("IS=1n", "", 1e-10, 1),
        ("IS=1e-5 N=1.5 IBV=1m", "", 1e-3, 1),
        ("IBV=1m NBV=3", "10", 1e-2, 3),
    ],
)
def test_a_diode_passes_ibv_at_bv(one_port, dialect, model, area, at_bv, nbv):
    volts, warnings = solved(one_port(_through_diode(f"BV=6.8 {model}", area), dialect=dialect))
    assert volts == pytest.approx(6.8 - nbv * 0.025865 * np.log(at_bv), rel=2e-4)
    assert not warnings


@pytest.mark.parametrize(
    ("model", "volts", "warned"),
    [("", 6.979, True), ("IBV=1m N=2", 7.157, True), ("IBV=1m", 6.979, False)],
)
def test_a_diode_of_no_known_dialect_is_read_as_in_ngspice(one_port, model, volts, warned):
    found, warnings = solved(one_port(_through_diode(f"BV=6.8 {model}")))
    assert found == pytest.approx(volts, rel=2e-4)
    assert [f"{volts} V in ngspice" in each for each in warnings] == [True] * warned


def test_recombination_has_the_same_default_in_every_ngspice(one_port):
    inside = "I1 0 k 1u\nD1 k 0 d\n.model d D(IS=1e-30 ISR=1n M=0)\nB1 a b I=V(a,b)/V(k)"
    assert solved(one_port(inside))[0] == pytest.approx(2 * 0.025865 * np.log(1001), rel=1e-3)


@pytest.mark.parametrize(
    ("value", "dialect", "ohms"),
    [("r", "", 7), ("if(1>0,r,0)", "", 3), ("r", "ltspice", 7), ("r", "pspice", 3)],
)
def test_a_parameter_of_uncertain_scope_brings_a_warning(one_port, value, dialect, ohms):
    outside = f".param r=3\n.subckt inner a b\nR1 a b {{{value}}}\n.ends"
    impedance, warnings = solved(one_port(".param r=7\nX1 a b inner", outside, dialect))
    assert impedance == pytest.approx(ohms)
    assert ["from the top of the file" in each for each in warnings] == [True] * (not dialect)


@pytest.mark.parametrize(
    ("inside", "outside"),
    [
        (".param ohms=1\nR1 a b {ohms}", ""),
        ("R1 a b {ohms}", ""),
        ("R1 a b {ohms}", ".param ohms=1"),
        ("X1 a b inner", ".subckt inner a b\nR1 a b {ohms}\n.ends"),
    ],
)
def test_a_parameter_need_not_be_on_the_subckt_line(one_port, inside, outside):
    assert solved(one_port(inside, outside, parameters="ohms=20")) == (pytest.approx(20), [])
    with pytest.raises(hfpath.InputError, match="has no parameter 'ohm'"):
        one_port(inside, outside, parameters="ohms=20 ohm=5")


@pytest.mark.parametrize(
    "points", ["(0,100), (10,200)", "(0, 100) (10, 200)", "(0 100)(10 200)", "(0,100,(5+5),200)"]
)
def test_a_table_takes_its_points_in_brackets(one_port, points):
    assert solved(one_port(f"R1 a b {{table((2+3), {points})}}")) == (pytest.approx(150), [])
