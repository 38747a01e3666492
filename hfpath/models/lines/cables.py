"""High-voltage cable lines: buried single-core cables from their construction, or by ratings."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from hfpath.models.lines.coax import RatedMedium
from hfpath.models.lines.construction import RoundConductor
from hfpath.models.lines.dielectrics import insulation_permittivity
from hfpath.models.lines.earth_return import buried_impedances, soil_admittivity
from hfpath.models.lines.medium import EPSILON_0, MU_0, Medium, Modes
from hfpath.models.lines.proximity import (
    Tube,
    WireRing,
    jacket_reflection,
    orders_needed,
    proximity_correction,
)
from hfpath.models.lines.skin_effect import TubeImpedances, internal_impedance, tube_impedances
from hfpath.numerics.arrays import ComplexArray, ComplexPair, RealArray

SOIL_PERMITTIVITY = 10.0

_LEAST_GROWTH = 1e-9  # Np/m, well above rounding


@dataclass(frozen=True)
class Layer:
    """Insulation with a loss tangent, or a semiconducting layer with a resistivity."""

    thickness: float
    permittivity: float
    loss_tangent: float = 0.0
    resistivity: float | None = None
    material: str = "polymer"

    def admittivity(self, frequency: RealArray) -> ComplexArray:
        relative = insulation_permittivity(
            frequency, self.permittivity, self.loss_tangent, self.material
        )
        conductivity = 1 / self.resistivity if self.resistivity else 0.0
        return conductivity + 2j * np.pi * frequency * EPSILON_0 * relative


@dataclass(frozen=True)
class WireScreen:
    """Round wires over the insulation, and the thickness of the bedding over them."""

    count: int
    diameter: float
    resistivity: float
    bedding: float = 0.0


@dataclass(frozen=True)
class CableConstruction:
    """From the inside out: ``core``, ``layers``, a wire ``screen``, a metal sheath, ``jacket``.

    One of the screen and the sheath may be missing. Together they are one conductor. A core with
    no ``core_strands`` is smooth.
    """

    name: str
    core: RoundConductor
    layers: tuple[Layer, ...]
    sheath_thickness: float
    sheath_resistivity: float
    jacket: Layer
    voltage: float | None = None
    screen: WireScreen | None = None
    core_strands: int = 0

    @property
    def insulated_radius(self) -> float:
        return self.core.diameter / 2 + sum(layer.thickness for layer in self.layers)

    @property
    def sheath_radii(self) -> tuple[float, float]:
        screen = self.screen.diameter + self.screen.bedding if self.screen else 0.0
        inner = self.insulated_radius + screen
        return inner, inner + self.sheath_thickness

    @property
    def radius(self) -> float:
        return self.sheath_radii[1] + self.jacket.thickness

    @property
    def outermost_tube(self) -> Tube:
        """What a neighbour's magnetic field meets. It passes wires that wind around the cable."""
        if self.sheath_thickness:
            return Tube(*self.sheath_radii, self.sheath_resistivity)
        return Tube(self.core.core_diameter / 2, self.core.diameter / 2, self.core.resistivity)

    def core_impedance(self, frequency: RealArray) -> ComplexArray:
        """In ohm/m. Strands are an outer layer of round wires, on a rod with the others' metal."""
        core, strands = self.core, self.core_strands
        if not strands:
            return internal_impedance(core, frequency)
        # Layer k around the centre wire holds 6 k strands.
        layers = (math.sqrt(12 * strands - 3) - 3) / 6
        count, strand = math.floor(6 * layers + 1e-9), core.diameter / (2 * layers + 1)
        inside = core.diameter - 2 * strand
        fill = min(1.0, (strands - count) * (strand / inside) ** 2)
        rod = internal_impedance(RoundConductor("rod", inside, core.resistivity / fill), frequency)
        ring = WireRing(count, strand, inside / 2, core.resistivity).impedances(frequency)
        return ring.outer - ring.transfer**2 / (ring.inner + rod)

    def sheath_impedances(self, frequency: RealArray) -> TubeImpedances:
        """Of all that lies between the layers and the jacket, in ohm/m."""
        radii, screen = self.sheath_radii, self.screen
        if not screen:
            return tube_impedances(frequency, *radii, self.sheath_resistivity)
        ring = WireRing(screen.count, screen.diameter, self.insulated_radius, screen.resistivity)
        bedding = 1j * frequency * MU_0 * np.log(radii[0] / ring.outer)
        if not self.sheath_thickness:
            wires = ring.impedances(frequency)
            return wires._replace(outer=wires.outer + bedding)
        wires = ring.impedances(frequency, self.outermost_tube)
        foil = tube_impedances(frequency, *radii, self.sheath_resistivity)
        # The two are bonded, so the loop between them has no voltage.
        loop = wires.outer + bedding + foil.inner
        return TubeImpedances(
            wires.inner - wires.transfer**2 / loop,
            foil.outer - foil.transfer**2 / loop,
            wires.transfer * foil.transfer / loop,
        )


@dataclass(frozen=True)
class CableSystem(Medium):
    """Like cables at (x, depth) in a uniform soil. Conductors: all cores, then all sheaths."""

    cable: CableConstruction
    positions: tuple[tuple[float, float], ...]
    earth_resistivity: float
    earth_permittivity: float = SOIL_PERMITTIVITY

    @property
    def count(self) -> int:
        return len(self.positions)

    @property
    def size(self) -> int:
        return 2 * self.count

    def constants(self, frequency: RealArray) -> ComplexPair:
        """By loops: each core with its sheath, and each sheath with the earth."""
        cable, frequency = self.cable, np.asarray(frequency, float)
        sheath = cable.sheath_impedances(frequency)
        inner_gap, insulation = _across(frequency, cable.core.diameter / 2, cable.layers)
        outer_gap, jacket = _across(frequency, cable.sheath_radii[1], (cable.jacket,))
        inner = cable.core_impedance(frequency) + inner_gap + sheath.inner
        outer = sheath.outer + outer_gap
        mutual = outer - sheath.transfer
        series = self._on_each(inner + outer - 2 * sheath.transfer, mutual, outer)
        shunt = self._on_each(insulation, -insulation, insulation)
        along, across = self._surroundings(frequency)
        sheaths = slice(self.count, None)
        shunt[:, sheaths, sheaths] += np.linalg.inv(
            np.eye(self.count) / jacket[:, None, None] + across
        )
        return series + np.tile(along, (1, 2, 2)), shunt

    def modes(self, frequency: RealArray) -> Modes:
        """A wave that the formulas would let grow decays at the same rate instead."""
        modes = super().modes(frequency)
        return replace(modes, gamma=np.abs(modes.gamma.real) + 1j * modes.gamma.imag)

    def fails_from(self, highest: float) -> float | None:
        """The frequency, if any up to ``highest``, from which the earth mode would grow.

        The earth's formulas take the field to be the same all along the cable. That fails where
        the soil is more a dielectric than a conductor, and the mode is as fast as its own waves.
        """
        frequency = highest * np.geomspace(1e-3, 1, 61)
        growing = frequency[super().modes(frequency).gamma.real.min(axis=1) < -_LEAST_GROWTH]
        return float(growing[0]) if len(growing) else None

    def earth_return(self, frequency: RealArray) -> ComplexArray:
        return np.tile(self._surroundings(frequency)[0], (1, 2, 2))

    def _surroundings(self, frequency: RealArray) -> ComplexPair:
        """The earth's impedances along and across the cables, with their proximity effect."""
        cable, earth = self.cable, (self.earth_resistivity, self.earth_permittivity)
        places = np.array([complex(*position) for position in self.positions])
        along, across = buried_impedances(places, cable.radius, *earth, frequency)
        if self.count == 1:
            return along, across
        nearest = np.abs(places[:, None] - places)[np.triu_indices(self.count, 1)].min()
        tube, soil = cable.outermost_tube, soil_admittivity(frequency, *earth)
        eddies = tube.reflection(frequency, orders_needed(nearest, tube.outer))
        jackets = jacket_reflection(
            soil,
            cable.jacket.admittivity(frequency),
            cable.sheath_radii[1] / cable.radius,
            orders_needed(nearest, cable.radius),
        )
        magnetic = proximity_correction(places, tube.outer, eddies)
        electric = proximity_correction(places, cable.radius, jackets)
        return (
            along + 1j * MU_0 * frequency[:, None, None] * magnetic,
            across + electric / (2 * np.pi * soil[:, None, None]),
        )

    def _on_each(
        self, core: ComplexArray, mutual: ComplexArray, sheath: ComplexArray
    ) -> ComplexArray:
        one = np.moveaxis(np.array([[core, mutual], [mutual, sheath]]), -1, 0)
        return np.kron(one, np.eye(self.count))


def _across(frequency: RealArray, radius: float, layers: tuple[Layer, ...]) -> ComplexPair:
    """Series impedance and shunt admittance of the layers between two metal surfaces."""
    radii = radius + np.cumsum([0.0, *(layer.thickness for layer in layers)])
    shapes = np.diff(np.log(radii)) / (2 * np.pi)
    in_series = [
        shape / layer.admittivity(frequency) for shape, layer in zip(shapes, layers, strict=True)
    ]
    return 2j * np.pi * frequency * MU_0 * shapes.sum(), 1 / np.sum(in_series, axis=0)


@dataclass(frozen=True)
class SimpleCable(RatedMedium):
    """``count`` screened cores, known only by the wave between each core and its sheath."""

    count: int
    impedance: float
    velocity: float
    loss: float
    at: float

    @property
    def size(self) -> int:
        return self.count
