"""Equipment: a design to a nameplate, or the user's own parts. Each role has a class here."""

from __future__ import annotations

from dataclasses import replace
from functools import cache, lru_cache
from typing import Annotated, Any

from hfpath.description.attributes import (
    Band,
    Capacitance,
    CapacitanceOrZero,
    Flag,
    Form,
    Frequency,
    Inductance,
    Loss,
    Name,
    Names,
    Ratio,
    Resistance,
    ReturnLoss,
    Text,
    Whole,
    choice,
)
from hfpath.description.element_addresses import use_address
from hfpath.description.elements.element import Element
from hfpath.description.elements.lumped_parts import (
    Mutual,
    Part,
    part_tags,
    read_parts,
    with_part_values,
)
from hfpath.description.elements.rating import Rating, with_ratings
from hfpath.description.grammar import element_class, rule
from hfpath.description.library import Library
from hfpath.description.tags import Tag
from hfpath.errors import quote
from hfpath.models.equipment.component import Component, Nameplate, centre
from hfpath.models.equipment.designs import design_component
from hfpath.models.equipment.role_definition import Role
from hfpath.models.equipment.roles import CIRCUIT, FILTER, ROLES, SEPARATOR, TRAP
from hfpath.models.equipment.separators import HIGHEST_ORDER
from hfpath.models.equipment.windings import WINDINGS


class Equipment(Element, abstract=True):
    """The definition of a component."""

    @classmethod
    def _read(cls, tag: Tag, library: Library) -> Component:
        role = ROLES[tag.kind]
        if part_tags(tag) or not role.designs:
            return with_ratings(_own_circuit(tag, role), tag)
        if not tag.has("kind") and len(role.designs) > 1:
            raise tag.error(
                "it has neither a kind nor parts",
                f"Give a kind ({', '.join(role.designs)}), or list its <inductor> and other parts.",
            )
        tag.forbid("measured-band", because="unless the parts are listed")
        kind = tag.value("kind", next(iter(role.designs)))
        with tag.blamed():
            designed = _designed(tag.name("id"), role.name, kind, tuple(read_values(tag).items()))
        return with_ratings(designed, tag)

    def _check(self) -> None:
        self._read(self._tag, Library())


@lru_cache(maxsize=256)
def _designed(name: str, role: str, kind: str, values: tuple[tuple[str, Any], ...]) -> Component:
    """A design is checked on the bench, and is needed for each use and each changed path."""
    return design_component(name, role, kind, dict(values))


class FeederEquipment(Equipment, abstract=True):
    """A definition in a path or catalogue; elsewhere, with ``use``, the place of one."""

    @classmethod
    def _has(cls, attribute: str, parent: str) -> bool:
        return (attribute == "use") != (parent in ("path", "catalog"))

    def _check(self) -> None:
        if not self._tag.has("use"):
            super()._check()


COMPONENT = Form("name", refers=True)  # known by identity from other references
ComponentReference = Annotated[str | Equipment | Component, COMPONENT]
Winding = Annotated[str, choice(*WINDINGS)]


class Trap(Equipment):
    """A line trap: a kind with its nameplate, or parts between the pins line and bus.

    Parameters
    ----------
    id
        The name by which couplings refer to it.
    *children
        Its own parts between the pins ``line`` and ``bus``, in place of a ``kind``.
    kind
        ``wide-band``, ``damped``, ``single-frequency``, ``double-frequency``, ``untuned`` or
        ``resistive``.
    inductance
        Of the main coil, in H.
    band
        The band that it blocks, in Hz.
    frequency, second_frequency
        What it is tuned to, in Hz.
    resistance
        The rated blocking resistance, in ohm.
    blocking_impedance
        The rated least magnitude of its impedance, in ohm, for `check_component`.
    damping
        Across an untuned coil, in ohm.
    self_capacitance
        Of the main coil, in F.
    stray_capacitance
        From each end to earth, in F.
    q
        Of the coils, at the centre of the band; 80 by default.
    lossless
        Leaves out the coils' losses.
    source
        Where the figures come from.
    measured_band
        With parts that are an equivalent circuit: the band that they were fitted in, in Hz.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Trap("LT", kind="wide-band", inductance="0.547 mH", band="100-200 kHz").band
    (100000.0, 200000.0)
    """

    def __init__(
        self,
        id: Name,
        *children: Part | Mutual | Rating,
        kind: Annotated[str, choice(*TRAP.designs)] | None = None,
        inductance: Inductance | None = None,
        band: Band | None = None,
        frequency: Frequency | None = None,
        second_frequency: Frequency | None = None,
        resistance: Resistance | None = None,
        blocking_impedance: Resistance | None = None,
        damping: Resistance | None = None,
        self_capacitance: CapacitanceOrZero | None = None,
        stray_capacitance: CapacitanceOrZero | None = None,
        q: Ratio | None = None,
        lossless: Flag | None = None,
        source: Text | None = None,
        measured_band: Band | None = None,
    ) -> None: ...


class Filter(Equipment):
    """A coupling filter or line tuner with its capacitor: a kind with its nameplate, or parts.

    Parameters
    ----------
    id
        The name by which couplings refer to it.
    *children
        Its own parts between the pins ``line`` and ``cable``, in place of a ``kind``.
    kind
        ``band-pass``, ``high-pass``, ``tuner`` or ``ideal``.
    capacitance
        Of the coupling capacitor, in F.
    band
        The band that it passes, in Hz.
    frequency, second_frequency
        What a tuner is tuned to, in Hz.
    drain_coil
        From the capacitor's low-voltage end to earth, in H; by default none.
    stray_capacitance, stray_resistance
        From there to earth, in F and in ohm: those of the CCVT and the lead-in.
    core_loss
        Of a tuner's matching transformer, in dB; 0.1 by default.
    line_impedance
        What it works into at the line, in ohm.
    cable_impedance
        The same at the coax; 75 by default.
    return_loss
        What it must reach at the coax, in dB; 12 by default.
    winding
        ``transformer`` (default), or ``autotransformer``, whose polarity cannot be reversed.
    q
        Of the coils, at the centre of the band; 60 by default, and 100 in a tuner.
    lossless
        Leaves out the coils' losses.
    source
        Where the figures come from.
    measured_band
        With parts that are an equivalent circuit: the band that they were fitted in, in Hz.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Filter(
    ...     "F", kind="band-pass", capacitance=4.4e-9, band=(100e3, 200e3), line_impedance=450
    ... ).line_impedance
    450.0
    """

    def __init__(
        self,
        id: Name,
        *children: Part | Mutual | Rating,
        kind: Annotated[str, choice(*FILTER.designs)] | None = None,
        capacitance: Capacitance | None = None,
        band: Band | None = None,
        frequency: Frequency | None = None,
        second_frequency: Frequency | None = None,
        drain_coil: Inductance | None = None,
        stray_capacitance: CapacitanceOrZero | None = None,
        stray_resistance: Resistance | None = None,
        core_loss: Loss | None = None,
        line_impedance: Resistance | None = None,
        cable_impedance: Resistance | None = None,
        return_loss: ReturnLoss | None = None,
        winding: Winding | None = None,
        q: Ratio | None = None,
        lossless: Flag | None = None,
        source: Text | None = None,
        measured_band: Band | None = None,
    ) -> None: ...


class Separator(FeederEquipment):
    """A separation filter: its definition, or with ``use`` its place in a coax run.

    Parameters
    ----------
    id
        The name by which coax runs refer to it.
    *children
        Its own parts between the pins ``in`` and ``out``, in place of a ``kind``.
    kind
        ``band-pass``, ``low-pass``, ``high-pass``, ``series-resonant`` or ``parallel-resonant``.
    band
        The band that it passes, in Hz.
    frequency
        What a resonant one is tuned to, in Hz.
    inductance
        Of a resonant one, in H.
    impedance
        What it works between, in ohm; 75 by default.
    order
        Of its Chebyshev ladder.
    q
        Of the coils, at the centre of the band.
    lossless
        Leaves out the coils' losses.
    source
        Where the figures come from.
    use
        In a coupling or a bypass, and there alone: the filter that lies in series.

    Examples
    --------
    >>> import hfpath as hf
    >>> tuned = hf.Separator("RF", kind="series-resonant", frequency=120e3, inductance="1 mH")
    >>> hf.Separator(use=tuned).use.frequency
    120000.0
    """

    def __init__(
        self,
        id: Name | None = None,
        *children: Part | Mutual | Rating,
        kind: Annotated[str, choice(*SEPARATOR.designs)] | None = None,
        band: Band | None = None,
        frequency: Frequency | None = None,
        inductance: Inductance | None = None,
        impedance: Resistance | None = None,
        order: Annotated[Whole, Form("count", most=HIGHEST_ORDER)] | None = None,
        q: Ratio | None = None,
        lossless: Flag | None = None,
        source: Text | None = None,
        use: ComponentReference | None = None,
    ) -> None: ...


class Circuit(Equipment):
    """Any resistors, inductors and capacitors between any pins.

    Parameters
    ----------
    id
        The name by which blocks, stations and coax runs refer to it.
    *children
        Its parts.
    pins
        ``a b`` by default. Earth is ``ground``, and is no pin.
    source
        Where the figures come from.

    Examples
    --------
    >>> import hfpath as hf
    >>> tank = hf.Circuit(
    ...     "tank", hf.Inductor("a", "b", value=1e-3), hf.Capacitor("a", "b", value=1e-9)
    ... )
    >>> len(tank.children)
    2
    """

    def __init__(
        self,
        id: Name,
        *children: Part | Mutual | Rating,
        pins: Names | None = None,
        source: Text | None = None,
    ) -> None: ...


@cache
def component_kinds() -> tuple[str, ...]:
    """The elements that define a component."""
    return tuple(k for k in rule("catalog").children if issubclass(element_class(k), Equipment))


def read_component(definition: Tag, library: Library) -> Component:
    if definition.component is not None and not definition.changed:
        component = replace(definition.component, name=definition.name("id"))
    else:
        component = element_class(definition.kind)._read(definition, library)
    return with_part_values(component, definition)


def kinds_for(role: Role) -> list[str]:
    """The elements whose component may stand where ``role`` is asked for."""
    return [kind for kind in component_kinds() if kind not in ROLES or ROLES[kind].fits(role)]


def find_component(
    user: Tag, attribute: str, library: Library, role: Role = CIRCUIT, pins: int | None = 2
) -> Component:
    """The component that an attribute names, if it may stand where ``role`` is asked for."""
    definition = library.find(user, attribute, role.name, *kinds_for(role))
    as_used = definition.as_used_by(user, attribute)
    component = read_component(as_used, library)
    if figures := {name: text for where, name, text in user.figures if where == attribute}:
        listed = ", ".join(f"{name} = {figures[name]}" for name in sorted(figures))
        component = replace(component, note=f"{component.note}, with {listed}")
    if not ROLES[component.role].fits(role):
        raise user.error(
            f"{quote(component.name)} is a {component.role}, and {attribute} needs a {role.name}",
            "Name another, or correct its role.",
        )
    if pins is not None and len(component.pins) != pins:
        raise user.error(
            f"{quote(component.name)} has {len(component.pins)} pins, and {attribute} needs {pins}",
            "Place it with <block> instead.",
        )
    placed = replace(
        component,
        address=use_address(user, attribute),
        own_parts=frozenset(part for where, part, _ in user.part_values if where == attribute),
        defined_body=None if as_used is definition else read_component(definition, library).body,
    )
    shared = [part for _, part, _ in definition.part_values if part not in placed.own_parts]
    if shared and figures and placed.defined_body != placed.body:
        warning = (
            f"{quote(placed.address)} is designed for a nameplate of its own, but the value of "
            f"{quote(f'{component.name}.{shared[0]}')} replaces that part of the design. To avoid "
            "this, give the value to the other places one by one."
        )
        placed = replace(placed, warnings=(warning,))
    return with_part_values(placed, user, attribute)


def read_values(tag: Tag) -> dict[str, Any]:
    """The nameplate's attributes that are present, in SI, under their Python names."""
    return {
        name.replace("-", "_"): tag.value(name)
        for name, form in rule(tag.kind).attributes.items()
        if tag.has(name) and name != "kind" and form.kind not in ("name", "names", "text", "file")
    }


def read_nameplate(tag: Tag, role: Role) -> Nameplate:
    values = read_values(tag)
    return Nameplate(
        band=values.get("band"),
        blocking_resistance=values.get("resistance"),
        line_impedance=values.get("line_impedance"),
        cable_impedance=values.get(
            "cable_impedance", values.get("impedance", role.cable_impedance)
        ),
        frequencies=tuple(
            values[key] for key in ("frequency", "second_frequency") if key in values
        ),
        return_loss=values.get("return_loss"),
        blocking_impedance=values.get("blocking_impedance"),
        send_loss=values.get("send_loss"),
        receive_loss=values.get("receive_loss"),
    )


def is_reversible(tag: Tag) -> bool:
    return bool(tag.value("winding", "") != "autotransformer")


def _own_circuit(tag: Tag, role: Role) -> Component:
    rated = {*role.ratings, role.cable_attribute, "frequency", "second-frequency", "measured-band"}
    designed = (name.replace("_", "-") for name in read_values(tag))
    tag.forbid(
        "kind", *(n for n in designed if n not in rated), because="where the parts are listed"
    )
    plate, pins = read_nameplate(tag, role), role.pins or tag.names("pins", ("a", "b"))
    network = read_parts(tag, pins, centre(plate.span) if plate.span else None)
    own = Component(
        tag.name("id"), role.name, network, plate, "given by its parts", is_reversible(tag)
    )
    return replace(own, measured_band=read_values(tag).get("measured_band"))
