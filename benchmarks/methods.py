"""One cedant priced by every method, and the table of how each does against the truth."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np

from pricing_engine import GPD, Layer
from pricing_engine.arrays import Floats
from pricing_engine.inputs import Settings, TailLaw
from pricing_engine.models.bayes_view import BayesView
from pricing_engine.models.bootstrap import bootstrap_premium
from pricing_engine.models.model import Model, fit_model
from pricing_engine.models.predictive_range import predictive_interval
from pricing_engine.notes import Notes
from pricing_engine.tails.censoring import Censored
from pricing_engine.tails.intervals import Interval
from pricing_engine.tails.predictive import TailPrior

Prices = dict[str, tuple[float, Interval | None]]
"""By method, a yearly expected loss and its interval, if it has one."""

_SAMPLES = 400


def fitted(
    losses: Floats,
    years: float,
    reporting: float,
    tail_law: TailLaw,
    market: GPD | None = None,
    censored: Censored = None,
    prior: TailPrior = "general",
) -> Model:
    """As a workbook does, with every threshold left to the product but the reporting one."""
    settings = Settings(tail_law=tail_law, tail_prior=prior, bootstrap_samples=_SAMPLES)
    return fit_model(losses, years, reporting, reporting, settings, Notes(), lambda _: market, censored)


def expected_loss(model: Model, layer: Layer) -> float:
    return model.frequency.mean * float(model.severity.layer_mean(layer.retention, layer.top))


def by_method(
    losses: Floats,
    years: float,
    reporting: float,
    layers: Iterable[Layer],
    market: GPD | None = None,
    censored: Censored = None,
) -> list[Prices]:
    thesis, auto, predictive = (
        fitted(losses, years, reporting, law, market, censored) for law in ("thesis", "auto", "predictive")
    )
    view = BayesView(auto.evidence(1), auto.tail.market)
    return [
        {
            "Burning cost": (float(layer.cost(losses).sum()) / years, None),
            "`thesis`": (expected_loss(thesis, layer), None),
            "`auto`": (
                expected_loss(auto, layer),
                bootstrap_premium(auto.evidence(1), auto.tail, auto.settings, layer),
            ),
            "Bayesian view": ((bayes := view.price(layer)).mean or 0.0, bayes.interval),
            "`predictive`": (
                expected_loss(predictive, layer),
                predictive_interval(predictive.evidence(1), predictive.tail.rungs, layer),
            ),
        }
        for layer in layers
    ]


class Score:
    """Each method's prices over the truth, and whether its intervals held the truth."""

    def __init__(self) -> None:
        self._ratios: dict[str, list[float]] = defaultdict(list)
        self._held: dict[str, list[bool]] = defaultdict(list)

    def add(self, prices: Mapping[str, tuple[float, Interval | None]], truth: float) -> None:
        for method, (price, interval) in prices.items():
            self._ratios[method].append(price / truth)
            if interval is not None:
                self._held[method].append(interval.lower <= truth <= interval.upper)

    def ratios(self, method: str) -> Floats:
        return np.array(self._ratios[method])

    def coverage(self, method: str) -> float:
        return float(np.mean(self._held[method]))

    def print_table(self) -> None:
        print("| Method | Mean | Median | Under a half | Under a tenth | Over 3 | Its 90% range covers |")
        for method in self._ratios:
            ratios = self.ratios(method)
            shares = " | ".join(f"{flags.mean():.0%}" for flags in (ratios < 0.5, ratios < 0.1, ratios > 3))
            covers = f"{self.coverage(method):.0%}" if self._held[method] else ""
            print(f"| {method} | {ratios.mean():.2f} | {np.median(ratios):.2f} | {shares} | {covers} |")

    def in_short(self, method: str) -> str:
        """The median, the share under a tenth, and the coverage."""
        ratios = self.ratios(method)
        covers = f" / {self.coverage(method):.0%}" if self._held[method] else ""
        return f"{np.median(ratios):.2f} / {np.mean(ratios < 0.1):.0%}{covers}"
