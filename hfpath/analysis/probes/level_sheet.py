"""The level sheet: volts, dBm and reflected power at each point from a sender to a receiver."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from hfpath.analysis.probes.level_points import LevelPoint, LevelPoints, Pin
from hfpath.analysis.probes.probe_result import source_emf
from hfpath.engines.native_branches import native_phasors
from hfpath.generators.path_circuit import build_circuit
from hfpath.models.named_channels import NamedChannel
from hfpath.models.path import ResolvedPath, port_index
from hfpath.netlists.branches import Phasors
from hfpath.netlists.circuit import Circuit, Lumped
from hfpath.numerics.arrays import ComplexArray, RealArray
from hfpath.numerics.lumped import LumpedNetwork
from hfpath.progress import stage
from hfpath.quantities import format_quantity
from hfpath.results import AnalysisResult, Table, plain

_CHANNELS_AT_ONCE = 48  # a solution holds every node for each pair of them
_NO_POWER = 1e-9  # of the volt-amperes at a point: less than this is rounding


@dataclass(frozen=True, eq=False, repr=False)
class LevelSheet(AnalysisResult):
    """What a meter reads at each point of a channel, from its sender to one receiver.

    The sender gives a tone of the channel's whole power at the centre of its band, and all other
    senders are silent. The ``levels`` of a ``NetworkBudget`` are these.

    Attributes
    ----------
    channel, receiver : str
        Their names.
    state : str or None
        None is the path with no state applied.
    weather : str
        ``fair`` or ``ice``.
    frequency : float
        In Hz.
    points, descriptions, wires : tuple of str
        Each point's name, which ``tune`` takes too; where it is, in words; and the wire whose
        voltage is given, if there is one.
    voltage : ndarray
        R.m.s., in V: across a port, and elsewhere to earth.
    level_dbm : ndarray
        The net power that flows onward, on all wires together. NaN if none does.
    reflected_power_percent, impedance : ndarray
        What a meter of the rated ``impedance``, in ohm, reads there. NaN where none is rated.
    warnings : tuple of str
        The budget's.

    Examples
    --------
    >>> import hfpath as hf
    >>> bands = {"speech 1.band": "100-104 kHz", "speech 2.band": "108-112 kHz"}
    >>> sheet = hf.network_budget(hf.load("examples/two-channels.xml", values=bands)).levels[0]
    >>> sheet.points[0], sheet.points[-1]
    ('west 1', 'east 1')
    """

    channel: str
    receiver: str
    state: str | None
    weather: str
    frequency: float
    points: tuple[str, ...]
    descriptions: tuple[str, ...]
    wires: tuple[str, ...]
    voltage: RealArray
    level_dbm: RealArray
    reflected_power_percent: RealArray
    impedance: RealArray
    warnings: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<LevelSheet {self._title()!r}: {len(self.points)} points>"

    def _title(self) -> str:
        at = format_quantity(self.frequency, "Hz")
        return f"{self.channel}: levels from {self.points[0]} to {self.receiver} at {at}"

    def _answer(self) -> dict[str, object]:
        return {"levels": level_rows([self])}

    def _tables(self) -> dict[str, Table]:
        return {"levels": Table.of_records(level_rows([self]))}


def level_rows(sheets: Iterable[LevelSheet]) -> list[dict[str, object]]:
    """For JSON and CSV."""
    return [
        {
            "channel": sheet.channel,
            "state": sheet.state,
            "weather": sheet.weather,
            "point": point,
            "voltage_v": float(sheet.voltage[row]),
            "level_dbm": plain(sheet.level_dbm[row]),
            "reflected_power_percent": plain(sheet.reflected_power_percent[row]),
            "impedance_ohm": plain(sheet.impedance[row]),
            "description": sheet.descriptions[row],
            "wire": sheet.wires[row] or None,
            "receiver": sheet.receiver,
            "frequency_hz": sheet.frequency,
        }
        for sheet in sheets
        for row, point in enumerate(sheet.points)
    ]


def level_sheets(
    path: ResolvedPath, channels: Sequence[NamedChannel], weather: str = "fair"
) -> list[LevelSheet]:
    """One for each channel and receiver. The channels have bands, and ``path`` that ``weather``."""
    points, sheets = LevelPoints(path, build_circuit(path)), list[LevelSheet]()
    with stage("level sheets", len(channels)) as done:
        for first in range(0, len(channels), _CHANNELS_AT_ONCE):
            batch = channels[first : first + _CHANNELS_AT_ONCE]
            sheets += _solved_together(path, points, batch, weather)
            done.advance(len(batch))
    return sheets


def _solved_together(
    path: ResolvedPath, points: LevelPoints, channels: Sequence[NamedChannel], weather: str
) -> Iterable[LevelSheet]:
    circuit = points.circuit
    senders = [port_index(path, channel.sender) for channel in channels]
    centres = np.array([channel.band for channel in channels], float).mean(axis=1)
    routes = {
        (number, receiver): points.between(senders[number], port_index(path, receiver))
        for number, channel in enumerate(channels)
        for receiver in channel.receivers
    }
    parts = {index for route in routes.values() for point in route for index, _ in point.pins}
    phasors = native_phasors(circuit, centres, senders, parts=parts)
    for (number, receiver), route in routes.items():
        channel = channels[number]
        emf = source_emf(1e-3 * 10 ** (channel.level / 10), circuit.ports[senders[number]].z0)
        readings = np.array([read_meter(circuit, phasors, point) for point in route])
        volts, watts, reflected = readings[:, :, number].T
        yield LevelSheet(
            channel=channel.name,
            receiver=receiver,
            state=path.state,
            weather=weather,
            frequency=float(centres[number]),
            points=tuple(point.name for point in route),
            descriptions=tuple(point.description for point in route),
            wires=tuple(point.wire for point in route),
            voltage=emf * volts,
            level_dbm=10 * np.log10(np.where(watts > 0, emf**2 * watts / 1e-3, np.nan)),
            reflected_power_percent=100 * reflected,
            impedance=np.array([point.impedance for point in route], float),
        )


def read_meter(
    circuit: Circuit, phasors: Phasors, point: LevelPoint
) -> tuple[RealArray, RealArray, RealArray]:
    """The volts, the net watts onward and the reflected share of the power, for an EMF of 1 V."""
    onward = _onward_phasors(circuit, phasors, point)
    power = np.sum([volts * amperes.conj() for volts, amperes in onward], axis=0)
    watts = np.where(abs(power.real) > _NO_POWER * abs(power), power.real, 0.0)
    return abs(onward[0][0]), watts, abs(reflection_at(circuit, phasors, point)) ** 2


def reflection_at(circuit: Circuit, phasors: Phasors, point: LevelPoint) -> ComplexArray:
    """The backward wave over the forward one, as a directional coupler separates them."""
    (volts, amperes), z0 = _onward_phasors(circuit, phasors, point)[0], point.impedance or np.nan
    with np.errstate(invalid="ignore", divide="ignore"):  # no signal, no reading
        return np.asarray((volts - z0 * amperes) / (volts + z0 * amperes))


def _onward_phasors(
    circuit: Circuit, phasors: Phasors, point: LevelPoint
) -> list[tuple[ComplexArray, ComplexArray]]:
    """The voltage at each of the point's pins, and the current towards the receiver."""
    if point.port is not None:
        volts, z0 = phasors.ports[:, point.port], circuit.ports[point.port].z0
        return [(volts, volts / z0 if point.inward else (1 - volts) / z0)]
    sign = 1 if point.inward else -1
    return [
        (phasors.nodes[circuit.parts[pin[0]].nodes[pin[1]]], sign * _into(circuit, phasors, pin))
        for pin in point.pins
    ]


def _into(circuit: Circuit, phasors: Phasors, pin: Pin) -> ComplexArray:
    """The current that flows into a part at one of its pins."""
    index, number = pin
    body = circuit.parts[index].body
    if isinstance(body, Lumped):
        return -phasors.currents[index, 0] if number else phasors.currents[index, 0]
    if isinstance(body, LumpedNetwork):
        node = body.pins[number]
        signs = {each.name: (each.a == node) - (each.b == node) for each in body.elements}
        return np.sum(
            [sign * phasors.currents[index, name] for name, sign in signs.items()], axis=0
        )
    return phasors.currents[pin]
