"""What a description says to the hand method and the noise calculation."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    """Engines ignore these."""
