"""Cells and grids: what every host hands over."""

import datetime
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

Cell = float | int | str | bool | datetime.date | None
"""An error cell is the text of its code, one of `ERROR_CODES`."""

ERROR_CODES = frozenset(
    ["#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A", "#SPILL!", "#CALC!", "#GETTING_DATA"]
)
_ERROR_TEXT = re.compile(r"#[¡¿]?[^\W\d_]+(/0)?[!?]|#N/?[ADV]|#{3,}|Err ?: ?[0-9]{3}")
UNCALCULATED = "\0formula"  # a formula whose value the file does not hold


class UnreadableError(ValueError):
    """A cell does not hold what is wanted. The message gives the cause and the cure; the caller adds the place."""


class Merged(NamedTuple):
    """Cells merged down a column."""

    top: int
    bottom: int
    column: int


@dataclass(frozen=True, eq=False)
class Grid:
    """A sheet or a text file, from its first row and column. Rows may differ in length."""

    name: str
    rows: Sequence[Sequence[Cell]]
    separator: str | None = None  # of a text file
    date1904: bool = False
    numbers: Any = None  # a year loss table of plain numbers, as an array; `rows` then holds its header alone
    hidden: frozenset[int] = frozenset()
    merged: tuple[Merged, ...] = ()
    currencies: Mapping[tuple[int, str], int] = field(default_factory=dict)  # first row of a column formatted in each
    remark: str = ""  # what had to be assumed to read it
    origins: Sequence[Sequence[tuple[int, int]]] | None = None  # where each cell was, if the table has been turned
    shortened: frozenset[int] = frozenset()  # columns whose format shows thousands or millions of the value held
    suffixes: Mapping[tuple[int, str], int] = field(default_factory=dict)  # last row whose format adds each text

    def origin(self, row: int, column: int) -> tuple[int, int]:
        cells = () if self.origins is None else self.origins[row]
        return cells[min(column, len(cells) - 1)] if cells else (row, column)

    def place(self, row: int, column: int) -> str:
        row, column = self.origin(max(row, 0), column)  # a table with no header has it at row -1
        if self.separator is not None:
            return f"{self.name}, row {row + 1}, column {column_letters(column)}"
        return f"{self.name}!{column_letters(column)}{row + 1}"

    def cell(self, row: int, column: int) -> Cell:
        cells = self.rows[row]
        return tidy(cells[column]) if column < len(cells) else None

    def texts(self, rows: Iterable[int], words: re.Pattern[str]) -> set[str]:
        """The different texts of those rows that have such words."""
        cells = set().union(*(self.rows[row] for row in rows))
        return {cell for cell in cells if isinstance(cell, str) and cell.lower() != cell.upper() and words.search(cell)}

    def filled(self, row: int) -> dict[int, Cell]:
        """By column, the row's cells that are not blank."""
        return {column: cell for column, cell in enumerate(map(tidy, self.rows[row])) if cell is not None}


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def tidy(cell: Cell) -> Cell:
    """Text without its padding, and None for a cell that only looks empty."""
    return (cell.strip().strip("\ufeff\u200b").strip() or None) if isinstance(cell, str) else cell


def is_error(cell: Cell) -> bool:
    """An error cell, or what one becomes in a text file saved in another language."""
    return isinstance(cell, str) and (cell in ERROR_CODES or _ERROR_TEXT.fullmatch(cell) is not None)


def folded(text: str) -> str:
    """Without case or accents."""
    return "".join(char for char in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(char))


def words(text: object) -> list[str]:
    """The words of a heading, without case, accents or punctuation."""
    return re.findall(r"[^\W_]+", folded(str(text)))


def key(text: object) -> str:
    """What is compared when case and spacing are free."""
    return "".join(words(text))


def quoted(cell: object) -> str:
    """A cell's content for a message: short, and on one line."""
    if isinstance(cell, datetime.date):
        return f"The date {cell:%Y-%m-%d}"
    text = printable(f"{cell:.15g}" if isinstance(cell, float) else str(cell))
    return f'"{text[:57]}..."' if len(text) > 60 else f'"{text}"'


def printable(text: str) -> str:
    """Text with control characters, which could drive a terminal, turned into spaces."""
    return "".join(char if char.isprintable() else " " for char in text)
