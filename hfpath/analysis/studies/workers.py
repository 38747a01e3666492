"""Worker processes that end with their owner, however it ends."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor
from multiprocessing.connection import wait
from typing import Any

_MOST_WINDOWS_WORKERS = 61

_busy = threading.Event()  # in a worker: it is computing, and is not talking to its owner


def core_count() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_WINDOWS_WORKERS) if sys.platform == "win32" else cores or 1


class Workers:
    def __init__(self, count: int) -> None:
        # Forking is quick, and spares users' scripts the __main__ guard. It is safe on Linux only.
        context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
        self._heard, self._stop = context.Pipe(duplex=False)
        self._pool = ProcessPoolExecutor(count, context, _start, (self._heard,))

    def submit(self, work: Callable[[Any], Any], job: Any) -> Future:
        return self._pool.submit(_run, work, job)

    def close(self) -> None:
        """End the workers now, even in the middle of a job."""
        self._stop.send(True)
        self._pool.shutdown(wait=True, cancel_futures=True)
        self._stop.close()
        self._heard.close()


def _start(stop: Any) -> None:
    from threadpoolctl import threadpool_limits

    # Ctrl-C reaches the whole process group, and is for the owner to handle.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threadpool_limits(1)
    threading.Thread(target=_watch, args=(stop,), daemon=True).start()


def _watch(stop: Any) -> None:
    owner = multiprocessing.parent_process()
    assert owner is not None
    wait([stop, owner.sentinel])
    # Dying halfway through a reply would leave the owner waiting for the rest of it.
    while owner.is_alive() and not _busy.wait(0.05):
        pass
    os._exit(1)


def _run(work: Callable[[Any], Any], job: Any) -> Any:
    _busy.set()
    try:
        return work(job)
    finally:
        _busy.clear()
