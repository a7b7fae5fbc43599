"""Tables with the years across the columns, turned so that the years run down."""

import dataclasses
import itertools
import re

from pricing_addin.errors import InputError
from pricing_addin.reading.cells import Cell, Grid, UnreadableError
from pricing_addin.reading.schema import CLAIMS, YEARS, SheetSpec
from pricing_addin.reading.tables.headers import filled_rows
from pricing_addin.reading.values.dates import read_year
from pricing_addin.reading.vocabulary import summary_label


def _year_columns(grid: Grid, row: int) -> list[int]:
    """If the row has three or more full years, each one more or one less than the last."""
    years = {}
    for column in range(min(len(grid.rows[row]), 400)):
        cell = grid.cell(row, column)
        try:
            years[column] = read_year(cell if len(str(cell)) >= 4 and cell not in range(100) else None)
        except UnreadableError:
            continue
    steps = [after - before for before, after in itertools.pairwise(years.values())]
    ordered = all(0 < step <= 3 for step in steps) or all(-3 <= step < 0 for step in steps)
    return list(years) if len(years) >= 3 and ordered else []


def turned(grid: Grid, spec: SheetSpec) -> Grid | None:
    """The same cells as an ordinary table, which still names their true places."""
    found = next(((row, columns) for row in filled_rows(grid) if (columns := _year_columns(grid, row))), None)
    if found is None or spec not in (CLAIMS, YEARS):
        return None
    top, columns = found
    body = [row for row in range(top + 1, len(grid.rows)) if any(grid.cell(row, c) is not None for c in columns)]
    titles = [
        cell for row in range(top + 1) for c in range(len(grid.rows[row])) if isinstance(cell := grid.cell(row, c), str)
    ]
    lead = range(columns[0])

    def label(row: int) -> Cell:
        return " ".join(str(cell) for column in lead if (cell := grid.cell(row, column)) is not None) or None

    rows: list[list[Cell]] = [[" ; ".join(titles)], []]
    origins: list[list[tuple[int, int]]] = [[(0, 0)], [], [(top, 0)]]
    if spec is YEARS:
        rows.append(["Year", *map(label, body)])
        origins[-1] += [(row, 0) for row in body]
        for column in columns:
            rows.append([grid.cell(row, column) for row in (top, *body)])
            origins.append([(row, column) for row in (top, *body)])
    else:
        _refuse_development(grid, top, columns, [row for row in body if not summary_label(str(label(row)))])
        rows.append(["Claim", "Year", "Loss"])
        for column, row in itertools.product(columns, body):
            if (cell := grid.cell(row, column)) not in (None, "-"):
                rows.append([label(row) if summary_label(str(label(row))) else None, grid.cell(top, column), cell])
                origins.append([(row, 0), (top, column), (row, column)])
    remark = "the years run across the columns" + ", and each amount under a year is one claim" * (spec is CLAIMS)
    shortened = frozenset(range(len(rows[2])) if grid.shortened else ())
    suffixes = {(2, text): len(rows) - 1 for column, text in grid.suffixes if spec is CLAIMS and column in columns}
    return dataclasses.replace(
        grid,
        rows=rows,
        origins=origins,
        merged=(),
        currencies={},
        shortened=shortened,
        suffixes=suffixes,
        remark=remark,
    )


def _refuse_development(grid: Grid, top: int, columns: list[int], body: list[int]) -> None:
    """One row for a claim, with its value at each year end, must not be read as several claims."""
    repeated = [row for row in body if sum(grid.cell(row, column) not in (None, 0, "0", "-") for column in columns) > 1]
    lead = range(columns[0])
    named = any(grid.cell(row, column) is not None for row in repeated for column in lead)
    ranked = all(
        re.findall("[0-9]+", " ".join(str(grid.cell(row, column)).removesuffix(".0") for column in lead)) == [str(rank)]
        for rank, row in enumerate(body, 1)
    )
    settled = sum(grid.cell(row, columns[-1]) == grid.cell(row, columns[-2]) is not None for row in repeated)
    if named and (not ranked or 2 * settled > len(repeated)):
        raise InputError(
            f"{grid.place(repeated[0], columns[0])}: this row has amounts under several years, which look like "
            "one claim's development. Head the latest amounts Loss, beside each claim's Year."
        )
