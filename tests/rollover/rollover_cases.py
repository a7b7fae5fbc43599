"""A small treaty at two renewals."""

import openpyxl

from commands.workbook_tools import small_treaty, write_workbook
from pricing_addin.reading.formats.files import read_grids
from pricing_addin.reading.sheets.sources import Sources
from pricing_addin.reading.sheets.treaty import read_treaty


def treaty(**settings):
    """The small treaty, with a reference for each claim."""
    sheets = small_treaty()
    header, *claims = sheets["Claims"]
    sheets["Claims"] = [["Claim", *header], *([f"C{year}-{n}", year, loss] for n, (year, loss) in enumerate(claims))]
    return with_settings(sheets, **{"Reporting threshold": 500, "Bootstrap samples": 20, **settings})


def with_settings(sheets, **settings):
    typed = dict(sheets["Treaty"]) | {name.replace("_", " "): value for name, value in settings.items()}
    return sheets | {"Treaty": [list(row) for row in typed.items()]}


def with_column(sheets, sheet, name, *values):
    header, *rows = sheets[sheet]
    values = [*values, *[None] * (len(rows) - len(values))]
    return sheets | {sheet: [[*header, name], *([*row, value] for row, value in zip(rows, values, strict=True))]}


def with_cell(sheets, sheet, row, column, value):
    rows = [list(cells) for cells in sheets[sheet]]
    rows[row][column] = value
    return sheets | {sheet: rows}


def saved(folder, name, sheets):
    return write_workbook(folder / f"{name}.xlsx", sheets)


def inputs_of(path):
    return read_treaty(Sources(read_grids(path)))


def rows_of(path, sheet):
    rows = openpyxl.load_workbook(path, data_only=True)[sheet].iter_rows(values_only=True)
    return [filled for row in rows if (filled := [cell for cell in row if cell is not None])]
