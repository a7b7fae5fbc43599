"""Figures by which an actuary judges a tail."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pricing_engine.arrays import Floats, excesses_over, floats, sorted_losses
from pricing_engine.errors import require
from pricing_engine.laws.gpd import growth
from pricing_engine.memo import memo
from pricing_engine.notes import amount
from pricing_engine.tails.censoring import Censored, among, exact, in_order, survival_steps
from pricing_engine.tails.fit import fit_gpd, tail_sample
from pricing_engine.tails.threshold import LEAST_EXCEEDANCES, MOST_EXCEEDANCES, thresholds_leaving


def mean_excess(losses: ArrayLike, threshold: float) -> float:
    """The mean of loss - threshold over the losses strictly above the threshold."""
    losses = sorted_losses(losses)
    excesses = excesses_over(losses, threshold)
    require(
        excesses.size,
        f"No loss is above {amount(threshold)}. Use a threshold below the largest loss, {amount(losses[-1])}.",
    )
    return float(np.mean(excesses))


@dataclass(frozen=True, eq=False)
class Stability:
    """Fits at rising thresholds. Each `_error` is a standard error, and NaN where a fit has none.

    Above a sound threshold the shape and the modified scale, scale - shape * threshold, stay level.
    """

    thresholds: Floats
    exceedances: Floats
    shape: Floats
    shape_error: Floats
    modified_scale: Floats
    modified_scale_error: Floats
    mean_excess: Floats
    mean_excess_error: Floats


@memo
def stability(losses: ArrayLike, most: int = MOST_EXCEEDANCES, censored: Censored = None) -> Stability:
    """At up to 30 thresholds, which leave from `most` exact exceedances down to 10."""
    losses, censored = in_order(losses, censored)
    losses, censored = losses[losses > 0], among(censored, losses > 0)
    known = exact(losses, censored)
    top = max(min(most, known.size - 1), LEAST_EXCEEDANCES)
    counts = np.geomspace(top, LEAST_EXCEEDANCES, 30) if known.size > LEAST_EXCEEDANCES else np.empty(0)
    rows = []
    for threshold in thresholds_leaving(known, counts):
        fit, excesses = fit_gpd(losses, threshold, "mle", censored), excesses_over(losses, threshold)
        errors = (math.nan, math.nan)
        if fit.shape_se is not None and fit.scale_se is not None and fit.covariance is not None:
            variance = fit.scale_se**2 - 2 * threshold * fit.covariance + (threshold * fit.shape_se) ** 2
            errors = (fit.shape_se, math.sqrt(variance))
        mean_error = float(excesses.std(ddof=1)) / math.sqrt(excesses.size)
        modified = fit.scale - fit.shape * threshold
        rows.append((threshold, excesses.size, fit.shape, errors[0], modified, errors[1], excesses.mean(), mean_error))
    require(rows, f"No threshold leaves {LEAST_EXCEEDANCES} losses to fit. Add claims.")
    return Stability(*floats(rows).T)


def qq_points(
    losses: ArrayLike, threshold: float, shape: float = 0.0, censored: Censored = None
) -> tuple[Floats, Floats]:
    """The quantiles at i / (N + 1) of a GPD with that shape and a scale of 1, and the rising excesses.

    A censored excess has no point, but counts in the chances of the others.
    """
    excesses, censored = tail_sample(losses, threshold, censored)
    if censored is not None:
        chances = survival_steps(np.append(censored, True))[1][:-1]
        return growth(shape, -np.log(chances[~censored])), excesses[~censored]
    return growth(shape, -np.log1p(-np.arange(1, excesses.size + 1) / (excesses.size + 1))), excesses


def starts_above(losses: Floats, threshold: float) -> bool:
    """Whether the gap up to the smallest loss is too wide to be chance, so that smaller ones were not listed."""
    gap = float(losses.min()) - threshold
    return losses.size >= LEAST_EXCEEDANCES and gap * losses.size > 15 * float(np.median(losses - losses.min()))
