"""Plots, schematics and the HTML page."""

__all__: list[str] = []
