"""Relative permittivities with loss. Each is causal, so that a rational function can follow it."""

from __future__ import annotations

import numpy as np

from hfpath.numerics.arrays import ComplexArray, RealArray

SOLID_ICE_DENSITY = 917.0
INSULATION_REFERENCE = 100e3

_ICE_STATIC, _ICE_OPTICAL, _ICE_RELAXATION = 92.0, 3.17, 8e3
_LOWEST_RELAXATION, _HIGHEST_RELAXATION = 1.0, 1e9
_PAPER_TIME, _PAPER_POWER = 6e-9, 0.315


def ice_permittivity(frequency: RealArray, density: float = SOLID_ICE_DENSITY) -> ComplexArray:
    """Debye's relaxation of ice, mixed with air by Looyenga's rule where it is lighter."""
    solid = _ICE_OPTICAL + (_ICE_STATIC - _ICE_OPTICAL) / (1 + 1j * frequency / _ICE_RELAXATION)
    share = density / SOLID_ICE_DENSITY
    return (1 - share + share * solid ** (1 / 3)) ** 3


def _relaxations(frequency: RealArray) -> ComplexArray:
    """Spread evenly in log f (Djordjevic and Sarkar): a nearly level loss tangent."""
    return np.log((_HIGHEST_RELAXATION + 1j * frequency) / (_LOWEST_RELAXATION + 1j * frequency))


def _oil_paper(frequency: RealArray) -> ComplexArray:
    """The Cole-Cole law of the measured curves in the EMTP Theory Book, figure 5.7.

    Its formula (5.16) has these constants, but misprints the power outside the bracket.
    """
    return np.asarray(1 / (1 + (2j * np.pi * frequency * _PAPER_TIME) ** _PAPER_POWER))


INSULATION_LAWS = {"polymer": _relaxations, "oil-paper": _oil_paper}


def insulation_permittivity(
    frequency: RealArray, permittivity: float, loss_tangent: float, material: str = "polymer"
) -> ComplexArray:
    """Both figures hold exactly at 100 kHz, and the material says how they change from there."""
    law = INSULATION_LAWS[material]
    reference = law(np.array(INSULATION_REFERENCE))
    strength = -permittivity * loss_tangent / reference.imag
    return (law(frequency) - reference.real) * strength + complex(permittivity)
