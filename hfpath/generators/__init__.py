"""From a path to a circuit, and from distributed blocks to subcircuits.

``path_circuit.py`` builds the circuit, with ``line_sections.py`` for lines and cables and
``station_circuit.py`` for busbars and apparatus. ``macromodels/`` fits the blocks for a netlist.
"""

__all__: list[str] = []
