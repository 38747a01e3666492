"""The two solvers of a circuit: ngspice and the native exact one.

The native solver writes modified nodal equations as one small matrix for each part
(``numerics/nodal.py``), and solves them for a whole sweep at once by the multifrontal method
(``numerics/elimination.py``). A part is evaluated only when its turn comes, and equal equipment is
reduced to its pins once. So for a few ports the time is linear in points and in lines, and memory
hardly grows. One factorisation serves all the ports asked for; the others are terminated. Solid
joints are merged nodes, never small resistors.

The spans of a tower schedule are one block, a ``SpanChain``, which multiplies their chain
matrices. Before a netlist is fitted, ``averaged_spans.py`` replaces each such block by a few
uniform sections. Noise builds the circuit span by span instead.

Group delay is the phase slope between f and f * (1 + 1e-7), so it needs no unwrapping. It comes
from the exact solution whenever there is one.

For ngspice each line is fitted, and the fitted circuit is first solved natively. If a resonance of
the path magnifies the fit's error, the lines are fitted again more tightly. In a large circuit
each section first gets a tolerance of its own, from the waves that reach it from the ports
(``error_shares.py``). Fits move to worker processes once their pace shows that this pays.

ngspice runs one AC analysis for each port. A large linear sweep with two to four ports is one
``sp`` analysis instead. A large job is shared among processes, by frequency or by port; each
solves the whole netlist.
"""
