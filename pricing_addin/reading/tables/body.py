"""The rows under a header: which are data, and which are repeated headers or notes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from pricing_addin.reading.cells import UNCALCULATED, Cell, Grid, is_error, key, tidy, words
from pricing_addin.reading.schema import SheetSpec
from pricing_addin.reading.tables.blocks import filled_rows
from pricing_addin.reading.tables.layout import Layout
from pricing_addin.reading.values.dates import is_year_or_date
from pricing_addin.reading.values.numbers import is_plain, take_apart
from pricing_addin.reading.vocabulary import summary_label

_MAY_BE_LABEL = re.compile(
    r"(?i)tot|sum|somm|gesamt|av|mean|count|m[ai][xn]|moy|schnitt|mittel|anzahl|medi|n[uo]m|ergeb"
)
_WRITE_OFF = re.compile(
    r"(?i)total(?! loss(es)? [0-9])[- ]?(loss\b|schaden)|(perte|p[eé]rdi[dt]a|siniestro|danno) total"
)
_REMARK = re.compile(
    r"(?i).*:$|\*+ ?[^\W\d]{2,} |(prepared|printed|checked|approved|signed|created|extracted|source|notes?|"
    r"[eé]tabli|[eé]dit[eé]|erstellt|gedruckt|quelle|elaborado|fuente|redatto|fonte|notas?)\b"
)
_FOOT_ROWS = 30
_RULED = re.compile(r"[-=_*+|:`~ ]{3,}")


@dataclass(frozen=True)
class Body:
    """`cells` has each known column's cells for `rows`. `notes` has the text of each row that is only a remark."""

    rows: list[int]
    cells: dict[str, list[Cell]]
    repeated_headers: int
    notes: dict[int, str]


def _column(grid: Grid, rows: list[int], column: int) -> list[Cell]:
    lines = (grid.rows[row] for row in rows)
    return [tidy(cells[column]) if column < len(cells) else None for cells in lines]


def _is_figure(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return cell is not None
    return is_plain(cell) or is_error(cell) or cell == UNCALCULATED or bool(take_apart(cell)) or is_year_or_date(cell)


def read_body(grid: Grid, spec: SheetSpec, layout: Layout) -> Body:
    every = list(layout.rows)
    cells = {name: _column(grid, every, column) for name, column in layout.positions.items()}
    figures = [field for field in spec.fields if field.id in cells and field.kind.look != "text"]
    for merged in grid.merged:  # a year or a class written once, beside several rows
        name = next((n for n, column in layout.positions.items() if column == merged.column), None)
        if merged.top in layout.rows and name in ("year", "date", "event", "class", "cedant", "currency"):
            span = slice(merged.top - every[0], min(merged.bottom + 1 - every[0], len(every)))
            cells[name][span] = [cells[name][span.start] if any(grid.rows[row]) else None for row in every[span]]

    heading = {
        row: [key(cell) for cell in grid.rows[row] if tidy(cell) is not None]
        for row in filled_rows(grid)
        if row <= layout.row
    }
    kept, repeats, notes = [], 0, {}
    columns = [cells[field.id] for field in figures]
    last_data = max(
        (
            at
            for column in columns
            for at in range(len(every) - 1, max(len(every) - 500, -1), -1)
            if _is_figure(column[at])
        ),
        default=-1 if len(every) < 500 else len(every),
    )
    amounts = [cells[field.id] for field in figures if field.kind.look != "date" and field.id != "year"]
    for at, row in enumerate(every):
        if at >= len(every) - _FOOT_ROWS and (remark := _remark(grid, row, [column[at] for column in amounts])):
            notes[row] = remark
            continue
        if not at and _numbers_the_columns(grid, row):
            repeats += 1
            continue
        if any(_is_figure(column[at]) for column in columns):
            kept.append(at)
            continue
        texts = [str(cell) for cell in map(tidy, grid.rows[row]) if cell is not None]
        in_table = [name for name, column in cells.items() if column[at] is not None]
        if not texts or all(_RULED.fullmatch(text) for text in texts) or (spec.typed and not in_table):
            continue
        if [key(text) for text in texts] in heading.values():
            repeats += 1
        elif _is_note(texts, [column[at] for column in columns], at > last_data, spec.typed) or not in_table:
            notes[row] = " ".join(texts)
        else:
            kept.append(at)
    if len(kept) < len(every):
        cells = {name: [column[at] for at in kept] for name, column in cells.items()}
    return Body([every[at] for at in kept], cells, repeats, notes)


def _numbers_the_columns(grid: Grid, row: int) -> bool:
    """A line such as (1), (2), (3)=(1)+(2) under the header."""
    marks = [re.match(r"\(([0-9]+)\)", str(cell)) for cell in map(tidy, grid.rows[row]) if cell is not None]
    return len(marks) >= 2 and [mark and int(mark[1]) for mark in marks] == list(range(1, len(marks) + 1))


def _remark(grid: Grid, row: int, amounts: list[Cell]) -> str | None:
    """A line such as "Printed on", with its name or date beside it."""
    texts = [str(cell) for cell in map(tidy, grid.rows[row]) if cell is not None]
    opens = 0 < len(texts) <= 2 and _REMARK.match(texts[0]) and not _is_figure(texts[0])
    return " ".join(texts) if opens and not any(map(_is_figure, amounts)) else None


def _is_note(texts: list[str], figures: list[Cell], at_foot: bool, typed: bool) -> bool:
    """For a row with no figure. "tbc" where an amount belongs is not a note, and neither is a layer's name alone."""
    misplaced = [str(cell) for cell in figures if cell is not None]
    prose = any(len(words(text)) >= 3 or text.endswith(":") or text.startswith(("*", "#")) for text in texts)
    if not misplaced:
        return prose or (not typed and (at_foot or len(texts) == 1))
    if len(texts) == 1:
        return prose or (at_foot and len(texts[0]) > 4) or summary_label(texts[0]) == "total"
    return prose and at_foot and len(texts) == 2 and not any(char.isdigit() for char in texts[0])


def labels_of(grid: Grid, rows: Sequence[int], decisive: set[int]) -> dict[int, str]:
    """By position in `rows`, the strongest total-like word of a row.

    It only decides in the row's first cell or in a `decisive` column: elsewhere, the word may be a kind of loss.
    """
    labels: dict[int, str] = {}
    known: dict[str, str | None] = {}
    for at, row in enumerate(rows):
        first = True
        for column, cell in enumerate(grid.rows[row]):
            if isinstance(cell, str) and _MAY_BE_LABEL.search(cell):
                if cell not in known:
                    known[cell] = None if _WRITE_OFF.search(cell) else summary_label(cell)
                label, decides = known[cell], first or column in decisive
                if label and labels.get(at) != "total" and (decides or label != "statistic"):
                    labels[at] = label if decides else "mention"
            first = first and cell in (None, "")
    return labels
