"""A first look at columns that are not read: their figures as written, and how they add up."""

import math
from collections.abc import Iterable, Sequence

from pricing_addin.reading.cells import Cell, Grid
from pricing_addin.reading.values.numbers import decimal_marks, take_apart

_SAMPLE = 300


def sample(rows: Sequence[int]) -> Sequence[int]:
    """Spread over the table, whose first rows are often all closed claims."""
    return rows[:: len(rows) // _SAMPLE + 1]


def figures(grid: Grid, rows: Iterable[int], column: int) -> list[float]:
    """Before any unit is applied, with 0 for a cell that holds no number."""
    cells = [grid.cell(row, column) for row in rows]
    mark = max(decimal_marks(cells), default="." if grid.separator == "," else "")

    def figure(cell: Cell) -> float:
        if isinstance(cell, str) and (written := take_apart(cell)):
            return written.readings.get(mark, max(written.readings.values(), key=abs))
        return float(cell) if isinstance(cell, int | float) and abs(cell) < 1e300 else 0.0

    return [figure(cell) for cell in cells]


def added(*columns: Sequence[float]) -> list[float]:
    return [sum(row) for row in zip(*columns, strict=True)]


def add_up(parts: Sequence[Sequence[float]], whole: Sequence[float]) -> bool:
    """Whether on every row the parts make the whole, but for the rounding of each."""
    return all(
        math.isclose(sum(row), total, rel_tol=1e-6, abs_tol=min(len(row), 0.01 * abs(total)))
        for total, *row in zip(whole, *parts, strict=True)
    )
