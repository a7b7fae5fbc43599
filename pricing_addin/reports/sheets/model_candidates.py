"""The part of the Model sheet that ranks the candidate laws, and prices the layers under each."""

from collections.abc import Sequence

from pricing_addin.reading.cells import Cell
from pricing_addin.reports.context import Priced
from pricing_addin.reports.drawing import formats
from pricing_addin.reports.drawing.page import Column, Page
from pricing_engine.laws.text import law_text
from pricing_engine.models.comparisons import by_model
from pricing_engine.models.predictive_view import premiums
from pricing_engine.notes import amount
from pricing_engine.tails.single_laws import fit_single


def candidates_section(page: Page, priced: Priced) -> None:
    result = priced.fitted
    choice, composite = result.severities, result.composite
    selected = "composite" if result.model is composite else result.model.tail.name
    fits = dict(sorted(choice.fits.items(), key=lambda entry: entry[1].aic))

    def label(name: str) -> str:
        return name + "  (selected)" * (name == selected) + "  (best)" * (name == choice.best != selected)

    def ranks(figure: str) -> list[Cell]:
        return [1 + sum(getattr(o, figure) < getattr(fit, figure) for o in fits.values()) for fit in fits.values()]

    tail = fit_single(composite.losses, composite.thresholds.tail, "gpd", "mle", composite.censored)
    page.heading(
        f"Single laws above {amount(composite.thresholds.modelling)}",
        "The best has the lowest AIC of those that pass the Kolmogorov-Smirnov (KS) test at 5%. Above the tail "
        f"threshold, the free GPD fit has a KS distance of {tail.ks:.3f} and a p-value of {tail.ks_p_value:.3f}.",
    )
    order = [" / ".join(map(str, row)) for row in zip(ranks("ks"), ranks("aic"), ranks("bic"), strict=True)]
    page.table(
        [
            Column("Severity law", [*map(label, fits)]),
            Column(
                "Parameters",
                [law_text(fit.law, 4).partition("(")[2].partition(", threshold")[0] for fit in fits.values()],
                span=3,
                text=True,
            ),
            Column("KS distance", [fit.ks for fit in fits.values()], formats.FINE),
            Column("KS p-value", [fit.ks_p_value for fit in fits.values()], "0.000"),
            Column("AIC", [fit.aic for fit in fits.values()], "#,##0.0"),
            Column("BIC", [fit.bic for fit in fits.values()], "#,##0.0"),
            Column("Ranks by KS, AIC and BIC", order),
        ]
    )
    for name, reason in choice.failures.items():
        page.line(f"No {name} fit. {reason}", "warning")
    if not result.quotes:
        return
    page.heading(
        f"Each layer's {priced.price_name} under each model",
        "Select one with Severity law, Frequency law or Tail law on Treaty.",
    )
    names = {"poisson": "composite, poisson count", "negbin": "composite, negbin count"}
    table = by_model(composite, result.counts, choice, result.layers)
    del table[composite.frequency.family]
    rows: dict[str, Sequence[float | None]] = {priced.burning_name: priced.burning_costs}
    rows |= {names.get(name) or label(name): row.premiums for name, row in table.items()}
    if not composite.tail.rungs:
        rows["composite, predictive tail"] = premiums(result.with_tail_law("predictive"), result.layers)
    rows[label(selected)] = [quote.price.pure_premium for quote in result.quotes]
    page.wide_table([Column("Model", list(rows))], priced.layer_prices(list(rows.values())))
