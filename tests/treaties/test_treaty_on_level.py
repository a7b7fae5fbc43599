"""Premiums on level: Rate change and Premium index."""

import json

import pytest
from treaty_cases import EPI, YEARS, close, price_json, priced, sheets_in, sheets_of, table, under, warnings_of

from pricing_addin.errors import InputError
from support import data_file, run_json

COVER_YEAR = 2025


def with_years(**columns):
    """Each column is a function of the year. Claims rise by 4% a year."""
    sheets = sheets_of("risk", Cover_year=COVER_YEAR, Inflation=0.04, Reporting_threshold=None, Tail_threshold=20)
    named = {name.replace("_", " "): value for name, value in {"Premium": lambda year: EPI, **columns}.items()}
    rows = [{"Year": year, **{name: value(year) for name, value in named.items()}} for year in (*YEARS, COVER_YEAR)]
    return sheets | {"Years": table(rows)}


def as_if_premiums(sheets):
    return priced(sheets).basis.history.premiums.tolist()


def test_later_rate_changes_and_the_claims_index():
    found = as_if_premiums(with_years(Rate_change=lambda year: {2015: 0.5, 2020: -0.1, 2025: 0.05}.get(year, 0)))
    assert found == close([EPI * 1.04 ** (2025 - year) * 1.05 * (0.9 if year < 2020 else 1) for year in YEARS])


@pytest.mark.parametrize("index", [lambda year: 100 * 1.02 ** (year - 2015), lambda year: "2%"])
def test_a_premium_index_replaces_the_claims_index_for_premiums_alone(index):
    result = priced(with_years(Premium_index=index, Rate_change=lambda year: -0.03))
    assert result.basis.history.premiums.tolist() == close([EPI * (1.02 * 0.97) ** (2025 - year) for year in YEARS])
    assert result.basis.history.factors.tolist() == close([1.04 ** (2025 - year) for year in YEARS])


def test_a_premium_index_is_extended_at_its_own_growth():
    sheets = with_years(Premium_index=lambda year: 100 * 1.02 ** (year - 2015) if year < 2024 else None)
    assert as_if_premiums(sheets) == close([EPI * 1.02 ** (2025 - year) for year in YEARS])


def test_a_rate_cut_is_not_a_loss_of_exposure():
    """The same risks at ever lower rates cost the layer the same."""
    steady = priced(with_years())
    cut = priced(with_years(Premium=lambda year: EPI * 0.9 ** (year - 2025), Rate_change=lambda year: -0.1))
    assert cut.quotes[0].price.expected_loss == close(steady.quotes[0].price.expected_loss)
    assert cut.quotes[0].burning.loss == close(steady.quotes[0].burning.loss)


def test_the_parallelogram_of_practice():
    """For earned premiums, a year's Rate change is that of the mean rate earned."""
    value = json.loads(data_file("practice.json").read_text())["on_level"]["value"]
    earned = sum(share * level for share, level in zip(value["shares"], (1, 1.05, 1.155), strict=True))
    changes = {2024: 1.155 / earned - 1, 2025: -0.01}
    found = as_if_premiums(with_years(Rate_change=lambda year: changes.get(year, 0), Premium_index=lambda year: 100))
    assert found[-2] == close(EPI * value["factor"])


def test_an_epi_that_is_not_typed_is_on_level_too():
    sheets = with_years(Premium=lambda year: EPI * (year < 2025) or None, Rate_change=lambda year: -0.1)
    sheets["Treaty"] = [row for row in sheets["Treaty"] if row[0] != "EPI"]
    assert priced(sheets).basis.epi == close(EPI * 1.04 * 0.9)


def test_what_is_missing_or_unused_is_said():
    lacking = with_years(Rate_change=lambda year: -0.02 if year < 2024 else None)
    assert "No Rate change is given for 2024 to 2025" in warnings_of(priced(lacking))
    by_contracts = with_years(Rate_change=lambda year: -0.02, Contracts=lambda year: 100)
    assert "Clear Contracts to use them" in warnings_of(priced(by_contracts))


@pytest.mark.parametrize("change", [0.97, 1.03, 5, 100])
def test_factors_and_bare_percents_are_refused(change):
    with pytest.raises(InputError, match="Years!C2"):
        priced(with_years(Rate_change=lambda year: change))


def test_the_sheet_shows_the_steps_and_prices_again(tmp_path):
    sheets = with_years(Premium_index=lambda year: "2%", Rate_change=lambda year: -0.03)
    first = price_json(tmp_path, sheets, "--out", tmp_path / "out.xlsx")
    assert run_json("price", tmp_path / "out.xlsx")["layers"][0]["pure_rate"] == close(first["layers"][0]["pure_rate"])
    shown = under(sheets_in(tmp_path / "out.xlsx")["Burning cost"], "Premiums on level")[2023]
    assert (shown["Later rate changes"], shown["Premium on level"]) == close((0.97**2, EPI * (0.97 * 1.02) ** 2))


def test_format_1_leaves_both_unused():
    sheets = with_years(Premium_index=lambda year: "2%", Rate_change=lambda year: -0.03)
    sheets["Treaty"].append(["Format version", 1])
    assert as_if_premiums(sheets) == as_if_premiums(with_years())
    assert '"Rate change" is not used' in warnings_of(priced(sheets))


@pytest.mark.parametrize("cut", [-3, "-3", -0.03])
def test_cuts_under_a_header_in_percent(cut):
    sheets = with_years(Rate_change=lambda year: cut)
    sheets["Years"][0][-1] = "Rate change (%)"
    assert as_if_premiums(sheets) == close(as_if_premiums(with_years(Rate_change=lambda year: -0.03)))
