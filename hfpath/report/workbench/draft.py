"""One edit of the document while it is being made."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hfpath.description.edited_text import EditedText
from hfpath.description.grammar import rule
from hfpath.description.library import Library
from hfpath.description.roots import Path
from hfpath.description.tags import Tag
from hfpath.description.written_values import WrittenValues, copy_entry, write_value
from hfpath.errors import InputError, quote

if TYPE_CHECKING:
    from hfpath.report.workbench.document import Document


class Draft(EditedText):
    """The text with its side files, in the state that the user sees.

    ``notes`` are sentences for the user. With ``incomplete`` the edit is kept even if it leaves
    no valid path, and the page then says what is missing.
    """

    def __init__(self, document: Document, state: str, only_state: bool) -> None:
        super().__init__(document.text, document.source)
        self._document, self.state, self.only_state = document, state, only_state
        self.side_files = dict(document.version.side_files)
        self.notes: list[str] = []
        self.incomplete = False
        self.guarded_root()

    def guarded_root(self) -> Tag:
        """``root``, able to read the side files and no file outside the permitted folders."""
        access = self._document.access_with(self.side_files)
        for tag in self.root.walk():
            tag.access = access
        return self.root

    def path(self, state: str | None = None) -> Path:
        """As edited so far."""
        return self._document.read(self.text, self.side_files, state or "")

    def element(self, address: str) -> Tag:
        """The element, or the path's own definition, that a name or an address means."""
        values = WrittenValues(self.guarded_root(), self.state)
        found = [tag for tag in values.addresses.elements(address) if tag in values.original]
        if len(found) != 1:
            count = "several elements" if found else "no element"
            raise InputError(f"{quote(address)} names {count} of the path", "Choose it again.")
        return values.original[found[0]]

    def own_definition(self, name: str, *kinds: str) -> Tag:
        """A definition in the text. One of a catalogue is copied in, so that it can be changed."""
        entry = Library.of(self.guarded_root()).lookup(name, *kinds or rule("catalog").children)
        if entry is None:
            raise InputError(f"there is no definition {quote(name)}", "Choose it again.")
        return entry if entry in self.root.inside else copy_entry(self, entry)

    def set_value(self, address: str, text: str) -> None:
        """In this state or in all, as the user has chosen. An empty text takes the value out."""
        self.guarded_root()
        notes = write_value(self, address, text, self.state, only_state=self.only_state)
        self.notes += [note for note in notes if note not in self.notes]

    def read_file(self, name: str) -> bytes | None:
        """A file beside the description, with its unsaved changes. None if there is none."""
        return self._document.side_file(name, self.side_files)

    def add_file(self, name: str, content: bytes) -> None:
        """A file beside the description. The path can name it at once, and Save writes it."""
        self.side_files[self._document.claim(name)] = content
