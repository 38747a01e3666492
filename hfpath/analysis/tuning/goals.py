"""What tuning aims for: which S-parameters count, what they cost, and how they are shown."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from hfpath.errors import InputError, option, quote, suggest
from hfpath.models.equipment.testbench import loss_db
from hfpath.models.path import ResolvedPath, port_index
from hfpath.numerics.arrays import ComplexArray, RealArray

BENCH_RESISTANCE = 1000.0  # of the port across a trap; the impedance does not depend on it
LEAST_COST = 1e-16  # -160 dB: below this, rounding decides

Entry = tuple[int, int]  # of S: receiver, source


class Goal(NamedTuple):
    """``cost`` is above zero and smooth, and the lower the better. ``figure`` is what is shown."""

    quantity: str
    unit: str
    least: bool
    figure: Callable[[ComplexArray], RealArray]
    cost: Callable[[ComplexArray], RealArray]
    on_bench: bool = False  # each tuned trap is taken by itself, outside the path


def _power(s: ComplexArray) -> RealArray:
    return np.asarray(s.real**2 + s.imag**2)


def _inverse(values: RealArray) -> RealArray:
    return np.asarray(1 / np.maximum(values, LEAST_COST**2))


def _mismatch(s: ComplexArray) -> RealArray:
    """Reflected over accepted power. Unlike |S|², it keeps its slope far from a match."""
    return _power(s) * _inverse(1 - _power(s))


def _resistance(s: ComplexArray) -> RealArray:
    return BENCH_RESISTANCE * (1 - _power(s)) * _inverse(_power(1 - s))


def _magnitude(s: ComplexArray) -> RealArray:
    return BENCH_RESISTANCE * abs(1 + s) * _inverse(abs(1 - s))


GOALS = {
    "reflection": Goal("reflected power", "%", True, lambda s: 100 * _power(s), _mismatch),
    "loss": Goal("attenuation", "dB", True, loss_db, lambda s: _inverse(_power(s))),
    "isolation": Goal("isolation", "dB", False, loss_db, _power),
    "blocking": Goal(
        "blocking resistance",
        "ohm",
        False,
        _resistance,
        lambda s: _inverse(_resistance(s)),
        on_bench=True,
    ),
    "blocking-impedance": Goal(
        "blocking impedance",
        "ohm",
        False,
        _magnitude,
        lambda s: _inverse(_magnitude(s) ** 2),
        on_bench=True,
    ),
}


def port_indices(path: ResolvedPath, ports: object) -> list[int]:
    several = isinstance(ports, Iterable) and not isinstance(ports, str)
    given = [] if ports is None else list(ports) if several else [ports]  # type: ignore[call-overload]
    chosen = [port_index(path, port) for port in given]
    if len(set(chosen)) < len(chosen):
        raise InputError("a port is named twice", "Name each once.")
    return chosen


def choose_goal(path: ResolvedPath, name: str, ports: object) -> tuple[Goal, list[Entry]]:
    """The goal, and the entries of the path's S-matrix of which the worst counts."""
    if name not in list(GOALS):
        raise InputError(f"there is no goal {quote(name)}", suggest(str(name), GOALS))
    chosen = port_indices(path, ports)
    if name == "reflection":
        return GOALS[name], [(index, index) for index in chosen or [0]]
    if GOALS[name].on_bench and not chosen:
        return GOALS[name], [(0, 0)]
    if name == "loss" and not chosen and len(path.ports) > 1:
        chosen = [0, 1]
    if len(chosen) < 2:
        raise InputError(
            f"{name} is taken from one port to another",
            f"Name the sending port and then the receiving ones with {option('ports')}."
            if len(path.ports) > 1
            else "Give the path a second port.",
        )
    goal = GOALS[name] if name == "loss" else GOALS["isolation"]
    return goal, [(receiver, chosen[0]) for receiver in chosen[1:]]
