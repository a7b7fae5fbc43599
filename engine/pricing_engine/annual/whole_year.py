"""The law of a year's whole loss: large single claims, events of several claims, and a lognormal for the rest."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pricing_engine.annual.sources import Source, similar
from pricing_engine.arrays import Floats, Ints, floats
from pricing_engine.contracts.occurrences import NO_LOSSES, Losses

Streams = Callable[[int], np.random.Generator]


@dataclass(frozen=True, eq=False)
class Clusters:
    """Events of several claims. Each past one recurs at its yearly rate, times a lognormal factor of mean 1."""

    totals: Floats
    rates: Floats
    spread: float

    @property
    def mean(self) -> float:
        return float(np.sum(self.rates * self.totals))

    def draw(self, years: int, rng: np.random.Generator) -> tuple[Losses, Ints]:
        """The events, and the past one that each is like."""
        rate = float(self.rates.sum())
        year = np.repeat(np.arange(years), rng.poisson(rate, years))
        like = rng.choice(self.totals.size, year.size, p=self.rates / rate)
        return Losses(year, self.totals[like] * rng.lognormal(-(self.spread**2) / 2, self.spread, year.size)), like


@dataclass(frozen=True, eq=False)
class Singles:
    """The share of large claims that stand alone, for those above each of some rising amounts up to the next."""

    bottoms: Floats
    shares: Floats

    def among(self, claims: Losses, rng: np.random.Generator) -> Losses:
        band = np.maximum(np.searchsorted(self.bottoms, claims.amounts) - 1, 0)
        kept = rng.random(band.size) < self.shares[band]
        return Losses(claims.year[kept], claims.amounts[kept])


@dataclass(frozen=True)
class Remaining:
    """A lognormal, plus `link` for each unit of the clusters' loss or, with no clusters, for each large claim."""

    mean: float
    deviation: float
    link: float = 0.0

    def draw(self, driver: Floats, rng: np.random.Generator) -> Floats:
        if self.mean <= 0:
            return self.link * driver
        variance = math.log1p((self.deviation / self.mean) ** 2)
        return self.link * driver + self.mean * rng.lognormal(-variance / 2, math.sqrt(variance), driver.size)


@dataclass(frozen=True, eq=False)
class Cessions:
    """A surplus's share of past large losses in rising order of loss, of each cluster, and of the remaining losses.

    No risk is ceded for more than `capacity`, so no loss is, however far beyond the past ones it is drawn.
    """

    losses: Floats
    shares: Floats
    clusters: Floats
    remaining: float
    capacity: float


@dataclass(frozen=True, eq=False)
class DrawnYears:
    """`large` are the single claims, `bad` their sum with the clusters, and `surplus` what such a treaty takes."""

    large: Losses
    bad: Floats
    totals: Floats
    surplus: Floats | None


@dataclass(frozen=True, eq=False)
class WholeYear:
    """`claims` draws every large claim; `singles` thins out those that `clusters` stands for."""

    remaining: Remaining
    claims: Source | None = None
    singles: Singles | None = None
    clusters: Clusters | None = None
    cessions: Cessions | None = None

    def mean(self, cap: float = math.inf) -> float:
        """Exact, with no single claim above the cap. It is infinite if theirs is."""
        count = cost = 0.0
        if (source := self.claims) is not None:
            bands = self.singles or Singles(floats([source.split]), np.ones(1))
            cap, reach = min(cap, source.cap), source.severity.survival(bands.bottoms)
            low = np.minimum(bands.bottoms, cap)
            high = np.append(low[1:], cap)
            # By parts, the claims from one bottom to the next cost the layer between them and the step in low x reach.
            costs = source.severity.layer_mean(low, high) - np.diff(low * reach, append=0.0)
            count = source.mean * float(np.sum(bands.shares * -np.diff(reach, append=0.0)))
            cost = source.mean * float(np.sum(bands.shares[bands.shares > 0] * costs[bands.shares > 0]))
        clustered = self.clusters.mean if self.clusters else 0.0
        return cost + clustered + self.remaining.mean + self.remaining.link * (clustered if self.clusters else count)

    def has_variance(self, cap: float = math.inf) -> bool:
        source = self.claims
        return source is None or math.isfinite(source.severity.layer_square(0.0, min(cap, source.cap)))

    def draw(self, years: int, stream: Streams, large: Losses | None) -> DrawnYears:
        """`large` are the large claims, if they have been drawn from this law already."""
        if large is None:
            large = NO_LOSSES if self.claims is None else self.claims.draw(years, stream(5))[0]
        if self.singles is not None:
            large = self.singles.among(large, stream(6))
        events, like = self.clusters.draw(years, stream(7)) if self.clusters else (NO_LOSSES, NO_LOSSES.year)
        clustered = events.by_year(years)
        driver = clustered if self.clusters else floats(np.bincount(large.year, minlength=years))
        bad, remaining = large.by_year(years) + clustered, self.remaining.draw(driver, stream(3))
        surplus = None
        if (cessions := self.cessions) is not None:
            shares = cessions.shares[similar(cessions.losses, large.amounts, stream(4))]
            surplus = (
                Losses(large.year, np.minimum(shares * large.amounts, cessions.capacity)).by_year(years)
                + Losses(events.year, cessions.clusters[like] * events.amounts).by_year(years)
                + cessions.remaining * remaining
            )
        return DrawnYears(large, bad, bad + remaining, surplus)
