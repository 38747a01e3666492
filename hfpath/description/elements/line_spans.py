"""A line's spans: all alike, or each from its row of a tower schedule."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from typing import TYPE_CHECKING

import numpy as np

from hfpath.description.attributes import CapacitanceOrZero, Columns, File, Length, Text
from hfpath.description.elements.element import Element
from hfpath.description.elements.tower import HIGHEST_WIRE, SPANS, read_order, read_tower
from hfpath.description.library import Library
from hfpath.description.tags import Tag
from hfpath.errors import latin_shapes, quote
from hfpath.models.lines.construction import CrossSection, Earth, UniformSpans, lowest_phase
from hfpath.models.lines.mean_line import mean_earth
from hfpath.models.path import SurveyedSpan, TowerSchedule

if TYPE_CHECKING:
    from hfpath.description.schedule_table import SpanRow

_RESISTIVITIES = (1e-10, 1e8)


class Spans(Element):
    """Models a line span by span: equal spans with their sag, or those of a tower schedule.

    Parameters
    ----------
    length
        Of equal spans, in m; by default the tower's.
    tower_capacitance
        From each insulated wire to each tower, in F.
    file
        A tower schedule in CSV or xlsx, or a route in GeoJSON, KML, KMZ or GPX. A row has a span's
        ``length``, or its first tower's ``distance`` or coordinates, and may give ``tower``,
        ``height``, ``extension``, ``sag``, ``earth`` and ``phases``. In Python it is relative to
        the working folder; in XML, to the description.
    sheet
        Of a workbook, if several hold numbers. Of a map file, the name of a line or a folder.
    columns
        What the file's own headings mean, as ``{"Vano": "length (m)", "Tipo": "tower"}`` or
        ``"Vano=length (m), Tipo=tower"``. The meaning ``-`` skips a column.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Spans(length=350, tower_capacitance="30 pF").length
    350.0
    >>> line = hf.Line("west", "east", hf.Spans(file="examples/route-synthetic.csv"))
    >>> port = hf.Port("tx", at="west.B", z0=400)
    >>> hf.Path(hf.Sweep(100e3, 200e3, points=11), line, port).lines[0].length
    19774.0
    """

    def __init__(
        self,
        *,
        length: Length | None = None,
        tower_capacitance: CapacitanceOrZero | None = None,
        file: File | None = None,
        sheet: Text | None = None,
        columns: Columns | None = None,
    ) -> None: ...

    def _check(self) -> None:
        if self._tag.has("file"):
            self._tag.text("file")
            self._tag.forbid("length", because="with a file, which gives each span's")
        else:
            self._tag.forbid("sheet", "columns", because="without a file")


def has_schedule(line: Tag) -> bool:
    return any(tag.has("file") for tag in line.children("spans"))


def read_equal_spans(line: Tag, tower: CrossSection, line_length: float) -> UniformSpans | None:
    if (tag := line.child("spans")) is None or tag.has("file"):
        return None
    length = tag.value("length", tower.span)
    if not SPANS[0] <= length <= min(line_length, SPANS[1]):
        raise tag.error(
            f"the span is {tag.length_text(length)}",
            f"Give {' to '.join(map(tag.length_text, SPANS))}, and no more than the line's length.",
        )
    return UniformSpans(length, tag.value("tower-capacitance", 0.0))


class ScheduleReader:
    """The rows of a line's schedule as spans, and the mean span that stands for them all.

    A row with no tower, earth or phases keeps those of the row above; the first, the line's.
    """

    def __init__(self, line: Tag, library: Library, soil: Earth) -> None:
        """``soil`` has what the line says of the earth, but for its resistivity."""
        tag = line.child("spans")
        assert tag is not None
        self._line, self._library, self._file = line, library, library.file(tag)
        self._capacitance = tag.value("tower-capacitance", 0.0)
        from hfpath.description.schedule_table import read_schedule  # few paths need it

        self._rows, self._notes, self._plan = read_schedule(
            self._file,
            tag.optional("sheet"),
            tag.optional("columns"),
            lambda name: library.lookup(name, "tower") is not None,
        )
        self._towers: dict[str, CrossSection] = {}
        self._orders: dict[tuple[str, str], tuple[str, ...]] = {}
        self._lengths = [row.length for row in self._rows]
        self._spans: list[SurveyedSpan] = []
        self._turns: list[int] = []  # the spans at whose start the order changes
        self._read_spans(soil)
        self.tower = self._mean_tower()
        self.earth = mean_earth([span.earth for span in self._spans], self._lengths)
        self.order = self._order(self._rows[0], self.tower, self._rows[0].phases)

    def row_tag(self, index: int) -> Tag:
        """For errors that lie in a row."""
        return self._tag(self._rows[index])

    def _tag(self, row: SpanRow, **attributes: str) -> Tag:
        return Tag("spans", attributes, file=self._file, line=row.line)

    def schedule(self) -> TowerSchedule:
        towers = tuple(round(at, 6) for at in accumulate(self._lengths, initial=0.0))
        given = self._line.optional("length")
        if given is not None and abs(given - towers[-1]) > max(1.0, 1e-3 * given):
            raise self._line.error(
                f"length is {self._line.length_text(given)}, but the spans add up to "
                f"{self._line.length_text(towers[-1])}",
                "Leave length out, or fix the table.",
            )
        if self._turns and self._line.value("transposition", "none") != "none":
            raise self._line.error("the table changes the phases too", "Remove transposition.")
        name = os.path.basename(self._file)
        return TowerSchedule(
            tuple(self._spans),
            towers,
            self.order,
            tuple(towers[index] for index in self._turns),
            self._capacitance,
            tuple(f"In {quote(name)}, {note}." for note in self._notes),
            self._plan,
        )

    def _read_spans(self, soil: Earth) -> None:
        line, first = self._line, self._rows[0]
        for name in ("tower", "earth"):
            if getattr(first, name) in (None, "") and not line.has(name):
                raise line.error(
                    f"{name} is missing",
                    f'Give {name}="...", here or in the first row.',
                )
        tower = self._tower(first) if first.tower else read_tower(line, self._library)
        resistivity, phases = line.optional("earth"), ""
        known: dict[object, SurveyedSpan] = {}
        for index, row in enumerate(self._rows):
            tower = self._tower(row) if row.tower else tower
            self._check_wires(row, tower)
            resistivity = resistivity if row.earth is None else row.earth
            if not _RESISTIVITIES[0] <= resistivity <= _RESISTIVITIES[1]:
                raise self._tag(row).error(f"earth is {resistivity:g} ohm*m", "Check the value.")
            if index and self._order(row, tower, phases) != self._order(
                row, tower, row.phases or phases
            ):
                self._turns.append(index)
            phases = row.phases or phases
            # A sag changes with temperature by the length of the span that it was given for.
            own = row.sag or (not tower.span and any(wire.sag for wire in tower.wires))
            span = row.length if own else tower.span
            key = (tower.name, span, row.height, row.extension, row.sag, resistivity, phases)
            if key not in known:
                known[key] = SurveyedSpan(
                    replace(self._as_built(row, tower), span=span),
                    replace(soil, resistivity=resistivity),
                    self._order(row, tower, phases),
                )
            self._spans.append(known[key])
        self._note_overruled()

    def _note_overruled(self) -> None:
        line, first, spans = self._line, self._rows[0], self._spans
        unused = []
        if first.tower and line.has("tower"):
            own = read_tower(line, self._library).name
            unused += ["tower"] * all(span.tower.name != own for span in spans)
        if first.earth and line.has("earth"):
            unused += ["earth"] * all(s.earth.resistivity != line.value("earth") for s in spans)
        if first.phases and line.has("phases"):
            unused += ["phases"] * (read_order(line, spans[0].tower) != spans[0].order)
        self._notes += [f"the first row gives {name}, so the line's is not used" for name in unused]

    def _tower(self, row: SpanRow) -> CrossSection:
        if row.tower not in self._towers:
            own = {k: text for k, text in self._line.attributes.items() if k == "conductor"}
            if own:
                self._library.find(self._line, "conductor", "conductor")
            tag = self._tag(row, tower=row.tower, **own)
            self._towers[row.tower] = read_tower(tag, self._library)
        return self._towers[row.tower]

    def _check_wires(self, row: SpanRow, tower: CrossSection) -> None:
        if not row.tower or not self._spans:
            return
        first = self._spans[0].tower
        wires = [
            {(name, wire.role, wire.phase) for wire in each.wires for name in wire.terminals()}
            for each in (tower, first)
        ]
        if wires[0] != wires[1]:
            own, usual = (" ".join(sorted(name for name, *_ in each)) for each in wires)
            raise self._tag(row).error(
                f"tower {quote(tower.name)} has the wires {quote(own)}, unlike those of "
                f"{quote(first.name)}, {quote(usual)}",
                "Only earthed wires may come and go, and the others keep their names, roles and "
                "phases. Start another <line> here.",
            )

    def _order(self, row: SpanRow, tower: CrossSection, phases: str) -> tuple[str, ...]:
        if (tower.name, phases) not in self._orders:
            names = _spelt(phases, [wire.name for wire in tower.wires])
            tag = self._tag(row, phases=names) if phases else self._line
            self._orders[tower.name, phases] = read_order(tag, tower)
        return self._orders[tower.name, phases]

    def _as_built(self, row: SpanRow, tower: CrossSection) -> CrossSection:
        tag = self._tag(row)
        if row.height is not None and row.extension:
            raise tag.error("the row has both height and extension", "Leave one of them blank.")
        if row.sag is not None and row.sag < 0:
            raise tag.error(f"sag is {row.sag:g} m", "It cannot be negative.")
        lowest = lowest_phase(tower)
        height = lowest.height + (row.extension or 0.0) if row.height is None else row.height
        built = _hung_at(tower, height, lowest.sag if row.sag is None else row.sag)
        if max(wire.height for wire in built.wires) > HIGHEST_WIRE:
            raise tag.error(
                f"the tower is over {HIGHEST_WIRE:g} m high",
                "Check the unit. A height is over the ground; if these are altitudes, skip their "
                'column, as with columns="height (m)=-".',
            )
        return built

    def _mean_tower(self) -> CrossSection:
        """The tower that carries the most line, with the route's mean height and sag."""
        carried: Counter[str] = Counter()
        for span, length in zip(self._spans, self._lengths, strict=True):
            carried[span.tower.name] += round(length)
        usual = next(s.tower for s in self._spans if s.tower.name == carried.most_common(1)[0][0])
        lowest = [lowest_phase(span.tower) for span in self._spans]
        height, sag = np.average([(w.height, w.sag) for w in lowest], 0, self._lengths).round(9)
        mean = float(np.mean(self._lengths))
        return replace(_hung_at(usual, float(height), float(sag)), span=mean)


def _hung_at(tower: CrossSection, height: float, sag: float) -> CrossSection:
    """With its lowest phase at this height and sag. The other wires rise, and sag, in step."""
    lowest = lowest_phase(tower)
    if (height, sag) == (lowest.height, lowest.sag):
        return tower
    wires = (
        replace(
            wire,
            height=height + (wire.height - lowest.height),
            sag=sag * (wire.sag / lowest.sag) if lowest.sag else sag,
        )
        for wire in tower.wires
    )
    return replace(tower, wires=tuple(wires))


def _spelt(phases: str, names: Sequence[str]) -> str:
    """``A, B, C`` for ``ABC``, ``a-b-c`` and the like, if that is how the wires are named."""
    known = {latin_shapes(name.upper()): name for name in names}
    text = latin_shapes(phases.upper())
    for words in (re.split(r"[\s,;/–-]+", text), list(text)):
        if all(word in known for word in words):
            return ", ".join(known[word] for word in words)
    return phases
