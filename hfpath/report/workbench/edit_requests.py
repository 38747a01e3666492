"""Changing values, and undoing any edit."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

from hfpath.description.addresses import Target
from hfpath.description.grammar import rule
from hfpath.description.tags import Tag
from hfpath.description.written_values import WrittenValues
from hfpath.errors import InputError, quote
from hfpath.files import one_line
from hfpath.report.workbench.bench_session import BenchSession
from hfpath.report.workbench.page_settings import Json
from hfpath.report.workbench.requests import Call, request


@request("set", edit=True)
def set_values(session: BenchSession, call: Call) -> Json:
    """Values by address, as one edit. Those of one ``gesture`` join the edit before them."""
    values = {key: one_line(text) for key, text in call.get("values", dict[str, str]).items()}
    gesture = call.get("gesture", str, "")
    label = call.get("label", str, "") or _label(values)
    with _naming_refused(session, values), session.edit(label, call, gesture=gesture) as draft:
        written = WrittenValues(draft.root, draft.state)
        only_state = draft.only_state
        if len(values) == 1:
            [(address, text)] = values.items()
            target = written.addresses.find(address)
            draft.incomplete = _may_need_more(target, address, text)
            only_state |= target.tag in written.faults
        for address, text in values.items():
            draft.set_value(address, text)
    where = f"in state {quote(draft.state)} only" if draft.state and only_state else "in all states"
    said = f"{label}, {where}." if written.states else f"{label}."
    return {"notes": [said], "dragging": bool(gesture)}


@contextlib.contextmanager
def _naming_refused(session: BenchSession, values: dict[str, str]) -> Iterator[None]:
    """The box goes back to its old value, and a line of a refused text is of no use."""
    try:
        yield
    except InputError as error:
        if error.file != session.document.source or len(values) != 1:
            raise
        [(address, text)] = values.items()
        refused = f"cannot be {text}" if text else "cannot be left out"
        raise InputError(f"{address} {refused}: {error.cause}", error.remedy) from None


def _label(values: dict[str, str]) -> str:
    if len(values) != 1:
        return f"Set {len(values)} values"
    [(address, text)] = values.items()
    return f"Set {address} to {text}" if text else f"Take out {address}"


def _may_need_more(target: Target, address: str, text: str) -> bool:
    """Whether it is a sound step that may call for another, as a trap's kind calls for a band.

    A value that is wrong in itself is refused here, even if the path was invalid before.
    """
    tag, attribute = target.tag, target.attribute
    if not attribute:
        return False
    form = rule(tag.kind).attributes[attribute]
    if not text:
        return attribute not in rule(tag.kind).required
    try:
        Tag(tag.kind, {attribute: text}).value(attribute)
    except InputError as error:
        raise InputError(f"{quote(address)}: {error.cause}", error.remedy) from None
    return form.kind in ("choice", "flag") or not tag.has(attribute)


@request("undo", edit=True)
def undo(session: BenchSession, call: Call) -> Json:
    session.refuse_outdated(call)
    label = session.document.undo_label
    session.document.undo()
    return {"notes": [f"Undone: {label}." if label else "There is nothing to undo."]}


@request("redo", edit=True)
def redo(session: BenchSession, call: Call) -> Json:
    session.refuse_outdated(call)
    label = session.document.redo_label
    session.document.redo()
    return {"notes": [f"Redone: {label}." if label else "There is nothing to redo."]}
