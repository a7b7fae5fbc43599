"""Development, policy limits, costs and time, as steps of a price."""

import dataclasses
import math

import numpy as np

from pricing_engine.history.developed_cost import cost_of, developed_cost
from pricing_engine.history.development import Development, develop, develops_counts, has_pattern
from pricing_engine.history.development_checks import review_development, review_undeveloped, review_unlisted
from pricing_engine.history.experience import Experience
from pricing_engine.history.final_claims import finalise
from pricing_engine.inputs import Treaty
from pricing_engine.models.thresholds import check_reporting, choose_thresholds
from pricing_engine.notes import Notes, amount
from pricing_engine.rating.basis import Basis
from pricing_engine.rating.covers import Cover, StopLoss
from pricing_engine.rating.layer_quote import LayerQuote, quote_layer
from pricing_engine.tails.threshold import LEAST_LOSSES

_CLEARLY_HIGHER = 2


def developed_history(
    treaty: Treaty, history: Experience, retention: float, has_totals: bool, notes: Notes
) -> tuple[Experience, Development | None]:
    """`retention` is the lowest, and `has_totals` says whether a cover meets the year's whole loss."""
    is_developed = has_pattern(treaty)
    if is_developed and has_totals:
        notes.warn(
            "Only listed large claims are developed. The rest of Total losses is taken as it is: give those at their "
            "expected final cost.",
            "too low",
        )
    if not history.losses.size:
        return history, None
    if not is_developed:
        review_undeveloped(treaty, history, notes)
        return finalise(treaty, history, None, notes), None
    is_stated, threshold = any(history.stated), float(history.reporting.max())
    if not is_stated:
        threshold = _guessed_threshold(treaty, history, retention, notes)
    development = develop(treaty, history, threshold, is_stated)
    review_development(treaty, history, development, notes)
    if not develops_counts(treaty):
        review_unlisted(development, retention, notes)
    return finalise(treaty, history, development, notes), development


def _guessed_threshold(treaty: Treaty, history: Experience, retention: float, notes: Notes) -> float:
    """The modelling threshold of the latest valuation, unless the listing clearly starts higher.

    A listing of the claims that were ever large has some that have since become small. Listed from there, every claim
    would bring the growth that made it large, and that would be counted twice.
    """
    settings = dataclasses.replace(treaty.settings, tail_law="auto")
    reporting = check_reporting(history, settings, retention, Notes())
    found = choose_thresholds(history.losses, reporting, retention, settings, Notes())
    threshold, highest = found.modelling, found.counting
    if treaty.run is not None and settings.modelling_threshold is None:
        peaks = treaty.run.losses.max(axis=1)
        start = min(float(peaks[peaks > 0].min() * history.factors.max()), settings.tail_threshold or math.inf)
        if start > _CLEARLY_HIGHER * reporting and np.count_nonzero(history.losses > start) >= LEAST_LOSSES:
            threshold, highest = max(threshold, min(start, retention)), max(highest, start)
            notes.info(f"Every claim has at some time reached {amount(start)} as-if, so the listing starts there.")
    if threshold <= retention < highest:
        notes.info(
            "The lowest retention sets the amount from which claims are developed, so that layer moves the others' "
            "prices a little. Type a Modelling threshold to hold them still."
        )
    return threshold


def with_long_tail(treaty: Treaty, cover: Cover, basis: Basis, quote: LayerQuote) -> LayerQuote:
    """The quote with its burning cost as listed, that cost as it is expected to end, and the discount."""
    history, timing, layer = basis.history, basis.timing, quote.layer
    if timing.clause is None and timing.discount is None and (history is None or history.steps is None):
        return quote
    listed, expected, developed = quote.burning, quote.burning, None
    if history is not None and cover.meets != "totals":
        event = basis.claims_in_events.event if basis.claims_in_events and cover.meets == "events" else None
        terms = timing.on(layer.terms)
        listed, expected = (cost_of(one, layer.type, history, history.as_listed, event) for one in (layer.terms, terms))
        if basis.development is not None:
            developed = developed_cost(treaty, history, basis.development, terms, layer.type, event)
            expected = developed.burning
    elif history and basis.totals and basis.development and isinstance(cover, StopLoss):
        developed = cover.developed_cost(history, basis.totals)
        expected = developed.burning
    again = quote_layer(layer, quote.terms, expected, quote.price, basis.epi, treaty.settings, timing.discount)
    return dataclasses.replace(
        again,
        burning=listed,
        interval=quote.interval,
        bayes=quote.bayes,
        simulated=quote.simulated,
        met=cover.met(basis),
        final_burning=expected,
        developed=developed,
        clause_factor=None if cover.meets == "totals" else timing.clause,
    )
