"""A header's rows joined down each column, with a group's header over every column of the group."""

import re
from collections import Counter
from collections.abc import Iterator

from pricing_addin.reading.cells import Grid, key, tidy
from pricing_addin.reading.tables.figures import figures, sample
from pricing_addin.reading.tables.titles import gives_a_figure
from pricing_addin.reading.vocabulary import EXTRA_WORDS, WHOLE_WORDS, fields_of, header_words

SEARCHED_ROWS = 300  # that are not blank
HEADER_ROWS = 3
_WIDEST = 300


def filled_rows(grid: Grid) -> Iterator[int]:
    """The first rows that are not blank."""
    filled = (row for row, cells in enumerate(grid.rows) if any(tidy(cell) is not None for cell in cells))
    return (row for _, row in zip(range(SEARCHED_ROWS), filled, strict=False))


def row_texts(grid: Grid, row: int) -> dict[int, str]:
    cells = ((column, tidy(cell)) for column, cell in enumerate(grid.rows[row]) if isinstance(cell, str))
    texts = {
        column: cell
        for column, cell in cells
        if isinstance(cell, str) and not re.fullmatch(r"[-\d.,/ ]*[1-9][-\d.,/ ]*", cell)
    }
    return dict(list(texts.items())[:_WIDEST])


def header_parts(grid: Grid, row: int, from_row: int | None = None) -> dict[int, list[str]]:
    """By column, the texts from the top down of a header that ends at this row. It is known to reach `from_row`."""
    if not (bottom := row_texts(grid, row)):
        return {}
    stack = [bottom]
    for upper in range(row - 1, max(row - HEADER_ROWS, -1), -1):
        texts = row_texts(grid, upper)
        is_title = len(texts) == 1 and min(texts) <= min(bottom) and (from_row is None or upper < from_row)
        if not texts or is_title or sum(tidy(cell) is not None for cell in grid.rows[upper]) > len(texts):
            break
        if any(map(gives_a_figure, texts.values())):
            break
        stack.insert(0, _spread(grid, row, texts, stack[0]))
    return {column: [texts[column] for texts in stack if column in texts] for column in sorted(set().union(*stack))}


def readings(parts: list[str]) -> list[str]:
    """The whole header, and then with less and less of its top."""
    return [" ".join(parts[start:]) for start in range(len(parts))]


def has_header(grid: Grid, header: str) -> bool:
    wanted = key(header)
    return bool(wanted) and any(
        wanted in map(key, readings(parts))
        for row in filled_rows(grid)
        for parts in header_parts(grid, row, from_row=0).values()
    )


def _spread(grid: Grid, row: int, upper: dict[int, str], lower: dict[int, str]) -> dict[int, str]:
    """A group's header stands in its first cell alone, and a text file or a button shows no merged cells.

    So a column to its right is in the group if it needs telling from a twin, or holds a part of Paid or Outstanding.
    """
    spread, uses = dict(upper), Counter(map(key, lower.values()))
    for first, group in upper.items():
        column = first + 1
        is_open = has_parts = (
            column in lower and column not in upper and bool(fields_of(group) & {"paid", "outstanding"})
        )
        while first in lower and column in lower and column not in upper:
            is_total = _is_total(lower[column])
            is_open = is_open and _is_a_part(grid, row, first, column, lower)
            if is_open or (uses[key(lower[column])] > 1 and not (is_total and has_parts)):
                spread[column] = group
            column, is_open = column + 1, is_open and not is_total
    return spread


def _is_total(text: str) -> bool:
    return bool(found := header_words(text)) and found <= WHOLE_WORDS


def _is_a_part(grid: Grid, row: int, first: int, column: int, lower: dict[int, str]) -> bool:
    """A Total that is more than the group's other columns is that of the whole claim."""
    if not _is_total(text := lower[column]):
        before_its_total = key(text) == "loss" and _is_total(lower.get(column + 1, ""))
        return not fields_of(text) or header_words(text) <= EXTRA_WORDS or before_its_total
    rows = sample(range(row + 1, len(grid.rows)))
    columns = (figures(grid, rows, one) for one in range(first, column + 1))
    return all(total <= 1.01 * sum(map(abs, parts)) for *parts, total in zip(*columns, strict=True))
