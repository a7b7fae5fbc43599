"""The Tail sheet: the evidence for the tail, and how much the price hangs on it."""

from collections.abc import Callable
from functools import partial

import numpy as np

from pricing_addin.reading.cells import Cell
from pricing_addin.reports.context import Priced
from pricing_addin.reports.drawing import formats
from pricing_addin.reports.drawing.page import Box, Column, Page, figure
from pricing_addin.reports.sheets.predictive import fit_chart, ladder_section, shapes_chart
from pricing_addin.reports.sheets.tail_charts import TailCharts
from pricing_addin.reports.sheets.tail_market import market_section
from pricing_engine.errors import PricingError, require
from pricing_engine.notes import amount, counted, year_list
from pricing_engine.tails import indices
from pricing_engine.tails.censoring import among
from pricing_engine.tails.fit import Method, fit_gpd
from pricing_engine.tails.gev import fit_gev
from pricing_engine.tails.gumbel import gumbel_test, simulated_p_value
from pricing_engine.tails.intervals import (
    bootstrap_interval,
    profile,
    profile_quantile,
    quantile_multiple,
    shortfall_multiple,
)

_PERIODS = (5, 10, 25, 50, 100, 200)


def tail_page(priced: Priced) -> Page:
    if stand_in := priced.unfitted_page("Tail"):
        return stand_in
    page, charts = priced.page("Tail"), TailCharts(priced)
    fit, model = charts.fit, charts.model
    if model.tail.rungs:
        page.heading("The predictive tail")
        page.draw([fit_chart(priced, priced.fitted, model), shapes_chart(model)])
        ladder_section(page, priced)
    page.heading(
        "Diagnostics",
        f"The {'lowest rung' if model.tail.rungs else 'chosen threshold'}, {amount(fit.threshold)}, leaves "
        f"{counted(fit.exceedances, 'claim')} above it.",
    )
    makers = {
        "mean excess": charts.mean_excess,
        "fitted against empirical": charts.distribution,
        "shape stability": charts.shape,
        "scale stability": charts.scale,
        "Hill": charts.hill,
        "Pickands": charts.pickands,
        "exponential QQ": charts.exponential_qq,
        "GPD QQ": charts.gpd_qq,
        "return level": charts.return_levels,
    }
    drawn = []
    for name, make in makers.items():
        try:
            drawn.append(make())
        except PricingError:
            page.line(f"There are too few different claims for the {name} chart.", "warning")
    page.draw(drawn)
    if not model.tail.rungs:
        _thresholds(page, priced)
    _estimators(page, charts)
    _gumbel(page, priced)
    _levels(page, priced, charts)
    market_section(page, priced)
    return page


def _thresholds(page: Page, priced: Priced) -> None:
    table, thresholds = priced.fitted.by_threshold, priced.fitted.composite.thresholds
    scores = {candidate.threshold: candidate.score for candidate in thresholds.search.candidates}
    tails, look = [row.model.tail for row in table.values()], formats.money(table)
    page.heading(
        "The price at each candidate threshold",
        f"Each layer's {priced.price_name}. Discrepancy is the misfit against the best candidate's: near 1 is as good.",
    )
    labels = [formats.shown(threshold, look) + "  (chosen)" * (threshold == thresholds.tail) for threshold in table]
    lead = [
        Column(priced.in_money("Threshold"), labels),
        Column("Exceedances", [tail.fit.exceedances for tail in tails], formats.WHOLE),
        Column(
            "Discrepancy", [scores[t] / min(scores.values()) if t in scores else None for t in table], formats.RATIO
        ),
        Column("Tail law", [tail.name for tail in tails]),
        Column("Shape", [tail.shape for tail in tails], "0.000"),
    ]
    page.wide_table(lead, priced.layer_prices([row.premiums for row in table.values()]))


def _estimators(page: Page, charts: TailCharts) -> None:
    losses, fit = charts.losses, charts.fit
    page.heading("Estimates of the shape", "They should roughly agree. Each has a 95% interval where one exists.")
    headers = ("Shape", "Lower", "Upper", charts.priced.in_money("Scale"))
    page.put(
        Box("Method", "header"), *(Box(h, "header", align="right") for h in headers), Box("Remark", "header", span=4)
    )
    Row = tuple[Cell, Cell, Cell, Cell, str]

    def likelihood() -> Row:
        if fit.shape <= -0.5:
            return fit.shape, None, None, fit.scale, "At or below -1/2 there is no profile interval."
        interval = profile(losses, fit, 0.95).shape
        return fit.shape, interval.lower, interval.upper, fit.scale, "The interval is the profile likelihood's."

    def moments(method: Method, bound: str) -> Row:
        other = fit_gpd(losses, fit.threshold, method, charts.censored)
        return other.shape, None, None, other.scale, f"Sound only if the true shape is under {bound}."

    def index(estimate: Callable[..., indices.Estimates], k: int) -> Row:
        value, error = (float(part) for part in estimate(losses, k, charts.censored))
        require(np.isfinite(value), "Tied or capped claims leave it undefined.")
        return value, value - 1.96 * error, value + 1.96 * error, None, f"With k = {k:,}."

    def yearly_maxima() -> Row:
        history = charts.priced.fitted.history
        require(charts.censored is None, "Some claims sit at a cap, which this fit cannot allow for.")
        gev = fit_gev([history.losses[history.year_of == year].max() for year in np.unique(history.year_of)])
        return (
            gev.shape,
            None,
            None,
            gev.scale,
            f"Of each year's largest claim. Its location is {amount(gev.location)}.",
        )

    count = min(fit.exceedances, losses.size - 1)
    rows: dict[str, Callable[[], Row]] = {
        "GPD by likelihood": likelihood,
        "GPD by moments": partial(moments, "moments", "1/2"),
        "GPD by weighted moments": partial(moments, "pwm", "1"),
        "Hill": partial(index, indices.hill, count),
        "Pickands": partial(index, indices.pickands, max(count // 4, 1)),
        "GEV": yearly_maxima,
    }
    for name, make in rows.items():
        try:
            *shapes, scale, remark = make()
        except PricingError as error:
            shapes, scale, remark = [None] * 3, None, str(error)
        page.put(Box(name), *(figure(shape, "0.000") for shape in shapes), figure(scale), Box(remark, "label", span=4))


def _gumbel(page: Page, priced: Priced) -> None:
    history, threshold = priced.fitted.history, priced.fitted.composite.thresholds.tail
    rows: list[tuple[Cell, ...]] = []
    for start in sorted({len(history.years) * quarter // 4 for quarter in range(3)}):
        losses, label = history.losses[history.year_of >= start], year_list(history.years[start:])
        try:
            fit = fit_gpd(losses, threshold, "mle", among(priced.fitted.censored, history.year_of >= start))
        except PricingError:
            rows.append((label, None, None, None, None, None, "too few"))
            continue
        test = gumbel_test(losses, fit)
        simulated = simulated_p_value(test, fit.exceedances, fit.censored)
        rows.append((label, fit.exceedances, fit.shape, test.statistic, test.p_value, simulated, test.domain))
    page.heading(
        "The Gumbel test on shorter horizons",
        "Frechet is a heavy tail, Weibull a bounded one, and Gumbel means that the exponential is not rejected at 5%.",
    )
    headers = ("Years", "Exceedances", "Shape", "Statistic", "p-value", "Simulated p", "Domain")
    looks = ("General", formats.WHOLE, "0.000", formats.RATIO, formats.P_VALUE, formats.FINE, "General")
    page.table([Column(*column) for column in zip(headers, zip(*rows, strict=True), looks, strict=True)])


def _levels(page: Page, priced: Priced, charts: TailCharts) -> None:
    fit, losses, settings = charts.fit, charts.losses, priced.settings
    rows: list[tuple[Cell, ...]] = []
    chances = {one: chance for one in _PERIODS if (chance := charts.model.exposure / (one * fit.exceedances)) < 1}
    by_law = (law.inverse_survival(list(chances.values())).tolist() for law in (charts.model.tail.law, fit.law))
    for (period, chance), *levels in zip(chances.items(), *by_law, strict=True):
        multiple, drawn = quantile_multiple(chance), None
        likely = profile_quantile(losses, fit, chance, 0.95) if fit.shape > -0.5 else None
        if priced.resampled:
            drawn = bootstrap_interval(losses, fit, multiple, 0.95, settings.bootstrap_samples, settings.seed)
        beyond = fit.threshold + fit.scale * float(shortfall_multiple(chance)(np.array(fit.shape)))
        bounds = [bound for one in (likely, drawn) for bound in ((one.lower, one.upper) if one else (None, None))]
        rows.append((f"{period} years", *levels, *bounds, beyond if fit.shape < 1 else "infinite"))
    if rows:
        page.heading(
            priced.in_money("Return levels"),
            "The loss passed once in the period, before any policy limit or Largest loss. The 95% intervals and the "
            "mean loss beyond it are the free GPD fit's.",
        )
        headers = (
            "Period",
            "Priced tail",
            "Free GPD fit",
            "Profile lower",
            "Profile upper",
            "Bootstrap lower",
            "Bootstrap upper",
            "Shortfall",
        )
        look = formats.money(row[1] for row in rows)
        page.table(
            [Column(header, values, look) for header, values in zip(headers, zip(*rows, strict=True), strict=True)]
        )
