"""Frequencies that the user lists, in place of a path's sweep."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hfpath.errors import InputError
from hfpath.models.path import (
    HIGHEST_FREQUENCY,
    MOST_RESULT_VALUES,
    FrequencyGrid,
    ResolvedPath,
    frequencies_of,
)
from hfpath.numerics.arrays import RealArray

MOST_SPOTS = 2_000  # ngspice takes an analysis for each


@dataclass(frozen=True)
class SpotFrequencies(FrequencyGrid):
    """``listed`` rise, at any spacing. They move with ``start``, as a sweep's points do."""

    listed: tuple[float, ...] = ()

    def frequencies(self) -> RealArray:
        return np.array(self.listed) * (self.start / self.listed[0])


def at_frequencies(path: ResolvedPath, frequency: ArrayLike | None) -> ResolvedPath:
    """The path with these frequencies for its sweep, rising and each once. None keeps its own."""
    if frequency is None:
        return path
    listed = tuple(np.unique(frequencies_of(path, frequency)).tolist())
    if listed[-1] > HIGHEST_FREQUENCY:
        raise InputError(
            f"a frequency is above {HIGHEST_FREQUENCY / 1e6:g} MHz",
            "Check the unit: the models are made for 10 to 1000 kHz.",
        )
    if len(listed) > (most := min(MOST_SPOTS, max(1, MOST_RESULT_VALUES // len(path.ports) ** 2))):
        raise InputError(f"there are over {most} spot frequencies", "Use a sweep.")
    return path.for_run(sweep=SpotFrequencies(listed[0], listed[-1], len(listed), listed=listed))
