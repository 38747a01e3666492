"""The status line, on a real pseudo-terminal."""

import os
import select
import sys

import pytest

from hfpath.cli import output
from hfpath.progress import stage

pytestmark = pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")


def shown(text):
    """The lines that stay on a screen, where a carriage return writes over its line."""
    lines = []
    for written in text.split("\n"):
        line = ""
        for piece in written.split("\r"):
            line = piece + line[len(piece) :]
        lines.append(line.rstrip())
    return lines


def test_the_line_follows_the_work_and_leaves_only_the_output(monkeypatch):
    screen, terminal = os.openpty()
    seen = ""

    def read_until(text):
        nonlocal seen
        while text not in seen:
            assert select.select([screen], [], [], 30)[0], seen
            seen += os.read(screen, 4096).decode()

    with open(terminal, "w") as err, open(terminal, "w", closefd=False) as out:
        for name, stream in (("stderr", err), ("stdout", out)):
            monkeypatch.setattr(sys, name, stream)
        for name in ("_FIRST_SECONDS", "_UNNAMED_SECONDS"):
            monkeypatch.setattr(output, name, 0.0)
        with output.showing_progress():
            read_until("hfpath: working")
            with stage("models fitted", 4) as done:
                done.finished = 1
                read_until("hfpath: 1 of 4 models fitted, about")
                output.warn(["short"])
                done.finished = 2
                read_until("2 of 4")
            print("answer")
        print("end")
        read_until("end\r\n")
        monkeypatch.undo()
    os.close(screen)
    assert shown(seen) == ["hfpath: warning: short", "answer", "end", ""]


def test_a_pipe_gets_lines_of_logged_stages_only(capsys, monkeypatch):
    monkeypatch.setattr(output, "_FIRST_SECONDS", 0.0)
    with (
        output.showing_progress(),
        stage("models fitted", 4) as fitted,
        stage("cases", 3, logged=True) as cases,
    ):
        fitted.advance(4)
        for count in (1, 1, 1, 0):
            cases.advance(count)
    first, last = capsys.readouterr().err.splitlines()
    assert first.startswith("hfpath: 1 of 3 cases, about ")
    assert last.startswith("hfpath: 3 of 3 cases in ")
