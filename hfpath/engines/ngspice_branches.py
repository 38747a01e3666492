"""Every branch's voltage and current from ngspice, read on a deck with ammeters."""

from __future__ import annotations

from functools import partial

import numpy as np

from hfpath.engines.ngspice_log import failure_of, warnings_in
from hfpath.engines.ngspice_process import RESULTS_FILE, run_deck
from hfpath.models.path import FrequencyGrid
from hfpath.netlists.branches import EARTH, Phasors
from hfpath.netlists.deck import AC_OPTIONS, Deck, ac_arguments, point_by_point
from hfpath.netlists.render import Rendering


def ngspice_phasors(
    rendering: Rendering, sweep: FrequencyGrid, driven: int, time_limit: float, warnings: list[str]
) -> Phasors:
    """``rendering`` is metered. What ngspice warns of is added to ``warnings``."""
    deck, frequency = Deck(rendering), sweep.frequencies()
    ports = [[rendering.node(end) for end in (p.plus, p.minus)] for p in rendering.circuit.ports]
    wanted = {vector: None for meter in rendering.meters.values() for vector in meter.vectors}
    pins = [node for part in rendering.circuit.parts for node in part.nodes]
    pins += [node for port in rendering.circuit.ports for node in (port.plus, port.minus)]
    nodes = {node: rendering.node(node) for node in pins}
    wanted |= {f"v({node})": None for node in nodes.values() if node != EARTH}
    write, arguments = [f"write {RESULTS_FILE}"], ac_arguments(sweep)
    analysis = [
        *AC_OPTIONS,
        *(f".save {vector}" for vector in wanted),
        ".control",
        "set filetype=binary",
        "set appendwrite",
        f"alter @{deck.ports[0].source}[acmag] = 0",
        f"alter @{deck.ports[driven].source}[acmag] = 1",
        *([f"ac {arguments}", *write] if arguments else point_by_point(frequency.tolist(), write)),
        "quit",
        ".endc",
    ]
    run = run_deck(deck.text(analysis), time_limit)
    failure = partial(failure_of, run, rendering)
    try:
        swept = np.concatenate([plot["frequency"].real for plot in run.plots])
        vectors = {name: np.concatenate([plot[name] for plot in run.plots]) for name in wanted}
    except (KeyError, ValueError):
        raise failure("gave no results") from None
    if len(swept) != len(frequency) or not np.allclose(swept, frequency, rtol=1e-10, atol=0):
        raise failure("swept other frequencies than were asked for")
    if not all(np.isfinite(values).all() for values in vectors.values()):
        raise failure("gave values that are not finite")
    warnings += warnings_in(run, rendering)
    vectors[f"v({EARTH})"] = np.zeros(len(frequency), complex)
    read = {branch: meter.read(vectors) for branch, meter in rendering.meters.items()}
    return Phasors(
        {branch: voltage for branch, (voltage, _) in read.items()},
        {branch: current for branch, (_, current) in read.items()},
        np.stack([vectors[f"v({plus})"] - vectors[f"v({minus})"] for plus, minus in ports], axis=1),
        {name: vectors[f"v({node})"] for name, node in nodes.items()},
    )
