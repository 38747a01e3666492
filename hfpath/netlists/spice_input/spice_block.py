"""One subcircuit of a user's SPICE file, written out as plain ngspice with the same meaning."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from hfpath.errors import InputError, quote, suggest
from hfpath.models.equipment.component import SpiceSubcircuit
from hfpath.netlists.spice_input import passive_elements, source_elements, switching_elements
from hfpath.netlists.spice_input.convergence import aid_convergence
from hfpath.netlists.spice_input.definitions import Definition, definitions_of, model_kind
from hfpath.netlists.spice_input.dialects import Dialect, dialect_of
from hfpath.netlists.spice_input.flat_circuit import (
    EARTH,
    LARGEST_EXPANSION,
    FlatCircuit,
    too_large,
)
from hfpath.netlists.spice_input.instances import Instance, check_depth
from hfpath.netlists.spice_input.spice_syntax import Scope, Statement, check_text, refuse_commands
from hfpath.netlists.spice_input.statement_reader import StatementReader

_BETWEEN_TWO_NODES = {
    **dict.fromkeys("rlc", passive_elements.add_passive),
    **dict.fromkeys("vi", source_elements.add_independent),
    **dict.fromkeys("efgh", source_elements.add_controlled),
    "b": source_elements.add_behavioural,
    **dict.fromkeys("djmqz", switching_elements.add_semiconductor),
    **dict.fromkeys("sw", switching_elements.add_switch),
}
# Left out: code models (A), compiled models (N), and lines that are wrong in AC (P, U, Y).
_ELEMENTS = sorted([*_BETWEEN_TWO_NODES, *"kotx"])
_TABULATED = re.compile(r"[beg]\S* \S+ \S+ (?:\S+ \S+ )?(freq|chebyshev) ?[{=]")
_TEMPERATURE_PAIR = re.compile(
    r" tc ?=(?!=) ?(\{[^}]*\}|[^ ,]+)(?:[ ,]+(\{[^}]*\}|[-+\d.][^ ,]*))?"
)
_CURRENT = re.compile(r"\bi ?\( ?([^ ,()]+)")


def choose(top: Scope, name: str) -> Scope:
    """The subcircuit of this name; with no name, the only one that no other places."""
    if top.faults and (not top.children or (name and name.lower() not in top.children)):
        raise top.error(*top.faults[0])
    if not top.children:
        raise InputError("the file has no .subckt", "Put the model between .subckt and .ends.")
    if name:
        if name.lower() not in top.children:
            raise InputError(f"there is no subcircuit {quote(name)}", suggest(name, top.children))
        return _sound(top.children[name.lower()])
    placed_ones = {s.words[-1] for scope in top.children.values() for s in _instances(scope)}
    outermost = [found for found in top.children if found not in placed_ones]
    if len(outermost) != 1:
        raise InputError(
            f"the file offers {len(outermost)} subcircuits",
            f'Name one with subcircuit="...". {suggest("", top.children)}',
        )
    return _sound(top.children[outermost[0]])


def translated(
    chosen: Scope, pins: tuple[str, ...], nodes: Sequence[str], parameters: str, dialect_name: str
) -> SpiceSubcircuit:
    """``chosen`` with its own pins on ``nodes``, as the body of a component that has ``pins``."""
    top = chosen.outwards[-1]
    dialect = dialect_of(top, dialect_name)
    _checked_size(chosen, {}, ())
    given = _parameters(chosen, parameters, dialect)
    flat = FlatCircuit(top.file, dialect, nodes)
    if outside := [*top.elements, *(s for s in top.statements if s.first == ".ic")]:
        flat.statement = outside[0]
        flat.note(f"what stands outside any .subckt is left out: {quote(outside[0].written)}.")
    connected = dict(zip(chosen.pins, nodes, strict=True))
    instance = Instance(flat, chosen, Instance(flat, top), connected, given)
    _write_out(instance)
    _check_all_used(instance, given)
    with top.blamed(chosen.header):
        aid_convergence(flat)
        text = flat.text()
    lines = tuple((element.name, element.line) for element in flat.elements)
    return SpiceSubcircuit(pins, chosen.name, text, os.path.basename(top.file), flat.notes, lines)


def _parameters(chosen: Scope, written: str, dialect: Dialect) -> dict[str, Definition]:
    statement = Statement.of(0, written)
    if written and not re.fullmatch(r"(?:\w+ ?= ?[-+]?[\d.][-+\w.]*(?: |$))+", statement.text):
        raise InputError(
            f"parameters is {quote(written)}", 'Write numbers as SPICE does: "u=450k c=200p".'
        )
    try:
        refuse_commands(statement)
        check_text(statement)
        values = StatementReader(statement.text, dialect).assignments()
    except InputError as error:
        raise InputError(f"parameters: {error.cause}", error.remedy) from None
    return {name: Definition(chosen.header, value) for name, value in values.items()}


def _check_all_used(instance: Instance, given: Mapping[str, Definition]) -> None:
    """A value may be for a .param of the body, or for a name that LTspice's symbol would give."""
    known = instance.definitions.parameters
    for name in given:
        if name not in known and not instance.has_used(name):
            raise InputError(
                f"{quote(instance.scope.name)} has no parameter {quote(name)}", suggest(name, known)
            )


def _sound(scope: Scope) -> Scope:
    if scope.faults:
        raise scope.error(*scope.faults[0])
    return scope


def _instances(scope: Scope) -> list[Statement]:
    return [statement for statement in scope.elements if statement.text.startswith("x")]


def _target(scope: Scope, instance: Statement) -> Scope:
    name, nodes = instance.words[-1], len(instance.words) - 2
    for around in scope.outwards:
        if found := around.children.get(name):
            if len(_sound(found).pins) != nodes:
                cause = f"{quote(name)} has {len(found.pins)} pins, not {nodes}"
                raise InputError(cause, "Give a node for each.")
            return found
    raise InputError(f"there is no subcircuit {quote(name)}", "Paste it into this file.")


def _checked_size(scope: Scope, sizes: dict[Scope, int], callers: tuple[Scope, ...]) -> int:
    """Check each statement in use, and count the words written out, without writing them."""
    if scope not in sizes:
        with scope.blamed(scope.header):
            check_depth(scope.name, scope in callers, len(callers))
        size, lines = 0, dict[str, int]()
        for statement in scope.statements:
            with scope.blamed(statement):
                _check(statement, lines)
                size += statement.text.count(" ") + 1
                if statement.text.startswith("x"):
                    size += _checked_size(_target(scope, statement), sizes, (*callers, scope))
                if size > LARGEST_EXPANSION:
                    raise too_large()
        sizes[scope] = size
    return sizes[scope]


def _check(statement: Statement, lines: dict[str, int]) -> None:
    if found := _TABULATED.match(statement.text):
        raise InputError(
            f"a {found[1].upper()} source gives a response in frequency, which no circuit equals",
            "Use the part's S-parameters in <touchstone>.",
        )
    check_text(statement)
    name = statement.first
    if name == ".model":
        model_kind(statement)
    elif not name.startswith("."):
        if name[0] not in _ELEMENTS or len(re.findall("[ ,]+", statement.text)) < 2:
            raise InputError(
                f"{quote(statement.written)} is not an element that is allowed",
                f"Their letters are {' '.join(_ELEMENTS).upper()}. Start a comment with *.",
            )
        # LTspice's own netlists leave couplings unnumbered.
        if lines.setdefault(name, statement.line) != statement.line and name[0] != "k":
            raise InputError(f"{quote(name)} is also on line {lines[name]}", "Rename one.")


def _write_out(instance: Instance) -> None:
    flat, scope = instance.flat, instance.scope
    metered = _metered(scope)
    couplings = [each for each in scope.elements if each.text[0] == "k"]
    instance.coupled = {word for each in couplings for word in each.words}
    for statement in [*(each for each in scope.statements if each.text[0] != "k"), *couplings]:
        if statement.text[0] == "." and statement.first != ".ic":
            continue
        flat.statement = statement
        with scope.blamed(statement):
            text = _TEMPERATURE_PAIR.sub(_as_two_options, statement.text)
            reader = StatementReader(statement.text if text[0] == "x" else text, flat.dialect)
            name = reader.word("a name")
            if name == ".ic":
                _add_initial_voltages(instance, reader)
            elif name[0] == "x":
                _add_instance(instance, statement)
            elif name[0] == "k":
                passive_elements.add_coupling(instance, reader)
            elif name[0] in "ot":
                passive_elements.add_line(instance, reader, name)
            else:
                a, b = instance.node(reader.word()), instance.node(reader.word())
                if name in metered and name[0] != "v":
                    a = flat.in_series("v", a, 0.0, instance.ammeter_of(name))
                _BETWEEN_TWO_NODES[name[0]](instance, reader, name, a, b)


def _as_two_options(found: re.Match[str]) -> str:
    return f" tc1={found[1]} tc2={found[2] or 0}"


@lru_cache(maxsize=256)
def _metered(scope: Scope) -> set[str]:
    """The elements whose currents may be read."""
    found = set()
    for around in scope.outwards:
        for statement in around.statements:
            if around is scope or statement.text[0] == ".":
                found.update(_CURRENT.findall(statement.text))
    for statement in scope.elements:
        if statement.text[0] in "fhw":
            found.update(statement.words[3:])
    return found


def _add_initial_voltages(instance: Instance, reader: StatementReader) -> None:
    while reader.rest:
        if not (found := reader.take(r"v ?\( ?([^ ,()]+) ?\) ?=", " ,")):
            raise reader.unexpected("V(node)=value")
        volts = instance.number(reader.expression())
        if found[1] in instance.words:
            instance.flat.commands.append(f".ic v({instance.node(found[1])})={volts:.15g}")
        else:
            instance.flat.note(f".ic is not used: no element is on the node {quote(found[1])}.")


def _add_instance(caller: Instance, statement: Statement) -> None:
    flat, scope = caller.flat, _target(caller.scope, statement)
    nodes = [caller.node(word) for word in statement.words[1:-1]]
    options = StatementReader(statement.parameters, flat.dialect).assignments()
    if "m" in options and "m" not in definitions_of(scope, flat.dialect).parameters:
        nodes = _in_parallel(flat, nodes, caller.number(options["m"]))
    given: Mapping[str, Definition] = {
        name: Definition(statement, value) for name, value in options.items()
    }
    _note_unused(flat, scope, given)
    _write_out(Instance(flat, scope, caller, dict(zip(scope.pins, nodes, strict=True)), given))


def _note_unused(flat: FlatCircuit, scope: Scope, given: Mapping[str, Definition]) -> None:
    """A parameter need not be declared, so a misspelt one would be lost in silence."""
    if given and not _instances(scope):
        used = {w for s in (scope.header, *scope.statements) for w in re.findall(r"\w+", s.text)}
        if unused := [name for name in given if name not in used and name != "m"]:
            flat.note(f"{quote(scope.name)} does not use the parameter {quote(unused[0])}.")


def _in_parallel(flat: FlatCircuit, nodes: list[str], count: float) -> list[str]:
    """Nodes for one copy that stands for ``count``: each pin draws the others' current too."""
    inner = []
    for node in nodes:
        ammeter = flat.new_name("v")
        inner.append(flat.in_series("v", node, 0.0, ammeter))
        flat.add("f", (node, EARTH), ammeter, count - 1)
    return inner
