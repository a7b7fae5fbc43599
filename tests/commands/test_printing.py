"""What heads each printed page."""

import io

import openpyxl
import pytest

from pricing_addin.examples import workbook_pages
from pricing_addin.reports.drawing.page import Column, Page
from pricing_addin.reports.drawing.xlsx import render


def sheets(pages):
    return openpyxl.load_workbook(io.BytesIO(render(pages, is_output=False)))


def test_input_tables_repeat_their_headers():
    book = sheets(workbook_pages(None))
    for name, first in (("Claims", "Claim"), ("Layers", "Name"), ("Years", "Year"), ("Policies", "Class")):
        assert (book[name].print_title_rows, book[name]["A4"].value) == ("$4:$4", first)


@pytest.mark.parametrize(("more", "repeated"), [(False, "$9:$9"), (True, None)])
def test_only_a_closing_table_lends_its_header_to_later_pages(more, repeated):
    page = Page("Result", [20, 20])
    page.title("Result", "Two tables")
    for heading, count in (("Short", 1), ("Long", 200)):
        page.heading(heading)
        page.table([Column("Rank", range(count))])
    if more:
        page.heading("Remarks")
    assert sheets([page])["Result"].print_title_rows == repeated


def test_the_blank_template_says_where_to_start_and_folds_what_a_treaty_does_not_need():
    def hidden(sheet):
        return {cell.value for cell in sheet["A"] if sheet.row_dimensions[cell.row].hidden}

    blank, motor = (sheets(workbook_pages(example)[:1])["Treaty"] for example in (None, "motor"))
    assert "only Claims and Layers" in blank["A2"].value
    assert {"Threshold method", "Distortion", "Inuring"} <= hidden(blank)
    assert not {"EPI", "Brokerage", "Inflation"} & hidden(blank)
    assert "Threshold method" not in hidden(motor)
