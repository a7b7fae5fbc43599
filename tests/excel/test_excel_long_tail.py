"""Optional sheets through the add-in's VBA, in the interpreter."""

import openpyxl

from calc.calc_treaties import EXAMPLE_TERMS, small_treaty
from pricing_addin.reading.sheets.roles import MARK


def test_development_is_added_and_a_spent_result_sheet_is_removed(excel, tmp_path):
    path = small_treaty(tmp_path, *EXAMPLE_TERMS)
    book = openpyxl.load_workbook(path)
    book.create_sheet("Developed").append(["My own notes"])
    book.create_sheet("Developed (2)").append(["Developed", MARK])
    book.save(path)
    excel.open(path)
    assert excel.press("add_development") == ""
    assert excel.press("price") == ""
    count = excel.value("ActiveWorkbook.Worksheets.Count")
    names = [excel.value(f"ActiveWorkbook.Worksheets({n + 1}).Name") for n in range(count)]
    assert [name for name in names if name.startswith("Develop")] == ["Developed", "Development"]
