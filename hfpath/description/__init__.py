"""From XML to a path."""

__all__: list[str] = []
