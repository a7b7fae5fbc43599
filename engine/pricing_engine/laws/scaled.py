"""The law of a loss times a factor."""

from dataclasses import dataclass
from typing import ClassVar

from numpy.typing import ArrayLike

from pricing_engine.arrays import Floats, floats
from pricing_engine.laws.protocols import Severity


@dataclass(frozen=True)
class Scaled(Severity):
    family: ClassVar[str] = "scaled"
    factor: float
    law: Severity

    def survival(self, loss: ArrayLike) -> Floats:
        return self.law.survival(floats(loss) / self.factor)

    def inverse_survival(self, chance: ArrayLike) -> Floats:
        return self.factor * self.law.inverse_survival(chance)

    def layer_mean(self, bottom: ArrayLike, top: ArrayLike) -> Floats:
        return self.factor * self.law.layer_mean(floats(bottom) / self.factor, floats(top) / self.factor)

    def layer_square(self, bottom: float, top: float) -> float:
        return self.factor**2 * self.law.layer_square(bottom / self.factor, top / self.factor)
