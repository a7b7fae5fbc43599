"""The price of a whole programme, step by step, from a claims listing, a risk profile or a year loss table."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from pricing_engine.annual.outcomes import Outcomes, play
from pricing_engine.annual.years import Years
from pricing_engine.contracts.proportional import Proportional
from pricing_engine.errors import PricingError
from pricing_engine.history.net import net_treaty
from pricing_engine.inputs import Treaty
from pricing_engine.notes import Note, Notes
from pricing_engine.progress import Progress, silent
from pricing_engine.rating.against_history import review_against_history
from pricing_engine.rating.basis import Basis
from pricing_engine.rating.covers import Cover, cover_of
from pricing_engine.rating.exposure_checks import review_exposure
from pricing_engine.rating.inuring import about_net, inuring_notes, inuring_terms, price_gross
from pricing_engine.rating.layer_quote import LayerQuote, quote_layer
from pricing_engine.rating.long_tail import with_long_tail
from pricing_engine.rating.model_price import ModelPrice, about_layer
from pricing_engine.rating.modelling import Modelling
from pricing_engine.rating.options import Option, play_options
from pricing_engine.rating.predictive_checks import review_against_predictive
from pricing_engine.rating.profile_steps import (
    checked_for_profile,
    own_claims,
    quote_on_profile,
    with_exposure,
    with_profile,
)
from pricing_engine.rating.proportional_price import ProportionalPrice, price_proportional
from pricing_engine.rating.quote_checks import review_largest_loss, review_programme, review_quote
from pricing_engine.rating.simulated_range import with_simulated_ranges
from pricing_engine.rating.swing_price import simulated_swing
from pricing_engine.rating.timing import choose_timing


@dataclass(frozen=True)
class ProgrammePrice:
    """There is a quote for each layer. `outcomes` is None if no years were played.

    Each of the `options` has its own result for the cedant, and `outcomes` has the first one's. Where the layers stand
    behind the proportional treaty, only `treaty`, `proportional` and `gross`, its price alone, are not net of it.
    """

    treaty: Treaty
    basis: Basis
    quotes: tuple[LayerQuote, ...]
    proportional: ProportionalPrice | None
    outcomes: Outcomes | None
    notes: tuple[Note, ...]
    options: tuple[Option, ...] = ()
    gross: "ProgrammePrice | None" = None

    @property
    def has_options(self) -> bool:
        return any(option.name for option in self.options)

    @property
    def inuring(self) -> Proportional | None:
        return inuring_terms(self.treaty)

    @property
    def gross_epi(self) -> float | None:
        """As it is typed."""
        if self.inuring is None or self.basis.epi is None:
            return self.basis.epi
        return self.treaty.settings.epi or self.basis.epi / (1 - self.inuring.cession)

    @property
    def cover_year(self) -> int | None:
        return self.treaty.settings.cover_year if self.basis.history is None else self.basis.history.cover_year

    @property
    def shared_years(self) -> Years:
        """The one set of years that every cover meets."""
        for position, layer in enumerate(self.treaty.layers):
            if self.basis.risks and layer.basis in ("exposure", "blend"):
                raise PricingError(
                    "A blend gives each layer a law of its own, so there is no one table of years. Set every Basis to "
                    "model for the claims' years, or price the profile without claims for its years.",
                    "basis",
                    position,
                )
        return self.basis.years

    def rate(self, premium: float | None) -> float | None:
        return None if self.basis.epi is None or premium is None else premium / self.basis.epi


def price_programme(
    treaty: Treaty, progress: Progress = silent, resample: bool = True, simulate: bool = True
) -> ProgrammePrice:
    """Without `simulate`, years are played only for covers that have no exact price."""
    price = partial(_price, progress=progress, resample=resample, simulate=simulate)
    if (terms := inuring_terms(treaty)) is None:
        return price(treaty)
    net = net_treaty(treaty, terms)
    with about_net(terms):
        layers = price(net)
    gross = price_gross(treaty, price)
    notes = inuring_notes(treaty, net, terms, layers.notes, gross.notes if gross else None)
    proportional = gross.proportional if gross else None
    return dataclasses.replace(layers, treaty=treaty, proportional=proportional, notes=notes, gross=gross)


def _price(treaty: Treaty, progress: Progress, resample: bool, simulate: bool) -> ProgrammePrice:
    notes, covers = Notes(), [cover_of(layer) for layer in treaty.layers]
    treaty = checked_for_profile(treaty, notes)
    timing = choose_timing(treaty, notes)
    if treaty.table is None:
        steps = Modelling(treaty, resample, notes, progress, timing, development=None, covers=covers)
        basis = _from_claims(steps) if treaty.profile is None else with_profile(steps, _from_claims)
    else:
        basis = Basis(treaty.table, treaty.settings.epi, timing=timing)
    simulate = simulate or not all(cover.is_exact for cover in covers)
    options, outcomes = play_options(
        treaty.layers, lambda members: _play(treaty, [covers[n] for n in members], basis, simulate, progress)
    )
    quotes = tuple(_quote(treaty, cover, position, basis, outcomes) for position, cover in enumerate(covers))
    quotes = tuple(with_long_tail(treaty, cover, basis, quote) for cover, quote in zip(covers, quotes, strict=True))
    quotes = tuple(with_exposure(treaty, basis, quote) for quote in quotes)
    proportional = price_proportional(treaty, basis, outcomes, notes)
    if resample:
        quotes, proportional = with_simulated_ranges(treaty, basis, quotes, proportional, progress)

    review_against_history(basis, quotes, outcomes, proportional is not None, notes)
    for fitted in filter(None, (basis.risks, basis.events)):
        _review_auto(fitted, quotes, notes)
    for quote in quotes:
        review_quote(quote, basis.epi, notes, basis.is_predictive)
    if basis.exposure is not None:
        review_exposure(basis.exposure, quotes, treaty.settings, notes)
    review_largest_loss(treaty, basis, outcomes is not None, notes)
    review_programme(treaty, notes)
    return ProgrammePrice(treaty, basis, quotes, proportional, outcomes, tuple(notes), options)


def _review_auto(fitted: ModelPrice, quotes: Sequence[LayerQuote], notes: Notes) -> None:
    is_auto = fitted.model is fitted.composite and fitted.model.settings.tail_law == "auto"
    if fitted.quotes and is_auto and (other := fitted.with_tail_law("predictive")):
        final = {id(quote.layer): quote for quote in quotes}
        review_against_predictive(other, [final[id(one.layer)] for one in fitted.quotes], fitted.layers, notes)


def _from_claims(steps: Modelling) -> Basis:
    steps, history = steps.develop(steps.restate())
    largest = steps.largest_loss(history)
    grouped = steps.group_events(history)
    risks = steps.fit_claims(history, largest)
    events = steps.fit_events(history, grouped)
    years = steps.draw_years(risks, events, grouped, largest)
    basis = Basis(
        years,
        history.epi,
        history,
        risks,
        events,
        grouped,
        largest=largest,
        development=steps.development,
        timing=steps.timing,
    )
    return steps.with_whole_year(basis, years, history)


def _play(treaty: Treaty, covers: Sequence[Cover], basis: Basis, simulate: bool, progress: Progress) -> Outcomes | None:
    played = []
    for cover in covers:
        with about_layer(treaty, cover.layer):
            played.append((cover.played(basis), cover.layer.type))
    is_needed = treaty.proportional or treaty.table or (covers and simulate)
    return play(basis.years, played, treaty.proportional, progress, own_claims(basis, covers)) if is_needed else None


def _quote(treaty: Treaty, cover: Cover, position: int, basis: Basis, outcomes: Outcomes | None) -> LayerQuote:
    layer, terms = cover.layer, cover.terms(basis)
    played = outcomes.layers[position] if outcomes else None
    for fitted in filter(None, (basis.risks, basis.events)):
        for quote in fitted.quotes:
            if quote.layer is layer:
                return dataclasses.replace(quote, terms=terms, simulated=played)
    if layer in basis.rated:
        return quote_on_profile(treaty, cover, basis, played)
    assert outcomes is not None
    with about_layer(treaty, layer):
        price = cover.simulated_price(basis, outcomes.layers[position], outcomes)
        met = (cover.played(basis), layer.type)
        swung = simulated_swing(layer.swing.on(basis.epi), basis.years, met) if layer.swing and basis.epi else None
        price = dataclasses.replace(price, no_claims_bonus=layer.no_claims_bonus, swing_premium=swung)
        quote = quote_layer(layer, terms, cover.burning_cost(basis), price, basis.epi, treaty.settings)
    return dataclasses.replace(quote, simulated=played)
