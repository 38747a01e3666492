"""Couplings and bypasses: traps, coupling filters and coax runs."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated, get_args

from hfpath.description.attributes import (
    REFERENCE,
    Flag,
    Form,
    Length,
    Name,
    Names,
    Resistance,
    Value,
    choice,
)
from hfpath.description.element_addresses import use_address
from hfpath.description.elements.coax_run import Coax, CoaxType
from hfpath.description.elements.components import ComponentReference, Separator, find_component
from hfpath.description.elements.element import Element
from hfpath.description.elements.feeder_reader import leads_on, read_branches, read_feeder
from hfpath.description.elements.terminal_equipment import EndingChoice, Hybrid, LcUnit, Terminal
from hfpath.description.elements.terminal_equipment import Shunt as Shunt
from hfpath.description.library import Library
from hfpath.description.names import default_name, pick, pick_wires
from hfpath.description.tags import Tag
from hfpath.errors import InputError, quote
from hfpath.models.equipment.component import Component
from hfpath.models.equipment.role_definition import Role
from hfpath.models.equipment.roles import BALANCING_TRANSFORMER, FILTER, TRAP
from hfpath.models.equipment.testbench import NOMINAL_IMPEDANCE
from hfpath.models.feeders import rated_resistance
from hfpath.models.layout import bundle_name
from hfpath.models.mode_weights import mode_1_weights, normalised
from hfpath.models.path import (
    CarrierBypass,
    CarrierCoupling,
    CouplingPoint,
    InSeries,
    OverheadLine,
    Scheme,
)
from hfpath.quantities import parse_number

MODE_1 = "mode-1"


class Coupling(Element):
    """The equipment at a place, from the line inwards: trap, filter, coax run and port.

    Parameters
    ----------
    name
        The name of its port, unless it leads to several terminals, which have their own.
    *children
        More of the coax run, in order towards the equipment; then any `Hybrid` or `Terminal`.
    at
        The place.
    wires
        One wire, or two; or more, with ``weights``.
    filter
        The coupling filter on each wire.
    trap
        The line trap.
    trapped
        The wires that have the trap; ``wires`` by default.
    coax
        The type of the coax.
    coax_length
        In m.
    scheme
        For two wires: ``between`` (default) or ``to-earth``.
    transformer
        Joins two filters by an ideal transformer, so that one coax serves. By default only ``to-
        earth`` has one, and a coupling that leads to several terminals.
    weights
        A number for each wire: ideal windings give the filters voltages in this ratio. Or
        ``mode-1``, for the voltages of the line's own mode 1.
    balancing_transformer
        Joins two filters in opposite phase, in place of the ideal transformer.
    z0
        The equipment's resistance, in ohm. By default that of the nearest tuner, L/C unit or
        balancing transformer, or else 75; with two coax, twice that ``between`` and half
        ``to-earth``.
    equipment
        ``port`` (default), ``resistor`` for a plain load of ``z0``, or ``none``.

    Examples
    --------
    >>> import hfpath as hf
    >>> tx = hf.Coupling(
    ...     "tx", at="west", wires="B", trap="VZ 630-0.5/100-200", filter="FPM 3200/76-1000",
    ...     coax="RK-75", coax_length=100,
    ... )
    >>> tx.wires
    ('B',)
    """

    def __init__(
        self,
        name: Name,
        *children: Coax | Separator | LcUnit | Shunt | Hybrid | Terminal,
        at: Name,
        wires: Names,
        filter: ComponentReference,
        trap: ComponentReference | None = None,
        trapped: Names | None = None,
        coax: Annotated[str | CoaxType, REFERENCE] | None = None,
        coax_length: Length | None = None,
        scheme: Annotated[str, choice(*get_args(Scheme))] | None = None,
        transformer: Flag | None = None,
        z0: Resistance | None = None,
        equipment: EndingChoice | None = None,
        weights: Annotated[str | Iterable[Value], Form("names")] | None = None,
        balancing_transformer: ComponentReference | None = None,
    ) -> None: ...


class Bypass(Element):
    """A way for the carrier around a station or a joint: two filters and a coax run.

    Parameters
    ----------
    from_, to
        The places on its two sides.
    *children
        More of the coax run, in order from the first side.
    wires
        One wire or more, each with a coax run of its own.
    filter
        The coupling filter on each wire.
    name
        ``FROM-TO`` by default.
    trap
        The line trap.
    trapped
        The wires that have the trap; ``wires`` by default.
    to_wires, to_trapped
        Where the second side differs.
    to_filter, to_trap
        Where the second side differs.
    coax
        The type of the coax.
    coax_length
        In m.
    polarity
        ``reversed`` turns one filter's winding round.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Bypass("mid west", "mid east", wires="B", filter="FPM 3200/76-1000").to
    'mid east'
    """

    def __init__(
        self,
        from_: Name,
        to: Name,
        *children: Coax | Separator | LcUnit | Shunt,
        wires: Names,
        filter: ComponentReference,
        name: Name | None = None,
        trap: ComponentReference | None = None,
        trapped: Names | None = None,
        to_wires: Names | None = None,
        to_trapped: Names | None = None,
        to_filter: ComponentReference | None = None,
        to_trap: ComponentReference | None = None,
        coax: Annotated[str | CoaxType, REFERENCE] | None = None,
        coax_length: Length | None = None,
        polarity: Annotated[str, choice("normal", "reversed")] | None = None,
    ) -> None: ...


@dataclass
class CouplingReader:
    """Reads couplings and bypasses against the places that the lines have made."""

    places: Mapping[str, Mapping[str, bool]]
    library: Library
    lines: Sequence[OverheadLine] | None = None  # None if some could not be read
    _traps: dict[tuple[str, str], Component] = field(default_factory=dict)

    def _coupling_point(self, tag: Tag, place_attribute: str, prefix: str = "") -> CouplingPoint:
        def own(attribute: str) -> str:
            return prefix + attribute if tag.has(prefix + attribute) else attribute

        def component(attribute: str, role: Role) -> Component:
            found = find_component(tag, own(attribute), self.library, role)
            return replace(found, address=use_address(tag, prefix + attribute))

        place = pick(tag, "place", tag.name(place_attribute), self.places)
        known, where = self.places[place], f"at {quote(place)}"
        wires = pick_wires(tag, own("wires"), known, where)
        coupling_filter = component("filter", FILTER)
        trap: Component | None = None
        trapped: tuple[str, ...] = ()
        if tag.has(own("trap")):
            trap = component("trap", TRAP)
            trapped = pick_wires(tag, own("trapped"), known, where, wires)
        else:
            tag.forbid(own("trapped"), because="without trap")
        for wire in (*wires, *trapped):
            if wire != bundle_name(wire) and bundle_name(wire) in known:
                raise tag.error(
                    f"{quote(wire)} is joined to the other subconductors at {quote(place)}, where "
                    "a line with no insulated spacers ends too",
                    f"Use {quote(bundle_name(wire))}, or end that line at a place of its own.",
                )
        common = trap and replace(trap, wire_values=(), note="")  # the owner may set one wire
        for wire in trapped:
            if common and self._traps.setdefault((place, wire), common) != common:
                raise tag.error(
                    f"wire {quote(wire)} {where} already has another trap",
                    "Name the same trap in both elements, or leave it out of one.",
                )
        return CouplingPoint(place, wires, coupling_filter, trap, trapped)

    def _weights(self, tag: Tag, point: CouplingPoint) -> tuple[float, ...]:
        count, text = len(point.wires), tag.text("weights")
        tag.forbid("scheme", "transformer", "balancing-transformer", because="beside weights")
        if count == 1:
            raise tag.error("weights need two wires or more", 'Give them like wires="A B C".')
        if re.fullmatch("mode[ -]?1", text, re.IGNORECASE):
            if self.lines is None:
                return normalised([1.0] * count)
            with tag.blamed("weights"):
                return mode_1_weights(self.lines, point.place, point.wires)
        remedy = f'Give a number for each wire, like weights="-1 2 -1", or weights="{MODE_1}".'
        # A comma with digits on both sides is a decimal one, unless nothing else parts the numbers.
        words = re.split(r"[,;]?\s+|;" if re.search(r"[\s;]", text) else ",", text)
        try:
            weights = [parse_number(word) for word in words if word]
        except InputError as error:
            raise tag.error(f"weights: {error.cause}", remedy) from None
        if len(weights) != count:
            raise tag.error(f"there are {len(weights)} weights for {count} wires", remedy)
        if not all(1e-9 < abs(weight) < 1e9 for weight in weights):
            raise tag.error(
                "a weight is zero, or outside 1e-9 to 1e9",
                "Leave a wire that is not driven out of wires.",
            )
        return normalised(weights)

    def _joined(self, tag: Tag, point: CouplingPoint) -> CarrierCoupling:
        """The coupling as far as its coax run."""
        name, count = tag.name("name"), len(point.wires)
        if tag.has("weights"):
            weights = self._weights(tag, point)
            scheme: Scheme = "between" if min(weights) < 0 < max(weights) else "to-earth"
            plain = CarrierCoupling(name, point, scheme=scheme, transformer=True)
            usual = count == 2 and all(map(math.isclose, weights, plain.ratios))
            return plain if usual else replace(plain, weights=weights)
        if count > 2:
            raise tag.error(
                f"wires names {count} wires",
                f'Give one or two, or add weights, like weights="-1 2 -1" or weights="{MODE_1}".',
            )
        if tag.has("balancing-transformer"):
            tag.forbid("transformer", because="beside balancing-transformer")
            if count == 1 or tag.value("scheme", "between") != "between":
                raise tag.error(
                    "a balancing transformer drives two wires against each other",
                    'Give wires="A B", and no scheme.',
                )
            role = BALANCING_TRANSFORMER
            part = find_component(tag, role.name, self.library, role, len(role.pins))
            return CarrierCoupling(name, point, (), "between", True, balancing=part)
        pair = count == 2
        scheme = tag.value("scheme", "between" if pair else "to-earth")
        transformer = tag.value("transformer", pair and (scheme == "to-earth" or leads_on(tag)))
        if not pair and (transformer or scheme == "between"):
            raise tag.error("this scheme needs two wires", 'Give them like wires="A B".')
        if pair and not transformer and leads_on(tag):
            raise tag.error(
                "a <hybrid> or <terminal> needs one coax run, and there are two",
                "Remove transformer, so that one joins the filters.",
            )
        return CarrierCoupling(name, point, (), scheme, transformer)

    def coupling(self, tag: Tag) -> CarrierCoupling:
        joined = self._joined(tag, self._coupling_point(tag, "at"))
        feeder = read_feeder(tag, self.library)
        before = (InSeries(part) for part in (joined.point.filter, joined.balancing) if part)
        z0 = rated_resistance((*before, *feeder), NOMINAL_IMPEDANCE)
        if len(joined.point.wires) == 2 and not joined.transformer:
            z0 *= 2 if joined.scheme == "between" else 0.5
        branches = read_branches(tag, self.library, z0)
        equipment = tag.value("equipment", "none" if branches else "port")
        z0 = tag.value("z0", z0)
        return replace(
            joined,
            feeder=feeder,
            z0=z0,
            equipment=equipment,
            branches=branches,
            address=tag.address,
        )

    def bypass(self, tag: Tag) -> CarrierBypass:
        near, far = self._coupling_point(tag, "from"), self._coupling_point(tag, "to", "to-")
        if near.place == far.place:
            raise tag.error(
                f"it starts and ends at {quote(near.place)}",
                "End each line at a place of its own, and make both bays of one <station>.",
            )
        if len(near.wires) != len(far.wires):
            raise tag.error("wires and to-wires differ in number", "Give as many on each side.")
        flipped = tag.value("polarity", "normal") == "reversed"
        if flipped and not (near.filter.reversible or far.filter.reversible):
            raise tag.error(
                "an autotransformer's polarity cannot be reversed",
                "Use a filter with a transformer on one side.",
            )
        feeder = read_feeder(tag, self.library)
        return CarrierBypass(default_name(tag), near, far, feeder, flipped, tag.address)
