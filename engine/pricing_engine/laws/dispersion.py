"""How much more than a Poisson law some counts vary."""

import math

import numpy as np

from pricing_engine.arrays import Floats
from pricing_engine.solvers import root

_MOST_SIZE = 1e7


def dispersion_test(counts: Floats, exposures: Floats) -> tuple[float, float]:
    """The counts' variance as a multiple of the Poisson's, and its p-value. It needs two years."""
    from scipy.special import chdtrc

    expected = exposures * counts.sum() / exposures.sum()
    statistic = float(np.sum((counts - expected) ** 2 / expected))
    return statistic / (counts.size - 1), float(chdtrc(counts.size - 1, statistic))


def negative_binomial_size(counts: Floats, means: Floats, weights: Floats | float = 1.0) -> float | None:
    """The size of highest likelihood, given each count's mean. None if they vary no more than a Poisson's would."""
    steps = np.arange(int(counts.max()))

    def score(log_size: float) -> float:
        # Sum(1 / (size + j)) over j < count, less count / size, is built up from terms that do not cancel.
        size = math.exp(log_size)
        shortfall = np.append(0.0, np.cumsum(steps / (size + steps)))[counts.astype(np.int64)]
        ratio = means / size
        rest = size * (ratio - np.log1p(ratio)) + (counts - means) * ratio / (1 + ratio)
        return float(np.sum(weights * (rest - shortfall)))

    top = math.log(_MOST_SIZE)
    return math.exp(root(score, -25, top, tolerance=1e-13)) if score(top) < 0 else None
