"""Corona noise by modes, and one channel's budget beside the hand method.

The budget itself is in ``analysis/planning/``.
"""
