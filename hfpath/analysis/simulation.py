"""The main job: solve a path with one engine, and hold ngspice against the exact solution."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hfpath.analysis.preparation import PreparedPath, prepare
from hfpath.analysis.result import PortName, Result
from hfpath.analysis.sweep_warnings import (
    coarse_sweep_warnings,
    ngspice_warnings,
    open_port_warnings,
)
from hfpath.engines import native, ngspice
from hfpath.engines.fitted_netlist import fit_netlist
from hfpath.engines.ngspice_process import (
    DEFAULT_TIME_LIMIT,
    INSTALL_HINT,
    absence,
    find_ngspice,
    ngspice_version,
)
from hfpath.errors import InputError, SimulatorError, option, quote, suggest
from hfpath.models.path import ResolvedPath
from hfpath.netlists.circuit import Circuit
from hfpath.numerics.arrays import ComplexArray, RealArray
from hfpath.progress import stage
from hfpath.quantities import to_si
from hfpath.version import __version__

ENGINES = ("ngspice", "native")

# The group delay is the phase slope over this relative step: far inside any ripple, and far above
# the rounding of the phase.
_DELAY_STEP = 1e-7
_ROUNDING = 1e-7
_MOST_LOST_POINTS = 20


def simulate(
    path: ResolvedPath,
    frequency: ArrayLike | None = None,
    *,
    engine: str | None = None,
    timeout: float | str = DEFAULT_TIME_LIMIT,
    ports: Iterable[PortName] | PortName | None = None,
) -> Result:
    """Solve a path over its sweep.

    Parameters
    ----------
    path : Path
        From ``hfpath.Path``, ``load``, ``extract`` or ``substitute``.
    frequency : float, str or array_like, optional
        Spot frequencies to solve at, in place of the sweep: in Hz, or as text such as
        ``"120 kHz"``. The result has them in rising order.
    engine : {"ngspice", "native"}, optional
        ngspice runs the fitted netlist, and is checked against the exact solution. The native
        solver gives that exact solution alone, but cannot run a SPICE subcircuit. By default
        ngspice runs; where it is not installed the native solver does, with a warning.
    timeout : float or str
        The time limit of an ngspice run, in seconds.
    ports : sequence of str or int, optional
        Only these ports, by name or by number from 1. The result numbers them in this order. Each
        other port is terminated in its resistance. By default all, of which there may be 64.

    Returns
    -------
    Result
        The S-parameters, and the quantities read from them. Heed its ``warnings``.

    Examples
    --------
    >>> import hfpath as hf
    >>> result = hf.simulate(hf.load("examples/bare-line.xml"), engine="native")
    >>> print(f"{result.attenuation_db()[0]:.1f} dB at {result.frequency[0]:.0f} Hz")
    8.2 dB at 100000 Hz
    >>> hf.simulate(hf.load("examples/bare-line.xml"), ports=["rx"]).network.port_names
    ['rx']
    """
    prepared = prepare(path, frequency=frequency, ports=ports)
    try:
        native.check_result_size(len(prepared.path.ports), prepared.path.sweep.points)
    except InputError as error:
        error.remedy += f" Name them with {option('ports')}."
        raise
    timeout = timeout if isinstance(timeout, float | None) else to_si(timeout, "s", "timeout")
    return _solve(prepared, engine, timeout)


def unused_timeout(engine: str, timeout: float | None) -> list[str]:
    """A warning, since the user may count on a limit that only ngspice is held to."""
    if engine == "native" and timeout not in (None, DEFAULT_TIME_LIMIT):
        return [f"{option('timeout')} has no effect on the native solver"]
    return []


def _solve(prepared: PreparedPath, engine: str | None, timeout: float) -> Result:
    path, circuit = prepared.path, prepared.circuit
    engine, warnings = choose_engine(engine, circuit)
    warnings += unused_timeout(engine, timeout)
    sweep = path.sweep
    frequency = sweep.frequencies()
    warnings += [*coarse_sweep_warnings(circuit, sweep), *prepared.warnings]

    exact = None
    if engine == "native" or not circuit.needs_ngspice:
        exact, delay = _exact_with_delay(circuit, frequency)
        if engine == "native":
            return Result(path, engine, __version__, None, tuple(warnings), exact, delay)

    fitted = fit_netlist(circuit, sweep, exact, tailor=True)
    deck, said = fitted.deck, list[str]()
    try:
        s = ngspice.solve(deck, sweep, timeout, said)
        if exact is not None and (again := _lost_points(s, exact, fitted.distance)).size:
            s[again] = ngspice.solve_points(deck, frequency[again], timeout)
    except SimulatorError as error:
        if exact is not None:
            error.remedy += f" Or use {option('engine', 'native')}."
        raise
    warnings += fitted.warnings + said
    s_error = None
    if exact is None:
        shifted = replace(
            sweep, start=sweep.start * (1 + _DELAY_STEP), stop=sweep.stop * (1 + _DELAY_STEP)
        )
        delay = _group_delay(s, ngspice.solve(deck, shifted, timeout), frequency)
        warnings.append(
            "The path holds a SPICE subcircuit, so there is no exact solution to check."
        )
        warnings += open_port_warnings(circuit, frequency, s)
    else:
        s_error = float(np.abs(s - exact).max())
        modelled = exact if fitted.averaged is None else fitted.averaged
        warnings += ngspice_warnings(fitted, frequency, s, modelled)
    return Result(path, engine, ngspice_version(), s_error, tuple(warnings), s, delay, fitted)


def _exact_with_delay(circuit: Circuit, frequency: RealArray) -> tuple[ComplexArray, RealArray]:
    with stage("solving the exact model"):
        both = native.solve(circuit, np.concatenate([frequency, frequency * (1 + _DELAY_STEP)]))
    exact, nearby = np.split(both, 2)
    delay = _group_delay(exact, nearby, frequency)
    return exact.copy(), delay  # a view would keep both halves in memory


def choose_engine(engine: str | None, circuit: Circuit) -> tuple[str, list[str]]:
    if engine is not None and engine not in ENGINES:
        raise InputError(f"there is no engine {quote(engine)}", suggest(str(engine), ENGINES))
    if engine == "native" or find_ngspice():
        return engine or "ngspice", []
    if engine or circuit.needs_ngspice:
        raise SimulatorError(absence(), INSTALL_HINT)
    return "native", [f"{absence()}, so the native solver ran. {INSTALL_HINT}"]


def _lost_points(s: ComplexArray, exact: ComplexArray, fit_error: float | None) -> NDArray[np.intp]:
    """The few points at which ngspice is farther from exact than the fits explain.

    It keeps one order of pivots for a whole sweep, and a pivot vanishes at a lossless resonance.
    """
    errors = np.abs(s - exact).max(axis=(1, 2))
    lost = np.flatnonzero(errors > 2 * (fit_error or 0.0) + _ROUNDING)
    return lost if len(lost) <= _MOST_LOST_POINTS else lost[:0]


def _group_delay(s: ComplexArray, nearby: ComplexArray, frequency: RealArray) -> RealArray:
    step = 2 * np.pi * _DELAY_STEP * frequency
    delay: RealArray = np.angle(s * nearby.conj()) / step[:, None, None]
    return delay
