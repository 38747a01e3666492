"""Tower schedules as people save them. Each form must give the clean table's spans."""

import openpyxl
import pytest

import hfpath as hf
from hfpath.description.schedule_table import read_schedule

CLEAN = [(300.5, "T1", 100), (250, "T2", None), (410, "", 30)]
FORMS = {
    "clean": "length (m),tower,earth\n300.5,T1,100\n250,T2,\n410,,30\n",
    "russian": "Ведомость опор\n\n№;Длина пролёта, м;Тип опоры;Грунт, Ом·м\n"
    "1;300,5;T1;100\n2;250;T2;-\n3;410;;30\nИтого;960,5\n",
    "units row": "Tower\tType\tSPAN\tSoil\n\t\t[km]\tohm m\n1\tT1\t0.3005\t100\n2\tT2\t.25\n"
    "3\t\t0.41\t30\n4\tT1\n",
    "units in cells": "span,tower,resistivity\n300.5 m,T1,100 ohm*m\n0.25 km,T2\n410m,,30\nChecked",
    "back spans": "length_m,tower,earth\n,T1,100\n300.5\n250,T2\n410,,30\n",
    "distances": "chainage [m],tower,earth\n0,T1,100\n300.5,T2\n550.5,,30\n960.5,T1\n",
    "coordinates": "x (m),y (m),tower,earth\n0,0,T1,100\n0,300.5,T2\n150,500.5,,30\n560,500.5\n",
    "numbered": "span,length (m),tower,earth\n1,300.5,T1,100\n2,250,T2\n3,410,,30\n",
    "aligned": "length (m)   tower   earth\n300.5   T1   100\n250   T2   -\n410   -   30\n",
}


def spans(folder, text, encoding="utf-8"):
    (folder / "s.csv").write_text(text, encoding=encoding)
    return read_schedule(str(folder / "s.csv"), None)[:2]


def figures(rows):
    return [(row.length, row.tower, row.earth) for row in rows]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
@pytest.mark.parametrize("form", FORMS)
def test_forms(tmp_path, form, encoding):
    rows, notes = spans(tmp_path, FORMS[form], encoding)
    assert (figures(rows), notes) == (CLEAN, [])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("length (m),tower\n300,T1\n250,NA\n", "'NA' of line 3 is read as blank"),
        (
            "length (m),tower\n300,T1\n250,T1\n550,\n",
            "is the sum of the spans, and is taken as a span",
        ),
    ],
)
def test_what_may_be_meant_otherwise_is_named(tmp_path, text, words):
    (note,) = spans(tmp_path, text)[1]
    assert words in note


@pytest.mark.parametrize("last", [["=A2*2", "T1", 5], [250, "T1", "=C2+1"]])
def test_a_formula_with_no_stored_value_is_not_a_blank(tmp_path, last):
    book = openpyxl.Workbook()
    for row in (["length (m)", "tower", "sag (m)"], [300, "T1", 5], last):
        book.active.append(row)
    book.save(tmp_path / "s.xlsx")
    with pytest.raises(hf.InputError, match="UNCOMPUTED"):
        read_schedule(str(tmp_path / "s.xlsx"), None)


def test_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Line 7"], ["length (m)", "tower", "earth"], *CLEAN):
        book.active.append(row)
    book.save(tmp_path / "s.xlsx")
    assert figures(read_schedule(str(tmp_path / "s.xlsx"), None)[0]) == CLEAN


def test_degrees(tmp_path):
    # On WGS 84 at 45 degrees, a degree is 111,132 m to the north and 78,847 m to the east.
    rows, _ = spans(tmp_path, "lat,lon\n44.995,10\n45.005,10\n45,10\n45,10.01\n")
    assert (rows[0].length, rows[2].length) == pytest.approx((1111.32, 788.47), abs=0.01)


def line(folder, text, **more):
    (folder / "s.csv").write_text(text)
    given = {"tower": "220 kV flat", "earth": 100} | more
    made = hf.Line("w", "e", hf.Spans(file=folder / "s.csv"), **given)
    return hf.Path(hf.Sweep(1e5, 2e5, points=2), made, hf.Port("p", at="w.B", z0=400)).lines[0]


def test_height_and_sag_hold_for_their_row_only(tmp_path):
    text = "length (m),height (m),extension (ft),sag (m)\n300,20,,9\n300\n300,,10\n"
    wires = [span.tower.wires[0] for span in line(tmp_path, text).schedule.spans]
    assert [(w.height, w.sag) for w in wires] == [(20, 9), (15, 7), (pytest.approx(18.048), 7)]


def test_what_is_not_used_is_named(tmp_path):
    found = line(tmp_path, "length (m),heigth (m),earth\n300,20,30\n").schedule.warnings
    assert "'heigth (m)'" in found[0]
    assert "gives earth" in found[1]
    assert "remark" in spans(tmp_path, "length (m)\n300\nabout 300\n")[1][0]


def test_five_thousand_spans(tmp_path):
    assert line(tmp_path, "length (m)\n" + "300\n" * 5000).length == 1.5e6


@pytest.mark.parametrize(
    ("text", "cause", "row"),
    [
        ("", "no heading tells", None),
        ("length\n300\n", "has no unit", 1),
        ("length (m)\n", "no span", 1),
        ("length (m),span (m)\n300,300\n", "mean the same", 1),
        ("length (m),tower\n300,5,220 kV flat\n", "3 cells under 2", 2),
        ("length (m);sag (m)\n1,300;5\n", "decimals or thousands", 2),
        ("length (m);tower\n4000;\n3000;\n7,000;\n", "decimals or thousands", 4),
        ("length (m),sag (m)\n300,5\n,5\n300,5\n", "length is missing", 3),
        ("length (m),sag (m)\n300,#REF!\n", "not a number", 2),
        ("length (m),sag (m)\n300,inf\n", "not a number", 2),
        ("length (km)\n300\n", "outside 1 to 5000 m", 2),
        ("distance (m)\n0\n300\n200\n", "-100 m", 3),
        ("length (m),tower\n300,\n300,none such\n", "no tower", 3),
        ("length (m),tower\n300,\n300,220 kV double circuit\n", "has the wires", 3),
        ("length (m),sag (m)\n300,5\n300,16\n", "buried", 3),
        ("length (m),phases\n300,A A B\n", "twice", 2),
        ("length (m),earth\n300,0\n", "earth is 0", 2),
    ],
)
def test_slips_name_their_row(tmp_path, text, cause, row):
    with pytest.raises(hf.InputError, match=cause) as caught:
        line(tmp_path, text)
    assert (str(caught.value.file)[-5:], caught.value.line) == ("s.csv", row)


@pytest.mark.parametrize(
    ("more", "cause"),
    [({"length": 900}, "add up to 300 m"), ({"earth": None}, "earth is missing")],
)
def test_the_line_must_agree_with_its_table(tmp_path, more, cause):
    with pytest.raises(hf.InputError, match=cause):
        line(tmp_path, "length (m)\n300\n", **more)


@pytest.mark.parametrize("missing", ["tower", "length", "earth"])
def test_a_line_with_no_table_needs_them_all(missing):
    with pytest.raises(hf.InputError, match=f"{missing} is missing"):
        hf.Line("w", "e", **{"tower": "t", "length": 900, "earth": 100, missing: None})


@pytest.mark.parametrize(
    "text",
    [
        "No,Back span (m),Ahead span (m)\n1,,300\n2,300,250.5\n3,250.5,410\n4,410,\n",
        "remarks,length (m)\n,300\n,250.5\nSubtotal,550.5\n,410\nGrand total,960.5\n",
        "chainage\n0+000\n0+300\n0+550.5\nkm 0+960.5\n",
        "chainage (km)\n0+000\n0+300\n0+550.5\n0+960.5\n",
        "Пикет;№\n0+00;1\nПК3+0;2\nПК 5+50,5;3\n9+60,5;4\n",
        "chainage (m),length (m)\n0,300\n300,250.5\n550.5,410\n960.5\n",
        "chainage (m),length (m)\n300,300\n550.5,250.5\n960.5,410\n",
    ],
)
def test_surveyors_habits(tmp_path, text):
    rows, notes = spans(tmp_path, text)
    assert ([row.length for row in rows], notes) == ([300, 250.5, 410], [])


def test_stations_are_hundreds_of_feet_only_if_the_heading_says_so(tmp_path):
    rows, _ = spans(tmp_path, "Station (ft)\n0+00\n12+50\n")
    assert rows[0].length == pytest.approx(1250 * 0.3048)
    with pytest.raises(hf.InputError, match="several ways"):
        spans(tmp_path, "Station\n0+00\n12+50\n")


def test_a_sum_with_no_label_is_no_span(tmp_path):
    text = "length (m),tower\n300,T1\n250,T1\n410,T1\n960,"
    rows, (note,) = spans(tmp_path, text)
    assert (len(rows), "line 5 is the sum" in note) == (3, True)
    assert len(spans(tmp_path, text + "T1")[0]) == 4


def test_distances_beside_the_lengths_show_a_lost_row(tmp_path):
    _, (note,) = spans(tmp_path, "chainage (m),length (m)\n0,300\n550,410\n960,\n")
    assert "add up to 710 m" in note


@pytest.mark.parametrize(
    ("text", "lengths"),
    [
        ("length (m);tower\n300,125;T\n2,250;T\n", [300.125, 2.25]),
        ("length (m);tower\n300.125;T\n", [300.125]),
        ('length (ft),tower\n"1,250",T\n1000,T\n', [381, 304.8]),
        ("tower,length (m)\nSum-1,300\nT,350\n", [300, 350]),
    ],
)
def test_what_can_be_read_in_one_way_only_is_read(tmp_path, text, lengths):
    assert [row.length for row in spans(tmp_path, text)[0]] == lengths


def test_minutes_seconds_and_hemispheres(tmp_path):
    plain = spans(tmp_path, "lat,lon\n-45.505,0.001\n-45.51,-0.002\n")[0]
    text = "lat;lon\n45°30′18″S;0.001 E\n-45° 30.6';0°0'7.2''W\n"
    assert spans(tmp_path, text)[0] == plain
