"""Work that spreads over the cores unasked gives what it would give in one process."""

import multiprocessing
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from hfpath import SimulatorError, workers
from hfpath.progress import Stage

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only there are workers forked")
OWNER = os.getpid()


@pytest.fixture
def eager(monkeypatch):
    monkeypatch.setattr(workers, "core_count", lambda: 2)
    monkeypatch.setattr(workers, "_WORTH_A_WORKER", 1e-12)


def square(number, fatal=False):
    sum(range(10_000))
    if fatal and os.getpid() != OWNER:
        os._exit(1)
    return number**2, os.getpid()


def squares(_=None, **options):
    done = Stage("squares", 6)
    found = workers.on_all_cores([partial(square, n, **options) for n in range(6)], done)
    assert [answer for answer, _ in found] == [0, 1, 4, 9, 16, 25]
    assert done.finished == 6
    return {process for _, process in found} - {os.getpid()}


def test_small_work_starts_no_worker():
    assert not squares()


def test_large_work_does(eager):
    assert squares()


def test_what_kills_a_worker_runs_here(eager):
    assert not squares(fatal=True)


def test_an_error_is_raised_as_itself(eager):
    with pytest.raises(TypeError):
        workers.on_all_cores([partial(square, n) for n in (1, 2, "3", 4)], Stage("squares"))


def test_workers_and_threads_start_no_more(eager):
    pool = workers.Workers(1)
    try:
        assert not pool.submit(squares, None).result(60)
    finally:
        pool.close()
    with ThreadPoolExecutor(1) as threads:
        assert not threads.submit(squares).result(60)


def test_a_script_with_no_guard_runs_once(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import os\nfrom hfpath import workers, progress\nprint('top')\n"
        "workers.core_count, workers._WORTH_A_WORKER = lambda: 2, 1e-15\n"
        "print(len(set(workers.on_all_cores([os.getpid] * 9, progress.Stage('ids')))) > 1)\n"
    )
    assert subprocess.check_output([sys.executable, script], text=True) == "top\nTrue\n"


def spawning_script(tmp_path, text):
    """As on Windows and macOS."""
    script = tmp_path / "script.py"
    script.write_text(f"from hfpath import workers\nworkers._FORKS = False\nprint('top')\n{text}")
    return subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120)


def test_spawned_workers_do_not_run_the_script_again(tmp_path):
    ran = spawning_script(
        tmp_path,
        "import sys\npool, one = workers.Workers(1), workers.KillableWorker()\n"
        "print(pool.submit(abs, -3).result(), one.call(int, int))\n"
        "pool.close()\nassert sys.modules['__main__'].one is one\n",
    )
    assert (ran.stdout, ran.stderr) == ("top\n3 0\n", "")


def test_a_script_whose_own_processes_run_it_again_is_told_so(tmp_path):
    ran = spawning_script(
        tmp_path,
        "import multiprocessing\nworkers.Workers(1).close()\n"
        "multiprocessing.get_context('spawn').Process().start()\n",
    )
    assert "running the script again. Put the script's work under `if __name__" in ran.stderr


def test_windows_gets_no_more_workers_than_it_can_wait_for(monkeypatch):
    counts = []
    monkeypatch.setattr(workers, "ProcessPoolExecutor", lambda count, *_: counts.append(count))
    workers.Workers(64)
    monkeypatch.setattr(sys, "platform", "win32")
    workers.Workers(64)
    assert counts == [64, 61]


def test_compiled_code_that_never_returns_is_ended():
    def cancel():
        raise KeyboardInterrupt

    worker, before = workers.KillableWorker(), set(multiprocessing.active_children())
    assert worker.call(os.getpid, int) == worker.call(os.getpid, int) != os.getpid()
    with pytest.raises(KeyboardInterrupt):
        worker.call(partial(sum, range(10**15)), cancel)  # which never lets another thread run
    assert set(multiprocessing.active_children()) <= before
    with pytest.raises(ValueError, match="invalid literal"):
        worker.call(partial(int, "x"), int)
    with pytest.raises(SimulatorError, match="died"):
        worker.call(partial(os._exit, 1), int)
