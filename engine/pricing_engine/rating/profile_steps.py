"""A risk profile as steps of a price: beside the claims' model, or in its place."""

import dataclasses
import math
from collections.abc import Callable, Mapping, Sequence

from pricing_engine.annual.outcomes import CoverOutcome
from pricing_engine.annual.sources import Source
from pricing_engine.annual.years import SimulatedYears
from pricing_engine.contracts.layer import Layer
from pricing_engine.errors import PricingError, require
from pricing_engine.history.burning_cost import burning_cost
from pricing_engine.history.experience import Experience
from pricing_engine.history.index import Index
from pricing_engine.history.volume import choose_epi
from pricing_engine.inputs import LayerInput, Treaty
from pricing_engine.notes import Gravity, Notes, amount
from pricing_engine.rating.basis import Basis
from pricing_engine.rating.blend import Laws, View
from pricing_engine.rating.covers import Cover
from pricing_engine.rating.exposure_rating import ExposureRating, LayerExposure, alae_ratio, rate_exposure
from pricing_engine.rating.largest_loss import LargestLoss
from pricing_engine.rating.layer_quote import LayerQuote, quote_layer
from pricing_engine.rating.model_price import about_layer
from pricing_engine.rating.modelling import Modelling
from pricing_engine.rating.profile_years import whole_year

_ON_PROFILE = ("exposure", "blend")
_SLIGHT_WEIGHT = 0.25
_PER_RISK_ONLY = "A profile prices only per-risk layers"


def checked_for_profile(treaty: Treaty, notes: Notes) -> Treaty:
    """Every Basis must have its source. With no EPI and no premiums, the profile's premium is the EPI."""
    profile, has_totals = treaty.profile, any(record.total_losses for record in treaty.years)
    for layer in treaty.layers:
        with about_layer(treaty, layer):
            if layer.basis in _ON_PROFILE:
                require(layer.type == "per risk", f"{_PER_RISK_ONLY}. Clear Basis, or set it to model.", "basis")
                require(
                    profile,
                    f"Basis is {layer.basis}, and there is no profile. Fill in Profile, or clear Basis.",
                    "basis",
                )
            if profile and not treaty.claims and layer.type == "per risk":
                require(
                    layer.basis == "exposure",
                    f"Basis is {layer.basis}, and there are no claims. Add them, or clear Basis.",
                    "basis",
                )
            elif profile and not treaty.claims:
                require(
                    layer.type == "stop loss" and has_totals,
                    f"{_PER_RISK_ONLY}, and there are no claims. Add them, or take this layer out.",
                    "type",
                )
        if layer.experience_weight is not None and layer.basis != "blend":
            notes.warn(
                f"{layer.name}: the Experience weight moves no quoted rate, since its Basis is {layer.basis}.", None
            )
    if profile is None or treaty.settings.epi is not None or any(record.premium for record in treaty.years):
        return treaty
    notes.warn(f"No EPI is set. It is taken as the profile's premium, {amount(profile.premium)}.")
    return dataclasses.replace(treaty, settings=dataclasses.replace(treaty.settings, epi=profile.premium))


def with_profile(steps: Modelling, from_claims: Callable[[Modelling], Basis]) -> Basis:
    treaty, basis = steps.treaty, _without_profile(steps, from_claims)
    assert treaty.profile is not None
    assert isinstance(basis.years, SimulatedYears)
    covers = [cover for cover in steps.covers if cover.meets == "claims"]
    ratio, treatment = _alae(treaty, basis, steps.notes), treaty.settings.alae
    basis = dataclasses.replace(basis, alae_load=ratio * (treatment == "pro rata"))
    terms = []
    for cover in covers:
        with about_layer(treaty, cover.layer):
            terms.append(cover.played(basis))
    floor = min((one.retention for one in terms), default=math.inf)
    is_whole = treaty.proportional is not None and basis.totals is None
    load, epi = 1 + ratio * (treatment == "included"), basis.epi or treaty.profile.premium
    rating = rate_exposure(
        treaty.profile,
        epi,
        treaty.settings.exposure_error,
        0.0 if is_whole else floor,
        basis.history,
        basis.largest.typed / load,
        load,
    )
    rated = {}
    for number, (cover, met) in enumerate(zip(covers, terms, strict=True)):
        steps.progress("Rating the profile", number / len(covers))
        with about_layer(treaty, cover.layer):
            rated[cover.layer] = rating.of_layer(cover.layer, met, _claims_view(basis, cover))
    _quieten_the_model(rated, steps.notes)
    basis = dataclasses.replace(basis, exposure=rating, rated=rated)
    return basis if basis.risks else _drawn_from_profile(treaty, basis, rating, terms, is_whole, steps.notes)


def _quieten_the_model(rated: Mapping[LayerInput, LayerExposure], notes: Notes) -> None:
    """A doubt about the claims' price of a layer stays off the quote where that price has little weight in it."""
    slight = tuple(
        f"{layer.name}: "
        for layer, one in rated.items()
        if layer.basis == "exposure" or (layer.basis == "blend" and (one.weight or 0.0) < _SLIGHT_WEIGHT)
    )
    notes[:] = [dataclasses.replace(note, effect=None) if note.message.startswith(slight) else note for note in notes]


def _without_profile(steps: Modelling, from_claims: Callable[[Modelling], Basis]) -> Basis:
    """All that the history can give. A listing that no model fits still has its burning cost."""
    treaty, notes = steps.treaty, steps.notes
    if not treaty.claims:
        others = [cover for cover in steps.covers if cover.meets != "claims"]
        is_quota_share = treaty.proportional is not None and treaty.proportional.type == "quota share"
        if not others and not (is_quota_share and any(record.total_losses for record in treaty.years)):
            return _bare(steps, None)
        basis = from_claims(dataclasses.replace(steps, covers=others))
        return dataclasses.replace(basis, largest=LargestLoss(treaty.settings.largest_loss or math.inf))
    found = Notes()
    try:
        basis = from_claims(dataclasses.replace(steps, notes=found))
    except PricingError as error:
        bases = {layer.basis for layer in treaty.layers}
        are_too_few = error.about == "tail_threshold" and treaty.settings.tail_threshold is None
        if treaty.proportional or not bases or not bases <= {*(_ON_PROFILE if are_too_few else ["exposure"])}:
            raise
        steps, history = steps.develop(steps.restate())
        cause = "The claims are too few for a model" if are_too_few else f"No model fits the claims. {error} As it is"
        notes.warn(
            f"{cause}, so the profile alone gives the price. Weigh it against the burning cost, and see Exposure."
        )
        return _bare(steps, history)
    notes.add(found)
    return basis


def _bare(steps: Modelling, history: Experience | None) -> Basis:
    settings = steps.treaty.settings
    return Basis(
        SimulatedYears(settings.simulated_years, settings.seed),
        history.epi if history else _epi(steps.treaty, steps.notes),
        history,
        largest=LargestLoss(settings.largest_loss or math.inf),
        development=steps.development,
        timing=steps.timing,
    )


def _epi(treaty: Treaty, notes: Notes) -> float | None:
    settings, records = treaty.settings, {record.year: record for record in treaty.years}
    if settings.epi is not None:
        return settings.epi
    levels = {year: record.index for year, record in records.items() if record.index is not None}
    year = settings.cover_year or max(year for year, record in records.items() if record.premium)
    return choose_epi(None, records, Index(levels, settings.inflation, year), notes)


def _alae(treaty: Treaty, basis: Basis, notes: Notes) -> float:
    """The profile's claims bear the ALAE of the modelled ones, and with no model that which is typed."""
    settings = treaty.settings
    if settings.alae in (None, "ignored"):
        if settings.profile_alae:
            notes.warn("Profile ALAE is not priced. Set ALAE to included or pro rata.", "too low")
        return 0.0
    if basis.risks is None:
        require(
            settings.profile_alae is not None,
            f"ALAE is {settings.alae}, and there is no model of the claims to say how large it is. Set Profile ALAE, "
            "like 20%, or clear this setting.",
            "alae",
        )
        ratio = settings.profile_alae or 0.0
    else:
        ratio = alae_ratio(basis.risks.history, basis.risks.model.thresholds.tail)
        if settings.profile_alae is not None:
            notes.info("Profile ALAE is not used, since the claims have their own.")
    notes.info(
        f"The profile's loss ratio is taken to be without ALAE, and its claims bear {ratio:.1%} of it, {settings.alae}."
    )
    return ratio


def _claims_view(basis: Basis, cover: Cover) -> View | None:
    if basis.risks is None:
        return None
    quote = next(quote for quote in basis.risks.quotes if quote.layer is cover.layer)
    model = basis.risks.model
    laws = Laws(model.frequency, model.uncapped, model.cap)
    return View(laws, laws.price(quote.terms), quote.interval)


def _drawn_from_profile(
    treaty: Treaty, basis: Basis, rating: ExposureRating, terms: Sequence[Layer], is_whole: bool, notes: Notes
) -> Basis:
    """Every per-risk layer then meets the same claims."""
    years, marks = basis.years, [end for one in terms for end in (one.retention, one.top)]
    assert isinstance(years, SimulatedYears)
    floor = min(marks, default=math.inf)
    if is_whole and treaty.proportional:
        whole = whole_year(rating, treaty.proportional, floor, marks, basis.largest.typed)
        notes.warn(
            "With no claims, the proportional treaty's years are drawn from the profile, at its loss ratio. They hold "
            "no catastrophe and no change of level from year to year, so bad years are understated.",
            "too low",
            Gravity.DOUBT,
        )
        years = dataclasses.replace(years, risks=whole.claims, whole=whole)
    elif terms:
        years = dataclasses.replace(years, risks=rating.laws(floor, *marks).source(floor))
    return dataclasses.replace(basis, years=years)


def own_claims(basis: Basis, covers: Sequence[Cover]) -> dict[int, Source]:
    """By position, the laws of the layers whose price is not that of the claims that the years share."""
    return {
        position: rated.quoted(cover.layer.basis).laws.source(cover.played(basis).retention)
        for position, cover in enumerate(covers)
        if basis.risks and cover.layer.basis in _ON_PROFILE and (rated := basis.rated.get(cover.layer))
    }


def quote_on_profile(treaty: Treaty, cover: Cover, basis: Basis, played: CoverOutcome | None) -> LayerQuote:
    """Of a layer that has no model of the claims."""
    layer, history = cover.layer, basis.history
    burning = None
    if history is not None and history.losses.size:
        burning = burning_cost(layer.terms, history.losses, history.year_of, history.listed)
    with about_layer(treaty, layer):
        quote = quote_layer(layer, layer.terms, burning, basis.rated[layer].profile.price, basis.epi, treaty.settings)
    return dataclasses.replace(quote, simulated=played)


def with_exposure(treaty: Treaty, basis: Basis, quote: LayerQuote) -> LayerQuote:
    """The quote with its rates built on the law that its Basis selects."""
    layer, rated = quote.layer, basis.rated.get(quote.layer)
    if rated is None:
        return quote
    view = rated.quoted(layer.basis)
    again = quote_layer(layer, quote.terms, quote.past, view.price, basis.epi, treaty.settings, quote.discount_factor)
    built = ("price", "selected_premium", "capital", "capital_cost", "technical_premium", "commercial_premium", "swing")
    return dataclasses.replace(
        quote, **{name: getattr(again, name) for name in built}, interval=view.interval, exposure=rated
    )
