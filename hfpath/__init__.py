"""Power-line carrier paths."""
