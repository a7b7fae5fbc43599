"""The rows under a header: which are data, and which are repeated headers or notes."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass

from pricing_addin.reading.cells import UNCALCULATED, Cell, Grid, is_error, key, words
from pricing_addin.reading.schema import SheetSpec
from pricing_addin.reading.tables.blocks import filled_rows
from pricing_addin.reading.tables.contents import sort_of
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
_RULED = re.compile(r"[-=_*+|:`~ ]{3,}|[-\u2013]+")


@dataclass(frozen=True)
class Body:
    """`cells` has each known column's cells for `rows`. `notes` has the text of each row that is only a remark."""

    rows: list[int]
    cells: dict[str, list[Cell]]
    repeated_headers: int
    notes: dict[int, str]


def _is_figure(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return cell is not None
    return is_plain(cell) or is_error(cell) or cell == UNCALCULATED or bool(take_apart(cell)) or is_year_or_date(cell)


def read_body(grid: Grid, spec: SheetSpec, layout: Layout) -> Body:
    every = list(layout.rows)
    cells = {name: [grid.cell(row, column) for row in every] for name, column in layout.positions.items()}
    figures = [field for field in spec.fields if field.id in cells and field.kind.look != "text"]
    for merged in grid.merged:  # a year or a class written once, beside several rows
        name = next((n for n, column in layout.positions.items() if column == merged.column), None)
        if merged.top in layout.rows and name in ("year", "date", "event", "class", "cedant", "currency"):
            span = slice(merged.top - every[0], min(merged.bottom + 1 - every[0], len(every)))
            cells[name][span] = [cells[name][span.start] if any(grid.rows[row]) else None for row in every[span]]

    heading = [[*map(key, grid.filled(row).values())] for row in filled_rows(grid) if row <= layout.row]
    kept, repeats, notes = [], 0, {}
    columns = [cells[field.id] for field in figures]
    amounts = [cells[field.id] for field in figures if field.kind.look != "date" and field.id != "year"]
    has_a_figure = [any(map(_is_figure, row)) for row in zip(*amounts, *columns, [None] * len(every), strict=True)]
    last_data = max(itertools.compress(itertools.count(), has_a_figure), default=-1)
    for at, row in enumerate(every):
        if has_a_figure[at] and 0 < at < len(every) - _FOOT_ROWS:
            kept.append(at)
            continue
        texts = [*map(str, grid.filled(row).values())]
        in_table = any(column[at] is not None for column in cells.values())
        if at >= len(every) - _FOOT_ROWS and _is_a_remark(texts, [column[at] for column in amounts]):
            notes[row] = " ".join(texts)
        elif not at and _numbers_the_columns(texts):
            repeats += 1
        elif has_a_figure[at] and any(map(sort_of, texts)):
            kept.append(at)
        elif all(map(_RULED.fullmatch, texts)) or (spec.typed and not in_table):
            continue
        elif [*map(key, texts)] in heading:
            repeats += 1
        elif _is_note(texts, [column[at] for column in columns], at > last_data, spec.typed) or not in_table:
            notes[row] = " ".join(texts)
        else:
            kept.append(at)
    if len(kept) < len(every):
        cells = {name: [column[at] for at in kept] for name, column in cells.items()}
    return Body([every[at] for at in kept], cells, repeats, notes)


def _numbers_the_columns(texts: list[str]) -> bool:
    """A line such as (1), (2), (3)=(1)+(2) under the header."""
    return len(texts) >= 2 and all(text.startswith(f"({number})") for number, text in enumerate(texts, 1))


def _is_a_remark(texts: list[str], amounts: list[Cell]) -> bool:
    """A line such as "Printed on", with its name or date beside it."""
    return 0 < len(texts) <= 2 and bool(_REMARK.match(texts[0])) and not any(map(_is_figure, (texts[0], *amounts)))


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
    known = {text: summary_label(text) for text in grid.texts(rows, _MAY_BE_LABEL) if not _WRITE_OFF.search(text)}
    labels: dict[int, str] = {}
    for at, row in enumerate(rows if known else ()):
        for column, cell in enumerate(grid.rows[row]):
            if isinstance(cell, str) and (label := known.get(cell)):
                decides = column in decisive or all(one in (None, "") for one in grid.rows[row][:column])
                if labels.get(at) != "total" and (decides or label != "statistic"):
                    labels[at] = label if decides else "mention"
    return labels
