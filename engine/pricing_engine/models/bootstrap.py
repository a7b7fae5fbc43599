"""The bootstrap of a price: the claims are drawn again, and the priced law is fitted again."""

from collections.abc import Callable
from functools import partial

import numpy as np

from pricing_engine.arrays import Floats, excesses_over, floats
from pricing_engine.contracts.layer import Layer
from pricing_engine.credibility.distortion import credible_parameter, max_distortion
from pricing_engine.credibility.factor import DEFAULT_SAMPLES, market_shapes
from pricing_engine.inputs import Settings
from pricing_engine.laws.distorted import Wang
from pricing_engine.laws.gpd import GPD, Exponential
from pricing_engine.laws.lognormal import Lognormal, lognormal_survival
from pricing_engine.memo import memo
from pricing_engine.models.tail_law import PRIOR_SHAPE, PRIOR_SPREAD, Tail
from pricing_engine.models.uncertainty import CONFIDENCE, Evidence, Scenarios, TailCosts, gpd_costs
from pricing_engine.progress import Progress, silent
from pricing_engine.tails.censoring import Censored, per_exact
from pricing_engine.tails.intervals import Interval, central_interval
from pricing_engine.tails.likelihood import fit_batch
from pricing_engine.tails.prior import fit_batch_with_prior
from pricing_engine.tails.resampling import resampled
from pricing_engine.tails.single_laws import ESTIMATORS


def bootstrap(
    evidence: Evidence, tail: Tail, settings: Settings, retention: float, progress: Progress = silent
) -> Scenarios:
    """For layers from `retention` up. The threshold and the kind of law are held; counts and sizes are drawn."""
    excesses = excesses_over(evidence.losses, evidence.threshold)
    costs = _resampled_costs(excesses, tail, settings, progress=progress)
    rng = np.random.default_rng([settings.seed, 1])
    levels = evidence.count_levels(rng, settings.bootstrap_samples)
    counts = floats(rng.poisson(np.outer([excesses.size, *evidence.body_sizes(retention)], levels)))
    return Scenarios(evidence, counts[0], costs, counts[1:])


@memo
def bootstrap_premium(
    evidence: Evidence, tail: Tail, settings: Settings, layer: Layer, *, progress: Progress = silent
) -> Interval:
    return central_interval(
        bootstrap(evidence, tail, settings, layer.retention, progress).pure_premiums(layer), CONFIDENCE
    )


@memo
def _resampled_costs(excesses: Floats, tail: Tail, settings: Settings, *, progress: Progress) -> TailCosts:
    refit = partial(_refit, tail)
    fits = resampled(excesses, settings.bootstrap_samples, settings.seed, refit, progress, tail.fit.censored)
    return _tail_costs(fits, tail, settings)


def _refit(tail: Tail, excesses: Floats, censored: Censored = None) -> Floats:
    """Rows: the two parameters of the cedant's own law, and the freely fitted shape that c is read from."""
    family, method = tail.estimator
    if method == "floored" or tail.credibility is not None:
        free = fit_batch(excesses, censored)
        kept = (free.shape > 0) & (family == "gpd")
        return np.array(
            [np.where(kept, free.shape, 0.0), np.where(kept, free.scale, per_exact(excesses, censored)), free.shape]
        )
    if method == "prior":
        first, second = fit_batch_with_prior(excesses, PRIOR_SHAPE, PRIOR_SPREAD, censored)
    else:
        first, second = ESTIMATORS[family][method](excesses, tail.fit.threshold, censored)
    return np.array([first, second, first])


def _lognormal_costs(mus: Floats, sigmas: Floats, law: Lognormal) -> TailCosts:
    panels = law.inverse_survival(np.geomspace(0.9, 1e-40, 60)) - law.threshold

    def costs(edges: Floats) -> Floats:
        ends = np.minimum(edges, max(panels[-1], edges[0]))
        fine = np.union1d(ends, panels[(panels > ends[0]) & (panels < ends[-1])])
        middles, halves = (fine[1:] + fine[:-1]) / 2, np.diff(fine) / 2
        areas = np.zeros((mus.size, fine.size))
        for node, weight in zip(*np.polynomial.legendre.leggauss(3), strict=True):
            losses = law.threshold + middles + node * halves
            areas[:, 1:] += weight * halves * lognormal_survival(mus[:, None], sigmas[:, None], law.threshold, losses)
        return np.diff(np.cumsum(areas, axis=1)[:, np.searchsorted(fine, ends)], axis=1)

    return costs


def _tail_costs(fits: Floats, tail: Tail, settings: Settings) -> TailCosts:
    shapes, scales, free_shapes = fits
    if isinstance(tail.law, Lognormal):
        return _lognormal_costs(fits[0], fits[1], tail.law)
    if tail.market is None or tail.credibility is None:
        return gpd_costs(shapes, scales)
    market = GPD(tail.market.shape, tail.market.scale)
    if settings.credibility is None:
        fit = tail.fit
        simulated = np.sort(market_shapes(market.shape, fit.exceedances, DEFAULT_SAMPLES, settings.seed, fit.censored))
        credibility = np.searchsorted(simulated, free_shapes, side="right") / simulated.size
    else:
        credibility = np.full(shapes.size, settings.credibility)
    if tail.name == "mixture":
        own, weight = gpd_costs(shapes, scales), credibility[:, None]
        return lambda edges: floats(
            weight * np.where(weight > 0, own(edges), 0)
            + (1 - weight) * np.where(weight < 1, market.layer_mean(edges[:-1], edges[1:]), 0)
        )
    most = _smoothly(
        lambda mean: max_distortion(Exponential(mean), market, settings.distortion, settings.distance),
        scales,
        level=credible_parameter(settings.distortion, 0.0, 1.0),
    )
    parameters = floats(
        [credible_parameter(settings.distortion, *pair) for pair in zip(most, credibility, strict=True)]
    )
    return gpd_costs(shapes, scales / parameters) if settings.distortion == "ph" else _wang_costs(parameters, scales)


def _smoothly(function: Callable[[float], float], values: Floats, level: float) -> Floats:
    """A slow function of positive values, interpolated. It is smooth up to a corner, and then stays at `level`."""
    knots = np.geomspace(values.min(), values.max(), 9).tolist()
    heights = [function(knot) for knot in knots]
    for _ in range(4 if heights[0] != level == heights[-1] else 0):
        corner = heights.index(level)
        knots.insert(corner, (knots[corner - 1] + knots[corner]) / 2)
        heights.insert(corner, function(knots[corner]))
    return floats(np.interp(values, knots, heights))


def _wang_costs(shifts: Floats, scales: Floats) -> TailCosts:
    """From a table of the mean cost beyond each amount, in logs, over shifts and amounts in scales."""
    amounts = 600 * np.linspace(0, 1, 1500) ** 3
    knots = np.linspace(shifts.min(), shifts.max() + 1e-9, 33)
    table = np.log([Wang(min(knot, 10), Exponential(1.0)).layer_mean(amounts, np.inf) for knot in knots.tolist()])
    place = np.minimum((shifts - knots[0]) / (knots[1] - knots[0]), 31.999999)

    def costs(edges: Floats) -> Floats:
        rows = (table[int(at)] + at % 1 * (table[int(at) + 1] - table[int(at)]) for at in place.tolist())
        beyond = [np.interp(edges / scale, amounts, row) for row, scale in zip(rows, scales, strict=True)]
        return floats(-np.diff(np.exp(beyond), axis=1) * scales[:, None])

    return costs
