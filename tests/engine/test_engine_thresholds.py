"""The reporting, modelling and tail thresholds, and the frequency counted at them."""

import pytest
from engine_cases import ideal_losses, over_ten_years, priced, said

from pricing_engine import Layer, PricingError
from pricing_engine.inputs import YearRecord

WHOLE_NUMBERS = over_ten_years(range(11, 31))
MANY = over_ten_years(range(1, 701))
# As-if to 2021 the thresholds are 20, 24, 15, and then 10.
YEARS = [YearRecord(2011, index=50), YearRecord(2012, index=50, reporting_threshold=12)]
YEARS += [YearRecord(year, index=100, reporting_threshold=15 if year == 2013 else None) for year in range(2013, 2022)]


def test_the_reporting_threshold_is_the_largest_as_if():
    """The claims of 2011 and 2012 become 22, 42, 24 and 44, so 24 to 30 and three of those are modelled."""
    model = priced(WHOLE_NUMBERS, [Layer(10, 24)], YEARS, reporting_threshold=10).basis.fitted.model
    assert (model.thresholds.reporting, model.thresholds.modelling, model.thresholds.tail) == (24, 24, 24)
    assert (model.frequency.mean, model.tail.fit.exceedances) == pytest.approx((1.0, 8))


@pytest.mark.parametrize(("retention", "year"), [(21, 2013), (14, 2014)])
def test_a_retention_below_a_stated_threshold_is_refused_with_the_first_year_that_would_do(retention, year):
    with pytest.raises(PricingError, match=f"First year to {year}"):
        priced(WHOLE_NUMBERS, [Layer(10, retention)], YEARS, reporting_threshold=10)
    cured = priced(WHOLE_NUMBERS, [Layer(10, retention)], YEARS, reporting_threshold=10, first_year=year)
    assert cured.quotes[0].price.pure_premium > 0


@pytest.mark.parametrize("typed", [{"modelling_threshold": 9}, {"modelling_threshold": 21}, {"tail_threshold": 9}])
def test_typed_thresholds_out_of_order_are_refused(typed):
    with pytest.raises(PricingError) as refusal:
        priced(WHOLE_NUMBERS, [Layer(10, 20)], reporting_threshold=10, **typed)
    assert [refusal.value.about] == list(typed)


def test_a_retention_below_a_guessed_threshold_is_priced_with_a_warning():
    """Each of the two claims a year costs 4 xs 5 in full."""
    result = priced(WHOLE_NUMBERS, [Layer(4, 5)])
    assert (result.basis.fitted.model.thresholds.reporting, result.quotes[0].price.expected_loss) == pytest.approx(
        (11, 8)
    )
    assert said(result.notes, "may be missing")


def test_a_guessed_threshold_never_refuses():
    """Indexed from 2006, the smallest loss is 208, above all but one of the as-if losses."""
    claims = [(2006, 130), (2010, 110), (2013, 105), (2016, 140), (2017, 120), (2018, 160), (2019, 100), (2020, 180)]
    assert priced(claims, [Layer(100, 250)], inflation=0.05).quotes[0].price.pure_premium > 0


@pytest.mark.parametrize(("retention", "tail", "modelling"), [(650, 600, 200), (150, 600, 150), (650, 120, 120)])
def test_the_modelling_threshold_rises_to_the_501st_loss_but_not_past_retention_or_tail(retention, tail, modelling):
    model = priced(MANY, [Layer(50, retention)], tail_threshold=tail).basis.fitted.model
    assert (model.thresholds.modelling, model.frequency.mean) == pytest.approx((modelling, (701 - modelling) / 10))


def test_a_typed_tail_threshold_lowers_a_typed_modelling_threshold():
    model = priced(WHOLE_NUMBERS, [Layer(10, 25)], modelling_threshold=20, tail_threshold=15).basis.fitted.model
    assert (model.thresholds.modelling, model.frequency.mean) == pytest.approx((15, 1.6))


@pytest.mark.parametrize("typed", [25, 60])
def test_an_automatic_tail_threshold_stays_at_or_above_a_typed_modelling_threshold(typed):
    found = priced(
        over_ten_years(ideal_losses(150, 0.4)), [Layer(50, 60)], modelling_threshold=typed
    ).basis.fitted.model.thresholds
    assert found.tail >= found.modelling == typed


def test_frequency_is_claims_over_exposure():
    years = [YearRecord(year, contracts=50 if year < 2016 else 100) for year in range(2011, 2021)]
    assert priced(WHOLE_NUMBERS, [Layer(10, 20)], years).basis.fitted.model.frequency.mean == pytest.approx(20 / 7.5)


def test_a_layer_inside_the_body_costs_what_it_did():
    """5 xs 15 took 1 + 2 + 3 + 4 and eleven times 5 in ten years."""
    quote = priced(WHOLE_NUMBERS, [Layer(5, 15)], tail_threshold=24.5).quotes[0]
    assert (quote.price.expected_loss, quote.burning.loss) == pytest.approx((6.5, 6.5))
