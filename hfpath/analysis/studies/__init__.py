"""One path in many cases: the worst of them, the best phases, and the usable bands.

``any_station.py`` bounds the loss over all passive stations (``numerics/passive_loads.py``), and
``sensitivity.py`` ranks the parameters.
"""
