"""A law given as a table of its survival, which is linear between the rows."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from pricing_engine.arrays import Floats, Ints, floats
from pricing_engine.laws.protocols import Severity


@dataclass(frozen=True, eq=False)
class Tabulated(Severity):
    """`chances` fall from 1 to 0 as `amounts` rise. An amount that stands twice is an atom."""

    family: ClassVar[str] = "tabulated"
    amounts: Floats
    chances: Floats

    @cached_property
    def _beyond(self) -> Floats:
        """The mean excess over each amount. Summing from the top keeps the digits of a remote layer."""
        areas = np.diff(self.amounts) * (self.chances[:-1] + self.chances[1:]) / 2
        return np.append(np.cumsum(areas[::-1])[::-1], 0.0)

    def _next_row(self, loss: Floats) -> Ints:
        return np.clip(np.searchsorted(self.amounts, loss, side="right"), 1, self.amounts.size - 1)

    def survival(self, loss: ArrayLike) -> Floats:
        loss = floats(loss)
        row = self._next_row(loss)
        low, high = self.amounts[row - 1], self.amounts[row]
        part = (high - np.clip(loss, low, high)) / np.where(high > low, high - low, 1.0)
        within = self.chances[row] + part * (self.chances[row - 1] - self.chances[row])
        return np.where(loss < self.amounts[0], 1.0, within)

    def inverse_survival(self, chance: ArrayLike) -> Floats:
        chance = floats(chance)
        row = np.clip(np.searchsorted(-self.chances, -chance), 1, self.amounts.size - 1)
        upper, lower = self.chances[row - 1], self.chances[row]
        part = np.clip((upper - chance) / np.where(upper > lower, upper - lower, 1.0), 0, 1)
        return floats(self.amounts[row - 1] + part * (self.amounts[row] - self.amounts[row - 1]))

    def _excess(self, amount: ArrayLike) -> Floats:
        within = np.clip(floats(amount), self.amounts[0], self.amounts[-1])
        row = self._next_row(within)
        to_row = (self.amounts[row] - within) * (self.survival(within) + self.chances[row]) / 2
        return floats(self._beyond[row] + to_row + np.maximum(self.amounts[0] - floats(amount), 0))

    def layer_mean(self, bottom: ArrayLike, top: ArrayLike) -> Floats:
        return np.maximum(self._excess(bottom) - self._excess(top), 0.0)

    def layer_square(self, bottom: float, top: float) -> float:
        """Between rows the loss is even, and Simpson's rule is exact for its squared cost."""
        low, high, masses = self.amounts[:-1], self.amounts[1:], -np.diff(self.chances)
        start, end = (np.clip(edge, bottom, top) - bottom for edge in (low, high))
        widths = np.where(high > low, high - low, 1.0)
        inside = np.where(high > low, (end - start) / widths, 0.0)
        past = np.where(high > low, np.clip((high - np.maximum(low, min(top, self.amounts[-1]))) / widths, 0, 1), 1.0)
        return float(np.sum(masses * (inside * (start**2 + start * end + end**2) / 3 + past * end**2)))
