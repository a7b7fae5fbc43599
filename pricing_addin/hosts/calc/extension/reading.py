"""The open workbook as the child wants it. See `OpenWorkbook` for the meaning of each part."""

from __future__ import annotations

from typing import Any, Sequence

from .child import Message
from .failures import RefusalError, error_code
from .office import bring_up_to_date, used_area
from .refreshing import untouched_layouts

_MOST_CELLS = 20_000_000


def read_workbook(document: Any, wanted: Sequence[str], whole: Sequence[str]) -> Message:
    """Only the first row is read of a sheet that is not in `whole`, since a formula is calculated when it is read."""
    bring_up_to_date(document)  # an input may be a formula
    sheets, day_zero = document.Sheets, document.NullDate
    epoch = f"{day_zero.Year}-{day_zero.Month}-{day_zero.Day}"
    if epoch not in ("1899-12-30", "1904-1-1"):
        raise RefusalError(
            "This workbook counts its dates from an unusual day. "
            "Choose 12/30/1899 under Tools > Options > LibreOffice Calc > Calculate, and check the dates."
        )
    return {
        "sheet_names": sheets.ElementNames,
        "grids": {name: _rows(sheets.getByName(name), name in whole) for name in wanted},
        "date1904": day_zero.Year == 1904,
        "protected": [sheet.Name for sheet in sheets if sheet.isProtected()],
        "structure_protected": document.isProtected(),
        "names": {name.Name: _sheet_of(name) for name in document.NamedRanges},
        "layouts": untouched_layouts(document),
    }


def _rows(sheet: Any, is_whole: bool) -> list[Sequence[Any]]:
    area = used_area(sheet)
    if not is_whole:
        area = area.getCellRangeByPosition(0, 0, area.Columns.Count - 1, 0)
    if area.Rows.Count * area.Columns.Count > _MOST_CELLS:
        raise RefusalError(f"{sheet.Name}: the sheet is too large to read. Press Ctrl+End, and delete any stray cell.")
    rows = list(area.getDataArray())
    for row, cells in enumerate(rows):
        if None in cells:
            rows[row] = [
                error_code(sheet.getCellByPosition(column, row).getError()) if cell is None else cell
                for column, cell in enumerate(cells)
            ]
    return rows


def _sheet_of(name: Any) -> str:
    cells = name.getReferredCells()
    return "" if cells is None else str(cells.Spreadsheet.Name)
