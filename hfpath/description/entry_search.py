"""The search of the catalogue, for its listing, for the picker and for an unknown name's remedy."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from hfpath.description.coax_names import suggest_coax
from hfpath.description.tags import Tag
from hfpath.errors import quote, suggest
from hfpath.files import latin

_MOST_OFFERED = 8
_SHORTEST_TO_SEARCH = 3  # a shorter wrong name is part of too many others
_SAME_MEANING = {"mcm": "kcmil", "kcm": "kcmil", "aluminum": "aluminium"}


@lru_cache(maxsize=4096)
def catalogue_key(name: str) -> str:
    """One key for ``AC 330/43``, ``АС-330/43`` and ``as330/43``."""
    key = re.sub(r"^\s*ac", "as", latin(name)).replace(",", ".")
    return re.sub(r"[\s_–-]", "", re.sub(r"(?<=\d)[\s_–-]+(?=\d)", "~", key))


def search_entries(query: str, entries: Sequence[Tag]) -> list[Tag]:
    """The entries whose names hold the query, with that very name first.

    If there are none, those that have all its words, in any order, in their names, figures and
    sources. A conductor's source gives its family, its size and its other names.
    """
    key = catalogue_key(query)
    named = [tag for tag in entries if key in catalogue_key(tag.name("id"))]
    if named:
        return sorted(named, key=lambda tag: catalogue_key(tag.name("id")) != key)
    wanted = _words(query)
    if not wanted:
        return []
    described = {tag: _words(" ".join([tag.kind, *tag.attributes.values()])) for tag in entries}
    phrase = f" {' '.join(wanted)} "
    in_order = [tag for tag, words in described.items() if phrase in f" {' '.join(words)} "]
    return in_order or [
        tag for tag, words in described.items() if all(_has(words, word) for word in wanted)
    ]


@lru_cache(maxsize=2048)
def _words(text: str) -> tuple[str, ...]:
    """Words and numbers apart, so that ``115kV`` is ``115 kV``. A stranding, 26/7, is one."""
    found = re.findall(r"\d+(?:[./]\d+)*|[^\W\d_]+", re.sub(r"(?<=\d),(?=\d)", ".", latin(text)))
    return tuple(_SAME_MEANING.get(word, word) for word in found)


def _has(words: Sequence[str], wanted: str) -> bool:
    """A word may be cut short. A number may only lack its end: 336 for 336.4, 185 for 185/29."""
    beginnings = (f"{wanted}.", f"{wanted}/") if wanted[0].isdigit() else (wanted,)
    return any(word == wanted or word.startswith(beginnings) for word in words)


def suggest_entry(name: str, entries: Sequence[Tag]) -> str:
    """A remedy for an unknown name. Coax types that are spelled alike may differ in impedance."""
    coax = [tag for tag in entries if tag.kind == "coax-type"]
    if coax and (len(coax) == len(entries) or re.match(r"(rg|rk|lmr)\W*\d", latin(name))):
        return suggest_coax(name, coax)
    found = search_entries(name, entries) if len(name) >= _SHORTEST_TO_SEARCH else []
    names = list(dict.fromkeys(quote(tag.name("id")) for tag in found))
    if not names:
        return suggest(name, (tag.name("id") for tag in entries))
    if len(names) == 1:
        return f"Did you mean {names[0]}?"
    more = f" and {len(names) - _MOST_OFFERED} more" if len(names) > _MOST_OFFERED else ""
    return f"These match it: {', '.join(names[:_MOST_OFFERED])}{more}."
