"""Charts that a plain line would make misleading."""

import numpy as np
import pytest
from paths import EXAMPLES

import hfpath as hf
from hfpath.display_units import WrittenUnits, in_units
from hfpath.report.plots.chart_svg import chart_svg
from hfpath.report.plots.charts import KILOHERTZ, Axis, Band, Chart, Curve, Panel
from hfpath.report.plots.ripple import with_local_means
from hfpath.report.views import charts_of, load_all_views


@pytest.fixture(scope="module")
def path():
    load_all_views()
    return hf.load(EXAMPLES / "book-5-1.xml")


def test_spot_frequencies_show_their_values_and_no_line(path):
    result = hf.simulate(path, [110e3, 170e3], engine="native")
    figures = [f"{db:.4g}" for db in result.attenuation_db()]
    [axes] = hf.plot(result).axes
    assert {line.get_linestyle() for line in axes.lines} == {"None"}
    assert list(axes.get_xticks()) == [110, 170]
    assert set(figures) <= {text.get_text() for text in axes.texts}
    svg = chart_svg(charts_of(result)[0])
    assert 'class="line"' not in svg
    assert all(f">{figure}</text>" in svg for figure in figures)


def test_many_spots_are_not_joined_either(path):
    result = hf.simulate(path, np.geomspace(100e3, 200e3, 9), engine="native")
    assert {line.get_linestyle() for line in hf.plot(result).axes[0].lines} == {"None"}


def test_a_band_covers_nothing_between_spots():
    panel = Panel(Axis(), [Band("", np.array([100.0, 200.0]), np.ones(2), np.full(2, 3.0))])
    [band] = Chart("", "", KILOHERTZ, [panel]).shapes(panel)
    assert list(np.interp([100, 150, 200], band.x, band.high - band.low)) == [2, 0, 2]


@pytest.mark.parametrize(("swings", "count"), [(30, 1), (400, 2)])
def test_only_a_dense_ripple_gets_its_mean(swings, count):
    x = np.linspace(0, 1, 4001)
    own = Curve("delay", x, 600 + 20 * x + 50 * np.sin(2 * np.pi * swings * x), "#0b62a4")
    drawn, *means = series = with_local_means([own])
    assert len(series) == count
    assert drawn.y is own.y
    for mean in means:
        assert mean.y == pytest.approx(600 + 20 * mean.x, abs=0.1)
        assert drawn.colour != mean.colour == own.colour


def test_return_losses_are_drawn_coupling_by_coupling(path):
    result = hf.simulate(hf.load(EXAMPLES / "fsk-230kv.xml"), engine="native")
    charts = [chart for chart in charts_of(result) if chart.name.startswith("return-loss")]
    drawn = [chart.panels[0].series for chart in charts]  # the channel's band is among them
    labels = [{each.label for each in series if isinstance(each, Curve)} for series in drawn]
    assert labels == [{"west-tx", "west-rx"}, {"east-tx", "east-rx"}]


def test_no_curve_of_a_standing_wave_hides_another_or_takes_its_colour(path):
    wave = hf.probe(path, 150e3, engine="native").standing_wave("west-east")
    [chart] = charts_of(wave)
    keys = {(shape.label, shape.colour) for panel in chart.panels for shape in chart.shapes(panel)}
    assert sorted(label for label, _ in keys) == ["A and C", "B", "all conductors"]
    assert len({colour for _, colour in keys}) == 3


@pytest.mark.parametrize(("length", "unit"), [("0.25 mi", "mi"), ("1200 ft", "ft"), ("400 m", "m")])
def test_a_standing_wave_is_drawn_in_the_unit_of_its_line(length, unit):
    load_all_views()
    short = hf.load(EXAMPLES / "blocking-scheme.xml", values={"spur.length": length})
    wave = hf.probe(short, 120e3, engine="native").standing_wave("spur")
    with in_units(WrittenUnits.of([length, "14 mi"])):
        [chart] = charts_of(wave)
    assert chart.x.label.endswith(f", {unit}")
    assert chart.panels[0].series[0].x[-1] == pytest.approx(float(length.split()[0]))
