"""`new --claims`: a cedant's file onto Claims and Columns, and from there to the same price."""

import datetime

import openpyxl
import pytest

from pricing_addin.errors import InputError
from pricing_addin.reading.formats.files import read_grids
from pricing_addin.reading.sheets.sources import Sources
from pricing_addin.reading.sheets.treaty import read_treaty
from support import refusal, run

CLAIMS = [(2019, 1250.5), (2019, 730), (2020, 2400.25), (2020, 615), (2021, 980)]
IN_FULL = [(year, 1000 * loss) for year, loss in CLAIMS]
DATED = [[f"C{n}", datetime.date(year, 3, 14 + n), loss] for n, (year, loss) in enumerate(CLAIMS)]


def listing(folder, sheets, change=lambda sheet: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    change(book.worksheets[0])
    book.save(folder / "listing.xlsx")
    return folder / "listing.xlsx"


def imported(source, *flags):
    result = run("new", source.with_name("treaty.xlsx"), "--claims", source, *flags)
    assert result.exit_code == 0, result.stderr
    return source.with_name("treaty.xlsx"), result.stdout


def claims_in(path):
    return [(one.year, one.loss) for one in read_treaty(Sources(read_grids(path)), needs_layers=False).treaty.claims]


def use(path, setting=None, **by_letter):
    book = openpyxl.load_workbook(path)
    for row in book["Columns"].iter_rows(min_row=5):
        row[6].value = by_letter.get(row[0].value, row[6].value)
    next(row for row in book["Treaty"].iter_rows() if row[0].value == "Columns")[1].value = setting
    book.save(path)


def test_hidden_rows_merged_cells_and_formats_count(tmp_path):
    def dress(sheet):
        sheet.merge_cells("A2:A3")
        sheet.row_dimensions[4].hidden = True
        for cell in sheet["B"][1:]:
            cell.number_format = '#,##0" k€"'

    rows = [["Year", "Loss", "Insured"], *([*claim, "Acme"] for claim in CLAIMS)]
    path, said = imported(listing(tmp_path, {"Export": rows}, dress))
    assert claims_in(path) == IN_FULL
    assert "1 row hidden" in said
    assert [cell.value for cell in openpyxl.load_workbook(path)["Claims"][3]] == [2019, 730, "Acme"]


def test_a_text_file_becomes_numbers_and_dates_and_its_text_stays_text(tmp_path):
    lines = [f"00{n};{date:%d.%m.%Y};{str(loss).replace('.', ',')};=1+1" for n, (_, date, loss) in enumerate(DATED)]
    (tmp_path / "in.csv").write_text("\n".join(["Schaden-Nr;Schadentag;Aufwand;Text", *lines]))
    path, _ = imported(tmp_path / "in.csv")
    cells = openpyxl.load_workbook(path)["Claims"][2]
    assert [cell.value for cell in cells] == ["000", datetime.datetime(2019, 3, 14), 1250.5, "=1+1"]
    assert cells[3].data_type == "s"
    assert claims_in(path) == CLAIMS


def test_a_drop_down_settles_a_doubt_and_the_setting_wins_over_it(tmp_path):
    rows = [["Ref", "Date", "Gross loss", "Net loss"], *([*row, row[2] / 2] for row in DATED)]
    path, said = imported(listing(tmp_path, {"Export": rows}))
    assert "Before you price" in said
    sheet = openpyxl.load_workbook(path)["Columns"]
    assert [cell.value for cell in sheet[7]][:5] == [
        "C",
        "Gross loss",
        "amounts: is it the loss?",
        "1250.5; 730; 2400.25",
        5975.75,
    ]
    assert any("Not used" in rule.formula1 and "G7" in rule.sqref for rule in sheet.data_validations.dataValidation)
    with pytest.raises(InputError, match="Use as"):
        claims_in(path)
    use(path, C="Loss")
    assert claims_in(path) == CLAIMS
    use(path, "loss=Net loss")
    assert claims_in(path) == [(year, loss / 2) for year, loss in CLAIMS]
    use(path, D="Loss")
    with pytest.raises(InputError, match="Columns!G8: Columns!G7 is used as Loss already"):
        claims_in(path)


def test_a_column_can_be_taken_out_of_use(tmp_path):
    rows = [["Ref", "Date", "Loss", "Year"], *([*row, 2018] for row in DATED)]
    path, _ = imported(listing(tmp_path, {"Export": rows}))
    assert claims_in(path) == [(2018, loss) for _, loss in CLAIMS]
    use(path, D="Not used")
    assert claims_in(path) == CLAIMS


def test_flags_are_kept_in_the_workbook(tmp_path):
    rows = [["Ref", "Date", "Gross loss", "Net loss"], *([*row, 1] for row in DATED)]
    source = listing(tmp_path, {"Old": rows[:3], "New": rows})
    path, _ = imported(source, "--column", "loss=C", "--set", "Claims unit=1000", "--set", "Claims sheet=New")
    assert claims_in(path) == IN_FULL


def test_several_sheets_become_one(tmp_path):
    sheets = {str(year): [["Loss (000s)"], *([loss] for own, loss in CLAIMS if own == year)] for year, _ in CLAIMS}
    assert claims_in(imported(listing(tmp_path, sheets))[0]) == IN_FULL


def test_several_sheets_keep_the_columns_that_are_not_read(tmp_path):
    def sheet(year, title, unit):
        rows = ([ref, day, "Acme", unit * loss, unit * loss / 2] for ref, day, loss in DATED if day.year == year)
        return [[title], [], ["Claim", "Date", "Insured", "Incurred", "Qwop"], *rows]

    sheets = {str(year): sheet(year, "Amounts in thousands", 1) for year in (2019, 2020, 2021)}
    path, _ = imported(listing(tmp_path, sheets))
    assert claims_in(path) == IN_FULL
    assert [cell.value for cell in openpyxl.load_workbook(path)["Claims"][6]][2:] == [980_000, "Acme", 490]
    use(path, C="Not used", E="Loss")
    assert claims_in(path) == [(year, loss / 2) for year, loss in IN_FULL]


def test_a_sum_of_columns_is_imported_whole(tmp_path):
    rows = [["Year", "Building", "Contents"], *([year, loss - 100, 100] for year, loss in CLAIMS)]
    assert claims_in(imported(listing(tmp_path, {"Export": rows}), "--column", "loss=Building+Contents")[0]) == CLAIMS


def test_what_a_copy_would_hide_stops_the_import(tmp_path):
    rows = [["Ref", "Date", "Gross loss", "Net loss"], *([*row, 1] for row in DATED)]
    source = listing(tmp_path, {"Export": rows, "Cover": [["All amounts in EUR thousands"]]})
    assert "could each be the loss" in refusal("new", tmp_path / "treaty.xlsx", "--claims", source)
    assert not (tmp_path / "treaty.xlsx").exists()


def test_no_workbook_is_replaced_unasked(tmp_path):
    source = listing(tmp_path, {"Export": [["Year", "Loss"], *CLAIMS]})
    path, _ = imported(source)
    assert "not replaced" in refusal("new", path, "--claims", source)
    assert "input" in refusal("new", source, "--claims", source, "--force")
