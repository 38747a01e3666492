"""The towers of a route in GeoJSON, KML, KMZ or GPX."""

from __future__ import annotations

import io
import json
import math
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

from lxml import etree

from hfpath.decoding import decode_text
from hfpath.description.survey_positions import check_on_earth, on_earth
from hfpath.errors import InputError, quote, suggest

MOST_POINTS = 100_000
MOST_LINES = 1_000
MOST_TAGS = 1_000_000
DEEPEST = 50

_SAME_PLACE = 1.0  # m
_WIDEST_JOINT = 50.0  # m, between the ends of two parts of a line
_LONGEST_MEAN_SPAN = 1000.0  # m; points further apart are landmarks
_START = re.compile(r'\s*(?:(<[?!]|<(?:\w+:)?(?:kml|gpx)\b)|((//|```).*\n)?\{\s*["}])')
_EXPORT_ONE = "Export only the one line, or its towers."

Spot = tuple[float, float]  # latitude and longitude


class MapPoint(NamedTuple):
    spot: Spot
    properties: dict[str, str]


@dataclass
class _Feature:
    """``names`` are its own and its folders'."""

    is_line: bool
    spots: list[Spot]
    properties: dict[str, str]
    names: list[str] = field(default_factory=list)


def is_map(text: str) -> bool:
    return _START.match(text) is not None


def kml_in(archive: bytes, file: str, limit: int) -> str | None:
    """The text of a KMZ file. None for any other archive."""
    try:
        with zipfile.ZipFile(io.BytesIO(archive)) as opened:
            part = next((p for p in opened.infolist() if p.filename.lower().endswith(".kml")), None)
            if part is None or part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                return None
            if part.file_size > limit:
                raise InputError(f"it unpacks to over the limit of {limit} bytes", _EXPORT_ONE)
            with opened.open(part) as stream:
                return decode_text(stream.read(part.file_size), file)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        return None


def read_map(text: str, name: str | None, longest: float) -> tuple[list[MapPoint], list[str]]:
    """The towers, and warnings. A drawn line is cut into parts of at most ``longest`` metres."""
    features, count = [], 0
    for feature in _xml_features(text) if text.lstrip()[0] == "<" else _json_features(text):
        if (count := count + len(feature.spots)) > MOST_POINTS:
            raise InputError(f"there are over {MOST_POINTS} points", _EXPORT_ONE)
        features.append(feature)
    if name is not None:
        names = list(dict.fromkeys(each for feature in features for each in feature.names))
        features = [f for f in features if name.casefold() in map(str.casefold, f.names)]
        if not features:
            raise InputError(f"there is no line or folder {quote(name)}", suggest(name, names))
    for feature in features:
        for spot in feature.spots:
            check_on_earth(spot)
    points = [MapPoint(spot, f.properties) for f in features if not f.is_line for spot in f.spots]
    lines = [feature for feature in features if feature.is_line and len(feature.spots) > 1]
    if not lines and len(points) < 2:
        raise InputError("the file holds no line, and fewer than two points", _EXPORT_ONE)
    if not lines:
        return points, ["each point is taken as a tower; remove any that is not"]

    marked = {point.spot: point.properties for point in points}
    vertices = {spot for line in lines for spot in line.spots}
    length = sum(on_earth(*ends) for line in lines for ends in pairwise(line.spots))
    on_line = len(vertices & marked.keys())
    if (
        len(points) > 2
        and on_line < 0.8 * len(marked)
        and length < _LONGEST_MEAN_SPAN * len(points)
    ):
        return points, [
            f"each point is taken as a tower, and the drawn line of {length:.0f} m is not used; "
            "remove any point that is no tower"
        ]
    towers = [MapPoint(spot, marked.get(spot, {})) for spot in _spaced(_joined(lines), longest)]
    if all(tower.spot in marked for tower in towers[1:-1]) and on_line > 2:
        return towers, []
    return towers, [
        "the points of the drawn line are taken as towers, but may be only its bends or the fixes "
        "of a track. The length holds if it follows the route; the spans may not"
    ]


def _joined(lines: list[_Feature]) -> list[Spot]:
    """The parts end to end, in the direction of the first."""
    if len(lines) > MOST_LINES:
        raise InputError(f"there are over {MOST_LINES} lines", _EXPORT_ONE)
    route, rest = list(lines[0].spots), [line.spots for line in lines[1:]]
    while rest:
        gap, index, end, tip = min(
            (on_earth(route[end], part[tip]), index, end, tip)
            for index, part in enumerate(rest)
            for end in (-1, 0)
            for tip in (0, -1)
        )
        if gap > _WIDEST_JOINT:
            names = list(dict.fromkeys(quote(line.names[0]) for line in lines if line.names))
            choice = f" Or name one in sheet: {', '.join(names[:8])}." if len(names) > 1 else ""
            raise InputError(f"its {len(lines)} lines do not join end to end", _EXPORT_ONE + choice)
        part = rest.pop(index)
        part = part[::-1] if end == tip else part
        route = route + part if end else part + route
    return route


def _spaced(route: list[Spot], longest: float) -> list[Spot]:
    """Without repeated points, and with more of them along a long straight."""
    kept = route[:1]
    for spot in route[1:]:
        last = kept[-1]
        if (gap := on_earth(last, spot)) < _SAME_PLACE:
            continue
        parts = math.ceil(gap / (0.9 * longest)) if gap > longest else 1
        north, east = spot[0] - last[0], math.remainder(spot[1] - last[1], 360)
        kept += [(last[0] + north * k / parts, last[1] + east * k / parts) for k in range(1, parts)]
        kept.append(spot)
        if len(kept) > MOST_POINTS:
            raise InputError("the line is far too long", "Check that its points are in degrees.")
    return kept


def _too_deep() -> InputError:
    return InputError(f"the file is nested over {DEEPEST} deep", _EXPORT_ONE)


def _json_features(text: str) -> Iterator[_Feature]:
    try:
        yield from _geometries(json.loads(text), {}, 0)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        cause = f"this is not well-formed JSON: {error.msg}"
        raise InputError(cause, "Export it again.", line=error.lineno) from None
    except RecursionError:
        raise _too_deep() from None
    except (AttributeError, LookupError, OverflowError, TypeError, ValueError):
        raise InputError(
            "this is not GeoJSON, or a feature's coordinates are not numbers",
            "Export it as GeoJSON, with longitude and latitude in degrees.",
        ) from None


def _geometries(item: Any, properties: dict[str, str], depth: int) -> Iterator[_Feature]:
    if depth > DEEPEST:
        raise _too_deep()
    kind = item["type"]
    if kind == "Feature":
        given = (item.get("properties") or {}).items()
        properties = {
            key: str(value) for key, value in given if isinstance(value, str | int | float)
        }
    inside = item.get("features") or item.get("geometries") or [item.get("geometry")]
    for each in filter(None, inside):
        yield from _geometries(each, properties, depth + 1)
    if kind in ("Point", "MultiPoint", "LineString", "MultiLineString"):
        given = item["coordinates"]
        parts = {"Point": [[given]], "MultiLineString": given}.get(kind, [given])
        names = [value for key, value in properties.items() if key.casefold() in ("name", "ref")]
        for part in filter(None, parts):
            spots = [(float(latitude), float(longitude)) for longitude, latitude, *_ in part]
            yield _Feature("Line" in kind, spots, properties, names)


def _xml_features(text: str) -> Iterator[_Feature]:
    if re.search(r"<!ENTITY|\A(?:(?!<\w).)*?<!DOCTYPE", text, re.DOTALL):
        raise InputError("DTDs and entities are not allowed", "Remove the DOCTYPE.")
    if text.count("<") > MOST_TAGS:
        raise InputError(f"the file has over {MOST_TAGS} tags", _EXPORT_ONE)
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
    )
    try:
        root = etree.fromstring(re.sub(r"\A\s*<\?xml[^>]*>", "", text).encode(), parser)
    except etree.XMLSyntaxError as error:
        cause = f"this is not well-formed XML: {error.msg}"
        raise InputError(cause, "Export it again.", line=error.lineno) from None
    if etree.QName(root).localname not in ("kml", "gpx"):
        raise InputError("this XML is neither KML nor GPX", "Save a table as CSV or xlsx.")
    return _elements(root, [], {}, 0)


def _elements(
    element: etree._Element, names: list[str], properties: dict[str, str], depth: int
) -> Iterator[_Feature]:
    if depth > DEEPEST:
        raise _too_deep()
    kind = etree.QName(element).localname
    if name := (element.findtext("{*}name") or "").strip():
        names = [name, *names]
    if kind in ("Placemark", "wpt"):
        properties = {"name": name}
        for data in element.iterfind("{*}ExtendedData//*[@name]"):
            properties[data.get("name", "")] = data.findtext("{*}value") or data.text or ""
    if kind not in ("Point", "LineString", "wpt", "rte", "trkseg"):
        for child in element:
            yield from _elements(child, names, properties, depth + 1)
        return
    if kind in ("Point", "LineString"):
        words = (element.findtext("{*}coordinates") or "").split(",")
        written = [word.split(",")[:2][::-1] for word in ",".join(map(str.strip, words)).split()]
    else:
        fixes = element.iter("{*}wpt", "{*}rtept", "{*}trkpt")
        written = [[fix.get("lat", ""), fix.get("lon", "")] for fix in fixes]
    try:
        spots = [(float(latitude), float(longitude)) for latitude, longitude in written]
    except ValueError:
        raise InputError(
            f"the coordinates of this <{kind}> are not pairs of numbers",
            "Give degrees, with decimal points.",
            line=element.sourceline,
        ) from None
    yield _Feature(kind not in ("Point", "wpt"), spots, properties, names)
