"""The mixed exponential law, in which liability limit factors are often published."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from pricing_engine.arrays import Floats, floats
from pricing_engine.errors import require
from pricing_engine.laws.gpd import GPD
from pricing_engine.laws.protocols import Severity
from pricing_engine.laws.spliced import Averaged

_ROUNDING = 1e-3  # published weights add up to 1 only as far as they are printed


@dataclass(frozen=True)
class MixedExponential(Averaged):
    """Survival is the sum of weight * exp(-loss / mean)."""

    family: ClassVar[str] = "mixedexponential"
    means: tuple[float, ...]
    weights: tuple[float, ...]

    def __post_init__(self) -> None:
        require(
            0 < len(self.means) == len(self.weights),
            f"There are {len(self.means)} means and {len(self.weights)} weights. Give a weight for each mean.",
        )
        require(all(0 < mean < math.inf for mean in self.means), "Every mean must be above 0.")
        require(
            min(self.weights) >= 0 and abs(sum(self.weights) - 1) <= _ROUNDING,
            f"The weights add up to {sum(self.weights):g}. They must each be 0 or more, and add up to 1.",
        )

    @cached_property
    def parts(self) -> list[tuple[float, Severity]]:
        whole, pairs = math.fsum(self.weights), zip(self.weights, self.means, strict=True)
        return [(weight / whole, GPD(shape=0.0, scale=mean, threshold=0.0)) for weight, mean in pairs if weight > 0]

    def inverse_survival(self, chance: ArrayLike) -> Floats:
        """Log survival is convex, so Newton's steps rise from 0 to the answer and never pass it."""
        chance = floats(chance)
        used = floats(self.weights) > 0
        rates, weights = 1 / floats(self.means)[used], floats(self.weights)[used] / math.fsum(self.weights)
        wanted, losses = np.log(np.clip(chance, 1e-300, 1)), np.zeros_like(chance)
        for _ in range(100):
            terms = weights * np.exp(-losses[..., None] * rates)
            survival = terms.sum(axis=-1)
            step = np.maximum((np.log(survival) - wanted) * survival / (terms @ rates), 0)
            losses = losses + step
            if (step <= 1e-13 * losses).all():
                break
        return np.where(chance <= 0, math.inf, np.where(chance >= 1, 0.0, losses))
