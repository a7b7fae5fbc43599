"""Ranges of cells as arguments: their blanks, headers and errors, and lining two of them up."""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from pricing_addin.formulas.results import FormulaError, Rows, Value
from pricing_addin.reading.cells import ERROR_CODES, Cell, UnreadableError, key, tidy
from pricing_addin.reading.values.numbers import AmbiguousError, decimal_marks, read_number, take_apart, typed_mark
from pricing_engine.arrays import Floats

_PLACEHOLDERS = frozenset(["", "tbc", "tba", "tbd", "na", "nan", "nil", "none", "null", "unknown", "pending"])
_SEQUENCES = (list, tuple)


@dataclass(frozen=True)
class Block:
    """A range's numbers in place, with NaN for its blanks and its header."""

    values: Floats
    header: int | None  # its position in `flat`

    @property
    def flat(self) -> Floats:
        return self.values.ravel()

    @property
    def numbers(self) -> Floats:
        return self.values[~np.isnan(self.values)]

    def like(self, results: Floats) -> Value:
        """One result for each number, laid out as the range is, so that they line up beside it."""
        cells = np.full(self.values.shape, "", dtype=object)
        cells[~np.isnan(self.values)] = results.tolist()
        return cells.item() if cells.size == 1 else cells.tolist()  # type: ignore[no-any-return]


def as_rows(argument: Any) -> Rows:
    """Any argument as rows of cells. A flat list is a column."""
    if hasattr(argument, "tolist"):
        argument = argument.tolist()
    if not isinstance(argument, list | tuple):
        return [[argument]]
    return [list(row) if isinstance(row, _SEQUENCES) else [row] for row in argument] or [[None]]


def first_error(rows: Rows) -> str | None:
    for row in rows:
        for cell in row:
            if type(cell) is not float or cell - cell:
                if isinstance(cell, FormulaError):
                    return cell.code
                if isinstance(cell, str) and cell in ERROR_CODES:
                    return cell
                if isinstance(cell, float) and not math.isfinite(cell):
                    return "#NUM!"
    return None


def is_heading(cell: Cell) -> bool:
    if not isinstance(cell, str) or key(cell) in _PLACEHOLDERS or take_apart(cell):
        return False
    # A header may hold a year or "000s". Any other long number makes it a doubtful amount, such as "about 9000".
    rest = re.sub(r"\b(19|20)[0-9]{2}\b|(?<![0-9][,.' ])(?<![0-9])000", "", cell)
    return any(char.isalpha() for char in rest) and not re.search(r"[0-9]{3}|^[0-9]", rest)


def read_block(rows: Rows) -> Block:
    width = max(map(len, rows))
    flat = [cell for row in rows for cell in (row if len(row) == width else row + [None] * (width - len(row)))]
    others = [position for position, cell in enumerate(flat) if type(cell) is not float and cell is not None]
    for position in others:
        flat[position] = tidy(flat[position].item() if isinstance(flat[position], np.generic) else flat[position])
    first = next((position for position, cell in enumerate(flat) if cell is not None), None)
    header = None
    if first is not None and len(flat) > 1:
        top = range(first, first + 1 if len(rows) == 1 else (first // width + 1) * width)
        if all(flat[position] is None or is_heading(flat[position]) for position in top):
            header = first
            flat[top.start : top.stop] = [None] * len(top)
    decimal = max(decimal_marks(flat[position] for position in others), default=None)
    for position in others:
        if (cell := flat[position]) is not None:
            try:
                mark = decimal or (typed_mark(cell) if len(flat) == 1 or "," not in str(cell) else None)
                flat[position] = read_number(cell, mark)
            except UnreadableError as error:
                where = f"Row {position // width + 1} of the range: " if len(rows) > 1 else ""
                cure = " Turn the text into numbers." if isinstance(error, AmbiguousError) else ""
                raise UnreadableError(f"{where}{error}{cure}") from None
    block = Block(np.array(flat, dtype=np.float64).reshape(len(rows), width), header)
    if not block.numbers.size:
        raise UnreadableError("The range holds no number. Select the cells with the amounts.")
    return block


def paired(first: Block, second: Block, names: str) -> tuple[Floats, Floats]:
    """Two ranges side by side, without the rows where the first is blank."""

    def trimmed(block: Block, skip_header: bool) -> Floats:
        filled = np.flatnonzero(~np.isnan(block.flat))
        return block.flat[filled[0] if skip_header and block.header is not None else 0 : filled[-1] + 1]

    def faces_a_number(block: Block, other: Block) -> bool:
        return block.header is not None and not np.isnan(other.flat[block.header : block.header + 1]).all()

    ways = [(trimmed(first, True), trimmed(second, True))]
    if not (faces_a_number(first, second) or faces_a_number(second, first)):
        ways = [(first.flat, second.flat), (trimmed(first, False), trimmed(second, False)), *ways]
    for one, other in ways:
        if one.size == other.size:
            used = ~np.isnan(one)
            if np.isnan(other[used]).any():
                row = int(np.flatnonzero(used & np.isnan(other))[0]) + 1
                raise FormulaError("#VALUE!", f"{names}: row {row} has the first but not the second. Fill it in.")
            return one[used], other[used]
    raise FormulaError("#VALUE!", f"{names} do not line up. Select ranges that cover the same rows.")


def labelled(block: Block, labels: list[str | None], names: str, blank_ok: bool = False) -> tuple[Floats, list[str]]:
    """Numbers with the label beside each. Blank rows at the foot may differ; the tops must be level."""
    used = np.flatnonzero(~np.isnan(block.flat))
    filled = [position for position, label in enumerate(labels) if label is not None]
    if (
        len(labels) != block.flat.size
        and (filled[-1:] != [used[-1]])
        and not (blank_ok and len(labels) > used[-1] >= max(filled, default=0))
    ):
        raise FormulaError("#VALUE!", f"{names} do not line up. Select ranges that cover the same rows.")
    if not blank_ok and (missing := [position for position in used.tolist() if labels[position] is None]):
        raise FormulaError("#VALUE!", f"{names}: row {missing[0] + 1} has the first but not the second. Fill it in.")
    return block.flat[used], [labels[position] or "" for position in used.tolist()]
