"""Which of a listing's many columns are read, and what the others say about them."""

import datetime
import re

import pytest
from listings import CLEAN, HEADER, ROWS, claims_of, grids, notes, pairs, read, refused, text, workbook

from pricing_addin.reading.sheets.motor import read_counts
from pricing_addin.reading.sheets.sources import Sources

# Each kind of column, from a claim's number, date and loss. The odd claims are open, with three quarters reserved.
KINDS = {
    "ref": lambda n, date, loss: f"C-{101 + n}",
    "row": lambda n, date, loss: n + 1,
    "date": lambda n, date, loss: date,
    "year": lambda n, date, loss: date.year,
    "later": lambda n, date, loss: date + datetime.timedelta(200),
    "compact": lambda n, date, loss: int(f"{date:%Y%m%d}"),
    "loss": lambda n, date, loss: loss,
    "paid": lambda n, date, loss: loss / 4 if n % 2 else loss,
    "reserve": lambda n, date, loss: 3 * loss / 4 if n % 2 else 0,
    "fee": lambda n, date, loss: 20_000 + n,
    "indemnity": lambda n, date, loss: KINDS["paid"](n, date, loss) - 20_000 - n,
    "large": lambda n, date, loss: 9e7 + loss,
    "cause": lambda n, date, loss: "Fire",
}
PARTS = {"Date": "date", "Paid": "paid", "Outstanding": "reserve"}
FULL = PARTS | {"Incurred": "loss"}


def listing(columns):
    """From headers, each with a kind of column, a function like theirs, or a cell for every row."""
    headers, kinds = zip(*(columns.items() if isinstance(columns, dict) else columns), strict=True)
    makers = [KINDS.get(kind, kind) for kind in kinds]
    claims = [(n, date, loss) for n, (_, date, loss) in enumerate(ROWS)]
    return [list(headers), *([make(*claim) if callable(make) else make for make in makers] for claim in claims)]


def quietly(content, **options):
    inputs = read(content, **options)
    assert notes(inputs) == ""
    return pairs(inputs)


def cures(content):
    """The first and the other choice of columns that the refusal offers."""
    likeliest = re.sub(r"(\n  --column.*)(\n  --column.*)+", r"\1", refused(content))
    return [re.findall(r'--column "([^"]*)"', part) for part in likeliest.split("For the other")]


@pytest.mark.parametrize(
    ("earlier", "now"),
    [
        ("Paid Prior Years", "Paid 2021"),
        ("Previous Paid", "Current Paid"),
        ("Paid b/f", "Paid"),
        ("PriorPaid", "Paid"),
        ("Règlements antérieurs", "Règlements 2021"),
        ("Vorjahreszahlungen", "Zahlungen 2021"),
        ("Pagos años anteriores", "Pagos 2021"),
        ("Pagato anni precedenti", "Pagato 2021"),
    ],
)
def test_this_years_payments_are_not_all_that_is_paid(earlier, now):
    split = {"Date": "date", earlier: "indemnity", now: "fee", "Reserve": "reserve"}
    assert "add a column headed Loss" in refused(listing(split))
    assert claims_of(listing(split | {"Loss": "loss"})) == CLEAN
    assert quietly(listing(split), columns=cures(listing(split))[0])[0] == (2019, 20_000)


@pytest.mark.parametrize("header", ["Previous paid", "Paid in year"])
def test_smaller_payments_are_a_doubt_unless_paid_is_to_date(header):
    assert f'"{header}" are not counted' in notes(read(listing(PARTS | {header: "fee"})))
    to_date = {"Date": "date", "Paid to date": "paid", "O/S": "reserve", "Previous paid": "fee", "Paid in year": "fee"}
    assert quietly(listing(to_date)) == CLEAN


PAID_GROUP = [("Date", "date"), ("Indemnity", "indemnity"), ("Fees", "fee"), ("Total", "paid")]
GROUPS = {
    "one group": ([None, "Paid"], [*PAID_GROUP, ("Outstanding", "reserve")]),
    "with the loss": ([None, "Paid"], [*PAID_GROUP, ("Outstanding", "reserve"), ("Incurred", "loss")]),
    "two groups": ([None, "Paid", None, None, "Outstanding"], [*PAID_GROUP, ("Indemnity", "reserve"), ("Fees", 0)]),
    "a total after both": (
        [None, "Paid", None, "Outstanding"],
        [*PAID_GROUP[:3], ("Indemnity", "reserve"), ("Fees", 0), ("Total", "loss")],
    ),
    "a total after paid": (
        [None, None, "Paid"],
        [("Date", "date"), ("Reserve", "reserve"), *PAID_GROUP[1:3], ("Total", "loss")],
    ),
    "three totals": (
        [None, "Paid", None, None, "Outstanding"],
        [*PAID_GROUP, ("Indemnity", "reserve"), ("Fees", 0), ("Total", "reserve"), ("Total", "loss")],
    ),
    "German": (
        [None, "Zahlungen"],
        [
            ("Datum", "date"),
            ("Entschädigung", "indemnity"),
            ("Kosten", "fee"),
            ("Gesamt", "paid"),
            ("Reserve", "reserve"),
        ],
    ),
}


@pytest.mark.parametrize("write", [text, workbook])
@pytest.mark.parametrize("name", GROUPS)
def test_a_total_under_a_group_header_is_that_groups(name, write):
    top, columns = GROUPS[name]
    assert quietly(write([top, *listing(columns)])) == CLEAN


@pytest.mark.parametrize("header", ["Amount", "Total", "Montant", "Loss"])
def test_a_loss_is_never_below_its_reserve(header):
    rows = listing({"Date": "date", header: "paid", "Reserve": "reserve"})
    assert 'is below "Reserve" for 3 claims' in refused(rows)
    assert quietly(rows, columns=cures(rows)[0]) == CLEAN
    assert quietly(listing({"Date": "date", header: "loss", "Reserve": "reserve"})) == CLEAN


def test_costs_beside_settled_and_outstanding_are_not_the_loss():
    rows = listing({"Date": "date", "Settled": "paid", "Outstanding": "reserve", "Costs": "fee"})
    assert claims_of(rows, columns=cures(rows)[0]) == CLEAN


@pytest.mark.parametrize(("other", "kind"), [("No", "row"), ("Nr.", "row"), ("Code", "cause"), ("Schaden", "cause")])
@pytest.mark.parametrize("reference", ["Claim No", "Sinistre", "Dossier", "Nº siniestro", "ID"])
def test_a_row_number_or_a_cause_is_not_the_reference(other, kind, reference):
    rows = listing({other: kind, reference: "ref", "Date": "date", "Loss": "loss"})
    assert quietly(rows) == CLEAN
    assert "on more than one row (C-101)" in notes(read([*rows, [8, *rows[1][1:]]]))


def test_a_repeat_is_found_where_the_rows_are_only_numbered_or_coded():
    for header, kind, last in (("No", "row", 8), ("Code", "cause", "Fire")):
        rows = listing({header: kind, "Date": "date", "Loss": "loss"})
        assert quietly(rows) == CLEAN
        assert "same date and amount" in notes(read([*rows, [last, *rows[1][1:]]]))


@pytest.mark.parametrize("header", ["Fees", "LAE", "Expense", "BI", "Frais", "Regulierungskosten", "Gastos", "Spese"])
@pytest.mark.parametrize("loss", [PARTS, FULL, PARTS | {"Total": "loss"}, {"Date": "date", "Incurred": "loss"}])
def test_uncounted_costs_get_a_warning_whose_cure_works(header, loss):
    rows = listing(loss | {header: "fee"})
    warning = notes(read(rows))
    assert f'the amounts under "{header}" are not counted' in warning
    assert quietly(rows, columns=re.search("type (.*) in Columns", warning)[1].split("; ")) == CLEAN


@pytest.mark.parametrize(
    "others",
    [
        {"Loss Month": lambda n, date, loss: date.month},
        {"Loss Zip": lambda n, date, loss: 75_000 + n},
        {"Loss Type": "row"},
        {"Loss Severity": "row"},
        {"Cost Centre": 4100},
        {"Centro de coste": 4100},
        {"Paid + O/S": "loss"},
        {"Loss Reported": "compact"},
        {"Total SI": "large"},
        {"Indemnity paid": "indemnity", "Fees paid": "fee"},
    ],
)
def test_labels_copies_and_parts_are_not_uncounted_amounts(others):
    assert quietly(listing(PARTS | others)) == CLEAN


@pytest.mark.parametrize("header", ["Total Exposure", "Cover Amount", "Amount Claimed", "Montant réclamé"])
def test_a_larger_amount_is_no_doubt_where_the_loss_is_paid_plus_outstanding(header):
    assert quietly(listing(FULL | {header: "large"})) == CLEAN


def test_a_larger_amount_in_the_original_currency_is_no_doubt():
    columns = {"Date": "date", "Original Currency": "SEK", "Original Amount": "large", "Incurred EUR": "loss"}
    assert quietly(listing(columns)) == CLEAN


def test_the_column_taken_is_offered_before_a_larger_one():
    assert cures(listing({"Date": "date", "Claimed amount": "large", "Incurred": "loss"})) == [
        ["loss=Incurred"],
        ["loss=Claimed amount"],
    ]
    assert "either could be the loss" in refused(listing(FULL | {"Gross damages": "large"}))


@pytest.mark.parametrize("header", ["Financial Year", "Account Year", "Geschäftsjahr", "Exercice comptable"])
def test_the_year_of_booking_gives_way_to_the_date_of_loss(header):
    assert quietly(listing({header: 2021, "Date of Loss": "date", "Loss": "loss"})) == CLEAN
    assert quietly(listing({header: 2021, "UW Year": "year", "Loss": "loss"})) == CLEAN
    assert "may be when a claim was booked" in notes(read(listing({header: "year", "Loss": "loss"})))


def test_a_year_of_account_is_the_treaty_year():
    rows = listing({"Year of account": "year", "Date of Loss": "later", "Loss": "loss"})
    assert quietly(rows) == CLEAN


def test_a_year_after_the_loss_is_asked_about():
    rows = listing({"Exercice": 2021, "Date de survenance": "date", "Montant": "loss"})
    by_date, by_year = cures(rows)
    assert quietly(rows, columns=by_date) == CLEAN
    assert quietly(rows, columns=by_year) == [(2021, loss) for _, loss in CLEAN]
    assert 'after "Date" for 5 claims' in notes(read(listing({"Year": 2021, "Date": "date", "Loss": "loss"})))


@pytest.mark.parametrize("other", ["Date", "Claim Date", "As at Date", "Stand Datum"])
@pytest.mark.parametrize(
    "header", ["Date of Loss", "Incident Date", "Date du sinistre", "Unfalltag", "F. Siniestro", "Data incidente"]
)
def test_the_date_of_loss_beats_any_other(header, other):
    assert quietly(listing({other: "later", header: "date", "Loss": "loss"})) == CLEAN


@pytest.mark.parametrize(
    "header",
    ["Incurred to Date", "IncurredToDate", "Charge à date", "Coste a la fecha", "Costo ad oggi", "Incurred Indemnity"],
)
def test_more_headers_of_the_loss(header):
    assert quietly(listing({"Date": "date", "Paid to Date": "paid", header: "loss"})) == CLEAN


def test_indemnity_gives_way_to_the_total():
    columns = {"Date": "date", "Incurred Indemnity": lambda n, date, loss: loss - 20_000 - n, "Fees": "fee"}
    assert quietly(listing(columns | {"Total": "loss"})) == CLEAN


@pytest.mark.parametrize("group", ["100% FGU", "The whole claim from the ground up, before any reinsurance"])
def test_the_cure_for_two_groups_works(group):
    ceded = [("Paid", "fee"), ("Outstanding", "fee"), ("Incurred", "fee")]
    book = workbook([[None, group, None, None, "Reinsurers share"], *listing([*FULL.items(), *ceded])])
    assert claims_of(book, columns=cures(book)[0]) == CLEAN


def test_the_total_is_offered_among_the_parts_of_paid():
    columns = {"Date": "date", "Expense": "fee", "Loss": "indemnity", "Total": "paid", "Outstanding": "reserve"}
    rows = [[None, "Paid"], *listing(columns)]
    assert quietly(rows, columns=cures(rows)[0]) == CLEAN


@pytest.mark.parametrize("columns", [{"Date": "date"}, {"Calendar Year": "year"}])
def test_an_empty_date_of_loss_beats_nothing(columns):
    assert quietly(listing(columns | {"Date of Loss": None, "Loss": "loss"})) == CLEAN


def test_a_column_letter_may_also_be_the_text_of_a_cell():
    assert claims_of(listing({"Date": "date", "Status": "C", "Wert X": "loss"}), columns=["loss=C"]) == CLEAN


@pytest.mark.parametrize(
    "columns",
    [
        FULL | {"Sum Insured": lambda n, date, loss: ("n/a", "Unlimited", 9e6)[n % 3]},
        *(
            loss | {"Outstanding": lambda n, date, loss, nil=nil: 3 * loss / 4 if n % 2 else nil}
            for loss in (PARTS, FULL)
            for nil in ("Nil", "Néant", "Closed")
        ),
        FULL | {"Year": "year", "Date": lambda n, date, loss: date if n else "Various"},
        {"Date": "date", "Incurred": "loss", "Date Paid": "later"},
        PARTS | {"Payment date": "later", "Fecha de pago": "later"},
    ],
)
def test_a_cell_that_the_price_does_not_need_costs_no_claim(columns):
    assert quietly(workbook(listing(columns))) == CLEAN


def test_a_cell_that_the_price_needs_is_still_named():
    unknown = {"Outstanding": lambda n, date, loss: 0 if n else "tbc"}
    assert "row 2, column C" in refused(listing(PARTS | unknown))
    assert "Check that it includes the reserve" in notes(read(listing(FULL | unknown)))
    assert "row 9, column B" in refused([HEADER, *ROWS, ["C-8", "Various", 500]])
    rows = listing(FULL | {"Sum Insured": lambda n, date, loss: 9e6 if n else "n/a"})
    terms = [["Setting", "Value"], ["Type", "surplus"], ["Cession", 0.5], ["Retention", 1e6], ["Capacity", 9e6]]
    assert refused(rows, proportional=workbook({"Proportional": terms})).startswith(
        'claims, row 2, column E: "n/a" is not an amount'
    )


def test_the_cures_for_amounts_that_are_converted_already_work():
    mixed = {"Date": "date", "Policy Currency": lambda n, date, loss: ("EUR", "USD")[n % 2]}
    rows = listing(mixed | {"Reporting Currency": "EUR", "Loss": "loss"})
    assert quietly(rows, columns=cures(rows)[0]) == CLEAN
    assert "as in Loss (EUR)" in refused(listing(mixed | {"Loss": "loss"}))
    assert quietly(listing(mixed | {"Loss (EUR)": "loss"})) == CLEAN


@pytest.mark.parametrize("last", ["4+", "4 or more", ">=4", "4 et plus", "4 und mehr", "4 o más", "4 o più"])
def test_an_open_class_of_counts_gets_a_warning(last):
    inputs, counts = read_counts(Sources(grids([["Claims", "Policies"], [0, 900], [1, 80], [3, 5], [last, 1]])))
    assert counts.tolist() == [900, 80, 0, 5, 1]
    assert f'row 5, column A: "{last}" is counted as exactly 4' in notes(inputs)
