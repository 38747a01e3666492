"""Structural edits. An edit that changes no physics must leave the S-parameters as they were."""

import pathlib

import numpy as np
import pytest

import hfpath as hf
from hfpath.description.document import parse_document, xml_text
from hfpath.description.editing.edits import Editor
from hfpath.description.editing.outline import Outline
from hfpath.description.editing.starting_paths import starting_paths
from hfpath.description.grammar import CLASSES

EXAMPLES = pathlib.Path(__file__).parents[3] / "examples"

TANGLED = """<path version="1" state="cold">
  <sweep start="100 kHz" stop="200 kHz" points="3"/>
  <trap id="LT" kind="wide-band" inductance="0.547 mH" band="100-200 kHz" resistance="650 ohm"/>
  <circuit id="tank">
    <capacitor from="a" to="b" value="1 nF"/> <capacitor from="a" to="b" value="2 nF"/>
    <rating part="C2" voltage="1 kV"/>
  </circuit>
  <tower id="ours" conductor="AC 330/43" voltage="220 kV">
    <wire name="A" x="-6 m" height="15 m"/> <wire name="B" x="0 m" height="15 m"/>
    <wire name="C" x="6 m" height="15 m"/>
  </tower>
  <line from="west" to="east" tower="ours" length="20 miles" earth="100 ohm*m" trap="LT"
        trapped="C" trap-distance="15 miles">
    <ice thickness="10 mm" start="2 miles" length="12 miles"/>
  </line>
  <station at="west" circuit="tank"/>
  <station at="east" capacitance="5 nF"/>
  <coupling name="tx" at="west" wires="B" trap="LT" filter="FPU 6400/65-800"/>
  <coupling name="rx" at="east" wires="B" trap="LT" filter="FPU 6400/65-800"/>
  <resistor from="east.A" to="ground" value="1 kohm"/>
  <resistor from="rx.equipment" to="ground" value="2 kohm"/>
  <channel name="go" sender="tx" receivers="rx" power="1 W" band="150-154 kHz"/>
  <channel name="back" sender="rx" receivers="tx" power="1 W" width="4 kHz" return-of="go"/>
  <planning><forbidden band="100-110 kHz" stations="east"/></planning>
  <set name="tx.trap.C1@B" value="2 nF"/>
  <state name="cold">
    <set name="west-east.temperature" value="-30 degC"/> <set name="LT.resistance" value="600 ohm"/>
    <set name="resistor #2.value" value="500 ohm"/> <set name="tank.C2" value="5 nF"/>
    <set name="rx.trap" value="LT"/> <set name="ours.B.height" value="16 m"/>
  </state>
  <state name="down">
    <switch at="east" state="earthed"/> <fault at="12 miles" kind="short" wire="A" to="B"/>
  </state>
</path>"""


def tree(text=TANGLED):
    return parse_document(text, "<string>", "path")


def add(root, key, what, **texts):
    editor = Editor(root, key)
    word = next(word for word in editor.offers() if word.startswith(f"{what} "))
    return editor.add(word, {name.replace("_", "-"): text for name, text in texts.items()})


def solved(root):
    path = hf.loads(xml_text(root), state="", values={"sweep.points": 3})
    cases = (path.in_state(state) for state in (None, *path.states))
    return np.array([hf.simulate(case, engine="native").network.s for case in cases])


@pytest.fixture(scope="module")
def before():
    return solved(tree())


@pytest.mark.parametrize(
    ("key", "texts", "gone"),
    [
        ("site:east", {"site:east": "Ost, alt"}, "east"),
        ("line:west-east", {"name": "L 1"}, "west-east"),
        ("line:west-east", {"site:west": "east", "site:east": "west"}, "west-east"),
        ("coupling:rx", {"name": "far set"}, "rx"),
        ("coupling:tx", {"name": "near"}, "tx"),
        ("place:tx.trap", {"name": "VZ"}, "LT"),
        ("tower:ours", {"name": "P220"}, "ours"),
        ("wire:ours.B", {"name": "M"}, '"B"'),
        ("capacitor:tank.C2", {"name": "CB"}, "C2"),
        ("station:east", {"name": "Dale"}, 'stations="east"'),
        ("channel:go", {"name": "out"}, '"go"'),
        ("state:cold", {"name": "winter"}, "cold"),
    ],
)
def test_a_new_name_reaches_every_reference(before, key, texts, gone):
    root = Editor(tree(), key).rename(texts).root
    assert gone in TANGLED and gone not in xml_text(root)
    assert abs(solved(root) - before).max() < 1e-9


@pytest.mark.parametrize(("what", "distance"), [("line", "5 miles"), ("joint", "17 miles")])
def test_a_divided_line_keeps_its_ice_trap_faults_and_states(before, what, distance):
    root = add(tree(), "line:west-east", f"along {what}", distance=distance).root
    first, second = (line.text("length") for line in root.children("line"))
    assert (first, second) == (distance, f"{20 - int(distance.split()[0])} miles")
    assert abs(solved(root) - before).max() < 1e-9


@pytest.mark.parametrize(
    ("key", "notes"),
    [
        ("coupling:rx", ["resistor", "channel 'go'", "channel 'back'", "value of", "value of"]),
        ("station:east", ["forbidden in planning", "switch at 'east' in state 'down'"]),
        ("place:tx.trap", ["value of 'tx.trap.C1@B'"]),
        ("channel:go", ["channel 'back' loses its return-of"]),
        ("resistor:east.A-ground", []),
    ],
)
def test_a_removal_says_what_goes_with_it(key, notes):
    edit = Editor(tree(), key).remove()
    assert len(edit.notes) == len(notes)
    assert all(map(str.startswith, edit.notes, notes))


def test_counted_addresses_keep_their_meaning_when_an_earlier_element_goes():
    root = Editor(tree(), "resistor:east.A-ground").remove().root
    root = Editor(root, "capacitor:tank.C1").remove().root
    values = {each.address: each.value for each in hf.loads(xml_text(root)).parameters()}
    assert values["tank.C1"] == 5e-9 and values["rx.equipment-ground.value"] == 500
    assert 'part="C1"' in xml_text(root)


def test_the_path_closes_where_a_station_in_a_line_is_removed(before):
    added = add(tree(), "line:west-east", "along station")
    edit = Editor(added.root, added.chosen).remove()
    assert "place 'middle out' becomes one with 'middle in'" in edit.notes
    assert abs(solved(edit.root) - before).max() < 1e-9


def test_channels_move_to_the_sets_behind_a_hybrid_and_back():
    added = add(tree(starting_paths()[0].text), "coupling:rx", "inside hybrid")
    assert added.root.child("channel").text("receivers") == "rx receive"
    assert Editor(added.root, added.chosen).remove().root.child("channel").text("receivers") == "rx"


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: Editor(tree(), "line:west-east").remove(), "without it, there is no port"),
        (lambda: Editor(tree(), "tower:ours").remove(), "line 'west-east' needs 'ours'"),
        (lambda: Editor(tree(), "place:tx.filter").remove(), "cannot do without its filter"),
        (lambda: Editor(tree(), "place:tx.filter").rename({}), "belongs to a catalogue"),
        (lambda: Editor(tree(), "site:east").rename({"site:east": "west"}), "'west' already"),
        (lambda: Editor(tree(), "coupling:tx").rename({"name": "rx"}), "is taken"),
        (lambda: Editor(tree(), "coupling:gone"), "has no 'gone' now"),
        (lambda: add(tree(), "", "inside bypass"), "needs a station with two bays"),
        (lambda: add(tree(), "", "inside filter", id="FPU 6400/65-800"), "uses the catalogue's"),
        (lambda: add(tree(), "line:west-east", "along branch", distance="40 km"), "not within"),
        (lambda: add(tree(), "state:down", "inside fault", wire="Z"), "in state 'down', fault"),
        (lambda: add(tree(), "", "inside include"), "file is missing"),
    ],
)
def test_an_edit_that_leaves_no_valid_path_says_why(attempt, message):
    with pytest.raises(hf.InputError, match=message) as raised:
        attempt()
    assert raised.value.file is None


def test_every_kind_of_the_grammar_can_be_added_with_its_starting_values():
    """But for those that need a file's name, or a choice that nothing suggests."""
    root = add(tree(starting_paths()[0].text), "line:west-east", "along station").root
    root = add(root, "", "inside line").root
    root = add(root, "", "inside cable").root
    coils = '<inductor from="a" to="b" value="1 mH"/>' * 2
    root.inside += tree(f'<path version="1"><circuit id="pair">{coils}</circuit></path>').inside
    root = add(root, "", "inside separator").root
    added, refused, tried = {"station", "line", "cable", "separator"}, {}, set()
    waiting = ["", "line:west-middle in", "station:west", "coupling:tx", "channel:speech"]
    waiting += ["circuit:pair", "cable:far end-far end 2"]
    path = hf.loads(xml_text(root))
    for key in waiting:
        for word, offer in Editor(root, key).offers().items():
            case = offer.how, offer.kind, offer.host.kind
            if case in tried or not word.endswith(f" {key or 'path:'}"):
                continue
            tried.add(case)
            try:
                edit = Editor(root, key, path=path).add(word, {})
            except hf.InputError as error:
                refused[case] = str(error)
                continue
            added |= {tag.kind for tag in Outline(edit.root).find(edit.chosen).tag.walk()}
            if offer.kind in (
                "state",
                "planning",
                "corona",
                "estimate",
                "tower",
                "norms",
            ):
                root = edit.root if offer.how == "inside" else root
                waiting += [edit.chosen] * (offer.how == "inside")
    assert {kind for _, kind, _ in refused} == {"include", "touchstone", "spice"}, refused
    assert set(CLASSES) - added == {"include", "touchstone", "spice", "path", "catalog", "sweep"}


@pytest.mark.parametrize("start", starting_paths(), ids=lambda start: start.summary[:20])
def test_a_starting_path_works_without_a_warning(start):
    path = hf.loads(start.text, values={"sweep.points": 11})
    budget = hf.network_budget(path)
    assert not budget.warnings
    assert all(margin.works for margin in budget.worst.values())
    assert start.text.count("noise-basis") == 1
    assert start.text.count("earth-permittivity") == len(path.lines)
