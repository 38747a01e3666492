"""Reading, checking and fitting measured data."""

__all__: list[str] = []
