"""How far a price could be wrong: many plausible models, priced together."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pricing_engine.annual.scenarios import pure_premiums
from pricing_engine.arrays import Floats, Ints, above, at_least, floats
from pricing_engine.contracts.layer import Layer
from pricing_engine.laws.counts import NegativeBinomial, Poisson
from pricing_engine.laws.gpd import GPD, excess_layer_mean
from pricing_engine.laws.limited import PolicyLimits
from pricing_engine.tails.censoring import Censored

CONFIDENCE = 0.9
_SINGLES = 200  # body losses that get a weight each; below them, neighbours share one

TailCosts = Callable[[Floats], Floats]
"""From rising excesses, each scenario's (a row) mean cost of one tail loss between each excess and the next."""


def gpd_costs(shapes: Floats, scales: Floats) -> TailCosts:
    return lambda edges: excess_layer_mean(shapes[:, None], scales[:, None], edges[:-1], edges[1:])


@dataclass(frozen=True, eq=False)
class Evidence:
    """Rising as-if losses seen over `exposure` years, and the tail threshold. `size` makes the counts negative
    binomial, and `censored` flags the losses at a cap or a policy limit.
    No loss is priced above `cap`, nor a loss of the tail above its policy's limit. Neither plays a part in the fit.

    `doubt` is what the losses themselves cannot show, such as the error of their development: the standard deviation
    of the log of a factor on the whole yearly cost.

    The body, the losses not above the threshold, is taken from the top down in groups that do not depend on how far
    down it goes. So one layer's interval does not depend on the other layers.
    """

    losses: Floats
    threshold: float
    exposure: float
    years: int = 1
    size: float | None = None
    censored: Censored = None
    cap: float = math.inf
    limits: PolicyLimits | None = None
    doubt: float = 0.0

    @cached_property
    def tail_limits(self) -> PolicyLimits | None:
        return self.limits and self.limits.over(self.threshold)

    @property
    def largest(self) -> float:
        return min(self.cap, self.tail_limits.largest if self.tail_limits else math.inf)

    @cached_property
    def _body(self) -> Floats:
        return self.losses[~above(self.losses, self.threshold)][::-1]

    def body_sizes(self, retention: float) -> Ints:
        """The number of losses in each group that can reach above the retention."""
        body = self._body
        reaching = np.count_nonzero((body > retention) | at_least(body, float(body[0]))) if body.size else 0
        ends = [0]
        while ends[-1] < reaching and retention < self.threshold:
            ends.append(min(ends[-1] + max(1, ends[-1] // (_SINGLES // 2)), body.size))
        return np.diff(ends).astype(np.int64)

    def body_costs(self, edges: Floats) -> Floats:
        """The mean cost of a loss of each of those groups between rising amounts, as the composite law has it."""
        sizes = self.body_sizes(float(edges[0]))
        losses, last = self._body[: sizes.sum()], float(self._body[0])
        costs = np.diff(np.minimum(losses[:, None], edges), axis=1)
        if self.threshold > last:
            costs[at_least(losses, last)] = GPD(-1.0, self.threshold - last, last).layer_mean(edges[:-1], edges[1:])
        return floats(np.add.reduceat(costs, np.cumsum(sizes) - sizes) / sizes[:, None])

    def count_levels(self, rng: np.random.Generator, scenarios: int) -> Floats:
        """A factor on all of a scenario's counts, for `doubt` and for what over-dispersed years add. Its mean is 1."""
        levels = np.ones(scenarios)
        if self.size is not None:
            levels = rng.gamma(self.years * self.size, 1 / (self.years * self.size), scenarios)
        return levels * rng.lognormal(-(self.doubt**2) / 2, self.doubt, scenarios) if self.doubt else levels


@dataclass(frozen=True, eq=False)
class Scenarios:
    """Each has its own number of losses in the tail and in each group of the body (a row of `body_counts`)."""

    evidence: Evidence
    tail_counts: Floats
    tail_costs: TailCosts
    body_counts: Floats

    def pure_premiums(self, layer: Layer) -> Floats:
        size = self.evidence.size
        return pure_premiums(self.yearly_costs, Poisson(1.0) if size is None else NegativeBinomial(1.0, size), layer)

    def _within_limits(self, edges: Floats) -> Floats:
        """The tail's costs between amounts from the threshold up."""
        threshold, limits = self.evidence.threshold, self.evidence.tail_limits
        if limits is None:
            return self.tail_costs(edges - threshold)
        inside = limits.amounts[(limits.amounts > edges[0]) & (limits.amounts < edges[-1])]
        fine = np.insert(edges, np.searchsorted(edges, inside), inside)
        starts = np.arange(edges.size - 1) + np.searchsorted(inside, edges[:-1], "right")
        costs = self.tail_costs(fine - threshold) * limits.shares[limits.stretch_of(fine[:-1])]
        return floats(np.add.reduceat(costs, starts, axis=1))

    def yearly_costs(self, edges: Floats) -> Floats:
        threshold, counts = self.evidence.threshold, self.tail_counts[:, None]
        edges = np.minimum(edges, self.evidence.largest)
        each = np.diff(np.minimum(edges, threshold)) + self._within_limits(np.maximum(edges, threshold))
        total = counts * (np.where(counts > 0, each, 0.0) if math.isinf(edges[-1]) else each)
        if self.evidence.body_sizes(float(edges[0])).size:
            body = self.evidence.body_costs(edges)
            total += np.einsum("gs,gc->sc", self.body_counts[: len(body)], body)
        return floats(total / self.evidence.exposure)
