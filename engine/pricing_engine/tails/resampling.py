"""Drawing a sample again with replacement, many times, in bounded memory."""

from collections.abc import Callable

import numpy as np

from pricing_engine.arrays import Floats, Ints
from pricing_engine.errors import require
from pricing_engine.progress import Progress, silent
from pricing_engine.tails.censoring import Censored

MAX_DRAWS = 200_000_000
_BLOCK = 1_000_000


def block_sizes(samples: int, size: int) -> list[int]:
    """How many samples of that size to work on at a time."""
    require(
        0 < samples * size <= MAX_DRAWS,
        f"{samples:,} samples of {size:,} losses is outside the limit of 1 to {MAX_DRAWS:,} draws. "
        "Raise the tail threshold, or take fewer samples.",
        "tail_threshold",
    )
    rows = max(1, _BLOCK // size)
    return [min(rows, samples - done) for done in range(0, samples, rows)]


def resample_picks(rng: np.random.Generator, rows: int, size: int, censored: Censored) -> Ints:
    """Rows of positions. A row with no exact value has no fit, and is drawn again."""
    picks = rng.integers(size, size=(rows, size))
    while censored is not None and (blind := censored[picks].all(axis=1)).any():
        picks[blind] = rng.integers(size, size=(int(blind.sum()), size))
    return picks


def resampled(
    values: Floats,
    samples: int,
    seed: int,
    statistic: Callable[..., Floats],
    progress: Progress = silent,
    censored: Censored = None,
) -> Floats:
    """`statistic` turns resamples (rows), and their flags if there are any, into results (along its last axis)."""
    rng, sizes, results = np.random.default_rng(seed), block_sizes(samples, values.size), []
    for number, rows in enumerate(sizes):
        progress("Bootstrapping", number / len(sizes))
        picks = resample_picks(rng, rows, values.size, censored)
        results.append(statistic(values[picks]) if censored is None else statistic(values[picks], censored[picks]))
    return np.concatenate(results, axis=-1)
