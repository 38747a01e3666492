"""From the quantities that instruments show to impedance, attenuation and return loss."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from hfpath.errors import InputError, option
from hfpath.measurements.hints import Hints
from hfpath.measurements.readers import bridge_arms
from hfpath.models.equipment.testbench import loss_db
from hfpath.numerics.arrays import ComplexArray, RealArray
from hfpath.touchstone.ordering import require_rows

if TYPE_CHECKING:
    import skrf

# The book rounds this to 6 dB: a matched load gets half of the generator's EMF.
_HALF_VOLTAGE = 20 * np.log10(2)
_LEVEL_RESISTANCE = 600.0
_ZERO_LEVEL = np.sqrt(1e-3 * _LEVEL_RESISTANCE)
_LEAST_SWR = 0.95  # 1, less a meter's error
_SURELY_A_GAIN = -0.5  # dB of attenuation

# What two levels may measure, and the hints that each purpose uses.
LEVEL_HINTS = {
    "attenuation": ("generator_impedance", "load_impedance"),
    "impedance": ("measuring_resistor",),
    "return-loss": ("turns_ratio",),
}

# The least wave ratio that is told from zero, so that an impedance stays finite.
_LEAST_RATIO = 1e-15

Formulas = Mapping[tuple[str, ...], Callable[..., Any]]
# Keyed by the fields of Measurement.
Curves = dict[str, NDArray]


def _polar(size: RealArray, angle: RealArray) -> ComplexArray:
    return size * np.exp(1j * angle)


def _with_dissipation(reactive: RealArray, dissipation: RealArray) -> ComplexArray:
    return np.abs(reactive) * dissipation + 1j * reactive


# Each takes the angular frequency and then its columns. The first that a table can feed is used.
IMPEDANCE: Formulas = {
    ("R", "X"): lambda w, r, x: r + 1j * x,
    ("|Z|", "phase"): lambda w, z, angle: _polar(z, angle),
    ("Z dB", "phase"): lambda w, z, angle: _polar(10 ** (z / 20), angle),
    ("G", "B"): lambda w, g, b: 1 / (g + 1j * b),
    ("|Y|", "Y phase"): lambda w, y, angle: 1 / _polar(y, angle),
    ("|Y|", "phase"): lambda w, y, angle: _polar(1 / y, angle),
    ("Rp", "Xp"): lambda w, r, x: 1 / (1 / r - 1j / x),
    ("R", "Ls"): lambda w, r, ls: r + 1j * w * ls,
    ("R", "Cs"): lambda w, r, cs: r - 1j / (w * cs),
    ("Rp", "Lp"): lambda w, r, lp: 1 / (1 / r - 1j / (w * lp)),
    ("Rp", "Cp"): lambda w, r, cp: 1 / (1 / r + 1j * w * cp),
    ("G", "Lp"): lambda w, g, lp: 1 / (g - 1j / (w * lp)),
    ("G", "Cp"): lambda w, g, cp: 1 / (g + 1j * w * cp),
    ("Ls", "D"): lambda w, ls, d: _with_dissipation(w * ls, d),
    ("Ls", "Q"): lambda w, ls, q: _with_dissipation(w * ls, 1 / q),
    ("Cs", "D"): lambda w, cs, d: _with_dissipation(-1 / (w * cs), d),
    ("Cs", "Q"): lambda w, cs, q: _with_dissipation(-1 / (w * cs), 1 / q),
    ("Lp", "D"): lambda w, lp, d: 1 / _with_dissipation(-1 / (w * lp), d),
    ("Lp", "Q"): lambda w, lp, q: 1 / _with_dissipation(-1 / (w * lp), 1 / q),
    ("Cp", "D"): lambda w, cp, d: 1 / _with_dissipation(w * cp, d),
    ("Cp", "Q"): lambda w, cp, q: 1 / _with_dissipation(w * cp, 1 / q),
    # The bridge, (6.9). The arm then gives the sign.
    ("R", "C"): lambda w, r, c: r + 1j * (1 / (w * c)),
    ("R", "|X|"): lambda w, r, x: r + 1j * x,
}
MAGNITUDE: Formulas = {
    ("|Z|",): lambda w, z: z,
    ("|Y|",): lambda w, y: 1 / y,
    ("Z dB",): lambda w, z: 10 ** (z / 20),
}


def _wave(name: str) -> Formulas:
    real, imaginary, size, level, angle = (
        f"{name} {part}" for part in ("real", "imaginary", "magnitude", "dB", "phase")
    )
    return {
        (real, imaginary): lambda w, a, b: a + 1j * b,
        (size, angle): lambda w, a, b: _polar(a, b),
        (level, angle): lambda w, a, b: _polar(10 ** (a / 20), b),
        (size,): lambda w, a: a,
        (level,): lambda w, a: 10 ** (a / 20),
    }


REFLECTION: Formulas = {
    **_wave("S11"),
    ("SWR",): lambda w, swr: (swr - 1) / (swr + 1),
    ("reflected power",): lambda w, share: np.sqrt(share),
}
TRANSMISSION = _wave("S21")


def first_formula(formulas: Formulas, meanings: Collection[str]) -> tuple[str, ...]:
    """The columns of the first formula that ``meanings`` can feed; none if there is none."""
    return next((needs for needs in formulas if all(need in meanings for need in needs)), ())


def _evaluate(formulas: Formulas, readings: Mapping[str, RealArray]) -> NDArray | None:
    needs = first_formula(formulas, readings)
    omega = 2 * np.pi * readings["frequency"]
    return formulas[needs](omega, *map(readings.get, needs)) if needs else None


def return_loss(impedance: ComplexArray, nominal: float) -> RealArray:
    """Against a nominal resistance: the book's (6.10)."""
    return loss_db((impedance - nominal) / (impedance + nominal))


def _not_zero(ratio: NDArray) -> NDArray:
    return np.where(np.abs(ratio) < _LEAST_RATIO, _LEAST_RATIO, ratio)


def _from_reflection(s11: NDArray, reference: NDArray | float) -> ComplexArray:
    return reference * (1 + s11) / _not_zero(1 - s11)


def _from_transmission(
    s21: NDArray, z1: NDArray | float, z2: NDArray | float, hints: Hints
) -> NDArray:
    """A two-terminal object in series between ports of z1 and z2, or across them."""
    if hints.through == "series":
        return 2 * np.sqrt(z1 * z2) / _not_zero(s21) - z1 - z2
    return z1 * z2 * s21 / _not_zero(2 * np.sqrt(z1 * z2) - (z1 + z2) * s21)


def table_curves(
    readings: Mapping[str, RealArray],
    units: Mapping[str, str],
    lines: list[int],
    hints: Hints,
    notes: list[str],
) -> Curves:
    """The curves that columns in base units give, row by row."""
    if "C" in readings:
        remedy = (
            f"If a minus marks a capacitive object, give {option('columns')} with '-Cs pF' for it; "
            "if an inductive one, as on an LCR meter, with 'Cs pF'."
        )
        require_rows(readings["C"] >= 0, lines, "C is negative", remedy)
    for meaning in ("|X|", "|Z|", "|Y|"):
        if meaning in readings:
            require_rows(readings[meaning] >= 0, lines, f"{meaning} is negative")
    if (swr := readings.get("SWR")) is not None:
        # An analyser shows a negative one where |S11| is a little over 1.
        require_rows((swr >= _LEAST_SWR) | (swr < -1), lines, "the SWR is under 1")
    if (share := readings.get("reflected power")) is not None:
        require_rows((share >= 0) & (share <= 1), lines, "reflected power is outside 0 to 100 %")
    curves = _wave_curves(readings, hints, notes)
    if (impedance := _evaluate(IMPEDANCE, readings)) is not None:
        curves["impedance"] = _signed(impedance, readings, lines, hints)
    elif (magnitude := _evaluate(MAGNITUDE, readings)) is not None:
        curves["magnitude"] = magnitude
    for meaning in ("attenuation", "return loss"):
        if meaning in readings:
            curves[meaning.replace(" ", "_")] = _as_loss(readings[meaning], meaning, notes)
    if "p2" in readings:
        curves |= _from_levels(readings, units, hints, notes)
    if "impedance" in curves and "return_loss" not in curves and hints.generator_impedance:
        curves["return_loss"] = return_loss(curves["impedance"], hints.generator_impedance)
    for name, curve in curves.items():
        require_rows(np.isfinite(curve), lines, f"these readings give no finite {name}")
    return curves


def network_curves(network: skrf.Network, hints: Hints) -> Curves:
    """Port 1's impedance and return loss, and the attenuation from there to port 2."""
    s11, z1 = network.s[:, 0, 0], network.z0[:, 0].real
    curves: Curves = {
        "impedance": _from_reflection(s11, z1),
        "return_loss": loss_db(s11),
    }
    if hints.generator_impedance:
        curves["return_loss"] = return_loss(curves["impedance"], hints.generator_impedance)
    # Analysers fill in zeros for what they did not measure.
    if network.nports > 1 and np.any(network.s[:, 1, 0]):
        s21, z2 = network.s[:, 1, 0], network.z0[:, 1].real
        curves["attenuation"] = loss_db(s21)
        if hints.through:
            curves["impedance"] = _from_transmission(s21, z1, z2, hints)
        if not np.any(s11):
            del curves["return_loss"]
            if not hints.through:
                del curves["impedance"]
    elif hints.through:
        raise InputError(f"{option('through')} needs S21, and the file has none", "Leave it out.")
    return curves


def _signed(
    impedance: NDArray, readings: Mapping[str, RealArray], lines: list[int], hints: Hints
) -> NDArray:
    """A bridge gives the size of the reactance, and the capacitor's arm its sign."""
    if "arm" in readings:
        sign = readings["arm"]
    elif hints.arm:
        sign = np.full(len(impedance), bridge_arms.arm_sign(hints.arm))
    elif "C" in readings:
        raise InputError(
            "bridge readings need the arm that held the capacitor",
            f"Head a column 'arm', or give {option('arm')} if it never changed. "
            "For an LCR meter's readings, "
            f"name the column Cs or Cp with {option('columns')}.",
        )
    elif "|X|" in readings:
        raise InputError(
            "|X| does not say whether the object is capacitive or inductive",
            f"Add a column 'sign', or give {option('arm', 'resistor')} for X < 0 or "
            f"{option('arm', 'unknown')} for X > 0.",
        )
    else:
        return impedance
    if np.any(impedance.imag < 0):  # Then the file has signs of its own.
        require_rows(impedance.imag * sign >= 0, lines, "the reactance contradicts the arm")
    return impedance.real + 1j * sign * np.abs(impedance.imag)


def _wave_curves(readings: Mapping[str, RealArray], hints: Hints, notes: list[str]) -> Curves:
    curves: Curves = {}
    z1 = hints.generator_impedance
    if (s11 := _evaluate(REFLECTION, readings)) is not None:
        curves["return_loss"] = loss_db(s11)
        if np.iscomplexobj(s11) and z1:
            curves["impedance"] = _from_reflection(s11, z1)
        elif np.iscomplexobj(s11) and not first_formula(IMPEDANCE, readings):
            notes.append(
                f"S11 gives an impedance once {option('generator_impedance')} names its reference"
            )
    if (s21 := _evaluate(TRANSMISSION, readings)) is not None:
        curves["attenuation"] = loss_db(s21)
    if hints.through:
        if s21 is None or not np.iscomplexobj(s21) or not z1:
            raise InputError(
                f"{option('through')} needs S21 with its phase, and the analyser's impedance",
                f"Give {option('generator_impedance')}, and a table that holds both parts of S21.",
            )
        z2 = hints.load_impedance or z1
        curves["impedance"] = _from_transmission(s21, z1, z2, hints)
    return curves


def _as_loss(curve: RealArray, name: str, notes: list[str]) -> RealArray:
    """Analysers plot a loss downwards, and a passive object has no gain."""
    if np.median(curve) < 0 and curve.max() < -curve.min():
        notes.append(f"the {name} is negative, as analysers show it; its sign was reversed")
        return -curve
    return curve


def _from_levels(
    readings: Mapping[str, RealArray], units: Mapping[str, str], hints: Hints, notes: list[str]
) -> Curves:
    """The curve that p2 gives with p1 or p0, by section 6.2. ``units`` are dBm, dBu, dB or V."""
    source = "p1" if "p1" in readings else "p0"
    first, second = (
        20 * np.log10(readings[name] / _ZERO_LEVEL)
        if units[name] == "V"
        else readings[name]  # (6.2)
        for name in (source, "p2")
    )
    scales = ["dBu" if units[name] == "V" else units[name] for name in (source, "p2")]
    purpose = stated_purpose(hints) or _evident_purpose(source, scales, notes)
    if purpose == "attenuation":
        available = first - _HALF_VOLTAGE if source == "p0" else first
        attenuation = available - second + _correction(scales, hints)
        if np.median(attenuation) < _SURELY_A_GAIN:
            notes.append("the levels show a gain; check that p1 is sent and p2 received")
        return {"attenuation": attenuation}
    if scales[0] != scales[1]:
        raise InputError(f"{source} is in {scales[0]} but p2 in {scales[1]}", "Use one scale.")
    if purpose == "return-loss":
        if source == "p1":
            return {"return_loss": first - second}  # (6.11a)
        if hints.turns_ratio is None:
            raise InputError(
                "return loss from p0 needs the ratio wI/wII of the bridge's transformer",
                f"Give it with {option('turns_ratio')}.",
            )
        return {"return_loss": first - 20 * np.log10(hints.turns_ratio) - second}  # (6.11b)
    if source == "p0" or hints.measuring_resistor is None:
        raise InputError(
            "impedance needs p1 across the object and p2 across a known resistor",
            f"Head the columns p1 and p2, and give {option('measuring_resistor')}, "
            "such as '1 ohm'.",
        )
    return {"magnitude": hints.measuring_resistor * 10 ** (0.05 * (first - second))}  # (6.8)


def stated_purpose(hints: Hints) -> str | None:
    """What the levels measure, if a hint says or implies it."""
    if hints.levels:
        return hints.levels
    if hints.measuring_resistor:
        return "impedance"
    if hints.turns_ratio:
        return "return-loss"
    return "attenuation" if hints.load_impedance else None


def _evident_purpose(source: str, scales: list[str], notes: list[str]) -> str:
    if source == "p0" or scales == ["dBm", "dBm"]:
        notes.append(
            f"the levels are taken to measure attenuation; {option('levels')} says otherwise"
        )
        return "attenuation"
    raise InputError(
        "two levels may measure attenuation, impedance or return loss",
        f"Give {option('generator_impedance')} and {option('load_impedance')}, "
        f"or {option('measuring_resistor')}, "
        f"or {option('levels', 'return-loss')}.",
    )


def _correction(scales: list[str], hints: Hints) -> float:
    """What turns the difference of two readings into a difference of powers, by (6.3).

    For dBu this is +10 lg(Z2/Z1). The book's (6.6) and (6.12) misprint the sign: an ideal
    transformer would then have a loss.
    """
    impedances = (hints.generator_impedance, hints.load_impedance)
    if "dB" in scales:
        if scales == ["dB", "dB"] and impedances[0] and impedances[0] == impedances[1]:
            return 0.0  # (6.7)
        raise InputError(
            "'dB' does not say whether the levels are of power or of voltage",
            f"Write dBm or dBu in the headings or in {option('columns')}, or give equal "
            f"{option('generator_impedance')} and {option('load_impedance')}.",
        )
    to_power = []
    for scale, impedance in zip(scales, impedances, strict=True):
        if scale == "dBm":
            to_power.append(0.0)
        elif impedance is not None:
            to_power.append(10 * np.log10(_LEVEL_RESISTANCE / impedance))
        else:
            raise InputError(
                "attenuation from voltage levels depends on the resistances at both ends",
                f"Give them, such as {option('generator_impedance', '75ohm')} and "
                f"{option('load_impedance', '450ohm')}.",
            )
    return to_power[0] - to_power[1]
