"""What a cell and a column hold, judged without their header; and their figures as written."""

import datetime
import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Literal

from pricing_addin.reading.cells import UNCALCULATED, Cell, Grid, is_error
from pricing_addin.reading.values.dates import is_year_or_date
from pricing_addin.reading.values.numbers import decimal_marks, take_apart

Sort = Literal["date", "year", "number", "text"]
Holds = Literal["nothing", "dates", "years", "amounts", "small numbers", "codes", "references", "categories"]
NUMBERS: tuple[Holds, ...] = ("amounts", "small numbers", "codes")
TEXTS: tuple[Holds, ...] = ("references", "categories")

_SAMPLE = 300
_YEAR = re.compile(r"(?i)([ufa]w?y ?)?(19[0-9]{2}|20[0-9]{2})(\.0+| ?[-/] ?([0-9]{2}|[0-9]{4}))?")
_COMPACT_DATE = re.compile(r"(19|20)[0-9]{2}(0[1-9]|1[0-2])(0[1-9]|[12][0-9]|3[01])(\.0)?")


@lru_cache(maxsize=4096, typed=True)
def sort_of(cell: Cell) -> Sort | None:
    """None for a blank, and for a dash that stands for one."""
    if isinstance(cell, datetime.date):
        return "date"
    text = "" if cell is None else str(cell).strip()
    if not text.strip("-\u2013 "):
        return None
    if _COMPACT_DATE.fullmatch(text):
        return "date"
    if _YEAR.fullmatch(text) and is_year_or_date(text):
        return "year"
    if type(cell) in (int, float) or is_error(text) or text == UNCALCULATED or take_apart(text):
        return "number"
    return "date" if is_year_or_date(text) else "text"


def holds(grid: Grid, rows: Sequence[int], column: int) -> Holds:
    """By most of the column's cells, so that a total, a repeated header or a "tbc" changes nothing."""
    sorts = {row: sort for row in rows if (sort := sort_of(grid.cell(row, column)))}
    count = Counter(sorts.values())
    if not sorts:
        return "nothing"
    if 2 * count["text"] > len(sorts):
        return "references" if 2 * len({grid.cell(row, column) for row in sorts}) > len(sorts) else "categories"
    if count["date"] + count["year"] > 2 * count["number"]:
        return "dates" if count["date"] > count["year"] else "years"
    values = figures(grid, [row for row, sort in sorts.items() if sort != "text"], column)
    low, high, whole = min(values), max(values), all(value % 1 == 0 for value in values)
    if high <= (100 if whole else 1):
        return "small numbers"
    is_a_series = whole and len(set(values)) > 2 and high - low < max(high / 10, 2 * len(values))
    return "codes" if is_a_series or low == high > 0 < len(values) - 2 else "amounts"


def sample(rows: Sequence[int]) -> Sequence[int]:
    """Spread over the table, whose first rows are often all closed claims."""
    return rows[:: len(rows) // _SAMPLE + 1]


def figures(grid: Grid, rows: Iterable[int], column: int) -> list[float]:
    """Before any unit is applied, with 0 for a cell that holds no number."""
    cells = [grid.cell(row, column) for row in rows]
    mark = max(decimal_marks(cells), default="." if grid.separator == "," else "")

    def figure(cell: Cell) -> float:
        if isinstance(cell, str) and (written := take_apart(cell)):
            return written.readings.get(mark, max(written.readings.values(), key=abs))
        return float(cell) if isinstance(cell, int | float) and abs(cell) < 1e300 else 0.0

    return [figure(cell) for cell in cells]


def added(*columns: Sequence[float]) -> list[float]:
    return [sum(row) for row in zip(*columns, strict=True)]


def add_up(parts: Sequence[Sequence[float]], whole: Sequence[float]) -> bool:
    """Whether on every row the parts make the whole, but for the rounding of each."""
    return all(
        math.isclose(sum(row), total, rel_tol=1e-6, abs_tol=min(len(row), 0.01 * abs(total)))
        for total, *row in zip(whole, *parts, strict=True)
    )
