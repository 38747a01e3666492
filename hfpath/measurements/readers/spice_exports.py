"""The AC text exports of LTspice and ngspice, as a table with one number in each cell."""

from __future__ import annotations

import re

from hfpath.cells import Row, is_workbook, tidy_rows
from hfpath.decoding import decode_text, split_lines
from hfpath.errors import InputError, quote
from hfpath.files import FileName
from hfpath.measurements.readers.table_search import DataTable

_HEAD = 20_000
_MOST_TRACES = 200
_NUMBER = r"[-+]?\d\.\d+[eE][-+]\d+"
_HEADING = re.compile(r"(?P<tabs>(?i:freq)\. *\t)|(?:Index +)?frequency +(?=\S)")
_START = re.compile(
    rf"^ *(?:{_HEADING.pattern})(?P<names>.*)\n(?P<rule>-{{20}})?(?:.*\n){{0,2}}?"
    rf"(?P<row>(?:\d+\t| *){_NUMBER}\s.*)",
    re.MULTILINE,
)
_DATA = re.compile(rf"(?:\d+\s+)?{_NUMBER}\s")
_PAIR = re.compile(rf"\(?({_NUMBER})(dB)?,\s*({_NUMBER})(?:[^\s\d)]{{0,2}}\))?")
_CELL = re.compile(rf"{_PAIR.pattern}|\S+")
_VOLTAGE = r"v\([^()]+\)"
_CURRENT = r"(?:i\w?\([^()]+\)|\w+#branch)"
# What a trace is, and the unit of its parts.
_SUBJECTS = {
    rf"-?{_VOLTAGE}/\(?-?{_CURRENT}\)?|{_VOLTAGE}|z(?:in|out|11|_1_1)?(?:\(\w+\))?": ("Z", "ohm"),
    rf"-?{_CURRENT}/{_VOLTAGE}|y(?:in|out)?(?:\(\w+\))?": ("Y", "S"),
    rf"{_VOLTAGE}/{_VOLTAGE}": ("gain", ""),
    r"s_?1_?1(?:\(\w+\))?": ("S11", ""),
    r"s_?2_?1(?:\(\w+\))?": ("S21", ""),
}
_FUNCTIONS = {
    "real": "real|re|vr",
    "imaginary": "imag|im|vi",
    "magnitude": "mag|abs|vm",
    "dB": "db|vdb",
    "phase": "ph|cph|phase|vp",
}
_AS_EXPORTED = str.maketrans(";", "\t", '"\r')  # after a spreadsheet has saved it
_HALF_TURN = 3.1416

Trace = tuple[str, str]  # an expression, and which part of it; "" if that is not known


def spice_table(content: bytes, file: FileName, *, named: bool) -> DataTable | None:
    """None if it is no such export. ``named`` is true if the user names the columns."""
    if is_workbook(content) or not _is_export(decode_text(content[:_HEAD], file)):
        return None
    # ngspice prints in pages, and continues a wide table below itself.
    points: dict[tuple[str, ...], tuple[int, dict[Trace, str]]] = {}
    names: list[str] = []
    heading_line = None
    for number, written in enumerate(split_lines(decode_text(content, file), file), 1):
        line = written.translate(_AS_EXPORTED).strip()
        if heading := _HEADING.match(line):
            names = line[heading.end() :].split("\t" if heading["tabs"] else None)
            heading_line = heading_line or number
            width = 2 if line.startswith("Index") else 1
        elif names and _DATA.match(line):
            cells = [cell[0] for cell in _CELL.finditer(line)]
            values = _values(names, cells[width:], number)
            known = points.setdefault(tuple(cells[:width]), (number, {}))[1]
            if known.keys() & values.keys():
                raise InputError(
                    "a second run begins here", "Export one step or analysis.", line=number
                )
            known |= values
    if not points:
        return None
    traces = list(dict.fromkeys(trace for _, values in points.values() for trace in values))
    if len(traces) > _MOST_TRACES:
        raise InputError(f"the file is over the limit of {_MOST_TRACES} traces", "Export only one.")
    rows: list[Row] = tidy_rows(
        (line, [*axis, *(values.get(trace, "") for trace in traces)])
        for axis, (line, values) in points.items()
    )
    axes = ["", "frequency Hz"][-len(next(iter(points))) :]
    table = DataTable(axes, rows, "\t", heading_line)
    notes: list[str] = []
    for trace in traces:
        table.headings.append(_heading(trace, table.column(len(table.headings)), notes))
    table.notes += [] if named else dict.fromkeys(notes)
    return table


def _is_export(head: str) -> bool:
    """An instrument's table may begin alike, but has no ruled heading, pairs or node voltages."""
    start = _START.search(head.translate(_AS_EXPORTED))
    if not start:
        return False
    names = [name for name in start["names"].split() if name != "frequency"]
    voltages = all(re.search(r"\bv(?:[rimp]|db)?\(", name, re.IGNORECASE) for name in names)
    ruled = start["rule"] and start[0].startswith("Index")
    return bool(ruled or _PAIR.search(start["row"]) or voltages or names[:1] == names[1:2])


def _values(names: list[str], cells: list[str], line: int) -> dict[Trace, str]:
    """A complex value is one cell, or two under the same name."""
    if len(cells) != len(names):
        raise InputError(
            f"this row has {len(cells)} values, but {len(names)} traces are named",
            "Export the data again.",
            line=line,
        )
    values: dict[Trace, str] = {}
    for name, cell in zip(names, cells, strict=True):
        if pair := _PAIR.fullmatch(cell):
            first, second = ("dB", "phase deg") if pair[2] else ("real", "imaginary")
            values[name, first], values[name, second] = pair[1], pair[3]
        elif name == "frequency":
            continue
        elif (name, "") in values:
            values[name, "real"], values[name, "imaginary"] = values.pop((name, "")), cell
        else:
            values[name, ""] = cell
    return values


def _heading(trace: Trace, cells: list[str], notes: list[str]) -> str:
    """A trace under a usual heading, or else under one that names no quantity."""
    written, part = trace
    name = written.lower().replace(" ", "")
    for meaning, functions in _FUNCTIONS.items():
        if not part and (call := re.fullmatch(rf"({functions})\((.+)\)", name)):
            part, name = meaning, f"v({call[2]})" if call[1].startswith("v") else call[2]
    subject = next((s for pattern, s in _SUBJECTS.items() if re.fullmatch(pattern, name)), None)
    if not (subject and part):
        # Its words must not be taken for a quantity's, as the R of I(R) would be.
        return f"unknown trace {written}"
    if re.fullmatch(_VOLTAGE, name):
        notes.append(f"{quote(name)} is read as an impedance, which holds only if 1 A drives it")
    if part == "phase":
        sizes = (abs(float(cell)) for cell in cells if re.fullmatch(_NUMBER, cell))
        unit = "deg" if max(sizes, default=0.0) > _HALF_TURN else "rad"
        notes.append(f"{quote(written)} has no unit; it is read in {unit}")
        return f"{subject[0]} phase {unit}"
    unit = "" if part in ("dB", "phase deg") else subject[1]
    return f"{subject[0]} {part} {unit}".strip()
