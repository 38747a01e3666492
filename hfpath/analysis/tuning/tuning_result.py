"""What tuning gives: the values, and the curves before and after."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from hfpath.analysis.tuning.allowed_values import value_text
from hfpath.description.roots import Path
from hfpath.numerics.arrays import RealArray
from hfpath.results import AnalysisResult, Table

_ROUNDING_DB = 1e-4  # the values are written with eight digits


class TunedPart(NamedTuple):
    """One tuned value, in SI.

    Attributes
    ----------
    address, unit : str
        As for ``Path.with_values``.
    before, after : float
        ``before`` is None for an attribute that had no value.
    low, high : float
        The minimum and the maximum that was allowed.
    steps : tuple of float
        The taps or preferred values; empty if any value was allowed.
    series : str
        Such as ``E12``, or empty.
    bound : str
        ``lower`` or ``upper`` if the value ended there, or else empty.

    Examples
    --------
    >>> import hfpath as hf
    >>> [part] = hf.tune(hf.load("examples/tuning.xml"), "tx.filter.L1", frequency=150e3).parts
    >>> part.address, part.unit
    ('tx.filter.L1', 'H')
    """

    address: str
    unit: str
    before: float | None
    after: float
    low: float
    high: float
    steps: tuple[float, ...]
    series: str
    bound: str

    def texts(self) -> tuple[str, str, str]:
        """The value before and after, and what was allowed, for people."""
        span = f"{value_text(self.low, self.unit, 4)} to {value_text(self.high, self.unit, 4)}"
        digits = 5 if self.unit else 8  # a coupling factor may differ from 1 only far down
        kind = self.series or (f"{len(self.steps)} taps" if self.steps else "")
        return (
            "default" if self.before is None else value_text(self.before, self.unit, digits),
            value_text(self.after, self.unit, digits),
            f"{kind}, {span}" if kind else span,
        )


class TunedCurve(NamedTuple):
    """The goal's quantity at each frequency, in one state and at one place.

    Attributes
    ----------
    state : str or None
        None is the path as described.
    where : str
        A port, two ports, a trap, or a point of a level sheet with its sender.
    before, after : ndarray
        In the tuning's ``unit``; a loss is in dB.

    Examples
    --------
    >>> import hfpath as hf
    >>> path = hf.load("examples/tuning.xml")
    >>> [curve] = hf.tune(path, "tx.filter.L1", frequency=150e3, states="open").curves
    >>> curve.state, curve.where
    ('open', 'tx')
    """

    state: str | None
    where: str
    before: RealArray
    after: RealArray


@dataclass(frozen=True, eq=False, repr=False)
class Tuning(AnalysisResult):
    """The answer of ``tune``. Its curves come from an ordinary solution of each description.

    Its tables are ``parts``, ``curves`` and ``losses``.

    Attributes
    ----------
    path : Path
        With the tuned values, for ``simulate`` or ``save``.
    values : dict
        The tuned values in SI, by address.
    parts : tuple of TunedPart
        Each value before and after, and whether it ended on a bound.
    goal, quantity, unit : str
        Such as ``reflection``, ``reflected power`` and ``%``.
    least : bool
        Whether the quantity was to be low.
    before, after : float
        The quantity at its worst, over all frequencies, states and ports.
    frequency : ndarray
        In hertz.
    curves : tuple of TunedCurve
        One for each state and port.
    warnings : tuple of str
        What to know before setting the equipment.
    losses : tuple of TunedCurve
        The attenuation for each state and receiver, whatever the goal. Empty with no receiver.
    loss_before, loss_after : float or None
        The worst of those, in dB.
    max_loss, max_loss_rise : float or None
        The limits that were set on the loss and on its rise, in dB.
    within_limit : bool
        False if no values were found that keep them.

    Examples
    --------
    >>> import hfpath as hf
    >>> tuning = hf.tune(hf.load("examples/tuning.xml"), "tx.filter.L1", frequency=150e3)
    >>> list(tuning.to_dataframe()["address"])
    ['tx.filter.L1']
    """

    path: Path
    parts: tuple[TunedPart, ...]
    goal: str
    quantity: str
    unit: str
    least: bool
    frequency: RealArray
    curves: tuple[TunedCurve, ...]
    warnings: tuple[str, ...] = ()
    losses: tuple[TunedCurve, ...] = ()
    max_loss: float | None = None
    max_loss_rise: float | None = None

    @property
    def values(self) -> dict[str, float]:
        """The tuned values in SI, by address."""
        return {part.address: part.after for part in self.parts}

    @property
    def before(self) -> float:
        """The quantity at its worst, with the values as they were."""
        return worst_of(self, *(curve.before for curve in self.curves))

    @property
    def after(self) -> float:
        """The quantity at its worst, with the tuned values."""
        return worst_of(self, *(curve.after for curve in self.curves))

    @property
    def loss_before(self) -> float | None:
        """The worst loss in dB, with the values as they were."""
        return max((float(curve.before.max()) for curve in self.losses), default=None)

    @property
    def loss_after(self) -> float | None:
        """The worst loss in dB, with the tuned values."""
        return max((float(curve.after.max()) for curve in self.losses), default=None)

    @property
    def within_limit(self) -> bool:
        """Whether the tuned values keep the loss within ``max_loss`` and ``max_loss_rise``."""
        rise = max((float((c.after - c.before).max()) for c in self.losses), default=0.0)
        pairs = ((self.loss_after or 0.0, self.max_loss), (rise, self.max_loss_rise))
        return all(limit is None or db <= limit + _ROUNDING_DB for db, limit in pairs)

    def __repr__(self) -> str:
        return f"<{self._title()}>"

    def _title(self) -> str:
        change = f"{self.before:.4g} to {self.after:.4g} {self.unit}"
        return f"Tuning of {self.path.name!r}: worst {self.quantity} from {change}"

    def _answer(self) -> dict[str, object]:
        return {
            "name": self.path.name,
            "engine": "native",
            "goal": self.goal,
            "quantity": self.quantity,
            "unit": self.unit,
            "before": self.before,
            "after": self.after,
            "parts": [part._asdict() for part in self.parts],
            "frequency_hz": self.frequency,
            "curves": [curve._asdict() for curve in self.curves],
            "loss_before_db": self.loss_before,
            "loss_after_db": self.loss_after,
            "max_loss_db": self.max_loss,
            "max_loss_rise_db": self.max_loss_rise,
            "within_limit": self.within_limit,
            "losses": [curve._asdict() for curve in self.losses],
        }

    def _tables(self) -> dict[str, Table]:
        header = ("address", "unit", "before", "after", "low", "high", "series", "bound")
        parts = ([getattr(part, name) for name in header] for part in self.parts)
        unit = "percent" if self.unit == "%" else self.unit.lower()
        return {
            "parts": Table.of_rows(header, parts),
            "curves": self._by_frequency(self.curves, unit),
            "losses": self._by_frequency(self.losses, "db"),
        }

    def _by_frequency(self, curves: tuple[TunedCurve, ...], unit: str) -> Table:
        rows = (
            (hertz, curve.state or "", curve.where, before, after)
            for curve in curves
            for hertz, before, after in zip(self.frequency, curve.before, curve.after, strict=True)
        )
        header = ("frequency_hz", "state", "where", f"before_{unit}", f"after_{unit}")
        return Table.of_rows(header, rows)


def worst_of(tuning: Tuning, *curves: RealArray) -> float:
    if tuning.least:
        return float(max(curve.max() for curve in curves))
    return float(min(curve.min() for curve in curves))
