"""What a digital link can expect of its band: bit rate, group-delay distortion and echo."""

from __future__ import annotations

import numpy as np

from hfpath.numerics.arrays import RealArray
from hfpath.numerics.band_sampling import BandCurve

MOST_BITS_PER_HERTZ = 12  # 4096-QAM
ECHO_RESOLUTION = 3.0  # over the band's width: half the main lobe of a Blackman window
FAINTEST_ECHO_DB = -50.0  # that window's side lobes are at -58 dB

_ECHO_STEP = 20.0  # Hz: shows delays of up to 25 ms
_ECHO_PADDING = 16


def bit_rate(frequency: RealArray, signal_to_noise: RealArray, gap_db: float) -> float:
    """The integral of log2(1 + SNR / gap) over the band, in bit/s. The SNR is a power ratio."""
    bits = np.minimum(np.log2(1 + signal_to_noise / 10 ** (gap_db / 10)), MOST_BITS_PER_HERTZ)
    return float(np.diff(frequency) @ (bits[1:] + bits[:-1]) / 2)


def group_delay_distortion(curve: BandCurve) -> float:
    """The longest group delay in the band less the shortest, in seconds."""
    turns = np.angle(curve.response[1:] * curve.response[:-1].conj())
    return float(np.ptp(turns / (2 * np.pi * np.diff(curve.frequency))))


def strongest_echo(curve: BandCurve) -> tuple[float, float] | None:
    """Its level in dB and its delay in seconds, both against the strongest arrival.

    It is a peak of the band's impulse response. One that the band is too narrow to separate from
    the main arrival is not found, and shows as ripple instead.
    """
    low, high = curve.frequency[[0, -1]]
    even = np.linspace(low, high, max(int((high - low) / _ECHO_STEP), 64) + 1)
    magnitude = np.interp(even, curve.frequency, np.abs(curve.response))
    phase = np.interp(even, curve.frequency, np.unwrap(np.angle(curve.response)))
    windowed = magnitude * np.exp(1j * phase) * np.blackman(len(even))
    pulse = np.abs(np.fft.ifft(windowed, _ECHO_PADDING * len(even)))
    pulse = np.roll(pulse, -pulse.argmax())
    delay = np.fft.fftfreq(len(pulse), even[1] - even[0])
    peaks = (pulse > np.roll(pulse, 1)) & (pulse >= np.roll(pulse, -1))
    peaks &= np.abs(delay) >= ECHO_RESOLUTION / (high - low)
    peaks &= pulse > pulse[0] * 10 ** (FAINTEST_ECHO_DB / 20)
    if not peaks.any():
        return None
    strongest = np.where(peaks, pulse, 0).argmax()
    return float(20 * np.log10(pulse[strongest] / pulse[0])), float(delay[strongest])
