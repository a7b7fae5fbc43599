"""The law of a year's total cost to a layer, on an even grid, by FFT."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pricing_engine.arrays import Complexes, Floats

# Tilting by exp(-24) over a grid twice the length needed leaves about 1e-11 of wrap-around and as much of rounding.
TILT = 24.0
NOISE = 1e-10
_SMEAR = 4


def grid_step(limit: float, reach: float, cells: int) -> float:
    """A step that covers `reach` within `cells`, and puts the many losses that cost a full limit on a node."""
    step = reach / (cells - 3)
    return limit / math.floor(limit / step) if step <= limit <= 2 * reach else step


@lru_cache(maxsize=8)
def _tilts(cells: int) -> tuple[Floats, Complexes, Complexes]:
    """The tilt of each cell, z - 1 at each frequency, and its inverse."""
    size = 2 * cells
    z_minus_one = np.expm1(-(TILT + 2j * np.pi * np.arange(cells + 1)) / size)
    return np.exp(-TILT / size * np.arange(cells)), z_minus_one, np.reciprocal(z_minus_one)


def total_survival(claim_survival: Floats, pgf_minus_one: Callable[[Complexes], Complexes], cells: int) -> Floats:
    """P(total > j steps) from P(cost of a claim > j steps), along the last axis.

    If D(z) transforms a claim's survival, the total's survival transforms to (Q(1 + (z - 1) D) - 1) / (z - 1).
    """
    tilt, z_minus_one, inverse = _tilts(cells)
    claim = np.fft.rfft(claim_survival * tilt[: claim_survival.shape[-1]], 2 * cells)
    total = np.fft.irfft(pgf_minus_one(z_minus_one * claim) * inverse)[..., :cells] / tilt
    return np.where(total > 1 - 10 * NOISE, 1.0, np.maximum(total, 0.0))


@dataclass(frozen=True)
class Lattice:
    """A year's total Z, with `survival[j]` = P(Z > j * step).

    Rounding claims to the grid keeps their mean but adds `rounding_variance()` to Z.
    """

    step: float
    survival: Floats
    rounding_variance: Callable[[], float]

    def _cell(self, amount: float) -> tuple[int, float]:
        position = amount / self.step
        index = math.floor(position + 1e-9)
        return index, position - index

    def limited_mean(self, amount: float) -> float:
        """E[min(Z, amount)]."""
        index, part = self._cell(amount)
        return self.step * float(self.survival[:index].sum() + part * self.survival[index])

    def limited_square(self, amount: float) -> float:
        """E[min(Z, amount) ^ 2]."""
        index, part = self._cell(amount)
        whole = float(np.sum(self.survival[:index] * (2 * np.arange(index) + 1)))
        last = float(self.survival[index])
        return self.step**2 * (whole + last * part * (2 * index + part)) - self.rounding_variance() * (1 - last)

    def chance_beyond(self, amount: float, inclusive: bool) -> float:
        """P(Z > amount), or P(Z >= amount), on a grid that reaches well past the amount.

        The grid smears a lump of probability over a few cells. So the chance is read a little to the wanted side,
        and carried back along the median slope, which a lump does not move.
        """
        index, part = self._cell(amount)
        cell = max(index - _SMEAR - 1, 0) if inclusive else index + _SMEAR
        slope = float(np.median(np.diff(self.survival[max(index - 4 * _SMEAR, 0) : index + 4 * _SMEAR])))
        return min(max(float(self.survival[cell]) + slope * (index + part - cell - 0.5), 0.0), 1.0)

    def is_beyond_reach(self, amount: float) -> bool:
        return bool(self.survival[self._cell(amount)[0]] < 100 * NOISE * self.survival[0])
