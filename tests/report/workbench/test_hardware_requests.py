"""Towers, parts, the picker and imported lines, without a browser.

What is expected is the same path as the Python classes or the importer make it.
"""

import base64
import json
import shutil

import numpy as np
import pytest
from paths import EXAMPLES

import hfpath as hf
from hfpath.description.entries import open_library, select
from hfpath.description.grammar import rule
from hfpath.description.schedule_table import is_schedule
from hfpath.report.workbench import request_modules  # noqa: F401
from hfpath.report.workbench.bench_session import BenchSession
from hfpath.report.workbench.requests import Call

TEXT = """<path version="1">
  <sweep start="100 kHz" stop="200 kHz" points="5"/>
  <!-- ours -->
  <trap id="LT" kind="wide-band" inductance="0.547 mH" band="100-200 kHz"/>
  <circuit id="load">
    <capacitor from="a" to="b" value="1 nF"/>
    <capacitor from="a" to="b" value="2 nF"/>
  </circuit>
  <line from="A" to="B" tower="220 kV flat" length="20 km" earth="100 ohm*m"/>
  <station at="A" circuit="load"/>
  <station at="B" capacitance="5 nF"/>
  <coupling name="tx" at="A" wires="B" trap="LT" filter="FPM 3200/76-1000"/>
  <coupling name="rx" at="B" wires="B" trap="LT" filter="FPM 3200/76-1000"/>
  <state name="wet"> <set name="load.C2" value="3 nF"/> </state>
</path>
"""
TOWER = "tower:220 kV flat"


class Bench:
    def __init__(self, file):
        self.session = BenchSession(hf.load(file))
        self.document, self.folder = self.session.document, file.parent

    def page(self, **settings):
        return self.session.page(Call.of(**settings))

    def ask(self, request, state="", **given):
        shown = self.page(state=state)["number"]
        answer = self.session.answer(request, Call.of(shown=shown, state=state, **given))
        return json.loads(json.dumps(answer))

    def do(self, request, **given):
        answer = self.ask(request, **given)
        assert not answer.get("error"), answer["error"]
        return answer

    def drop(self, request, name, content, **given):
        return self.ask(request, name=name, content=base64.b64encode(content).decode(), **given)


@pytest.fixture
def start(tmp_path, monkeypatch):
    folder, opened = tmp_path / "work", []
    folder.mkdir()
    monkeypatch.chdir(folder)

    def begin(text=TEXT, name="p.xml"):
        (folder / name).write_text(text)
        opened.append(Bench(folder / name))
        return opened[-1]

    yield begin
    for each in opened:
        each.session.close()


def kept(kind, origin, **cells):
    return {"kind": kind, "origin": origin, "cells": cells}


def s_of(path):
    return hf.simulate(path, engine="native").network.s


def test_a_catalogues_tower_becomes_the_paths_own_in_one_edit(start):
    bench = start()
    new = bench.page(selected=TOWER)["rows"]["starts"]["Add ground wire"]
    rows = [kept("wire", 0, x="-7 m"), kept("wire", 1), kept("wire", 2)]
    bench.do("set-rows", key=TOWER, rows=[*rows, kept("wire", -1, name="G1", **new["cells"])])
    wires = bench.document.path().lines[0].tower.wires
    assert [(w.name, w.x, w.height, w.role, w.conductor.name) for w in wires[::3]] == [
        ("A", -7, 15, "phase", "AC 330/43"),
        ("G1", 0, 18, "earthed", "EHS 3/8"),
    ]
    bench.do("set-rows", key=TOWER, rows=[kept("wire", n) for n in range(3)])
    assert len(bench.document.path().lines[0].tower.wires) == 3
    bench.document.undo()
    bench.document.undo()
    assert bench.document.text == TEXT


def test_rows_that_make_no_valid_path_change_nothing(start):
    bench = start()
    without_b = bench.ask("set-rows", key=TOWER, rows=[kept("wire", 0), kept("wire", 2)])
    assert "no wire 'B'" in without_b["error"]
    dangling = kept("resistor", -1, name="R1", to="x", value="5 ohm", **{"from": "a"})
    rows = [kept("capacitor", 0), kept("capacitor", 1), dangling]
    assert "node 'x'" in bench.ask("set-rows", key="circuit:load", rows=rows)["error"]
    assert bench.document.text == TEXT
    rows[0]["cells"]["from"] = "x"
    bench.do("set-rows", key="circuit:load", rows=rows)
    assert '<resistor from="a" to="x" value="5 ohm" name="R1"/>' in bench.document.text


def test_a_state_keeps_its_part_when_another_is_removed(start):
    bench = start()
    bench.do("set-rows", key="circuit:load", rows=[kept("capacitor", 1)])
    for state, value in (("", "2 nF"), ("wet", "3 nF")):
        (row,) = bench.page(selected="circuit:load", state=state)["rows"]["rows"]
        assert (row["cells"]["name"], row["cells"]["value"]) == ("C2", value)
    changed = [kept("capacitor", 0, value="4 nF")]
    bench.do("set-rows", key="circuit:load", rows=changed, state="wet", only_state=True)
    assert 'value="2 nF"' in bench.document.text and 'value="4 nF"' in bench.document.text


def test_a_set_part_takes_a_new_name_and_a_new_value_in_one_edit(start):
    bench = start(TEXT.replace("<state", '<set name="load.C1" value="1.5 nF"/><state', 1))
    rows = [kept("capacitor", 0, name="CX", value="7 nF"), kept("capacitor", 1)]
    bench.do("set-rows", key="circuit:load", rows=rows)
    cells = bench.page(selected="circuit:load")["rows"]["rows"][0]["cells"]
    assert (cells["name"], cells["value"]) == ("CX", "7 nF")


def test_listing_a_designs_parts_keeps_the_result(start):
    bench = start(TEXT.replace("<state", '<set name="LT.C1" value="2.5 nF"/><state', 1))
    before = s_of(bench.document.path())
    bench.do("list-parts", key="trap:LT")
    bench.do("list-parts", key="filter:FPM 3200/76-1000")
    assert "<inductor" in bench.document.text
    np.testing.assert_allclose(s_of(bench.document.path()), before, atol=1e-6)


@pytest.mark.parametrize("address", ["LT.band", "tx.trap.band"])
def test_parts_are_not_listed_under_a_state_that_designs_them_anew(start, address):
    bench = start(TEXT.replace('"load.C2" value="3 nF"', f'"{address}" value="110-200 kHz"'))
    assert "another nameplate" in bench.ask("list-parts", key="trap:LT")["error"]


def test_the_picker_finds_what_the_command_finds(start):
    found = start().do("catalogue-search", kinds=["conductor"], query="795 ACSR")["entries"]
    listed = select(open_library([]), None, "795 ACSR")
    assert [entry["id"] for entry in found] == [tag.name("id") for tag in listed] != []


def test_every_kind_has_a_form_and_a_preview(start):
    bench = start()
    for kind in set(rule("catalog").children) - {"include", "norms"}:
        assert bench.do("definition-form", kind=kind)["fields"][0]["name"] == "id"
        for entry in bench.do("catalogue-search", kinds=[kind])["entries"][-1:]:
            drawing = bench.do("catalogue-preview", entry=entry)["drawing"]
            assert ("<svg" in drawing) == (kind not in ("conductor", "coax-type"))
    fields = bench.do("definition-form", kind="filter", attributes={"kind": "tuner"})["fields"]
    assert {"capacitance", "frequency"} < {field["name"] for field in fields if field["required"]}


def test_a_new_definition_is_checked_and_hides_no_other(start):
    bench = start()
    wire = {"diameter": "20 mm", "material": "copper"}
    assert (
        "already"
        in bench.ask("define", kind="conductor", attributes=wire | {"id": "ac330/43"})["error"]
    )
    assert (
        "metal"
        in bench.ask("define", kind="conductor", attributes={"id": "w", "diameter": "2 cm"})[
            "error"
        ]
    )
    assert bench.document.text == TEXT
    bench.do("define", kind="tower", attributes={"id": "T", "conductor": "Drake", "span": ""})
    bench.do("define", kind="circuit", attributes={"id": "stray"})


def test_a_saved_entry_serves_another_path_with_its_conductor(start):
    bench = start()
    held = '<catalog version="1">\r\n\t<!-- наш -->\r\n'
    held += '\t<coax-type id="yard" loss="1 dB/km" at="1 MHz"/>\r\n'
    file = bench.folder / "ours.xml"
    file.write_bytes(f"{held}</catalog>\r\n".encode("utf-16"))
    bench.do(
        "define",
        kind="conductor",
        attributes={"id": "rod", "diameter": "2 cm", "material": "copper"},
    )
    bench.do("define", kind="tower", attributes={"id": "T", "conductor": "rod"})
    bench.do("save-entry", entry={"kind": "tower", "id": "T"}, id="ours 1", file="ours")
    assert file.read_bytes().decode("utf-16").startswith(held)

    other = start(name="other.xml")
    (entry,) = other.do("catalogue-search", kinds=["tower"], query="ours")["entries"]
    assert "<svg" in other.do("catalogue-preview", entry=entry)["drawing"]
    other.do("include-catalogue", file=entry["file"])
    other.do("set", values={"A-B.tower": entry["id"]})
    assert other.document.path().lines[0].tower.wires[0].conductor.diameter == 0.02


def test_saving_an_entry_loses_nothing(start, tmp_path):
    bench = start()
    trap = {"entry": {"kind": "trap", "id": "LT"}, "id": "LT"}
    bench.do("save-entry", file="ours.xml", **trap)
    first = (bench.folder / "ours.xml").read_bytes()
    bench.do("set", values={"LT.C1": "2.5 nF"})
    (bench.folder / "link.xml").symlink_to(tmp_path / "elsewhere.xml")
    for file, cause in (
        ("ours.xml", "has another"),
        ("p.xml", "no catalogue"),
        ("../x.xml", "outside"),
        ("link.xml", "link"),
    ):
        assert cause in bench.ask("save-entry", file=file, **trap)["error"]
    hiding = trap | {"id": "VZ 630-0.5/100-200"}
    assert "would hide" in bench.ask("save-entry", file="ours.xml", **hiding)["error"]
    assert [each.name for each in tmp_path.glob("*.xml")] == []
    assert (bench.folder / "ours.xml").read_bytes() == first
    bench.do("save-entry", file="ours.xml", replace=True, **trap)
    assert (bench.folder / "ours.xml.bak").read_bytes() == first
    assert hf.load_component("ours.xml").network.values()["C1"] == pytest.approx(2.5e-9)


def test_a_schedule_is_one_edit_and_takes_no_other_files_place(start):
    bench = start()
    (bench.folder / "route.csv").write_text("another")
    content = b"Vano;Owner\n300;us\n350,5;us\n"
    given = {"name": "../route.csv", "content": content, "line": "A-B"}
    assert "'Vano'" in bench.drop("take-schedule", **given)["error"]
    answer = bench.drop("take-schedule", columns="Vano=length (m)", **given)
    assert "650.5 m, where it had 20 km" in answer["said"] and "'Owner'" in answer["warnings"][0]
    assert not (bench.folder / "route-2.csv").exists()
    bench.document.save()
    assert hf.load("p.xml").lines[0].length == 650.5
    assert (bench.folder / "route.csv").read_text() == "another"
    bench.document.undo()
    assert bench.document.text == TEXT


def test_a_route_in_a_map_file(start):
    bench = start()
    route = {"type": "LineString", "coordinates": [[0, 0], [0.003, 0], [0.006, 0]]}
    content = json.dumps(route).encode()
    assert bench.drop("dropped-kind", "r.json", content)["kind"] == "schedule"
    bench.drop("take-schedule", "r.json", content, line="A-B")
    equator = 6378137 * np.radians(0.006)
    assert bench.document.path().lines[0].length == pytest.approx(equator, rel=1e-5)


def test_only_the_examples_schedule_is_taken_for_one():
    tables = [file for file in EXAMPLES.glob("*.csv") if is_schedule(file.read_bytes(), file.name)]
    assert [file.name for file in tables] == ["route-synthetic.csv"]
    assert not is_schedule(b"Length,25 km\nf (kHz),R,X\n100,1,2\n110,1,2\n", "bridge.csv")


def test_opendss_as_the_whole_path_or_as_towers_that_hide_none(start):
    bench = start(TEXT.replace('length="20 km"', 'length="20 km" conductor="Drake"'))
    script = (EXAMPLES / "two-lines.dss").read_bytes()
    script += b"\nNew WireData.Drake diam=1 radunits=cm Rdc=0.5 Runits=km\n"
    before = s_of(bench.document.path())
    assert "'Drake (2)'" in bench.drop("import-lines", "a.dss", script)["warnings"][-1]
    assert np.array_equal(s_of(bench.document.path()), before)
    bench.document.undo()
    earlier = bench.document.text
    answer = bench.drop("import-lines", "a.dss", script, whole=True)
    (bench.folder / "a.dss").write_bytes(script)
    imported = hf.import_lines("a.dss")
    assert bench.document.path() == imported.path
    assert len(answer["warnings"]) == len(imported.warnings) > 0
    bench.document.undo()
    assert bench.document.text == earlier


def test_a_dropped_file_reads_nothing_outside_the_folder(start, tmp_path):
    bench = start()
    outside = tmp_path / "outside.dss"
    outside.write_text("New WireData.Secret diam=1 radunits=cm Rdc=0.5 Runits=km\n")
    shutil.copy(EXAMPLES / "two-lines.dss", bench.folder)
    (bench.folder / "link.dss").symlink_to(outside)
    names = ("two-lines.dss", "../outside.dss", outside, "link.dss")
    script = "".join(f'Redirect "{name}"\n' for name in names).encode()
    assert "beside the description" in bench.drop("import-lines", "main.dss", script)["error"]
    (bench.folder / "main.dss").write_bytes(script)
    answer = bench.drop("import-lines", "main.dss", script)
    assert any("outside the script's folder" in text for text in answer["warnings"])
    assert "<tower" in bench.document.text and "Secret" not in bench.document.text

    (tmp_path / "far.xml").write_text('<catalog version="1"/>')
    catalogue = b'<catalog version="1"><include file="../far.xml"/></catalog>'
    assert "outside" in bench.drop("take-catalogue", "c.xml", catalogue)["error"]
    far = {"kind": "tower", "id": "x", "file": "../far.xml"}
    assert "outside" in bench.ask("catalogue-preview", entry=far)["error"]


def test_a_catalogue_that_hides_an_entry_in_use_says_so(start):
    bench = start()
    wire = '<conductor id="AC 330/43" diameter="2 cm" material="copper"/>'
    answer = bench.drop(
        "take-catalogue", "c.xml", f'<catalog version="1">{wire}</catalog>'.encode()
    )
    assert "'AC 330/43' takes the place" in answer["notes"][-1]
