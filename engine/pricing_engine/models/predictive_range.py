"""The doubt about a predictive price: its interval, and how far it leans on the prior."""

import dataclasses
import math
from collections.abc import Sequence

import numpy as np

from pricing_engine.arrays import Floats, floats
from pricing_engine.contracts.layer import Layer
from pricing_engine.memo import memo
from pricing_engine.models.uncertainty import CONFIDENCE, Evidence, Scenarios, gpd_costs
from pricing_engine.tails.intervals import Interval, central_interval
from pricing_engine.tails.predictive import Rung

LEANING = 0.25  # a price that the prior moves by more than this share is set by it
_DRAWS = 2000
_GOLDEN = (math.sqrt(5) - 1) / 2


def _draws(evidence: Evidence, rungs: Sequence[Rung], retention: float) -> list[Scenarios]:
    """As many from each rung: a grid point by its weight, a gamma count in the tail, and weights on the body.

    Grid points and counts are spread evenly, which leaves little noise, and nothing depends on the user's seed.
    """
    size, pooled = _DRAWS // len(rungs), []
    for number, rung in enumerate(rungs):
        own, rng = dataclasses.replace(evidence, threshold=rung.threshold), np.random.default_rng(number)
        picks = rung.at_chances((np.arange(size) + (number + 0.5) / len(rungs)) / size)
        gammas = np.sort(rng.standard_gamma(rung.count + 0.5, 16 * size))
        counts = gammas[((np.arange(1, size + 1) * _GOLDEN) % 1 * gammas.size).astype(np.int64)]
        level = own.count_levels(rng, size)
        groups = own.body_sizes(retention)
        body = rng.standard_gamma(groups[:, None], (groups.size, size)) * level
        pooled.append(Scenarios(own, counts * level, gpd_costs(rung.shapes[picks], rung.scales[picks]), body))
    return pooled


@memo
def predictive_interval(evidence: Evidence, rungs: Sequence[Rung], layer: Layer) -> Interval:
    premiums = [draws.pure_premiums(layer) for draws in _draws(evidence, rungs, layer.retention)]
    return central_interval(np.concatenate(premiums), CONFIDENCE)


@memo
def frequency_band(evidence: Evidence, rungs: Sequence[Rung], amounts: Floats) -> Floats:
    """The 90% interval's two ends (rows) for the yearly number of claims above each of some well-spaced amounts."""
    edges = np.outer(amounts, [1, 1 + 1e-6]).ravel()
    costs = np.concatenate([draws.yearly_costs(edges) for draws in _draws(evidence, rungs, float(amounts[0]))])
    return floats(np.quantile(costs[:, ::2] / (1e-6 * amounts), [(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2], axis=0))


@memo
def prior_effect(evidence: Evidence, rungs: Sequence[Rung], layer: Layer) -> float:
    """The share by which a layer's loss, before annual terms, rises if the prior is heavier by its own spread."""
    plain = Layer(min(layer.limit, layer.aad + layer.annual_limit), layer.retention)
    losses = np.zeros(2)
    for rung in rungs:
        own, ones = dataclasses.replace(evidence, threshold=rung.threshold), np.ones(rung.weights.size)
        body = np.outer(own.body_sizes(plain.retention), ones)
        costs = Scenarios(own, rung.count * ones, gpd_costs(rung.shapes, rung.scales), body).pure_premiums(plain)
        losses += [np.sum(one.weights * costs) for one in (rung, rung.under(rung.prior.heavier))]
    return float(losses[1] / losses[0] - 1) if 0 < losses[0] < math.inf else 0.0
