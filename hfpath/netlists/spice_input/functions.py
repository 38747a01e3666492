"""What each operator and built-in function means in ngspice, LTspice and PSpice."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial, reduce

from hfpath.errors import InputError, quote
from hfpath.netlists.spice_input import formula_arithmetic, laplace
from hfpath.netlists.spice_input.dialects import LTSPICE, NGSPICE, PSPICE
from hfpath.netlists.spice_input.flat_circuit import FlatCircuit
from hfpath.netlists.spice_input.formula_arithmetic import (
    Formula,
    Value,
    binary,
    either,
    larger,
    logarithm,
    plain,
    power_of_magnitude,
    product,
    real_power,
    signed_power,
    smaller,
    total,
    truncated,
)

_RANDOM = ("gauss", "agauss", "unif", "aunif", "mc", "flat", "rand", "random", "white")
_SYNONYMS = {"arcsin": "asin", "arccos": "acos", "arctan": "atan", "sign": "sgn", "log": "ln"}
_SYNONYMS |= {"tbl": "table", "sdt": "idt", "absdelay": "delay", "mod": "%", "inv": "!"}
_SYNONYMS |= {"square": "sqr", "m": "abs"}

# They differ for a negative base. ngspice's own differ again between parameters and sources.
_POWERS = {
    "**": {NGSPICE: power_of_magnitude, LTSPICE: real_power, PSPICE: power_of_magnitude},
    "pow": {NGSPICE: power_of_magnitude, LTSPICE: real_power, PSPICE: real_power},
    "pwr": {NGSPICE: signed_power, LTSPICE: power_of_magnitude, PSPICE: power_of_magnitude},
}
_NGSPICE_PARAMETER_POWERS = {"pow": real_power, "pwr": power_of_magnitude}


def _atan2(y: Value, x: Value) -> Value:
    if not isinstance(y, Formula) and not isinstance(x, Formula):
        return math.atan2(y, x)
    half = plain("atan", binary("/", y, total(_hypot(x, y), x)))
    on_the_cut = product(binary("==", y, 0.0), binary("<", x, 0.0))
    return either(on_the_cut, math.pi, product(2.0, half))


def _hypot(x: Value, y: Value) -> Value:
    return power_of_magnitude(total(product(x, x), product(y, y)), 0.5)


_OF_ONE: dict[str, Callable[..., Value]] = {
    **{name: partial(plain, name) for name in formula_arithmetic.PLAIN_FUNCTIONS},
    "-": formula_arithmetic.negative,
    "abs": formula_arithmetic.magnitude,
    "ln": logarithm,
    "log10": lambda x: product(logarithm(x), 1 / math.log(10)),
    "cbrt": lambda x: signed_power(x, 1 / 3),
    "sqr": lambda x: product(x, x),
    "int": truncated,
    "round": lambda x: truncated(total(x, product(0.5, plain("sgn", x)))),
    "uramp": lambda x: larger(x, 0.0),
    "u2": lambda x: formula_arithmetic.limited(x, 0.0, 1.0),
    "stp": lambda x: binary(">", x, 0.0),
    "buf": lambda x: binary(">", x, 0.5),
    **{
        f"{name}0": partial(lambda sign, x: binary(sign, x, 0.0), sign)
        for name, sign in {
            "eq": "==",
            "ne": "!=",
            "gt": ">",
            "lt": "<",
            "ge": ">=",
            "le": "<=",
        }.items()
    },
}
_OF_TWO: dict[str, Callable[..., Value]] = {
    **{
        sign: partial(binary, sign)
        for sign in ("+", "-", "*", "/", "<", ">", "<=", ">=", "==", "!=")
    },
    "%": lambda x, y: binary("-", x, product(y, truncated(binary("/", x, y)))),
    "pwrs": signed_power,
    "hypot": _hypot,
    "atan2": _atan2,
}


def truth(flat: FlatCircuit, x: Value) -> Value:
    """As 0 or 1. LTspice takes what is over 0.5 as true, and the others what is not zero."""
    if formula_arithmetic.is_logical(x):
        return x
    if isinstance(x, Formula) or x <= 0.5:
        flat.note_dialects("A condition is true over 0.5 in LTspice, and elsewhere if not zero")
    return binary(">", x, 0.5) if flat.dialect.name == LTSPICE else binary("!=", x, 0.0)


def applied(flat: FlatCircuit, name: str, values: Sequence[Value], in_source: bool) -> Value:
    """An operator or function. ``in_source`` is false in a parameter or an element's value."""
    name, count = _SYNONYMS.get(name, name), len(values)
    if count == 2 and name in _OF_TWO:
        return _OF_TWO[name](*values)
    if count == 1 and name in _OF_ONE:
        return _OF_ONE[name](*values)
    if name in _RANDOM or (name, count) == ("limit", 2):
        raise InputError(f"{name}() would differ from run to run", "Write its nominal value.")
    match name, values:
        case "^", [x, y]:
            return _caret(flat, x, y)
        case "**" | "pow" | "pwr", [x, y]:
            return _power(flat, name, x, y, in_source)
        case "xor", [x, y]:
            return _exclusive_or(flat, x, y)
        case "&" | "|", [x, y]:
            true_ones = total(truth(flat, x), truth(flat, y))
            return binary(">", true_ones, 1.5 if name == "&" else 0.5)
        case "!", [x]:
            return binary("<", truth(flat, x), 0.5)
        case "sqrt", [x]:
            return _square_root(flat, x)
        case "u", [x]:
            return _unit_step(flat, x)
        case "min" | "max", [_, _, *_]:
            return reduce(larger if name == "max" else smaller, values)
        case "limit", [x, low, high]:
            return formula_arithmetic.limited(x, low, high)
        case "table" | "pwl", [x, *points]:
            return formula_arithmetic.interpolated(x, points, extended=name == "pwl")
        case "ddt", [x]:
            return flat.derivative(x)
        case "idt", [x, *start] if len(start) < 2:
            return total(flat.integral(x), *start)
        case "delay", [x, float(seconds), *longest] if seconds >= 0 and len(longest) < 2:
            return laplace.delayed(flat, x, seconds)
    raise InputError(
        f"{quote(name)} with {count} argument{'s' * (count != 1)} cannot be translated",
        "Write it with other functions, or define it with .func.",
    )


def _caret(flat: FlatCircuit, x: Value, y: Value) -> Value:
    flat.note_dialects("^ is a power in ngspice, but exclusive or in LTspice and PSpice")
    if flat.dialect.name == NGSPICE:
        return power_of_magnitude(x, y)
    raise InputError(
        "^ is exclusive or in LTspice and PSpice, which this file's syntax points to",
        'Write ** for a power, or say what is meant with dialect="...".',
    )


def _exclusive_or(flat: FlatCircuit, x: Value, y: Value) -> Value:
    if not (formula_arithmetic.is_logical(x) and formula_arithmetic.is_logical(y)):
        flat.note("^ is exclusive or in this dialect. A power is written **.")
    return binary("!=", truth(flat, x), truth(flat, y))


def _square_root(flat: FlatCircuit, x: Value) -> Value:
    if flat.dialect.name == LTSPICE:
        return real_power(x, 0.5)
    if not isinstance(x, Formula) and x < 0:
        raise InputError(f"{x:g} has no square root", "Check the parameters.")
    return power_of_magnitude(x, 0.5)


def _unit_step(flat: FlatCircuit, x: Value) -> Value:
    if x == 0:
        flat.note_dialects("u(0) is 0.5 in ngspice, and 0 in LTspice")
    if flat.dialect.name != NGSPICE:
        return binary(">", x, 0.0)
    if isinstance(x, Formula):
        return Formula(f"u({x.text})", True)
    return 0.5 if x == 0 else float(x > 0)


def _power(flat: FlatCircuit, name: str, x: Value, y: Value, in_source: bool) -> Value:
    meanings = dict(_POWERS[name])
    if not in_source:
        meanings[NGSPICE] = _NGSPICE_PARAMETER_POWERS.get(name, meanings[NGSPICE])
    if not formula_arithmetic.never_negative(x):
        exponent = 0.7 if isinstance(y, Formula) else y
        if len({meanings[each](-1.0, exponent) for each in flat.dialect.candidates}) > 1:
            shown = name if name == "**" else f"{name}()"
            flat.note_dialects(
                f"ngspice, LTspice and PSpice differ on {shown} of a negative number"
            )
    return meanings[flat.dialect.name](x, y)
