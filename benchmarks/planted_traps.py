"""Synthetic traps of eight circuits, written as closed forms that share no code with hfpath."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

Impedance = Callable[[np.ndarray], np.ndarray]

FREQUENCY = np.geomspace(10e3, 1000e3, 301)
CIRCUITS = (
    "single-frequency",
    "damped",
    "double-frequency",
    "wide-band",
    # hfpath designs none of these.
    "tanks in series",
    "third-order ladder",
    "two arms",
    "winding resonance",
)


def _parallel(*impedances: np.ndarray | float) -> np.ndarray:
    return 1 / sum(1 / np.asarray(each) for each in impedances)


def planted_trap(circuit: str, random: np.random.Generator) -> Impedance:
    """Each tuning part is up to 15 % off its design, and every coil has losses."""
    main = np.exp(random.uniform(np.log(0.2e-3), np.log(2e-3)))
    omega = 2 * np.pi * np.exp(random.uniform(np.log(60e3), np.log(300e3)))
    width, q = random.uniform(0.25, 0.9), random.uniform(30, 120)
    off = random.uniform(0.85, 1.15, 8)
    tuning, load = 1 / (omega**2 * main), omega * main / width

    def impedance(frequency: np.ndarray) -> np.ndarray:
        s = 2j * np.pi * frequency

        def coil(inductance: float) -> np.ndarray:
            return inductance * (s + omega / q)

        def arm(inductance: float, resonance: float) -> np.ndarray:
            return coil(inductance) + resonance**2 * inductance / s

        def tank(inductance: float, resonance: float) -> np.ndarray:
            return _parallel(coil(inductance), resonance**2 * inductance / s)

        tuned = tank(main, omega * off[0])
        series_arm = arm(main * off[1] / width**2, omega * off[2])
        match circuit:
            case "single-frequency":
                return tuned
            case "damped":
                damping = 1 / (s * tuning * off[0]) + omega * main * width * off[1]
                return _parallel(coil(main), damping, 20 / (s * tuning))
            case "double-frequency":
                return _parallel(tuned, series_arm)
            case "wide-band":
                return _parallel(tuned, series_arm + load * off[3])
            case "tanks in series":
                second = _parallel(tank(main * off[3] / 3, omega * (1.5 + width)), 3 * load)
                return _parallel(tuned, 5 * load * off[4]) + second
            case "third-order ladder":
                end = _parallel(tank(main * off[3] * 1.5, omega * off[4]), load * off[5])
                return _parallel(tuned, series_arm + end)
            case "two arms":
                lower = arm(4 * main * off[3], omega / (1.3 + width)) + load * off[4] / 3
                upper = arm(2 * main * off[5], omega * (1.3 + width)) + load * off[6] / 3
                return _parallel(tuned, lower, upper)
            case "winding resonance":
                winding = _parallel(tank(main / 12, 2 * np.pi * 650e3 * off[4]), 8e6 * main)
                wide = _parallel(coil(main) + winding, 1 / (s * tuning), series_arm + load * off[3])
                return wide + s * 4e-6 * off[5]
        raise ValueError(circuit)

    return impedance


def noisy(truth: np.ndarray, noise: float, random: np.random.Generator) -> np.ndarray:
    """``noise`` is the standard deviation of the magnitude, and of the phase in radians."""
    return truth * (1 + noise * (random.normal(size=(len(truth), 2)) @ [1, 1j]))
