"""A whole renewal in real Calc, as the manual walks through it."""

import pytest

from calc.calc_treaties import QUICK, pdf_pages
from rollover.test_offer import WORDS
from support import WORKBOOKS, run_json

pytestmark = pytest.mark.slow

ROWS = [(f"K{n}", 2018 + n % 7, 900 + 23 * n * n) for n in range(24)]


def listing(path, rows):
    path.write_text("Claim no;Year;Incurred\n" + "".join(f"{name};{year};{loss}\n" for name, year, loss in rows))
    return path


def press(book, button, target=""):
    result = book.press(button, target)
    assert result.ok, result.message
    return result.message


def test_import_price_offer_renew_price_compare(calc, open_book, tmp_path):
    old = open_book(WORKBOOKS / "underwriting.xlsx")
    press(old, "import_listing", listing(tmp_path / "2025.csv", ROWS))
    old["Layers.A5"] = [["First", 3000, 3000]]
    for name, value in (QUICK | {"EPI": 100_000, "Inflation": 0.03, "Brokerage": 0.1, "Tail law": "auto"}).items():
        old[old.find("Treaty", name, right=1)] = value
    press(old, "price")
    old[old.find("Quote", "Own commercial rate", down=1)] = 0.0777
    for button in ("export_offer", "offer_workbook"):
        press(old, button, tmp_path)
    ((_, text),) = pdf_pages(tmp_path / "underwriting Offer.pdf")
    assert "7.7700%" in text
    assert not [word for word in WORDS.split("|") if word in text.lower()]
    assert b"Claims" not in (tmp_path / "underwriting Offer.pdf").read_bytes()
    assert (tmp_path / "Offer.xlsx").exists()
    old_path, cells = old.save_as(tmp_path / "2025.xlsx"), old.rows("Layers")

    rows = [*ROWS[1:-1], ("K23", 2020, 5000), ("N1", 2025, 4000), ("N2", 2025, 1500)]
    assert "2 claims new, 1 moved, 1 vanished" in press(old, "renew", listing(tmp_path / "2026.csv", rows))
    assert old.rows("Layers") == cells
    (new,) = (
        book
        for book in calc.books()
        if book.document.supportsService("com.sun.star.sheet.SpreadsheetDocument") and "To update" in book.sheet_names
    )
    try:
        press(new, "price")
        assert (new["Quote_CoverYear"], new["Layer1_ExpiringRate"]) == (2026, pytest.approx(0.0777))
        new[new.find("Quote", "Own commercial rate", down=1)] = 0.0777 * 1.05
        assert new["Layer1_ChangeOnExpiring"] == pytest.approx(0.05)
        for _ in range(2):
            press(new, "compare", old_path)
        (layer,) = run_json("compare", old_path, new.save_as(tmp_path / "2026.xlsx"))["layers"]
        shown = {row[0]: row[1] for row in new.rows("Change")}
        assert [shown[step[0].upper() + step[1:]] for step in layer["steps"]] == pytest.approx(
            [*layer["steps"].values()]
        )
        assert (shown["New technical rate"], len(new.charts("Change"))) == (
            pytest.approx(new["Layer1_TechnicalRate"]),
            1,
        )
    finally:
        new.document.close(True)
