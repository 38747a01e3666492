"""A line with a tower schedule: each span as a line of its own, and any part as one block."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import replace

from hfpath.models import layout
from hfpath.models.lines.construction import check_geometry
from hfpath.models.lines.mean_line import mean_line
from hfpath.models.lines.overhead import Overhead
from hfpath.models.lines.span_chain import SpanChain
from hfpath.models.path import OverheadLine, SurveyedSpan

_ROUNDING = 1e-6  # m


def like_span(line: OverheadLine, span: SurveyedSpan) -> OverheadLine:
    """The line as it would be if all of it were like this span."""
    assert line.schedule
    # An analysis may have exchanged wires by giving the line another order.
    exchanged = dict(zip(line.schedule.order, line.order, strict=True))
    order = tuple(exchanged.get(name, name) for name in span.order)
    return replace(line, tower=span.tower, earth=span.earth, order=order, schedule=None)


def line_at(line: OverheadLine, distance: float) -> OverheadLine:
    """The uniform line that is like this one at a distance from its start."""
    if not (schedule := line.schedule):
        return line
    return like_span(line, schedule.spans[bisect_right(schedule.towers[1:-1], distance)])


def mean_span_at(line: OverheadLine, distance: float) -> OverheadLine:
    """The uniform line of the mean span, with the wires in the order that they have there."""
    if not line.schedule or not any(at <= distance for at in line.schedule.transpositions):
        return replace(line, schedule=None)
    there = line_at(line, distance)
    hung_at = {spot.name: name for spot, name in zip(there.tower.wires, there.order, strict=True)}
    order = tuple(hung_at.get(spot.name, spot.name) for spot in line.tower.wires)
    return replace(line, order=order, schedule=None)


def unlike_spans(line: OverheadLine) -> Iterator[tuple[int, OverheadLine]]:
    """The first span of each kind, by its index. A line with no schedule is its own only kind."""
    if not line.schedule:
        yield 0, line
        return
    first: dict[SurveyedSpan, int] = {}
    for index, span in enumerate(line.schedule.spans):
        if first.setdefault(span, index) == index:
            yield index, like_span(line, span)


def check_clearances(uniform: OverheadLine) -> None:
    """Raise InputError if a wire meets the earth or another, in any order and under any ice."""
    thickest = max((stretch.ice.thickness for stretch in uniform.ice), default=0.0)
    for order in {layout.order_at(uniform, uniform.length * (k + 0.5) / 3) for k in range(3)}:
        check_geometry(replace(uniform.tower, wires=layout.hung_wires(uniform, order)), thickest)


def over_earth(line: OverheadLine, resistivity: float) -> OverheadLine:
    """The line with this resistivity under all of it."""
    earth, schedule = replace(line.earth, resistivity=resistivity), line.schedule
    if schedule:
        schedule = replace(schedule, spans=tuple(replace(s, earth=earth) for s in schedule.spans))
    return replace(line, earth=earth, schedule=schedule)


def chain_between(
    line: OverheadLine, start: float, stop: float
) -> tuple[SpanChain, tuple[str, ...]]:
    """A part within which ice and transposition do not change, and its conductors in order."""
    assert line.schedule
    schedule, towers, middle = line.schedule, line.schedule.towers, (start + stop) / 2
    first = bisect_right(towers, start + _ROUNDING) - 1
    last = bisect_left(towers, stop - _ROUNDING)
    edges = [start, *towers[first + 1 : last], stop]
    lengths = tuple(round(edges[k + 1] - edges[k], 9) for k in range(last - first))

    leading = like_span(line, schedule.spans[first])
    names = layout.order_at(leading, middle)
    ranks = {n: k for k, n in enumerate(names) if leading.tower.wires[k].role != "earthed"}
    kinds: dict[SurveyedSpan, int] = {}
    sequence = tuple(kinds.setdefault(span, len(kinds)) for span in schedule.spans[first:last])
    media = tuple(_medium(like_span(line, span), middle, ranks) for span in kinds)

    # Each span has half of the tower at each of its ends.
    ends = [0.5 * (abs(at - towers[k]) <= _ROUNDING) for at, k in ((start, first), (stop, last))]
    shares = (ends[0], *[1.0] * (last - first - 1), ends[1])
    shunts = tuple(share * schedule.tower_capacitance for share in shares)
    totals = [0.0] * len(media)
    for kind, length in zip(sequence, lengths, strict=True):
        totals[kind] += length
    mean = mean_line(list(zip(media, totals, strict=True)), sum(shunts))
    chain = SpanChain(mean, round(stop - start, 6), media, sequence, lengths, shunts)
    return chain, layout.medium_at(leading, middle)[1]


def _medium(uniform: OverheadLine, distance: float, ranks: dict[str, int]) -> Overhead:
    """With its wires in the order of ``ranks``, whichever way its tower lists them."""
    order = layout.order_at(uniform, distance)
    hung = zip(order, layout.hung_wires(uniform, order), strict=True)
    wires = tuple(wire for _, wire in sorted(hung, key=lambda pair: ranks.get(pair[0], len(order))))
    return Overhead(wires, uniform.earth, layout.ice_at(uniform, distance))
