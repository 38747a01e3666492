"""Paths as the hand method pictures them: resistive traps, ideal filters, earthed stations."""

from paths import IDEAL_EQUIPMENT, coupling, line, sweep

TRAP = 'trap="650"'


def end(name, at, wires="B", extra="", inside="", state="earthed"):
    station = f'<station at="{at}" state="{state}"/>'
    return station + coupling(name, at, wires, f"{TRAP} {extra}", inside)


def between_ends(*middle, wires="B", far=None, extra="", inside="", points=3):
    """``middle`` between couplings at west and east; by default 20 km of a flat 110 kV line."""
    ends = end("tx", "west", wires, extra) + end("rx", "east", far or wires, extra, inside)
    return sweep(points=points) + IDEAL_EQUIPMENT + ends + ("".join(middle) or line())


def tee(extra="", km=7.5):
    """A line from west to east with a branch to spur."""
    return line(end="tee", km=12) + line("tee", km=15) + line("tee", "spur", km, extra=extra)
