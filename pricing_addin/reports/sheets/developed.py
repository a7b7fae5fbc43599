"""The Developed sheet: the pattern, each layer's triangle, and each large claim on its way to the layers."""

import math
from collections.abc import Sequence

import numpy as np

from pricing_addin.reading.schema import CLAIMS
from pricing_addin.reports.context import Priced
from pricing_addin.reports.drawing import formats
from pricing_addin.reports.drawing.charts import NAVY, ORANGE, PALE, Axis, Chart, Series
from pricing_addin.reports.drawing.page import Column, Page
from pricing_engine.arrays import Floats, floats
from pricing_engine.history.developed_cost import DevelopedCost
from pricing_engine.history.development import Development
from pricing_engine.history.experience import ClaimSteps, Experience
from pricing_engine.history.pattern import Selection
from pricing_engine.history.triangles import shares as own_shares
from pricing_engine.notes import amount
from pricing_engine.rating.layer_quote import LayerQuote

_MOST_CLAIMS = 1000
_FACTOR = "0.000"


def developed_page(priced: Priced) -> Page | None:
    basis = priced.result.basis
    history, development = basis.history, basis.development
    if history is None or history.steps is None:
        return None
    page = Page("Developed", [20, *[13.5] * 10], frozen_rows=3)
    page.title(page.name, priced.subject)
    quotes = [(quote, quote.developed) for quote in priced.result.quotes if quote.developed]
    if development is not None:
        if quotes:
            _costs(page, priced, quotes)
        _pattern(page, development)
        _years(page, priced, history, development)
        if development.histories is not None:
            page.heading("Listed claims", "By age in months. A claim stays listed once it has passed the threshold.")
            _triangle(page, history, development.ages, development.histories.counts, {})
        for quote, cost in quotes:
            _layer(page, priced, history, development, quote, cost)
    _claims(page, priced, history, history.steps)
    return page


def _cells(values: Floats) -> list[float | str]:
    return ["" if math.isnan(value) else value for value in values.tolist()]


def _costs(page: Page, priced: Priced, quotes: Sequence[tuple[LayerQuote, DevelopedCost]]) -> None:
    development = priced.result.basis.development
    method = (
        "the developed claims over the used exposure"
        if development and development.is_typed
        else "Cape Cod on the layer's triangle"
    )
    if development and not development.is_typed and development.factor.otherwise != 1:
        method += ", raised by what the Tail factor adds to the developed claims"
    if thin := [quote.layer.name for quote, cost in quotes if cost.set_aside is not None]:
        method += f"; for {', '.join(thin)}, whose triangle is too thin, the developed claims over the used exposure"
    if any(quote.layer.type == "stop loss" for quote, _ in quotes):
        method += "; for a stop loss, its cost on years that have their late and developed large claims"
    clause = " All but the listed figures have the index clause." * any(quote.clause_factor for quote, _ in quotes)
    page.heading(
        priced.in_money("Burning cost, as listed and developed"),
        f"For a year of the cover year's size. Developed is {method}.{clause}",
    )
    listed = [float(q.burning.costs.sum() / q.burning.sizes.sum()) if q.burning else 0.0 for q, _ in quotes]
    page.table(
        [
            Column("Layer", [quote.layer.name for quote, _ in quotes], span=2),
            Column("As listed, before annual terms", listed, formats.money, span=2),
            Column(
                "Developed, before annual terms",
                [cost.cost for _, cost in quotes],
                formats.money,
                role="strong",
                span=2,
            ),
            Column(
                "Times listed",
                [c.cost / one if one else None for (_, c), one in zip(quotes, listed, strict=True)],
                formats.RATIO,
            ),
            Column("Developed, after annual terms", [cost.burning.loss for _, cost in quotes], formats.money, span=2),
            Column(
                "Modelled loss",
                [q.modelled.expected_loss if q.modelled else None for q, _ in quotes],
                formats.money,
                span=2,
            ),
        ]
    )


def _pattern(page: Page, development: Development) -> None:
    ages, past = development.ages, development.histories
    page.heading(
        "The pattern",
        f"Of claims that pass {amount(development.threshold)} as-if. The reported share is how many of a year's are "
        "listed by that age. The open factor is what an open one finally costs, over its amount then. To select "
        "another value, type it on Development.",
    )
    columns, charts = [Column("Age (months)", ages.tolist(), "0.#" if (ages % 1).any() else "0")], []
    behind = (past.entering.sum(axis=0), past.moving.sum(axis=0)) if past else (None, None)
    for name, counted, selection, counts, look in (
        ("Reported share", "New claims", development.share, behind[0], formats.PERCENT),
        ("Open factor", "Open claims seen again", development.factor, behind[1], _FACTOR),
    ):
        if counts is not None and selection.calculated is not None:
            columns += [
                Column(counted, counts.tolist(), formats.WHOLE),
                Column(f"{name}, calculated", selection.calculated.values.tolist(), look, span=2),
            ]
        columns.append(Column(f"{name}, selected", selection.at(ages).tolist(), look, role="strong", span=2))
        charts.append(
            Chart(
                f"{name} by age",
                Axis("Age (months)", low=0),
                Axis(name, number_format="0%" if "%" in look else "0.0", low=0),
                _lines(selection, ages),
            )
        )
    page.table(columns)
    page.draw(charts)


def _lines(selection: Selection, ages: Floats) -> list[Series]:
    lines = [Series("Selected", selection.at(ages), ages)]
    if selection.calculated is not None:
        lines.append(Series("Calculated", selection.calculated.values, ages, "points", ORANGE))
    return lines


def _years(page: Page, priced: Priced, history: Experience, development: Development) -> None:
    run, size = development.run, len(history.years)
    listed, growing = (
        floats(np.bincount(run.year_of, flags, size)) for flags in (development.listed, development.grows)
    )
    to_come = listed.sum() / history.exposure * np.maximum(history.listed - history.used, 0)
    now = floats(np.bincount(run.year_of, run.amounts[:, -1] * development.listed, size))
    steps = history.steps
    later = now + (history.by_year(steps.developed - steps.indexed) if steps else 0)
    page.heading("The years", "Claims are counted against the used exposure: a year's size times its reported share.")

    def added(header: str, values: Floats, look: formats.Format) -> Column:
        return Column(header, values.tolist(), look, float(values.sum()))

    page.table(
        [
            Column("Year", history.years, formats.YEAR, "Total"),
            Column("Age (months)", development.year_ages.tolist(), "0"),
            added("Exposure", history.listed, _FACTOR),
            Column("Reported share", (history.used / history.listed).tolist(), formats.PERCENT),
            added("Used exposure", history.used, _FACTOR),
            added("Claims listed", listed, formats.WHOLE),
            added("Of those, open", growing, formats.WHOLE),
            added("Claims to come", to_come, "#,##0.0"),
            Column("Open factor", development.year_factors.tolist(), _FACTOR),
            added(priced.in_money("As-if"), now, formats.money),
            added(priced.in_money("Developed"), later, formats.money),
        ]
    )

    def bars(title: str, axis: str, known: Floats, more: Floats, name: str) -> Chart:
        series = [Series("Listed", known, look="bars", colour=NAVY), Series(name, more, look="bars", colour=PALE)]
        top = float(np.max(known + np.maximum(more, 0))) or None
        return Chart(
            title, Axis("Year"), Axis(axis, low=0, high=top), series, [str(y) for y in history.years], stacked=True
        )

    page.draw(
        [
            bars("Large claims by year", "Claims", listed, to_come, "Still to come"),
            bars(
                "Listed claims' cost by year",
                priced.in_money("As-if losses"),
                now,
                np.maximum(later - now, 0),
                "Growth of open claims",
            ),
        ]
    )


def _triangle(page: Page, history: Experience, ages: Floats, triangle: Floats, feet: dict[str, Floats]) -> None:
    """`feet` are rows of shares by age."""
    look = formats.money([float(np.nanmax(triangle))])
    shares = [[formats.shown(value, formats.PERCENT) for value in row.tolist()] for row in feet.values()]
    page.wide_table(
        [Column("Year", [*history.years, *feet], formats.YEAR)],
        [
            Column(f"{age:.0f}", [*_cells(triangle[:, n]), *(row[n] for row in shares)], look)
            for n, age in enumerate(ages)
        ],
    )


def _layer(
    page: Page, priced: Priced, history: Experience, development: Development, quote: LayerQuote, cost: DevelopedCost
) -> None:
    if cost.triangle is None:
        return
    paid = " Paid share is the layer's own payment pattern, which can be typed on Development." * (
        cost.paid is not None
    )
    page.heading(priced.in_money(quote.layer.name), f"As-if cost before annual terms, by age in months.{paid}")
    feet = {"Share of the last age": own_shares(cost.triangle)} | (
        {} if cost.paid is None else {"Paid share": cost.paid}
    )
    _triangle(page, history, development.ages, cost.triangle, feet)


def _claims(page: Page, priced: Priced, history: Experience, steps: ClaimSteps) -> None:
    quotes, option = (
        [quote for quote in priced.result.quotes if quote.layer.type == "per risk"],
        priced.result.options[0],
    )
    layers = [quote.met or quote.terms for quote in quotes if quote.layer.option in (None, option.name)]
    lowest = min((quote.terms.retention for quote in quotes), default=history.complete_from)
    reaching = np.flatnonzero(np.maximum(history.losses, steps.as_listed) > lowest)[::-1]
    shown, table, run = reaching[:_MOST_CLAIMS], priced.inputs.tables[CLAIMS.name], priced.result.treaty.run
    if not shown.size:
        return
    page.heading(
        priced.in_money("The large claims"),
        f"{'The' if shown.size == reaching.size else f'The largest {shown.size:,} of the'} {reaching.size:,} above "
        f"{amount(lowest)}, each indexed, developed, capped at its policy limit and given any ALAE. Recovered is from "
        f"all per-risk layers{f' of {option.title}' if option.name else ''}, before annual terms.",
    )
    positions, references = history.claim_of[shown], table.column("claim")
    rows = [priced.inputs.listing.rows[position] for position in positions.tolist()]
    recovered = sum((layer.cost(history.losses[shown]) for layer in layers), np.zeros(shown.size))
    if history.shared_costs is not None:
        recovered = recovered * (1 + history.shared_costs[shown] / history.losses[shown])
    amounts = {
        "Listed": history.nominal[shown],
        "Indexed": steps.indexed[shown],
        "Developed": steps.developed[shown],
        "Policy limit": steps.limits[shown],
        "Capped": np.minimum(steps.developed, steps.limits)[shown],
        "ALAE": steps.alae[shown],
        "Recovered": recovered,
    }
    look = formats.money([float(history.losses[-1])])
    is_known = run is not None and run.knows_status
    page.table(
        [
            Column("Claim", [references[row] or table.place(row, "loss") for row in rows], span=2),
            Column("Year", [history.years[n] for n in history.year_of[shown].tolist()], formats.YEAR),
            Column(
                "Status",
                [("open" if run.is_open[n, -1] else "closed") if run and is_known else None for n in positions],
            ),
            *(
                Column(name, values.tolist(), look, role="strong" if name == "Recovered" else "body")
                for name, values in amounts.items()
            ),
        ]
    )
