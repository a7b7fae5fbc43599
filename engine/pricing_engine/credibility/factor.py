"""The credibility factor c: how plausible the cedant's fitted shape is for a sample of the market."""

import numpy as np

from pricing_engine.arrays import Floats
from pricing_engine.errors import require
from pricing_engine.laws.gpd import growth
from pricing_engine.memo import memo
from pricing_engine.tails.censoring import Censored, censored_alike
from pricing_engine.tails.likelihood import fit_batch
from pricing_engine.tails.resampling import block_sizes

DEFAULT_SAMPLES = 10_000
DEFAULT_SEED = 0


@memo
def market_shapes(market_shape: float, size: int, samples: int, seed: int, censored: Censored = None) -> Floats:
    """The shapes fitted to simulated market samples of that size, censored alike. The scale does not matter."""
    require(0 <= market_shape <= 5, f"The market shape is {market_shape:g}. It must lie between 0 and 5.", "market_law")
    rng = np.random.default_rng(seed)
    blocks = (censored_alike(rng.standard_exponential((rows, size)), censored) for rows in block_sizes(samples, size))
    return np.concatenate([fit_batch(growth(market_shape, block), censored).shape for block in blocks])


def credibility_factor(
    shape: float,
    size: int,
    market_shape: float,
    samples: int = DEFAULT_SAMPLES,
    seed: int = DEFAULT_SEED,
    censored: Censored = None,
) -> float:
    """The chance that a market sample of the cedant's size is fitted a shape no higher than the cedant's."""
    return float(np.mean(market_shapes(market_shape, size, samples, seed, censored) <= shape))
