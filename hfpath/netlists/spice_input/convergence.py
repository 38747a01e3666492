"""Help for ngspice's Newton iteration and its slopes at rest. It changes no solution."""

from __future__ import annotations

import contextlib
import math
import re

from hfpath.errors import InputError
from hfpath.netlists.spice_input.dialects import NGSPICE, Dialect
from hfpath.netlists.spice_input.flat_circuit import EARTH, FlatCircuit, FlatElement
from hfpath.netlists.spice_input.formula_arithmetic import Formula, Value, product, text_of
from hfpath.netlists.spice_input.instances import Instance
from hfpath.netlists.spice_input.spice_syntax import Scope, Statement
from hfpath.netlists.spice_input.statement_reader import Expression, Probe, StatementReader

_PASSES = 5  # the longest chain of sources, each fed by one that stands after it
_CURRENTS = [10.0**power for power in range(-30, 7)]
_CLAMPING = 1e-2  # a law clamps if its ratio of voltage to current falls to this share
_NONLINEAR = re.compile(r"\b(?:ln|pow|pwl|max|min|a?tanh?|asinh|ternary_fcn)\(")
_PIECEWISE = re.compile(r"\b(?:abs|sgn|u|pwl|max|min|ternary_fcn)\(|[<>]")
_PROBE = re.compile(r"\b([vi])\((\w+)(?:,(\w+))?\)")
_NUMBER = re.compile(r"-?\d")
# The letters of sources: independent, controlled by a voltage, and controlled by a current.
_OF_VOLTAGE, _OF_CURRENT = ("v", "e", "h"), ("i", "g", "f")
_STEPS = (1e-7, -1e-7, 1e-9, -1e-9)  # volts or amperes
_NUDGE = 1e-24


class _AtRest(Instance):
    """Works formulas out with each voltage and current zero, unless ``known`` has it."""

    def __init__(self) -> None:
        super().__init__(FlatCircuit("", Dialect((NGSPICE,)), ()), Scope(""))
        self.known: dict[str, float] = {}

    def _probe(self, probe: Probe) -> Value:
        a, b = (self.known.get(f"{probe.kind}({x})", 0.0) for x in (*probe.names, EARTH)[:2])
        return a - b

    def parsed(self, law: str) -> Expression:
        with contextlib.suppress(InputError, RecursionError):
            return StatementReader(law, self.flat.dialect).expression()
        return 0.0

    def volts(self, law: Expression) -> float:
        """Zero where the law has no value, which leaves ngspice to itself."""
        with contextlib.suppress(InputError, RecursionError):
            value = self.value(law, time=0.0, hertz=0.0)
            return 0.0 if isinstance(value, Formula) else value
        return 0.0


def aid_convergence(flat: FlatCircuit) -> None:
    rest = _AtRest()
    _add_first_guess(flat, rest)
    parallel: dict[object, list[FlatElement]] = {}
    for source in flat.elements:
        if source.name[0] == "b" and _PIECEWISE.search(source.rest):
            across = frozenset(source.nodes) if source.rest[0] == "i" else source.name
            parallel.setdefault(across, []).append(source)
    for sources in parallel.values():
        _keep_slope_at_rest(flat, rest, sources)
    sensors = {
        f"v({each.nodes[0]})": each.rest
        for each in flat.elements
        if each.nodes[1:2] == [EARTH] and (each.name[0] == "h" or re.match(r"v=.*\bi\(", each.rest))
    }
    capacitors = {frozenset(each.nodes): each for each in flat.elements if each.name[0] == "c"}
    for source in [each for each in flat.elements if each.name[0] == "b"]:
        if _NONLINEAR.search(source.rest):
            probes = dict.fromkeys(re.findall(r"\b[vi]\(\w+\)", source.rest))
            currents = [probe for probe in probes if probe[0] == "i" or probe in sensors]
            if len(currents) != 1:
                continue
            if capacitor := capacitors.get(frozenset(source.nodes)):
                _note_metered_capacitor(
                    flat, source, capacitor, sensors.get(currents[0], currents[0])
                )
            if source.rest[0] == "v":
                _solve_for_logarithm(flat, rest, source, currents[0])


def _note_metered_capacitor(
    flat: FlatCircuit, source: FlatElement, capacitor: FlatElement, current: str
) -> None:
    """Some varistor models feed their law U(I) with the current of their capacitor too.

    The voltage then follows that law alone. ``current`` is the text that names the ammeter.
    """
    words, ends = re.findall(r"\w+", current), set(source.nodes) - {EARTH}
    ammeters = (each for each in flat.elements if each.name[0] == "v" and each.name in words)
    if any(len(ends.intersection(each.nodes)) == 1 for each in ammeters):
        flat.statement = Statement(capacitor.line, "")
        flat.note(
            "this capacitor has no effect as the model is written, since the law across it takes "
            "its current for the varistor's own. So a sweep misses the part's capacitance: add it "
            "to the path as a <capacitor>."
        )


def _laws_of_nodes(flat: FlatCircuit) -> dict[str, str]:
    """The voltage at DC of each node that a source holds, alone or across resistors to earth."""
    laws: dict[str, str] = {}
    on_node: dict[str, list[FlatElement]] = {}
    for element in (each for each in flat.elements if each.name[0] != "c"):
        ends = element.nodes[:2] if element.name[0] in "eg" else element.nodes
        for node in ends:
            on_node.setdefault(node, []).append(element)
        if ends.count(EARTH) == 1 and (law := _source_law(element, _OF_VOLTAGE)):
            a, b = ends
            laws[a if b == EARTH else b] = law if b == EARTH else f"-({law})"
    for node, elements in on_node.items():
        if node == EARTH or node in flat.pins or node in laws:
            continue
        conductance, currents = 0.0, []
        for element in elements:
            if element.name[0] == "r" and EARTH in element.nodes and _NUMBER.match(element.rest):
                conductance += 1 / float(element.rest.split()[0])
            elif law := _source_law(element, _OF_CURRENT):
                currents.append(f"{'+' if element.nodes[1] == node else '-'}({law})")
            else:
                break
        else:
            if currents and conductance > 0:
                laws[node] = f"({''.join(currents)}) / {conductance:.15g}"
    return laws


def _source_law(element: FlatElement, letters: tuple[str, str, str]) -> str:
    """Its value at DC, if it is a source of this kind."""
    independent, by_voltage, by_current = letters
    letter, fields = element.name[0], element.rest.split()
    if letter == "b" and element.rest[0] == independent:
        return element.rest[2:]
    if letter == independent and fields[0] == "dc":
        return fields[1]
    if letter == by_voltage:
        return f"{element.rest} * v({','.join(element.nodes[2:])})"
    return f"{fields[1]} * i({fields[0]})" if letter == by_current else ""


def _add_first_guess(flat: FlatCircuit, rest: _AtRest) -> None:
    """Add a .nodeset for each node that a source holds above or below earth.

    ngspice starts from zero everywhere. A model that keeps its constants on nodes, as varistor
    models do, is then linearised with the wrong constants, and the iteration never comes back.
    """
    sources = [(node, rest.parsed(law)) for node, law in _laws_of_nodes(flat).items()]
    for _ in range(_PASSES):
        before = dict(rest.known)
        for node, expression in sources:
            rest.known[f"v({node})"] = rest.volts(expression)
        if rest.known == before:
            break
    flat.commands += [f".nodeset {node}={x:.15g}" for node, x in rest.known.items() if x]


def _keep_slope_at_rest(flat: FlatCircuit, rest: _AtRest, sources: list[FlatElement]) -> None:
    """Move the law of parallel sources off the joint of its pieces, or warn of a corner there.

    At exactly zero, ngspice may take neither half of max(v,0) + min(v,0), which leaves a sweep
    an open circuit. So the law is tried a little to either side of rest.
    """
    first = sources[0]
    text = "".join(f"{'+' if s.nodes == first.nodes else '-'}({s.rest[2:]})" for s in sources)
    law, at_rest = rest.parsed(text), rest.known
    probes = (f"{q}({x})" for q, *names in _PROBE.findall(text) for x in names if x)
    free = [probe for probe in dict.fromkeys(probes) if not at_rest.get(probe)]
    direction = {probe: math.sqrt(n) for n, probe in enumerate(free, 1)}
    offset, slopes = rest.volts(law), []
    for step in _STEPS:
        rest.known = at_rest | {probe: step * share for probe, share in direction.items()}
        slopes.append((rest.volts(law) - offset) / step)
    rest.known = at_rest
    above, below, nearer_above, nearer_below = slopes
    if not (_alike(above, nearer_above) and _alike(below, nearer_below) and (above or below)):
        return  # It jumps, is flat, or has no finite slope.

    def nudged(found: re.Match[str]) -> str:
        a, b = (direction.get(f"{found[1]}({name})", 0.0) for name in found.groups()[1:])
        return f"({found[0]} + {text_of(_NUDGE * (a - b))})" if a != b else found[0]

    if _alike(above, below):
        for source in sources:
            source.rest = _PROBE.sub(nudged, source.rest)
    elif first.rest[0] == "i" or EARTH not in first.nodes:
        flat.statement = Statement(first.line, "")
        flat.note(
            "this law has a corner at zero. Without a bias, a sweep has no one slope to go by; "
            "use a transient."
        )


def _alike(a: float, b: float) -> bool:
    return math.isclose(a, b, rel_tol=1e-3)


def _solve_for_logarithm(flat: FlatCircuit, rest: _AtRest, source: FlatElement, probe: str) -> None:
    """Where a voltage clamps as a current rises, write the current as knee * sinh(u).

    When a varistor stops conducting, the iteration on the current itself jumps between the two
    flat branches for ever. In u the law is nearly straight.
    """
    law, at_rest = rest.parsed(source.rest[2:]), rest.known.get(probe, 0.0)
    offset, ratios = rest.volts(law), {}
    for current in _CURRENTS:
        rest.known[probe] = at_rest + current
        ratios[current] = abs(rest.volts(law) - offset) / current
    rest.known[probe] = at_rest
    steepest = max(ratios.values())
    knee = max(current for current, ratio in ratios.items() if ratio >= steepest / 2)
    if ratios[_CURRENTS[-1]] >= _CLAMPING * steepest:
        return
    flat.statement = Statement(source.line, "")
    node = flat.new_node()
    flat.add_current(EARTH, node, product(Formula(probe), 1 / knee))
    flat.add_current(node, EARTH, Formula(f"sinh(v({node}))"))
    source.rest = re.sub(rf"\b{re.escape(probe)}", f"({knee:g} * sinh(v({node})))", source.rest)
