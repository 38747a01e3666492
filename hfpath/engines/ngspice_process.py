"""Finding ngspice, as a program and as a shared library, and running the program.

A run has a fresh folder and a time limit, and leaves nothing behind. Only PySpice's own simulator
needs the shared library, and does not find it by itself.
"""

from __future__ import annotations

import contextlib
import ctypes.util
import math
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from hfpath.errors import OutputError, SimulatorError, option, quote
from hfpath.files import one_line
from hfpath.numerics.arrays import ComplexArray

DEFAULT_TIME_LIMIT = 600.0
RESULTS_FILE = "results.raw"

# By sys.platform: how the program is installed, and how the shared library.
_INSTALLING = {
    "win32": (
        r"Unpack ngspice's Windows download so that C:\Spice64\bin holds ngspice_con.exe",
        r"Unpack ngspice's DLL download as C:\Spice64_dll",
    ),
    "darwin": (
        "Install it with `brew install ngspice`",
        "Install it with `brew install libngspice`",
    ),
    "linux": (
        "Install it with `sudo apt install ngspice` (Debian, Ubuntu)",
        "Install it with `sudo apt install libngspice0` (Debian, Ubuntu)",
    ),
}
_PROGRAM_STEP, _LIBRARY_STEP = _INSTALLING.get(sys.platform, _INSTALLING["linux"])
INSTALL_HINT = f"{_PROGRAM_STEP}, or name the program in HFPATH_NGSPICE."
LIBRARY_HINT = f"{_LIBRARY_STEP}, or name its file in NGSPICE_LIBRARY_PATH."

_POLL_SECONDS = 0.05
_LARGE_DECK = 200_000  # characters
# Of Homebrew and MacPorts. A program that is started from the desktop lacks them in its PATH.
_MACOS_FOLDERS = ("/opt/homebrew/bin", "/usr/local/bin", "/opt/local/bin")
_LINUX_FOLDERS = ("/home/linuxbrew/.linuxbrew/bin",)
_WINDOWS_FOLDERS = ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA", "USERPROFILE")
_USUAL_FILES = (
    "libngspice.so.0",
    "/opt/homebrew/lib/libngspice.dylib",
    "/usr/local/lib/libngspice.dylib",
    "/opt/local/lib/libngspice.dylib",
    r"C:\Spice64_dll\dll-vs\ngspice.dll",
)
_TROUBLE = re.compile("error|singular|abort|fail|too small|unknown|undefined", re.IGNORECASE)
_NOTICE = re.compile(rb"stderr (?:Using (?:SPARSE|KLU)|Note: (?!can't find))")
_PLOT_HEADER = re.compile(
    rb"Flags: *(\w+).*?No\. Variables: *(\d+).*?No\. Points: *(\d+)"
    rb".*?\nVariables:(.*?)Binary:\r?\n",
    re.DOTALL,
)

RawPlot = dict[str, ComplexArray]


class TimeLimitError(SimulatorError):
    """ngspice was still running when its time was up."""


@dataclass(frozen=True)
class NgspiceRun:
    """What ngspice wrote to RESULTS_FILE, one plot an analysis, and what it said."""

    plots: list[RawPlot]
    log: str
    status: int

    @property
    def complaints(self) -> list[str]:
        """The steps of a search for the operating point come last, as they say the least."""
        said = dict.fromkeys(one_line(x) for x in self.log.splitlines() if _TROUBLE.search(x))
        return sorted(said, key=lambda line: "gmin" in line.lower())

    @property
    def disk_was_full(self) -> bool:
        return "No space left" in self.log or -self.status == getattr(signal, "SIGXFSZ", None)

    def failure(self, cause: str) -> SimulatorError:
        """The exit status means little, so callers judge the data and report through this."""
        said = self.complaints
        ending = f"was killed by signal {-self.status}" if self.status < 0 else "ended"
        quoted = f" It said: {' | '.join(said[:4])[:400]}" if said else ""
        return SimulatorError(
            f"ngspice {ending} and {cause}.{quoted}",
            "Check it with `hfpath doctor`"
            + (", and check the free disk space." if self.disk_was_full or not said else "."),
        )


def find_ngspice() -> str | None:
    """HFPATH_NGSPICE, if it is set, is the only place. Otherwise the PATH comes first."""
    if chosen := os.environ.get("HFPATH_NGSPICE"):
        names = [chosen.strip('"')]  # the Windows command prompt keeps the quotes
    elif sys.platform == "win32":  # where plain ngspice opens a window, and is the last resort
        names = ["ngspice_con", *map(str, _windows_programs()), "ngspice"]
    else:
        folders = _MACOS_FOLDERS if sys.platform == "darwin" else _LINUX_FOLDERS
        names = ["ngspice_con", "ngspice", *(f"{folder}/ngspice" for folder in folders)]
    found = next(filter(None, map(shutil.which, names)), None)
    return os.path.abspath(found) if found else None


def _windows_programs() -> Iterator[Path]:
    """The download has no installer, and unpacking may add a folder such as ngspice-46_64."""
    drive = os.environ.get("SYSTEMDRIVE", "C:") + os.sep
    for parent in [drive, *filter(None, map(os.environ.get, _WINDOWS_FOLDERS))]:
        for folder in ("Spice64", "ngspice*", "ngspice*/Spice64"):
            with contextlib.suppress(OSError):
                yield from sorted(Path(parent).glob(f"{folder}/bin/ngspice_con.exe"), reverse=True)


def absence() -> str:
    """Why there is no ngspice."""
    chosen = os.environ.get("HFPATH_NGSPICE")
    where = f" at {quote(chosen)}, which HFPATH_NGSPICE names" if chosen else ""
    return f"ngspice is not installed{where}"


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
        # On Windows PySpice seeks share/ngspice there, beside the library's own folder.
        NgSpiceShared.NGSPICE_PATH = NgSpiceShared.NGSPICE_PATH or Path(found).parent.parent
    if not hasattr(NgSpiceShared._send_char, "passes_notices"):
        NgSpiceShared._send_char = staticmethod(_passing_notices(NgSpiceShared._send_char))
    return found is not None


def _passing_notices(send_char: Callable[..., int]) -> Callable[..., int]:
    """PySpice takes all on stderr for an error, even the solver's name in releases 42 and 43."""
    from PySpice.Spice.NgSpice import Shared

    def send(message: Any, *others: Any) -> int:
        text = Shared.ffi.string(message)
        if _NOTICE.match(text):
            message = Shared.ffi.new("char[]", text.replace(b"stderr", b"stdout", 1))
        return send_char(message, *others)

    vars(send)["passes_notices"] = True
    return send


def ngspice_version() -> str:
    found = re.search(r"ngspice-(\S+)", _execute(["--version"], [""], 20)[0].log)
    return found[1] if found else "of unknown version"


def run_deck(text: str, time_limit: float = DEFAULT_TIME_LIMIT) -> NgspiceRun:
    return run_decks([text], time_limit)[0]


def run_decks(
    texts: Sequence[str], time_limit: float, written: Callable[[int], None] | None = None
) -> list[NgspiceRun]:
    """All at once, a process for each. ``written`` is told the bytes of results so far."""
    # -n: a stray .spiceinit would change the results.
    return _execute(["-n", "-b", "deck.cir"], texts, time_limit, written)


def _execute(
    arguments: list[str],
    decks: Sequence[str],
    time_limit: float,
    written: Callable[[int], None] | None = None,
) -> list[NgspiceRun]:
    program = find_ngspice()
    if program is None:
        raise SimulatorError(absence(), INSTALL_HINT)
    try:
        with contextlib.ExitStack() as stack:
            running = {}
            for text in decks:
                folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="hfpath-")))
                if text:
                    (folder / "deck.cir").write_text(text, encoding="utf-8", errors="replace")
                started = _process([program, *arguments], folder, len(text) > _LARGE_DECK)
                running[folder] = stack.enter_context(started)
            _wait(running, time_limit, written)
            return [_collect(folder, process.returncode) for folder, process in running.items()]
    except OSError as error:
        raise OutputError(
            f"cannot work in the temporary folder: {error.strerror or error}",
            "Free some space, or name another folder in TMPDIR.",
        ) from None


@contextlib.contextmanager
def _process(command: list[str], folder: Path, large: bool) -> Iterator[subprocess.Popen[bytes]]:
    environment = {k: v for k, v in os.environ.items() if k != "SPICE_ASCIIRAWFILE"}
    # ngspice reads numbers by the locale, and its OpenMP threads only spin on a linear circuit.
    environment |= {"LC_ALL": "C", "OMP_NUM_THREADS": "1"}
    if large:  # it walks all its memory at each point, which is quicker in large pages
        environment.setdefault(
            "GLIBC_TUNABLES", "glibc.malloc.hugetlb=1:glibc.malloc.top_pad=0x1000000"
        )
    with open(folder / "log.txt", "wb") as log:
        try:
            process = subprocess.Popen(
                command,
                cwd=folder,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )
        except OSError as error:
            raise SimulatorError(
                f"ngspice does not start: {error.strerror}", INSTALL_HINT
            ) from None
    try:
        yield process
    finally:
        with contextlib.suppress(OSError):
            if hasattr(os, "killpg"):
                os.killpg(process.pid, signal.SIGKILL)
            else:
                process.kill()
        process.wait()


def _wait(
    running: dict[Path, subprocess.Popen[bytes]],
    time_limit: float | None,
    written: Callable[[int], None] | None,
) -> None:
    deadline = time.monotonic() + (math.inf if time_limit is None else time_limit)
    for process in running.values():
        while process.poll() is None:
            if time.monotonic() >= deadline:
                raise TimeLimitError(
                    f"ngspice did not finish in {time_limit:g} s",
                    f"Raise {option('timeout')}, or use fewer points.",
                )
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(min(_POLL_SECONDS, deadline - time.monotonic()))
            if written:
                files = (folder / RESULTS_FILE for folder in running)
                written(sum(file.stat().st_size for file in files if file.exists()))


def _collect(folder: Path, status: int) -> NgspiceRun:
    with open(folder / "log.txt", "rb") as log:
        said = log.read(1_000_000).decode("utf-8", "replace")
    results = folder / RESULTS_FILE
    return NgspiceRun(_read_plots(results.read_bytes()) if results.exists() else [], said, status)


def _read_plots(content: bytes) -> list[RawPlot]:
    """The whole plots of a binary raw file. The first vector of each is its scale."""
    plots: list[RawPlot] = []
    position = 0
    while (found := _PLOT_HEADER.search(content, position)) is not None:
        kind: np.dtype = np.dtype(complex if found[1] == b"complex" else float)
        variables, points = int(found[2]), int(found[3])
        words = [line.split() for line in found[4].decode("ascii", "replace").splitlines()]
        names = [row[1].lower() for row in words if len(row) > 1]
        position = found.end() + variables * points * kind.itemsize
        if position > len(content) or len(names) != variables:
            break
        table = np.frombuffer(content, kind, variables * points, found.end())
        plots.append(dict(zip(names, table.reshape(points, variables).T, strict=True)))
    return plots
