"""How large and how small one entry of S can get, when passive loads close other ports.

The network is y = A x + B and z = C x + D: x are the waves that the loads return, y the waves
that they receive, and z is the entry. ``s`` holds [[A, B], [C, D]] at each frequency, and ``loads``
numbers the load on each port of A.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from hfpath.numerics.arrays import ComplexArray, RealArray

Indices = NDArray[np.intp]

_MARGIN = 1 - 1e-10  # keeps a lossless network strictly passive in spite of rounding
_MOST_STEPS = 60
_SETTLED = 2e-3  # of the logarithm of a weight
_ROUNDS = 3
_ANGLES = np.linspace(-np.pi, np.pi, 24, endpoint=False)
_ZOOMS = 4


def extreme_magnitude(s: ComplexArray, loads: Indices, *, largest: bool) -> RealArray:
    """A bound on |z| over all passive loads, each of which may couple its own ports in any way.

    A load is passive if it returns no more power than it receives. Any weighted sum of these
    conditions confines z to one side of a circle, so each choice of weights gives a bound that no
    load can pass. The search is for the closest one. For one or two loads some load reaches it (the
    S-procedure is lossless for two complex constraints: Beck and Eldar, SIAM J. Optim. 17, 2006).
    """
    weights = np.zeros((len(s), int(loads.max()) + 1))  # their logarithms
    best, direction = _bound(s, loads, weights, largest)
    step = np.ones(len(s))
    for _ in range(_MOST_STEPS):
        move = step[:, None] * direction
        active = np.flatnonzero(np.abs(move).max(axis=1) > _SETTLED)
        if not active.size:
            break
        tried = weights[active] + move[active]
        bound, onward = _bound(s[active], loads, tried, largest)
        closer = bound < best[active] if largest else bound > best[active]
        taken = active[closer]
        turned = np.sum(onward * direction[active], axis=1) < 0
        step[active] *= np.where(closer, np.where(turned, 0.7, 1.3), 0.3)
        weights[taken], best[taken], direction[taken] = tried[closer], bound[closer], onward[closer]
    return np.maximum(best, 0.0)


def _bound(
    s: ComplexArray, loads: Indices, logarithms: RealArray, largest: bool
) -> tuple[RealArray, RealArray]:
    """The bound for these weights, and the change of their logarithms that should improve it."""
    # In weighted waves the condition is |x|² <= |y|², or (x - x0)* P (x - x0) <= size.
    root = np.exp(logarithms[:, loads] / 2)
    a = _MARGIN * s[:, :-1, :-1] * root[:, :, None] / root[:, None, :]
    b, c = (s[:, :-1, -1] * root)[:, :, None], (s[:, -1, :-1] / root)[:, None, :]
    adjoint = a.conj().swapaxes(1, 2)
    eigenvalues, vectors = np.linalg.eigh(np.eye(len(loads)) - adjoint @ a)
    sides = np.concatenate([adjoint @ b, c.conj().swapaxes(1, 2)], axis=2)
    with np.errstate(all="ignore"):
        solved = vectors @ (vectors.conj().swapaxes(1, 2) @ sides / eigenvalues[:, :, None])
        middle, steepest = solved[:, :, :1], solved[:, :, 1:]
        size = np.sum(np.abs(b) ** 2 + (sides[:, :, :1].conj() * middle).real, axis=(1, 2))
        gain = (c @ steepest)[:, 0, 0].real
        centre, radius = s[:, -1, -1] + (c @ middle)[:, 0, 0], np.sqrt(np.abs(size * gain))
        negative = np.sum(eigenvalues <= 0, axis=1)
        inside, outside = negative == 0, (negative == 1) & (gain < 0) & (size < 0)
        if largest:
            bound = np.where(inside, np.abs(centre) + radius, np.inf)
        else:
            gap = np.abs(centre) - radius
            bound = np.where(inside, gap, np.where(outside, -gap, -np.inf))
        towards = np.exp(1j * np.angle(centre)) * radius / gain * (1 if largest else -1)
        x = middle + steepest * towards[:, None, None]
        # A load that would have to return more than it receives needs more weight.
        members = loads[:, None] == np.arange(logarithms.shape[1])
        returned, received = (np.abs(wave[:, :, 0]) ** 2 @ members for wave in (x, a @ x + b))
        change = np.clip(np.nan_to_num(np.log(returned / received) / 2), -2, 2)
    return bound, change - change.mean(axis=1, keepdims=True)


def extreme_of_equal_loads(s: ComplexArray, loads: Indices, *, largest: bool) -> RealArray:
    """The extreme |z| that a search finds, if each load is one impedance on all of its ports.

    Each load in turn is set to its worst, with the others held, from several starts.
    """
    count = int(loads.max()) + 1
    found = []
    for start in (1, -1, 1j, -1j) if count > 1 else (0,):
        reflections = np.full((len(s), count), start, complex)
        for load in list(range(count)) * (_ROUNDS if count > 1 else 1):
            own = loads == load
            alone = _closed(s, ~own, _MARGIN * reflections[:, loads[~own]])
            reflections[:, load], magnitude = _worst_reflection(alone, largest)
            found.append(magnitude)
    return np.asarray(np.max(found, axis=0) if largest else np.min(found, axis=0))


def _closed(s: ComplexArray, ports: NDArray[np.bool_], reflections: ComplexArray) -> ComplexArray:
    """What is left of ``s`` when some of the loads' ports have these reflections."""
    gone, kept = np.flatnonzero(ports), np.flatnonzero(np.append(~ports, True))
    if not gone.size:
        return s
    returned = s[:, :, gone] * reflections[:, None, :]
    echoes = np.linalg.solve(np.eye(gone.size) - returned[:, gone], s[:, gone][:, :, kept])
    return np.asarray(s[:, kept][:, :, kept] + returned[:, kept] @ echoes)


def _worst_reflection(s: ComplexArray, largest: bool) -> tuple[ComplexArray, RealArray]:
    """For one reflection r on all ports, z = D · Π (1 - r zero) / (1 - r pole).

    So |z| is extreme for a lossless load, unless a lossy one makes it vanish.
    """
    a, direct = _MARGIN * s[:, :-1, :-1], s[:, -1, -1]
    direct = np.where(direct == 0, 1e-150, direct)
    poles = np.linalg.eigvals(a)
    zeros = np.linalg.eigvals(a - s[:, :-1, -1:] * s[:, -1:, :-1] / direct[:, None, None])
    # A sharp extreme lies beside a pole or a zero.
    even = np.tile(_ANGLES, (len(s), 1))
    angles = np.concatenate([even, -np.angle(zeros), -np.angle(poles)], axis=1)
    rows, width = np.arange(len(s)), _ANGLES[1] - _ANGLES[0]
    for _ in range(_ZOOMS + 1):
        r = np.exp(1j * angles)[:, :, None]
        ratios = np.abs((1 - r * zeros[:, None, :]) / (1 - r * poles[:, None, :]))
        magnitudes = np.abs(direct)[:, None] * ratios.prod(axis=2)
        chosen = magnitudes.argmax(axis=1) if largest else magnitudes.argmin(axis=1)
        angle, magnitude = angles[rows, chosen], magnitudes[rows, chosen]
        angles, width = angle[:, None] + width * np.linspace(-1, 1, 9), width / 4
    if not largest:
        magnitude = np.where(np.abs(zeros).max(axis=1) >= 1, 0.0, magnitude)
    return np.exp(1j * angle), magnitude
