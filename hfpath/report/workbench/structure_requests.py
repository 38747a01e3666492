"""New paths, and adding, renaming, changing and removing their elements."""

from __future__ import annotations

from functools import cache

from hfpath.description.editing.additions import ALONG, Offer
from hfpath.description.editing.edits import DISTANCE, Edit, Editor, Entry
from hfpath.description.editing.outline import SITE, Outline
from hfpath.description.editing.rewriting import rewrite
from hfpath.description.editing.starting_paths import starting_paths
from hfpath.description.entries import kinds_named_by
from hfpath.description.grammar import rule
from hfpath.description.inventory import attribute_help
from hfpath.description.starter import starter_text
from hfpath.description.written_units import in_units_of
from hfpath.description.xml_files import loads
from hfpath.errors import InputError
from hfpath.report.diagram.one_line import diagram_panels
from hfpath.report.workbench.bench_session import BenchSession
from hfpath.report.workbench.page_settings import Json
from hfpath.report.workbench.page_solution import PageSolution
from hfpath.report.workbench.requests import Call, page_part, request

_MOST_SUGGESTIONS = 500
_CIRCUITRY = ("port", "resistor", "inductor", "capacitor", "block", "coax", "set")
_SETTINGS = ("planning", "estimate", "corona", "include", "sweep", "title-block")
_LAST_HEADINGS = ("Types", "Single parts", "Settings")


@page_part("blank")
def is_blank(session: BenchSession, call: Call, solution: PageSolution) -> bool:
    """Whether the workbench was started with no file, and nothing has been chosen or edited."""
    return session.document.fresh and session.document.text == starter_text()


@request("starting-paths")
def offer_starting_paths(session: BenchSession, call: Call) -> Json:
    return {"paths": _starting_paths()}


@cache
def _starting_paths() -> list[Json]:
    found = []
    for start in starting_paths():
        path = loads(start.text)
        with in_units_of(path):
            diagram = "".join(diagram_panels(path))
        found.append({"name": path.name, "summary": start.summary, "diagram": diagram})
    return found


@request("new", edit=True)
def begin_new_path(session: BenchSession, call: Call) -> Json:
    starts = dict(enumerate(starting_paths()))
    if not (start := starts.get(call.get("number", int))):
        raise InputError("there is no such starting path", "Reload the page.")
    session.begin(start.text)
    return {"state": "", "select": "", "notes": ["This path is new. Save gives it a file."]}


def _editor(session: BenchSession, call: Call) -> Editor:
    root, key = session.document.root(), call.get("key", str, "")
    return Editor(root, key, call.settings.state, session.latest.path)


@request("outline")
def outline(session: BenchSession, call: Call) -> Json:
    """Every element and place, also those that the diagram does not show."""
    found = Outline(session.document.root(), call.settings.state)
    rows = [
        {
            "key": found.key(tag),
            "label": found.own_label(tag),
            "depth": sum(1 for _ in found.ancestors(tag)),
        }
        for tag in found.root.walk()
    ]
    places = [{"key": f"{SITE}:{name}", "label": f"place '{name}'"} for name in found.places]
    return {"rows": [*rows, *(place | {"depth": 1} for place in places)]}


@request("additions")
def additions(session: BenchSession, call: Call) -> Json:
    try:
        editor = _editor(session, call)
    except InputError:  # an entry of a catalogue is chosen; the path can still be added to
        editor = Editor(session.document.root())
    offers = [
        {
            "word": word,
            "label": "new place" if (offer.how, offer.kind) == (ALONG, "line") else offer.kind,
            "summary": offer.summary,
            "group": _heading(offer, editor),
        }
        for word, offer in editor.offers().items()
    ]
    ranks = {heading: rank for rank, heading in enumerate(_LAST_HEADINGS, 1)}
    offers.sort(key=lambda offer: ranks.get(offer["group"], 0))
    return {"offers": offers, "key": editor.key}


def _heading(offer: Offer, editor: Editor) -> str:
    if offer.how == ALONG:
        return f"Part of the way along {editor.outline.label(offer.host)}"
    if offer.host is not editor.outline.root:
        return f"To {editor.outline.label(offer.host)}"
    if offer.is_type:
        return "Types"
    if offer.kind in _CIRCUITRY:
        return "Single parts"
    if offer.kind in _SETTINGS:
        return "Settings"
    return f"To the path, at {editor.subject}" if editor.choice.place else "To the path"


@request("element-form")
def element_form(session: BenchSession, call: Call) -> Json:
    """What an edit asks for. A removal asks nothing, and says what would go with it."""
    editor, action = _editor(session, call), call.get("action", str)
    title, about, entries, notes = f"{action.title()} {editor.subject}", "", [], []
    if action == "add":
        offer = editor.offer(word := call.get("word", str))
        entries = editor.addition_form(word)
        title, about = f"Add: {offer.kind}{' type' * offer.is_type}", offer.summary
        title = "Divide the line" if (offer.how, offer.kind) == (ALONG, "line") else title
    elif action == "remove":
        notes = editor.remove().notes
    else:
        entries = editor.name_form() if action == "rename" else editor.change_form()
        if action == "change" and editor.outline.root.children("state") and not _in_state(editor):
            about = "A change here holds in all states, except where a state has its own value."
    fields = [_field(entry, editor.suggestions(entry)) for entry in entries]
    return {"title": title, "about": about, "fields": fields, "notes": _sentences(notes)}


def _in_state(editor: Editor) -> bool:
    return any(tag.kind == "state" for tag in editor.outline.ancestors(editor.choice.tag))


def _field(entry: Entry, suggestions: list[str]) -> Json:
    field: Json = {"key": entry.key, "label": entry.label, "text": entry.text, "group": entry.group}
    if not entry.tag:
        return field | {"unit": "m" if entry.key == DISTANCE else "", "required": True}
    kind, name = entry.tag.kind, entry.attribute
    form = rule(kind).attributes[name]
    return field | {
        "help": attribute_help(kind).get(name, ""),
        "unit": form.unit,
        "choices": ("yes", "no") if form.kind == "flag" else form.choices,
        "suggestions": suggestions[:_MOST_SUGGESTIONS],
        "kinds": kinds_named_by(kind, name),
        "required": name in rule(kind).required or name == "file",
    }


@request("element-edit", edit=True)
def element_edit(session: BenchSession, call: Call) -> Json:
    session.refuse_outdated(call)
    edit = _edit(_editor(session, call), call)
    # The editor has tried every state, so the document need not do so again.
    with session.edit(edit.label, call, incomplete=True) as draft:
        rewrite(draft, edit)
    verb, _, what = edit.label.partition(" ")
    done = f"{verb.removesuffix('e')}ed {what}"
    answer: Json = {"notes": _sentences([done, *edit.notes]), "key": edit.chosen}
    # The page goes on showing a state that has got another name.
    for state in edit.root.children("state"):
        if state in edit.originals and edit.originals[state].name("name") == call.settings.state:
            answer["state"] = state.name("name")
    return answer | ({"select": edit.shown} if edit.shown else {})


def _edit(editor: Editor, call: Call) -> Edit:
    action, texts = call.get("action", str), call.get("texts", dict[str, str], {})
    if action == "add":
        return editor.add(call.get("word", str), texts)
    if action == "remove":
        return editor.remove()
    return editor.rename(texts) if action == "rename" else editor.change(texts)


def _sentences(notes: list[str]) -> list[str]:
    return [f"{note[0].upper()}{note[1:]}." for note in notes]
