"""Measurements from arrays and networks. Expected values are closed forms."""

import dataclasses

import numpy as np
import pytest
import skrf

import hfpath as hf
from hfpath.measurements.readers.measurement_files import as_measurement

F = [100e3, 150e3, 200e3]
BRIDGE = "examples/trap-bridge-synthetic.csv"


def test_arrays_are_copied_and_sorted_by_frequency():
    loss = np.array([3.0, 2.0, 1.0])
    made = hf.Measurement(F[::-1], impedance=[3 + 4j, 5j, 12 - 5j], attenuation_db=loss)
    loss[:] = 0
    assert made.frequency.tolist() == F
    assert made.magnitude.tolist() == [13, 5, 5]
    assert made.to_dataframe()["attenuation_db"].tolist() == [1, 2, 3]
    assert made.return_loss_db is None and made.warnings == ()


def test_s_parameters_give_the_curves():
    """100 ohm in series between 50 ohm ports: S11 = S21 = 1/2."""
    made = hf.Measurement(F, s=np.full((3, 2, 2), 0.5), z0=50)
    assert made.impedance == pytest.approx([150] * 3)
    assert made.attenuation_db == pytest.approx([20 * np.log10(2)] * 3)


def test_a_network_with_a_complex_reference_keeps_its_impedance():
    z = np.array([9, 700 + 300j, 900, 680 - 250j])
    frequency = skrf.Frequency.from_f([0, *F], unit="Hz")
    network = skrf.Network(frequency=frequency, z=z[:, None, None], z0=50 + 20j)
    made = as_measurement(network)
    assert made.impedance == pytest.approx(z[1:])
    assert made.warnings == ("the point at 0 Hz is left out",)
    assert hf.check_component(network, band="100-200 kHz").figures[0].worst == pytest.approx(680)


def test_a_file_name_serves_as_its_measurement():
    read = hf.read_measurement(BRIDGE)
    assert hf.check_component(BRIDGE).bands == hf.check_component(read).bands
    with pytest.raises(hf.InputError, match="measurement cannot be of the type list"):
        hf.fit_component(None, [1, 2])


@pytest.mark.parametrize(
    ("frequency", "curves", "message"),
    [
        (F, {}, "has no curve"),
        ([], {"magnitude": []}, "frequency has the shape"),
        ([0, 1e5], {"magnitude": [1, 2]}, "a frequency is 0 Hz"),
        ([1e5, 1e5], {"magnitude": [1, 2]}, "100 kHz is given twice"),
        (F, {"impedance": [1, 2]}, "impedance has 2 values, and frequency has 3"),
        (F, {"attenuation_db": [1, np.nan, 2]}, "attenuation_db is not finite at index 1"),
        (F, {"return_loss_db": [1j, 1, 2]}, "not an array of real numbers"),
        (F, {"impedance": ["1", "2", "3"]}, "not an array of numbers"),
        (F, {"magnitude": [1, -2, 3]}, "negative"),
        (F, {"s": [0, 0, 0]}, "their reference z0="),
        (F, {"s": np.zeros((3, 2)), "z0": 50}, "s has the shape"),
        (F, {"s": [0, 0, 0], "z0": [50, 75]}, "z0 does not suit"),
        (F, {"network": "a.s2p"}, "not an skrf.Network"),
    ],
)
def test_unsound_arrays_are_refused(frequency, curves, message):
    with pytest.raises(hf.InputError, match=message):
        hf.Measurement(frequency, **curves)


@pytest.mark.parametrize(
    ("frequency", "curves", "warning"),
    [
        ([100, 150, 200], {"magnitude": [1, 2, 3]}, "not in kHz"),
        (F, {"attenuation_db": [-9, -10, -12]}, "a loss is positive"),
        (F, {"impedance": [700, 900, 680]}, "give them as magnitude="),
        (F, {"impedance": [-7 + 1j, 900, 680]}, "negative at 1 of 3"),
    ],
)
def test_likely_mistakes_are_warned_of(frequency, curves, warning):
    (found,) = hf.Measurement(frequency, **curves).warnings
    assert warning in found


def test_the_magnitude_follows_a_replaced_impedance():
    first = hf.Measurement([100e3], impedance=[300 + 400j])
    assert list(dataclasses.replace(first, impedance=[600 + 800j]).magnitude) == [1000]
