"""Measured data: reading it, checking it against a specification, and fitting components.

``measured_networks.py`` makes a measured table a component. It and the readers therefore lie below
``description/`` in the layers, and the checks and fits above.
"""

__all__: list[str] = []
