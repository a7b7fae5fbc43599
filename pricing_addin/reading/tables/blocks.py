"""A sheet's tables, found as blocks of like rows before any header is read.

A row that has a figure where the rows below it have one is data, whatever words it holds.
"""

import itertools
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from pricing_addin.reading.cells import Grid, key
from pricing_addin.reading.tables.contents import Sort, sort_of
from pricing_addin.reading.vocabulary import is_known_header

SEARCHED_ROWS = 300  # that are not blank
WIDEST = 300
_LOOKED_AHEAD = 5
_UNIT = re.compile(r"\D*(000|100 ?%)\D*|\D+1[.,' ]?000\D*")  # a figure that may stand in a header

Shape = dict[int, Sort]
"""By column, what a row's cells are."""


@dataclass
class Block:
    """`heads` are the rows over the data that could end its header. The next table's titles start at `end`."""

    heads: list[int]
    first: int
    end: int
    figures: frozenset[int] = frozenset()  # the columns in which its first rows have them


_found: WeakKeyDictionary[Grid, list[Block]] = WeakKeyDictionary()


def filled_rows(grid: Grid) -> list[int]:
    """The first rows that are not blank."""
    return list(itertools.islice(filter(grid.filled, range(len(grid.rows))), SEARCHED_ROWS))


def shape_of(grid: Grid, row: int) -> Shape:
    return {column: sort for column, cell in enumerate(grid.rows[row][:WIDEST]) if (sort := sort_of(cell))}


def _usual(shapes: Sequence[Shape]) -> Shape:
    """Of the first few rows that have a figure."""
    some = itertools.islice((shape for shape in shapes if _figures(shape)), _LOOKED_AHEAD)
    counts = Counter(pair for shape in some for pair in shape.items())
    return dict(sorted(counts, key=lambda pair: (counts[pair], pair[1] != "text")))


def _figures(shape: Shape) -> set[int]:
    return {column for column, sort in shape.items() if sort != "text"}


def _is_data(grid: Grid, rows: Sequence[int], shapes: Sequence[Shape], at: int) -> bool:
    """A header may have figures too, as years across are, but it has more labels, and no header over it."""
    row, shape, below = rows[at], shapes[at], _usual(shapes[at + 1 :])
    own = {column for column in _figures(shape) if not _UNIT.fullmatch(str(grid.cell(row, column)))}
    labels = (shape.keys() - own) & _figures(below)
    if not own:  # an unfinished row still has a reference like the next one's
        texts = (shape.keys() & below.keys()) - _figures(below) if _figures(shapes[min(at + 1, len(rows) - 1)]) else ()
        return any("9" in (form := _form(grid, row, c)) and form == _form(grid, rows[at + 1], c) for c in texts)
    alike = {column for column in own & _figures(below) if shape[column] == below[column] or len(own) == 1}
    is_headed = at > 0 and all(shapes[at - 1].get(column) == "text" for column in labels)
    is_known = any(is_known_header(str(grid.cell(row, column))) for column in labels)
    return not labels or (bool(alike) and (is_headed or not is_known or len(alike) >= len(labels)))


def _form(grid: Grid, row: int, column: int) -> str:
    return re.sub("[0-9]+", "9", str(grid.cell(row, column)))


def blocks(grid: Grid) -> list[Block]:
    """At least one, which has no head if the sheet is empty."""
    if grid not in _found:
        _found[grid] = _search(grid)
    return _found[grid]


def _search(grid: Grid) -> list[Block]:
    rows = filled_rows(grid)
    shapes = [shape_of(grid, row) for row in rows]
    found: list[Block] = []
    heads: list[int] = []
    above: Shape = {}
    for at, row in enumerate(rows):
        if not _is_data(grid, rows, shapes, at):
            heads.append(row)
        elif heads or not found:
            shape = _usual(shapes[at:])
            block = Block(heads, row, len(grid.rows), frozenset(_figures(shape)))
            is_like = all(above.get(column, sort) == sort for column, sort in shape.items())
            if not found or _starts_a_table(grid, block, found[-1], is_like):
                found, above = [*found, block], shape
            heads = []
    if not found or (heads and not _headers(grid, found[-1])):  # a header with nothing under it
        found.append(Block(heads, len(grid.rows), len(grid.rows)))
    for upper, lower in itertools.pairwise(found):
        upper.end = lower.heads[0]
    return found


def _headers(grid: Grid, block: Block) -> list[int]:
    """The heads that stand over at least half of its figures, as a title does not."""
    filled = {row: shape_of(grid, row).keys() for row in block.heads}
    return [
        row for row, some in filled.items() if len(some) > 1 and 2 * len(some & block.figures) >= len(block.figures)
    ]


def _starts_a_table(grid: Grid, block: Block, before: Block, is_like: bool) -> bool:
    """Between like rows, text is a remark or an unfinished row, unless it is a new header after a break."""
    if not (own := _headers(grid, block)) or not (earlier := _headers(grid, before)):
        return bool(own)
    lines = [[*map(key, grid.filled(row).values())] for row in (*earlier, own[-1])]
    if lines[-1] in lines[:-1]:
        return False
    has_break = own[0] != block.heads[0] or not all(shape_of(grid, row - 1) for row in own)
    is_known = any(is_known_header(str(grid.cell(row, column))) for row in own for column in block.figures)
    return not is_like or (has_break and is_known)
