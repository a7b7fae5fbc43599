"""The Classes sheet: each risk class's costs, thresholds and premium."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from operator import attrgetter
from typing import get_args

import numpy as np

from pricing_addin.reading.cells import Cell
from pricing_addin.reports.drawing import formats
from pricing_addin.reports.drawing.page import Column, Page
from pricing_addin.reports.motor_context import Classed
from pricing_addin.reports.sheets import classes_charts
from pricing_engine.arrays import Floats, above
from pricing_engine.motor.capping import ranks
from pricing_engine.motor.thresholds import ClassThresholds, Method

_INDEX = "#,##0.0"


def classes_page(report: Classed) -> Page:
    page = report.page("Classes")
    _premiums(page, report)
    page.heading("At a glance")
    page.draw(classes_charts.overview(report))
    if report.warnings:
        page.heading("Warnings")
        page.notes(report.warnings)
    _description(page, report)
    _thresholds(page, report)
    _simpler_caps(page, report)
    charts, left_out = classes_charts.by_class(report)
    if charts:
        page.heading(
            "Each class's tail", f"The {left_out:,} classes with the fewest claims are not drawn." if left_out else ""
        )
        page.draw(charts)
    page.heading("Defaults and choices")
    page.notes(note for note in report.notes if note.level == "info")
    return page


def _names(report: Classed, total: str | None = None) -> Column:
    return Column("Class", [one.name for one in report.study.classes], total=total)


def _caps(caps: Sequence[float]) -> list[Cell]:
    return ["none" if math.isinf(cap) else cap for cap in caps]


def premium_columns(report: Classed) -> list[Column]:
    study = report.study
    before, after, mean = study.premiums, study.capped.premiums, study.portfolio.per_exposure(study.portfolio.cost)
    return [
        Column("Class", [one.name for one in study.classes], total="Portfolio", name="Class{}_Name"),
        Column("Pure premium", before, formats.money, mean, "Class{}_PurePremium"),
        Column("Index", study.indices(before), _INDEX, 100),
        Column("Rank", ranks(before), formats.WHOLE),
        Column("Cap", _caps(study.capped.caps), formats.money, name="Class{}_Cap"),
        Column("Excess cut", study.capped.excesses, formats.money, sum(study.capped.excesses)),
        Column("Capped premium", after, formats.money, mean, "Class{}_CappedPremium", "strong"),
        Column("Capped index", study.indices(after), _INDEX, 100, role="strong"),
        Column("Capped rank", ranks(after), formats.WHOLE),
    ]


def _premiums(page: Page, report: Classed) -> None:
    settings = report.study.settings
    page.heading(
        report.in_money("Premiums before and after capping"),
        f"Each cost is cut at its class's {settings.threshold_method} threshold, and the excess is spread by "
        f"{settings.spread_by}, so the total is kept. Rank 1 is the dearest.",
    )
    page.table(premium_columns(report))


def _description(page: Page, report: Classed) -> None:
    every = [*report.study.classes, report.study.portfolio]

    def column(header: str, values: Sequence[Cell], look: formats.Format = formats.money) -> Column:
        return Column(header, values[:-1], look, values[-1])

    def of_claims(header: str, figure: Callable[[Floats], object], least: int = 1) -> Column:
        costs = [one.claim_costs for one in every]
        return column(header, [float(np.asarray(figure(some))) if some.size >= least else None for some in costs])

    page.heading(report.in_money("The classes"))
    page.table(
        [
            _names(report, "Portfolio"),
            column("Policies", [one.costs.size for one in every], formats.WHOLE),
            column("Exposure (years)", [one.exposure for one in every], _INDEX),
            column("Claims", [one.claims for one in every], formats.WHOLE),
            column("Frequency", [one.per_exposure(one.claims) for one in every], "0.00%"),
            column("Cost", [one.cost for one in every]),
            column("Cost after capping", [*report.study.capped.costs, math.fsum(report.study.capped.costs)]),
            column("Mean cost a policy", [one.cost / one.costs.size for one in every]),
            column(
                "Standard deviation", [float(one.costs.std(ddof=1)) if one.costs.size > 1 else None for one in every]
            ),
        ]
    )
    page.heading(report.in_money("Cost of the policies that have one"))
    points = {"25%": 0.25, "Median": 0.5, "75%": 0.75, "99%": 0.99, "Largest": 1.0}
    page.table(
        [
            _names(report, "Portfolio"),
            column("Policies", [one.claim_costs.size for one in every], formats.WHOLE),
            of_claims("Mean", np.mean),
            of_claims("Standard deviation", lambda costs: costs.std(ddof=1), 2),
            *(
                of_claims(header, partial(np.quantile, q=share, method="inverted_cdf"))
                for header, share in points.items()
            ),
        ]
    )


def _thresholds(page: Page, report: Classed) -> None:
    study, settings = report.study, report.study.settings
    every, found = [*study.classes, study.portfolio], [*study.thresholds, study.shared]
    labels = [
        one.name + "  (portfolio's)" * (own is None and study.shared is not None)
        for one, own in zip(study.classes, study.own, strict=True)
    ]

    def column(
        header: str, figure: Callable[[ClassThresholds], Cell], look: formats.Format = formats.money, name: str = ""
    ) -> Column:
        values = [None if thresholds is None else figure(thresholds) for thresholds in found]
        return Column(header, values[:-1], look, values[-1], name)

    columns = [Column("Class", labels, total="Portfolio")]
    for method in get_args(Method):
        title = method.replace("_", " ").capitalize().replace("Gpd", "GPD")
        pairs = zip(every, found, strict=True)
        counts = [None if t is None else int(above(one.costs, t.by(method)).sum()) for one, t in pairs]
        columns.append(column(title, attrgetter(method), name=f"Class{{}}_{title.title().replace(' ', '')}Threshold"))
        columns.append(Column("Claims above", counts[:-1], formats.WHOLE, counts[-1]))
    page.heading(report.in_money("Thresholds"))
    page.table(columns)
    page.heading(
        report.in_money("Behind the GPD and convex thresholds"),
        f"The GPD threshold is the {100 * settings.probability:g}% quantile of cost, with its 95% interval. Convex is "
        f"alpha x mean excess + (1 - alpha) x GPD, which varies least over {settings.bootstrap_samples:,} "
        f"{settings.resampling} resamples.",
    )
    page.table(
        [
            columns[0],
            column("GPD shape", attrgetter("fit.shape"), "0.000"),
            column("GPD lower", attrgetter("interval.lower")),
            column("GPD upper", attrgetter("interval.upper")),
            column("Variance of mean excess", attrgetter("blend.mean_excess_variance")),
            column("Variance of GPD", attrgetter("blend.gpd_variance")),
            column("Covariance", attrgetter("blend.covariance")),
            column("Free alpha", attrgetter("blend.free_alpha"), "0.000"),
            column("Alpha", attrgetter("blend.alpha"), "0.000", "Class{}_Alpha"),
        ]
    )


def _simpler_caps(page: Page, report: Classed) -> None:
    study = report.study
    page.heading(
        report.in_money("Simpler caps, for comparison"),
        "One cap is the portfolio's threshold for all. Equal CV caps bring each class's claim costs down to the lowest "
        "coefficient of variation.",
    )
    columns = [_names(report), Column("Rank uncapped", ranks(study.premiums), formats.WHOLE)]
    columns.append(Column("Rank by own cap", ranks(study.capped.premiums), formats.WHOLE))
    for title, capping in (("One cap", study.one_cap), ("Equal CV cap", study.equal_variation)):
        columns.append(Column(title, _caps(capping.caps), formats.money))
        columns.append(Column("Premium", capping.premiums, formats.money))
        columns.append(Column("Rank", ranks(capping.premiums), formats.WHOLE))
    page.table(columns)
