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
from multiprocessing.context import SpawnContext, SpawnProcess
from types import ModuleType
from typing import Any, TypeVar

from hfpath.errors import InputError, SimulatorError, on_command_line
from hfpath.progress import Stage

Answer = TypeVar("Answer")

POLL_SECONDS = 0.2  # waits are short, because on Windows Ctrl-C does not end one
_MOST_WINDOWS_WORKERS = 61
_FORKS = sys.platform == "linux"  # forking is quick, and is safe only there
# Of CPU time: the work that makes a worker worth starting. One that is not forked imports anew.
_WORTH_A_WORKER = 0.5 if _FORKS else 3.0

_starting = threading.Lock()
_busy = threading.Event()  # in a worker: it is computing, and is not talking to its owner


def core_count() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return cores or 1


class _ProcessWithoutScript(SpawnProcess):
    """A spawned process first runs the main script again, unless it is shown none.

    hfpath's jobs need nothing from the script, which thus needs no ``__main__`` guard.
    """

    def start(self) -> None:
        with _starting:
            script, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
            try:
                super().start()
            finally:
                sys.modules["__main__"] = script


class _SpawnWithoutScript(SpawnContext):
    Process = _ProcessWithoutScript


def _context() -> Any:
    if _FORKS:
        return multiprocessing.get_context("fork")
    if getattr(multiprocessing.current_process(), "_inheriting", False):
        raise InputError(
            "a process that this script started is running the script again",
            'Put the script\'s work under `if __name__ == "__main__":`.',
        )
    return _SpawnWithoutScript()


class Workers:
    def __init__(self, count: int) -> None:
        context = _context()
        if sys.platform == "win32":
            count = min(count, _MOST_WINDOWS_WORKERS)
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

    _leave_signals_to_owner()
    threadpool_limits(1)
    threading.Thread(target=_watch, args=(stop,), daemon=True).start()


def _leave_signals_to_owner() -> None:
    """Ctrl-C reaches the whole process group."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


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


class KillableWorker:
    """One process for calls into compiled code that heeds no Ctrl-C. It starts when first needed.

    The pool of ``Workers`` cannot do this: it needs the worker's own Python to end a job.
    """

    def __init__(self) -> None:
        self._process: Any = None

    def call(self, job: Callable[[], Answer], waiting: Callable[[], object]) -> Answer:
        """``waiting`` is called a few times a second. If it raises, the job is ended."""
        if multiprocessing.current_process().daemon:  # which may start no process
            return job()
        try:
            if self._process is None:
                self._start()
            self._pipe.send(job)
            while not self._pipe.poll(POLL_SECONDS):
                waiting()
            answer, error = self._pipe.recv()
        except BaseException as trouble:
            self.close()
            if isinstance(trouble, EOFError | ConnectionError):
                raise SimulatorError("a worker process died, perhaps for lack of memory") from None
            raise
        if error:
            raise error
        return answer

    def _start(self) -> None:
        context = _context()
        self._pipe, far_end = context.Pipe()
        process = context.Process(target=_serve, args=(far_end,), daemon=True)
        with far_end:
            process.start()
        self._process = process

    def close(self) -> None:
        process, self._process = self._process, None
        if process:
            process.kill()
            process.join()
            self._pipe.close()


def _serve(pipe: Any) -> None:
    def answer_jobs() -> None:
        try:
            while job := pipe.recv():
                try:
                    pipe.send((job(), None))
                except Exception as error:
                    pipe.send((None, error))
        finally:
            os._exit(1)

    _leave_signals_to_owner()
    # HiGHS keeps helper threads for each thread that has called it, and a fork loses them.
    threading.Thread(target=answer_jobs, daemon=True).start()
    owner = multiprocessing.parent_process()
    assert owner is not None
    owner.join()
    os._exit(1)


def free_cores() -> int:
    """A worker or a thread has one: whoever started it is already sharing out the cores."""
    in_worker = multiprocessing.parent_process() is not None
    return 1 if in_worker or threading.current_thread() != threading.main_thread() else core_count()


def on_all_cores(jobs: Sequence[Callable[[], Answer]], done: Stage) -> list[Answer]:
    """The answers in order. Jobs run here until their pace shows that workers would pay.

    What fails in a worker runs here again, so that errors are the same with and without them.
    """
    # Spawning starts sys.executable, which in a program that embeds Python is that program.
    cores = free_cores() if _FORKS or on_command_line.get() else 1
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
