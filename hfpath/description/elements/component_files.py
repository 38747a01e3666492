"""Components that are given by a file: measured data, or a SPICE subcircuit."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import Annotated

from hfpath.description.attributes import (
    Band,
    File,
    Name,
    Names,
    Resistance,
    ReturnLoss,
    Text,
    choice,
)
from hfpath.description.elements.components import Equipment, Winding, is_reversible, read_nameplate
from hfpath.description.library import Library
from hfpath.description.tags import Tag
from hfpath.errors import quote
from hfpath.models.equipment.component import Component, Nameplate, SpiceSubcircuit
from hfpath.models.equipment.measured_network import MeasuredNetwork
from hfpath.models.equipment.role_definition import Role
from hfpath.models.equipment.roles import CIRCUIT, ROLES
from hfpath.netlists.spice_input.dialects import DIALECTS
from hfpath.numerics.lumped import GROUND


class Touchstone(Equipment):
    """A component given by its measured S-parameters, or by a table of its impedance.

    Parameters
    ----------
    id
        The name by which other elements refer to it.
    file
        Touchstone, or any table of impedance that `read_measurement` understands. In Python it is
        relative to the working folder; in XML, to the description.
    role
        ``trap``, ``filter``, ``separator``, ``hybrid``, ``lc-unit``, ``balancing-transformer``
        or ``circuit`` (default).
    pins
        The pin of each port; by default the role's.
    band
        Its rated band, in Hz. The nameplate serves the hand method and the checks.
    resistance
        A trap's rated blocking resistance, in ohm.
    line_impedance, cable_impedance
        What a filter works between, in ohm.
    return_loss
        A filter's rated return loss, in dB.
    blocking_impedance
        A trap's rated least magnitude of impedance, in ohm.
    send_loss, receive_loss
        A hybrid's nominal losses, in dB.
    winding
        A filter's ``transformer`` (default) or ``autotransformer``.
    source
        Where the figures come from.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Touchstone("measured", file="examples/trap-synthetic.s1p", role="trap").role
    'trap'
    """

    def __init__(
        self,
        id: Name,
        *,
        file: File,
        role: Annotated[str, choice(*ROLES)] | None = None,
        pins: Names | None = None,
        band: Band | None = None,
        resistance: Resistance | None = None,
        line_impedance: Resistance | None = None,
        cable_impedance: Resistance | None = None,
        return_loss: ReturnLoss | None = None,
        blocking_impedance: Resistance | None = None,
        send_loss: ReturnLoss | None = None,
        receive_loss: ReturnLoss | None = None,
        winding: Winding | None = None,
        source: Text | None = None,
    ) -> None: ...

    @classmethod
    def _read(cls, tag: Tag, library: Library) -> Component:
        return _from_file(tag, library, _measured)


class Spice(Equipment):
    """A component given by a SPICE subcircuit, which only ngspice can run.

    Parameters
    ----------
    id
        The name by which other elements refer to it.
    file
        In Python it is relative to the working folder; in XML, to the description.
    role
        ``trap``, ``filter``, ``separator``, ``hybrid``, ``lc-unit``, ``balancing-transformer``
        or ``circuit`` (default).
    pins
        What each of its pins is, such as ``line cable ground``; by default the role's.
    band
        Its rated band, in Hz. The nameplate serves the hand method and the checks.
    resistance
        A trap's rated blocking resistance, in ohm.
    line_impedance, cable_impedance
        What a filter works between, in ohm.
    return_loss
        A filter's rated return loss, in dB.
    blocking_impedance
        A trap's rated least magnitude of impedance, in ohm.
    send_loss, receive_loss
        A hybrid's nominal losses, in dB.
    winding
        A filter's ``transformer`` (default) or ``autotransformer``.
    source
        Where the figures come from.
    subcircuit
        By default the only one in the file that no other places.
    parameters
        Values for its parameters in SPICE's notation, such as ``u=450k c=200p``.
    dialect
        ``ngspice``, ``ltspice`` or ``pspice``: the simulator that the file was written for. By
        default its syntax decides, and a warning says where that leaves a difference open.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Spice("arrester", file="examples/arrester.lib").id
    'arrester'
    """

    def __init__(
        self,
        id: Name,
        *,
        file: File,
        role: Annotated[str, choice(*ROLES)] | None = None,
        pins: Names | None = None,
        band: Band | None = None,
        resistance: Resistance | None = None,
        line_impedance: Resistance | None = None,
        cable_impedance: Resistance | None = None,
        return_loss: ReturnLoss | None = None,
        blocking_impedance: Resistance | None = None,
        send_loss: ReturnLoss | None = None,
        receive_loss: ReturnLoss | None = None,
        winding: Winding | None = None,
        source: Text | None = None,
        subcircuit: Text | None = None,
        parameters: Text | None = None,
        dialect: Annotated[str, choice(*DIALECTS)] | None = None,
    ) -> None: ...

    @classmethod
    def _read(cls, tag: Tag, library: Library) -> Component:
        return _from_file(tag, library, _spice)


def _from_file(
    tag: Tag,
    library: Library,
    read: Callable[[Tag, Role, Nameplate, str], MeasuredNetwork | SpiceSubcircuit],
) -> Component:
    role = ROLES[tag.value("role", CIRCUIT.name)]
    others = (name for each in ROLES.values() for name in each.ratings if name not in role.ratings)
    tag.forbid(*others, because=f'with role="{role.name}"')
    file, plate = library.file(tag), read_nameplate(tag, role)
    with tag.blamed():
        body = read(tag, role, plate, file)
    return Component(
        tag.name("id"), role.name, body, plate, f"from {body.source}", is_reversible(tag)
    )


def _pins(
    tag: Tag, role: Role, own: tuple[str, ...], *spare: str
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The component's pins, and the same in the file's order, where ``spare`` may stand too."""
    listed = tag.names("pins", role.pins or own)
    named = tuple(pin for pin in listed if pin not in spare)
    pins = role.pins or named
    if len({pin.casefold() for pin in named}) != len(named) or GROUND in named or not named:
        raise tag.error(f"pins is {quote(' '.join(listed))}", "Give each pin a name of its own.")
    if sorted(pins) != sorted(named):
        raise tag.error(
            f"a {role.name} has the pins {' and '.join(pins)}", "List those in the file's order."
        )
    return pins, listed


def _measured(tag: Tag, role: Role, plate: Nameplate, file: str) -> MeasuredNetwork:
    # These bring in scikit-rf, which most paths can load without.
    from hfpath.measurements.measured_networks import read_network
    from hfpath.touchstone import blocks

    network, notes = read_network(file)
    numbered = tuple(f"p{port + 1}" for port in range(network.nports))
    pins, listed = _pins(tag, role, numbered if network.nports > 2 else ("a", "b"))
    return blocks.measured_block(
        network, role.name, plate, pins, listed, os.path.basename(file), notes
    )


def _spice(tag: Tag, role: Role, plate: Nameplate, file: str) -> SpiceSubcircuit:
    # The translator is large, and most paths load without it.
    from hfpath.netlists.spice_input import spice_block
    from hfpath.netlists.spice_input.spice_syntax import read_spice

    chosen = spice_block.choose(read_spice(file), tag.text("subcircuit", ""))
    pins, listed = _pins(tag, role, chosen.pins, GROUND)
    if len(listed) != len(chosen.pins):
        raise tag.error(
            f"{quote(chosen.name)} has the pins {quote(' '.join(chosen.pins))}, "
            f"which are not {len(listed)}",
            'Say what each is, like pins="line cable ground".',
        )
    nodes = ["0" if pin == GROUND else SpiceSubcircuit.node(pins.index(pin)) for pin in listed]
    parameters, dialect = tag.text("parameters", ""), tag.value("dialect", "")
    return spice_block.translated(chosen, pins, nodes, parameters, dialect)
