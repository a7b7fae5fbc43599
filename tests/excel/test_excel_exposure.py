"""Rating from a profile: the add-in's VBA in the interpreter, and the real job."""

import openpyxl


def test_a_profile_as_it_was_pasted_is_priced(excel, tmp_path):
    book = openpyxl.Workbook()
    sheets = {
        "Treaty": [
            ["Setting", "Value"],
            ["Profile loss ratio", 0.5],
            ["Profile curve", "Y3"],
            ["Simulated years", 100],
        ],
        "Profile": [["Band", "Risks", "Total SI", "GWP"], ["0 - 2m", 90, 6e7, 9e4], ["over 2m", 1, 4e6, 1e4]],
        "Layers": [["Limit", "Retention"], [1e6, 2e6]],
    }
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "treaty.xlsx")
    excel.open(tmp_path / "treaty.xlsx")
    excel.press("price")
    cost = excel.value('ActiveWorkbook.Worksheets("Exposure").Range("C7").Value2')
    assert round(cost, 4) == round(5000 * (0.899396095834434 - 0.7768809053735), 4)  # G at 75% and at 50%
