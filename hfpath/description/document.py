"""XML text to elements, and back: no entities, no DTDs, no network, and bounded size."""

from __future__ import annotations

import os
import re

from lxml import etree

from hfpath.description.american_words import own_attribute
from hfpath.description.file_access import FileAccess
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
_XSI = "{http://www.w3.org/2001/XMLSchema-instance}"
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,200}?encoding\s*=\s*["']([\w.-]{1,40})["']""")
_DECLARATION = re.compile(r"\A(\s*)<\?xml\s[^>]*\?>")


class UnknownNameError(InputError):
    """The first unknown element or attribute of a document. Its ``root`` may hold more errors."""

    root: Tag


def read_document(file: FileName, *roots: str, access: FileAccess | None = None) -> Tag:
    """The root of a file, which must be one of ``roots``."""
    name = os.fspath(file)
    content = read_bytes(access.to_read(name) if access else name, LARGEST_FILE)
    return parse_document(content, name, *roots, access=access)


def parse_document(
    content: bytes | str, file: str, *roots: str, access: FileAccess | None = None
) -> Tag:
    if len(content) > LARGEST_FILE:
        limit = f"{LARGEST_FILE // MEGABYTE} MB"
        raise InputError(f"the description is over {limit}", "Split it.", file=file)
    text = content.lstrip("\ufeff") if isinstance(content, str) else _decode(content, file)
    root = parse_element(text, file)
    for tag in root.walk() if access else ():
        tag.access = access
    if root.kind not in roots:
        wanted = " or ".join(f"<{kind}>" for kind in roots)
        raise root.error("the file starts with the wrong element", f"It must be {wanted}.")
    check_version(root, root.text("version", ""))
    if first := next(root.name_errors(), None):
        error = UnknownNameError(
            first.cause, first.remedy, file=first.file, line=first.line, element=first.element
        )
        error.root = root
        raise error
    return root


def parse_element(text: str, file: str) -> Tag:
    """With no check of its names."""
    return _tag(_parse(text, file), file, os.path.abspath(os.path.dirname(file)))


def text_as_written(content: bytes, file: str) -> tuple[str, str]:
    """The text with any byte-order mark, and the encoding that gives its bytes back."""
    _decode(content, file)  # for its errors
    encoding = _encoding(content, file)
    if encoding in ("utf-16", "utf-32"):
        encoding += "-le" if content.startswith(b"\xff") else "-be"
    encoding = encoding.removesuffix("-sig")
    return content.decode(encoding), encoding


def check_version(root: Tag, version: str) -> None:
    if version != FORMAT_VERSION:
        raise root.error(
            f"format version {quote(version)} is unknown" if version else "version is missing",
            f'This hfpath reads version="{FORMAT_VERSION}"; a later format needs a later hfpath.',
        )


def xml_text(tag: Tag) -> str:
    element = _element(tag)
    etree.indent(element)
    return etree.tostring(element, encoding="unicode")


def _element(tag: Tag) -> etree._Element:
    element = etree.Element(tag.kind, tag.attributes)
    element.extend(map(_element, tag.inside))
    return element


def _tag(element: etree._Element, file: str, folder: str) -> Tag:
    written = {name: text for name, text in element.items() if not name.startswith(_XSI)}
    attributes = {own_attribute(name): text for name, text in written.items()}
    inside = [_tag(child, file, folder) for child in element]
    tag = Tag(str(element.tag), attributes, inside, file, element.sourceline, folder)
    for name in written:
        if name != own_attribute(name) and own_attribute(name) in written:
            raise tag.error(f"{name} and {own_attribute(name)} mean the same", "Remove one.")
    for text in (element.text, *(child.tail for child in element)):
        if text and text.strip():
            raise tag.error(
                f"stray text {quote(text.strip())}",
                "Values go in attributes, and remarks in <!-- comments -->.",
            )
    return tag


def _encoding(content: bytes, file: str) -> str:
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
    return encoding or "UTF-8"


def _decode(content: bytes, file: str) -> str:
    encoding = _encoding(content, file)
    try:
        return content.decode(encoding)
    except (LookupError, UnicodeError) as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"the text cannot be read as {encoding}",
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
