"""The largest claim of a year: P(largest <= x) = Q(F(x)). A year with no claim has a largest claim of 0."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pricing_engine.arrays import Floats, floats
from pricing_engine.errors import require
from pricing_engine.laws.protocols import Count, Severity


def _exceeded(count: Count, severity: Severity, amounts: Floats) -> Floats:
    chances = -count.pgf_minus_one(-severity.survival(amounts).astype(np.complex128)).real
    return np.where(amounts < 0, 1.0, np.clip(chances, 0, 1))


def passed_with(count: Count, severity: Severity, chances: Floats) -> Floats:
    """The amount that the largest claim exceeds with each chance, by inverting Q and then F."""
    reached = chances < _exceeded(count, severity, floats([0.0]))
    target, survival = chances[reached], np.zeros(np.count_nonzero(reached))
    live = np.arange(target.size)
    # 1 - Q(1 - s) is concave, so Newton's method climbs to its root. A tiny imaginary step gives the slope.
    for _ in range(200):
        value = -count.pgf_minus_one(-(survival[live] + 1e-40j).astype(np.complex128))
        step = (target[live] - value.real) / np.maximum(value.imag * 1e40, 1e-300)
        survival[live] = np.clip(survival[live] + step, 0, 1)
        if not (live := live[step > 1e-13 * survival[live]]).size:
            break
    amounts = np.zeros_like(chances)
    amounts[reached] = severity.inverse_survival(survival)
    return np.maximum(amounts, 0)


@dataclass(frozen=True)
class LargestClaim:
    """Of a company of independent branches or, with `weights`, of one risk drawn from a mix of classes."""

    parts: Sequence[tuple[Count, Severity]]
    weights: Sequence[float] | None = None

    def __post_init__(self) -> None:
        if self.weights is not None:
            size = len(self.parts)
            require(
                len(self.weights) == size, f"There are {len(self.weights)} weights for {size} classes. Give one each."
            )
            require(min(self.weights) >= 0 < sum(self.weights), "The weights must be 0 or more, and not all 0.")

    def survival(self, amounts: ArrayLike) -> Floats:
        each = floats([_exceeded(count, severity, floats(amounts)) for count, severity in self.parts])
        if self.weights is not None:
            return floats(np.average(each, axis=0, weights=self.weights))
        with np.errstate(divide="ignore"):
            return floats(-np.expm1(np.log1p(-each).sum(axis=0)))

    def quantile(self, probability: float) -> float:
        """The smallest amount that the largest claim stays at or under with that probability."""
        require(
            0 <= probability < 1, f"The probability is {probability:g}. It must be from 0 to under 1, such as 0.99."
        )
        chance = 1 - probability
        high = max(float(passed_with(*part, floats([chance / len(self.parts)]))[0]) for part in self.parts)
        if len(self.parts) == 1:
            return high
        if self.survival(0.0) <= chance:
            return 0.0
        low = 0.0
        while high - low > 1e-15 * high and low < (middle := (low + high) / 2) < high:
            low, high = (middle, high) if self.survival(middle) > chance else (low, middle)
        return high

    def sample(self, years: int, seed: int) -> Floats:
        """Each year's largest claim, without drawing its other claims."""
        rng = np.random.default_rng(seed)
        each = floats([passed_with(*part, 1 - rng.random(years)) for part in self.parts])
        if self.weights is None:
            return floats(each.max(axis=0))
        return floats(each[rng.choice(len(each), years, p=floats(self.weights) / sum(self.weights)), np.arange(years)])
