"""SVG elements for the page. All text and attributes are escaped here."""

from __future__ import annotations

from collections.abc import Iterable

from markupsafe import Markup, escape


def element(name: str, content: str | Iterable[str] = "", **attributes: object) -> Markup:
    """``stroke_width`` is written stroke-width, and ``class_`` class. None leaves one out."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(_short(value))}"'
        for key, value in attributes.items()
        if value is not None
    )
    inside = Markup("").join([content] if isinstance(content, str) else content)
    return Markup(f"<{name}{written}>{inside}</{name}>")


def _short(value: object) -> object:
    return f"{value:.6g}" if isinstance(value, float) else value
