"""Synthetic routes as utilities hold them: out of order, under other headings, and on maps."""

import json
import zipfile

import numpy as np
import pytest

import hfpath as hf
from hfpath.cells import text_rows
from hfpath.description.schedule_table import read_schedule
from hfpath.report.diagram.profile import route_charts
from hfpath.report.plots.chart_svg import PANEL_ASPECT

# On WGS 84 at 45 degrees, a degree is 111,132 m to the north and 78,847 m to the east.
SPOTS = [(44.994, 10), (44.997, 10), (45, 10), (45, 10.005)]
SPANS = pytest.approx([333.40, 333.40, 394.23], abs=0.01)
PAIRS = [[east, north] for north, east in SPOTS]


def read(folder, text, sheet=None, columns=None):
    (folder / "route").write_text(text, encoding="utf-8")
    spans, notes, _ = read_schedule(str(folder / "route"), sheet, columns, lambda _: False)
    return [span.length for span in spans], " ".join(notes)


def path_of(folder, text, **more):
    (folder / "route").write_text(text, encoding="utf-8")
    spans = hf.Spans(file=folder / "route", **more)
    line = hf.Line("w", "e", spans, tower="220 kV flat", earth=100)
    return hf.Path(hf.Sweep(1e5, 2e5, points=2), line, hf.Port("p", at="w.B", z0=400))


@pytest.mark.parametrize("seed", range(15))
def test_disordered_rows_give_the_true_length_or_the_warning(tmp_path, seed):
    random = np.random.default_rng(seed)
    count = int(random.integers(5, 60))
    lengths = random.uniform(120, 600, count - 1)
    bearings = np.cumsum(random.uniform(-1.5, 1.5, count - 1) * (random.random(count - 1) < 0.2))
    plan = np.cumsum([0, *lengths * np.exp(1j * (np.clip(bearings, -1.2, 1.2) + seed))])
    towers = list(range(count))
    cut = int(random.integers(1, count - 2))
    orders = [
        towers,
        towers[::-1],
        random.permutation(towers),
        sorted(towers, key=str),
        towers[:cut] + towers[cut:][::-1],
        towers[cut:] + towers[:cut],
        [*towers[:cut], cut + 1, cut, *towers[cut + 2 :]],
    ]
    for kind, order in enumerate(orders):
        rows = [f"T{k},{plan[k].real:.4f},{plan[k].imag:.4f}" for k in order]
        for heading in ("tower no", "remark"):
            try:
                found, notes = read(tmp_path, "\n".join([f"{heading},x (m),y (m)", *rows]))
            except hf.InputError as error:  # a jump of over 5 km is no span
                found, notes = [], str(error)
            true = sum(found) == pytest.approx(lengths.sum(), abs=0.01)
            assert true != ("doubles back" in notes)
            assert true or heading == "remark"
            assert kind > 1 or not notes


@pytest.mark.parametrize(
    ("heading", "corner", "warned"),
    [
        ("remark", [0, -300 * np.exp(0.6j)], False),  # a turn of 146 degrees, and no shorter order
        ("remark", [300, 0], True),  # two rows are swapped
        ("tower no", [300, 0], False),  # the line is built so
    ],
)
def test_a_sharp_turn_warns_only_where_the_order_is_in_doubt(tmp_path, heading, corner, warned):
    onward = 300 + 300 * np.arange(1, 30) if corner[0] else corner[1] * np.arange(2, 30)
    plan = np.array([*(-300 * np.arange(30, 0, -1)), *corner, *onward], complex)
    rows = [f"{k},{spot.real:.2f},{spot.imag:.2f}" for k, spot in enumerate(plan)]
    _, notes = read(tmp_path, "\n".join([f"{heading},x (m),y (m)", *rows]))
    assert ("doubles back" in notes) == warned


@pytest.mark.parametrize(
    ("text", "lengths", "words"),
    [
        ("no,length (m)\n1,100\n3,300\n2A,250\n2,200\n", [100, 200, 250, 300], "'1' to '3'"),
        ("no,length (m)\n3,300\n2,200\n1,100\n", [300, 200, 100], ""),
        ("no,length (m)\n1,100\n101,150\n2,200\n", [100, 150, 200], "have gaps"),
        ("seq,length (m)\n1,100\n101,150\n2,200\n", [100, 200, 150], "order of 'seq'"),
        ("order,length (m)\n2,200\n1,100\n3,300\n", [100, 200, 300], "order of 'order'"),
        ("no,chainage (m)\n1,0\n9,100\n2,300\n", [100, 200], ""),
        ("no,chainage (m)\n1,0\n3,300\n2,100\n", [100, 200], "order of 'no'"),
        ("no,length (m)\nWest,50\n2,200\n1,100\n3,300\nEast,\n", [50, 100, 200, 300], "'West' to"),
        ("no,chainage (m)\nWest,0\n2,150\n3,50\n1,350\nEast,380\n", [50, 100, 200, 30], "'East'"),
        ("chainage (m)\n300\n100\n0\n", [200, 100], "at 300 m"),
        ("tower,x (m),y (m)\n1,0,0\n3,0,300\n2,0,100\n", [100, 200], "order of 'tower'"),
        ("Structure Number,X Easting (ft),Y Northing (ft)\n1,0,0\n2,1000,0\n", [304.8], ""),
        ("tower no\tlength (m)\ttower type\n1\t310\t220 kV flat\n", [310], ""),
        ("X,Y\n" + "\n".join(f"{x},{y}" for x, y in PAIRS), SPANS, "longitude and latitude"),
        ("x (m),y (m),lat,lon\n0,0,45,10\n557,0,45,10.005\n", [557], "the 394 m by latitude"),
        ("x (m),y (m),lat,lon\n0,0,45,10\n394,0,45,10.005\n", [394], ""),
        ("length (ft),lat,lon\n394,45,10\n,45,10.005\n", [120.0912], "disagrees"),
        ("no,length (m)\n1,300\n2,310\n2,310\n", [300, 310, 310], "line 4 repeats the row"),
        ("no,length (m)\n1,300\n2,300\n3,300\n", [300, 300, 300], ""),
        ("length (m),height (m)\n300,92\n300,95\n", [300, 300], "look like altitudes"),
        ("length (m),height (m)\n300,20\n900,120\n300,20\n", [300, 900, 300], ""),
    ],
)
def test_order_and_warnings(tmp_path, text, lengths, words):
    found, notes = read(tmp_path, text)
    assert found == lengths
    assert words in notes if words else not notes


@pytest.mark.parametrize(
    "columns",
    [
        {"Apoyo": "number", "Vano, m": "length", "Height": "-"},
        "apoyo=number; Vano, m=length (m); height=-",
    ],
)
def test_own_headings_survive_saving(tmp_path, columns):
    text = "Apoyo;Vano, m;Height;length (m)\n2;365,5;640;9\n1;310;612;9\n3;200;650;9\n"
    hf.save(path_of(tmp_path, text, columns=columns), tmp_path / "p.xml")
    assert hf.load(tmp_path / "p.xml").lines[0].schedule.towers == (0, 310, 675.5, 875.5)


def feature(kind, coordinates, **properties):
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def geojson(*features):
    return json.dumps({"type": "FeatureCollection", "features": features})


def placemark(kind, pairs, name=""):
    text = " ".join(f"{x}, {y},480" for x, y in pairs)
    geometry = f"<{kind}><coordinates>{text}</coordinates></{kind}>"
    return f"<Placemark><name>{name}</name>{geometry}</Placemark>"


def kml(*parts):
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Folder>{"".join(parts)}</Folder></kml>'


def fixes(tag):
    return "".join(f'<{tag} lat="{y}" lon="{x}"><ele>480</ele></{tag}>' for x, y in PAIRS)


MIXED = (2, 0, 3, 1)
TWO_LINES = kml(
    placemark("LineString", PAIRS, "L1"), placemark("LineString", [[9, 9], [9, 8]], "L2")
)
MAPS = {
    "line": (geojson(feature("LineString", PAIRS)), "may be only its bends"),
    "parts": (geojson(feature("MultiLineString", [PAIRS[1:3], PAIRS[:1:-1], PAIRS[:2]])), "bends"),
    "points": (geojson(*(feature("Point", PAIRS[k], ref=k, height=40) for k in MIXED)), "'height'"),
    "both": (
        geojson(*(feature("Point", PAIRS[k]) for k in MIXED), feature("LineString", PAIRS)),
        "",
    ),
    "kml line": (kml(placemark("Point", [[9, 9]]), placemark("LineString", PAIRS)), "bends"),
    "kml points": (kml(*(placemark("Point", [PAIRS[k]], f"T{k}") for k in MIXED)), "'T0' to 'T3'"),
    "waypoints": (f"<gpx>{fixes('wpt')}</gpx>", "each point is taken as a tower"),
    "track": (f"<gpx><trk><trkseg>{fixes('trkpt')}</trkseg></trk></gpx>", "bends"),
    "route": (f"<gpx><rte>{fixes('rtept')}</rte></gpx>", "bends"),
}


@pytest.mark.parametrize("kind", MAPS)
def test_map_files(tmp_path, kind):
    text, words = MAPS[kind]
    found, notes = read(tmp_path, text)
    assert found == SPANS
    assert words in notes if words else not notes


def test_a_line_is_chosen_by_name_in_a_kmz(tmp_path):
    with zipfile.ZipFile(tmp_path / "r.kmz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", TWO_LINES)
    assert [span.length for span in read_schedule(str(tmp_path / "r.kmz"), "l1").spans] == SPANS


def test_a_long_straight_is_divided(tmp_path):
    found, _ = read(tmp_path, geojson(feature("LineString", [[10, 44.95], [10, 45.05]])))
    assert (len(found), sum(found)) == (3, pytest.approx(11113.2, abs=0.1))


REFUSED = {
    "do not join.*'L1', 'L2'": TWO_LINES,
    "entities are not allowed": '<!DOCTYPE kml [<!ENTITY a "b">]><kml>&a;</kml>',
    "nested over": "<kml>" + "<Folder>" * 60 + "</Folder>" * 60 + "</kml>",
    "nested over 50": '{"a":' + "[" * 200_000,
    "not well-formed JSON": '{"type": ',
    "not GeoJSON": geojson(feature("LineString", [[1], [2]])),
    "no place on earth": geojson(feature("LineString", [[5e5, 5e6], [5e5, 5.1e6]])),
    "at point 1, the span is 0 m": geojson(*[feature("Point", PAIRS[0])] * 2),
    "not pairs of numbers": '<gpx><wpt lat="45,1" lon="10"/></gpx>',
    "over the limit of 5000 km": "length (m)\n" + "4999\n" * 1001,
    "over 20000 spans": "length (m)\n" + "30\n" * 20_001,
    "They are 'WKT', 'name'": "WKT,name\nPOINT (11 48),T1\nPOINT (11 48.003),T2\n",
    "They are 'Apoyo n', 'Vano m'": "Apoyo n\tVano m\n1\t300\n",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals(tmp_path, cause):
    with pytest.raises(hf.InputError, match=cause):
        read(tmp_path, REFUSED[cause])


@pytest.mark.parametrize(
    ("columns", "cause"),
    [("Vano", "no list of pairs"), ("Vano=lenght", "'length'"), ("Vamo=length (m)", "'Vano'")],
)
def test_mistakes_in_columns(tmp_path, columns, cause):
    with pytest.raises(hf.InputError, match=cause):
        read(tmp_path, "Vano\n300\n", columns=columns)


@pytest.mark.parametrize(
    ("lines", "separator"),
    [
        (["f\tnote", "100\ttap 1 of 3", "200\ttap 2 of 3"], "\t"),
        (["f,R,note", "100,5,taps 1 2 3 4 5 6", "200,6,taps 1 2 3 4 5 6"], ","),
        (["f,kHz R,ohm note", "100,5 32,4 ok", "200,5 33,4 ok"], " "),
    ],
)
def test_spaces_separate_only_where_nothing_else_fits(lines, separator):
    assert text_rows(lines)[1] == separator


def test_the_plan_is_to_scale(tmp_path):
    plan, _ = route_charts(path_of(tmp_path, MAPS["line"][0]).lines[0])
    (panel,) = plan.panels
    route = panel.series[0]
    assert (route.x[-1], route.y[-1]) == pytest.approx((0.394, 0.667), rel=0.005)
    shape = np.ptp(plan.x_range) / np.ptp(panel.y_range)
    assert shape == pytest.approx(PANEL_ASPECT / plan.panel_height)
