"""The circuit that both engines solve, and its SPICE text.

For a probe, the native solver names each part's inner unknowns, and the netlist gets a source of 0
V in each branch (``branches.py``). The deck that the user gets has those ammeters and each place's
own values. The one that hfpath runs for S has neither, and saves only the ports. The parameters
are named by address (``deck_parameters.py``). A value passes from its definition to each place
that has none of its own, and from there to the unit in each wire.
"""

__all__: list[str] = []
