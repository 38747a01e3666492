"""Resistors, inductors, capacitors, their coupling, and transmission lines."""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import combinations

from hfpath.errors import InputError, quote
from hfpath.netlists.cards import WIRE
from hfpath.netlists.spice_input.dialects import LTSPICE, NGSPICE
from hfpath.netlists.spice_input.flat_circuit import CAPACITANCE, FlatCircuit, assigned, voltage
from hfpath.netlists.spice_input.formula_arithmetic import (
    Formula,
    Value,
    binary,
    power_of_magnitude,
    product,
    total,
)
from hfpath.netlists.spice_input.instances import TEMPERATURE, DeviceModel, Instance
from hfpath.netlists.spice_input.statement_reader import Expression, StatementReader

LTSPICE_SERIES_RESISTANCE = 1e-3  # ohm, of an inductor that has no Rser and is not coupled

THERMAL_OPTIONS = "tc1 tc2 tce temp dtemp"
_MODELS = {"r": ("r", "res"), "c": ("c", "cap"), "l": ("l", "ind")}
_VALUE_NAMES = {
    "r": ("r", "resistance"),
    "c": ("c", "cap", "capacitance"),
    "l": ("l", "inductance"),
}
_STORED = {"c": "q", "l": "flux"}
# The last ones on C and L are LTspice's ratings, which do not enter a run.
_OPTIONS = {
    "r": "ac l w noisy noise tol pwr",
    "c": "ic l w rser lser rpar cpar rlshunt v irms",
    "l": "ic nt rser rpar cpar ipk",
}
_LEFT_TO_NGSPICE = ("ac", "l", "w", "nt")
_PSPICE_MODEL = "tc1 tc2 tce vc1 vc2 il1 il2 tnom t_measured t_abs t_rel_global"
_DECIMAL_COMMA = re.compile(r"\d+,\d+[a-z]*")
_NO_CORES = "Use a linear model of the part, or write its saturation as Flux=."


@dataclass(frozen=True)
class _Passive:
    """An R, L or C as it is written. ``stored`` is a capacitor's Q= or an inductor's Flux=."""

    name: str
    a: str
    b: str
    value: Expression | None
    stored: Expression | None
    model: DeviceModel | None
    model_first: bool
    options: dict[str, float]

    @property
    def letter(self) -> str:
        return self.name[0]

    @property
    def count(self) -> float:
        """Of equal parts in parallel."""
        return self.options.get("m", 1.0)

    @property
    def model_multiplier(self) -> float:
        return self.model.parameters.get(self.letter, 1.0) if self.model else 1.0

    def options_among(self, *keys: str) -> dict[str, float]:
        return {key: self.options[key] for key in keys if key in self.options}


def add_passive(instance: Instance, reader: StatementReader, name: str, a: str, b: str) -> None:
    part = _read_passive(instance, reader, name, a, b)
    if part.count == 0 and part.letter == "c":
        return
    if part.count <= 0:
        raise InputError(f"m={part.count:g} is no number of parts", "Give a positive one.")
    if part.model and not _model_multiplies(part, instance.flat):
        _add_with_ngspice_model(instance, part, part.model)
    else:
        _add_by_value(instance, part)


def _read_passive(
    instance: Instance, reader: StatementReader, name: str, a: str, b: str
) -> _Passive:
    letter = name[0]
    value, model, model_first = _value_and_model(instance, reader, letter)
    assignments = reader.assignments()
    if letter == "l" and "hc" in assignments:
        raise InputError("a core with hysteresis (Hc, Bs, Br) cannot be translated", _NO_CORES)
    stored = assignments.pop(_STORED.get(letter, ""), None)
    for key in _VALUE_NAMES[letter]:
        value = assignments.pop(key, value)
    options = instance.numbers(assignments, f"m scale {THERMAL_OPTIONS} {_OPTIONS[letter]}")
    if options.get("ic"):
        instance.flat.note("IC= is not used: a transient starts from the operating point.")
    if value is None and stored is None and model is None:
        raise reader.unexpected("a value")
    return _Passive(name, a, b, value, stored, model, model_first, options)


def _model_multiplies(part: _Passive, flat: FlatCircuit) -> bool:
    """PSpice's model scales the element's value; ngspice's stands in for it."""
    if part.value is None or flat.dialect.candidates == (NGSPICE,):
        return False
    return part.model_first or flat.dialect.name != NGSPICE


def _add_with_ngspice_model(instance: Instance, part: _Passive, model: DeviceModel) -> None:
    flat, letter = instance.flat, part.letter
    options = part.options_among(*_LEFT_TO_NGSPICE, "m", "scale", *THERMAL_OPTIONS.split())
    if part.value is not None:
        if part.model_multiplier != 1:
            flat.note(
                f"ngspice ignores the model's {letter.upper()}= beside a value. "
                'With dialect="pspice" it multiplies the value.'
            )
        # ngspice 39 takes no model after a bare value of C or L.
        options = {_VALUE_NAMES[letter][-1]: instance.number(part.value), **options}
    a = _add_parasitics(instance, part)
    card = flat.add_model(letter, model.parameters)
    flat.add(letter, (a, part.b), card, assigned(options), name=instance.name_of(part.name))
    instance.inductors.add(part.name)


def _add_by_value(instance: Instance, part: _Passive) -> None:
    """The model, the temperature and the count of parts all become one factor on the value."""
    flat, letter = instance.flat, part.letter
    # PSpice's own types are RES, CAP and IND, so a model of type R, C or L leaves a doubt.
    doubtful = part.model and part.model.kind == letter and part.model_multiplier != 1
    if doubtful and not flat.dialect.settled:
        flat.note(
            f"the model's {letter.upper()}= multiplies the value, as in PSpice. "
            'With dialect="ngspice" it is ignored.'
        )
    coefficients = _coefficients(part.model, letter) | part.options
    in_parallel = part.count if letter == "c" else 1 / part.count
    factor = part.model_multiplier * part.options.get("scale", 1.0)
    factor *= thermal_factor(coefficients) * in_parallel
    slope_names = ("vc1", "vc2") if letter == "c" else ("il1", "il2")
    slopes = [coefficients.get(name, 0.0) for name in slope_names]
    a, b = _add_parasitics(instance, part), part.b
    size = 0.0 if part.value is None else _size(instance, part.value)
    if part.stored is None and not isinstance(size, Formula) and not any(slopes):
        _add_linear(instance, part, a, size, factor)
    elif letter == "r":
        flat.add_current(a, b, binary("/", voltage(a, b), product(size, factor)))
    elif letter == "c":
        current = _stored_rate(instance, part, voltage(a, b), size, factor, slopes)
        flat.add_current(a, b, current)
    else:
        a, current = flat.ammeter(a)
        flat.add_voltage(a, b, _stored_rate(instance, part, current, size, factor, slopes))


def _add_linear(instance: Instance, part: _Passive, a: str, size: float, factor: float) -> None:
    flat, value = instance.flat, size * factor
    options = part.options_among(*_LEFT_TO_NGSPICE)
    if "ac" in options:
        options["ac"] *= factor
    if part.letter == "r" and value == 0:
        flat.note(f"a resistor of 0 ohm is given {WIRE:g} ohm.")
        value = WIRE
    flat.add(part.letter, (a, part.b), value, assigned(options), name=instance.name_of(part.name))
    instance.inductors.add(part.name)


def _stored_rate(
    instance: Instance, part: _Passive, x: Value, size: Value, factor: float, slopes: list[float]
) -> Value:
    """A capacitor's current from its voltage ``x``, or an inductor's voltage from its current."""
    flat = instance.flat
    if part.stored is None:
        law = total(1.0, product(slopes[0], x), product(slopes[1], x, x)) if any(slopes) else 1.0
        return product(size, factor, law, flat.derivative(x))
    # Charge in coulombs, or flux in webers, is far below a volt, and so is scaled up.
    if part.letter == "c":
        charge = product(instance.value(part.stored, x=x), factor)
        return flat.derivative(charge, 1 / CAPACITANCE)
    current_in_each = binary("/", x, part.count)
    flux = product(instance.value(part.stored, x=current_in_each), factor * part.count)
    return flat.derivative(flux, 1e3)


def _size(instance: Instance, written: Expression) -> Value:
    """ngspice makes a source of a value that varies, and reads its functions accordingly."""
    varies = re.search(r"\b[vi] ?\(|\b(?:time|hertz)\b", instance.flat.statement.text)
    return instance.value(written, in_source=bool(varies))


def _value_and_model(
    instance: Instance, reader: StatementReader, letter: str
) -> tuple[Expression | None, DeviceModel | None, bool]:
    """And whether the model stands first, as in PSpice."""
    flat = instance.flat
    if found := reader.peek(_DECIMAL_COMMA):
        raise InputError(
            f"SPICE would misread the value {quote(found[0])}",
            "Write it with a decimal point, like 4.7k.",
        )
    value, model, model_first = None, None, False
    while reader.more_fields():
        if reader.take(r"noiseless\b"):
            continue
        if model is None and instance.has_model(reader.next_word()):
            model, model_first = instance.model(reader.word(), _MODELS[letter]), value is None
        elif value is None:
            if letter != "r" and re.fullmatch(r"[\d.]+a", reader.next_word()):
                flat.note("the suffix a is taken as a unit, not as atto. Write e-18 for that.")
            value = reader.expression() if reader.peek(r"\(") else reader.value()
        else:
            break
    for word in flat.statement.written.split()[3:5]:
        if letter == "r" and re.fullmatch(r"[\d.]+M(?:[Oo][Hh][Mm]s?)?", word):
            flat.note(f"{word} is milliohms in SPICE; megohms are MEG.")
    return value, model, model_first


def _coefficients(model: DeviceModel | None, letter: str) -> dict[str, float]:
    """Those of a PSpice model, apart from its multiplier R=, C= or L=."""
    found = dict(model.parameters) if model else {}
    found.pop(letter, None)
    if unknown := [name for name in found if name not in _PSPICE_MODEL.split()]:
        raise InputError(f"the model's {unknown[0]}= cannot be translated", "Remove it.")
    return found


def thermal_factor(given: dict[str, float]) -> float:
    """1 + TC1 dT + TC2 dT^2, or 1.01^(TCE dT)."""
    own = TEMPERATURE + given.get("dtemp", given.get("t_rel_global", 0.0))
    own = given.get("temp", given.get("t_abs", own))
    rise = own - given.get("t_measured", given.get("tnom", TEMPERATURE))
    if given.get("tce"):
        factor = power_of_magnitude(1.01, given["tce"] * rise)
        assert not isinstance(factor, Formula)
        return factor
    return 1 + given.get("tc1", 0.0) * rise + given.get("tc2", 0.0) * rise * rise


def _add_parasitics(instance: Instance, part: _Passive) -> str:
    given = part.options
    lone_coil = part.letter == "l" and part.name not in instance.coupled
    if lone_coil and instance.flat.dialect.name == LTSPICE:
        given = {"rser": LTSPICE_SERIES_RESISTANCE, **given}
    return add_parasitics(instance.flat, part.a, part.b, given)


def add_parasitics(flat: FlatCircuit, a: str, b: str, given: dict[str, float]) -> str:
    """LTspice's: Rpar and Cpar from a to b, and Rser and Lser from a to the node returned."""
    count = given.get("m", 1.0)
    if given.get("rpar"):
        flat.add("r", (a, b), given["rpar"] / count)
    if given.get("cpar"):
        flat.add("c", (a, b), given["cpar"] * count)
    if given.get("rser"):
        a = flat.in_series("r", a, given["rser"] / count)
    if given.get("lser"):
        outer, a = a, flat.in_series("l", a, given["lser"] / count)
        if given.get("rlshunt"):
            flat.add("r", (outer, a), given["rlshunt"] / count)
    return a


def add_coupling(instance: Instance, reader: StatementReader) -> None:
    """One factor between each pair of any number of windings."""
    windings = []
    while (word := reader.next_word()) in instance.element_names and word[0] == "l":
        windings.append(reader.word())
    if any(map(instance.has_model, instance.flat.statement.words[-2:])):
        raise InputError("a core with hysteresis (a CORE model) cannot be translated", _NO_CORES)
    if len(set(windings)) < max(2, len(windings)):
        raise reader.unexpected("two or more different inductors of this subcircuit")
    if nonlinear := [name for name in windings if name not in instance.inductors]:
        raise InputError(f"{quote(nonlinear[0])} is not linear", "Couple only plain inductors.")
    reader.take("(?:k|coefficient) ?=")
    factor = instance.number(reader.value())
    instance.numbers(reader.assignments(), "")
    if abs(factor) > 1:
        raise InputError(f"the coupling factor is {factor:.9g}", "Give one from -1 to 1.")
    for pair in combinations(windings, 2):
        instance.flat.add("k", (), *map(instance.name_of, pair), factor)


def add_line(instance: Instance, reader: StatementReader, name: str) -> None:
    """An ideal line, ngspice's lossy O line, or PSpice's lossy T line."""
    flat = instance.flat
    nodes = [instance.node(reader.word()) for _ in range(4)]
    model = instance.model(reader.word("a model"), ("ltra",)) if name[0] == "o" else None
    options = reader.assignments()
    if options.pop("ic", None) is not None:
        flat.note("IC= is not used: a transient starts from the operating point.")
    if model:
        instance.numbers(options, "")
        given = model.parameters
    elif "len" in options:
        given = instance.numbers(options, "len r l g c")
    else:
        given = instance.numbers(options, "z0 zo td f nl rel abs")
        if not given.get("z0", given.get("zo")) or not given.keys() & {"td", "f"}:
            raise reader.unexpected("Z0=, and TD= or F=")
        flat.add("t", nodes, assigned(given), name=instance.name_of(name))
        return
    if "".join(key for key in "rlgc" if given.get(key)) not in ("rlc", "rc", "lc", "rg"):
        raise InputError(
            "ngspice's lossy line takes only R L C, R C, L C or R G",
            "Leave G out, or write the line as a ladder.",
        )
    flat.add("o", nodes, flat.add_model("ltra", given))
