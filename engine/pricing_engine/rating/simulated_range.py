"""The range of a simulated price: a short simulation under each of many plausible laws."""

import dataclasses
import math
from collections.abc import Iterator, Sequence

import numpy as np

from pricing_engine.annual.outcomes import Cover, ledger
from pricing_engine.annual.sources import Source
from pricing_engine.annual.whole_year import Remaining, WholeYear
from pricing_engine.annual.years import SimulatedYears
from pricing_engine.arrays import Floats, above, floats
from pricing_engine.contracts.layer import Layer
from pricing_engine.contracts.proportional import Proportional
from pricing_engine.credibility.bayes import posterior
from pricing_engine.inputs import Settings, Treaty
from pricing_engine.laws.gpd import GPD
from pricing_engine.laws.limited import limited
from pricing_engine.laws.observed import Weighted
from pricing_engine.laws.protocols import Severity
from pricing_engine.laws.spliced import Mixture
from pricing_engine.models.uncertainty import CONFIDENCE
from pricing_engine.progress import Progress
from pricing_engine.rating.basis import Basis
from pricing_engine.rating.layer_quote import LayerQuote, SimulatedPrice
from pricing_engine.rating.model_price import ModelPrice
from pricing_engine.rating.proportional_price import ProportionalPrice, simulated_account
from pricing_engine.tails.fit import tail_sample
from pricing_engine.tails.intervals import central_interval

_MOST_LAWS, _MOST_YEARS = 200, 1000


def with_simulated_ranges(
    treaty: Treaty, basis: Basis, quotes: Sequence[LayerQuote], price: ProportionalPrice | None, progress: Progress
) -> tuple[tuple[LayerQuote, ...], ProportionalPrice | None]:
    """A year loss table or a profile has no fit, and so gives no range."""
    places = [place for place, quote in enumerate(quotes) if isinstance(quote.price, SimulatedPrice)]
    if not isinstance(basis.years, SimulatedYears) or basis.history is None or not (places or price):
        return tuple(quotes), price
    covers = [(quotes[place].met or quotes[place].terms, quotes[place].layer.type) for place in places]
    premiums, ceded = _plausible_years(basis, covers, price.terms if price else None, treaty.settings, progress)
    ranged = list(quotes)
    for place, column in zip(places, premiums.T, strict=True):
        ranged[place] = dataclasses.replace(quotes[place], interval=central_interval(column, CONFIDENCE))
    if price is not None:
        results = floats([simulated_account(price.terms, price.premium, losses).result.mean() for losses in ceded])
        price = dataclasses.replace(
            price,
            loss_ratio_range=central_interval(ceded.mean(axis=1) / price.premium, CONFIDENCE),
            result_range=central_interval(results / price.premium - price.costs, CONFIDENCE),
        )
    return tuple(ranged), price


def _plausible_years(
    basis: Basis, covers: Sequence[Cover], proportional: Proportional | None, settings: Settings, progress: Progress
) -> tuple[Floats, Floats]:
    """A row for each plausible law: each cover's pure premium, and each year's loss to a proportional treaty."""
    years, history = basis.years, basis.history
    assert history is not None
    assert isinstance(years, SimulatedYears)
    laws, count = min(settings.bootstrap_samples, _MOST_LAWS), min(years.count, _MOST_YEARS)
    meets_totals = proportional is not None or any(kind == "stop loss" for _, kind in covers)
    meets_events = any(kind != "stop loss" for _, kind in covers)
    rng, whole = np.random.default_rng([years.seed, 2]), years.whole if meets_totals else None
    claims = _sources(basis.risks, whole.claims if whole else None, laws, rng)
    events = _sources(basis.events, years.events if meets_events else None, laws, rng)
    effective = float(history.exposures.sum() ** 2 / np.sum(history.exposures**2))
    wholes = _wholes(whole, claims, effective, laws, rng)
    premiums, ceded = np.empty((laws, len(covers))), np.empty((laws, count))
    for number, (one, source) in enumerate(zip(wholes, events, strict=True)):
        progress("Weighing the uncertainty", number / laws)
        drawn = dataclasses.replace(
            years, count=count, seed=years.seed + 1 + number, risks=None, events=source, whole=one
        )
        books = [ledger(drawn.block(first), covers, proportional) for first in drawn.starts]
        ceded[number] = np.concatenate([book.proportional for book in books])
        paid = np.concatenate([book.recoveries for book in books], axis=1)
        premiums[number] = [
            row.mean() / (1 + layer.reinstatement_multiple(row).mean() - layer.no_claims_bonus * np.mean(row == 0))
            for row, (layer, _) in zip(paid, covers, strict=True)
        ]
    return premiums, ceded


def _evenly(values: Floats, count: int, rng: np.random.Generator) -> Floats:
    """That many quantiles of a larger sample, shuffled."""
    return rng.permutation(np.quantile(values, (np.arange(count) + 0.5) / count))


def _tails(fitted: ModelPrice, count: int) -> list[GPD]:
    """From the rungs, or for any other tail law from the Bayesian view's posterior."""
    model, chances = fitted.model, (np.arange(count) + 0.5) / count
    if rungs := model.tail.rungs:
        picked = ((rung := rungs[n % len(rungs)], rung.at_chances(chances[n])) for n in range(count))
        return [GPD(float(rung.shapes[at]), float(rung.scales[at]), rung.threshold) for rung, at in picked]
    excesses, censored = tail_sample(model.losses, model.thresholds.tail, model.censored)
    grid = posterior(excesses, model.tail.market, censored)
    return [GPD(float(grid.shapes[n]), float(grid.scales[n]), model.thresholds.tail) for n in grid.spread_evenly(count)]


def _sources(
    fitted: ModelPrice | None, source: Source | None, count: int, rng: np.random.Generator
) -> Iterator[Source | None]:
    """Each has a tail of its own, a gamma count in it, and an exponential weight on each loss below it."""
    if fitted is None or source is None:
        yield from [None] * count
        return
    model = fitted.model
    evidence = dataclasses.replace(
        model.evidence(len(fitted.history.years)), size=source.size, doubt=fitted.doubt(Layer(math.inf, source.split))
    )
    for tail, level in zip(_tails(fitted, count), evidence.count_levels(rng, count).tolist(), strict=True):
        body = model.losses[~above(model.losses, tail.threshold)]
        beyond = float(rng.standard_gamma(model.losses.size - body.size + 0.5))
        body = body[body > min(source.floor, source.split)]
        weights = rng.standard_exponential(body.size)
        law: Severity = limited(tail, model.limits and model.limits.over(tail.threshold))
        claims = beyond + float(weights.sum())
        if body.size:
            law = Mixture(beyond / claims, law, Weighted(body, weights))
        yield dataclasses.replace(source, mean=level * claims / model.exposure, severity=law)


def _wholes(
    whole: WholeYear | None, claims: Iterator[Source | None], years: float, count: int, rng: np.random.Generator
) -> Iterator[WholeYear | None]:
    """The remaining losses have the doubt of a mean and a deviation from that many years, and each past cluster
    has an exponential weight.
    """
    freedom = max(years - 1, 1.0)
    spreads = np.sqrt(freedom / _evenly(rng.chisquare(freedom, 32 * count), count, rng))
    errors = _evenly(rng.standard_normal(32 * count), count, rng) * spreads / math.sqrt(years)
    for source, spread, error in zip(claims, spreads.tolist(), errors.tolist(), strict=True):
        if whole is None:
            yield None
            continue
        rest, clusters = whole.remaining, whole.clusters
        if rest.mean > 0:
            shift = math.exp(min(error * math.sqrt(math.log1p((rest.deviation / rest.mean) ** 2)), 10))
            rest = Remaining(rest.mean * shift, rest.deviation * shift * spread, rest.link)
        if clusters is not None:
            rates = floats(clusters.rates * rng.standard_exponential(clusters.rates.size))
            clusters = dataclasses.replace(clusters, rates=rates)
        yield dataclasses.replace(whole, remaining=rest, claims=source, clusters=clusters)
