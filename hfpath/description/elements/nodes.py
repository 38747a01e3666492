"""Elements that name circuit nodes, and the check that everything hangs together."""

from __future__ import annotations

import difflib
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from hfpath.description.attributes import (
    Name,
    Names,
    Resistance,
)
from hfpath.description.elements.coax_run import read_coax_run
from hfpath.description.elements.components import ComponentReference, find_component
from hfpath.description.elements.element import Element
from hfpath.description.library import Library
from hfpath.description.names import NameRegister, default_name
from hfpath.description.tags import Tag
from hfpath.errors import latin_shapes, quote, suggest
from hfpath.models.path import CircuitPort, PlacedBlock
from hfpath.numerics.disjoint_sets import DisjointSets
from hfpath.numerics.lumped import GROUND, KINDS, LumpedElement

# Taken for nodes of the user's own, these would float where earth was meant.
_OTHER_WORDS_FOR_GROUND = ("gnd", "0", "earth", "земля", "корпус")


class Port(Element):
    """A port between a node and earth, or between two nodes.

    Ports and couplings are numbered in the order in which they stand in the path.

    Parameters
    ----------
    name
        Its name.
    at
        A node, such as ``west.B``.
    z0
        The resistance that terminates it, in ohm.
    minus
        The other node of a balanced port.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Port("tx", at="west.B", z0=450).z0
    450.0
    """

    def __init__(
        self, name: Name, *, at: Name, z0: Resistance, minus: Name | None = None
    ) -> None: ...


class Block(Element):
    """Any component between nodes.

    Parameters
    ----------
    from_, to
        The nodes of a component with two pins.
    use
        The component, or its id.
    nodes
        A node for each pin, in place of the two.
    name
        By default the component's.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Block("west.B", "ground", use="VZ 630-0.5/100-200").use
    'VZ 630-0.5/100-200'
    """

    def __init__(
        self,
        from_: Name | None = None,
        to: Name | None = None,
        *,
        use: ComponentReference,
        nodes: Names | None = None,
        name: Name | None = None,
    ) -> None: ...


def is_word_for_ground(name: str) -> bool:
    return name.casefold() in (GROUND, *_OTHER_WORDS_FOR_GROUND)


@dataclass
class Connections:
    """``anchors`` gives the place of each node that lines and couplings have made."""

    anchors: dict[str, str]
    _names: NameRegister = field(default_factory=lambda: NameRegister("node"))
    _free: list[tuple[Tag, str]] = field(default_factory=list)
    _groups: DisjointSets[str] = field(default_factory=DisjointSets)
    _members: list[tuple[Tag, str]] = field(default_factory=list)

    def link(self, tag: Tag, places: Iterable[str]) -> None:
        """Note that an element offers a way between these places or free nodes."""
        joined = list(places)
        self._groups.join(joined)
        self._members += [(tag, place) for place in joined[:1]]

    def _nodes(self, tag: Tag, names: Sequence[str], *, distinct: bool = True) -> tuple[str, ...]:
        if distinct and len(set(names)) == 1 < len(names):
            raise tag.error(f"both ends are at {quote(names[0])}", "Give two different nodes.")
        live = [name for name in names if name != GROUND]
        for name in live:
            if name not in self.anchors:
                self._free.append((tag, self._names.mention(tag, name)))
        self.link(tag, (self.anchors.get(name, name) for name in live))
        return tuple(names)

    def port(self, tag: Tag) -> CircuitPort:
        plus, minus = self._nodes(tag, (tag.name("at"), tag.name("minus", GROUND)))
        return CircuitPort(tag.name("name"), plus, minus, tag.value("z0"), tag.address)

    def element(self, tag: Tag) -> LumpedElement:
        kind = KINDS[tag.kind]
        a, b = self._nodes(tag, (tag.name("from"), tag.name("to")))
        value = tag.value("value")
        return LumpedElement(kind, default_name(tag), a, b, value, address=tag.address)

    def block(self, tag: Tag, library: Library) -> PlacedBlock:
        if tag.has("nodes"):
            tag.forbid("from", "to", because="beside nodes")
            nodes = self._nodes(tag, tag.names("nodes"))
        else:
            nodes = self._nodes(tag, (tag.name("from"), tag.name("to")))
        if tag.kind == "coax":
            return PlacedBlock(default_name(tag), read_coax_run(tag, library), nodes)
        component = find_component(tag, "use", library, pins=None)
        if len(nodes) != len(component.pins):
            raise tag.error(
                f"{quote(component.name)} has {len(component.pins)} pins, not {len(nodes)}",
                f"Give nodes for: {', '.join(component.pins)}.",
            )
        return PlacedBlock(tag.name("name", component.name), component, nodes)

    def check(self, first_port: Tag) -> None:
        self._check_free_nodes()
        home = next(place for tag, place in self._members if tag == first_port)
        # Ports come first, since they are what the user will miss.
        for tag, place in sorted(
            self._members, key=lambda m: m[0].kind not in ("port", "coupling")
        ):
            if not self._groups.together(place, home):
                raise tag.error(
                    f"there is no way from {quote(default_name(first_port))} to "
                    f"{quote(default_name(tag))}",
                    self._likely_slip(home, place),
                )

    def _check_free_nodes(self) -> None:
        """A node of the user's own must join two things, or else it is a mistyped one."""
        made = list(self.anchors)
        folded = {name.casefold() for name in made}
        shapes, places = set(map(latin_shapes, made)), set(self.anchors.values())
        owners = {name.rpartition(".")[0]: place for name, place in self.anchors.items()}
        uses = Counter(name for _, name in self._free)
        for tag, name in self._free:
            if is_word_for_ground(name):
                raise tag.error(f"there is no node {quote(name)}", f"Earth is {quote(GROUND)}.")
            # Named after a place or coupling, yet with no way there: it is not the user's own.
            place = owners.get(name.rpartition(".")[0])
            astray = place is not None and not self._groups.together(name, place)
            twin = name.casefold() in folded or latin_shapes(name) in shapes
            if uses[name] == 1 or twin or astray or name in places:
                others = [GROUND, *(other for other in uses if other != name)]
                raise tag.error(f"there is no node {quote(name)}", suggest(name, made + others))

    def _likely_slip(self, home: str, apart: str) -> str:
        places = list(dict.fromkeys([*self.anchors.values(), *(name for _, name in self._free)]))
        near, far = ([p for p in places if self._groups.together(p, at)] for at in (home, apart))
        first, second = max(
            ((a, b) for a in near[:100] for b in far[:100]),
            key=lambda pair: difflib.SequenceMatcher(None, *pair).ratio(),
        )
        return (
            f"Is a place mistyped? The most alike on the two sides are {quote(first)} and "
            f"{quote(second)}."
        )
