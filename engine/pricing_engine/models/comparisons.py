"""What the layers would cost under other thresholds, laws and credibilities."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from typing import get_args

from pricing_engine.annual.exact import price_layer
from pricing_engine.annual.simulation import simulate_layers
from pricing_engine.annual.summary import box_plot
from pricing_engine.arrays import Floats
from pricing_engine.contracts.layer import Layer
from pricing_engine.credibility.distortion import Distance, Distortion, credible_parameter, distort, max_distortion
from pricing_engine.credibility.factor import DEFAULT_SAMPLES, credibility_factor, market_shapes
from pricing_engine.errors import PricingError
from pricing_engine.laws.protocols import Count, Severity
from pricing_engine.laws.spliced import Composite, Mixture
from pricing_engine.memo import memo
from pricing_engine.models.model import Model
from pricing_engine.models.model_choice import CountChoice, SeverityChoice, with_single_law
from pricing_engine.notes import Notes, amount
from pricing_engine.progress import Progress
from pricing_engine.tails.fit import fit_exponential

BOX_YEARS = 20_000


@dataclass(frozen=True)
class Alternative:
    """A model with each layer's pure premium, or None for a layer that it cannot price."""

    model: Model
    premiums: tuple[float | None, ...]


@memo
def _premium(frequency: Count, losses: Floats, tail: Severity, layer: Layer) -> float | None:
    try:
        return price_layer(frequency, Composite(losses, tail), layer, tolerance=2e-5).pure_premium
    except PricingError:
        return None


def priced(model: Model, layers: Sequence[Layer]) -> Alternative:
    return Alternative(model, tuple(_premium(model.frequency, model.losses, model.tail.law, layer) for layer in layers))


def by_model(
    composite: Model, counts: CountChoice, severities: SeverityChoice, layers: Sequence[Layer]
) -> dict[str, Alternative]:
    """Each severity law with the selected count law, by its name; then the composite with each count law."""
    models = {"composite": composite}
    models |= {name: with_single_law(composite, name, fit) for name, fit in severities.fits.items()}
    models["poisson"] = dataclasses.replace(composite, size=None)
    if counts.size is not None:
        models["negbin"] = dataclasses.replace(composite, size=counts.size)
    return {name: priced(model, layers) for name, model in models.items()}


def by_threshold(composite: Model, layers: Sequence[Layer], progress: Progress) -> dict[float, Alternative]:
    """At each candidate tail threshold and the selected one, in rising order."""
    chosen, table = composite.thresholds.tail, {}
    thresholds = sorted({chosen, *(candidate.threshold for candidate in composite.thresholds.search.candidates)})
    for number, threshold in enumerate(thresholds):
        progress("Comparing thresholds", number / len(thresholds))
        try:
            table[threshold] = priced(composite if threshold == chosen else composite.with_tail_at(threshold), layers)
        except PricingError:
            continue  # the market law does not reach down to this candidate
    return table


def review_thresholds(composite: Model, table: dict[float, Alternative], names: Sequence[str], notes: Notes) -> None:
    """Warn when a tail threshold that scores almost as well gives a very different price."""
    rivals = [table[c.threshold] for c in composite.thresholds.search.runners_up if c.threshold in table]
    for position, name in enumerate(names):
        own = table[composite.thresholds.tail].premiums[position] or 0.0
        prices = [float("inf") if (value := rival.premiums[position]) is None else value for rival in rivals]
        if any(abs(price - own) > own / 4 for price in prices):
            notes.warn(
                f"{name}: tail thresholds that fit almost as well give pure premiums from "
                f"{amount(min(own, *prices))} to {amount(max(own, *prices))}, against {amount(own)}."
            )


@dataclass(frozen=True, eq=False)
class MarketView:
    """The cedant's exponential tail, moved toward the market's by degrees.

    `steps` runs from the cedant's own law to the market's, and `boxes` has each step's box plot for each layer.
    `methods` gives each distortion and distance its maximum distortion and its prices at the credibility.
    """

    credibility: float
    simulated_shapes: Floats
    steps: dict[str, Alternative]
    boxes: dict[str, list[Floats]]
    mixture: Alternative
    methods: dict[tuple[Distortion, Distance], tuple[float, Alternative]]


def market_view(composite: Model, layers: Sequence[Layer]) -> MarketView | None:
    tail, settings, market = composite.tail, composite.settings, composite.tail.market
    if market is None:
        return None
    fit, exponential = tail.fit, fit_exponential(composite.losses, tail.fit.threshold, composite.censored)
    credibility = settings.credibility
    if credibility is None:
        credibility = credibility_factor(
            fit.shape, fit.exceedances, market.shape, DEFAULT_SAMPLES, settings.seed, fit.censored
        )

    def with_law(law: Severity) -> Alternative:
        return priced(composite.with_tail(dataclasses.replace(tail, law=law)), layers)

    def distorted(distortion: Distortion, most: float, weight: float) -> Alternative:
        return with_law(distort(exponential, distortion, credible_parameter(distortion, most, weight)))

    most = max_distortion(exponential, market, settings.distortion, settings.distance)
    weights = {"c = 1": 1.0, f"c = {credibility:.3f}": credibility, "c = 0": 0.0}
    steps = {name: distorted(settings.distortion, most, weight) for name, weight in weights.items()}
    steps["Market"] = with_law(market)
    boxes = {}
    for name, step in steps.items() if layers else ():
        years = simulate_layers(step.model.frequency, step.model.severity, layers, BOX_YEARS, settings.seed)
        boxes[name] = [box_plot(row) for row in years]
    methods = {}
    for distortion in get_args(Distortion):
        for distance in get_args(Distance):
            try:
                most = max_distortion(exponential, market, distortion, distance)
            except PricingError:
                continue  # this distance is infinite for so heavy a market law
            methods[distortion, distance] = most, distorted(distortion, most, credibility)
    mixture = with_law(Mixture(credibility, fit.law if fit.shape > 0 else exponential, market))
    shapes = market_shapes(market.shape, fit.exceedances, DEFAULT_SAMPLES, settings.seed, fit.censored)
    return MarketView(credibility, shapes, steps, boxes, mixture, methods)
