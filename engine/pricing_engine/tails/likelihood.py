"""The GPD's maximum likelihood, for many samples at once.

With theta = shape / scale, the best shape is mean ln(1 + theta * y), which leaves a search in theta alone. Each
sample is scaled to a largest excess of 1 and searched in t = ln(1 + theta). A grid brackets every local maximum,
Newton's method polishes each, and the best competes with the boundary shape = -1, beyond which the
likelihood has no bound.

With censored excesses the sum of ln(1 + theta * y) runs over all of them and is divided by the number of exact ones.
A law cannot end at a censored excess, so the search then also runs along the boundary.
"""

import math
from typing import NamedTuple

import numpy as np

from pricing_engine.arrays import Floats, Ints, floats
from pricing_engine.tails.censoring import Censored, among, exact_count, on_exact, per_exact

GRID = 20
_BLOCK = 32_768  # values worked on at once, to stay in the processor's cache
_LEAST_THETA = 1e-7  # the score is 0 / 0 at the exponential


class BatchFit(NamedTuple):
    shape: Floats
    scale: Floats
    loglik: Floats


def fit_batch(excesses: Floats, censored: Censored = None) -> BatchFit:
    """Fit each row of positive excesses. A row's result does not depend on the other rows.

    `censored` has a flag for each excess, or one row of flags for all. Each row needs an exact excess.
    """
    flags = None if censored is None else np.broadcast_to(censored, excesses.shape)
    rows = max(1, _BLOCK // excesses.shape[1])
    parts = (slice(start, start + rows) for start in range(0, len(excesses), rows))
    blocks = [_fit_block(excesses[part], among(flags, part)) for part in parts]
    return BatchFit(*np.concatenate(blocks, axis=1))


class _Sums(NamedTuple):
    """At one theta for each row. Sums are divided by the number of exact excesses."""

    logs: Floats  # of ln(1 + theta * y)
    shape: Floats  # the best one
    slope: Floats  # the derivative of `logs`
    terms: Floats  # of that derivative


def _fit_block(excesses: Floats, censored: Censored) -> Floats:
    largest = excesses.max(axis=1)
    y = excesses / largest[:, None]
    best = _best_point(y, censored, _highest_t(y, censored), GRID)
    # Near the boundary a maximum can be narrow enough to slip through the first grid.
    doubtful = np.flatnonzero((best[0] == -1) & (best[1] == 1))
    if doubtful.size:
        best[:, doubtful] = _best_point(y[doubtful], among(censored, doubtful), np.full(doubtful.size, -0.5), 2 * GRID)
    return np.array([best[0], best[1] * largest, exact_count(y, censored) * (best[2] - np.log(largest))])


def _of_censored(values: Floats, censored: Censored) -> Floats | float:
    """The censored excesses' part of a sum."""
    return 0.0 if censored is None else per_exact(np.where(censored, values, 0.0), censored)


def _highest_t(y: Floats, censored: Censored) -> Floats:
    """At a stationary point (1 + shape) * mean(1 / (1 + theta * y)) >= 1, which bounds theta from above."""
    mean, inverse_mean = y.mean(axis=1), per_exact(on_exact(1 / np.maximum(y, 1e-100), censored), censored)
    all_per_exact = y.shape[1] / exact_count(y, censored)
    ceiling = 500 * all_per_exact * inverse_mean
    for _ in range(3):
        ceiling = (1 + all_per_exact * np.log1p(ceiling * mean)) * inverse_mean
    return floats(np.log1p(ceiling) + 0.01)


def _best_point(y: Floats, censored: Censored, highest: Floats, points: int) -> Floats:
    """Rows of shape, scale and mean log-likelihood."""
    lowest = -math.log(y.shape[1]) - 4  # a stationary point below this has a shape within 0.02 of -1
    grid = lowest + (highest - lowest) * np.linspace(0, 1, points)[:, None]
    row, low, high, start = _bracket_maxima(y, censored, grid)
    flags = None if censored is None else censored[row]
    theta = _polish(y[row], flags, low, high, start)
    each = np.log1p(y[row] * theta[:, None])
    logs = per_exact(each, flags)
    shape = np.maximum(logs, -1)
    scale = shape / theta
    mean_loglik = -np.log(scale) - logs - logs / shape + _of_censored(each, flags)

    best = np.tile([[-1.0], [1.0], [0.0]], len(y))  # the boundary: a uniform law up to the largest excess
    if censored is not None:
        with np.errstate(divide="ignore"):
            best[2] = _of_censored(np.log1p(-y), censored)
    order = np.argsort(mean_loglik)
    order = order[mean_loglik[order] > best[2, row[order]]]
    best[:, row[order]] = shape[order], scale[order], mean_loglik[order]  # a row's last entry is its best
    return best


def _theta(t: Floats) -> Floats:
    theta = np.expm1(t)
    return np.where(np.abs(theta) < _LEAST_THETA, np.copysign(_LEAST_THETA, theta), theta)


def _sums(y: Floats, censored: Censored, theta: Floats) -> _Sums:
    work = y * theta[:, None]
    logs = per_exact(np.log1p(work), censored)
    work += 1
    np.divide(y, work, out=work)
    return _Sums(logs, logs if censored is None else np.maximum(logs, -1), per_exact(work, censored), work)


def _score(theta: Floats, sums: _Sums, censored: Censored) -> Floats:
    """The derivative in t of the mean profile log-likelihood."""
    in_theta = 1 / theta - sums.slope * (1 + 1 / sums.shape)
    return (1 + theta) * (in_theta if censored is None else in_theta + _of_censored(sums.terms, censored))


def _bracket_maxima(y: Floats, censored: Censored, grid: Floats) -> tuple[Ints, Floats, Floats, Floats]:
    """The row, bounds and a first guess for each place where the score turns from rising to falling."""
    scores = np.empty_like(grid)
    for point, theta in enumerate(_theta(grid)):
        scores[point] = _score(theta, _sums(y, censored, theta), censored)
    index, row = np.nonzero((scores[:-1] > 0) & (scores[1:] <= 0))
    low, high = grid[index, row], grid[index + 1, row]
    rising, falling = scores[index, row], scores[index + 1, row]
    return row, low, high, low + (high - low) * rising / (rising - falling)


def _polish(y: Floats, censored: Censored, low: Floats, high: Floats, t: Floats) -> Floats:
    """Theta by Newton's method, falling back on bisection whenever a step leaves the bracket."""
    live = np.arange(len(y))
    for _ in range(60):
        if not live.size:
            break
        here, flags = t[live], among(censored, live)
        theta = _theta(here)
        logs, shape, slope, terms = sums = _sums(y if live.size == len(y) else y[live], flags, theta)
        score = _score(theta, sums, flags)
        bend = np.einsum("ij,ij->i", terms, terms) / exact_count(y, flags)
        in_theta = bend * (1 + 1 / shape) + (shape == logs) * (slope / shape) ** 2 - theta**-2
        if flags is not None:
            in_theta -= _of_censored(terms**2, flags)
        curvature = score + (1 + theta) ** 2 * in_theta
        low[live], high[live] = np.where(score > 0, here, low[live]), np.where(score > 0, high[live], here)
        newton = here - score / np.minimum(curvature, -1e-300)
        inside = (newton >= low[live]) & (newton <= high[live])
        t[live] = np.where(inside, newton, (low[live] + high[live]) / 2)
        live = live[np.abs(t[live] - here) > np.where(inside, 1e-6, 1e-10)]
    return _theta(t)
