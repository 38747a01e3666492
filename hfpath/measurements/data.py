"""Measured data as understood, whatever file it came from."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from hfpath.arrays import ComplexArray, RealArray

if TYPE_CHECKING:
    import skrf


@dataclass(frozen=True, eq=False)
class Measurement:
    """Curves over one rising frequency axis, in Hz. A curve that was not measured is None.

    ``impedance`` and ``magnitude`` are in ohm; ``magnitude`` is filled in from ``impedance``.
    ``attenuation`` (port 1 to port 2) and ``return_loss`` are in dB, positive for a loss.
    ``network`` is set for a Touchstone file; the impedance and return loss are then port 1's,
    with the other ports loaded by their references. ``notes`` are warnings for the user, and
    ``columns`` says how each column of a table was understood.
    """

    frequency: RealArray
    impedance: ComplexArray | None = None
    magnitude: RealArray | None = None
    attenuation: RealArray | None = None
    return_loss: RealArray | None = None
    network: skrf.Network | None = None
    source: str = ""
    notes: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()

    @property
    def has_unreferred_waves(self) -> bool:
        """Whether a loss is an analyser's, between resistances that the file does not state."""
        return any(c.rpartition(": ")[2].startswith(("S11", "S21", "SWR")) for c in self.columns)

    def __post_init__(self) -> None:
        if self.magnitude is None and self.impedance is not None:
            object.__setattr__(self, "magnitude", np.abs(self.impedance))
