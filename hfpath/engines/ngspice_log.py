"""What ngspice said about a circuit, put down to the user's own subcircuits and their lines."""

from __future__ import annotations

import re

from hfpath.engines.ngspice_process import NgspiceRun
from hfpath.errors import SimulatorError, quote
from hfpath.files import one_line
from hfpath.models.equipment.component import SpiceSubcircuit
from hfpath.netlists.render import Rendering

_MOST_WARNINGS = 20
_WARNING = re.compile(r"warning|error|ignored|not positive definite|incomplete set", re.IGNORECASE)
# Steps of the search for an operating point. Only its last resort casts doubt on the result.
_SEARCH = re.compile(r"gmin|source step|supplies reduced", re.IGNORECASE)
_LAST_RESORT = "Transient op finished successfully"
_CAUSES = (
    (
        re.compile(r"source stepping failed|operating point could not", re.IGNORECASE),
        "found no operating point",
        "Look in the model for a loop of voltage sources, or a law with no value at rest.",
    ),
    (
        re.compile("timestep too small", re.IGNORECASE),
        "could not follow the transient",
        "Try a much shorter time step, or put a small capacitance across what switches.",
    ),
)


def warnings_in(run: NgspiceRun, rendering: Rendering) -> list[str]:
    """For a run that gave results. Without a subcircuit, the exact solution is the check."""
    if not rendering.subcircuits:
        return []
    found, heading = [], ""
    for line in map(one_line, run.log.splitlines()):
        if "Model issue" in line:
            continue
        if line.strip().startswith(".model"):  # the lines after it are about this model
            heading = line
        elif _LAST_RESORT in line:
            found.append(
                f"{_place(run.log, rendering)}: ngspice found the operating point only by letting "
                "the circuit settle for a time, so it may be inexact."
            )
        elif _WARNING.search(line) and not _SEARCH.search(line):
            about = f"{heading} {line}" if "ignored" in line else line
            said = re.sub(r"(?i)^\s*warning\W*", "", line).rstrip(" .")[:200]
            found.append(f"{_place(about, rendering)}: ngspice warns: {said}.")
    found = list(dict.fromkeys(found))
    more = len(found) - _MOST_WARNINGS
    return found[:_MOST_WARNINGS] + [f"ngspice gave {more} more warnings."] * (more > 0)


def failure_of(run: NgspiceRun, rendering: Rendering, cause: str) -> SimulatorError:
    """The error for a run whose data is missing or wrong."""
    if not rendering.subcircuits or not (run.complaints or run.status < 0) or run.disk_was_full:
        return run.failure(cause)
    remedy = "Check the model there, and its pins and parameters."
    for pattern, known_cause, known_remedy in _CAUSES:
        if pattern.search(run.log):
            cause, remedy = known_cause, known_remedy
    return SimulatorError(f"{_place(run.log, rendering)}: {run.failure(cause).cause}", remedy)


def subcircuit_names(rendering: Rendering) -> str:
    return _place("", rendering)


def _place(said: str, rendering: Rendering) -> str:
    """The subcircuits that ``said`` names, or else all of them."""
    said = said.lower()
    inside = {
        instance: re.findall(rf"\b{instance}[.:](\w+)", said) for instance in rendering.subcircuits
    }
    places = []
    for instance in [each for each in inside if inside[each]] or inside:
        component = rendering.subcircuits[instance]
        body = component.body
        assert isinstance(body, SpiceSubcircuit)
        lines, line = dict(body.lines), ""
        for name in inside[instance]:
            added = re.search(r"_line(\d+)", name)
            if number := lines.get(name, added and added[1]):
                line = f":{number}"
                break
        places.append(f"{quote(component.name)} (subcircuit {body.name}, {body.source}{line})")
    return " or ".join(list(dict.fromkeys(places))[:5])
