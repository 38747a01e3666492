"""The pen of the one-line diagram. A symbol lies along x about the origin, over its wire."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict

from markupsafe import Markup

from hfpath.models.equipment.roles import ROLES
from hfpath.report.diagram.feeder_layouts import Subject
from hfpath.report.drawing import LONGEST_LABEL, element, shortened

ROW = 16  # of text


def _circle(radius: float, x: float = 0, y: float = 0) -> str:
    half = f"a{radius} {radius} 0 1 0 "
    return f"M{x - radius} {y}{half}{2 * radius} 0{half}{-2 * radius} 0z"


_COIL = "M-15 0" + "a5 6 0 0 1 10 0" * 3
_BOX = "M-13 -7h26v14h-26z"
# For each: half the length of wire that it hides, its outline, and its CSS class.
_SYMBOLS = {
    "wire": (0, "", ""),
    "dot": (0, _circle(3), "solid"),
    "busbars": (0, "M-2 -15h4v30h-4z", "solid"),
    "terminal": (0, _circle(4), "hollow"),
    "port": (0, _circle(12), "port"),
    "tag": (0, "M-6 -9h12a9 9 0 0 1 0 18h-12a9 9 0 0 1 0 -18z", "tag"),
    "box": (0, _BOX, "hollow"),
    "block": (0, _BOX, "body"),
    "coil": (15, _COIL, ""),
    "capacitor": (3, "M-3 -10v20M3 -10v20", ""),
    "coax": (0, "M-10 -4h20a2 4 0 0 1 0 8h-20a2 4 0 0 1 0 -8zM-12 0h24", "hollow"),
    "transformer": (11, _circle(7, -4) + _circle(7, 4), ""),
    "windings": (10, _circle(7, -4, -5) + _circle(7, -4, 5) + _circle(7, 4), ""),
    # The dots that mark each winding's start are on opposite sides.
    "reversed": (11, _circle(7, -4) + _circle(7, 4) + _circle(1, -7, 11) + _circle(1, 7, -11), ""),
    "shunt": (0, "M0 0v5M-4 5h8v14h-8zM0 19v5M-5 24h10", "hollow"),
    "earth": (0, "M0 -9v18M4 -6v12M8 -2v4", ""),
    "in-service": (0, "M-6 -6h12v12h-12z", "solid"),
    "open": (10, "M-10 0l18 -11M10 -3v6", "alarm"),
    "earthed": (10, "M-10 0h8v10M-10 10h16M-7 14h10M-4 18h4M10 -3v6", "alarm"),
    "fault": (0, "M3 -13l-9 15h5l-2 12l9 -16h-5z", "fault"),
    "transposition": (7, "M-7 -6l14 12M-7 6l14 -12M-7 -6v12M7 -6v12", ""),
}


class Pen:
    """Wires lie under symbols, whatever the order in which they are drawn.

    All that is drawn for one subject is one group, whose ``data-`` attributes name it.
    """

    def __init__(self) -> None:
        self._under: list[Markup] = []
        self._over: list[Markup] = []
        self._groups: dict[Subject, list[Markup]] = defaultdict(list)

    def _layer(self, subject: Subject | None) -> list[Markup]:
        return self._groups[subject] if subject else self._over

    def target(self, subject: Subject, left: float, y: float, width: float) -> None:
        """A clear box for a pointer to meet."""
        box = {"x": round(left), "y": round(y) - 15, "width": round(width), "height": 30}
        clear = element("rect", "", **box, class_="target", fill="none", pointer_events="all")
        self._groups[subject].insert(0, clear)

    def wire(
        self, *points: tuple[float, float], kind: str = "", subject: Subject | None = None
    ) -> None:
        outline = "M" + " ".join(f"{x:.0f} {y:.0f}" for x, y in points)
        layer = self._groups[subject] if subject else self._under
        layer.append(element("path", d=outline, class_=kind or None))

    def symbol(
        self,
        name: str,
        x: float,
        y: float,
        angle: int = 0,
        mark: str = "",
        subject: Subject | None = None,
    ) -> None:
        """``name`` may be a role's. At 90 degrees it lies along a wire down; 180 mirrors it."""
        if role := ROLES.get(name):
            hidden, outline, style = 0, role.symbol.outline, "hollow"
            angle *= not role.symbol.upright
        else:
            hidden, outline, style = _SYMBOLS[name]
            angle *= not mark
        turn = {0: "", 90: " rotate(90)", 180: " scale(-1 1)"}[angle]
        shapes = [element("path", d=f"M{-hidden} 0H{hidden}", class_="cover")] if hidden else []
        shapes.append(element("path", d=outline, class_=style or None))
        if subject and not subject.line:
            self.target(subject, x - 17, y, 34)
        self._layer(subject).append(
            element("g", shapes, transform=f"translate({x:.0f} {y:.0f}){turn}")
        )
        if mark:
            self._layer(subject).append(
                element("text", mark, x=round(x), y=round(y) + 4, class_=f"in-{name}")
            )

    def labels(
        self,
        lines: Sequence[str],
        x: float,
        top: float,
        styles: Sequence[str] = (),
        *,
        centred: bool,
        subject: Subject | None = None,
    ) -> None:
        for row, line in enumerate(lines):
            style = f"{styles[row] if row < len(styles) else ''} {'centred' if centred else ''}"
            shown = shortened(line, LONGEST_LABEL)
            content = [shown] if shown == line else [shown, element("title", line)]
            place = {"x": round(x), "y": round(top + row * ROW + 12)}
            self._layer(subject).append(
                element("text", content, **place, class_=style.strip() or None)
            )

    def svg(self, width: float, height: float) -> Markup:
        box = f"0 0 {width:.0f} {height:.0f}"
        lines: list[Markup] = []
        equipment: list[Markup] = []
        for subject, inside in self._groups.items():
            names = {f"data_{key}": value for key, value in asdict(subject).items()}
            (lines if subject.line else equipment).append(element("g", inside, **names))
        shapes = self._under + lines + equipment + self._over
        label = "One-line diagram of the path"
        looks = {"class_": "diagram", "style": f"--width:{width:.0f}"}
        return element("svg", shapes, viewBox=box, **looks, role="img", aria_label=label)
