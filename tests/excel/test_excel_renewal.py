"""Renew, Compare and the offer: the add-in's VBA in the interpreter, and the real jobs."""

import pytest

from commands.workbook_tools import write_csv
from rollover.rollover_cases import rows_of, saved, treaty, with_column


@pytest.fixture
def old(tmp_path):
    return saved(tmp_path, "old", with_column(treaty(), "Layers", "Commercial rate", 0.03))


def cell(excel, sheet, address):
    return excel.value(f'ActiveWorkbook.Worksheets("{sheet}").Range("{address}").Value2')


@pytest.mark.parametrize("has_listing", [True, False])
def test_renew_opens_next_year_s_workbook_with_or_without_a_listing(excel, old, tmp_path, has_listing):
    excel.open(old)
    listing = write_csv(tmp_path / "new.csv", [*treaty()["Claims"], ["N", 2025, 2000]])
    excel.application.to_open = has_listing and str(listing)
    said = excel.press("renew")
    assert said.startswith("Renewed for 2026.")
    assert ("1 claim new" in said) == has_listing
    assert cell(excel, "To update", "A1") == "To update"


def test_compare_places_change(excel, old, tmp_path):
    excel.open(saved(tmp_path, "new", with_column(treaty(), "Layers", "Commercial rate", 0.033)))
    excel.application.to_open = False
    assert (excel.press("compare"), excel.application.status_bar) == ("", "Cancelled. Nothing was changed.")
    excel.application.to_open = str(old)
    assert excel.press("compare") == ""
    first = next(row for row in cell(excel, "Change", "A1:H12") if row[0] == "First")
    assert first[-1] == pytest.approx(0.1)


def test_the_offer_is_saved_as_a_workbook_or_exported_from_its_own_sheet(excel, old, tmp_path):
    excel.open(old)
    excel.application.save_as = str(tmp_path / "offer.xlsx")
    assert excel.press("offer_workbook") == ""
    assert {row[0]: row[1:2] for row in rows_of(tmp_path / "offer.xlsx", "Offer")}["Rate on EPI"] == [0.03]
    excel.application.save_as = str(tmp_path / "offer.pdf")
    assert excel.press("export_offer") == ""
    assert [event[1].name for event in excel.events if event[0] == "ExportAsFixedFormat"] == ["Offer"]
