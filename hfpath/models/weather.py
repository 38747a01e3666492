"""What temperature does to a line: its sag and its resistance."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from hfpath.errors import InputError, quote
from hfpath.models.hardware import MATERIALS, REFERENCE_TEMPERATURE, Material, Tower, Wire

_GRAVITY = 9.80665


def at_temperature(tower: Tower, temperature: float) -> Tower:
    """The tower with its wires at ``temperature`` degC. As given, they are at 20 degC."""
    rise = temperature - REFERENCE_TEMPERATURE
    if not rise:
        return tower
    if tower.span is None and any(wire.sag for wire in tower.wires):
        raise InputError(
            f"sag changes with temperature, and tower {quote(tower.name)} has no span",
            'Give the <tower> its length of span, such as span="350 m".',
        )
    return replace(tower, wires=tuple(_warmed(w, tower.span or 0.0, rise) for w in tower.wires))


def _warmed(wire: Wire, span: float, rise: float) -> Wire:
    conductor, material = wire.conductor, MATERIALS[wire.conductor.material]
    factor = 1 + material.temperature_coefficient * rise
    conductor = replace(
        conductor,
        resistivity=conductor.resistivity * factor,
        resistance=conductor.resistance * factor,
    )
    sag = changed_sag(wire.sag, span, material, rise) if wire.sag else 0.0
    return replace(wire, conductor=conductor, sag=sag)


def changed_sag(sag: float, span: float, material: Material, rise: float) -> float:
    """The change of state of a level, parabolic span.

    The wire's length, ``span (1 + 8 f^2 / (3 span^2))``, grows by heat and shrinks as its stress,
    ``weight span^2 / (8 f)``, eases. That is a cubic in the sag f with one positive root.
    """
    slack = 8 / (3 * span**2)
    stretch = material.density * _GRAVITY * span**2 / (8 * material.modulus)
    unstressed = slack * sag**2 - stretch / sag + material.expansion * rise
    return float(np.roots([slack, 0.0, -unstressed, -stretch]).real.max())
