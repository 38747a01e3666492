"""Nodal equations, rational fits and sampled curves, with no knowledge of power lines."""
