"""Which elements and attributes may stand where, taken from the signatures of their classes."""

from __future__ import annotations

import inspect
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, get_args, get_type_hints

from hfpath.description.american_words import own_attribute
from hfpath.description.attributes import Form

CLASSES: dict[str, Any] = {}  # by kind; each element's class enters itself


@dataclass(frozen=True)
class Rule:
    summary: str
    attributes: dict[str, Form]
    required: tuple[str, ...]
    children: tuple[str, ...]


def attribute_name(keyword: str) -> str:
    """``coax-length`` for ``coax_length``, ``from`` for ``from_``, ``earth`` for ``ground``."""
    return own_attribute(keyword.rstrip("_").replace("_", "-"))


def element_class(kind: str) -> Any:
    return CLASSES[kind]


@cache
def parameters(kind: str) -> tuple[inspect.Parameter, ...]:
    return tuple(inspect.signature(element_class(kind).__init__).parameters.values())[1:]


@cache
def rule(kind: str, parent: str = "") -> Rule:
    """That of an element, less the attributes that it lacks inside ``parent``."""
    declared = element_class(kind)
    hints = get_type_hints(declared.__init__, include_extras=True)
    attributes, required, children = {}, [], []
    for parameter in parameters(kind):
        name, parts = attribute_name(parameter.name), list(_parts(hints[parameter.name]))
        if parameter.kind is parameter.VAR_POSITIONAL:
            bases = tuple(part for part in parts if isinstance(part, type))
            children = [known for known, made_by in CLASSES.items() if issubclass(made_by, bases)]
        elif not parent or declared._has(name, parent):
            attributes[name] = next(part for part in parts if isinstance(part, Form))
            required += [name] * (parameter.default is parameter.empty)
    summary = (declared.__doc__ or "").partition("\n")[0]
    return Rule(summary, attributes, tuple(required), tuple(children))


def _parts(hint: object) -> Iterator[object]:
    yield hint
    for argument in get_args(hint):
        yield from _parts(argument)
