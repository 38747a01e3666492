"""A user's file as elements. If it has unknown names, all its errors are told at once."""

from __future__ import annotations

from hfpath.description.document import UnknownNameError, parse_document, read_document
from hfpath.description.error_search import all_errors
from hfpath.description.tags import Tag
from hfpath.files import FileName


def read_description(file: FileName, *roots: str) -> Tag:
    try:
        return read_document(file, *roots)
    except UnknownNameError as error:
        raise all_errors(error.root) from None


def parse_description(content: bytes | str, file: str, *roots: str) -> Tag:
    try:
        return parse_document(content, file, *roots)
    except UnknownNameError as error:
        raise all_errors(error.root) from None
