"""Progress on stderr: one line that is redrawn on a terminal, and a few lines in a log."""

from __future__ import annotations

import sys
import time

_FIRST_SECONDS = 1.0
_REDRAW_SECONDS = 0.1
_LOG_SECONDS = 5.0


class Progress:
    """Call it with the finished and the total count."""

    def __init__(self, what: str) -> None:
        self._what = what
        self._started = time.monotonic()
        self._due = self._started + _FIRST_SECONDS
        self._terminal = sys.stderr.isatty()
        self._width = 0

    def __call__(self, finished: int, total: int) -> None:
        now = time.monotonic()
        if finished < total and now < self._due:
            return
        self._due = now + (_REDRAW_SECONDS if self._terminal else _LOG_SECONDS)
        spent = now - self._started
        left = spent * (total - finished) / max(finished, 1)
        timing = f", about {left:.0f} s left" if finished < total else f" in {spent:.1f} s"
        line = f"hfpath: {finished} of {total} {self._what}{timing}"
        if self._terminal:
            print(f"\r{line:{self._width}}", end="", file=sys.stderr, flush=True)
            self._width = len(line)
        else:
            print(line, file=sys.stderr, flush=True)

    def __enter__(self) -> Progress:
        return self

    def __exit__(self, *error: object) -> None:
        if self._width:
            print(file=sys.stderr)
