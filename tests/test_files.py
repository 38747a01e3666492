"""Outputs are replaced together or not at all. Windows is imitated; scripts/platforms runs it."""

import errno
import os

import pytest

from hfpath import OutputError, files

OLD = {"a.cir": "old", "c.csv": "old", "d.html": "old"}


@pytest.fixture(params=["posix", "posix without links", "windows"])
def folder(request, tmp_path, monkeypatch):
    def no_links(*_):
        raise PermissionError

    monkeypatch.setattr(files, "_WINDOWS", request.param == "windows")
    monkeypatch.setattr(files, "_RETRY_SECONDS", (0, 0))
    if "without" in request.param:
        monkeypatch.setattr(os, "link", no_links)
    for name, text in OLD.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def write(folder):
    files.write_files({folder / name: "new" for name in ("a.cir", "b.s2p", "c.csv", "d.html")})


def contents(folder):
    return {file.name: file.read_text() for file in folder.iterdir()}


def fail_renaming(monkeypatch, name, error, times=100):
    replace, left = os.replace, [error] * times

    def failing(old, new):
        if name in (old.name, new.name) and left:
            raise left.pop()
        replace(old, new)

    monkeypatch.setattr(os, "replace", failing)


def test_all_are_replaced_and_nothing_else_is_left(folder):
    write(folder)
    assert contents(folder) == dict.fromkeys([*OLD, "b.s2p"], "new")


@pytest.mark.parametrize("name", OLD)
def test_a_locked_file_is_named_and_nothing_changes(folder, monkeypatch, name):
    fail_renaming(monkeypatch, name, PermissionError(errno.EACCES, "Access is denied"))
    with pytest.raises(OutputError, match=f"{name}: the file is open in another program"):
        write(folder)
    assert contents(folder) == OLD


@pytest.mark.parametrize(
    ("error", "raised"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(errno.EIO, "I/O error"), OutputError)],
)
def test_any_failure_halfway_changes_nothing(folder, monkeypatch, error, raised):
    fail_renaming(monkeypatch, "b.s2p", error)
    with pytest.raises(raised):
        write(folder)
    assert contents(folder) == OLD


@pytest.mark.parametrize("folder", ["windows"], indirect=True)
def test_a_lock_of_a_moment_is_waited_out(folder, monkeypatch):
    fail_renaming(monkeypatch, "c.csv", PermissionError(), times=2)
    write(folder)
    assert set(contents(folder).values()) == {"new"}
