"""Long work for the page: each job has a thread, says how far it is, and can be cancelled."""

from __future__ import annotations

import contextlib
import itertools
import logging
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Generic, TypeVar

from hfpath.errors import HfpathError
from hfpath.progress import Stage, listening, running_stages

Answer = TypeVar("Answer")

_LONGEST_PAUSE = 5.0  # s, in case the curves wait for a lock that the job holds


class JobCancelled(BaseException):
    """No ``Exception``, so that a search does not take it for one failed trial."""


class Job(Generic[Answer]):
    """It ends with an ``answer``, with an ``error``, or ``cancelled``."""

    def __init__(self, number: int, curves_done: threading.Event) -> None:
        self.number, self._curves_done = number, curves_done
        self.answer: Answer | None = None
        self.error, self.cancelled = "", False
        self.ended = threading.Event()
        self._stages: list[Stage] = []

    def cancel(self) -> None:
        """It counts as ended at once. Its thread stops at its next step."""
        if not self.ended.is_set():
            self.cancelled = True
            self.ended.set()

    def give_way(self, _: Stage | None = None) -> None:
        """Between two steps. Python runs one thread at a time, so the curves go first."""
        self._curves_done.wait(_LONGEST_PAUSE)
        if self.cancelled:
            raise JobCancelled

    def progress(self) -> tuple[str, float | None]:
        """In words, and as a share where the total is known."""
        for stage in self._stages[:1]:
            return str(stage), stage.finished / stage.total if stage.total else None
        return "", None

    def run(self, work: Callable[[Job[Answer]], Answer]) -> None:
        running_stages.set(self._stages)
        try:
            with listening(self.give_way):
                self.give_way()
                answer = work(self)
                self.give_way()
                self.answer = answer
        except JobCancelled:
            pass
        except HfpathError as error:
            self.error = str(error)
        except Exception as error:
            logging.getLogger("hfpath").exception("The workbench failed.")
            self.error = f"hfpath failed ({error!r}). Its terminal has the details."
        finally:
            self.ended.set()


class CaseExecutor(ThreadPoolExecutor):
    """Runs a job's cases in turn. A server with threads cannot safely fork worker processes."""

    def __init__(self, job: Job[Any]) -> None:
        super().__init__(1)
        self._job = job

    def submit(self, work: Callable[..., Any], /, *given: Any, **named: Any) -> Future[Any]:
        def in_turn() -> Any:
            self._job.give_way()
            return work(*given, **named)

        return super().submit(in_turn)


class Jobs(Generic[Answer]):
    """The latest job of each kind."""

    def __init__(self) -> None:
        self.latest: dict[str, Job[Answer]] = {}
        self._numbers, self._curves_done = itertools.count(1), threading.Event()
        self._curves_done.set()

    def start(self, kind: str, work: Callable[[Job[Answer]], Answer]) -> Job[Answer]:
        if earlier := self.latest.get(kind):
            earlier.cancel()
        self.latest[kind] = job = Job[Answer](next(self._numbers), self._curves_done)
        threading.Thread(target=job.run, args=(work,), name=f"hfpath {kind}", daemon=True).start()
        return job

    @contextlib.contextmanager
    def paused(self) -> Iterator[None]:
        self._curves_done.clear()
        try:
            yield
        finally:
            self._curves_done.set()

    def close(self) -> None:
        for job in list(self.latest.values()):
            job.cancel()
