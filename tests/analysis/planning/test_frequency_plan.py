"""Plans of small networks: against an exhaustive search, their rules, and the commands."""

import csv
from itertools import combinations, product

import numpy as np
import pytest

import hfpath as hf
from benchmarks.regional_networks import regional_network
from hfpath.analysis.planning.candidates import candidate_bands
from hfpath.analysis.planning.channel_network import ChannelNetwork

NETWORK, PAIR = "examples/network.xml", "examples/two-channels.xml"
SLOTS = 5  # of 4 kHz, from 100 kHz


def seeded_network(seed):
    """Three lines with ice of their own, and five channels. The selectivity is a wall of 70 dB."""
    rules = '<planning band="100-120 kHz"><selectivity offset="0 Hz" rejection="70 dB"/></planning>'
    text = regional_network(3, channels=5, states=1, seed=seed).replace(
        "</path>", f"{rules}</path>"
    )
    text = text.replace('ohm*m"/>', 'ohm*m"><ice thickness="5 mm"/></line>')
    return hf.loads(text, values={"sweep.start": 100e3, "sweep.stop": 120e3, "sweep.points": 801})


def peak(samples):
    """Of 17 samples: in each half, a parabola through the logarithms around the highest."""
    tops = []
    for half in (samples[:9], samples[8:]):
        middle = np.clip(half.argmax(), 1, 7)
        parabola = np.polyfit([-1, 0, 1], np.log(half[middle - 1 : middle + 2] + 1e-30), 2)
        tops.append(np.exp(np.polyval(parabola, np.linspace(-1, 1, 401)).max()))
    return max(tops)


def exhaustive(path):
    """Each plan's least margin and spectrum, from `simulate` and `corona_noise` alone.

    The signal is swept in steps of 25 Hz, and noise and interference in the documented 250 Hz.
    """
    channels = path.settings.channels
    plans = np.array(list(product(range(SLOTS), repeat=len(channels))))
    inside = 160 * np.arange(SLOTS)[:, None] + np.arange(161)
    ports = {port.name: index for index, port in enumerate(path.ports)}
    least = np.where((plans[:, 0] == plans[:, 1]) | (plans[:, 2] == plans[:, 3]), -np.inf, np.inf)
    for state in (None, *path.states):
        iced = path.in_state(state)
        fair = iced.altered(lines=tuple(type(x)(**vars(x) | {"ice": ()}) for x in iced.lines))
        s, s_iced = (hf.simulate(each, engine="native").network.s for each in (fair, iced))
        gain, iced_gain = (1e4 * np.abs(x + np.eye(len(ports)))[inside] ** 2 for x in (s, s_iced))
        for i, own in enumerate(channels):
            rx, tx, slot = ports[own.receivers[0]], ports[own.sender], plans[:, i]
            corona = hf.corona_noise(
                fair, np.linspace(100e3, 120e3, 81), port=rx + 1, bandwidth=4e3
            )
            level = 10 ** (corona.level_dbm / 10)[inside[:, ::10] // 10]
            noise = (level[:, 1:] + level[:, :-1]).mean(axis=1)[slot] / 2
            others = sum(
                np.array(list(map(peak, gain[:, ::10, rx, ports[other.sender]])))[plans[:, j]]
                * np.where(plans[:, j] == slot, 1, 1e-7)
                for j, other in enumerate(channels)
                if j != i
            )
            for signal, rain in ((gain, 10**1.12), (iced_gain, 1)):
                ratio = signal[:, :, rx, tx].min(axis=1)[slot] / (noise * rain + others)
                least = np.minimum(least, 10 * np.log10(ratio) - 26)
    return least, np.array([4e3 * len(set(each)) for each in plans.tolist()])


@pytest.mark.parametrize("seed", [0, 1, 2])
def test_a_plan_equals_an_exhaustive_search(seed):
    path = seeded_network(seed)
    margins, spectra = exhaustive(path)
    found = hf.plan(path, margin=-60, time_limit=600, jobs=1)
    assert (found.proven, found.gap) == (True, 0)
    assert found.margin_db == pytest.approx(margins.max(), abs=1e-3)
    needed = margins.max() - 20
    packed = hf.plan(path, objective="spectrum", margin=needed, time_limit=600, jobs=1)
    assert packed.spectrum == spectra[margins >= needed].min()


def test_every_rule_is_kept_and_the_saved_plan_has_the_same_budget(tmp_path):
    found = hf.plan(hf.load(NETWORK, values={"planning.station-spacing": "2 kHz"}), time_limit=600)
    hf.save(found.path, tmp_path / "planned.xml")
    again = hf.network_budget(hf.load(tmp_path / "planned.xml"))
    assert again.least.margin_db == pytest.approx(found.margin_db)
    bands = {name: each.band for name, each in again.worst.items()}
    assert bands.pop("AB go") == (120e3, 124e3)
    assert bands == found.bands
    for low, high in bands.values():
        assert low % 4e3 == 0
        assert 100e3 <= low < high <= 146e3 or 154e3 <= low < high <= 200e3
    assert bands["CD trip"][0] >= 170e3
    for a, b in combinations(again.worst.values(), 2):
        shared = len(set(again.stations[a.channel]) & set(again.stations[b.channel]))
        gap = max(a.band[0] - b.band[1], b.band[0] - a.band[1])
        assert gap >= (-np.inf, 2e3, 4e3)[shared]


def test_a_band_is_forbidden_only_at_its_stations_and_traps_set_the_range():
    values = {"sweep.start": "50 kHz", "CD data.within": "60-124 kHz", "BC go.within": "60-104 kHz"}
    found = hf.plan(hf.load(NETWORK, values=values), states=[None], margin=-60, jobs=1)
    assert found.bands["BC go"] == (100e3, 104e3)
    assert found.bands["CD data"][0] >= 112e3


def test_centres_may_lie_on_the_raster():
    values = {"planning.align": "centre", "planning.raster": 5e3, "planning.origin": 1e3}
    found = hf.plan(hf.load(PAIR, values=values), jobs=1)
    assert [np.mean(band) % 5e3 for band in found.bands.values()] == [1e3, 1e3]


def test_ports_behind_a_combiner_belong_to_their_coupling():
    text = open(PAIR, encoding="utf-8").read()  # noqa: SIM115
    text = text.replace('name="west 1"', 'name="feed" equipment="none"').replace(
        "</path>",
        '<resistor from="feed.equipment" to="t" value="25 ohm"/>'
        '<port name="west 1" at="t" z0="75 ohm"/></path>',
    )
    found = hf.plan(hf.loads(text), jobs=1)
    assert found.budget.stations["speech 1"] == ("west", "east")


@pytest.mark.parametrize(
    ("values", "margin", "names", "cause"),
    [
        (
            {"BC go.within": "130-138 kHz", "BC back.within": "130-138 kHz"},
            0,
            "BC go,BC back",
            "all",
        ),
        ({"BC go.within": "116-128 kHz", "BC go.sender": "B-A"}, -90, "AB go,BC go", "spacings"),
        ({"CD data.within": "100-116 kHz"}, 0, "CD data", "forbidden 100-112 kHz"),
        ({"BC back.power": "1 mW"}, 0, "BC back", "even alone"),
    ],
)
def test_the_channels_that_conflict_are_named(values, margin, names, cause):
    with pytest.raises(hf.NoPlan, match=cause) as caught:
        hf.plan(
            hf.load(NETWORK, values=values), margin=margin, states=[None], time_limit=600, jobs=1
        )
    assert (",".join(caught.value.channels), caught.value.proven) == (names, True)


def test_a_given_band_that_breaks_a_rule_is_kept_with_a_warning():
    found = hf.plan(hf.load(NETWORK, values={"AB go.band": "144-148 kHz"}), states=[None], jobs=1)
    assert found.budget.worst["AB go"].band == (144e3, 148e3)
    assert any("'AB go' keeps its band" in each and "forbidden" in each for each in found.warnings)


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"objective": "margins"}, "no objective"),
        ({"time_limit": 0}, "time above zero"),
        ({"jobs": 0}, "jobs is 0"),
        ({"states": ["gone"]}, "no state"),
    ],
)
def test_bad_arguments_are_refused(asked, cause):
    with pytest.raises(hf.InputError, match=cause):
        hf.plan(hf.load(PAIR), **asked)


def test_the_commands_agree_with_each_other_and_their_files(cli, tmp_path):
    planned = cli("plan", PAIR, "-o", tmp_path, "--json").json
    budget = cli("channels", planned["files"]["description"], "-o", tmp_path, "--json").json
    assert planned["channels"] == budget["channels"]
    with open(planned["files"]["plan"], encoding="utf-8") as table:
        margins = [float(row["margin_db"]) for row in csv.DictReader(table)]
    assert min(margins) == pytest.approx(planned["least_margin_db"])
    same = ("--set", "speech 1.band=100-104kHz", "--set", "speech 2.band=100-104kHz")
    assert cli("channels", PAIR, "-o", tmp_path, *same).status == 1
    refused = cli("plan", PAIR, "-o", tmp_path, "--set", "planning.band=100-104kHz", "--json")
    assert (refused.status, refused.json["conflict"]) == (1, ["speech 1", "speech 2"])


def test_a_local_dask_cluster_gives_the_same(tmp_path):
    from distributed import LocalCluster

    with (
        LocalCluster(
            n_workers=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
            local_directory=str(tmp_path),
        ) as cluster,
        cluster.get_client() as client,
    ):
        found = hf.plan(hf.load(PAIR), executor=client.get_executor())
        assert cluster.scheduler.n_tasks > 1
    assert found.bands == hf.plan(hf.load(PAIR)).bands


def test_a_channel_keeps_to_the_bands_of_the_filters_in_its_own_feeders():
    def end(name, place):
        sets = (
            hf.Terminal(hf.Separator(use=band), name=f"{name} {band}") for band in ("low", "high")
        )
        return hf.Coupling(name, *sets, at=place, wires="B", filter="FPU 6400/65-800")

    bands = {"low": (100e3, 108e3), "high": (140e3, 148e3)}
    path = hf.Path(
        hf.Sweep(88e3, 160e3, points=3),
        *(hf.Separator(id=name, kind="band-pass", band=band) for name, band in bands.items()),
        hf.Line("west", "east", tower="220 kV flat", length="20 km", earth=100),
        end("W", "west"),
        end("E", "east"),
        *(
            hf.Channel(name=name, sender=f"W {name}", receivers=[f"E {name}"], level=40, width=4e3)
            for name in bands
        ),
    )
    network = ChannelNetwork.of(path, None)
    for index, (low, high) in enumerate(bands.values()):
        assert candidate_bands(network, index).tolist() == [[low, low + 4e3], [low + 4e3, high]]
