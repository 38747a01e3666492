"""A circuit as SPICE text, in the pieces that a deck or a library is made of."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import groupby

from hfpath.models.component import Component
from hfpath.models.foreign import MeasuredNetwork, SpiceSubcircuit
from hfpath.models.lumped import GROUND, UNITS, LumpedNetwork
from hfpath.models.section import Section
from hfpath.netlists.cards import Sheet, comment, heading, subcircuit_lines
from hfpath.netlists.circuit import Circuit, Distributed, Lumped, Part, Transformer
from hfpath.netlists.names import Names
from hfpath.netlists.subcircuit import Subcircuit
from hfpath.quantities import format_quantity


@dataclass(frozen=True)
class StandIn:
    """The subcircuit that replaces a distributed block, and a sentence on how good it is."""

    subcircuit: Subcircuit
    remark: str


class Rendering:
    """``parameters``, ``body`` and ``definitions`` are lists of lines.

    With ``editable``, each lumped value is a parameter. With ``portable``, nothing is written that
    only ngspice reads. ``prefix`` starts each subcircuit's name.
    """

    def __init__(
        self,
        circuit: Circuit,
        stand_ins: Mapping[Distributed, StandIn],
        *,
        editable: bool = True,
        portable: bool = False,
        prefix: str = "",
    ) -> None:
        self.circuit = circuit
        self.parameters: list[str] = []
        self.nodes = Names("n")
        self._stand_ins = stand_ins
        self._editable, self._portable, self._prefix = editable, portable, prefix
        self._parameter_names = Names("value")
        foreign = [part.body for part in circuit.parts if isinstance(part.body, SpiceSubcircuit)]
        self._subcircuit_names = Names("model", *(body.name.lower() for body in foreign))
        self._defined: dict[object, str] = {}
        self._equipment: list[str] = []
        self._fitted: list[str] = []
        self.body = self._render_body()
        self.definitions = [
            *(heading("Equipment") + self._equipment if self._equipment else []),
            *(heading("Fitted models: do not edit") + self._fitted if self._fitted else []),
        ]

    def node(self, name: str) -> str:
        return "0" if name == GROUND else self.nodes.of(name)

    def value(self, name: str, value: float, note: str) -> str | float:
        """The value itself, or a reference to a new parameter that holds it."""
        if not self._editable:
            return value
        parameter = self._parameter_names.new(name)
        self.parameters += [*comment(note), f".param {parameter}={value:.12g}"]
        return f"{{{parameter}}}"

    def _render_body(self) -> list[str]:
        sheet, names = Sheet(), Names("")
        for group, parts in groupby(self.circuit.parts, key=lambda part: part.group):
            sheet.lines += heading(group)
            for part in parts:
                sheet.comment(f"{part.name}: {part.comment}")
                name, nodes = names.new(part.name), [self.node(node) for node in part.nodes]
                if isinstance(part.model, Lumped):
                    shown = format_quantity(part.model.value, UNITS[part.model.kind])
                    value = self.value(part.name, part.model.value, f"{part.name}: {shown}")
                    sheet.add(part.model.kind, f"_{name}", *nodes, value)
                else:
                    sheet.add("X", f"_{name}", self._subcircuit_of(part), *nodes)
        return sheet.lines

    def _subcircuit_of(self, part: Part) -> str:
        key = part.model
        if key not in self._defined:
            self._defined[key] = self._define(part)
        return self._defined[key]

    def _define(self, part: Part) -> str:
        model, body = part.model, part.body
        if isinstance(body, SpiceSubcircuit):
            self._equipment += ["", *comment(f"From {body.source}"), *body.text.splitlines()]
            return body.name
        stem = f"{model.role} {model.name}" if isinstance(model, Component) else part.name
        name = self._subcircuit_names.new(f"{self._prefix} {stem} {'model' * (model is body)}")
        if isinstance(body, Section | MeasuredNetwork):
            stand_in = self._stand_ins[body]
            self._fitted += ["", *comment(f"{part.name}: {part.comment}. {stand_in.remark}")]
            self._fitted += subcircuit_lines(name, stand_in.subcircuit, portable=self._portable)
        elif isinstance(model, Transformer):
            self._equipment += ["", *_transformer_lines(name, model.ratio)]
        elif isinstance(model, Component) and isinstance(body, LumpedNetwork):
            self._equipment += ["", *self._network_lines(name, model, body)]
        return name

    def _network_lines(self, name: str, component: Component, network: LumpedNetwork) -> list[str]:
        sheet, nodes, names = Sheet(), Names("n"), Names("")
        full_names = {}
        for element in network.elements:
            ends = ["0" if end == GROUND else nodes.of(end) for end in (element.a, element.b)]
            shown = format_quantity(element.value, UNITS[element.kind])
            value = self._described(
                sheet, component, element.name, element.value, shown, element.note
            )
            short = names.new(element.name)
            full_names[element.name] = sheet.add(element.kind, f"_{short}", *ends, value)
        for mutual in network.mutuals:
            shown = f"coupling factor {mutual.factor:.6g}"
            factor = self._described(
                sheet, component, mutual.name, mutual.factor, shown, mutual.note
            )
            windings = full_names[mutual.first], full_names[mutual.second]
            sheet.add("K", f"_{names.new(mutual.name)}", *windings, factor)
        about = (
            f"{component.role} {component.name}, pins {', '.join(network.pins)}. {component.note}"
        )
        return [*comment(about), *sheet.as_subcircuit(name, [nodes.of(p) for p in network.pins])]

    def _described(
        self, sheet: Sheet, owner: Component, name: str, value: float, shown: str, note: str
    ) -> str | float:
        """A component's value, explained where it can be edited."""
        text = f"{owner.name} {name}: {shown}" + (f", {note}" if note else "")
        if not self._editable:
            sheet.comment(text)
        return self.value(f"{owner.name} {name}", value, text)


def _transformer_lines(name: str, ratio: float) -> list[str]:
    sheet = Sheet()
    sheet.add("E", "_voltage", "wound", "0", "primary", "0", ratio)
    sense = sheet.add("V", "_sense", "wound", "secondary", 0.0)
    sheet.add("F", "_current", "primary", "0", sense, ratio)
    about = comment(f"Ideal transformer of ratio {ratio:.6g}, each winding against earth.")
    return about + sheet.as_subcircuit(name, ("primary", "secondary"))
