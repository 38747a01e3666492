"""The parts of a path's equipment that can take other values, and where each is in its circuit."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from hfpath.description.parameters import Parameter, plain_address
from hfpath.description.roots import Path
from hfpath.errors import InputError, quote, suggest
from hfpath.generators.path_circuit import build_circuit
from hfpath.models.equipment.component import Component, in_wire

_Uses = dict[str, dict[int, tuple[str, Component]]]  # each wire and unit, by address and index


class AdjustablePart(NamedTuple):
    """A resistor, coil, capacitor or coupling factor, at one place or wherever it is used.

    Attributes
    ----------
    address : str
        For ``Path.with_values``, such as ``tx.trap.C1`` or ``LT.C1``.
    value, unit : float, str
        In ohm, H or F. A coupling factor has no unit.
    part, note : str
        Its name within the component, and what it is there.
    component, role : str
        The component's name and role.
    everywhere : bool
        Whether the address is the definition's, and so reaches every use that has no value of its
        own.
    circuit_parts : tuple of int
        Which of ``build_circuit(path).parts`` it changes. In each, the address does exactly what
        ``body.with_values({part: value})`` does.

    Examples
    --------
    >>> import hfpath as hf
    >>> [part] = hf.adjustable_parts(hf.load("examples/book-5-1.xml"), "VZ.C1")
    >>> part.everywhere, len(part.circuit_parts)
    (True, 2)
    """

    address: str
    value: float
    unit: str
    part: str
    note: str
    component: str
    role: str
    everywhere: bool
    circuit_parts: tuple[int, ...]


def adjustable_parts(path: Path, addresses: Iterable[str] | None = None) -> list[AdjustablePart]:
    """List the parts of a path's equipment that ``Path.with_values`` can change.

    Parameters
    ----------
    path
        The path, in the state whose values are wanted.
    addresses
        Only these, in this order and in any of their spellings. By default all: each place's,
        and then each definition's. That of one wire, ``tx.trap.C1@A``, must be asked for.

    Returns
    -------
    list of AdjustablePart
        Each with its ``address``, ``value`` and ``unit``.

    Examples
    --------
    >>> import hfpath as hf
    >>> [part] = hf.adjustable_parts(hf.load("examples/book-5-1.xml"), ["tx.trap.L1"])
    >>> round(part.value * 1e3, 3), part.unit
    (0.547, 'H')
    """
    if not isinstance(path, Path):
        raise InputError(
            f"{quote(path)} has no description", "Make one with hfpath.Path, or with hfpath.load."
        )
    known, uses = _part_parameters(path), _uses_by_address(path)
    if addresses is None:
        located = (_located(parameter, uses) for parameter in known.values() if not parameter.wire)
        return [part for part in located if part.circuit_parts]
    found = []
    for address in [addresses] if isinstance(addresses, str) else addresses:
        if (plain := _plain(path, address)) not in known:
            raise InputError(f"there is no part {quote(address)}", suggest(str(address), known))
        found.append(_located(known[plain], uses)._replace(address=address))
    return found


def overriding_parts(path: Path, addresses: Iterable[str]) -> dict[str, str]:
    """Addresses, not among ``addresses``, whose own value outranks a wider one among them."""
    known, uses = _part_parameters(path), _uses_by_address(path)
    named = [known[plain] for each in addresses if (plain := _plain(path, each)) in known]
    chosen = {(parameter.owner, parameter.name, parameter.wire) for parameter in named}
    found = {}
    for shared in (parameter for parameter in named if not parameter.wire):
        for place in uses if shared.everywhere else uses.keys() & {shared.owner}:
            for _, unit in uses[place].values():
                wire = unit.wire_of(shared.name)
                if (
                    (unit.role, unit.name) == (shared.role, shared.component)
                    and shared.name in unit.own_parts
                    and (place, shared.name, wire) not in chosen
                ):
                    found[in_wire(f"{place}.{shared.name}", wire)] = shared.address
    return found


def _part_parameters(path: Path) -> dict[str, Parameter]:
    """By address: each place's, and then the definitions' in the order of their first use."""
    parts = [parameter for parameter in path.parameters() if parameter.kind == "part"]
    definitions = dict.fromkeys((part.role, part.component) for part in parts)
    rank = {definition: number for number, definition in enumerate(definitions, 1)}
    parts.sort(key=lambda part: rank[part.role, part.component] if part.everywhere else 0)
    return {part.address: part for part in parts}


def _plain(path: Path, address: str) -> str:
    try:
        return plain_address(path, address)
    except InputError:
        return address


def _uses_by_address(path: Path) -> _Uses:
    uses: _Uses = {}
    for index, part in enumerate(build_circuit(path).parts):
        if isinstance(part.model, Component):
            uses.setdefault(part.address, {})[index] = part.wire, part.model
    return uses


def _located(parameter: Parameter, uses: _Uses) -> AdjustablePart:
    places = parameter.places if parameter.everywhere else (parameter.owner,)
    reached = (
        index
        for place in places
        for index, (wire, unit) in uses.get(place, {}).items()
        if parameter.wire == (wire if parameter.wire else unit.wire_of(parameter.name))
    )
    return AdjustablePart(
        address=parameter.address,
        value=parameter.value,
        unit=parameter.unit,
        part=parameter.name,
        note=parameter.note,
        component=parameter.component,
        role=parameter.role,
        everywhere=parameter.everywhere,
        circuit_parts=tuple(sorted(reached)),
    )
