"""The parameters, functions and models that one subcircuit, or the file itself, defines."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import lru_cache

from hfpath.errors import InputError, quote
from hfpath.netlists.spice_input.dialects import Dialect
from hfpath.netlists.spice_input.spice_syntax import Scope, Statement, check_text
from hfpath.netlists.spice_input.statement_reader import Expression, StatementReader

TRANSISTORS = {"q": ("npn", "pnp"), "j": ("njf", "pjf"), "z": ("nmf", "pmf")}
TRANSISTORS |= {"m": ("nmos", "pmos")}
_PASSIVE = ("r", "res", "c", "cap", "l", "ind", "ltra", "sw", "csw", "vswitch", "iswitch", "d")
_MODEL_TYPES = (*_PASSIVE, *(kind for kinds in TRANSISTORS.values() for kind in kinds), "vdmos")

_MODEL = re.compile(r"\.model ([^ ()]+) ?(?:ako ?: ?([^ ()]+) ?)?([^ (),]*)(.*)")
_SIGNATURE = re.compile(r"([a-z_]\w*) ?\(([\w, ]*)\) ?=?")
# LTspice's catalogue data and PSpice's tolerances, neither of which enters a nominal run.
_DESCRIPTIVE = re.compile(
    r"\b(?:mfg|type|pn|iave|ipk|vpk|diss|vceo|icrating|irms) ?= ?[^ ,()]+"
    r"|\b(?:dev|lot)(?:/\w+)*[ =]+[\d.]+(?:e[-+]?\d+)?[a-z]* ?%?"
)
_FLAG = re.compile(r"\b[np]chan\b(?! ?=)")
_LEVEL = re.compile(r"\blevel\b(?! ?= ?[123](?![\w.]))")


@dataclass(frozen=True)
class Definition:
    """A parameter, or a function of ``formals``."""

    statement: Statement
    expression: Expression
    formals: tuple[str, ...] = ()


@dataclass(frozen=True)
class ModelCard:
    """``base`` is the model that PSpice's AKO (a kind of) names."""

    statement: Statement
    kind: str
    base: str
    flags: str
    parameters: dict[str, Expression]


@dataclass
class Definitions:
    """``unread`` are the statements that could not be parsed, with their faults."""

    parameters: dict[str, Definition] = field(default_factory=dict)
    functions: dict[str, Definition] = field(default_factory=dict)
    models: dict[str, list[Statement]] = field(default_factory=dict)
    unread: list[tuple[Statement, InputError]] = field(default_factory=list)


@lru_cache(maxsize=256)
def definitions_of(scope: Scope, dialect: Dialect) -> Definitions:
    found = Definitions()
    with scope.blamed(header := scope.header):
        check_text(header)
        for name, default in StatementReader(header.parameters, dialect).assignments().items():
            found.parameters[name] = Definition(header, default)
    for statement in scope.statements:
        if statement.first in (".param", ".params", ".func"):
            try:
                with scope.blamed(statement):
                    _read_parameters(statement, dialect, found)
            except InputError as error:
                found.unread.append((statement, error))
        elif model := _MODEL.match(statement.text):
            found.models.setdefault(model[1], []).append(statement)
    return found


def _read_parameters(statement: Statement, dialect: Dialect, found: Definitions) -> None:
    check_text(statement)
    reader = StatementReader(statement.text, dialect)
    reader.word()
    while not reader.peek("$", " ,"):
        if signature := reader.take(_SIGNATURE, " ,"):
            formals = tuple(re.findall(r"\w+", signature[2]))
            found.functions[signature[1]] = Definition(statement, reader.expression(), formals)
        elif name := reader.take(r"([a-z_]\w*)(?: ?=| )", " ,"):
            found.parameters[name[1]] = Definition(statement, reader.expression())
        else:
            raise reader.unexpected("name=value")


def model_kind(statement: Statement) -> str:
    """The type of a .model, if ngspice may be given it. PSpice's cores are refused where used."""
    found = _MODEL.match(statement.text)
    kind = found[3] if found else ""
    if kind not in (*_MODEL_TYPES, "core"):
        raise InputError(
            f"a model of type {quote(kind)} is refused, as are all code models",
            f"The types are {', '.join(_MODEL_TYPES)}.",
        )
    # The BSIM models write a log of their own.
    if kind in TRANSISTORS["m"] and _LEVEL.search(statement.text):
        raise InputError("this MOSFET level is refused", "Use level 1, 2 or 3.")
    return kind


def read_model(statement: Statement, dialect: Dialect) -> ModelCard:
    check_text(statement)
    kind = model_kind(statement)
    _, base, _, rest = _MODEL.findall(statement.text)[0]
    reader = StatementReader(".model " + _FLAG.sub("", _DESCRIPTIVE.sub("", rest)), dialect)
    reader.word()
    parameters: dict[str, Expression] = {}
    while not reader.peek("$", " ,()"):
        name = reader.take(r"([a-z_]\w*) ?(=?)", " ,()")
        if not name:
            raise reader.unexpected("name=value")
        is_flag = not name[2] and not reader.peek(r"[-+\d.{]")
        parameters[name[1]] = 1.0 if is_flag else reader.expression()
    return ModelCard(statement, kind, base, " ".join(_FLAG.findall(rest)), parameters)
