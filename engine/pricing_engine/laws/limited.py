"""The law of a loss that its policy's limit cuts, where policies have different limits."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from pricing_engine.arrays import Floats, Ints, above, floats
from pricing_engine.laws.protocols import Severity

_MOST_LIMITS = 128


@dataclass(frozen=True, eq=False)
class PolicyLimits:
    """Rising finite amounts, and the share of policies whose limit is above each. Any share left has no limit."""

    amounts: Floats
    beyond: Floats

    @classmethod
    def of(cls, limits: ArrayLike, weights: ArrayLike | None = None) -> "PolicyLimits | None":
        """From a limit for each policy or claim, infinite for none. Of very many, neighbours share their mean."""
        every = floats(limits)
        shares = np.ones(every.size) if weights is None else floats(weights)
        finite = np.isfinite(every)
        if not finite.any():
            return None
        amounts, position = np.unique(every[finite], return_inverse=True)
        masses = np.bincount(position, shares[finite])
        if amounts.size > _MOST_LIMITS:
            group = np.arange(amounts.size) * _MOST_LIMITS // amounts.size
            amounts, masses = (
                np.bincount(group, masses * amounts) / np.bincount(group, masses),
                np.bincount(group, masses),
            )
        later = np.append(np.cumsum(masses[::-1])[-2::-1], 0.0)
        return cls(floats(amounts), floats((later + shares[~finite].sum()) / shares.sum()))

    @property
    def largest(self) -> float:
        return math.inf if self.beyond[-1] else float(self.amounts[-1])

    def over(self, threshold: float) -> "PolicyLimits | None":
        """Those of the policies that can have a loss above the threshold."""
        kept = above(self.amounts, threshold)
        return (
            PolicyLimits(self.amounts[kept], self.beyond[kept] / self.shares[np.argmax(kept)]) if kept.any() else None
        )

    @cached_property
    def shares(self) -> Floats:
        """The share of policies that reach into each stretch: up to the first amount, and then from each."""
        return np.append(1.0, self.beyond)

    def stretch_of(self, losses: ArrayLike) -> Ints:
        return np.asarray(np.searchsorted(self.amounts, floats(losses), "right"))


def limited(law: Severity, limits: PolicyLimits | None) -> Severity:
    return law if limits is None else Limited(law, limits)


@dataclass(frozen=True, eq=False)
class Limited(Severity):
    """min(X, limit), with the limit drawn apart from X: its survival is that of X times the share of limits above."""

    family: ClassVar[str] = "limited"
    law: Severity
    limits: PolicyLimits

    def survival(self, loss: ArrayLike) -> Floats:
        return floats(self.law.survival(loss) * self.limits.shares[self.limits.stretch_of(loss)])

    def inverse_survival(self, chance: ArrayLike) -> Floats:
        amounts, chances = self.limits.amounts, floats(chance)
        stretch = np.searchsorted(-self.survival(amounts), -chances)
        free = self.law.inverse_survival(np.minimum(chances / self.limits.shares[stretch], 1.0))
        return floats(np.clip(free, np.append(0.0, amounts)[stretch], np.append(amounts, np.inf)[stretch]))

    @cached_property
    def _to_last(self) -> Floats:
        """The layer mean from each limit to the last."""
        if self.limits.amounts.size == 1:
            return np.zeros(1)
        between = self.law.cell_means(self.limits.amounts) * self.limits.beyond[:-1]
        return np.append(np.cumsum(between[::-1])[::-1], 0.0)

    def layer_mean(self, bottom: ArrayLike, top: ArrayLike) -> Floats:
        amounts, shares = self.limits.amounts, self.limits.shares
        low, high = np.broadcast_arrays(*(np.minimum(floats(end), self.limits.largest) for end in (bottom, top)))
        first, last = self.limits.stretch_of(low), self.limits.stretch_of(high)
        is_across = last > first
        leaves, enters = np.minimum(first, amounts.size - 1), np.maximum(last - 1, 0)
        start = shares[first] * self.law.layer_mean(low, np.where(is_across, amounts[leaves], high))
        end = shares[last] * self.law.layer_mean(
            np.where(is_across, amounts[enters], low), np.where(is_across, high, low)
        )
        return floats(start + end + is_across * (self._to_last[leaves] - self._to_last[enters]))

    def layer_square(self, bottom: float, top: float) -> float:
        amounts, shares = self.limits.amounts, self.limits.shares
        inside = np.flatnonzero((amounts > bottom) & (amounts < top)).tolist()
        cut = sum((shares[n] - shares[n + 1]) * self.law.layer_square(bottom, float(amounts[n])) for n in inside)
        whole = float(shares[np.searchsorted(amounts, top)])
        return float(cut + (whole * self.law.layer_square(bottom, top) if whole else 0.0))
