"""Import these from their own modules."""

from hfpath.analysis.description_warnings import description_warnings as description_warnings
from hfpath.analysis.sweep_warnings import POINTS_PER_SWING as POINTS_PER_SWING
from hfpath.analysis.sweep_warnings import coarse_sweep_warnings as coarse_sweep_warnings
from hfpath.analysis.sweep_warnings import ripple_swing as ripple_swing
