"""The sheets that Import listing writes: the listing with all its columns, and what each is used as."""

import datetime

from pricing_addin.reading.cells import UNCALCULATED, Cell, Grid, column_letters
from pricing_addin.reading.schema import CLAIMS, COLUMNS
from pricing_addin.reading.tables.doubts import examples, total
from pricing_addin.reading.tables.layout import Chosen, Layout
from pricing_addin.reports.drawing import formats
from pricing_addin.reports.drawing.page import Box, Entry, Page, Role

_WIDEST = 40
_MOST_FROZEN = 8


def listing_page(grid: Grid, layout: Layout) -> Page:
    """Each cell stays where it was in the file."""
    width = max(map(len, grid.rows))
    seen = [[grid.cell(row, column) for row in layout.rows[:300]] for column in range(width)]
    widths: list[float] = [
        min(max([13, *(len(cell) + 3 for cell in cells if isinstance(cell, str))]), _WIDEST) for cells in seen
    ]
    frozen = layout.row + 1 if layout.row < _MOST_FROZEN else 0
    page = Page(CLAIMS.name, widths, is_input=True, landscape=width > 7, frozen_rows=frozen, row=len(grid.rows))
    looks = [formats.money(cells) if layout.holds.get(at) == "amounts" else "General" for at, cells in enumerate(seen)]
    for row, cells in enumerate(grid.rows):
        filled = [column for column, cell in enumerate(cells) if cell is not None]
        if row < layout.row and len(filled) == 1 and isinstance(cells[filled[0]], str):
            page.boxes[row, filled[0]] = Box(cells[filled[0]], "help", span=width - filled[0])
            continue
        for column, cell in enumerate(cells if filled else ()):
            is_figure = layout.holds.get(column) not in ("references", "categories")
            look = formats.DATE if isinstance(cell, datetime.date) else looks[column]
            cell = " ".join(cell.split()) if isinstance(cell, str) and "\n" in cell else cell
            shown: Cell = "#N/A" if cell == UNCALCULATED else str(cell) if isinstance(cell, bool) else cell
            if row >= layout.row or cell is not None:
                role: Role = "header" if row == layout.row else "input" if row > layout.row else "body"
                page.boxes[row, column] = Box(shown, role, look, "right" if is_figure else "left")
    return page


def columns_page(grid: Grid, layout: Layout, chosen: Chosen) -> Page:
    """A column that the user named has no Read as, so that it stays a choice."""
    page = Page(COLUMNS.name, [9, 30, 28, 60, 17, 14, 16], is_input=True, landscape=True, frozen_rows=4)
    page.title(COLUMNS.name, COLUMNS.help)
    page.put(*(Box(one.name, "header", align="right" if one.id == "total" else "left") for one in COLUMNS.fields))
    first, names = page.row, {field.id: field.name for field in CLAIMS.fields}
    used = {column: name for name, column in layout.positions.items()}
    rivals = {column: name for name, some in layout.found.items() if len(some) > 1 for column in some}
    columns = [column for column, what in layout.holds.items() if what != "nothing" or layout.headers.get(column)]
    totals = total(grid, layout, [column for column in columns if layout.holds[column] == "amounts"])
    look = formats.money(list(totals.values()))
    for column in columns:
        name, what = used.get(column, ""), layout.holds[column]
        doubt = {"dates": "date"}.get(what, rivals[column]) if column in rivals else ""
        page.put(
            Box(column_letters(column)),
            Box(" ".join(layout.headers.get(column, "").split()) or None),
            Box(f"{what}: is it the {doubt.replace('_', ' ')}?", "warning")
            if doubt
            else Box({"references": "names or references"}.get(what, what)),
            Box(examples(grid, layout, column) or None),
            Box(totals.get(column), "body", look, "right"),
            Box(None if name in chosen else names.get(name)),
            Box(names.get(name), "input"),
        )
    use = COLUMNS.fields[-1]
    page.entries.append(Entry(6, first, page.row - 1, formats.TEXT, use.name, use.help, use.kind.choices))
    return page
