"""Tables with the years across the columns, turned so that the years run down."""

import contextlib
import dataclasses
import itertools
from dataclasses import dataclass

from pricing_addin.reading.cells import Cell, Grid, UnreadableError
from pricing_addin.reading.tables.blocks import filled_rows, shape_of
from pricing_addin.reading.values.dates import read_year

Line = list[tuple[Cell, tuple[int, int]]]
"""A row of the turned table: each cell, and where it was."""


@dataclass(frozen=True)
class Across:
    """The row `top` has a year in each of `columns`, and `body` is the rows below that have something under one."""

    grid: Grid
    top: int
    columns: list[int]
    body: list[int]

    def label(self, row: int) -> str | None:
        cells = (self.grid.cell(row, column) for column in range(self.columns[0]))
        return " ".join(str(cell).removesuffix(".0") for cell in cells if cell is not None) or None

    def at(self, row: int, column: int) -> tuple[Cell, tuple[int, int]]:
        return self.grid.cell(row, column), (row, column)

    def as_grid(self, lines: list[Line], remark: str = "") -> Grid:
        """Under the sheet's titles. It still names the cells' true places."""
        titles = [cell for cells in self.grid.rows[: self.top + 1] for cell in cells if isinstance(cell, str)]
        lines = [[(" ; ".join(titles), (0, 0))], [], *lines]
        return dataclasses.replace(
            self.grid,
            rows=[[cell for cell, _ in line] for line in lines],
            origins=[[origin for _, origin in line] for line in lines],
            merged=(),
            currencies={},
            shortened=frozenset(range(len(lines[2])) if self.grid.shortened else ()),
            suffixes={},
            remark=f"the years run across the columns{remark}",
        )

    def by_year(self) -> Grid:
        """With a row for each year, and a column for each row."""
        header: Line = [("Year", (self.top, 0)), *((self.label(row), (row, 0)) for row in self.body)]
        return self.as_grid([header, *([self.at(row, c) for row in (self.top, *self.body)] for c in self.columns)])


def _years(grid: Grid, row: int) -> dict[int, int]:
    """By column, the row's full years."""
    years = {}
    for column in shape_of(grid, row):
        if len(str(cell := grid.cell(row, column)).removesuffix(".0")) >= 4:
            with contextlib.suppress(UnreadableError):
                years[column] = read_year(cell)
    return years


def years_across(grid: Grid) -> Across | None:
    """At the first row that has three or more years in order, unless the next row has years there too."""
    for top, below in itertools.pairwise(filled_rows(grid)):
        years = _years(grid, top)
        steps = {after - before for before, after in itertools.pairwise(years.values())}
        if len(years) >= 3 and (steps <= {1, 2, 3} or steps <= {-1, -2, -3}):
            if years.keys() <= _years(grid, below).keys():
                return None
            body = [row for row in range(below, len(grid.rows)) if any(grid.cell(row, c) is not None for c in years)]
            return Across(grid, top, list(years), body)
    return None
