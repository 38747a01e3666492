"""Diodes, transistors and switches."""

from __future__ import annotations

import math

from hfpath.errors import InputError
from hfpath.netlists.spice_input.definitions import TRANSISTORS
from hfpath.netlists.spice_input.dialects import NGSPICE
from hfpath.netlists.spice_input.flat_circuit import EARTH, FlatCircuit, assigned, voltage
from hfpath.netlists.spice_input.formula_arithmetic import (
    Formula,
    Value,
    binary,
    either,
    limited,
    negative,
    plain,
    product,
    total,
)
from hfpath.netlists.spice_input.instances import Instance
from hfpath.netlists.spice_input.statement_reader import StatementReader

_OFF_RESISTANCE = 1e12  # ohm: 1 / GMIN
_IDEAL_DIODE = {"ron", "roff", "vfwd", "vrev", "rrev"}
_IDEAL_DIODE_EXTRAS = {"epsilon", "revepsilon", "ilimit", "revilimit", "cjo", "cj0"}
_DEVICE_OPTIONS = "area areab areac m temp dtemp pj l w ad as pd ps nrd nrs lm wm lp wp"
_IDLE_IN_SWITCH = {"td": 0, "level": 1}  # defaults that editors write out
_MOST_NODES = 7
_THERMAL_VOLTAGE = 0.025865  # kT/q at 27 °C
_SAME_BREAKDOWN = 1e-3


def add_semiconductor(
    instance: Instance, reader: StatementReader, name: str, a: str, b: str
) -> None:
    flat, letter, nodes = instance.flat, name[0], [a, b]
    fewest = 2 if letter == "d" else 3
    while len(nodes) < fewest or (
        reader.next_word()
        and not instance.has_model(reader.next_word())
        and len(nodes) < _MOST_NODES
    ):
        nodes.append(instance.node(reader.word().strip("[]")))
    kinds = (*TRANSISTORS.get(letter, ("d",)), *["vdmos"] * (letter == "m"))
    model = instance.model(reader.word() if reader.next_word() else "", kinds)
    flags, given = [], {}
    while reader.more_fields():
        if reader.next_word() in ("off", "thermal"):
            flags.append(reader.word())
        else:
            given["area"] = instance.number(reader.value())
    options = reader.assignments()
    if options.pop("ic", None) is not None:
        flat.note("IC= is not used: a transient starts from the operating point.")
    is_ideal = letter == "d" and bool(_IDEAL_DIODE & model.parameters.keys())
    given |= instance.numbers(options, "area m n temp" if is_ideal else _DEVICE_OPTIONS)
    if is_ideal:
        _add_ideal_diode(flat, a, b, model.parameters, given)
        return
    # The same model under a name of ngspice's would otherwise be ignored.
    parameters = {{"t_measured": "tnom"}.get(key, key): x for key, x in model.parameters.items()}
    if "t_abs" in parameters:
        given.setdefault("temp", parameters.pop("t_abs"))
    if model.kind == "vdmos":  # LTspice's catalogue data
        parameters = {key: x for key, x in parameters.items() if key not in ("vds", "ron", "qg")}
    if letter == "d":
        parameters = _as_ngspice_diode(flat, parameters, given.get("area", 1.0))
    card = flat.add_model(model.kind, parameters, model.flags)
    flat.add(letter, nodes, card, *flags, assigned(given), name=instance.name_of(name))


def _as_ngspice_diode(flat: FlatCircuit, model: dict[str, float], area: float) -> dict[str, float]:
    """A junction diode's parameters, with which ngspice gives what the dialect means."""
    if model.get("isr"):  # ngspice 39 alone takes 1
        model = {"nr": 2.0, **model}
    if not model.get("bv"):
        return model
    saturation = area * model.get("is", model.get("js", 1e-14))
    own = {"ibv": 1e-3, "nbv": model.get("n", 1.0)} | model
    other = {"ibv": 1e-10, "nbv": 1.0} | model
    if min(saturation, own["ibv"], own["bv"]) <= 0:
        return model

    def breakdown(amperes: float, law: dict[str, float], at_bv: float) -> float:
        return law["bv"] + law["nbv"] * _THERMAL_VOLTAGE * math.log(amperes / at_bv)

    # The others pass IBV times the area at BV. ngspice ignores the area, and passes IS instead
    # of an IBV that is under IS * BV / Vt.
    ignored_below = saturation * own["bv"] / _THERMAL_VOLTAGE
    in_ngspice = breakdown(1.0, own, own["ibv"] if own["ibv"] >= ignored_below else saturation)
    in_others = breakdown(1.0, other, area * other["ibv"])
    if not math.isclose(in_ngspice, in_others, rel_tol=_SAME_BREAKDOWN):
        flat.note_dialects(
            f"This diode's junction passes 1 A in reverse at {in_ngspice:.4g} V in ngspice, and at "
            f"{in_others:.4g} V in LTspice and PSpice, which differ from it on IBV and NBV"
        )
    if flat.dialect.name == NGSPICE:
        return model
    # The same curve, given by the voltage at which it passes IS.
    knee = breakdown(saturation, other, area * other["ibv"])
    if area * other["ibv"] >= ignored_below or knee <= 0:
        return other | {"ibv": area * other["ibv"]}
    return other | {"bv": knee, "ibv": saturation}


def _positive(given: dict[str, float], name: str, default: float) -> float:
    if (value := given.get(name, default)) <= 0:
        raise InputError(f"{name}={value:g} must be above zero", "Correct it.")
    return value


def _add_ideal_diode(
    flat: FlatCircuit, a: str, b: str, model: dict[str, float], given: dict[str, float]
) -> None:
    """LTspice's diode of three straight lines: off, forward and reverse breakdown."""
    if unused := sorted(model.keys() - _IDEAL_DIODE - _IDEAL_DIODE_EXTRAS):
        flat.note(f"an ideal diode (Ron, Vfwd) does not use {', '.join(unused)}.")
    in_series = _positive(given, "n", 1.0)
    in_parallel = _positive(given, "m", 1.0) * _positive(given, "area", 1.0)
    v = binary("/", voltage(a, b), in_series)
    on, off = _positive(model, "ron", 1.0), _positive(model, "roff", _OFF_RESISTANCE)

    def beyond(excess: Value, resistance: float, prefix: str) -> Value:
        """What flows past a knee, besides the leak. Epsilon rounds the knee with a parabola."""
        width = model.get(f"{prefix}epsilon", 0.0)
        rise = binary("-", excess, width / 2)
        if width > 0:
            parabola = product(excess, excess, 0.5 / width)
            rise = either(binary("<", excess, width), parabola, rise)
        current = product(rise, 1 / resistance - 1 / off)
        if most := abs(model.get(f"{prefix}ilimit", 0.0)):
            current = product(most, plain("tanh", binary("/", current, most)))
        return either(binary(">", excess, 0.0), current, 0.0)

    current = total(binary("/", v, off), beyond(binary("-", v, model.get("vfwd", 0.0)), on, ""))
    if "vrev" in model:
        excess = binary("-", negative(v), abs(model["vrev"]))
        current = binary("-", current, beyond(excess, _positive(model, "rrev", on), "rev"))
    flat.add_current(a, b, product(current, in_parallel))
    if capacitance := model.get("cjo", model.get("cj0")):
        flat.note("an ideal diode's Cjo is taken as a constant capacitance.")
        flat.add("c", (a, b), capacitance * in_parallel / in_series)


def add_switch(instance: Instance, reader: StatementReader, name: str, a: str, b: str) -> None:
    """S is controlled by a voltage, and W by a current."""
    flat, q = instance.flat, "v" if name[0] == "s" else "i"
    if q == "v":
        control = voltage(instance.node(reader.word()), instance.node(reader.word()))
    else:
        control = Formula(f"i({instance.ammeter_of(reader.word('the name of a source'))})")
    kinds = ("sw", "vswitch") if q == "v" else ("csw", "iswitch")
    kind, given, _ = instance.model(reader.word() if reader.next_word() else "", kinds)
    start = reader.word() if reader.next_word() in ("on", "off") else ""
    instance.numbers(reader.assignments(), "")
    given = {key: x for key, x in given.items() if _IDLE_IN_SWITCH.get(key) != x}
    instance.numbers(given, f"ron roff {q}t {q}h {q}on {q}off lser vser ilimit")
    if given.get("lser"):
        a = flat.in_series("l", a, given["lser"])
    threshold, hysteresis = given.get(f"{q}t", 0.0), given.get(f"{q}h", 0.0)
    has_ends = bool(given.keys() & {f"{q}on", f"{q}off"})
    gradual = has_ends or (kind == kinds[1] and not given.keys() & {f"{q}t", f"{q}h"})
    on = _positive(given, "ron", 1.0)
    off = _positive(given, "roff", 1e6 if kind == kinds[1] and gradual else _OFF_RESISTANCE)
    if hysteresis < 0 and not gradual:
        flat.note_dialects(
            "A negative hysteresis makes a switch gradual in LTspice, not in ngspice"
        )
    if gradual:
        closed, opened = given.get(f"{q}on", 1.0 if q == "v" else 1e-3), given.get(f"{q}off", 0.0)
        conductance = _gradual(control, opened, closed, on, off)
    elif hysteresis < 0 and flat.dialect.name != NGSPICE:
        conductance = _gradual(control, threshold + hysteresis, threshold - hysteresis, on, off)
    else:
        # In a sweep ngspice's switch is open even when closed, so it only keeps the state here.
        state = flat.new_node()
        card = flat.add_model("sw", {"vt": threshold, "vh": hysteresis, "ron": 1e-3, "roff": 1e3})
        flat.add("s", (flat.node_at(1.0), state, flat.node_at(control), EARTH), card, start)
        flat.add("r", (state, EARTH), 1.0)
        conductance = either(binary(">", voltage(state), 0.5), 1 / on, 1 / off)
    current = product(binary("-", voltage(a, b), given.get("vser", 0.0)), conductance)
    if most := abs(given.get("ilimit", 0.0)):
        current = limited(current, -most, most)
    flat.add_current(a, b, current)


def _gradual(control: Value, opened: float, closed: float, on: float, off: float) -> Value:
    """PSpice's law: the logarithm of the resistance is a cubic with level ends."""
    if opened == closed:
        raise InputError("the switch closes and opens at the same level", "Set them apart.")
    x = limited(
        binary("/", binary("-", control, (opened + closed) / 2), closed - opened), -0.5, 0.5
    )
    cubic = product(x, binary("-", 1.5, product(2.0, x, x)))
    ratio, mean = math.log(off) - math.log(on), (math.log(on) + math.log(off)) / 2
    return plain("exp", total(product(ratio, cubic), -mean))
