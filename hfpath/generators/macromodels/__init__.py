"""Macromodels: passive rational fits of distributed blocks, and their subcircuits.

A section has the characteristic admittance Yc = Z^-1 sqrt(ZY) and the propagation matrix
H = exp(-sqrt(YZ) l). Its model is made in these steps:

1. ``sampling`` follows the modes through the band, and loosely outside it.
2. ``propagation_fit`` groups them. Each group is an input filter, delays and an output filter.
   The filters and Yc are vector-fitted, and their order rises until the error holds.
3. ``low_end`` and ``line_passivity`` make the model passive.
4. ``section_fit`` checks it on other frequencies. If it misses or is not passive, the fit is
   repeated with more weight outside the band; a large model is tried with less.
5. A resonance can magnify the error, so the whole circuit is solved with the fitted sections,
   and they are refitted more tightly until it agrees with the exact one.

Waves need modes that behave well above the band. A short section that lacks them goes to
``short_sections``, and a longer one is tried as several short ones in a row. If no model is
passive, the waves of the best are weakened until it is. The stated error includes that cost.

The names in a subcircuit are these:

- ``ay1`` and ``ar1`` are twice Yc V and the arriving wave, on wire 1 of end a.
- ``ac1``... are the poles of Yc, in a Foster chain.
- ``ab1m``, ``Tab1t`` and ``ab1h`` are the input filter, delay and output filter of group 1,
  from a to b.
- ``ev1``, ``es1`` and ``eh1`` are a short section's even voltage, scattered wave and poles;
  ``ov1``, ``os1`` and ``oh1`` are the odd ones.
"""

from hfpath.generators.macromodels.section_fit import DEFAULT_TOLERANCE, fit_section, forget_fits

__all__ = ["DEFAULT_TOLERANCE", "fit_section", "forget_fits"]
