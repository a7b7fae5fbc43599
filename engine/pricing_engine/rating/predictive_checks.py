"""What the predictive tail has to say of a quote, whether or not it is the law priced."""

import dataclasses
import math
from collections.abc import Sequence

from pricing_engine.contracts.layer import Layer
from pricing_engine.models.model import Model
from pricing_engine.models.predictive_range import LEANING, prior_effect
from pricing_engine.models.predictive_view import pure_premium
from pricing_engine.notes import Gravity, Notes, amount
from pricing_engine.rating.largest_loss import FAR_CLAIM
from pricing_engine.rating.layer_quote import LayerQuote

_FAR_DEARER = 2


def review_prior(model: Model, quotes: Sequence[LayerQuote], years: int, notes: Notes) -> None:
    has_market = model.settings.market_law is not None
    prior = "the market law" if has_market else f"the {model.settings.tail_prior} Tail prior"
    cure = "Check that it suits this cedant." if has_market else "A Market law would replace it."
    for quote in quotes:
        if abs(prior_effect(model.evidence(years), model.tail.rungs, quote.terms)) > LEANING:
            notes.warn(
                f"{quote.layer.name}: the claims say little this high up, so the price leans on {prior}. {cure}",
                gravity=Gravity.DOUBT,
            )


def review_against_predictive(other: Model, quotes: Sequence[LayerQuote], met: Sequence[Layer], notes: Notes) -> None:
    """One fitted tail can all but rule out a loss that tails which fit nearly as well would expect.

    `met` are the terms that the model prices. A blend would move by only its weight.
    """
    for quote, terms in zip(quotes, met, strict=True):
        if not terms.has_limit and math.isinf(other.cap):
            far = FAR_CLAIM * float(other.losses[-1])
            terms = dataclasses.replace(terms, limit=far - terms.retention) if far > terms.retention else terms
        premium = pure_premium(other, terms) or 0.0
        if quote.rests_on_profile and quote.exposure and quote.modelled:
            weight = (quote.exposure.weight or 0.0) * (quote.layer.basis == "blend")
            premium = quote.price.pure_premium + weight * (premium - quote.modelled.pure_premium)
        if premium > _FAR_DEARER * max(quote.price.pure_premium, quote.selected_premium):
            notes.warn(
                f"{quote.layer.name}: the predictive pure premium, {amount(premium)}, is over twice the quoted "
                f"{amount(quote.selected_premium)}. It allows for every tail that fits the claims. Set Tail law to "
                "predictive to quote it.",
                "too low",
                Gravity.SLIP,
            )
