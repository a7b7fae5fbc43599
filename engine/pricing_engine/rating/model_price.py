"""Layers priced exactly on one fitted model, of claims or of events, with the doubt about each price."""

import dataclasses
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

from pricing_engine.annual.exact import price_layer
from pricing_engine.annual.sources import Source
from pricing_engine.arrays import above
from pricing_engine.contracts.layer import Layer
from pricing_engine.credibility.bayes import LEAST_SHAPE, MOST_SHAPE, WIDE_SHAPE, WIDE_SHAPE_SPREAD
from pricing_engine.errors import PricingError, require
from pricing_engine.exposure.profile import Profile
from pricing_engine.history.burning_cost import burning_cost
from pricing_engine.history.checks import claims_at_cap, review_history
from pricing_engine.history.development import Development
from pricing_engine.history.experience import Experience
from pricing_engine.history.market_listing import market_from_listing
from pricing_engine.inputs import LayerInput, TailLaw, Treaty
from pricing_engine.laws.protocols import Severity
from pricing_engine.memo import memo
from pricing_engine.models.bayes_view import BayesView, bayes_price
from pricing_engine.models.bootstrap import bootstrap_premium
from pricing_engine.models.comparisons import Alternative, by_threshold, review_dispersion, review_thresholds
from pricing_engine.models.model import Model, fit_model, review_tail
from pricing_engine.models.model_choice import (
    CountChoice,
    SeverityChoice,
    compare_counts,
    compare_severities,
    select_count,
    select_severity,
)
from pricing_engine.models.predictive_range import predictive_interval
from pricing_engine.models.predictive_view import refitted
from pricing_engine.models.thresholds import Suits, check_reporting
from pricing_engine.notes import Notes, amount
from pricing_engine.progress import Progress
from pricing_engine.rating.largest_loss import LargestLoss
from pricing_engine.rating.layer_quote import LayerQuote, quote_layer
from pricing_engine.rating.next_limits import next_limits, suited_thresholds
from pricing_engine.rating.predictive_checks import review_prior
from pricing_engine.rating.timing import Timing
from pricing_engine.tails.censoring import Censored

_exact_price = memo(price_layer)
Doubt = Callable[[Layer], float]
"""What a layer's intervals must add for the error of the development."""


def no_doubt(terms: Layer) -> float:
    return 0.0


@dataclass(frozen=True)
class Job:
    """What every model of one treaty shares."""

    treaty: Treaty
    resample: bool
    notes: Notes
    progress: Progress
    timing: Timing
    development: Development | None

    @property
    def doubt(self) -> Doubt:
        return self.development.doubt if self.development else no_doubt


@dataclass(frozen=True)
class ModelPrice:
    """`model` is what is priced, and `composite` the same unless a single law is selected.

    `censored` flags the losses of the history that sit at a cap. `fit` fits them under another Tail law.
    """

    history: Experience
    retention: float
    model: Model
    composite: Model
    counts: CountChoice
    severities: SeverityChoice
    quotes: tuple[LayerQuote, ...]
    by_threshold: dict[float, Alternative]
    fit: Callable[[TailLaw], Model]
    censored: Censored = None
    alae_load: float = 0.0
    doubt: Doubt = no_doubt

    def with_tail_law(self, tail_law: TailLaw) -> Model | None:
        return refitted(self.composite, self.fit, tail_law)

    @property
    def layers(self) -> list[Layer]:
        return [quote.terms for quote in self.quotes]

    @property
    def source(self) -> Source:
        """The model for simulation. Its split between large and remaining losses is one that no retention moves."""
        model, tail = self.model, self.model.thresholds.tail
        split = min(max(model.thresholds.counting, model.thresholds.modelling), tail) * (1 + 1e-12)
        if not (above(model.losses, split) & ~above(model.losses, tail)).any():
            split = tail * (1 + 1e-12)  # or the last loss of the body would be spread across it
        return Source(model.frequency.mean, model.size, model.uncapped, split, self.retention, model.cap)


@contextmanager
def about_layer(treaty: Treaty, layer: LayerInput) -> Iterator[None]:
    try:
        yield
    except PricingError as error:
        raise PricingError(str(error), error.about, layer=treaty.layers.index(layer)) from error


def price_on_model(
    job: Job,
    history: Experience,
    layers: Sequence[LayerInput],
    retention: float,
    largest: LargestLoss,
    profile: Profile | None,
) -> ModelPrice:
    """Fit the history's losses for layers from `retention` up, and price these layers, each loss on its own."""
    treaty, settings, notes, progress = job.treaty, job.treaty.settings, job.notes, job.progress
    progress("Fitting", 0.0)
    reporting = max(check_reporting(history, settings, retention, notes), history.complete_from)
    censored = claims_at_cap(history, settings, notes)
    suits = suited_thresholds(history, censored, reporting, profile, settings, notes)
    fit = partial(_fit, treaty, history, reporting, retention, censored, suits)
    composite = fit(settings.tail_law, notes)
    counts, severities = compare_counts(history, composite), compare_severities(composite)
    composite = dataclasses.replace(select_count(composite, counts, notes), cap=largest.typed)
    composite = dataclasses.replace(composite, limits=next_limits(history, composite, profile, settings, notes))
    load = _alae_load(history, composite, notes)
    model = select_severity(composite, severities, notes)
    review_tail(model, notes)
    review_history(history, model.thresholds.modelling, settings, notes)

    quotes = []
    for number, layer in enumerate(layers):
        progress("Pricing", number / len(layers))
        with about_layer(treaty, layer):
            burning = burning_cost(layer.terms, history.losses, history.year_of, history.listed)
            terms = largest.within(dataclasses.replace(job.timing.on(layer.terms), alae_load=load))
            _check_reachable(model, terms)
            _check_finite(model, terms)
            price = _exact_price(model.frequency, model.severity, terms)
            quotes.append(quote_layer(layer, terms, burning, price, history.epi, settings))
    met = [quote.terms for quote in quotes]
    review_dispersion(model, counts, met, [layer.name for layer in layers], notes)
    table = by_threshold(composite, met, progress)
    if model is composite and settings.tail_threshold is None:
        review_thresholds(composite, table, [layer.name for layer in layers], notes)
    if model.tail.rungs:
        review_prior(model, quotes, len(history.years), notes)
    if quotes and job.resample:
        # The Bayesian view has one threshold, which is that of auto.
        single = (composite.tail.rungs and refitted(composite, fit, "auto")) or composite
        quotes = _with_uncertainty(quotes, model, single, len(history.years), job)
    return ModelPrice(
        history, retention, model, composite, counts, severities, tuple(quotes), table, fit, censored, load, job.doubt
    )


def _fit(
    treaty: Treaty,
    history: Experience,
    reporting: float,
    retention: float,
    censored: Censored,
    suits: Suits | None,
    tail_law: TailLaw,
    notes: Notes | None = None,
) -> Model:
    notes = Notes() if notes is None else notes
    settings = dataclasses.replace(treaty.settings, tail_law=tail_law)
    find_market = partial(_find_market, treaty, history, notes)
    return fit_model(
        history.losses, history.exposure, reporting, retention, settings, notes, find_market, censored, suits
    )


def _alae_load(history: Experience, model: Model, notes: Notes) -> float:
    if history.shared_costs is None:
        return 0.0
    large = above(history.losses, model.thresholds.tail)
    load = float(history.shared_costs[large].sum() / history.losses[large].sum())
    notes.info(f"Pro rata ALAE adds {load:.1%} to each recovery, as it does to the losses above the tail threshold.")
    return load


def _check_reachable(model: Model, terms: Layer) -> None:
    largest = model.limits.largest if model.limits else math.inf
    require(
        terms.retention < largest,
        f"The retention, {amount(terms.retention)}, is not below the largest as-if Policy limit, {amount(largest)}, so "
        "no claim could reach the layer. Lower the retention, or type next year's largest limit as Largest loss.",
        "retention",
    )


def _check_finite(model: Model, terms: Layer) -> None:
    require(
        terms.has_limit or not model.tail.rungs or math.isfinite(model.severity.layer_mean(terms.retention, math.inf)),
        "A predictive tail gives some weight to laws with no finite mean, and no event is capped, so this layer has "
        "no price. Give it a limit.",
        "limit",
    )


def _find_market(treaty: Treaty, history: Experience, notes: Notes, threshold: float) -> Severity | None:
    typed = treaty.settings.market_law
    if typed is None and treaty.market:
        return market_from_listing(treaty.market, history.index, threshold, notes)
    if treaty.market:
        notes.info("Market law is typed, so the losses on Market are not used.")
    return typed


def _with_uncertainty(
    quotes: Sequence[LayerQuote],
    model: Model,
    composite: Model,
    years: int,
    job: Job,
) -> list[LayerQuote]:
    notes, progress = job.notes, job.progress
    view = BayesView(composite.evidence(years), composite.tail.market)
    if composite.tail.market is None:
        notes.info(
            f"With no market law, the Bayesian view has a wide prior: Normal({WIDE_SHAPE}, {WIDE_SHAPE_SPREAD}) on "
            f"the shape, from {LEAST_SHAPE} to {MOST_SHAPE:g}, and flat on the log of the scale."
        )
    if view.posterior.is_cut_short:
        notes.warn(
            "The claims point to a shape of 1 or more, where the Bayesian prior stops. Its prices are too low "
            "for high layers.",
            None,
        )
    weighed = []
    for number, quote in enumerate(quotes):
        progress("Weighing the uncertainty", number / len(quotes))
        spread = job.doubt(quote.terms)
        try:
            evidence, tail = dataclasses.replace(model.evidence(years), doubt=spread), model.tail
            interval = (
                predictive_interval(evidence, tail.rungs, quote.terms)
                if tail.rungs
                else bootstrap_premium(evidence, tail, model.settings, quote.terms, progress=progress)
            )
        except PricingError as error:
            notes.warn(f"There is no bootstrap interval. {error}", None)
            interval = None
        bayes = bayes_price(dataclasses.replace(view.evidence, doubt=spread), composite.tail.market, quote.terms)
        weighed.append(dataclasses.replace(quote, interval=interval, bayes=bayes))
    return weighed
