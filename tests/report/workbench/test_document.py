"""Edits, undo, saving and recovery, as the page asks for them. Commands are the reference."""

import base64
import codecs
import difflib
import hashlib
import json
import os
import random
import subprocess
import sys
from urllib.request import ProxyHandler, build_opener

import pytest
from paths import EXAMPLES
from structural_edits import random_structural_edit

import hfpath as hf
from hfpath.description.edited_text import EditedText
from hfpath.description.tags import Tag
from hfpath.report.workbench import request_modules  # noqa: F401
from hfpath.report.workbench.bench_session import BenchSession
from hfpath.report.workbench.requests import Call

COAX = '<catalog version="1"><coax-type id="ours" loss="{} dB/km" at="100 kHz"/></catalog>'


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Where the workbench is started, with example 5.2 as p.xml. Its parent lies outside."""
    started = tmp_path / "work"
    started.mkdir()
    text = (EXAMPLES / "book-5-2.xml").read_text()
    (started / "p.xml").write_text(text.replace("1001", "11"))
    monkeypatch.chdir(started)
    monkeypatch.setenv("HFPATH_CACHE", str(tmp_path / "cache"))
    return started


class Page:
    def __init__(self, path):
        self.session = BenchSession(path)

    def __call__(self, request, **given):
        return self.session.answer(request, Call.of(**given))

    def set(self, address, text, **given):
        return self("set", values={address: text}, **given)

    def rows(self, selected, **given):
        fields = self("page", selected=selected, **given)["selected"]["fields"]
        return {row["label"]: row for row in fields}

    @property
    def document(self):
        return self.session.document


@pytest.fixture
def start(folder):
    opened = []

    def open_page(file="p.xml", **given):
        opened.append(Page(hf.load(file, **given)))
        return opened[-1]

    yield open_page
    for page in opened:
        page.session.close()


def changed_lines(old, new):
    lines = difflib.ndiff(old.splitlines(keepends=True), new.splitlines(keepends=True))
    return [line for line in lines if line[0] in "+-"]


AS_SAVED = {
    "plain": lambda text: text.encode(),
    "mark and CRLF": lambda text: codecs.BOM_UTF8 + text.replace("\n", "\r\n").encode(),
    "UTF-16": lambda text: codecs.BOM_UTF16_BE + text.replace("  ", "\t").encode("utf-16-be"),
    "Cyrillic": lambda text: (
        '<?xml version="1.0" encoding="windows-1251"?>\n' + text.replace('"', "'")
    ).encode("cp1251"),
}


@pytest.fixture(params=AS_SAVED)
def spelling(request, folder):
    text = (folder / "p.xml").read_text().replace("Shkarin", 'Шкарин <line a="1">')
    text = text.replace('earth="100 ohm*m" trap', 'ground = "100 ohm*m" trap')
    (folder / "p.xml").write_bytes(AS_SAVED[request.param](text))
    return text, AS_SAVED[request.param]


def test_saving_one_value_changes_those_letters_alone(start, folder, spelling):
    (text, encoded), page = spelling, start()
    (folder / "p.xml").chmod(0o640)
    page.set("spur.earth", "300 ohm*m")
    assert (folder / "p.xml").read_bytes() == encoded(text)
    assert page("save")["notes"] == ["Saved p.xml.", "The earlier file is now p.xml.bak."]
    assert (folder / "p.xml").read_bytes() == encoded(text.replace('= "100 ohm', '= "300 ohm'))
    assert (folder / "p.xml.bak").read_bytes() == encoded(text)
    assert os.name == "nt" or (folder / "p.xml").stat().st_mode & 0o777 == 0o640


def random_edit(document, chance, numbers):
    state = chance.choice(["", "5.3"])
    with document.edit("edit", state, only_state=chance.random() < 0.5) as draft:
        kind, number = chance.randrange(6), chance.choice(numbers)
        if kind < 3:
            draft.set_value(
                number.address, f"{number.value * chance.uniform(1, 1.1)} {number.unit}"
            )
        elif kind == 3:
            added = Tag("state", {"name": f"<Ω&'{chance.random()}\">"})
            added = draft.insert(draft.root, added, after=chance.choice(draft.root.inside))
            draft.insert(added, '<switch at="D" state="open"/>')
        elif kind == 4:
            removable = [tag for tag in draft.root.walk() if tag.kind in ("set", "switch", "bay")]
            draft.remove(chance.choice(removable or draft.root.children("sweep")))
        else:
            draft.replace(
                draft.element("sweep"), '<sweep start="90 kHz" stop="0.2 MHz" points="5"/>'
            )
            draft.remove_attribute(draft.element("rx"), chance.choice(["coax-length", "trap"]))
    assert EditedText(document.text, "p.xml").root.content() == draft.root.content()


def test_random_edits_are_undone_byte_for_byte(start, folder, spelling):
    first, page = (folder / "p.xml").read_bytes(), start()
    document, chance, history = page.document, random.Random(len(first)), [first]
    numbers = document.path().parameters()
    while len(history) <= 16:
        try:
            if chance.random() < 0.5:
                random_edit(document, chance, numbers)
            elif "error" in random_structural_edit(page, chance):
                assert document.content == history[-1]
        except hf.InputError:
            assert document.content == history[-1]
        history += [document.content] * (document.content != history[-1])
    document.save()
    assert document.text.count("<!--") == 2 and hf.load("p.xml").lines == document.path().lines
    for content in history[-2::-1]:
        document.undo()
        assert document.content == content
    document.save()
    assert (folder / "p.xml").read_bytes() == first
    for content in history[1:]:
        document.redo()
        assert document.content == content


def test_elements_come_and_go_with_their_lines():
    text = '<path version="1">\r\n\t<station at="A"/> <!-- A -->\r\n\t<!-- B -->\r\n</path>'
    edited = EditedText(text, "p.xml")
    added = edited.insert(edited.root, Tag("station", inside=[Tag("bay", {"at": "B"})]))
    lines = '+ \t<station>\r\n+ \t\t<bay at="B"/>\r\n+ \t</station>\r\n'
    assert "".join(changed_lines(text, edited.text)) == lines
    edited.remove(added)
    assert edited.text == text
    edited.remove(edited.root.inside[0])
    assert edited.text == text.replace('<station at="A"/> ', "")


def test_a_drag_is_one_edit(start):
    page = start()
    first = page.document.text
    for gesture, size in (("a", 3), ("a", 4), ("a", 5), ("b", 6)):
        page.set("tx.trap.C1", f"{size} nF", gesture=gesture)
    page("undo")
    assert changed_lines(first, page.document.text) == [
        '+   <set name="tx.trap.C1" value="5 nF"/>\n'
    ]
    assert not page("undo")["page"]["document"]["unsaved"]


def test_a_states_own_value_outlives_an_edit_for_all(start):
    page, before = start(), hf.load("p.xml", state="5.3")
    assert page("page", state="5.3")["state"] == "5.3" and not page.document.unsaved
    notes = page.set("FPU.capacitance", "7000 pF")["notes"]
    assert "in all states" in notes[0] and "keeps its own FPU.capacitance, 2200 pF" in notes[1]
    assert page.rows("filter:FPU")["capacitance"]["elsewhere"] == ["2200 pF in state 5.3"]
    page("save")
    assert hf.load("p.xml", state="5.3") == before
    expected = hf.load("p.xml.bak", values={"FPU.capacitance": "7000 pF"})
    assert hf.load("p.xml").couplings == expected.couplings
    assert "holds there too" in page.set("tx.filter.capacitance", "6000 pF")["notes"][1]


def test_no_value_of_a_state_is_replaced_or_hides_a_change_in_silence(start):
    page = start()
    notes = page("element-edit", action="change", key="filter:FPU", texts={"capacitance": "7 nF"})
    assert "keeps its own capacitance, 2200 pF" in notes["notes"][1]
    notes = page.set("FPU.capacitance", "6 nF", state="5.3", only_state=False)["notes"]
    assert "had its own FPU.capacitance, 2200 pF" in notes[1]


def test_a_new_element_suits_the_paths_units_and_channels(start):
    page = start()
    page("new", number=1)  # 50 miles, swept from 110 to 130 kHz, with a channel at 120 kHz

    def starting(word):
        form = page("element-form", action="add", key="line:west-east", word=word)
        return {row["key"]: row["text"] for row in form["fields"]}

    assert starting("along branch line:west-east")["length"] == "3.11 mi"  # 5 km
    assert starting("inside channel path:")["band"] == "110-114 kHz"


def test_an_edit_for_one_state(start):
    page, here = start(), {"state": "5.3", "only_state": True}
    first = page.document.text
    for address, text in (("spur.length", "9 km"), ("FPU.capacitance", "3 nF")):
        assert "'5.3' only" in page.set(address, text, **here)["notes"][0].replace('"', "'")
    assert page.document.path().lines == hf.load("p.xml").lines
    values = {"spur.length": "9 km", "FPU.capacitance": "3 nF"}
    found, expected = page.document.path("5.3"), hf.load("p.xml", state="5.3", values=values)
    assert (found.lines, found.couplings) == (expected.lines, expected.couplings)
    assert page.rows("branch:spur", **here)["length"]["own"]
    page.set("spur.length", "", **here)
    assert page.document.text == first.replace("2200 pF", "3 nF")


@pytest.mark.parametrize(
    ("address", "text"),
    [
        ("AC 185/43.diameter", "21 mm"),
        ("110 kV triangular.A.height", "17 m"),
        ("RK-75.impedance", "70 ohm"),
    ],
)
def test_a_catalogue_entry_is_changed_in_a_copy(start, address, text):
    page, expected = start(), hf.load("p.xml", values={address: text})
    assert "its own copy" in page.set(address, text)["notes"][1]
    page("save")
    found, wanted = (hf.simulate(each, engine="native") for each in (hf.load("p.xml"), expected))
    assert (found.attenuation_db() == wanted.attenuation_db()).all()
    assert hf.load("p.xml") != hf.load("p.xml.bak")


def test_an_edit_is_refused_or_says_what_is_missing(start):
    page = start()
    assert "above zero" in page.set("spur.length", "-2 km")["error"]
    error = page.set("spur.tower", "110 kV triangle")["error"]
    assert error.startswith("spur.tower cannot be 110 kV triangle") and "110 kV triangular" in error
    assert "another window" in page.set("spur.length", "2 km", revision=-1)["error"]
    assert not page.document.unsaved
    assert "band" in page.set("VZ.kind", "single-frequency")["page"]["error"]
    assert page.rows("trap:VZ")["kind"]["text"] == "single-frequency"
    page.set("VZ.band", "")
    assert not page.set("VZ.frequency", "150 kHz")["page"]["error"]


def test_forms_show_defaults_with_their_units(start):
    page = start()
    row = page.rows("branch:spur")["temperature"]
    assert not row["text"] and row["default"] == f"20 {row['unit']}"
    assert page.rows("sweep:sweep")["scale"]["default"] == "linear"
    assert page.rows("trap:VZ")["band"]["unit"] == "kHz"


def test_nothing_is_saved_outside_or_through_a_link(start, folder):
    page, outside = start(), folder.parent / "outside"
    outside.mkdir()
    (outside / "theirs.xml").write_text("theirs")
    (folder / "away").symlink_to(outside)
    for link in ("link.xml", "p.xml.bak"):
        (folder / link).symlink_to(outside / "theirs.xml")
    page.set("spur.length", "9 km")
    for given, cause in (
        ({"name": "../q.xml"}, "lies outside"),
        ({"name": "q", "folder": str(outside)}, "lies outside"),
        ({"name": "away/q.xml"}, "by a link"),
        ({"name": "link.xml", "replacing": True}, "is a link"),
        ({}, "is a link"),
    ):
        assert cause in page("save", **given)["error"]
    assert "outside" in page("open", name="link.xml")["error"]
    assert "outside" in page("folder", folder="..")["error"]
    assert page("folder") == {"folder": str(folder), "folders": [], "files": ["p.xml"]}
    assert [file.read_text() for file in outside.iterdir()] == ["theirs"]
    assert not (folder.parent / "q.xml").exists() and "7.5 km" in (folder / "p.xml").read_text()


@pytest.mark.parametrize(
    "element",
    [
        '<include file="{}"/>',
        '<include file="inner.xml"/>',
        '<touchstone id="X" file="{}"/><block use="X" nodes="A.A ground"/>',
        '<spice id="X" file="{}"/><block use="X" nodes="A.A ground"/>',
        '<line from="C" to="E" tower="110 kV triangular"><spans file="{}"/></line>',
    ],
)
@pytest.mark.parametrize("name", ["../private.txt", "link.txt"])
def test_a_description_cannot_name_a_file_outside(start, folder, element, name):
    (folder.parent / "private.txt").write_text("private words")
    (folder / "link.txt").symlink_to(folder.parent / "private.txt")
    (folder / "inner.xml").write_text(f'<catalog version="1"><include file="{name}"/></catalog>')
    text = (folder / "p.xml").read_text().replace("<sweep", element.format(name) + "<sweep")
    (folder / "q.xml").write_text(text)
    page, content = start(), base64.b64encode(text.encode()).decode()
    for answer in (page("open", name="q.xml"), page("open-dropped", name="q.xml", content=content)):
        assert "outside the folders" in answer["error"] and "words" not in answer["error"]
    assert page.document.name == "p.xml"


def test_only_what_the_command_named_is_read_outside(start, folder):
    for name in ("named", "other"):
        (folder.parent / f"{name}.xml").write_text(COAX.format(2))
    text = (folder / "p.xml").read_text().replace("RK-75", "ours")
    (folder / "p.xml").write_text(text.replace("<sweep", '<include file="../named.xml"/><sweep'))
    page = start()
    assert "error" not in page.set("spur.length", "9 km")
    with pytest.raises(hf.InputError, match="outside"), page.document.edit("edit") as draft:
        draft.set_attribute(draft.root.inside[0], "file", "../other.xml")
    with pytest.raises(hf.InputError, match="outside"), page.document.edit("edit") as draft:
        draft.add_file("../named.xml", b"")


def test_a_file_changed_on_disk_is_followed_but_never_overwritten(start, folder):
    page, file = start(values={"sweep.points": 7}), folder / "p.xml"
    file.write_text(file.read_text().replace("7.5 km", "8 km"))
    assert page.rows("branch:spur")["length"]["text"] == "8 km"
    assert page.session.latest.path.sweep.points == 7
    page.set("spur.length", "9 km")
    file.write_text(theirs := file.read_text().replace('"8 km', '"6 km'))
    answer = page("save")
    assert "changed on disk" in answer["error"] and answer["page"]["document"]["conflict"]
    assert "changed on disk" in page("save", name="p.xml", replacing=True)["error"]
    assert file.read_text() == theirs and page.rows("branch:spur")["length"]["text"] == "9 km"
    page("reload")
    assert page.document.text == theirs
    assert page("undo")["page"]["document"]["work"] and "9 km" in page.document.text


def with_side_file(page):
    with page.document.edit("Add a catalogue") as draft:
        draft.add_file("ours.xml", COAX.format(9).encode())
        draft.insert(draft.root, '<include file="ours.xml"/>', before=draft.root.inside[0])
        draft.set_value("tx.coax", "ours")
    return page.document.path()


def test_side_files_are_written_on_save_and_names_follow_the_folder(start, folder):
    page = start()
    path = with_side_file(page)
    assert os.listdir(folder) == ["p.xml"]
    (folder / "ours.xml").write_text("theirs")
    assert "exists already" in page("save")["error"]
    (folder / "ours.xml").unlink()
    page("save", name="a/q")
    assert hf.load("a/q.xml") == path and sorted(os.listdir("a")) == ["ours.xml", "q.xml"]
    assert page("save", name="../p.xml")["exists"] == "p.xml"
    page("save", name="../p.xml", replacing=True)
    assert hf.load("p.xml") == path and 'file="a/ours.xml"' in page.document.text
    (folder / "a/ours.xml").write_text(COAX.format(3))
    assert page.document.path() == hf.load("p.xml") != path and not page.document.unsaved


def test_a_report_names_the_text_that_it_used(start, folder):
    page, earlier = start(), hashlib.sha256((folder / "p.xml").read_bytes()).hexdigest()
    with_side_file(page)
    report = base64.b64decode(page("report", shown=page("page")["number"])["content"]).decode()
    page("save")
    for name in ("p.xml", "ours.xml"):
        assert hashlib.sha256((folder / name).read_bytes()).hexdigest() in report
    assert "p.xml (not saved)" in report and earlier not in report


def test_a_new_path_and_its_side_files_are_recovered(start, folder):
    page = start()
    page.session.begin(page.document.text)
    with_side_file(page)
    page.set("spur.length", "9 km")
    again = start()
    [offer] = again("unsaved-work")["offers"]
    assert again("restore", key=offer["key"])["page"]["document"]["work"]
    assert len(start()("unsaved-work")["offers"]) == 1
    again("save", name="q")
    assert hf.load("q.xml") == page.document.path() and not start()("unsaved-work")["offers"]


def test_after_the_server_is_killed_a_restart_offers_the_work(start, folder):
    first = (folder / "p.xml").read_text()
    command = [sys.executable, "-m", "hfpath", "view", "p.xml", "--no-browser", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        try:
            url = json.loads(process.stdout.readline())["url"]
            asked = json.dumps({"values": {"spur.length": "9 km"}}).encode()
            build_opener(ProxyHandler({})).open(url + "set", asked).close()
        finally:
            process.kill()
    page = start()
    [offer] = page("unsaved-work")["offers"]
    assert offer["name"] == "p.xml" and page.document.text == first
    page("restore", key=offer["key"])
    page("save")
    assert (folder / "p.xml").read_text() == first.replace("7.5 km", "9 km")
    assert not list((folder.parent / "cache/unsaved").iterdir())
