"""Cases where the market law or the Bayesian view would otherwise give a plausible wrong number."""

import numpy as np
import pytest
from tail_cases import dated, ideal, programme, said

from pricing_addin.formulas import FormulaError, evaluate
from pricing_engine import GPD
from pricing_engine.inputs import MarketLoss
from pricing_engine.laws.text import parse_law


def evenly(size, shape):
    """The quantiles of a GPD with scale 7 above 10."""
    return 10 + 7 / shape * ((np.arange(1, size + 1) / (size + 1)) ** -shape - 1)


def test_many_small_cedants_keep_the_markets_shape():
    losses = np.random.default_rng(0).permutation(evenly(400, 0.4))
    law = parse_law(evaluate("MARKET_LAW", losses, [f"C{n // 2}" for n in range(400)], 10))
    assert (law.shape, law.scale) == pytest.approx((0.4, 7), rel=0.1)


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (("MARKET_LAW", evenly(40, 0.4), ["A"] * 40, 2), "well above the threshold"),
        (("LAYER_BAYES", evenly(200, 1.4), 10, 1, 1000, 1000, 10), "where the prior stops"),
        (("LAYER_BAYES", evenly(40, 0.4), 10, 1, 50, 50, 10, "gpd(shape=0.3, scale=7000, threshold=10)"), "money unit"),
        (("LAYER_BAYES", evenly(40, 0.4), 10, 1, 50, 50, -5), "negative"),
    ],
)
def test_a_formula_refuses(call, reason):
    with pytest.raises(FormulaError, match=reason):
        evaluate(*call)


def test_a_market_listed_above_one_amount_in_each_years_money_is_fitted_where_it_is_complete():
    """Under 8% inflation, a listing from 20 up lacks the as-if losses from 20 to 40 of its first year."""
    years = [(year, loss / 1.08 ** (2021 - year)) for year in range(2012, 2022) for loss in ideal(3000, 0.4)]
    listing = [MarketLoss("A", loss, year) for year, loss in years if loss > 20]
    result = programme(dated(ideal(100, 0.4)), market=listing, inflation=0.08, cover_year=2021, tail_threshold=22)
    market = result.basis.risks.model.tail.market
    assert (market.shape, market.scale) == pytest.approx((0.4, 10 + 0.4 * (22 - 10)), rel=0.06)


@pytest.mark.parametrize("distortion", ["ph", "wang"])
@pytest.mark.parametrize(("scale", "idle"), [(3, True), (20, False)])
def test_a_market_law_that_distorts_nothing_is_a_warning(distortion, scale, idle):
    chosen = {"market_law": GPD(0.2, scale, 10), "tail_law": "distorted", "distortion": distortion}
    result = programme(dated(ideal(25, 0)), **chosen)
    assert ("The market law changes nothing" in said(result)) == idle
