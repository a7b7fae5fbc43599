"""The price of a whole programme, from a claims listing or a year loss table."""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from pricing_engine.annual.outcomes import Outcomes, play
from pricing_engine.annual.years import SimulatedYears, Years
from pricing_engine.contracts.layer import Layer
from pricing_engine.contracts.occurrences import EVENT_TYPES, Losses, occurrence_costs
from pricing_engine.contracts.proportional import Account
from pricing_engine.contracts.stop_loss import stop_loss_layer
from pricing_engine.errors import PricingError, require
from pricing_engine.history.burning_cost import BurningCost, burning_cost_of
from pricing_engine.history.events import claims_in_events, event_history, make_up
from pricing_engine.history.experience import Experience, restate
from pricing_engine.history.totals import Totals, restate_totals, restate_without_claims, review_totals
from pricing_engine.inputs import LayerInput, Treaty
from pricing_engine.notes import Note, Notes, amount
from pricing_engine.progress import Progress, silent
from pricing_engine.rating.layer_quote import LayerQuote, SimulatedPrice, quote_layer
from pricing_engine.rating.model_price import ModelPrice, about_layer, price_on_model
from pricing_engine.rating.proportional_price import (
    ProportionalPrice,
    past_account,
    price_proportional,
    surplus_cessions,
)
from pricing_engine.rating.quote_checks import review_programme, review_quote


@dataclass(frozen=True)
class Basis:
    """What the prices rest on. A part that the programme does not need is None, and a table has only its years."""

    years: Years
    epi: float | None
    history: Experience | None = None
    risks: ModelPrice | None = None
    events: ModelPrice | None = None
    claims_in_events: Losses | None = None
    totals: Totals | None = None
    account: Account | None = None

    @property
    def fitted(self) -> ModelPrice | None:
        """The model of claims, or else of events."""
        return self.risks or self.events


@dataclass(frozen=True)
class ProgrammePrice:
    """There is a quote for each layer. `outcomes` is None if no years were played."""

    treaty: Treaty
    basis: Basis
    quotes: tuple[LayerQuote, ...]
    proportional: ProportionalPrice | None
    outcomes: Outcomes | None
    notes: tuple[Note, ...]

    @property
    def cover_year(self) -> int | None:
        return self.treaty.settings.cover_year if self.basis.history is None else self.basis.history.cover_year

    def rate(self, premium: float | None) -> float | None:
        return None if self.basis.epi is None or premium is None else premium / self.basis.epi


def price_programme(
    treaty: Treaty, progress: Progress = silent, resample: bool = True, simulate: bool = True
) -> ProgrammePrice:
    """Without `simulate`, years are played only for covers that have no exact price."""
    notes, settings = Notes(), treaty.settings
    basis = (
        _from_claims(treaty, resample, notes, progress) if treaty.table is None else Basis(treaty.table, settings.epi)
    )
    exact = {quote.layer: quote for fitted in (basis.risks, basis.events) if fitted for quote in fitted.quotes}
    terms = [_in_money(treaty, layer, basis.epi) for layer in treaty.layers]
    outcomes = None
    if treaty.proportional or (terms and simulate) or any(layer not in exact for layer in treaty.layers):
        covers = [(money, layer.type) for money, layer in zip(terms, treaty.layers, strict=True)]
        outcomes = play(basis.years, covers, treaty.proportional, progress)

    quotes = []
    for position, (layer, money) in enumerate(zip(treaty.layers, terms, strict=True)):
        played = None if outcomes is None else outcomes.layers[position]
        if played is not None and layer not in exact:
            with about_layer(treaty, layer):
                _check_finite(layer, basis)
                quote = quote_layer(
                    layer, money, _burning_cost(layer, basis), SimulatedPrice(played), basis.epi, settings
                )
        else:
            quote = exact[layer]
        quotes.append(dataclasses.replace(quote, simulated=played))
        review_quote(quotes[-1], basis.epi, notes)
    proportional = None
    if treaty.proportional and outcomes and outcomes.proportional is not None:
        require(basis.epi, "A proportional treaty needs the EPI. Set it.", "epi")
        require(
            basis.history or treaty.proportional.type != "surplus",
            "A year loss table has no sums insured, which a surplus treaty needs. Price it from claims.",
            "claims",
        )
        _check_finite(None, basis)
        costs = (settings.brokerage or 0.0) + (settings.expenses or 0.0)
        proportional = price_proportional(
            treaty.proportional, basis.epi or 0.0, costs, basis.account, outcomes.proportional, notes
        )
    review_programme(treaty, notes)
    return ProgrammePrice(treaty, basis, tuple(quotes), proportional, outcomes, tuple(notes))


def _from_claims(treaty: Treaty, resample: bool, notes: Notes, progress: Progress) -> Basis:
    by_risk = [layer for layer in treaty.layers if layer.type == "per risk"]
    by_event = [layer for layer in treaty.layers if layer.type in EVENT_TYPES]
    needs_totals = treaty.proportional is not None or any(layer.type == "stop loss" for layer in treaty.layers)
    totals_suffice = needs_totals and not by_risk and not by_event
    history = restate_without_claims(treaty, notes) if totals_suffice and not treaty.claims else restate(treaty, notes)

    def fit(losses: Experience, layers: list[LayerInput], found: Notes) -> ModelPrice:
        retention = min((layer.terms.retention for layer in layers), default=math.inf)
        exact = [layer for layer in layers if layer.type != "risk and event"]
        return price_on_model(treaty, losses, exact, retention, resample, found, progress)

    risks = events = claims = None
    if by_event:
        with about_layer(treaty, by_event[0]):
            claims = claims_in_events(treaty, history, notes)
    if by_risk or needs_totals or not by_event:
        try:
            require(history.losses.size, "There are no claims.", "tail_threshold")
            risks = fit(history, by_risk, notes)
        except PricingError as error:
            typed = treaty.settings.tail_threshold is not None
            if not totals_suffice or (treaty.claims and (typed or error.about != "tail_threshold")):
                raise
            notes.warn(
                "There are too few claims to model large losses apart, so each year's whole loss is taken as "
                "lognormal. That can understate very bad years."
            )
    if claims is not None:
        found = Notes()
        events = fit(event_history(history, claims), by_event, found)
        notes.add(Note(note.level, f"Events: {note.message}") for note in found if note not in notes)
        if events.model.tail.credibility is not None:
            notes.warn(
                "The market law also shapes the tail of events. If it describes single claims, event layers are "
                "priced too low."
            )

    settings, patterns = treaty.settings, None
    if claims and events and any(layer.type == "risk and event" for layer in by_event):
        patterns = make_up(claims, min(events.model.thresholds.reporting, events.model.thresholds.modelling))
    years = SimulatedYears(
        settings.simulated_years,
        settings.seed,
        risks.source if risks else None,
        events.source if events else None,
        patterns,
    )
    basis = Basis(years, history.epi, history, risks, events, claims)
    if needs_totals:
        return _with_totals(treaty, basis, years, history, notes)
    if risks and any(record.total_losses for record in treaty.years):
        try:
            return _with_totals(treaty, basis, years, history, notes)
        except PricingError as error:
            notes.info(f"Total losses are not used, so the gross and net figures are of large losses only. {error}")
    return basis


def _with_totals(treaty: Treaty, basis: Basis, years: SimulatedYears, history: Experience, notes: Notes) -> Basis:
    terms, split = treaty.proportional, math.inf if years.risks is None else years.risks.split
    totals = restate_totals(treaty, history, split, notes)
    review_totals(totals, history, treaty.settings, notes)
    mean, deviation = totals.remaining_moments(history.epi or 0.0)
    notes.info(
        f"A year's whole loss is {'' if years.risks is None else f'its claims above {amount(split)}, plus '}"
        f"a lognormal with mean {amount(mean)} and standard deviation {amount(deviation)}, from the past loss ratios."
    )
    cessions = ceded = None
    if terms is not None and terms.type == "surplus":
        cessions, ceded = surplus_cessions(treaty, terms, history, totals, notes)
    years = dataclasses.replace(years, remaining=(mean, deviation), cessions=cessions)
    return dataclasses.replace(
        basis, years=years, totals=totals, account=past_account(terms, totals, ceded) if terms else None
    )


def _in_money(treaty: Treaty, layer: LayerInput, epi: float | None) -> Layer:
    if layer.type != "stop loss":
        return layer.terms
    with about_layer(treaty, layer):
        require(epi, "A stop loss is on the loss ratio, and there is no EPI. Set EPI.", "type")
    return stop_loss_layer(layer.terms, epi or 0.0)


def _check_finite(layer: LayerInput | None, basis: Basis) -> None:
    """A simulated mean is always finite, even where the true one is not."""
    fitted = basis.events if layer is not None and layer.type in EVENT_TYPES else basis.risks
    if fitted is not None and (layer is None or math.isinf(min(layer.terms.limit, layer.terms.annual_limit))):
        require(
            math.isfinite(float(fitted.model.severity.layer_mean(0.0, math.inf))),
            "The tail has no finite mean (its shape is 1 or more), so a cover without a limit has no price. Give "
            "it a limit, or choose a lighter Tail law.",
            "tail_law" if layer is None else "limit",
        )


def _burning_cost(layer: LayerInput, basis: Basis) -> BurningCost | None:
    """Of a layer that has no exact price."""
    history, totals = basis.history, basis.totals
    if history is not None and layer.type == "stop loss" and totals is not None:
        paid = layer.terms.cost(totals.losses / totals.premiums) * totals.premiums
        return burning_cost_of(
            Layer(math.inf, 0), Losses(np.arange(paid.size), paid * (paid > 1e-12 * totals.premiums)), history.exposures
        )
    if history is not None and basis.claims_in_events is not None:
        return burning_cost_of(
            layer.terms, occurrence_costs(layer.terms, layer.type, basis.claims_in_events), history.exposures
        )
    return None
