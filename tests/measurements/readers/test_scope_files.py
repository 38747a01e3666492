"""Synthetic records in the layouts of oscilloscopes and fault recorders."""

import struct
import sys

import numpy as np
import pytest

from hfpath.errors import InputError
from hfpath.measurements.readers.waveforms import read_waveform

# Each holds 0, 10, 0 V on one channel and 1, 2, 3 V on the next, a microsecond apart.
LAYOUTS = {
    "numbered channels": "x-axis,1,2\nsecond,Volt,Volt\n0,0,1\n1e-6,10,2\n2e-6,0,3",
    "start and increment": "X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,0,1e-6\n"
    "0,0,1,\n1,10,2,\n2,0,3,",
    "increment in a heading": "CH1V,CH2mV,t0 = 0s, tInc = 1e-06,\n0,1000,,\n10,2000,,\n0,3000,,",
    "settings above": "Model,X\nTime,12:30:00\nSample Interval,1e-6\nRecord Length,3\n"
    "Vertical Units,V,mV\n\nTIME,CH1,CH2\n0,0,1000\n1e-6,10,2000\n2e-6,0,3000",
    "settings with prefixes": "Record Length,Analog:3\nSample Interval,CH1:1e-6 CH2:1e-6\n"
    "Vertical Units,CH1:V,CH2:V\nSource,CH1,CH2\nSecond,Value,Value\n0,0,1\n1e-6,10,2\n2e-6,0,3",
    "settings beside": "Record Length,3,Points,0,0,,Record Length,3,Points,0,1\n"
    "Sample Interval,1e-6,s,1e-6,10,,Sample Interval,1e-6,s,1e-6,2\n,,,2e-6,0,,,,,2e-6,3",
    "settings beside headings": "Record Length,3,,Source,CH1,CH2\n"
    "Sample Interval,1e-6,,Second,Volt,Volt\nVertical Units,V,,0,0,1\n,,,1e-6,10,2\n,,,2e-6,0,3",
    "settings to the right": "t (us),A (V),B (V)\n0,0,1,,Sample rate,1e6\n1,10,2,,Probe,10\n2,0,3",
    "no times": '"TraceName","CH1","CH2"\n"VUnit","V","V"\n"HResolution",1e-6,1e-6\n'
    '"HOffset",0,0\n"Date",2020/1/1,2020/1/1\n\n,0.0,1.0\n,10.0,2.0\n,0.0,3.0',
    "a rate": "Sample Rate: 1 MSa/s\nindex,CH1 (V),CH2 (V)\n0,0,1\n1,10,2\n2,0,3",
    "segments": "SCOPE,1,Waveform\nSegments,1,SegmentSize,3\nSegment,TrigTime,Since\n"
    "#1,01-Jan-2020 10:00:00,0\nTime,C1,C2\n0,0,1\n1e-6,10,2\n2e-6,0,3",
    "units in brackets": "Time;Channel A;Channel B\n(us);(V);(mV)\n\n0,0;0,0;1000,0\n"
    "1,0;10,0;2000,0\n2,0;0,0;3000,0",
    "units in words": "in s,C1 in V,C2 in V\n0,0,1\n1e-6,10,2\n2e-6,0,3",
    "count and time": "nr,time,ch1,ch2\n0,0,0,1\n1,1e-6,10,2\n2,2e-6,0,3",
    "units in one cell": "Sample Interval,CH1:1e-6 CH2:1e-6\nVertical Units,CH1:V CH2:mV\n"
    "Source,CH1,CH2\nSecond,Value,Value\n0,0,1000\n1e-6,10,2000\n2e-6,0,3000",
    "labels for each channel": "Channel,CH1,,Channel,CH2\nVertical Units,V,,Vertical Units,mV\n"
    "TIME,CH1,,TIME,CH2\n0,0,,0,1000\n1e-6,10,,1e-6,2000\n2e-6,0,,2e-6,3000",
    "rows for each channel": "x-axis,1,2\nsecond,Volt,mV\n0,0,\n0,,1000\n1e-6,10,\n1e-6,,2000\n"
    "2e-6,0,\n2e-6,,3000",
    "spelled units": "Time usec,A (Volts),B (millivolts)\n0,0,1000\n1,10,2000\n2,0,3000",
    "a simulator's": "time\tV(a)\tV(out)\n0\t0\t1\n1e-6\t10\t2\n2e-6\t0\t3",
    "remarks": "#Sample rate: 1e+06Hz\n#Samples: 3\n\nTime (s),Channel 1 (V),Channel 2 (V)\n"
    "0,0,1\n1e-6,10,2\n2e-6,0,3",
}


@pytest.fixture
def read(tmp_path):
    def read(content, channel=None, name="w.csv"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_waveform(tmp_path / name, channel)

    return read


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(read, layout):
    for channel, expected in ((None, [0, 10, 0]), (1, [0, 10, 0]), ("2", [1, 2, 3])):
        time, voltage, notes = read(LAYOUTS[layout], channel)
        assert time == pytest.approx([0, 1e-6, 2e-6]) and voltage == pytest.approx(expected)
        assert any("channel=" in note for note in notes) == (channel is None)


def test_channels_by_name_and_by_number(read):
    text = "X,CH2,CH4\nSecond,Volt,Volt\n0,2,4\n1,2,4"
    assert [read(text, name)[1][0] for name in ("ch 2", "CH4", 1, 4)] == [2, 4, 2, 4]
    assert "taken to be 'CH4', not 'CH2'" in read(text, 2)[2][0]
    assert "taken to be 'CH2'" in read(text, 1)[2][0] and not read(text, "CH2")[2]
    for missing in (0, 3, -1, "CH1"):
        with pytest.raises(InputError, match=r"no channel .*1 \('CH2'\), 2 \('CH4'\)"):
            read(text, missing)


@pytest.mark.parametrize(
    "head", ["X,CH1,CH2\nSecond,Ampere,Volt", "Vertical Units,A,V\nTIME,CH1,CH2", "t,CH1A,CH2V"]
)
def test_a_current_is_not_taken_for_a_voltage(read, head):
    assert read(f"{head}\n0,1,5\n1,2,6")[1].tolist() == [5, 6]
    with pytest.raises(InputError, match="not in a unit of V"):
        read(f"{head}\n0,1,5\n1,2,6", 1)


def test_the_time_of_the_first_sample(read):
    samples = "XInc:,1e-6\n0.5\n1.5\n0.25"
    assert read(f"Start:,0\nXOrg:,-5e-6\n{samples}")[0][0] == -5e-6
    for clock in ("12:30:00", "2020/01/31", "31 Jan 2020"):
        assert read(f"Start Time,{clock}\n{samples}")[0][0] == 0
    for text in (
        f"Start,abc\n{samples}",
        "X,CH1,Start,Increment\nSequence,Volt,-5e-O6,1\n0,1\n1,2",
    ):
        with pytest.raises(InputError, match=r"start .* is not understood"):
            read(text)


def test_doubtful_headings(read):
    assert read("Time,Current,Voltage\n0,1,5\n1,2,6")[1].tolist() == [5, 6]
    assert "megavolts" in read("TIME(US),CH1(MV)\n0,1\n1,2")[2][0]


def test_settings_in_a_second_file(read, tmp_path):
    (tmp_path / "a.csv").write_text("SignalResolution:2e-009:\nXStart:-1e-008:\n")
    time, voltage, _ = read("0.5\n1.5\n0.25", name="a.Wfm.csv")
    assert time == pytest.approx([-1e-8, -8e-9, -6e-9]) and voltage.tolist() == [0.5, 1.5, 0.25]


@pytest.mark.parametrize(("mark", "separator"), [(".", ","), (",", ";"), (".", " ")])
def test_a_long_record_with_a_gap(read, mark, separator):
    rows = [f"{n}{mark}0{separator}{n % 7}{mark}5" for n in range(60_000)]
    rows[50_000] = f"50000{mark}0{separator}9{mark}9e37"
    time, voltage, notes = read("\n".join([f"t(ns){separator}U(kV)", *rows, ""]))
    kept = np.delete(np.arange(60_000), 50_000)
    assert np.allclose(time, kept * 1e-9, 1e-12, 0) and np.allclose(voltage, kept % 7 * 1e3 + 500)
    assert len(notes) == 1 and "50002" in notes[0]


def test_times_that_are_rounded_until_they_repeat(read):
    rows = (f"{1e-3 + n * 4e-9:.5e},{n}" for n in range(1001))
    time, _, notes = read("\n".join(["t (s),U (V)", *rows]))
    assert np.diff(time) == pytest.approx(4e-9) and "evenly spaced" in notes[0]


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        (b"AG10\x00\x01\x02", "a.bin", "Keysight or Agilent binary"),
        (b"\xa5\xa5\x00\x00\x01", "a.wfm", "Rigol binary"),
        (b"#9000001234WAVEDESC\x00\x01", "a.trc", "LeCroy binary"),
        ("# Hz S RI R 50\n1 0 0\n2 0 0", "a.s1p", "holds a sweep"),
        (
            "Vertical Scale,2\nSampling Period,1e-6\nWaveform Data,\n5,\n-9,\n7,",
            "a.csv",
            "not volts",
        ),
        ("X,CH1\nSecond,Volt\n0,0,1,5\n0,1,2,5", "a.csv", "semicolons"),
        ("Zeit,Kanal A\n(us),(mV)\n\n0,0,1,5\n1,0,2,5", "a.csv", "semicolons"),
        ("Horizontal Units,Hz\nSample Interval,10\n0,1\n10,2", "a.csv", "a spectrum"),
        ("Segments,2,SegmentSize,2\nTime,Ampl\n0,1\n1,2\n0,3\n1,4", "a.csv", "several segments"),
        ("X,CH1\nSequence,Volt\n0,1\n1,2", "a.csv", "no times"),
    ],
)
def test_refusals_name_their_cause(read, content, name, message):
    with pytest.raises(InputError, match=message):
        read(content, name=name)


def configuration(kind, samples=3):
    return (
        "Station,Recorder,1999\n3,3A,0D\n1,IA,A,,A,1,0,0,-32767,32767,1,1,P\n"
        "2,VA,A,,kV,0.5,1,0,-32767,32767,1,1,P\n3,VB,B,,V,0.1,0,0,-32767,32767,2200,1,S\n"
        f"50\n1\n1000000,{samples}\n01/01/2020,00:00:00.000000\n01/01/2020,00:00:00.000000\n"
        f"{kind}\n1\n"
    )


SAMPLES = [(1, 0, 7, 0, 10), (2, 1, 7, 20, 20), (3, 2, 7, -2, 30)]
DATA = {
    "ASCII": "".join(",".join(map(str, row)) + "\r\n" for row in SAMPLES).encode(),
    "BINARY": b"".join(struct.pack("<IIhhh", *row) for row in SAMPLES),
}


def test_comtrade_names_the_python_that_it_needs(read, tmp_path, monkeypatch):
    (tmp_path / "r.dat").write_bytes(DATA["ASCII"])
    monkeypatch.setattr(sys, "version_info", (3, 10, 13))
    with pytest.raises(InputError, match=r"r\.cfg: .* needs Python 3\.11 .* as CSV"):
        read(configuration("ASCII"), name="r.cfg")


needs_comtrade = pytest.mark.skipif(sys.version_info < (3, 11), reason="its library needs 3.11")


@needs_comtrade
@pytest.mark.parametrize("kind", DATA)
def test_comtrade_gives_primary_volts(read, tmp_path, kind):
    (tmp_path / "r.DAT").write_bytes(DATA[kind])
    time, voltage, _ = read(configuration(kind), name="r.cfg")
    assert time == pytest.approx([0, 1e-6, 2e-6]) and voltage.tolist() == [1000, 11000, 0]
    assert read_waveform(tmp_path / "r.DAT", "vb")[1] == pytest.approx([2200, 4400, 6600])
    joined = f"--- file type: CFG ---\n{configuration(kind)}--- file type: DAT {kind}: 42 ---\n"
    assert read(joined.encode() + DATA[kind], 2, "one.cff")[1].tolist() == [1000, 11000, 0]
    with pytest.raises(InputError, match="'IA' is in 'A'"):
        read_waveform(tmp_path / "r.cfg", 1)
    for samples in (4, 10**12):
        with pytest.raises(InputError, match="does not hold"):
            read(configuration(kind, samples), name="r.cfg")
    with pytest.raises(InputError, match="needs its data file"):
        read(configuration(kind), name="alone.cfg")


@needs_comtrade
@pytest.mark.parametrize("missing", ["99999", " 99999", "", "  "])
def test_comtrade_leaves_out_a_missing_sample(read, tmp_path, missing):
    (tmp_path / "r.dat").write_bytes(DATA["ASCII"].replace(b"7,20,", f"7,{missing},".encode()))
    _, voltage, notes = read(configuration("ASCII"), "VA", "r.cfg")
    assert voltage.tolist() == [1000, 0] and "missing" in notes[0]


@needs_comtrade
def test_comtrade_that_disagrees_with_itself(read, tmp_path):
    (tmp_path / "r.dat").write_bytes(DATA["ASCII"])
    assert "1 more samples" in read(configuration("ASCII", 2), "VA", "r.cfg")[2][0]
    with pytest.raises(InputError, match=r"r\.cfg:4: the channel has 14 fields"):
        read(configuration("ASCII").replace("0.5", "0,5"), name="r.cfg")
