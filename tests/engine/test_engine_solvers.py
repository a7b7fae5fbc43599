import math

import numpy as np
import pytest
from scipy import optimize

from pricing_engine.solvers import downhill, least, root


@pytest.mark.parametrize(
    "function",
    [
        lambda x: x**3 - 2,
        lambda x: math.exp(9 * x) - 5,
        lambda x: 1 / (x + 1e-9) - 40,
        lambda x: (x > 1.3) - 0.5,
        lambda x: max(0.7 - x, -1e-3),
    ],
)
def test_a_root_is_scipy_s(function):
    assert root(function, 0, 5) == pytest.approx(optimize.brentq(function, 0, 5, xtol=1e-14), abs=2e-12)


def test_a_root_needs_a_change_of_sign():
    assert root(math.sin, 0, 1) == 0
    with pytest.raises(ValueError, match="same sign"):
        root(math.cos, 0, 1)


@pytest.mark.parametrize(
    ("function", "wanted"),
    [(lambda x: x * math.log(x), -1 / math.e), (lambda x: abs(x - 2), 0), (lambda x: x, 0.1), (lambda x: 3.0, 3)],
)
def test_the_least_value(function, wanted):
    assert least(function, 0.1, 4, 1e-8) == pytest.approx(wanted, abs=1e-7)


def test_the_simplex_finds_the_foot_of_rosenbrock_s_valley():
    assert downhill(optimize.rosen, np.vstack([np.zeros(3), np.eye(3) / 10]), 1e-9) == pytest.approx(
        [1, 1, 1], abs=1e-7
    )
