"""The Bayesian view of a price: the mean over all plausible tails and frequencies, with its interval."""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from pricing_engine.arrays import Floats, floats
from pricing_engine.contracts.layer import Layer
from pricing_engine.credibility.bayes import posterior
from pricing_engine.laws.gpd import GPD
from pricing_engine.memo import memo
from pricing_engine.models.uncertainty import CONFIDENCE, Evidence, Scenarios, gpd_costs
from pricing_engine.tails.fit import tail_sample
from pricing_engine.tails.intervals import Interval, central_interval

_DRAWS = 2048
_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True)
class BayesPrice:
    """Pure premiums. An unlimited layer has no mean if a shape of 1 is still plausible."""

    mean: float | None
    interval: Interval


class BayesView:
    """The tail's count has Jeffreys' prior. Each loss of the body has an exponential weight (a Bayesian bootstrap)."""

    def __init__(self, evidence: Evidence, market: GPD | None) -> None:
        from scipy.special import gammaincinv

        excesses, censored = tail_sample(evidence.losses, evidence.threshold, evidence.censored)
        self.evidence, self.posterior = evidence, posterior(excesses, market, censored)
        self._tail_count = excesses.size + 0.5
        # Draws are spread evenly rather than at random, so the view needs no seed and has little noise.
        chances = (np.arange(1, _DRAWS + 1) * _GOLDEN) % 1
        knots = (1 - np.cos(np.linspace(0.02, math.pi - 0.02, 200))) / 2
        self._counts = np.interp(chances, knots, gammaincinv(self._tail_count, knots))
        self._picks = self.posterior.spread_evenly(_DRAWS)

    def price(self, layer: Layer) -> BayesPrice:
        grid, sizes = self.posterior, self.evidence.body_sizes(layer.retention)
        rng = np.random.default_rng(0)
        level = self.evidence.count_levels(rng, _DRAWS)
        body: Floats = floats([rng.standard_gamma(size, _DRAWS) * level for size in sizes]).reshape(-1, _DRAWS)
        costs = gpd_costs(grid.shapes[self._picks], grid.scales[self._picks])
        draws = Scenarios(self.evidence, self._counts * level, costs, body)
        premiums = draws.pure_premiums(layer)

        # A remote layer's mean comes from rare heavy tails that the draws can miss. The whole grid gives the mean
        # without annual terms, and the draws only the share of it that the terms leave.
        plain = Layer(layer.limit, layer.retention, alae_load=layer.alae_load)
        ones = np.ones(grid.weights.size)
        whole = Scenarios(
            self.evidence, self._tail_count * ones, gpd_costs(grid.shapes, grid.scales), np.outer(sizes, ones)
        )
        mean = float(np.sum(grid.weights * whole.pure_premiums(plain)))
        interval = central_interval(premiums, CONFIDENCE)
        if math.isinf(min(layer.limit, self.evidence.largest)) and grid.reaches_infinite_mean:
            return BayesPrice(float(premiums.mean()) if math.isfinite(layer.annual_limit) else None, interval)
        if dataclasses.replace(layer, reinstatement_rates=None) != plain or layer.paid_bands:
            mean *= float(premiums.sum() / max(draws.pure_premiums(plain).sum(), 1e-300))
        return BayesPrice(mean, interval)


@memo
def bayes_price(evidence: Evidence, market: GPD | None, layer: Layer) -> BayesPrice:
    return BayesView(evidence, market).price(layer)
