"""Any graph as chains: the way from port 1 to port 2, and the branches that leave each chain."""

from __future__ import annotations

from collections import defaultdict, deque
from dataclasses import dataclass, field

from hfpath.models.topology import shortest_paths
from hfpath.report.diagram.feeder_layouts import FeederLayout, Subject
from hfpath.report.diagram.vertices import Link, Parts, Vertex


@dataclass(eq=False)
class Chain:
    """A chain that ``closes`` a ring ends in a link to a vertex of another chain, or of itself."""

    route: list[Vertex | Link] = field(default_factory=list)
    closes: bool = False
    items: list[Stop | Link] = field(default_factory=list)


@dataclass(eq=False)
class Stop:
    """A point of a vertex with at most one thing below it. Only the first has the labels."""

    symbol: str = "dot"
    labels: tuple[str, ...] = ()
    feeder: FeederLayout | None = None
    branch: Chain | None = None
    arrival: Chain | None = None
    subject: Subject | None = None


class _Walker:
    def __init__(self, parts: Parts) -> None:
        self.unused: dict[Vertex, list[Link]] = defaultdict(list)
        for link in parts.links:
            for vertex in {link.start, link.end}:
                self.unused[vertex].append(link)
        self.seen: set[Vertex] = set()
        self.below: dict[Vertex, list[Stop]] = defaultdict(list)

    def take(self, link: Link, vertex: Vertex) -> Link:
        for end in {link.start, link.end}:
            self.unused[end].remove(link)
        return link.leaving(vertex)

    def trunk(self, start: Vertex, goal: Vertex) -> Chain:
        ways = shortest_paths([goal], lambda v, _: ((w, w.leaving(v).end) for w in self.unused[v]))
        route: list[Vertex | Link] = [start]
        end = start
        for way in reversed(ways[start].edges) if start in ways else ():
            step = self.take(way, end)
            end = step.end
            route += [step, end]
        self.seen.update(part for part in route if isinstance(part, Vertex))
        # With one place to go by, the station belongs on the left and the line on the right.
        before = self._onward(start, only_bays=start is end)
        turned = [p.leaving(p.end) if isinstance(p, Link) else p for p in reversed(before)]
        return Chain(turned + route + self._onward(end))

    def _onward(self, vertex: Vertex, *, only_bays: bool = False) -> list[Vertex | Link]:
        """Go on from an end of the trunk for as long as there are new vertices."""
        route: list[Vertex | Link] = []
        while True:
            ways = [w for w in self.unused[vertex] if w.leaving(vertex).end not in self.seen]
            ways = [w for w in ways if w.kind == "bay"] or ([] if only_bays else ways)
            if not ways:
                return route
            step = self.take(ways[0], vertex)
            vertex = step.end
            self.seen.add(vertex)
            route += [step, vertex]

    def branch(self, vertex: Vertex) -> Chain:
        chain = Chain()
        self.below[vertex].append(Stop(branch=chain))
        while self.unused[vertex]:
            step = self.take(min(self.unused[vertex], key=lambda w: w.kind == "bay"), vertex)
            vertex = step.end
            chain.route.append(step)
            if vertex in self.seen:
                chain.closes = True
                self.below[vertex].append(Stop(arrival=chain))
                break
            self.seen.add(vertex)
            chain.route.append(vertex)
        return chain

    def fill(self, chain: Chain) -> None:
        begun: set[int] = set()  # bypasses with one half drawn: their halves should face each other

        def rank(feeder: FeederLayout) -> int:
            return 0 if not feeder.bypass else -1 if id(feeder.bypass) in begun else 1

        for part in chain.route:
            if isinstance(part, Link):
                chain.items.append(part)
                continue
            hung = [Stop(feeder=feeder) for feeder in sorted(part.feeders, key=rank)]
            begun.update(id(feeder.bypass) for feeder in part.feeders)
            stops = self.below[part] + hung or [Stop()]
            stops[0].symbol, stops[0].labels = part.symbol, part.labels
            stops[0].subject = part.subject
            for stop in stops[1:] if part.symbol == "block" else ():
                stop.symbol = "block"
            chain.items += stops


def trunks(parts: Parts) -> list[Chain]:
    """One for each piece of the graph. Branches hang from their stops."""
    walker, found, chains = _Walker(parts), [], []
    for start in (*parts.ports, *parts.vertices):
        if start in walker.seen:
            continue
        goal = next((port for port in parts.ports if port not in walker.seen | {start}), start)
        found.append(walker.trunk(start, goal))
        queue = deque(found[-1:])
        while queue:
            chains.append(queue.popleft())
            for vertex in chains[-1].route:
                while isinstance(vertex, Vertex) and walker.unused[vertex]:
                    queue.append(walker.branch(vertex))
    for chain in chains:
        walker.fill(chain)
    return found
