"""Choosing the values of parts for the best match, loss, isolation or blocking.

All that does not change is solved once, as a multiport at the pins of what does. A part or a
single value is found in the circuit by its address. For a nameplate figure the component is
designed afresh, and the circuits at the ends of its range show which parts it reaches.

To tune at a point of a level sheet, +Z and -Z go in series there, with a port on each side of the
first. The reflection is then a ratio of two entries of S (``meters.py``). A limit on the loss is a
constraint of the search, not a penalty.
"""
