"""The grammar as an XSD, with which an editor completes and checks a description."""

from __future__ import annotations

from lxml import etree
from lxml.builder import ElementMaker

from hfpath.description.american_words import american, spellings
from hfpath.description.attributes import Form
from hfpath.description.grammar import rule
from hfpath.description.tags import FLAG_WORDS, LONGEST_NAME
from hfpath.models.topology import shortest_paths

ROOTS = ("path", "catalog")

_NAMESPACE = "http://www.w3.org/2001/XMLSchema"
_XS = ElementMaker(namespace=_NAMESPACE, nsmap={"xs": _NAMESPACE})
_NUMBER = r"[+\-−]?[\d., ]+([eE][+\-]?\d+)?"
_PATTERNS = {
    "quantity": r"[+\-−]?[.,]?\d.*[^\d.,]\d?",
    "band": r"\d.*\d.*\D",
    "number": _NUMBER,
    "count": _NUMBER,
    "name": f".{{1,{LONGEST_NAME}}}",
}


def schema() -> etree._Element:
    types: dict[str, etree._Element | None] = {}
    roots = [_element(kind, "", types) for kind in ROOTS]
    return _XS.schema(*roots, *(each for each in types.values() if each is not None))


def _element(kind: str, parent: str, types: dict[str, etree._Element | None]) -> etree._Element:
    """One that can stand inside itself refers to a named type, which is added to ``types``."""
    note = _XS.annotation(_XS.documentation(rule(kind).summary))
    if not _can_hold(kind, kind):
        return _XS.element(note, _content(kind, parent, types), name=kind)
    name = f"{kind}-in-{parent}"
    if name not in types:
        types[name] = None
        types[name] = content = _content(kind, parent, types)
        content.set("name", name)
    return _XS.element(note, name=kind, type=name)


def _can_hold(kind: str, wanted: str) -> bool:
    return wanted in shortest_paths(rule(kind).children, _inside)


def _inside(kind: str, _: str | None) -> list[tuple[str, str]]:
    return [(child, child) for child in rule(kind).children]


def _content(kind: str, parent: str, types: dict[str, etree._Element | None]) -> etree._Element:
    allowed = rule(kind, parent)
    content = _XS.complexType()
    if allowed.children:
        children = (_element(child, kind, types) for child in allowed.children)
        content.append(_XS.choice(*children, minOccurs="0", maxOccurs="unbounded"))
    for name, form in allowed.attributes.items():
        names = dict.fromkeys((name, american(name)))
        required = name in (*allowed.required, "version") and len(names) == 1
        use = "required" if required else "optional"
        content.extend(_XS.attribute(_simple_type(form), name=each, use=use) for each in names)
    return content


def _simple_type(form: Form) -> etree._Element:
    words = FLAG_WORDS if form.kind == "flag" else form.choices
    facets = [_XS.enumeration(value=each) for word in words for each in spellings(word)]
    if form.kind in _PATTERNS:
        facets.append(_XS.pattern(value=_PATTERNS[form.kind]))
    return _XS.simpleType(_XS.restriction(*facets, base="xs:token"))
