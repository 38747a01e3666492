"""Synthetic tables. Each expected value is worked out here, from the circuit that it describes."""

import io

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose

from hfpath.errors import InputError
from hfpath.measurements.readers.measurement_files import read_measurement

F = np.array([100e3, 150e3, 200e3])
W = 2 * np.pi * F
Z = np.array([650 + 400j, 900 - 30j, 700 - 520j])
Y = 1 / Z
DEGREES, RADIANS = np.degrees(np.angle(Z)), np.angle(Z)

BRIDGE = "f, кГц;R, Ом;С, пФ;Плечо\n100;650,5;3200;инд.\n150;900;12500;ёмк.\n200;700;1500;ёмк.\n"
BRIDGE_Z = np.array([650.5, 900, 700]) + 1j * np.array([1, -1, -1]) / (
    W * [3.2e-9, 12.5e-9, 1.5e-9]
)


@pytest.fixture
def read(tmp_path):
    def run(content, name="a.csv", **hints):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_measurement(tmp_path / name, **hints)

    return run


def table(headings, *columns, separator=","):
    rows = (separator.join(f"{value:.13e}" for value in row) for row in zip(*columns, strict=True))
    return "\n".join([headings, *rows, ""])


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


@pytest.mark.parametrize(
    ("headings", "columns"),
    [
        ("Frequency(Hz), R(Ohm)-data, X(Ohm)-data", (F, Z.real, Z.imag)),
        ("frequency_hz,resistance_ohm,reactance_ohm", (F, Z.real, Z.imag)),
        ("FREQ [KHZ],XS [KOHM],RS [OHM]", (F / 1e3, Z.imag / 1e3, Z.real)),
        ("No.,f (MHz),ESR (mΩ),X (Ω)", ([1, 2, 3], F / 1e6, Z.real * 1e3, Z.imag)),
        ("Frequency (Hz),Impedance (O),Angle (°)", (F, abs(Z), DEGREES)),
        ("F(Hz),|Z|(Ohm),θ(rad)", (F, abs(Z), RADIANS)),
        ("f (k Hz),R (kilo-ohm),X (k Ohm)", (F / 1e3, Z.real / 1e3, Z.imag / 1e3)),
        ("f Hz,Series L (H),Series R (ohm),DC R (ohm)", (F, Z.imag / W, Z.real, F)),
        ("Частота в кГц,Z фаза С (Ом),Угол (град),Temp (°C)", (F / 1e3, abs(Z), DEGREES, F)),
        ("f Hz,Z,Theta", (F, abs(Z), DEGREES)),
        ("f Hz,Z (Ω),-Phase (°)", (F, abs(Z), -DEGREES)),
        ("freq/Hz,Re(Z)/Ohm,-Im(Z)/Ohm", (F, Z.real, -Z.imag)),
        ("Freq(Hz),Z'(a),Z''(b)", (F, Z.real, Z.imag)),
        ("Frequency (Hz),Z′ (Ω),−Z″ (Ω)", (F, Z.real, -Z.imag)),
        ("Freq Hz,Zreal ohm,Zimag ohm", (F, Z.real, Z.imag)),
        ("Freq Hz,Zmod ohm,Zphz deg", (F, abs(Z), DEGREES)),
        ("f (Hz),Re (ohm),Im (ohm)", (F, Z.real, Z.imag)),
        ("Frequency (Hz),TR2: Impedance (Real),TR2: Impedance (Imag)", (F, Z.real, Z.imag)),
        (
            "Frequency (Hz),Trace 1: Impedance: Magnitude (Ω),Trace 2: Impedance: Phase (°)",
            (F, abs(Z), DEGREES),
        ),
        ("Frequency (Hz),Trace θ (deg),Trace |Z| (Ohm)", (F, DEGREES, abs(Z))),
        ("f (Hz),G (mS),B (µS)", (F, Y.real * 1e3, Y.imag * 1e6)),
        ("f (Hz),Re(Y) (S),Im(Y) (S)", (F, Y.real, Y.imag)),
        ("f (Hz),|Y| (S),theta (deg)", (F, abs(Y), -DEGREES)),
        ("f (Hz),Rp (Ohm),Xp (Ohm)", (F, 1 / Y.real, -1 / Y.imag)),
        ("f (Hz),Ls (uH),Rs (Ohm)", (F, Z.imag / W * 1e6, Z.real)),
        ("f (Hz),Cs (F),Rs (Ohm)", (F, -1 / (W * Z.imag), Z.real)),
        ("f (Hz),Lp (mH),Rp (Ohm)", (F, -1e3 / (W * Y.imag), 1 / Y.real)),
        ("f (Hz),Cp (pF),Rp (Ohm)", (F, Y.imag / W * 1e12, 1 / Y.real)),
        ("f (Hz),Lp (H),G (S)", (F, -1 / (W * Y.imag), Y.real)),
        ("f (Hz),Cp (F),G (S)", (F, Y.imag / W, Y.real)),
        ("f (Hz),Cp (nF),D", (F, Y.imag / W * 1e9, Z.real / abs(Z.imag))),
        ("f (Hz),Cp (F),Q", (F, Y.imag / W, abs(Z.imag) / Z.real)),
        ("f (Hz),Cs (F),tan δ", (F, -1 / (W * Z.imag), Z.real / abs(Z.imag))),
        ("f (Hz),Cs (F),Q", (F, -1 / (W * Z.imag), abs(Z.imag) / Z.real)),
        ("f (Hz),Ls (H),Q", (F, Z.imag / W, abs(Z.imag) / Z.real)),
        ("f (Hz),Ls (H),D", (F, Z.imag / W, Z.real / abs(Z.imag))),
        ("f (Hz),Lp (H),Q", (F, -1 / (W * Y.imag), abs(Z.imag) / Z.real)),
        ("f (Hz),Lp (H),D", (F, -1 / (W * Y.imag), Z.real / abs(Z.imag))),
        (
            '"Частота f, кГц","Активное сопротивление, Ом","Реактивное сопротивление, Ом"',
            (F / 1e3, Z.real, Z.imag),
        ),
        ('"Частота, Гц","Модуль сопротивления, кОм","Фаза, град"', (F, abs(Z) / 1e3, DEGREES)),
        ('"f, Гц","Полное сопротивление, Ом","φ, °"', (F, abs(Z), DEGREES)),
        ('"f, Гц","Rх, Ом","Хх, Ом","R норма, Ом"', (F, Z.real, Z.imag, F)),
        ("Frequency,R,X\nkHz,kohm,ohm", (F / 1e3, Z.real / 1e3, Z.imag)),
        ('"Frequency\n(kHz)","R\n(ohm)","X\n(ohm)"', (F / 1e3, Z.real, Z.imag)),
        ("f (Hz),Impedance (ohm),\n,Re (ohm),Im (ohm)", (F, Z.real, Z.imag)),
    ],
)
def test_columns_are_found_by_meaning(read, headings, columns):
    measurement = read(table(headings, *columns))
    assert_allclose(measurement.frequency, F)
    assert_allclose(measurement.impedance, Z, rtol=1e-10)
    assert_allclose(measurement.magnitude, abs(Z), rtol=1e-10)


@pytest.mark.parametrize(
    "headings",
    [
        "# f(Hz) R(ohm) X(ohm)",
        "Frequency (Hz)  R (Ohm)  X (Ohm)",
        "f, Hz R, ohm X, Ω",
        "f R X\nHz ohm ohm",
        "Frequency (Hz) Real part (Ohm) Imaginary part (Ohm)",
    ],
)
def test_columns_parted_by_spaces(read, headings):
    text = table(f"Trap 630 A 0.5 mH\n{headings}", F, Z.real, Z.imag, separator="   ")
    assert_allclose(read(text).impedance, Z)


HEAD, *ROWS = BRIDGE.splitlines()
BRIDGE_VARIANTS = {
    **{
        page: BRIDGE.encode(page)
        for page in ("utf-8-sig", "utf-16", "utf-16-le", "cp1251", "cp866", "koi8_r")
    },
    "capitals": BRIDGE.upper().encode("cp1251"),
    "tabs": BRIDGE.replace(";", "\t").replace("\n", "\r\n"),
    "bars": BRIDGE.replace(";", " | "),
    "spaces": BRIDGE.replace(";", "  "),
    "titles": f"Протокол № 5;;;\nВЗ-630;0,5;2024\n\n{BRIDGE};;;\nИзмерил;Иванов\n",
    "descending": "\n".join([HEAD, *ROWS[::-1]]),
    "numbered columns": "\n".join([HEAD, "1;2;3;4", *ROWS]),
    "second page": "\n".join([HEAD, *ROWS[:2], "", HEAD, ROWS[2]]),
    "thousands": BRIDGE.replace("12500", "12\u00a0500")
    .replace("3200", "3.200,0")
    .replace("1500", "1.500"),
    "across": "f, кГц;100;150;200\nR, Ом;650,5;900;700\nС, пФ;3200;12500;1500\nПлечо;L;C;C",
    "units in cells": "f,R,C,arm\n100 kHz,650.5 ohm,3.2 nF,unknown\n"
    "0.15 MHz,0.9 kohm,12500pF,resistor\n"
    "200 kHz,700 ohm,1500 pF,R arm",
    "xlsx": workbook(
        notes=[["nothing"]],
        trap=[
            ["Протокол"],
            [],
            [None, *HEAD.split(";")],
            [None, 100, 650.5, 3200, "+"],
            [None, 150, "900,0", 12500, "-"],
            [None, 200, 700, 1500, "-"],
        ],
    ),
}


@pytest.mark.parametrize("variant", BRIDGE_VARIANTS)
def test_a_bridge_table_however_it_was_saved(read, variant):
    measurement = read(BRIDGE_VARIANTS[variant])
    assert measurement.frequency.tolist() == F.tolist()
    assert_allclose(measurement.impedance, BRIDGE_Z, rtol=1e-12)


@pytest.mark.parametrize(("arm", "sign"), [("resistor", -1), ("unknown", 1)])
def test_one_arm_for_all_rows_and_a_shorted_capacitor(read, arm, sign):
    measurement = read("f kHz,R ohm,C nF\n100,650,1\n150,900,∞", arm=arm)
    assert_allclose(measurement.impedance, [650 + sign * 1591.549j, 900], rtol=1e-6)


def test_an_unsigned_reactance_takes_its_sign_from_the_character(read):
    measurement = read("f kHz;R ohm;X ohm;характер\n100;650;400;инд\n150;900;30;емк")
    assert measurement.impedance.tolist() == Z[:2].tolist()


@pytest.mark.parametrize("gap", ["", "-", "n/a", "#DIV/0!", "9.9e37"])
def test_a_row_without_a_reading_is_named(read, gap):
    measurement = read(BRIDGE.replace("900", gap))
    assert_allclose(measurement.impedance, BRIDGE_Z[[0, 2]])
    assert "left out: line 3" in measurement.notes[0]


@pytest.mark.parametrize("cell", ["", "#ЗНАЧ!", "# 150", "mean"])
def test_a_row_without_a_frequency_is_named(read, cell):
    measurement = read(BRIDGE.replace("150;", f"{cell};"))
    assert_allclose(measurement.impedance, BRIDGE_Z[[0, 2]])
    assert "left out: line 3" in measurement.notes[0]


def test_magnitude_alone(read):
    measurement = read("f kHz,Z kohm,Winkel\n100,1.5,20")
    assert (measurement.impedance, measurement.magnitude.tolist()) == (None, [1500])
    assert "column 3 is not used" in measurement.notes[0]


def test_two_traces_in_blocks_headed_real_and_imaginary(read):
    def block(name, values):
        headings = f'\n"TRACE: {name}"\n\n"Frequency"\t"Data Trace Real"\t"Data Trace Imag"'
        return table(headings, F, values, 0 * F, separator="\t")

    head = 'METER 1.0\n"MEASURE PARAMETER: {}"\n"NUMBER of POINTS: 3"\n'
    polar = head.format("IMPEDANCE MAG PHASE (DEG)") + block("A", abs(Z)) + block("B", DEGREES)
    series = head.format("Ls-Rs") + block("A", Z.imag / W) + block("B", Z.real)
    assert_allclose(read(polar).impedance, Z)
    assert_allclose(read(series).impedance, Z)


def test_settings_and_markers_round_the_table(read):
    head = "!Maker,X1,123,A.02\nStart Frequency (Hz): 10\nSweep,Frequency\n---\nBEGIN CH1_DATA\n"
    text = table(f"{head}Frequency (Hz),Impedance (O),Angle (°)", F, abs(Z), DEGREES) + "END\n"
    measurement = read(text.encode("cp1252"))
    assert_allclose(measurement.impedance, Z)
    assert not measurement.notes


@pytest.mark.parametrize(
    "headings",
    ["", '"# Trace 1"\nFrequency; Formatted Data; Formatted Data', "Frequenz;Betrag;Winkel"],
)
def test_anonymous_columns_are_named_by_a_flag(read, headings):
    text = table(headings, F[::-1], abs(Z)[::-1], DEGREES[::-1], separator=";")
    with pytest.raises(InputError, match="columns="):
        read(text)
    assert_allclose(read(text, columns="f Hz, Z ohm, phase deg").impedance, Z)


def test_a_gain_export_is_no_impedance(read):
    text = table("Frequency (Hz),TR2: Gain (Real),TR2: Gain (Imag)", F, 0.06 + 0 * F, 0.08 + 0 * F)
    for columns in (None, "f Hz, R ohm, X ohm"):
        with pytest.raises(InputError, match="is a gain, not an impedance"):
            read(text, columns=columns)
    assert_allclose(read(text, columns="f Hz, S21 re, S21 im").attenuation, 20)


@pytest.mark.parametrize(
    "text",
    [
        "f, кГц;Рабочее затухание, дБ;Затухание несогласованности, дБ\n100;1,5;14",
        "f, кГц;ар, дБ;анс, дБ\n100;1,5;14",
        "Freq (kHz),Insertion loss (dB),Return Loss (dB)\n100,-1.5,-14",
        "Freq (kHz),S21 Log Mag (dB),S11(DB),S22(DB)\n100,-1.5,-14,-3",
        "f kHz,a Np,RL dB\n100,0.17269388,14",
    ],
)
def test_loss_curves(read, text):
    measurement = read(text)
    assert_allclose([measurement.attenuation, measurement.return_loss], [[1.5], [14]])
    assert measurement.magnitude is None


def test_a_result_table_reads_back(read):
    headings = (
        "frequency_hz,attenuation_db,group_delay_s,port1_resistance_ohm,port1_reactance_ohm,"
        "port1_return_loss_db,port2_resistance_ohm,port2_reactance_ohm,port2_return_loss_db,"
        "attenuation_1_3_db,s11_re,s11_im,s21_re,s21_im,s12_re,s12_im,estimate_db,engine"
    )
    measurement = read(f"{headings}\n100000,{','.join(map(str, range(11, 27)))},native")
    curves = measurement.attenuation, measurement.impedance, measurement.return_loss
    assert [curve[0] for curve in curves] == [11, 13 + 14j, 15]
    assert not measurement.notes


ENDS = {"generator_impedance": 75, "load_impedance": 450}
# An ideal 75:450 transformer: 1 V on a matched load gives √6 V on 450 ohm, and no loss.
P1, P2 = 20 * np.log10(1 / 0.6**0.5), 20 * np.log10(10**0.5)


@pytest.mark.parametrize(
    ("text", "hints", "curve", "expected"),
    [
        (f"p1 dBu,p2 dBu\n100,{P1},{P2}", ENDS, "attenuation", 0),
        (f"р0 дБн,р2 дБн\n100,{P1 + 20 * np.log10(2)},{P2}", ENDS, "attenuation", 0),
        (f"U0 V,U2 mV\n100,2,{1000 * 6**0.5}", ENDS, "attenuation", 0),
        (f"p1 dBm,p2 dBu\n100,{10 * np.log10(1000 / 75)},{P2}", ENDS, "attenuation", 0),
        ("Tx level (dBm),Rx level (dBm)\n100,10,-3", {}, "attenuation", 13),
        (f"VSWR\n100,{11 / 9}", {}, "return_loss", 20),
        ("re:Trc1_S21,im:Trc1_S21\n100,0.06,0.08", {}, "attenuation", 20),
        ("p1 dBm,p2 dBm\n100,10,-3", {}, "attenuation", 13),
        ("p1 dB,p2 dB\n100,10,-3", ENDS | {"load_impedance": 75}, "attenuation", 13),
        ("p1 dBu,p2 dBu\n100,0,-40", {"measuring_resistor": 10}, "magnitude", 1000),
        ("a1 dB,a2 dB\n100,5,-55", {"measuring_resistor": 1}, "magnitude", 1000),
        ("p1 dBu,p2 dBu\n100,0,-14", {"levels": "return-loss"}, "return_loss", 14),
        ("p0 dBu,p2 dBu\n100,20,-14", {"turns_ratio": 10}, "return_loss", 14),
        ("R ohm,X ohm\n100,550,0", {"generator_impedance": 450}, "return_loss", 20),
        ("S11 dB,S11 deg\n100,-20,0", {"generator_impedance": 450}, "impedance", 550),
    ],
)
def test_level_readings(read, text, hints, curve, expected):
    assert_allclose(getattr(read(f"f kHz,{text}", **hints), curve), expected, atol=1e-9)


@pytest.mark.parametrize("name", ["a.s2p", "a.txt"])
@pytest.mark.parametrize(
    ("through", "s11", "s21"), [("series", 0.9, 0.1), ("shunt", -1 / 37, 36 / 37)]
)
def test_a_900_ohm_object_between_an_analysers_ports(read, name, through, s11, s21):
    text = f"# kHz S RI R 50\n0 0 0 1 0 0 0 0 0\n100 {s11} 0 {s21} 0 0 0 0 0"
    assert_allclose(read(text, name, through=through).impedance, [900])
    plain = read(text, name)
    assert_allclose(plain.impedance, [950 if through == "series" else 900 * 50 / 950])
    assert_allclose(plain.attenuation, [-20 * np.log10(s21)])
    assert plain.network.f.tolist() == [1e5]


@pytest.mark.parametrize(
    ("content", "hints", "message"),
    [
        ("", {}, "no table"),
        ("f,R ohm,X ohm\n100,1,2", {}, ":1: .*frequency_unit="),
        ("f kHz,R ohm,X ohm\n100,1,2", {"frequency_unit": "Hz"}, "contradicts"),
        ("f kHz,R ohm,C pF\n100,1,2", {}, "arm="),
        ("f kHz,R ohm,C,arm\n100,1,2,R", {}, "column 3 .*no unit"),
        ("f kHz,R (k?),X ohm\n100,1,2", {}, "column 2 .*no unit"),
        ("f kHz,R x100 ohm,X ohm\n100,1,2", {}, "column 2 .*no unit"),
        ("f kHz,R ohm/km,X ohm/km\n100,1,2", {}, "no unit"),
        ("f kHz,R тыс. Ом,X Ом\n100,1,2", {}, "column 2 .*no unit"),
        ("f kHz,R ohm,X ohm\n100,1,", {}, "'X ohm' is empty"),
        ("f kHz,R ohm,Capacitive reactance (ohm)\n100,1,2", {}, "columns="),
        ("f kHz,Z pF\n100,1", {}, "column 2 .*no unit"),
        ("f kHz,Z ohm,phase\n100,1,1.2", {}, "column 3 .*no unit"),
        ("f kHz,R ohm,L mH\n100,1,2", {}, "series .* or parallel"),
        ("f kHz,Z ohm,Z ohm\n100,1,2", {}, "columns 2 and 3 both"),
        ("f kHz,R ohm,X ohm\n100,1,5,2", {}, ":2: .*semicolons"),
        ("f kHz;Z ohm\n100;1,234", {}, ":2: .*decimal="),
        ("f kHz;Z ohm\n100;1.234\n200;7,5", {}, ":2: .*decimal="),
        ("f kHz;Z ohm\n100;1,2,3", {}, ":2: .*misplaced"),
        ("f kHz;Z ohm\n100;5\n200;6 pF", {}, ":3: .*unit"),
        ("f kHz;Z ohm\n100;5\n100;9", {}, ":3: .*also on line 2"),
        ("f kHz;Z ohm\n100;-5", {}, ":2: .*negative"),
        ("f(kHz) R X\n1 2 4\n2 3\n3 4 5", {}, ":3: .*2 numbers"),
        ("f(kHz) R X\n1 100 650 30", {}, ":1: no headings .*4 columns"),
        ("f kHz;Z ohm\n1;5\nf kHz;a dB\n2;5", {}, ":3: a second table"),
        (BRIDGE.replace("900", "9OO"), {}, ":3: in column 2"),
        (BRIDGE.replace("инд.", ""), {}, ":2: .*which arm"),
        (BRIDGE.replace("3200", "0"), {}, ":2: .*no finite"),
        ("1,2,5", {"columns": "f Hz, Z ohm"}, "names 2 columns, but the table has 3"),
        ("1,2", {"columns": "f Hz, colour"}, "'colour' in columns="),
        ("1,2", {"arm": "left"}, "Valid choices"),
        ("f kHz,p1 dBu,p2 dBu\n100,1,2", {}, "measuring_resistor="),
        ("f kHz,p1 dBu,p2 dBu\n100,1,2", {"levels": "attenuation"}, "load_impedance="),
        ("f kHz,p1 dB,p2 dB\n100,1,2", ENDS, "dBm or dBu"),
        (b"\xd0\xcf\x11\xe0\x00", {}, "old or locked"),
        (b"PK\x03\x04rest", {}, "not a valid xlsx"),
        (b"\x07\x00\x01\x02", {}, "not a text file"),
        (b"\x89PNG\x00\x01", {}, "this is a picture"),
        ("CITIFILE A.01.00\nNAME DATA\nVAR FREQ MAG 2", {}, "this is a CITIfile"),
        ("f kHz,SWR\n100,0.2", {}, ":2: .*under 1"),
        ("f kHz,Reflected power (%)\n100,120", {}, ":2: .*0 to 100 %"),
        ("f kHz,Reflected power (W)\n100,2", {}, "reflected power %"),
        ("f kHz,Reflected power\n100,0.1", {}, "reflected power %"),
    ],
)
def test_doubt_is_named_and_never_guessed(read, content, hints, message):
    with pytest.raises(InputError, match=message) as caught:
        read(content, **hints)
    assert caught.value.remedy


@pytest.mark.parametrize(("decimal", "expected"), [("comma", 1.234), ("point", 1234)])
def test_flags_settle_the_doubt(read, decimal, expected):
    measurement = read("f;Z ohm\n100;1,234", frequency_unit="kHz", decimal=decimal)
    assert (measurement.frequency[0], measurement.magnitude[0]) == (1e5, expected)


def test_a_workbook_with_two_tables_needs_a_sheet(read):
    content = workbook(A=[["f kHz", "Z ohm"], [100, 5]], B=[["f kHz", "Z ohm"], [100, 1.234]])
    with pytest.raises(InputError, match="sheet="):
        read(content)
    assert read(content, sheet="b").magnitude.tolist() == [1.234]


def test_the_command_prints_writes_and_reads_back(tmp_path, cli):
    source, clean = tmp_path / "мост 1.csv", tmp_path / "clean.csv"
    source.write_text(BRIDGE + "250;;;\n", encoding="cp1251")
    ran = cli("measured", source, "-o", clean)
    assert "column 3 ('С, пФ'): C" in ran.out
    assert "497.359" in ran.out
    assert "line 5" in ran.err
    answer = cli("measured", clean, "--json").json
    assert answer["frequency_hz"] == F.tolist()
    assert_allclose(answer["resistance_ohm"], BRIDGE_Z.real)
    assert_allclose(answer["reactance_ohm"], BRIDGE_Z.imag)
    assert answer["attenuation_db"] is None
    assert cli("measured", source, "-o", source).status == 2
