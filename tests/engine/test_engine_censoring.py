"""Fits of losses that a cap or a policy limit has cut, against scipy and against a known truth."""

import math

import numpy as np
import pytest
from engine_cases import ideal_losses, over_ten_years, priced, said
from scipy import optimize, stats

from pricing_engine import Layer, PricingError, fit_gpd, price_layer
from pricing_engine.credibility.bayes import posterior
from pricing_engine.inputs import Settings
from pricing_engine.models.bayes_view import BayesView
from pricing_engine.models.bootstrap import bootstrap_premium
from pricing_engine.models.model import fit_model
from pricing_engine.notes import Notes
from pricing_engine.tails.censoring import in_order, pile
from pricing_engine.tails.fit import fit_exponential, fit_gpd_with_prior, fit_pareto
from pricing_engine.tails.gumbel import gumbel_test
from pricing_engine.tails.intervals import Profile
from pricing_engine.tails.likelihood import fit_batch
from pricing_engine.tails.single_laws import fit_single


def limited(seed, shape=0.4, size=80, limits=(1.5, 4.0, 12.0)):
    rng = np.random.default_rng(seed)
    losses, caps = stats.genpareto.rvs(shape, size=size, random_state=rng), rng.choice(limits, size)
    return np.minimum(losses, caps), losses >= caps


def loglik(law, losses, censored):
    return law.logpdf(losses[~censored]).sum() + law.logsf(losses[censored]).sum()


def gpd_loglik(shape, scale, losses, censored):
    pdf, sf = stats.genpareto.logpdf, stats.genpareto.logsf
    return pdf(losses[~censored], shape, 0, scale).sum() + sf(losses[censored], shape, 0, scale).sum()


def best(function, start):
    return optimize.minimize(
        lambda p: min(-function(*p), 1e9), start, method="Nelder-Mead", options={"xatol": 1e-6, "fatol": 1e-9}
    )


@pytest.mark.parametrize(
    ("seed", "shape", "size", "limits"),
    [(1, 0.4, 80, (1.5, 4, 12)), (2, 1.2, 30, (2,)), (3, -0.4, 60, (1, 9)), (4, -1, 12, (0.7,)), (5, 0, 200, (0.3,))],
)
def test_no_gpd_is_likelier_than_the_fit(seed, shape, size, limits):
    losses, censored = limited(seed, shape, size, limits)
    fit = fit_gpd(losses, 0, censored=censored)
    found = best(lambda a, b: gpd_loglik(max(a, -1), b, losses, censored), [0.1, 1])
    assert fit.loglik == pytest.approx(gpd_loglik(fit.shape, fit.scale, losses, censored))
    assert fit.loglik >= -found.fun - 1e-7


def test_rows_with_and_without_censoring_are_fitted_as_if_alone():
    (first, flags), (second, _) = limited(1), limited(2, limits=(1e9,))
    together = fit_batch(np.array([first, second]), np.array([flags, np.zeros_like(flags)]))
    assert together.shape == pytest.approx([fit_gpd(first, 0, censored=flags).shape, fit_gpd(second, 0).shape])


def test_standard_errors_and_the_profile_follow_the_censored_likelihood():
    losses, censored = limited(1)
    fit, step = fit_gpd(losses, 0, censored=censored), 1e-4 * np.eye(2)

    def at(move):
        return gpd_loglik(*(np.array([fit.shape, fit.scale]) + move), losses, censored)

    bends = [[(at(a + b) - at(a - b) - at(b - a) + at(-a - b)) / 4e-8 for a in step] for b in step]
    covariance = np.linalg.inv(-np.array(bends))
    assert [fit.shape_se**2, fit.covariance, fit.scale_se**2] == pytest.approx(covariance.ravel()[[0, 1, 3]], rel=1e-4)
    upper = Profile(losses, fit, 0.95).shape.upper
    assert -best(lambda s: gpd_loglik(upper, s, losses, censored), [1]).fun == pytest.approx(fit.loglik - 1.92073)


def test_one_parameter_laws_divide_by_the_exact_losses():
    losses, censored = np.array([40.0, 11, 12, 15, 40, 5]), np.array([True, False, False, False, True, True])
    assert fit_exponential(losses, 10, censored).scale == pytest.approx((1 + 2 + 5 + 30 + 30) / 3)
    assert fit_pareto(losses, 10, censored).alpha == pytest.approx(3 / math.log(1.1 * 1.2 * 1.5 * 4 * 4))


def test_the_prior_the_gumbel_test_and_the_posterior_use_the_censored_likelihood():
    losses, censored = in_order(*limited(6, size=25))
    law, fit = fit_gpd_with_prior(losses, 0, 0.4, 0.2, censored), fit_gpd(losses, 0, censored=censored)
    found = best(lambda a, b: gpd_loglik(a, b, losses, censored) - (a - 0.4) ** 2 / 0.08, [0.4, 1])
    assert [law.shape, law.scale] == pytest.approx(found.x, abs=1e-4)
    exponential = -best(lambda b: gpd_loglik(0, b, losses, censored), [1]).fun
    assert gumbel_test(losses, fit).statistic == pytest.approx(2 * (fit.loglik - exponential), abs=1e-6)
    grid = posterior(losses, None, censored)
    points = grid.spread_evenly(5)
    logs = [gpd_loglik(grid.shapes[n], grid.scales[n], losses, censored) for n in points]
    assert np.ptp(np.log(grid.weights[points]) - logs + (grid.shapes[points] - 0.3) ** 2 / 0.18) < 1e-9


@pytest.mark.parametrize("threshold", [0, 0.8])
def test_a_censored_lognormal(threshold):
    losses = np.minimum(np.random.default_rng(3).lognormal(0.3, 0.8, 150), 2.5)
    losses = losses[losses > threshold]
    censored = losses == 2.5

    def likelihood(mu, sigma):
        law = stats.lognorm(sigma, scale=math.exp(mu))
        return loglik(law, losses, censored) - losses.size * law.logsf(threshold)

    fit, found = fit_single(losses, threshold, "lognormal", "mle", censored), best(likelihood, [0.3, 0.8])
    assert [fit.law.mu, fit.law.sigma, fit.loglik] == pytest.approx([*found.x, -found.fun], abs=1e-4)
    assert fit.ks_p_value > 0.01


def test_the_ks_test_keeps_a_true_law_and_rejects_a_false_one():
    losses, censored = limited(7, shape=1.0, size=300, limits=(4, 30))
    assert fit_single(losses, 0, "gpd", "mle", censored).ks_p_value > 0.05
    assert fit_single(losses, 0, "exponential", "mle", censored).ks_p_value < 0.01


def test_moments_and_too_few_exact_losses_are_refused():
    losses = np.array([2.0, 3, 5, 9, 9, 9])
    with pytest.raises(PricingError, match="likelihood"):
        fit_gpd(losses, 1, "pwm", pile(losses))
    with pytest.raises(PricingError, match="sit at a cap"):
        fit_gpd(losses, 1, "mle", losses > 2)
    assert pile(losses[:-1]) is None


def test_a_model_of_capped_claims_prices_the_uncapped_law_in_any_row_order():
    losses = np.minimum(100 * (1 + np.random.default_rng(8).pareto(1.5, 400)), 300)
    layer, settings = Layer(200, 200), Settings(bootstrap_samples=200)
    truth = 40 * 2000 * (200**-0.5 - 400**-0.5)
    model, turned = (fit_model(x, 10, 100, 200, settings, Notes(), censored=x == 300) for x in (losses, losses[::-1]))
    assert model.tail.law == turned.tail.law
    assert price_layer(model.frequency, model.severity, layer).pure_premium == pytest.approx(truth, rel=0.15)
    for interval in (
        bootstrap_premium(model.evidence(10), model.tail, model.settings, layer),
        BayesView(model.evidence(10), None).price(layer).interval,
    ):
        assert 0.6 * truth < interval.lower < truth < interval.upper < 1.4 * truth


def test_a_pile_as_listed_censors_the_price_though_indexing_spreads_it():
    uncapped = over_ten_years(ideal_losses(150, 0.6))
    capped = [(year, min(loss, 40.0)) for year, loss in uncapped]
    layers, settings = (
        [Layer(15, 25), Layer(40, 60)],
        {"inflation": 0.03, "tail_threshold": 15, "bootstrap_samples": 200},
    )
    whole, cut = (priced(claims, layers, **settings) for claims in (uncapped, capped))
    assert said(cut.notes, "cut by a cap")
    assert not said(whole.notes, "cut by a cap")
    for one, other in zip(whole.quotes, cut.quotes, strict=True):
        assert other.price.pure_premium == pytest.approx(one.price.pure_premium, rel=0.06)
