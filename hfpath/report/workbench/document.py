"""The description that is being edited: its text, the files that come with it, and its edits."""

from __future__ import annotations

import contextlib
import itertools
import os
import pathlib
import re
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from hfpath.description.document import LARGEST_FILE, text_as_written
from hfpath.description.edited_text import EditedText
from hfpath.description.error_search import parse_description
from hfpath.description.file_access import FileAccess
from hfpath.description.roots import Path, path_of
from hfpath.description.tags import Tag
from hfpath.description.written_values import moved_name
from hfpath.errors import InputError, OutputError, quote
from hfpath.files import MEGABYTE, read_bytes, write_files
from hfpath.report.workbench.draft import Draft
from hfpath.report.workbench.saving import LARGEST_SAVED, digest, digest_on_disk, save_files
from hfpath.report.workbench.watched_files import WatchedFiles

NEW_NAME = "new path"
MOST_UNDO_TEXT = 100 * MEGABYTE

_revisions = itertools.count(1)  # no two documents share one


@dataclass(frozen=True)
class Version:
    """The document after one edit. ``side_files`` are by their names from its folder.

    Edits of one ``gesture``, such as a slider's drag, are undone together.
    """

    text: str
    side_files: Mapping[str, bytes] = field(default_factory=dict)
    label: str = field(default="", compare=False)
    gesture: str = field(default="", compare=False)


class Document:
    """``file`` is None until it is first saved. ``revision`` changes whenever the text does.

    ``on_disk`` has the digest of each file as it was last read or written, and "" for none.
    """

    def __init__(self, text: str, access: FileAccess, folder: pathlib.Path) -> None:
        self.access, self.folder = access, folder
        self.file: pathlib.Path | None = None
        self.encoding = "utf-8"
        self.on_disk: dict[str, str] = {}
        self._copies = tempfile.TemporaryDirectory(prefix="hfpath-view-")
        self._parsed: dict[str, Tag] = {}
        self._tried: tuple[object, WatchedFiles, Path] | None = None
        self._start(Version(text))

    @classmethod
    def open(cls, file: pathlib.Path, access: FileAccess) -> Document:
        document = cls("", access, file.parent)
        document.file = file
        try:
            document.reload()
        except InputError:
            document.close()
            raise
        return document

    def _start(self, version: Version) -> None:
        self._versions, self._index, self.saved = [version], 0, version
        self.revision = next(_revisions)

    def reload(self) -> None:
        """Take the file as it is now. Undo leads back to what the page had."""
        assert self.file
        content = read_bytes(self.access.to_read(str(self.file)), LARGEST_FILE)
        if digest(content) == self.on_disk.get(self.file.name) and not self.unsaved:
            return
        text, self.encoding = text_as_written(content, str(self.file))
        version = Version(text, label="Read the file again")
        if self.on_disk:
            self.add(version)
        else:
            self._start(version)
        self.saved, self.on_disk = version, {self.file.name: digest(content)}

    def close(self) -> None:
        self._copies.cleanup()

    @property
    def version(self) -> Version:
        return self._versions[self._index]

    @property
    def text(self) -> str:
        return self.version.text

    @property
    def content(self) -> bytes:
        """What Save would write."""
        return self.text.encode(self.encoding, "xmlcharrefreplace")

    @property
    def name(self) -> str:
        return self.file.name if self.file else NEW_NAME

    @property
    def source(self) -> str:
        """Its name in messages. The names of other files start in its folder."""
        return str(self.folder / self.name)

    @property
    def unsaved(self) -> bool:
        if self.file and not os.path.exists(self.file):
            return True
        return self.text != self.saved.text or bool(self.unwritten(self.version.side_files))

    @property
    def fresh(self) -> bool:
        """New, and not yet edited."""
        return not self.file and len(self._versions) == 1

    def unwritten(self, side_files: Mapping[str, bytes]) -> dict[str, bytes]:
        written = self.saved.side_files if self.file else {}
        return {name: new for name, new in side_files.items() if new != written.get(name)}

    def changed_on_disk(self) -> bool:
        if not self.file:
            return False
        return digest_on_disk(self.file, self.access) not in ("", self.on_disk.get(self.file.name))

    # Reading

    def access_with(self, side_files: Mapping[str, bytes]) -> FileAccess:
        """The permitted files, and the unsaved ones among them."""
        copies = {
            os.path.realpath(self.folder / name): self._copy(os.path.basename(name), content)
            for name, content in self.unwritten(side_files).items()
        }
        return replace(self.access, unsaved=copies)

    def _copy(self, name: str, content: bytes) -> str:
        copy = pathlib.Path(self._copies.name, digest(content), name)
        if not copy.exists():
            write_files({copy: content})
        return str(copy)

    def cited(self, path: Path) -> Path:
        """For a report, whose list of input files must not vouch for other content than it used."""
        unsaved = self.unwritten(self.version.side_files)
        if self.unsaved or not self.file:
            unsaved = {self.name: self.content} | unsaved
        outdated = {os.path.realpath(self.folder / name) for name in unsaved}
        outdated |= set(self.access_with(self.version.side_files).unsaved.values())
        files = [self._copy(f"{os.path.basename(n)} (not saved)", c) for n, c in unsaved.items()]
        files += [f for f in path.files if not {f, os.path.realpath(f)} & outdated]
        return path.for_run(files=tuple(files))

    def root(self) -> Tag:
        return self._root(self.text, self.version.side_files)

    def _root(self, text: str, side_files: Mapping[str, bytes]) -> Tag:
        """An edit needs the trees before and after it several times, and a copy is quicker."""
        access, key = self.access_with(side_files), f"{self.source}\0{text}"
        root = self._parsed.get(key) or parse_description(text, self.source, "path", access=access)
        self._parsed = dict([*self._parsed.items()][-1:]) | {key: root}
        root = root.copy()
        for tag in root.walk():
            tag.access = access
        return root

    def read(self, text: str, side_files: Mapping[str, bytes], state: str) -> Path:
        return path_of(self._root(text, side_files), state or None, {})

    def path(self, state: str | None = None) -> Path:
        if tried := self._tried:  # the edit has read it just now
            self._tried, (inputs, files, path) = None, tried
            if (
                inputs == (self.source, self.version, state or "")
                and files.stamp() == files.stamp_as_read
            ):
                return path
        return self.read(self.text, self.version.side_files, state or "")

    def plain(self, message: str) -> str:
        """Without the folders of the document and of its temporary copies."""
        copies = re.escape(self._copies.name + os.sep) + r"\w+" + re.escape(os.sep)
        message = message.replace(f"{self.source}:", f"{self.name}:")
        return re.sub(copies, "", message)

    def side_file(self, name: str, side_files: Mapping[str, bytes]) -> bytes | None:
        file = self.access.checked(self.folder / name)
        if (unsaved := self.unwritten(side_files).get(self._relative(file))) is not None:
            return unsaved
        return read_bytes(file, LARGEST_SAVED) if file.exists() else None

    def claim(self, name: str) -> str:
        """Note how a side file is on disk now, so that Save can tell if that has changed."""
        file = self.access.to_write(self.folder / name)
        if file == self.file:
            raise InputError(f"{quote(name)} is the description itself", "Give another name.")
        relative = self._relative(file)
        if relative not in self.unwritten(self.version.side_files):
            self.on_disk[relative] = digest_on_disk(file, self.access)
        return relative

    def _relative(self, file: pathlib.Path) -> str:
        return moved_name(file.name, str(file.parent), str(self.folder))

    # Editing

    @contextlib.contextmanager
    def edit(
        self,
        label: str,
        state: str = "",
        *,
        only_state: bool = False,
        incomplete: bool = False,
        gesture: str = "",
    ) -> Iterator[Draft]:
        """All that is done to the draft becomes one edit, or nothing does if it is refused."""
        earlier = self.root()  # a text with errors of its own says all of them
        draft = Draft(self, state, only_state)
        draft.incomplete = incomplete
        yield draft
        version = Version(draft.text, draft.side_files, label, gesture)
        if version == self.version:
            return
        root = self._root(version.text, version.side_files)
        if not draft.incomplete:
            # A drag must keep up with the hand, so it tries only the state that is shown.
            others = [] if gesture else ["", *state_list(root)]
            if path := _refuse_new_errors(earlier, root, [state, *others]):
                self._tried = (self.source, version, state), WatchedFiles(path.files), path
        self.add(version)

    def add(self, version: Version) -> None:
        continues = version.gesture and version.gesture == self.version.gesture
        del self._versions[self._index + (0 if continues else 1) :]
        self._versions.append(version)
        while len(self._versions) * len(version.text) > MOST_UNDO_TEXT:
            del self._versions[0]
        self._go_to(len(self._versions) - 1)

    def _go_to(self, index: int) -> None:
        self._index, self.revision = index, next(_revisions)

    @property
    def undo_label(self) -> str:
        return self.version.label if self._index else ""

    @property
    def redo_label(self) -> str:
        return "".join(each.label for each in self._versions[self._index + 1 : self._index + 2])

    def undo(self) -> None:
        if self._index:
            self._go_to(self._index - 1)

    def redo(self) -> None:
        if self._index + 1 < len(self._versions):
            self._go_to(self._index + 1)

    # Saving

    def save(self, name: pathlib.Path | None = None, *, replacing: bool = False) -> list[str]:
        """Write all or nothing, and return the names of the earlier files that were kept.

        Another file than its own is written over only with ``replacing``.
        """
        if not (name := name or self.file):
            raise OutputError("the path has no file yet", "Use Save As.")
        file = self.access.to_write(name)
        moved = [self._moved(version, file.parent) for version in self._versions]
        version = moved[self._index]
        is_own = self.file is not None and file == self.file.resolve()
        same_folder = file.parent == self.folder.resolve()
        contents = {file: version.text.encode(self.encoding, "xmlcharrefreplace")}
        expected = {file: self.on_disk.get(self.name, "") if is_own else ""}
        if replacing and not is_own:
            expected[file] = digest_on_disk(file, self.access)
        waiting = self.unwritten(self.version.side_files)
        for (old, content), new in zip(
            self.version.side_files.items(), version.side_files, strict=True
        ):
            if old in waiting:
                side = self.access.to_write(file.parent / new)
                stays = same_folder or new != old
                contents[side], expected[side] = content, self.on_disk.get(old, "") * stays
        if len(contents) <= len(waiting):
            raise OutputError("the path needs a file of this name", "Give another.", file=file.name)
        kept = save_files(contents, expected, self.access)
        if version != self.version:
            self.revision = next(_revisions)
        self._versions, self.saved, self.file, self.folder = moved, version, file, file.parent
        self._versions[self._index] = replace(version, gesture="")
        self.on_disk = self.on_disk if same_folder else {}
        self.on_disk |= {self._relative(each): digest(new) for each, new in contents.items()}
        return kept

    def _moved(self, version: Version, folder: pathlib.Path) -> Version:
        """For another folder. Files that are on disk stay there, and new ones come along."""
        if folder == self.folder.resolve():
            return version

        def name_there(name: str) -> str:
            comes_along = name in version.side_files and not (self.folder / name).exists()
            return name if comes_along else moved_name(name, str(self.folder), str(folder))

        try:
            edited = EditedText(version.text, self.source)
        except InputError:
            return version
        for tag in edited.root.walk():
            in_set = tag.kind == "set" and tag.text("name", "").endswith(".file")
            if name := tag.attributes.get(attribute := "value" if in_set else "file", "").strip():
                edited.set_attribute(tag, attribute, name_there(name))
        side_files = {name_there(name): content for name, content in version.side_files.items()}
        return replace(version, text=edited.text, side_files=side_files)


def state_list(root: Tag) -> list[str]:
    return [tag.name("name", "") for tag in root.children("state")]


def _refuse_new_errors(earlier: Tag, root: Tag, states: list[str]) -> Path | None:
    """Returns the path in the first state, if there is one.

    A state that was invalid before does not stand in the way of the edits that fix it.
    """
    known, paths = ["", *state_list(root)], {}
    for state in (state for state in dict.fromkeys(states) if state in known):
        try:
            paths[state] = path_of(root, state or None, {})
        except InputError as error:
            if not _is_valid(earlier, state if state in state_list(earlier) else ""):
                continue
            if state == states[0]:
                raise
            where = f"in state {quote(state)}" if state else "with no state"
            raise InputError(f"this would leave no valid path {where}: {error}") from None
    return paths.get(states[0])


def _is_valid(root: Tag, state: str) -> bool:
    with contextlib.suppress(InputError):
        return bool(path_of(root, state or None, {}))
    return False
