"""Users' files: bounded reads, writes that are whole or absent, and text that stays text."""

from __future__ import annotations

import contextlib
import csv
import errno
import io
import os
import re
import secrets
import stat
import sys
import time
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from hfpath.errors import InputError, OutputError

FileName = str | os.PathLike[str]

MEGABYTE = 2**20
_VALUES_AT_ONCE = 50_000
_WINDOWS = sys.platform == "win32"
_RETRY_SECONDS = (0.05, 0.15, 0.4)  # a virus scanner keeps a new file open for a moment

_CYRILLIC = "абвгдеёжзийклмнопрстуфхцчшщыэюя"
_LATIN = "a b v g d e e zh z i y k l m n o p r s t u f kh ts ch sh shch y e yu ya"
_TO_LATIN = str.maketrans(dict(zip(_CYRILLIC, _LATIN.split(), strict=True)))


def read_bytes(file: FileName, limit: int) -> bytes:
    """The content of an ordinary file of at most ``limit`` bytes."""
    try:
        if not stat.S_ISREG(os.stat(file).st_mode):
            raise InputError("this is not an ordinary file", "Name a file.", file=file)
        with open(file, "rb") as stream:
            content = stream.read(limit + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        remedy = "Check its name and permissions."
        if _WINDOWS and isinstance(error, PermissionError):
            remedy = "Close it if it is open in another program, and check its permissions."
        raise InputError(f"cannot read the file: {reason}", remedy, file=file) from None
    if len(content) > limit:
        raise InputError(
            f"the file is larger than the limit of {limit / MEGABYTE:g} MB",
            "Split it or thin it out.",
            file=file,
        )
    return content


def refuse_overwriting(outputs: Iterable[FileName], inputs: Iterable[FileName]) -> None:
    """Raise if an output is one of the inputs, under any name or link."""
    sources = [source for source in inputs if os.path.exists(source)]
    for output in outputs:
        if os.path.exists(output) and any(os.path.samefile(output, source) for source in sources):
            raise OutputError(
                "the output would replace an input", "Choose another name or folder.", file=output
            )


def write_files(
    contents: Mapping[Path, str | bytes | Iterable[str]], *, inputs: Iterable[FileName] = ()
) -> None:
    """Write the files, text as UTF-8. Either all are put in place, or none is.

    Text may come in pieces, which are written as they are made.
    """
    refuse_overwriting(contents, inputs)
    drafts: dict[Path, Path] = {}
    target = None
    try:
        for target, content in contents.items():
            if target.exists() and not target.is_file():
                raise OutputError("this is not an ordinary file", "Name a file.", file=target)
            if _WINDOWS and target.exists() and not os.access(target, os.W_OK):
                raise OutputError("the file is read-only", "Choose another name.", file=target)
            real = Path(os.path.realpath(target))  # a link stays a link
            real.parent.mkdir(parents=True, exist_ok=True)
            draft = drafts.setdefault(real, _hidden_beside(real))
            with open(draft, "xb") as stream:
                for piece in [content] if isinstance(content, str | bytes) else content:
                    stream.write(
                        piece.encode("utf-8", "replace") if isinstance(piece, str) else piece
                    )
                stream.flush()
                os.fsync(stream.fileno())
        _replace_together(drafts)
    except OSError as error:
        raise OutputError(
            f"cannot write the file: {error.strerror or error}",
            "Free some space or choose another folder.",
            file=target,
        ) from None
    finally:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()


def _hidden_beside(file: Path) -> Path:
    return file.with_name(f".hfpath-{secrets.token_hex(6)}.tmp")


def _replace_together(drafts: Mapping[Path, Path]) -> None:
    """The earlier files are kept until the last draft is in place, and return if one fails."""
    earlier = {target: _hidden_beside(target) for target in drafts if target.exists()}
    try:
        for target, kept in earlier.items():
            _keep(target, kept)
        for target, draft in drafts.items():
            _rename(draft, target)
    except BaseException as error:  # Ctrl-C too
        for each, draft in drafts.items():
            with contextlib.suppress(OSError):
                _undo(each, draft, earlier.get(each))
        if isinstance(error, PermissionError) or getattr(error, "errno", None) == errno.EBUSY:
            raise OutputError(
                "the file is open in another program, or is protected, so no file was written",
                "Close it and try again, or choose another folder.",
                file=target,
            ) from None
        if isinstance(error, OSError):
            cause = f"cannot write the file: {error.strerror or error}"
            raise OutputError(cause, "Choose another name or folder.", file=target) from None
        raise
    for kept in earlier.values():
        with contextlib.suppress(OSError):
            kept.unlink()


def _keep(file: Path, kept: Path) -> None:
    """A second link leaves the file in place. Windows could not remove one to an open file."""
    if not _WINDOWS:
        with contextlib.suppress(OSError):  # not every file system has links
            os.link(file, kept)
            return
    _rename(file, kept)


def _undo(target: Path, draft: Path, kept: Path | None) -> None:
    replaced = not draft.exists()
    if kept is None:
        if replaced:
            target.unlink()
    elif replaced or not target.exists():
        _rename(kept, target)
    else:
        kept.unlink(missing_ok=True)


def _rename(old: Path, new: Path) -> None:
    for pause in _RETRY_SECONDS if _WINDOWS else ():
        with contextlib.suppress(PermissionError):
            os.replace(old, new)
            return
        time.sleep(pause)
    os.replace(old, new)


def point_blocks(points: int, values_each: int) -> list[slice]:
    """A sweep in slices that are small enough to hold as text."""
    step = max(1, _VALUES_AT_ONCE // values_each)
    return [slice(first, first + step) for first in range(0, points, step)]


def one_line(text: str) -> str:
    """A user's text made fit for a comment: no line breaks or control characters."""
    return re.sub(r"\s+", " ", "".join(c if c.isprintable() else " " for c in text)).strip()


def latin(text: str) -> str:
    """Lower case, with Russian letters spelled in Latin ones."""
    return text.casefold().translate(_TO_LATIN)


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A CSV table in which no text cell can be taken for a formula by a spreadsheet."""

    def cell(value: object) -> object:
        if isinstance(value, float):
            return f"{value:.12g}"
        if isinstance(value, str):
            text = one_line(value)
            return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text
        return value

    table = io.StringIO()
    writer = csv.writer(table, lineterminator="\n")
    writer.writerow(map(cell, header))
    writer.writerows(map(cell, row) for row in rows)
    return table.getvalue()
