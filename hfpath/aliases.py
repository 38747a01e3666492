"""Released keywords that have since been given a better name."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from hfpath.errors import InputError

_Arguments = ParamSpec("_Arguments")
_Returned = TypeVar("_Returned")


def renamed_keywords(
    **new_by_old: str,
) -> Callable[[Callable[_Arguments, _Returned]], Callable[_Arguments, _Returned]]:
    """``@renamed_keywords(frequencies="frequency")`` lets callers go on with ``frequencies=``."""

    def decorate(function: Callable[_Arguments, _Returned]) -> Callable[_Arguments, _Returned]:
        @functools.wraps(function)
        def call(*arguments: Any, **keywords: Any) -> _Returned:
            for old, new in new_by_old.items():
                if old in keywords:
                    if new in keywords:
                        raise InputError(f"{old}= and {new}= mean the same", f"Give only {new}=.")
                    keywords[new] = keywords.pop(old)
            return function(*arguments, **keywords)

        vars(call)["renamed_keywords"] = new_by_old
        return call

    return decorate
