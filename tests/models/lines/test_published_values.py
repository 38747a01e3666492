"""Modes and dielectrics against values from outside. TB is the EMTP Theory Book."""

import numpy as np
import pytest
from catalogued import entry

import hfpath as hf

DB_PER_NEPER = 20 / np.log(10)


def modes(wires, conductor, frequency, **earth):
    placed = (hf.Wire(name, x=x, height=h) for name, (x, h) in zip("ABCD", wires, strict=False))
    line = hf.Line("a", "b", tower=hf.Tower("t", *placed, conductor=conductor), length=1e3, **earth)
    path = hf.Path(hf.Sweep(1e4, 1e6, points=2), line, hf.Port("p", at="a.A", z0=400))
    return [each.modes for each in hf.path_modes(path, frequency)]


@pytest.mark.parametrize(
    ("earth", "db_per_km"), [(100, [0.0556, 0.1750, 0.5440]), (1000, [0.0323, 0.1324, 0.7728])]
)
def test_mode_2_follows_waits_full_wave_equation(earth, db_per_km):
    """The values are roots of Wait's modal equation (1972), found with adaptive quadrature."""
    rod = hf.Conductor("rod", diameter=0.025, resistivity=2.83e-8)
    wires = [(-6, 10), (0, 10), (6, 10)]
    found = modes(wires, rod, [100e3, 300e3, 1e6], earth=earth, earth_permittivity=10)
    assert [each[2].attenuation * 1e3 for each in found] == pytest.approx(db_per_km, rel=0.005)


def test_four_wires_have_the_modes_of_emtps_table():
    """TB figure 4.24 and table 4.5. A mode's attenuation is its R' over twice its impedance."""
    diameter = 10.1092e-3
    tube = hf.Conductor(
        "tube", diameter=diameter, core_diameter=diameter * (1 - 2 * 0.333), resistance=0.53609e-3
    )
    (found,) = modes([(0, 9), (-0.45, 8.22), (0.45, 8.22), (0, 9.78)], tube, 400e3, earth=100)
    found = sorted(found, key=lambda mode: -mode.attenuation)
    velocities = [285.35, 299.32, 299.32, 299.37]
    nepers_per_km = np.array([597.4, 7.9, 8.0, 8.2]) / [1027.6, 292.0, 311.1, 361.9] / 2
    assert [mode.velocity / 1e6 for mode in found] == pytest.approx(velocities, abs=0.01)
    # The table gives R' to two digits, which is 0.6 %.
    attenuations = [mode.attenuation * 1e3 / DB_PER_NEPER for mode in found]
    assert attenuations == pytest.approx(nepers_per_km, rel=0.007)


def test_oil_paper_has_its_measured_loss_tangent():
    """Read from TB figure 5.7."""
    insulation = entry("110 kV oil-filled 270").layers[1]
    admittivity = insulation.admittivity(np.array([30e3, 100e3, 300e3, 1e6]))
    measured = [0.013, 0.017, 0.022, 0.028]
    assert admittivity.real / admittivity.imag == pytest.approx(measured, abs=0.0005)
    assert np.all(insulation.admittivity(np.geomspace(1e-3, 1e12, 61)).real > 0)
