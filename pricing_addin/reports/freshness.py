"""Marking a result sheet as ours, and making it show when its inputs have changed.

The sheet keeps checksums of the input sheets beside plain formulas that compute them again, so it needs no add-in.
The formulas reach the inputs through INDIRECT, which leaves no link behind when the sheet is copied elsewhere.
"""

import datetime
import itertools
import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from pricing_addin.reading.cells import ERROR_CODES, Cell, Grid, column_letters, key
from pricing_addin.reading.schema import SETTING_HEADERS, TREATY_INPUTS
from pricing_addin.reading.sheets.roles import MARK, is_result_sheet
from pricing_addin.reports.drawing.page import STATUS_ROW, Box, Page

__all__ = ["MARK", "STALE", "grid_of", "is_result_sheet", "watch"]
STALE = "The inputs have changed since this sheet was made. Run it again before you rely on it."
_COLUMNS = 40
_LETTERS = 100_000  # compared in each column of text; longer text counts by its length as well
_TITLE_ROWS = 8
_LAST_ROW = 1_048_576
_DAY_ZERO = datetime.date(1899, 12, 30).toordinal()

Checksum = tuple[str, float, str]  # label, value now, formula


def grid_of(page: Page) -> Grid:
    """The cells that an input page will hold."""
    filled: defaultdict[int, list[Cell]] = defaultdict(lambda: [None] * len(page.widths))
    for (row, column), box in page.boxes.items():
        filled[row][column] = "unlimited" if box.value == math.inf else box.value
    rows: list[Sequence[Cell]] = [filled.get(row, ()) for row in range(page.row)]
    if long := page.long_rows:
        columns = (long.columns.get(at, itertools.repeat(None)) for at in range(max(long.columns) + 1))
        for row, cells in enumerate(zip(*columns, strict=False), long.first):
            rows[row] = cells if math.inf not in cells else ["unlimited" if c == math.inf else c for c in cells]
    return Grid(page.name, rows)


def watch(pages: Sequence[Page], inputs: Sequence[Grid], names: Sequence[str] = TREATY_INPUTS) -> None:
    """Add the mark, the checksums and the status line to each result page."""
    present = {key(grid.name): grid for grid in inputs}
    watched = [present.get(key(name), Grid(name, [])) for name in names]
    checksums = [checksum for grid in watched for checksum in _checksums(grid)]
    for page in pages:
        page.margin = [(Box(MARK, "help"),), (Box("Checksums of the inputs, then and now", "help"),), ()]
        first = len(page.margin) + 1
        for label, value, formula in checksums:
            page.margin.append(
                (Box(label, "help"), Box(value, "help"), Box(value, "help", formula=formula, is_array=True))
            )
        then, now = (
            f"{c}{first}:{c}{len(page.margin)}" for c in map(column_letters, (len(page.widths) + n for n in (2, 3)))
        )
        # On its own in another workbook, the sheet has no inputs to be compared with. All is well is a space,
        # because XlsxWriter cannot store empty text as a result.
        status = f'=IF(SUM({now})=0," ",IF(SUMPRODUCT(--(ABS({now}-{then})>1E-12*ABS({then})))=0," ","{STALE}"))'
        page.boxes[STATUS_ROW, 0] = Box(" ", "alert", span=len(page.widths), formula=status)


def _area(grid: Grid, columns: range, rows: range) -> str:
    """ADDRESS writes the sheet's name in the syntax of whichever program is calculating."""
    name, corner = grid.name.replace('"', '""'), f"{column_letters(columns[-1])}{rows.stop}"
    return f'INDIRECT(ADDRESS({rows.start + 1},{columns.start + 1},1,1,"{name}")&":{corner}")'


def _checksums(grid: Grid) -> Iterator[Checksum]:
    """The count shows a cell that is added. The sums show any other change, so they cover only the cells in use.

    They are calculated again after every edit in the workbook, so they must read no more than they need.
    """
    span = min(max(65_536, 2 * len(grid.rows)), _LAST_ROW)
    filled = sum(min(len(cells), 256) - (part := cells[:256]).count(None) - part.count("") for cells in grid.rows)
    yield grid.name, filled, f"=IFERROR({256 * span}-COUNTBLANK({_area(grid, range(256), range(span))}),0)"

    rows = list(enumerate(grid.rows))
    has_help = any(tuple(cells[:3]) == SETTING_HEADERS for cells in grid.rows[:_TITLE_ROWS])
    for column in range(min(max(map(len, grid.rows), default=0), _COLUMNS)):
        if has_help and column == 2:  # no price reads it, and it has as many letters as all the rest
            continue
        rows = [pair for pair in rows if column < len(pair[1])]
        cells = {row: cells[column] for row, cells in rows if cells[column] is not None}
        label = f"{grid.name} {column_letters(column)}"
        if numbers := {row: number for row, cell in cells.items() if (number := _number(cell)) is not None}:
            yield label, *_number_sum(grid, column, numbers)
        texts = {row: cell for row, cell in cells.items() if isinstance(cell, str) and cell and cell not in ERROR_CODES}
        for band in _bands(texts):
            yield label, *_text_sum(grid, column, band)


def _weight(row: int) -> float:
    return 1 + ((row + 1) * 37 % 101) / 101


def _area_and_weights(grid: Grid, column: int, rows: Collection[int]) -> tuple[str, str]:
    first, last = min(rows), max(rows)
    area = _area(grid, range(column, column + 1), range(first, last + 1))
    return area, f"(1+MOD(ROW($A${first + 1}:$A${last + 1})*37,101)/101)"


def _number_sum(grid: Grid, column: int, numbers: dict[int, float]) -> tuple[float, str]:
    """A negative number counts twice, so that a change of sign shows and nothing cancels. A 0 counts too."""
    area, weights = _area_and_weights(grid, column, numbers)
    values, rows = np.fromiter(numbers.values(), float), np.fromiter(numbers, int)
    total = math.fsum(((1 + np.maximum(values, -2 * values)) * (1 + (rows + 1) * 37 % 101 / 101)).tolist())
    sizes = f"IF(ISNUMBER({area})+ISLOGICAL({area}),1+1.5*ABS({area})-0.5*{area},0)"
    return total, f"=IFERROR(SUM({sizes}*{weights}),0)"


def _bands(texts: dict[int, str]) -> list[dict[int, str]]:
    """Every row of a band is read to the length of its longest text, so a long title is kept apart."""
    longest = max((len(text) for row, text in texts.items() if row >= _TITLE_ROWS), default=0)
    start = max((row + 1 for row, text in texts.items() if len(text) > 2 * longest), default=0)
    bands = ({r: t for r, t in texts.items() if r < start}, {r: t for r, t in texts.items() if r >= start})
    return [band for band in bands if band]


def _text_sum(grid: Grid, column: int, texts: dict[int, str]) -> tuple[float, str]:
    area, weights = _area_and_weights(grid, column, texts)
    # Programs disagree about the length of a character beyond the basic plane.
    if any(max(text) > "\uffff" for text in texts.values()):
        return math.fsum(map(_weight, texts)), f'=IFERROR(SUM(IF(ISTEXT({area}),({area}<>"")*{weights},0)),0)'
    count = max(1, min(max(map(len, texts.values())), _LETTERS // (max(texts) - min(texts) + 1), 200))
    # With whole numbers as the weights of the places, "120" and "310" would give the same sum.
    total = math.fsum(
        _weight(row) * (len(text) + sum(math.sqrt(k + math.pi) * (ord(c) - 32) for k, c in enumerate(text[:count], 1)))
        for row, text in texts.items()
    )
    text, places = f'IF(ISTEXT({area}),{area},"")', f"COLUMN($A$1:${column_letters(count - 1)}$1)"
    codes = f'(_xlfn.UNICODE(MID({text}&REPT(" ",{count}),{places},1))-32)'
    return total, f"=IFERROR(SUM(LEN({text})*{weights})+SUM({codes}*SQRT({places}+PI())*{weights}),0)"


def _number(cell: Cell) -> float | None:
    if isinstance(cell, float | int):
        return cell
    return cell.toordinal() - _DAY_ZERO if isinstance(cell, datetime.date) else None
