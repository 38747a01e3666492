"""Which lines a made-up script leaves in service, against OpenDSS itself (dss-python)."""

import dss
import pytest

import hfpath as hf
from hfpath.description.importers import opendss_script
from hfpath.description.importers.opendss import read_opendss

LINE = """clear
new circuit.c bus1=a
new wiredata.w diam=28 radunits=mm rdc=0.07 runits=km
new linegeometry.g nconds=3 nphases=3 cond=1 wire=w x=-8 h=20 units=m
~ cond=2 wire=w x=0 h=20 cond=3 wire=w x=8 h=20
new line.l bus1=a bus2=b geometry=g length=20 units=km
"""
CONTROL = "new swtcontrol.k switchedobj=line.l switchedterm=2 "


def read(folder, text):
    (folder / "s.dss").write_text(text)
    return read_opendss(str(folder / "s.dss"), str(folder))


@pytest.mark.parametrize(
    "commands",
    [
        "open line.l 1;open line.l 2;close line.l 1",
        "open line.l 2;close line.l",
        "open line.l 1;enable line.l",
        "open line.l 1 2;close line.l 1",
        "open line.l 1;close line.l 1 2",
        "open line.l 1;close line.l 1 1;close line.l 1 2;close line.l 1 3",
        "disable line.l;close line.l 1",
        "disable line.*",
        "disable line.*;enable line.l",
        CONTROL + "state=open",
        CONTROL + "normal=open;solve",
        CONTROL + ";~ action=open;solve",
        CONTROL + "state=open normal=closed",
        CONTROL + "state=open normal=closed;solve",
        CONTROL + "state=closed normal=open",
        CONTROL + "lock=y state=open",
        CONTROL + "action=open lock=y;solve",
        CONTROL + "action=open enabled=no;solve",
        CONTROL + "state=open;close line.l 2",
        CONTROL + ";swtcontrol.k.state=open",
        "new swtcontrol.k line.l 1 open;solve",
        "new fuse.f monitoredobj=line.l state=[closed open closed]",
        "new relay.r monitoredobj=line.l state=open",
        "new recloser.r monitoredobj=line.l action=open",
    ],
)
def test_a_line_is_kept_if_opendss_has_it_closed(tmp_path, commands):
    script = LINE + commands.replace(";", "\n")
    dss.DSS.Text.Commands(script)
    dss.DSS.ActiveCircuit.SetActiveElement("line.l")
    line = dss.DSS.ActiveCircuit.ActiveCktElement
    closed = line.Enabled and not any(line.IsOpen(end, 0) for end in (1, 2))
    assert bool(read(tmp_path, script).lines) == closed


def test_an_action_without_a_solution_is_named(tmp_path):
    data = read(tmp_path, LINE + CONTROL + "action=open")
    assert not data.lines and "swtcontrol.k" in data.assumed.sentences()[0]


@pytest.mark.parametrize(
    ("edit", "tower", "length"),  # as dss-python 0.15.7 reports them
    [("geometry=g length=50 units=km", "g", 50e3), ("geometry=g length=3", "g", 3), ("", "", 0)],
)
def test_a_geometry_after_a_switch(tmp_path, edit, tower, length):
    (line,) = read(tmp_path, f"{LINE}edit line.l switch=yes {edit}").lines
    assert (line.tower, line.length) == (tower, length)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LINE.replace("28 radunits=mm", "0.028 radunits=km"), "28 m thick"),
        ("BEGIN NEW DATA CASE\nLINE CONSTANTS\nMETRIC\n", "ATP"),
        (LINE + "".join(f"new line.n{k} like=l\n" for k in range(40)), "over 100 properties"),
    ],
)
def test_refusals_name_their_cause(tmp_path, monkeypatch, text, message):
    monkeypatch.setattr(opendss_script, "_MOST_SETTINGS_IN_ALL", 100)
    (tmp_path / "s.dat").write_text(text)
    with pytest.raises(hf.InputError, match=message):
        hf.import_lines(tmp_path / "s.dat")
