"""Stations whose capacitance and resonance a fit changes, with the rest solved once.

Each busbar is a port of the reduced multiport. What is added from it to earth only sets the
reflection of that port's wave, so the response is exact for any value.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from hfpath.analysis.path_fit.reduced_multiport import ReducedMultiport
from hfpath.models.path import CircuitPort
from hfpath.numerics.arrays import ComplexArray, RealArray

_REFERENCE = 300.0  # ohm; any value gives the same result
_SETTING_STEP = 1e-6


@dataclass(frozen=True, kw_only=True)
class StationLoad:
    """What is added from each of the ``busbars`` to earth. A station that is off has none.

    Its settings are logarithms: of a factor on the described ``capacitance``; and, if it is
    ``resonant``, of the frequency, the capacitance and the Q of a series R-L-C.
    """

    busbars: tuple[str, ...]
    capacitance: float
    resonant: bool = False

    @property
    def ports(self) -> list[CircuitPort]:
        return [CircuitPort("", node, z0=_REFERENCE) for node in self.busbars]

    @property
    def setting_count(self) -> int:
        return 4 if self.resonant else 1

    def reflection(self, settings: RealArray, frequency: RealArray) -> ComplexArray:
        """Shaped (trial, frequency), for settings shaped (trial, setting)."""
        factor, *resonance = np.exp(settings).T[:, :, None]
        capacitance = self.capacitance * (factor - 1)
        if resonance:
            centre, series, q = resonance
            ratio = frequency / centre
            capacitance = capacitance + series / (1 - ratio**2 + 1j * ratio / q)
        admittance = 2j * np.pi * frequency * capacitance * _REFERENCE
        return np.asarray((1 - admittance) / (1 + admittance))


@dataclass(frozen=True, eq=False)
class LoadedMultiport:
    """Its ``settings`` are the segments' lengths, and then those of each load."""

    opened: ReducedMultiport
    loads: tuple[StationLoad, ...]
    frequency: RealArray

    def _places(self) -> Iterator[tuple[StationLoad, slice, slice]]:
        """Each load with its waves and its settings, which both come last."""
        wave = len(self.opened.segment) - sum(len(load.busbars) for load in self.loads)
        setting = -sum(load.setting_count for load in self.loads)
        for load in self.loads:
            after = setting + load.setting_count
            yield load, slice(wave, wave + len(load.busbars)), slice(setting, after or None)
            wave, setting = wave + len(load.busbars), after

    def _joined(self, settings: RealArray, but: StationLoad | None = None) -> ReducedMultiport:
        reflection = np.ones((len(self.frequency), 1, len(self.opened.segment)), complex)
        for load, waves, own in self._places():
            if load is not but:
                reflection[:, 0, waves] = load.reflection(settings[None, own], self.frequency).T
        return replace(self.opened, k=self.opened.k * reflection, c=self.opened.c * reflection)

    def scattering(self, settings: RealArray, earth: float) -> ComplexArray:
        """For each trial. The trials differ either in lengths, or in the settings of one load."""
        for load, waves, own in self._places():
            if load.busbars and (settings[:, own] != settings[0, own]).any():
                fixed = np.ones(len(self.opened.segment), bool)
                fixed[waves] = False
                seen = self._joined(settings[0], but=load).without(fixed, settings[0], earth)
                # One reflection r closes all its waves, so the modes of K solve a = r K a + E.
                poles, vectors = np.linalg.eig(seen.k)
                residues = (seen.c @ vectors) * np.linalg.solve(vectors, seen.e).swapaxes(1, 2)
                r = load.reflection(settings[:, own], self.frequency)[:, :, None]
                return seen.d + np.einsum("fpm,tfm->tfp", residues, r / (1 - r * poles))
        return self._joined(settings[0]).scattering(settings, earth)

    def jacobian(self, settings: RealArray, earth: float) -> tuple[ComplexArray, ComplexArray]:
        """S, and its derivatives by each setting and, last, by the earth."""
        joined = self._joined(settings)
        s, weight = joined.wave_weights(settings, earth)
        jacobian = joined.by_lines(weight, settings, earth)
        for load, waves, own in self._places():
            steps = _SETTING_STEP * np.eye(load.setting_count + 1, load.setting_count, -1)
            r = load.reflection(settings[own] + steps, self.frequency)
            # A reflection r acts as exp(-gamma l) does.
            slopes = (1 - r[1:] / r[0]) / _SETTING_STEP
            jacobian[:-1][own] = slopes[:, :, None] * weight[:, waves].sum(axis=1)
        return s, jacobian
