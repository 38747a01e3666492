"""The hand method of Shkarin's book, chapter 5."""

__all__: list[str] = []
