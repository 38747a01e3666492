"""What all pictures share: colours, the room for a label, and SVG elements with escaped text."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from markupsafe import Markup, escape

INK = "#1c2430"
MUTED = "#5b6675"
GRID = "#e1e5eb"
COLOURS = (
    *("#0b62a4", "#d55e00", "#00865f", "#a8478b", "#b8860b", "#3fa3dc", "#6b4fbb"),
    *("#6b7280", "#c81e3c", "#7a9a01", "#7b4a2a", "#00b3a4", "#f07fb0", "#000000"),
)
BLUE, ORANGE, GREEN = COLOURS[:3]
LONGEST_LABEL = 30

LETTER = 7.0  # pixels; a generous mean width
_TINT = 0.35  # the share of the colour


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def tinted(colour: str) -> str:
    """The same hue, mixed with white."""
    channels = bytes.fromhex(colour.removeprefix("#"))
    return "#" + bytes(round(255 - _TINT * (255 - each)) for each in channels).hex()


def text_width(labels: Sequence[str]) -> float:
    return LETTER * min(max(map(len, labels), default=0), LONGEST_LABEL)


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
