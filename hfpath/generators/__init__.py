"""From a path to a circuit, and from distributed blocks to subcircuits."""

__all__: list[str] = []
