"""What a reader sees on the printed pages."""

import io
import zipfile

import openpyxl
import pytest

from pricing_addin.examples import workbook_pages
from pricing_addin.reports.drawing.page import Column, Page
from pricing_addin.reports.drawing.xlsx import render
from support import run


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


def test_the_quotes_chart_names_a_layer_by_its_whole_terms(tmp_path):
    listing = tmp_path / "claims.csv"
    listing.write_text("Year,Loss\n" + "".join(f"{2018 + n % 7},{900_000 + 23_000 * n * n}\n" for n in range(24)))
    quick = ("--set", "Simulated years=100", "--set", "Bootstrap samples=20")
    assert run("price", "--claims", listing, "--layer", "2500000 xs 1000000", *quick).exit_code == 0
    with zipfile.ZipFile(tmp_path / "claims.priced.xlsx") as book:
        assert b">2.5m xs 1m<" in book.read("xl/charts/chart1.xml")


def test_no_collapsed_mark_follows_an_open_group():
    """Calc would close that group, and hide what is typed in it."""
    page = Page("Treaty", [20], is_input=True, folded_rows={1: False, 3: True, 5: True})
    rows = sheets([page])["Treaty"].row_dimensions
    assert [bool(rows[number].hidden) for number in (2, 4, 6)] == [False, True, True]
    assert [bool(rows[number].collapsed) for number in (1, 3, 5)] == [False, False, True]
