"""The part of the Tail sheet that sets the cedant's tail against the market's."""

import numpy as np

from pricing_addin.reports.context import Priced
from pricing_addin.reports.drawing import formats
from pricing_addin.reports.drawing.charts import BLUE, GREY, NAVY, ORANGE, TEAL, Axis, Chart, Series, box_plot
from pricing_addin.reports.drawing.page import Column, Page
from pricing_engine.errors import PricingError
from pricing_engine.laws.text import law_text
from pricing_engine.models.comparisons import BOX_YEARS, MarketView, market_view


def market_section(page: Page, priced: Priced) -> None:
    model, heading = priced.fitted.composite, "The cedant against the market"
    try:
        view = market_view(model, priced.fitted.layers)
    except PricingError as error:
        page.heading(heading)
        page.line(str(error), "warning")
        return
    if view is None or model.tail.market is None:
        page.heading(heading, "Give a Market law on Treaty, or other cedants' losses on Market, to compare with it.")
        return
    page.heading(
        heading,
        f"Each layer's {priced.price_name} as the cedant's exponential tail (c = 1) is distorted toward the market's, "
        f"{law_text(model.tail.market, 4)}. The mixture blends the two laws instead.",
    )
    rows = {**view.steps, f"Mixture, c = {view.credibility:.3f}": view.mixture}
    page.wide_table([Column("Tail", list(rows))], priced.layer_prices([row.premiums for row in rows.values()]))
    page.draw([_laws_chart(priced, view), _shapes_chart(priced, view)])
    page.sections.append(page.row)
    caption = f"From {BOX_YEARS:,} years. The box holds the middle half of them, and the whiskers all but 1% each side."
    page.draw(
        [
            box_plot(
                f"Yearly loss to {layer.name}",
                Axis("Tail"),
                Axis(priced.in_money("Yearly loss"), low=0),
                {name: boxes[position] for name, boxes in view.boxes.items()},
                caption,
            )
            for position, layer in enumerate(quote.layer for quote in priced.fitted.quotes)
        ]
    )
    page.heading("Each distortion and distance", f"Each layer's {priced.price_name} at c = {view.credibility:.3f}.")
    lead = [
        Column("Distortion, distance", [", ".join(method) for method in view.methods]),
        Column("Max distortion", [most for most, _ in view.methods.values()], formats.FINE),
    ]
    page.wide_table(lead, priced.layer_prices([row.premiums for _, row in view.methods.values()]))


def _laws_chart(priced: Priced, view: MarketView) -> Chart:
    chances = np.geomspace(1, 1e-3, 40)
    series = [
        Series(name, chances, step.model.tail.law.inverse_survival(chances), colour=colour)
        for (name, step), colour in zip(view.steps.items(), (GREY, NAVY, TEAL, ORANGE), strict=True)
    ]
    return Chart(
        "The four tails",
        Axis(priced.in_money("As-if loss"), log=True),
        Axis("Chance of exceeding", log=True, number_format="%"),
        series,
        mark=("Threshold", priced.fitted.composite.thresholds.tail),
        caption="Further right is heavier. Far out, a distorted exponential falls away from the market.",
    )


def _shapes_chart(priced: Priced, view: MarketView) -> Chart:
    shapes, own = view.simulated_shapes, priced.fitted.composite.tail.fit.shape
    counts, edges = np.histogram(shapes, 30, tuple(np.quantile(shapes, [0.001, 0.999])))
    outline = np.concatenate([[0], np.repeat(counts / shapes.size, 2), [0]])
    return Chart(
        "The cedant's shape among the market's",
        Axis("Fitted shape"),
        Axis("Share of samples", number_format="%", low=0),
        [Series("Market samples of the cedant's size", outline, np.repeat(edges, 2), colour=BLUE)],
        mark=("The cedant", own),
        caption=f"The calculated c is the share of samples at or left of the cedant: {np.mean(shapes <= own):.1%}.",
    )
