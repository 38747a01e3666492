"""ngspice as a shared library, which PySpice's own simulator needs and does not find by itself."""

from __future__ import annotations

import ctypes.util
import os

LIBRARY_HINT = (
    "Install it with `sudo apt install libngspice0` (Debian, Ubuntu) or `brew install libngspice` "
    "(macOS), or name its file in NGSPICE_LIBRARY_PATH."
)

_USUAL_FILES = (
    "libngspice.so.0",
    "/opt/homebrew/lib/libngspice.dylib",
    "/usr/local/lib/libngspice.dylib",
)


def find_shared_library() -> str | None:
    """A name under which the library loads. NGSPICE_LIBRARY_PATH, if it is set, is the only one."""
    if chosen := os.environ.get("NGSPICE_LIBRARY_PATH"):
        return chosen if _loads(chosen.replace("{}", "")) else None
    return next(filter(_loads, (*_USUAL_FILES, ctypes.util.find_library("ngspice"))), None)


def _loads(name: str | None) -> bool:
    try:
        return name is not None and hasattr(ctypes.CDLL(name), "ngSpice_Init")
    except OSError:
        return False


def prepare_pyspice() -> bool:
    """Tell PySpice where the library is. False if there is none."""
    from PySpice.Spice.NgSpice.Shared import NgSpiceShared

    if found := find_shared_library():
        NgSpiceShared.LIBRARY_PATH = found
    return found is not None
