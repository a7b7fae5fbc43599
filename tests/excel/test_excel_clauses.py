"""Options, premium clauses, inuring and currencies through the Price button's VBA."""

import openpyxl
import pytest

from pricing_addin.formulas.manual import EXAMPLE_RANGES
from support import run_json


def test_the_button_gives_the_figures_of_the_command(excel, tmp_path):
    claims = [[2016 + n % 8, loss, ("EUR", "USD")[n % 2]] for n, loss in enumerate(EXAMPLE_RANGES["Losses"])]
    settings = {"EPI": 1e5, "Currency": "EUR", "Inuring": "Yes", "Simulated years": 500, "Bootstrap samples": 20}
    sheets = {
        "Claims": [["Year", "Loss", "Currency"], *claims],
        "Currencies": [["Currency", "Rate"], ["USD", 0.9]],
        "Layers": [
            ["Limit", "Retention", "Option", "Swing loading", "Swing maximum", "No claims bonus"],
            [2000, 1500, "A", "100/75", 0.05],
            [2000, 1500, "B", None, None, 0.2],
        ],
        "Proportional": [["Setting", "Value"], ["Type", "quota share"], ["Cession", 0.25]],
        "Treaty": [["Setting", "Value"], *settings.items()],
    }
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "treaty.xlsx")
    excel.open(tmp_path / "treaty.xlsx")
    assert excel.press("price") == ""
    found = run_json("price", tmp_path / "treaty.xlsx")
    expected = {
        "Quote_EPI": 75_000,
        "Layer1_SwingRate": found["layers"][0]["swing_rate"],
        "Layer2_PureRate": found["layers"][1]["pure_rate"],
        "Option2_Net": found["options"][1]["cedant"]["net"],
    }
    shown = {name: excel.value(f'ActiveWorkbook.Names("{name}").RefersToRange.Value2') for name in expected}
    assert shown == pytest.approx(expected)
