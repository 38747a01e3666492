"""The American words that a description may use for the format's own, which are British."""

from __future__ import annotations

import re

_AMERICAN = {"earth": "ground", "aluminium": "aluminum"}
# Choices for which American practice has another term, and not just another spelling.
_TERMS = {
    "to-earth": ("phase-to-ground", "line-to-ground"),
    "between": ("phase-to-phase", "line-to-line"),
    "phase-to-earth": ("line-to-ground",),
    "phase-to-phase": ("line-to-line",),
    "steel-aluminium": ("ACSR",),
    "aluminium-alloy": ("AAAC",),
    "aluminium-clad-steel": ("alumoweld",),
    "trefoil": ("triangular",),
    "crossed": ("cross-bonded",),
    "one-end": ("single-point",),
    "wide-band": ("wideband",),
    "band-pass": ("bandpass",),
    "high-pass": ("highpass",),
    "low-pass": ("lowpass",),
    "ice": ("glaze",),
}


def american(word: str) -> str:
    """``grounded`` for ``earthed``, and ``ground-depth`` for ``earth-depth``."""
    return re.sub("|".join(_AMERICAN), lambda found: _AMERICAN[found[0]], word)


def spellings(choice: str) -> tuple[str, ...]:
    """All that mean one choice, its own first."""
    return tuple(dict.fromkeys((choice, american(choice), *_TERMS.get(choice, ()))))


def own_attribute(name: str) -> str:
    """``earth`` for ``ground``, and ``earthing`` for ``grounding``."""
    return re.sub(r"^ground(?=$|-|ing$)", "earth", name)
