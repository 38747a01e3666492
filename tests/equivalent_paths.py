"""Seeded, synthetic paths, each of which can be written in several ways that mean the same."""

import random
from dataclasses import dataclass, field

import hfpath as hf

FREQUENCY = 150e3
ONE_LINE = 4  # the seed of a path with no schedule, cable or branch, for analyses that search
EQUIPMENT = 'trap="LT" filter="FPU 6400/65-800" coax="RK-75" coax-length="80 m"'
DEFINITIONS = [
    '<trap id="LT" kind="wide-band" inductance="0.5 mH" band="100-200 kHz" resistance="600 ohm"/>',
    '<hybrid id="H" kind="skewed" impedance="75 ohm"/>',
]
# The new names sort the other way round, so that no order by name can hide.
RENAMED = {
    "west": "z place",
    "middle": "y place",
    "rise": "x place",
    "east": "a place",
    "spur": "b place",
    "first": "v line",
    "second": "d line",
    "tap": "c line",
    "W": "u end",
    "E": "e end",
    "tx": "t set",
    "rx": "f set",
}


@dataclass(frozen=True)
class Writing:
    """How a path is written down. None of this changes what it is."""

    shuffled: bool = False
    renamed: bool = False
    reversed_lines: bool = False
    separate_spans: bool = False
    sweep: str = 'start="140 kHz" stop="160 kHz" points="3"'
    saved: bool = False


@dataclass
class Written:
    path: hf.Path
    names: dict = field(default_factory=dict)

    def __getitem__(self, name):
        return self.names.get(name, name)


def write_path(seed, writing, folder):
    """The path of this seed. Odd seeds have a cable, and every third has mode-1 couplings."""
    chance, names = random.Random(seed), RENAMED if writing.renamed else {}
    n = Written(None, names)

    def line(kind, name, start, end, more, inside=""):
        start, end = (end, start) if writing.reversed_lines else (start, end)
        return f'<{kind} name="{name}" from="{start}" to="{end}" {more}>{inside}</{kind}>'

    tower = f'tower="{chance.choice(["110 kV flat", "220 kV flat", "220 kV triangular"])}"'
    orders = ["A B C", "A B C", *[chance.choice(["B C A", "C A B", "A C B"])] * 2]
    spans = [(chance.randint(2000, 5000), chance.choice([100, 600]), order) for order in orders]
    elements = []
    if writing.separate_spans:
        places = [n["west"], "p1", "p2", "p3", n["middle"]]
        for number, (length, earth, order) in enumerate(spans):
            more = f'{tower} length="{length} m" earth="{earth} ohm*m" phases="{order}"'
            elements.append(line("line", f"span {number}", *places[number : number + 2], more))
    else:
        rows = [",".join(map(str, span)) for span in spans]
        rows = rows[::-1] if writing.reversed_lines else rows
        (folder / "spans.csv").write_text("\n".join(["length (m),earth (ohm*m),phases", *rows]))
        schedule = '<spans file="spans.csv"/>'
        elements.append(line("line", n["first"], n["west"], n["middle"], tower, schedule))

    def uniform(low, high):
        return f'{tower} length="{chance.uniform(low, high):.3f} km" earth="100 ohm*m"'

    start = n["middle"]
    if seed == ONE_LINE:
        elements, start = [], n["west"]
    elif seed % 2:
        cable = (
            f'type="110 kV XLPE 630" length="{chance.randint(200, 900)} m" layout="flat" '
            'spacing="0.3 m" depth="1.5 m" earth="100 ohm*m"'
        )
        elements.append(line("cable", "insert", start, start := n["rise"], cable))
    else:
        elements.append(line("line", n["tap"], n["middle"], n["spur"], uniform(1, 4)))
    elements.append(line("line", n["second"], start, n["east"], uniform(20, 50)))

    wires = 'wires="A B C" weights="mode-1"' if seed % 3 == 0 else 'wires="B"'
    arms = f'<send name="{n["tx"]}"/><receive name="echo"/>'
    elements += [
        f'<station at="{n["west"]}" capacitance="{chance.randint(3, 9)} nF"/>',
        f'<station at="{n["east"]}" capacitance="{chance.randint(3, 9)} nF"/>',
        f'<coupling name="{n["W"]}" at="{n["west"]}" {wires} {EQUIPMENT}>'
        f'<hybrid use="H">{arms}</hybrid></coupling>',
        f'<coupling name="{n["rx"]}" at="{n["east"]}" {wires} {EQUIPMENT}/>',
        f'<set name="{n["rx"]}.filter.CC" value="6.2 nF"/>',
        f'<state name="open"><switch at="{n["east"]}" state="open"/></state>',
        f'<channel name="speech" sender="{n["tx"]}" receivers="{n["rx"]}" power="10 W" '
        'band="148-152 kHz"/>',
        f"<sweep {writing.sweep}/>",
        *DEFINITIONS,
    ]
    if writing.shuffled:
        chance.shuffle(elements)
    file = folder / "path.xml"
    file.write_text("\n".join(['<path version="1">', *elements, "</path>"]), encoding="utf-8")
    if writing.saved:
        (folder / "elsewhere").mkdir()
        hf.save(hf.load(file), file := folder / "elsewhere" / "saved.xml")
    return Written(hf.load(file), names)
