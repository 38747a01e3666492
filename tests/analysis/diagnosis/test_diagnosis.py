"""All measurements here are synthetic; see planted_faults.py."""

from dataclasses import replace

import numpy as np
import pytest
import skrf
from paths import EXAMPLES, IDEAL_EQUIPMENT, coupling, line, sweep
from planted_faults import KINDS, Site, measure, trial

import hfpath
from hfpath.analysis.diagnosis.hypotheses import FaultHypothesis, equipment_faults
from hfpath.analysis.path_fit.reduced_multiport import ReducedMultiport
from hfpath.analysis.path_fit.unknowns import FitModel
from hfpath.engines import native
from hfpath.generators.path_circuit import build_circuit
from hfpath.measurements.measurement import Measurement

MODEL = EXAMPLES / "states-and-faults.xml"
NOW, EARLIER = (EXAMPLES / f"synthetic-path-{when}.csv" for when in ("now", "earlier"))
FREQUENCY = np.linspace(100e3, 200e3, 401)


@pytest.fixture
def site(tmp_path):
    return lambda **fields: hfpath.load(Site(length=20e3, **fields).write(tmp_path / "site.xml"))


def noise():
    return np.random.default_rng(5)


def curve(attenuation, frequency=FREQUENCY):
    return Measurement(frequency, attenuation=attenuation + 0 * frequency)


@pytest.mark.parametrize("example", ["book-5-2", "cable-insert", "transposed", "intra-phase"])
def test_waves_match_the_native_solver_at_other_lengths(example):
    path, frequency = hfpath.load(EXAMPLES / f"{example}.xml"), FREQUENCY[::40]
    model = FitModel.of(path)
    waves = ReducedMultiport.of(model.rest, model.segments, (0, 1), frequency)
    lengths = np.array([segment.section.length for segment in model.segments]) * 1.02
    longer = {
        runs: tuple(replace(run, length=run.length * 1.02) for run in getattr(path, runs))
        for runs in ("lines", "cables")
    }
    expected = native.solve(build_circuit(path.altered(**longer)), frequency)[:, :, 0]
    s, jacobian = waves.jacobian(lengths, 0.0)
    assert waves.scattering(lengths[None], 0.0)[0] == pytest.approx(expected, abs=1e-6)
    assert s == pytest.approx(expected, abs=1e-6)
    scanned = np.array([lengths, lengths])
    scanned[1, 0] *= 1.01
    one_by_one = np.concatenate([waves.scattering(row[None], 0.2) for row in scanned])
    assert waves.scattering(scanned, 0.2) == pytest.approx(one_by_one, abs=1e-9)
    stepped = waves.scattering(lengths + 1e-4 * np.eye(len(lengths)), 0.0)
    assert jacobian[:-1] == pytest.approx((stepped - s) / 1e-4, abs=1e-7)
    assert jacobian[-1] == pytest.approx(
        (waves.scattering(lengths[None], 1e-6)[0] - s) / 1e-6, abs=1e-4
    )


@pytest.mark.parametrize("seed", range(600, 600 + len(KINDS)), ids=KINDS)
def test_a_planted_fault_comes_first_from_a_slightly_wrong_model(seed, tmp_path):
    real, found = trial(seed, tmp_path)
    best = found.candidates[0]
    assert real.is_named_by(best)
    assert (found.verdict == "healthy") == (real.kind == "none")
    if real.kind == "untreated-branch":
        assert best.length == pytest.approx(real.branch, rel=0.05)
        assert best.distance == pytest.approx(real.length * real.share, abs=300)
    if real.kind == "none":
        assert found.lengths["west-east"] == pytest.approx(real.length, rel=0.001)


def test_a_far_coax_fault_is_not_lost_to_the_error_of_the_line_length(tmp_path):
    """At the described length, the wrong spot in the coax fits this one best."""
    real, found = trial(60218, tmp_path)
    assert (real.kind, real.end) == ("shorted-coax", "rx")
    assert real.is_named_by(found.candidates[0])


def test_a_branch_is_placed_beyond_the_first_step_of_a_transposed_line(tmp_path):
    real, found = trial(80021, tmp_path, layout="transposed")
    best = found.candidates[0]
    assert real.share > 1 / 3
    assert best.distance == pytest.approx(real.length * real.share, abs=30)
    assert best.length == pytest.approx(real.branch, rel=0.01)
    assert not found.warnings


def test_impedance_alone_locates_a_coax_fault(site):
    measured = measure(site(kind="open-coax", share=0.3), noise())
    found = hfpath.diagnose(site(), Measurement(measured.frequency, magnitude=measured.magnitude))
    assert found.verdict is None
    assert (found.candidates[0].kind, found.candidates[0].place) == ("open-coax", "tx coax")
    assert found.candidates[0].distance == pytest.approx(0.3 * 150, rel=0.03)


def test_attenuation_alone_cannot_tell_coax_faults_apart(site):
    found = hfpath.diagnose(site(), measure(site(kind="open-coax"), noise(), impedance=False))
    alike = {(each.kind, each.place, each.distance) for each in found.candidates if each.plausible}
    assert alike == {
        (f"{k}-coax", f"{end} coax", None) for k in ("open", "shorted") for end in ("tx", "rx")
    }
    assert found.ambiguous
    assert (
        "cannot tell the first 4 candidates apart. Measure the input impedance" in found.warnings[0]
    )


def test_impedance_may_come_apart_and_at_other_frequencies(site):
    real = site(kind="failed-trap", end="rx")
    attenuation = measure(real, noise(), impedance=False)
    impedance = measure(real, noise(), frequency=np.linspace(120.1e3, 150.1e3, 101))
    found = hfpath.diagnose(site(), attenuation, impedance=impedance)
    assert found.candidates[0].description == "east trap B is shorted or missing"
    assert not found.ambiguous
    assert len(found.frequency) == 401


def test_a_described_branch_with_its_trap_in_the_wrong_phase(describe):
    body = (
        sweep(points=101)
        + IDEAL_EQUIPMENT
        + line("west", "tee", 12)
        + line("tee", "east", 15)
        + line("tee", "end", 7.5, extra='name="spur" trap="650" trapped="{}"')
        + coupling("tx", "west")
        + coupling("rx", "east")
    )
    real, described = (hfpath.load(describe(body.format(wire), f"{wire}.xml")) for wire in "AB")
    best = hfpath.diagnose(described, measure(real, noise())).candidates[0]
    assert (best.kind, best.place) == ("untreated-branch", "spur")
    assert best.length == pytest.approx(7500, rel=0.01)


def test_a_fault_of_another_kind_is_not_passed_off_as_known():
    found = hfpath.diagnose(
        hfpath.load(MODEL), measure(hfpath.load(MODEL, state="broken"), noise())
    )
    assert found.verdict == "search"
    assert any("No candidate explains" in warning for warning in found.warnings)


def test_a_coarse_step_is_named(site):
    found = hfpath.diagnose(site(), measure(site(), noise(), frequency=FREQUENCY[::8]))
    assert found.verdict == "healthy"
    assert "The step of 2 kHz is too coarse" in found.warnings[0]


def test_an_earlier_measurement_corrects_the_model(site):
    before, now = (measure(site(), np.random.default_rng(seed), impedance=False) for seed in (1, 2))
    before, now = (replace(each, attenuation=each.attenuation + 4) for each in (before, now))
    alone, both = hfpath.diagnose(site(), now), hfpath.diagnose(site(), now, earlier=before)
    assert (alone.verdict, alone.candidates[0].kind) == ("search", "added-loss")
    assert (both.verdict, both.candidates[0].kind) == ("healthy", "none")


@pytest.mark.parametrize(
    ("change", "limit", "verdict"),
    [
        (1, 3, "healthy"),
        (-1.1, 3, "changed"),
        (3, 3, "changed"),
        (3.1, 3, "search"),
        (-3.5, 3, "search"),
        (3.5, 4, "changed"),
    ],
)
def test_verdict_follows_section_6_3(change, limit, verdict):
    assert hfpath.diagnose(curve(12.3), curve(12.3 + change), limit=limit).verdict == verdict


def test_ripple_spacing_gives_the_distance_of_2_7():
    """The book: 0.94 kHz for 80 km (2.3), and 10 kHz for 7.5 km (3.2)."""
    waves = 2 * np.cos(np.pi * FREQUENCY / 10e3) + 0.5 * np.cos(np.pi * FREQUENCY / 937.5)
    found = hfpath.diagnose(curve(10), curve(10 + waves + noise().normal(0, 0.2, 401))).ripples
    assert [ripple.distance for ripple in found] == pytest.approx([7.5e3, 80e3], rel=0.01)
    assert [ripple.spacing for ripple in found] == pytest.approx([10e3, 937.5], rel=0.01)
    assert [ripple.swing_db for ripple in found] == pytest.approx([4, 1], rel=0.1)


def test_noise_is_no_ripple():
    assert not hfpath.diagnose(curve(10), curve(10 + noise().normal(0, 2, 401))).ripples


def test_an_earlier_measurement_on_other_frequencies_is_interpolated_and_said_to_be():
    found = hfpath.diagnose(curve(10, np.linspace(150e3, 250e3, 7)), curve(12))
    assert found.frequency[0] == 150e3
    assert ["200 points" in found.warnings[0], "interpolated" in found.warnings[1]] == [True, True]
    with pytest.raises(hfpath.InputError, match="no attenuation in the band"):
        hfpath.diagnose(curve(10, FREQUENCY * 3), curve(12))


def test_command_finds_the_branch_of_the_example(cli, tmp_path):
    outputs = "--plot", tmp_path / "plot.svg", "--save-model", tmp_path / "model.xml"
    ran = cli("diagnose", MODEL, NOW, *outputs, "--json")
    assert "without its fault" in ran.err + ran.out
    assert len(hfpath.load(tmp_path / "model.xml").lines) == len(hfpath.load(MODEL).lines)
    best = ran.json["candidates"][0]
    assert (ran.status, ran.json["verdict"], best["kind"]) == (1, "search", "untreated-branch")
    assert [best["length_m"], best["distance_m"]] == pytest.approx([6300, 22e3], rel=0.01)
    assert ran.json["ripples"][0]["distance_m"] == pytest.approx(6300, rel=0.05)
    assert best["description"] in (tmp_path / "plot.svg").read_text()


def test_command_compares_two_measurements_without_a_model(cli, tmp_path):
    ran = cli("diagnose", EARLIER, EARLIER, "--plot", tmp_path / "plot.png")
    assert (ran.status, ran.out.splitlines()[0]) == (0, "Healthy.")
    assert cli("diagnose", EARLIER, NOW).status == 1


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ((NOW, MODEL), "Name the description first"),
        ((EARLIER, NOW, "--state", "open"), "need a description"),
        ((EARLIER, NOW, "--earlier", EARLIER), "two earlier measurements"),
        ((MODEL, NOW, "--plot", "plot.jpg"), "PNG or SVG"),
        ((MODEL, NOW, "--limit", "0.5dB"), "1 dB or more"),
        ((MODEL, NOW, "--ports", "tx", "rxx"), "Did you mean 'rx'"),
        ((MODEL, NOW, "--columns", "f Hz, attenuation dB, -"), "Check their unit"),
        ((MODEL, "absent.csv"), "cannot read the file"),
    ],
)
def test_bad_input_is_refused_with_its_cause(cli, words, message):
    ran = cli("diagnose", *words)
    assert (ran.status, ran.out) == (2, "")
    assert message in ran.err


def test_a_station_trap_stays_a_failed_trap_when_a_trapped_line_shares_its_name(describe):
    body = (
        sweep(points=101)
        + IDEAL_EQUIPMENT
        + line("west", "tee", 12)
        + line("tee", "east", 15)
        + line("tee", "end", 7.5, extra='name="east" trap="650" trapped="B"')
        + '<station name="bus" at="east" capacitance="5 nF"/>'
        + coupling("tx", "west")
        + coupling("rx", "east", extra='trap="650"')
    )
    path = hfpath.load(describe(body))
    shorted = {
        each.address: each.kind
        for each in equipment_faults(path, FaultHypothesis.of(path))
        if each.description.endswith("east trap B is shorted or missing")
    }
    assert shorted == {"rx.trap": "failed-trap", "east.trap": "untreated-branch"}


def test_the_averaging_of_a_tower_schedule_is_no_fault(tmp_path):
    """The data is the path's own, solved span by span, and comes as a scikit-rf network."""
    (tmp_path / "spans.csv").write_text(
        "length (m),tower,earth (ohm*m)\n300,220 kV flat,100\n380,,100\n"
        "270,220 kV triangular,1500\n410,,1500\n330,220 kV flat,30\n350,,30\n"
    )
    ends = "".join(
        f'<station at="{place}" capacitance="5 nF"/>'
        f'<coupling name="{name}" at="{place}" wires="B" trap="LT" filter="FPU 6400/65-800"/>'
        for name, place in (("tx", "west"), ("rx", "east"))
    )
    (tmp_path / "route.xml").write_text(
        '<path version="1"><sweep start="140 kHz" stop="160 kHz" points="15"/>'
        '<trap id="LT" kind="resistive" resistance="650 ohm"/><line from="west" to="east">'
        f'<spans file="spans.csv" tower-capacitance="30 pF"/></line>{ends}</path>'
    )
    path = hfpath.load(tmp_path / "route.xml")
    frequency = path.sweep.frequencies()
    s = native.solve(build_circuit(path), frequency)
    found = hfpath.diagnose(path, skrf.Network(f=frequency, f_unit="Hz", s=s, z0=75))
    best = found.candidates[0]
    assert (best.kind, found.explained) == ("none", True)
    assert max(best.misfit_db, best.impedance_misfit_db, *abs(found.difference_db)) < 0.001


def test_unknowns_are_named_by_addresses_that_the_path_takes(site):
    model = FitModel.of(site())
    assert [*model.lengths, *model.stations] == [
        "west-east.length",
        "west.capacitance",
        "east.capacitance",
    ]
    assert site().with_values({"east.capacitance": 1e-9}).stations[1].capacitance == 1e-9


def test_the_result_gives_the_commands_json_and_its_tables(cli):
    found = hfpath.diagnose(EARLIER, NOW)
    assert found.to_dict() == cli("diagnose", EARLIER, NOW, "--json").json
    assert found.to_dataframe()["difference_db"].tolist() == found.difference_db.tolist()
    assert found.to_dataframe("ripples")["distance_m"][0] == pytest.approx(6300, rel=0.05)
    assert "search for a fault" in found._repr_html_()


def test_the_warnings_and_the_progress_reach_the_caller(describe):
    body = sweep(points=5) + IDEAL_EQUIPMENT + line("west", "east", 2)
    ends = coupling("tx", "west") + coupling("rx", "east", extra='trap="650"')
    path = hfpath.load(describe(body + ends))
    counts = []
    measured = Measurement(FREQUENCY[::100], s=[[[0, 0.5], [0.5, 0]]] * 5, z0=50)
    found = hfpath.diagnose(path, measured, progress=lambda *count: counts.append(count))
    assert sum("The trap at 'east' has no effect" in text for text in found.warnings) == 1
    assert any("50 and 50 ohm, but the path's ports are 75" in text for text in found.warnings)
    assert counts == [(n + 1, len(counts)) for n in range(len(counts))] != []
    assert found.path == path
