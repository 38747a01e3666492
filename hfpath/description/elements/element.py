"""The base of the model's classes."""

from __future__ import annotations

import dataclasses
import functools
import os
import re
from typing import Any, ClassVar

from hfpath.description.component_parts import definition_of
from hfpath.description.grammar import CLASSES, attribute_name, element_class, parameters, rule
from hfpath.description.tags import Tag
from hfpath.display import html_table
from hfpath.errors import InputError, quote, together
from hfpath.models.equipment.component import Component


class _Fields:
    """Shows an element's parameters to ``dataclasses.replace``, which then checks what it makes."""

    def __get__(self, instance: object, owner: type[Element]) -> dict[str, Any]:
        if not hasattr(owner, "_kind"):
            raise AttributeError("__dataclass_fields__")
        return _fields(owner._kind)


@functools.cache
def _fields(kind: str) -> dict[str, Any]:
    made: Any = dataclasses.make_dataclass("Fields", [each.name for each in parameters(kind)])
    return dict(made.__dataclass_fields__)


class Element:
    """An immutable element of a description.

    A class declares its attributes and children by the signature of ``__init__``, and nowhere else.
    That method has no body: one constructor serves all classes, so that an error in Python gets the
    message that it would get in XML.
    """

    _kind: ClassVar[str]
    _tag: Tag
    __dataclass_fields__: ClassVar[dict[str, Any]] = _Fields()  # type: ignore[assignment]

    def __init_subclass__(cls, abstract: bool = False) -> None:
        if abstract:
            return
        cls._kind = re.sub("(?<=[a-z])(?=[A-Z])", "-", cls.__name__).lower()
        CLASSES.setdefault(cls._kind, cls)

        @functools.wraps(cls.__init__)
        def construct(self: Element, /, *positional: Any, **keywords: Any) -> None:
            vars(self)["_tag"] = _written(self._kind, positional, keywords)
            self._check()

        cls.__init__ = construct  # type: ignore[method-assign, assignment]

    @classmethod
    def _has(cls, attribute: str, parent: str) -> bool:
        """Whether an attribute has a meaning inside ``parent``."""
        return True

    def _check(self) -> None:
        """Refuse what can be seen to be wrong without the rest of the path."""

    @property
    def children(self) -> tuple[Any, ...]:
        """The elements inside this one."""
        return tuple(map(element_of, self._tag.inside))

    def __getattr__(self, keyword: str) -> Any:
        declared = next((p for p in parameters(self._kind) if p.name == keyword), None)
        if declared is None:
            raise AttributeError(f"{type(self).__name__} has no attribute {keyword!r}")
        name = attribute_name(keyword)
        if (given := self._tag.objects.get(name)) is not None:
            return (given.component or element_of(given)) if isinstance(given, Tag) else given
        return self._tag.value(name) if self._tag.has(name) else declared.default

    def __setattr__(self, name: str, value: object) -> None:
        raise dataclasses.FrozenInstanceError(
            f"a {type(self).__name__} is immutable: use dataclasses.replace, or Path.with_values"
        )

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *(each.name for each in parameters(self._kind))})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Element) and self._tag.content() == other._tag.content()

    def __hash__(self) -> int:
        return hash(self._tag.content())

    def __repr__(self) -> str:
        words: list[str] = []
        keywords: list[str] = []
        in_place = True  # until a positional attribute is left out
        for each in parameters(self._kind):
            text = self._tag.attributes.get(attribute_name(each.name))
            if each.kind is each.VAR_POSITIONAL:
                words += map(repr, self.children)
            elif text is None:
                in_place = False
            elif in_place and each.kind is not each.KEYWORD_ONLY:
                words.append(repr(text))
            else:
                keywords.append(f"{each.name}={text!r}")
        return f"{type(self).__name__}({', '.join(words + keywords)})"

    def _repr_html_(self) -> str:
        rows = [*self._tag.attributes.items(), *(("", repr(child)) for child in self.children)]
        return html_table(type(self).__name__, rows)


def element_of(tag: Tag) -> Any:
    element = object.__new__(element_class(tag.kind))
    vars(element)["_tag"] = tag
    return element


def tag_of(given: object) -> Tag:
    if isinstance(given, Component):
        return definition_of(given)
    if not isinstance(given, Element):
        raise InputError(
            f"{quote(given)} is not an element",
            "Give attributes by keyword, and unpack a list of elements with *.",
        )
    return given._tag


def _written(kind: str, positional: tuple[Any, ...], keywords: dict[str, Any]) -> Tag:
    tag, allowed, children = Tag(kind, folder=os.getcwd()), rule(kind), list(positional)
    given: dict[str, Any] = {}
    for keyword, value in keywords.items():
        if given.get(name := attribute_name(keyword)) is None:
            given[name] = value
        elif value is not None:
            raise tag.error(f"{name} is given twice, once as {keyword}", "Remove one.")
    for each in parameters(kind):
        if each.kind is not each.POSITIONAL_OR_KEYWORD or not children:
            break
        if allowed.children and isinstance(children[0], Element):
            break
        if (name := attribute_name(each.name)) in given:
            raise tag.error(f"{name} is given twice", "Remove one.")
        given[name] = children.pop(0)
    with tag.blamed():
        tag.inside = [tag_of(child) for child in (*children, *given.pop("children", ()))]
    for name, value in given.items():
        if name not in allowed.attributes:
            tag.attributes[name] = ""
        elif isinstance(value, Element | Component):
            tag.objects[name] = tag_of(value)
            tag.attributes[name] = tag.objects[name].name("id")
        elif value is not None:
            with tag.blamed(name):
                tag.attributes[name] = allowed.attributes[name].write(value)
            if kind == "set" and name == "value" and not isinstance(value, str):
                tag.objects[name] = value  # its unit is that of the attribute that it sets
    if errors := [*tag.name_errors(), *tag.value_errors()]:
        raise together(errors)
    return tag
