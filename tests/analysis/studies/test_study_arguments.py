"""A study of an object, or with any form of value, equals that of the file with plain values."""

import numpy as np
import pytest
from paths import EXAMPLES

import hfpath

BOOK = EXAMPLES / "book-5-1.xml"
STATES = EXAMPLES / "states-and-faults.xml"
FEW = {"sweep.points": 11}


def assert_same(first, second):
    assert first.count == second.count == first.solved
    for name, figures in first.figures.items():
        assert figures == pytest.approx(second.figures[name], abs=1e-9, nan_ok=True)


def test_a_path_is_studied_as_its_file_is_and_keeps_its_values():
    values = FEW | {"line.length": 70e3}
    path = hfpath.load(STATES, values=values)
    found = hfpath.study(path)
    assert found.path is path
    assert found.count == 1 + len(path.states)
    assert_same(found, hfpath.study(STATES, values=values))


def test_a_path_in_a_state_stays_in_it_unless_states_are_listed():
    path = hfpath.load(STATES, state="open", values=FEW)
    alone = hfpath.simulate(path, engine="native").attenuation_db()
    found = hfpath.study(path)
    assert (found.count, found.worst_case.state) == (1, "open")
    assert found.envelope.highest_db == pytest.approx(alone)
    others = {"states": [None, "earthed"]}
    assert_same(hfpath.study(path, **others), hfpath.study(STATES, values=FEW, **others))


def test_numbers_units_and_numpy_values_give_the_same_cases():
    text = hfpath.study(
        BOOK,
        states=["", ""],
        values={"sweep.points": "11", "west-east.earth": "30 ohm*m"},
        vary={"west-east.length": ["79 km", "81 km"]},
        ice=["10 mm", "1 cm"],
        temperature=["-20 degC"],
        tolerance="5 %",
        samples=2,
        seed=3,
        ports=["rx", "tx"],
        channel_width="20 kHz",
    )
    numbers = hfpath.study(
        hfpath.load(BOOK),
        states=np.array([None]),
        values={"sweep.points": np.int64(11), "west-east.earth": 30.0},
        vary={"west-east.length": np.linspace(79e3, 81e3, 2)},
        ice=np.array([0.01]),
        temperature=[np.int8(-20)],
        earth=np.array([]),
        tolerance=np.array(5),
        samples=np.int64(2),
        seed=np.uint8(3),
        ports=np.array([2, 1]),
        channel_width=np.float32(20e3),
        jobs=np.int64(1),
    )
    assert_same(text, numbers)
    assert repr(numbers.case(np.int64(1)).values) == "(('west-east.length', 79000.0),)"
    assert text.bands(attenuation="40 dB") == numbers.bands(attenuation=np.int64(40)) != []


def test_a_path_with_no_file_is_studied():
    def line(**values):
        return hfpath.extract(hfpath.load(BOOK, values=FEW | values), "west-east")

    found = hfpath.study(line(), earth=[1000], ports=[2, 5])
    expected = hfpath.simulate(line(**{"west-east.earth": 1000}), engine="native")
    assert found.envelope.highest_db == pytest.approx(expected.attenuation_db(2, 5))
    assert_same(found, hfpath.study(line(), vary={"west-east.earth": [1e3]}, ports=[2, 5]))


def test_objects_serve_as_ports_and_values():
    near, far = (hfpath.Port(end, at=f"{end}.B", z0=450) for end in ("west", "east"))
    line = hfpath.Line("west", "east", tower="220 kV flat", length=80e3, earth=100)
    trap = hfpath.Block(use="VZ 630-0.5/100-200", nodes=["east.B", "ground"], name="load")
    path = hfpath.Path(hfpath.Sweep(1e5, 2e5, points=11), line, trap, near, far)
    traps = [hfpath.design("trap", "resistive", resistance=ohms) for ohms in (100, 900)]
    found = hfpath.study(path, vary={"load.use": traps}, ports=(far, near))
    results = (hfpath.simulate(path.with_values({"load.use": t}), engine="native") for t in traps)
    means = [result.attenuation_db(far, near).mean() for result in results]
    assert found.figures["mean_attenuation_db"] == pytest.approx(means)
    assert means[0] > means[1]
    assert len(found._repr_html_()) < 2000


def test_what_is_neither_a_path_nor_a_file_is_refused():
    with pytest.raises(hfpath.InputError):
        hfpath.study(3.5)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"ice": None}, "needs a list"),
        ({"ice": ["10 kHz"]}, "not a unit of length"),
        ({"vary": {"west-east.length": []}}, "needs a list"),
        ({"vary": {"west-east.length": [-80e3]}}, "length"),
        ({"tolerance": 5, "samples": 2.5}, "whole number"),
        ({"tolerance": [5]}, "tolerance is"),
        ({"channel_width": float("nan")}, "not finite"),
    ],
)
def test_bad_values_are_refused(options, said):
    with pytest.raises(hfpath.InputError, match=said):
        hfpath.study(hfpath.load(BOOK, values=FEW), **options)


def test_a_study_shows_itself_briefly_and_escaped(tmp_path):
    file = tmp_path / "path.xml"
    file.write_text(BOOK.read_text().replace('"Example 5.1"', '"&lt;i&gt;"'))
    found = hfpath.study(file, values=FEW, states=[None], rank=True)
    page = found._repr_html_()
    assert repr(found) == "<Study <i>, tx to rx: 1 of 1 cases solved>"
    assert "&lt;i&gt;" in page and "<i>" not in page
    assert "phase to earth" in page and f"{found.envelope.highest_db.max():.2f}" in page
