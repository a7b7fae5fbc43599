"""The market law fitted from other cedants' losses, and the warnings about a tail."""

import math

import numpy as np
import pytest
from scipy import optimize, stats
from tail_cases import dated, drawn, formula, ideal, programme, said

from pricing_engine import GPD, Layer, PricingError
from pricing_engine.inputs import LayerInput, MarketLoss, YearRecord
from pricing_engine.laws.text import parse_law

CEDANTS = {"A": drawn(1, 40, 0.3, 6), "B": drawn(2, 25, 0.3, 10), "C": drawn(3, 60, 0.3, 25)}
CLAIMS, LAYER = dated(ideal(20, 0.1)), Layer(40, 30)


def listing(cedants, year=None):
    return [MarketLoss(name, float(loss), year) for name, losses in cedants.items() for loss in losses]


def with_market(rows, **settings):
    return programme(CLAIMS, [LAYER], rows, resample=False, tail_threshold=10, **settings)


def pooled(cedants):
    rows = listing(cedants)
    return parse_law(formula("MARKET_LAW", [row.loss for row in rows], [row.cedant for row in rows], 10))


def test_the_pooled_law_against_scipy():
    def cost(point):
        pairs = zip(CEDANTS.values(), np.exp(point[1:]), strict=True)
        return -sum(stats.genpareto.logpdf(losses, point[0], 10, scale).sum() for losses, scale in pairs)

    best = optimize.minimize(cost, [0.3, 2, 2, 3], bounds=[(0, 2), *[(0, 5)] * 3], tol=1e-12).x
    for law in (pooled(CEDANTS), with_market(listing(CEDANTS)[::-1]).basis.fitted.model.tail.market):
        assert [law.shape, law.scale, law.threshold] == pytest.approx([best[0], np.exp(np.median(best[1:])), 10], 1e-4)


def test_a_thin_market_is_exponential_with_the_median_mean_excess():
    evenly = np.linspace(0.4, 1.6, 12)
    law = pooled({name: (10 + mean * evenly).tolist() for name, mean in (("A", 2.5), ("B", 5), ("C", 25))})
    assert (law.shape, law.scale) == pytest.approx((0, 5))


def test_dated_market_losses_are_indexed():
    years = [YearRecord(2010, index=50), *(YearRecord(year, index=100) for year in range(2011, 2022))]
    halved = {name: losses / 2 for name, losses in CEDANTS.items()}
    found, wanted = with_market(listing(halved, 2010), years=years).basis.fitted.model.tail.market, pooled(CEDANTS)
    assert (found.shape, found.scale) == pytest.approx((wanted.shape, wanted.scale), rel=1e-4)


def test_a_listing_that_starts_higher_is_fitted_from_its_start_and_moved_down():
    market = with_market(listing({name: ideal(300, 0.3, 16, 30) for name in "AB"})).basis.fitted.model.tail.market
    assert (market.shape, market.scale, market.threshold) == pytest.approx((0.3, 10, 10), rel=0.05)


def test_a_cedant_whose_small_losses_are_missing_is_named():
    assert "look missing" not in said(with_market(listing(CEDANTS)))
    assert "losses of D start well above" in said(with_market(listing({**CEDANTS, "D": ideal(30, 0.3, 16, 30)})))


def test_a_typed_law_wins_over_the_listing():
    result = with_market(listing(CEDANTS), market_law=GPD(0.25, 12, 14))
    assert result.basis.fitted.model.tail.market == GPD(0.25, 11, 10)
    assert "losses on Market are not used" in said(result, "info")


@pytest.mark.parametrize(
    ("rows", "typed"),
    [(listing({"A": [11, 15, 40]}), None), ([], GPD(0.5, 10, 1000)), ([], GPD(-0.2, 10, 10))],
    ids=["too few losses", "starts too high", "bounded"],
)
def test_an_unsuitable_market_is_left_out_with_a_warning_unless_it_is_needed(rows, typed):
    result = with_market(rows, market_law=typed)
    assert "The market law is not used" in said(result)
    assert result.quotes[0].price == with_market([]).quotes[0].price
    with pytest.raises(PricingError, match="market"):
        with_market(rows, market_law=typed, tail_law="mixture")


@pytest.mark.parametrize(
    ("share_of_mean", "warnings"),
    [(1.0, []), (0.45, ["under half"]), (0.01, ["below the Bayesian", "under half"]), (9.0, ["above the Bayesian"])],
)
def test_the_quoted_rate_is_held_against_the_bayesian_view(share_of_mean, warnings):
    mean = programme(CLAIMS, [LAYER], epi=1000).quotes[0].bayes.mean
    text = said(programme(CLAIMS, [LayerInput("Top", LAYER, selected_rate=share_of_mean * mean / 1000)], epi=1000))
    assert [words for words in ("below the Bayesian", "above the Bayesian", "under half") if words in text] == warnings


def test_an_unlimited_layer_may_have_no_bayesian_mean():
    result = programme(CLAIMS, [Layer(math.inf, 30)])
    assert result.quotes[0].bayes.mean is None
    assert "has no Bayesian mean" in said(result)
    assert "wide prior" in said(result, "info")


def test_warnings_about_the_count_law():
    even, uneven = dated(ideal(28, 0.3)), dated(ideal(100, 0.3), uneven=True)
    assert "negbin" not in said(programme(even))
    assert "as much as a Poisson law allows" in said(programme(uneven, tail_threshold=15), "info")
    fallen_back = programme(even, frequency_law="negbin")
    assert fallen_back.basis.fitted.model.frequency.family == "poisson"
    assert "in place of negbin" in said(fallen_back)


def test_warnings_about_a_single_law():
    two_humps = dated([*np.linspace(10, 11, 14), *np.linspace(50, 52, 14)])
    assert "fails the Kolmogorov-Smirnov test" in said(programme(two_humps, severity_law="exponential"))
    result = programme(two_humps, severity_law="best")
    assert result.basis.fitted.model is result.basis.fitted.composite
    assert "No single law passes" in said(result)
