"""The syntax of an OpenDSS script. Its commands are read as data, and none is run."""

from __future__ import annotations

import math
import operator
import os
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from hfpath.decoding import decode_text, split_lines
from hfpath.description.importers.line_data import Remarks
from hfpath.description.importers.opendss_switches import CONTROLS, Switching
from hfpath.errors import InputError, option, quote
from hfpath.files import MEGABYTE, read_bytes

LARGEST_SCRIPT = 20 * MEGABYTE  # with all the files that it redirects to
MOST_SCRIPTS = 500
DEEPEST_REDIRECT = 10

# In OpenDSS's own order, which settles both a value without a name and a shortened name.
PROPERTIES = {
    "wiredata": "rdc rac runits gmrac gmrunits radius radunits normamps emergamps diam seasons "
    "ratings capradius like",
    "linegeometry": "nconds nphases cond wire x h units normamps emergamps reduce spacing wires "
    "cncable tscable cncables tscables seasons ratings linetype like",
    "linespacing": "nconds nphases x h units like",
    "line": "bus1 bus2 linecode length phases r1 x1 r0 x0 c1 c0 rmatrix xmatrix cmatrix switch rg "
    "xg rho geometry units spacing wires earthmodel cncables tscables b1 b0 seasons ratings "
    "linetype normamps emergamps faultrate pctperm repair basefreq enabled like",
}
_COMMANDS = (
    "new edit more m ~ select save show solve enable disable plot reset compile set dump open "
    "close redirect help quit clear clearall batchedit var"
)
_MOST_SETTINGS = 5000  # of one object; `like` could double them without end
_MOST_SETTINGS_IN_ALL = 3_000_000
_NOT_COPIED = ("bus1", "bus2", "enabled")
_METRES = {"mi": 1609.344, "kf": 304.8, "km": 1e3, "m": 1.0, "me": 1.0, "ft": 0.3048}
_METRES |= {"in": 0.0254, "cm": 0.01, "mm": 0.001, "no": 0.0}
_TOKEN = re.compile(
    r"""(?P<comment>!|//)|(?P<equals>=)|"([^"]*)"?|'([^']*)'?|\(([^)]*)\)?|\[([^]]*)]?|\{([^}]*)}?"""
    r"|((?:[^\s,=!/]|/(?!/))+)"
)
_DECIMAL_COMMA = re.compile(r"=\s*[-+]?\d+,\d+")
_BINARY: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
}
_UNARY: dict[str, Callable[[float], float]] = {
    "sqr": lambda value: value * value,
    "sqrt": math.sqrt,
    "inv": lambda value: 1 / value,
}


@dataclass(frozen=True)
class DssSetting:
    """One property as it was set, under its full name."""

    name: str
    text: str
    file: str
    line: int

    def error(self, fault: str, remedy: str) -> InputError:
        cause = f"{self.name}={quote(self.text)} {fault}"
        return InputError(cause, remedy, file=self.file, line=self.line)

    def words(self) -> list[str]:
        return re.findall(r"""[^\s,|"']+""", self.text)

    def number(self, text: str | None = None) -> float:
        """A number, or arithmetic in reverse Polish notation."""
        stack: list[float] = []
        try:
            for word in self.words() if text is None else [text]:
                if word in _BINARY:
                    stack.append(_BINARY[word](stack.pop(-2), stack.pop()))
                elif word.lower() in _UNARY:
                    stack.append(_UNARY[word.lower()](stack.pop()))
                else:
                    stack.append(math.pi if word.lower() == "pi" else float(word))
        except (ValueError, IndexError, ArithmeticError):
            stack = []
        if len(stack) != 1 or not (stack[0] == 0 or 1e-30 < abs(stack[0]) < 1e30):
            raise self.error("is not a number", "Write it out, with a decimal point and no unit.")
        return stack[0]

    def count(self, most: int) -> int:
        value = self.number()
        if value != int(value) or not 1 <= value <= most:
            raise self.error("is out of range", f"Give a whole number from 1 to {most}.")
        return int(value)

    def unit(self) -> float:
        """In metres; 0 for none. OpenDSS goes by the first two letters."""
        if (key := self.text.strip().lower()[:2]) not in _METRES:
            raise self.error("is no unit of OpenDSS", "Use mi, kft, km, m, ft, in, cm or mm.")
        return _METRES[key]

    def flag(self) -> bool:
        return self.text.strip().lower().startswith(("y", "t"))


@dataclass
class DssObject:
    """``fault`` says why it cannot be imported."""

    kind: str
    name: str
    settings: list[DssSetting] = field(default_factory=list)
    fault: str = ""
    copied: bool = False


def script_text(file: str) -> str:
    content = read_bytes(file, LARGEST_SCRIPT)
    # Some exporters leave a zero byte at the end of a line. UTF-16 has far more of them.
    if content.count(0) < len(content) / 20:
        content = re.sub(rb"\x00(?=[\r\n])", b"", content)
    return decode_text(content, file)


def _in_full(word: str, names: list[str]) -> str | None:
    word = word.lower()
    return word if word in names else next((n for n in names if word and n.startswith(word)), None)


def _parameters(text: str) -> Iterator[tuple[str, str]]:
    """Each value with its name, which is empty if it has none."""
    name, held = "", None
    for token in _TOKEN.finditer(text):
        if token["comment"]:
            break
        if token["equals"]:
            name, held = held or "", None
            continue
        if held is not None:
            yield "", held
        held = token[token.lastindex or 0]
        if name:
            yield name, held
            name, held = "", None
    if held is not None:
        yield "", held


class DssScript:
    """The objects that a script leaves defined, by class and by name in lower case."""

    def __init__(self, file: str, folder: str, left_out: Remarks) -> None:
        self.objects: dict[str, dict[str, DssObject]] = {kind: {} for kind in PROPERTIES}
        self.files: list[str] = []
        self.continued_copies: list[str] = []
        self._folder = Path(os.path.realpath(folder))
        self._left_out = left_out
        self._others: Counter[str] = Counter()
        self._variables: dict[str, str] = {}
        self._active: DssObject | None = None
        self._control = ""  # the active object, if it works a switch
        self.switching = Switching()
        self._settings = 0
        self._size = 0
        self._cleared_at = ""
        self._read(file, ())
        if self._others:
            counts = (f"{count} {kind}" for kind, count in self._others.items())
            left_out.add("objects of other classes", *counts)

    def _read(self, file: str, within: tuple[str, ...]) -> None:
        text = script_text(file)
        self.files.append(file)
        self._size += len(text)
        if self._size > LARGEST_SCRIPT or len(self.files) > MOST_SCRIPTS:
            raise InputError(
                f"the script reads over {MOST_SCRIPTS} files or {LARGEST_SCRIPT // MEGABYTE} MB",
                "Import a script that redirects only to the wires, geometries and lines.",
                file=self.files[0],
            )
        within = (*within, os.path.realpath(file))
        in_comment = False
        for number, line in enumerate(split_lines(text, file), 1):
            line = line.strip()
            if in_comment or line.startswith("/*"):
                in_comment = "*/" not in line
                continue
            try:
                self._command(re.sub("^~", "~ ", line), file, number, within)
            except InputError as error:
                if error.file is None:
                    error.file, error.line = file, number
                raise

    def _command(self, text: str, file: str, line: int, within: tuple[str, ...]) -> None:
        given = _parameters(text)
        name, word = next(given, ("", ""))
        rest = ((key, self._variables.get(value.lower(), value)) for key, value in given)
        command = _in_full(word, _COMMANDS.split())
        if name:  # Line.L1.length=2, or length=2 for the object last named
            target, _, key = name.rpartition(".")
            if target:
                self._select(target, new=False)
            self._set([(key, word), *rest], text, file, line)
        elif command in ("new", "edit", "select"):
            self._select(next(rest, ("", ""))[1], new=command == "new")
            self._set(() if command == "select" else rest, text, file, line)
        elif command in ("more", "m", "~"):
            if self._active and self._active.copied:
                self.continued_copies.append(self._active.name)
            self._set(rest, text, file, line)
        elif command in ("enable", "disable"):
            self._enable(next(rest, ("", ""))[1], command == "enable", file, line)
        elif command in ("open", "close"):
            self._select(next(rest, ("", ""))[1], new=False)
            if self._active and self._active.kind == "line":
                numbers = [value for _, value in rest]
                self.switching.operate(self._active.name, *numbers[:2], opens=command == "open")
        elif command in ("redirect", "compile"):
            self._redirect(next(rest, ("", ""))[1], file, within)
        elif command == "var":
            self._variables.update((key.lower(), value) for key, value in rest if key)
        elif command in ("clear", "clearall"):
            self._cleared_at = f"{Path(file).name}:{line}"
            self._active, self._control = None, ""
        elif command == "batchedit":
            self._left_out.add("the changes of BatchEdit", f"{Path(file).name}:{line}")
        elif word:
            if command == "solve":
                self.switching.solve()
            self._left_out.add("commands, which are not run", command or word.lower()[:20])

    def _enable(self, target: str, enabled: bool, file: str, line: int) -> None:
        every_line = target.lower() == "line.*"
        for name in [f"line.{n}" for n in self.objects["line"]] if every_line else [target]:
            self._select(name, new=False)
            if self._control or (self._active and self._active.kind == "line"):
                self._set([("enabled", "yes" if enabled else "no")], "", file, line)

    def _select(self, target: str, *, new: bool) -> None:
        kind, dot, name = target.partition(".")
        if not dot and self._active:
            kind, name = self._active.kind, target
        kind = kind.lower()
        # Clear waits for new objects, as many scripts only tidy up with it at their end.
        if new and self._cleared_at:
            if any(self.objects.values()):
                self._left_out.add("all that stands before Clear", self._cleared_at)
            self.objects = {kind: {} for kind in PROPERTIES}
            self._others.clear()
            self.switching = Switching()
            self._cleared_at = ""
        known = self.objects.get(kind, {})
        if new and kind in PROPERTIES:
            if not name.strip():
                raise InputError(f"the {kind} has no name", f"Write New {kind}.NAME.")
            known.setdefault(name.lower(), DssObject(kind, name))
        elif new:
            self._others[kind[:20]] += 1
        self._active = known.get(name.lower())
        self._control = f"{kind}.{name.lower()}" if kind in CONTROLS else ""
        if self._active is None and kind in PROPERTIES:
            self._left_out.add("changes to objects that are not defined", target)

    def _set(self, given: Iterable[tuple[str, str]], text: str, file: str, line: int) -> None:
        if self._control:
            self.switching.set_control(self._control, given)
        if (active := self._active) is None:
            return
        if comma := _DECIMAL_COMMA.search(re.split("!|//", text)[0]):
            raise InputError(
                f"{quote(comma[0][1:].strip())} looks like a decimal comma, but in OpenDSS a "
                "comma separates two values",
                "Write a decimal point, or a space after the comma.",
            )
        names = PROPERTIES[active.kind].split()
        position = -1
        for key, value in given:
            name = _in_full(key, names) if key else next(iter(names[position + 1 :]), None)
            if name is None:
                active.fault = f"{quote(key or value)} is no known property"
                continue
            position = names.index(name)
            count = len(active.settings)
            if name != "like":
                active.settings.append(DssSetting(name, value, file, line))
            elif model := self.objects[active.kind].get(value.lower()):
                active.settings += [s for s in model.settings if s.name not in _NOT_COPIED]
                active.fault, active.copied = active.fault or model.fault, True
            else:
                active.fault = f"it is like {quote(value)}, which is not defined"
            if len(active.settings) > _MOST_SETTINGS:
                raise InputError(
                    f"{quote(active.name)} is changed over {_MOST_SETTINGS} times",
                    "Define it once.",
                )
            self._settings += len(active.settings) - count
            if self._settings > _MOST_SETTINGS_IN_ALL:
                raise InputError(
                    f"the script sets over {_MOST_SETTINGS_IN_ALL:,} properties, counting those "
                    "that like copies",
                    "Copy objects that are defined once, or import a part of the network.",
                )

    def _redirect(self, name: str, file: str, within: tuple[str, ...]) -> None:
        written = os.path.abspath(os.path.join(os.path.dirname(file), name.replace("\\", "/")))
        target = Path(os.path.realpath(_in_any_case(Path(written))))
        if not target.is_relative_to(self._folder):
            reason = f"files outside the script's folder, which {option('folder')} can widen"
            self._left_out.add(reason, name)
        elif not os.path.isfile(target):
            self._left_out.add("files that are missing", name)
        elif str(target) in within or len(within) > DEEPEST_REDIRECT:
            raise InputError(
                f"the redirects run in a circle, or over {DEEPEST_REDIRECT} deep, at {quote(name)}",
                "Redirect to each file from the main script.",
            )
        else:
            self._read(str(target), within)


def _in_any_case(file: Path) -> Path:
    """Scripts come from Windows, where the letter case of a file's name does not count."""
    found = Path(file.anchor)
    for part in file.parts[1:]:
        if not os.path.exists(found / part):
            try:
                part = next(n for n in sorted(os.listdir(found)) if n.lower() == part.lower())
            except (OSError, StopIteration):
                return file
        found /= part
    return found
