"""The law of a loss net of a layer, and of the part ceded to it."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from pricing_engine.arrays import Floats, floats
from pricing_engine.errors import require
from pricing_engine.laws.protocols import Severity


@dataclass(frozen=True)
class _Reinsured(Severity):
    limit: float
    retention: float
    law: Severity

    def __post_init__(self) -> None:
        require(0 < self.limit < math.inf, f"The limit is {self.limit:g}. It must be a finite amount above 0.")
        require(0 <= self.retention < math.inf, f"The retention is {self.retention:g}. It must be 0 or more.")


@dataclass(frozen=True)
class Ceded(_Reinsured):
    family: ClassVar[str] = "ceded"

    def _gross(self, loss: ArrayLike) -> Floats:
        return self.retention + np.clip(floats(loss), 0, self.limit)

    def survival(self, loss: ArrayLike) -> Floats:
        return np.where(floats(loss) < 0, 1.0, self.law.survival(self._gross(loss)) * (floats(loss) < self.limit))

    def inverse_survival(self, chance: ArrayLike) -> Floats:
        return np.clip(self.law.inverse_survival(chance) - self.retention, 0, self.limit)

    def layer_mean(self, bottom: ArrayLike, top: ArrayLike) -> Floats:
        return self.law.layer_mean(self._gross(bottom), self._gross(top))

    def layer_square(self, bottom: float, top: float) -> float:
        return self.law.layer_square(float(self._gross(bottom)), float(self._gross(top)))


def capped(law: Severity, cap: float) -> Severity:
    """The law of min(X, cap)."""
    return law if math.isinf(cap) else Ceded(cap, 0.0, law)


@dataclass(frozen=True)
class Net(_Reinsured):
    family: ClassVar[str] = "net"

    def survival(self, loss: ArrayLike) -> Floats:
        return self.law.survival(floats(loss) + self.limit * (floats(loss) >= self.retention))

    def inverse_survival(self, chance: ArrayLike) -> Floats:
        gross = self.law.inverse_survival(chance)
        return np.where(gross <= self.retention, gross, np.maximum(gross - self.limit, self.retention))

    def layer_mean(self, bottom: ArrayLike, top: ArrayLike) -> Floats:
        under = self.law.layer_mean(np.minimum(bottom, self.retention), np.minimum(top, self.retention))
        start, end = (np.maximum(amount, self.retention) + self.limit for amount in (bottom, top))
        return under + self.law.layer_mean(start, end)

    def layer_square(self, bottom: float, top: float) -> float:
        low, high = min(bottom, self.retention), min(top, self.retention)
        start, end = (max(amount, self.retention) + self.limit for amount in (bottom, top))
        across = 2 * (high - low) * float(self.law.layer_mean(start, end)) if high > low else 0.0
        return self.law.layer_square(low, high) + across + self.law.layer_square(start, end)
