"""Renewals with a loss run, a profile, currencies or a treaty that inures."""

import datetime

import pytest

from commands.workbook_tools import write_csv
from rollover.rollover_cases import inputs_of, saved, treaty, with_cell, with_column, with_settings
from rollover.test_compare import compared, moved
from support import run, run_json


def loss_run(last, surprise=1.0):
    """Six claims a year, each of which grows by a half in its second year and then closes."""
    rows = [["Claim", "Year", "Valuation", "Status", "Loss"]]
    for year in range(2018, last + 1):
        for n in range(6):
            for valued in range(year, last + 1):
                loss = (700 + 130 * n * n + year % 100) * (1.5 if valued > year else 1)
                loss *= surprise if (year, valued) == (2020, last) else 1
                rows.append(
                    [f"{year}-{n}", year, datetime.date(valued, 12, 31), "closed" if valued > year else "open", loss]
                )
    return rows


def long_tail(last, surprise=1.0):
    sheets = with_settings(treaty(), Cover_year=2026) | {"Claims": loss_run(last, surprise), "Years": [["Year"]]}
    return with_column(sheets, "Layers", "Basis", "model", "burning cost")


def test_growth_that_was_expected_is_no_movement(tmp_path):
    found = compared(tmp_path, long_tail(2023), long_tail(2024))
    assert [claim["change"] for claim in found["claims"]].count("moved") == 6
    assert [moved(layer) for layer in found["layers"]] == [["new claims and years"]] * 2


def test_growth_that_was_not_is_one(tmp_path):
    for layer in compared(tmp_path, long_tail(2023), long_tail(2024, surprise=1.2))["layers"]:
        assert layer["steps"]["movement of old claims"] > 0
        assert layer["old_rate"] + sum(layer["steps"].values()) == pytest.approx(layer["new_rate"])


@pytest.mark.parametrize(
    ("step", "change"),
    [
        ("movement of old claims", lambda s: with_cell(s, "Claims", -1, 4, 9000)),
        ("movement of old claims", lambda s: with_cell(s, "Claims", -1, 3, "closed")),
        ("method", lambda s: s | {"Development": [["Age", "Open factor"], [12, 1.8]]}),
    ],
)
def test_one_changed_input_gives_one_step(tmp_path, step, change):
    assert moved(compared(tmp_path, long_tail(2023), change(long_tail(2023)))["layers"][0]) == [step]


def test_a_loss_run_brings_its_own_valuation_date(tmp_path):
    old = saved(tmp_path, "old", with_settings(long_tail(2022), Valuation_date=datetime.date(2022, 12, 31)))
    run("renew", old, "--out", tmp_path / "new.xlsx", "--claims", write_csv(tmp_path / "run.csv", loss_run(2024)))
    assert inputs_of(tmp_path / "new.xlsx").treaty.settings.valuation_date == datetime.date(2024, 12, 31)


def on_profile(top=8000, curve="swissre(c=3)"):
    sheets = with_column(
        treaty(**{"Profile loss ratio": 0.5, "Profile curve": curve}), "Layers", "Commercial rate", 0.03
    )
    del sheets["Claims"], sheets["Years"]
    return sheets | {"Profile": [["Average sum insured", "Premium"], [2000, 60_000], [top, 40_000]]}


def test_larger_risks_change_the_risk_and_another_curve_does_not(tmp_path):
    larger, curved = (
        compared(tmp_path, on_profile(), new)["layers"][0]
        for new in (on_profile(4000), on_profile(curve="swissre(c=2)"))
    )
    assert moved(larger) == moved(curved) == ["profile"]
    assert larger["risk_adjusted_change"] == pytest.approx(larger["old_rate"] / larger["new_rate"] - 1)
    assert curved["risk_adjusted_change"] == 0


def in_dollars(rate):
    sheets = with_column(treaty(Currency="EUR"), "Claims", "Currency", "USD", "USD", "USD", *["EUR"] * 11)
    return sheets | {"Currencies": [["Currency", "Rate"], ["USD", rate]]}


def behind_a_quota_share():
    return treaty(Inuring="yes") | {"Proportional": [["Setting", "Value"], ["Type", "quota share"], ["Cession", 0.2]]}


def swung():
    sheets = with_column(treaty(), "Layers", "Swing loading", 1.25)
    return with_column(with_column(sheets, "Layers", "Swing maximum", 0.02), "Layers", "Option", "A", "B")


@pytest.mark.parametrize("sheets", [on_profile(), in_dollars(0.7), behind_a_quota_share(), swung()])
def test_renewed_into_the_same_year_a_treaty_has_not_changed(tmp_path, sheets):
    old, new = saved(tmp_path, "old", sheets), tmp_path / "new.xlsx"
    assert run("renew", old, "--out", new, "--set", "Cover year=2025").exit_code == 0
    for layer in run_json("compare", old, new)["layers"]:
        assert moved(layer) == []
        assert layer["old_rate"] == pytest.approx(layer["new_rate"])
    assert run("renew", old, "--out", new, "--force", "--set", "Inflation=0").exit_code == 0
    assert [moved(layer) for layer in run_json("compare", old, new)["layers"]] == [[], []]


def test_a_new_rate_of_exchange_is_named_as_the_cause_of_a_movement(tmp_path):
    found = compared(tmp_path, in_dollars(0.7), in_dollars(0.8))
    assert moved(found["layers"][0]) == ["movement of old claims"]
    assert any("Currencies" in note["message"] for note in found["notes"])


@pytest.mark.parametrize(
    ("step", "settings"),
    [("terms", {"Index_clause": "full", "Clause_inflation": 0.05}), ("loadings", {"Discount_rate": 0.03})],
)
def test_a_clause_or_discount_comes_and_goes_with_its_payment_pattern(tmp_path, step, settings):
    plain = long_tail(2023)
    timed = with_settings(plain, **settings) | {"Development": [["Age", "Paid share"], [12, 0.2], [60, 1]]}
    for old, new in ((plain, timed), (timed, plain)):
        found = compared(tmp_path, old, new)
        assert moved(found["layers"][0]) == [step]
        assert found["layers"][0]["risk_adjusted_change"] is not None
        assert not any("cannot be priced" in note["message"] for note in found["notes"])


def test_a_new_listing_on_several_sheets_is_converted_at_the_old_rates(tmp_path):
    header, *rows = loss_run(2024)
    sheets = {str(valued): [[*header[:2], *header[3:], "Currency"]] for valued in sorted({row[2] for row in rows})}
    for claim, year, valued, status, loss in rows:
        sheets[str(valued)].append([claim, year, status, loss, "USD" if year == 2020 else "EUR"])
    old = with_settings(long_tail(2023), Currency="EUR") | {"Currencies": [["Currency", "Rate"], ["USD", 0.7]]}
    new, listing = tmp_path / "new.xlsx", saved(tmp_path, "listing", sheets)
    assert run("renew", saved(tmp_path, "old", old), "--out", new, "--claims", listing).exit_code == 0
    latest = [loss * (0.7 if year == 2020 else 1) for _, year, valued, _, loss in rows if valued.year == 2024]
    assert sorted(claim.loss for claim in inputs_of(new).treaty.claims) == pytest.approx(sorted(latest))
