"""The predictive law as a model's tail, with the prior that the settings or the market law give it."""

from collections.abc import Sequence

from pricing_engine.arrays import Floats
from pricing_engine.credibility.bayes import MARKET_LOG_SCALE_SPREAD, MARKET_SHAPE_SPREAD
from pricing_engine.credibility.market import market_for
from pricing_engine.errors import PricingError
from pricing_engine.inputs import Settings
from pricing_engine.laws.gpd import GPD
from pricing_engine.laws.protocols import Severity
from pricing_engine.memo import memo
from pricing_engine.models.tail_law import Tail, review_market_scale
from pricing_engine.notes import Notes, amount, counted
from pricing_engine.tails.censoring import Censored
from pricing_engine.tails.fit import fit_exponential, fit_gpd, fittable_excesses
from pricing_engine.tails.gumbel import gumbel_test
from pricing_engine.tails.predictive import PRIORS, Prior, fit_rung, ladder_law


@memo
def predictive_tail(losses: Floats, thresholds: Sequence[float], settings: Settings, censored: Censored = None) -> Tail:
    """With a rung at each of some rising thresholds. The free fit and the parameters shown are the lowest rung's."""
    notes = Notes()
    fit = fit_gpd(losses, thresholds[0], "mle", censored)
    markets = _markets(losses, thresholds, settings.market_law, notes)
    priors = [
        PRIORS[settings.tail_prior]
        if market is None
        else Prior(market.shape, MARKET_SHAPE_SPREAD, scale=market.scale, log_scale_spread=MARKET_LOG_SCALE_SPREAD)
        for market in markets
    ]
    rungs = tuple(fit_rung(losses, at, prior, censored) for at, prior in zip(thresholds, priors, strict=True))
    if market := next(filter(None, markets), None):
        review_market_scale(market, fit_exponential(losses, market.threshold, censored), notes)
    source = "the market law as its prior" if market else f"the {settings.tail_prior} prior"
    if all(markets) and settings.tail_prior != "general":
        notes.info("The market law is the tail's prior, so Tail prior plays no part.")
    if settings.credibility is not None:
        notes.info("Credibility plays no part in a predictive tail, where the claims outweigh the prior as they grow.")
    reason = f"The mean of every GPD that the claims allow, at {counted(len(rungs), 'threshold')}, with {source}."
    law, test = ladder_law(losses, rungs), gumbel_test(losses, fit)
    own = rungs[0].mean_law
    return Tail("predictive", reason, ("gpd", "predictive"), law, own, fit, test, tuple(notes), markets[0], rungs=rungs)


def _markets(losses: Floats, thresholds: Sequence[float], law: Severity | None, notes: Notes) -> list[GPD | None]:
    """The market's law at each rung that it reaches down to. It must suit the highest."""
    markets: list[GPD | None] = []
    for threshold in thresholds:
        try:
            markets.append(market_for(law, fittable_excesses(losses, threshold), threshold) if law else None)
        except PricingError:
            if threshold == thresholds[-1]:
                raise
            notes.info(f"The market law cannot be moved to the rung at {amount(threshold)}, which takes Tail prior.")
            markets.append(None)
    return markets
