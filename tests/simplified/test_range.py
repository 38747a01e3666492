"""Where the hand method warns, where it declines, and bad settings."""

import pytest
from hand_paths import TRAP, between_ends, tee
from paths import BARE_LINE, EXAMPLES, line

from hfpath import load
from hfpath.errors import InputError, NotApplicable
from hfpath.simplified.loss_estimate import estimate

TRANSPOSED = line(km=150, tower="330 kV flat", extra='transposition="standard"')
TOP_PHASE_C = {"tower": "110 kV triangular", "extra": 'phases="A C B"'}
ICED = line(inside='<ice thickness="5 mm"/>')
CABLE = (
    '<cable from="joint" to="east" length="2 km" impedance="30 ohm" velocity="60 %" '
    'loss="1 dB/km" at="100 kHz"/>'
)


@pytest.mark.parametrize(
    ("body", "limit", "words"),
    [
        (between_ends(line(km=80, tower="220 kV flat"), wires="A"), 87.5e3, "counts as symmetric"),
        (between_ends(line(km=80, tower="220 kV flat"), wires="A"), 125e3, "unstable"),
        (between_ends(line(km=45, tower="750 kV flat"), wires="A"), 100e3, "unstable"),
        (between_ends(TRANSPOSED), 300e3, "45000 kHz km"),
        (
            between_ends(tee(f'{TRAP} trapped="B" trap-distance="100 m"')),
            150e3,
            "from the main line",
        ),
        (between_ends(ICED), 300e3, "extrapolated"),
        (between_ends(), 1e6, "meant for"),
    ],
    ids=["2.5", "2.7", "2.7 computed", "transposed", "5.9", "ice", "frequency"],
)
def test_a_warning_starts_at_the_books_limit(describe, body, limit, words):
    path = load(describe(body))
    assert words not in " ".join(estimate(path, [limit]).warnings)
    assert words in " ".join(estimate(path, [limit * 1.01]).warnings)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (between_ends(far="A"), "crossed phases"),
        (between_ends(far="A") + '<estimate k2="0.03"/>', "crossed phases"),
        (between_ends(line(end="m", km=90), line("m", **TOP_PHASE_C)), "not on the optimal C"),
        (between_ends(TRANSPOSED, wires="C"), "not on the optimal A or B"),
        (between_ends(line(tower="500 kV flat")), "garbled"),
        (between_ends(line(tower="750 kV flat")), "computed from its geometry"),
        (between_ends(line(extra='conductor="AC 500/64"')), "has no tabulated loss"),
        (between_ends(line(inside='<ice thickness="5 mm" kind="rime"/>')), "rime"),
        (between_ends() + '<resistor from="west.A" to="ground" value="1 ohm"/>', "ignores"),
    ],
    ids=[
        "crossed",
        "crossed, with own figures",
        "unlike towers",
        "phase C",
        "500 kV",
        "750 kV",
        "conductor",
        "rime",
        "resistor",
    ],
)
def test_warnings(describe, body, words):
    assert words in " ".join(estimate(load(describe(body))).warnings)


def test_equipment_outside_its_band_is_named():
    (warning,) = estimate(load(EXAMPLES / "book-5-1.xml"), [300e3]).warnings
    assert "'VZ' is rated for 100 kHz to 200 kHz" in warning


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (between_ends(line(end="joint"), CABLE), "cable"),
        (between_ends(line(), line(end="north"), line("north")), "ring"),
        (between_ends(line(), '<fault at="5 km" kind="break" wire="A"/>'), "fault"),
        (between_ends().replace(TRAP, ""), "no trap"),
        (between_ends(line(extra=f'{TRAP} trapped="B"')), "blocks"),
        (between_ends(wires="A B", far="B"), "different schemes"),
        (between_ends(wires="A B", extra='scheme="to-earth"'), "no impedance for the scheme"),
        (between_ends(inside='<shunt impedance="0 ohm"/>'), "shorted"),
        (between_ends(line(end="m"), line("m"), '<station at="m" state="earthed"/>'), "no trap"),
        (
            between_ends(
                line(end="m1"),
                line("m2"),
                '<station name="m" capacitance="5 nF"><bay at="m1"/><bay at="m2"/></station>',
            ),
            "through busbars",
        ),
    ],
    ids=lambda value: value if len(value) < 20 else "",
)
def test_declined_paths(describe, body, words):
    with pytest.raises(NotApplicable, match=words):
        estimate(load(describe(body)))


def test_the_command_says_why_there_is_no_estimate(cli):
    ran = cli("estimate", BARE_LINE)
    assert (ran.status, ran.out) == (2, "")
    assert "<coupling>" in ran.err and "hfpath simulate" in ran.err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--ports", "tx", "rz"], "Did you mean 'rx'|Valid choices"),
        (["--ports", "tx", "1"], "two different ports"),
        (["--at", "1e300Hz"], "must lie between"),
    ],
)
def test_bad_arguments(cli, words, message):
    ran = cli("estimate", EXAMPLES / "book-5-1.xml", *words)
    assert ran.status == 2
    assert any(part in ran.err for part in message.split("|"))


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ('<estimate k1="-1"/>', "above zero"),
        ('<estimate reflection="1"/>', "between -1 and 1"),
        ('<estimate values="usual"/>', "normative"),
        ('<estimate><coefficients line="wet-east" k1="3"/></estimate>', "west-east"),
        ("<estimate/><estimate/>", "only one"),
        ('<corona generation="900 dBm"/>', "beyond 200 dBm"),
        ('<corona><stretch start="15 km" length="6 km" change="3 dB"/></corona>', "past the end"),
        ('<corona><stretch length="6 km"/></corona>', "changes nothing"),
        ('<corona><potential wires="D" dc="1 kV"/></corona>', "no wire 'D'"),
        ('<corona><potential wires="A" dc="1 kV" angle="0"/></corona>', "no meaning"),
        ('<channel level="40 V" band="100-104 kHz"/>', "power level"),
    ],
)
def test_bad_settings_are_located(describe, setting, message):
    with pytest.raises(InputError, match=message) as caught:
        load(describe(between_ends() + setting))
    assert caught.value.line
