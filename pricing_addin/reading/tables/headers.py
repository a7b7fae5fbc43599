"""A header's rows joined down each column, with a group's header over every column of the group."""

from collections import Counter

from pricing_addin.reading.cells import Grid, key
from pricing_addin.reading.tables.blocks import blocks, shape_of
from pricing_addin.reading.tables.contents import figures, sample
from pricing_addin.reading.tables.titles import gives_a_figure
from pricing_addin.reading.values.kinds import TEXT, Conventions
from pricing_addin.reading.vocabulary import EXTRA_WORDS, WHOLE_WORDS, fields_of, header_words

_HEADER_ROWS = 3


def _texts(grid: Grid, row: int) -> dict[int, str]:
    return {column: TEXT.parse(grid.cell(row, column), Conventions()) for column in shape_of(grid, row)}


def header_parts(grid: Grid, heads: list[int], row: int) -> dict[int, list[str]]:
    """By column, the texts from the top down of a header that ends at this one of a block's heads."""
    stack = [_texts(grid, row)]
    for upper in range(row - 1, row - _HEADER_ROWS, -1):
        texts = _texts(grid, upper) if upper in heads else {}
        is_title = len(texts) == 1 and min(texts) <= min(stack[-1], default=0)
        if not texts or is_title or any(map(gives_a_figure, texts.values())):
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
        for block in blocks(grid)
        for row in block.heads
        for parts in header_parts(grid, block.heads, row).values()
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
