"""The charts of the Classes sheet."""

import math

import numpy as np

from pricing_addin.reports.drawing.charts import BLUE, GREY, NAVY, ORANGE, PALE, TEAL, Axis, Chart, Series, box_plot
from pricing_addin.reports.motor_context import Classed
from pricing_engine.annual import summary
from pricing_engine.arrays import floats
from pricing_engine.tails.diagnostics import mean_excess

_ACROSS, _DRAWN = 12, 24


def overview(report: Classed) -> list[Chart]:
    """Twelve classes to a chart, for the first 48."""
    study, charts = report.study, []
    before, after = study.indices(study.premiums), study.indices(study.capped.premiums)
    methods = {
        "record": ("Record", PALE),
        "mean_excess": ("Mean excess", TEAL),
        "gpd": ("GPD", ORANGE),
        "convex": ("Convex", NAVY),
    }
    across, cost = Axis("Class"), Axis(report.in_money("Cost"), low=0)
    for first in range(0, min(len(study.classes), 4 * _ACROSS), _ACROSS):
        part = slice(first, first + _ACROSS)
        classes, found = study.classes[part], study.thresholds[part]
        names = [one.name for one in classes]
        indices = [
            Series("Before", np.array(before[part], dtype=float), look="bars", colour=PALE),
            Series("After", np.array(after[part], dtype=float), look="bars"),
        ]
        caption = "The portfolio is 100. A class that falls owed its price to a few large claims."
        charts.append(
            Chart("Index before and after capping", across, Axis("Index", low=0), indices, names, caption=caption)
        )
        bars = [
            Series(
                title, [math.nan if one is None else getattr(one, method) for one in found], look="bars", colour=colour
            )
            for method, (title, colour) in methods.items()
        ]
        caption = "Convex lies between mean excess and GPD, nearer the steadier of the two."
        charts.append(Chart("The four thresholds", across, cost, bars, names, caption=caption))
        if boxes := {one.name: summary.box_plot(one.claim_costs) for one in classes if one.claim_costs.size}:
            caption = "Policies with a cost. The box holds the middle half, and the whiskers all but 1% each side."
            charts.append(box_plot("Cost by class", across, cost, boxes, caption))
    return charts


def by_class(report: Classed) -> tuple[list[Chart], int]:
    """Two charts for each class with a tail of its own, and how many such classes are left out."""
    study, charts = report.study, []
    fitted = [(one, own, cap) for one, own, cap in zip(study.classes, study.own, study.capped.caps, strict=True) if own]
    largest = sorted(fitted, key=lambda entry: -entry[0].claim_costs.size)[:_DRAWN]
    for one, own, cap in (entry for entry in fitted if any(entry is kept for kept in largest)):
        costs, fit = one.claim_costs, own.fit
        distinct = np.unique(costs[costs >= min(fit.threshold, own.mean_excess)])[:-2]
        points = distinct[-np.unique(np.geomspace(1, distinct.size, 150).round().astype(np.int64))]
        ends = floats([fit.threshold, points.max()])
        excess = [Series("Observed", [mean_excess(costs, point) for point in points.tolist()], points, "points", BLUE)]
        if fit.shape < 1:
            excess.append(
                Series("GPD", (fit.scale + fit.shape * (ends - fit.threshold)) / (1 - fit.shape), ends, colour=ORANGE)
            )
        across, mark = Axis(report.in_money("Cost")), ("Cap", cap)
        charts.append(
            Chart(
                f"Class {one.name}: mean excess", across, Axis(report.in_money("Mean excess"), low=0), excess, mark=mark
            )
        )

        ranks = np.unique(np.geomspace(1, fit.exceedances, 150).round().astype(np.int64))
        chances, share = np.geomspace(1, 0.3 / fit.exceedances, 40), fit.exceedances / one.costs.size
        tail = [
            Series("Observed", share * ranks / (fit.exceedances + 1), costs[-ranks], "points", BLUE),
            Series("GPD", share * chances, fit.law.inverse_survival(chances), colour=ORANGE),
            Series(
                "Probability",
                [1 - study.settings.probability] * 2,
                [fit.threshold, max(costs[-1], own.gpd)],
                "dashed",
                GREY,
            ),
        ]
        up = Axis("Share of policies above", log=True, number_format="%")
        charts.append(Chart(f"Class {one.name}: fitted tail", Axis(across.title, log=True), up, tail, mark=mark))
    return charts, len(fitted) - len(largest)
