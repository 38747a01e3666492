import contextlib
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hfpath import InputError, read_measurement
from hfpath.number_grammar import parse_numbers
from hfpath.quantities import (
    format_quantity,
    parse_number,
    parse_quantity,
    parse_range,
    to_range,
    to_si,
)


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("80 km", "m", 80e3),
        ("0.003 mfd", "F", 3e-9),
        ("0.003 MFD", "F", 3e-9),
        ("0.003 Microfarads", "F", 3e-9),
        ("3000 mmf", "F", 3e-9),
        ("3000 µµF", "F", 3e-9),
        ("0.265 millihenries", "H", 2.65e-4),
        ("150 kc", "Hz", 1.5e5),
        ("150 kc/s", "Hz", 1.5e5),
        ("150 kilocycles", "Hz", 1.5e5),
        ("1 Mc", "Hz", 1e6),
        ("2 megohms", "ohm", 2e6),
        ("2 kilohms", "ohm", 2e3),
        ("230 kilovolts", "V", 2.3e5),
        ("100 ohm-meters", "ohm*m", 100),
        ("100 milliwatts", "dBm", 20),
        ("3200pF", "F", 3.2e-9),
        ("0,5 мГн", "H", 5e-4),
        ("0,547 mH", "H", 5.47e-4),
        ("1 MHz", "Hz", 1e6),
        ("100 KHZ", "Hz", 1e5),
        ("1 000 кГц", "Hz", 1e6),
        ("75\u00a0\u2126", "ohm", 75),
        ("1 Mohm", "ohm", 1e6),
        ("1 mohm", "ohm", 1e-3),
        ("4.7 µF", "F", 4.7e-6),
        ("2.83e-8 ohm*m", "ohm*m", 2.83e-8),
        ("100 Ом·м", "ohm*m", 100),
        ("100 ohm m", "ohm*m", 100),
        ("0.087 Ω / km", "ohm/m", 8.7e-5),
        ("−5,8 м", "m", -5.8),
        ("10 mi", "m", 16093.44),
        ("1.15 MV", "V", 1.15e6),
        ("100 Ωm", "ohm*m", 100),
        ("0,0283 Ом·мм²/м", "ohm*m", 2.83e-8),
        ("0.66 dB/100 m", "dB/m", 0.0066),
        ("3.048 dB/100ft", "dB/m", 0.1),
        ("-5 °C", "degC", -5),
    ],
)
def test_quantities(text, unit, value):
    assert parse_quantity(text, unit) == value


# The international foot is 0.3048 m and the mile 5280 ft; 0 dBm is 1 mW.
@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("62 miles", "m", 62 * 5280 * 0.3048),
        ("1 Mile", "m", 1609.344),
        ("2.5 kft", "m", 762),
        ("500 feet", "m", 152.4),
        ("1.108 inches", "m", 0.0281432),
        ("0.3048 ohm/kft", "ohm/m", 1e-3),
        ("0.3048 ohms per 1000 ft", "ohm/m", 1e-3),
        ("0.3048 Ω/1,000 feet", "ohm/m", 1e-3),
        ("1.609344 ohm/mile", "ohm/m", 1e-3),
        ("30.48 pF/foot", "F/m", 1e-10),
        ("100 ohm-meters", "ohm*m", 100),
        ("212 degF", "degC", 100),
        ("-40 °F", "degC", -40),
        ("32 deg F", "degC", 0),
        ("20 deg C", "degC", 20),
        ("10 W", "dBm", 40),
        ("100 watts", "dBm", 50),
        ("1 mW", "dBm", 0),
        ("1 кВт", "dBm", 60),
        ("10 dBW", "dBm", 40),
        ("40 dBm", "W", 10),
        ("250 mW", "W", 0.25),
        ("2 kA", "A", 2000),
        ("630 amps", "A", 630),
    ],
)
def test_units_of_the_field(text, unit, value):
    assert parse_quantity(text, unit) == pytest.approx(value, rel=1e-13)


@pytest.mark.parametrize(
    ("text", "unit", "cause"),
    [
        ("80", "m", "has no unit"),
        ("80 kHz", "m", "not a unit of length"),
        ("nan km", "m", "finite"),
        ("1e999 km", "m", "not finite"),
        ("1,000 kHz", "Hz", "thousands or decimals"),
        ("1 mHz", "Hz", "not a unit"),
        ("1 MOHM", "ohm", "not a unit"),
        ("0 W", "dBm", "has no level"),
        ("1 mw", "dBm", "not a unit"),
        ("1e9 dBm", "W", "not finite"),
        ("10 W", "dB", "not a unit"),
        ("4k7", "ohm", "not a unit"),
        ("1" * 200 + " m", "m", "too long"),
    ],
)
def test_refusals(text, unit, cause):
    with pytest.raises(InputError, match=cause):
        parse_quantity(text, unit)


@pytest.mark.parametrize(
    "text", ["76-1000 kHz", "76 kHz .. 1 MHz", "76–1000кГц", "7.6e4 to 1e6 Hz"]
)
def test_ranges(text):
    assert parse_range(text, "Hz") == (76e3, 1e6)


@given(st.floats(1e-15, 1e12), st.sampled_from(["Hz", "m", "ohm", "H", "F", "s", "ohm*m"]))
def test_what_is_formatted_reads_back(value, unit):
    assert parse_quantity(format_quantity(value, unit, 12), unit) == pytest.approx(value, rel=1e-11)


@given(st.text() | st.text("0123456789 ,.eE+-−kmMµΩohHzмГц*/٣²", max_size=14))
def test_only_our_errors_come_out(text):
    for parse in (
        parse_number,
        lambda t: parse_quantity(t, "Hz"),
        lambda t: parse_range(t, "m")[1],
    ):
        with contextlib.suppress(InputError):
            assert math.isfinite(parse(text))


@pytest.mark.parametrize(
    ("text", "value"),
    [("−1,5", -1.5), ("–.5", -0.5), ("+5.", 5), ("1,5E−3", 1.5e-3), ("1.5D+03", 1500)],
)
def test_a_number_is_the_same_in_a_value_a_row_and_a_table(text, value, tmp_path):
    table = tmp_path / "table.csv"
    table.write_text(f"f kHz;R ohm;X ohm\n100;1;{text}\n", encoding="utf-8")
    assert parse_quantity(f"{text} ohm", "ohm") == value
    assert parse_numbers(f"1 {text}") == [1, value]
    assert read_measurement(table).impedance[0] == complex(1, value)


@pytest.mark.parametrize("text", ["1 234,5", "1'234.5", "1,234.5", "1.234,5"])
def test_thousands_marks_that_leave_no_doubt(text):
    assert parse_number(text) == 1234.5


@pytest.mark.parametrize("text", ["1.2.3", "1,23.4", "1.234,", "1_0", "1 2"])
def test_misplaced_marks(text):
    with pytest.raises(InputError):
        parse_number(text)


@pytest.mark.parametrize(
    "value", [2000, 2e3, "2 km", np.int32(2000), np.float32(2e3), np.array(2e3), np.str_("2km")]
)
def test_an_argument_of_any_type_becomes_a_float(value):
    assert repr(to_si(value, "m", "length")) == "2000.0"


@pytest.mark.parametrize(
    "value", [None, True, np.True_, 1j, math.nan, -math.inf, 10**400, np.ones(1), "2", "2 Hz"]
)
def test_a_wrong_argument_is_named(value):
    with pytest.raises(InputError, match=r"^length"):
        to_si(value, "m", "length")


@pytest.mark.parametrize(
    "value", ["100-200 kHz", (1e5, 2e5), ["100 kHz", 200_000], np.array([1e5, 2e5])]
)
def test_a_range_of_any_type_becomes_a_pair(value):
    assert repr(to_range(value, "Hz", "band")) == "(100000.0, 200000.0)"


@pytest.mark.parametrize("value", [1e5, np.array(1e5), (2, 1), (1, 2, 3), np.eye(2), "100 kHz"])
def test_a_wrong_range_is_named(value):
    with pytest.raises(InputError, match="band"):
        to_range(value, "Hz", "band")
