"""The response of a path in time, from ngspice and the same models as its netlist."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from hfpath.analysis.preparation import prepare
from hfpath.analysis.probes.probe_points import as_names
from hfpath.analysis.probes.transient_probes import TransientProbes
from hfpath.analysis.result import PortName
from hfpath.analysis.sweep_warnings import ripple_swing
from hfpath.analysis.transient_result import Transient
from hfpath.analysis.transient_warnings import (
    corona_warnings,
    energy_warnings,
    spill_warnings,
    wire_ends,
)
from hfpath.engines.fitted_netlist import FittedNetlist, fit_netlist
from hfpath.engines.ngspice_process import DEFAULT_TIME_LIMIT, ngspice_version
from hfpath.engines.ngspice_transient import TransientJob
from hfpath.errors import InputError, quote
from hfpath.files import FileName
from hfpath.generators.macromodels.block_models import CARRIER_BAND
from hfpath.generators.path_circuit import build_circuit
from hfpath.models import layout, stimuli
from hfpath.models.equipment.component import Band
from hfpath.models.path import CircuitPort, ResolvedPath, node, port_index
from hfpath.models.topology import all_lines
from hfpath.netlists.cards import LEAK
from hfpath.netlists.circuit import Circuit
from hfpath.numerics.arrays import RealArray
from hfpath.numerics.lumped import GROUND
from hfpath.numerics.waveforms import on_even_steps
from hfpath.quantities import format_quantity, to_si

Waveform = FileName | tuple[ArrayLike, ArrayLike] | RealArray

MOST_STEPS = 2_000_000
MOST_VALUES = 16_000_000
MOST_PROBES = 32

_PASSAGES = 6  # of the longest way, before a path is taken to have settled
_SHORTEST_SETTLING = 100e-6  # for traps and filters to ring down
_FEWEST_STEPS = 200
_STEPS_IN_A_LONG_RECORD = 200_000  # or up to 2.5 times as many, as the step is rounded down
_CHECKED_POINTS = 401  # of the sweep, at which the models are held against the exact solution


def transient(
    path: ResolvedPath,
    *,
    port: PortName = 1,
    burst: float | str | None = None,
    waveform: Waveform | None = None,
    channel: int | str | None = None,
    amplitude: float | str | None = None,
    rise: float | str | None = None,
    length: float | str | None = None,
    duration: float | str | None = None,
    time_step: float | str | None = None,
    probes: Iterable[str] | str = (),
    timeout: float | str = DEFAULT_TIME_LIMIT,
) -> Transient:
    """Drive one port with an EMF behind its resistance, from rest, in ngspice.

    The EMF is a step, unless ``burst`` or ``waveform`` is given. Each value is a number in SI, or
    text with its unit. The result is checked against a run with another time step, and is
    refined until two runs agree. A subcircuit that diverges or stalls even then is an error.

    Parameters
    ----------
    path : Path
        Its lines get the same fitted models as in its netlist.
    port : int or str
        The driven port, by name or by number from 1.
    burst : float or str, optional
        The frequency of a tone burst, in hertz.
    waveform : file name or (times, voltages), optional
        A table of time and voltage, an oscilloscope's CSV file or a COMTRADE record; or two
        arrays in seconds and volts. A long one is thinned to what the time step needs.
    channel : int or str, optional
        The channel of that file, by name or by number from 1. By default its first voltage.
    amplitude : float or str, optional
        The EMF of a step or the peak EMF of a burst, in volts; 1 V by default.
    rise : float or str, optional
        A step's rise time, in seconds; 1 us by default.
    length : float or str, optional
        A burst's length, in seconds. By default the duration, or until the path has settled.
    duration : float or str, optional
        In seconds. By default, until the path has answered.
    time_step : float or str, optional
        In seconds. By default, short against the source and the shortest delay.
    probes : sequence of str
        Nodes, such as ``"east.B"``, whose voltages to earth are wanted beside the ports'; and
        elements as `probe` names them, such as ``"rx.trap.C1"``, for their voltages and currents.
    timeout : float or str
        The time limit of all ngspice's runs together, in seconds.

    Returns
    -------
    Transient
        ``time`` in seconds; ``emf``, and ``voltages`` by port and probe, in volts; ``currents``
        in amperes; the ratings that are ``exceeded``; the ``band`` in which the models are valid,
        in hertz; ``warnings``; and the ``netlist``.

    Examples
    --------
    A tone takes 267 us to cross 80 km of line.

    >>> import hfpath as hf
    >>> line = hf.load("examples/bare-line.xml")
    >>> result = hf.transient(line, burst="100 kHz", duration="0.3 ms")
    >>> arrived = abs(result.voltages["rx"]) > 0.01
    >>> print(f"{result.time[arrived][0] * 1e3:.2f} ms")
    0.27 ms
    """
    prepared = prepare(path)
    burst, rise = _positive(burst, "Hz", "burst"), _positive(rise, "s", "rise")
    length, duration = _positive(length, "s", "length"), _positive(duration, "s", "duration")
    time_step = _positive(time_step, "s", "time_step")
    timeout = timeout if isinstance(timeout, float | None) else to_si(timeout, "s", "timeout")
    driven = port_index(path, port)
    asked = as_names(probes)
    if len(asked) > MOST_PROBES:
        raise InputError(f"there are {len(asked)} probes", f"Give at most {MOST_PROBES}.")
    nodes = _node_names(path)
    at_nodes = [each for each in asked if each in nodes]
    circuit = build_circuit(_with_probes(path, at_nodes)) if at_nodes else prepared.circuit
    watch = TransientProbes.of(prepared, [each for each in asked if each not in nodes], nodes)
    settling = max(_SHORTEST_SETTLING, _PASSAGES * _longest_travel(circuit, driven))
    if burst and length is None:
        length = duration
    if channel is not None and not isinstance(waveform, str | os.PathLike):
        raise InputError("channel has no meaning without a waveform file", "Leave it out.")
    source = _source(burst, waveform, channel, amplitude, rise, length, settling)

    sweep = replace(path.sweep, points=min(path.sweep.points, _CHECKED_POINTS))
    if burst and not sweep.start <= burst <= sweep.stop:
        ends = min(burst, sweep.start), max(burst, sweep.stop)
        sweep = replace(sweep, start=ends[0], stop=ends[1], points=_CHECKED_POINTS)
    fitted = fit_netlist(circuit, sweep)
    rendering = fitted.render(metered=bool(watch))
    vectors = watch.vectors(rendering) if watch else []
    duration, kept = duration or source.duration, len(circuit.ports) + len(vectors)
    most = min(MOST_STEPS, MOST_VALUES // (2 + kept))
    time = _times(fitted, source, duration, time_step, waveform is not None, most)
    if waveform is not None:
        source = stimuli.for_steps(source, time)
    emf, band = source.stimulus(time), _valid_band(fitted)
    on_lines = wire_ends(path, rendering, driven, emf)
    job = TransientJob(
        rendering=rendering,
        driven=driven,
        stimulus=source.stimulus,
        steps=time,
        shortest_delay=min(_delays(fitted).values(), default=math.inf),
        most_steps=most,
        watched=vectors,
        unchecked=list(dict.fromkeys(end.vector for end in on_lines)),
        remarks=fitted.remarks,
    )
    run = job.solve(timeout)
    volts = dict(zip((each.name for each in circuit.ports), run.columns.T, strict=False))
    read = dict(zip([*vectors, *job.unchecked], run.columns.T[len(volts) :], strict=True))
    across, currents, exceeded = watch.read(rendering, run.time, read) if watch else ({}, {}, [])

    warnings = [*prepared.warnings, *source.warnings, *fitted.warnings, *run.warnings]
    warnings += energy_warnings(job, run) + corona_warnings(on_lines, read)
    warnings += spill_warnings(time, emf, band)
    if time[1] > 2 * source.step:
        warnings.append(
            f"The time step is coarse for this source: {_seconds(source.step)} would follow it."
        )
    return Transient(
        path=path,
        title=f"{path.name}: {source.title} at {path.ports[driven].name}",
        engine_version=ngspice_version(),
        band=band,
        warnings=tuple(dict.fromkeys(warnings)),
        time=time,
        emf=emf,
        voltages={name: on_even_steps(time, run.time, v) for name, v in (volts | across).items()},
        netlist=run.netlist,
        files=(*path.files, *_waveform_files(waveform)),
        currents={name: on_even_steps(time, run.time, i) for name, i in currents.items()},
        exceeded=tuple(exceeded),
        addresses=watch.addresses(circuit) if watch else {},
    )


def _waveform_files(waveform: Waveform | None) -> list[str]:
    if not isinstance(waveform, str | os.PathLike):
        return []
    from hfpath.measurements.readers.comtrade_files import companion_files

    return [os.fspath(waveform), *companion_files(waveform)]


def _seconds(value: float) -> str:
    return format_quantity(value, "s", 3)


def _positive(given: object, unit: str, name: str) -> float | None:
    value = None if given is None else to_si(given, unit, name)
    if value is not None and not 1e-15 <= value <= 1e9:
        raise InputError(f"{name} is {quote(given)}", "Give a number above zero, in SI units.")
    return value


def _source(
    burst: float | None,
    waveform: Waveform | None,
    channel: int | str | None,
    amplitude: float | str | None,
    rise: float | None,
    length: float | None,
    settling: float,
) -> stimuli.Source:
    kind = "waveform" if waveform is not None else "burst" if burst else "step"
    meaningless: dict[str, dict[str, object]] = {
        "waveform": {"burst": burst, "amplitude": amplitude, "rise": rise, "length": length},
        "burst": {"rise": rise},
        "step": {"length": length},
    }
    for name, value in meaningless[kind].items():
        if value is not None:
            raise InputError(f"{name} has no meaning for a {kind}", "Leave it out.")
    if isinstance(waveform, str | os.PathLike):
        from hfpath.measurements.readers.waveforms import read_waveform

        time, voltage, notes = read_waveform(waveform, channel)
        return stimuli.waveform_source(time, voltage, settling, os.fspath(waveform), *notes)
    if waveform is not None:
        return stimuli.waveform_source(*stimuli.waveform_arrays(waveform), settling)
    volts = 1.0 if amplitude is None else to_si(amplitude, "V", "amplitude")
    if not 0 < abs(volts) <= stimuli.LARGEST_VOLTAGE:
        raise InputError(f"amplitude is {quote(volts)}", "Give it in volts, up to 1e9, and not 0.")
    if burst:
        return stimuli.burst_source(volts, burst, length, settling)
    return stimuli.step_source(volts, rise, settling)


def _node_names(path: ResolvedPath) -> list[str]:
    places = layout.wires_by_place(all_lines(path))
    known = [node(place, wire) for place, wires in places.items() for wire in wires]
    known += [name for c in path.couplings for each in (c, *c.sets) for name in each.nodes]
    known += [name for block in path.blocks for name in block.nodes]
    known += [name for element in path.elements for name in (element.a, element.b)]
    return [name for name in known if name != GROUND]


def _with_probes(path: ResolvedPath, nodes: Sequence[str]) -> ResolvedPath:
    """A probe is a port whose resistance is too high to load its node."""
    taken = {each.name for each in path.ports}
    added = (
        CircuitPort(f"node {name}" if name in taken else name, name, z0=LEAK) for name in nodes
    )
    return path.altered(terminals=(*path.terminals, *added))


def _longest_travel(circuit: Circuit, driven: int) -> float:
    seen_from_source = replace(circuit, ports=(circuit.ports[driven],))
    return 1 / (4 * ripple_swing(seen_from_source, CARRIER_BAND[1]))  # Shkarin (2.7)


def _delays(fitted: FittedNetlist) -> dict[str, float]:
    return {fit.name: fit.model.shortest_delay for fit in fitted.fits.values()}


def _times(
    fitted: FittedNetlist,
    source: stimuli.Source,
    duration: float,
    step: float | None,
    recorded: bool,
    most: int,
) -> RealArray:
    """A delay line gives nonsense at a step longer than its delay."""
    delays = _delays(fitted)
    shortest = min(delays, key=delays.__getitem__, default="")
    delay = delays.get(shortest, math.inf)
    remedy = "Shorten the duration, or give a longer time step."
    if step is None:
        step = _round_down(min(source.step, delay / 2, duration / _FEWEST_STEPS))
        if recorded and (stimuli.is_long(source) or duration / step > most):
            step = max(step, _round_down(min(delay / 2, duration / _STEPS_IN_A_LONG_RECORD)))
    elif step >= delay:
        raise InputError(
            f"the time step must be under {_seconds(delay)}, the delay of {quote(shortest)}",
            "Shorten it, or leave it out.",
        )
    if delay / 2 < source.step:
        remedy = f"Shorten the duration. The step is kept under the delay of {quote(shortest)}."
    steps = math.ceil(duration / step - 1e-6)
    if not 2 <= steps <= most:
        raise InputError(
            f"{_seconds(duration)} in steps of {_seconds(step)} is {steps} steps, "
            f"outside 2 to {most}",
            remedy if steps > most else "Give a shorter time step.",
        )
    return step * np.arange(steps + 1.0)


def _round_down(value: float) -> float:
    """To 1, 2 or 5 times a power of ten, so that the table's times are round."""
    power = 10.0 ** math.floor(math.log10(value) + 1e-9)
    return max(factor * power for factor in (1, 2, 5) if factor * power <= value * (1 + 1e-6))


def _valid_band(fitted: FittedNetlist) -> Band | None:
    bands = [fit.band for fit in fitted.fits.values()]
    return (max(low for low, _ in bands), min(high for _, high in bands)) if bands else None
