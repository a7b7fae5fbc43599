"""Many models priced at once, against pricing them one at a time; and what an interval must not depend on."""

import dataclasses
import math

import numpy as np
import pytest
from tail_cases import dated, drawn, ideal, programme

from pricing_engine import GPD, Layer, NegativeBinomial, Poisson, price_layer
from pricing_engine.annual.scenarios import pure_premiums
from pricing_engine.models.bootstrap import bootstrap
from pricing_engine.models.model_choice import SINGLE_LAWS
from pricing_engine.models.tail_law import PRIOR_SHAPE, PRIOR_SPREAD, choose_tail
from pricing_engine.tails.fit import fit_gpd_with_prior
from pricing_engine.tails.resampling import resampled
from pricing_engine.tails.single_laws import fit_single

MARKET = GPD(0.3, 10, 10)
TERMS = Layer(20, 15, aad=5, reinstatements=2, reinstatement_rates=(1.0, 0.5))


@pytest.mark.parametrize("size", [None, 1.5])
@pytest.mark.parametrize(
    "layer",
    [
        Layer(20, 15),
        TERMS,
        Layer(20, 5, aad=40),
        Layer(20, 15, aal=7),
        Layer(20, 15, reinstatement_rates=1.0),
        Layer(20, 15, reinstatements=500, reinstatement_rates=1.0),
        Layer(500, 200, reinstatements=1, reinstatement_rates=1.0),
        Layer(1e6, 15, aad=10, reinstatements=0),
        Layer(math.inf, 15, aad=10),
        Layer(math.inf, 15, aal=300),
    ],
    ids=str,
)
def test_the_batch_against_price_layer(layer, size):
    models = [(0.3, GPD(0.6, 8, 10)), (3.0, GPD(0.0, 14, 10)), (6.0, GPD(0.3, 10, 10)), (40.0, GPD(-0.2, 12, 10))]

    def count(mean):
        return Poisson(mean) if size is None else NegativeBinomial(mean, size)

    def costs(edges):
        return np.array([mean * law.layer_mean(edges[:-1], edges[1:]) for mean, law in models])

    wanted = [price_layer(count(mean), law, layer, tolerance=1e-4).pure_premium for mean, law in models]
    assert pure_premiums(costs, count(1.0), layer) == pytest.approx(wanted, rel=3e-3)


def refitted(losses, settings, estimator):
    """The law that one resample gets on its own, the kind of law being held."""
    if settings.severity_law != "composite":
        return fit_single(losses, 10, *SINGLE_LAWS[settings.severity_law]).law
    if estimator == "prior":
        return fit_gpd_with_prior(losses, 10, PRIOR_SHAPE, PRIOR_SPREAD)
    if estimator == "floored" and settings.tail_law == "auto":
        free = fit_single(losses, 10, "gpd").law
        return free if free.shape > 0 else fit_single(losses, 10, "exponential").law
    return choose_tail(losses, 10, settings).law


DISTORTED = {"tail_law": "distorted", "market_law": GPD(0.3, 16, 10)}
KINDS = {
    "floored gpd": (40, {}),
    "gpd with a prior": (20, {}),
    **{f"{name} tail": (20, {"tail_law": name}) for name in ("gpd", "pareto", "exponential")},
    "mixture": (20, {"tail_law": "mixture", "market_law": MARKET}),
    "mixture with a typed c": (20, {"tail_law": "mixture", "market_law": MARKET, "credibility": 0.3}),
    "ph": (20, DISTORTED),
    "ph toward a near market": (20, {**DISTORTED, "market_law": GPD(0.3, 8, 10)}),
    "wang": (20, {**DISTORTED, "distortion": "wang", "distance": "l2_cdf"}),
    **{f"single {name}": (20, {"severity_law": name, "modelling_threshold": 10}) for name in SINGLE_LAWS},
}


@pytest.mark.parametrize("kind", KINDS)
def test_each_resample_against_a_plain_loop(kind):
    size, settings = KINDS[kind]
    losses = ideal(size, 0.15)
    model = programme(dated(losses), tail_threshold=10, bootstrap_samples=8, seed=3, **settings).basis.fitted.model
    scenarios = bootstrap(model.evidence(10), model.tail, model.settings, 15)
    samples = resampled(losses, 8, 3, np.transpose).T
    laws = [refitted(sample, model.settings, model.tail.estimator[1]) for sample in samples]
    for layer in (TERMS, Layer(40, 40)):
        pairs = zip(scenarios.tail_counts, laws, strict=True)
        wanted = [price_layer(Poisson(count / 10), law, layer, tolerance=1e-4).pure_premium for count, law in pairs]
        assert scenarios.pure_premiums(layer) == pytest.approx(wanted, rel=0.01)


@pytest.mark.parametrize("law", ["poisson", "negbin"])
def test_the_interval_against_drawing_claims_by_hand(law):
    """20 xs 6 on an exponential tail above 10, where a tail claim costs 4 + m (1 - exp(-16 / m))."""
    body, tail, rng = np.linspace(4, 10, 40), ideal(30, 0.0), np.random.default_rng(1)
    settings = {"tail_threshold": 10, "tail_law": "exponential", "frequency_law": law, "bootstrap_samples": 4000}
    result = programme(dated([*body, *tail], uneven=True), [Layer(20, 6)], **settings)
    size = result.basis.fitted.model.size
    levels = np.ones(20_000) if law == "poisson" else rng.gamma(size, 1 / size, (20_000, 10)).mean(axis=1)
    means = rng.choice(tail - 10, (20_000, 30)).mean(axis=1)
    costs = rng.poisson(30 * levels) * (4 - means * np.expm1(-16 / means))
    costs += rng.poisson(levels[:, None], (20_000, 40)) @ np.maximum(body - 6, 0)
    assert dataclasses.astuple(result.quotes[0].interval) == pytest.approx(
        np.quantile(costs / 10, [0.05, 0.95]), rel=0.03
    )


def figures(claims, layers, **settings):
    """The first layer's bootstrap interval and Bayesian view."""
    result = programme(claims, layers, bootstrap_samples=100, **settings)
    view = result.quotes[0].bayes
    return np.array([*dataclasses.astuple(result.quotes[0].interval), view.mean, *dataclasses.astuple(view.interval)])


@pytest.mark.parametrize(
    "settings",
    [{"tail_law": "mixture"}, {"tail_law": "distorted", "distortion": "wang"}, {"severity_law": "lognormal"}],
    ids=str,
)
def test_the_money_unit_and_the_row_order_move_no_interval(settings):
    claims, unit = dated(drawn(2, 26, 0.1)), 1e6 / 3

    def in_unit(rows, unit):
        layer, market = Layer(20 * unit, 12 * unit, 5 * unit, None, 1, 1.0), GPD(0.3, 10 * unit, 10 * unit)
        rows = [(year, loss * unit) for year, loss in rows]
        return figures(rows, [layer], market_law=market, tail_threshold=13 * unit, **settings) / unit

    assert in_unit(claims[::-1], unit) == pytest.approx(in_unit(claims, 1), rel=1e-6)


@pytest.mark.parametrize(("size", "retention", "tolerance"), [(80, 16, 1e-9), (900, 30, 1e-9), (900, 14.1, 1e-4)])
def test_a_layer_s_intervals_do_not_depend_on_the_other_layers(size, retention, tolerance):
    """Deep in a long body, losses share a weight, and a lower layer completes the group that the retention cuts."""
    claims, layer = dated(drawn(3, size), uneven=True), Layer(30, retention, aad=10)
    settings = {"frequency_law": "negbin", "tail_threshold": 40}
    alone = figures(claims, [layer], **settings)
    assert figures(claims, [layer, Layer(1, 10.5), Layer(99, 99)], **settings) == pytest.approx(alone, rel=tolerance)


def test_the_seed_moves_the_bootstrap_alone():
    first, second = (figures(dated(ideal(25, 0.4)), [TERMS], seed=seed) for seed in (1, 2))
    assert (first != second).tolist() == [True, True, False, False, False]


def test_a_market_with_no_mean_and_no_weight_leaves_the_interval_alone():
    claims, layers = dated(ideal(25, 0.6)), [Layer(math.inf, 40)]
    settings = {"tail_law": "mixture", "credibility": 1.0, "tail_threshold": 10}
    heavy, light = (figures(claims, layers, market_law=GPD(shape, 10, 10), **settings)[:2] for shape in (1.2, 0.3))
    assert heavy.tolist() == light.tolist()
