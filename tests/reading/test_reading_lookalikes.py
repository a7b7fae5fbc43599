"""Listings in which something that is not the claims could pass for them."""

import random

import pytest
from listings import CLEAN, HEADER, PLAIN, ROWS, claims_of, grids, notes, pairs, read, refused, text, workbook

from pricing_addin.errors import InputError
from pricing_addin.reading.sheets.motor import read_classes, read_counts
from pricing_addin.reading.sheets.sources import Sources
from pricing_addin.reading.sheets.treaty import read_treaty

YEARS = range(2016, 2022)


def by_year(seed):
    rng = random.Random(seed)
    return {year: [5e5 * rng.paretovariate(2) for _ in range(rng.randint(3, 6))] for year in YEARS}


def with_subtotals(losses, digits, above, references=True):
    """Each subtotal is made from the unrounded amounts, and has its year but no label."""
    rows = []
    for year, some in losses.items():
        claims = [[year, f"C{year}-{n}", round(loss, digits)] for n, loss in enumerate(some)]
        total = [[year, None, round(sum(some), digits)]]
        rows += total + claims if above else claims + total
    return [row if references else row[::2] for row in [["Year", "Claim", "Loss"], *rows]]


@pytest.mark.parametrize("references", [True, False])
@pytest.mark.parametrize("above", [True, False])
@pytest.mark.parametrize("digits", [2, 0, -3, -4])
def test_unlabelled_subtotals_are_left_out_whatever_their_place_and_rounding(digits, above, references):
    for seed in range(10):
        losses = by_year(seed)
        expected = [(year, round(loss, digits)) for year in YEARS for loss in losses[year]]
        assert claims_of(with_subtotals(losses, digits, above, references)) == expected
        assert claims_of([["Year", "Loss"], *expected]) == expected


@pytest.mark.parametrize("above", [True, False])
def test_an_outdated_subtotal_is_asked_about_and_spoils_no_other(above):
    losses = by_year(1)
    rows = with_subtotals(losses, 2, above)
    at = next(at for at, row in enumerate(rows) if row[:2] == [2018, None])
    rows[at][2] -= 25_000
    (problem,) = refused(rows).splitlines()
    assert f"row {at + 1}, column C: this amount looks like the sum" in problem
    rows[0].append("Include")
    rows[at].append("No")
    assert claims_of(rows) == [(year, round(loss, 2)) for year in YEARS for loss in losses[year]]


def test_a_claim_listed_with_its_parts_is_asked_about():
    _, date, loss = ROWS[2]
    parts = [[None, date, loss - 400_000], [None, date, 400_000]]
    assert "row 4, column C: this amount looks like the sum" in refused([HEADER, *ROWS[:3], *parts, *ROWS[3:]])


def test_a_row_without_the_usual_reference_is_priced_with_a_warning():
    inputs = read([HEADER, *ROWS, [None, ROWS[-1][1], 777]])
    assert pairs(inputs) == [*CLEAN, (2021, 777)]
    assert "1 claim with no reference, unlike the others (first at claims, row 9" in notes(inputs)


def test_years_written_once_hold_for_the_claims_below():
    rows = [[year if n in (0, 2, 5) else None, f"C-{n}", loss] for n, (year, loss) in enumerate(CLEAN)]
    inputs = read([["Year", "Claim", "Loss"], *rows])
    assert (pairs(inputs), "each year is written once" in notes(inputs)) == (CLEAN, True)
    assert "has no year" in refused([["Year", "Loss"], *(row[::2] for row in rows)])


@pytest.mark.parametrize(
    ("whole", "part"), [("Gross", "Ceded"), ("Original", "Anteil RV"), ("Position at 31.12.2021", "Movement")]
)
def test_a_part_under_a_group_header_is_not_taken_for_the_loss(whole, part):
    header = [["Year", None, whole, None, part], [None, "Claim", "Paid", "O/S", "Paid", "O/S", "Total"]]
    body = [[year, f"C{n}", x / 2, x / 2, 0.3 * x, 0.4 * x, 0.7 * x] for n, (year, x) in enumerate(CLEAN)]
    assert f'--column "paid={whole} Paid" --column "outstanding={whole} O/S"' in refused(workbook(header + body))
    for columns in (["paid=C", "outstanding=D"], [f"paid={whole} Paid", f"outstanding={whole} O/S"]):
        assert claims_of(workbook(header + body), columns=columns) == CLEAN


@pytest.mark.parametrize("headers", [("Damages", "Costs", "Total"), ("Entschädigung", "Kosten", "Gesamt")])
def test_legal_costs_are_not_taken_for_the_loss(headers):
    rows = [["Year", *headers], *([year, round(0.7 * x), round(0.3 * x), x] for year, x in CLEAN)]
    assert "so either could be the loss" in refused(rows)
    assert claims_of(rows, columns=["loss=D"]) == CLEAN


@pytest.mark.parametrize("other", ["Insured amount", "Policy limit", "As-if loss", "Claim no", "Total premium"])
def test_a_larger_figure_that_cannot_be_the_loss_is_no_doubt(other):
    assert claims_of([["Year", "Incurred", other], *([year, x, 9e7 + x] for year, x in CLEAN)]) == CLEAN


@pytest.mark.parametrize("other", ["BI loss", "Expenses paid", "Recoveries"])
def test_amounts_that_are_not_counted_are_named(other):
    rows = [["Year", "Loss", other], *([year, x, 500] for year, x in CLEAN)]
    assert f'the amounts under "{other}" are not counted' in notes(read(rows))
    assert "not counted" not in notes(read(rows, columns=["loss=Loss"]))


def test_a_date_of_notification_is_not_the_date_of_loss():
    rows = [["Claim", "Notification", "Loss"], [None, "Date", "Amount"], *ROWS]
    assert "no column headed Year or Date" in refused(workbook(rows))


def test_a_summary_beside_the_listing_gives_it_no_years():
    side = [[None, "Year", "Total"], [None, 2021, 1], [None, 2020, 2], [None, 2019, 3]]
    rows = [row + (side[at] if at < len(side) else []) for at, row in enumerate([HEADER, *ROWS])]
    assert claims_of(workbook(rows)) == CLEAN


def test_a_line_that_numbers_the_columns_is_part_of_the_header():
    assert claims_of([HEADER, ["(1)", "(2)", "(3)=(1)+(2)"], *ROWS]) == CLEAN


@pytest.mark.parametrize(
    ("sheet", "rows", "words", "setting"),
    [
        ("Closed claims", PLAIN[:4], '"Closed claims" may hold claims too', "Claims sheet=Claims"),
        ("Cover", [["All amounts in EUR thousands"]], "Cover!A1", "Claims unit=1"),
    ],
)
def test_another_sheet_that_bears_on_the_claims_stops_a_listing_and_warns_in_a_workbook(sheet, rows, words, setting):
    book = workbook({"Claims": PLAIN, sheet: rows})
    assert words in refused(book)
    assert claims_of(book, setting) == CLEAN
    assert words in notes(read_treaty(Sources(grids(book)), needs_layers=False))


@pytest.mark.parametrize(
    ("title", "header", "factor"),
    [
        ("Listing", "Charge au 31/12 K€", 1000),
        ("Listing", "Aufwand 31.12.21 TEUR", 1000),
        ("Stand 31.12.21 TEUR", "Loss", 1000),
        ("Large claims Q4 kEUR", "Loss", 1000),
        ("Thousand dollars", "Loss", 1000),
        ("Amounts: thousand", "Loss", 1000),
        ("Sinistres supérieurs au million d'euros", "Loss", 1),
        ("Sinistri oltre il milione", "Loss", 1),
        ("Million dollar claims", "Loss", 1),
        ("Thousand Oaks branch", "Loss", 1),
        ("Premium income (EUR m): 120", "Loss", 1),
    ],
)
def test_a_unit_is_applied_after_a_date_and_not_invented_from_prose(title, header, factor):
    assert claims_of([[title], [], ["Year", header], *CLEAN]) == [(year, factor * loss) for year, loss in CLEAN]


@pytest.mark.parametrize(
    ("number_format", "factor"),
    [('#,##0" k€"', 1000), (r"0.0\ \k\€", 1000), ('0.0"m"', 1e6), ('#,##0," k€"', 1), ('#,##0" €"', 1)],
)
def test_a_unit_that_a_format_adds_without_dividing_is_applied(number_format, factor):
    def dress(sheet):
        for cell in sheet["B"][1:]:
            cell.number_format = number_format

    assert claims_of(workbook(PLAIN, dress)) == [(year, factor * loss) for year, loss in CLEAN]


def test_a_unit_over_paid_alone_is_asked_about():
    rows = [["Year", "Paid (€000)", "Outstanding"], [2019, 5, 7], [2020, 6, 0]]
    assert '"Outstanding" has none' in refused(rows)
    assert claims_of(rows, "Claims unit=1000") == [(2019, 12_000), (2020, 6_000)]


def test_a_column_that_a_spreadsheet_half_converted_is_refused():
    assert "530.858" in refused(workbook([["Year", "Loss"], [2019, 530.858], [2020, "6.303.238"]]))


def test_reserves_shown_as_credits_are_not_taken_off():
    header = ["Year", "Paid", "Outstanding"]
    assert "most reserves are negative" in refused([header, *([year, x, -100] for year, x in CLEAN)])
    assert "negative for 1 claim" in notes(read([header, [2019, 900, -100], [2020, 500, 100]]))


@pytest.mark.parametrize("mark", ["-", "n/a", "0", "None", "néant", "No event"])
def test_a_placeholder_is_no_event(mark):
    inputs = read([["Year", "Loss", "Event"], [2019, 5, mark], [2019, 6, mark], [2019, 9, "Storm"]])
    assert [claim.event for claim in inputs.treaty.claims] == [None, None, "Storm"]


def test_inflation_that_may_be_in_percent_is_a_warning():
    assert "40.00% for 2021" in notes(read(years=[["Year", "Inflation"], [2019, 0.2], [2020, 0.3], [2021, 0.4]]))


def test_a_month_with_a_short_year_is_a_date():
    assert claims_of([["Date", "Loss"], ["Jan-16", 5]]) == [(2016, 5)]


def test_a_quotation_mark_is_no_separator():
    with pytest.raises(InputError):
        read('sep="\nYear"Loss\n2020"5\n')


def motor(reader, rows):
    return reader(Sources(grids(text(rows))))


@pytest.mark.parametrize("header", ["Policy No", "Policy", "N° police", "policy_id"])
def test_policy_numbers_are_not_numbers_of_policies(header):
    rows = [[header, "Claims"], *([1000 + n, claims] for n, claims in enumerate([0, 0, 1, 0, 2, 1, 0]))]
    assert motor(read_counts, rows)[1].tolist() == [4, 2, 1]


def test_a_table_of_counts_is_not_taken_for_one_policy_a_row():
    body = [[0, 900], [1, 80], [2, 15]]
    assert motor(read_counts, [["Claims", "Nombre d'assurés"], *body])[1].tolist() == [900, 80, 15]
    with pytest.raises(InputError, match="looks like a table of counts"):
        motor(read_counts, [["Claims", "Frequency"], *body])


def test_a_last_row_that_adds_up_the_policies_is_no_class():
    rows = [["AB"[n % 2], 100 * n] for n in range(12)]
    _, classes, _ = motor(read_classes, [["Class", "Cost"], *rows, ["Portfolio", 6600]])
    assert [(one.name, one.cost) for one in classes] == [("A", 3000), ("B", 3600)]


def test_dates_that_a_spreadsheet_may_have_swapped_are_a_warning_where_that_moves_a_price():
    rows = [["Date", "Loss"], *([date if date.day <= 12 else f"{date:%d/%m/%Y}", loss] for _, date, loss in ROWS)]
    assert "swapped their day and month" in notes(read(workbook(rows), "Inception month=7"))
    assert "swapped" not in notes(read(workbook(rows))) + notes(read(workbook([HEADER, *ROWS]), "Inception month=7"))
