"""What commands print: tables and JSON on stdout, notices and progress on stderr."""

from __future__ import annotations

import contextlib
import json
import math
import os
import sys
import threading
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, TextIO

from hfpath.files import one_line
from hfpath.progress import Stage, listening, running_stages
from hfpath.results import plain


def print_json(answer: Mapping[str, object]) -> None:
    """One strict JSON object. Complex numbers are [real, imaginary]; non-finite ones are null."""
    print(json.dumps(plain(answer)))


def print_table(
    header: Sequence[str], rows: Iterable[Sequence[str]], *, left: int = 1, notes: bool = False
) -> None:
    """Aligned columns: the first ``left`` and the last, if ``notes``, to the left; others right."""
    lines = [[one_line(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    texts = {*range(left), len(header) - 1} if notes else range(left)
    for line in lines:
        cells = (
            cell.ljust(width) if index in texts else cell.rjust(width)
            for index, (cell, width) in enumerate(zip(line, widths, strict=True))
        )
        print("  ".join(cells).rstrip())


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        print(f"hfpath: warning: {one_line(message)}", file=sys.stderr)


_FIRST_SECONDS = 1.0
_UNNAMED_SECONDS = 2.0  # before work that names no stage is shown
_REDRAW_SECONDS = 0.1
_LOG_SECONDS = 5.0


class _Log:
    """Writes the last line of each logged stage and, for want of a terminal, some before it."""

    def __init__(self) -> None:
        self._due: dict[Stage, float] = {}

    def __call__(self, advanced: Stage) -> None:
        if not advanced.logged or sys.stderr is None:
            return
        due, now = self._due.get(advanced, advanced.started + _FIRST_SECONDS), time.monotonic()
        ended = advanced.finished >= advanced.total
        if (ended and due < math.inf) or (now >= due and not sys.stderr.isatty()):
            self._due[advanced] = math.inf if ended else now + _LOG_SECONDS
            print(f"hfpath: {advanced}", file=sys.stderr, flush=True)


@contextlib.contextmanager
def showing_progress() -> Iterator[None]:
    """Say on stderr how far the command is."""
    with listening(_Log()), _status_line():
        yield


@contextlib.contextmanager
def _status_line() -> Iterator[None]:
    """If stderr is a terminal, keep one line on it that says how far the command is."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield
        return
    line = _StatusLine(sys.stderr)
    earlier, streams = running_stages.set(line.stages), (sys.stdout, sys.stderr)
    sys.stdout, sys.stderr = (_Erasing(stream, line) for stream in streams)
    line.start()
    try:
        yield
    finally:
        line.stop()
        sys.stdout, sys.stderr = streams
        running_stages.reset(earlier)


class _StatusLine(threading.Thread):
    """Once a command has printed to stdout it may be waiting, so then only stages are shown."""

    def __init__(self, terminal: TextIO) -> None:
        super().__init__(daemon=True)
        self.stages: list[Stage] = []
        self._terminal, self._whole, self._owner = terminal, Stage("working"), os.getpid()
        self._lock, self._ended = threading.RLock(), threading.Event()
        self._width, self._answered, self._mid_line = 0, False, False

    def run(self) -> None:
        pause = _FIRST_SECONDS
        while not self._ended.wait(pause):
            pause = _REDRAW_SECONDS
            shown = [each for each in self.stages[:] if not 0 < each.total <= each.finished]
            if not self._answered and time.monotonic() > self._whole.started + _UNNAMED_SECONDS:
                shown.append(self._whole)
            with self._lock:
                self._draw(f"hfpath: {shown[0]}" if shown and not self._mid_line else "")

    def stop(self) -> None:
        self._ended.set()
        self.join()
        self._draw("")

    def write(self, stream: TextIO, text: str) -> int:
        if os.getpid() != self._owner:  # a worker, which may have been forked with the lock held
            return stream.write(text)
        with self._lock:
            self._answered |= stream is not self._terminal
            if text and stream.isatty():
                self._draw("")
                self._mid_line = not text.endswith("\n")
            return stream.write(text)

    def _draw(self, text: str) -> None:
        # Past the stream's buffer, whose lock a forked worker must not inherit.
        with contextlib.suppress(OSError, ValueError):
            descriptor = self._terminal.fileno()
            text = text[: (os.get_terminal_size(descriptor).columns or 80) - 1]
            if text or self._width:
                os.write(descriptor, f"\r{text.ljust(self._width)}\r{text}".encode())
            self._width = len(text)


class _Erasing:
    """A stream that takes the status line away before it writes."""

    def __init__(self, stream: TextIO, line: _StatusLine) -> None:
        self._stream, self._line = stream, line

    def write(self, text: str) -> int:
        return self._line.write(self._stream, text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)
