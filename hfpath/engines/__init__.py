"""The two solvers of a circuit: ngspice and the native exact one."""

__all__: list[str] = []
