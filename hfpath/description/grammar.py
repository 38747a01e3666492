"""Which elements and attributes may stand where, taken from the shipped XSD.

The XSD is the one list of names. It is walked here, not run, so that a message can offer the
nearest choice; values are checked by the readers, which know their units.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from lxml import etree

from hfpath.description.tags import Tag
from hfpath.errors import quote, suggest

SCHEMA_FOLDER = Path(__file__).parent / "schema"

_XS = "{http://www.w3.org/2001/XMLSchema}"
_XSI = "{http://www.w3.org/2001/XMLSchema-instance}"


@dataclass
class Rule:
    attributes: list[str] = field(default_factory=list)
    children: dict[str, Rule] = field(default_factory=dict)


def combined_schema() -> etree._Element:
    """The schema's files as one document."""
    schema = etree.parse(SCHEMA_FOLDER / "path.xsd").getroot()
    for include in schema.findall(f"{_XS}include"):
        schema.remove(include)
        schema.extend(etree.parse(SCHEMA_FOLDER / include.attrib["schemaLocation"]).getroot())
    return schema


@cache
def root_rules() -> dict[str, Rule]:
    schema = combined_schema()
    named = {(part.tag, part.get("name")): part for part in schema}

    def collect(definition: etree._Element, rule: Rule) -> Rule:
        for part in definition:
            if part.tag == f"{_XS}attribute":
                rule.attributes.append(part.attrib["name"])
            elif part.tag == f"{_XS}element":
                content = named.get((f"{_XS}complexType", part.get("type")), part)
                rule.children[part.attrib["name"]] = collect(content, Rule())
            elif part.get("ref"):
                collect(named[part.tag, part.get("ref")], rule)
            else:
                if (base := named.get((f"{_XS}complexType", part.get("base", "")))) is not None:
                    collect(base, rule)
                collect(part, rule)
        return rule

    return {root.attrib["name"]: collect(root, Rule()) for root in schema.findall(f"{_XS}element")}


def check_grammar(root: Tag) -> None:
    _check(root, root_rules()[root.kind])


def _check(tag: Tag, rule: Rule) -> None:
    for attribute in tag.element.attrib:
        if attribute not in rule.attributes and not attribute.startswith(_XSI):
            raise tag.error(
                f"there is no attribute {quote(attribute)}", suggest(attribute, rule.attributes)
            )
    for text in (tag.element.text, *(child.tail for child in tag.element)):
        if text and text.strip():
            raise tag.error(
                f"stray text {quote(text.strip())}",
                "Values go in attributes, and remarks in <!-- comments -->.",
            )
    for child in tag.children():
        if child.kind not in rule.children:
            raise child.error(
                f"this element cannot stand in <{tag.kind}>", suggest(child.kind, rule.children)
            )
        _check(child, rule.children[child.kind])


def attributes_of(root: str, *descent: str) -> list[str]:
    """The attributes that an element may have, by its kind and those of its ancestors."""
    rule = root_rules()[root]
    for kind in descent:
        rule = rule.children[kind]
    return rule.attributes
