"""A measured path against its model or its past, and the faults that could explain it."""
