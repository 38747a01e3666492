"""Reading users' SPICE subcircuits. A user's file never reaches ngspice.

``spice_syntax`` splits it and guards against commands, ``dialects`` tells whose it is, and
``spice_block`` writes the chosen subcircuit out flat. An ``Instance`` works out expressions, each
to a number or a ``Formula`` for a B source. ``functions`` holds what the dialects mean by each
function, and the ``*_elements`` modules what they mean by each element.
"""
