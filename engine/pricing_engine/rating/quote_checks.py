"""The warnings that a programme's quotes call for."""

import math
from collections.abc import Sequence

from pricing_engine.annual.exact import LayerPrice
from pricing_engine.history.development import has_pattern
from pricing_engine.inputs import LayerInput, Treaty
from pricing_engine.notes import Gravity, Notes, amount, counted, effect_of
from pricing_engine.rating.basis import Basis
from pricing_engine.rating.largest_loss import FAR_CLAIM
from pricing_engine.rating.layer_quote import LayerQuote
from pricing_engine.rating.options import options_of
from pricing_engine.rating.technical import CAPITAL_LEVEL

_ALL_BUT_FREE = 1e-4  # pure premium over limit
_WELL_ABOVE = 1.15  # the model over Cape Cod: about the bias that benchmarks/development.py measures


def review_quote(quote: LayerQuote, epi: float | None, notes: Notes, is_predictive: bool = False) -> None:
    for review in (_burning_cost, _against_range if is_predictive else _against_bayes, _simulation):
        review(quote, notes)
    name, terms, price = quote.layer.name, quote.terms, quote.price
    width = min(terms.limit, terms.annual_limit)
    if price.expected_loss == 0 and quote.rests_on_profile:
        notes.warn(
            f"{name}: no risk of the profile reaches the layer, so it prices at 0. Do not quote it as free: check "
            "the unit of the sums insured, or charge a minimum rate on line.",
            "too low",
            Gravity.SLIP,
        )
    elif price.expected_loss == 0:
        notes.warn(
            f"{name}: the model gives the layer no measurable chance of a loss, so it prices at 0. Do not quote it "
            "as free: charge a minimum rate on line, or choose a heavier Tail law.",
            "too low",
            Gravity.SLIP,
        )
    elif price.pure_premium < _ALL_BUT_FREE * (terms.retention if math.isinf(width) else width):
        notes.warn(
            f"{name}: the modelled price is all but free, under 0.01% of the layer's size. Charge a minimum rate "
            f"on line{'' if quote.rests_on_profile else ', or give a Market law'}.",
            "too low",
            Gravity.SLIP,
        )
    if quote.selected_premium == 0 < price.expected_loss:
        notes.warn(
            f"{name}: the selected rate is 0, but the model expects losses. Do not quote it as free.",
            "too low",
            Gravity.SLIP,
        )
    elif quote.layer.selected_rate is not None or quote.layer.basis == "burning cost":
        source = "the burning cost" if quote.layer.selected_rate is None else "the typed selected rate"
        notes.warn(
            f"{name}: the technical rate is built on {source}, not on the modelled rate.",
            effect_of(quote.selected_premium, price.pure_premium),
        )
    if quote.commercial_premium < quote.technical_premium * (1 - 1e-9):
        what = "the swing is expected to bring in less than" if quote.swing else "the commercial rate is below"
        notes.warn(f"{name}: {what} the technical rate.", "too low", Gravity.SLIP)
    if epi is not None and price.pure_premium > epi:
        notes.warn(
            f"{name}: the pure premium is more than the whole EPI. Check that all amounts are in one unit.",
            "too high",
            Gravity.SLIP,
        )
    if terms.reinstatements and not terms.rates:
        notes.warn(f"{name}: no reinstatement rate is given, so the reinstatements are priced as free.", "too high")
    if isinstance(price, LayerPrice) and price.error > 1e-5:
        notes.warn(f"{name}: the exact price is accurate only to about {price.error:.3%}.", gravity=Gravity.DOUBT)


def _developed_model_is_dear(quote: LayerQuote, burning: float, is_used: bool, notes: Notes) -> bool:
    """Warn where it is well above Cape Cod, which does not use its pattern, and takes the quoted price with it."""
    if not (quote.modelled and quote.developed and quote.developed.tests_the_model) or quote.layer.basis == "exposure":
        return False
    if min(quote.modelled.expected_loss, quote.price.expected_loss) <= _WELL_ABOVE * burning:
        return False
    notes.warn(
        f"{quote.layer.name}: the modelled loss is {quote.modelled.expected_loss / burning:.2f} times the developed "
        "burning cost of this working layer. The model takes late claims to be as large as those already listed, which "
        "is often dear. Weigh the burning cost, which does not.",
        "too low" if is_used else "too high",
        Gravity.DOUBT if is_used else Gravity.PLAIN,
    )
    return True


def _burning_cost(quote: LayerQuote, notes: Notes) -> None:
    """What is wrong with a burning cost is a warning only where the price is built on it."""
    name, burning, modelled = quote.layer.name, quote.past, quote.price.expected_loss
    if burning is None:
        return
    is_used = quote.layer.basis == "burning cost" and quote.layer.selected_rate is None
    if quote.developed and (cape_cod := quote.developed.set_aside) is not None:
        notes.warn(
            f"{name}: a step of its triangle rests on too little, so Cape Cod, {amount(cape_cod)}, is set aside. The "
            "developed burning cost is that of the developed claims. See Developed.",
            effect_of(quote.developed.cost, cape_cod) if is_used else None,
            Gravity.DOUBT,
        )
    if is_used and burning.loss > quote.most_in_a_year * (1 + 1e-9):
        notes.warn(
            f"{name}: the burning cost is above the annual limit, because smaller past years are scaled up after "
            "that limit is applied. It is unfit for a price.",
            "too high",
            Gravity.SLIP,
        )
    if not burning.counts.any():
        if quote.rests_on_profile:
            return
        notes.warn(
            f"{name}: no past {'year' if quote.layer.type == 'stop loss' else 'claim'} reaches the retention, so the "
            "modelled price is all extrapolation.",
            gravity=Gravity.DOUBT,
        )
    elif not burning.working:
        if is_used:
            notes.warn(
                f"{name}: hit in {burning.years_hit} of {counted(burning.sizes.size, 'year')}. It is not a working "
                "layer, and its burning cost is unfit for a price.",
                effect_of(burning.loss, modelled),
                Gravity.SLIP,
            )
    elif _developed_model_is_dear(quote, burning.loss, is_used, notes) and not quote.rests_on_profile:
        return
    elif not 2 / 3 <= modelled / burning.loss <= 1.5:
        what, source = (
            ("blended", "the curve and the fitted tail") if quote.rests_on_profile else ("modelled", "the fitted tail")
        )
        what = "exposure" if quote.layer.basis == "exposure" or quote.modelled is None else what
        notes.warn(
            f"{name}: the {what} loss is {modelled / burning.loss:.2f} times the burning cost of this "
            f"working layer. Look at {source} before relying on either.",
            effect_of(burning.loss, modelled) if is_used else effect_of(modelled, burning.loss),
        )


def _against_range(quote: LayerQuote, notes: Notes) -> None:
    """A modelled price is a mean, which far out can pass its own range. Only another choice is checked."""
    premium, interval, modelled = quote.selected_premium, quote.interval, quote.price.pure_premium
    if interval and not min(0.995 * interval.lower, modelled) <= premium <= max(1.005 * interval.upper, modelled):
        notes.warn(
            f"{quote.layer.name}: the selected pure premium, {amount(premium)}, is outside the model's 90% range, "
            f"{amount(interval.lower)} to {amount(interval.upper)}.",
            effect_of(premium, modelled),
        )


def _against_bayes(quote: LayerQuote, notes: Notes) -> None:
    if quote.bayes is None or quote.rests_on_profile:
        return
    name, premium, mean, interval = quote.layer.name, quote.selected_premium, quote.bayes.mean, quote.bayes.interval
    # The view's prices are good to about a thousandth, which matters where every model gives the same one.
    if not 0.995 * interval.lower <= premium <= 1.005 * interval.upper:
        notes.warn(
            f"{name}: the selected pure premium, {amount(premium)}, is "
            f"{'below' if premium < interval.lower else 'above'} "
            f"the Bayesian 90% interval, {amount(interval.lower)} to {amount(interval.upper)}.",
            effect_of(premium, interval.lower),
        )
    if mean is None:
        notes.warn(
            f"{name}: a tail with no finite mean is plausible, so this unlimited layer has no Bayesian mean.", "too low"
        )
    elif premium < mean / 2:
        notes.warn(
            f"{name}: the selected pure premium, {amount(premium)}, is under half the Bayesian mean, "
            f"{amount(mean)}, which allows for tails heavier than the one fitted.",
            "too low",
        )


def _simulation(quote: LayerQuote, notes: Notes) -> None:
    name, price, error = quote.layer.name, quote.price, quote.standard_error
    if error is None:
        return
    if not isinstance(price, LayerPrice):
        noise = error / price.expected_loss if price.expected_loss else 0.0
        (notes.warn if noise > 0.05 else notes.info)(
            f"{name}: the price is the mean of the simulated years, with a standard error of {noise:.1%}."
            + " It has no interval for the doubt about the model." * (quote.interval is None)
        )
        if quote.layer.capital_cost is None and price.outcome.aggregate.years < round(1 / (1 - CAPITAL_LEVEL)):
            notes.warn(
                f"{name}: there are too few years for a {CAPITAL_LEVEL:.1%} TVaR, so any capital cost rests on the "
                "worst year and may be too low. Use more years, or type a Capital cost.",
                "too low",
            )
    elif quote.gap is None:
        cause = (
            "the yearly loss has no finite variance"
            if math.isinf(price.sd)
            else "too few simulated years reach the layer"
        )
        notes.info(f"{name}: {cause}, so simulation cannot check the exact price.")
    elif abs(quote.gap) > 4:
        notes.warn(
            f"{name}: the simulated loss is {abs(quote.gap):.1f} standard errors from the exact one. "
            "Run again with another Seed, and do not rely on the price if that persists."
        )


def review_largest_loss(treaty: Treaty, basis: Basis, is_simulated: bool, notes: Notes) -> None:
    """Say what an assumed cap does to covers with no limit, or how much of their price rests on having none."""
    largest, history = basis.largest, basis.history
    if history is None or basis.risks is None or math.isfinite(largest.typed):
        return

    def ratio_beyond(cap: float) -> float:
        """The loss ratio that a cover of all losses would have from the part of claims above that amount."""
        if not (treaty.has_cover_of_all_losses and basis.epi):
            return 0.0
        return ((basis.mean_total(math.inf) or 0.0) - (basis.mean_total(cap) or 0.0)) / basis.epi

    if math.isinf(largest.assumed):
        far = FAR_CLAIM * float(history.losses[-1])
        if (part := ratio_beyond(far)) > 0.01:
            notes.warn(
                f"{100 * part:.1f} points of the loss ratio come from the part of claims beyond {amount(far)}, ten "
                "times the largest seen. Type the Largest loss that the cedant's policies allow.",
                "too high",
                Gravity.SLIP,
            )
        return
    start = f"No Largest loss is typed, so claims stop at {largest.source}, {amount(largest.assumed)},"
    part = ratio_beyond(largest.assumed)
    has_open_layer = any(layer.type == "per risk" and not layer.terms.has_limit for layer in treaty.layers)
    if has_open_layer or treaty.has_cover_of_all_losses:
        cut = f" That takes {100 * part:.2f} points off the loss ratio." if 5e-5 < part < math.inf else ""
        notes.warn(
            f"{start} for covers with no limit.{cut} If the cedant writes larger risks, type the Largest loss.",
            "too low" if has_open_layer or part > 0.001 else None,
        )
    elif is_simulated:
        notes.warn(f"{start} in the cedant's gross and net figures. No price is capped.", None)


def review_stacking(layers: Sequence[LayerInput], notes: Notes) -> None:
    """Layers of one type should each start where the one below ends."""
    for layer_type in dict.fromkeys(layer.type for layer in layers):
        stack = sorted((layer for layer in layers if layer.type == layer_type), key=lambda layer: layer.terms.retention)
        show = "{:.1%}".format if layer_type == "stop loss" else amount
        highest = stack[0]
        for layer in stack[1:]:
            top, bottom = highest.terms.top, layer.terms.retention
            if bottom > top * (1 + 1e-9):
                notes.warn(
                    f"There is a gap from {show(top)} to {show(bottom)} between {highest.name} and {layer.name}."
                )
            elif bottom < top * (1 - 1e-9):
                notes.warn(f"{highest.name} and {layer.name} overlap from {show(bottom)}. Both pay in full there.")
            highest = max(highest, layer, key=lambda one: one.terms.top)


def _review_unused(treaty: Treaty, notes: Notes) -> None:
    """Settings that were typed to move the price, and that this treaty gives nothing to work on."""
    settings, table = treaty.settings, treaty.table
    if table is None:
        if settings.tail_prior != "general" and settings.tail_law != "predictive" and treaty.claims:
            notes.warn("Tail prior moves only a predictive tail. Set Tail law to predictive, or clear it.", "too low")
        if treaty.profile is None and settings.profile_alae:
            notes.warn("Profile ALAE is not used, since there is no profile. For claims, fill in the column ALAE.")
        return
    start, cap = "A year loss table is priced as it is, so", settings.largest_loss or math.inf
    if settings.alae == "pro rata":
        notes.warn(f"{start} no pro rata ALAE is added. Allow for it in a Selected rate.", "too low")
    if max(losses.amounts.max(initial=0.0) for losses in (table.risks, table.events)) > cap * (1 + 1e-9):
        notes.warn(f"{start} Largest loss does not cap it.", "too high")
    if settings.alae == "included" or has_pattern(treaty):
        notes.info(f"{start} it is taken to hold any development and included ALAE already.")


def review_programme(treaty: Treaty, notes: Notes) -> None:
    settings = treaty.settings
    _review_unused(treaty, notes)
    options = [[treaty.layers[member] for member in option.members] for option in options_of(treaty.layers)]
    for layers in options:
        review_stacking(layers, notes)
    if max(len({layer.type for layer in layers}) for layers in options) + (treaty.proportional is not None) > 1:
        notes.info(
            "Covers of different types each meet the same losses. None inures to another, so they can pay for "
            "the same loss."
        )
    typed_capital = all(layer.capital_cost is not None for layer in treaty.layers)
    loadings = {"Brokerage": settings.brokerage, "Expenses": settings.expenses}
    if treaty.layers:
        capital = 0.0 if typed_capital else settings.capital_return
        loadings = {"Safety loading": settings.safety_loading, "Capital return": capital, **loadings}
    missing = [name for name, value in loadings.items() if value is None]
    if len(missing) == 4:
        notes.warn(
            "No loadings are set, so the technical rate allows nothing for risk, brokerage or expenses.", "too low"
        )
    elif missing and (treaty.layers or treaty.proportional):
        notes.info(f"Not set, and taken as 0: {', '.join(missing)}.")
