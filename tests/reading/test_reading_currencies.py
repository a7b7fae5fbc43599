"""Claims in several currencies, converted at the rates on Currencies."""

import openpyxl
import pytest
from listings import claims_of, notes, read, refused, workbook

from support import run, run_json

RATES = [["Currency", "Rate"], ["USD", 0.8], ["gbp", 1.25]]
IN_EUROS = [(2019, 400), (2020, 700), (2021, 1000)]
MIXED = [["Year", "Loss", "Currency"], [2019, 500, "USD"], [2020, 700, "EUR"], [2021, 800, "GBP"]]


@pytest.mark.parametrize(
    "rows",
    [
        MIXED,
        [["Year", "Loss", "Ccy of claim"], [2019, 500, "$"], [2020, 700, "euro"], [2021, 800, "£"]],
        [["Year", "Loss"], [2019, "USD 500"], [2020, "700 €"], [2021, "£800"]],
        [["Year", "Loss", "Currency"], [2019, "$500", "USD"], [2020, 700, "EUR"], [2021, 800, "GBP"]],
        [["Year", "Loss (USD)"], [2019, 500], [2020, 875], [2021, 1250]],
        [
            ["Year", "Paid", "Outstanding", "Devise"],
            [2019, 200, 300, "USD"],
            [2020, 700, 0, "EUR"],
            [2021, 0, 800, "£"],
        ],
        [["Year", "Original currency", "Loss (EUR)"], [2019, "USD", 400], [2020, "CHF", 700], [2021, "GBP", 1000]],
    ],
)
def test_each_way_of_naming_a_claims_currency(rows):
    assert claims_of(rows, "Currency=EUR", currencies=RATES) == IN_EUROS


def test_units_and_sums_insured_are_converted_too():
    rows = [["Year", "Loss", "Sum insured", "Currency"], [2019, 5, 20, "kUSD"], [2020, 7, 9, "kEUR"]]
    claims = read(rows, "Currency=EUR", currencies=RATES).treaty.claims
    assert [(claim.loss, claim.sum_insured) for claim in claims] == [(4000, 16000), (7000, 9000)]


@pytest.mark.parametrize(
    ("rows", "rates", "words"),
    [
        (
            [*MIXED, [2021, 9, "CHF"], [2021, 8, "CHF"]],
            RATES,
            "row 5, column C: CHF has no rate. Add a row for it on Currencies.",
        ),
        ([MIXED[0], [2019, 500, "$"]], [*RATES, ["CAD", 0.7]], "$ could be USD or CAD"),
        ([["Year", "Loss (EUR)", "Currency"], *MIXED[1:]], RATES, "If the amounts are converted already"),
        ([MIXED[0], [2019, "£500", "USD"]], RATES, "this is in USD, but"),
        (MIXED, [*RATES, ["EUR", 1.25]], "EUR is the treaty's currency, so its rate is 1"),
        (MIXED, [*RATES, ["usd", 0.9]], "USD has another rate above"),
        (MIXED, [*RATES, ["CHF", None]], "the row has no rate"),
        (MIXED, [*RATES, ["CHF", 0]], "above 0"),
    ],
)
def test_what_cannot_be_converted_gets_one_message(rows, rates, words):
    message = refused(rows, "Currency=EUR", currencies=rates)
    assert words in message
    assert "\n" not in message


def test_without_rates_a_mix_is_refused_with_the_cure():
    assert "Rate on a sheet Currencies" in refused(MIXED, "Currency=EUR")


def test_the_treatys_currency_must_be_known():
    assert "set Currency on Treaty" in refused(MIXED, currencies=RATES)
    assert claims_of(MIXED, currencies=[*RATES, ["EUR", 1]]) == IN_EUROS


def test_a_blank_currency_is_the_treatys_with_a_warning():
    inputs = read([MIXED[0], MIXED[1], [2020, 700, None]], "Currency=EUR", currencies=RATES)
    assert [claim.loss for claim in inputs.treaty.claims] == [400, 700]
    assert "row 3, column C: no currency is named for 1 row" in notes(inputs)


def test_a_row_left_out_needs_no_rate():
    rows = [[*MIXED[0], "Include"], *MIXED[1:], [2021, 9, "CHF", "No"]]
    assert claims_of(rows, "Currency=EUR", currencies=RATES) == IN_EUROS


def test_formats_alone_cannot_tell_each_claims_currency():
    def in_formats(sheet):
        for row, look in zip((2, 3, 4), ("[$USD] 0", "[$EUR] 0", "[$USD] 0"), strict=True):
            sheet.cell(row, 2).number_format = look

    book = workbook([row[:2] for row in MIXED], in_formats)
    assert "only the cells' formats tell" in refused(book, "Currency=EUR", currencies=RATES)


def treaty(path, claims, version=None, **more):
    settings = [["Currency", "EUR"], ["Inflation", 0.05], ["Simulated years", 200], ["Bootstrap samples", 20]]
    sheets = {"Treaty": [["Setting", "Value"], *settings, ["Format version", version]], "Claims": claims}
    path.write_bytes(workbook(sheets | {"Layers": [["Limit", "Retention"], [2000, 1500]]} | more))
    return path


def test_a_price_is_that_of_the_converted_claims_and_its_workbook_prices_again(tmp_path):
    rates = {"USD": 0.8, "EUR": 1, "GBP": 1.25}
    rows = [[2015 + n % 6, round(900 * 1.07**n), [*rates][n % 3]] for n in range(25)]
    total = ["Total", sum(row[1] for row in rows)]
    mixed = treaty(tmp_path / "mixed.xlsx", [MIXED[0], *rows, total], Currencies=RATES)
    plain = treaty(tmp_path / "plain.xlsx", [["Year", "Loss"], *([y, loss * rates[c]] for y, loss, c in rows)])
    found = run_json("price", mixed, "--out", tmp_path / "out.xlsx")
    assert found["layers"] == run_json("price", tmp_path / "out.xlsx")["layers"]
    for name in ("burning_cost", "expected_loss"):
        assert found["layers"][0][name] == pytest.approx(run_json("price", plain)["layers"][0][name], rel=1e-7)
    checks = {row[0]: row for row in openpyxl.load_workbook(tmp_path / "out.xlsx")["Checks"].values}
    assert checks["Difference"][7] == pytest.approx(0, abs=1e-6)
    assert checks["USD"][3] == sum(loss for _, loss, currency in rows if currency == "USD")


def test_format_1_leaves_the_sheet_unused(tmp_path):
    result = run("price", treaty(tmp_path / "old.xlsx", MIXED, 1, Currencies=RATES), "--json")
    assert result.exit_code == 2
    assert "format version" in result.stderr.lower()
