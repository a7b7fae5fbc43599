"""The search of `likelihood.py` for one uncensored sample, where numpy's cost for each call outweighs its sums.

It takes the same grid in one step, and Newton's steps in plain floats. Any case but one clear maximum is left to the
general search.
"""

import math
from typing import NamedTuple

import numpy as np

from pricing_engine.arrays import Floats
from pricing_engine.tails.likelihood import GRID

_STEPS = np.linspace(0, 1, GRID)
_MOST_EXCESSES = 2_000
_NEAR_EXPONENTIAL = 0.02  # of the shape, within which the information's closed form cancels


class Peak(NamedTuple):
    """With the observed information in the shape, across, and in the log of the scale."""

    shape: float
    scale: float
    loglik: float
    information: tuple[float, float, float] | None


def clear_peak(rising: Floats) -> Peak | None:
    size, largest = rising.size, float(rising[-1])
    if size > _MOST_EXCESSES or rising[0] < 1e-50 * largest:
        return None
    y, average = rising / largest, np.full(size, 1 / size)
    mean, inverse_mean = float(y.dot(average)), float((1 / y).dot(average))
    ceiling = 500 * inverse_mean
    for _ in range(3):
        ceiling = (1 + math.log1p(ceiling * mean)) * inverse_mean
    lowest = -math.log(size) - 4
    grid = lowest + (math.log1p(ceiling) + 0.01 - lowest) * _STEPS
    work = np.expm1(grid)[:, None] * y
    shapes = np.log1p(work).dot(average)
    work += 1
    # Away from theta = 0, the score has the sign of this.
    signs = (np.reciprocal(work, out=work).dot(average) * (1 + shapes) - 1).tolist()
    turns = [at for at in range(GRID - 1) if signs[at] > 0 >= signs[at + 1]]
    if len(turns) != 1 or min(map(abs, signs)) < 1e-12:
        return None
    low, high = grid[turns[0] : turns[0] + 2].tolist()
    t, is_settled = (low + high) / 2, False
    for _ in range(30):
        if abs(theta := math.expm1(t)) < 1e-4:
            return None
        scaled = theta * y
        shape, terms = float(np.log1p(scaled).dot(average)), y / (1 + scaled)
        slope, bend = float(terms.dot(average)), float(terms.dot(terms)) / size
        if is_settled:
            return _peak(shape, theta, slope, bend, size, largest)
        score = (1 + theta) * (1 / theta - slope * (1 + 1 / shape))
        curvature = score + (1 + theta) ** 2 * (bend * (1 + 1 / shape) + (slope / shape) ** 2 - theta**-2)
        low, high = (t, high) if score > 0 else (low, t)
        step = -score / min(curvature, -1e-300)
        is_settled = abs(step) <= 1e-6
        t = t + step if low <= t + step <= high else (low + high) / 2
    return None


def _peak(shape: float, theta: float, slope: float, bend: float, size: int, largest: float) -> Peak | None:
    scale = shape / theta
    mean_loglik = -math.log(scale) - shape - 1
    if shape <= -1 or mean_loglik <= 0:  # the boundary does as well
        return None
    information = None
    if abs(shape) > _NEAR_EXPONENTIAL:
        # The sums of w and its square, where w = excess / (scale + shape * excess).
        first, second = size * slope / scale, size * bend / scale**2
        information = (
            (2 * (size - first) - shape * second) / shape**2 - second,
            (1 + shape) * second - first,
            (1 + shape) * (2 * first - shape * second) - size,
        )
    return Peak(shape, scale * largest, size * (mean_loglik - math.log(largest)), information)
