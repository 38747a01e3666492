"""Is a sweep fine enough for the ripple that a circuit's echoes make?"""

from __future__ import annotations

import math

import numpy as np

from hfpath.models.path import Sweep
from hfpath.models.section import Section
from hfpath.netlists.circuit import Circuit, Part, distances
from hfpath.quantities import format_quantity

# Shkarin 6.3: take at least three points from a maximum of the ripple to the next minimum.
POINTS_PER_SWING = 3


def ripple_swing(circuit: Circuit, top: float) -> float:
    """Hertz from a maximum to a minimum by (2.7), for the point farthest from the first port."""
    media = {block.medium for block in circuit.blocks if isinstance(block, Section)}
    slowness = {m: m.modes(np.array([top])).gamma.imag.min() / (2 * np.pi * top) for m in media}

    def travel_time(part: Part) -> float:
        model = part.model
        return model.length * slowness[model.medium] if isinstance(model, Section) else 0.0

    first = circuit.ports[0]
    reached = distances(circuit.parts, (first.plus, first.minus), travel_time)
    longest = max(reached.values(), default=0.0)
    return 1 / (4 * longest) if longest > 0 else math.inf


def coarse_sweep_warnings(circuit: Circuit, sweep: Sweep) -> list[str]:
    if sweep.points < 2:
        return []
    swing, step = ripple_swing(circuit, sweep.stop), float(np.diff(sweep.frequencies()).max())
    if POINTS_PER_SWING * step <= swing:
        return []
    points = math.ceil((sweep.stop - sweep.start) * POINTS_PER_SWING / swing) + 1
    return [
        f"The sweep step of {format_quantity(step, 'Hz', 3)} is too coarse for the ripple, whose "
        f"extremes are {format_quantity(swing, 'Hz', 3)} apart by (2.7). Each point is right, but "
        f"peaks fall between them. Use {points} linear points or more, or a narrower band."
    ]
