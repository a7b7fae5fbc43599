"""Listings and treaties for the engine's tests."""

import numpy as np
from scipy import stats

from pricing_engine import Layer
from pricing_engine.inputs import Claim, LayerInput, Settings, Treaty
from pricing_engine.rating.programme import price_programme


def ideal_losses(size, shape, scale=10.0, threshold=10.0):
    """A GPD's evenly spaced quantiles: a sample with no noise in it."""
    return stats.genpareto.ppf((np.arange(size) + 0.5) / size, shape, threshold, scale)


def random_losses(seed, size, shape=0.4, scale=10.0, threshold=10.0):
    return stats.genpareto.rvs(shape, threshold, scale, size, random_state=np.random.default_rng(seed))


def over_ten_years(losses):
    return [(2011 + position % 10, float(loss)) for position, loss in enumerate(losses)]


def treaty(claims, layers=(), years=(), **settings):
    """`claims` are (year, loss) or (year, loss, adjustment)."""
    inputs = (LayerInput(f"L{n}", layer) if isinstance(layer, Layer) else layer for n, layer in enumerate(layers, 1))
    return Treaty(
        tuple(Claim(*claim) for claim in claims),
        tuple(years),
        tuple(inputs),
        Settings(**{"simulated_years": 1_000, **settings}),
    )


def priced(claims, layers, years=(), **settings):
    return price_programme(treaty(claims, layers, years, **settings))


def said(notes, words, level="warning"):
    return any(note.level == level and words in note.message for note in notes)
