"""From what should vary to a finished study."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from concurrent.futures import Executor
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from hfpath.aliases import renamed_keywords
from hfpath.analysis.preparation import prepare
from hfpath.analysis.result import PortName
from hfpath.analysis.soil_permittivity import permittivity_warnings
from hfpath.analysis.states import States, chosen_states
from hfpath.analysis.studies.any_station import AnyStation, chosen_stations
from hfpath.analysis.studies.batches import FIGURES, Batch, Outcome, Setup, batches, solve_batch
from hfpath.analysis.studies.cases import (
    MOST_CASES,
    Plan,
    in_case,
    switchings,
    variant,
)
from hfpath.analysis.studies.executors import Runner
from hfpath.analysis.studies.scheme_choices import MODE_1, Choice, choices
from hfpath.analysis.studies.sensitivity import (
    Ranges,
    chosen_figure,
    parameter_ranges,
    ranked_parameters,
)
from hfpath.analysis.studies.study_results import RankedScheme, Study, Tally, limits_in_db, ranked
from hfpath.analysis.studies.tolerances import EVERY_ELEMENT, Tolerances
from hfpath.analysis.sweep_warnings import coarse_sweep_warnings
from hfpath.description.roots import Path
from hfpath.errors import HfpathError, InputError, SimulatorError, option, quote
from hfpath.files import FileName
from hfpath.generators.path_circuit import build_circuit
from hfpath.models.path import ResolvedPath
from hfpath.models.topology import port_pair, switchyards
from hfpath.progress import counts_to, listening, stage
from hfpath.quantities import format_quantity, to_si
from hfpath.workers import core_count

CHANNEL_WIDTH = 4e3  # one speech channel (Shkarin, 6.3)
DEFAULT_SAMPLES = 100
MOST_JOBS = 1024

_RANGES = {
    "temperature": (-70.0, 200.0, "degC"),
    "ice": (0.0, 0.2, "m"),
    "earth": (0.01, 1e6, "ohm*m"),
}
_POINTS_PER_BATCH = 5_000
_POINTS_IN_FLIGHT = 1_000_000
_MOST_IN_FLIGHT = 256

_MOST_DESCRIPTION_WARNINGS = 50


@renamed_keywords(file="path")
def study(
    path: FileName | Path,
    *,
    states: States = None,
    switching: bool = False,
    temperature: Iterable[float | str] | float = (),
    ice: Iterable[float | str] | float = (),
    earth: Iterable[float | str] | float = (),
    vary: Mapping[str, Iterable[Any]] | None = None,
    values: Mapping[str, Any] | None = None,
    tolerance: float | str | Mapping[str, float | str] | None = None,
    samples: int | None = None,
    seed: int = 0,
    rank: bool = False,
    ports: Iterable[PortName] | None = None,
    channel_width: float | str = CHANNEL_WIDTH,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[int, int], object] | None = None,
    isolation: bool = False,
    max_attenuation: float | str | None = None,
    max_ripple: float | str | None = None,
    min_return_loss: float | str | None = None,
    any_station: AnyStation = False,
    sensitivity: bool | str = False,
) -> Study:
    """Solve a path in every combination of the given conditions, with the native solver.

    Each value is a number in the unit named below, or text with its unit. Ctrl-C returns the cases
    that have finished.

    Parameters
    ----------
    path : Path or file name
        The path, or its description. A Path keeps the values that it was given, in every case.
    states : str, or sequence of str or None, optional
        None stands for the path with no state applied. By default that and each of its states;
        but a Path that is already in a state is studied in that state alone.
    switching : bool
        Put each line end in service, open and earthed, except that a live line is not earthed.
    temperature : sequence of float or str
        Of all overhead wires, in degC, from -70 to 200.
    ice : sequence of float or str
        Its thickness on the whole of every overhead line, in metres, up to 0.2.
    earth : sequence of float or str
        Its resistivity under all lines and cables, in ohm m.
    vary : mapping, optional
        A list of values for each ``"NAME.ATTRIBUTE"``; numbers are in SI.
    values : mapping, optional
        One value for each ``"NAME.ATTRIBUTE"``, in every case.
    tolerance : float, str or mapping, optional
        The drift of elements in traps, filters and circuits, in per cent either way. A mapping
        gives it by kind (``"C"``), component (``"VZ"``), place (``"tx.trap"``), or any address
        of ``Path.parameters``, such as ``"tx.trap.C1"`` or ``"west-east.length"``.
    samples : int, optional
        The draws of the tolerances, beside one case with no drift; 100 by default.
    seed : int
        Of the draws.
    rank : bool
        Also move the two couplings to every scheme that the wires allow, and rank these.
    ports : pair of int or str, optional
        The sender and the receiver, by name or by number from 1. By default the first two.
    channel_width : float or str
        For ripple and bands, in hertz.
    jobs : int, optional
        The number of processes. By default, one for each core.
    executor : concurrent.futures.Executor, optional
        Runs the cases in place of those processes, such as on a Dask cluster.
    progress : callable, optional
        Is called with the finished and the total count.
    isolation : bool
        The ports should not hear each other: the worst case is that of the least attenuation.
    max_attenuation, max_ripple, min_return_loss : float or str, optional
        In dB. The result's ``bands()``, tables and chart then show where a channel keeps to them.
    any_station : bool, str or sequence of str
        In each case, take the worst over every passive station in place of these, or of all.
    sensitivity : bool or str
        Also rank the parameters by their effect on ``attenuation`` (True), ``return-loss`` or
        ``ripple``, in the first state. A ``tolerance`` sets the change that an effect is for.

    Returns
    -------
    Study
        The ``envelope`` of the curves in dB against ``frequency``, the ``worst_case``, the
        ``figures`` and ``failures`` of the cases, the ``ranking``, and the usable ``bands()``.

    Examples
    --------
    >>> import hfpath as hf
    >>> path = hf.load("examples/book-5-1.xml", values={"sweep.points": 101})
    >>> lengths = {"west-east.length": [80e3, 90e3]}
    >>> found = hf.study(path, states=[None], ice=[0, "10 mm"], vary=lengths)
    >>> found.count, found.worst_case.ice, found.worst_case.values
    (4, 0.01, (('west-east.length', 90000.0),))
    """
    if isolation and rank:
        raise InputError("a ranking is by attenuation, not by isolation", "Ask for only one.")
    if any_station and rank:
        raise InputError("a ranking needs known stations", "Ask for only one of the two.")
    figure = chosen_figure(sensitivity)
    source, values = path, dict(values or {})
    path = variant(source, source.state if isinstance(source, Path) else None, values)
    widths = tolerance if isinstance(tolerance, Mapping | None) else {EVERY_ELEMENT: tolerance}
    percent = {key: to_si(width, "%", "tolerance") for key, width in (widths or {}).items()}
    channel_width = to_si(channel_width, "Hz", "channel_width")
    _check_numbers(bool(percent), samples, seed, jobs, channel_width)
    if clash := next((name for name in vary or {} if name in Plan(source).axes), None):
        raise InputError(f"{quote(clash)} is not an address", "Write it as NAME.ATTRIBUTE.")
    plan = Plan(
        source,
        values,
        chosen_states(path, states),
        {address: _listed(address, each) for address, each in (vary or {}).items()},
        switchings(path) if switching else [()],
        _in_range("temperature", temperature),
        _in_range("ice", ice),
        _in_range("earth", earth),
        int(samples or DEFAULT_SAMPLES) if percent else 0,
    )
    if plan.states[0] != path.state:
        path = variant(source, plan.states[0], values)
    names = tuple(port.name for port in path.ports)
    limits = limits_in_db(max_attenuation, max_ripple, min_return_loss)
    pair, prepared = port_pair(path, ports), prepare(path, check_soil=False)
    tolerances = Tolerances.of(path, prepared.circuit, percent, int(seed))
    _refuse_overridden(plan, switching, [*plan.varied, *tolerances.parameters])
    setup = Setup(path.sweep, pair, names, channel_width, tolerances, bool(isolation), limits)
    setup = replace(setup, unknown_stations=chosen_stations(path, any_station))
    ranges = parameter_ranges(path, tolerances) if figure else {}
    options: list[Choice | None] = [None, *(choices(path, setup.ports) if rank else ())]
    if plan.count * len(options) > MOST_CASES:
        raise InputError(
            f"the study has {plan.count * len(options)} cases, and the limit is {MOST_CASES}",
            "Vary fewer things at once.",
        )
    tallies = {option: Tally(plan.count) for option in options}
    with listening(counts_to(progress, "cases")):
        completed, warnings = _run(plan, setup, tallies, jobs, executor)
    warnings += _description_warnings(tallies[None])
    warnings += _soil_warnings(plan, setup, tallies[None])
    warnings += coarse_sweep_warnings(prepared.circuit, setup.sweep)
    if switching:
        warnings += _switchyard_warnings(path)
    if plan.count == 1 and not (figure or setup.unknown_stations):
        shown = "the ranking says nothing of stability" if rank else "there is only one case"
        warnings.append(
            f"Nothing varies, so {shown}. Vary the switching or the temperature, for example."
        )
    found = _conclude(path, plan, setup, tallies, completed, warnings)
    if figure and completed:
        found = _with_sensitivities(found, figure, ranges)
    return replace(found, path=source) if isinstance(source, Path) else found


def _with_sensitivities(found: Study, figure: str, ranges: Ranges) -> Study:
    try:
        ranking, warnings = ranked_parameters(found.path, found._setup, figure, ranges)
    except KeyboardInterrupt:  # the cases are kept
        return replace(found, interrupted=True)
    return replace(
        found,
        sensitivities=tuple(ranking),
        sensitivity_figure=figure,
        _warnings=(*found._warnings, *warnings),
    )


def _switchyard_warnings(path: ResolvedPath) -> Iterator[str]:
    for name in dict.fromkeys(station.name for station in switchyards(path).values()):
        yield (
            f"The short lines at station {quote(name)} are taken as its busbars, so the joint "
            "that leads to them is switched. A <busbar> in the station says this outright."
        )


def _check_count(name: str, count: int | None, least: int, most: int) -> None:
    if count is not None and (to_si(count, "", name) % 1 or not least <= int(count) <= most):
        raise InputError(f"{name} is {count}", f"Give a whole number from {least} to {most}.")


def check_jobs(jobs: int | None) -> None:
    _check_count("jobs", jobs, 1, MOST_JOBS)


def _check_numbers(
    drifts: bool, samples: int | None, seed: int, jobs: int | None, channel_width: float
) -> None:
    _check_count("samples", samples, 1, MOST_CASES)
    check_jobs(jobs)
    _check_count("seed", seed, 0, 2**63)
    if not drifts and (samples is not None or int(seed)):
        asked = "a seed needs" if samples is None else "samples need"
        raise InputError(f"{asked} a tolerance", "Give one, such as 5 %.")
    if channel_width <= 0:
        raise InputError("the channel width must be above zero")


def _refuse_overridden(plan: Plan, switching: bool, addresses: list[str]) -> None:
    """Such a value would give cases that differ in name only."""
    overrides = (
        ("temperature", plan.temperatures[0] is not None, r"\.temperature$"),
        ("ice", plan.ices[0] is not None, r"\.ice\.[^.]+$"),
        ("earth", plan.earths[0] is not None, r"\.earth$"),
        ("switching", switching, r"\.state$"),
    )
    for (name, given, pattern), address in product(overrides, addresses):
        if given and re.search(pattern, address):
            raise InputError(f"{name} would override {quote(address)}", "Vary only one of the two.")


def _listed(name: str, given: Any) -> list[Any]:
    """Without repeats, as plain Python values. A lone value serves for a list."""
    if isinstance(given, str) or not isinstance(_plain(given), Iterable):
        given = () if given is None else [given]
    if not (values := list(dict.fromkeys(map(_plain, given)))):
        raise InputError(f"{quote(name)} needs a list of values", "Give at least one.")
    return values


def _plain(value: Any) -> Any:
    value = value.tolist() if hasattr(value, "tolist") else value
    return tuple(map(_plain, value)) if isinstance(value, list | tuple) else value


def _in_range(name: str, given: Any) -> list[float | None]:
    if isinstance(_plain(given), Sized) and not list(given):
        return [None]
    low, high, unit = _RANGES[name]
    values = [to_si(value, unit, name) for value in _listed(name, given)]
    for value in values:
        if not low <= value <= high:
            raise InputError(f"{name} is {value} {unit}", f"Give {low:g} to {high:g} {unit}.")
    return list(dict.fromkeys(values))


def _run(
    plan: Plan,
    setup: Setup,
    tallies: Mapping[Choice | None, Tally],
    jobs: int | None,
    executor: Executor | None,
) -> tuple[bool, list[str]]:
    total = plan.count * len(tallies)

    def record(choice: Choice | None, outcome: Outcome) -> None:
        tallies[choice].add(outcome)
        # After an interrupt, an outcome may be recorded twice.
        done.advance(min(len(outcome.figures) + len(outcome.errors), total - done.finished))

    def loaded(size: int) -> Iterator[Batch]:
        for item in batches(plan, setup, list(tallies), size):
            if isinstance(item, Batch):
                yield item
                continue
            cases, error = item
            for choice in tallies:
                record(choice, Outcome(errors={case.number: error for case in cases}))

    workers, points = min(int(jobs or core_count()), total), setup.sweep.points
    size = max(1, min(_POINTS_PER_BATCH // points, total // (8 * workers)))
    # An executor does not say how many workers it has.
    window = min(_MOST_IN_FLIGHT, _POINTS_IN_FLIGHT // points) if executor else 2 * workers
    runner: Runner[Batch, Outcome] = Runner(
        solve_batch,
        lambda batch, outcome: record(batch.choice, outcome),
        lambda batch, reason: Outcome(errors={batch.cases[0].number: reason}),
        executor,
        workers,
        window,
    )
    with stage("cases", total, logged=True) as done:
        return runner.run(loaded(size)), runner.warnings


def _conclude(
    path: Path,
    plan: Plan,
    setup: Setup,
    tallies: Mapping[Choice | None, Tally],
    completed: bool,
    warnings: list[str],
) -> Study:
    main = tallies[None]
    if main.envelope is None:
        if not completed:
            raise KeyboardInterrupt
        first = main.errors[1]
        raise (
            first
            if isinstance(first, HfpathError)
            else SimulatorError(f"every case failed: {first}")
        )
    failures = {number: str(error) for number, error in main.errors.items()}
    ranking: list[RankedScheme] = []
    for choice, tally in tallies.items():
        if choice is None:
            continue
        for number, error in tally.errors.items():
            failures.setdefault(number, f"with {choice.kind} {choice.wires}: {error}")
        if tally.envelope:
            described = choice.is_described(path, setup.ports)
            ranking.append(ranked(choice, described, tally, tally.envelope))
    # Rounded, so that mirror images keep the tower's order.
    ranking.sort(key=lambda each: (-each.solved, round(each.worst_db, 6)))
    if not any(coupling.weights for coupling in path.couplings):
        # Mode 1 takes more equipment, so it follows the schemes of one and two wires.
        ranking.sort(key=lambda each: each.scheme == MODE_1)
    return Study(
        path=path,
        envelope=main.envelope,
        figures=dict(zip(FIGURES, main.figures.T, strict=True)),
        count=plan.count,
        solved=main.solved,
        failures=dict(sorted(failures.items())),
        interrupted=not completed,
        ranking=tuple(ranking),
        _warnings=(*warnings, *_warnings(path, plan, setup)),
        _plan=plan,
        _setup=setup,
    )


def _description_warnings(tally: Tally) -> list[str]:
    """In the order of the cases. A varied value may give each case a warning of its own."""
    texts = sorted(tally.warnings, key=tally.warnings.__getitem__)
    if (more := len(texts) - _MOST_DESCRIPTION_WARNINGS) > 0:
        texts[-more:] = [f"Later cases have {more} more warnings."]
    return texts


def _soil_warnings(plan: Plan, setup: Setup, tally: Tally) -> list[str]:
    """Once, from the first or the last case solved, over the driest earth that is asked for."""
    driest = max(filter(None, plan.earths), default=None)
    solved = (np.flatnonzero(~np.isnan(tally.figures[:, 0])) + 1).tolist()
    for number in sorted({*solved[:1], *solved[-1:]}):
        case = replace(plan.case(number), earth=driest, sample=0)
        circuit = build_circuit(in_case(plan.read(case), case))
        if found := permittivity_warnings(circuit, setup.sweep.frequencies(), setup.ports):
            return found if str(case) == "as described" else [f"With {case}: {found[0]}"]
    return []


def _warnings(path: ResolvedPath, plan: Plan, setup: Setup) -> Iterator[str]:
    if setup.sweep.stop - setup.sweep.start < setup.channel_width:
        width = format_quantity(setup.channel_width, "Hz")
        yield f"The sweep is narrower than a channel of {width}, so there is no ripple or band."
    first, second = (getattr(path.ports[index], "owner", "") for index in setup.ports)
    if first and first == second and not setup.isolation:
        yield (
            "The two ports are on one coupling, yet the highest loss counts as the worst. "
            f"For the minimum trans-hybrid loss, give {option('isolation')}."
        )
    if not (path.lines or path.cables) and list(plan.earths) != [None]:
        yield "The earth acts on lines and cables, and the path has none."
    if not path.lines and [*plan.temperatures, *plan.ices] != [None, None]:
        yield "Temperature and ice act on overhead lines, and the path has none."
