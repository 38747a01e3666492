"""Other runs and measurements, brought to one form so that they can be drawn over a result."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from hfpath.analysis.result import Result
from hfpath.analysis.simulation import simulate
from hfpath.errors import InputError, on_command_line, option, quote
from hfpath.measurements.measurement import Measurement
from hfpath.models.path import ResolvedPath
from hfpath.numerics.arrays import RealArray
from hfpath.report.text.wording import band, quantity, without_folders

if TYPE_CHECKING:
    from hfpath.measurements.readers.measurement_files import MeasurementLike

    Source: TypeAlias = Result | ResolvedPath | MeasurementLike
    Sources: TypeAlias = Iterable[Source] | Mapping[str, Source]

MOST_OVERLAYS = 12  # each has a colour of its own


@dataclass(frozen=True, eq=False)
class Overlay(Measurement):
    """Curves to draw over a result. ``run`` is None for data from outside."""

    label: str = ""
    delay: RealArray | None = None
    run: Result | None = None
    files: tuple[str, ...] = ()

    def excess_over(self, result: Result) -> RealArray | None:
        """Of attenuation, over the band that both cover; None if there is none."""
        if self.attenuation is None or len(result.path.ports) < 2:
            return None
        own = np.interp(self.frequency, result.frequency, result.attenuation_db(), np.nan, np.nan)
        excess = self.attenuation - own
        return excess[np.isfinite(excess)] if np.isfinite(excess).any() else None


def check_count(count: int) -> None:
    if count > MOST_OVERLAYS:
        study = "hfpath study" if on_command_line.get() else "hfpath.study"
        raise InputError(
            f"there are {count} overlays, and the limit is {MOST_OVERLAYS}",
            f"Use `{study}` for the envelope of many cases.",
        )


def prepare_overlays(result: Result, sources: Sources) -> tuple[Overlay, ...]:
    """A mapping gives the labels. Data from outside is cut to the band that was simulated."""
    # A network can be iterated, by frequency.
    if isinstance(sources, str) or hasattr(sources, "nports") or not isinstance(sources, Iterable):
        raise InputError("overlays must be a list, or a dict of them by label")
    given = [*sources.items()] if isinstance(sources, Mapping) else [("", s) for s in sources]
    check_count(len(given))
    found: dict[str, Overlay] = {}
    for label, source in given:
        overlay = _overlay(result, source)
        label = str(label) or overlay.label
        while label in found:
            label += "′"
        found[label] = replace(overlay, label=label)
    swept = [run.frequency for run in (result, *(o.run for o in found.values())) if run]
    low, high = min(f[0] for f in swept), max(f[-1] for f in swept)
    return tuple(_within(overlay, low, high) for overlay in found.values())


def ports_for_overlay(result: Result, other: ResolvedPath) -> list[str] | None:
    """Where ports were chosen, another path is seen from the same ones, unless it has no choice."""
    asked, own = ([port.name for port in path.ports] for path in (result.path, other))
    if asked == [port.name for port in result.path.described.ports]:
        return None
    drawn = asked[:2]
    if missing := [name for name in drawn if name not in own]:
        if len(own) <= 2:
            return None
        raise InputError(
            f"the overlay {quote(other.name)} has no port {quote(missing[0])}",
            "Give its ports the same names, or leave it only the two to be drawn.",
        )
    return drawn


def _overlay(result: Result, source: Source) -> Overlay:
    if isinstance(source, ResolvedPath):
        source = simulate(source, engine=result.engine, ports=ports_for_overlay(result, source))
    if isinstance(source, Result):
        return _of_run(result, source)
    # The readers of files are slow to import, and most runs have no overlay.
    from hfpath.measurements.readers.measurement_files import as_measurement

    source = as_measurement(source, "an overlay")
    label = os.path.basename(source.source) or "measured"
    overlay = Overlay(**{each.name: getattr(source, each.name) for each in fields(Measurement)})
    files = (source.source,) if os.path.isfile(source.source) else ()
    notes = (*source.notes, *_other_references(result, source))
    return replace(overlay, label=label, files=files, notes=notes)


def _of_run(result: Result, run: Result) -> Overlay:
    path, through = run.path, len(run.path.ports) > 1
    parts = [path.name] if path.name != result.path.name else []
    parts += [f"state {path.state}"] if path.state else []
    parts += [
        f"{name} = {value}" for name, value in path.values if path.values != result.path.values
    ]
    if not parts:
        parts = [os.path.basename(path.files[0]) if path.files else path.name]
    parts += [run.engine] if run.engine != result.engine else []
    label = without_folders(", ".join(parts), path.files)
    return Overlay(
        run.frequency,
        label=label,
        attenuation=run.attenuation_db() if through else None,
        return_loss=run.return_loss_db(),
        impedance=run.input_impedance(),
        magnitude=np.abs(run.input_impedance()),
        delay=run.group_delay() if through else None,
        run=run,
        files=path.files,
        notes=tuple(f"{label}: {text}" for text in run.warnings if text not in result.warnings),
    )


def _other_references(result: Result, data: Measurement) -> list[str]:
    if data.network is None:
        return []
    pairs = list(zip(data.network.z0[0].real, (p.z0 for p in result.path.ports), strict=False))
    if all(np.isclose(theirs, ours, rtol=1e-3) for theirs, ours in pairs):
        return []
    theirs, ours = (
        ", ".join(quantity(z, "ohm") for z in side) for side in zip(*pairs, strict=True)
    )
    command = f"`hfpath convert {option('reference')}` renormalises a file"
    remedy = command if on_command_line.get() else "The network's `renormalize` changes them"
    return [
        f"{data.source or 'The network'} has ports of {theirs} and the path {ours}, so their "
        f"losses differ for that reason too. {remedy}."
    ]


def _within(overlay: Overlay, low: float, high: float) -> Overlay:
    inside = (overlay.frequency >= low * (1 - 1e-9)) & (overlay.frequency <= high * (1 + 1e-9))
    if inside.all():
        return overlay
    if not inside.any():
        raise InputError(
            f"the overlay {quote(overlay.label)} ({band(overlay.frequency)}) has no point in the "
            f"sweep ({band([low, high])})",
            "Check its frequency unit, or widen the sweep.",
        )
    curves = vars(overlay).items()
    cut: dict[str, Any] = {k: v[inside] for k, v in curves if isinstance(v, np.ndarray)}
    left_out = (
        f"{overlay.label}: {int((~inside).sum())} of {len(inside)} points lie outside the sweep, "
        "and are not shown."
    )
    return replace(overlay, **cut, notes=(*overlay.notes, left_out))
