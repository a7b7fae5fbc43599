"""Years that a listing covers only in part."""

import datetime

import pytest
from scipy import stats
from treaty_cases import close, priced, settings, table, warnings_of

SIZES = stats.genpareto.ppf([(n * 7 % 24 + 0.5) / 24 for n in range(24)], 0.3, 100, 80).tolist()


def months(years, first=1, last=12):
    """Two claims in each month."""
    days = [(month, day) for month in range(first, last + 1) for day in (6, 20)]
    return [
        (datetime.date(year, *day), size + year % 7) for year in years for day, size in zip(days, SIZES, strict=False)
    ]


def result(claims, premiums=None, **chosen):
    premiums = dict.fromkeys(range(2014, 2022), 1e5) | (premiums or {})
    fixed = {"EPI": 1e5, "Cover_year": 2022, "Inflation": 0, "Reporting_threshold": 100, "Tail_threshold": 100}
    return priced(
        {
            "Treaty": settings({**fixed, "Simulated_years": 100, **chosen}),
            "Claims": [["Date", "Loss"], *map(list, claims)],
            "Years": [["Year", "Premium"], *map(list, premiums.items())],
            "Layers": table([{"Limit": 100, "Retention": 100}]),
        }
    )


def frequency(found):
    return found.basis.risks.model.frequency.mean


@pytest.mark.parametrize("loss", [500, 4000, 6000, 60_000])
def test_one_claim_in_a_year_just_begun_never_lowers_the_frequency(loss):
    claims = [*months(range(2016, 2021)), (datetime.date(2021, 2, 3), loss)]
    assert frequency(result(claims, Valuation_date="2021-02-28")) == close(24)


def test_a_bad_unfinished_year_counts_for_its_elapsed_part():
    claims = [*months(range(2016, 2021)), *months([2021], last=3) * 5]
    assert frequency(result(claims, Valuation_date="2021-03-31")) == close((120 + 30) / (5 + 90 / 365))


def test_an_ordinary_half_of_a_larger_year_is_left_out():
    claims = [*months(range(2016, 2021)), *months([2021], last=6) * 3]
    found = result(claims, {2021: 3e5}, Valuation_date="2021-06-30")
    assert (found.basis.history.years[-1], frequency(found)) == (2020, close(24))


@pytest.mark.parametrize(
    ("part", "chosen", "words"),
    [
        (months([2015], first=9), {}, "2015 has no claim before September"),
        (months([2021], last=4), {}, "2021 has no claim after April"),
        ([], {"Inception_month": 4}, "2015 has no claim before January"),
    ],
)
def test_dates_show_a_part_year_at_either_end(part, chosen, words):
    found = result([*months(range(2016, 2021)), *part], **chosen)
    assert frequency(found) == close(24)
    assert words in warnings_of(found)
    assert "looks incomplete" not in warnings_of(found)


def test_a_quiet_season_is_no_gap():
    found = result(months(range(2016, 2021), first=5, last=9))
    assert frequency(found) == close(10)
    assert "has no claim" not in warnings_of(found)


def test_a_first_premium_for_a_part_year_is_not_cut_twice():
    assert frequency(result([*months([2015], first=7), *months(range(2016, 2021))], {2015: 5e4})) == close(24)
