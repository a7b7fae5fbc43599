"""What titles, notes and other sheets say about a listing, and what they say about something else."""

import datetime

import pytest
from listings import CLEAN, HEADER, PLAIN, ROWS, claims_of, grids, notes, pairs, read, refused, workbook

from pricing_addin.reading.sheets.sources import Sources
from pricing_addin.reading.sheets.treaty import read_treaty

IN_THOUSANDS = [[year, loss / 1000] for year, loss in CLEAN]
OTHER_FIGURES = [
    "GNPI 2025 (EUR m): 48.5",
    "Limit (EUR m): 5",
    "Layer (EUR m): 1 xs 1",
    "Retention (EUR 000): 1,000",
    "Large loss threshold (k€): 250",
    "Note: sums insured are in EUR 000s",
    "Premiums in EUR 000s",
    "Priorité (k€) : 500",
    "Versicherungssummen in TEUR",
    "Primas en miles de euros",
    "Massimale (mln €): 5",
]


@pytest.mark.parametrize("title", OTHER_FIGURES)
def test_another_figures_unit_is_not_applied_and_is_asked_about_over_small_amounts(title):
    inputs = read(workbook([[title], [], *PLAIN]))
    assert (pairs(inputs), notes(inputs)) == (CLEAN, "")
    small = workbook([[title], [], PLAIN[0], *IN_THOUSANDS])
    assert "Set Claims unit" in refused(small)
    assert claims_of(small, "Claims unit=1000") == CLEAN


@pytest.mark.parametrize(
    "top",
    [
        [["Claims above EUR 1,000,000"], []],
        [[None, "Claims above EUR 1,000,000"]],
        [[None, "Sinistres supérieurs à 1 000 000 €"]],
        [["Layer 1,000,000 x 1,000,000"], []],
        [["Acme", "Limit (EUR m): 5"]],
        [["Limit (EUR m)", 5]],
    ],
)
def test_a_figure_in_a_title_is_no_unit(top):
    assert claims_of(workbook([*top, *PLAIN])) == CLEAN


@pytest.mark.parametrize(
    "title", ["Claims in EUR 1,000,000", "Fund (EUR 000): 480", "Premiums in EUR 000s, claims in full"]
)
def test_a_unit_that_may_not_be_the_claims_is_asked_about(title):
    book = workbook([[title], [], *PLAIN])
    assert "Sheet1!A1" in refused(book)
    assert claims_of(book, "Claims unit=1") == CLEAN


@pytest.mark.parametrize("titles", [["Premiums and claims in EUR 000s"], ["Limit (EUR m): 5", "Amounts in EUR 000s"]])
def test_a_unit_that_the_words_and_the_amounts_agree_on_is_applied(titles):
    assert claims_of(workbook([*([title] for title in titles), [], PLAIN[0], *IN_THOUSANDS])) == CLEAN


def test_the_unit_of_the_sums_insured_is_applied_to_them():
    rows = [["Year", "Loss", "Sum insured"], [2019, 600_000, 9000], [], ["Note: sums insured are in EUR 000s"]]
    (claim,) = read(rows).treaty.claims
    assert (claim.loss, claim.sum_insured) == (600_000, 9_000_000)


NO_CLAIMS = {
    "Sums": [["Year", "Incurred"], [2019, 1_980_000.5], [2020, 3_903_700.25], [2021, 6_080_250.75]],
    "All sizes": [["Year", "Number of claims", "Incurred"], [2019, 310, 9e6], [2020, 280, 8e6]],
    "Synthèse": [["Exercice", "Charge"], [2019, 9e6], [2020, 8e6]],
    "Our account": [["Year", "Premium", "Losses"], [2019, 5e7, 3e7], [2020, 5e7, 2e7]],
    "Invoices": [["Date", "Description", "Amount"], [datetime.date(2022, 1, 5), "Deposit", 1e5]],
    "Cover": [["Claims in EUR"], ["Premiums in EUR 000s"]],
    "Contents": [["Profile", "Risk profile (sums insured in EUR m)"]],
}


@pytest.mark.parametrize(
    ("own", "name"), [*(("Claims", name) for name in NO_CLAIMS), ("Large", "All sizes"), ("Large", "Our account")]
)
def test_a_sheet_with_no_further_claims_is_no_doubt(own, name):
    inputs = read(workbook({name: NO_CLAIMS[name], own: [HEADER, *ROWS]}))
    assert (pairs(inputs), notes(inputs)) == (CLEAN, "")


@pytest.mark.parametrize(
    "rows",
    [
        [["Year", "Loss"], [2019, 700_000], [2020, 800_000]],
        [["UW Year", "Incurred", "Premium"], [2019, 700_000, 900], [2019, 800_000, 800]],
        [["Year", "Number of vehicles", "Incurred"], [2019, 3, 700_000]],
        [["Schadentag", "Betrag"], ["2019-05-14", 700_000]],
    ],
)
@pytest.mark.parametrize("own", ["Claims", "Fire"])
def test_claims_on_a_second_sheet_stop_the_run(own, rows):
    assert '"Motor"' in refused(workbook({own: PLAIN, "Motor": rows}))


def test_dated_amounts_that_may_be_claims_get_a_warning():
    book = workbook({"Claims": PLAIN, "Motor": [["Date", "Amount"], ["2019-05-14", 700_000]]})
    assert '"Motor" may hold claims too' in notes(read(book))


def test_the_units_on_an_underwriters_own_sheets_are_no_doubt_unless_the_claims_are_small():
    sheets = {"Treaty": [["Setting", "Value"], ["Cedant", "Acme"]], "Firm quote": [["Amounts in EUR 000s"]]}
    full, small = (
        read_treaty(Sources(grids(workbook({"Claims": [PLAIN[0], *rows], **sheets}))), needs_layers=False)
        for rows in (CLEAN, IN_THOUSANDS)
    )
    assert notes(full) == ""
    assert "Firm quote!A1" in notes(small)
