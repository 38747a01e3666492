"""The circuit and its SPICE text."""

__all__: list[str] = []
