"""A swing: a premium that follows the year's recovery, between two bounds."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pricing_engine.arrays import Floats, floats
from pricing_engine.errors import require

MAX_LOADING = 5.0

BandMean = Callable[[float, float], float]
"""The mean part of a year's recovery that lies between two amounts."""


@dataclass(frozen=True)
class Swing:
    """The premium is min(max(loading x recovery, minimum), maximum). The bounds are amounts, or rates until `on`."""

    loading: float
    minimum: float
    maximum: float

    def __post_init__(self) -> None:
        require(
            1 <= self.loading <= MAX_LOADING,
            f"The swing loading is {self.loading:.0%}, not 100% to {MAX_LOADING:.0%}. It is the whole factor on the "
            "losses: for a quarter more, type 125% or 100/80.",
            "swing_loading",
        )
        require(0 <= self.minimum < math.inf, "The swing minimum is below 0. Type 0 or more.", "swing_minimum")
        require(
            self.maximum >= self.minimum and self.maximum > 0,
            "The swing maximum is 0, or below the minimum. Check that they are not swapped.",
            "swing_maximum",
        )

    def on(self, epi: float) -> "Swing":
        return Swing(self.loading, self.minimum * epi, self.maximum * epi)

    @property
    def band(self) -> tuple[float, float]:
        """The recoveries between which the premium moves."""
        return self.minimum / self.loading, self.maximum / self.loading

    def premium(self, recoveries: ArrayLike) -> Floats:
        return floats(np.clip(self.loading * floats(recoveries), self.minimum, self.maximum))

    def mean(self, band_mean: BandMean) -> float:
        """The expected premium, which is not the premium of the expected recovery."""
        return min(self.minimum + self.loading * band_mean(*self.band), self.maximum)
