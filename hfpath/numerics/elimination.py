"""A sparse system solved at many frequencies at once, by the multifrontal method.

The system is a sum of small dense stamps. Neighbours are added into a front, the unknowns that
nothing else touches are eliminated from it, and what is left joins a later front. A stamp is
evaluated only when its turn comes, so memory does not grow with the network. One pivot serves a
whole sweep; an unknown that lacks a safe one waits for a later front, and at last for LAPACK.
"""

from __future__ import annotations

import heapq
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from hfpath.numerics.arrays import ComplexArray
from hfpath.progress import between_steps

NO_UNKNOWN = -1  # a row and column to leave out: those of earth

_MOST_MULTIPLIER = 1e3  # SPICE's own threshold for a pivot
_FASTER_THAN_LAPACK = 20  # rows of a front
_MOST_KEPT = 8  # so few unknowns are eliminated last, and then no factor need be stored
_ENTRIES_PER_BATCH = 4_000_000
_POINTS_PER_BATCH = 2048

# For a slice of the sweep, shaped (row, column, frequency).
Matrix = Callable[[slice], ComplexArray]


@dataclass(frozen=True)
class Stamp:
    """Rows of ``matrix`` beyond ``unknowns`` are unknowns of its own, such as inner nodes.

    Stamps that share one ``matrix`` share its evaluation.
    """

    unknowns: Sequence[int]
    matrix: Matrix


@dataclass(eq=False)
class _Front:
    """``outer`` unknowns are shared with later fronts. ``weight`` counts the stamps below."""

    children: list[_Front]
    stamps: list[Stamp]
    outer: set[int]
    size: int
    weight: int


@dataclass(eq=False)
class _Factor:
    """The eliminated unknowns are ``coupling`` times the others, plus ``driven`` in ``columns``."""

    eliminated: list[int]
    others: list[int]
    coupling: ComplexArray
    columns: list[int]
    driven: ComplexArray | None
    children: list[_Factor]


@dataclass
class _Remainder:
    """A Schur complement, and its right-hand sides shaped (frequency, unknown, column)."""

    unknowns: Sequence[int]
    matrix: ComplexArray
    columns: list[int] = field(default_factory=list)
    drive: ComplexArray | None = None
    factor: _Factor | None = None


class _FrontTooLarge(Exception):
    """So many pivots have waited that fewer frequencies must be taken at once."""


def inverse_entries(
    stamps: Sequence[Stamp], points: int, rows: Sequence[int], columns: Sequence[int]
) -> ComplexArray:
    """Entries of the system's inverse, shaped (frequency, ``rows``, ``columns``).

    One factorisation serves all columns. Neither list may repeat an unknown.
    """
    asked = {*rows, *columns}
    keep = len(asked) <= _MOST_KEPT
    fronts = _fronts(stamps, asked if keep else ())
    widest = max(front.size for front in fronts)
    entries = 2 * widest**2 + 4 * widest * len(columns)
    if not keep:
        entries += sum((front.size - len(front.outer)) * front.size for front in fronts)
    batches = -(-points // max(1, min(_POINTS_PER_BATCH, _ENTRIES_PER_BATCH // entries)))
    first, step = 0, -(-points // max(batches, 1))
    found = np.zeros((points, len(rows), len(columns)), complex)
    while first < points:
        part = slice(first, min(first + step, points))
        try:
            with np.errstate(all="ignore"):
                _Batch(stamps, part, rows, columns).solve(fronts, found[part])
        except _FrontTooLarge:
            step = max(1, step // 4)
            continue
        first = part.stop
    return found


def _fronts(stamps: Sequence[Stamp], last: Collection[int]) -> list[_Front]:
    """By least degree, and each front soon after its children. The root is at the end."""
    shared: dict[int, set[int]] = {}  # the unknowns of each stamp or front that is not yet merged
    touching: dict[int, set[int]] = defaultdict(set)
    for index, stamp in enumerate(stamps):
        shared[index] = set(stamp.unknowns) - {NO_UNKNOWN}
        for unknown in shared[index]:
            touching[unknown].add(index)
    made: dict[int, _Front] = {}

    def neighbours(unknown: int) -> set[int]:
        return set().union(*(shared[index] for index in touching[unknown]))

    def merge(indices: set[int], is_root: bool = False) -> _Front:
        unknowns = set().union(*(shared.pop(index) for index in indices))
        for unknown in unknowns:
            touching[unknown] -= indices
        outer = set() if is_root else {u for u in unknowns if touching[u] or u in last}
        children = [made[index] for index in sorted(indices) if index in made]
        own = [stamps[index] for index in sorted(indices) if index not in made]
        # The heaviest child goes first, so that few remainders wait in memory.
        children.sort(key=lambda child: -child.weight)
        weight = len(own) + sum(child.weight for child in children)
        return _Front(children, own, outer, len(unknowns), weight)

    degrees = {unknown: len(neighbours(unknown)) for unknown in touching if unknown not in last}
    queue = sorted((degree, unknown) for unknown, degree in degrees.items())
    while queue:
        degree, unknown = heapq.heappop(queue)
        if not touching[unknown] or degree != degrees[unknown]:
            continue
        index = len(stamps) + len(made)
        made[index] = front = merge(set(touching[unknown]))
        shared[index] = front.outer
        for other in front.outer:
            touching[other].add(index)
        for other in front.outer.difference(last):
            degrees[other] = len(neighbours(other))
            heapq.heappush(queue, (degrees[other], other))

    order, waiting = [], [merge(set(shared), is_root=True)]
    while waiting:
        order.append(waiting.pop())
        waiting += order[-1].children
    return order[::-1]


class _Batch:
    """The numerical work, for one slice of the sweep."""

    def __init__(
        self, stamps: Sequence[Stamp], part: slice, rows: Sequence[int], columns: Sequence[int]
    ) -> None:
        self._part, self._points = part, part.stop - part.start
        self._rows = {unknown: index for index, unknown in enumerate(rows)}
        self._columns = {unknown: index for index, unknown in enumerate(columns)}
        self._uses = Counter(stamp.matrix for stamp in stamps)
        self._evaluated: dict[Matrix, ComplexArray] = {}
        self._held = 0  # entries of those
        self._fresh = count(NO_UNKNOWN - 1, -1)

    def solve(self, fronts: Sequence[_Front], found: ComplexArray) -> None:
        left: dict[_Front, _Remainder] = {}
        for front in fronts:
            between_steps.get()()
            parts = [*map(left.pop, front.children), *map(self._evaluate, front.stamps)]
            left[front] = self._eliminate(parts, front.outer, is_root=front is fronts[-1])
        self._substitute(left[fronts[-1]].factor, found)

    def _evaluate(self, stamp: Stamp) -> _Remainder:
        """Without those of its own unknowns that have a safe pivot."""
        pins = len(stamp.unknowns)
        if (matrix := self._evaluated.pop(stamp.matrix, None)) is not None:
            self._held -= matrix.size
        elif len(matrix := stamp.matrix(self._part)) > pins:
            matrix = np.array(matrix, complex, order="C")
            _, others = _exchange(matrix, list(range(pins, len(matrix))))
            matrix = matrix[_square(others)]
        self._uses[stamp.matrix] -= 1
        if self._uses[stamp.matrix] and self._held < _ENTRIES_PER_BATCH:
            self._evaluated[stamp.matrix] = matrix
            self._held += matrix.size
        own = (next(self._fresh) for _ in range(pins, len(matrix)))
        return _Remainder([*stamp.unknowns, *own], matrix)

    def _eliminate(self, parts: list[_Remainder], outer: set[int], is_root: bool) -> _Remainder:
        unknowns = [
            u for u in dict.fromkeys(u for p in parts for u in p.unknowns) if u != NO_UNKNOWN
        ]
        place = {unknown: index for index, unknown in enumerate(unknowns)}
        if len(place) ** 2 * self._points > 2 * _ENTRIES_PER_BATCH and self._points > 1:
            raise _FrontTooLarge
        matrix = np.zeros((len(place), len(place), self._points), complex)
        for part in parts:
            _add(matrix, [place.get(unknown, NO_UNKNOWN) for unknown in part.unknowns], part.matrix)
        done, others = _exchange(matrix, [place[u] for u in unknowns if u not in outer])
        if is_root and others:
            _exchange_block(matrix, others, done, limit=np.inf)
            done, others = done + others, []
        eliminated = [unknowns[index] for index in done]
        left = _Remainder([unknowns[index] for index in others], matrix[_square(others)])

        sources = [unknown for unknown in eliminated if unknown in self._columns]
        left.columns = [c for part in parts for c in part.columns]
        left.columns += [self._columns[unknown] for unknown in sources]
        driven = None
        if left.columns:
            drive, first = np.zeros((self._points, len(place), len(left.columns)), complex), 0
            for part in (part for part in parts if part.columns):
                block = slice(first, first := first + len(part.columns))
                drive[:, [place[unknown] for unknown in part.unknowns], block] = part.drive
            drive[:, [place[unknown] for unknown in sources], range(first, drive.shape[2])] = 1
            moved = _by_frequency(matrix[:, done]) @ drive[:, done]
            driven, left.drive = moved[:, done], drive[:, others] - moved[:, others]
        below = [part.factor for part in parts if part.factor]
        if below or not self._rows.keys().isdisjoint(eliminated):
            coupling = _by_frequency(matrix[done][:, others])
            left.factor = _Factor(
                eliminated, list(left.unknowns), coupling, left.columns, driven, below
            )
        return left

    def _substitute(self, root: _Factor | None, found: ComplexArray) -> None:
        waiting: list[tuple[_Factor, list[ComplexArray]]] = [(root, [])] if root else []
        while waiting:
            factor, known = waiting.pop()
            solved = factor.coupling @ (np.stack(known, axis=1) if known else found[:, :0])
            if factor.driven is not None:
                solved[:, :, factor.columns] += factor.driven
            values = dict(zip(factor.eliminated, solved.swapaxes(0, 1), strict=True))
            for unknown in self._rows.keys() & values.keys():
                found[:, self._rows[unknown]] = values[unknown]
            values.update(zip(factor.others, known, strict=True))
            waiting += [(child, [values[u] for u in child.others]) for child in factor.children]


def _square(indices: Sequence[int]) -> tuple[np.ndarray, np.ndarray]:
    chosen = np.array(indices, np.intp)
    return chosen[:, None], chosen


def _by_frequency(matrix: ComplexArray) -> ComplexArray:
    return np.ascontiguousarray(matrix.transpose(2, 0, 1))


def _add(front: ComplexArray, places: Sequence[int], matrix: ComplexArray) -> None:
    used = [(index, place) for index, place in enumerate(places) if place != NO_UNKNOWN]
    if len(used) == len(set(places)) == len(places) > 4:
        front[_square(places)] += matrix
        return
    for i, row in used:
        for j, column in used:
            front[row, column] += matrix[i, j]


def _exchange(matrix: ComplexArray, wanted: list[int]) -> tuple[list[int], list[int]]:
    """Jordan's exchange steps, in place: the rows that had a safe pivot, and all others.

    [[A, B], [C, D]] becomes [[inv(A), -inv(A) B], [C inv(A), D - C inv(A) B]].
    """
    others = list(range(len(matrix)))
    if len(matrix) > _FASTER_THAN_LAPACK and len(wanted) > 2:
        rest = sorted(set(others).difference(wanted))
        try:
            _exchange_block(matrix, wanted, rest, _MOST_MULTIPLIER)
        except np.linalg.LinAlgError:
            pass
        else:
            return wanted, rest
    done: list[int] = []
    while wanted:
        failed = []
        for k in wanted:
            reciprocal = 1 / matrix[k, k]
            column = matrix[:, k] * reciprocal
            if not np.abs(column[others].view(float)).max() <= _MOST_MULTIPLIER:
                failed.append(k)
                continue
            row = matrix[k].copy()
            for i in range(len(matrix)):
                if i != k:
                    matrix[i] -= column[i] * row
            np.multiply(row, -reciprocal, out=matrix[k])
            column[k] = reciprocal
            matrix[:, k] = column
            others.remove(k)
            done.append(k)
        wanted = failed if len(failed) < len(wanted) else []
    return done, others


def _exchange_block(matrix: ComplexArray, block: list[int], rest: list[int], limit: float) -> None:
    """The same for many rows in one step, with LAPACK's pivots at each frequency."""
    order = _square(block + rest)
    whole, k = _by_frequency(matrix[order]), len(block)
    given = -whole[:, :k]
    given[:, :, :k] = np.eye(k)
    solved = np.linalg.solve(whole[:, :k, :k], given)
    if not np.abs(solved[:, :, k:]).max(initial=0.0) <= limit:
        raise np.linalg.LinAlgError("the pivots are too small")
    carried = whole[:, k:, :k] @ solved
    whole[:, :k] = solved
    whole[:, k:, :k] = carried[:, :, :k]
    whole[:, k:, k:] += carried[:, :, k:]
    matrix[order] = whole.transpose(1, 2, 0)
