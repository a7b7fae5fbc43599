"""A layer's yearly claims as two laws, and the blend of two such pairs before the annual terms."""

import math
from dataclasses import dataclass
from functools import cached_property

from pricing_engine.annual.exact import LayerPrice, price_layer
from pricing_engine.annual.sources import Source
from pricing_engine.contracts.layer import Layer
from pricing_engine.laws.counts import NegativeBinomial, Poisson
from pricing_engine.laws.protocols import Count, Severity
from pricing_engine.laws.reinsured import capped
from pricing_engine.laws.spliced import Mixture
from pricing_engine.memo import memo
from pricing_engine.tails.intervals import Interval

_exact_price = memo(price_layer)
_RANGE_TOLERANCE = 1e-4


@dataclass(frozen=True)
class Laws:
    """`frequency` counts the claims that `severity` describes, which are `uncapped` ones that stop at `cap`."""

    frequency: Count
    uncapped: Severity
    cap: float = math.inf

    @cached_property
    def severity(self) -> Severity:
        return capped(self.uncapped, self.cap)

    @property
    def size(self) -> float | None:
        return self.frequency.size if isinstance(self.frequency, NegativeBinomial) else None

    def count_above(self, claim: float) -> float:
        return self.frequency.mean * float(self.severity.survival(claim))

    def cost(self, layer: Layer) -> float:
        """Before its annual terms."""
        return self.frequency.mean and self.frequency.mean * float(self.severity.layer_mean(layer.retention, layer.top))

    def price(self, layer: Layer) -> LayerPrice:
        return _exact_price(self.frequency, self.severity, layer)

    def premium_at(self, layer: Layer, factor: float) -> float:
        """The pure premium, were there that many times the claims."""
        count = _count(factor * self.frequency.mean, self.size)
        return _exact_price(count, self.severity, layer, _RANGE_TOLERANCE).pure_premium

    def source(self, floor: float) -> Source:
        return Source(self.frequency.mean, self.size, self.uncapped, floor, floor, self.cap)


@dataclass(frozen=True)
class View:
    """A layer as one source of evidence prices it. `interval` is a 90% range for the pure premium."""

    laws: Laws
    price: LayerPrice
    interval: Interval | None


def _count(mean: float, size: float | None) -> Count:
    return Poisson(mean) if size is None else NegativeBinomial(mean, size)


def blend_laws(claims: Laws, profile: Laws, weight: float, retention: float) -> Laws:
    """The yearly number of claims above any amount is weight * the claims' + (1 - weight) * the profile's.

    Only the claims' part varies by more than Poisson, so the size keeps the variance of the layer's count.
    """
    own, other = weight * claims.frequency.mean, (1 - weight) * profile.frequency.mean
    if not own:
        return profile
    if not other:
        return Laws(_count(own, claims.size), claims.uncapped, claims.cap)
    hits, more = weight * claims.count_above(retention), (1 - weight) * profile.count_above(retention)
    size = claims.size * (1 + more / hits) ** 2 if claims.size and hits > 1e-6 * more else None
    return Laws(_count(own + other, size), Mixture(own / (own + other), claims.uncapped, profile.severity), claims.cap)


def blend(claims: View, profile: View, weight: float, layer: Layer) -> View:
    laws, interval = blend_laws(claims.laws, profile.laws, weight, layer.retention), None
    if weight in (0, 1):
        interval = claims.interval if weight else profile.interval
    elif claims.interval and profile.interval:
        interval = Interval(
            weight * claims.interval.lower + (1 - weight) * profile.interval.lower,
            weight * claims.interval.upper + (1 - weight) * profile.interval.upper,
        )
    return View(laws, laws.price(layer), interval)
