"""What a description says to the hand method, the noise calculation and the report."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Literal

from hfpath.models.named_channels import NamedChannel, PlanningRules

ElementValues = Literal["computed", "normative", "rounded"]


@dataclass(frozen=True)
class LineCoefficients:
    """The user's figures for a line, in place of the book's tables. None keeps the table's."""

    k1: float | None = None
    k2: float | None = None
    k3: float | None = None
    k4: float | None = None
    end_loss: float | None = None
    impedance: float | None = None
    ice_coefficient: float | None = None
    symmetric: bool | None = None


@dataclass(frozen=True)
class HandMethod:
    """How to estimate. Each loss is in dB for one element; None leaves it to ``values``."""

    values: ElementValues = "computed"
    all_lines: LineCoefficients = field(default_factory=LineCoefficients)
    by_line: tuple[tuple[str, LineCoefficients], ...] = ()
    trap_resistance: float | None = None
    filter_impedance: float | None = None
    coax_coefficient: float | None = None
    trap_loss: float | None = None
    filter_loss: float | None = None
    branch_loss: float | None = None
    separator_loss: float | None = None
    shunt_loss: float | None = None
    reflection: float | None = None

    def for_line(self, name: str) -> LineCoefficients:
        own = vars(dict(self.by_line).get(name, LineCoefficients()))
        return replace(self.all_lines, **{k: v for k, v in own.items() if v is not None})


@dataclass(frozen=True)
class WirePotential:
    """The voltage of wires to earth: r.m.s. at ``angle`` degrees, or direct if that is None."""

    lines: tuple[str, ...]
    wires: tuple[str, ...]
    voltage: float
    angle: float | None = None


@dataclass(frozen=True)
class CoronaStretch:
    """Part of some lines with corona of its own. No ``wires`` means every phase.

    ``generation`` (dBm) and ``altitude`` replace what holds elsewhere; ``change`` (dB) adds to it.
    """

    lines: tuple[str, ...]
    start: float = 0.0
    length: float | None = None
    wires: tuple[str, ...] = ()
    generation: float | None = None
    altitude: float | None = None
    change: float = 0.0


@dataclass(frozen=True)
class CoronaSettings:
    """``voltage`` is line to line, in place of the towers' rated one; ``generation`` is in dBm."""

    voltage: float | None = None
    mains_frequency: float = 50.0
    altitude: float = 0.0
    generation: float | None = None
    potentials: tuple[WirePotential, ...] = ()
    stretches: tuple[CoronaStretch, ...] = ()
    heavy_rain: bool = False  # the generation in heavy rain, in place of (5.19)


@dataclass(frozen=True)
class ChannelSettings:
    """A channel to budget. Levels are in dBm, ``signal_to_noise`` and ``rain`` in dB."""

    level: float
    band: tuple[float, float]
    signal_to_noise: float = 26.0
    rain: float | None = None
    ice_thickness: float | None = None
    ice_length: float | None = None
    measured_noise: float | None = None
    heavy_rain: bool = False
    noise_basis: str | None = None
    sensitivity: float | None = None
    snr_gap: float | None = None


@dataclass(frozen=True)
class Titles:
    """For the report's title block."""

    project: str = ""
    author: str = ""
    revision: str = ""


@dataclass(frozen=True)
class Settings:
    """Engines ignore these."""

    estimate: HandMethod = field(default_factory=HandMethod)
    corona: CoronaSettings = field(default_factory=CoronaSettings)
    channel: ChannelSettings | None = None
    channels: tuple[NamedChannel, ...] = ()
    planning: PlanningRules = field(default_factory=PlanningRules)
    titles: Titles | None = None
