"""Which simulator a file was written for, as far as its syntax shows."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache

from hfpath.netlists.spice_input.spice_syntax import LONGEST_STATEMENT, Scope

NGSPICE, LTSPICE, PSPICE = DIALECTS = ("ngspice", "ltspice", "pspice")
PROGRAM_NAMES = {NGSPICE: "ngspice", LTSPICE: "LTspice", PSPICE: "PSpice"}

_ONLY_LTSPICE = re.compile(
    r"\.backanno"
    r"|[lcvb].* (?:[rl]ser|[rc]par|rlshunt|flux) ?="
    r"|c.* q ?=.*\bx\b"
    r"|[begi].* (?:laplace|table|tbl) ?=|i\S* \S+ \S+ r ?="
    r"|[rlc]\S* \S+ \S+ \d+(?:[rkmunp]|meg)\d+(?: |$)"
    r"|\.model \S+ d\b.*\b(?:ron|roff|vfwd|vrev|rrev) ?="
    r"|\.model \S+ c?sw\b.*\b(?:ilimit|[lv]ser) ?= ?(?!0(?:[ ,)]|$))"
    r"|\.model .*\bmfg ?="
)
# LTspice reads PSpice's syntax too, so these only rule ngspice out.
_NOT_NGSPICE = re.compile(
    r"\.model \S+ (?:[vi]switch|cap|ind)\b"
    r"|[eg]\S* \S+ \S+ (?:laplace|value) ?\{"
    r"|r\S* \S+ \S+ [a-z_]\w* [\d.{]"
    r"|t.* len ?="
    r"|.*[-+*/=({,] ?table\("
)
_FOREIGN_FUNCTION = re.compile(r"(?<![\w.])(if|limit|pwrs|stp|sdt|idt|tbl|arctan) ?\(")
_OWN_FUNCTION = re.compile(r"\.(?:func|params?) (\w+) ?\(")


@dataclass(frozen=True)
class Dialect:
    """The dialects that a file may be in. It is read as the first."""

    candidates: tuple[str, ...]

    @property
    def name(self) -> str:
        return self.candidates[0]

    @property
    def settled(self) -> bool:
        return len(self.candidates) == 1

    @property
    def caret_is_xor(self) -> bool:
        return self.settled and self.name != NGSPICE


@lru_cache(maxsize=4)
def dialect_of(top: Scope, given: str = "") -> Dialect:
    if given:
        return Dialect((given,))
    texts = [s.text[:LONGEST_STATEMENT] for scope in top.inwards for s in scope.statements]
    if any(map(_ONLY_LTSPICE.match, texts)):
        return Dialect((LTSPICE,))
    own = {found[1] for found in map(_OWN_FUNCTION.match, texts) if found}
    called = {name for text in texts if "(" in text for name in _FOREIGN_FUNCTION.findall(text)}
    if called - own or any(map(_NOT_NGSPICE.match, texts)):
        return Dialect((PSPICE, LTSPICE))
    return Dialect(DIALECTS)
