"""Intervals for a GPD's shape, and for any level of the form threshold + scale * multiple(shape)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from pricing_engine.arrays import Floats, floats
from pricing_engine.errors import require
from pricing_engine.laws.gpd import growth, hazard
from pricing_engine.memo import memo
from pricing_engine.solvers import least, root
from pricing_engine.tails.censoring import Censored, exact, exact_count, per_exact
from pricing_engine.tails.fit import GPDFit, fittable_excesses
from pricing_engine.tails.likelihood import fit_batch
from pricing_engine.tails.resampling import resampled

DEFAULT_SAMPLES = 1_000
Multiple = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Interval:
    lower: float
    upper: float


def central_interval(draws: Floats, confidence: float) -> Interval:
    chances = [(1 - confidence) / 2, (1 + confidence) / 2]
    return Interval(*np.quantile(draws, chances, method="inverted_cdf").tolist())


def quantile_multiple(chance: float) -> Multiple:
    """For the loss that a tail loss exceeds with that chance."""
    return lambda shape: growth(shape, -math.log(chance))


def shortfall_multiple(chance: float) -> Multiple:
    """For the mean loss beyond that quantile."""
    return lambda shape: (1 + growth(shape, -math.log(chance))) / np.maximum(1 - shape, 1e-12)


def _check_confidence(confidence: float) -> None:
    require(0 < confidence < 1, f"The confidence is {confidence:g}. It must lie between 0 and 1, such as 0.95.")


def bootstrap_interval(
    losses: ArrayLike, fit: GPDFit, multiple: Multiple, confidence: float, samples: int = DEFAULT_SAMPLES, seed: int = 0
) -> Interval:
    """The percentile interval over resamples of the excesses, their number held fixed."""
    _check_confidence(confidence)

    shapes, scales = _resampled_fits(fittable_excesses(losses, fit.threshold), samples, seed, fit.censored)
    return central_interval(fit.threshold + scales * multiple(shapes), confidence)


@memo
def _resampled_fits(excesses: Floats, samples: int, seed: int, censored: Censored) -> Floats:
    return resampled(excesses, samples, seed, lambda *block: floats(fit_batch(*block)[:2]), censored=censored)


class Profile:
    """The GPDs that a likelihood-ratio test at this confidence does not reject, the exceedance rate held fixed.

    An interval for any figure is its range over that region.
    """

    def __init__(self, losses: ArrayLike, fit: GPDFit, confidence: float) -> None:
        _check_confidence(confidence)
        require(
            fit.shape > -0.5,
            f"The fitted shape is {fit.shape:.2f}, and a profile interval needs one above -1/2. Use the bootstrap.",
        )
        self.fit, self._y = fit, fittable_excesses(losses, fit.threshold) / fit.scale
        self._floor = self._loglik(fit.shape, 0.0) - NormalDist().inv_cdf((1 + confidence) / 2) ** 2 / 2
        self._log_scale_end = cache(self._find_log_scale_end)  # every level starts from the same shapes
        self.shape = Interval(*(self._shape_end(side) for side in (-1, 1)))

    def _loglik(self, shape: float, log_scale: float) -> float:
        times = hazard(shape, self._y / math.exp(log_scale))
        censored = self.fit.censored
        beyond = 0.0 if censored is None else float(times[censored].sum())
        known = exact(times, censored)
        return max(-known.size * log_scale - (1 + shape) * float(known.sum()) - beyond, -1e12)

    def _best_log_scale(self, shape: float) -> float:
        y, censored = self._y, self.fit.censored
        weighed = y if censored is None else np.where(censored, y / (1 + shape), y)
        high = 2 * y[-1] * y.size / int(exact_count(y, censored))
        low = max(-shape * y[-1] * (1 + 1e-12), y[0] / 2)

        def slope(scale: float) -> float:
            return (1 + shape) * float(per_exact(weighed / (scale + shape * y), censored)) - 1

        return math.log(root(slope, low, high, tolerance=1e-13 * low))

    def _shape_end(self, side: int) -> float:
        def room(shape: float) -> float:
            return self._loglik(shape, self._best_log_scale(shape)) - self._floor

        near, step = self.fit.shape, 0.1
        while room(far := max(near + side * step, -0.999)) > 0:
            if far == -0.999:
                return far
            near, step = far, 1.5 * step
        return root(room, near, far, tolerance=1e-12)

    def _find_log_scale_end(self, shape: float, side: int) -> float:
        best, step = self._best_log_scale(shape), 0.5
        if self._loglik(shape, best) <= self._floor:
            return best
        while self._loglik(shape, best + side * step) > self._floor:
            step *= 2
        return float(
            root(lambda value: self._loglik(shape, value) - self._floor, best, best + side * step, tolerance=1e-12)
        )

    def level(self, multiple: Multiple) -> Interval:
        def end(side: int) -> float:
            def cost(shape: float) -> float:
                return -side * (self._log_scale_end(shape, side) + math.log(float(multiple(floats(shape)))))

            grid = np.linspace(self.shape.lower, self.shape.upper, 9)
            best = int(np.argmin([cost(shape) for shape in grid.tolist()]))
            bounds = (float(grid[max(best - 1, 0)]), float(grid[min(best + 1, 8)]))
            return self.fit.threshold + self.fit.scale * math.exp(-side * least(cost, *bounds, tolerance=1e-6))

        return Interval(end(-1), end(1))


@memo
def profile_quantile(losses: Floats, fit: GPDFit, chance: float, confidence: float) -> Interval:
    """For the loss that a tail loss exceeds with that chance."""
    return profile(losses, fit, confidence).level(quantile_multiple(chance))


profile = memo(Profile)
