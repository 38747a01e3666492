"""Reads a feeder, and the tree of hybrids and terminals that it may lead to."""

from __future__ import annotations

from collections.abc import Iterator

from hfpath.description.elements.coax_run import read_coax, read_coax_run
from hfpath.description.elements.components import find_component
from hfpath.description.library import Library
from hfpath.description.tags import Tag
from hfpath.models.equipment.roles import HYBRID, ROLES
from hfpath.models.feeders import (
    CoaxRun,
    FeederItem,
    HybridFork,
    InSeries,
    ShuntLoad,
    TerminalArm,
    TerminalBranch,
    rated_resistance,
)

MOST_LEVELS = 12
MOST_ARMS = 100

_PINS = HYBRID.pins[1:]
_ARMS = (*_PINS, "terminal")
_BRANCHES = (HYBRID.name, "terminal")


def named_arms(coupling: Tag) -> Iterator[Tag]:
    return (tag for tag in coupling.walk() if tag.kind in _ARMS and tag.has("name"))


def leads_on(tag: Tag) -> bool:
    return bool(tag.children(*_BRANCHES))


def read_feeder(tag: Tag, library: Library) -> tuple[FeederItem, ...]:
    items: list[FeederItem] = []
    if tag.has("coax") or tag.has("coax-length"):
        tag.name("coax")
        coax, length = read_coax(tag, library, "coax"), tag.value("coax-length")
        items.append(CoaxRun(coax, length, f"{tag.address}.coax", f"{tag.address}.coax-length"))
    forked = False
    for child in tag.children():
        if child.kind in _BRANCHES:
            forked = True
        elif child.kind == "shunt" and child.has("use"):
            child.forbid("impedance", because="beside use")
            items.append(ShuntLoad(find_component(child, "use", library), child.address))
        elif child.kind == "shunt":
            items.append(ShuntLoad(child.value("impedance"), child.address))
        elif forked:
            raise child.error(
                "it stands after a <hybrid> or <terminal>, where the coax run has ended",
                "Move it before them, or into the <send>, <receive> or <terminal> that it serves.",
            )
        elif child.kind == "coax":
            items.append(read_coax_run(child, library))
        elif child.children("rating"):
            raise child.error("a <rating> has no meaning beside use", "Put it in the definition.")
        else:
            items.append(InSeries(find_component(child, "use", library, ROLES[child.kind])))
    return tuple(items)


def read_branches(
    tag: Tag, library: Library, ohms: float, level: int = 1
) -> tuple[TerminalBranch, ...]:
    """What a feeder leads to. Its sets are of ``ohms``, unless a part on the way has a rating."""
    if not leads_on(tag):
        return ()
    tag.forbid("z0", "equipment", because="where a <hybrid> or <terminal> follows")
    if level > MOST_LEVELS or sum(each.kind in _ARMS for each in tag.walk()) > MOST_ARMS:
        raise tag.error(
            f"a coupling's tree has over {MOST_LEVELS} levels or {MOST_ARMS} arms",
            "Put some of the terminals on a coupling of their own.",
        )
    return tuple(
        (_arm if child.kind in _ARMS else _fork)(child, library, ohms, level)
        for child in tag.children(*_BRANCHES)
    )


def _fork(tag: Tag, library: Library, ohms: float, level: int) -> HybridFork:
    hybrid = find_component(tag, "use", library, HYBRID, len(HYBRID.pins))
    for child in (child for child in tag.children() if child.kind not in _PINS):
        raise child.error(
            "a hybrid's parts belong in its definition",
            "Here a <hybrid> takes only <send> and <receive>.",
        )
    for pin in (pin for pin in _PINS if not tag.children(pin)):
        raise tag.error(
            f"there is nothing on its pin {pin}",
            f'Add <{pin} name="..."/>, or <{pin} equipment="resistor"/> to terminate it.',
        )
    ohms = rated_resistance([InSeries(hybrid)], ohms)
    return HybridFork(hybrid, tuple(_arm(arm, library, ohms, level) for arm in tag.children()))


def _arm(tag: Tag, library: Library, ohms: float, level: int) -> TerminalArm:
    feeder = read_feeder(tag, library)
    ohms = rated_resistance(feeder, ohms)
    branches = read_branches(tag, library, ohms, level + 1)
    equipment = tag.value("equipment", "none" if branches else "port")
    name = tag.name("name", None if equipment == "port" else "")
    pin = tag.kind if tag.kind in _PINS else ""
    return TerminalArm(name, feeder, branches, tag.value("z0", ohms), equipment, pin, tag.address)
