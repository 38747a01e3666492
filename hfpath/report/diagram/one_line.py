"""The one-line diagram of a path.

A chain is a row. A branch drops to a row of its own and runs right, and the rightmost branch takes
the nearest row, so no wires cross. What does not fit goes on in another panel, at a numbered tag.
"""

from __future__ import annotations

import itertools
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, replace

from markupsafe import Markup

from hfpath.models.equipment.roles import LC_UNIT, SEPARATOR
from hfpath.models.path import CarrierBypass, ResolvedPath
from hfpath.report.diagram.chains import Chain, Stop, trunks
from hfpath.report.diagram.feeder_layouts import FeederLayout, Step
from hfpath.report.diagram.symbols import ROW, Pen
from hfpath.report.diagram.vertices import Link, Parts
from hfpath.report.drawing import text_width
from hfpath.report.text.wording import bypass_text

_WIDTH, _WIDEST = 960, 1280
_MARGIN, _STEP, _TAG, _LANE = 12, 34, 38, 36
_BOLD = 1.12
_MOST_LABELS = 8
_SYMBOL_ROOM = 40
_WIDEST_TREE = 840
_HALF_STEPS = {"wire": 10, "dot": 10} | dict.fromkeys((SEPARATOR.name, LC_UNIT.name), 21)


@dataclass
class _Span:
    """The part of a row that an item takes. ``x`` is a stop's point."""

    item: Stop | Link
    left: float
    right: float
    x: float


def _labels(item: Stop | Link) -> tuple[list[str], list[str]]:
    """The lines above an item, and their styles."""
    alarms = item.alarms if isinstance(item, Link) else ()
    first = "place" if isinstance(item, Stop) else "name" if _is_run(item) else ""
    lines = [(text, "" if row else first) for row, text in enumerate(item.labels)]
    lines += [(text, "alarm") for text in alarms]
    if len(lines) > _MOST_LABELS:
        lines[_MOST_LABELS - 1 :] = [(f"and {len(lines) - _MOST_LABELS + 1} more", "alarm")]
    return [text for text, _ in lines], [style for _, style in lines]


def _is_run(item: Stop | Link) -> bool:
    return isinstance(item, Link) and item.kind in ("line", "cable")


def _own_width(feeder: FeederLayout) -> float:
    widths = (text_width(s.labels) * (_BOLD if s.symbol == "port" else 1) for s in feeder.steps)
    return _LANE + 14 + max(widths, default=0)


def _feeder_width(feeder: FeederLayout) -> float:
    return max(_own_width(feeder), sum(map(_feeder_width, feeder.arms)))


def _drops(steps: Sequence[Step]) -> list[float]:
    """How far each step is below the start, with room for its labels."""
    drops, drop, below = [], 0.0, _STEP / 2
    for step in steps:
        half = max(_HALF_STEPS.get(step.symbol, _STEP / 2), ROW * len(step.labels) / 2)
        # A hybrid's labels stand over the wire that leaves its side.
        drop += below + (max(half, ROW * len(step.labels) + 3) if step.forks else half)
        drops.append(drop)
        below = half
    return drops


def _spans(items: Sequence[Stop | Link], start: float, stretch: float) -> tuple[list[_Span], float]:
    """The items that fit in a row, and its right edge. Labels below may run under the next link."""
    spans: list[_Span] = []
    above = below = start
    for item in items:
        width = text_width(_labels(item)[0]) * (_BOLD if isinstance(item, Stop) else 1) + 10
        if isinstance(item, Link):
            least = 130 if _is_run(item) else _SYMBOL_ROOM * max(len(item.symbols), 0.5)
            right = above + max(width, least) + stretch * _is_run(item)
            span, reach = _Span(item, above, right, (above + right) / 2), below
        else:
            half = max(width, 28 if item.symbol == "block" else 12) / 2
            room = _feeder_width(item.feeder) if item.feeder else _LANE
            hung = item.feeder or item.branch or item.arrival
            x = max(above + half, below + 14 * (not spans)) if hung else above + half
            span, reach = _Span(item, x - half, x + half, x), x + room if hung else below
        grace = 2 * _TAG * (item is items[-1])  # rather than a panel for one symbol
        if len(spans) > 1 and max(span.right + _TAG, reach) > _WIDEST + grace:
            break
        if spans and isinstance(spans[-1].item, Link):
            spans[-1].right = span.left
        spans.append(span)
        above, below = span.right, reach
    return spans, max(above + _TAG * (len(spans) < len(items)), below)


def _has_room(branch: Chain, x: float) -> bool:
    spans, edge = _spans(branch.items, x + 8, 0)
    return x < _WIDEST / 3 or (len(spans) == len(branch.items) and edge <= _WIDEST)


class _Diagram:
    def __init__(self, path: ResolvedPath, width: int) -> None:
        self._width = width
        self._waiting = deque((trunk, trunk.items, "") for trunk in trunks(Parts(path)))
        self._tags = (f"J{number}" for number in itertools.count(1))
        self._ring_tags: dict[Chain, str] = {}
        self._pen, self._right = Pen(), 0.0

    def panels(self) -> list[Markup]:
        drawn = []
        while self._waiting:
            chain, items, tag = self._waiting.popleft()
            self._trim_trees(items)
            self._pen, start = Pen(), _MARGIN + _TAG * bool(tag)
            spans, edge = _spans(items, start, 0)
            if runs := sum(map(_is_run, items)):
                spare = max(0, self._width - _MARGIN - edge - _TAG * chain.closes) / runs
                spans, edge = _spans(items, start, spare * (len(spans) == len(items)))
            y, bottom = self._row(
                chain, items, spans, edge, top=4, lead=_MARGIN + 15 if tag else None
            )
            if tag:
                self._pen.symbol("tag", _MARGIN + 15, y, mark=tag)
            drawn.append((self._pen, bottom))
        # One scale for all panels.
        return [pen.svg(max(self._width, self._right + _MARGIN), bottom) for pen, bottom in drawn]

    def _trim_trees(self, items: Sequence[Stop | Link]) -> None:
        for stop in (item for item in items if isinstance(item, Stop)):
            if stop.feeder:
                stop.feeder = self._trimmed(stop.feeder, _WIDEST_TREE)
            if stop.branch:
                self._trim_trees(stop.branch.items)

    def _trimmed(self, feeder: FeederLayout, room: float) -> FeederLayout:
        """The arms that do not fit in ``room`` go on in a panel of their own."""
        if _feeder_width(feeder) <= room:
            return feeder
        arms: list[FeederLayout] = []
        for index, arm in enumerate(feeder.arms):
            spare = room - (_LANE + 14) * (index + 1 < len(feeder.arms))
            if (index or arm.arms) and _own_width(arm) > spare:
                rest = feeder.arms[index : None if index else 1]
                pin = tuple(step for step in arm.steps[:1] if step.symbol == "wire")
                stop = Stop("dot" if rest[1:] else "wire", feeder=FeederLayout((), arms=rest))
                arms.append(FeederLayout((*pin, Step("tag", mark=self._defer(Chain(), [stop])))))
                if index:
                    break
            else:
                arms.append(self._trimmed(arm, spare))
            room -= _feeder_width(arms[-1])
        return replace(feeder, arms=tuple(arms))

    def _row(
        self,
        chain: Chain,
        items: Sequence[Stop | Link],
        spans: list[_Span],
        edge: float,
        *,
        top: float,
        lead: float | None,
        landing: tuple[float, float] | None = None,
    ) -> tuple[float, float]:
        """Draw a row and its branches. Return the height of its wire, and the bottom of it all.

        ``lead`` is where its wire begins, and ``landing`` the point above where it closes a ring.
        """
        y = top + 20 + ROW * max(len(_labels(span.item)[0]) for span in spans)
        goes_on = len(spans) < len(items)
        tail = spans[-1].right + 18 if goes_on or chain.closes else spans[-1].x
        if landing:
            tail = max(edge + 6, landing[0])
            self._pen.wire((tail, y), (tail, top - 6), (landing[0], top - 6), landing)
        elif goes_on:
            self._pen.symbol(
                "tag", tail, y, mark=self._defer(chain, items[len(spans) :], first=True)
            )
        elif chain.closes:
            self._pen.symbol("tag", tail, y, mark=self._ring_tag(chain))
        self._right = max(self._right, edge, tail + 15)
        self._draw_wire(spans, y, spans[0].x if lead is None else lead, tail)
        stops = [(span.x, span.item) for span in spans if isinstance(span.item, Stop)]
        bottom = self._draw_feeders([(x, s.feeder) for x, s in stops if s.feeder], y)
        return y, self._draw_branches(stops, y, bottom)

    def _defer(self, chain: Chain, items: Sequence[Stop | Link], *, first: bool = False) -> str:
        tag = next(self._tags)
        self._waiting.insert(0 if first else len(self._waiting), (chain, list(items), tag))
        return tag

    def _ring_tag(self, chain: Chain) -> str:
        if chain not in self._ring_tags:
            self._ring_tags[chain] = next(self._tags)
        return self._ring_tags[chain]

    def _draw_wire(self, spans: Sequence[_Span], y: float, lead: float, tail: float) -> None:
        points = [lead, *(span.x for span in spans), tail]
        for index, span in enumerate(spans):
            item, before, after = span.item, points[index], points[index + 2]
            self._draw_labels(item, (span.left + span.right) / 2, y)
            if isinstance(item, Link):
                self._draw_link(item, before, after, y)
                continue
            self._pen.symbol(item.symbol, span.x, y, subject=item.subject)
            if not index:
                self._pen.wire((lead, y), (span.x, y))
            if index + 1 == len(spans) or isinstance(spans[index + 1].item, Stop):
                self._pen.wire((span.x, y), (after, y), kind="block" * (item.symbol == "block"))

    def _draw_labels(self, item: Stop | Link, x: float, y: float) -> None:
        lines, styles = _labels(item)
        steps = [step for step, _ in item.symbols] if isinstance(item, Link) else []
        subjects = {text: step.subject for step in steps for text in step.labels}
        for row, (line, style) in enumerate(zip(lines, styles, strict=True)):
            top, subject = y - 18 - ROW * (len(lines) - row), subjects.get(line, item.subject)
            self._pen.labels([line], x, top, [style], centred=True, subject=subject)

    def _draw_link(self, link: Link, left: float, right: float, y: float) -> None:
        if link.subject:
            self._pen.target(link.subject, left + 8, y, right - left - 16)
        for start, stop in link.ice:
            ends = ((left + share * (right - left), y) for share in (start, stop))
            self._pen.wire(*ends, kind="ice", subject=link.subject)
        self._pen.wire((left, y), (right, y), kind=link.kind, subject=link.subject)
        angle = 180 if link.kind == "bay" and link.start.symbol == "busbars" else 0
        for step, share in link.symbols:
            x = min(max(left + share * (right - left), left + 24), right - 24)
            self._pen.symbol(step.symbol, x, y, angle, subject=step.subject or link.subject)

    def _draw_feeders(self, feeders: Sequence[tuple[float, FeederLayout]], y: float) -> float:
        bottom = y + 26
        waiting = deque(feeders)
        while waiting:
            x, feeder = waiting.popleft()
            if (bypass := feeder.bypass) and waiting and waiting[0][1].bypass is bypass:
                foot = self._draw_bypass(bypass, dict([(x, feeder), waiting.popleft()]), y)
            else:
                far = [Step("terminal", (f"bypass {bypass.name}",))] if bypass else []
                foot = self._draw_feeder(replace(feeder, steps=(*feeder.steps, *far)), x, y)
            bottom = max(bottom, foot + 22)
        return bottom

    def _draw_feeder(self, feeder: FeederLayout, x: float, y: float) -> float:
        """Return the height of its lowest symbol."""
        foot = y
        for step, drop in zip(feeder.steps, _drops(feeder.steps), strict=True):
            foot, height = y + drop, ROW * len(step.labels)
            self._pen.symbol(step.symbol, x, foot, 90, step.mark, step.subject)
            top = foot - (height + 3 if step.forks else height / 2)
            styles = ["place"] * (step.symbol == "port")
            self._pen.labels(step.labels, x + 19, top, styles, centred=False, subject=step.subject)
        self._pen.wire((x, y), (x, foot))
        lowest, left = foot, x
        for number, arm in enumerate(feeder.arms, 1):
            lowest = max(lowest, self._draw_feeder(arm, left, foot))
            if number == len(feeder.arms):
                self._pen.wire((x, foot), (left, foot))
            elif number > 1:
                self._pen.symbol("dot", left, foot)
            left += _feeder_width(arm)
        return lowest

    def _draw_bypass(
        self, bypass: CarrierBypass, halves: dict[float, FeederLayout], y: float
    ) -> float:
        """Halves that hang side by side are joined, and a last coax lies between them."""
        feet, coax = [], Step("wire")
        for x, half in halves.items():
            if half.steps[-1].symbol == "coax":
                coax, half = half.steps[-1], FeederLayout(half.steps[:-1])
            feet.append((x, self._draw_feeder(half, x, y)))
        low, middle = max(foot for _, foot in feet) + _STEP, sum(halves) / 2
        self._pen.wire(feet[0], *((x, low) for x in halves), feet[1])
        self._pen.symbol(coax.symbol, middle, low, subject=coax.subject)
        lines = [bypass_text(bypass)[0], *coax.labels]
        self._pen.labels(lines, middle, low + 8, ["name"], centred=True, subject=coax.subject)
        return low + ROW * len(lines) - 8

    def _draw_branches(self, stops: Sequence[tuple[float, Stop]], y: float, bottom: float) -> float:
        arrivals = {stop.arrival: x for x, stop in stops if stop.arrival}
        branches = [(x, stop.branch) for x, stop in stops if stop.branch]
        near = [(x, branch) for x, branch in branches if _has_room(branch, x)]
        stubs = [(x, self._defer(b, b.items)) for x, b in branches if (x, b) not in near]
        if arrivals or stubs:
            bottom = max(bottom, y + _STEP + 18)
        for rank, (x, branch) in enumerate(reversed(near)):
            spans, edge = _spans(branch.items, x + 8, 0)
            landing = None
            if not rank and len(spans) == len(branch.items) and arrivals.get(branch, 0) > x:
                landing = (arrivals.pop(branch), y)
                spare = max(0, landing[0] - edge - 8) / max(1, sum(map(_is_run, branch.items)))
                spans, edge = _spans(branch.items, x + 8, spare)
            top = bottom + 10 * bool(landing)
            low, bottom = self._row(
                branch, branch.items, spans, edge, top=top, lead=x, landing=landing
            )
            self._pen.wire((x, y), (x, low))
        for x, tag in stubs + [(x, self._ring_tag(chain)) for chain, x in arrivals.items()]:
            self._pen.wire((x, y), (x, y + _STEP))
            self._pen.symbol("tag", x, y + _STEP, mark=tag)
        return bottom


def diagram_panels(path: ResolvedPath, width: int = _WIDTH) -> list[Markup]:
    """Inline SVG, styled by the page and at least ``width`` wide. Most paths take one panel."""
    return _Diagram(path, width).panels()
