"""The frequency and severity laws that every layer is priced from."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from pricing_engine.arrays import Floats, above, at_least, distinct_count
from pricing_engine.errors import PricingError, require
from pricing_engine.inputs import Settings
from pricing_engine.laws.counts import NegativeBinomial, Poisson
from pricing_engine.laws.limited import PolicyLimits, limited
from pricing_engine.laws.protocols import Count, Severity
from pricing_engine.laws.reinsured import capped
from pricing_engine.laws.spliced import Composite, evenly_mixed
from pricing_engine.models.predictive_tail import predictive_tail
from pricing_engine.models.tail_law import FEW_EXCEEDANCES, Tail, choose_tail
from pricing_engine.models.thresholds import Suits, Thresholds, choose_thresholds
from pricing_engine.models.uncertainty import Evidence
from pricing_engine.notes import Gravity, Notes, amount, counted
from pricing_engine.tails.censoring import Censored, among, in_order
from pricing_engine.tails.diagnostics import starts_above
from pricing_engine.tails.fit import LEAST_DISTINCT
from pricing_engine.tails.predictive import ladder_law

_SIDE_SAMPLES = 1_000  # for the credibility factor of a tail that is only shown for comparison


@dataclass(frozen=True, eq=False)
class Model:
    """`frequency` counts, and `severity` describes, the as-if `losses` from the modelling threshold up.

    `settings` holds the market law in force. With a `size`, counts are negative binomial. `censored` flags the
    losses that sit at a cap or a policy limit: the tail is then that of the losses before it.
    No loss is priced above `cap`, nor a loss of the tail above its policy's limit. Neither plays a part in the fit,
    and the losses of the body have met their limits already.
    """

    thresholds: Thresholds
    losses: Floats
    exposure: float
    tail: Tail
    settings: Settings
    size: float | None = None
    censored: Censored = None
    cap: float = math.inf
    limits: PolicyLimits | None = None

    @cached_property
    def frequency(self) -> Count:
        return self.count_of(self.losses.size)

    def count_of(self, claims: int) -> Count:
        """The yearly law of losses of which the history has that many."""
        return (
            Poisson(claims / self.exposure)
            if self.size is None
            else NegativeBinomial(claims / self.exposure, self.size)
        )

    @cached_property
    def uncapped(self) -> Severity:
        """Within the policies' limits, but before `cap`."""
        if self.limits and len(self.tail.rungs) > 1:  # each rung has a body of its own, which has met its limits
            return evenly_mixed([model.uncapped for model in self.by_rung])
        return limited(Composite(self.losses, self.tail.law), self.limits and self.limits.over(self.thresholds.tail))

    @cached_property
    def by_rung(self) -> list["Model"]:
        """A predictive model is the mean of these."""
        tails = ((rung, ladder_law(self.losses, [rung])) for rung in self.tail.rungs)
        return [
            dataclasses.replace(
                self,
                thresholds=dataclasses.replace(self.thresholds, tail=rung.threshold),
                tail=dataclasses.replace(self.tail, law=law, own=rung.mean_law, rungs=(rung,)),
            )
            for rung, law in tails
        ]

    @property
    def severity(self) -> Severity:
        return capped(self.uncapped, self.cap)

    def evidence(self, years: int) -> Evidence:
        return Evidence(
            self.losses, self.thresholds.tail, self.exposure, years, self.size, self.censored, self.cap, self.limits
        )

    def with_tail(self, tail: Tail) -> "Model":
        return dataclasses.replace(
            self, thresholds=dataclasses.replace(self.thresholds, tail=tail.fit.threshold), tail=tail
        )

    def with_tail_at(self, threshold: float) -> "Model":
        """The model that another tail threshold would give."""
        return self.with_tail(choose_tail(self.losses, threshold, self.settings, _SIDE_SAMPLES, self.censored))


def positive_losses(losses: ArrayLike, censored: ArrayLike | None = None) -> tuple[Floats, Censored]:
    """The losses above 0, in rising order, with their flags."""
    rising, flags = in_order(losses, censored)
    require(rising[-1] > 0, "No loss is above 0. Give the cedant's large losses.", "claims")
    return rising[rising > 0], among(flags, rising > 0)


def fit_model(
    losses: ArrayLike,
    exposure: float,
    reporting: float | None,
    retention: float,
    settings: Settings,
    notes: Notes,
    find_market: Callable[[float], Severity | None] | None = None,
    censored: ArrayLike | None = None,
    suits: Suits | None = None,
) -> Model:
    """The composite model of as-if losses seen over `exposure` years, for layers from `retention` up.

    `find_market` gives the market law once the tail threshold is known. With it, a market law that does not suit
    gets a warning and is left out, unless the tail law asked for needs one.

    `censored` is true for each loss, in the order given, that sits at a cap or a policy limit. It censors the fit,
    and caps no price.
    """
    losses, flags = positive_losses(losses, censored)
    thresholds = choose_thresholds(
        losses, float(losses[0]) if reporting is None else reporting, retention, settings, notes, flags, suits
    )
    is_typed = settings.tail_threshold is not None or settings.modelling_threshold is not None
    _check_variety(losses, thresholds.tail, follows_reporting=reporting is not None and not is_typed)
    settings = settings.for_fitting
    try:
        if find_market is not None:
            settings = dataclasses.replace(settings, market_law=find_market(thresholds.tail))
        tail = _fit_tail(losses, thresholds, settings, flags)
    except PricingError as error:
        if find_market is None or not error.about.startswith("market") or settings.tail_law in ("distorted", "mixture"):
            raise
        notes.warn(f"The market law is not used. {error}")
        settings = dataclasses.replace(settings, market_law=None)
        tail = _fit_tail(losses, thresholds, settings, flags)
    kept = at_least(losses, thresholds.modelling)
    return Model(thresholds, losses[kept], exposure, tail, settings, censored=among(flags, kept))


def _fit_tail(losses: Floats, thresholds: Thresholds, settings: Settings, censored: Censored) -> Tail:
    if thresholds.rungs:
        return predictive_tail(losses, thresholds.rungs, settings, censored)
    return choose_tail(losses, thresholds.tail, settings, censored=censored)


def _check_variety(losses: Floats, tail: float, follows_reporting: bool) -> None:
    """The fit would refuse these too, but could only advise a lower threshold, which here is not typed or no cure."""
    distinct, usable = distinct_count(losses), distinct_count(losses[above(losses, tail)])
    need = f"and a tail needs at least {LEAST_DISTINCT}."
    require(
        distinct >= LEAST_DISTINCT,
        f"The losses come to {counted(distinct, 'different amount')}, {need} Add claims, or check that these "
        "are the losses before any cap.",
        "tail_threshold",
    )
    require(
        usable >= LEAST_DISTINCT or not follows_reporting,
        f"The losses above {amount(tail)} come to {counted(usable, 'different amount')}, {need} Add claims, or set "
        "a lower Reporting threshold if the listing is complete from there.",
        "tail_threshold",
    )


def review_tail(model: Model, notes: Notes) -> None:
    tail = model.tail
    count, threshold = tail.fit.exact_exceedances, tail.fit.threshold
    notes.add(tail.notes)
    if count < FEW_EXCEEDANCES:
        noun = "claim" if tail.fit.censored is None else "uncapped claim"
        notes.warn(
            f"The tail rests on only {counted(count, noun)} above {amount(threshold)}, so prices above that "
            "are very uncertain.",
            gravity=Gravity.DOUBT,
        )
    if tail.own is not None and tail.own.shape >= 1:
        notes.warn(
            f"The tail's shape is {tail.own.shape:.2f}. From 1 up a loss has no finite mean, and a layer's price "
            "is driven by its limit. Check the largest claims."
        )
    for start, name in ((threshold, "tail"), (model.thresholds.modelling, "modelling")):
        beyond = model.losses[above(model.losses, start)]
        if starts_above(beyond, start):
            notes.warn(
                f"There is no claim between the {name} threshold, {amount(start)}, and "
                f"{amount(float(beyond[0]))}, which is "
                "too wide a gap to be chance. The fit is then wrong: check the thresholds' unit, or look for a "
                "stray small claim.",
                gravity=Gravity.SLIP,
            )
            break
    tied = int(np.count_nonzero(at_least(model.losses, threshold))) - tail.fit.exceedances
    if tied >= max(3, count // 10):
        notes.warn(
            f"{tied:,} claims equal the tail threshold, {amount(threshold)}, and so are not in the tail. "
            "Try a Tail threshold just above or below it."
        )
