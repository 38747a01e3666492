"""Long work says here how far it is. The command line and the workbench show that."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field


@dataclass(eq=False)
class Stage:
    """``what`` follows the count, as in ``3 of 20 models fitted``. With no total, no count.

    A ``logged`` stage may take hours, so commands also write it to a log, and leave its last line.
    """

    what: str
    total: int = 0
    finished: int = 0
    logged: bool = False
    started: float = field(default_factory=time.monotonic)

    def advance(self, count: int = 1) -> None:
        """Count finished work, and tell the listeners. One of them may raise, to cancel it."""
        self.finished += count
        for listener in _listeners.get():
            listener(self)

    def __str__(self) -> str:
        spent, finished, total = time.monotonic() - self.started, self.finished, self.total
        if not total:
            return f"{self.what}, {spent:.0f} s"
        if finished >= total:
            return f"{finished} of {total} {self.what} in {spent:.1f} s"
        left = f", about {spent * (total - finished) / finished:.0f} s left" if finished else ""
        return f"{finished} of {total} {self.what}{left}"


Listener = Callable[[Stage], object]

# Those under way, the outermost first. Whoever shows them sets a list.
running_stages: ContextVar[list[Stage] | None] = ContextVar("running_stages", default=None)
_listeners: ContextVar[tuple[Listener, ...]] = ContextVar("listeners", default=())
# Called between steps that are too small to count. Background work may wait there, or be cancelled.
between_steps: ContextVar[Callable[[], None]] = ContextVar("between_steps", default=lambda: None)


@contextmanager
def stage(what: str, total: int = 0, *, logged: bool = False) -> Iterator[Stage]:
    """Call the stage's ``advance`` while the work goes on."""
    own, running = Stage(what, total, logged=logged), running_stages.get()
    running = [] if running is None else running
    running.append(own)
    try:
        yield own
    finally:
        running.remove(own)


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    """Call ``listener`` whenever a stage inside advances. Users' callbacks are served this way."""
    earlier = _listeners.set((*_listeners.get(), listener) if listener else _listeners.get())
    try:
        yield
    finally:
        _listeners.reset(earlier)


def counts_to(callback: Callable[[int, int], object] | None, what: str) -> Listener:
    """The listener that gives a user's callback the finished and the total count of one stage."""

    def listener(advanced: Stage) -> None:
        if callback and advanced.what == what:
            callback(advanced.finished, advanced.total)

    return listener
