"""Which conductors of its lines an OpenDSS script leaves open, by command or by a control."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from hfpath.description.importers.line_data import Remarks
from hfpath.errors import InputError, quote

# The properties of each class that matter here. Those of SwtControl are all, in OpenDSS's order.
_PROTECTION = ("monitoredobj", "monitoredterm", "switchedobj", "switchedterm")
CONTROLS = {
    "swtcontrol": ("switchedobj", "switchedterm", "action", "lock", "delay", "normal", "state"),
    "fuse": _PROTECTION,
    "recloser": _PROTECTION,
    "relay": _PROTECTION,
}
_ALL = 0


@dataclass
class _Terminal:
    all_open: bool = False
    singly: dict[int, bool] = field(default_factory=dict)


@dataclass
class _Control:
    line: str = ""
    terminal: str = "1"
    locked: bool = False
    enabled: bool = True
    has_state: bool = False


def _whole_number(text: str) -> int:
    if not (text.isdecimal() and len(text) < 6):
        raise InputError(
            f"{quote(text)} is not the number of a terminal or conductor",
            "Write it as in Open Line.NAME 1.",
        )
    return int(text)


class Switching:
    """Each terminal is switched on its own, and apart from Enable and Disable."""

    def __init__(self) -> None:
        self._terminals: dict[tuple[str, int], _Terminal] = {}
        self._last_terminal: dict[str, int] = {}
        self._controls: dict[str, _Control] = {}
        self._waiting: dict[str, bool] = {}  # whether each control opens at the next Solve

    def operate(self, line: str, terminal: str = "0", conductor: str = "0", *, opens: bool) -> None:
        """Without a valid terminal, OpenDSS takes the one that was last used."""
        line = line.lower()
        if (end := _whole_number(terminal)) in (1, 2):
            self._last_terminal[line] = end
        key = line, self._last_terminal.get(line, 1)
        if (wire := _whole_number(conductor)) == _ALL:
            self._terminals[key] = _Terminal(opens)
        else:
            self._terminals.setdefault(key, _Terminal()).singly[wire] = opens

    def open_conductors(self, line: str, count: int) -> int:
        """How many are open at one end or both."""
        ends = [self._terminals.get((line.lower(), end), _Terminal()) for end in (1, 2)]
        return sum(any(e.singly.get(k, e.all_open) for e in ends) for k in range(1, count + 1))

    def set_control(self, name: str, given: Iterable[tuple[str, str]]) -> None:
        kind = name.partition(".")[0]
        control, names = self._controls.setdefault(name, _Control()), CONTROLS[kind]
        position = -1
        for written, text in given:
            key, value = written.lower(), text.strip().lower()
            if key:
                known = (*names, "state", "action", "enabled")
                key = next((each for each in known if each.startswith(key)), "")
            elif position + 1 < len(names):
                key = names[position + 1]
            position = names.index(key) if key in names else len(names)
            if key.endswith("obj"):
                control.line = value.removeprefix("line.") if value.startswith("line.") else ""
            elif key.endswith("term"):
                control.terminal = value
            elif key == "lock":
                control.locked = value.startswith(("y", "t"))
            elif key == "enabled":
                control.enabled = value.startswith(("y", "t"))
            elif key in ("state", "action", "normal") and not control.locked:
                self._command(name, key, value.replace(",", " ").split())

    def _command(self, name: str, key: str, states: list[str]) -> None:
        """A SwtControl's State acts at once; its Action and Normal wait for a solution."""
        control = self._controls[name]
        opens = [state.startswith(("o", "t")) for state in states]  # open or trip
        if name.startswith("swtcontrol.") and key != "state":
            self._waiting[name] = any(opens)
            return
        self._waiting.pop(name, None)
        control.has_state = True
        for wire, is_open in enumerate(opens, _ALL if len(opens) == 1 else 1):
            self.operate(control.line, control.terminal, str(wire), opens=is_open)

    def solve(self) -> None:
        for name, opens in self._waiting.items():
            control = self._controls[name]
            if control.enabled and not control.locked:
                self.operate(control.line, control.terminal, opens=opens)
        self._waiting.clear()

    def finish(self, assumed: Remarks) -> None:
        """Settle the controls whose Action or Normal no Solve has carried out."""
        for name, opens in list(self._waiting.items()):
            control = self._controls[name]
            if opens == bool(self.open_conductors(control.line, 1)):
                continue
            if control.has_state:
                del self._waiting[name]
                assumed.add("the State of a control, which a Solve would change", name)
            elif control.enabled and not control.locked:
                assumed.add("the Action or Normal of a control, as after a Solve", name)
        self.solve()
