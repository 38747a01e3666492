"""Power-line carrier paths: from a description to an ngspice netlist and Touchstone.

The names in ``__all__`` are the public interface; the subpackages are not. Each is imported on
first use, so that ``import hfpath`` is quick.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

from hfpath.errors import HfpathError, InputError, OutputError, SimulatorError
from hfpath.version import __version__

if TYPE_CHECKING:
    from hfpath.analysis.result import Result
    from hfpath.analysis.simulation import simulate
    from hfpath.description.reader import load

__all__ = [
    "HfpathError",
    "InputError",
    "OutputError",
    "Result",
    "SimulatorError",
    "__version__",
    "load",
    "simulate",
]

_HOMES = {
    "Result": "analysis.result",
    "load": "description.reader",
    "simulate": "analysis.simulation",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'hfpath' has no attribute {name!r}")
    return getattr(importlib.import_module(f"hfpath.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
