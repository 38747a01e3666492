"""Where no band meets a study's limits, against the closed form of a series inductor."""

import numpy as np
import pytest

import hfpath as hf
from hfpath.report.views import load_all_views, summary_of

PATH = hf.Path(
    hf.Sweep(100e3, 120e3, points=21),
    hf.Port("tx", at="a", z0=75),
    hf.Inductor("a", "b", value="1 mH"),
    hf.Port("rx", at="b", z0=75),
)


def test_the_nearest_band_and_its_miss():
    study = hf.study(PATH, max_attenuation=10, max_ripple=1, jobs=1)
    miss = 10 * np.log10(1 + (2 * np.pi * 104e3 * 1e-3 / 150) ** 2) - 10
    nearest = study.to_dict()["nearest_band"]
    assert (nearest["start_hz"], nearest["stop_hz"]) == (100e3, 104e3)
    assert nearest["misses_db"] == pytest.approx({"attenuation": miss})
    load_all_views()
    assert any(f"attenuation by {miss:.2f} dB" in str(line) for line in summary_of(study))


@pytest.mark.parametrize("limits", [{}, {"max_attenuation": 13.5}])
def test_there_is_none_unless_the_limits_are_missed(limits):
    assert hf.study(PATH, jobs=1, **limits).nearest_band is None
