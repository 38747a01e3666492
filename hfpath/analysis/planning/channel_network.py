"""A path's channels, their routes, and the states and weathers in which they must work."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from hfpath.analysis.noise.modal_noise import prepare_over
from hfpath.analysis.planning.links import Link, likely_sender, links_of, untrapped_runs
from hfpath.analysis.planning.noise_bases import design_level
from hfpath.analysis.planning.weather import iced_paths, usual_rain, with_ice
from hfpath.analysis.states import States, chosen_states
from hfpath.description.roots import Path
from hfpath.errors import InputError, quote
from hfpath.models.layout import ripple_spacing
from hfpath.models.method_settings import ChannelSettings
from hfpath.models.named_channels import DESIGN, HEAVY_RAIN, NamedChannel
from hfpath.models.noise_levels import bandwidth_correction
from hfpath.models.path import ResolvedPath, require_path
from hfpath.models.topology import receiving_port
from hfpath.progress import between_steps

NAMELESS = "channel"  # what results call the channel that has no name

_STEPS = (250.0, 125.0, 62.5)  # Hz: these divide the usual rasters, so bands share points
_POINTS_PER_SWING = 3


@dataclass(frozen=True)
class StateCases:
    """The network in one state: without ice, and under each ice with the links that it is for.

    ``design_dbm`` is each link's design level of noise in 1 kHz, if it has one.
    """

    name: str | None
    fair: ResolvedPath
    iced: list[tuple[ResolvedPath, list[int]]]
    rain_db: float
    design_dbm: list[float | None]


@dataclass(frozen=True)
class ChannelNetwork:
    """``warnings`` are those of the description, in all these states."""

    path: Path
    channels: tuple[NamedChannel, ...]
    links: list[Link]
    states: list[StateCases]
    warnings: tuple[str, ...]

    @classmethod
    def of(
        cls, path: Path, states: States, channels: Sequence[NamedChannel] | None = None
    ) -> ChannelNetwork:
        """With the path's own channels, unless others are given."""
        require_path(path)
        own = channels is None
        channels = _channels_of(path) if channels is None else tuple(channels)
        bands = [channel.band for channel in channels if channel.band]
        reach = bands if len(bands) == len(channels) else None
        cases, warnings = [], list[str]()
        for name in chosen_states(path, states) if isinstance(path, Path) else [path.state]:
            between_steps.get()()
            case = path if name == path.state else path.in_state(name)
            if _port_names(case) != _port_names(path) or (own and _channels_of(case) != channels):
                cause = f"state {quote(name or path.state)} changes the channels or the ports"
                if own or states is not None:
                    raise InputError(cause, "Work in that state alone, or leave it out.")
                warnings.append(f"{cause}, so it is left out")
                continue
            between_steps.get()()
            warnings += prepare_over(case, reach).warnings
            cases.append(_state_cases(name, case, channels))
        return cls(path, channels, links_of(path, channels), cases, tuple(warnings))

    @cached_property
    def receivers(self) -> list[int]:
        """The distinct ports that receive."""
        return sorted({link.receiver for link in self.links})

    @cached_property
    def step(self) -> float:
        """Between the first samples, in Hz. It follows from the path, whatever its channels."""
        runs = untrapped_runs(self.path)
        longest = max((sum(line.length for line in run) for run in runs), default=1.0)
        fine = (step for step in _STEPS if step * _POINTS_PER_SWING <= ripple_spacing(longest))
        return next(fine, _STEPS[-1])


def as_named(channel: ChannelSettings, sender: str, receiver: str) -> NamedChannel:
    """The channel that has no name, between two ports."""
    width = channel.band[1] - channel.band[0]
    bandwidth_correction(width)  # refuses a band with no width
    return NamedChannel(NAMELESS, sender, (receiver,), width=width, **vars(channel))


def _channels_of(path: ResolvedPath) -> tuple[NamedChannel, ...]:
    """Those with a name; or else the one without, between the ports that ``noise`` takes."""
    if path.settings.channels:
        return path.settings.channels
    if path.settings.channel is None:
        raise no_named_channel(path)
    if len(path.ports) < 2:
        raise InputError("a budget needs a second port", "Add one for the transmitter.")
    receiver = path.ports[receiving_port(path, None)].name
    return (as_named(path.settings.channel, likely_sender(path, receiver), receiver),)


def no_named_channel(path: ResolvedPath) -> InputError:
    return InputError(
        "the path has no named channel",
        'Add one like <channel name="speech" sender="tx" receivers="rx" power="10 W" '
        'width="4 kHz"/>.',
        file=next(iter(path.files), None),
    )


def _port_names(path: ResolvedPath) -> list[str]:
    return [port.name for port in path.ports]


def _state_cases(
    name: str | None, path: ResolvedPath, channels: Sequence[NamedChannel]
) -> StateCases:
    links, rain = links_of(path, channels), usual_rain(path)
    design = [design_level(path, link) for link in links]
    for link, level in zip(links, design, strict=True):
        channel = channels[link.channel]
        if channel.basis == DESIGN and level is None:
            raise InputError(
                f"there is no design level of noise at {quote(path.ports[link.receiver].name)}: "
                "it is known only for the phases of AC overhead lines of 110 to 750 kV",
                'Give the channel noise-basis="computed", or its measured-noise.',
            )
        if (channel.heavy_rain or channel.basis == HEAVY_RAIN) and not rain:
            raise InputError("the formula for heavy rain is for AC lines", "Leave it out.")
    return StateCases(name, with_ice(path, {}), iced_paths(path, channels, links), rain, design)
