"""From bytes to a checked XML tree: no entities, no DTDs, no network, and bounded size."""

from __future__ import annotations

import os
import re

from lxml import etree

from hfpath.description.grammar import check_grammar
from hfpath.description.tags import Tag
from hfpath.errors import InputError, quote
from hfpath.files import MEGABYTE, FileName, read_bytes

FORMAT_VERSION = "1"
LARGEST_FILE = 4 * MEGABYTE
MOST_ELEMENTS = 20_000

_WIDE_ENCODINGS = (
    (b"\xff\xfe\x00\x00", "utf-32"),
    (b"\x00\x00\xfe\xff", "utf-32"),
    (b"\xff\xfe", "utf-16"),
    (b"\xfe\xff", "utf-16"),
    (b"\xef\xbb\xbf", "utf-8-sig"),
    (b"<\x00", "utf-16-le"),
    (b"\x00<", "utf-16-be"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,200}?encoding\s*=\s*["']([\w.-]{1,40})["']""")
_DECLARATION = re.compile(r"\A(\s*)<\?xml\s[^>]*\?>")


def read_document(file: FileName, *roots: str) -> Tag:
    """The root of a file, which must be one of ``roots``."""
    return parse_document(read_bytes(file, LARGEST_FILE), os.fspath(file), *roots)


def parse_document(content: bytes, file: str, *roots: str) -> Tag:
    root = Tag(_parse(_decode(content, file), file), file)
    if root.kind not in roots:
        wanted = " or ".join(f"<{kind}>" for kind in roots)
        raise root.error("the file starts with the wrong element", f"It must be {wanted}.")
    version = root.text("version", "")
    if version != FORMAT_VERSION:
        raise root.error(
            f"format version {quote(version)} is unknown" if version else "version is missing",
            f'This hfpath reads version="{FORMAT_VERSION}"; a later format needs a later hfpath.',
        )
    check_grammar(root)
    return root


def _decode(content: bytes, file: str) -> str:
    # A byte-order mark outranks the declaration, which editors leave stale when they re-save.
    encoding = next((name for mark, name in _WIDE_ENCODINGS if content.startswith(mark)), None)
    declared = _DECLARED.match(content)
    if encoding is None and declared and not declared[1].lower().startswith(b"utf"):
        encoding = declared[1].decode()
        if not content.isascii() and "\ufffd" not in content.decode("utf-8", "replace"):
            raise InputError(
                f"the first line declares {encoding}, but the text looks like UTF-8",
                'Write encoding="UTF-8" there.',
                file=file,
                line=1,
            )
    try:
        return content.decode(encoding or "utf-8")
    except (LookupError, UnicodeError) as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"the text cannot be read as {encoding or 'UTF-8'}",
            "Save it as UTF-8, or name its encoding in a first line such as "
            '<?xml version="1.0" encoding="windows-1251"?>.',
            file=file,
            line=line,
        ) from None


def _parse(text: str, file: str) -> etree._Element:
    text = _DECLARATION.sub(lambda found: "\n" * found[0].count("\n"), text)
    if not text.strip():
        raise InputError("the file is empty", "Start from `hfpath init`.", file=file)
    if (found := re.search("<!(DOCTYPE|ENTITY)", text, re.IGNORECASE)) is not None:
        line = text.count("\n", 0, found.start()) + 1
        raise InputError(
            "DTDs and entities are not allowed", "Remove the DOCTYPE.", file=file, line=line
        )
    if text.count("<") - text.count("</") > MOST_ELEMENTS:
        raise InputError(f"the file has over {MOST_ELEMENTS} elements", "Split it.", file=file)
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
    )
    try:
        return etree.fromstring(text.encode("utf-8", "replace"), parser)
    except etree.XMLSyntaxError as error:
        raise InputError(
            f"this is not well-formed XML: {error.msg}",
            "Check the brackets and straight quotes here; write & as &amp; and < as &lt;.",
            file=file,
            line=error.lineno,
        ) from None
