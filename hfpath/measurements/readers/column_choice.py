"""Choosing the columns of a measurement's table, and settling the unit of each."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Collection
from dataclasses import replace

from hfpath.cells import is_number, is_reading
from hfpath.errors import InputError, option, quote
from hfpath.measurements.hints import Hints
from hfpath.measurements.readers import bridge_arms, conversions
from hfpath.measurements.readers.column_values import (
    Column,
    HeadedColumn,
    headed_columns,
    is_not_zero,
    unit_in_cells,
)
from hfpath.measurements.readers.headings import (
    LEVELS,
    Heading,
    base_unit,
    suits,
    understand,
)
from hfpath.measurements.readers.table_search import DataTable
from hfpath.number_grammar import parse_numbers
from hfpath.quantities import Unit, find_unit

_EXAMPLE_UNITS = {"F": "pF", "H": "mH", "rad": "deg", "Hz": "kHz", "reflected power": "%"}
# Analysers that dump a trace name its quantities above the table, and write them in SI units.
_TRACE = re.compile(r"data trace|formatted data", re.IGNORECASE)
_DECLARATION = re.compile(r"\b(?:parameters?|function)\s*[:=]\s*(.{3,60})", re.IGNORECASE)
_FULL_TURN = 6.3
_MOST_NAMED = 4
_LARGEST_LG = 10.0  # of a reading
_LARGEST_LN = 23.0
_SERIES_RESISTANCE = {"L": r"\b(?:esr|rs)\b", "C": r"\besr\b"}  # A bridge's Rs is its standard.

Found = dict[str, list[HeadedColumn]]


def choose_columns(table: DataTable, hints: Hints) -> dict[str, Column]:
    """The columns to read, by meaning, with frequency first."""
    texts = _heading_texts(table, hints)
    every = headed_columns(table, texts)
    found = _by_meaning(table, every, hints)
    needs = _needs(found, hints)
    _refuse_gain(table, found, needs)
    if "frequency" not in found or not needs:
        raise _not_understood(table, texts, found)
    columns = {}
    for meaning in ("frequency", *needs):
        first, *others = found[meaning]
        for other in others:
            if other.cells != first.cells:
                raise InputError(
                    f"columns {first.index + 1} and {other.index + 1} both hold {meaning}",
                    _name_them(),
                    line=table.heading_line,
                )
        columns[meaning] = _column(table, first, meaning, hints)
    if "Z dB" in needs:
        table.notes.append(f"{columns['Z dB'].label} is read in dB above 1 ohm")
    if conversions.first_formula(conversions.MAGNITUDE, needs) and not hints.columns:
        _note_unused(table, {column.index for column in columns.values()}, needs)
    return columns


def _name_them() -> str:
    return (
        f"Name each column in order with {option('columns')}, such as 'f Hz, R ohm, X ohm' or "
        "'f kHz, Z ohm, phase deg'; '-' skips one."
    )


def _label(headed: HeadedColumn) -> str:
    return f"column {headed.index + 1} ({quote(headed.heading)})"


def _by_meaning(table: DataTable, every: list[HeadedColumn], hints: Hints) -> Found:
    found: Found = {}
    for headed in every:
        if headed.meaning and any(
            map(bool if headed.meaning == "arm" else is_number, headed.cells)
        ):
            found.setdefault(headed.meaning, []).append(headed)
        elif headed.meaning and not any(headed.cells):
            table.notes.append(f"{_label(headed)} is empty")
    for meaning, columns in found.items():  # Some programs list a quantity and its logarithm.
        found[meaning] = [c for c in columns if not understand(c.heading).logarithm] or columns
    unsigned = "R" in found and not {"C", "Cs", "X", "|X|"}.isdisjoint(found)
    if unsigned and "arm" not in found and not hints.columns:
        for headed in every:
            if bridge_arms.can_only_be_arms(bridge_arms.without_dittos(headed.cells)):
                found.setdefault("arm", []).append(headed)
                table.notes.append(f"{_label(headed)} is taken to give the sign of X")
    if "arm" in found or hints.arm:
        if "Cs" in found and "R" in found and "C" not in found:
            found["C"] = found.pop("Cs")
    else:
        _settle_circuit(found)
    if "arm" in found and "C" in found:  # With the capacitor shorted, no arm holds it.
        arm, sizes = found["arm"][0], found["C"][0].cells
        pairs = zip(arm.cells, sizes, strict=True)
        cells = [
            cell or ("+" if bridge_arms.shorted_capacitor(size) else "") for cell, size in pairs
        ]
        found["arm"][0] = replace(arm, cells=cells)
    return found


def _settle_circuit(found: Found) -> None:
    """A plain L or C is in series beside an ESR, and in parallel beside Rp."""
    for name, in_series in _SERIES_RESISTANCE.items():
        if name not in found:
            continue
        if "R" in found and re.search(in_series, found["R"][0].heading, re.IGNORECASE):
            found.setdefault(f"{name}s", found.pop(name))
        elif "Rp" in found and "R" not in found:
            found.setdefault(f"{name}p", found.pop(name))


def _heading_texts(table: DataTable, hints: Hints) -> list[str]:
    if hints.columns is None:
        return _declared_traces(table) or table.headings
    texts = [text.strip() for text in hints.columns.split(";" if ";" in hints.columns else ",")]
    for text in texts:
        if text not in ("", "-") and understand(text).meaning is None:
            raise InputError(
                f"{quote(text)} in {option('columns')} is not a known quantity",
                "Use f, R, X, Z, phase, C, arm, Ls, Cp, D, Q, G, B, attenuation, return loss, "
                "SWR, reflected power %, p0, p1, p2, S11 dB, S21 re and the like, each with its "
                "unit.",
            )
    numeric = [index for index in range(table.width) if any(map(is_reading, table.column(index)))]
    if not numeric[-1] < len(texts) <= table.width:
        raise InputError(
            f"{option('columns')} names {len(texts)} columns, but the table has {table.width}",
            "Name each one in order; '-' skips one.",
            line=table.rows[0].line,
        )
    return texts


def _declared_traces(table: DataTable) -> list[str] | None:
    """Headings for two anonymous traces, from a line like ``MEASURE PARAMETER: Ls-Rs``."""
    declared = next(filter(None, map(_DECLARATION.search, table.preamble)), None)
    traces = [
        index
        for index, text in enumerate(table.headings)
        if _TRACE.search(text) and any(map(is_not_zero, table.column(index)))
    ]
    if not declared or len(traces) != 2:
        return None
    words = re.split(r"[-\s,]+", declared[1].strip())
    for cut in range(len(words) - 1, 0, -1):
        names = [" ".join(words[:cut]), " ".join(words[cut:])]
        meanings = [understand(name).meaning or "" for name in names]
        if conversions.first_formula(conversions.IMPEDANCE, meanings):
            texts = [
                "f Hz" if understand(text) == Heading("frequency") else text
                for text in table.headings
            ]
            for index, name, meaning in zip(traces, names, meanings, strict=True):
                stated = understand(name).unit or meaning == "phase"
                texts[index] = name if stated else f"{name} {base_unit(meaning)}"
            table.notes.append(f"the traces are read as {quote(declared[1])}, in Hz and SI units")
            return texts
    return None


def _needs(found: Collection[str], hints: Hints) -> list[str]:
    """The meanings from which each curve is best made."""
    impedance = conversions.first_formula(conversions.IMPEDANCE, found)
    reflection = conversions.first_formula(conversions.REFLECTION, found)
    needs = list(impedance or conversions.first_formula(conversions.MAGNITUDE, found))
    if impedance and "arm" in found:
        needs.append("arm")
    needs += [curve for curve in ("attenuation", "return loss") if curve in found]
    if "attenuation" not in found or hints.through:
        needs += conversions.first_formula(conversions.TRANSMISSION, found)
    if "return loss" not in found or not impedance:
        needs += reflection
    source = [level for level in ("p1", "p0") if level in found][:1]
    # A protocol that also holds the worked-out curve needs no hints, unless they are given.
    if source and "p2" in found and (conversions.stated_purpose(hints) or not needs):
        needs += [*source, "p2"]
    return needs


def _refuse_gain(table: DataTable, found: Found, needs: list[str]) -> None:
    gains = {i for i, text in enumerate(table.headings) if understand(text).meaning == "gain"}
    misused = any(
        found[need][0].index in gains
        for need in needs
        if not need.startswith(("S21", "attenuation"))
    )
    if misused or (gains and not needs):
        raise InputError(
            f"{quote(table.headings[min(gains)])} is a gain, not an impedance",
            "Export the impedance instead. If the gain is S21 between matched ends, name the "
            f"columns so in {option('columns')}: 'S21 dB', or 'S21 re' and 'S21 im'.",
            line=table.heading_line,
        )


def _not_understood(table: DataTable, texts: list[str], found: Collection[str]) -> InputError:
    if not any(texts):
        cause = f"no headings are found for the table's {table.width} columns"
    elif "frequency" not in found:
        cause = f"no heading in {quote('; '.join(texts))} is a frequency"
    elif empty := [
        text for index, text in enumerate(texts) if text and not any(table.column(index))
    ]:
        cause = f"the column {quote(empty[0])} is empty, and the others give no curve"
    elif {"L", "C"} & set(found):
        cause = (
            "the headings do not say whether the circuit is series (Ls, Cs) or parallel (Lp, Cp)"
        )
    elif "R" in found:
        cause = "a resistance needs X, or C and the arm, beside it; a magnitude is headed Z"
    elif wave := next((text for text in texts if re.search(r"\bS[12]1\b", text)), None):
        cause = f"{quote(wave)} does not say whether it is in dB, or which part it is"
    else:
        cause = (
            f"the headings {quote('; '.join(texts))} give no impedance, attenuation or return loss"
        )
    unknown = [
        quote(text)
        for index, text in enumerate(texts)
        if text not in ("", "-")
        and not understand(text).meaning
        and any(map(is_number, table.column(index)))
    ]
    if unknown and "frequency" in found:
        named = " or ".join(list(dict.fromkeys(unknown))[:_MOST_NAMED])
        cause = f"the heading {named} is not understood, and {cause}"
    return InputError(cause, _name_them(), line=table.heading_line)


def _column(table: DataTable, headed: HeadedColumn, meaning: str, hints: Hints) -> Column:
    heading, base = understand(headed.heading), base_unit(meaning)
    column = Column(headed.index, headed.cells, _label(headed), Unit(base))
    if meaning == "arm":
        return replace(
            column, cells=bridge_arms.without_dittos(headed.cells), translate=bridge_arms.arm_sign
        )
    if meaning == "C":
        column = replace(column, translate=bridge_arms.shorted_capacitor)
    if headed.doubt:
        table.notes.append(f"{column.label} {headed.doubt}")
    if heading.strange:
        words = quote(" ".join(heading.strange))
        table.notes.append(f"{column.label} is read as {meaning}, though {words} is not understood")
    unit = heading.unit
    if meaning == "frequency" and hints.frequency_unit:
        if unit not in (None, flagged := find_unit(hints.frequency_unit)):
            raise InputError(
                f"{option('frequency_unit')} contradicts {column.label}", "Leave it out."
            )
        unit = flagged
    if unit is None and (own := unit_in_cells(headed.cells, base)) and suits(own, meaning):
        unit, column = own, replace(column, needs_own_unit=True)
    unit = unit or _evident_unit(table, column, heading)
    if unit is None:
        example = f"{meaning} {_EXAMPLE_UNITS.get(base or meaning, base)}".strip()
        raise InputError(
            f"{column.label} has no unit that is known",
            f"Give it with {option('frequency_unit')}, such as Hz or kHz."
            if meaning == "frequency"
            else f"Write it in the heading, like {example!r}, "
            f"or name the columns with {option('columns')}.",
            line=table.heading_line,
        )
    # Naming a column anew does not change what the file says of its numbers.
    in_file = "".join(table.headings[headed.index : headed.index + 1])
    stated = understand(in_file)
    if stated.meaning != heading.meaning:
        stated = Heading()
    if stated.unit and stated.unit.factor != unit.factor and hints.columns:
        table.notes.append(f"{column.label} overrides the unit in the file's {quote(in_file)}")
    log_base = _log_base(table, column, heading if heading.logarithm else stated)
    return replace(column, unit=unit, negated=heading.negated, log_base=log_base)


def _log_base(table: DataTable, column: Column, heading: Heading) -> float:
    """A plain ``log`` may be to either base, or only say how the points are spaced."""
    if heading.logarithm != "log":
        return heading.log_base
    if _exceeds(column.cells, _LARGEST_LN):
        table.notes.append(f"{column.label} is too large for a logarithm, and is read as it stands")
        return 0.0
    if heading.meaning != "frequency" or _exceeds(column.cells, _LARGEST_LG):
        raise InputError(
            f"{column.label} is headed 'log', which does not tell the logarithm's base",
            f"Write 'lg' or 'ln' in the heading or in {option('columns')}, or remove the word.",
            line=table.heading_line,
        )
    table.notes.append(f"the file's 'log' in {column.label} is read as a logarithm to base 10")
    return heading.log_base


def _evident_unit(table: DataTable, column: Column, heading: Heading) -> Unit | None:
    """The unit of a column that states none, where people use only one."""
    base = column.unit.base
    if heading.doubtful or heading.meaning in LEVELS:
        return None
    if base in ("ohm", "dB"):
        table.notes.append(f"{column.label} has no unit; it is read in {base}")
    if base in ("ohm", "dB", ""):
        return column.unit
    if base == "rad" and _exceeds(column.cells, _FULL_TURN):
        table.notes.append(f"{column.label} has no unit; its values can only be degrees")
        return find_unit("deg")
    return None


def _exceeds(cells: list[str], limit: float) -> bool:
    """Whether some cell is surely larger, whichever the decimal mark."""
    for cell in cells:
        with contextlib.suppress(InputError):
            if min(map(abs, parse_numbers(cell)), default=0.0) > limit:
                return True
    return False


def _note_unused(table: DataTable, used: set[int], needs: list[str]) -> None:
    """A column beside a magnitude may be its phase under an unknown name."""
    if conversions.first_formula(conversions.IMPEDANCE, needs):
        return
    for index in range(min(used), table.width):
        if index not in used and any(map(is_number, table.column(index))):
            heading = "".join(table.headings[index : index + 1])
            headed = f", and is headed {quote(heading)}" if heading else ""
            remedy = f"{option('columns')} can name it"
            table.notes.append(f"column {index + 1} is not used{headed}; {remedy}")
