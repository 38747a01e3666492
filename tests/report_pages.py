"""Descriptions for tests of the report, and ways to read a page."""

from xml.sax.saxutils import quoteattr

from lxml import html
from paths import IDEAL_EQUIPMENT, sweep

import hfpath
from hfpath import write_report

ODD_NAMES = ("<script>alert(1)</script>", "$x^$", "=1+1", '"><img src=x>', "_</style>{{7*7}}")


def series_resistor(ohms=75, points=11, scale="linear"):
    """Between 75 ohm ports S21 is 150 / (150 + R), and the input impedance is 75 + R."""
    return (
        f'<sweep start="100 kHz" stop="{200 if points > 1 else 100} kHz" points="{points}" '
        f'scale="{scale}"/>'
        '<port name="in" at="a" z0="75 ohm"/><port name="out" at="b" z0="75 ohm"/>'
        f'<resistor name="R" from="a" to="b" value="{ohms} ohm"/>'
    )


def odd_result(folder):
    """A path in which each thing that has a name has an awkward one."""
    script, formula, sum_, attribute, style = map(quoteattr, ODD_NAMES)
    file = folder / "odd.xml"
    file.write_text(
        f"""<path version="1" name={style}>{sweep(points=101)}{IDEAL_EQUIPMENT}
        <trap id={script} kind="resistive" resistance="650 ohm"/>
        <line name={script} from={attribute} to={sum_} tower="110 kV flat" length="20 km"
              earth="100 ohm*m"/>
        <station at={attribute} state="earthed"/><station at={sum_} state="earthed"/>
        <coupling name={formula} at={attribute} wires="B" filter="ideal" trap={script}/>
        <coupling name={sum_} at={sum_} wires="B" filter="ideal" trap={script}/>
        <port name={script} at={quoteattr(ODD_NAMES[2] + ".A")} z0="450 ohm"/>
        <state name={attribute}><switch at={sum_} state="open"/></state></path>""",
        encoding="utf-8",
    )
    return hfpath.simulate(hfpath.load(file, state=ODD_NAMES[3]), engine="native")


def read(file):
    return html.fromstring(file.read_text(encoding="utf-8"))


def written(result, folder, **options):
    file = folder / "report.html"
    write_report(result, file, **options)
    return file


def words(element):
    return " ".join(" ".join(element.itertext()).replace("−", "-").split())


def section(page, name):
    return words(page.get_element_by_id(name))


def rows(page, name):
    """Every row of a section's tables, by its first cell."""
    found = ([words(cell) for cell in row] for row in page.get_element_by_id(name).iter("tr"))
    return {row[0]: row[1:] for row in found}
