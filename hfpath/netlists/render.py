"""A circuit as SPICE text, in the pieces that a deck or a library is made of."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from hfpath.models.equipment.component import Component, SpiceSubcircuit
from hfpath.models.equipment.measured_network import MeasuredNetwork
from hfpath.models.lines.medium import Section
from hfpath.models.path import CircuitPort
from hfpath.netlists import operating_point
from hfpath.netlists.branches import Branch, Meter
from hfpath.netlists.cards import Sheet, SpiceNames, Subcircuit, card_lines, comment, heading
from hfpath.netlists.circuit import Circuit, Distributed, Lumped, Part, Transformer
from hfpath.netlists.deck_parameters import (
    DeckParameters,
    Value,
    network_values,
    repeated_definitions,
)
from hfpath.numerics.lumped import GROUND, LumpedNetwork

_TIGHTEST_COUPLING = 1 - 1e-12  # a simulator that does not pivot fails at exactly 1


@dataclass(frozen=True)
class Macromodel:
    """The subcircuit that replaces a distributed block, and a sentence on how good it is."""

    subcircuit: Subcircuit
    remark: str


class Rendering:
    """``parameters``, ``body`` and ``definitions`` are lists of lines.

    Without ``library`` they are for a deck, in which each lumped value is a parameter. With it,
    ``sheet`` is a subcircuit of that name that stands alone: its pins are the ports' nodes, and the
    name starts those of the ``models`` that it places. With ``portable``, nothing is written that
    only ngspice reads, and values are plain numbers.

    ngspice has no AC current for a resistor, a capacitor or a subcircuit's pin. With ``metered``
    each gets a source of 0 V in series, and ``meters`` says where every branch is read. In a
    metered or portable deck each use of a component has a subcircuit of its own, to be edited
    alone.
    """

    def __init__(
        self,
        circuit: Circuit,
        macromodels: Mapping[Distributed, Macromodel],
        *,
        library: str = "",
        portable: bool = False,
        metered: bool = False,
    ) -> None:
        self.circuit = circuit
        self.models: list[Sheet] = []
        self.subcircuits: dict[str, Component] = {}  # the user's own, by their instances' names
        self.meters: dict[Branch, Meter] = {}
        self._metered = metered
        self._inner_meters: dict[str, dict[str | int, Meter]] = {}  # by subcircuit
        self._pins: dict[str, Sequence[str]] = {}
        apart = not library and (metered or portable)
        self._copied = repeated_definitions(circuit.parts) if apart else set()
        self._parameters = None
        if not library and not portable:
            self._parameters = DeckParameters(circuit.parts, every_level=metered)
        self.nodes, self.elements = SpiceNames("n"), SpiceNames("")
        self._macromodels, self._library, self._portable = macromodels, library, portable
        # ngspice leaves out the operating point only where all is lumped: not with a delay line.
        self._needs_dc = bool(library or circuit.blocks) or circuit.needs_ngspice
        self._subcircuit_names = SpiceNames("model")
        self._defined: dict[object, str] = {}
        self._equipment: list[str] = []
        self._fitted: list[str] = []
        self.sheet = self._library_sheet() if library else Sheet()
        self._render_body()
        self.body = list(self.sheet.lines)
        if metered:
            self.body += self._how_to_print()
        self.definitions = [
            *(heading("Equipment") + self._equipment if self._equipment else []),
            *(heading("Fitted models: do not edit") + self._fitted if self._fitted else []),
        ]

    @property
    def parameters(self) -> list[str]:
        return self._parameters.lines if self._parameters else []

    def node(self, name: str) -> str:
        return "0" if name == GROUND else self.nodes.of(name)

    def value(self, name: str, value: float, note: str) -> str | float:
        """The value itself, or a reference to a new parameter that holds it."""
        return self._parameters.add(name, value, note) if self._parameters else value

    def _how_to_print(self) -> list[str]:
        nested = (meter for meter in self.meters.values() if "." in meter.ammeter)
        parts = (meter for (_, key), meter in self.meters.items() if isinstance(key, str))
        shown = next(parts, None) or next(nested, None) or next(iter(self.meters.values()), None)
        about = (
            "Each source Vi_... is an ammeter of 0 V. An inductor needs none. What lies in a "
            "subcircuit is named after its instance. After run, write for example:"
        )
        example = f"print {shown.vectors[0]} {shown.vectors[-1]}" if shown else ""
        return [*heading("To print a node or a current"), *comment(about), *comment(example)]

    def _library_sheet(self) -> Sheet:
        """Pins must differ, so a port on earth or on another port's node gets a joint."""
        pins: list[str] = []
        joints = []
        for port in self.circuit.ports:
            for node in map(self.node, port_nodes(port)):
                if node == "0" or node in pins:
                    joints.append((self.nodes.new(f"{port.name} pin"), node))
                    node = joints[-1][0]
                pins.append(node)
        sheet = Sheet(self._library, pins)
        for pin, node in joints:
            sheet.add("V", f"joint_{pin}", pin, node, 0.0)
        return sheet

    def _render_body(self) -> None:
        sheet, names = self.sheet, self.elements
        looping = operating_point.looping_between(self.circuit) if self._needs_dc else set()
        for group, parts in groupby(enumerate(self.circuit.parts), key=lambda each: each[1].group):
            sheet.lines += heading(group)
            for index, part in parts:
                sheet.comment(f"{part.name}: {part.comment}")
                name, nodes = names.new(part.name), [self.node(node) for node in part.nodes]
                if isinstance(part.model, Lumped):
                    value = self._parameters.of(index) if self._parameters else part.model.value
                    if part in looping:
                        nodes[1] = sheet.add_wire(nodes[1], self.nodes.new(f"{part.name} wire"))
                    _, meter = self._add(sheet, self.nodes, part.model.kind, name, nodes, value)
                    self.meters[index, 0] = meter
                else:
                    model = self._subcircuit_of(index, part)
                    instance = sheet.add("X", f"_{name}", model, *nodes)
                    outer = dict(zip(self._pins[model], nodes, strict=True))
                    for key, meter in self._inner_meters[model].items():
                        self.meters[index, key] = meter.placed(instance.lower(), outer)
                if isinstance(part.model, Component) and isinstance(part.body, SpiceSubcircuit):
                    self.subcircuits[f"x_{name}"] = part.model
        if self._needs_dc:
            sheet.add_leaks(map(self.node, operating_point.floating_between(self.circuit)))

    def _add(
        self,
        sheet: Sheet,
        nodes: SpiceNames,
        kind: str,
        name: str,
        ends: Sequence[str],
        value: str | float,
    ) -> tuple[str, Meter]:
        """Add a resistor, inductor or capacitor. Return its full name, and where it is read."""
        start, stop = ends
        ammeter = ""
        if self._metered and kind != "L":
            stop = nodes.new(f"{name} ammeter")
            ammeter = sheet.add("V", f"i_{name}", stop, ends[1], 0.0)
        full = sheet.add(kind, f"_{name}", start, stop, value)
        return full, Meter(start, ends[1], (ammeter or full).lower())

    def _subcircuit_of(self, index: int, part: Part) -> str:
        model = part.model
        key: object = model
        if isinstance(model, Component) and isinstance(model.body, LumpedNetwork):
            if (model.role, model.name) in self._copied:
                return self._define(index, part, part.name)
            if self._parameters and (model.own_parts or model.defined_body):
                key = (model, part.address)  # its parameters are that place's
        if key not in self._defined:
            self._defined[key] = self._define(index, part)
        return self._defined[key]

    def _define(self, index: int, part: Part, use: str = "") -> str:
        model, body = part.model, part.body
        stem = f"{model.role} {model.name}" if isinstance(model, Component) else part.name
        name = self._subcircuit_names.new(f"{stem} {'model' * (model is body)} {use}")
        name = f"{self._library}__{name}" if self._library else name
        about = f"{part.name}: {part.comment}."
        if isinstance(model, Component):
            about = f"{model.role} {model.name}, pins {', '.join(model.pins)}. {model.note}"
            about = f"{use}: {about}" if use else about
        lines = self._equipment
        if isinstance(body, Section | MeasuredNetwork):
            macromodel, lines = self._macromodels[body], self._fitted
            about = f"{about.rstrip('. ')}. {macromodel.remark}"
            sheet = self._closed_sheet(name, macromodel.subcircuit.pins)
            if self._library:
                sheet.add_cards(macromodel.subcircuit.cards, portable=self._portable)
            else:
                sheet.lines += card_lines(macromodel.subcircuit, self._portable)
        elif isinstance(body, SpiceSubcircuit):
            sheet = self._closed_sheet(name, body.nodes)
            sheet.add_text(body.text)
        elif isinstance(body, Transformer):
            about = f"Ideal transformer of ratio {body.ratio:.6g}, each winding against earth."
            sheet = _transformer(name, body.ratio)
            self._inner_meters[name] = {1: Meter("secondary", "0", "v_sense", sign=-1)}
        else:
            assert isinstance(model, Component)
            sheet = self._network(name, model, index)
        lines += ["", *comment(about), *sheet.as_subcircuit()]
        self.models.append(sheet)
        self._pins[name] = sheet.netlist.external_nodes
        return name

    def _closed_sheet(self, name: str, pins: Sequence[str]) -> Sheet:
        """For a model that is read only at its pins."""
        meters = self._inner_meters[name] = {}
        if not self._metered:
            return Sheet(name, pins)
        sheet = Sheet(name, [f"outer__{pin}" for pin in pins])
        for index, pin in enumerate(pins):
            ammeter = sheet.add("V", f"i__{index + 1}", f"outer__{pin}", pin, 0.0)
            meters[index] = Meter(f"outer__{pin}", "0", ammeter.lower())
        return sheet

    def _network(self, name: str, component: Component, index: int) -> Sheet:
        network, nodes, names = component.network, SpiceNames("n"), SpiceNames("")
        sheet = Sheet(name, [nodes.of(pin) for pin in network.pins])
        looping = operating_point.looping_inside(network) if self._needs_dc else set()
        values = network_values(component.name, network)
        full_names = {}
        meters = self._inner_meters[name] = {}
        for element in network.elements:
            ends = ["0" if end == GROUND else nodes.of(end) for end in (element.a, element.b)]
            if element.name in looping:
                ends[1] = sheet.add_wire(ends[1], nodes.new(f"{element.name} wire"))
            value = self._part_value(sheet, index, element.name, values[element.name])
            full_names[element.name], meters[element.name] = self._add(
                sheet, nodes, element.kind, names.new(element.name), ends, value
            )
        for mutual in network.mutuals:
            factor = self._part_value(sheet, index, mutual.name, values[mutual.name])
            windings = full_names[mutual.first], full_names[mutual.second]
            sheet.add("K", f"_{names.new(mutual.name)}", *windings, factor)
        if self._needs_dc:
            sheet.add_leaks(map(nodes.of, operating_point.floating_inside(network)))
        return sheet

    def _part_value(self, sheet: Sheet, index: int, name: str, value: Value) -> str | float:
        """Of a part within a component: its parameter, or else the number with its explanation."""
        if self._parameters:
            return self._parameters.of(index, name)
        sheet.comment(value.text)
        if self._portable and not value.unit:
            return max(-_TIGHTEST_COUPLING, min(_TIGHTEST_COUPLING, value.number))
        return value.number


def port_nodes(port: CircuitPort) -> tuple[str, ...]:
    """Those that are pins of a library: one against earth, or two if the port is balanced."""
    return (port.plus,) if port.minus == GROUND else (port.plus, port.minus)


def _transformer(name: str, ratio: float) -> Sheet:
    sheet = Sheet(name, ("primary", "secondary"))
    sheet.add("E", "_voltage", "wound", "0", "primary", "0", ratio)
    sense = sheet.add("V", "_sense", "wound", "secondary", 0.0)
    sheet.add("F", "_current", "primary", "0", sense, ratio)
    return sheet
