"""The Simulation sheet: the distribution of each cover's year, and the check of the exact prices."""

from collections.abc import Mapping
from operator import attrgetter

import numpy as np

from pricing_addin.reports.context import Priced
from pricing_addin.reports.drawing import formats
from pricing_addin.reports.drawing.charts import BLUE, GREY, NAVY, ORANGE, TEAL, Axis, Chart, Series
from pricing_addin.reports.drawing.page import Column, Page
from pricing_engine.annual.exact import LayerPrice
from pricing_engine.annual.outcomes import CoverOutcome, Outcomes
from pricing_engine.annual.summary import YearlySummary
from pricing_engine.arrays import Floats
from pricing_engine.rating.proportional_price import ProportionalPrice

_PERIODS = (5, 10, 20, 50, 100, 200, 500, 1000)
_CHANCE = Axis("Chance of exceeding", log=True, number_format="%")
_PROGRAMME = "The programme"


def simulation_page(priced: Priced) -> Page:
    page, result = priced.page("Simulation"), priced.result
    if result.outcomes is None:
        page.line("No years were simulated.", "body")
        return page
    outcomes = result.outcomes
    layers = list(zip((quote.layer.name for quote in result.quotes), outcomes.layers, strict=True))
    covers = [*layers, *((name or _PROGRAMME, one.programme) for name, one in _options(priced))]
    if result.quotes:
        _means(page, priced, outcomes, covers[: len(layers) + 1])
    _cedant(page, priced, outcomes)
    if result.proportional:
        _proportional(page, result.proportional)
    nets = [(_under("Cedant's net", name), one.net) for name, one in _options(priced)]
    rows = [*covers, (_gross(priced, "Cedant's gross"), outcomes.gross), *nets]
    aggregates = [(name, one.aggregate) for name, one in rows]
    occurrences = [(name, one.occurrence) for name, one in rows if one.occurrence]
    tables = (
        (
            "Value at risk (VaR) of the year's total",
            aggregates,
            "value_at_risk",
            "For 1 in T, the smallest amount that is exceeded in at most 1 / T of the years. Nothing is interpolated.",
        ),
        ("Tail value at risk (TVaR)", aggregates, "tail_value_at_risk", "The mean of the worst 1 / T of the years."),
        (
            "Monte Carlo error of the VaR",
            aggregates,
            "value_at_risk_error",
            "One standard error. It is 0 where many years end on the same amount.",
        ),
        (
            "VaR of the year's largest single loss",
            occurrences,
            "value_at_risk",
            "The occurrence view: one claim or event, and at most the year's total.",
        ),
    )
    for heading, summaries, figure, help_text in tables:
        page.heading(priced.in_money(heading), help_text)
        page.table(
            [
                Column("Of", [name for name, _ in summaries]),
                *_by_period([getattr(s, figure) for _, s in summaries], formats.money),
            ]
        )
    if not outcomes.gross.aggregate.curve_chances.size:
        return page
    page.heading(
        "Exceedance curves",
        "Aggregate is the year's total, and occurrence its largest single loss. Past years are at the cover year's "
        "size, the k-th worst of n at a chance of k / (n + 1): they should lie along the aggregate curve.",
    )
    page.draw(_charts(priced, outcomes, covers))
    return page


def _options(priced: Priced) -> list[tuple[str, Outcomes]]:
    """Each one's years, under its title if the treaty has options."""
    return [(one.title if one.name else "", one.outcomes) for one in priced.result.options if one.outcomes]


def _under(label: str, option: str) -> str:
    return f"{label}, {option}" if option else label


def _gross(priced: Priced, label: str) -> str:
    return f"After the {priced.result.inuring.type}" if priced.result.inuring else label


def _charts(priced: Priced, outcomes: Outcomes, covers: list[tuple[str, CoverOutcome]]) -> list[Chart]:
    result, across, ratio = priced.result, Axis(priced.in_money("Loss"), low=0), Axis("Loss ratio", number_format="%")
    totals, account, charts = result.basis.totals, (result.gross or result).basis.account, []
    if totals is not None and priced.epi:
        gross = outcomes.gross.aggregate
        simulated = Series("Simulated", gross.curve_chances, gross.curve_amounts / priced.epi)
        series = [simulated, *_past(totals.losses / totals.premiums)]
        charts.append(Chart("Past years against simulated ones", ratio, _CHANCE, series))
    views = [("Ceded", outcomes.programme, NAVY), ("Net", outcomes.net, TEAL)]
    if result.has_options:
        coloured = zip(_options(priced), (TEAL, ORANGE, NAVY, BLUE), strict=False)
        views = [(_under("Net", name), one.net, colour) for (name, one), colour in coloured]
    views.insert(0, (_gross(priced, "Gross"), outcomes.gross, GREY))
    cedant = [_curve(name, one.aggregate, colour) for name, one, colour in views]
    charts.append(Chart("The cedant's yearly loss", Axis(across.title), _CHANCE, cedant))
    pasts = [*(quote.past for quote in result.quotes), None]
    for (name, one), past in zip(covers[: None if len(covers) > 2 or result.proportional else 1], pasts, strict=False):
        curves = [
            _curve("Aggregate", one.aggregate, NAVY),
            *([_curve("Occurrence", one.occurrence, BLUE)] if one.occurrence else []),
            *_past(past.recoveries / past.sizes if past else None),
        ]
        charts.append(Chart(f"Yearly loss to {name if name != _PROGRAMME else name.lower()}", across, _CHANCE, curves))
    if result.proportional:
        curves = [_curve("Simulated", result.proportional.loss_ratio, NAVY)]
        curves += _past(account.losses / account.premium if account else None)
        charts.append(Chart("Ceded loss ratio", ratio, _CHANCE, curves))
    return charts


def _past(amounts: Floats | None) -> list[Series]:
    if amounts is None:
        return []
    chances = np.arange(amounts.size, 0, -1) / (amounts.size + 1)
    return [Series("Past years", chances, np.sort(amounts), "points", ORANGE)]


def _curve(name: str, summary: YearlySummary, colour: str) -> Series:
    return Series(name, summary.curve_chances, summary.curve_amounts, colour=colour)


def _by_period(rows: list[Mapping[int, float]], look: formats.Format) -> list[Column]:
    shared = look if isinstance(look, str) else look(value for row in rows for value in row.values())
    return [Column(f"1 in {period:,}", [row.get(period) for row in rows], shared) for period in _PERIODS]


def _means(page: Page, priced: Priced, outcomes: Outcomes, covers: list[tuple[str, CoverOutcome]]) -> None:
    quotes, years = priced.result.quotes, outcomes.gross.aggregate.years
    exact = [quote.price.expected_loss if isinstance(quote.price, LayerPrice) else None for quote in quotes]
    summaries = [one.aggregate for _, one in covers]
    look = formats.money(summary.mean for summary in summaries)
    source = (
        f"{years:,} years of the table."
        if priced.result.treaty.table
        else f"{years:,} years, seed {priced.settings.seed}."
    )
    page.heading(
        priced.in_money("Yearly loss to each layer"),
        f"{source} Where a layer has an exact mean the quote uses it, and the gap should be under four standard "
        "errors.",
    )

    def column(
        header: str, values: list[float | None], total: float | None, number_format: formats.Format, name: str = ""
    ) -> Column:
        return Column(header, values, number_format, total, name)

    def of_years(header: str, values: list[float | None], number_format: formats.Format, name: str = "") -> Column:
        return column(header, values[:-1], values[-1], number_format, name)

    first = [exact[member] for member in priced.result.options[0].members]
    whole = None if None in first or outcomes.proportional is not None else sum(filter(None, first))
    page.table(
        [
            Column("Layer", [name for name, _ in covers[:-1]], total=covers[-1][0]),
            column("Exact mean", exact, whole, look),
            of_years("Simulated mean", [summary.mean for summary in summaries], look, "Layer{}_SimulatedLoss"),
            column("Standard error", [quote.standard_error for quote in quotes], summaries[-1].standard_error, look),
            column("Gap in standard errors", [quote.gap for quote in quotes], None, formats.RATIO),
            of_years("Standard deviation", [summary.sd for summary in summaries], look),
            of_years("Chance of attaching", [summary.years_above_zero / years for summary in summaries], "0.00%"),
            of_years("Chance of exhausting", [one.exhausted for _, one in covers], "0.00%"),
        ]
    )


def _cedant(page: Page, priced: Priced, outcomes: Outcomes) -> None:
    basis = priced.result.basis
    scope = (
        "all its losses"
        if basis.mean_total() is not None or priced.result.treaty.table
        else "its simulated large losses only" + "; give Total losses on Years for all of them" * bool(basis.risks)
    )
    start = f"Gross is {scope}. Ceded is 100% of every cover"
    if terms := priced.result.inuring:
        start = f"The first row is what the {terms.type} leaves of {scope}. Ceded is 100% of every layer"
    is_paired = any(quote.blended and quote.layer.basis in ("exposure", "blend") for quote in priced.result.quotes)
    paired = " A blended layer is drawn on its own law, with the years paired by rank, and the gross follows it."
    page.heading(priced.in_money("The cedant's year"), f"{start}, before premiums.{paired * is_paired}")
    rows = {_gross(priced, "Gross"): outcomes.gross}
    for name, one in _options(priced):
        rows |= {_under("Ceded", name): one.programme, _under("Net", name): one.net}
    summaries = [one.aggregate for one in rows.values()]
    figures = {"Mean": "mean", "Standard error": "standard_error", "Standard deviation": "sd"}
    look = formats.money(summary.mean for summary in summaries)
    page.table(
        [
            Column("Losses", list(rows)),
            *(Column(h, [*map(attrgetter(f), summaries)], look) for h, f in figures.items()),
        ]
    )


def _proportional(page: Page, price: ProportionalPrice) -> None:
    page.heading(
        "The proportional treaty",
        "Shares of the ceded premium. The last five columns are each figure's own high years, and the result's "
        "low ones.",
    )
    rows = {
        "Loss ratio": (price.loss_ratio, 1),
        "Loss participation": (price.participation, 1),
        "Commission": (price.commission, 1),
        "Profit commission": (price.profit_commission, 1),
        "Reinsurer's result": (price.deficit, -1),
    }
    page.table(
        [
            Column("Figure", list(rows)),
            Column("Mean", [sign * one.mean for one, sign in rows.values()], "0.00%"),
            Column("Standard error", [one.standard_error for one, _ in rows.values()], "0.00%"),
            Column("Standard deviation", [one.sd for one, _ in rows.values()], formats.PERCENT),
            *(
                Column(
                    f"1 in {p}",
                    [sign * one.value_at_risk[p] if p in one.value_at_risk else None for one, sign in rows.values()],
                    formats.PERCENT,
                )
                for p in (2, 10, 50, 100, 200)
            ),
        ]
    )
    page.line(f"The reinsurer loses money in {price.deficit.years_above_zero / price.deficit.years:.1%} of the years.")
