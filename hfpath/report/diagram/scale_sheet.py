"""A drawing to scale, with ordinate dimensions and labels that keep clear of each other."""

from __future__ import annotations

import itertools
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from hfpath.files import one_line
from hfpath.report.drawing import INK, LETTER, MUTED, element

ROW = 17  # of text
FAINT = "#c3cad4"
SOIL = "#efe6d6"
NOTE_LETTERS = 66

_MARGIN = 6


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def meets(self, other: Box) -> bool:
        across = self.left < other.right and other.left < self.right
        return across and self.top < other.bottom and other.top < self.bottom


def _text_box(text: str, x: float, y: float, anchor: str) -> Box:
    width = LETTER * (len(text) + 0.6 * min(len(text), 3))  # short names are capitals
    left = x - width * {"start": 0, "middle": 0.5, "end": 1}[anchor]
    return Box(left, y - ROW / 2, left + width, y + ROW / 2)


def _spread(places: Sequence[float], sizes: Sequence[float]) -> list[float]:
    """Rising ``places``, moved as little as may be so that labels of ``sizes`` do not meet."""
    packed = [end - size / 2 for end, size in zip(itertools.accumulate(sizes), sizes, strict=True)]
    runs: list[list[float]] = []  # labels that touch, with the shift that each would like
    for place, tight in zip(places, packed, strict=True):
        runs.append([place - tight])
        while len(runs) > 1 and np.mean(runs[-2]) > np.mean(runs[-1]):
            runs[-2:] = [runs[-2] + runs[-1]]
    shifts = (sum(run) / len(run) for run in runs for _ in run)
    return [tight + shift for tight, shift in zip(packed, shifts, strict=True)]


class ScaleSheet:
    """In pixels, with y downwards. It grows to hold all that is drawn, and needs no style sheet."""

    def __init__(self) -> None:
        self._under: list[Markup] = []
        self.shapes: list[Markup] = []
        self._taken: list[Box] = []
        self._areas: list[Box] = []

    @property
    def bounds(self) -> Box:
        left, top, right, bottom = zip(*self._taken, *self._areas, strict=True)
        return Box(min(left), min(top), max(right), max(bottom))

    def line(self, *points: tuple[float, float], colour: str = FAINT, dashed: bool = False) -> None:
        outline = "M" + " ".join(f"{x:.1f} {y:.1f}" for x, y in points)
        dashes = "3 3" if dashed else None
        self._under.append(
            element("path", d=outline, stroke=colour, fill="none", stroke_dasharray=dashes)
        )

    def soil(self, left: float, right: float, depth: float) -> None:
        """The ground, whose surface is at y = 0."""
        self._areas.append(Box(left, 0, right, depth))
        self._under.insert(0, element("rect", x=left, width=right - left, height=depth, fill=SOIL))
        self.line((left, 0), (right, 0), colour=INK)

    def circle(self, x: float, y: float, radius: float, fill: str, stroke: str = "none") -> Markup:
        self._taken.append(Box(x - radius, y - radius, x + radius, y + radius))
        return element("circle", cx=x, cy=y, r=radius, fill=fill, stroke=stroke)

    def text(self, text: str, x: float, y: float, anchor: str = "start", **style: object) -> Markup:
        """``y`` is the height of its middle."""
        self._taken.append(_text_box(text, x, y, anchor))
        return element("text", one_line(text), x=x, y=y + 4.5, text_anchor=anchor, **style)

    def write(self, text: str, x: float, y: float, anchor: str = "start", fill: str = INK) -> None:
        self.shapes.append(self.text(text, x, y, anchor, fill=fill))

    def _is_free(self, text: str, x: float, y: float, anchor: str) -> bool:
        return not any(map(_text_box(text, x, y, anchor).meets, self._taken))

    def name(self, text: str, x: float, y: float, clear: float, colour: str) -> Markup:
        """A label ``clear`` of a point: next to it, or else higher up on a leader."""
        above = y - clear - ROW / 2
        near = [
            (x, above, "middle"),
            (x + clear, above + 6, "start"),
            (x - clear, above + 6, "end"),
        ]
        higher = ((x, above - ROW * row, "middle") for row in itertools.count(1))
        spot = next(each for each in itertools.chain(near, higher) if self._is_free(text, *each))
        if spot not in near:
            self.line((x, y), (x, spot[1] + ROW / 2), colour=colour)
        halo = {"stroke": "white", "stroke_width": 3, "paint_order": "stroke"}
        at_x, at_y, anchor = spot
        return self.text(text, at_x, at_y, anchor, fill=colour, font_weight=600, **halo)

    def levels(self, title: str, marks: Iterable[tuple[str, float, float]], edge: float) -> None:
        """Dimensions beside ``edge``, on the left if it is negative. A mark is a text, x and y."""
        side, anchor = (-1, "end") if edge < 0 else (1, "start")
        # Of wires at one level, the one furthest from the edge begins the line.
        found = {text: (x, y) for text, x, y in sorted(marks, key=lambda mark: -side * mark[1])}
        texts = sorted(found, key=lambda text: found[text][1])
        rows = _spread([found[text][1] for text in texts], [ROW] * len(texts))
        for text, row in zip(texts, rows, strict=True):
            x, y = found[text]
            self.line((x, y), (edge, y), (edge + 12 * side, row))
            self.write(text, edge + 15 * side, row, anchor)
        for number, words in enumerate(title.split("\n")[::-1], 1):
            self.write(words, edge + 15 * side, rows[0] - 2 - ROW * number, anchor, MUTED)

    def offsets(self, title: str, marks: Iterable[tuple[str, float, float]]) -> None:
        """Dimensions in a row below all that is drawn."""
        edge = self.bounds.bottom
        found = {text: (x, y) for text, x, y in sorted(marks, key=lambda mark: -mark[2])}
        texts = sorted(found, key=found.__getitem__)
        widths = [LETTER * len(text) + 12 for text in texts]
        for text, at in zip(texts, _spread([found[t][0] for t in texts], widths), strict=True):
            x, y = found[text]
            self.line((x, y), (x, edge + 2), (at, edge + 16))
            self.write(text, at, edge + 25, "middle")
        xs = [x for x, _ in found.values()]
        self.write(title, (min(xs) + max(xs)) / 2, self.bounds.bottom + ROW / 2, "middle", MUTED)

    def notes(self, notes: Sequence[str], letters: int = NOTE_LETTERS) -> None:
        left, _, right, bottom = self.bounds
        for row, text in enumerate(_lines(notes, max(letters, int((right - left) / LETTER)))):
            self.write(text, left, bottom + ROW * (row + 1))

    def svg(self, title: str) -> Markup:
        left, top, right, bottom = self.bounds
        width, height = round(right - left + 2 * _MARGIN), round(bottom - top + 2 * _MARGIN)
        return element(
            "svg",
            self._under + self.shapes,
            xmlns="http://www.w3.org/2000/svg",
            viewBox=f"{left - _MARGIN:.0f} {top - _MARGIN:.0f} {width} {height}",
            width=width,
            height=height,
            class_="cross-section",
            font_family="sans-serif",
            font_size=13,
            style="background:white",
            role="img",
            aria_label=one_line(title),
        )


def _lines(notes: Sequence[str], letters: int) -> Iterator[str]:
    for note in notes:
        yield from textwrap.wrap(note, letters, max_lines=4, placeholder="…")
