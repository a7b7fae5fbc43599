"""The posterior of a tail's shape and scale, on a grid."""

import math
from dataclasses import dataclass

import numpy as np

from pricing_engine.arrays import Floats, Ints, floats
from pricing_engine.laws.gpd import GPD, hazard
from pricing_engine.memo import memo
from pricing_engine.tails.censoring import Censored, exact

LEAST_SHAPE, MOST_SHAPE = -0.3, 1.0
MARKET_SHAPE_SPREAD, MARKET_LOG_SCALE_SPREAD = 0.15, 0.5
WIDE_SHAPE, WIDE_SHAPE_SPREAD = 0.3, 0.3  # with no market law; the prior on ln scale is then flat
_NEGLIGIBLE = 16.0  # in log density, below the peak


@dataclass(frozen=True, eq=False)
class Posterior:
    """A weight for each pair of shape and scale, in rising order of shape."""

    shapes: Floats
    scales: Floats
    weights: Floats

    def spread_evenly(self, count: int) -> Ints:
        """That many grid points, each standing for the same share of the posterior."""
        places = np.searchsorted(np.cumsum(self.weights), (np.arange(count) + 0.5) / count)
        return np.minimum(places, self.weights.size - 1)

    @property
    def weight_at_top(self) -> float:
        """The weight on shapes just under 1, where the prior stops."""
        return float(self.weights[self.shapes > MOST_SHAPE - 0.05].sum())

    @property
    def reaches_infinite_mean(self) -> bool:
        return self.weight_at_top > 1e-4

    @property
    def is_cut_short(self) -> bool:
        """Whether the claims point to a shape beyond the prior's reach, so that its prices are too low."""
        return self.weight_at_top > 0.25


@memo
def posterior(excesses: Floats, market: GPD | None, censored: Censored = None) -> Posterior:
    """`market` is the market's law at the threshold of these excesses."""
    unit = float(np.median(excesses))
    y, capped = exact(excesses, censored) / unit, None if censored is None else excesses[censored] / unit
    centre = 0.0 if market is None else math.log(market.scale / unit)

    def log_density(shapes: Floats, log_scales: Floats) -> Floats:
        scaled = y / np.exp(log_scales)[:, None]
        loglik = floats([-(1 + shape) * hazard(shape, scaled).sum(axis=1) for shape in shapes]) - y.size * log_scales
        if capped is not None:
            loglik -= floats([hazard(shape, capped / np.exp(log_scales)[:, None]).sum(axis=1) for shape in shapes])
        if market is None:
            return floats(loglik - ((shapes[:, None] - WIDE_SHAPE) / WIDE_SHAPE_SPREAD) ** 2 / 2)
        on_shape = ((shapes[:, None] - market.shape) / MARKET_SHAPE_SPREAD) ** 2
        return floats(loglik - (on_shape + ((log_scales - centre) / MARKET_LOG_SCALE_SPREAD) ** 2) / 2)

    # Coarse grids close in on the region that has any weight, and a fine one covers it.
    box = np.array([[LEAST_SHAPE, MOST_SHAPE], [min(centre, 0) - 6, max(centre, 0) + 7]])
    for _ in range(8):
        axes = [_middles(ends, 16) for ends in box]
        density = log_density(*axes)
        alive = np.nonzero(density > density.max() - _NEGLIGIBLE)
        widths = np.diff(box)[:, 0]
        for ends, axis, used, width in zip(box, axes, alive, widths, strict=True):
            ends[:] = np.clip([axis[used.min()] - width / 10, axis[used.max()] + width / 10], *ends)
        if (np.diff(box)[:, 0] > 0.6 * widths).all():
            break
    shapes, log_scales = (_middles(ends, 48) for ends in box)
    density = log_density(shapes, log_scales).ravel()
    weights = np.exp(density - density.max())
    return Posterior(
        np.repeat(shapes, log_scales.size), unit * np.tile(np.exp(log_scales), shapes.size), weights / weights.sum()
    )


def _middles(ends: Floats, count: int) -> Floats:
    return floats(ends[0] + (ends[1] - ends[0]) * (np.arange(count) + 0.5) / count)
