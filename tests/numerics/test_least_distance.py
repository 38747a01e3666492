import numpy as np
import pytest
from scipy.optimize import nnls

from hfpath.numerics.least_distance import _in_few_steps


@pytest.mark.parametrize("seed", range(20))
def test_a_small_problem_gets_the_weights_that_scipy_gives(seed):
    random = np.random.default_rng(seed)
    # Nearly parallel columns, as the cuts at neighbouring frequencies are.
    matrix = random.normal(size=(21, 1)) + 0.05 * random.normal(size=(21, 20))
    target = matrix[:, 0] + 0.1 * random.normal(size=21)
    assert _in_few_steps(matrix, target) == pytest.approx(nnls(matrix, target)[0], abs=1e-9)
