"""The charts by which a tail is judged. Each raises `PricingError` if there are too few claims for it."""

import numpy as np

from pricing_addin.reports.context import Priced
from pricing_addin.reports.drawing.charts import BLUE, GREY, MARK, ORANGE, Axis, Chart, Series
from pricing_engine.arrays import Floats, Ints, at_least
from pricing_engine.errors import require
from pricing_engine.laws.gpd import GPD
from pricing_engine.tails import diagnostics, indices
from pricing_engine.tails.censoring import among
from pricing_engine.tails.fit import fit_exponential

_POINTS = 120


def _thinned(size: int) -> Ints:
    """Positions in a rising array: all the largest values, and fewer of the rest."""
    return size - np.unique(np.geomspace(1, size, 4 * _POINTS).round().astype(np.int64))[::-1]


def _banded(name: str, x: Floats, y: Floats, errors: Floats) -> list[Series]:
    return [
        Series(name, y, x),
        Series("95% band", y + 1.96 * errors, x, "dashed", BLUE),
        Series("Lower", y - 1.96 * errors, x, "dashed", BLUE, in_legend=False),
    ]


class TailCharts:
    def __init__(self, priced: Priced) -> None:
        self.priced, self.model = priced, priced.fitted.composite
        history, thresholds = priced.fitted.history, self.model.thresholds
        shown = at_least(history.losses, min(thresholds.reporting, thresholds.modelling))
        self.losses, self.censored = history.losses[shown], among(priced.fitted.censored, shown)
        self.fit = self.model.tail.fit
        self.mark = ("Chosen threshold", self.fit.threshold)
        self.most = max(500, 2 * self.fit.exceedances)

    def _by_threshold(self, title: str, unit: str, figure: str, caption: str) -> Chart:
        table = diagnostics.stability(self.losses, self.most, self.censored)
        series = _banded("Estimate", table.thresholds, getattr(table, figure), getattr(table, f"{figure}_error"))
        across = Axis(self.priced.in_money("Threshold"))
        return Chart(title, across, Axis(unit), series, mark=self.mark, caption=caption)

    def mean_excess(self) -> Chart:
        caption = "Above a sound threshold it is a straight line: rising for a heavy tail, level for an exponential."
        return self._by_threshold("Mean excess", self.priced.in_money("Mean excess"), "mean_excess", caption)

    def shape(self) -> Chart:
        caption = "To the right of a sound threshold, a level line fits inside the band."
        return self._by_threshold("Stability of the shape", "Shape", "shape", caption)

    def scale(self) -> Chart:
        caption = "Scale less shape times threshold should also stay level to the right of the threshold."
        return self._by_threshold(
            "Stability of the scale", self.priced.in_money("Modified scale"), "modified_scale", caption
        )

    def _index(self, title: str, ranks: Floats, estimates: indices.Estimates, mark: float, caption: str) -> Chart:
        require(np.isfinite(estimates.values).sum() > 1, "There are too few different claims.")
        series = _banded(title, ranks, *estimates)
        return Chart(title, Axis("k", low=0), Axis("Shape"), series, mark=("Chosen threshold", mark), caption=caption)

    def hill(self) -> Chart:
        ranks = np.unique(np.linspace(3, max(min(self.losses.size - 1, self.most), 3), _POINTS).round())
        caption = "From the k largest claims. Read the shape where it is level. It assumes a heavy tail."
        return self._index(
            "Hill", ranks, indices.hill(self.losses, ranks, self.censored), self.fit.exceedances, caption
        )

    def pickands(self) -> Chart:
        most = max(min(self.losses.size - 1, self.most) // 4, 2)
        ranks = np.unique(np.linspace(max(1, most // 8), most, _POINTS).round())
        caption = "From the 4k largest claims. It suits any tail but is noisy: trust its sign more than its level."
        return self._index(
            "Pickands", ranks, indices.pickands(self.losses, ranks, self.censored), self.fit.exceedances / 4, caption
        )

    def _qq(self, title: str, law: GPD, caption: str) -> Chart:
        standard, excesses = diagnostics.qq_points(self.losses, law.threshold, law.shape, self.censored)
        shown = _thinned(excesses.size)
        fitted, observed = law.threshold + law.scale * standard[shown], law.threshold + excesses[shown]
        series = [
            Series("Claims", observed, fitted, "points"),
            Series("A perfect fit", fitted[[0, -1]], fitted[[0, -1]], colour=ORANGE),
        ]
        axes = (Axis(self.priced.in_money(name)) for name in ("Fitted quantile", "As-if loss"))
        return Chart(title, next(axes), next(axes), series, mark=self.mark, caption=caption)

    def exponential_qq(self) -> Chart:
        law = fit_exponential(self.losses, self.fit.threshold, self.censored).gpd
        return self._qq(
            "Exponential QQ", law, "Points that curve up above the line mean a tail heavier than the exponential."
        )

    def gpd_qq(self) -> Chart:
        return self._qq(
            "GPD QQ", self.fit.law, "Points near the line mean that the GPD fits. The last few always stray."
        )

    def _points(self) -> tuple[Floats, Floats]:
        """The tail's rising claims, and the share of the tail beyond each. One at its limit has no known size."""
        hazards, excesses = diagnostics.qq_points(self.losses, self.fit.threshold, 0.0, self.censored)
        return self.fit.threshold + excesses, np.exp(-hazards)

    def return_levels(self) -> Chart:
        losses, beyond = self._points()
        shortest, shown = self.model.exposure / self.fit.exceedances, _thinned(losses.size)
        periods = np.geomspace(shortest, max(100.0, 5 * self.model.exposure), 60)
        series = [
            Series("Claims", losses[shown], shortest / beyond[shown], "points", BLUE),
            Series("Priced tail", self.model.tail.law.inverse_survival(shortest / periods), periods, colour=ORANGE),
            Series("Chosen threshold", [self.fit.threshold] * 2, periods[[0, -1]], "dashed", MARK),
        ]
        caption = "The loss passed once in that many years. Right of the last point, it is extrapolation."
        across, up = Axis("Return period (years)", log=True), Axis(self.priced.in_money("As-if loss"), log=True)
        return Chart("Return levels", across, up, series, caption=caption)

    def distribution(self) -> Chart:
        losses, beyond = self._points()
        shown = np.unique(np.linspace(0, losses.size - 1, _POINTS).round().astype(np.int64))
        grid = np.geomspace(self.fit.threshold or losses[0], losses[-1], 80)
        series = [
            Series("Claims", 1 - beyond[shown], losses[shown], "points", BLUE),
            Series("Priced tail", 1 - self.model.tail.law.survival(grid), grid, colour=ORANGE),
        ]
        if self.model.tail.law != self.fit.law:
            series.append(Series("Free GPD fit", 1 - self.fit.law.survival(grid), grid, "dashed", GREY))
        across = Axis(self.priced.in_money("As-if loss"), log=True)
        up = Axis("Share of the tail below", number_format="%", low=0, high=1)
        caption = "A line right of the points prices larger losses than the cedant has had."
        return Chart("Fitted against empirical", across, up, series, mark=self.mark, caption=caption)
