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
from pricing_engine.laws.spliced import Mixture
from pricing_engine.memo import memo
from pricing_engine.models.model import Model
from pricing_engine.models.model_choice import CountChoice, SeverityChoice, with_single_law
from pricing_engine.notes import Notes, amount, effect_of
from pricing_engine.progress import Progress
from pricing_engine.tails.fit import fit_exponential

BOX_YEARS = 20_000
_NOTABLE = 0.05


@dataclass(frozen=True)
class Alternative:
    """A model with each layer's pure premium, or None for a layer that it cannot price."""

    model: Model
    premiums: tuple[float | None, ...]


@memo
def _premium(frequency: Count, severity: Severity, layer: Layer) -> float | None:
    try:
        return price_layer(frequency, severity, layer, tolerance=2e-5).pure_premium
    except PricingError:
        return None


def priced(model: Model, layers: Sequence[Layer]) -> Alternative:
    return Alternative(model, tuple(_premium(model.frequency, model.severity, layer) for layer in layers))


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


def review_dispersion(
    model: Model, counts: CountChoice, layers: Sequence[Layer], names: Sequence[str], notes: Notes
) -> None:
    """Over-dispersed counts move only layers with annual terms, so they are a warning only where one does move."""
    if model.size is not None or counts.size is None or counts.p_value is None or counts.p_value >= 0.05:
        return
    start = f"Yearly claim counts vary {counts.dispersion:.1f} times as much as a Poisson law allows."
    both = (priced(one, layers).premiums for one in (model, dataclasses.replace(model, size=counts.size)))
    moves = {name: other / own - 1 for name, own, other in zip(names, *both, strict=True) if own and other}
    if not (moved := {name: move for name, move in moves.items() if abs(move) > _NOTABLE}):
        notes.info(f"{start} That moves no exact pure premium by {_NOTABLE:.0%}.")
        return
    ways = {effect_of(0, move) for move in moved.values()}
    notes.warn(
        f"{start} Frequency law = negbin allows for that, and moves "
        f"{', '.join(f'{name} by {move:+.0%}' for name, move in moved.items())}.",
        ways.pop() if len(ways) == 1 else "either way",
    )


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
                f"{amount(min(own, *prices))} to {amount(max(own, *prices))}, against {amount(own)}.",
                "too low" if min(prices) > 0.75 * own else "too high" if max(prices) < 1.25 * own else "either way",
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
        return priced(composite.with_tail(dataclasses.replace(tail, law=law, rungs=())), layers)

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
