"""Synthetic records with the missing-sample marks of each revision of IEEE C37.111."""

import struct
import sys

import pytest

from hfpath.measurements.readers.comtrade_files import read_comtrade

pytestmark = pytest.mark.skipif(sys.version_info < (3, 11), reason="its library needs 3.11")
PACKING = {"BINARY": "<IIh", "BINARY32": "<IIi", "FLOAT32": "<IIf"}


def record(folder, revision, kind, middle, date="01/02/2020,10:00:00.000000", rates="1\n1e6,3"):
    first = "S,D" if revision == 1991 else f"S,D,{revision}"
    channel = "1,U,A,,V,0.1,7,0,-32767,32767"
    text = f"{first}\n1,1A,0D\n{channel}\n50\n{rates}\n{date}\n{date}\n{kind}\n1\n"
    (folder / "r.cfg").write_text(text)
    rows = [(1, 0, 10), (2, 1, middle), (3, 2, 30)]
    if kind == "ASCII":
        (folder / "r.dat").write_text("".join(f"{n},{t},{v}\n" for n, t, v in rows))
    else:
        (folder / "r.dat").write_bytes(b"".join(struct.pack(PACKING[kind], *r) for r in rows))
    return read_comtrade(folder / "r.cfg", None)


@pytest.mark.parametrize(
    ("revision", "kind", "mark"),
    [
        (1991, "ASCII", 999999),
        (1991, "BINARY", -1),
        (1999, "ASCII", 99999),
        (1999, "BINARY", -(2**15)),
        (2013, "ASCII", ""),
        (2013, "BINARY32", -(2**31)),
        (2013, "FLOAT32", -3.4028234e38),
    ],
)
def test_a_missing_sample(tmp_path, revision, kind, mark):
    _, voltage, notes = record(tmp_path, revision, kind, mark)
    assert voltage == pytest.approx([8, 10]) and "missing" in notes[0]


@pytest.mark.parametrize("revision", [1991, 2013])
def test_the_mark_of_another_revision_is_data(tmp_path, revision):
    _, voltage, notes = record(tmp_path, revision, "ASCII", 99999)
    assert voltage == pytest.approx([8, 10006.9, 10]) and "read as data" in notes[0]


@pytest.mark.parametrize(
    ("date", "step"),
    [("12/25/2020,10:00:00", 1e-6), ("", 1e-6), ("2020-12-25,23:59:60.000000001", 1e-9)],
)
def test_a_date_gives_only_the_time_base(tmp_path, date, step):
    time, _, _ = record(tmp_path, 2013, "ASCII", 20, date, "0\n0,3")
    assert time / step == pytest.approx([0, 1, 2])
