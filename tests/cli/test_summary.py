"""What ``simulate`` tells first: the hand method's safe side, the match, and in whose units."""

import csv
import re

import numpy as np
import pytest
from hand_paths import between_ends
from paths import EXAMPLES, line, port, sweep

import hfpath as hf
from hfpath.analysis.simulation import ENGINES

BOOK_1 = EXAMPLES / "book-5-1.xml"
OUTER = {"tx.wires": "A", "rx.wires": "A"}
AMERICAN = """
<sweep start="110 kHz" stop="130 kHz" points="101"/>
<trap id="LT" kind="single-frequency" inductance="0.265 mH" frequency="120 kHz"
      resistance="400 ohm"/>
<filter id="F" kind="ideal" line-impedance="420 ohm" cable-impedance="50 ohm"/>
<line from="west" to="east" tower="220 kV flat" conductor="Drake" length="62 miles"
      earth="100 ohm*m" temperature="90 degF"/>
<station at="west" capacitance="10 nF"/><station at="east" capacitance="10 nF"/>
<coupling name="tx" at="west" wires="B" trap="LT" filter="F" coax="RG-213" coax-length="500 ft"
          z0="50 ohm"/>
<coupling name="rx" at="east" wires="B" trap="LT" filter="F" z0="50 ohm"/>
"""


@pytest.fixture
def simulate(cli, tmp_path):
    return lambda file, *more: cli("simulate", file, "--engine", "native", "-o", tmp_path, *more)


def page_text(file):
    markup = r"(?s)<(style|script).*?</\1>|<[^>]*>"
    return re.sub(markup, " ", file.read_text(encoding="utf-8")).replace("\xa0", " ")


def test_an_unsafe_estimate_is_told_first_and_point_by_point(simulate, tmp_path):
    changes = ["--state", "open", "--set", "tx.wires=A", "--set", "rx.wires=A"]
    answer = simulate(BOOK_1, *changes, "--json").json
    excess = np.subtract(answer["attenuation_db"], answer["estimate_db"])
    assert answer["mean_difference_db"] < 0 < excess.max()
    assert answer["largest_excess_db"] == pytest.approx(excess.max())
    assert answer["largest_excess_at_hz"] == answer["frequency_hz"][excess.argmax()]
    assert answer["estimate_is_safe"] is False
    said = f"does NOT err on the safe side: the path is up to {excess.max():.2f} dB worse"
    out, page = simulate(BOOK_1, *changes).out, page_text(tmp_path / "book-5-1.html")
    assert out.index(said) < out.index("estimate, dB")
    assert page.index(said) < page.index("on average")


def test_a_safe_estimate():
    found = hf.compare(hf.simulate(hf.load(BOOK_1), engine="native"))
    assert found.estimate_is_safe
    assert found.mean_difference_db < found.largest_excess_db < 0


def test_outside_the_tables_one_quiet_line_is_all(simulate, describe, tmp_path):
    ran = simulate(describe(AMERICAN))
    assert not ran.err
    (told,) = [text for text in ran.out.splitlines() if re.search("estimate|hand method", text)]
    assert "'Drake' has no tabulated loss" in told
    page = page_text(next(tmp_path.glob("*.html")))
    assert "Against estimate" not in page
    assert page.index("The figures are from") < page.index("method does not cover")


def test_a_trap_far_above_its_rating_is_not_blamed_for_its_band(describe):
    found = {each.name: each for each in hf.explain(hf.load(describe(AMERICAN))).findings}
    assert "trap outside its band" not in found
    assert found["trap response"].share_db < -3
    assert "kohm, against a rating of 400 ohm" in found["trap response"].statement


def test_text_is_in_the_units_of_the_description_and_json_is_not(simulate, cli, describe, tmp_path):
    file = describe(AMERICAN)
    assert "62 mi," in cli("estimate", file).out
    assert "99.78 km," in cli("estimate", file, "--json").out
    assert "80 km," in cli("estimate", BOOK_1).out
    simulate(file, "--json")
    from_command = page_text(next(tmp_path.glob("*.html")))
    hf.write_report(hf.simulate(hf.load(file), engine="native"), tmp_path / "python.html")
    for page in (from_command, page_text(tmp_path / "python.html")):
        assert all(words in page for words in ("62 mi", "500 ft", "90 °F"))
        assert not re.search(r"99\.7\d* km|152\.4 m|°C", page)


def test_reflected_power_and_swr_of_a_resistor(simulate, describe, tmp_path):
    """150 ohm on 50 reflects half the voltage."""
    load = '<resistor from="a" to="ground" value="150 ohm"/>'
    answer = simulate(describe(sweep() + load + port("in", "a", 50)), "--json").json
    assert answer["port1_reflected_power_percent"][0] == pytest.approx(25)
    assert answer["port1_swr"][0] == pytest.approx(3)
    header, row, *_ = csv.reader(next(tmp_path.glob("*.csv")).read_text("utf-8").splitlines())
    assert header[-3:] == ["engine", "port1_reflected_power_percent", "port1_swr"]
    assert float(row[-1]) == pytest.approx(3)


def test_a_lossless_load_has_no_finite_swr(simulate, describe):
    load = '<capacitor from="a" to="ground" value="1 nF"/>'
    answer = simulate(describe(sweep() + load + port("in", "a", 50)), "--json").json
    assert set(answer["port1_swr"]) == {None}


@pytest.mark.parametrize("engine", ENGINES)
def test_spot_values_are_solved_at_their_own_frequencies(cli, tmp_path, engine):
    spots = [101234.5, 117000.0, 250000.0]
    flags = [word for f in (*spots[::-1], spots[0]) for word in ("--at", f"{f}Hz")]
    answer = cli("simulate", BOOK_1, *flags, "--engine", engine, "-o", tmp_path, "--json").json
    assert answer["frequency_hz"] == spots
    for f, loss in zip(spots, answer["attenuation_db"], strict=True):
        alone = hf.load(BOOK_1, values={"sweep.start": f, "sweep.stop": f, "sweep.points": 1})
        exact = hf.simulate(alone, engine="native").attenuation_db()[0]
        assert loss == pytest.approx(exact, abs=0.01)
    assert "too coarse" not in " ".join(answer["warnings"])


def test_no_estimate(simulate, tmp_path):
    assert "estimate" not in simulate(BOOK_1, "--no-estimate").out.partition("Wrote")[0].lower()
    assert simulate(BOOK_1, "--no-estimate", "--json").json["estimate_db"] is None
    result = hf.simulate(hf.load(BOOK_1, values=OUTER), engine="native")
    hf.write_report(result, tmp_path / "python.html", estimate=False)
    for name in ("book-5-1.html", "python.html"):
        assert not re.search("estimate|[Hh]and method", page_text(tmp_path / name))


@pytest.mark.parametrize(
    ("values", "said"),
    [
        ({}, ""),
        ({"tx.z0": 53}, ""),
        ({"tx.z0": 75}, 'z0="50 ohm"'),
        ({"rx.z0": 75}, "filter 'F' needs 50 ohm"),
        ({"tx.coax": "RK-75"}, "coax 'RK-75' needs 75 ohm"),
    ],
)
def test_a_port_that_does_not_suit_its_feeder(describe, values, said):
    path = hf.load(describe(AMERICAN), values=values)
    found = hf.simulate(path, engine="native").warnings
    assert [said in text for text in found] == [True] * bool(said)


def test_two_feeders_between_wires_suit_twice_the_resistance(solved):
    assert not solved(between_ends(wires="A B", points=1001)).warnings
    found = solved(between_ends(wires="A B", extra='z0="75 ohm"', points=1001)).warnings
    assert 'z0="150 ohm"' in found[0]


def test_a_port_mismatch_is_a_finding_of_its_own(describe):
    """The port sees the line's 450 ohm beside the trap's 650, through the filter's ratio."""
    load = 75 * 650 / (450 + 650)
    wrong, right = (10 * np.log10((z0 + load) ** 2 / (4 * z0 * load)) for z0 in (225, 75))
    path = hf.load(describe(between_ends(line(km=300))), values={"tx.z0": 225})
    found = {each.name: each for each in hf.explain(path).findings}
    assert found["port resistance"].share_db == pytest.approx(wrong - right, abs=0.15)


def test_a_series_resistor_is_charged_its_own_loss(describe):
    part = '<circuit id="R" pins="a b"><resistor from="a" to="b" value="3 ohm"/></circuit>'
    plain = hf.estimate(hf.load(describe(between_ends())))
    found = hf.estimate(hf.load(describe(part + between_ends(inside='<separator use="R"/>'))))
    assert found.attenuation_db - plain.attenuation_db == pytest.approx(20 * np.log10(153 / 150))


def test_the_summary_leads_with_the_loss(simulate):
    loss = simulate(BOOK_1, "--json").json["attenuation_db"]
    assert simulate(BOOK_1).out.splitlines()[0] == (
        f"From tx to rx the path loses {min(loss):.1f} to {max(loss):.1f} dB over 100 to 200 kHz."
    )
