"""The generalised extreme value law, fitted by likelihood to block maxima."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pricing_engine.arrays import Floats, distinct_count, sorted_losses
from pricing_engine.errors import require
from pricing_engine.laws.gpd import growth, hazard
from pricing_engine.memo import memo
from pricing_engine.solvers import downhill

LEAST_MAXIMA = 5
_MOST_SHAPE = 3.0


@dataclass(frozen=True)
class GEVFit:
    shape: float
    scale: float
    location: float
    loglik: float

    def return_level(self, period: float) -> float:
        """The maximum that one block in `period` exceeds."""
        return self.location + self.scale * float(growth(self.shape, -math.log(-math.log1p(-1 / period))))


@memo
def fit_gev(maxima: ArrayLike) -> GEVFit:
    """The best local maximum. The likelihood has no bound at very low and very high shapes, so those are refused."""
    values = sorted_losses(maxima)
    require(
        distinct_count(values) >= LEAST_MAXIMA,
        f"A GEV fit needs at least {LEAST_MAXIMA} different maxima, and there are {distinct_count(values)}. Add "
        "blocks.",
    )
    centre = float(np.median(values))
    unit = float(np.diff(np.quantile(values, [0.25, 0.75]))[0]) or float(np.ptp(values))
    z = (values - centre) / unit

    def cost(point: Floats) -> float:
        shape, log_scale, location = point
        scores = (z - location) / math.exp(min(max(log_scale, -50), 50))
        if not -1 <= shape <= _MOST_SHAPE or np.min(shape * scores) <= -1:
            return 1e30
        times = np.maximum(hazard(shape, scores), -60)
        return float(np.mean(log_scale + (1 + shape) * times + np.exp(-times)))

    def descend(start: Floats, tolerance: float) -> Floats:
        return downhill(cost, np.vstack([start, start + math.sqrt(tolerance) * np.eye(3)]), tolerance)

    starts = [np.array([shape, math.log(max(0.7, -2 * float(np.min(shape * z)))), 0.0]) for shape in (-0.2, 0.1, 0.6)]
    inside = [end for end in (descend(start, 1e-3) for start in starts) if -0.99 < end[0] < _MOST_SHAPE - 0.01]
    best = descend(min(inside, key=cost), 1e-9) if inside else starts[0]
    require(
        inside and -0.99 < best[0] < _MOST_SHAPE - 0.01,
        f"The GEV likelihood of these maxima has no peak at a shape between -1 and {_MOST_SHAPE:g}. "
        "Use more blocks, or fit a GPD to the losses.",
    )
    loglik = -values.size * (cost(best) + math.log(unit))
    return GEVFit(float(best[0]), unit * math.exp(best[1]), centre + unit * float(best[2]), loglik)
