"""Modes in the book's order, which is by how much the earth affects each (Shkarin 2.1)."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from hfpath.arrays import RealArray
from hfpath.models.medium import Medium, Modes


def ordered_modes(medium: Medium, frequency: RealArray) -> Modes:
    """Index 0 is the earth mode; modes 1, 2 and on follow from the least affected.

    Ordering by attenuation would not do: ice and steel ground wires change that order.
    """
    modes = medium.modes(frequency)
    earth = medium.earth_return(frequency)
    if earth is None:
        return modes
    currents = modes.currents
    voltages = np.linalg.solve(modes.characteristic_admittance, currents)
    in_earth = np.abs(np.sum(currents.conj() * (earth @ currents), axis=1))
    carried = np.linalg.norm(currents, axis=1) * np.linalg.norm(voltages, axis=1)
    order = np.roll(np.argsort(in_earth / carried, axis=1), 1, axis=1)
    return replace(
        modes,
        gamma=np.take_along_axis(modes.gamma, order, axis=1),
        currents=np.take_along_axis(currents, order[:, None, :], axis=2),
    )
