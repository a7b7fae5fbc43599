"""Listings that give no year beside each claim: it stands over a column, over a section, or in the sheet's name."""

import dataclasses
import itertools
import re

from pricing_addin.errors import InputError
from pricing_addin.reading.cells import Cell, Grid
from pricing_addin.reading.tables.across import Across, Line
from pricing_addin.reading.tables.layout import Layout
from pricing_addin.reading.vocabulary import summary_label


def year_named(text: object) -> int | None:
    """The one year in a heading or a sheet's name. 2019/20 is named after its start."""
    found = re.findall(
        r"(?<![0-9.,/-])((?:19|20)[0-9]{2})(?:[-/_](?:20)?[0-9]{2}|\.0)?(?![0-9]|[.,/-][0-9])", str(text)
    )
    return int(found[0]) if len(found) == 1 else None


def under_their_years(across: Across) -> Grid:
    """With a row for each amount."""
    grid, top = across.grid, across.top
    totals = {row: label for row in across.body if summary_label(label := across.label(row) or "")}
    _refuse_development(across, [row for row in across.body if row not in totals])
    lines: list[Line] = [[(header, (top, 0)) for header in ("Claim", "Year", "Loss")]]
    for column, row in itertools.product(across.columns, across.body):
        if grid.cell(row, column) not in (None, "-"):
            lines.append([(totals.get(row), (row, 0)), across.at(top, column), across.at(row, column)])
    suffixes = {(2, text): len(lines) + 1 for column, text in grid.suffixes if column in across.columns}
    return dataclasses.replace(across.as_grid(lines, ", and each amount under a year is one claim"), suffixes=suffixes)


def _refuse_development(across: Across, body: list[int]) -> None:
    """One row for a claim, with its value at each year end, must not be read as several claims."""
    grid, columns = across.grid, across.columns
    repeated = [row for row in body if sum(grid.cell(row, column) not in (None, 0, "0", "-") for column in columns) > 1]
    ranked = all(re.findall("[0-9]+", across.label(row) or "") == [str(rank)] for rank, row in enumerate(body, 1))
    settled = sum(grid.cell(row, columns[-1]) == grid.cell(row, columns[-2]) is not None for row in repeated)
    if any(map(across.label, repeated)) and (not ranked or 2 * settled > len(repeated)):
        raise InputError(
            f"{grid.place(repeated[0], columns[0])}: this row has amounts under several years, which look like one "
            "claim's development. Head the latest amounts Loss, beside each claim's Year, or name their column with "
            f'--column "loss={max(str(year_named(grid.cell(across.top, c))) for c in columns)}".'
        )


def with_a_year_column(grid: Grid, layout: Layout) -> Grid | None:
    """From the headings of its sections, or else from the sheet's name."""
    amounts = [column for name in ("loss", "paid") for column in layout.found.get(name, ())]
    headings: dict[int, int] = {}
    for row in range(layout.end):
        cells = grid.filled(row)
        text = next(iter(cells.values())) if len(cells) == 1 else None
        is_an_amount = cells.keys() & set(amounts) and len(layout.headers) == 1
        if text and not is_an_amount and not summary_label(str(text)) and (year := year_named(text)):
            headings[row] = year
    has_sections = any(row > layout.row for row in headings)
    year = None if has_sections or grid.separator else year_named(grid.name)
    width = max(map(len, grid.rows), default=0)
    is_ragged = grid.separator and amounts and width > len(grid.rows[layout.row])
    if not (has_sections or year) or not amounts or is_ragged or not any(layout.headers.values()):
        return None
    rows = list(grid.rows)
    for row in range(layout.end):
        year = headings.get(row, year) if has_sections else year
        cells_: list[Cell] = [*rows[row], *[None] * (width - len(rows[row]))]
        if row in headings and row > layout.row:
            rows[row] = [f"{text}:" for text in grid.filled(row).values()]  # a note, which may state a unit
        elif row == layout.row or grid.filled(row) == grid.filled(layout.row):
            rows[row] = [*cells_, "Year"]
        elif row > layout.row and any(grid.cell(row, column) is not None for column in amounts):
            is_total = any(summary_label(cell) == "total" for cell in cells_ if isinstance(cell, str))
            rows[row] = [*cells_, None if is_total else year]
    source = "the heading of its section" if has_sections else "the sheet's name"
    return dataclasses.replace(grid, rows=rows, remark=f"each claim's year is taken from {source}")
