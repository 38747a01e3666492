"""What engineers ask: attenuation, comparison, studies, noise, diagnosis."""

__all__: list[str] = []
