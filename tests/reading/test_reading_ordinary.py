"""The usual shapes of a cedant's file that are more than one plain table."""

import datetime

import pytest
from listings import CLEAN, HEADER, PLAIN, ROWS, claims_of, grids, notes, pairs, read, refused, workbook

from pricing_addin.errors import InputError
from pricing_addin.reading.sheets.motor import read_classes, read_counts
from pricing_addin.reading.sheets.sources import Sources

BY_YEAR = {year: [row for row in ROWS if row[1].year == year] for year in (2019, 2020, 2021)}
UNDATED = {year: [row[::2] for row in rows] for year, rows in BY_YEAR.items()}


def test_a_sheet_for_each_year():
    sheets = {f"UY {year}": [HEADER, *rows, ["Total", None, sum(r[2] for r in rows)]] for year, rows in BY_YEAR.items()}
    inputs = read(workbook(dict(reversed(sheets.items())) | {"Cover": [["Acme"]]}))
    assert (pairs(inputs), notes(inputs)) == (CLEAN, "")
    assert inputs.tables["Claims"].place(6, "loss") == "UY 2021!C3"
    assert claims_of(workbook({str(year): [["Claim", "Loss"], *rows] for year, rows in UNDATED.items()})) == CLEAN


def test_each_sheet_has_its_own_unit_and_order_of_columns():
    later = [["Loss (000s)", "Date"], *([loss / 1000, date] for _, date, loss in ROWS[2:])]
    book = workbook({"Paid": [HEADER, *ROWS[:2]], "Notified": later})
    assert '--set "Claims sheet=Paid; Notified"' in refused(book)
    assert claims_of(book, "Claims sheet=Paid; Notified") == CLEAN


def test_a_sheet_for_each_valuation():
    early = [[claim, date, loss / 2] for claim, date, loss in ROWS[:5]]
    assert claims_of(workbook({"2020": [HEADER, *early], "2021": [HEADER, *ROWS]})) == CLEAN
    assert '"Claims sheet=2021"' in refused(workbook({"2020": PLAIN[:6], "2021": PLAIN}))


@pytest.mark.parametrize(
    ("header", "when"),
    [
        ("Valuation date", lambda n: datetime.date(2022 + n, 12, 31)),
        ("As at", lambda n: f"31/12/{2022 + n}"),
        ("Evaluation year", lambda n: 2022 + n),
        ("Development month", lambda n: 12 * n + 12),
    ],
)
def test_a_row_for_each_valuation(header, when):
    rows = [
        [claim, date, loss * share, when(n)] for n, share in ((0, 1.5), (2, 1), (1, 1)) for claim, date, loss in ROWS
    ]
    inputs = read([[*HEADER, header], *rows])
    assert pairs(inputs) == CLEAN
    earlier = inputs.listing.left_out["An earlier valuation"]
    assert (len(earlier), round(sum(earlier))) == (14, 29_909_879)
    payments = [[claim, date, loss / 3**n, when(n)] for n in range(3) for claim, date, loss in ROWS]
    assert "may be movements" in refused([[*HEADER, header], *payments])
    assert "row 23" in refused([[*HEADER, header], *rows, ROWS[0]])


@pytest.mark.parametrize("heading", ["{}", "Underwriting year {}", "Exercice {}:"])
def test_years_as_section_headings(heading):
    rows = [
        row
        for year, some in UNDATED.items()
        for row in ([heading.format(year)], *some, ["Total", sum(loss for _, loss in some)], [])
    ]
    assert claims_of([["Claim", "Loss"], *rows]) == claims_of(workbook([["Claim", "Loss"], *rows])) == CLEAN
    each_headed = [row for year, some in UNDATED.items() for row in ([heading.format(year)], ["Claim", "Loss"], *some)]
    assert claims_of(each_headed) == CLEAN


@pytest.mark.parametrize(
    ("start", "end"),
    [("Loss Date From", "Loss Date To"), ("Loss start date", "Loss end date"), ("Schadentag von", "Schadentag bis")],
)
def test_a_loss_that_lasts_is_dated_by_its_start(start, end):
    rows = [[end, start, "Loss"], *([date + datetime.timedelta(90), date, loss] for _, date, loss in ROWS)]
    assert claims_of(rows) == CLEAN


@pytest.mark.parametrize("header", ["Injury Date", "AccDate", "Begin Date", "Event Start", "dateOfLoss"])
def test_the_date_of_loss_is_told_from_that_of_the_report(header):
    assert claims_of([["Reported", header, "Loss"], *(["2023-01-05", *row[1:]] for row in ROWS)]) == CLEAN


@pytest.mark.parametrize(
    "header",
    ["Insured Loss", "Reported Loss", "Original Cost", "Property Damage", "Ultimate", "UNL", "Loss & ALAE", "Claim"],
)
def test_headers_of_the_loss_that_are_not_known_whole(header):
    assert claims_of([["ClaimNum", "Origin Year", header], *([f"C{n}", *row] for n, row in enumerate(CLEAN))]) == CLEAN


@pytest.mark.parametrize("header", [["Year", "EventID", "Loss"], ["Period", "Peril", "Loss"]])
def test_simulated_years_are_a_year_loss_table(header):
    book = workbook([header, [3, 1, 500], [7, 2, 300], [7, 3, 200], [19, 4, 1000]])
    assert read(book, "Periods=20").treaty.table.totals.mean() == 100
    assert "Set Periods" in refused(book)


def test_several_estimates_of_one_event_are_never_added():
    top = ["Period", "PeriodWeight", "EventId"]
    moments = [[*top, "SampleType", "MeanLoss", "SDLoss"], [2, 0.1, 5, 1, 900, 0], [2, 0.1, 5, 2, 880, 40]]
    assert read(moments).treaty.table.totals.mean() == 90
    quantiles = [[*top, "Quantile", "Loss"], [2, 0.1, 5, 0.5, 900], [2, 0.1, 5, 0.9, 1500]]
    assert "several quantiles (0.5, 0.9)" in refused(quantiles)
    assert "its 0.5 Quantile" in notes(read(quantiles[:2]))


def test_bare_rates_of_inflation_are_told_from_levels():
    rows = [["Land", 2018, 2019, 2020, 2021], ["Atlantis", 4, 1, 5, 2]]
    levels = [year.index for year in read(years=rows, columns=["index=Atlantis"]).treaty.years]
    assert levels == pytest.approx([104, 105.04, 110.292, 112.49784])


def test_a_policy_whose_cost_equals_those_above_is_no_total():
    rows = [
        ["Policy", "Claims", "Cost"],
        [71, 1, 80],
        [72, 0, 0],
        [73, 1, 80],
        [74, 0, 0],
        [75, 2, 160],
        [None, 4, 320],
    ]
    assert read_counts(Sources(grids(rows)))[1].tolist() == [2, 2, 1]


def test_short_headers_of_policies():
    _, (one,), _ = read_classes(Sources(grids([["Class", "Expo", "NbClaim", "ClaimAmt"], ["A", 0.5, 2, 900]])))
    assert (one.exposure, one.claims, one.cost) == (0.5, 2, 900)


@pytest.mark.parametrize("reader", [read_classes, read_counts])
def test_tariff_cells_get_one_message(reader):
    rows = [["Class", "Exposure", "Claims", "Cost"], *(["AB"[n % 2], 9000, 400 * n, 5e5 * n] for n in range(1, 9))]
    with pytest.raises(InputError, match=r"^[^\n]*Rows must be single policies[^\n]*$"):
        reader(Sources(grids(rows)))


def test_a_web_page_saved_as_xls():
    page = """<html><head><title>Report 5</title><style>td {color: red}</style></head><body><h1>In EUR&nbsp;000s</h1>
    <table><tr><th rowspan=2>Year<th colspan=2>Amount<tr><th>Paid<th>Out<b>standing</b>
    <tr><td rowspan=2>2019</td><td>1,200.50</td><td x:num="10.25">10</td></tr>
    <tr style="display:none"><td>700</td><td>&nbsp;</td></tr><tr><td>2020<td>800<td>5</table></body></html>"""
    inputs = read(page)
    assert pairs(inputs) == [(2019, 1_210_750), (2019, 700_000), (2020, 805_000)]
    assert "1 row hidden" in notes(inputs)


def test_claims_with_no_amount_are_left_out_in_one_step():
    rows = [HEADER, ["C-1", ROWS[0][1], "NA"], *ROWS, ["C-2", ROWS[0][1], None]]
    assert 'all 2 claims with no amount, add --set "Unknown amounts=leave out"' in refused(rows)
    inputs = read(rows, "Unknown amounts=leave out")
    assert pairs(inputs) == CLEAN
    assert "row 2, column C: 2 claims with no amount left out" in notes(inputs)
    for kept in (["C-3", ROWS[0][1], "about 900"], ["C-3", ROWS[0][1], "#REF!"], ["C-3", ROWS[0][1], None, 900]):
        assert "!C11" in refused(workbook([*rows, kept]), "Unknown amounts=leave out")


def test_a_date_that_is_merged_over_a_blank_row_makes_no_claim():
    book = workbook([HEADER, ROWS[0], [], *ROWS[1:]], lambda sheet: sheet.merge_cells("B2:B3"))
    assert claims_of(book) == CLEAN


def test_a_sheet_and_its_copy_are_one_listing():
    assert claims_of(workbook({"Edited": PLAIN, "Original": [["Acme"], HEADER, *ROWS]})) == CLEAN
    sums = [[year, sum(row[1] for row in rows)] for year, rows in UNDATED.items()]
    assert claims_of(workbook({"A": [PLAIN[0], *sums], "B": PLAIN})) == CLEAN


def test_sheets_by_year_of_settlement_are_parts_and_not_valuations():
    sheets = {
        "2022": [HEADER[1:], *(row[1:] for row in ROWS[:4])],
        "2023": [HEADER[1:], *(row[1:] for row in ROWS[4:])],
    }
    assert claims_of(workbook(sheets)) == CLEAN


def test_a_column_that_is_empty_throughout_gives_way_to_one_with_amounts():
    inputs = read([["Year", "Total incurred", "Awarded"], *([year, None, loss] for year, loss in CLEAN)])
    assert pairs(inputs) == CLEAN
    assert '"Awarded" (column C) as the loss' in notes(inputs)
