"""Hill's and Pickands' estimates of the shape, from the k largest losses."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pricing_engine.arrays import Floats, Ints, floats
from pricing_engine.errors import require
from pricing_engine.laws.gpd import growth
from pricing_engine.tails.censoring import Censored, in_order


class Estimates(NamedTuple):
    """A value and its standard error for each k, and NaN where there is none."""

    values: Floats
    errors: Floats


def _ranks(k: ArrayLike, most: int, reason: str) -> Ints:
    ranks = floats(k)
    require(most >= 1, f"There are too few losses: {reason}. Add claims.")
    wrong = ranks[(ranks < 1) | (ranks > most) | (ranks != ranks.round())]
    require(not wrong.size, f"k is {wrong.max(initial=-math.inf):g}. Use a whole number from 1 to {most:,}: {reason}.")
    return ranks.astype(np.int64)


def _falling(losses: ArrayLike, censored: Censored) -> tuple[Floats, Ints]:
    """Falling losses, and how many of the first 0, 1, 2... of them are censored."""
    rising, flags = in_order(losses, censored)
    return rising[::-1], np.cumsum(np.append(0, np.zeros(rising.size, np.int64) if flags is None else flags[::-1]))


def hill(losses: ArrayLike, k: ArrayLike, censored: Censored = None) -> Estimates:
    """The mean log of the k largest losses, less the log of the next. The mean is per exact loss."""
    falling, cut = _falling(losses, censored)
    logs = np.log(falling[falling > 0] / falling[0]) if falling[0] > 0 else falling[:0]
    ranks = _ranks(k, logs.size - 1, "Hill needs k + 1 losses above 0")
    values = np.cumsum(logs)[ranks - 1] / ranks - logs[ranks]
    known = np.where(ranks > cut[ranks], ranks - cut[ranks], np.nan)
    values = np.where(values > 1e-12, values * (ranks / known), np.nan)
    return Estimates(values, values / np.sqrt(known))


def pickands(losses: ArrayLike, k: ArrayLike, censored: Censored = None) -> Estimates:
    """log2((X[k + 1] - X[2k + 1]) / (X[2k + 1] - X[4k + 1])), where X[1] is the largest loss."""
    falling, cut = _falling(losses, censored)
    ranks = _ranks(k, (falling.size - 1) // 4, "Pickands needs 4k + 1 losses")
    upper, lower = falling[ranks] - falling[2 * ranks], falling[2 * ranks] - falling[4 * ranks]
    untied = np.minimum(upper, lower) > 1e-12 * np.abs(falling[ranks])
    untied &= cut[4 * ranks + 1] == cut[ranks]  # a censored loss among them leaves their order unknown
    values = np.log2(np.where(untied, upper, np.nan) / np.where(untied, lower, np.nan))
    errors = np.sqrt(2 ** (2 * values + 1) + 1) / (2 * growth(values, math.log(2)) * math.log(2) * np.sqrt(ranks))
    return Estimates(values, errors)
