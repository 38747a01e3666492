"""What a line asks of its equipment: the book's tables 6.1 and 6.3, and named sets of limits."""

from collections.abc import Mapping
from typing import NamedTuple

from hfpath.errors import InputError, option, quote, suggest

SCHEMES = ("phase-to-earth", "phase-to-phase", "intra-phase")

# For line voltages in kV: the line's impedance (table 6.1) and the least blocking resistance
# (table 6.3) in ohm, for each scheme. The book knows intra-phase paths only at 330 kV.
# Each class reaches up to the highest voltage for its equipment, so 230 kV counts as 220 kV.
_TABLES = {
    (35, 245): ((450, 650), (400, 570)),
    (330, 362): ((330, 480), (300, 430), (200, 290)),
    (500, 550): ((310, 440), (280, 400)),
    (750, 800): ((280, 400), (250, 400)),
}


def _line(voltage: float | None, scheme: str | None) -> tuple[float, str]:
    """The voltage in kV and the scheme, with their defaults."""
    scheme = scheme or SCHEMES[0]
    if scheme not in SCHEMES:
        raise InputError(f"there is no scheme {quote(scheme)}", suggest(scheme, SCHEMES))
    return voltage / 1e3 if voltage else 330 if scheme == "intra-phase" else 220, scheme


def tabulated(voltage: float | None, scheme: str | None) -> dict[str, float]:
    """The ``line_impedance`` and the least ``resistance``; by default 35-220 kV, to earth."""
    kilovolts, scheme = _line(voltage, scheme)
    for (low, high), row in _TABLES.items():
        if low <= kilovolts <= high and SCHEMES.index(scheme) < len(row):
            line, resistance = row[SCHEMES.index(scheme)]
            return {"line_impedance": line, "resistance": resistance}
    raise InputError(
        f"there are no default values for {scheme} coupling at {kilovolts:g} kV",
        "They cover 35 to 230, 330 or 345, 500, and 750 or 765 kV, and intra-phase coupling at "
        "330 kV. "
        f"Leave out {option('voltage')} and {option('scheme')}, and give {option('resistance')} "
        f"or {option('line_impedance')}.",
    )


def unused_table_options(voltage: float | None, scheme: str | None) -> list[str]:
    """The warnings for a case in which nothing is taken from those tables."""
    return [
        f"{option(name)} has no effect here, as no default value depends on it"
        for name, value in (("voltage", voltage), ("scheme", scheme))
        if value
    ]


class NormRow(NamedTuple):
    """Limits for one role, by the keywords of its norms. ``voltages`` are in V."""

    role: str
    scheme: str | None
    voltages: tuple[float, float]
    line_impedance: float | None
    limits: Mapping[str, float]


class NormSet(NamedTuple):
    name: str
    rows: tuple[NormRow, ...]

    def row(self, role: str, voltage: float | None, scheme: str | None) -> NormRow:
        """The first that fits. The only one for a role needs no voltage or scheme to choose it."""
        kilovolts, chosen = _line(voltage, scheme)
        rows = [row for row in self.rows if row.role == role]
        if not rows:
            covered = ", ".join(dict.fromkeys(row.role for row in self.rows))
            raise InputError(
                f"the specification {quote(self.name)} sets no limit for a {role}",
                f"It covers: {covered}.",
            )
        if len(rows) == 1 and not voltage and not scheme:
            return rows[0]
        for row in rows:
            if (
                row.scheme in (None, chosen)
                and row.voltages[0] <= kilovolts * 1e3 <= row.voltages[1]
            ):
                return row
        raise InputError(
            f"the specification {quote(self.name)} has no {chosen} limit for a {role} at "
            f"{kilovolts:g} kV",
            f"Choose one of its limits with {option('voltage')} and {option('scheme')}.",
        )
