"""Censored losses: those known only to be at least their amount, because a policy limit or a cap cut them.

Every fit takes `censored`, a flag for each loss, or None if no loss is. A censored loss adds ln S(x) to the
likelihood where an exact one adds ln f(x), so the law fitted is that of the losses before any cap.
"""

import numpy as np
from numpy.typing import ArrayLike

from pricing_engine.arrays import Flags, Floats, Ints, at_least, floats, sorted_losses
from pricing_engine.errors import require

LEAST_PILE = 3
Censored = Flags | None


def pile(losses: Floats) -> Censored:
    """The largest losses, if three or more are equal: the mark of a cap."""
    top = at_least(losses, float(losses.max(initial=0.0))) & (losses > 0)
    return top if np.count_nonzero(top) >= LEAST_PILE else None


def among(censored: Censored, chosen: Flags | Ints | slice) -> Censored:
    """The flags of some of the losses."""
    return None if censored is None or not (kept := censored[chosen]).any() else kept


def in_order(losses: ArrayLike, censored: ArrayLike | None) -> tuple[Floats, Censored]:
    """Rising losses with their flags. A censored loss follows an exact one of its amount, since it is larger."""
    rising = sorted_losses(losses)
    if censored is None:
        return rising, None
    flags = np.asarray(censored, dtype=np.bool_).ravel()
    require(flags.size == rising.size, f"There are {flags.size:,} flags for {rising.size:,} losses. Give one for each.")
    return rising, among(flags, np.lexsort((flags, floats(losses).ravel())))


def exact(values: Floats, censored: Censored) -> Floats:
    """The values of one sample that are not censored."""
    return values if censored is None else values[~censored]


def exact_count(values: Floats, censored: Censored) -> Ints | int:
    """How many values are not censored, along the last axis."""
    return int(values.shape[-1]) if censored is None else np.asarray(np.count_nonzero(~censored, axis=-1), np.int64)


def per_exact(values: Floats, censored: Censored) -> Floats:
    """The sum of all values over the number of exact ones, along the last axis: the mean, if none is censored."""
    return floats(values.sum(axis=-1) / exact_count(values, censored))


def on_exact(value: Floats | float, censored: Censored) -> Floats:
    """The value for an exact loss and 0 for a censored one: a term that the density has and the survival lacks."""
    return floats(value) if censored is None else np.where(censored, 0.0, value)


def survival_steps(censored: Flags) -> tuple[Floats, Floats]:
    """Kaplan and Meier's survival just before and just after each rising loss, along the last axis."""
    after = floats(np.cumprod(1 - ~censored / np.arange(censored.shape[-1], 0, -1), axis=-1))
    return np.concatenate([np.ones_like(after[..., :1]), after[..., :-1]], axis=-1), after


def thinned(censored: Censored, size: int) -> Censored:
    """The same pattern of censoring on a smaller rising sample."""
    if censored is None or size >= censored.size:
        return censored
    kept = censored[((np.arange(size) + 0.5) * censored.size / size).astype(np.int64)]
    kept[0] = False
    return among(kept, slice(None))


def censored_alike(exponentials: Floats, censored: Censored) -> Floats:
    """Rows of unit exponential draws, turned into rising samples that are censored at the ranks flagged.

    The gap up to the next exact value is exponential, over the number still at risk (progressive censoring).
    """
    if censored is None:
        return exponentials
    return np.cumsum(exponentials * ~censored / np.arange(censored.size, 0, -1), axis=-1)
