"""The charts of a result and its overlays."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from hfpath.analysis.comparison import Comparison
from hfpath.analysis.result import Result
from hfpath.models.path import CarrierCoupling
from hfpath.models.spot_frequencies import SpotFrequencies
from hfpath.numerics.arrays import RealArray
from hfpath.report.drawing import COLOURS, INK, shortened
from hfpath.report.plots.channel_bands import band_regions, channel_pairs
from hfpath.report.plots.charts import KILOHERTZ, Axis, Band, Chart, Curve, Panel, Series, Style
from hfpath.report.plots.overlays import Overlay
from hfpath.report.plots.ripple import is_dense, pale, with_local_means
from hfpath.report.text.wording import listed, quantity, run_title

_OWN, _ESTIMATE, *_OTHERS = COLOURS
_MOST_CURVES = 8
_MOST_IMPEDANCE_CHARTS = 4
_MOST_RETURN_LOSS_CHARTS = 4
_MOST_RETURN_LOSSES = 3  # in one chart
_VISIBLE_RIPPLE_DB = 0.05
_LONGEST_TITLE = 80
_ALIKE = 1e-3
_ATTENUATION = Axis.of("Attenuation", "dB")


class _Charts:
    def __init__(self, result: Result, overlays: Sequence[Overlay]) -> None:
        self.result, self.overlays, state = result, overlays, result.path.state
        self._names = [port.name for port in result.path.ports]
        self._own_label = f"simulated, state {state}" if state and overlays else "simulated"
        self._groups = _unlike_ports(result)
        self.ways = _unlike_ways(result)
        self._at_spots = isinstance(result.path.sweep, SpotFrequencies)

    def _chart(
        self,
        name: str,
        title: str,
        y: Axis,
        series: Sequence[Series],
        ports: Sequence[str],
        note: str = "",
    ) -> Chart:
        """With the bands of the channels that end at ``ports``."""
        x = replace(KILOHERTZ, logarithmic=self.result.path.sweep.scale == "log")
        spiky = y.unit != "dB"  # a peak of loss is never cut
        made_by = f"{self.result.engine} {self.result.engine_version}"
        origin = f"{shortened(run_title(self.result.path), _LONGEST_TITLE)}; engine: {made_by}"
        drawn = with_local_means(series)
        if len(drawn) > len(series):
            note = f"{note} The ripple is too dense to see, and is drawn pale.".strip()
        bands = band_regions(self.result.path, ports, self.result.frequency)
        panel = Panel(replace(y, least_span=0.1), [*drawn, *bands], spiky)
        return Chart(name, title, x, [panel], note, origin)

    def _curve(self, label: str, y: RealArray, colour: str = _OWN, style: Style = "solid") -> Curve:
        """Nothing is known between spot frequencies, so no line joins them."""
        style = "points" if self._at_spots else style
        return Curve(label, self.result.frequency / 1e3, y, colour, style)

    def _overlaid(self, field: str, part: Callable[..., RealArray] = np.asarray) -> Iterator[Curve]:
        for overlay, colour in zip(self.overlays, _OTHERS, strict=False):
            if (values := getattr(overlay, field)) is not None:
                swept = overlay.run and not isinstance(overlay.run.path.sweep, SpotFrequencies)
                style: Style = "solid" if swept else "points"
                yield Curve(overlay.label, overlay.frequency / 1e3, part(values), colour, style)

    def attenuation(self, found: Comparison) -> Chart:
        # An estimate from outside the book's tables is left to its own section.
        khz, estimate = self.result.frequency / 1e3, None if found.gaps else found.estimate
        own, note = self.result.attenuation_db(*found.ports), ""
        simulated = self._curve(self._own_label, own)
        series: list[Series] = [simulated]
        # Overlays need the room that the ripple's statistics would take.
        bare = not self.overlays and len(khz) > 1 and not self._at_spots
        if bare and found.window and (found.upper_db - found.lower_db).max() > _VISIBLE_RIPPLE_DB:
            series = [
                pale(simulated) if is_dense(own) else simulated,
                self._curve("local mean", found.local_mean_db, INK, "bold"),
                Band("envelope", khz, found.lower_db, found.upper_db, _OWN),
            ]
            window = quantity(found.window, "Hz", 3)
            note = f"The local mean and the envelope span one ripple period, {window}."
        if estimate:
            series += [self._curve("estimate (5.1)", estimate.attenuation_db, _ESTIMATE, "dashed")]
            if bare and (ripple := estimate.band_db):
                series.append(Band("estimated ripple (5.16)", khz, *ripple, _ESTIMATE))
        series += self._overlaid("attenuation")
        title = f"Working attenuation, {' to '.join(found.ports)}"
        return self._chart(
            "attenuation", title, _ATTENUATION, series, self._alike(found.ports), note
        )

    def _alike(self, ports: Sequence[str]) -> list[str]:
        """These two ports, and those of every channel that has the same attenuation."""
        ways = (way for way in self.ways if any(set(pair) == set(ports) for pair in way))
        return [*ports, *(port for way in ways for pair in way for port in pair)]

    def channels(self) -> Chart:
        shown = self.ways[:_MOST_CURVES]
        series = [
            self._curve(listed(map(" to ".join, way)), self.result.attenuation_db(*way[0]), colour)
            for way, colour in zip(shown, COLOURS, strict=False)
        ]
        note = f"The first {len(shown)} of {len(self.ways)}." if self.ways != shown else ""
        ports = [port for way in shown for pair in way for port in pair]
        title = "Attenuation of each channel, from transmitter to receiver"
        return self._chart("channels", title, _ATTENUATION, series, ports, note)

    def crosstalk(self, ports: Sequence[str]) -> Chart:
        first, others = ports[0], [name for name in self._names if name not in ports]
        losses = {name: self.result.attenuation_db(first, name) for name in others}
        strongest = set(sorted(others, key=lambda name: losses[name].min())[:_MOST_CURVES])
        shown = zip((name for name in others if name in strongest), COLOURS, strict=False)
        series = [self._curve(f"to {name}", losses[name], colour) for name, colour in shown]
        note = f"The {len(series)} strongest of {len(others)}." if len(others) > len(series) else ""
        title = f"Attenuation from {first} to the other ports (crosstalk)"
        return self._chart("crosstalk", title, _ATTENUATION, series, [first], note)

    def impedances(self) -> Iterator[Chart]:
        for names in self._groups[:_MOST_IMPEDANCE_CHARTS]:
            impedance, number = self.result.input_impedance(names[0]), self._names.index(names[0])
            series = [self._curve("R", impedance.real), self._curve("X", impedance.imag, _ESTIMATE)]
            name, title = f"impedance-{number + 1}", f"Input impedance at {listed(names)}"
            note = "Every other port is terminated." if len(self._names) > 1 else ""
            if len(self._groups) > _MOST_IMPEDANCE_CHARTS:
                note += " The table of ports has those that are not drawn."
            if number or all(overlay.magnitude is None for overlay in self.overlays):
                yield self._chart(
                    name.removesuffix("-1"), title, Axis.of("Impedance", "Ω"), series, names, note
                )
            else:
                yield from self._overlaid_impedance(note)

    def _overlaid_impedance(self, note: str) -> Iterator[Chart]:
        """With overlays a colour stands for a run, so each part needs its own chart."""
        where, impedance = f"at {self._names[0]}", self.result.input_impedance()
        port = self._names[:1]
        sizes = [self._curve(self._own_label, np.abs(impedance)), *self._overlaid("magnitude")]
        yield self._chart(
            "impedance", f"Input impedance {where}", Axis.of("|Z|", "Ω"), sizes, port, note
        )
        if all(overlay.impedance is None for overlay in self.overlays):
            return
        for word, letter, part in (("resistance", "R", np.real), ("reactance", "X", np.imag)):
            own = self._curve(self._own_label, part(impedance))
            series = [own, *self._overlaid("impedance", part)]
            yield self._chart(word, f"Input {word} {where}", Axis.of(letter, "Ω"), series, port)

    def return_losses(self) -> Iterator[Chart]:
        sets = self._return_loss_sets()
        for number, groups in enumerate(sets[:_MOST_RETURN_LOSS_CHARTS], 1):
            overlaid = list(self._overlaid("return_loss")) if number == 1 else []
            # The overlays' colours start at the third.
            colours = (_OWN, _ESTIMATE, INK) if overlaid else COLOURS
            series = [
                self._curve(listed(names), self.result.return_loss_db(names[0]), colour)
                for names, colour in zip(groups, colours, strict=False)
            ]
            notes = [f"Overlays are at {self._names[0]}."] if overlaid else []
            if number == _MOST_RETURN_LOSS_CHARTS < len(sets):
                notes.append("The table of ports has the others.")
            name = "return-loss" if number == 1 else f"return-loss-{number}"
            where = f" at {listed([names[0] for names in groups])}" if len(sets) > 1 else ""
            title, y = f"Return loss{where}", Axis.of("Return loss", "dB")
            ports = [port for names in groups for port in names]
            yield self._chart(name, title, y, series + overlaid, ports, " ".join(notes))

    def _return_loss_sets(self) -> list[list[list[str]]]:
        """The curves of each chart. Those of one coupling ripple in step, and so stay readable."""
        if len(self._groups) <= _MOST_RETURN_LOSSES:
            return [self._groups]
        owners = {p.name: p.owner for p in self.result.path.ports if isinstance(p, CarrierCoupling)}
        by_owner: dict[str, list[list[str]]] = {}
        for names in self._groups:
            by_owner.setdefault(owners.get(names[0], ""), []).append(names)
        sets = []
        for owner, groups in by_owner.items():
            most = _MOST_RETURN_LOSSES if owner else 2
            sets += [groups[first : first + most] for first in range(0, len(groups), most)]
        return sets

    def group_delay(self, ports: Sequence[str]) -> Chart:
        own = self._curve(self._own_label, self.result.group_delay(*ports) * 1e6)
        series = [own, *self._overlaid("delay", lambda seconds: seconds * 1e6)]
        return self._chart(
            "group-delay",
            f"Group delay, {' to '.join(ports)}",
            Axis.of("Delay", "µs"),
            series,
            ports,
        )


def _unlike_ports(result: Result) -> list[list[str]]:
    """Ports that look alike from outside, as the ends of a symmetric path do, share a curve."""
    groups: list[tuple[list[str], float, np.ndarray]] = []
    for port in result.path.ports:
        own = result.input_impedance(port.name)
        alike = (g for g, z0, z in groups if z0 == port.z0 and np.allclose(own, z, rtol=_ALIKE))
        if not (names := next(alike, [])):
            groups.append((names, port.z0, own))
        names.append(port.name)
    return [names for names, _, _ in groups]


def _unlike_ways(result: Result) -> list[list[tuple[str, str]]]:
    """The channels' pairs of ports. Those with one attenuation share a curve, and hide none."""
    ways: list[list[tuple[str, str]]] = []
    for pair in channel_pairs(result.path):
        own = result.attenuation_db(*pair)
        alike = (w for w in ways if np.allclose(own, result.attenuation_db(*w[0]), rtol=_ALIKE))
        if not (way := next(alike, [])):
            ways.append(way)
        way.append(pair)
    return ways


def result_charts(
    result: Result, comparison: Comparison, overlays: Sequence[Overlay] = ()
) -> list[Chart]:
    """In the order of the page. The main way is that between the comparison's ports."""
    charts, ports = _Charts(result, overlays), len(result.path.ports)
    others = any(set(comparison.ports) not in map(set, way) for way in charts.ways)
    return [
        *([charts.attenuation(comparison)] if ports > 1 else []),
        *([charts.channels()] if others else []),
        *([charts.crosstalk(comparison.ports)] if ports > 2 else []),
        *charts.impedances(),
        *charts.return_losses(),
        *([charts.group_delay(comparison.ports)] if ports > 1 else []),
    ]
