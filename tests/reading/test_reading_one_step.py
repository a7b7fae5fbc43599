"""Rival columns that the figures settle, ledgers, and refusals that show every doubt at once."""

import datetime
import re

import pytest
from listings import CLEAN, HEADER, ROWS, claims_of, grids, notes, pairs, read, refused, workbook

from pricing_addin.errors import InputError
from pricing_addin.importing import import_listing
from pricing_addin.reading.sheets.motor import read_classes
from pricing_addin.reading.sheets.sources import Sources
from pricing_addin.reading.sheets.treaty import read_treaty
from pricing_addin.reports.freshness import grid_of


def after(date, days):
    return date + datetime.timedelta(days)


def shares(headers, *parts):
    return [["Date", *headers], *([date, *(loss * part for part in parts)] for _, date, loss in ROWS)]


@pytest.mark.parametrize(
    ("headers", "parts"),
    [
        (["Net loss", "Gross loss", "Ceded loss"], [0.75, 1, 0.25]),
        (["Building damage", "Contents damage", "Other damage", "Total damage", "Tax cost"], [0.5, 0.25, 0.25, 1, 0]),
        (["Loss amount", "Expenses", "Total cost"], [0.75, 0.25, 1]),
        (["TOTPAIDAMT_X", "TOTINCURAMT", "ANNPREMIUMX", "XDEDUCT"], [0.5, 1, 0.125, 0.25]),
    ],
)
def test_a_part_gives_way_to_its_whole(headers, parts):
    assert claims_of(shares(headers, *parts)) == CLEAN


@pytest.mark.parametrize(
    ("headers", "parts"),
    [
        (["Net loss", "Gross loss"], [0.75, 1]),
        (["Net loss", "Gross loss", "Salvage"], [0.75, 1, 0.25]),
        (["Incurred", "Gross loss", "Deductible"], [0.75, 1, 0.25]),
        (["Incurred", "Total ultimate loss", "IBNR reserve"], [0.75, 1, 0.25]),
        (["Net loss", "Gross loss", "Ceded loss"], [0.75, 1, 0.125]),
        (["Paid by us", "Incurred medical"], [1, 0.5]),
    ],
)
def test_two_amounts_that_are_both_plausible_are_still_asked_about(headers, parts):
    assert "could each be the loss" in refused(shares(headers, *parts))


def test_a_score_is_never_guessed():
    assert "no column headed Loss" in refused(shares(["Risk score"], 1))


@pytest.mark.parametrize("later", ["FECPAGOX", "Fecha de aviso", "Date de règlement", "DTNOTIFIC"])
def test_a_date_of_report_or_payment_is_no_rival(later):
    assert claims_of([[later, "Qwop", "Loss"], *([after(d, 400), d, loss] for _, d, loss in ROWS)]) == CLEAN


def test_a_date_that_follows_the_report_is_not_guessed():
    rows = [["Reported", "Hearing", "Loss", "Qwop"], *([after(d, 9), after(d, 400), loss, d] for _, d, loss in ROWS)]
    assert claims_of(rows) == CLEAN
    assert '--column "date=Reported"' in refused([row[:3] for row in rows])


@pytest.mark.parametrize("zone", ["+00", "-05", "+01:00", "Z"])
def test_a_databases_time_stamps(zone):
    assert claims_of([HEADER, *([claim, f"{date} 18:33:24{zone}", loss] for claim, date, loss in ROWS)]) == CLEAN


def ledger(*parts):
    """The latest rows come first."""
    rows = [[c, d, loss * part, after(d, 50 * n)] for n, part in enumerate(parts) for c, d, loss in ROWS]
    return [[*HEADER, "Booked on"], *rows[-len(ROWS) :], *rows[: -len(ROWS)]]


@pytest.mark.parametrize(("way", "parts"), [("add up", (0.5, 0.75, -0.25)), ("last row", (0.5, 1.5, 1))])
def test_a_ledger_is_priced_in_one_step(way, parts):
    rows, flag = ledger(*parts), f"claim=Claim, {way}"
    assert re.search(f'--column "{flag}": .* in all 11,963,952', refused(rows))
    assert sorted(claims_of(rows, columns=[flag])) == sorted(CLEAN) == sorted(claims_of(rows, f"Columns={flag}"))
    pages = import_listing(Sources((), {"Claims": grids(rows)}, columns=[flag])).workbook()
    assert sorted(pairs(read_treaty(Sources([*map(grid_of, pages)]), needs_layers=False))) == sorted(CLEAN)


def test_only_the_users_word_keeps_a_ledgers_rows_apart():
    rows = ledger(0.5, 0.5)
    assert "on several rows" in refused(rows, columns=["claim=Claim"])
    assert len(claims_of(rows, columns=["claim=Claim, keep apart"])) == 14


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Claimant no", (1, 2)),
        ("Section", ("Fire", "Profits")),
        ("Sum insured", (9e6, 8e6)),
        ("Reported", ("2022-01-05", "2022-02-17")),
        ("Date of birth", ("1960-04-12", "1987-09-30")),
    ],
)
def test_the_claimants_risks_or_sections_of_a_loss_are_no_ledger(header, cells):
    top, *rows = ledger(1, 1)
    parts = [[*row, cells[at >= len(ROWS)]] for at, row in enumerate(rows)]
    assert claims_of([[*top, header], *parts]) == CLEAN * 2
    paid_again = [[*row[:3], after(row[3], 9), row[4]] for row in parts]
    assert "on several rows" in refused([[*top, header], *parts, *paid_again])


def test_a_report_date_at_each_years_end_is_not_a_claims_own():
    rows = [[*row, f"{year}-12-31"] for year in (2022, 2023) for row in ROWS]
    assert "on several rows" in refused([[*HEADER, "Report date"], *rows])


def test_nil_rows_and_a_code_for_the_cause_make_no_ledger():
    assert claims_of(ledger(1, 0)) == CLEAN
    rows = [["F1", date.year, loss, after(date, 400)] for _, date, loss in ROWS]
    assert claims_of([["Code", "Year", "Loss", "Closed"], *rows]) == CLEAN


def test_the_warning_on_a_repeated_reference_has_a_cure_that_works():
    halves = [[claim, date, loss / 4, loss / 4, None] for claim, date, loss in ROWS] * 2
    rows = [["Ref", "Date", "Paid", "Reserve", "Include"], *halves, [*halves[0][:4], "No"]]
    assert sorted(claims_of(rows, columns=re.findall('--column "([^"]*)"', notes(read(rows))))) == sorted(CLEAN)


@pytest.mark.parametrize("header", ["Claims count", "reportedCount", "Count"])
def test_rows_that_mostly_count_several_claims_are_refused(header):
    rows = [["Year", header, "Loss"], *([year, 1 + 2 * n, loss] for n, (year, loss) in enumerate(CLEAN))]
    assert 'one loss, say so with --column "loss=Loss"' in refused(rows)
    assert f'whatever "{header}" says' in notes(read(rows, columns=["loss=Loss"]))
    assert claims_of([["Year", "Vehicle count", "Loss"], *rows[1:]]) == CLEAN


def test_row_numbers_and_an_events_number_of_claims_make_no_sums():
    numbered = zip((1, 2, 1, 2, 3, 1, 2), CLEAN, strict=True)
    assert claims_of([["Count", "Year", "Loss"], *([n, *row] for n, row in numbered)]) == CLEAN
    events = [[f"Storm {name}", *row, 40] for name, row in zip("ABCDEFG", CLEAN, strict=True)]
    assert claims_of([["Event", "Year", "Loss", "Claim count"], *events]) == CLEAN


def test_a_figure_for_each_year_is_not_guessed_to_be_a_claim():
    rows = [["Year", "driven"], [2019, 61_000], [2020, 48_500], [2021, 75_250]]
    assert "one row a year" in refused(rows)
    assert claims_of(rows, columns=["loss=driven"]) == list(map(tuple, rows[1:]))


@pytest.mark.parametrize("other", ["Agreed deductible", "Agreed fees", "Approved reserve", "Reinsurance reimbursed"])
def test_something_else_that_is_agreed_is_no_rival_of_the_claim(other):
    assert claims_of(shares(["Claim amount", other], 1, 0.3)) == CLEAN


def test_nothing_is_agreed_yet_on_an_open_claim():
    def listing(status):
        rows = ([d, loss, *((loss, "Closed") if n % 2 else (0, status))] for n, (_, d, loss) in enumerate(ROWS))
        return [["Date", "Claim amount", "Agreed amount", "Status"], *rows]

    assert claims_of(listing("Open")) == CLEAN
    assert "what was asked for" in refused(listing("Denied"))


@pytest.mark.parametrize("agreed", ["ApprovedAmount", "refunded_amount", "Montant accordé"])
def test_an_amount_claimed_is_not_taken_beside_the_amount_agreed(agreed):
    rows = shares(["Claim amount", agreed], 2, 1)
    assert claims_of(rows, columns=re.findall('--column "([^"]*)"', refused(rows))[:1]) == CLEAN
    assert claims_of(shares(["Incurred", agreed], 1, 0.5)) == CLEAN


def test_a_refusal_shows_the_doubts_that_would_follow_it():
    rows = [
        ["Aa", "Bb", "Incurred", "Amount claimed"],
        *([date, after(date, 30), loss, 2 * loss] for _, date, loss in ROWS),
        [ROWS[0][1], ROWS[0][1], "tbc", 5000],
    ]
    flags = re.findall('--(column|set) "([^"]*)"', refused(rows).splitlines()[-1])
    assert flags == [("column", "date=Aa"), ("set", "Unknown amounts=leave out"), ("column", "loss=Incurred")]
    assert claims_of(rows, flags[1][1], columns=[flags[0][1], flags[2][1]]) == CLEAN


def test_a_mostly_blank_date_is_said_to_be_of_no_use():
    rows = [["Settlement date", "Loss", "Ref", "Cause"], *([None, row[2], row[0], "Fire"] for row in ROWS)]
    rows[1][0] = rows[2][0] = ROWS[0][1]
    assert "It is blank in 5 rows, too many to leave out" in refused(rows)
    assert "\n" not in refused(rows, columns=["date=A"])


def test_policies_among_other_sheets_are_offered_their_classes():
    book = workbook({"Cover": [["Acme"]], "Data": [["Zone", "Cost"], ["N", 0], ["N", 900], ["S", 400], ["S", 0]]})
    with pytest.raises(InputError, match='--column "class=Zone"'):
        read_classes(Sources(grids(book)))


def with_a_tail(headers, cells):
    rows = [["Year", *headers], *([year, *cells(n, loss)] for n, (year, loss) in enumerate(CLEAN))]
    return read(rows, "Tail factor=1.2")


def test_a_tail_factor_says_which_claims_it_applies_to():
    reserved = with_a_tail(["Paid", "Outstanding"], lambda n, loss: [loss, 900 * (n % 2)])
    assert "3 of 7 claims taken as open, by their reserve" in notes(reserved, "info")
    assert "it changes nothing" in notes(with_a_tail(["Paid"], lambda n, loss: [loss]))
    blank = with_a_tail(["Loss", "Status"], lambda n, loss: [loss, None if n else "Closed"])
    assert "They include 6 with neither, first at claims, row 3" in notes(blank)


PATTERN = [["Age", "Reported share"], [12, 0.5], [24, 1]]


@pytest.mark.parametrize(
    "rows",
    [
        [["Tail factor", 1.2], [], *PATTERN],
        [["Tail factor: 1.2"], *PATTERN],
        [*PATTERN[:2], [*PATTERN[2], None, "Tail", 1.2]],
    ],
)
def test_a_tail_factor_on_development_is_not_passed_over(rows):
    assert "Tail factor is not read from this sheet" in refused(development=workbook(rows))
    assert len(read([HEADER, *ROWS], "Tail factor=1.2", development=workbook(rows)).treaty.pattern) == 2


def test_a_sheet_that_explains_the_columns_is_not_the_listing():
    legend = [["Claims (2021)"], ["Qwop", "The amount"], ["Date", "When"], ["Others (2022)"], ["Zzyk", "A remark"]]
    book = workbook({"Legend": legend, "Data": [["Fnug", "Qwop"], *(row[1:] for row in ROWS)]})
    assert claims_of(book, columns=["loss=Qwop"]) == CLEAN


@pytest.mark.parametrize("column", ["Event", "Description"])
@pytest.mark.parametrize("label", ["Annual total", "Total 2020", "Total annuel", "Subtotal"])
def test_a_dated_total_that_adds_nothing_up_is_not_priced(column, label):
    rows = [["Date", column, "Loss", "Include"], *([d, f"Storm {c}", loss, None] for c, d, loss in ROWS)]

    def with_row(text, include=None):
        return [*rows[:3], [datetime.date(2020, 1, 1), text, 4_000_000, include], *rows[3:]]

    assert "row 4, column C: this is labelled like a sum" in refused(with_row(label))
    assert claims_of(with_row(label, "No")) == CLEAN
    assert (2020, 4_000_000) in claims_of(with_row(label, "Yes"))
    assert (2020, 4_000_000) in claims_of(with_row("Total loss"))


def test_a_sum_can_be_chosen_although_a_legend_lists_its_parts():
    legend = [["Field", "Meaning"], ["pd_injury", "For injuries"], ["pd_property", "For damage"]]
    book = workbook({"data": shares(["pd_injury", "pd_property"], 0.5, 0.5), "legend": legend})
    assert claims_of(book, columns=["loss=pd_injury+pd_property"]) == CLEAN


@pytest.mark.parametrize("days", ["2019 Mar 14 - 17", "14-17 March 2019", "March 14-17, 2019", "14 Mar - 2 Apr 2019"])
def test_a_loss_of_several_days_is_dated_by_the_first(days):
    assert read([HEADER, ["C-1", days, 500], *ROWS]).treaty.claims[0].date == datetime.date(2019, 3, 14)
    assert "is not a date" in refused([HEADER, ["C-1", "28 Dec - 3 Jan 2019", 500], *ROWS])


@pytest.mark.parametrize("as_file", [list, workbook])
def test_a_databases_blank_date_is_no_date(as_file):
    listing = as_file([HEADER, *ROWS, ["C-1", datetime.datetime(1900, 1, 1, 6), 500]])
    assert "Unknown dates=leave out" in refused(listing)
    assert claims_of(listing, "Unknown dates=leave out") == CLEAN


def test_claims_that_are_signed_as_payments_out_are_not_left_out():
    signed = [[year, -loss] for year, loss in CLEAN]
    assert "most amounts are negative" in refused([["Year", "Loss"], *signed, [2021, 500]])


@pytest.mark.parametrize("header", ["Coverage amount", "Amount assured", "Total payroll"])
def test_what_is_insured_is_no_rival_of_the_loss(header):
    assert claims_of(shares(["Claim amount", header], 1, 10)) == CLEAN
