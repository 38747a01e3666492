"""The report and the summary of a path with channels."""

import pytest
from paths import EXAMPLES, line, sweep
from report_pages import read, rows, section, series_resistor, words, written

import hfpath as hf
from hfpath.analysis.planning.run_channels import MOST_CHANNELS, run_channels
from hfpath.report.plots.channel_bands import band_regions

# A third port that is listed second, so that ports 1 and 2 carry no channel.
DIVIDER = (
    f'{sweep(points=21)}<port name="in" at="a" z0="75 ohm"/><port name="spare" at="c" z0="75 ohm"/>'
    '<port name="out" at="b" z0="75 ohm"/><resistor name="R" from="a" to="b" value="150 ohm"/>'
    '<resistor name="leak" from="b" to="c" value="100 Mohm"/>'
)


def channel(name="trip", band='band="148-152 kHz"', sensitivity=10):
    return (
        f'<channel name="{name}" sender="in" receivers="out" level="30 dBm" {band} '
        f'noise="-60 dBm" sensitivity="{sensitivity} dBm"/>'
    )


@pytest.mark.parametrize(
    ("sensitivity", "said"),
    [(10, "works, with a margin of +14.0"), (30, "fails, with a margin of -6.0")],
)
def test_the_channel_leads_with_the_closed_form(cli, describe, tmp_path, sensitivity, said):
    """150 ohm between 75 ohm ports loses 6.02 dB, and 250 mW in 75 ohm is 4.33 V."""
    file = describe(DIVIDER + channel(sensitivity=sensitivity))
    ran = cli("simulate", file, "--no-netlist", "-o", tmp_path)
    page = read(tmp_path / "path.html")
    assert ran.status == 0
    assert (
        ran.out.index(said)
        < ran.out.index("4.33 V")
        < ran.out.index("From in to out the path loses")
    )
    order = [part.get("id") for part in page.iter("section")]
    assert order[:5] == ["channels", "path", "levels", "verdict", "plots"]
    assert said in section(page, "channels")
    assert rows(page, "channels")["trip"] == ["in", "none", "30.0", f"{sensitivity}.0", "26.0"]
    assert rows(page, "levels")["out"][2:4] == ["4.33 V", "+24.0"]
    assert "From in to out the path loses 6.0 dB" in section(page, "verdict")
    assert "trip: 148 to 152 kHz" in section(page, "plot-attenuation")
    assert "trip:" not in section(page, "plot-impedance-2")


def test_chosen_ports_keep_the_lead_and_the_budget_is_whole(describe, tmp_path):
    path = hf.load(describe(DIVIDER + channel()))
    result = hf.simulate(path, [120e3], engine="native", ports=["in", "spare"])
    page = read(written(result, tmp_path, netlist=False))
    assert "+14.0 dB" in section(page, "channels")
    assert "From in to spare" in section(page, "verdict")


def test_bands_are_cut_to_the_sweep(describe):
    bands = channel("a", 'band="90-104 kHz"') + channel("b", 'band="300-304 kHz"')
    path = hf.load(describe(series_resistor() + bands))
    (region,) = band_regions(path, ["in"], path.sweep.frequencies())
    assert tuple(region.x) == (100, 104)


@pytest.mark.parametrize(
    ("more", "reason"),
    [
        (channel(band='width="4 kHz"'), "has no band"),
        ("".join(channel(f"c{n}") for n in range(MOST_CHANNELS + 1)), "too large"),
        (channel(band='band="10-3000 kHz"'), "too large"),
        (channel().replace("/>", ' noise-basis="design"/>'), "no design level"),
    ],
    ids=["no band", "many", "wide", "no basis"],
)
def test_a_budget_that_cannot_be_made_leaves_the_report_whole(solved, tmp_path, more, reason):
    page = read(written(solved(series_resistor() + more), tmp_path, netlist=False))
    assert reason in section(page, "verdict")
    assert "loses 3.5 dB" in section(page, "verdict")


def test_a_subcircuit_has_no_budget(tmp_path):
    path = hf.load(EXAMPLES / "arrester.xml")
    path = hf.Path(*path.children, hf.Channel("30 dBm", "148-152 kHz"))
    assert "runs no subcircuit" in run_channels(path).reason


def test_the_title_block_is_text_and_is_saved(describe, tmp_path):
    titles = hf.TitleBlock(project="<b>A & B</b>", revision=2)
    hf.save(hf.Path(*hf.load(describe(series_resistor())).children, titles), tmp_path / "t.xml")
    path = hf.load(tmp_path / "t.xml", values={"title-block.author": "Relay group"})
    (block,) = read(written(path, tmp_path, netlist=False)).find_class("title-block")
    assert [words(each) for each in block.iter("dd")] == [
        "<b>A & B</b>",
        "2",
        "Relay group",
        "",
        "",
    ]


def test_an_estimate_outside_its_tables_stays_in_its_own_section(cli, tmp_path):
    file = EXAMPLES / "blocking-scheme.xml"
    ran = cli("simulate", file, "--no-netlist", "--at", "120kHz", "-o", tmp_path)
    page = read(tmp_path / "blocking-scheme.html")
    assert not ran.err
    assert "hand method" not in (section(page, "channels") + section(page, "verdict")).lower()
    assert section(page, "warnings") == "Warnings None."
    assert "'spur' has no traps" in section(page, "estimate")


def test_one_line_has_one_unit_of_length(solved, tmp_path):
    ports = '<port name="a" at="west.B" z0="450 ohm"/><port name="b" at="east.B" z0="450 ohm"/>'
    fault = '<fault line="west-east" kind="earth" wire="A" at="1320 ft"/>'
    text = sweep(points=2) + line().replace("20 km", "12 mi") + ports + fault
    page = read(written(solved(text), tmp_path, netlist=False, estimate=False))
    for name in ("verdict", "path", "equipment"):
        assert "at 0.25 mi" in section(page, name)
