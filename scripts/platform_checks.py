"""The checks of scripts/platforms that need more than a command. It runs on the target's Python.

There is no ``__main__`` guard, as in many users' scripts.
"""

import io
import json
import os
import platform
import subprocess
import sys
import traceback
from contextlib import redirect_stderr, redirect_stdout
from importlib.metadata import version
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import hfpath as hf
from hfpath.cli import main

BOOK = "examples/book-5-1.xml"
HFPATH = [sys.executable, "-m", "hfpath"]
WINDOWS = sys.platform == "win32"


def versions():
    libraries = (f"{name} {version(name)}" for name in ("hfpath", "numpy", "scipy", "pandas"))
    print(f"Python {platform.python_version()} on {platform.system()}", *libraries, sep=", ")


def listed_runs():
    for scripted, words in json.loads(Path("runs.json").read_text()):
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()) as errors:
            try:
                status = (globals()[words[0]]() or 0) if scripted else main(words)
            except (Exception, SystemExit):
                status = None
                traceback.print_exc()
        print(json.dumps([status, errors.getvalue()]), flush=True)


def answers():
    """The files of the main job hold what the exact solver gives, and name the release."""
    written = hf.read_touchstone("out/mine.s2p")
    exact = hf.simulate(hf.load("mine.xml"), engine="native")
    assert abs(written.s - exact.network.s).max() < 1e-4
    assert f"hfpath {version('hfpath')}" in Path("out/mine.html").read_text("utf-8")
    assert ("native" if WINDOWS else "ngspice") in Path("out/mine.csv").read_text("utf-8")
    assert len(exact.to_dataframe()) == len(written.f)


def view():
    command = [*HFPATH, "view", BOOK, "--no-browser", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as server:
        try:
            url = json.loads(server.stdout.readline())["url"]
            ask = build_opener(ProxyHandler({})).open
            assert b"<html" in ask(url, timeout=120).read()
            page = json.load(ask(f"{url}page", b"{}", timeout=120))
            assert not page.get("error"), page["error"]
            assert "<svg" in str(page)
        finally:
            server.terminate()


def open_output():
    """Only Windows locks a file that is open."""

    def simulate(frequency):
        words = ["simulate", BOOK, "--at", frequency, "--no-netlist", "-o", "locked"]
        return subprocess.run([*HFPATH, *words], capture_output=True, input=b"")

    def contents():
        return {file.name: file.read_bytes() for file in Path("locked").iterdir()}

    assert simulate("100kHz").returncode == 0
    before = contents()
    with open("locked/book-5-1.csv"):
        ran = simulate("150kHz")
    after = contents()
    assert after.keys() == before.keys()
    if WINDOWS:
        assert b"book-5-1.csv: the file is open in another program" in ran.stderr, ran.stderr
        assert after == before
    else:
        assert all(after[name] != before[name] for name in before)


def script_without_guard():
    from hfpath.workers import Workers

    path = hf.load(BOOK).with_values({"sweep.points": 11})
    in_worker = hf.study(path, states=[""], jobs=2).envelope.highest_db
    assert abs(in_worker - hf.simulate(path, engine="native").attenuation_db()).max() < 1e-6
    many = Workers(64 if WINDOWS else 2)  # there they start only as they are needed
    assert many.submit(abs, -1).result() == 1
    many.close()


def other_libraries():
    """Those that no example file needs, and the ngspice that is not on the PATH."""
    import openpyxl

    book = openpyxl.Workbook()
    for row in (["f, kHz", "R, ohm", "X, ohm"], [100, 600, 10], [110, 650, -10]):
        book.active.append(row)
    book.save("trap.xlsx")
    assert hf.read_measurement("trap.xlsx").impedance[1] == 650 - 10j

    from hfpath.measurements.readers.waveforms import read_waveform

    start = "01/01/2020,00:00:00.000000\n"
    channel = "1,VA,A,,kV,1,0,0,-32767,32767,1,1,P"
    Path("r.cfg").write_text(f"S,R,1999\n1,1A,0D\n{channel}\n50\n1\n1000,2\n{start * 2}ASCII\n1\n")
    Path("r.dat").write_text("1,0,1\n2,1000,2\n")
    try:
        assert read_waveform("r.cfg")[1].tolist() == [1000, 2000]
    except hf.InputError as error:
        assert sys.version_info < (3, 11) and "needs Python 3.11" in str(error), error

    if WINDOWS:
        from hfpath.engines.ngspice_process import INSTALL_HINT, find_ngspice

        assert "ngspice_con.exe" in INSTALL_HINT
        os.environ["PROGRAMFILES"] = os.getcwd()
        program = Path("Spice64/bin/ngspice_con.exe").absolute()
        program.parent.mkdir(parents=True)
        program.touch()
        assert find_ngspice() == str(program)


globals()[sys.argv[1]]()
