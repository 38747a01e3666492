"""The links' transmission through one circuit, solved at each frequency when first asked for."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hfpath.analysis.planning.links import Link
from hfpath.engines import native
from hfpath.netlists.circuit import Circuit
from hfpath.numerics.arrays import ComplexArray, RealArray
from hfpath.numerics.band_sampling import Indices

ENTRIES_PER_BATCH = 20_000_000


class Transmission:
    """S from each link's sender to its receiver. Links are counted as they are given."""

    def __init__(self, circuit: Circuit, links: Sequence[Link]) -> None:
        self._circuit = circuit
        self._ends = np.array([(link.receiver, link.sender) for link in links])
        self.remember(np.empty(0), np.empty((0, len(links)), complex))

    def remember(self, frequency: RealArray, s: ComplexArray) -> None:
        """Start from a solution at rising frequencies, by (frequency, link). NaN is unsolved."""
        self._frequency, self._s = frequency, s

    def at(self, links: Indices, frequency: RealArray) -> ComplexArray:
        """For one link in each row of ``frequency``."""
        every = np.union1d(self._frequency, frequency)
        s = np.full((len(every), len(self._ends)), np.nan, complex)
        s[np.searchsorted(every, self._frequency)] = self._s
        rows = np.searchsorted(every, frequency)
        missing = np.isnan(s[rows, links[:, None]])
        if missing.any():
            new, needy = np.unique(rows[missing]), np.unique(links[missing.any(axis=1)])
            count = min(-(-len(new) * len(needy) ** 2 // ENTRIES_PER_BATCH), len(new))
            for batch in np.array_split(new, count):
                s[np.ix_(batch, needy)] = self._solve(every[batch], needy)
        self.remember(every, s)
        return s[rows, links[:, None]]

    def _solve(self, frequency: RealArray, links: Indices) -> ComplexArray:
        ports, ends = self._circuit.ports, self._ends[links]
        receivers, rows = np.unique(ends[:, 0], return_inverse=True)
        senders, columns = np.unique(ends[:, 1], return_inverse=True)
        probes = [(ports[index].plus, ports[index].minus) for index in receivers]
        volts = native.transfer_impedances(self._circuit, frequency, senders.tolist(), probes)
        z0 = np.array([port.z0 for port in ports])
        return np.asarray(2 * volts[:, rows, columns] / np.sqrt(z0[ends].prod(axis=1)))
