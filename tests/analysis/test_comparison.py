"""The simulation beside the estimate, and the measured cost of the method's assumptions."""

import re
import runpy

import numpy as np
import pytest
from hand_paths import TRAP, between_ends, tee
from paths import BARE_LINE, EXAMPLES, IDEAL_EQUIPMENT, ROOT, coupling, example_paths, line, sweep

from hfpath import load, simulate
from hfpath.analysis.comparison import compare, local_statistics
from hfpath.analysis.explanation import explain
from hfpath.errors import NotApplicable

BOOK_1, BOOK_2 = EXAMPLES / "book-5-1.xml", EXAMPLES / "book-5-2.xml"


def compared(path):
    return compare(simulate(path, engine="native"))


def mean_loss(path):
    return simulate(path, engine="native").attenuation_db().mean()


def findings(path):
    return {each.name: each for each in explain(path).findings}


@pytest.mark.parametrize("spaced", [np.linspace, np.geomspace])
def test_local_mean_and_envelope_of_a_sine_on_a_slope(spaced):
    frequency = spaced(100.0, 200.0, 4001)
    trend = 0.01 * frequency
    mean, lower, upper = local_statistics(frequency, trend + np.sin(np.pi * frequency), 2.0)
    assert mean == pytest.approx(trend, abs=0.011)
    assert lower == pytest.approx(trend - 1, abs=0.03)
    assert upper == pytest.approx(trend + 1, abs=0.03)


def test_a_coarse_sweep_is_its_own_mean():
    curve = np.array([1.0, 5.0, 2.0, 7.0])
    for statistic in local_statistics(np.array([100.0, 110, 120, 130]), curve, 2.0):
        assert statistic.tolist() == curve.tolist()


def test_with_the_books_equipment_the_envelope_is_as_wide_as_5_16(describe):
    """The real line loses less than (5.4) says, so its ripple is a little larger."""
    body = between_ends(line(km=80, tower="220 kV flat"), points=1001)
    comparison = compared(load(describe(body)))
    assert comparison.window == pytest.approx(1875)
    ratio = (comparison.upper_db - comparison.lower_db) / comparison.estimate.ripple_db
    assert np.all((ratio > 1) & (ratio < 1.4))
    assert np.abs(np.diff(comparison.local_mean_db)).max() < 0.01


def test_differences_are_simulation_minus_estimate():
    comparison = compared(load(BOOK_1))
    difference = comparison.simulated_db - comparison.estimate.attenuation_db
    assert comparison.mean_difference_db == pytest.approx(difference.mean())
    assert comparison.largest_point_difference_db == difference.min()
    assert difference.min() < comparison.largest_difference_db < difference.mean() < 0


def test_without_an_estimate_the_curve_stands_with_the_reason():
    comparison = compared(load(BARE_LINE))
    assert comparison.estimate is comparison.mean_difference_db is None
    assert "<coupling>" in comparison.reason
    assert len(comparison.simulated_db) == 3


def test_one_port(describe):
    comparison = compared(
        load(describe(sweep() + IDEAL_EQUIPMENT + line() + coupling("a", "west")))
    )
    assert "one port" in comparison.reason


@pytest.mark.parametrize(
    ("name", "file", "broken", "kept"),
    [
        ("station impedance", BOOK_1, {"west.state": "open", "east.state": "open"}, {}),
        ("non-optimal phases", BOOK_1, {"tx.wires": "A", "rx.wires": "A"}, {}),
        ("non-optimal phases", BOOK_1, {"rx.wires": "C"}, {}),
        ("bypass leak", BOOK_2, {}, {"B.state": "earthed"}),
    ],
)
def test_an_effect_is_the_difference_between_two_descriptions(name, file, broken, kept):
    real, assumed = load(file, values=broken), load(file, values=kept)
    expected = mean_loss(real) - mean_loss(assumed)
    assert abs(expected) > 1
    assert findings(real)[name].mean_db == pytest.approx(expected, abs=0.2)
    assert name not in findings(assumed)


def test_unlike_towers_in_a_row_each_get_their_optimal_phase(describe):
    second = line("m", km=90, tower="110 kV triangular", extra='phases="A C B"')
    explanation = explain(load(describe(between_ends(line(end="m", km=90), second, points=301))))
    assert explanation.findings[0].name == "non-optimal phases"
    assert abs(explanation.remainder_db) < 1


def test_a_trap_outside_its_band_is_named_with_its_cost(tmp_path):
    above = {"sweep.start": "500 kHz", "sweep.stop": "520 kHz"}
    resistive = re.sub(r'wide-band" inductance="[^"]*"', 'resistive"', BOOK_1.read_text("utf-8"))
    (tmp_path / "resistive.xml").write_text(resistive, "utf-8")
    real, assumed = load(BOOK_1, values=above), load(tmp_path / "resistive.xml", values=above)
    expected = mean_loss(real) - mean_loss(assumed)
    assert findings(real)["trap outside its band"].mean_db == pytest.approx(expected, abs=0.1)
    assert expected > 1
    assert "trap outside its band" not in findings(load(BOOK_1))


def test_a_trapped_branch_is_at_its_worst_only_at_some_frequencies(describe):
    body = between_ends(tee(f'{TRAP} trapped="B"'), points=501)
    real, alone = (
        load(describe(body)),
        load(describe(between_ends(line(km=27), points=501), "b.xml")),
    )
    worst_case = mean_loss(real) - findings(real)["branch resonance"].mean_db
    assert worst_case - mean_loss(alone) == pytest.approx(4.8, abs=0.6)  # (5.8a)


@pytest.mark.parametrize("file", example_paths(), ids=lambda file: file.stem)
def test_the_findings_account_for_the_difference_on_every_example(file):
    path = load(file)
    try:
        explanation = explain(path)
    except NotApplicable as reason:
        assert re.search(
            "cable|<port>|ring|no impedance for the scheme|SPICE|"
            "one port|rated imp|weights|order of the phases",
            str(reason),
        )
    else:
        assert abs(explanation.remainder_db) < 1


def test_the_manuals_table_is_what_its_command_prints(capsys):
    runpy.run_path(str(EXAMPLES / "book_table.py"), run_name="__main__")
    table = capsys.readouterr().out
    assert len(table.splitlines()) == 5
    assert table in (ROOT / "docs" / "hand-method.md").read_text(encoding="utf-8")
