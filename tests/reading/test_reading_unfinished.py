"""Files that are one step from a price: unfinished claims, a loss in parts, and R's row names."""

import re

import pytest
from listings import CLEAN, HEADER, ROWS, claims_of, notes, pairs, read, refused, workbook

PARTS = [
    ["Date", "Qwop", "Zzyk"],
    *([date, loss - 1000 * n, 1000 * n or None] for n, (_, date, loss) in enumerate(ROWS)),
]


@pytest.mark.parametrize("date", [None, "unknown", "31/02/2020", "00/00/0000"])
def test_claims_with_no_date_are_left_out_in_one_step(date):
    rows = [HEADER, *ROWS[:3], ["C-1", date, 4000], *ROWS[3:], ["C-2", date, 500]]
    assert 'all 2 claims with no year or date, add --set "Unknown dates=leave out"' in refused(rows)
    inputs = read(rows, "Unknown dates=leave out")
    assert pairs(inputs) == CLEAN
    assert inputs.listing.left_out == {"No year or date": [4000, 500]}
    assert notes(inputs).endswith("2 claims with no year or date left out, from this one on. They total 4,500.")


def test_the_first_line_of_a_refusal_has_every_setting_that_is_needed():
    rows = [HEADER, *ROWS, *([f"D-{n}", ROWS[0][1], "tbc"] for n in range(30)), ["C-2", None, 500]]
    settings = re.findall('--set "([^"]*)"', refused(rows).splitlines()[0])
    assert claims_of(rows, *settings) == CLEAN


def test_a_date_that_can_be_mended_is_never_left_out():
    rows = [["Date", "Loss"], ["2019-03-14", 900], ["2019-05-14", 800], ["2020-03-14", 700], ["03/04/2019", 600]]
    assert "Set Date order" in refused(rows, "Unknown dates=leave out", "Inception month=4")
    assert "#REF!" in refused([HEADER, *ROWS, ["C-1", "#REF!", 500]], "Unknown dates=leave out")
    assert "too many to leave out" in refused(
        [HEADER, *ROWS, *(["D", "5 Qwop 2019", 17**n] for n in range(8))], "Unknown dates=leave out"
    )


@pytest.mark.parametrize("choice", ["loss=Qwop+Zzyk", "loss=C + B", "paid=Zzyk+B"])
def test_a_loss_may_be_the_sum_of_columns(choice):
    assert "as in loss=Qwop+Zzyk." in refused(PARTS)
    assert claims_of(PARTS, columns=[choice]) == CLEAN


def test_each_column_of_a_sum_has_its_own_unit_and_faults():
    rows = [["Year", "Building (000s)", "Contents"], [2019, 1200, 500], [2020, 700, 250], ["Total", 1900, 750]]
    choice = ["loss=B+C"]
    assert claims_of(workbook(rows), columns=choice) == [(2019, 1_200_500), (2020, 700_250)]
    assert "row 2, column C" in refused([rows[0], [2019, 1200, "tbc"], rows[2]], columns=choice)
    assert "would count twice" in refused(rows, columns=["loss=C+Contents"])


def test_a_flag_replaces_all_of_a_sum_that_is_set():
    assert claims_of(PARTS, "Columns=loss=Qwop+Zzyk", columns=["loss=Qwop"])[1] == (2019, 729_000)


@pytest.mark.parametrize(("gap", "quote"), [(" ", '"'), ("\t", '"'), (",", '"'), (";", '"'), ("\t", ""), (" ", "")])
def test_row_names_have_no_header(gap, quote):
    lines = ["'year' 'loss' 'paid'", *(f"'{n}' {year} {loss} 0" for n, (year, loss) in enumerate(CLEAN, 1))]
    assert claims_of("\n".join(lines).replace(" ", gap).replace("'", quote)) == CLEAN


def test_a_comma_in_every_amount_is_not_taken_for_row_names():
    assert "more cells than the header" in refused("No,Year,Loss\n1,2019,1,250\n2,2020,2,300\n3,2020,4,100")


def test_a_refusal_offers_the_amounts_that_its_headers_speak_against_too():
    rows = [["Date", "Qwop", "Zzyk", "Fee charged"], *([day, loss / 7, loss / 3, loss] for _, day, loss in ROWS)]
    assert re.findall('--column "loss=([^"]*)"', refused(rows)) == ["Qwop", "Zzyk", "Fee charged"]


def test_the_offer_of_a_column_with_blanks_has_both_flags():
    rows = [[*HEADER[:2], "Qwop", "Zzyk"], *([*row, row[2] / 3] for row in ROWS), ["C-1", ROWS[0][1], None, 900]]
    (line,) = (line for line in refused(rows).splitlines() if "--set" in line)
    choice, setting = re.findall('--(?:column|set) "([^"]*)"', line)
    assert claims_of(rows, setting, columns=[choice]) == CLEAN


def test_a_unit_in_place_of_an_amount_is_never_left_out():
    rows = [HEADER, *ROWS[:3], ["C-1", "dd/mm/yyyy", "thousands"], *ROWS[3:]]
    assert "row 5" in refused(rows, "Unknown amounts=leave out", "Unknown dates=leave out")


def test_a_row_of_dashes_is_no_claim():
    assert claims_of([HEADER, [None, None, "-"], *ROWS, ["-", "-", "-"]]) == CLEAN


def test_serial_numbers_under_an_unknown_header_are_offered_as_dates():
    rows = [["Qwop", "Loss"], *([day.toordinal() - 693_594, loss] for _, day, loss in ROWS)]
    assert claims_of(rows, columns=re.findall('--column "([^"]*)"', refused(rows))) == CLEAN


def test_a_long_description_with_commas_is_not_taken_for_swallowed_rows():
    names = "Smith v. City,\nOfficers Ames (no. 6311), Bell (no. 1788), Cole (no. 1213), and Dunn"
    assert claims_of([[*HEADER, "Case"], *([*row, names] for row in ROWS)]) == CLEAN
