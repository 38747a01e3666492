"""A simulation beside the hand method's estimate."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from hfpath.analysis.result import Result
from hfpath.analysis.result_columns import comparison_keys
from hfpath.errors import InputError, NotApplicable
from hfpath.models.layout import ripple_spacing
from hfpath.models.path import ResolvedPath
from hfpath.models.spot_frequencies import SpotFrequencies
from hfpath.models.topology import PathGraph, all_lines, port_pair
from hfpath.numerics.arrays import RealArray
from hfpath.results import AnalysisResult, Table
from hfpath.simplified.loss_estimate import LossEstimate
from hfpath.simplified.loss_estimate import estimate as hand_estimate
from hfpath.simplified.route import signal_route

# A ripple with fewer periods in the sweep than this is the curve's shape, and is not averaged out.
_FEWEST_PERIODS = 3


@dataclass(frozen=True)
class Comparison(AnalysisResult):
    """A simulation beside the hand method's estimate. ``compare`` makes it.

    Differences are simulation minus estimate. Arrays are empty for a path with one port.

    Attributes
    ----------
    ports : tuple of str
        The sender and the receiver.
    frequency, simulated_db : ndarray
        In Hz, and the simulated attenuation there.
    local_mean_db, lower_db, upper_db : ndarray
        The attenuation's mean and envelope over ``window``.
    window : float
        One period of the ripple, in Hz.
    estimate : LossEstimate or None
        Without one the differences are None.
    reason : str
        Why there is no estimate; empty if none was asked for.
    simulation_warnings : tuple of str
        Those of ``warnings`` that come from the simulation.

    Examples
    --------
    >>> import hfpath as hf
    >>> result = hf.simulate(hf.load("examples/book-5-2.xml"), engine="native")
    >>> hf.compare(result).estimate_is_safe
    True
    """

    ports: tuple[str, ...]
    frequency: RealArray
    simulated_db: RealArray
    local_mean_db: RealArray
    lower_db: RealArray
    upper_db: RealArray
    window: float
    estimate: LossEstimate | None = None
    reason: str = ""
    simulation_warnings: tuple[str, ...] = ()

    @property
    def warnings(self) -> tuple[str, ...]:
        """The simulation's, and then the hand method's."""
        return (*self.simulation_warnings, *self.method_warnings)

    @property
    def method_warnings(self) -> tuple[str, ...]:
        """The estimate's, less its ``gaps``, which are no fault of the path."""
        found = self.estimate.warnings if self.estimate else ()
        return tuple(text for text in found if text not in self.gaps)

    @property
    def gaps(self) -> tuple[str, ...]:
        """The equipment and lines that the hand method's tables do not cover."""
        return self.estimate.gaps if self.estimate else ()

    @property
    def largest_excess_db(self) -> float | None:
        """The path's maximum excess over the estimate, point by point.

        It is negative if the path is better at every point.
        """
        if self.estimate is None:
            return None
        return float(np.max(self.simulated_db - self.estimate.attenuation_db))

    @property
    def largest_excess_at_hz(self) -> float | None:
        if self.estimate is None:
            return None
        return float(self.frequency[np.argmax(self.simulated_db - self.estimate.attenuation_db)])

    @property
    def estimate_is_safe(self) -> bool | None:
        """Whether the path loses no more than the estimate at every simulated frequency."""
        return None if (excess := self.largest_excess_db) is None else excess <= 0

    @property
    def mean_difference_db(self) -> float | None:
        if self.estimate is None:
            return None
        return float(np.mean(self.simulated_db - self.estimate.attenuation_db))

    @property
    def largest_difference_db(self) -> float | None:
        """Of the local mean, with its sign."""
        return self._largest(self.local_mean_db)[0]

    @property
    def largest_at_hz(self) -> float | None:
        return self._largest(self.local_mean_db)[1]

    @property
    def largest_point_difference_db(self) -> float | None:
        """Of the curve itself, ripple included."""
        return self._largest(self.simulated_db)[0]

    def _largest(self, curve: RealArray) -> tuple[float | None, float | None]:
        if self.estimate is None:
            return None, None
        difference = curve - self.estimate.attenuation_db
        index = np.abs(difference).argmax()
        return float(difference[index]), float(self.frequency[index])

    def _title(self) -> str:
        return f"Simulation and hand method, {' to '.join(self.ports) or 'one port'}"

    def _curves(self) -> dict[str, RealArray]:
        return {
            "frequency_hz": self.frequency,
            "attenuation_db": self.simulated_db,
            "local_mean_db": self.local_mean_db,
            "lower_db": self.lower_db,
            "upper_db": self.upper_db,
        }

    def _answer(self) -> dict[str, object]:
        curves = {"ports": self.ports, **self._curves(), "window_hz": self.window}
        return {**curves, **comparison_keys(self)}

    def _tables(self) -> dict[str, Table]:
        estimated = {"estimate_db": self.estimate.attenuation_db} if self.estimate else {}
        return {"comparison": Table.of_columns(self._curves() | estimated)}

    def __repr__(self) -> str:
        text = f"no estimate: {self.reason}".removesuffix(": ")
        if (excess := self.largest_excess_db) is not None:
            side = (
                f"up to {excess:.2f} dB worse" if excess > 0 else f"{-excess:.2f} dB or more better"
            )
            text = f"{side} than the estimate, mean difference {self.mean_difference_db:+.2f} dB"
        return f"<Comparison {' to '.join(self.ports)}: {text}>"


def compare(
    result: Result, *, ports: Sequence[object] | None = None, estimate: bool = True
) -> Comparison:
    """Hold a simulation against the hand method's estimate.

    Parameters
    ----------
    result : Result
        From `simulate`.
    ports : pair of str or int, optional
        The sender and the receiver, by name or by number from 1. By default the first two.
    estimate : bool
        False leaves the hand method out, and gives the curves alone.

    Returns
    -------
    Comparison
        ``estimate_is_safe`` says whether the hand method errs on the safe side, and
        ``largest_excess_db`` is the path's maximum excess over it, point by point.
        The simulated attenuation in dB, its mean and envelope over a period of the ripple, the
        ``estimate``, and differences such as ``mean_difference_db``: simulation minus estimate.
        Where the hand method does not apply, these are None and ``reason`` says why.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.compare(hf.simulate(hf.load("examples/book-5-2.xml"), engine="native"))
    <Comparison tx to rx: 9.85 dB or more better than the estimate, mean difference -13.51 dB>
    """
    if not isinstance(result, Result):
        raise InputError("compare needs a simulation's result", "Run hfpath.simulate first.")
    path, made = result.path, partial(Comparison, simulation_warnings=result.warnings)
    try:
        pair = port_pair(path, ports)
    except NotApplicable as reason:
        empty = np.empty(0)
        return made(
            (), empty, empty, empty, empty, empty, 0.0, reason=str(reason) if estimate else ""
        )
    names = tuple(path.ports[index].name for index in pair)
    frequency, simulated = result.frequency, result.attenuation_db(*names)
    window = averaging_window(path, names)
    curves = (frequency, simulated, *local_statistics(frequency, simulated, window))
    if not estimate:
        return made(names, *curves, window)
    try:
        return made(names, *curves, window, hand_estimate(path, frequency, ports=names))
    except NotApplicable as reason:
        return made(names, *curves, window, reason=str(reason))


def averaging_window(path: ResolvedPath, ports: Sequence[object] | None = None) -> float:
    """The slowest ripple's period by (2.7), in Hz; 0 if the sweep is too narrow to hold any."""
    if isinstance(path.sweep, SpotFrequencies):
        return 0.0
    periods = (2 * ripple_spacing(length) for length in _echoing_lengths(path, ports))
    widest = (path.sweep.stop - path.sweep.start) / _FEWEST_PERIODS
    return max((period for period in periods if period <= widest), default=0.0)


def _echoing_lengths(path: ResolvedPath, ports: Sequence[object] | None) -> list[float]:
    """The lengths between the places on the signal's way that reflect it."""
    try:
        links = signal_route(PathGraph(path), ports).links
    except NotApplicable:
        lengths = [line.length for line in all_lines(path)]
        return [*lengths, sum(lengths)] if lengths else []
    lengths = [link.length for link in links]
    for link in links:
        forks, run = {branch.place for branch in link.branches}, 0.0
        for leg in link.legs:
            run += leg.line.length
            if leg.far in forks or leg is link.legs[-1]:
                lengths.append(run)
                run = 0.0
    return lengths


def window_starts(centres: RealArray, window: float, low: float, high: float) -> RealArray:
    """Near the ends of a sweep a window moves inwards, so that it keeps a whole period."""
    return np.clip(centres - window / 2, low, high - window)


def local_statistics(
    frequency: RealArray, curve: RealArray, window: float
) -> tuple[RealArray, RealArray, RealArray]:
    """The mean, least and greatest value of a curve in a window about each of its points."""
    if not window or len(frequency) < 3:
        return curve, curve, curve
    starts = window_starts(frequency, window, frequency[0], frequency[-1])
    area = np.concatenate([[0], np.cumsum(np.diff(frequency) * (curve[1:] + curve[:-1]) / 2)])
    mean = (
        np.interp(starts + window, frequency, area) - np.interp(starts, frequency, area)
    ) / window
    own = np.arange(len(frequency))
    first = np.minimum(np.searchsorted(frequency, starts), own)
    last = np.maximum(np.searchsorted(frequency, starts + window, "right"), own + 1)
    edges, padded = np.column_stack([first, last]).ravel(), np.append(curve, 0)
    lower, upper = (extreme.reduceat(padded, edges)[::2] for extreme in (np.minimum, np.maximum))
    # Where the step is wider than the window, a point is alone in it and is its own mean.
    return np.clip(mean, lower, upper), lower, upper
