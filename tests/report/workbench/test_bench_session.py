"""The workbench's answers, without a browser."""

import base64

import pytest
from paths import EXAMPLES, example_paths

import hfpath as hf
from hfpath.description.addresses import Addresses
from hfpath.description.inventory import Inventory
from hfpath.description.library import Library
from hfpath.description.roots import tree_of
from hfpath.report.workbench import request_modules  # noqa: F401
from hfpath.report.workbench.bench_session import BenchSession
from hfpath.report.workbench.requests import Call
from hfpath.report.workbench.value_fields import value_fields

CURVES = ["attenuation", "return-loss", "impedance", "resistance", "reactance", "group-delay"]


@pytest.fixture
def session():
    opened = []

    def start(path):
        opened.append(BenchSession(hf.load(EXAMPLES / path) if isinstance(path, str) else path))
        return opened[-1]

    yield start
    for each in opened:
        each.close()


@pytest.mark.parametrize("file", example_paths(), ids=lambda file: file.stem)
def test_every_field_has_the_address_of_what_it_shows(file):
    path = hf.load(file)
    path = path.in_state(path.states[-1]) if path.states else path
    inventory, tree = Inventory(path), tree_of(path, stored=False)
    library = Library.of(tree)
    fields = [field for item in inventory.items.values() for field in value_fields(inventory, item)]
    assert len({field["address"] for field in fields}) == len(fields) > 10
    for field in (field for field in fields if field["text"]):
        target = Addresses(tree, library).find(field["address"])
        if "part" in field:
            assert target.part == field["part"]
        elif field["group"] == "nameplate":
            assert target.holder.is_figure(field["label"], library)
        else:
            assert target.tag.text(target.attribute) == field["text"]
            assert field["help"], field["address"]


def test_a_surveyed_line_leads_to_its_towers():
    inventory = Inventory(hf.load(EXAMPLES / "route.xml"))
    related = inventory.related(inventory.items["line:west-east"])
    assert "tower:220 kV flat" in [item.key for item in related]


def test_other_ports_have_no_earlier_curve(session):
    bench = session("fsk-230kv.xml")
    asked = {"curves": [*CURVES, "bench"], "earlier": 1, "selected": "hybrid:H"}
    page = bench.page(Call.of(ports=["west-tx", "west-rx"], **asked))
    assert page["charts"][0]["title"] == "Attenuation, west-tx to west-rx"
    assert {each["label"] for chart in page["charts"] for each in chart["series"]} == {"present"}
    file = bench.answer("touchstone", Call.of(shown=page["number"]))
    name, content = file["name"], base64.b64decode(file["content"])
    assert name == "fsk-230kv.s4p" and content.index(b"west-rx") < content.index(b"east-rx")


def test_a_spice_subcircuit_is_solved_in_ngspice(session):
    page = session("arrester.xml").page(Call.of(curves=CURVES, shown=1))
    assert "ngspice" in page["engine"] and "no exact solution" in " ".join(page["warnings"])


def test_a_path_from_python_with_one_port(session):
    load = hf.Resistor("a", "ground", value="50 ohm", name="load")
    bench = session(hf.Path(hf.Sweep(1e5, 2e5, points=3), load, hf.Port("in", at="a", z0=50)))
    asked = Call.of(values={"load.value": "75 ohm"}, curves=[*CURVES, "estimate"])
    page = bench.answer("set", asked)["page"]
    assert [chart["name"] for chart in page["charts"]] == CURVES[1:-1]
    assert not bench.document.file and hf.loads(bench.document.content).elements[0].value == 75


def test_a_path_rebuilt_in_python_is_not_replaced_by_its_file(session):
    path = hf.load(EXAMPLES / "book-5-2.xml")
    other = hf.design("trap", "resistive", resistance="300 ohm")
    changed = path.with_values({"tx.trap": other})
    bench = session(changed)
    assert bench.latest.path == changed != path
