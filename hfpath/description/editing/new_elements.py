"""What may be added where, as the grammar says, and the values that a new element starts with."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from functools import cached_property
from itertools import count

from hfpath.description.editing.name_kinds import (
    DEFINITION,
    LINE,
    NODE,
    PART,
    PLACE,
    PORT,
    WIRE,
    named_by,
)
from hfpath.description.editing.outline import RUNS, Choice, Outline
from hfpath.description.elements.components import COMPONENT, component_kinds, read_component
from hfpath.description.elements.feeder_reader import leads_on
from hfpath.description.elements.lumped_parts import part_names
from hfpath.description.elements.station import switches_in
from hfpath.description.entries import kinds_named_by
from hfpath.description.grammar import rule
from hfpath.description.roots import Path
from hfpath.description.tags import Tag
from hfpath.description.written_units import in_units_of
from hfpath.display_units import readable, shown_units
from hfpath.errors import InputError
from hfpath.models import layout
from hfpath.models.equipment.role_definition import Role
from hfpath.models.equipment.roles import ROLES
from hfpath.models.topology import all_lines
from hfpath.numerics.lumped import LumpedNetwork
from hfpath.quantities import format_quantity

ARMS = ("send", "receive", "terminal")
_SINGLE = ("sweep", "estimate", "corona", "planning", "busbar", "spans", "title-block")
_FITTING = "?"  # whatever suits the chosen place; every required attribute has this by default
_EARTH = {"earth": "100 ohm*m", "earth-permittivity": "10"}
_COAX = {"coax": _FITTING, "coax-length": "100 m"}
_TO_GROUND = {"from": _FITTING, "to": "ground"}
_STARTING: dict[str, dict[str, str]] = {
    "line": {"tower": _FITTING, "length": "20 km", **_EARTH},
    "branch": {"tower": _FITTING, "length": "5 km", **_EARTH},
    "cable": {"length": "1 km", "type": _FITTING, "layout": "flat", "spacing": "0.3 m"}
    | {"depth": "1.5 m", "bonding": "both-ends", **_EARTH},
    "station": {"at": _FITTING, "capacitance": "5 nF"},
    "coupling": {"trap": _FITTING, **_COAX},
    "bypass": {"name": _FITTING, "trap": _FITTING, **_COAX},
    "fault": {"line": _FITTING, "kind": "earth", "resistance": "10 ohm"},
    "channel": dict.fromkeys(("name", "sender", "receivers", "band"), _FITTING)
    | {"power": "10 W", "noise-basis": "computed"},
    "switch": {"state": "earthed"},
    "port": {"z0": "400 ohm"},
    "resistor": _TO_GROUND | {"value": "1 kohm"},
    "inductor": _TO_GROUND | {"value": "1 mH"},
    "capacitor": _TO_GROUND | {"value": "1 nF"},
    "block": _TO_GROUND,
    "coax": {"from": _FITTING, "to": "ground", "type": _FITTING, "length": "100 m"},
    "shunt": {"impedance": "1 kohm"},
    "busbar": {"length": "100 m"},
    "apparatus": {"name": _FITTING, "use": "typical power transformer"},
    "outgoing-line": {"name": _FITTING, "count": "1"},
    "ice": {"thickness": "10 mm"},
    "spans": {"length": "300 m"},
    "selectivity": {"offset": "4 kHz", "rejection": "60 dB"},
    "potential": {"dc": "0 kV"},
    "stretch": {"line": _FITTING, "change": "10 dB"},
    "mutual": {"k": "0.9"},
    "rating": {"voltage": "1 kV"},
    "limit": {"role": "trap", "impedance": "400 ohm"},
    "wire": {"x": "0 m", "height": "35 m", "role": "earthed"},
    "beside": {"x": "50 m", "suffix": "2"},
    "core": {"x": "1 m", "depth": "1.5 m"},
    "separator": {"kind": "series-resonant", "frequency": _FITTING, "inductance": "1 mH"},
    "route": {"to": _FITTING},
    **{kind: {"name": _FITTING} for kind in ARMS},
}
# A new line goes on as the one that it leaves, and a new coupling has the equipment of the last.
_OF_THE_LINE = ("tower", "conductor", "earth", "earth-permittivity", "earth-depth", "earth-below")
_OF_THE_COUPLING = ("trap", "filter", "coax")
_HALF_A_CHANNEL = 2e3
_MOST_STEPS = 250


def inner_kinds(tag: Tag) -> list[str]:
    """The elements that may be added inside one. A nameplate takes no parts, and a use neither."""
    kinds = [k for k in rule(tag.kind).children if not (k in _SINGLE and tag.children(k))]
    needed = {"cable": "type", "channel": "name"}.get(tag.kind)
    if needed and not tag.has(needed):
        return []
    if tag.kind not in component_kinds():
        return kinds
    if tag.has("use"):
        return [kind for kind in kinds if kind in ARMS]
    kinds = [k for k in kinds if k != "mutual" or len(tag.children("inductor")) > 1]
    return [k for k in kinds if k not in ARMS and (k == "rating" or part_names(tag))]


def free_equipment(tag: Tag) -> list[str]:
    """The attributes that could name a piece of equipment, and do not yet."""
    forms = rule(tag.kind).attributes
    free = [n for n, form in forms.items() if form is COMPONENT and n != "use" and not tag.has(n)]
    wires_needed = {name: len(_role_asked_for(tag, name).towards_line) for name in free}
    return [n for n, wires in wires_needed.items() if not wires or wires == len(tag.names("wires"))]


def _role_asked_for(tag: Tag, attribute: str) -> Role:
    return ROLES[kinds_named_by(tag.kind, attribute)[0]]


def put_names_first(tag: Tag) -> None:
    first = [name for name in ("id", "name", "line", "from", "to", "at") if tag.has(name)]
    tag.attributes = {name: tag.attributes[name] for name in (*first, *tag.attributes)}


def fresh_name(stem: str, taken: Iterable[str]) -> str:
    folded = {name.casefold() for name in taken}
    names = (f"{stem} {number}" if number > 1 else stem for number in count(1))
    return next(name for name in names if name.casefold() not in folded)


class StartingValues:
    """Values that fit the path, and the element or place that is chosen in it."""

    def __init__(self, outline: Outline, path: Path, choice: Choice) -> None:
        self._outline, self._path, self._choice = outline, path, choice
        self._root = outline.root
        self._wires = layout.wires_by_place(all_lines(path))
        named = (tag for tag in self._root.walk() if tag.has("name") and tag.kind != "set")
        self._taken = [*(tag.name("name") for tag in named), *outline.places]
        self._taken += [tag.name("id") for tag in outline.library.own]

    def element(self, kind: str, parent: Tag, **given: str) -> Tag:
        allowed = rule(kind, parent.kind)
        if "id" in allowed.attributes and (models := self._definitions([kind])):
            tag = self._copy_of(self._outline.library.lookup(models[0], kind))
        else:
            tag = Tag(kind)
            wanted = dict.fromkeys(allowed.required, _FITTING)
            if kind in component_kinds():
                wanted |= dict.fromkeys(("id", "use"), _FITTING)
            wanted |= _STARTING.get(kind, {}) | self._particular(kind, parent) | given
            if kind == "coax" and parent is not self._root:
                del wanted["from"], wanted["to"]
            for name in (name for name in wanted if name in allowed.attributes):
                text = wanted[name]
                tag.attributes[name] = self.fitting(tag, name, parent) if text == _FITTING else text
                if allowed.attributes[name].unit == "m" and name not in given:
                    tag.attributes[name] = self._in_path_units(tag, name)
            self._take_after_neighbour(tag)
        if tag.has("use"):
            tag.inside = [self.element(pin, parent) for pin in ARMS if pin in allowed.children]
        put_names_first(tag)
        return tag

    def _in_path_units(self, tag: Tag, attribute: str) -> str:
        """A bare number takes the unit in its box, which must be miles in a path of miles."""
        if tag.text(attribute, ""):
            with in_units_of(self._path):
                if shown_units.get().for_length(metres := tag.value(attribute)):
                    return readable(metres, "m", 3)
        return tag.attributes[attribute]

    def _free_centre(self, centre: float, half: float) -> float:
        """The nearest in the sweep that leaves a band's width to each of the path's channels."""
        sweep, channels = self._path.sweep, self._root.children("channel")
        taken = [tag.value("band") for tag in channels if tag.has("band")]
        for steps in sorted(range(-_MOST_STEPS, _MOST_STEPS + 1), key=abs):
            tried = centre + steps * half
            if sweep.start + half <= tried <= sweep.stop - half and all(
                tried + 3 * half <= low or high <= tried - 3 * half for low, high in taken
            ):
                return tried
        return centre

    def fitting(self, tag: Tag, attribute: str, parent: Tag) -> str:
        """Empty if nothing can be supposed, as for the name of a file."""
        form = rule(tag.kind).attributes[attribute]
        named = named_by(tag.kind, attribute, in_definition=parent.has("id"))
        centre = float(f"{(self._path.sweep.start + self._path.sweep.stop) / 2:.3g}")
        if attribute in ("id", "name") and form.kind == "name":
            is_arm = tag.kind in ARMS and parent.has("name")
            return self.fresh(f"{parent.name('name')} {tag.kind}" if is_arm else tag.kind)
        if form.kind == "band":
            half = min(_HALF_A_CHANNEL, centre / 10)
            if tag.kind == "channel":
                centre = self._free_centre(centre, half)
            return f"{(centre - half) / 1e3:g}-{(centre + half) / 1e3:g} kHz"
        if form.unit == "Hz":
            return format_quantity(centre, "Hz")
        if named == PLACE and attribute == "to":
            return self.fresh("far end")
        if named == PLACE:
            return self._place_for(tag.kind, parent)
        if named == WIRE:
            return self._middle_phase(self._place_of(tag) or self._place_of(parent) or self._here)
        if named == NODE:
            place = self._place_for(tag.kind, parent)
            return f"{place}.{self._middle_phase(place)}" if place else ""
        names = self.suggestions(tag, attribute, parent)
        if named == PORT and attribute == "receivers":
            names = self._receivers(tag.name("sender"), names)
        if tag.kind == "beside":
            names = [name for name in names if name != parent.name("id")]
        if attribute == "between":
            coils = [name for part, name in part_names(parent).items() if part.kind == "inductor"]
            return form.write(coils[:2])
        return names[0] if names else ""

    def suggestions(self, tag: Tag, attribute: str, parent: Tag) -> list[str]:
        """The names that an attribute could hold, the likeliest first."""
        named = named_by(tag.kind, attribute, in_definition=parent.has("id"))
        outline = self._outline
        if named == DEFINITION:
            return self._definitions(kinds_named_by(tag.kind, attribute))
        if named == PLACE:
            return list(switches_in(self._root)) if tag.kind == "switch" else outline.places
        if named == WIRE:
            return list(dict.fromkeys(wire for wires in self._wires.values() for wire in wires))
        if named == NODE:
            return [f"{at}.{wire}" for at, wires in self._wires.items() for wire in wires]
        if named == PART:
            body = read_component(parent, outline.library).body
            parts = body.units() if isinstance(body, LumpedNetwork) else ()
            return [name for name in parts if "." not in name]  # not a coil's loss
        if (tag.kind, attribute) == ("set", "name"):
            return [each.address for each in self._path.parameters()]
        tags = {LINE: outline.runs, PORT: outline.ports}.get(named) or []
        if named not in (LINE, PORT, ""):
            tags = [t for t in self._root.children(named) if t.has("name") or named == "station"]
        chosen_first = sorted(tags, key=lambda each: each not in self._chosen)
        return [outline.name(each) for each in chosen_first]

    def fresh(self, stem: str) -> str:
        self._taken.append(fresh_name(stem, self._taken))
        return self._taken[-1]

    def equipment(self, tag: Tag, attribute: str) -> dict[str, str]:
        """The attributes that put a piece of equipment into an element."""
        names = [attribute]
        if _role_asked_for(tag, attribute).blocks and tag.kind in RUNS:
            names.append("trapped")
        return {name: self.fitting(tag, name, self._root) for name in names}

    @cached_property
    def _chosen(self) -> list[Tag]:
        return list(self._outline.ancestors(self._choice.tag))

    @cached_property
    def _here(self) -> str:
        """The chosen place, or that of the chosen element."""
        found = (self._choice.place, *map(self._place_of, self._chosen))
        return next(filter(None, found), "")

    def _place_of(self, tag: Tag) -> str:
        if tag.kind == "fault" and tag.has("line"):
            return next((x.end for x in all_lines(self._path) if x.name == tag.name("line")), "")
        holders = (*tag.children("bay"), tag)
        names = (each.name(a, "") for each in holders for a in ("at", "to", "from"))
        return next((name for name in names if name in self._wires), "")

    def _place_for(self, kind: str, parent: Tag) -> str:
        """Here, unless that has such an element already; else the newest place that has none."""
        switched = switches_in(self._root)
        places: Collection[str] = self._outline.places[::-1]
        if kind == "switch":
            places = switched
            taken = {tag.name("at") for tag in parent.children("switch")}
        elif kind == "coupling" and not self._choice.place:
            taken = {tag.name("at") for tag in self._root.children("coupling")}
        else:
            taken = set(switched) if kind == "station" else set()
        free = [place for place in (self._here, *places) if place in places and place not in taken]
        if not free and kind in ("station", "switch"):
            state = "every place has a station" if kind == "station" else "no switch is left to set"
            raise InputError(state, "Add a line first, or choose a line and add a station in it.")
        return next(iter(free), self._here or next(iter(places), ""))

    def _middle_phase(self, place: str) -> str:
        wires = self._wires.get(place) or next(iter(self._wires.values()), {})
        phases = [wire for wire, is_phase in wires.items() if is_phase][:3]
        return phases[len(phases) // 2] if phases else ""

    def _definitions(self, kinds: list[str]) -> list[str]:
        """Those in use come first, the last used before all."""
        library, used = self._outline.library, []
        for tag in self._root.walk():
            for name in tag.attributes:
                is_alike = named_by(tag.kind, name) == DEFINITION
                if is_alike and kinds_named_by(tag.kind, name)[0] == kinds[0]:
                    used.append(library.lookup(tag.name(name), *kinds))
        entries = sorted(library.entries(*kinds), key=lambda tag: tag.kind != kinds[0])
        return list(dict.fromkeys(tag.name("id") for tag in (*used[::-1], *entries) if tag))

    def _copy_of(self, model: Tag | None) -> Tag:
        assert model
        tag = model.copy()
        tag.attributes["id"] = self.fresh(f"our {tag.kind.removesuffix('-type')}")
        tag.attributes.pop("source", None)
        return tag

    def _receivers(self, sender: str, names: list[str]) -> list[str]:
        """Those at another coupling before the sender's own, and no transmitter before the rest."""
        outline = self._outline
        ports = {outline.name(tag): list(outline.ancestors(tag)) for tag in outline.ports}
        others = (name for name in names if name != sender)
        return sorted(
            others, key=lambda n: (ports[n][-1] is ports[sender][-1], ports[n][0].kind == "send")
        )

    def _particular(self, kind: str, parent: Tag) -> dict[str, str]:
        """Values that depend on more than their own attribute."""
        lines = {line.name: line for line in all_lines(self._path)}
        if kind == "fault" and lines:
            name = self.suggestions(Tag(kind), "line", parent)[0]
            return {"wire": self._middle_phase(lines[name].end)} | {
                "at": format_quantity(lines[name].length / 2, "m", 4)
            }
        if kind == "bypass":
            return dict(zip(("from", "to"), self._to_bypass(), strict=False))
        if kind == "joint":
            ends = [place for place in self._outline.places if place not in switches_in(self._root)]
            if len(ends) < 2:
                raise InputError(
                    "a joint needs two places that have no station",
                    "Choose a line, and add the joint in it.",
                )
            return {"from": ends[-2], "to": ends[-1]}
        if kind == "bay":
            return {"at": self.fresh(f"{self._outline.name(parent)} bay")}
        if kind == "set":
            own = tuple(f"{self._outline.name(tag)}." for tag in self._chosen)
            every = self._path.parameters()
            parts = [each for each in every if each.kind == "part" or parent.kind == "state"]
            parts.sort(key=lambda each: (not each.address.startswith(own), "sweep" in each.address))
            for each in parts[:1]:
                return {"name": each.address, "value": format_quantity(each.value, each.unit)}
        if parent.has("id") and kind in ("resistor", "inductor", "capacitor"):
            beside = next(tag for tag in part_names(parent) if tag.has("from"))
            return {end: beside.text(end) for end in ("from", "to")}
        if kind in component_kinds() and parent is not self._root and not self._definitions([kind]):
            raise InputError(f"the path has no type of {kind}", "Add one under Types first.")
        if kind == "terminal" and not leads_on(parent) and parent.has("name"):
            return {"name": self.fresh(f"{parent.name('name')} set")}
        return {}

    def _to_bypass(self) -> list[str]:
        """Two places of one station or joint: the chosen one's, or of one that has no bypass."""
        switched: dict[Tag, list[str]] = {}
        for place, (holder, _) in switches_in(self._root).items():
            switched.setdefault(list(self._outline.ancestors(holder))[-1], []).append(place)
        bypassed = {tag.name("from") for tag in self._root.children("bypass")}
        found = sorted(
            (places for places in switched.values() if len(places) > 1),
            key=lambda places: (self._here not in places, bool(bypassed & set(places))),
        )
        if not found:
            raise InputError(
                "a bypass needs a station with two bays, or a joint",
                "Choose a line, and add a station or a joint in it.",
            )
        return found[0]

    def _take_after_neighbour(self, tag: Tag) -> None:
        if tag.kind in ("line", "branch"):
            lines = self._root.children("line", "branch")
            near = [t for t in lines if tag.name("from") in (t.name("from"), t.name("to"))]
            chosen = [line for line in lines if line in self._chosen]
            models, names = [t for t in (*lines, *near, *chosen) if t.has("tower")], _OF_THE_LINE
            if models:
                del tag.attributes["earth-permittivity"]  # one path keeps to one model of earth
                tag.attributes |= {n: models[-1].text(n) for n in names if models[-1].has(n)}
        elif tag.kind in ("coupling", "bypass"):
            for model in self._root.children("coupling")[-1:]:
                tag.attributes |= {n: model.text(n) for n in _OF_THE_COUPLING if model.has(n)}
