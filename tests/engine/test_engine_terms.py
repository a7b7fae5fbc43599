"""Layer terms, burning cost and the technical rate, with sums done on paper."""

import dataclasses
import math

import pytest
from engine_cases import priced, said

from pricing_engine import Layer, PricingError
from pricing_engine.inputs import LayerInput, YearRecord
from pricing_engine.rating.programme import price_programme
from pricing_engine.rating.technical import technical_rate

# 100 xs 50 costs 0 + 40 + 0 in 2016, 100 + 50 in 2017, nothing in 2018, and 100 + 100 + 30 in 2019.
CLAIMS = [(2016, 20), (2016, 90), (2016, 50), (2017, 170), (2017, 100), (2019, 400), (2019, 150), (2019, 80)]
YEARS = [YearRecord(2016, 500), YearRecord(2017, 1_000), YearRecord(2018, 1_000), YearRecord(2019, 1_500)]


def quote(layer, **settings):
    result = priced(CLAIMS, [layer], YEARS, epi=2_000, **settings)
    return result.quotes[0], result.notes


@pytest.mark.parametrize(
    ("terms", "recoveries", "multiples"),
    [
        ({}, [40, 150, 0, 230], [0, 0, 0, 0]),
        ({"aad": 60, "aal": 120}, [0, 90, 0, 120], [0, 0, 0, 0]),
        ({"reinstatements": 0, "reinstatement_rates": 1}, [40, 100, 0, 100], [0, 0, 0, 0]),
        ({"reinstatements": 1, "reinstatement_rates": 1}, [40, 150, 0, 200], [0.4, 1, 0, 1]),
        ({"reinstatements": 1, "reinstatement_rates": 1, "aal": 900}, [40, 150, 0, 200], [0.4, 1, 0, 1]),
        ({"reinstatements": 1, "reinstatement_rates": 1, "aad": 60}, [0, 90, 0, 170], [0, 0.9, 0, 1]),
        ({"reinstatements": 2, "reinstatement_rates": 1.25}, [40, 150, 0, 230], [0.5, 1.875, 0, 2.5]),
        ({"reinstatements": 2, "reinstatement_rates": [0, 0.5]}, [40, 150, 0, 230], [0, 0.25, 0, 0.5]),
        ({"reinstatements": 2, "reinstatement_rates": [1, 0.5], "aal": 220}, [40, 150, 0, 220], [0.4, 1.1, 0, 1.1]),
        ({"reinstatement_rates": 1}, [40, 150, 0, 230], [0.4, 1.5, 0, 2.3]),
        ({"reinstatement_rates": 1, "aal": 130}, [40, 130, 0, 130], [0.3, 0.3, 0, 0.3]),
        ({"reinstatement_rates": 1, "aal": 70}, [40, 70, 0, 70], [0, 0, 0, 0]),
    ],
)
def test_yearly_recoveries_and_reinstatements(terms, recoveries, multiples):
    burning = quote(Layer(100, 50, **terms))[0].burning
    assert burning.counts.tolist() == [1, 2, 0, 3]
    assert burning.recoveries == pytest.approx(recoveries)
    assert burning.multiples == pytest.approx(multiples)


def test_burning_cost_is_net_of_reinstatement():
    """390 recovered over exposures of 2, and over premiums of 700 + 2,000 + 1,000 + 3,000."""
    burning = quote(Layer(100, 50, reinstatements=1, reinstatement_rates=1))[0].burning
    assert (burning.loss, burning.premium / 2_000) == pytest.approx((195, 390 / 6_700))


@pytest.mark.parametrize(("retention", "flagged"), [(100, False), (200, True)])
def test_a_layer_hit_in_under_half_the_years_is_flagged(retention, flagged):
    modelled = priced(CLAIMS, [Layer(100, retention)], YEARS, epi=2_000)
    burnt = dataclasses.replace(modelled.treaty.layers[0], basis="burning cost")
    notes = price_programme(dataclasses.replace(modelled.treaty, layers=(burnt,)), resample=False).notes
    assert said(notes, "not a working layer") == flagged
    assert not said(modelled.notes, "not a working layer")


@pytest.mark.parametrize(("count", "rate", "warned"), [(1, None, True), (1, 0, False), (None, None, False)])
def test_a_typed_count_without_a_rate_is_free_with_a_warning(count, rate, warned):
    layer, notes = quote(Layer(100, 50, reinstatements=count, reinstatement_rates=rate))
    assert layer.price.pure_premium == layer.price.expected_loss
    assert said(notes, "priced as free") == warned


@pytest.mark.parametrize(
    ("terms", "about"),
    [
        ({"limit": 0}, "limit"),
        ({"limit": math.nan}, "limit"),
        ({"retention": -1}, "retention"),
        ({"aad": math.nan}, "aad"),
        ({"aal": 0}, "aal"),
        ({"reinstatements": 1.5}, "reinstatements"),
        ({"reinstatements": 1, "limit": math.inf}, "reinstatements"),
        ({"reinstatements": 1, "reinstatement_rates": 100}, "reinstatement_rates"),
        ({"reinstatements": 3, "reinstatement_rates": [1, 1]}, "reinstatement_rates"),
    ],
)
def test_senseless_terms_are_refused(terms, about):
    with pytest.raises(PricingError) as refusal:
        Layer(**{"limit": 100, "retention": 50, **terms})
    assert refusal.value.about == about


def test_the_technical_rate():
    assert technical_rate(0.05, 0.2, 0.008, 0.1, 0.05) == pytest.approx(0.068 / 0.85)
    with pytest.raises(PricingError, match="under 100%"):
        technical_rate(0.05, brokerage=0.7, expenses=0.3)


def test_typed_rates_are_on_epi():
    layer = LayerInput("A", Layer(100, 50), selected_rate=0.05, capital_cost=0.008, commercial_rate=0.07)
    found, notes = quote(layer, safety_loading=0.2, capital_return=0.5, brokerage=0.1, expenses=0.05)
    assert (found.technical_premium, found.commercial_premium) == pytest.approx((160, 140))
    assert said(notes, "below the technical rate")


def test_capital_cost_is_a_return_on_the_tvar_less_the_mean():
    """The single limit is used up far more often than 1 year in 200, so the TVaR is the limit."""
    found, _ = quote(Layer(100, 50, reinstatements=0), capital_return=0.1)
    assert found.technical_premium == pytest.approx(10 + 0.9 * found.price.expected_loss)


def test_a_layer_on_burning_cost_without_loadings():
    found, notes = quote(LayerInput("A", Layer(100, 50), basis="burning cost"))
    assert found.technical_premium == pytest.approx(420 / 2)
    assert said(notes, "No loadings")
