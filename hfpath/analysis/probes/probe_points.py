"""What can be probed in a circuit, under the addresses by which values are set."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from hfpath.description.parameters import plain_address
from hfpath.description.roots import Path
from hfpath.errors import InputError, quote, suggest
from hfpath.models.equipment.component import Component, in_wire
from hfpath.models.equipment.part_ratings import PartRating
from hfpath.models.lines.medium import Section
from hfpath.models.path import ResolvedPath
from hfpath.netlists.branches import Branch
from hfpath.netlists.circuit import Circuit, Lumped, Part, Segment, Transformer
from hfpath.numerics.lumped import KINDS, LumpedNetwork

_NOUNS = {kind: noun for noun, kind in KINDS.items()}
_ONE_IN_A_WIRE = ("trap", "filter", "busbar")
LOSSLESS = ("inductor", "capacitor", "transformer")


@dataclass(frozen=True)
class ProbePoint:
    """One element. Its power enters by ``branches``; it is read at ``ends``, which are among them.

    ``aliases`` also select it, with others. ``losses`` name the elements that hold a coil's loss.
    """

    name: str
    kind: str
    group: str
    branches: tuple[Branch, ...]
    ends: tuple[Branch, ...]
    note: str = ""
    address: str = ""
    aliases: tuple[str, ...] = ()
    ratings: tuple[PartRating, ...] = ()
    losses: tuple[str, ...] = ()
    end_names: tuple[str, ...] = ()  # if it has several ends


@dataclass(frozen=True)
class _Holder:
    """``name`` starts its parts' names, and ``wire`` ends them where one address has several."""

    name: str
    address: str = ""
    wire: str = ""


def segment_parts(circuit: Circuit) -> dict[int, Segment]:
    """The pieces of lines and cables, by their indices among the parts."""
    known = {(s.section, s.near + s.far): s for s in circuit.segments}
    found = {
        index: known.get((part.model, part.nodes))
        for index, part in enumerate(circuit.parts)
        if isinstance(part.model, Section)
    }
    return {index: segment for index, segment in found.items() if segment}


class ProbePoints:
    """The names of a path's elements, which hold for its exact circuit and for a netlist's."""

    def __init__(self, path: ResolvedPath, circuit: Circuit) -> None:
        self._path = path
        # A netlist lays surveyed lines anew, and keeps all else in order.
        pieces = segment_parts(circuit)
        others = [part for index, part in enumerate(circuit.parts) if index not in pieces]
        self._holders = _holders(path, others)
        self._circuit, self._points = circuit, self._listed(circuit)

    def of(self, circuit: Circuit) -> list[ProbePoint]:
        """In the order of the circuit's parts."""
        return self._points if circuit is self._circuit else self._listed(circuit)

    def _listed(self, circuit: Circuit) -> list[ProbePoint]:
        pieces, holders = segment_parts(circuit), iter(self._holders)
        lines: dict[str, list[tuple[int, Segment]]] = defaultdict(list)
        for index, segment in pieces.items():
            lines[segment.line].append((index, segment))
        points: list[ProbePoint] = []
        for index, part in enumerate(circuit.parts):
            if index not in pieces:
                points += _points(index, part, next(holders))
            elif laid := lines.pop(pieces[index].line, None):
                points.append(_line(part.kind, sorted(laid, key=lambda each: each[1].offset)))
        return points

    def select(self, points: Sequence[ProbePoint], asked: str) -> list[ProbePoint]:
        """By name, by any spelling of an address, or by what holds them. Perhaps none."""
        if not asked:
            return []
        found = [p for p in points if asked == p.name] or [
            p for p in points if asked in (p.address, p.group, *p.aliases)
        ]
        if found or not isinstance(self._path, Path):
            return found
        try:
            plain = plain_address(self._path, asked)
        except InputError:
            return []
        return [point for point in points if plain in (point.address, *point.aliases)]


def as_names(given: Iterable[str] | str | None) -> list[str]:
    """Each once. A lone name serves for a list."""
    if given is None:
        return []
    several = isinstance(given, Iterable) and not isinstance(given, str)
    return list(dict.fromkeys(map(str, given))) if several else [str(given)]


def no_such(what: str, asked: str, names: Iterable[str]) -> InputError:
    return InputError(f"there is no {what} {quote(asked)}", suggest(asked, names))


def _line(kind: str, laid: Sequence[tuple[int, Segment]]) -> ProbePoint:
    name, size = laid[0][1].line, len(laid[0][1].wires)
    branches = tuple((index, pin) for index, _ in laid for pin in range(2 * size))
    sides = (("start", laid[0][1]), ("end", laid[-1][1]))
    named = tuple(f"{side} {wire}" for side, segment in sides for wire in segment.wires)
    ends = branches[:size] + branches[-size:]
    return ProbePoint(name, kind, name, branches, ends, end_names=named)


def _holders(path: ResolvedPath, parts: Sequence[Part]) -> list[_Holder]:
    """A circuit of parts is named by its address, and all else by its label."""
    blocks = Counter(block.name for block in path.blocks)
    trapped = Counter((at.place, wire) for at in path.coupling_points for wire in at.trapped)
    holders = []
    for part in parts:
        if not isinstance(part.body, LumpedNetwork) or not part.address:
            holders.append(_Holder(part.name))
        elif part.kind == "trap" and trapped[part.place, part.wire] > 1:
            assert isinstance(part.model, Component)
            holders.append(_Holder(part.name, part.model.name))  # no one coupling may change it
        elif part.kind == "block" and blocks[part.name] == 1:
            holders.append(_Holder(part.name, part.address))
        else:
            holders.append(_Holder(part.address, part.address))
    alike = defaultdict(list)
    for number, holder in enumerate(holders):
        alike[holder.name].append(number)
    taken = {each.name for each in (*path.ports, *path.lines, *path.cables)}
    for name, numbers in alike.items():
        models = [parts[number] for number in numbers]
        if len(numbers) == 1 and (name not in taken or isinstance(models[0].body, LumpedNetwork)):
            continue
        choices = (
            [part.wire for part in models if part.kind in _ONE_IN_A_WIRE and part.name != name],
            [part.model.kind for part in models if isinstance(part.model, Lumped)],
            [str(count + 1) for count in range(len(numbers))],
        )
        wires = next(each for each in choices if len(set(each)) == len(numbers))
        for number, wire in zip(numbers, wires, strict=True):
            holders[number] = replace(holders[number], wire=f"@{wire}")
    return holders


def _points(index: int, part: Part, holder: _Holder) -> Iterator[ProbePoint]:
    body, name = part.body, holder.name + holder.wire
    group = f"station {part.owner}" if part.kind == "busbar" else name
    if isinstance(body, LumpedNetwork):
        assert isinstance(part.model, Component)
        for element in body.elements:
            branch, plain = ((index, element.name),), f"{holder.name}.{element.name}"
            own = in_wire(f"{part.address}.{element.name}", part.wire)
            losses = (e.name for e in body.elements if e.part_of == element.name)
            yield ProbePoint(
                plain + holder.wire,
                _NOUNS[element.kind],
                group,
                branch,
                branch,
                element.note,
                f"{holder.address}.{element.name}" if holder.address else "",
                (plain, holder.name, part.model.name, f"{part.model.name}.{element.name}", own),
                tuple(rating for rating in part.model.ratings if rating.part == element.name),
                tuple(f"{holder.name}.{loss}{holder.wire}" for loss in losses),
            )
        return
    pins: Sequence[int] = range(len(part.nodes))
    named: tuple[str, ...] = ()
    if isinstance(body, Lumped):
        kind, pins = _NOUNS[body.kind], [0]
    elif isinstance(body, Transformer):
        kind, pins = "transformer", [1]
    elif isinstance(part.model, Component):
        kind, named = part.model.role, part.model.pins
    elif part.kind == "busbar":
        wires = range(1, len(pins) // 2 + 1)
        kind, named = "busbar", tuple(f"{side} {n}" for side in ("start", "end") for n in wires)
    else:
        kind, named = "coax", ("start", "end")
    branches = tuple((index, pin) for pin in pins)
    # An ideal winding has no address but that of its whole coupling.
    aliases = (holder.name,) if isinstance(body, Transformer) else (holder.name, part.address)
    yield ProbePoint(
        name,
        kind,
        group,
        branches,
        ends=branches,
        note=part.comment,
        address=part.parameter,
        aliases=aliases,
        end_names=named,
    )
