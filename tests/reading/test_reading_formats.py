"""Every kind of file gives the claims of a clean one, and keeps its error cells."""

import csv
import io
import sys
import zipfile

import pytest
import xlsxwriter
from binary_workbook import Dollars, Euros, Formula, xlsb
from listings import CLEAN, HEADER, PLAIN, ROWS, TOTAL, claims_of, notes, pairs, read, refused, text, workbook
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from pricing_addin.errors import InputError
from pricing_addin.reading.formats.files import grids_of, read_grids

FRENCH = [["Sinistre", "Année", "Coût (€)"], *([f"Dépôt {n}", *row] for n, row in enumerate(CLEAN))]
SERIALS = [
    ["Date", "Loss"],
    [42_003, 500],
    [42_004, 700],
]  # 30 and 31 December 2014; from 1904, four years and a day on
saved_as = pytest.mark.parametrize("kind", ["xls", "ods"])


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_separators_and_encodings(separator, encoding):
    assert claims_of(text(FRENCH, separator, encoding)) == CLEAN


@pytest.mark.parametrize("encoding", ["cp1252", "mac_roman", "cp850", "iso8859_15"])
@pytest.mark.parametrize("header", [["Année", "Coût"], ["Año", "Cuantía"], ["Jahr", "Schadenhöhe"]])
def test_a_legacy_code_page_is_read_with_a_note(encoding, header):
    inputs = read(text([header, *CLEAN], ";", encoding))
    assert pairs(inputs) == CLEAN
    assert "not UTF-8" in notes(inputs, "info")


def test_a_stray_byte_does_not_spoil_the_accents():
    assert claims_of(text(FRENCH) + b"\xe9\n") == CLEAN


TEXTS = {
    "sep line": b"sep=;\r\n" + text(PLAIN, ";"),
    "sep line after a mark": b"\xef\xbb\xbfsep=~\n" + text(PLAIN, "~"),
    "old Mac line ends": text(PLAIN, lineterminator="\r"),
    "doubled line ends": text(PLAIN, lineterminator="\r\r\n"),
    "all quoted": text(PLAIN, quoting=csv.QUOTE_ALL),
    "padded": text(PLAIN, ";").replace(b";", b"  ;  "),
    "padded quotes": text(PLAIN, quoting=csv.QUOTE_ALL).replace(b",", b" , "),
    "trailing separators": text([[*row, "", ""] for row in PLAIN], ";", lineterminator="\n"),
    "end of file mark": text(PLAIN) + b"\x1a",
    "spaces": text(PLAIN, " "),
    "aligned": "\n".join(f"{a:<12}{b:>18}" for a, b in [("Loss year", "Gross loss"), ("-" * 9, "-" * 9), *CLEAN]),
    "barred": "\n".join(f"| {a} | {b} |" for a, b in [("Year", "Loss"), ("---", "---"), *CLEAN]),
    "kept as text": "Year,Loss\n" + "".join(f'="{year}",="{loss}"\n' for year, loss in CLEAN),
    "a line break in a cell": text([[*HEADER, "Note"], *([*row, "Fire,\nthen flood"] for row in ROWS)]),
    "inches": "Year;Note;Loss\n" + "".join(f'{year};6" pipe;{loss}\n' for year, loss in CLEAN),
    "commas in a file of semicolons": text([[*HEADER, "Note"], *([*row, "a, b, c, d, e"] for row in ROWS)], ";"),
    "empty tabbed cells": text([["Note", *HEADER], *([None, *row] for row in ROWS)], "\t"),
    "a title in angle brackets": text([["<Confidential>"], *PLAIN]),
}


@pytest.mark.parametrize("name", TEXTS)
def test_forms_of_text(name):
    assert claims_of(TEXTS[name]) == CLEAN


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"%PDF-1.7 ...", "neither a workbook"),
        (b"<html><frameset><frame src=a.htm>", "neither a workbook"),
        (b'Year,Note,Loss\n2019,"open,100\n2020,b,200\n2021,c",300\n', "quotation mark"),
        (b"Year,Loss\n2019,1,250,000\n2020,900\n", "more cells than the header"),
        (b"Year,Loss,\n2019,1,250\n2020,900,\n2021,800,\n", "more cells than the header"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
    ],
)
def test_a_file_that_cannot_be_trusted(content, cause):
    assert cause in refused(content)


def test_a_file_is_known_by_its_content(tmp_path):
    (tmp_path / "a.csv").write_bytes(workbook(PLAIN))
    (tmp_path / "b.xls").write_bytes(text(PLAIN, "\t"))
    assert [read_grids(tmp_path / name)[0].separator for name in ("a.csv", "b.xls")] == [None, "\t"]


def test_xlsm():
    with (
        zipfile.ZipFile(io.BytesIO(workbook([HEADER, *ROWS]))) as old,
        zipfile.ZipFile(new := io.BytesIO(), "w") as out,
    ):
        for name in old.namelist():
            plain = b"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
            out.writestr(name, old.read(name).replace(plain, b"application/vnd.ms-excel.sheet.macroEnabled.main+xml"))
    assert claims_of(new.getvalue()) == CLEAN


def test_xlsx_in_the_1904_system():
    def change(sheet):
        sheet.parent.epoch = CALENDAR_MAC_1904

    assert claims_of(workbook([HEADER, *ROWS], change)) == CLEAN
    assert claims_of(workbook(SERIALS, change)) == [(2018, 500), (2019, 700)]
    assert claims_of(workbook(SERIALS)) == [(2014, 500), (2014, 700)]


@pytest.mark.parametrize("code", ["#N/A", "#DIV/0!", "#REF!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!"])
@pytest.mark.parametrize("write", [text, workbook, lambda rows: xlsb({"Sheet1": rows})], ids=["csv", "xlsx", "xlsb"])
def test_an_error_cell_is_named(write, code):
    message = refused(write([HEADER, *ROWS, [None, None, code]]))
    assert code in message
    assert "Sheet1!C9" in message or "row 9, column C" in message


@pytest.mark.parametrize(
    "code", ["#NV", "#WERT!", "#BEZUG!", "#VALEUR!", "#¡VALOR!", "#N/D", "#RIF!", "Err:502", "####"]
)
def test_an_error_in_another_language_is_not_taken_for_a_note(code):
    assert "row 9" in refused(text([*PLAIN, [code, code]], ";"))


def test_a_formula_without_a_value():
    assert "Sheet1!B9: The formula has no stored value" in refused(workbook([*PLAIN, [2021, "=B2*2"]]))


def test_the_zero_that_a_library_stores_for_a_formula_is_no_value():
    with xlsxwriter.Workbook(stream := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([*PLAIN, [2021, "=B2*2"]]):
            sheet.write_row(number, 0, row)
    assert "B9: The formula has no stored value" in refused(stream.getvalue())


def test_hidden_rows_count():
    def change(sheet):
        sheet.auto_filter.ref = "A1:B8"
        sheet.row_dimensions[3].hidden = sheet.row_dimensions[4].hidden = True

    inputs = read(workbook(PLAIN, change))
    assert pairs(inputs) == CLEAN
    assert "2 rows hidden" in notes(inputs)


def test_currencies_mixed_by_format_alone():
    def change(sheet):
        sheet["B2"].number_format, sheet["B5"].number_format = '#,##0 "€"', "[$£-809]#,##0"

    assert "B5: this is in GBP" in refused(workbook(PLAIN, change))


@pytest.mark.parametrize("date1904", [False, True])
def test_xlsb(date1904):
    rows = [[], [None, "Großschäden"], *([None, *row] for row in [HEADER, *ROWS, ["Total", None, Formula(TOTAL)]])]
    inputs = read(xlsb({"Cover": [["Bordereau"]], "Data": rows}, date1904, hidden={4}))
    assert pairs(inputs) == CLEAN
    assert inputs.tables["Claims"].stated_total == (TOTAL, "Data!D11")
    assert "1 row hidden" in notes(inputs)
    assert claims_of(xlsb({"Data": SERIALS}, date1904))[1] == (2019 if date1904 else 2014, 700)


def test_xlsb_formula_errors_merged_years_and_currencies():
    assert "A!B9: The cell holds the error #REF!" in refused(xlsb({"A": [*PLAIN, [2021, Formula("#REF!")]]}))
    merged = xlsb({"A": [PLAIN[0], [2019, 10], [None, 30], [2020, 25]]}, merged=[(1, 2, 0)])
    assert claims_of(merged) == [(2019, 10), (2019, 30), (2020, 25)]
    assert "A!B3: this is in $" in refused(xlsb({"A": [PLAIN[0], [2019, Euros(10)], [2020, Dollars(30)]]}))


@saved_as
@pytest.mark.parametrize("system", [1900, 1904])
@pytest.mark.parametrize("sheet", ["Plain", "Hidden", "Merged", "Euros", "Flags"])
def test_xls_and_ods(converted, kind, system, sheet):
    inputs = read(converted[f"{system}.{kind}"], f"Claims sheet={sheet}")
    assert pairs(inputs) == CLEAN
    assert ("1 row hidden" in notes(inputs)) == (sheet == "Hidden")
    assert inputs.tables["Claims"].stated_total == ((TOTAL, "Plain!C11") if sheet == "Plain" else None)


@saved_as
def test_xls_and_ods_serials_and_rates(converted, kind):
    assert claims_of(converted[f"1904.{kind}"], "Claims sheet=Serials") == [(2018, 500), (2019, 700)]
    (layer,) = read(layers=converted[f"1900.{kind}"]).treaty.layers
    assert (layer.terms.limit, layer.share) == (5_000_000, 0.125)


@saved_as
def test_xls_and_ods_refusals(converted, kind):
    message = refused(converted[f"1900.{kind}"], "Claims sheet=Errors")
    assert "Errors!C9: The cell holds the error #DIV/0!" in message
    assert "Errors!B10: The cell holds the error #N/A" in message
    assert "Mixed!C5: this is in" in refused(converted[f"1900.{kind}"], "Claims sheet=Mixed")


def test_an_xlsb_on_a_computer_that_cannot_load_its_reader_is_told_what_to_do(monkeypatch):
    monkeypatch.delitem(sys.modules, "pricing_addin.reading.formats.xlsb", raising=False)
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(InputError, match=r"claims\.xlsb: the reader .* cannot be loaded .* save it as \.xlsx"):
        grids_of("claims.xlsb", xlsb({"Sheet1": FRENCH}))
