"""Which files a description may name when it does not come from the user's own command."""

from __future__ import annotations

import os
import pathlib
from collections.abc import Mapping
from dataclasses import dataclass, field

from hfpath.errors import InputError, quote
from hfpath.files import FileName


@dataclass(frozen=True)
class FileAccess:
    """Folders, with all that lies below them, and single files that may be read besides.

    All are real names, with no link in them. ``unsaved`` gives, for a file that is still to be
    written, the temporary copy that is read in its place.
    """

    folders: tuple[str, ...]
    readable: frozenset[str] = frozenset()
    unsaved: Mapping[str, str] = field(default_factory=dict)

    def holds(self, file: FileName) -> bool:
        """Whether it lies in the folders, once every link has been followed."""
        real = pathlib.Path(_real(file))
        return any(real.is_relative_to(folder) for folder in self.folders)

    def checked(self, file: FileName) -> pathlib.Path:
        """Its real name. A relative name starts at the first folder."""
        whole = os.path.join(self.folders[0], file)
        if not self.holds(whole):
            by_link = _real(whole) != os.path.abspath(whole)
            raise InputError(
                f"{quote(os.fspath(file))} {'leads by a link' if by_link else 'lies'} outside "
                "the folders that the workbench may use",
                f"Keep it in {' or '.join(self.folders)}, or start hfpath view in a folder that "
                "holds it.",
            )
        return pathlib.Path(_real(whole))

    def to_write(self, file: FileName) -> pathlib.Path:
        if os.path.islink(os.path.join(self.folders[0], file)):
            raise InputError(
                f"{quote(os.path.basename(file))} is a link, and nothing is saved through a link",
                "Save under another name.",
            )
        return self.checked(file)

    def to_read(self, file: str) -> str:
        """The name under which its content is found."""
        real = _real(file)
        if real not in self.readable:
            self.checked(os.path.join(os.getcwd(), file))
        return self.unsaved.get(real, file)


def _real(file: FileName) -> str:
    try:
        return os.path.realpath(file)
    except (OSError, ValueError):
        raise InputError(f"{quote(os.fspath(file))} is no file's name", "Give another.") from None
