"""Designs against the book's nameplates and closed forms. Netlists run in the real ngspice."""

import math
import re

import numpy as np
import pytest

from hfpath.analysis.component_bench import simulate_component
from hfpath.description.single_components import design, load_component
from hfpath.errors import InputError
from hfpath.models.equipment.filters import optimum_prototype
from hfpath.models.equipment.roles import ROLES
from hfpath.models.equipment.separators import chebyshev_prototype
from hfpath.quantities import parse_range

COIL = 0.547e-3
BOOK_FILTERS = [
    ("3200 pF", "76-1000 kHz", "450 ohm"),
    ("4650 pF", "50-127 kHz", "310 ohm"),
    ("2200 pF", "60-120 kHz", "450 ohm"),
]


def in_ngspice(component, sweep=None):
    sweep = sweep or component.nameplate.band
    result = simulate_component(component, sweep=sweep, points=101, engine="ngspice")
    assert result.distance < 1e-7  # A netlist breaks each loop of coils with 1 µΩ, beside 75 Ω.
    return result


def on_bench(component, frequency):
    return (
        ROLES[component.role]
        .bench(component)
        .response(component.body, np.asarray(frequency, float))
    )


@pytest.mark.parametrize("band", ["74-118 kHz", "100-200 kHz"])
def test_the_books_traps_keep_650_ohm_in_ngspice(band):
    trap = design("trap", inductance=COIL, band=band)
    assert in_ngspice(trap).input_impedance().real.min() >= 650


@pytest.mark.parametrize(("capacitance", "band", "line"), BOOK_FILTERS)
def test_the_books_filters_meet_their_nameplates_in_ngspice(capacitance, band, line):
    plate = {"capacitance": capacitance, "band": band, "line_impedance": line}
    assert (
        in_ngspice(design("filter", lossless=True, **plate)).return_loss_db("cable").min() >= 11.9
    )
    lossy = in_ngspice(design("filter", **plate))
    assert 0.3 < lossy.attenuation_db().max() < 1.3
    assert lossy.return_loss_db("cable").min() >= 12


def test_a_lossless_wide_band_trap_follows_its_closed_form():
    trap = design("trap", inductance=COIL, band="100-200 kHz", lossless=True)
    f = np.linspace(50e3, 400e3, 36)
    detuning, load = (f - 100e3 * 200e3 / f) / 100e3, 2 * math.pi * COIL * 200e3
    assert on_bench(trap, f).impedance().real == pytest.approx(
        load / (1 - detuning**2 + detuning**4)
    )


def test_the_reactance_changes_sign_at_the_centre_as_the_book_says():
    trap = load_component("VZ 630-0.5/74-118")
    reactance = on_bench(trap, [60e3, 74e3, 85e3, 102e3, 118e3, 140e3]).impedance().imag
    assert list(np.sign(reactance)) == [1, 1, 1, -1, -1, -1]


def test_no_other_second_element_and_load_reflect_less():
    """The reference is a search over a grid, with the ladder's impedance written out."""
    s = 1j * np.linspace(0, 1, 101)
    shunt, load = np.meshgrid(np.arange(0.3, 0.7, 0.004), np.arange(1.3, 2.1, 0.004))
    z = 1.34 * s + 1 / (shunt[..., None] * s + 1 / load[..., None])
    searched = abs((z - 1) / (z + 1)).max(axis=-1)
    best, at = optimum_prototype(1.34), searched.argmin()
    assert best.reflection <= searched.min() < best.reflection + 1e-3
    assert (shunt.flat[at], load.flat[at]) == pytest.approx((best.shunt, best.load), abs=0.02)
    assert 2 * math.sqrt(best.reflection) / (1 - best.reflection) == pytest.approx(1.34)


def test_a_single_frequency_trap_peaks_at_q_times_its_reactance():
    trap = design("trap", "single-frequency", inductance=COIL, frequency="120 kHz", q=50)
    peak = on_bench(trap, [120e3]).impedance().real
    assert peak == pytest.approx(50 * 2 * math.pi * 120e3 * COIL)


def test_a_double_frequency_trap_blocks_both_frequencies():
    spots = {"frequency": "160 kHz", "second_frequency": "80 kHz"}
    trap = design("trap", "double-frequency", inductance=COIL, lossless=True, **spots)
    assert abs(on_bench(trap, [80e3, 160e3]).impedance()).min() > 1e9


@pytest.mark.parametrize("own", [0.0, 100e-12])
def test_no_other_damping_blocks_more(own):
    """The reference is a search over C1 and R1, with the trap's impedance written out."""
    trap = design(
        "trap", "damped", inductance=COIL, band="300-500 kHz", lossless=True, self_capacitance=own
    )
    f, values = np.linspace(300e3, 500e3, 41), trap.body.values()
    s, scales = 2j * np.pi * f, np.geomspace(0.6, 1.6, 99)
    c, r = values["C1"] * scales[:, None, None], values["R1"] * scales[:, None]
    searched = (1 / (1 / (s * COIL) + s * own + 1 / (r + 1 / (s * c)))).real.min(axis=-1).max()
    assert on_bench(trap, f).impedance().real.min() == pytest.approx(searched, rel=0.005)


def test_self_capacitance_is_tuned_out_and_strays_are_not():
    plate, f = {"inductance": COIL, "band": "100-200 kHz"}, np.array([90e3, 150e3, 210e3])
    plain = on_bench(design("trap", **plate), f).impedance()
    own = on_bench(design("trap", self_capacitance="90 pF", **plate), f).impedance()
    stray = on_bench(design("trap", stray_capacitance="50 pF", **plate), f).impedance()
    assert own == pytest.approx(plain)
    assert 1 / stray - 1 / plain == pytest.approx(2j * np.pi * f * 50e-12)


def test_an_untuned_trap_is_its_coil():
    trap = design("trap", "untuned", inductance="2 mH", damping="1 kohm", lossless=True)
    assert 1 / on_bench(trap, [1e5]).impedance() == pytest.approx(1e-3 + 1 / (2j * np.pi * 200))


@pytest.mark.parametrize("kind", ["band-pass", "high-pass"])
def test_an_autotransformer_filter_equals_the_transformer_one_but_is_not_reversible(kind):
    plate = {"capacitance": "6400 pF", "band": "65-800 kHz", "line_impedance": "450 ohm"}
    two, tapped = (
        design("filter", kind, winding=w, **plate) for w in ("transformer", "autotransformer")
    )
    result = in_ngspice(tapped)
    assert result.network.s == pytest.approx(on_bench(two, result.frequency).s, abs=1e-8)
    assert result.return_loss_db("cable").min() > 12
    assert (two.reversible, tapped.reversible) == (True, False)


def test_the_idealisations_are_the_hand_methods_elements():
    band = (10e3, 1000e3)
    result = in_ngspice(design("filter", "ideal", line_impedance="450 ohm"), band)
    assert result.input_impedance("line") == pytest.approx(450, rel=1e-4)
    assert abs(result.attenuation_db()).max() < 1e-6
    trap = design("trap", "resistive", resistance="650 ohm")
    assert in_ngspice(trap, band).input_impedance() == pytest.approx(650)


@pytest.mark.parametrize(
    ("kind", "order", "prototype_frequency"),
    [
        ("low-pass", 5, lambda f: f / 120e3),
        ("high-pass", 7, lambda f: 100e3 / f),
        ("band-pass", 3, lambda f: (f - 100e3 * 120e3 / f) / 20e3),
    ],
)
def test_four_pole_separators_follow_the_chebyshev_polynomial(kind, order, prototype_frequency):
    separator = design("separator", kind, band="100-120 kHz", order=order, lossless=True)
    result = in_ngspice(separator, (70e3, 170e3))
    swing = np.polynomial.Chebyshev.basis(order)(prototype_frequency(result.frequency))
    expected = 10 * np.log10(1 + (10**0.01 - 1) * swing**2)
    assert result.attenuation_db() == pytest.approx(expected, abs=1e-6)


def test_an_even_order_is_refused():
    with pytest.raises(InputError, match="odd"):
        chebyshev_prototype(4)


def test_two_pole_separators_pass_or_block_their_frequency():
    plate = {"frequency": "100 kHz", "inductance": "100 uH", "q": 100}
    reactance = 2 * math.pi * 10
    for kind, resistance in (
        ("series-resonant", reactance / 100),
        ("parallel-resonant", reactance * 100),
    ):
        loss = on_bench(design("separator", kind, **plate), [100e3]).attenuation()
        assert loss == pytest.approx(20 * math.log10(1 + resistance / 150), rel=1e-3)


@pytest.mark.parametrize(
    ("role", "plate", "widest_in_seconds"),
    [
        ("trap", {"inductance": COIL, "resistance": 650}, 2 * math.pi * COIL / 650),
        (
            "filter",
            {"capacitance": 3200e-12, "line_impedance": 450},
            1.3386 * 2 * math.pi * 450 * 3200e-12,
        ),
    ],
)
def test_an_impossible_band_gets_the_widest_possible_ones_named(role, plate, widest_in_seconds):
    """Both limits are closed forms for 1/f1 - 1/f2."""
    with pytest.raises(InputError, match="impossible") as refusal:
        design(role, band="40-200 kHz", lossless=True, **plate)
    bands = [parse_range(b, "Hz") for b in re.findall(r"[\d.]+-[\d.]+ kHz", refusal.value.remedy)]
    assert (bands[0][0], bands[1][1]) == (40e3, 200e3)
    for low, high in bands:
        assert 1 / low - 1 / high == pytest.approx(widest_in_seconds, rel=0.005)
        design(role, band=(low, high), lossless=True, **plate)


@pytest.mark.parametrize(
    ("arguments", "values", "message"),
    [
        (("trap",), {"band": "100-200 kHz"}, "needs inductance"),
        (("trap",), {"inductance": COIL, "band": "100-200 kHz", "order": 3}, "takes no order"),
        (("trap",), {"inductanse": COIL}, "Did you mean 'inductance'"),
        (("trap", "wide-bnad"), {}, "Did you mean 'wide-band'"),
        (("trap",), {"inductance": -1.0}, "above zero"),
        (("trap", "untuned"), {"inductance": COIL, "q": 9, "lossless": True}, "contradict"),
        (("trap", "single-frequency"), {"inductance": COIL}, "frequency or band"),
        (
            ("trap",),
            {"inductance": COIL, "band": "1-2 MHz", "self_capacitance": 1e-10},
            "Tune lower",
        ),
        (("coil",), {}, "cannot design"),
    ],
)
def test_a_wrong_nameplate_is_explained(arguments, values, message):
    with pytest.raises(InputError, match=message):
        design(*arguments, **values)
