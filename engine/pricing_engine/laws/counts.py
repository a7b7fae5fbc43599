"""Laws of the number of losses."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from pricing_engine.arrays import Complexes, Floats, Ints, floats
from pricing_engine.errors import require

MAX_MEAN_COUNT = 1_000_000


def _check_mean(mean: float) -> None:
    require(
        0 <= mean <= MAX_MEAN_COUNT,
        f"The mean count is {mean:g}. It must lie between 0 and {MAX_MEAN_COUNT:,}.",
    )


def _exp_minus_one(real: Floats, imaginary: Floats) -> Complexes:
    """As numpy's complex expm1, which calls five functions for each value where two will do."""
    grown, tangent = np.expm1(real), np.tan(imaginary / 2)
    turned = 2 * (grown + 1) * tangent / (1 + tangent * tangent)  # e^real sin(imaginary)
    result = np.empty(np.shape(real), np.complex128)
    result.real, result.imag = grown - turned * tangent, turned
    return result


def _power_minus_one(step: Complexes, power: float) -> Complexes:
    """(1 + step) ^ power - 1. numpy's complex log1p loses the digits of a small step."""
    x, y = step.real, step.imag
    with np.errstate(divide="ignore"):
        modulus = np.maximum(np.log1p(np.maximum(x * (2 + x) + y * y, -1.0)) / 2, -750.0)
    return _exp_minus_one(power * modulus, power * np.arctan2(y, 1 + x))


@dataclass(frozen=True)
class Poisson:
    family: ClassVar[str] = "poisson"
    mean: float

    def __post_init__(self) -> None:
        _check_mean(self.mean)

    @property
    def variance(self) -> float:
        return self.mean

    def pmf(self, counts: ArrayLike) -> Floats:
        from scipy.special import gammaln, xlogy

        k = floats(counts)
        return floats(np.exp(xlogy(k, self.mean) - self.mean - gammaln(k + 1)))

    def pgf_minus_one(self, step: Complexes) -> Complexes:
        return _exp_minus_one(self.mean * step.real, self.mean * step.imag)

    def sample(self, rng: np.random.Generator, years: int, keep: float) -> Ints:
        return rng.poisson(self.mean * keep, years)


@dataclass(frozen=True)
class NegativeBinomial:
    """Variance mean + mean ^ 2 / size."""

    family: ClassVar[str] = "negbin"
    mean: float
    size: float

    def __post_init__(self) -> None:
        _check_mean(self.mean)
        require(0 < self.size < math.inf, f"The size is {self.size:g}. It must be above 0.")

    @property
    def variance(self) -> float:
        return self.mean + self.mean**2 / self.size

    def pmf(self, counts: ArrayLike) -> Floats:
        from scipy.special import betaln, xlogy

        k, odds = floats(counts), self.mean / self.size
        ways = -betaln(self.size, k + 1) - np.log(self.size + k)
        return floats(np.exp(ways + xlogy(k, odds) - (self.size + k) * math.log1p(odds)))

    def pgf_minus_one(self, step: Complexes) -> Complexes:
        return _power_minus_one(-self.mean / self.size * step, -self.size)

    def sample(self, rng: np.random.Generator, years: int, keep: float) -> Ints:
        return rng.poisson(rng.gamma(self.size, self.mean * keep / self.size, years))


@dataclass(frozen=True)
class Binomial:
    family: ClassVar[str] = "binomial"
    trials: float
    p: float

    def __post_init__(self) -> None:
        whole = 1 <= self.trials < 1e15 and self.trials == int(self.trials)
        require(whole, f"Trials is {self.trials:g}. It must be a whole number, 1 or more.")
        require(0 <= self.p <= 1, f"p is {self.p:g}. It must lie between 0 and 1.")
        _check_mean(self.mean)

    @property
    def mean(self) -> float:
        return self.trials * self.p

    @property
    def variance(self) -> float:
        return self.mean * (1 - self.p)

    def pmf(self, counts: ArrayLike) -> Floats:
        from scipy.stats import binom

        return floats(binom.pmf(floats(counts), self.trials, self.p))

    def pgf_minus_one(self, step: Complexes) -> Complexes:
        return _power_minus_one(self.p * step, self.trials)

    def sample(self, rng: np.random.Generator, years: int, keep: float) -> Ints:
        return rng.binomial(int(self.trials), self.p * keep, years)


@dataclass(frozen=True)
class GeneralisedGeometric:
    """P(0) = 1 - a * theta, and P(k) = a * theta ^ k * (1 - theta) from k = 1."""

    family: ClassVar[str] = "gengeometric"
    a: float
    theta: float

    def __post_init__(self) -> None:
        require(0 < self.theta < 1, f"theta is {self.theta:g}. It must lie between 0 and 1.")
        require(0 <= self.a * self.theta <= 1 + 1e-12, f"a x theta is {self.a * self.theta:g}. It must be from 0 to 1.")
        _check_mean(self.mean)

    @property
    def mean(self) -> float:
        return self.a * self.theta / (1 - self.theta)

    @property
    def variance(self) -> float:
        return self.mean * (1 + self.theta) / (1 - self.theta) - self.mean**2

    def pmf(self, counts: ArrayLike) -> Floats:
        k = floats(counts)
        return np.where(k == 0, max(1 - self.a * self.theta, 0.0), self.a * self.theta**k * (1 - self.theta))

    def pgf_minus_one(self, step: Complexes) -> Complexes:
        return np.asarray(self.a * self.theta * step / (1 - self.theta - self.theta * step), dtype=np.complex128)

    def sample(self, rng: np.random.Generator, years: int, keep: float) -> Ints:
        return rng.binomial(rng.geometric(1 - self.theta, years) * (rng.random(years) < self.a * self.theta), keep)


@dataclass(frozen=True)
class MixedPoisson:
    """Poisson with the first mean for a share `weight` of risks or years, and with the second for the rest."""

    family: ClassVar[str] = "mixedpoisson"
    weight: float
    first_mean: float
    second_mean: float

    def __post_init__(self) -> None:
        require(0 <= self.weight <= 1, f"The weight is {self.weight:g}. It must lie between 0 and 1.")
        _check_mean(self.first_mean)
        _check_mean(self.second_mean)

    @property
    def mean(self) -> float:
        return self.weight * self.first_mean + (1 - self.weight) * self.second_mean

    @property
    def variance(self) -> float:
        return self.mean + self.weight * (1 - self.weight) * (self.first_mean - self.second_mean) ** 2

    def pmf(self, counts: ArrayLike) -> Floats:
        first, second = Poisson(self.first_mean).pmf(counts), Poisson(self.second_mean).pmf(counts)
        return self.weight * first + (1 - self.weight) * second

    def pgf_minus_one(self, step: Complexes) -> Complexes:
        first, second = np.expm1(self.first_mean * step), np.expm1(self.second_mean * step)
        return np.asarray(self.weight * first + (1 - self.weight) * second, dtype=np.complex128)

    def sample(self, rng: np.random.Generator, years: int, keep: float) -> Ints:
        return rng.poisson(keep * np.where(rng.random(years) < self.weight, self.first_mean, self.second_mean))


@dataclass(frozen=True)
class ObservedCounts:
    """The law of a portfolio with that many policies having 0, 1, 2... claims."""

    family: ClassVar[str] = "observed"
    policies: tuple[float, ...]

    def __post_init__(self) -> None:
        usable = 0 < sum(self.policies) < math.inf and min(self.policies) >= 0
        require(usable, "The numbers of policies must be 0 or more, and not all 0.")

    @property
    def _chances(self) -> Floats:
        return floats(self.policies) / sum(self.policies)

    @property
    def mean(self) -> float:
        return float(np.sum(self._chances * np.arange(len(self.policies))))

    @property
    def variance(self) -> float:
        return float(np.sum(self._chances * (np.arange(len(self.policies)) - self.mean) ** 2))

    def pmf(self, counts: ArrayLike) -> Floats:
        return floats(np.append(self._chances, 0.0)[np.minimum(counts, len(self.policies)).astype(np.int64)])

    def pgf_minus_one(self, step: Complexes) -> Complexes:
        # Q(z) - 1 = (z - 1) * sum of P(N > k) * z ^ k.
        beyond = np.cumsum(self._chances[::-1])[:-1]
        return np.asarray(step * np.polyval(beyond, 1 + step), dtype=np.complex128)

    def sample(self, rng: np.random.Generator, years: int, keep: float) -> Ints:
        return rng.binomial(rng.choice(len(self.policies), years, p=self._chances), keep)
