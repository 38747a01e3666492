"""One path in many cases: the worst of them, the best phases, and the usable bands."""
