"""Array types, and the one definition of "above a threshold"."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pricing_engine.errors import require

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Complexes = NDArray[np.complex128]

# Indexing and changes of unit round the last digit, which must not turn a tie into an exceedance.
TIE = 1e-12


def floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)


def sorted_losses(losses: ArrayLike) -> Floats:
    """Losses in rising order, so that nothing computed from them depends on row order."""
    values = np.sort(floats(losses), axis=None)
    require(values.size, "There are no losses. Give at least one.", "claims")
    require(
        math.isfinite(values[0]) and math.isfinite(values[-1]),
        "A loss is not a finite number. Correct or remove it.",
        "claims",
    )
    return values


def above(losses: Floats, threshold: float) -> Flags:
    return losses > threshold + TIE * abs(threshold)


def first_above(rising: Floats, threshold: float) -> int:
    return int(rising.searchsorted(threshold + TIE * abs(threshold), "right"))


def at_least(losses: Floats, threshold: float | Floats) -> Flags:
    return losses >= threshold - TIE * np.abs(threshold)


def excesses_over(losses: Floats, threshold: float) -> Floats:
    return losses[above(losses, threshold)] - threshold


def distinct_count(rising: Floats) -> int:
    """How many different values a sorted array holds, ties judged as everywhere else."""
    return int(rising.size and 1 + np.count_nonzero(np.diff(rising) > TIE * np.abs(rising[1:])))
