"""hfpath tune."""

import os
import select
import shutil
import sys

import pytest
from paths import EXAMPLES

import hfpath as hf
from hfpath.analysis.tuning.minimax import MinimaxSearch
from hfpath.cli import output

CHANNEL = EXAMPLES / "tuning.xml"
FLAGS = ("--part", "tx.filter.L1", "150-400", "uH", "E24", "--at", "149.5kHz", "150.5kHz")


def test_the_written_description_gives_the_printed_figures(cli, tmp_path):
    taps = ("--taps", "LTU.line-impedance", "300ohm", "400 ohm", "500ohm")
    ran = cli("tune", CHANNEL, *FLAGS, *taps, "--state", "", "open", "-o", tmp_path, "--json")
    answer = ran.json
    assert answer["parts"][0]["after"] in answer["parts"][0]["steps"]
    assert answer["after"] < answer["before"]
    for curve in answer["curves"]:
        for when, file in (("before", CHANNEL), ("after", answer["files"]["description"])):
            path = hf.load(file, state=curve["state"])
            result = hf.simulate(path, answer["frequency_hz"], engine="native")
            assert result.reflected_power_percent() == pytest.approx(curve[when], rel=1e-9)
    assert "steps" not in ran.err


def test_an_input_is_never_replaced(cli, tmp_path):
    source = shutil.copy(CHANNEL, tmp_path / "a.xml")
    (tmp_path / "a-tuned.xml").symlink_to(source)
    ran = cli("tune", source, *FLAGS, "-o", tmp_path)
    assert (ran.status, source.read_text()) == (2, CHANNEL.read_text())
    assert "would replace an input" in ran.err


def test_a_long_run_shows_progress_on_a_terminal(cli, tmp_path, monkeypatch):
    """The search is held at its first step until a real terminal has shown that."""
    screen, terminal = os.openpty()
    shown, search = bytearray(), MinimaxSearch.run

    def held(*given):
        while b"steps" not in shown and select.select([screen], [], [], 20)[0]:
            shown.extend(os.read(screen, 1000))
        return search(*given)

    monkeypatch.setattr(MinimaxSearch, "run", held)
    monkeypatch.setattr(output, "_FIRST_SECONDS", 0)
    with open(terminal, "w") as stream, monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", stream)
        ran = cli("tune", CHANNEL, *FLAGS, "-o", tmp_path)
    os.close(screen)
    assert b"\rhfpath: 0 of 100 steps" in shown
    assert "E24, 150 uH to 390 uH" in ran.out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ((), "--part or --taps"),
        (("--part", "LTU.L1=1-2mH"), "with a space"),
        (("--part", "LTU.L1", "--taps", "LTU.L1", "1mH"), "named twice"),
        (("--part", "LTU.L1", "1mH", "2mH"), "not a range"),
        (("--taps", "LTU.L1"), "not a list"),
        (("--part", "LTU.L1", "--goal", "isolation"), "--ports"),
    ],
)
def test_bad_flags(cli, tmp_path, flags, message):
    ran = cli("tune", CHANNEL, *flags, "-o", tmp_path / "out")
    assert (ran.status, message in ran.err) == (2, True), ran.err
    assert not (tmp_path / "out").exists()


def test_a_name_may_hold_an_equals_sign(cli, tmp_path):
    file = tmp_path / "a.xml"
    file.write_text(CHANNEL.read_text().replace('name="tx"', 'name="T=1"'))
    flags = ("--at", "150kHz", "-o", tmp_path, "--json")
    [renamed] = cli("tune", file, "--part", "T=1.filter.L1", *flags).json["parts"]
    [plain] = cli("tune", CHANNEL, "--part", "tx.filter.L1", *flags).json["parts"]
    assert renamed == {**plain, "address": "T=1.filter.L1"}
