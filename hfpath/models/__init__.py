"""Frozen dataclasses and pure physics. All values are SI."""

__all__: list[str] = []
