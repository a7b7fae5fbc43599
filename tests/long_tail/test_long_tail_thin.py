"""Loss runs and typed patterns that say less than they seem to."""

import numpy as np
import pandas as pd
import pytest
from long_tail_cases import figures, latest, loss_run, price, warnings

LISTED = {"Reporting threshold": 5e4, "Inflation": 0}
VALUED = LISTED | {"Valuation date": "2020-12-31"}


@pytest.mark.parametrize(("before", "after"), [(2e5, 2.6e5), (2.52e5, 2.9e5), (4e5, 2.55e5)])
def test_one_old_claim_that_moves_at_the_retention_does_not_multiply_every_year(before, after):
    """Every other claim is closed, so nothing is to come."""
    run = loss_run(moves=False)
    run.loc[run.year == 2015, "loss"] = run.loss.clip(upper=2e5)
    own = run.claim == "C2015-0"
    run.loc[own, ["loss", "status"]] = before, "open"
    run.loc[own & (run.valuation == "2020-12-31"), ["loss", "status"]] = after, "closed"
    priced = price(run, LISTED, [{"Limit": 2.5e5, "Retention": 2.5e5, "Basis": "burning cost"}])
    paid = (latest(run).loss - 2.5e5).clip(0, 2.5e5).sum() / 6
    assert figures(priced, "developed_burning_cost") + figures(priced, "selected_premium") == pytest.approx([paid] * 2)
    assert "is set aside" in warnings(priced)
    assert "far below" not in warnings(priced)


def test_a_listing_of_claims_that_were_ever_large_is_developed_from_that_amount():
    """Each claim starts small, is listed at 60,000 or more a year later, and then closes at 1.5 times that."""
    rows = [
        (f"{year}-{n}", year, f"{valued}-12-31", "open" if age < 2 else "closed", (6e4 + 400 * n * n) * share)
        for year in range(2015, 2020)
        for n in range(14)
        for age, (valued, share) in enumerate(zip(range(year, 2021), [0.1, 1, *[1.5] * 4], strict=False))
    ]
    run = pd.DataFrame(rows, columns=["claim", "year", "valuation", "status", "loss"])
    run.loc[(run.claim == "2015-5") & (run.valuation >= "2018"), "loss"] = 500
    priced = price(run, {"Inflation": 0, "Last year": 2020})
    assert priced["model"]["development"]["threshold"] == 6e4
    assert priced["model"]["development"]["reported_share"][:2] == [0, 1]
    assert priced["model"]["frequency"] == pytest.approx(69 / 5)


def test_valuations_either_side_of_mid_month_are_a_year_apart():
    run = loss_run(day="09-20")
    shifted = run.assign(valuation=run.valuation.replace({f"{y}-09-20": f"{y}-09-13" for y in (2015, 2017, 2019)}))
    steady, uneven = (price(one, LISTED)["model"]["development"] for one in (run, shifted))
    assert uneven == steady
    assert uneven["ages"] == [9, 21, 33, 45, 57, 69]


@pytest.mark.parametrize(
    ("said", "settings", "column", "values"),
    [
        ("end at 50% of their amount", {}, "Open factor", [0.5, 0.2]),
        ("end at 2500% of their amount", {"Tail factor": 25}, "Open factor", [1.5, 1.2]),
        ("older years are taken as fully reported", {}, "Reported share", [0.3, 0.4]),
        ("older open claims get 1.", {}, "Open factor", [2, 1.6]),
        (None, {"Tail factor": 1.5}, "Open factor", [2, 1.6]),
        (None, {}, "Reported share", [0.5, 0.95]),
    ],
)
def test_a_typed_pattern_that_is_cut_short_or_mistyped_is_warned_of(said, settings, column, values):
    pattern = pd.DataFrame({"Age": [12, 24], column: values})
    found = warnings(price(latest(loss_run()), VALUED | settings, development=pattern))
    assert said in found if said else not any(word in found for word in ("ends at", "to end at"))


def test_a_tail_factor_that_no_claim_stays_open_for_is_not_dropped_in_silence():
    assert "Tail factor is not used" in warnings(price(loss_run(), LISTED | {"Tail factor": 1.2}))
    assert "Tail factor is not used" not in warnings(
        price(loss_run(), LISTED | {"Tail factor": 1.2, "First year": 2018})
    )


def test_claims_with_no_status_that_still_grow_at_the_last_age_ask_for_a_tail_factor():
    run = loss_run(moves=False).drop(columns="status")
    assert "Set Tail factor" not in warnings(price(run, LISTED))
    grown = run.assign(loss=run.loss * np.power(1.1, run.valuation.str[:4].astype(int) - run.year))
    assert "claims still grew by 10% in a year" in warnings(price(grown, LISTED))


@pytest.mark.parametrize(("header", "step"), [("Age", 12), ("Age (months)", 12), ("Maturity", 12), ("Lag", 1)])
def test_a_column_of_ages_gives_the_price_that_dates_do(header, step):
    run = loss_run()
    aged = run.assign(**{header: step * (run.valuation.str[:4].astype(int) - run.year + 1)}).drop(columns="valuation")
    assert figures(price(aged, LISTED)) == figures(price(run, LISTED))


def test_the_ages_of_a_claims_victims_are_no_valuations():
    claims = latest(loss_run(moves=False)).assign(claim=lambda rows: rows.claim.str[:7])
    priced = price(claims.assign(age=np.random.default_rng(0).integers(18, 80, len(claims))), LISTED)
    assert priced["model"]["development"] is None
    assert priced["model"]["claims"] == 84


def test_a_pivot_of_amounts_and_status_by_date_is_a_loss_run():
    run = loss_run().assign(valuation=lambda rows: pd.to_datetime(rows.valuation))
    wide = run.pivot(index=["claim", "year"], columns="valuation", values=["loss", "status"])
    assert figures(price(wide, LISTED)) == figures(price(run, LISTED))


def slow_run(last_with_claims):
    """Of each year's twelve claims, all are listed from its second year end, but for one in 2015."""
    rows = [
        (f"{year}-{n}", year, f"{valued}-12-31", "closed", 6e4 + 900 * n * n + year)
        for year in range(2015, last_with_claims + 1)
        for n in range(12)
        for valued in range(year + ((year, n) != (2015, 0)), 2021)
    ]
    return pd.DataFrame(rows, columns=["claim", "year", "valuation", "status", "loss"])


@pytest.mark.parametrize("is_typed", [False, True])
def test_a_young_year_with_no_claim_yet_counts_and_a_missing_one_does_not(is_typed):
    years = pd.DataFrame({"Year": range(2015, 2021), "Premium": 1e7})
    pattern = [{"Age": 12, "Reported share": 0.2}, {"Age": 24, "Reported share": 1}]

    def priced(run):
        tables = {"development": pattern} if is_typed else {}
        return price(latest(run) if is_typed else run, VALUED | {"EPI": 1e7}, years=years, **tables)

    young, missing = priced(slow_run(2019)), priced(slow_run(2018))
    assert young["model"]["frequency"] == pytest.approx(60 / 5.2 if is_typed else 1 / 6 + 59 / 5)
    assert "2020" not in warnings(young)
    assert missing["model"]["last_year"] == 2018
    assert "taken as not reported" in warnings(missing)
