"""Formulas that take a listing to a rate."""

import dataclasses
from typing import Annotated, get_args

import numpy as np

from pricing_addin.formulas import slips
from pricing_addin.formulas.arguments import (
    Amount,
    Amounts,
    AnnualLimit,
    CountLaw,
    DatedLosses,
    Deductible,
    Item,
    Limit,
    MarketLaw,
    Number,
    Numbers,
    Positive,
    Range,
    Rates,
    Reinstatements,
    SeverityLaw,
    Threshold,
    Whole,
    choice,
)
from pricing_addin.formulas.declaration import formula, items
from pricing_addin.formulas.ranges import paired
from pricing_addin.formulas.results import FormulaError, Value
from pricing_engine.annual.exact import price_layer
from pricing_engine.arrays import Floats, floats
from pricing_engine.contracts.layer import Layer
from pricing_engine.credibility.market import market_for
from pricing_engine.errors import require
from pricing_engine.history import burning_cost as burning
from pricing_engine.history.index import Index
from pricing_engine.inputs import Settings, TailLaw
from pricing_engine.models.bayes_view import BayesView
from pricing_engine.models.model import fit_model, positive_losses
from pricing_engine.models.uncertainty import Evidence
from pricing_engine.notes import Notes
from pricing_engine.rating import technical
from pricing_engine.rating.largest_loss import FAR_CLAIM
from pricing_engine.tails.censoring import pile
from pricing_engine.tails.fit import fittable_excesses
from pricing_engine.tails.predictive import TailPrior
from pricing_engine.tails.threshold import search_threshold


def _check_listing(losses: Floats, year_count: float, layer: Layer, tail_threshold: float | None) -> None:
    rising = positive_losses(losses)[0]
    slips.check_layer(layer, rising)
    slips.check_year_count(year_count, rising)
    slips.check_threshold(tail_threshold, rising, "tail_threshold")
    slips.check_listing_reaches("retention", layer.retention, rising)
    slips.check_listing_reaches("tail_threshold", tail_threshold, rising)


@formula
def layer_pure_rate(
    losses: Numbers,
    year_count: Positive,
    epi: Positive,
    limit: Limit,
    retention: Amount,
    tail_threshold: Threshold = None,
    aad: Deductible = 0.0,
    aal: AnnualLimit = None,
    reinstatements: Reinstatements = None,
    reinstatement_rates: Rates = None,
    market: MarketLaw = None,
    tail_law: Annotated[TailLaw, choice(*get_args(TailLaw))] = "auto",
    tail_prior: Annotated[TailPrior, choice(*get_args(TailPrior))] = "general",
    reporting_threshold: Threshold = None,
) -> float:
    """A layer's pure rate on EPI, net of reinstatement premiums, from as-if losses.

    It fits the same model as the Price button, but cannot show its warnings. To match a priced workbook, take from
    Model all the as-if losses, the exposure as year_count, and the tail threshold; or under predictive, the
    reporting threshold. A predictive tail stops at ten times the largest loss if the layer has no limit.
    A price of 0 is an error.

    Args:
        losses: The as-if losses. The range may hold blanks and a header.
        tail_law: auto (the default), predictive, thesis, gpd, pareto, exponential, distorted or mixture.
        tail_prior: Of a predictive tail with no market law: general (the default) or property.
        reporting_threshold: The amount from which the losses are complete. Left out: the smallest loss.

    Example:
        LAYER_PURE_RATE(Losses, 5, 100000, 3000, 2000, 1000) -> 0.019855
    """
    layer = Layer(limit, retention, aad, aal, reinstatements, reinstatement_rates)
    _check_listing(losses, year_count, layer, tail_threshold)
    settings = Settings(tail_threshold=tail_threshold, market_law=market, tail_law=tail_law, tail_prior=tail_prior)
    require(
        reporting_threshold is None or reporting_threshold <= min(retention, tail_threshold or retention),
        "reporting_threshold is above the retention or the tail threshold, so losses that matter are missing.",
    )
    slips.check_listing_reaches("reporting_threshold", reporting_threshold, positive_losses(losses)[0])
    model = fit_model(losses, year_count, reporting_threshold, retention, settings, Notes(), censored=pile(losses))
    if model.tail.rungs and not layer.has_limit:
        far = FAR_CLAIM * float(model.losses[-1])
        require(retention < far, "The retention is over ten times the largest loss. Give the layer a limit.")
        layer = dataclasses.replace(layer, limit=far - retention)
    premium = price_layer(model.frequency, model.severity, layer).pure_premium
    require(
        premium > 0,
        "The fitted model gives the layer no measurable chance of a loss, and no cover is free. "
        "Give a market law or another tail_law, or charge a minimum rate.",
    )
    return slips.rate_on(premium, epi)


@formula
def layer_price(
    frequency: CountLaw,
    severity: SeverityLaw,
    limit: Limit,
    retention: Amount,
    aad: Deductible = 0.0,
    aal: AnnualLimit = None,
    reinstatements: Reinstatements = None,
    reinstatement_rates: Rates = None,
    item: Item = None,
) -> Value:
    """A layer's exact yearly price, from a law of counts and a law of losses.

    attach_probability is the chance that the layer pays in a year. exhaust_probability is the chance that its annual
    limit is used up, so it is 0 with unlimited reinstatements and no AAL.

    Args:
        frequency: The law of the yearly count of the losses that severity describes, such as "poisson(mean=2)".
        severity: The law of one loss, such as "pareto(alpha=2, threshold=500)".
        item: expected_loss, pure_premium, sd, attach_probability or exhaust_probability. Left out: all.

    Example:
        LAYER_PRICE("poisson(mean=2)", "pareto(alpha=2, threshold=500)", 4000, 1000, , , , , "expected_loss") -> 400
    """
    layer = slips.check_layer(Layer(limit, retention, aad, aal, reinstatements, reinstatement_rates))
    price = price_layer(frequency, severity, layer)
    names = ("expected_loss", "pure_premium", "sd", "attach_probability", "exhaust_probability")
    return items({name: getattr(price, name) for name in names}, item, "An unlimited layer on this tail has none.")


@formula
def layer_bayes(
    losses: Numbers,
    year_count: Positive,
    epi: Positive,
    limit: Limit,
    retention: Amount,
    tail_threshold: Threshold = None,
    market: MarketLaw = None,
    item: Item = None,
    aad: Deductible = 0.0,
    aal: AnnualLimit = None,
    reinstatements: Reinstatements = None,
    reinstatement_rates: Rates = None,
) -> Value:
    """A layer's pure rate averaged over every plausible tail, with its 90% interval.

    The prior centres on the market law, or is wide without one.

    Args:
        losses: The as-if losses. The range may hold blanks and a header.
        item: rate, lower or upper. Left out: all.

    Example:
        LAYER_BAYES(Losses, 5, 100000, 3000, 2000, 1000, , "rate") -> 0.022132
    """
    layer = Layer(limit, retention, aad, aal, reinstatements, reinstatement_rates)
    _check_listing(losses, year_count, layer, tail_threshold)
    rising, censored = positive_losses(losses, pile(losses))
    threshold = search_threshold(rising, None, censored).threshold if tail_threshold is None else tail_threshold
    require(threshold >= 0, "The tail threshold is negative. Give 0 or more.")
    moved = None if market is None else market_for(market, fittable_excesses(rising, threshold), threshold)
    view = BayesView(Evidence(rising, threshold, year_count, censored=censored), moved)
    require(
        not view.posterior.is_cut_short,
        "The losses point to a shape of 1 or more, where the prior stops. Use LAYER_PURE_RATE.",
    )
    price = view.price(layer)
    require(
        price.interval.upper > 0 or price.mean,
        "No plausible tail reaches the layer, and no cover is free. Charge a minimum rate.",
    )
    rates = {
        "rate": price.mean and slips.rate_on(price.mean, epi),
        "lower": price.interval.lower / epi,
        "upper": price.interval.upper / epi,
    }
    return items(rates, item, "A tail with no finite mean is plausible. Give the layer a limit.")


def _by_year(values: Floats, years: Floats, name: str) -> dict[int, float]:
    require((years == years.round()).all(), f"{name} must be whole years, such as 2019.")
    require(np.unique(years).size == years.size, f"{name} lists a year twice. Keep one row a year.")
    return dict(zip(map(int, years), values.tolist(), strict=True))


def _require_years(wanted: list[float], known: dict[int, float], what: str) -> None:
    if missing := sorted(set(wanted) - known.keys()):
        listed = ", ".join(f"{year:g}" for year in missing[:5])
        raise FormulaError("#N/A", f"There is no {what} for {listed}. Add it. For dates, give their YEAR().")


@formula
def as_if(amounts: Amounts, amount_years: Range, index_years: Range, index_values: Range, cover_year: Whole) -> Value:
    """Amounts indexed to the cover year: amount x index of the cover year / index of its own year.

    The index must cover every year used, the cover year too.

    Args:
        amounts: The amounts, in the money of their own years.
        amount_years: The year of each amount.
        index_years: The years of the index.
        index_values: The index level for each of those years.
        cover_year: The year to index to.

    Example:
        AS_IF(1000, 2021, {2021; 2022; 2023}, {100; 104; 110}, 2023) -> 1100
    """
    values, years = paired(amounts, amount_years, "amounts and amount_years")
    known = _by_year(*paired(index_values, index_years, "index_values and index_years"), "index_years")
    _require_years([*years.tolist(), cover_year], known, "index value")
    require(max(known.values()) >= 0.5, "index_values look like yearly rates. Give levels, such as 100, 103, 107.")
    index = Index(known, None, cover_year)
    slips.check_levels(known)
    return amounts.like(values * floats([index.factor(int(year)) for year in years]))


@formula
def burning_cost(
    losses: DatedLosses,
    loss_years: Range,
    years: Range,
    premiums: Amounts,
    limit: Limit,
    retention: Amount,
    aad: Deductible = 0.0,
    aal: AnnualLimit = None,
    reinstatements: Reinstatements = None,
    reinstatement_rates: Rates = None,
) -> float:
    """A layer's burning cost rate: past recoveries over past premiums, net of reinstatement premiums.

    Give as-if losses and premiums. A year with no loss counts, and a loss in a year that is not listed is an error.

    Args:
        loss_years: The year of each loss.
        years: Every year of the history.
        premiums: The premium of each of those years.

    Example:
        BURNING_COST({1500; 2600; 900}, {2021; 2021; 2023}, {2021; 2022; 2023}, {10000; 10000; 10000}, 1000, 1000)
        -> 0.05
    """
    layer = Layer(limit, retention, aad, aal, reinstatements, reinstatement_rates)
    amounts, amount_years = paired(losses, loss_years, "losses and loss_years")
    listed, sizes = paired(years, premiums, "years and premiums")
    paired(premiums, years, "premiums and years")
    known = _by_year(sizes, listed, "years")
    require((sizes > 0).all(), "A premium is 0 or less. Correct it, or leave that year out.")
    _require_years(amount_years.tolist(), known, "premium")
    slips.check_premiums(known)
    slips.check_layer(layer, amounts)
    order, rising = np.argsort(listed), np.argsort(amounts)
    year_of = np.searchsorted(listed[order], amount_years[rising])
    return burning.burning_cost(layer, amounts[rising], year_of, sizes[order]).premium


@formula
def technical_rate(
    pure_rate: Number, safety_loading: Number = 0, capital_cost: Number = 0, brokerage: Number = 0, expenses: Number = 0
) -> float:
    """(Pure rate x (1 + safety loading) + capital cost) / (1 - brokerage - expenses).

    Args:
        pure_rate: The pure rate on EPI.
        safety_loading: A loading on the pure rate, such as 15%.
        capital_cost: The cost of capital, as a rate on EPI.
        brokerage: A share of the premium, such as 10%.
        expenses: A share of the premium, such as 5%.

    Example:
        TECHNICAL_RATE(0.02, 0.1, 0.002, 0.15, 0.05) -> 0.03
    """
    require(
        not (0 < pure_rate < 1 <= capital_cost and capital_cost > 10 * pure_rate),
        f"capital_cost is {capital_cost:g}, which looks like an amount. Give it as a rate on EPI, like pure_rate.",
    )
    slips.require_amount("capital_cost", capital_cost, pure_rate * (pure_rate > 100))
    return technical.technical_rate(pure_rate, safety_loading, capital_cost, brokerage, expenses)
