"""Import listing: the add-in's VBA in the interpreter, and the real job on a real file."""

import openpyxl
import pytest

YES, NO = 6, 7


@pytest.fixture
def opened(excel, tmp_path):
    def open_with(sheets):
        book = openpyxl.Workbook()
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "treaty.xlsx")
        (tmp_path / "sinistres é.csv").write_text("Exercice;Montant\n2019;1 250,5\n2020;730\n")
        excel.open(tmp_path / "treaty.xlsx")
        excel.application.to_open = str(tmp_path / "sinistres é.csv")
        return excel

    return open_with


def cell(excel, sheet, address):
    return excel.value(f'ActiveWorkbook.Worksheets("{sheet}").Range("{address}").Value2')


@pytest.mark.parametrize(("answer", "loss"), [(YES, 1250.5), (NO, 500)])
def test_claims_are_replaced_only_if_the_user_agrees(opened, answer, loss):
    excel = opened({"claims": [["Year", "Loss"], [2018, 500]]})
    excel.excel.answer_dialogs(answer)
    said = excel.press("import_listing")
    assert 'Replace the claims on "claims" with those of sinistres é.csv?' in said
    assert (cell(excel, "claims", "B2"), "Imported 2 rows" in said) == (loss, answer == YES)


def test_an_empty_sheet_is_filled_unasked(opened):
    excel = opened({"Claims": [["Year", "Loss"]]})
    assert excel.press("import_listing").startswith("Imported 2 rows")
    assert (cell(excel, "Columns", "B6"), cell(excel, "Columns", "G6")) == ("Montant", "Loss")


def test_a_users_own_columns_sheet_is_kept(opened):
    excel = opened({"Claims": [], "Columns": [["Mine", 1]]})
    assert "this sheet is your own" in excel.press("import_listing")


def test_outside_a_pricing_workbook_a_new_one_opens(opened):
    excel = opened({"Notes": [["Mine"]]})
    assert "in a new workbook" in excel.press("import_listing")
    assert cell(excel, "Claims", "B2") == 1250.5


def test_choosing_no_file_changes_nothing(opened):
    excel = opened({"Claims": []})
    excel.application.to_open = False
    assert excel.press("import_listing") == ""
    assert excel.application.status_bar == "Cancelled. Nothing was changed."


def test_a_web_address_from_the_dialog_gets_the_cure(opened):
    excel = opened({"Claims": []})
    excel.application.to_open = "https://firm.example/Shared Documents/claims.csv"
    assert "Save a copy here" in excel.press("import_listing")
