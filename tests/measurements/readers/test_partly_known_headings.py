"""Synthetic tables whose headings could be misread. The values are worked out by hand."""

import math

import pytest

import hfpath as hf


@pytest.fixture
def read(tmp_path):
    def read(text, **hints):
        (tmp_path / "t.csv").write_text(text, encoding="utf-8")
        return hf.read_measurement(tmp_path / "t.csv", **hints)

    return read


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Frequency Log(Hz)", 5),
        ("lg f (kHz)", 2),
        ("log10(f/Hz)", 5),
        ("logf (Hz)", 5),
        ("ln(f/Hz)", math.log(1e5)),
        ("Frequency (Hz) log", 100000),
    ],
)
def test_logarithm_of_frequency(read, heading, cell):
    assert read(f"{heading},Z (ohm)\n{cell},50").frequency == pytest.approx([1e5])


def test_other_logarithms(read):
    assert read("f Hz,lg |Z| (ohm)\n1e5,2").magnitude == pytest.approx([100])
    assert read("log f Hz,f Hz,log Z,Z ohm\n5,1e5,2,100").magnitude == pytest.approx([100])
    named = read("Frequency Log(Hz),Gain (dB)\n5,-3", columns="f Hz, S21 dB")
    assert named.frequency == pytest.approx([1e5]) and "logarithm" in named.warnings[0]
    with pytest.raises(hf.InputError, match="base"):
        read("log f (Hz),Z ohm\n11.5,50")


@pytest.mark.parametrize(
    "headings",
    ["Δ f (Hz),R ohm,X ohm", "f Hz,R/2 (ohm),X ohm", "f Hz,R ohm,X/R ohm", "f Hz,R^2 ohm,X ohm"],
)
def test_a_word_that_plays_no_part_is_named(read, headings):
    assert "is not understood" in read(f"{headings}\n1e5,3,4").warnings[0]


@pytest.mark.parametrize("size", ["Magnitude (dB)", "Gain", "Amplitude", "Vout (V)", "S21 (dB)"])
@pytest.mark.parametrize("layout", ["{},Phase (deg),Z (ohm)", "Z (ohm),{},Phase (deg)"])
def test_a_phase_belongs_to_the_magnitude_before_it(read, size, layout):
    found = read(f"f Hz,{layout.format(size)}\n1e5,30,30,30")
    assert found.impedance is None and found.magnitude == pytest.approx([30])


def test_the_phase_of_an_impedance(read):
    both = read("f Hz,Mag (dB),Phase (deg),Z ohm,Phase (deg)\n1e5,-3,-45,50,90")
    assert both.impedance == pytest.approx([50j]) and not both.warnings
    apart = read("f Hz,Z ohm,Foo,Phase (deg)\n1e5,50,7,90")
    assert apart.impedance == pytest.approx([50j]) and "phase of 'Z ohm'" in apart.warnings[0]


@pytest.mark.parametrize(
    "pair", ["Zr,Zi", "Z_r,Z_i", "Zre,Zim", "Zreal,Zimg", "Re (ohm),Img (ohm)"]
)
def test_short_forms_of_real_and_imaginary(read, pair):
    assert read(f"f Hz,{pair}\n1e5,3,4").impedance.tolist() == [3 + 4j]


def test_an_unknown_heading_is_named(read):
    with pytest.raises(hf.InputError, match="'Blind' is not understood"):
        read("f Hz,R ohm,Blind\n1e5,3,4")


@pytest.mark.parametrize(
    "headings",
    [
        "Resistance Rs (ohm);Capacitance Cs (nF)",
        "Resistance Rp (ohm);Inductance Lp (mH)",
        "Затухание несогласованности (дБ);Insertion loss (dB)",
        "R phase C (ohm);X phase C (ohm)",
    ],
)
def test_a_quantity_named_twice_draws_no_warning(read, headings):
    assert not read(f"f Hz;{headings}\n1e5;3;4").warnings
