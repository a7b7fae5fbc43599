"""Reading a table's columns, each by the conventions that the whole column shows."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pricing_addin.errors import InputError
from pricing_addin.reading.cells import Cell, Grid, UnreadableError, quoted
from pricing_addin.reading.schema import Field, SheetSpec
from pricing_addin.reading.values.dates import DateOrder, date_order, read_date
from pricing_addin.reading.values.kinds import SIGNED_AMOUNT, Conventions, Kind
from pricing_addin.reading.values.numbers import AmbiguousError, decimal_marks, is_plain, take_apart
from pricing_engine.notes import Note, Notes

NUMERIC_LOOKS = ("amount", "number", "plain")


@dataclass(frozen=True)
class Hints:
    """What the settings say about how the tables are written."""

    decimal_mark: str | None = None
    date_order: DateOrder | None = None
    inception_month: int = 1

    @property
    def mark(self) -> str | None:
        return {"point": ".", "comma": ",", None: None}[self.decimal_mark]


def table_decimal(cells: Mapping[str, Sequence[Cell]]) -> dict[str, str | None]:
    """By column id, the mark that most of its cells prove; else the one that the other columns agree on."""
    marks = {}
    for name, column in cells.items():
        proved = decimal_marks(column)
        if len(proved) > 1:
            votes = Counter(mark for cell in column for mark in decimal_marks([cell]))
            proved = {max(sorted(proved, reverse=True), key=lambda mark: votes[mark])}
        marks[name] = proved
    shared = set().union(*marks.values())
    return {name: min(proved or (shared if len(shared) == 1 else ()), default=None) for name, proved in marks.items()}


def number_conventions(
    grid: Grid, spec: SheetSpec, field: Field, cells: Sequence[Cell], proved: str | None, hints: Hints, notes: Notes
) -> Conventions:
    _refuse_half_converted(grid, field, cells)
    mark = hints.mark or proved
    if mark is None and grid.separator == ",":
        texts = (cell for cell in cells if isinstance(cell, str) and not is_plain(cell))
        doubtful = [text for text in texts if (written := take_apart(text)) and written.ambiguous]
        if doubtful:
            # A file parted by commas nearly always has decimal points.
            looks_grouped = "," in doubtful[0] or 2 * sum(text.endswith("00") for text in doubtful) > len(doubtful)
            told = (
                f"{grid.name}: {field.name} has figures such as {quoted(doubtful[0])}, which could be read two ways. A "
                "comma is taken to group thousands and a point to mark decimals. If that is wrong, set Decimal mark to "
                "comma."
            )
            effect = spec.effect("too high" if "," in doubtful[0] else "too low")
            notes.add([Note("warning" if looks_grouped else "info", told, effect)])
        mark = "."
    return Conventions(mark)


def _refuse_half_converted(grid: Grid, field: Field, cells: Sequence[Cell]) -> None:
    """Opened under another locale, 530.858 turns into a small number while 6.303.238 stays text."""
    numbers = [cell for cell in cells if isinstance(cell, int | float)]
    if numbers and max(numbers) < 1000 and (odd := next((number for number in numbers if number % 1), None)):
        texts = (cell for cell in cells if isinstance(cell, str))
        if text := next((text for text in texts if re.fullmatch(r"[0-9]{1,3}([.,][0-9]{3}){2,}", text)), None):
            raise InputError(
                f"{grid.name}: {field.name} has text such as {quoted(text)} beside numbers such as {odd:g}, whose "
                "thousands mark may have been taken for a decimal one. Give the original text file, or correct them."
            )


def date_conventions(grid: Grid, cells: Sequence[Cell], hints: Hints, matters: bool, notes: Notes) -> Conventions:
    """`matters` is false where no price depends on whether the day or the month comes first."""
    order, same_years = date_order(cells)
    order = hints.date_order or order
    if order is None and same_years is not None and not (matters and (hints.inception_month != 1 or not same_years)):
        order = "day first"
        notes.info(
            f"{grid.name}: the dates could be day or month first. They are taken as day first, which moves no price."
        )
    if matters and hints.inception_month != 1 and _looks_swapped(cells, grid.date1904):
        notes.warn(
            f"{grid.name}: some dates are text, and the others all fall on days 1 to 12. A spreadsheet may have "
            "swapped their day and month, which moves claims between treaty years. Check them against the source."
        )
    serial = next((cell for cell in cells if isinstance(cell, str) and cell[:5].isdigit() and cell[5:6] in ",."), None)
    if serial and grid.separator and len(serial) >= 5:
        notes.info(f"{grid.name}: dates such as {quoted(serial)} are taken as serial numbers that count from 1900.")
    return Conventions(date_order=order, date1904=grid.date1904)


def _looks_swapped(cells: Sequence[Cell], date1904: bool) -> bool:
    """Under another locale, only the dates that can be read the wrong way round are turned from text into dates."""
    try:
        days = [read_date(cell, None, date1904).day for cell in cells if cell and not isinstance(cell, str)]
    except UnreadableError:
        return False
    return len(days) >= 3 and 1 < max(days) <= 12 and any(isinstance(cell, str) for cell in cells)


def read_column(kind: Kind, cells: Sequence[Cell], conventions: Conventions) -> tuple[list[Any], dict[int, str]]:
    """The values, with None for a blank or an unreadable cell, and by position why each of those is unreadable."""
    known: dict[tuple[type, Cell], Any] = {(type(None), None): None}
    if kind is SIGNED_AMOUNT and conventions.decimal != "," and all(type(c) is str and is_plain(c) for c in cells):
        return [float(str(cell)) for cell in cells], {}
    values, problems = [], {}
    for position, cell in enumerate(cells):
        try:
            value = known[type(cell), cell]
        except KeyError:
            try:
                value = kind.read(cell, conventions)
            except AmbiguousError as error:
                value = UnreadableError(f"{error} {_how_to_settle(kind, conventions)}")
            except UnreadableError as error:
                value = error
            if len(known) < 20_000:
                known[type(cell), cell] = value
        if isinstance(value, UnreadableError):
            problems[position], value = str(value), None
        values.append(value)
    return values, problems


def _how_to_settle(kind: Kind, conventions: Conventions) -> str:
    if kind.look == "date":
        return "Set Date order to day first, month first or year first."
    return "Write it without a thousands mark." if conventions.alone else "Set Decimal mark to point or comma."


def reads_as(kind: Kind, cells: Sequence[Cell]) -> bool:
    """Whether most of a column's first cells are of that kind."""
    sample = [cell for cell in cells[:200] if cell is not None][:30]
    conventions = Conventions(date_order=date_order(sample)[0] or "day first")
    return bool(sample) and 2 * len(read_column(kind, sample, conventions)[1]) < len(sample)
