"""Per-risk layers priced from the profile, and weighed against the claims."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from pricing_engine.arrays import Floats, above
from pricing_engine.contracts.layer import Layer
from pricing_engine.exposure.claim_law import ClaimTable, tabulate
from pricing_engine.exposure.profile import Profile
from pricing_engine.exposure.risks import Risks, risks_of
from pricing_engine.exposure.weight import DEFAULT_ERROR, error_factors, experience_weight, likely_counts
from pricing_engine.history.experience import Experience
from pricing_engine.inputs import LayerInput
from pricing_engine.laws.limited import PolicyLimits
from pricing_engine.memo import memo
from pricing_engine.rating.blend import Laws, View, blend
from pricing_engine.tails.intervals import Interval

_ROUND_STEPS = (1, 2, 5)
_MOST_AMOUNTS = 12


@dataclass(frozen=True)
class CountCheck:
    """The claims above an amount over the whole history: as the profile expects them, and as they were."""

    amount: float
    expected: float
    actual: int
    fewest: float
    most: float

    @property
    def is_misfit(self) -> bool:
        return not self.fewest <= self.actual <= self.most


@dataclass(frozen=True, eq=False)
class LayerExposure:
    """`costs` is by row of the profile, before annual terms. Without a model of the claims there is no blend.

    `weight` is the claims' in the blend: the one typed, or else the one `calculated` from that `credible` count.
    """

    profile: View
    costs: Floats
    check: CountCheck | None = None
    claims: View | None = None
    blended: View | None = None
    weight: float | None = None
    calculated: float | None = None
    credible: float | None = None

    def quoted(self, basis: str) -> View:
        if basis == "blend" and self.blended:
            return self.blended
        return self.profile if basis == "exposure" or self.claims is None else self.claims


@dataclass(frozen=True, eq=False)
class ExposureRating:
    """`volume` is the EPI over the profile's premium. `floor` is the lowest retention that the table serves."""

    profile: Profile
    volume: float
    error: float
    table: ClaimTable
    floor: float
    history: Experience | None

    @property
    def risks(self) -> Risks:
        return self.table.risks

    @property
    def listed_from(self) -> float | None:
        """The amount above which the history has every claim."""
        history = self.history
        return max(float(history.reporting.max()), history.complete_from) if history and history.losses.size else None

    def check(self, amount: float) -> CountCheck | None:
        if self.history is None or self.listed_from is None:
            return None
        amount = max(amount, self.listed_from)
        expected = self.history.exposure * self.risks.count_above(amount)
        actual = int(above(self.history.losses, amount).sum())
        return CountCheck(amount, expected, actual, *likely_counts(expected, self.error))

    def checks(self, retentions: list[float]) -> list[CountCheck]:
        """At the retentions, and at round amounts up to the largest claim."""
        if self.history is None or self.listed_from is None:
            return []
        top = float(self.history.losses[-1])
        powers = range(math.floor(math.log10(max(self.listed_from, 1e-6 * top))), math.ceil(math.log10(top)) + 1)
        steps = [float(f"{step}e{power}") for power in powers for step in _ROUND_STEPS]
        amounts = [amount for amount in steps if self.listed_from <= amount < 2.5 * top][-_MOST_AMOUNTS:]
        wanted = sorted({max(amount, self.listed_from) for amount in (*amounts, *retentions)})
        return [check for amount in wanted if (check := self.check(amount))]

    def laws(self, floor: float, *marks: float) -> Laws:
        """Of the claims above the floor."""
        return Laws(*self.table.laws(floor, marks))

    def of_layer(self, layer: LayerInput, terms: Layer, claims: View | None) -> LayerExposure:
        costs, laws = self.risks.costs(terms.retention, terms.top), self.laws(terms.retention, terms.top)
        interval = Interval(*(laws.premium_at(terms, factor) for factor in error_factors(self.error)))
        profile, check = View(laws, laws.price(terms), interval), self.check(terms.retention)
        if claims is None or self.history is None or check is None:
            return LayerExposure(profile, costs, check)
        credible = self.history.exposure * self.risks.count_above(terms.retention)
        credible = max(credible, check.actual) if check.is_misfit else credible
        calculated = experience_weight(credible, self.error)
        weight = calculated if layer.experience_weight is None else layer.experience_weight
        blended = blend(claims, profile, weight, terms)
        return LayerExposure(profile, costs, check, claims, blended, weight, calculated, credible)


def alae_ratio(history: Experience, threshold: float) -> float:
    """The ALAE of the losses above the threshold, over those losses without it."""
    if history.steps is None:
        return 0.0
    large, steps = above(history.losses, threshold), history.steps
    return float(steps.alae[large].sum() / np.minimum(steps.developed, steps.limits)[large].sum())


def limits_of_profile(profile: Profile, threshold: float, load: float) -> PolicyLimits | None:
    """Its policy limits, each weighing as the claims that it sends above the threshold. None if it gives none."""
    if profile.is_property.all() and np.isnan(profile.policy_limits).all():
        return None
    limits, counts = np.hstack([part.reaching(threshold) for part in risks_of(profile, load=load).parts])
    return PolicyLimits.of(limits[counts > 0], counts[counts > 0])


@partial(memo, kept=4)
def _table(profile: Profile, volume: float, cap: float, load: float, floor: float) -> ClaimTable:
    return tabulate(risks_of(profile, volume, cap, load), floor)


def rate_exposure(
    profile: Profile,
    epi: float,
    error: float | None,
    floor: float,
    history: Experience | None,
    cap: float = np.inf,
    load: float = 1.0,
) -> ExposureRating:
    volume = epi / profile.premium
    table = _table(profile, volume, cap, load, floor)
    return ExposureRating(profile, volume, DEFAULT_ERROR if error is None else error, table, floor, history)
