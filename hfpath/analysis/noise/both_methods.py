"""Corona noise by the hand method, alone or beside the modal calculation and a channel's budget."""

from __future__ import annotations

from dataclasses import dataclass, replace

from numpy.typing import ArrayLike

from hfpath.analysis.noise.budget import Budget
from hfpath.analysis.noise.modal_noise import Noise, prepare_over
from hfpath.models.noise_levels import REFERENCE_BANDWIDTH
from hfpath.models.path import ResolvedPath
from hfpath.results import AnalysisResult, Table
from hfpath.simplified.noise_estimate import NoiseEstimate, hand_noise


def estimate_noise(
    path: ResolvedPath,
    frequency: ArrayLike | None = None,
    *,
    port: object = None,
    bandwidth: float | str = REFERENCE_BANDWIDTH,
    probability: float | str = 50.0,
    finite_length: bool = False,
) -> NoiseEstimate:
    """Estimate the corona noise at a port by the hand method.

    Parameters
    ----------
    path : Path
        The path, from `load` or made in Python.
    frequency : float, str or array_like, optional
        In Hz, or as text such as ``"100 kHz"``. By default the path's sweep.
    port : str or int, optional
        The receiver, by name or by number from 1. By default the second port, or the only one.
    bandwidth : float or str, default 1000
        Of the receiver, in Hz: 1 Hz to 1 MHz.
    probability : float or str, default 50
        The share of the time in which the level is not exceeded, in per cent: 5 to 99.
    finite_length : bool, default False
        Lower the level for a line too short to count as endless, which the hand method leaves out.

    Returns
    -------
    NoiseEstimate
        ``port_dbm`` and ``line_end_dbm`` at each ``frequency`` in Hz, their terms, and
        ``warnings``.

    Raises
    ------
    NotApplicable
        Unless the port is on the phases of a three-phase overhead line that has a voltage.

    Notes
    -----
    The formulas are Shkarin's (5.17) to (5.23), for AC lines of 110 kV and up.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.estimate_noise(hf.load("examples/book-5-7.xml"), 100e3, bandwidth="4 kHz")
    <NoiseEstimate of west-east: -23.84 dBm at 100 kHz>
    """
    described = prepare_over(path, frequency).warnings
    hand = hand_noise(path, frequency, port, bandwidth, probability, finite_length)
    return replace(hand, warnings=tuple(dict.fromkeys((*described, *hand.warnings))))


@dataclass(frozen=True, eq=False)
class NoiseByBothMethods(AnalysisResult):
    """The results that ``hfpath noise`` shows together.

    The hand method's figures and warnings are shown only when ``explained``.
    """

    modal: Noise
    hand: NoiseEstimate | None
    no_estimate_reason: str | None
    budget: Budget | None
    explained: bool = False

    @property
    def warnings(self) -> tuple[str, ...]:
        found = list(self.modal.warnings)
        if self.hand and self.explained:
            found += self.hand.warnings
        if self.budget:
            hidden = () if self.explained else self.budget._hand_warnings
            found += [text for text in self.budget.warnings if text not in hidden]
        return tuple(dict.fromkeys(found))

    def _title(self) -> str:
        return self.modal._title()

    def _answer(self) -> dict[str, object]:
        return {
            **self.modal._answer(),
            "estimate": self.hand and self.hand._answer(),
            "difference_db": self.hand and self.modal.level_dbm - self.hand.port_dbm,
            "budget": self.budget and self.budget._answer(),
            "no_estimate_reason": self.no_estimate_reason,
        }

    def _tables(self) -> dict[str, Table]:
        tables = self.modal._tables()
        if self.hand:
            levels = tables["noise"]
            header = (*levels.header, "estimate_dbm")
            tables["noise"] = Table(header, (*levels.columns, self.hand.port_dbm))
        return tables
