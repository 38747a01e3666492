"""Expected curves come from loading and simulating each case alone, or from the book."""

import csv
import itertools

import numpy as np
import pytest
from paths import EXAMPLES, IDEAL_EQUIPMENT, coupling, line, sweep

import hfpath
from hfpath.analysis.studies.cases import switchings
from hfpath.analysis.studies.scheme_choices import choices, with_choice
from hfpath.analysis.studies.tolerances import Tolerances
from hfpath.generators.path_circuit import build_circuit

BOOK = EXAMPLES / "book-5-1.xml"
STATES = EXAMPLES / "states-and-faults.xml"
FEW = {"sweep.points": "41"}


def simulated(file, state=None, **values):
    return hfpath.simulate(hfpath.load(file, state=state, values=values), engine="native")


def test_envelope_and_its_cases_match_separate_simulations():
    file = EXAMPLES / "weather.xml"
    fixed = FEW | {"main.ice.start": "0 km", "main.ice.length": "59 km"}
    found = hfpath.study(
        file,
        states=[None],
        values=fixed,
        vary={"main.length": ["59 km"], "west.state": ["open", "earthed"]},
        temperature=[-20, 35],
        ice=[0, 0.01],
        earth=[30, 300],
    )
    results = [
        simulated(
            file,
            **fixed,
            **{"main.length": "59 km", "west.state": state, "main.temperature": f"{t} degC"},
            **{"main.ice.thickness": f"{ice} mm", "main.earth": f"{earth} ohm*m"},
        )
        for state, t, ice, earth in itertools.product(
            ["open", "earthed"], [-20, 35], [0, 10], [30, 300]
        )
    ]
    curves = np.array([result.attenuation_db() for result in results])
    matches = [result.return_loss_db(port) for result in results for port in (1, 2)]
    assert found.count == found.solved == 16
    assert found.envelope.highest_db == pytest.approx(curves.max(axis=0), abs=1e-6)
    assert found.envelope.lowest_db == pytest.approx(curves.min(axis=0), abs=1e-6)
    assert found.envelope.return_loss_db == pytest.approx(np.min(matches, axis=0), abs=1e-6)
    assert list(found.envelope.worst_case) == list(curves.argmax(axis=0) + 1)
    assert found.figures["mean_attenuation_db"] == pytest.approx(curves.mean(axis=1), abs=1e-6)
    assert found.worst_case.number == curves.max(axis=1).argmax() + 1
    assert found.worst_case.ice == 0.01


def test_by_default_every_state_is_a_case():
    found = hfpath.study(STATES, values=FEW)
    states = [found.case(number).state for number in range(1, found.count + 1)]
    assert states == [None, *hfpath.load(STATES).states]
    highest = {state: simulated(STATES, state, **FEW).attenuation_db().max() for state in states}
    assert found.worst_case.state == max(highest, key=highest.get)


def test_earth_reaches_cables():
    file = EXAMPLES / "cable-insert.xml"
    found = hfpath.study(file, states=["one-end"], values=FEW, earth=[2000])
    earths = {f"{name}.earth": "2000 ohm*m" for name in ("west-dive", "insert", "rise-east")}
    expected = simulated(file, "one-end", **FEW, **earths).attenuation_db()
    assert found.envelope.highest_db == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("example", "count"),
    # A line with n switches has 2^n live and 2^n dead settings, and "all open" is both.
    [("states-and-faults", 7), ("book-5-1", 4), ("book-5-2", 15 * 7), ("cable-bypass", 7)],
)
def test_switching_never_earths_a_live_line(example, count):
    assert len(set(switchings(hfpath.load(EXAMPLES / f"{example}.xml")))) == count


def test_switching_matches_the_named_states():
    found = hfpath.study(STATES, states=[None], switching=True, values=FEW)
    means = {str(found.case(n + 1)): x for n, x in enumerate(found.figures["mean_attenuation_db"])}
    for state in ("open", "earthed"):
        expected = simulated(STATES, state, **FEW).attenuation_db().mean()
        assert means[f"west {state}, east {state}"] == pytest.approx(expected)


def test_bands_are_those_of_a_plain_search():
    file, states = EXAMPLES / "branches.xml", [None, "all phases trapped"]
    results = [simulated(file, state) for state in states]
    curves = np.array([result.attenuation_db() for result in results])
    matches = np.array([result.return_loss_db(port) for result in results for port in (1, 2)])
    frequency, points = results[0].frequency, 17  # 4 kHz in steps of 250 Hz

    def passes(first):
        part = slice(first, first + points)
        tests = (curves[:, part].max() <= 15, np.ptp(curves[:, part], axis=1).max() <= 3)
        return all(tests) and matches[:, part].min() >= 6

    expected = [frequency[i] for i in range(len(frequency) - points + 1) if passes(i)]
    bands = hfpath.study(file).bands(attenuation=15, ripple=3, return_loss=6)
    starts = [f for f in frequency if any(b.start <= f <= b.stop - 4e3 for b in bands)]
    assert len(bands) > 1
    assert starts == expected


def test_each_unit_drifts_on_its_own_and_within_its_tolerance():
    circuit = build_circuit(path := hfpath.load(BOOK))
    tolerances = Tolerances({"": 1, "C": 5, "VZ.C1": 10, "FPM": 0, "FPM.LP": 2, "FPM.LS": 2})
    draws = [
        {d.name: d.percent for d in tolerances.element_drifts(path, circuit, sample)}
        for sample in range(1, 301)
    ]
    drifts = {name: np.array([each[name] for each in draws]) for name in draws[0]}
    for element, width in (("C1", 10), ("C2", 5), ("L1", 1)):
        west, east = drifts[f"west trap B.{element}"], drifts[f"east trap B.{element}"]
        assert 0.95 * width < abs(west).max() <= width
        assert west.std() == pytest.approx(width / 3**0.5, rel=0.1)  # uniform
        assert abs(np.corrcoef(west, east)[0, 1]) < 0.2
    assert "tx filter B.CC" not in drifts
    assert list(drifts["tx filter B.LP"]) == list(drifts["tx filter B.LS"])


def test_the_stated_drift_reproduces_the_worst_case(describe):
    def path(west, east):
        traps = "".join(
            f'<trap id="{name}" kind="resistive" resistance="{ohms} ohm"/>'
            f'<station at="{name}" state="earthed"/>' + coupling(name, name, extra=f'trap="{name}"')
            for name, ohms in (("west", west), ("east", east))
        )
        return describe(sweep() + IDEAL_EQUIPMENT + line() + traps, f"{west}.xml")

    found = hfpath.study(path(650, 650), tolerance={"R": 30}, samples=20, seed=3)
    drift = found.drift_percent(found.worst_case.number)
    ohms = (650 * (1 + drift[f"{end} trap B.R1"] / 100) for end in ("west", "east"))
    assert found.count == 21
    assert found.envelope.highest_db.max() == pytest.approx(
        simulated(path(*ohms)).attenuation_db().max()
    )
    assert found.figures["mean_attenuation_db"][0] == pytest.approx(
        simulated(path(650, 650)).attenuation_db().mean()
    )


def ranking(file, **values):
    found = hfpath.study(
        file, states=[None], switching=True, temperature=[15, 35], rank=True, values=values
    )
    return found.ranking


def wires(ranked, *schemes):
    return [each.wires for each in ranked if each.scheme in schemes]


def test_flat_line_ranks_as_table_2_6():
    ranked = ranking(STATES, **{"line.length": "80 km", "sweep.points": "101"})
    assert {each.wires for each in ranked[:4]} == {"B", "A-B", "B-C", "A-C"}
    assert [each.wires for each in ranked if each.described] == ["B"]
    spread = {each.wires: each.spread_db for each in ranked}
    assert spread["A"] > 2 * spread["B"]  # figure 2.11


@pytest.mark.parametrize("tower", ["220 kV triangular", "330 kV triangular"])
def test_triangular_line_ranks_as_table_2_6(tower):
    """Phase 2 is the top one, B. The table's pair is that and one of the lower two."""
    ranked = ranking(STATES, **{"line.tower": tower, "line.length": "100 km", "sweep.points": "51"})
    assert wires(ranked, "phase to earth", "crossed phases")[0] == "B"
    assert wires(ranked, "phase to phase")[0] == "B-C"


def test_transposed_line_ranks_as_section_2_4():
    ranked = ranking(EXAMPLES / "transposed.xml", **{"sweep.points": "51"})
    assert {each.wires for each in ranked[:4]} == {"A", "B", "B to A", "A-B"}


@pytest.mark.parametrize(
    ("example", "wanted", "edits"),
    [
        (
            "book-5-2",
            "A-C",
            {
                "tx.wires": "A C",
                "rx.wires": "A C",
                "bypass.wires": "A C",
                "spur.trapped": "A C",
                "tx.transformer": "yes",
                "rx.transformer": "yes",
            },
        ),
        ("phase-to-phase", "A to C", {"tx.wires": "A", "rx.wires": "C", "rx.transformer": "no"}),
        ("ground-wires", "G1+G2", {"tx.scheme": "to-earth", "rx.scheme": "to-earth"}),
        ("intra-phase", "B/1+B/2", {"tx.scheme": "to-earth", "rx.scheme": "to-earth"}),
    ],
)
def test_a_moved_coupling_is_the_one_that_a_user_would_write(example, wanted, edits):
    file = EXAMPLES / f"{example}.xml"
    path = hfpath.load(file, values=FEW)
    (choice,) = (each for each in choices(path, (0, 1)) if each.wires == wanted)
    moved = hfpath.simulate(with_choice(path, (0, 1), choice), engine="native")
    assert moved.attenuation_db() == pytest.approx(simulated(file, **FEW, **edits).attenuation_db())


def test_command_writes_tables_and_plots_that_agree_with_its_json(cli, describe, tmp_path):
    ends = coupling("tx", "west") + coupling("rx", "east")
    state = '<state name="=1+1"><set name="line.length" value="21 km"/></state>'
    file = describe(sweep(points=101) + IDEAL_EQUIPMENT + line() + ends + state)
    flags = ("--temperature", "-20degC", "35degC", "--rank", "--max-attenuation", "30dB")
    ran = cli("study", file, "-o", tmp_path / "out", *flags, "--plots", "svg", "--json")
    answer = ran.json
    tables = {
        name: list(csv.DictReader((tmp_path / "out" / f"path-{name}.csv").read_text().splitlines()))
        for name in ("envelope", "cases", "ranking", "bands")
    }
    assert ran.status == 0
    assert "56 of 56 cases" in ran.err  # 4 as described, and for 12 schemes and mode 1
    assert [row["state"] for row in tables["cases"]] == ["", "", "'=1+1", "'=1+1"]
    assert [case["temperature_degc"] for case in answer["cases"]] == [-20, 35, -20, 35]
    highest = [float(row["highest_attenuation_db"]) for row in tables["envelope"]]
    assert highest == pytest.approx(answer["envelope"]["highest_attenuation_db"])
    assert answer["worst_case"]["highest_attenuation_db"] == pytest.approx(max(highest))
    assert [row["wires"] for row in tables["ranking"]] == [
        row["wires"] for row in answer["ranking"]
    ]
    assert (tables["bands"][0]["start_hz"], tables["bands"][0]["stop_hz"]) == ("100000", "200000")
    assert "usable band" in (tmp_path / "out" / "path-envelope.svg").read_text()
    assert "phase to earth, B (as described)" in (tmp_path / "out" / "path-ranking.svg").read_text()


def test_no_band_exits_with_1(cli, tmp_path):
    ran = cli("study", BOOK, "-o", tmp_path, "--set", "sweep.points=41", "--max-attenuation", "3dB")
    assert ran.status == 1
    assert "No channel of 4 kHz" in ran.out
    assert "too coarse" in ran.err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--state", "opne"], "Did you mean 'open'"),
        (["--vary", "west-east.lenght", "1km"], "Did you mean 'length'"),
        (["--vary", "west-east.length"], "has no values"),
        (["--tolerance", "VZ.C9=5%"], "not in the path"),
        (["--tolerance", "150%"], "0 to 90 %"),
        (["--tolerance", "5"], "has no unit"),
        (["--samples", "5"], "need a tolerance"),
        (["--tolerance", "5%", "--samples", "999999"], "the limit is 1000000"),
        (["--temperature", "900degC"], "-70 to 200"),
        (["--ice", "-1mm"], "ice is -0.001 m"),
        (["--jobs", "0"], "jobs is 0"),
        (["--seed", "5"], "needs a tolerance"),
        (["--earth", "30ohm*m", "--vary", "west-east.earth", "10ohm*m"], "would override"),
        (["--seed", "-1"], "seed is -1"),
        (["--ports", "tx", "tx"], "two different ports"),
        (["-o", BOOK / "out"], "cannot write to this folder"),
    ],
)
def test_bad_input_is_refused_with_its_cause(cli, tmp_path, flags, message):
    ran = cli("study", BOOK, "-o", tmp_path / "out", *flags)
    assert (ran.status, ran.out) == (2, "")
    assert message in ran.err
    assert not (tmp_path / "out").exists()


def test_bare_ports_cannot_be_ranked():
    with pytest.raises(hfpath.InputError, match="bare <port>"):
        hfpath.study(EXAMPLES / "bare-line.xml", rank=True)


def test_in_a_study_of_isolation_the_least_loss_is_the_worst_case(cli, tmp_path):
    file, values = "examples/crosstalk.xml", {"sweep.points": 41}
    loads = ["1 nF", "20 nF", "5 nF"]
    paths = (hfpath.load(file, values=values | {"west.capacitance": load}) for load in loads)
    s = np.array([hfpath.simulate(path, engine="native").network.s[:, 2, 0] for path in paths])
    loss = -20 * np.log10(np.abs(s))
    flags = ("--set", "sweep.points=41", "--ports", 1, 3, "--vary", "west.capacitance", *loads)
    found = cli("study", file, "-o", tmp_path, *flags, "--isolation", "--json").json
    assert found["envelope"]["worst_case"] == list(loss.argmin(axis=0) + 1)
    assert found["worst_case"]["case"] == loss.min(axis=1).argmin() + 1
    assert found["worst_case"]["lowest_attenuation_db"] == pytest.approx(loss.min())
