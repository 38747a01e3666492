"""The channels of a network: their margins, bit rates, and a plan of their frequencies.

``margins.py`` is the only budget. ``channel_budget`` gives it one channel, and ``run_channels.py``
makes the one that goes with a simulation, or says why there is none. ``numerics/band_sampling.py``
finds each weakest signal by rational curves through samples, which it refines for each band and
link alone. So a plan's survey and its budget get the same figure.

A plan first solves the network in every band that a channel may take, as jobs on the studies'
executors (``band_levels.py``). What is left is arithmetic on arrays (``assignment.py``). A local
search finds plans, and an integer program over the hardest channels bounds them
(``optimisation.py``). The budget then solves the planned description again, and must agree.
"""
