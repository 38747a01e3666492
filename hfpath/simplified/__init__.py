"""The hand method of Shkarin's book, chapter 5: attenuation, noise, and its assumptions."""

__all__: list[str] = []
