"""The order of a route's towers: by their numbers, and whether it agrees with where they stand."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from hfpath.numerics.arrays import ComplexArray

_MOST_OVER_TREE = 1.1
# One misplaced row adds little to a long route, but it makes the route turn about.
_SHARPEST_TURN = np.radians(135)
_SHORTEST_LEG = 20.0  # m; a slack span to a gantry may leave at any angle
_FEWEST_SORTED = 10
_NUMBERED = re.compile(r"(\D{0,30})(\d{1,15})(.{0,30})")

NumberKey = tuple[tuple[int, str], ...]


def number_keys(cells: Sequence[str]) -> list[NumberKey] | None:
    """Keys that put T2 before T2A and T10. None unless the cells are one series of numbers."""
    found = [_NUMBERED.fullmatch(re.sub(r"\.0+(e0)?$|(?<=\.\d)e0$", "", cell)) for cell in cells]
    numbered = [match for match in found if match]
    if len(numbered) < len(cells) or len({m[1].casefold().strip(" -_") for m in numbered}) != 1:
        return None
    keys = [
        tuple((int(number), rest.casefold()) for number, rest in re.findall(r"(\d+)(\D*)", m[0]))
        for m in numbered
    ]
    return keys if len(set(keys)) == len(keys) else None


def between_gantries(cells: Sequence[str]) -> tuple[int, int]:
    """The bounds of the rows without a first and a last that have a name, and no number."""
    first, last = (bool(re.fullmatch(r"\D+", "".join(end))) for end in (cells[:1], cells[-1:]))
    return int(first), len(cells) - last


def runs_one_way(keys: Sequence[NumberKey]) -> bool:
    return len({first < second for first, second in pairwise(keys)}) < 2


def is_sorted_as_text(cells: list[str]) -> bool:
    """As a spreadsheet puts 1, 10, 11, 2. A few numbers may stand so by chance."""
    return len(cells) >= _FEWEST_SORTED and cells == sorted(cells)


def is_whole_series(keys: Sequence[NumberKey]) -> bool:
    """True for numbers in even steps. A tower that was added later often has one far from them."""
    numbers = sorted({key[0][0] for key in keys})
    if len(numbers) == 1 and all(len(key) > 1 for key in keys):  # the first is the line's number
        return is_whole_series([key[1:] for key in keys])
    return len({second - first for first, second in pairwise(numbers)}) < 2


def spanning_tree_length(plan: ComplexArray) -> float:
    """Of the shortest tree that joins the points, by Prim's method. No route is shorter."""
    rest, total = plan[1:].copy(), 0.0
    gaps = np.abs(rest - plan[0])
    while rest.size:
        nearest = int(gaps.argmin())
        total, joined = total + float(gaps[nearest]), rest[nearest]
        rest[nearest], gaps[nearest] = rest[-1], gaps[-1]
        rest = rest[:-1]
        gaps = np.minimum(gaps[:-1], np.abs(rest - joined))
    return total


def doubling_back(plan: ComplexArray, *, numbered: bool) -> tuple[int, float] | None:
    """If the route doubles back: the tower where it turns, and its length over the least.

    ``numbered`` is true if the towers' own numbers confirm their order, and so any sharp turn.
    """
    legs = np.diff(plan)
    sizes = np.abs(legs)
    if len(legs) < 2 or not sizes.any():
        return None
    turns = np.abs(np.angle(legs[1:] * legs[:-1].conj()))
    turns[np.minimum(sizes[1:], sizes[:-1]) < _SHORTEST_LEG] = 0
    ratio = float(sizes.sum()) / spanning_tree_length(plan)
    if ratio > _MOST_OVER_TREE:
        return int(turns.argmax()) + 1, ratio
    for tower in () if numbered else map(int, np.flatnonzero(turns > _SHARPEST_TURN) + 1):
        if max(_saving(plan, tower - 1), _saving(plan, tower)) > _SHORTEST_LEG:
            return tower, ratio
    return None


def _saving(plan: ComplexArray, span: int) -> float:
    """The most that the route shortens if the rows from this span to any other are reversed."""
    start, end, sizes = plan[span], plan[span + 1], np.abs(np.diff(plan))
    inner = np.abs(plan[:-1] - start) + np.abs(plan[1:] - end) - sizes
    inner[span] = np.inf
    return float(sizes[span] - min(inner.min(), abs(plan[0] - end), abs(plan[-1] - start)))
