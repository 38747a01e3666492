"""The parts of a path's equipment that can take other values, and where each is in its circuit."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from hfpath.description.parameters import plain_address
from hfpath.description.roots import Path
from hfpath.errors import InputError, quote, suggest
from hfpath.generators.path_circuit import build_circuit
from hfpath.netlists.circuit import Circuit
from hfpath.numerics.lumped import LumpedNetwork

_NUDGE = 1 - 1e-11  # shows in a value's 15 digits, and leaves coupling factors possible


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
        and then each definition's.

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
    known, circuit = _candidates(path), build_circuit(path)
    if addresses is None:
        by_holder: dict[str, list[AdjustablePart]] = {}
        for part in dict.fromkeys(known.values()):
            by_holder.setdefault(part.address.rpartition(".")[0], []).append(part)
        found = []
        for parts in by_holder.values():
            try:
                found += _located(path, circuit, parts)
            except InputError:  # as for a trap that two couplings share: only its definition serves
                continue
        return [part for part in found if part.circuit_parts]
    found = []
    for address in [addresses] if isinstance(addresses, str) else addresses:
        if (plain := _plain(path, address)) not in known:
            plainest = dict.fromkeys(part.address for part in known.values())
            raise InputError(f"there is no part {quote(address)}", suggest(str(address), plainest))
        found += _located(path, circuit, [known[plain]._replace(address=address)])
    return found


def overriding_parts(path: Path, addresses: Iterable[str]) -> dict[str, str]:
    """Places, not among ``addresses``, whose own value outranks a definition's part among them."""
    known = _candidates(path)
    named = [known[plain] for each in addresses if (plain := _plain(path, each)) in known]
    return {
        own.address: shared.address
        for shared in named
        for own in known.values()
        if shared.everywhere
        and (own.component, own.part) == (shared.component, shared.part)
        and own.value != shared.value
        and own not in named
    }


def _candidates(path: Path) -> dict[str, AdjustablePart]:
    """By their addresses, and not yet located."""
    return {
        p.address: AdjustablePart(
            p.address, p.value, p.unit, p.name, p.note, p.component, p.role, p.everywhere, ()
        )
        for p in path.parameters()
        if p.kind == "part"
    }


def _plain(path: Path, address: str) -> str:
    try:
        return plain_address(path, address)
    except InputError:
        return address


def _located(path: Path, circuit: Circuit, parts: list[AdjustablePart]) -> list[AdjustablePart]:
    """Nudge them and see where the circuit differs, so that no wiring rule is repeated."""
    nudged = build_circuit(path.with_values({part.address: part.value * _NUDGE for part in parts}))
    changed = [
        (index, name)
        for index, (old, new) in enumerate(zip(circuit.parts, nudged.parts, strict=True))
        if isinstance(old.body, LumpedNetwork) and isinstance(new.body, LumpedNetwork)
        for name, _ in old.body.values().items() - new.body.values().items()
    ]
    return [
        part._replace(circuit_parts=tuple(index for index, name in changed if name == part.part))
        for part in parts
    ]
