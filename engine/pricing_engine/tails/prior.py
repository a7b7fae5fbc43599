"""The GPD that maximises the likelihood times a normal prior on its shape, for many samples at once."""

import numpy as np

from pricing_engine.arrays import Floats
from pricing_engine.laws.gpd import hazard
from pricing_engine.tails.censoring import Censored, on_exact, per_exact

_LEAST_SHAPE, _MOST_SHAPE = 1e-6, 8.0


def fit_batch_with_prior(
    excesses: Floats, centre: float, spread: float, censored: Censored = None
) -> tuple[Floats, Floats]:
    """Each row's shape, which is 0 or more, and scale."""
    unit = excesses.mean(axis=1)
    y = excesses / unit[:, None]

    def slope(shape: Floats) -> Floats:
        return np.asarray(shape_slope(y, shape, censored) - (shape - centre) / spread**2)

    # The Illinois method: false position, with the value at an end that stays put halved.
    old, new = np.full(len(y), _LEAST_SHAPE), np.full(len(y), _MOST_SHAPE)
    at_old, at_new = slope(old), slope(new)
    rising = at_old > 0
    for _ in range(60):
        moving = rising & (np.abs(at_new) > 1e-9)
        if not moving.any():
            break
        guess = np.where(moving, new - at_new * (new - old) / np.where(moving, at_new - at_old, 1), new)
        at_guess = slope(guess)
        crossed = at_guess * at_new < 0
        old, at_old = np.where(crossed, new, old), np.where(crossed, at_new, at_old / 2)
        new, at_new = guess, at_guess
    shape = np.where(rising, new, 0.0)
    return shape, unit * best_scale(y, shape, censored)


def shape_slope(y: Floats, shape: Floats, censored: Censored = None) -> Floats:
    """The likelihood's slope in the shape, at the best scale: (sum of hazards - exact count) / shape."""
    times = hazard(shape[:, None], y / best_scale(y, shape, censored)[:, None])
    return np.asarray((times - on_exact(1.0, censored)).sum(axis=1) / shape)


def best_scale(y: Floats, shape: Floats, censored: Censored = None) -> Floats:
    """Solve (1 + shape) * mean(y / (scale + shape * y)) = 1. Its inverse is concave, so Newton climbs to it.

    A censored excess has 1 in place of 1 + shape, and the mean is per exact excess.
    """
    weighed = y if censored is None else np.where(censored, y / (1 + shape[:, None]), y)
    scale = y.min(axis=1)
    for _ in range(200):
        inverse = 1 / (scale[:, None] + shape[:, None] * y)
        terms = weighed * inverse
        mean = per_exact(terms, censored)
        step = ((1 + shape) * mean - 1) * mean / per_exact(terms * inverse, censored)
        scale = scale + step
        if (np.abs(step) < 1e-9 * scale).all():
            break
    return np.asarray(scale)
