"""Building a grid from the cells that a file lists, within the limits."""

import re
from collections.abc import Sequence
from functools import lru_cache

from pricing_addin.reading.cells import Cell, Grid, Merged
from pricing_addin.reading.limits import MAX_CELLS, MAX_ROWS, SPARE_ROWS, check_size
from pricing_addin.reading.values.numbers import CURRENCIES

SHEET_ROWS, SHEET_COLUMNS = 1_048_576, 16_384


@lru_cache(maxsize=1024)
def _shown(number_format: str) -> tuple[str | None, bool, str]:
    """The currency that a format shows, whether a comma after its digits divides by a thousand, and its own text."""
    marks = re.findall(r'\[\$([^\]-]+)|"([^"]+)"|\\?([€£¥$])', re.sub(r"\[\$-[^\]]*\]", "", number_format))
    currency = next(filter(None, (CURRENCIES.get("".join(mark).strip(" .").casefold()) for mark in marks)), None)
    texts = re.findall(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)', number_format.partition(";")[0])
    divides = re.search(r"[0#],(?![0#?])", re.sub(r'"[^"]*"', " ", number_format))
    return currency, bool(divides), "".join(map("".join, texts)).strip()


class GridBuilder:
    def __init__(self, name: str, date1904: bool = False) -> None:
        self.name, self.date1904 = name, date1904
        self.rows: list[Sequence[Cell]] = []
        self.hidden: set[int] = set()
        self.merged: list[Merged] = []
        self.currencies: dict[tuple[int, str], int] = {}
        self._shortened: set[int] = set()
        self._suffixes: dict[tuple[int, str], int] = {}
        self._cells = self._filled = 0

    def see_format(self, row: int, column: int, number_format: str) -> None:
        """That of a cell which holds a number."""
        currency, shortened, text = _shown(number_format)
        if currency:
            self.currencies.setdefault((column, currency), row)
        if shortened:
            self._shortened.add(column)
        elif text:
            self._suffixes[column, text] = row

    def put(self, row: int, cells: dict[int, Cell], repeats: int = 1) -> None:
        """A row's cells that are not blank, by column."""
        if not cells:
            return
        width = max(cells) + 1
        self._cells += width * repeats
        self._filled += repeats
        check_size(self.name, self._cells, MAX_CELLS, "cells")
        check_size(self.name, self._filled - SPARE_ROWS, MAX_ROWS, "rows")
        check_size(self.name, row + repeats, SHEET_ROWS, "rows")
        self.rows += [()] * (row + repeats - len(self.rows))
        self.rows[row : row + repeats] = [[cells.get(column) for column in range(width)]] * repeats

    def grid(self) -> Grid:
        hidden, merged = frozenset(self.hidden), tuple(self.merged)
        return Grid(
            self.name,
            self.rows,
            date1904=self.date1904,
            hidden=hidden,
            merged=merged,
            currencies=self.currencies,
            shortened=frozenset(self._shortened),
            suffixes=self._suffixes,
        )
