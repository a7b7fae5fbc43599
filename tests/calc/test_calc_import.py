"""Import listing in real Calc."""

from support import WORKBOOKS

LISTING = "".join(f"{2016 + n % 6};{900 + 37 * n * n},5;{400 + n},25\n" for n in range(18))


def test_a_listing_is_imported_and_a_drop_down_settles_its_doubt(open_book, tmp_path):
    book, listing = open_book(WORKBOOKS / "underwriting.xlsx"), tmp_path / "listing.csv"
    listing.write_text(f"Year;Gross loss;Net loss\n{LISTING}")
    result = book.press("import_listing", listing)
    assert result.ok, result.message
    assert (book["Claims.A2"], book["Claims.B2"], book["Columns.B6"]) == (2016, 900.5, "Gross loss")
    assert '"Loss"' in book.cells("Columns.G6").Validation.Formula1
    assert "Use as" in book.press("fit_tail").message
    book["Columns.G6"] = "Loss"
    assert "18 claims" in book.press("fit_tail").message

    listing.write_text("Year,Loss\n2020,5\n")
    again = book.press("import_listing", listing)
    assert (again.ok, book["Claims.B2"]) == (False, 900.5)
    assert "Replace the claims" in again.message
