"""The manual's examples run, and what it says about names is true.

Each page runs from top to bottom in a fresh folder that holds a copy of examples/:
- a block with title="name" is written to that file;
- each line of an ``sh`` block must exit with 0, or as its ``# exit N`` says;
- ``python`` blocks share one namespace;
- a ``text`` block right after either must be part of what was printed;
- an ``xml`` block must load, or as a fragment use only names that the schema has;
- a picture must have the name of a file that these have written; scripts/pictures renews it.
"""

import argparse
import re
import shlex
import shutil
import subprocess

import pytest
from lxml import etree
from paths import EXAMPLES, ROOT

import hfpath
from hfpath.cli import COMMANDS, build_parser
from hfpath.description.american_words import own_attribute
from hfpath.description.document import read_document
from hfpath.description.library import Library
from hfpath.description.resolution import check_definitions
from hfpath.description.schema import schema

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# The reference is made from the docstrings, whose examples test_reference.py runs.
WRITTEN = [page for page in PAGES if page.name != "reference.md"]
MANUAL = "\n".join(page.read_text(encoding="utf-8") for page in WRITTEN)
BLOCK = re.compile(r"^```(\w*)([^\n]*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
PICTURE = re.compile(r"\]\((?:docs/)?images/([^)]+)\)")
SCREENSHOTS = {"workbench.png"}
XS = "{http://www.w3.org/2001/XMLSchema}"


def schema_names(kind):
    return {part.get("name") for part in schema().iter(XS + kind)} - {None}


def run_shell(text, cli):
    printed = ""
    for command in filter(str.strip, text.replace("\\\n", " ").splitlines()):
        expected = re.search(r"# exit (\d+)$", command)
        words = shlex.split(command, comments=True)
        if words[:1] == ["hfpath"] and not {"|", ">", "&&"} & set(words):
            ran = cli(*words[1:])
            status, said = ran.status, ran.out + ran.err
        else:
            done = subprocess.run(command, shell=True, capture_output=True, text=True)
            status, said = done.returncode, done.stdout + done.stderr
        assert status == (int(expected[1]) if expected else 0), f"{command}\n{said}"
        printed += said
    return printed


def check_xml(text, file):
    body = re.sub(r"<\?xml.*?\?>", "", text)
    elements = list(etree.fromstring(f"<block>{body}</block>").iterdescendants("*"))
    assert {element.tag for element in elements} <= schema_names("element")
    assert {name for element in elements for name in element.attrib} <= schema_names("attribute")
    file.write_text(text, encoding="utf-8")
    if elements[0].tag == "path":
        hfpath.load(file)
    elif elements[0].tag == "catalog":
        check_definitions(Library.of(read_document(file, "catalog")))


@pytest.mark.parametrize("page", WRITTEN, ids=lambda page: page.name)
def test_examples_run(page, cli, capsys, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    namespace, printed = {"__name__": "manual"}, None
    for language, options, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        title = re.search(r'title="([^"]+)"', options)
        if title:
            (tmp_path / title[1]).write_text(text, encoding="utf-8")
        if language == "text" and printed is not None and not title:
            for shown in text.splitlines():
                if shown.strip() != "...":
                    assert " ".join(shown.split()) in " ".join(printed.split())
        printed = None
        if language == "sh":
            printed = run_shell(text, cli)
        elif language == "python":
            exec(compile(text, page.name, "exec"), namespace)
            printed = "".join(capsys.readouterr())
        elif language == "xml":
            check_xml(text, tmp_path / (title[1] if title else "block.xml"))
    if page.parent.name == "docs":
        shown = set(PICTURE.findall(page.read_text(encoding="utf-8"))) - SCREENSHOTS
        assert shown <= {file.name for file in tmp_path.rglob("*")}


def test_the_pictures_are_those_shown_and_are_small():
    kept = {file.name: file.stat().st_size for file in (ROOT / "docs" / "images").iterdir()}
    assert set(PICTURE.findall(MANUAL)) == set(kept)
    assert sum(kept.values()) < 1_000_000


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    plain = [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
    # A repeated anchor is numbered.
    return {*plain, *(f"{name}-{n}" for name in plain for n in range(1, plain.count(name)))}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), anchor


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def flags(parser):
    for action in parser._actions:
        yield from (flag for flag in action.option_strings if flag.startswith("--"))
        if isinstance(action, argparse._SubParsersAction):
            for below in action.choices.values():
                yield from flags(below)


def test_every_flag_and_xml_name_is_in_the_manual():
    names = {flag for command in COMMANDS for flag in flags(build_parser(command))}
    names |= schema_names("element") | set(map(own_attribute, schema_names("attribute")))
    absent = [name for name in names if not re.search(rf"[`< ]{name}[`=>/ \n]", MANUAL)]
    assert sorted(absent) == []
