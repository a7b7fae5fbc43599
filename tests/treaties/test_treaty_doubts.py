"""Inputs that are sound one by one, and together would give a plausible wrong price."""

import numpy as np
import pytest
from treaty_cases import (
    EPI,
    SMALL_LOSSES,
    YEARS,
    close,
    period_losses,
    priced,
    saved,
    settings,
    sheets_of,
    table,
    warnings_of,
)

from pricing_addin.formulas import FormulaError, evaluate
from support import refusal, run_json


def test_a_year_kept_for_one_large_claim_does_not_lend_its_part_year_total():
    sheets = sheets_of("quota", Valuation_date="2025-03-31")
    sheets["Claims"].append([2025, 600, None, 900])
    sheets["Years"].append([2025, EPI, 600 + 500])
    result = priced(sheets)
    assert result.basis.history.years[-1] == 2025
    assert result.basis.totals.losses[-1] == close(600 + np.mean(SMALL_LOSSES))
    assert "2025 is a part year, so its losses other than large claims are raised" in warnings_of(result)


def test_total_losses_from_before_the_listing_are_not_dropped_unnamed():
    sheets = sheets_of("quota")
    sheets["Years"] += [[YEARS[0] - 2, EPI, 0.95 * EPI], [YEARS[0] - 1, EPI, 0.88 * EPI]]
    assert "(95%, 88%) are not used" in warnings_of(priced(sheets))
    sheets["Treaty"].append(["First year", YEARS[0]])
    assert "are not used" not in warnings_of(priced(sheets))


def test_growth_with_no_contract_count_for_the_cover_year_is_a_warning():
    sheets = sheets_of("risk", EPI=1.25 * EPI)
    sheets["Years"] = table([{"Year": year, "Premium": EPI, "Contracts": 100} for year in YEARS])
    assert "The EPI is 1.25 times" in warnings_of(priced(sheets))
    sheets["Years"].append([YEARS[-1] + 1, None, 125])
    assert "The EPI is" not in warnings_of(priced(sheets))


def test_an_aal_under_the_limit_is_named():
    assert "Layers!C2: the AAL of" in warnings_of(priced(sheets_of([{"Limit": 30, "Retention": 20, "AAL": 3}])))


def test_a_burning_cost_above_the_annual_limit_is_flagged():
    layers = [{"Limit": 5, "Retention": 10, "Reinstatements": 0, "Basis": "burning cost"}]
    assert "above the annual limit" in warnings_of(priced(sheets_of(layers, EPI=1.5 * EPI)))
    assert "above the annual limit" not in warnings_of(priced(sheets_of(layers)))


def test_a_free_reinstatement_can_stand_among_paid_ones():
    layer = {"Limit": 30, "Retention": 20, "Reinstatements": 2, "Reinstatement rates": "free; 100%"}
    assert priced(sheets_of([layer])).quotes[0].terms.rates == (0, 1)


def test_an_event_name_of_several_years_is_named():
    sheets = sheets_of("event")
    for row in sheets["Claims"][1:4]:
        row[2] = "Fire"
    assert "more than one year (fire)" in warnings_of(priced(sheets))


def test_an_exported_table_does_not_price_a_kind_of_loss_that_it_lacks(tmp_path):
    years = tmp_path / "years.csv"
    run_json("price", saved(tmp_path / "in.xlsx", sheets_of("risk stop")), "--ylt", years)
    assert "holds no events" in refusal("price", "--claims", years, "--layer", "50 xs 40 per event")
    years.write_text("Period,PeriodWeight,EventId,Loss,LossBasis\n1,0.1,1,60,2\n1,0.1,2,60,3\n")
    assert "holds no single claims" in refusal("price", "--claims", years, "--layer", "50 xs 40")


def test_a_per_risk_layer_on_events_of_several_rows_is_a_warning():
    sheets = {
        "Treaty": settings({"Summary": "all"}),
        "Claims": period_losses([(1, 7, 6, 1, 1), (1, 7, 6, 1, 2)], 10),
        "Layers": table([{"Limit": 10, "Retention": 5}, {"Limit": 10, "Retention": 5, "Type": "per event"}]),
    }
    result = priced(sheets)
    assert [quote.price.expected_loss for quote in result.quotes] == close([0.2, 0.7])
    assert warnings_of(result).count("some events have several rows") == 1


@pytest.mark.parametrize(("valued", "warned"), [("2026-12-31", "2026"), ("2026-06-30", "2025"), ("2025-06-30", None)])
def test_finished_years_after_the_last_claim_are_not_left_out_in_silence(valued, warned):
    warnings = warnings_of(priced(sheets_of("risk", Valuation_date=valued)))
    assert (f"ends in 2024, though the valuation date is past the end of {warned}" in warnings) == bool(warned)
    assert ("history ends" in warnings) == bool(warned)


def test_too_few_amounts_get_a_cure_that_works(tmp_path):
    def arguments(*losses):
        (tmp_path / "few.csv").write_text("Year,Loss\n" + "".join(f"{2020 + n},{x}\n" for n, x in enumerate(losses)))
        return "price", "--claims", tmp_path / "few.csv", "--layer", "1000 xs 1000"

    assert "threshold" not in refusal(*arguments(1000, 1000, 1000, 1000))
    assert "set a lower Reporting threshold" in refusal(*arguments(1100, 1500, 3000))
    assert run_json(*arguments(1100, 1500, 3000), "--set", "Reporting threshold=1000")["model"]["exceedances"] == 3


def test_a_formula_is_advised_its_own_threshold_and_not_a_setting():
    arguments = ("LAYER_PURE_RATE", [1100, 1500, 3000], 3, 1e5, 1000, 1000)
    with pytest.raises(FormulaError, match="Lower the threshold"):
        evaluate(*arguments)
    assert evaluate(*arguments, 1000) > 0
