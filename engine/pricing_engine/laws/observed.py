"""Losses that were seen, each with a weight of its own."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from pricing_engine.arrays import Floats, floats
from pricing_engine.errors import require
from pricing_engine.laws.protocols import Severity


@dataclass(frozen=True, eq=False)
class Weighted(Severity):
    """Rising losses, with chances in proportion to their weights."""

    family: ClassVar[str] = "weighted"
    losses: ArrayLike
    weights: ArrayLike

    def __post_init__(self) -> None:
        _ = self._table  # which checks the parameters

    @cached_property
    def _table(self) -> tuple[Floats, Floats, Floats]:
        """The losses; the chance of each or a later one; and the mean part that the ones before each make up."""
        losses, weights = floats(self.losses), floats(self.weights)
        require(
            losses.size == weights.size > 0
            and np.isfinite([losses, weights]).all()
            and (np.diff(losses) >= 0).all()
            and (weights > 0).all(),
            "A weighted law needs its losses in rising order, each with a weight above 0.",
        )
        beyond = np.append(np.cumsum(weights[::-1])[::-1], 0.0)
        return losses, beyond / beyond[0], np.append(0.0, np.cumsum(losses * weights)) / beyond[0]

    def survival(self, loss: ArrayLike) -> Floats:
        losses, beyond, _ = self._table
        return floats(beyond[np.searchsorted(losses, floats(loss), "right")])

    def inverse_survival(self, chance: ArrayLike) -> Floats:
        losses, beyond, _ = self._table
        return floats(losses[np.minimum(np.searchsorted(-beyond[1:], -floats(chance)), losses.size - 1)])

    def layer_mean(self, bottom: ArrayLike, top: ArrayLike) -> Floats:
        losses, beyond, sums = self._table
        low, high = np.minimum(bottom, losses[-1]), np.minimum(top, losses[-1])
        first, last = np.searchsorted(losses, low, "right"), np.searchsorted(losses, high, "right")
        return floats(sums[last] - sums[first] - (beyond[first] - beyond[last]) * low + beyond[last] * (high - low))

    def layer_square(self, bottom: float, top: float) -> float:
        losses, beyond, _ = self._table
        return float(np.sum(-np.diff(beyond) * np.clip(losses - bottom, 0, top - bottom) ** 2))

    @cached_property
    def _tickets(self) -> Floats | None:
        """Each loss as many times as its weight, if those are small whole numbers: a draw then needs no search."""
        weights = floats(self.weights)
        are_counts = weights.sum() < 1e6 and (weights == weights.round()).all()
        return np.repeat(floats(self.losses), weights.astype(np.int64)) if are_counts else None

    def draw(self, uniforms: Floats, floor: float) -> Floats:
        if self._tickets is None:
            return self.inverse_survival(uniforms * self.survival(floor) * (1 - 1e-12))
        pool = self._tickets[self._tickets > floor]
        return pool[np.minimum((uniforms * pool.size).astype(np.int64), pool.size - 1)]
