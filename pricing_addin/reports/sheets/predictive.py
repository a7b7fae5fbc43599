"""The predictive tail on Model and Tail: its band against the claims, its rungs, and the other methods beside it."""

from collections.abc import Sequence

import numpy as np

from pricing_addin.reports.context import Priced
from pricing_addin.reports.drawing import formats
from pricing_addin.reports.drawing.charts import BLUE, GREY, NAVY, ORANGE, Axis, Chart, Series
from pricing_addin.reports.drawing.page import Column, Page
from pricing_engine.models.model import Model
from pricing_engine.models.predictive_range import LEANING, frequency_band, prior_effect
from pricing_engine.models.predictive_view import premiums
from pricing_engine.rating.model_price import ModelPrice
from pricing_engine.tails.predictive import Prior


def fit_chart(priced: Priced, fitted: ModelPrice, model: Model) -> Chart:
    """The claims against the model. A predictive one has its band, out to the top of the programme."""
    losses, rungs = model.losses[::-1], model.tail.rungs
    ranks = np.unique(np.geomspace(1, losses.size, 400).round().astype(np.int64))
    frequencies = ranks / model.exposure * losses.size / (losses.size + 1)
    tops = [layer.top for layer in fitted.layers if rungs and layer.top < 20 * losses[0]]
    grid = np.geomspace(losses[-1], max([2 * losses[0], *tops]), 80)
    least = frequencies[0] / (100 if rungs else 10)
    line = model.frequency.mean * model.severity.survival(grid)
    series = [
        Series("Observed", frequencies, losses[ranks - 1], "points", BLUE),
        Series("Model", np.where(line > least, line, np.nan), grid, colour=ORANGE),
    ]
    if rungs:
        band = frequency_band(model.evidence(len(fitted.history.years)), rungs, grid[1::2])
        lower, upper = np.where(band > least, band, np.nan)
        series += [
            Series("90% band", upper, grid[1::2], "dashed", ORANGE),
            Series("Lower", lower, grid[1::2], "dashed", ORANGE, in_legend=False),
        ]
    return Chart(
        "The fitted tail against the data",
        Axis(priced.in_money("As-if loss"), log=True),
        Axis("Claims a year above it", log=True),
        series,
        mark=("Lowest rung" if len(rungs) > 1 else "Tail threshold", model.thresholds.tail),
        caption="The points should lie in the band. It widens where the claims say little."
        if rungs
        else "The line should follow the points. The few largest claims always scatter.",
    )


def shapes_chart(model: Model) -> Chart:
    rungs = model.tail.rungs
    bins = np.linspace(-0.3, 2, 24)
    shapes = (bins[1:] + bins[:-1]) / 2
    after = np.mean([np.histogram(rung.shapes, bins, weights=rung.weights)[0] for rung in rungs], axis=0)
    prior = rungs[-1].prior
    before = np.exp(prior.log_density(shapes, np.full(shapes.size, prior.scale or 1.0)))
    return Chart(
        "What the claims say of the shape",
        Axis("Shape"),
        Axis("Weight", number_format="%", low=0),
        [
            Series("Prior", before / before.sum(), shapes, "dashed", GREY),
            Series("With the claims", after, shapes, colour=NAVY),
        ],
        caption="Higher is heavier. Where the two curves are alike, the claims have added little.",
    )


def _in_words(prior: Prior) -> str:
    law = "Normal" if prior.is_normal else "Student's t"
    return f"{law}, centre {prior.shape:.2f} and spread {prior.spread:g}{', from the market law' * bool(prior.scale)}"


def ladder_section(page: Page, priced: Priced) -> None:
    fitted = priced.fitted
    model, rungs = fitted.composite, fitted.composite.tail.rungs
    page.heading(
        f"Each layer's {priced.price_name} at each rung" if fitted.quotes else "The rungs",
        "A rung takes the claims as seen up to its threshold, and every GPD that they allow above it. The predictive "
        f"law gives the rungs the same weight. The prior on the shape is {_in_words(rungs[-1].prior)}.",
    )
    thresholds = [rung.threshold for rung in rungs]
    lead = [
        Column(priced.in_money("Rung"), [formats.shown(one, formats.money(thresholds)) for one in thresholds]),
        Column("Exceedances", [rung.count for rung in rungs], formats.WHOLE),
        Column("Mean shape", [rung.mean_law.shape for rung in rungs], "0.000"),
    ]
    page.wide_table(lead, priced.layer_prices([premiums(one, fitted.layers) for one in model.by_rung]))
    if fitted.quotes:
        _methods(page, priced)
        _leaning(page, priced)


def _methods(page: Page, priced: Priced) -> None:
    fitted, layers = priced.fitted, priced.fitted.layers
    rows: dict[str, Sequence[float | None]] = {
        "predictive  (selected)": [quote.price.pure_premium for quote in fitted.quotes],
        **{law: premiums(fitted.with_tail_law(law), layers) for law in ("auto", "thesis", "pareto")},
        priced.burning_name: priced.burning_costs,
    }
    if fitted.model is not fitted.composite:
        rows = {"predictive": premiums(fitted.composite, layers)} | dict(list(rows.items())[1:])
    page.heading(
        "Beside the other tail laws",
        "Each of the others is one fit at one threshold. The further up a layer is, the more they differ.",
    )
    page.wide_table([Column("Tail law", list(rows))], priced.layer_prices(list(rows.values())))


def _leaning(page: Page, priced: Priced) -> None:
    fitted, model = priced.fitted, priced.fitted.composite
    evidence = model.evidence(len(fitted.history.years))
    effects = [prior_effect(evidence, model.tail.rungs, layer) for layer in fitted.layers]
    page.heading(
        "What sets each price",
        "The change in the layer's loss, before annual terms, if the prior is heavier by its own spread. Over "
        f"{LEANING:.0%}, the price leans on the prior.",
    )
    page.table(
        [
            Column("Layer", [quote.layer.name for quote in fitted.quotes]),
            Column("Change", effects, formats.PERCENT),
            Column("Leans on", ["the prior" if abs(effect) > LEANING else "the claims" for effect in effects]),
        ]
    )
