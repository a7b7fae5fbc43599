"""Index, exposure, cover year and horizon, with sums done on paper."""

from datetime import date

import pytest
from engine_cases import ideal_losses, over_ten_years, priced, said, treaty

from pricing_engine import Layer, PricingError
from pricing_engine.history.experience import restate
from pricing_engine.inputs import Settings, YearRecord
from pricing_engine.notes import Notes

CLAIMS = [(2018, 100), (2019, 200), (2020, 300)]


def restated(claims=CLAIMS, years=(), **settings):
    notes = Notes()
    return restate(treaty(claims, (), years, **settings), notes), notes


def years_from(first, **columns):
    rows = zip(*columns.values(), strict=True)
    return [YearRecord(year, **dict(zip(columns, row, strict=True))) for year, row in enumerate(rows, first)]


def test_a_loss_is_indexed_and_adjusted():
    history, _ = restated([(2018, 100), (2019, 200, 1.5), (2020, 400)], years_from(2018, index=[80, 100, 96, 120]))
    assert history.losses == pytest.approx([150, 360, 500])


def test_inflation_alone_compounds():
    assert restated(inflation=0.1)[0].losses == pytest.approx([133.1, 242, 330])


def test_a_missing_index_value_grows_from_the_last_known_one_by_inflation():
    """The index is 100, 110, 150, 165."""
    history, notes = restated(years=years_from(2018, index=[100, None, 150]), inflation=0.1)
    assert history.factors == pytest.approx([1.65, 1.5, 1.1])
    assert said(notes, "no value for 2019", "info")


def test_without_inflation_the_index_grows_as_in_its_last_three_years():
    history, notes = restated(years=years_from(2016, index=[75, 100, 105, 125, 133.1]), cover_year=2022)
    assert history.factors == pytest.approx([161.051 / 105, 161.051 / 125, 1.21])
    assert said(notes, "10.00% a year", "info")


def test_with_neither_index_nor_inflation_nothing_is_indexed():
    history, notes = restated()
    assert (history.losses.tolist(), history.exposures.tolist(), history.epi) == ([100, 200, 300], [1, 1, 1], None)
    assert said(notes, "Nothing is indexed")
    assert said(notes, "At least five")


def test_contracts_set_exposure_before_premium():
    years = years_from(2018, contracts=[50, 80, 100, 200], premium=[7, 7, 7, None])
    history, _ = restated(years=years, epi=1_000, inflation=0.1)
    assert history.premiums == pytest.approx([250, 400, 500])


def test_the_latest_count_of_contracts_stands_in_for_the_cover_year():
    history, notes = restated(years=years_from(2018, contracts=[50, 80, 100]))
    assert history.exposures == pytest.approx([0.5, 0.8, 1])
    assert said(notes, "count of 2020", "info")


@pytest.mark.parametrize(("typed", "last", "epi"), [(2_000, 1_500, 2_000), (None, 1_500, 1_500), (None, None, 1_100)])
def test_exposure_is_indexed_premium_over_epi(typed, last, epi):
    history, notes = restated(years=years_from(2018, premium=[500, 800, 1_000, last]), inflation=0.1, epi=typed)
    assert history.epi == pytest.approx(epi)
    assert history.exposures * epi == pytest.approx([665.5, 968, 1_100])
    assert any("No EPI is set" in note.message for note in notes) == (typed is None)


def test_a_gap_in_the_premiums_is_refused():
    with pytest.raises(PricingError, match="not for 2019"):
        restated(years=years_from(2018, premium=[500, None, 1_000]))


@pytest.mark.parametrize(
    ("settings", "year"),
    [
        ({}, 2021),
        ({"cover_year": 2025}, 2025),
        ({"valuation_date": date(2022, 3, 31)}, 2023),
        ({"valuation_date": date(2022, 3, 31), "inception_month": 4}, 2022),
    ],
)
def test_the_cover_year_never_stretches_the_horizon(settings, year):
    history, _ = restated(years=years_from(2010, index=range(100, 120)), **settings)
    assert (history.cover_year, history.years) == (year, (2018, 2019, 2020))


def test_premiums_later_than_the_default_cover_year_make_it_a_question():
    with pytest.raises(PricingError, match="Set Cover year"):
        restated(years=years_from(2018, premium=[1] * 5))


def test_dates_fall_into_treaty_years_by_inception_month():
    days = (date(2020, 1, 1), date(2020, 6, 30), date(2020, 7, 1))
    assert [Settings().treaty_year(day) for day in days] == [2020, 2020, 2020]
    assert [Settings(inception_month=7).treaty_year(day) for day in days] == [2019, 2019, 2020]


def test_years_without_a_claim_count():
    assert restated([(2016, 5), (2020, 7)])[0].exposure == 5
    assert restated(first_year=2011, last_year=2022, cover_year=2023)[0].exposure == 12


def test_claims_outside_the_horizon_or_in_an_excluded_year_are_left_out():
    assert restated(first_year=2019, last_year=2019)[0].losses.tolist() == [200]
    history, _ = restated(years=[YearRecord(2019, include=False)])
    assert (history.losses.tolist(), history.exposure) == ([100, 300], 2)


@pytest.mark.parametrize(
    ("first", "cover", "horizon"),
    [(2016, 2021, (2016, 2020)), (2015, 2021, (2018, 2020)), (2018, 2023, (2018, 2022)), (2018, 2024, (2018, 2020))],
)
def test_quiet_years_join_only_if_so_quiet_a_run_is_believable(first, cover, horizon):
    """At a claim a year, two quiet years have a chance of 13.5% and three of 4.98%."""
    history, notes = restated(years=years_from(first, premium=[10] * (cover - first + 1)), cover_year=cover)
    assert (history.years[0], history.years[-1]) == horizon
    assert said(notes, "14%", "info") if len(history.years) == 5 else said(notes, "under 5%")


def test_a_quiet_run_is_judged_by_its_exposure():
    assert restated(years=years_from(2013, premium=[1] * 5 + [10] * 3))[0].years[0] == 2013


@pytest.mark.parametrize(
    ("valued", "loss", "last"),
    [(date(2020, 12, 30), 149, 2019), (date(2020, 12, 30), 151, 2020), (date(2020, 12, 31), 1, 2020)],
)
def test_an_unfinished_year_is_left_out_unless_already_above_the_mean(valued, loss, last):
    assert restated([*CLAIMS[:2], (2020, loss)], valuation_date=valued)[0].years[-1] == last


def test_an_unfinished_year_is_compared_as_if():
    """As-if, 160 is 176, and the others' mean is (133.1 + 242) / 2."""
    assert restated([*CLAIMS[:2], (2020, 160)], valuation_date=date(2020, 6, 30), inflation=0.1)[0].years[-1] == 2019


@pytest.mark.parametrize(
    "settings", [{"first_year": 2021}, {"first_year": 2001, "last_year": 2005}, {"valuation_date": date(2019, 12, 31)}]
)
def test_dates_that_contradict_the_claims_are_refused(settings):
    with pytest.raises(PricingError):
        restated(**settings)


@pytest.mark.parametrize(("extra", "warned"), [(3, True), (20, False)])
def test_a_thin_last_year_is_flagged(extra, warned):
    claims = over_ten_years(ideal_losses(200, 0.3)) + [(2021, 15)] * extra
    assert said(priced(claims, [Layer(30, 20)], tail_threshold=20).notes, "2021 looks incomplete") == warned


def test_overdispersed_counts_are_flagged():
    claims = over_ten_years(ideal_losses(50, 0.3)) + [(2015, loss) for loss in ideal_losses(40, 0.3)]
    assert said(priced(claims, [Layer(30, 20, aad=90)], tail_threshold=20).notes, "negbin allows for that, and moves")
    assert not said(priced(claims, [Layer(30, 20)], tail_threshold=20).notes, "as a Poisson law allows")
