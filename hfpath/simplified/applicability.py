"""The error by which the hand method declines a path."""

from hfpath.errors import InputError


class NotApplicable(InputError):
    """The hand method has no answer for this path. Simulation is not affected."""
