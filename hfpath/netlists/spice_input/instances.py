"""One placed subcircuit: its nodes, currents and models, and the values of its expressions."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from hfpath.errors import InputError, quote, suggest
from hfpath.netlists.spice_input import functions, laplace
from hfpath.netlists.spice_input.definitions import Definition, definitions_of, read_model
from hfpath.netlists.spice_input.dialects import LTSPICE, NGSPICE, PSPICE
from hfpath.netlists.spice_input.flat_circuit import EARTH, FlatCircuit, voltage
from hfpath.netlists.spice_input.formula_arithmetic import (
    Formula,
    Value,
    either,
    with_slope_at_rest,
)
from hfpath.netlists.spice_input.laplace import TransferFunction
from hfpath.netlists.spice_input.spice_syntax import DEEPEST, Scope
from hfpath.netlists.spice_input.statement_reader import (
    SIGN_AFTER_OPERATOR,
    Call,
    Chain,
    Expression,
    Probe,
)

TEMPERATURE = 27.0  # °C, the default of all three simulators

_CONSTANTS = {"pi": math.pi, "e": math.e, "gmin": 1e-12, "true": 1.0, "false": 0.0}
_CONSTANTS |= {"temp": TEMPERATURE, "temper": TEMPERATURE}

Operand = Value | TransferFunction


class DeviceModel(NamedTuple):
    kind: str
    parameters: dict[str, float]
    flags: str = ""


@dataclass(frozen=True)
class _Context:
    """Where an expression stands. ``signs`` collects the arguments of sgn()."""

    bound: Mapping[str, Operand]
    in_source: bool
    signs: list[Formula]
    callers: tuple[str, ...] = ()


class Instance:
    """``given`` are the parameters on the line that places it, which belong to the ``caller``."""

    def __init__(
        self,
        flat: FlatCircuit,
        scope: Scope,
        caller: Instance | None = None,
        pins: Mapping[str, str] | None = None,
        given: Mapping[str, Definition] | None = None,
    ) -> None:
        self.flat, self.scope, self.caller = flat, scope, caller
        self.definitions = definitions_of(scope, flat.dialect)
        self._given = given or {}
        self._nodes = {EARTH: EARTH, **(pins or {})}
        if flat.dialect.candidates != (PSPICE,):
            self._nodes.setdefault("gnd", EARTH)
        self._label = f"x{flat.statement.line}" if caller and caller.caller else ""
        self._names: dict[str, str] = {}
        self._values: dict[str, Value] = {}
        self._pending: set[str] = set()
        self.inductors: set[str] = set()
        self.coupled: set[str] = set()

    def node(self, name: str) -> str:
        if name not in self._nodes:
            self._nodes[name] = self.flat.names.new(f"n {self._label} {name}")
        return self._nodes[name]

    def name_of(self, element: str, letter: str = "") -> str:
        """An element's name in the flat circuit; with the ``letter`` v, that of its ammeter."""
        letter = letter or element[0]
        if (key := letter + element) not in self._names:
            self._names[key] = self.flat.names.new(f"{letter} {self._label} {element}")
        return self._names[key]

    @cached_property
    def element_names(self) -> set[str]:
        return {statement.first for statement in self.scope.elements}

    @cached_property
    def words(self) -> set[str]:
        """Any of these may be a node."""
        heads = (re.split(r"\bv ?\(", each.text, maxsplit=1)[0] for each in self.scope.elements)
        return {word for head in heads for word in re.findall(r"[^ ,(){}=]+", head)}

    def ammeter_of(self, element: str) -> str:
        if element not in self.element_names or element[0] in "kxqjmzto":
            raise InputError(
                f"this subcircuit has no element {quote(element)} with one current",
                "Name a voltage source in series with it.",
            )
        return self.name_of(element, "v")

    def _outwards(self, dialect: str = "") -> Iterator[Instance]:
        """Where names are sought: here, then in the callers. PSpice looks in the file first."""
        chain, instance = [], self.caller
        while instance:
            chain.append(instance)
            instance = instance.caller
        yield self
        if (dialect or self.flat.dialect.name) == PSPICE:
            yield from self._around(chain)
        yield from chain

    def _around(self, instances: list[Instance]) -> list[Instance]:
        around = self.scope.outwards
        return [each for each in instances if each.scope in around]

    def _holders(self, name: str, kind: str) -> list[Instance]:
        """Those that define a model or function; the ones written around this one come first."""
        holders = [each for each in self._outwards() if name in getattr(each.definitions, kind)]
        return self._around(holders) or holders

    def has_model(self, name: str) -> bool:
        return bool(self._holders(name, "models"))

    def model(self, name: str, kinds: Collection[str], depth: int = 0) -> DeviceModel:
        if not (holders := self._holders(name, "models")):
            raise InputError(
                f"{quote(self.flat.statement.text)} names no .model of this file",
                "Paste its model in. Commands are refused: start a comment with *.",
            )
        owner = holders[0]
        first, *others = owner.definitions.models[name]
        if other := next((each for each in others if each.text != first.text), None):
            self.flat.note(
                f"the model {quote(name)} of line {other.line} is ignored for the first."
            )
        with self.scope.blamed(first):
            card = read_model(first, self.flat.dialect)
            if depth > DEEPEST:
                raise InputError(f"{quote(name)} uses itself", "Break the loop.")
            inherited = owner.model(card.base, kinds, depth + 1).parameters if card.base else {}
            own = {key: owner.number(value) for key, value in card.parameters.items()}
        if card.kind not in kinds:
            raise InputError(
                f"the model {quote(name)} is of type {card.kind}",
                f"This element needs {' or '.join(kinds)}.",
            )
        return DeviceModel(card.kind, inherited | own, card.flags)

    def number(self, expression: Expression) -> float:
        value = self.value(expression, in_source=False)
        if isinstance(value, Formula):
            raise InputError(
                "a value that must be constant depends on a voltage, a current or the time",
                "Use a B source for it.",
            )
        return value

    def numbers(self, options: Mapping[str, Expression], known: str) -> dict[str, float]:
        """The values of an element's options, each of which must be one of the words ``known``."""
        for name in options:
            if name not in known.split():
                raise InputError(
                    f"{name}= on {quote(self.flat.statement.first)} cannot be translated",
                    suggest(name, known.split()) if known else "Remove it.",
                )
        return {name: self.number(value) for name, value in options.items()}

    def value(self, expression: Expression, *, in_source: bool = True, **bound: Value) -> Value:
        context = _Context(bound, in_source, [])
        value = self._evaluate(expression, context)
        assert not isinstance(value, TransferFunction)
        for argument in dict.fromkeys(context.signs):
            value = with_slope_at_rest(value, argument)
        return value

    def transfer_function(self, expression: Expression) -> TransferFunction:
        context = _Context({"s": laplace.S}, False, [])
        return laplace.as_transfer_function(self._evaluate(expression, context))

    def _evaluate(self, expression: Expression, context: _Context) -> Operand:
        self.flat.count(1)
        if isinstance(expression, str):
            bound = context.bound
            return bound[expression] if expression in bound else self._parameter(expression)
        if isinstance(expression, Probe):
            return self._probe(expression)
        if isinstance(expression, Call):
            return self._call(expression, context)
        if isinstance(expression, Chain):
            value = self._evaluate(expression.first, context)
            for sign, operand in expression.rest:
                bare_and = sign == "|" and isinstance(operand, Chain) and operand.rest[0][0] == "&"
                if bare_and and self.flat.dialect.name == LTSPICE:
                    self.flat.note("& is taken before |, which LTspice may not do: add brackets.")
                value = self._apply(sign, [value, self._evaluate(operand, context)], context)
            return value
        return expression

    def _probe(self, probe: Probe) -> Value:
        if probe.kind == "i":
            return Formula(f"i({self.ammeter_of(','.join(probe.names))})")
        for name in probe.names:
            if name not in self._nodes and name not in self.words:
                raise InputError(f"no element is on the node {quote(name)}", "Correct its name.")
        return voltage(*map(self.node, probe.names))

    def _call(self, call: Call, context: _Context) -> Operand:
        name, arguments = call
        if name == "()":
            return self._evaluate(arguments[0], context)
        if name == ",":
            raise InputError("a list stands where one value must", "Write a decimal point.")
        if name == SIGN_AFTER_OPERATOR and isinstance(power := arguments[0], Chain):
            name = "-"
            if self.flat.dialect.name == NGSPICE and not (
                context.in_source or context.bound.get("s") is laplace.S
            ):
                self.flat.note("after an operator, ngspice reads -x**y as (-x)**y: add brackets.")
                return self._evaluate(Chain(Call("-", (power.first,)), power.rest), context)
        holders = self._holders(name, "functions")
        if not holders and name in ("?", "if", "ternary_fcn") and len(arguments) == 3:
            condition = functions.truth(self.flat, _real(self._evaluate(arguments[0], context)))
            if not isinstance(condition, Formula):  # the other branch may have no value
                return self._evaluate(arguments[1 if condition else 2], context)
            return either(condition, *(_real(self._evaluate(x, context)) for x in arguments[1:]))
        if name == "-" and isinstance(arguments[0], Chain) and self.flat.dialect.name == LTSPICE:
            self.flat.note("-x**y is read as -(x**y). LTspice's manual has (-x)**y: add brackets.")
        values = [self._evaluate(argument, context) for argument in arguments]
        if not holders:
            self._raise_unread(name)
            return self._apply(name, values, context)
        function = holders[0].definitions.functions[name]
        if len(values) != len(function.formals):
            raise InputError(
                f"{quote(name)} takes {len(function.formals)} arguments, not {len(values)}",
                f"See line {function.statement.line}.",
            )
        with self.scope.blamed(function.statement):
            check_depth(name, name in context.callers, len(context.callers))
            bound = dict(zip(function.formals, values, strict=True))
            bound = {"s": laplace.S, **bound} if context.bound.get("s") is laplace.S else bound
            inner = replace(context, bound=bound, callers=(*context.callers, name))
            return self._evaluate(function.expression, inner)

    def _apply(self, name: str, operands: list[Operand], context: _Context) -> Operand:
        if context.bound.get("s") is laplace.S and name == "^":
            name = "**"
        if any(isinstance(operand, TransferFunction) for operand in operands):
            match name, list(map(laplace.as_transfer_function, operands)):
                case "exp", [x]:
                    return laplace.exponential(x)
                case "-", [x]:
                    return laplace.combined("*", TransferFunction((-1.0,)), x)
                case _, [x, y]:
                    return laplace.combined(name, x, y)
        values = list(map(_real, operands))
        if name in ("sgn", "sign"):
            context.signs.extend(x for x in values if isinstance(x, Formula))
        result = functions.applied(self.flat, name, values, context.in_source)
        self.flat.count(len(result.text) // 1000 if isinstance(result, Formula) else 0)
        return result

    def _parameter(self, name: str) -> Value:
        looped = False
        for owner in self._outwards():
            if name in owner._pending:  # as in r={r}, which means the r outside
                looped = True
            elif owner._defines(name):
                self._note_scope(name, owner)
                return owner._own_parameter(name)
            else:
                owner._raise_unread(name, only_here=True)
        check_depth(name, looped, 0)
        if name in ("time", "hertz"):
            return Formula(name, never_negative=True)
        if name not in _CONSTANTS:
            known = [key for each in self._outwards() for key in each.definitions.parameters]
            remedy = f'Define it with .param, or give it in parameters="{name}=...".'
            remedy += f" {suggest(name, known)}" if known else ""
            raise InputError(f"there is no parameter {quote(name)}", remedy)
        return _CONSTANTS[name]

    def _note_scope(self, name: str, owner: Instance) -> None:
        """Warn if another dialect that the file may be in finds another value."""
        for dialect in self.flat.dialect.candidates[1:] if owner is not self else ():
            seen = (each for each in self._outwards(dialect) if name not in each._pending)
            other = next(each for each in seen if each._defines(name))
            written = owner._written(name)
            same_number = isinstance(written, float) and written == other._written(name)
            if other is not owner and not same_number:
                self.flat.note_dialects(
                    f"PSpice takes the parameter {quote(name)} from the top of the file, and "
                    "ngspice and LTspice from the subcircuit that places this one"
                )

    def _written(self, name: str) -> Expression:
        return (self._given.get(name) or self.definitions.parameters[name]).expression

    def has_used(self, parameter: str) -> bool:
        return parameter in self._values

    def _defines(self, name: str) -> bool:
        return name in self._given or name in self.definitions.parameters

    def _own_parameter(self, name: str) -> Value:
        if name not in self._values:
            definition = self._given.get(name) or self.definitions.parameters[name]
            self._pending.add(name)
            current, self.flat.statement = self.flat.statement, definition.statement
            with self.scope.blamed(definition.statement):
                if name in self._given:
                    self._values[name] = self._passed_down(name, definition.expression)
                else:
                    self._raise_unread(name, only_here=True)
                    self._values[name] = self.value(definition.expression, in_source=False)
            self.flat.statement = current
            self._pending.remove(name)
        return self._values[name]

    def _passed_down(self, name: str, expression: Expression) -> Value:
        """ngspice works it out among this subcircuit's parameters, the others in the caller."""
        assert self.caller
        shadowed = [each for each in _names_in(expression) if each != name and self._defines(each)]
        outer = list(self.caller._outwards())
        if not all(any(owner._defines(each) for owner in outer) for each in shadowed):
            return self.value(expression, in_source=False)
        value = self.caller.value(expression, in_source=False)
        if shadowed and self.flat.dialect.name == NGSPICE:
            value, in_caller = self.value(expression, in_source=False), value
            if value != in_caller:
                self.flat.note_dialects(
                    f"In {name}=, ngspice takes {shadowed[0]} from the subcircuit that is placed, "
                    "and LTspice and PSpice from the one that places it"
                )
        return value

    def _raise_unread(self, name: str, *, only_here: bool = False) -> None:
        """A statement that could not be parsed counts only if it defines a name in use."""
        for owner in [self] if only_here else self._outwards():
            for statement, error in owner.definitions.unread:
                if re.search(rf"[ ,]{re.escape(name)} ?[=(]", statement.text) and name[0].isalpha():
                    raise self.scope.error(statement, error.cause, error.remedy)


def _names_in(expression: Expression) -> Iterator[str]:
    if isinstance(expression, str):
        yield expression
    elif isinstance(expression, Call):
        for argument in expression.arguments:
            yield from _names_in(argument)
    elif isinstance(expression, Chain):
        for operand in (expression.first, *(operand for _, operand in expression.rest)):
            yield from _names_in(operand)


def _real(operand: Operand) -> Value:
    if isinstance(operand, TransferFunction):
        raise laplace.not_rational()
    return operand


def check_depth(name: str, looped: bool, depth: int) -> None:
    if looped:
        raise InputError(f"{quote(name)} uses itself", "Break the loop.")
    if depth > DEEPEST:
        raise InputError(f"{quote(name)} is nested over {DEEPEST} deep", "Flatten the model.")
