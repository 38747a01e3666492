"""The table of what the page may ask. A module adds its own with ``request`` and ``page_part``."""

from __future__ import annotations

import base64
import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from hfpath.errors import InputError
from hfpath.report.workbench.page_settings import Json, PageSettings, as_declared

if TYPE_CHECKING:
    from hfpath.report.workbench.bench_session import BenchSession
    from hfpath.report.workbench.page_solution import PageSolution

_REQUIRED = object()


class Call:
    """One request: the page's ``settings``, and its own arguments beside them. None is trusted.

    ``notes`` are what its edits have to tell the user.
    """

    def __init__(self, body: bytes, file_name: str = "") -> None:
        self.body, self.file_name = body, file_name
        self.notes: list[str] = []

    @classmethod
    def of(cls, **given: object) -> Call:
        return cls(json.dumps(given).encode())

    @cached_property
    def _given(self) -> Json:
        try:
            given = json.loads(self.body)
        except (ValueError, RecursionError):
            raise _malformed() from None
        if not isinstance(given, dict):
            raise _malformed()
        return given

    @cached_property
    def settings(self) -> PageSettings:
        return _checked(self._given, PageSettings)

    def get(self, key: str, kind: Any, default: Any = _REQUIRED) -> Any:
        """An argument, checked against a type such as ``int``, ``list[str]`` or a dataclass."""
        if self._given.get(key) is None and default is not _REQUIRED:
            return default
        return _checked(self._given.get(key), kind)

    def content(self, key: str = "content") -> bytes:
        """A file that came in base 64."""
        try:
            return base64.b64decode(self.get(key, str), validate=True)
        except ValueError:
            raise _malformed() from None


def _checked(given: object, kind: Any) -> Any:
    try:
        return as_declared(given, kind)
    except (TypeError, RecursionError):
        raise _malformed() from None


def _malformed() -> InputError:
    return InputError("the request is not one that the page makes", "Reload it.")


Answering = Callable[["BenchSession", Call], Json]
PagePart = Callable[["BenchSession", Call, "PageSolution"], object]


@dataclass(frozen=True)
class Request:
    """An ``edit`` is answered with the new page too. A ``large`` one may bring a file.

    A ``slow`` one runs beside the others, so it must not change the document.
    """

    answer: Answering
    edit: bool = False
    slow: bool = False
    large: bool = False


REQUESTS: dict[str, Request] = {}
PAGE_PARTS: dict[str, PagePart] = {}


def request(
    name: str, *, edit: bool = False, slow: bool = False, large: bool = False
) -> Callable[[Answering], Answering]:
    def enter(answer: Answering) -> Answering:
        REQUESTS[name] = Request(answer, edit, slow, large)
        return answer

    return enter


def page_part(key: str) -> Callable[[PagePart], PagePart]:
    """What the function returns is under this key in every answer of the page."""

    def enter(part: PagePart) -> PagePart:
        PAGE_PARTS[key] = part
        return part

    return enter
