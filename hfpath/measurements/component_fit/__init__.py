"""A component fitted to its measurement: the values of a known circuit, or a circuit too.

For ``fit auto``, ``circuit_search.py`` grows and prunes circuits, whose impedance and slopes come
from ``numerics/series_parallel.py``. ``impedance_fit.py`` fits each and proposes the next branch,
and ``misfit.py`` says when to stop. Two-ports are only ranked (``filter_kinds.py``).
"""
