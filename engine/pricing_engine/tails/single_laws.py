"""One law for all the losses above a threshold, and how well it fits."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from pricing_engine.arrays import Flags, Floats, floats
from pricing_engine.errors import PricingError, require
from pricing_engine.laws.gpd import GPD, Exponential, GPDForm, Pareto, hazard
from pricing_engine.laws.lognormal import Lognormal, lognormal_survival
from pricing_engine.memo import memo
from pricing_engine.tails.censoring import Censored, censored_alike, exact, per_exact, survival_steps, thinned
from pricing_engine.tails.fit import GPD_ESTIMATORS, gpd_loglik, require_exact, tail_sample

_KS_SAMPLES = 499
_KS_LARGEST = 1_000  # beyond this size, sqrt(n) times the statistic has settled
_PARETO_LIKE = 25.0  # standard deviations above its median at which a truncated lognormal is a Pareto law

Estimator = Callable[[Floats, float, Censored], tuple[Floats, Floats]]
"""From rows of excesses, their threshold and flags: each row's shape and scale, or a lognormal's mu and sigma."""


def _exponential(excesses: Floats, threshold: float, censored: Censored) -> tuple[Floats, Floats]:
    return np.zeros(len(excesses)), per_exact(excesses, censored)


def _pareto(excesses: Floats, threshold: float, censored: Censored) -> tuple[Floats, Floats]:
    shape = per_exact(np.log1p(excesses / threshold), censored)
    return shape, shape * threshold


def _pareto_by_moments(excesses: Floats, threshold: float, censored: Censored) -> tuple[Floats, Floats]:
    require_exact(censored)
    shape = 1 / (1 + threshold / excesses.mean(axis=1))
    return shape, shape * threshold


def _lognormal(excesses: Floats, threshold: float, censored: Censored) -> tuple[Floats, Floats]:
    """The likelihood matches the mean and variance of the logs. Their ratio fixes where the normal law is cut."""
    logs = np.log1p(excesses / threshold) if threshold else np.log(excesses)
    mean, deviation = logs.mean(axis=1), np.maximum(logs.std(axis=1), 1e-9)
    if censored is not None:
        return _censored_lognormal(logs, threshold, np.broadcast_to(censored, logs.shape))
    if not threshold:
        return mean, deviation
    ratio = deviation / mean
    low, high = -1 / ratio - 1, np.full_like(ratio, _PARETO_LIKE)
    for _ in range(90):
        cut = (low + high) / 2
        inverse_mills = _normal_hazard(cut)
        beyond = inverse_mills - cut
        short = 1 - inverse_mills * beyond < (ratio * beyond) ** 2
        low, high = np.where(short, cut, low), np.where(short, high, cut)
    sigma = mean / beyond
    return floats(math.log(threshold) - cut * sigma), floats(sigma)


def _normal_hazard(z: Floats) -> Floats:
    from scipy.special import erfcx

    return floats(math.sqrt(2 / math.pi) / erfcx(np.maximum(z, -30) / math.sqrt(2)))


def _censored_lognormal(logs: Floats, threshold: float, censored: Flags) -> tuple[Floats, Floats]:
    """A log lies at cut + log / sigma on the normal law. Bisect on the cut, with the best 1 / sigma for each."""
    origin = np.full(len(logs), math.log(threshold)) if threshold else logs.min(axis=1)
    logs = logs if threshold else logs - origin[:, None]
    count, first, second = (np.where(censored, 0.0, logs**power).sum(axis=1) for power in range(3))
    row, capped = np.nonzero(censored)[0], logs[censored]

    def by_row(values: Floats) -> Floats:
        return floats(np.bincount(row, values, len(logs)))

    precision = 1 / np.maximum(logs.std(axis=1), 1e-9)
    low, high = -2 * logs.mean(axis=1) * precision - 3, np.full(len(logs), _PARETO_LIKE)
    for _ in range(40):
        cut = (low + high) / 2
        for _ in range(4):  # with the censored terms made linear, the best 1 / sigma solves a quadratic
            z = cut[row] + precision[row] * capped
            rate = _normal_hazard(z)
            bend = by_row(capped**2 * rate * (rate - z))
            linear = cut * first + by_row(capped * rate) - bend * precision
            precision = 2 * count / np.maximum(linear + np.sqrt(linear**2 + 4 * (second + bend) * count), 1e-12)
        pull = count * cut + precision * first + by_row(_normal_hazard(cut[row] + precision[row] * capped))
        short = pull < (logs.shape[1] * _normal_hazard(cut) if threshold else 0.0)
        low, high = np.where(short, cut, low), np.where(short, high, cut)
    return floats(origin - cut / precision), floats(1 / precision)


def _of_gpd(method: str) -> Estimator:
    return lambda excesses, threshold, censored: GPD_ESTIMATORS[method](excesses, censored)


ESTIMATORS: dict[str, dict[str, Estimator]] = {
    "pareto": {"mle": _pareto, "moments": _pareto_by_moments},
    "exponential": {"mle": _exponential, "moments": _exponential},
    "gpd": {method: _of_gpd(method) for method in GPD_ESTIMATORS},
    "lognormal": {"mle": _lognormal},
}


@dataclass(frozen=True)
class SingleFit:
    """`ks` is the Kolmogorov-Smirnov distance. Its p-value is simulated, because the parameters were fitted."""

    law: GPDForm | Lognormal
    method: str
    threshold: float
    size: int
    loglik: float
    ks: float
    censored: Censored = field(default=None, compare=False, repr=False)

    @property
    def _parameters(self) -> int:
        return 1 if isinstance(self.law, Pareto | Exponential) else 2

    @property
    def aic(self) -> float:
        return 2 * self._parameters - 2 * self.loglik

    @property
    def bic(self) -> float:
        return self._parameters * math.log(self.size) - 2 * self.loglik

    @property
    def ks_p_value(self) -> float:
        size = min(self.size, _KS_LARGEST)
        null = _null_distances(self.law, self.method, self.threshold, size, thinned(self.censored, size))
        return float(1 + np.count_nonzero(null >= self.ks * math.sqrt(self.size))) / (1 + null.size)


@memo
def fit_single(
    losses: ArrayLike, threshold: float, family: str, method: str = "mle", censored: Censored = None
) -> SingleFit:
    if method not in ESTIMATORS[family]:
        raise PricingError(f"A {family} law is not fitted by {method}. Use {' or '.join(ESTIMATORS[family])}.")
    least = threshold > 0 if family == "pareto" else threshold >= 0
    require(least, f"A {family} law cannot start at {threshold:g}. Raise the threshold.", "modelling_threshold")
    excesses, censored = tail_sample(losses, threshold, censored)
    first, second = (float(value[0]) for value in ESTIMATORS[family][method](excesses[None, :], threshold, censored))
    law: GPDForm | Lognormal
    if family == "lognormal":
        require(
            not threshold or (math.log(threshold) - first) / second < _PARETO_LIKE - 0.01,
            "These losses are too heavy-tailed for a lognormal law, whose fit runs off toward a Pareto. Use "
            "pareto or gpd.",
            "severity_law",
        )
        law = Lognormal(first, second, threshold)
        loglik = float(law.log_density(threshold + exact(excesses, censored)).sum())
        if censored is not None:
            loglik += float(np.log(law.survival(threshold + excesses[censored])).sum())
    else:
        law = GPD(first, second, threshold)
        loglik = gpd_loglik(first, second, excesses, censored)
        if family != "gpd":
            law = Pareto(1 / first, threshold) if family == "pareto" else Exponential(second, threshold)
    distance = float(_distance(law.survival(threshold + excesses), censored))
    return SingleFit(law, method, threshold, excesses.size, loglik, distance, censored)


def _distance(survival: Floats, censored: Censored) -> Floats:
    """From the fitted survival at each rising loss, along the last axis."""
    if censored is not None:
        before, after = survival_steps(censored)
        return floats(np.maximum(before - survival, survival - after).max(axis=-1))
    size = survival.shape[-1]
    return floats(np.abs(1 - survival - (np.arange(size) + 0.5) / size).max(axis=-1) + 0.5 / size)


@memo
def _null_distances(law: GPDForm | Lognormal, method: str, threshold: float, size: int, censored: Censored) -> Floats:
    rng = np.random.default_rng(size)
    if censored is None:
        chances = -np.sort(rng.random((_KS_SAMPLES, size)) - 1, axis=1)
    else:
        chances = np.exp(-1e-12 - censored_alike(rng.standard_exponential((_KS_SAMPLES, size)), censored))
    if isinstance(law, Lognormal):
        excesses = np.maximum(law.inverse_survival(chances) - threshold, 1e-14 * threshold)
    else:
        excesses = GPD(law.gpd.shape, law.gpd.scale).inverse_survival(chances)
    first, second = (value[:, None] for value in ESTIMATORS[law.family][method](excesses, threshold, censored))
    if isinstance(law, Lognormal):
        return math.sqrt(size) * _distance(lognormal_survival(first, second, threshold, threshold + excesses), censored)
    return math.sqrt(size) * _distance(np.exp(-hazard(first, excesses / second)), censored)
