"""Pieces of descriptions that several tests share."""

import pathlib

from lxml import etree

ROOT = pathlib.Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
BARE_LINE = EXAMPLES / "bare-line.xml"

IDEAL_EQUIPMENT = """
<trap id="650" kind="resistive" resistance="650 ohm"/>
<filter id="ideal" kind="ideal" line-impedance="450 ohm"/>
"""


def example_paths():
    files = sorted(EXAMPLES.glob("*.xml"))
    return [file for file in files if etree.parse(file).getroot().tag == "path"]


def sweep(start=100, stop=200, points=11):
    return f'<sweep start="{start} kHz" stop="{stop} kHz" points="{points}"/>'


def line(start="west", end="east", km=20, tower="110 kV flat", extra="", inside=""):
    return (
        f'<line from="{start}" to="{end}" tower="{tower}" length="{km} km" earth="100 ohm*m" '
        f"{extra}>{inside}</line>"
    )


def port(name, at, ohms=450, extra=""):
    return f'<port name="{name}" at="{at}" z0="{ohms} ohm" {extra}/>'


def loads(place, wires, ohms=450):
    return "".join(
        f'<resistor from="{place}.{wire}" to="ground" value="{ohms} ohm"/>' for wire in wires
    )


def loaded_ends(wire="B", ohms=450):
    """Ports on one phase at west and east, and the same resistance on the other phases."""
    others = "ABC".replace(wire, "")
    return "".join(
        port(place, f"{place}.{wire}", ohms) + loads(place, others, ohms)
        for place in ("west", "east")
    )


def coupling(name, at, wires="B", extra="", inside=""):
    return (
        f'<coupling name="{name}" at="{at}" wires="{wires}" filter="ideal" {extra}>'
        f"{inside}</coupling>"
    )
