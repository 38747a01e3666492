"""The hand method as an analysis: its estimate, with the description's warnings."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from numpy.typing import ArrayLike

from hfpath.analysis.description_warnings import description_warnings
from hfpath.models.path import ResolvedPath
from hfpath.simplified import loss_estimate
from hfpath.simplified.loss_estimate import LossEstimate


def estimate(
    path: ResolvedPath, frequency: ArrayLike | None = None, *, ports: Sequence[object] | None = None
) -> LossEstimate:
    """Estimate the attenuation of a path by the hand method, term by term.

    Parameters
    ----------
    path : Path
        The path, from `load` or made in Python.
    frequency : float, str or array_like, optional
        In Hz, or as text such as ``"100 kHz"``. By default the path's sweep.
    ports : pair of str or int, optional
        The sender and the receiver, by name or by number from 1. By default the first two.

    Returns
    -------
    LossEstimate
        ``attenuation_db`` at each ``frequency`` in Hz, the ``terms`` that sum to it, the ripple
        (``ripple_db``) of a single line, and ``warnings`` where the method is out of its range.

    Raises
    ------
    NotApplicable
        With the reason, for a path that the method does not cover, such as a ring or a cable.

    Notes
    -----
    The method is Shkarin's section 5.1, for overhead lines at 10 to 1000 kHz. It adds the losses of
    line, branches, traps, filters and coax, as if none acted on another.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.estimate(hf.load("examples/book-5-2.xml"), "100 kHz")
    <Estimate tx to rx: 26.62 dB at 100 kHz>
    """
    found = loss_estimate.estimate(path, frequency, ports=ports)
    # The method needs no circuit, so of the preparation step only the warnings are wanted.
    described = description_warnings(path, found.frequency.max())
    return replace(found, warnings=(*described, *found.warnings))
