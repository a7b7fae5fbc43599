"""The Burning cost sheet: the as-if history, and what each layer would have paid."""

import dataclasses

from pricing_addin.reports.context import Priced
from pricing_addin.reports.drawing import formats
from pricing_addin.reports.drawing.charts import NAVY, PALE, Axis, Chart, Series
from pricing_addin.reports.drawing.page import Column, Page, Role
from pricing_engine.arrays import Floats
from pricing_engine.contracts.proportional import Account
from pricing_engine.history.burning_cost import BurningCost
from pricing_engine.history.experience import Experience
from pricing_engine.history.on_level import PremiumLevel
from pricing_engine.history.totals import Totals
from pricing_engine.rating.layer_quote import LayerQuote


def burning_page(priced: Priced) -> Page:
    page, basis = priced.page("Burning cost"), priced.result.basis
    if basis.history is None:
        source = "A risk profile" if basis.exposure else "A year loss table"
        page.line(f"{source} has no history, and so no burning cost.", "body")
        return page
    _history(page, priced, basis.history)
    if basis.totals is not None:
        _totals(page, priced, basis.history, basis.totals)
    gross = (priced.result.gross or priced.result).basis
    if gross.history is not None and gross.account is not None:
        _account(page, priced, gross.history, gross.account)
    for quote in priced.result.quotes:
        if quote.burning is not None:
            _layer(page, priced, basis.history, quote, quote.burning)
    return page


def _history(page: Page, priced: Priced, history: Experience) -> None:
    premiums, none = history.premiums, [None] * len(history.years)
    listed, as_if = history.by_year(history.nominal), history.by_year(history.as_listed)
    page.heading(
        "As-if history",
        f"As-if amounts are in the money of {history.cover_year}. Exposure is a year's size against the cover year's."
        + (f" Claims and premiums are net of the {priced.result.inuring.type}." if priced.result.inuring else "")
        + " Claims are as listed here, and developed on Developed." * bool(priced.result.basis.development),
    )
    page.table(
        [
            Column("Year", history.years, formats.YEAR, "Total"),
            Column("Index factor", history.factors.tolist(), formats.FINE),
            Column("Exposure", history.exposures.tolist(), formats.FINE, float(history.exposures.sum())),
            Column(
                priced.in_money("As-if premium"),
                none if premiums is None else premiums.tolist(),
                formats.money,
                None if premiums is None else float(premiums.sum()),
            ),
            Column("Claims listed", history.counts_from(0).tolist(), formats.WHOLE, history.losses.size),
            Column(priced.in_money("Listed losses"), listed.tolist(), formats.money, float(listed.sum())),
            Column(priced.in_money("As-if losses"), as_if.tolist(), formats.money, float(as_if.sum())),
            Column(
                priced.in_money("Largest as-if"),
                [float(history.as_listed[history.year_of == n].max(initial=0)) for n in range(len(listed))],
                formats.money,
            ),
            Column(priced.in_money("As-if reporting threshold"), history.reporting.tolist(), formats.money),
        ]
    )
    for year, whole, listed_for, used in zip(
        history.years, history.exposures, history.listed, history.undeveloped, strict=True
    ):
        if used != whole:
            page.line(
                f"{year} is a part year. Its exposure is {used:.4f} for the frequency, and {listed_for:.4f} for the "
                "burning cost."
            )
    _on_level(page, priced, history)
    years, across = [str(year) for year in history.years], Axis("Year")
    size, sizes = ("Exposure", history.exposures) if premiums is None else ("As-if premium", premiums)
    size_axis = Axis(size if premiums is None else priced.in_money("Premium"), low=0)
    losses = [Series("As listed", listed, look="bars", colour=PALE), Series("As-if", as_if, look="bars", colour=NAVY)]
    page.draw(
        [
            Chart(f"{size} by year", across, size_axis, [Series(size, sizes, look="bars")], years),
            Chart("Claims by year", across, Axis(priced.in_money("Losses"), low=0), losses, years),
        ][: 2 if history.losses.size else 1]
    )


def _on_level(page: Page, priced: Priced, history: Experience) -> None:
    records = {record.year: record for record in priced.result.treaty.years}
    level = PremiumLevel(records, history.index)
    premiums = [(year in records and records[year].premium) or 0.0 for year in history.years]
    if not (level.is_own and all(premiums)):
        return
    page.heading(
        "Premiums on level",
        "Each year's premium times the later rate changes and the growth of "
        f"{'Premium index' if level.levels else 'Index'}, up to {history.cover_year}.",
    )
    on_level = [premium * level.factor(year) for year, premium in zip(history.years, premiums, strict=True)]
    page.table(
        [
            Column("Year", history.years, formats.YEAR, "Total"),
            Column(priced.in_money("Premium"), premiums, formats.money, sum(premiums)),
            Column("Rate change", [level.changes.get(year) for year in history.years], formats.PERCENT),
            Column("Later rate changes", [level.rate_factor(year) for year in history.years], formats.FINE),
            Column("Growth of the index", [level.index.factor(year) for year in history.years], formats.FINE),
            Column(priced.in_money("Premium on level"), on_level, formats.money, sum(on_level), role="strong"),
        ]
    )


def _totals(page: Page, priced: Priced, history: Experience, totals: Totals) -> None:
    page.heading(
        priced.in_money("As-if total losses"),
        "The remaining losses are all but the large single claims and the events of several claims."
        + " They include the growth of smaller open claims." * bool(priced.result.basis.development),
    )
    listed = totals.as_listed(history)
    amounts = {"Premium": totals.premiums, "Total losses": listed, "Remaining losses": totals.remaining}
    ratios = {"Loss ratio": listed, "Remaining loss ratio": totals.remaining}
    page.table(
        [
            Column("Year", history.years, formats.YEAR, "All years"),
            *(
                Column(header, values.tolist(), formats.money, float(values.sum()))
                for header, values in amounts.items()
            ),
            *(_ratio(header, values, totals.premiums) for header, values in ratios.items()),
        ]
    )


def _ratio(header: str, amounts: Floats, premiums: Floats, role: Role = "body") -> Column:
    return Column(
        header, (amounts / premiums).tolist(), formats.PERCENT, float(amounts.sum() / premiums.sum()), role=role
    )


def _account(page: Page, priced: Priced, history: Experience, account: Account) -> None:
    page.heading(
        priced.in_money("The proportional treaty, as-if"),
        "For 100% of the treaty. The result is before the reinsurer's own brokerage and expenses.",
    )
    ratios = {
        "Loss ratio": account.losses,
        "Loss participation": account.participation,
        "Commission": account.commission,
        "Profit commission": account.profit_commission,
    }
    page.table(
        [
            Column("Year", history.years, formats.YEAR, "All years"),
            Column("Ceded premium", account.premium.tolist(), formats.money, float(account.premium.sum())),
            Column("Ceded losses", account.losses.tolist(), formats.money, float(account.losses.sum())),
            *(_ratio(header, values, account.premium) for header, values in ratios.items()),
            Column("Loss brought forward", account.carried.tolist(), formats.money),
            _ratio("Result before our costs", account.result, account.premium, "strong"),
        ]
    )


def _layer(page: Page, priced: Priced, history: Experience, quote: LayerQuote, burning: BurningCost) -> None:
    name, terms = quote.layer.name, quote.terms
    fit = "It is a working layer." if burning.working else "It is not a working layer, so this is unfit for a price."
    if burning.loss > terms.annual_limit * (1 + 1e-9):
        fit = "Smaller years are scaled up past the annual limit, so this is unfit for a price."
    page.heading(name, f"Hit in {burning.years_hit} of {len(history.years)} years. {fit}")
    per_year = burning.recoveries / burning.sizes
    net = per_year / burning.incomes
    rate = priced.result.rate

    def rates(header: str, amounts: Floats, mean: float, role: Role = "body") -> Column:
        return Column(header, [rate(value) for value in amounts.tolist()], formats.percent, rate(mean), role=role)

    multiples = Column("Reinstatement premium (x premium)", burning.multiples.tolist(), formats.RATIO)
    balanced = Column(priced.in_money("Net of reinstatements"), net.tolist(), formats.money, burning.premium)
    pure = rates("Rate", net, burning.premium, "strong")
    premiums = [multiples, balanced, rates("Gross rate", per_year, burning.loss), pure]
    if burning.bonus:
        bonuses = Column("No claims bonus (x premium)", burning.bonuses.tolist(), formats.RATIO)
        premiums = [
            multiples,
            bonuses,
            dataclasses.replace(balanced, header=priced.in_money("Allowing for both")),
            pure,
        ]
    elif quote.swing:
        earned = quote.swing.terms.premium(per_year)
        mean = float(earned @ burning.sizes / burning.sizes.sum())
        swung = Column(priced.in_money("Swing premium at that size"), earned.tolist(), formats.money, mean)
        premiums = [pure, swung, rates("Swing rate", earned, mean, "strong")]
    page.table(
        [
            Column("Year", history.years, formats.YEAR, "All years"),
            Column("Count", burning.counts.tolist(), formats.WHOLE, int(burning.counts.sum())),
            Column(
                priced.in_money("Before annual terms"),
                burning.costs.tolist(),
                formats.money,
                float(burning.costs.sum()),
            ),
            Column(
                priced.in_money("Recovery"), burning.recoveries.tolist(), formats.money, float(burning.recoveries.sum())
            ),
            Column(priced.in_money("At the cover year's size"), per_year.tolist(), formats.money, burning.loss),
            *premiums,
        ]
    )
