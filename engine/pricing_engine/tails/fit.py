"""Fitting a law to the excesses over a threshold."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from pricing_engine.arrays import TIE, Floats, distinct_count, first_above
from pricing_engine.errors import require
from pricing_engine.laws.gpd import GPD, Exponential, Pareto, hazard
from pricing_engine.memo import memo
from pricing_engine.notes import Note, amount, counted
from pricing_engine.tails.censoring import Censored, among, exact, in_order, on_exact, per_exact
from pricing_engine.tails.likelihood import fit_batch
from pricing_engine.tails.one_sample import clear_peak
from pricing_engine.tails.prior import fit_batch_with_prior

Method = Literal["mle", "moments", "pwm"]
LEAST_DISTINCT = 3


@dataclass(frozen=True)
class GPDFit:
    """A fitted tail. Standard errors exist for the likelihood method with a shape above -1/2.

    `censored` flags the rising excesses that are, so that whatever judges the fit treats them as it did.
    """

    law: GPD
    exceedances: int
    loglik: float
    shape_se: float | None
    scale_se: float | None
    covariance: float | None
    notes: tuple[Note, ...]
    censored: Censored = field(default=None, compare=False, repr=False)

    @property
    def shape(self) -> float:
        return self.law.shape

    @property
    def scale(self) -> float:
        return self.law.scale

    @property
    def threshold(self) -> float:
        return self.law.threshold

    @property
    def exact_exceedances(self) -> int:
        """Those that are not censored, which tell how much is known of the shape."""
        return self.exceedances - (0 if self.censored is None else int(self.censored.sum()))

    @property
    def aic(self) -> float:
        return 4 - 2 * self.loglik

    @property
    def bic(self) -> float:
        return 2 * math.log(self.exceedances) - 2 * self.loglik


def tail_sample(losses: ArrayLike, threshold: float, censored: ArrayLike | None) -> tuple[Floats, Censored]:
    """The excesses in rising order with their flags, refused if too few are exact to fit."""
    rising, flags = in_order(losses, censored)
    over = slice(first_above(rising, threshold), None)
    excesses, flags = rising[over] - threshold, among(flags, over)
    if flags is None and _plainly_varied(rising[over]):
        return excesses, None
    distinct = distinct_count(excesses + threshold)
    require(
        distinct >= LEAST_DISTINCT,
        f"The losses above {amount(threshold)} come to {counted(distinct, 'different amount')}, and a tail "
        f"needs at least {LEAST_DISTINCT}. Lower the threshold or add claims.",
        "tail_threshold",
    )
    require(
        flags is None or distinct_count(excesses[~flags] + threshold) >= LEAST_DISTINCT - 1,
        f"All the losses above {amount(threshold)}, or all but one amount, sit at a cap or a policy limit, so they "
        "do not show the tail. Lower the threshold, or give the losses before the cap.",
        "tail_threshold",
    )
    return excesses, flags


def _plainly_varied(rising: Floats) -> bool:
    """A quick proof of three different amounts: the smallest, the middle one and the largest."""
    if not rising.size:
        return False
    low, middle, high = float(rising[0]), float(rising[rising.size // 2]), float(rising[-1])
    return min(middle - low, high - middle) > rising.size * TIE * max(abs(low), abs(high))


def fittable_excesses(losses: ArrayLike, threshold: float) -> Floats:
    """The excesses in rising order, refused if they are too few to fit."""
    return tail_sample(losses, threshold, None)[0]


def gpd_loglik(shape: float, scale: float, excesses: Floats, censored: Censored) -> float:
    loglik = GPD(shape, scale).loglik(exact(excesses, censored))
    return loglik if censored is None else loglik - float(hazard(shape, excesses[censored] / scale).sum())


@memo
def fit_gpd(losses: ArrayLike, threshold: float, method: Method = "mle", censored: ArrayLike | None = None) -> GPDFit:
    """Fit a GPD to the losses strictly above the threshold, by likelihood, moments or weighted moments.

    `censored` is true for each loss that a limit cut, so that it is known only to be at least that large.
    """
    require(method in GPD_ESTIMATORS, f'"{method}" is not a method. Use {", ".join(GPD_ESTIMATORS)}.')
    excesses, flags = tail_sample(losses, threshold, censored)
    if method == "mle" and flags is None and (peak := clear_peak(excesses)):
        shape, scale, loglik, information = peak
    else:
        shape, scale = (float(value[0]) for value in GPD_ESTIMATORS[method](excesses[None, :], flags))
        loglik, information = gpd_loglik(shape, scale, excesses, flags), None
    law, errors = GPD(shape, scale, float(threshold)), None
    if method == "mle" and shape > -0.5:
        errors = _standard_errors(scale, *(information or _information(excesses, shape, scale, flags)))
    shape_se, scale_se, covariance = errors or (None, None, None)
    return GPDFit(law, excesses.size, loglik, shape_se, scale_se, covariance, _doubts(law), flags)


def fit_exponential(losses: ArrayLike, threshold: float, censored: Censored = None) -> Exponential:
    return Exponential(float(per_exact(*tail_sample(losses, threshold, censored))), threshold)


def fit_pareto(losses: ArrayLike, threshold: float, censored: Censored = None) -> Pareto:
    require(threshold > 0, "A Pareto tail needs a threshold above 0. Raise the threshold.", "tail_threshold")
    excesses, flags = tail_sample(losses, threshold, censored)
    return Pareto(1 / float(per_exact(np.log1p(excesses / threshold), flags)), threshold)


@memo
def fit_gpd_with_prior(
    losses: ArrayLike, threshold: float, centre: float, spread: float, censored: Censored = None
) -> GPD:
    """The GPD with shape >= 0 that maximises the likelihood times a normal prior on the shape."""
    excesses, flags = tail_sample(losses, threshold, censored)
    shape, scale = fit_batch_with_prior(excesses[None, :], centre, spread, flags)
    return GPD(float(shape[0]), float(scale[0]), threshold)


def require_exact(censored: Censored) -> None:
    require(
        censored is None,
        "Some losses sit at a cap or a policy limit, which a fit by moments cannot allow for. Fit by likelihood (mle).",
    )


def _by_moments(excesses: Floats, censored: Censored = None) -> tuple[Floats, Floats]:
    require_exact(censored)
    mean = excesses.mean(axis=1)
    ratio = 1 / np.var(excesses / mean[:, None], axis=1)
    return (1 - ratio) / 2, mean * (1 + ratio) / 2


def _by_weighted_moments(excesses: Floats, censored: Censored = None) -> tuple[Floats, Floats]:
    require_exact(censored)
    v0, v1 = excesses.mean(axis=1), np.mean(excesses * np.linspace(1, 0, excesses.shape[1]), axis=1)
    return (v0 - 4 * v1) / (v0 - 2 * v1), 2 * v0 * v1 / (v0 - 2 * v1)


GPD_ESTIMATORS: dict[str, Callable[[Floats, Censored], tuple[Floats, Floats]]] = {
    "mle": lambda excesses, censored: fit_batch(excesses, censored)[:2],
    "moments": _by_moments,
    "pwm": _by_weighted_moments,
}
"""From rows of rising excesses, each row's shape and scale."""


def _information(excesses: Floats, shape: float, scale: float, censored: Censored) -> tuple[float, float, float]:
    """The observed information in the shape, across, and in the log of the scale."""
    z = excesses / scale
    x = shape * z
    w = z / (1 + x)
    # The second derivative of ln(1 + x) / x, by its series where the closed form cancels.
    safe = np.where(np.abs(x) < 1e-3, 1.0, x)
    closed = (2 * np.log1p(safe) - safe * (2 + 3 * safe) / (1 + safe) ** 2) / safe**3
    bend = np.where(np.abs(x) < 1e-3, 2 / 3 - 1.5 * x + 2.4 * x**2, closed)
    power = 1 + on_exact(shape, censored)
    in_shape = float(np.sum(z**3 * bend - on_exact(w**2, censored)))
    across = float(np.sum(power * w**2 - on_exact(w, censored)))
    in_scale = float(np.sum(power * w * (2 - shape * w) - on_exact(1.0, censored)))
    return in_shape, across, in_scale


def _standard_errors(
    scale: float, in_shape: float, across: float, in_scale: float
) -> tuple[float, float, float] | None:
    """Of shape and scale, and their covariance."""
    determinant = in_shape * in_scale - across**2
    if not (determinant > 0 and in_shape > 0):
        return None
    return math.sqrt(in_scale / determinant), scale * math.sqrt(in_shape / determinant), -scale * across / determinant


def _doubts(law: GPD) -> tuple[Note, ...]:
    if law.shape == -1:
        message = (
            "The GPD fit lies on its boundary, a shape of -1: it sees no tail, and ends at the largest loss. "
            "Few or capped losses do this."
        )
    elif law.shape <= -0.5:
        message = (
            f"The fitted GPD shape is {law.shape:.2f}, below -1/2, where the fit is unreliable and has no "
            "standard errors. Check whether the losses are capped."
        )
    else:
        return ()
    return (Note("warning", message),)
