"""Listings that strain the model get a sound, flagged answer or a clear refusal."""

import math

import numpy as np
import pytest
from engine_cases import ideal_losses, over_ten_years, priced, said

from pricing_engine import GPD, Layer, PricingError

ORDINARY = ideal_losses(60, 0.3)
LISTINGS = {
    "ties at the threshold": [*[10] * 15, *ORDINARY],
    "three excesses": [10, 12, 17, 31],
    "capped": np.minimum(ORDINARY, 30),
    "bounded": ideal_losses(60, -0.7),
    "no finite mean": ideal_losses(60, 1.6),
    "four amounts": [10, 20, 30, 40] * 12,
    "one giant": [*ORDINARY, 1e9],
    "all but equal": [10, *(20 + 1e-7 * np.arange(12))],
}
LAYERS = [Layer(10, 12, aad=2, reinstatements=1, reinstatement_rates=1.0), Layer(1e3, 25), Layer(1e10, 1e10)]


def at_ten(losses, layers=LAYERS, **settings):
    return priced(over_ten_years(losses), layers, tail_threshold=10, **settings)


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"tail_law": "gpd", "tail_threshold": 10},
        {"tail_law": "thesis", "tail_threshold": 10},
        {"tail_law": "pareto", "tail_threshold": 10},
        {"market_law": GPD(0.3, 12, 10), "tail_threshold": 10},
    ],
    ids=["auto", "gpd", "thesis", "pareto", "market"],
)
@pytest.mark.parametrize("listing", LISTINGS)
def test_every_figure_is_finite_and_no_zero_is_silent(listing, settings):
    result = priced(over_ten_years(LISTINGS[listing]), LAYERS, capital_return=0.1, **settings)
    for quote in result.quotes:
        price = quote.price
        figures = (
            price.pure_premium,
            price.sd,
            quote.technical_premium,
            quote.burning.premium,
            quote.simulated.aggregate.mean,
        )
        assert all(0 <= figure < math.inf for figure in figures)
        assert 0 <= price.exhaust_probability <= price.attach_probability <= 1
        assert quote.gap is None or abs(quote.gap) < 4
        if price.pure_premium < 1e-6 * quote.layer.terms.limit:
            assert any(n.message.startswith(quote.layer.name) and "free" in n.message for n in result.notes)
    assert not any("nan" in note.message.replace(",", " ").split() for note in result.notes)


@pytest.mark.parametrize(
    ("listing", "words"),
    [
        ("ties at the threshold", "15 claims equal the tail threshold"),
        ("three excesses", "only 3 claims"),
        ("capped", "cut by a cap"),
        ("bounded", "below -1/2"),
        ("no finite mean", "no finite mean"),
    ],
)
def test_what_is_doubtful_is_flagged(listing, words):
    assert said(at_ten(LISTINGS[listing]).notes, words)


def test_ties_at_the_threshold_are_counted_but_cost_nothing_above_it():
    tied, plain = at_ten(LISTINGS["ties at the threshold"]), at_ten(ORDINARY)
    assert (tied.basis.fitted.model.frequency.mean, tied.basis.fitted.model.tail.fit.exceedances) == (7.5, 60)
    assert tied.quotes[0].price.pure_premium == pytest.approx(plain.quotes[0].price.pure_premium, rel=1e-9)


def test_three_excesses_on_paper():
    alpha = 3 / math.log(1.2 * 1.7 * 3.1)
    wanted = 3 / 4 * 10**alpha * (25 ** (1 - alpha) - 1_025 ** (1 - alpha)) / (alpha - 1)
    assert at_ten(LISTINGS["three excesses"]).quotes[1].price.expected_loss == pytest.approx(wanted)


@pytest.mark.parametrize("losses", [[25], [25] * 5, [25] * 50, [10, 12, 17], [*[10] * 20, *[25] * 20]])
def test_a_constant_tail_or_two_excesses_is_refused(losses):
    with pytest.raises(PricingError, match="at least 3"):
        priced(over_ten_years(losses), LAYERS)


@pytest.mark.parametrize("losses", [[], [0, 0, -5]])
def test_a_listing_with_no_loss_is_refused(losses):
    with pytest.raises(PricingError, match="no claim above 0"):
        priced(over_ten_years(losses), LAYERS)


def test_an_unlimited_layer_on_a_shape_above_1_is_refused_by_position():
    with pytest.raises(PricingError, match="no finite mean") as refusal:
        at_ten(LISTINGS["no finite mean"], [Layer(10, 20), Layer(math.inf, 30)])
    assert refusal.value.layer == 1


def test_an_unlimited_layer_with_no_finite_variance_has_a_price():
    result = at_ten(ideal_losses(60, 0.7), [Layer(math.inf, 10)], capital_return=0.1)
    quote, tail = result.quotes[0], result.basis.fitted.model.tail.own
    assert quote.price.expected_loss == pytest.approx(6 * tail.scale / (1 - tail.shape))
    assert quote.price.expected_loss < quote.technical_premium < quote.price.sd == math.inf


@pytest.mark.parametrize("listing", ["capped", "bounded", "three excesses"])
def test_a_retention_above_every_claim_has_a_price_and_a_warning(listing):
    result = at_ten(LISTINGS[listing], [Layer(50, 50)])
    assert result.quotes[0].price.pure_premium > result.quotes[0].burning.loss == 0
    assert said(result.notes, "no past claim reaches the retention")


def test_an_aad_out_of_reach_is_not_a_silent_zero():
    assert said(at_ten(ORDINARY, [Layer(10, 20, aad=5_000)]).notes, "free")
