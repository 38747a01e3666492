"""The budget that goes with a simulation: made where it is quick, and never in its way."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, cast

from hfpath.errors import HfpathError
from hfpath.generators.path_circuit import build_circuit
from hfpath.models.path import ResolvedPath

if TYPE_CHECKING:
    from hfpath.analysis.planning.budget_result import NetworkBudget
    from hfpath.analysis.planning.channel_network import ChannelNetwork
    from hfpath.description.roots import Path

MOST_CHANNELS = 12

_MOST_WORK = 8_000  # frequencies times lines times states: about a second
_SPANS_PER_LINE = 10  # so many surveyed spans cost about as much as a uniform line
_SAMPLES_PER_BAND = 20  # what each band costs besides its width
_TOO_LARGE = "the network is too large to budget with every simulation. Run hfpath channels."


@dataclass(frozen=True)
class RunChannels:
    """A budget, or the ``reason`` why there is none. A path with no channel has neither."""

    budget: NetworkBudget | None = None
    reason: str = ""

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.budget.warnings if self.budget else ()


def run_channels(path: ResolvedPath) -> RunChannels:
    """Of the whole path, whichever ports and frequencies the run chose."""
    path = path.described
    if not path.settings.channels and not path.settings.channel:
        return RunChannels()
    if len(path.settings.channels) > MOST_CHANNELS:
        return RunChannels(reason=_TOO_LARGE)
    for channel in path.settings.channels:
        if channel.band is None:
            return RunChannels(reason="a channel has no band yet. Run hfpath plan.")
    # A path with no channel does not wait for these imports.
    from hfpath.analysis.planning.band_levels import Running
    from hfpath.analysis.planning.channel_network import ChannelNetwork
    from hfpath.analysis.planning.margins import budget_of

    try:
        if build_circuit(path).needs_ngspice:
            return RunChannels(reason="the native solver finds them, and it runs no subcircuit.")
        if _work(path, len(path.states) + 1 if path.state is None else 1, 0) > _MOST_WORK:
            return RunChannels(reason=_TOO_LARGE)
        network = ChannelNetwork.of(cast("Path", path), None)
        if _work(path, len(network.states), _samples(network)) > _MOST_WORK:
            return RunChannels(reason=_TOO_LARGE)
        budget = budget_of(network, Running(here=True))
        _ = budget.levels  # solved now, so that a failure is caught here
    except HfpathError as error:
        return RunChannels(reason=f"{error.cause}. {error.remedy}".strip())
    return RunChannels(budget)


def _samples(network: ChannelNetwork) -> float:
    bands = {channel.band for channel in network.channels if channel.band}
    return sum((high - low) / network.step + _SAMPLES_PER_BAND for low, high in bands)


def _work(path: ResolvedPath, states: int, samples: float) -> float:
    spans = sum(len(line.schedule.spans) for line in path.lines if line.schedule)
    lines = len(path.lines) + len(path.cables) + spans / _SPANS_PER_LINE
    return states * max(lines, 1) * max(samples, _SAMPLES_PER_BAND)
