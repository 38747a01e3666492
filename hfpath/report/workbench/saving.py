"""Writing a user's files: all or none, never over a change on disk, with the earlier ones kept."""

from __future__ import annotations

import contextlib
import hashlib
import os
import pathlib
from collections.abc import Mapping

from hfpath.description.file_access import FileAccess
from hfpath.errors import OutputError
from hfpath.files import MEGABYTE, read_bytes, write_files

EARLIER_SUFFIX = ".bak"
LARGEST_SAVED = 64 * MEGABYTE


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32]


def digest_on_disk(file: pathlib.Path, access: FileAccess) -> str:
    """Empty if there is no such file."""
    if not os.path.exists(file):
        return ""
    return digest(read_bytes(access.to_read(str(file)), LARGEST_SAVED))


def save_files(
    contents: Mapping[pathlib.Path, bytes], expected: Mapping[pathlib.Path, str], access: FileAccess
) -> list[str]:
    """``expected`` is the digest that each may have on disk. Returns the names of those kept."""
    changed, earlier, modes = {}, {}, {}
    for file, content in contents.items():
        found = digest_on_disk(file, access)
        if found == digest(content):
            continue
        changed[file] = content
        if found:
            _refuse_losing(file, found, expected[file])
            kept = access.to_write(file.with_name(file.name + EARLIER_SUFFIX))
            earlier[kept] = read_bytes(file, LARGEST_SAVED)
            modes[file] = modes[kept] = file.stat().st_mode
    write_files(earlier | changed)
    for file, mode in modes.items():
        with contextlib.suppress(OSError):  # not every file system has permissions
            file.chmod(mode)
    return [file.name for file in earlier]


def _refuse_losing(file: pathlib.Path, found: str, expected: str) -> None:
    if not expected:
        raise OutputError("this file exists already", "Save in another folder.", file=file.name)
    if found != expected:
        raise OutputError(
            "the file has been changed on disk since it was read, so nothing was saved",
            "Save under another name, or take the file from the disk.",
            file=file.name,
        )
    if not os.access(file, os.W_OK):
        raise OutputError("the file is read-only", "Save under another name.", file=file.name)
