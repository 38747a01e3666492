"""A path seen from some of its ports, with the others terminated."""

from __future__ import annotations

from collections.abc import Iterable

from hfpath.errors import InputError, option, quote
from hfpath.models.path import CircuitPort, ResolvedPath, port_index
from hfpath.numerics.lumped import LumpedElement


def with_ports(path: ResolvedPath, ports: object) -> ResolvedPath:
    """Only these ports, in this order; each other one becomes its resistance. None keeps all."""
    if ports is None:
        return path
    given = list(ports) if isinstance(ports, Iterable) and not isinstance(ports, str) else [ports]
    if not given:
        raise InputError(f"{option('ports')} names no port", "Name one, or leave it out for all.")
    every = path.ports
    chosen = {}
    for port in (every[port_index(path, each)] for each in given):
        if port.name in chosen:
            raise InputError(f"port {quote(port.name)} is asked for twice", "Name each once.")
        chosen[port.name] = port
    if list(chosen) == [port.name for port in every]:
        return path
    # A port among several of one coupling is only a view of that coupling.
    terminals = [port for port in chosen.values() if not getattr(port, "owner", "")]
    whole, loads = {port.name for port in terminals}, []
    for other in (each for each in path.terminals if each.name not in whole):
        if isinstance(other, CircuitPort):
            name = f"{other.name} load"
            loads.append(LumpedElement("R", name, other.plus, other.minus, other.z0))
        else:
            terminals.append(other.with_only_ports(chosen))
    order = tuple(chosen) if path.port_order else ()
    return path.for_run(
        terminals=tuple(terminals), elements=(*path.elements, *loads), port_order=order
    )
