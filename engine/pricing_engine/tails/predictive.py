"""The predictive tail: the mean of every GPD that the claims allow, at each rung of a ladder of thresholds."""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from pricing_engine.arrays import Floats, Ints, above, floats
from pricing_engine.errors import PricingError
from pricing_engine.laws.gpd import GPD, hazard
from pricing_engine.laws.observed import Weighted
from pricing_engine.laws.piecewise import Piecewise
from pricing_engine.laws.protocols import Severity
from pricing_engine.laws.spliced import Mixture
from pricing_engine.memo import memo
from pricing_engine.tails.censoring import Censored, exact
from pricing_engine.tails.fit import tail_sample

TailPrior = Literal["general", "property"]

RUNG_SIZES = (20, 40, 80, 160, 320)
_SHAPES, _LOG_SCALES = np.linspace(-0.25, 1.95, 23), np.linspace(-3, 3, 61)
_FREEDOM = 4
_MOST_ON_GRID = 500  # with more excesses the posterior is narrower than the grid's steps
_NEGLIGIBLE = 23.0  # in log weight, below the peak
_STEP = 0.1
_FAR = np.concatenate([np.arange(0, 50) * _STEP, np.arange(5, 9, 0.25), np.arange(9, 27.0)])


@dataclass(frozen=True)
class Prior:
    """On the shape, and with a `scale` on its logarithm too. Each is Student's t, unless it `is_normal`."""

    shape: float
    spread: float
    is_normal: bool = False
    scale: float | None = None
    log_scale_spread: float = 0.0

    def _log_bell(self, distance: Floats) -> Floats:
        return -(distance**2) / 2 if self.is_normal else -(_FREEDOM + 1) / 2 * np.log1p(distance**2 / _FREEDOM)

    def log_density(self, shapes: Floats, scales: Floats) -> Floats:
        on_scale = 0.0 if self.scale is None else self._log_bell(np.log(scales / self.scale) / self.log_scale_spread)
        return self._log_bell((shapes - self.shape) / self.spread) + on_scale

    @property
    def heavier(self) -> "Prior":
        """Moved up by its own spread."""
        scale = self.scale and self.scale * math.exp(self.log_scale_spread)
        return dataclasses.replace(self, shape=self.shape + self.spread, scale=scale)


PRIORS: dict[TailPrior, Prior] = {"general": Prior(0.3, 0.3), "property": Prior(0.65, 0.25, is_normal=True)}


@dataclass(frozen=True, eq=False)
class Rung:
    """A threshold, its `count` of excesses with their median, and the GPDs that they allow in rising order of shape."""

    threshold: float
    count: int
    median: float
    prior: Prior
    shapes: Floats
    scales: Floats
    weights: Floats

    @property
    def mean_law(self) -> GPD:
        """With the posterior's mean shape and scale. It is for show: it prices a remote layer too low."""
        return GPD(float(self.weights @ self.shapes), float(self.weights @ self.scales), self.threshold)

    def under(self, prior: Prior) -> "Rung":
        grid = self.shapes, self.scales
        weights = self.weights * np.exp(prior.log_density(*grid) - self.prior.log_density(*grid))
        return dataclasses.replace(self, prior=prior, weights=weights / weights.sum())

    def at_chances(self, chances: Floats) -> Ints:
        """The grid points at which the weights add up to these."""
        return np.minimum(np.searchsorted(np.cumsum(self.weights), chances), self.weights.size - 1)

    def survival_and_density(self, excesses: Floats) -> tuple[Floats, Floats]:
        stretch = np.maximum(1 + excesses[:, None] * (self.shapes / self.scales), 1e-300)
        survival = np.exp(np.maximum(np.log(stretch) * (-1 / self.shapes), -700.0)) * (stretch > 1e-300)
        return (
            np.einsum("xg,g", survival, self.weights),
            np.einsum("xg,g", survival / stretch, self.weights / self.scales),
        )


def rung_thresholds(losses: Floats, floor: float, censored: Censored = None) -> list[float]:
    """Among rising losses, from the lowest up. With no rung that can be fitted, it is the floor."""
    count = int(above(losses, floor).sum())
    rungs = [float(losses[-size - 1]) for size in RUNG_SIZES if 7 * size <= 5 * count]
    by_count: dict[int, float] = {}
    for threshold in rungs + [floor] * (len(rungs) < len(RUNG_SIZES)):
        try:
            by_count.setdefault(tail_sample(losses, threshold, censored)[0].size, threshold)
        except PricingError:
            continue  # ties or a cap leave too few different excesses
    return sorted(by_count.values()) or [floor]


@memo
def fit_rung(losses: Floats, threshold: float, prior: Prior, censored: Censored = None) -> Rung:
    excesses, flags = tail_sample(losses, threshold, censored)
    unit = float(np.median(excesses))

    def log_weights(shapes: Floats, log_scales: Floats) -> Floats:
        likelihood = _log_likelihood(excesses / unit, flags, shapes, log_scales)
        return likelihood + prior.log_density(shapes[:, None], unit * np.exp(log_scales))

    shapes, log_scales = _SHAPES, _LOG_SCALES
    logs = log_weights(shapes, log_scales)
    if excesses.size > _MOST_ON_GRID:
        rows, columns = np.nonzero(logs > logs.max() - _NEGLIGIBLE)
        shapes, log_scales = _closer(shapes, rows) + 1e-7, _closer(log_scales, columns)  # no shape may be 0
        logs = log_weights(shapes, log_scales)
    # An unlikely shape can still set a remote price, so each keeps its own likeliest scales.
    rows, columns = np.nonzero((logs > logs.max(axis=1, keepdims=True) - _NEGLIGIBLE) & (logs > logs.max() - 600))
    weights = np.exp(logs[rows, columns] - logs.max())
    return Rung(
        threshold, excesses.size, unit, prior, shapes[rows], unit * np.exp(log_scales)[columns], weights / weights.sum()
    )


def _closer(axis: Floats, alive: Ints) -> Floats:
    return np.linspace(axis[max(alive.min() - 1, 0)], axis[min(alive.max() + 1, axis.size - 1)], axis.size)


def _log_likelihood(excesses: Floats, censored: Censored, shapes: Floats, log_scales: Floats) -> Floats:
    """A row for each shape."""
    seen, rates = exact(excesses, censored), np.exp(-log_scales)[:, None]
    scaled, rows = seen * rates, []
    for shape in shapes.tolist():
        possible = shape * scaled[:, -1] > -1
        row = np.full(log_scales.size, -math.inf)
        row[possible] = -(1 + 1 / shape) * np.log1p(shape * scaled[possible]).sum(axis=1)
        rows.append(row if censored is None else row - hazard(shape, excesses[censored] * rates).sum(axis=1))
    return floats(rows) - seen.size * log_scales


def ladder_law(losses: Floats, rungs: Sequence[Rung]) -> Severity:
    """The law of a loss above the lowest rung. Each rung gives the losses seen up to it, then its mixture of GPDs."""
    fitted = _mean_tail(rungs)
    seen = losses[above(losses, rungs[0].threshold)]
    amounts, counts = np.unique(seen, return_counts=True)
    weights = counts * np.sum([~above(amounts, rung.threshold) for rung in rungs], axis=0)
    if not weights.any():
        return fitted
    body = Weighted(amounts[weights > 0], floats(weights[weights > 0]))
    return Mixture(float(weights.sum()) / (len(rungs) * seen.size), body, fitted)


def _mean_tail(rungs: Sequence[Rung]) -> Piecewise:
    """Thousands of GPDs as one law, with a piece for each step in the logarithm of the excess.

    Survival is exact at each step. The piece's shape is the slope of survival over density, as a GPD's is.
    """
    starts = [rung.threshold - rungs[0].threshold for rung in rungs]
    parts = []
    for rung, start, end in zip(rungs, starts, [*starts[1:], math.inf], strict=True):
        span = math.log1p(2 * (end - start) / rung.median)
        steps = _FAR if math.isinf(span) else np.linspace(0, span, math.ceil(span / _STEP), endpoint=False)
        parts.append(start + rung.median / 2 * np.expm1(steps))
    edges = np.concatenate(parts)
    survival, density, kinks = np.zeros((3, edges.size))
    for rung, start in zip(rungs, starts, strict=True):
        first = int(np.searchsorted(edges, start))
        share = rung.count / sum(one.count for one in rungs)
        beyond, at = rung.survival_and_density(edges[first:] - start)
        survival += share * np.append(np.ones(first), beyond)
        density[first:] += share * at
        kinks[first] = share * at[0]
    size = int(np.count_nonzero(survival > 1e-200))
    edges, survival, density, kinks = edges[:size], survival[:size], density[:size], kinks[:size]
    shapes = (survival[1:] / (density - kinks)[1:] - survival[:-1] / density[:-1]) / np.diff(edges)
    return Piecewise(rungs[0].threshold, edges[1:], -np.log(survival[1:]), np.clip(shapes, -20, 20))
