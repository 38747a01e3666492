"""Scattering matrices seen another way: other references, or differential and common modes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hfpath.errors import InputError
from hfpath.numerics.arrays import ComplexArray, RealArray

if TYPE_CHECKING:
    import skrf

# One row of a mixed-mode matrix: "D", "C" or "S", and its ports, counted from 1.
Mode = tuple[str, tuple[int, ...]]


class PlainNetwork(NamedTuple):
    """What a file needs of an ``skrf.Network``, for callers that would not import scikit-rf."""

    f: RealArray
    s: ComplexArray
    z0: RealArray
    nports: int
    port_names: list[str]


def port_references(network: skrf.Network | PlainNetwork) -> RealArray | None:
    """Each port's reference, or None unless all are resistances that hold at every frequency."""
    z0 = np.asarray(network.z0)
    steady = np.all(z0 == z0[0]) and np.all(z0.imag == 0) and np.all(z0.real > 0)
    return z0[0].real.astype(float) if steady else None


def divide_right(numerator: ComplexArray, denominator: ComplexArray) -> ComplexArray:
    """``numerator @ inverse(denominator)`` at each frequency."""
    try:
        flipped = np.linalg.solve(denominator.swapaxes(1, 2), numerator.swapaxes(1, 2))
    except np.linalg.LinAlgError:
        raise InputError(
            "the network has no S-parameters at this reference: it would oscillate",
            "Check the data for a negative resistance, or choose another reference.",
        ) from None
    return flipped.swapaxes(1, 2).astype(complex)


def renormalised(network: skrf.Network, reference: float | Sequence[float]) -> skrf.Network:
    """A copy referred to one resistance, or to one for each port."""
    new = np.atleast_1d(np.asarray(reference, dtype=float))
    if len(new) not in (1, network.nports) or not np.all(np.isfinite(new) & (new > 0)):
        raise InputError(
            f"the references do not suit a {network.nports}-port network",
            "Give one resistance above zero, or one for each port.",
        )
    new = np.broadcast_to(new, network.nports)
    result = network.copy()
    old = port_references(network)
    if old is None:
        result.renormalize(np.tile(new, (len(network.f), 1)))
        return result
    # scikit-rf goes through Z, which a series element or a through connection does not have.
    mismatch = np.diag((new - old) / (new + old))
    scale = (new + old) / np.sqrt(new * old)
    ratio = divide_right(network.s - mismatch, np.eye(network.nports) - mismatch @ network.s)
    result.s = scale[:, None] * ratio / scale
    result.z0 = np.tile(new, (len(network.f), 1))
    return result


def modes_of_pairs(pairs: Sequence[tuple[int, int]], ports: int) -> list[Mode]:
    """The differential modes, then the common modes, then the ports that stay single-ended."""
    paired = {port for pair in pairs for port in pair}
    modes: list[Mode] = [(kind, tuple(pair)) for kind in "DC" for pair in pairs]
    return modes + [("S", (port,)) for port in range(1, ports + 1) if port not in paired]


def mode_matrix(modes: Sequence[Mode], references: RealArray) -> RealArray:
    """The orthogonal matrix that turns the ports' waves into the modes' waves.

    A differential wave is (a+ - a-)/√2 at twice the ports' reference, and a common wave is
    (a+ + a-)/√2 at half of it.
    """
    count = len(references)
    pairs = sorted(sorted(ports) for kind, ports in modes if kind == "D")
    commons = sorted(sorted(ports) for kind, ports in modes if kind == "C")
    used = sorted(port for kind, ports in modes if kind != "C" for port in ports)
    if used != list(range(1, count + 1)) or pairs != commons:
        raise InputError(
            f"the balanced pairs do not fit ports 1 to {count}",
            "Each port is either single-ended or in one pair, which has a D and a C mode.",
        )
    for first, second in pairs:
        if references[first - 1] != references[second - 1]:
            raise InputError(
                f"ports {first} and {second} form a pair but have different references",
                "Refer both to one resistance.",
            )
    weights = {"S": [1.0], "D": [0.5**0.5, -(0.5**0.5)], "C": [0.5**0.5, 0.5**0.5]}
    matrix = np.zeros((count, count))
    for row, (kind, ports) in zip(matrix, modes, strict=True):
        row[np.array(ports) - 1] = weights[kind]
    return matrix
