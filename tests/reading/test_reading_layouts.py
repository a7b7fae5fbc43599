"""Where the table is, what its headers mean, and which of its rows are claims."""

import pytest
from listings import (
    CLEAN,
    DATES,
    HEADER,
    LOSSES,
    PLAIN,
    ROWS,
    TOTAL,
    claims_of,
    notes,
    pairs,
    read,
    refused,
    text,
    workbook,
)

YEAR_SUMS = {2019: 1_980_000.5, 2020: 3_903_700.25, 2021: 6_080_250.75}
SPLIT = [[claim, date, loss - 1000, 1000, loss] for claim, date, loss in ROWS]
ACROSS = [[2019, 2020, 2021], [LOSSES[0], LOSSES[2], LOSSES[5]], [LOSSES[1], LOSSES[3], LOSSES[6]], [None, LOSSES[4]]]
both_ways = pytest.mark.parametrize("write", [text, workbook])


def by_year(rows, after=lambda year: [], before=lambda year: []):
    return [
        row
        for year in YEAR_SUMS
        for row in (
            *before(year),
            *(row for row, (own, _) in zip(rows, CLEAN, strict=True) if own == year),
            *after(year),
        )
    ]


def subtotalled(row_of, header=HEADER, rows=ROWS):
    return [header, *by_year(rows, lambda year: [row_of(year, YEAR_SUMS[year])])]


def described(*descriptions):
    return [[*row, descriptions[n % len(descriptions)]] for n, row in enumerate(ROWS)]


LAYOUTS = {
    "titles": [["Acme Insurance"], ["Large losses as at 31/12/2022"], [], [], HEADER, *ROWS],
    "a title of claims above 500k": [["Claims above 500k"], HEADER, *ROWS],
    "a title of claims above EUR 0.5m": [["Claims > EUR 0.5m, XL 5m xs 1m"], HEADER, *ROWS],
    "a title of half a million": [["Losses in excess of half a million"], HEADER, *ROWS],
    "a title of one million": [["Sinistres supérieurs à un million d'euros"], HEADER, *ROWS],
    "a title above 500 000": [["Schäden über 500 000 EUR"], ["Sinistri oltre 500 mila euro"], HEADER, *ROWS],
    "a title with a threshold in k€": [["Seuil de déclaration : 500 k€"], ["Priorität 1 Mio. EUR"], HEADER, *ROWS],
    "a cedant with initials": [["M&M Insurance (K. Smith)"], ["Mille Miglia Assicurazioni"], HEADER, *ROWS],
    "a French author": [["Établi par M. Dupont"], ["Dates (jj/mm/aaaa)"], HEADER, *ROWS],
    "a block of facts": [
        ["Cedant", "Acme"],
        ["Year", 2022],
        ["Date", "31/12/2022"],
        ["Amount", "EUR"],
        [],
        HEADER,
        *ROWS,
    ],
    "far from the corner": [*[[]] * 40, *([None] * 7 + row for row in [HEADER, *ROWS])],
    "blank rows inside": [HEADER, [], *by_year(ROWS, lambda year: [[], []])],
    "a blank column inside": [[a, None, b, None, c] for a, b, c in [HEADER, *ROWS]],
    "a header in two rows": [["Claim", "Date of", "Gross"], ["number", "loss", "amount"], *ROWS],
    "a header with its unit below": [HEADER, [None, "dd/mm/yyyy", "EUR"], *ROWS],
    "a header in two languages": [["Sinistre", "Date", "Montant"], ["Claim", "Date", "Amount"], *ROWS],
    "a header with line breaks": [["Claim\nno.", "Date of\nloss", "Total\nincurred"], *ROWS],
    "a group header": [["Claim", "Date", "Amount"], [None, None, "Paid", "Reserve", "Total"], *SPLIT],
    "repeated headers": by_year(ROWS, before=lambda year: [HEADER]),
    "repeated pages": by_year(ROWS, lambda year: [[f"Page {year - 2018} of 3"]], lambda year: [["Acme"], HEADER]),
    "headings of years": [HEADER, *by_year(ROWS, before=lambda year: [[f"Underwriting year {year}"]])],
    "headings of bare years": [HEADER, *by_year(ROWS, before=lambda year: [[year]])],
    "notes below": [HEADER, *ROWS, [], ["Notes:"], ["1) Amounts include fees"], ["Source: claims system, 31/12/2022"]],
    "a note under the years": [*PLAIN, [], ["* reopened in 2021"], ["Prepared by J. Smith"]],
    "a signature": [HEADER, *ROWS, [], ["Prepared by", "J. Smith"], ["Printed on", "2023-01-15"]],
    "a total": [HEADER, *ROWS, ["Total", None, TOTAL]],
    "a total under the dates": [HEADER, *ROWS, [None, "TOTAL GÉNÉRAL", TOTAL]],
    "a total with a count": [HEADER, *ROWS, ["Total", "7 claims", TOTAL]],
    "a total of a span": [*PLAIN, ["2019-2021", TOTAL]],
    "a total of all years": [*PLAIN, ["All years", TOTAL]],
    "a total without a label": [HEADER, *ROWS, [None, None, TOTAL]],
    "a rounded total": [*PLAIN, [None, 11_963_952]],
    "a total on top": [HEADER, ["Gesamt", None, TOTAL], *ROWS],
    "statistics": [HEADER, *ROWS, ["Total", None, TOTAL], ["Average", None, TOTAL / 7], ["Count", None, 7]],
    "a number of claims": [HEADER, *ROWS, ["Total", None, TOTAL], ["Number of claims", None, 7]],
    "subtotals": [*subtotalled(lambda year, total: [f"Total {year}", None, total]), ["Grand Total", None, TOTAL]],
    "subtotals without labels": [*subtotalled(lambda year, total: [None, None, total]), [None, None, TOTAL]],
    "subtotals of a German spreadsheet": subtotalled(lambda year, total: [f"{year} Ergebnis", total], PLAIN[0], CLEAN),
    "subtotals that repeat the year": subtotalled(lambda year, total: [year, total], PLAIN[0], CLEAN),
    "subtotals over their rows": [
        HEADER,
        *by_year(ROWS, before=lambda year: [[f"Total {year}", None, YEAR_SUMS[year]]]),
    ],
    "total loss as a description": [[*HEADER, "Description"], *described("Total loss", "Total", "Perte totale")],
    "total loss as the first cell": [["Type", "Date", "Loss"], *(["Total loss", *row[1:]] for row in ROWS)],
    "total or partial as the first cell": [
        ["Type", "Date", "Loss"],
        *([("Total", "Partial")[n % 2], *row[1:]] for n, row in enumerate(ROWS)),
    ],
    "an insured called Total": [
        ["Insured", *HEADER],
        *([("Total", "Total SA", "Acme")[n % 3], *r] for n, r in enumerate(ROWS)),
    ],
    "general average": [[*HEADER, "Cause"], *described("General average", "Average")],
    "claim numbers like amounts": [
        ["Claim", "Date", "Amount"],
        *([2_019_001 + n, *row[1:]] for n, row in enumerate(ROWS)),
    ],
    "loss numbers like amounts": [
        ["Loss no.", "Date", "Incurred"],
        *([750_000 + n, *row[1:]] for n, row in enumerate(ROWS)),
    ],
    "a date of report too": [["Date reported", "Date of loss", "Loss"], *(["2022-02-02", *row[1:]] for row in ROWS)],
    "other amounts": [[*HEADER, "Sum insured", "Deductible", "Ceded loss"], *([*row, 9e6, 5e3, 10] for row in ROWS)],
    "years across": ACROSS,
    "years across with ranks and a total": [
        ["Large losses"],
        *([label, *row] for label, row in zip(["No", 1, 2, 3], ACROSS, strict=True)),
        ["Total", *YEAR_SUMS.values()],
    ],
    "years across with a bare total": [*ACROSS, list(YEAR_SUMS.values())],
}


@both_ways
@pytest.mark.parametrize("name", LAYOUTS)
def test_a_layout(name, write):
    assert claims_of(write(LAYOUTS[name])) == CLEAN


@pytest.mark.parametrize("style", [str, str.upper])
@pytest.mark.parametrize(
    "header",
    [
        "Claim No.;Date of Loss;Paid;O/S;Total Incurred",
        "Claim Ref;DOL;Paid to date;Outstanding reserve;Incurred (100%)",
        "claim_id;loss_date;paid_amt;case_reserve;gross_incurred",
        "ClaimNumber;AccidentDate;TotalPaid;TotalOutstanding;TotalIncurred",
        "Our ref;Loss Dt;Paid FGU;OSLR FGU;Incurred FGU",
        "N° sinistre;Date de survenance;Réglé;Provision;Charge totale",
        "No de dossier;Date du sinistre;Reglements cumules;Reste a payer;Cout total",
        "Référence;Survenance;Payé;SAP;Montant du sinistre",
        "Schaden-Nr.;Schadentag;Zahlungen;Reserve;Gesamtaufwand",
        "Schadennummer;Schadendatum;Bezahlt;Rückstellung;Schadenhöhe",
        "Schadensnummer;Schadensdatum;Zahlung;Schadenreserve;Schadenssumme",
        "Nº siniestro;Fecha de ocurrencia;Pagado;Pendiente;Coste total",
        "Expediente;Fecha del siniestro;Pagos;Reserva;Importe total",
        "N. sinistro;Data di accadimento;Pagato;Riservato;Costo totale",
        "Numero sinistro;Data sinistro;Liquidato;Riserva;Importo del danno",
    ],
)
def test_headers_in_five_languages(header, style):
    inputs = read(text([style(header).split(";"), *SPLIT], ";"))
    assert pairs(inputs) == CLEAN
    assert {"date": 1, "paid": 2, "outstanding": 3, "loss": 4}.items() <= inputs.tables["Claims"].positions.items()


@pytest.mark.parametrize(
    "header",
    [
        "UW Year",
        "U/W Yr",
        "YOA",
        "Year of account",
        "Exercice de survenance",
        "Anfalljahr",
        "Schadenjahr",
        "Año",
        "Anno",
    ],
)
def test_headers_of_the_year(header):
    assert claims_of([[header, "Loss"], *CLEAN]) == CLEAN


def test_paid_and_outstanding_are_added():
    assert claims_of([["Claim", "Date", "Paid", "Outstanding"], *(row[:4] for row in SPLIT)]) == CLEAN


def test_merged_headers_and_years():
    def change(sheet):
        for area in ("A1:A2", "B1:C1", "A3:A4", "A5:A7", "A8:A9"):
            sheet.merge_cells(area)

    rows = [["Year", "Amount"], [None, "Paid", "Outstanding"], *([year, loss - 5, 5] for year, loss in CLEAN)]
    assert claims_of(workbook(rows, change)) == CLEAN


def test_the_table_is_found_on_any_sheet_or_asked_for():
    assert claims_of(workbook({"Cover": [["Acme"]], "Empty": [], "Export": PLAIN})) == CLEAN
    two = workbook({"Fire": PLAIN, "Motor": PLAIN[:3]})
    assert '"Fire" and "Motor"' in refused(two)
    assert claims_of(two, "Claims sheet=motor") == CLEAN[:2]


@pytest.mark.parametrize(
    "rivals", [("Gross loss", "Net loss"), ("Incurred 2021", "Incurred 2022"), ("Montant", "Coût"), ("Loss", "Loss")]
)
def test_two_columns_that_could_be_the_loss(rivals):
    rows = [["Year", *rivals], *([year, 1, loss] for year, loss in CLEAN)]
    assert all(part in refused(rows) for part in (*rivals, "column B", "column C", "--column"))
    assert claims_of(rows, columns=["loss=C"]) == claims_of(rows, "Columns=loss=C") == CLEAN


@pytest.mark.parametrize(
    "header", ["Claim", "Claim number", "Loss ID", "N° sinistre", "Schaden-Nr", "Loss #", "Loss %"]
)
def test_a_claim_number_is_never_the_amount(header):
    rows = [["Year", header, "Wert X"], *([year, 700_000 + n, loss] for n, (year, loss) in enumerate(CLEAN))]
    assert claims_of(rows) == CLEAN
    assert '"Wert X" (column C) as the loss' in notes(read(rows))
    assert "no column headed Loss" in refused([row[:2] for row in rows])
    assert claims_of(rows, columns=["loss=wert x"]) == CLEAN


def test_a_claim_equal_to_the_sum_of_its_neighbours_is_a_claim():
    rows = [(2019, 500), (2019, 700), (2019, 1200), (2020, 800), (2020, 800), (2021, 900)]
    assert claims_of([PLAIN[0], *rows]) == rows
    with_references = [HEADER, *([f"C{n}", f"{year}-05-0{n + 1}", loss] for n, (year, loss) in enumerate(rows))]
    assert claims_of(with_references) == rows


def test_claims_with_their_own_references_are_never_dropped_as_subtotals():
    rows = [(2019, 500), (2019, 500), (2019, 1000), (2020, 1000), (2020, 2000), (2020, 3000)]
    listed = [["Claim", *PLAIN[0], "Include"], *([f"C{n}", *row] for n, row in enumerate(rows))]
    assert "may be a total" in refused(listed)
    assert claims_of([listed[0], *([*row, "Yes"] for row in listed[1:])]) == rows


@pytest.mark.parametrize("words", ["Total loss", "Perte totale", "Totalschaden", "Pérdida total"])
def test_two_equal_total_losses(words):
    rows = [(2019, 500), (2019, 500), (2020, 800)]
    assert claims_of([["Year", "Loss", "Cause"], *([*row, words] for row in rows)]) == rows


@pytest.mark.parametrize("year", [None, "tbc"])
def test_a_claim_without_a_year_is_no_subtotal_or_statistic(year):
    assert "row 3" in refused([PLAIN[0], [2019, 500], [year, 500], [2020, 800]])
    assert "row 3" in refused([[*PLAIN[0], "Cause"], [2019, 500, "Fire"], [year, 700, "General average"], [2020, 800]])


def test_a_row_that_may_be_a_total_waits_for_a_word():
    assert "may be a total" in refused([*PLAIN, [2021, TOTAL]])
    assert claims_of([[*PLAIN[0], "Include"], *CLEAN, [2021, TOTAL, "Yes"]]) == [*CLEAN, (2021, TOTAL)]


def test_a_labelled_total_that_has_a_date_is_left_out():
    assert claims_of([HEADER, *ROWS, ["Total", DATES[-1], TOTAL]]) == CLEAN


def test_development_across_the_years_is_read_if_each_claim_has_a_year():
    rows = [["Claim", "Year", 2019, 2020, 2021], ["A", 2019, 500, 600, 650], ["B", 2020, None, 700, 900]]
    assert claims_of(rows) == [(2019, 650), (2020, 900)]
    assert "development" in refused([["Insured", 2019, 2020, 2021], ["Acme", 500, 600, 650], ["Bolt", None, 700, 900]])


def test_a_second_table_below_is_not_read_as_claims():
    inputs = read([*PLAIN, [], ["Year", "Premium"], [2019, 40e6], [2020, 45e6]])
    assert pairs(inputs) == CLEAN
    assert "2 rows (11, 12) are not read" in notes(inputs)


def test_a_second_table_with_its_columns_in_another_order_is_refused():
    rows = [["Year", "Paid", "Loss"], [2019, 100, 900], [], ["Year", "Loss", "Paid"], [2020, 800, 200]]
    assert "row 4" in refused(rows)


def test_a_summary_over_the_listing_is_not_taken_for_it():
    summary = [["Year", "Total incurred"], *map(list, YEAR_SUMS.items()), []]
    inputs = read([*summary, HEADER, *ROWS])
    assert (pairs(inputs), notes(inputs)) == (CLEAN, "")
    assert "3 rows (2, 3, 4) are left out as a summary" in notes(inputs, "info")
    assert "3 rows (2, 3, 4) are not read" in notes(read([*summary, HEADER, *ROWS[1:]]))


def test_nil_negative_and_repeated_claims():
    inputs = read([HEADER, *ROWS, ["C-8", DATES[0], "-"], ["C-9", DATES[0], "(500)"], ROWS[0]])
    assert pairs(inputs) == [*CLEAN, CLEAN[0]]
    assert inputs.listing.left_out == {"Nil amount": [0], "Negative amount": [-500]}
    assert "Nil amount" in notes(inputs, "info")
    assert all(part in notes(inputs) for part in ("Negative amount", "C-101"))


@pytest.mark.parametrize(
    "row",
    [
        ["C-8", DATES[0], "tbc"],
        ["C-8", DATES[0], None],
        ["C-8", None, 12_345],
        ["C-8", "tbc", "tbc"],
        ["C-8", "unknown", "to be advised"],
        ["Late claim", "not yet known", "to be advised"],
    ],
)
def test_an_unfinished_last_claim_stops_the_run(row):
    assert "row 9" in refused([HEADER, *ROWS, row])


def test_all_bad_cells_are_named_up_to_a_screenful():
    lines = refused([*PLAIN, *[[2020, "tbc"]] * 25]).splitlines()
    assert [line.split(":")[0] for line in lines[:20]] == [f"claims, row {n}, column B" for n in range(9, 29)]
    assert lines[20:] == ["... and 5 more."]


def test_a_subtotal_under_each_lone_claim():
    rows = [PLAIN[0], [2019, 500], [None, 500], [2020, 800], [None, 800], [None, 1300]]
    assert claims_of(rows) == [(2019, 500), (2020, 800)]


@pytest.mark.parametrize("between", [[["Total", TOTAL], []], [[], ["Summary by year"]]])
def test_a_summary_under_the_listing_does_not_double_it(between):
    assert "row 11, column B: the rows from here on" in refused([*PLAIN, *between, *YEAR_SUMS.items()])


def test_fees_beside_paid_and_outstanding_are_not_taken_for_the_loss():
    rows = [["Year", "Paid", "Reserve", "Costs"], [2019, 500, 100, 50], [2020, 300, 200, 40]]
    assert "either could be the loss" in refused(rows)
    assert claims_of(rows, columns=["loss=Costs"]) == [(2019, 50), (2020, 40)]
    assert claims_of([[*rows[0][:3], "Fees"], *rows[1:]]) == [(2019, 600), (2020, 500)]


@pytest.mark.parametrize(
    "top", [[["Year", "Net loss"]], [["Year", "Value"]], [["Year", "Our share"], [None, "Amount"]]]
)
def test_a_loss_that_may_not_be_whole_gets_a_warning(top):
    assert "from the ground up" in notes(read([*top, *CLEAN]))


def test_yearly_sums_get_a_warning():
    assert "one by one" in notes(read([["Year", "Number of claims", "Amount"], [2019, 5, 500], [2020, 7, 700]]))
