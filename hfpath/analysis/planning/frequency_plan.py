"""Frequencies for the channels that have none, confirmed by the network's budget."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np

from hfpath.analysis.planning.assignment import UNPLACED, AssignmentProblem
from hfpath.analysis.planning.band_levels import Running, StageProgress, stages_to
from hfpath.analysis.planning.budget_result import NetworkBudget, kilohertz
from hfpath.analysis.planning.candidates import (
    all_candidates,
    assignment_problem,
    candidate_bands,
    given_band_warnings,
    limits_text,
)
from hfpath.analysis.planning.channel_network import ChannelNetwork, no_named_channel
from hfpath.analysis.planning.margins import budget_of
from hfpath.analysis.planning.optimisation import Optimiser, Optimum
from hfpath.analysis.planning.tied_bands import ties_of
from hfpath.analysis.states import States
from hfpath.description.elements.channel import Channel
from hfpath.description.roots import Path
from hfpath.errors import HfpathError, InputError, SimulatorError, option, quote, suggest
from hfpath.models.named_channels import FrequencyRange
from hfpath.models.path import require_path
from hfpath.numerics.arrays import RealArray
from hfpath.progress import listening, stage
from hfpath.quantities import format_quantity, to_si
from hfpath.results import AnalysisResult, Table

OBJECTIVES = ("margin", "spectrum")
TIME_LIMIT = 30.0

_CONFIRMED_DB = 0.01
_WIDEST_MARGIN = 200.0
_MOST_NAMED = 30


class NoPlan(HfpathError):
    """No frequencies were found that keep the rules. The command line ends with status 1.

    Attributes
    ----------
    channels : tuple of str
        Channels that cannot all be placed, even with no others in the network.
    proven : bool
        False if time ran out instead. ``channels`` are then the hardest to place.

    Examples
    --------
    >>> import hfpath as hf
    >>> try:
    ...     hf.plan(hf.load("examples/two-channels.xml", values={"planning.band": "100-104 kHz"}))
    ... except hf.NoPlan as error:
    ...     print(error.channels)
    ('speech 1', 'speech 2')
    """

    exit_status = 1
    channels: tuple[str, ...] = ()
    proven = True


@dataclass(frozen=True, eq=False, repr=False)
class FrequencyPlan(AnalysisResult):
    """Frequencies for a network's channels. ``plan`` makes it.

    Attributes
    ----------
    path : Path
        With every channel's band filled in, ready for ``save``.
    bands : dict
        By name, the two edges in Hz of each channel that was planned.
    budget : NetworkBudget
        Of ``path``, computed afresh.
    objective : str
        ``"margin"`` or ``"spectrum"``.
    spectrum : float
        In Hz: all that any channel uses, each part counted once.
    bound : float
        What no plan can beat: a least margin in dB, or a spectrum in Hz.
    proven : bool
        Whether the plan is proved to be the best on its raster.
    warnings : tuple of str
        What to know before trusting it.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.plan(hf.load("examples/two-channels.xml")).to_dict()["planned"]
    ['speech 1', 'speech 2']
    """

    path: Path
    bands: dict[str, FrequencyRange]
    budget: NetworkBudget
    objective: str
    spectrum: float
    bound: float
    proven: bool
    warnings: tuple[str, ...]

    @property
    def margin_db(self) -> float:
        """The minimum margin of any channel in any case."""
        return self.budget.least.margin_db

    @property
    def gap(self) -> float:
        """How far from the best it may be, in dB or Hz; 0 if it is ``proven``."""
        reached = self.margin_db if self.objective == "margin" else self.spectrum
        return 0.0 if self.proven else abs(self.bound - reached)

    def __repr__(self) -> str:
        return f"<FrequencyPlan {self._title()}>"

    def _title(self) -> str:
        return f"{self.budget._title()}. {plan_verdict(self)}"

    def _answer(self) -> dict[str, object]:
        unit = "db" if self.objective == "margin" else "hz"
        return {
            "found": True,
            "objective": self.objective,
            "proven": self.proven,
            f"bound_{unit}": self.bound,
            f"gap_{unit}": self.gap,
            "spectrum_hz": self.spectrum,
            "planned": list(self.bands),
            **self.budget._margins_answer(),
        }

    def _tables(self) -> dict[str, Table]:
        worst, cases = self.budget._margin_tables().values()
        return {"plan": worst, "cases": cases}


def plan_verdict(found: FrequencyPlan) -> str:
    used = f"It uses {kilohertz([found.spectrum])} kHz."
    if found.proven:
        best = "a greater minimum margin" if found.objective == "margin" else "less spectrum"
        return f"{used} Proven best: no plan has {best}."
    if found.objective == "margin":
        gap = f"{math.ceil(found.gap * 100) / 100:.2f} dB more"
    else:
        gap = f"{kilohertz([round(found.gap)])} kHz less"
    return f"{used} Not proven best within the time limit: another may have up to {gap}."


def plan(
    path: Path,
    *,
    objective: str = "margin",
    margin: float | str = 0.0,
    states: States = None,
    time_limit: float | str = TIME_LIMIT,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: StageProgress | None = None,
) -> FrequencyPlan:
    """Give frequencies to the named channels that have none.

    They lie on the raster, inside the bands of the traps, filters and terminals, and outside the
    forbidden ones, with the spacings of the path's ``Planning``. Margins are those of
    `network_budget`. Channels that have a band keep it, and their margins count too.

    Parameters
    ----------
    path : Path
        With named channels.
    objective : {"margin", "spectrum"}
        Maximise the minimum margin, or minimise the spectrum used.
    margin : float or str
        The minimum that every channel must have, in dB.
    states : str, or sequence of str or None, optional
        As for `study`: by default the path with no state applied, and each of its states.
    time_limit : float or str
        Of the search, in seconds. Solving the network comes on top.
    jobs, executor, progress : optional
        As for `network_budget`.

    Returns
    -------
    FrequencyPlan
        The ``bands``, the ``path`` with them filled in, its ``budget``, and the ``gap`` to the
        best possible plan. If there is no plan, ``NoPlan`` is raised and names the channels.

    Examples
    --------
    >>> import hfpath as hf
    >>> found = hf.plan(hf.load("examples/two-channels.xml"), objective="spectrum")
    >>> found.spectrum, found.proven
    (8000.0, True)
    >>> hf.save(found.path, "planned.xml")
    """
    if objective not in OBJECTIVES:
        raise InputError(
            f"there is no objective {quote(objective)}", suggest(str(objective), OBJECTIVES)
        )
    margin, seconds = to_si(margin, "dB", "margin"), to_si(time_limit, "s", "time_limit")
    if not (abs(margin) <= _WIDEST_MARGIN and 0 < seconds < math.inf):
        raise InputError(
            f"the margin is {margin:g} dB, and the time limit {seconds:g} s",
            f"Give a margin within {_WIDEST_MARGIN:g} dB of zero, and a time above zero.",
        )
    require_path(path)
    if not path.settings.channels:
        raise no_named_channel(path)
    with listening(stages_to(progress)):
        network = ChannelNetwork.of(path, states)
        return _best_plan(network, Running(jobs, executor), objective, margin, seconds)


def _best_plan(
    network: ChannelNetwork, running: Running, objective: str, margin: float, seconds: float
) -> FrequencyPlan:
    problem, warnings = assignment_problem(network, _candidates(network), running)
    _check_fixed(network, problem, margin)
    best = _optimum(problem, objective, margin, seconds)
    if best.assignment is None:
        raise _no_plan(network, problem, best, margin)

    bands = {
        channel.name: (low, high)
        for channel, (low, high) in zip(
            network.channels, problem.bands[best.assignment].tolist(), strict=True
        )
        if channel.band is None
    }
    path = _with_bands(network.path, bands)
    planned = replace(network, path=path, channels=path.settings.channels)
    budget = budget_of(planned, running)
    margins = problem.margins(best.assignment)
    for links, worst in zip(problem.links, budget.worst.values(), strict=True):
        if not abs((expected := margins[:, links].min()) - worst.margin_db) <= _CONFIRMED_DB:
            raise SimulatorError(
                f"the budget does not confirm the plan: {quote(worst.channel)} has "
                f"{worst.margin_db:.2f} dB, not {expected:.2f} dB"
            )
    warnings += [] if bands else ["every channel has its band already, so nothing was planned"]
    return FrequencyPlan(
        planned.path,
        bands,
        budget,
        objective,
        problem.spectrum(best.assignment),
        best.bound,
        best.proven,
        tuple(dict.fromkeys((*warnings, *given_band_warnings(network), *budget.warnings))),
    )


def _candidates(network: ChannelNetwork) -> list[RealArray]:
    channels, candidates = network.channels, all_candidates(network)
    empty = {index for index, bands in enumerate(candidates) if not len(bands)}
    if not empty:
        return candidates
    # The cause is a channel that no band suits, and not one that only follows it.
    index = min(empty, key=lambda each: (bool(len(candidate_bands(network, each))), each))
    channel, where = channels[index], "on the raster"
    partners = [sum(pair) - index for pair in ties_of(channels) if index in pair]
    partners = [each for each in partners if each not in empty]
    if partners:
        where = f"that goes with {quote(channels[partners[0]].name)}"
    error = NoPlan(
        f"there is no plan: no band of {format_quantity(channel.width, 'Hz')} {where} "
        f"suits {quote(channel.name)} ({limits_text(network, index)})",
        "Widen one of these ranges, or change the equipment.",
    )
    error.channels = tuple(channels[each].name for each in sorted([index, *partners[:1]]))
    raise error


def _check_fixed(network: ChannelNetwork, problem: AssignmentProblem, margin: float) -> None:
    """No plan can help channels with fixed bands that miss the margin among themselves."""
    channels = network.channels
    is_fixed = np.array([channel.band is not None for channel in channels])
    fixed, at = np.flatnonzero(is_fixed), np.where(is_fixed, problem.allowed.argmax(1), UNPLACED)
    margins, involved, findings = problem.margins(at), set[int](), []
    alone = problem.alone().max(axis=1)
    for index in fixed.tolist():
        links = problem.links[index]
        if (least := margins[:, links].min()) >= margin:
            continue
        involved.add(index)
        cause = "even alone"
        if alone[index] >= margin:
            heard = problem.interference(links[:, None], at[[index]], fixed, at[fixed])
            involved.add(strongest := int(fixed[heard.max(axis=(0, 1)).argmax()]))
            cause = f"beside {quote(channels[strongest].name)}"
        name, band = channels[index].name, kilohertz(problem.bands[at[index]])
        findings.append(f"{quote(name)} ({band} kHz) has {least:+.1f} dB {cause}")
    if findings:
        more = len(findings) - _MOST_NAMED
        error = NoPlan(
            f"there is no plan: channels with fixed bands miss the margin of {margin:g} dB by "
            f"themselves: {'; '.join(findings[:_MOST_NAMED])}{f'; and {more} more' * (more > 0)}",
            "Move a band, or give a width in its place so that it is planned; or change the power, "
            "selectivity or hybrids.",
        )
        error.channels = tuple(channels[index].name for index in sorted(involved))
        raise error


def _optimum(problem: AssignmentProblem, objective: str, margin: float, seconds: float) -> Optimum:
    def tick() -> None:
        if 0 < (spent := int(time.monotonic() - search.started)) < search.total:
            search.advance(spent - search.finished)

    with stage("seconds of search", math.ceil(seconds), logged=True) as search:
        optimiser = Optimiser(problem, seconds, tick)
        if objective == "margin":
            return optimiser.greatest_margin(margin)
        return optimiser.least_spectrum(margin)


def _no_plan(
    network: ChannelNetwork, problem: AssignmentProblem, best: Optimum, margin: float
) -> NoPlan:
    names = tuple(network.channels[index].name for index in best.conflict)
    listed = ", ".join(_shortened(names))
    ease = f"leave out a state, or lower {option('margin')}".rstrip("=")
    if not best.proven:
        error = NoPlan(
            f"no plan was found in time, and none is ruled out; the hardest to place are {listed}",
            f"Raise {option('time_limit')}".rstrip("=") + f", widen the range, {ease}.",
        )
    elif len(names) == 1:
        error = NoPlan(
            f"there is no plan: even alone, {listed} has a margin of at most "
            f"{problem.alone()[best.conflict[0]].max():+.1f} dB, and needs {margin:g} dB",
            f"Raise its power, {ease}.",
        )
    else:
        fixed = tuple(c.name for c in network.channels if c.band and c.name in names)
        note = f" (with a fixed band: {', '.join(_shortened(fixed))})" if fixed else ""
        widen = "Widen the range of the others" if fixed else "Widen their range"
        error = NoPlan(
            f"there is no plan: {listed} cannot all keep their spacings and a margin of "
            f"{margin:g} dB{note}",
            f"{widen}, ease a spacing, {ease}.",
        )
    error.channels, error.proven = names, best.proven
    return error


def _shortened(names: tuple[str, ...]) -> Iterator[str]:
    yield from map(quote, names[:_MOST_NAMED])
    if len(names) > _MOST_NAMED:
        yield f"and {len(names) - _MOST_NAMED} more"


def _with_bands(path: Path, bands: Mapping[str, FrequencyRange]) -> Path:
    # By their count, since a channel may share its name with a filter, which has a band too.
    names = [child.name for child in path.children if isinstance(child, Channel)]
    return path.with_values(
        {
            f"channel #{names.index(name) + 1}.band": f"{low / 1e3:.13g}-{high / 1e3:.13g} kHz"
            for name, (low, high) in bands.items()
        }
    )
