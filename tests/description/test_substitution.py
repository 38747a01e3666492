"""A substitute takes none of the values that were set for the component that it replaces."""

import warnings

import pytest

import hfpath as hf

PATH = """<path version="1">
  <sweep start="148 kHz" stop="152 kHz" points="5"/>
  <line from="west" to="east" length="20 km" tower="220 kV flat" earth="100 ohm*m"/>
  <station at="west" capacitance="5 nF"/> <station at="east" capacitance="5 nF"/>
  <trap id="LT" kind="wide-band" inductance="0.547 mH" band="100-200 kHz"/>
  <trap id="spare" kind="wide-band" inductance="2 mH" band="100-200 kHz"/>
  <coupling name="tx" at="west" wires="B" trap="LT" filter="FPU 6400/65-800"/>
  <coupling name="rx" at="east" wires="B" trap="LT" filter="FPU 6400/65-800"/>
  {}
</path>"""
STALE = '<set name="tx.trap.C1" value="2 nF"/>'


@pytest.fixture(scope="module")
def new():
    return hf.design("trap", "wide-band", inductance=1e-3, band=(100e3, 200e3))


def bodies(path):
    return [coupling.point.trap.body for coupling in path.couplings]


@pytest.mark.parametrize(
    ("address", "value"),
    [("tx.trap.C1", "2 nF"), ("LT.C1", "2 nF"), ("tx.trap.inductance", "3 mH")],
)
def test_a_value_of_the_old_component_is_dropped_with_a_warning(new, address, value):
    setting = f'<set name="{address}" value="{value}"/>'
    for path in (
        hf.loads(PATH.format(setting)),
        hf.loads(PATH.format("")).with_values({address: value}),
        hf.loads(PATH.format(f'<state name="aged">{setting}</state>'), state="aged"),
    ):
        with pytest.warns(UserWarning, match=f"{address} = {value}"):
            assert bodies(hf.substitute(path, "LT", new)) == [new.body] * 2


def test_a_touchstone_file_replaces_a_component_with_a_value_at_one_place(tmp_path):
    plain = hf.loads(PATH.format(""))
    network = hf.simulate(hf.extract(plain, "LT"), engine="native").network
    hf.write_touchstone(network, file := tmp_path / "trap.s2p")
    with pytest.warns(UserWarning, match="tx.trap.C1 = 2 nF"):
        changed = hf.substitute(hf.loads(PATH.format(STALE)), "LT", hf.read_touchstone(file))
    after, before = (hf.simulate(p, engine="native").attenuation_db() for p in (changed, plain))
    assert after == pytest.approx(before, abs=1e-6)
    with pytest.raises(hf.InputError, match="has no part 'C1'"):
        changed.with_values({"tx.trap.C1": "2 nF"})


def test_the_values_of_other_components_stay(new):
    swapped = f'<state name="swapped"><set name="tx.trap" value="spare"/>{STALE}</state>'
    path = hf.loads(PATH.format(f'{swapped}<set name="rx.filter.L1" value="1 mH"/>'))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        changed = hf.substitute(path, "LT", new).in_state("swapped")
    assert bodies(changed)[0].values()["C1"] == 2e-9
    assert changed.couplings[1].point.filter.body.values()["L1"] == 1e-3


def test_the_frequencies_of_a_run_carry_over(new):
    spots = [120e3, 121e3, 150e3]
    path = hf.simulate(hf.loads(PATH.format("")), spots, engine="native").path
    for made in (hf.substitute(path, "LT", new), hf.extract(path, "west-east")):
        assert list(made.sweep.frequencies()) == spots


def test_an_address_extracts_one_place_and_is_no_name_for_substitute(new):
    path = hf.loads(PATH.format("")).with_values({"tx.trap.inductance": "1 mH"})
    at_tx, at_rx = (hf.extract(path, f"{end}.trap").blocks[0].model for end in ("tx", "rx"))
    assert at_tx.body.values() == pytest.approx(new.body.values())
    assert at_rx.body.values()["L1"] == pytest.approx(0.547e-3)
    with pytest.raises(hf.InputError, match=r"'tx\.trap' is one place.*Name 'LT'"):
        hf.substitute(path, "tx.trap", new)
