"""Worker processes, and when work may be spread over the cores without being asked to."""

from __future__ import annotations

import contextlib
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, ProcessPoolExecutor, wait
from multiprocessing import connection
from typing import Any, TypeVar

from hfpath.errors import on_command_line
from hfpath.progress import Stage

Answer = TypeVar("Answer")

POLL_SECONDS = 0.2  # waits are short, because on Windows Ctrl-C does not end one
_MOST_WINDOWS_WORKERS = 61
# Of CPU time: the work that makes a worker worth starting. One that is not forked imports anew.
_WORTH_A_WORKER = 0.5 if sys.platform == "linux" else 3.0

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
    connection.wait([stop, owner.sentinel])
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


def free_cores() -> int:
    """A worker or a thread has one: whoever started it is already sharing out the cores."""
    in_worker = multiprocessing.parent_process() is not None
    return 1 if in_worker or threading.current_thread() != threading.main_thread() else core_count()


def on_all_cores(jobs: Sequence[Callable[[], Answer]], done: Stage) -> list[Answer]:
    """The answers in order. Jobs run here until their pace shows that workers would pay.

    What fails in a worker runs here again, so that errors are the same with and without them.
    """
    # A worker that is not forked would run a script again that has no __main__ guard.
    cores = free_cores() if sys.platform == "linux" or on_command_line.get() else 1
    answers: dict[int, Answer] = {}
    spent = 0.0
    for index, job in enumerate(jobs):
        if index in answers:
            continue
        left = len(jobs) - index
        count = min(cores, left, int(spent / max(index, 1) * left / _WORTH_A_WORKER))
        if count > 1:
            cores = 1
            with contextlib.suppress(OSError, BrokenExecutor, NotImplementedError):
                _share_out(dict(list(enumerate(jobs))[index:]), count, answers, done)
        if index not in answers:
            start = time.process_time()
            answers[index] = job()
            spent += time.process_time() - start
            done.advance()
    return [answers[index] for index in range(len(jobs))]


def _share_out(
    jobs: dict[int, Callable[[], Answer]],
    count: int,
    answers: dict[int, Answer],
    done: Stage,
) -> None:
    with contextlib.closing(Workers(count)) as workers:
        waiting = {workers.submit(_call, job): index for index, job in jobs.items()}
        while waiting:
            for future in wait(waiting, POLL_SECONDS, FIRST_COMPLETED).done:
                index = waiting.pop(future)
                if future.exception() is None:
                    answers[index] = future.result()
                    done.advance()


def _call(job: Callable[[], Answer]) -> Answer:
    return job()
