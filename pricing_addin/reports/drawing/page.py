"""A sheet as a list of boxes and charts, laid out from the top down. `xlsx.py` draws it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

from pricing_addin.reading.cells import Cell
from pricing_addin.reports.drawing import formats
from pricing_addin.reports.drawing.charts import Chart
from pricing_addin.reports.drawing.formats import Format
from pricing_engine.notes import Note

Role = Literal[
    "title",
    "subtitle",
    "help",
    "heading",
    "header",
    "label",
    "body",
    "strong",
    "key",
    "total",
    "input",
    "warning",
    "alert",
    "signature",
    "plain",
]
OUR_NAME = re.compile(r"(?i)(Layer([0-9]+|Total)|Quote|Model|Class[0-9]+|Counts|Proportional)_\w+")
CHART_ROWS = 14
STATUS_ROW = 2
ABSENT = "n/a"


@dataclass(frozen=True)
class Box:
    """A cell, or `span` cells of a row merged. With a formula, `value` is its stored result."""

    value: Cell
    role: Role = "body"
    number_format: str = "General"
    align: Literal["left", "right"] = "left"
    span: int = 1
    name: str = ""
    formula: str = ""
    is_array: bool = False


@dataclass(frozen=True)
class Column:
    """A table's column. `name` makes each cell a defined name, with {} for its row's number from 1."""

    header: str
    values: Sequence[Cell]
    number_format: Format = "General"
    total: Cell = None
    name: str = ""
    role: Role = "body"
    span: int = 1
    text: bool = False


@dataclass(frozen=True)
class Entry:
    """An area that a user types in: its look, and the help or drop-down that it offers."""

    column: int
    first_row: int
    last_row: int | None  # None runs to the foot of the sheet
    number_format: str
    title: str
    help: str
    choices: tuple[str, ...] = ()
    bounds: tuple[float, float] | None = None


@dataclass(frozen=True)
class LongRows:
    """Rows of a table that are too many for a box each. They look like the row above, and a row of boxes follows."""

    first: int
    count: int
    columns: dict[int, Sequence[Cell]]


@dataclass
class Page:
    name: str
    widths: list[float]
    is_input: bool = False
    one_page: bool = False
    landscape: bool = False
    frozen_rows: int = 0
    boxes: dict[tuple[int, int], Box] = field(default_factory=dict)
    charts: list[tuple[int, int, Chart]] = field(default_factory=list)  # row, column, chart
    entries: list[Entry] = field(default_factory=list)
    sections: list[int] = field(default_factory=list)  # rows where a printed page may break
    margin: list[tuple[Box, ...]] = field(default_factory=list)  # rows to the right of what is printed
    side: dict[tuple[int, int], Box] = field(default_factory=dict)  # further right, before the charts' data
    folded_rows: dict[int, bool] = field(default_factory=dict)  # those in a group, and whether it is collapsed
    folded_columns: dict[int, bool] = field(default_factory=dict)
    long_rows: LongRows | None = None
    row: int = 0

    def named(self) -> Iterator[tuple[str, tuple[int, int], Box]]:
        return ((box.name, at, box) for at, box in (self.boxes | self.side).items() if box.name)

    def closing_header(self) -> int | None:
        """The header row of the table that ends the sheet, if one does."""
        row = max((row for (row, _), box in self.boxes.items() if box.role == "header"), default=None)
        later = [*self.sections, *(top for top, _, _ in self.charts)]
        return None if row is None or any(start > row for start in later) else row

    def put(self, *boxes: Box) -> None:
        """Fill the next row from the left."""
        column = 0
        for box in boxes:
            self.boxes[self.row, column] = box
            column += box.span
        self.row += 1

    def line(self, text: str, role: Role = "help") -> None:
        self.put(Box(text, role, span=len(self.widths)))

    def title(self, text: str, subtitle: str, role: Role = "help") -> None:
        self.line(text, "title")
        self.line(subtitle, role)
        self.row += 1  # on a result sheet, STATUS_ROW

    def heading(self, text: str, help_text: str = "") -> None:
        self.row += self.row != STATUS_ROW + 1
        self.sections.append(self.row)
        self.line(text, "heading")
        if help_text:
            self.line(help_text)

    def table(self, columns: Sequence[Column]) -> None:
        """The first column holds labels. A total row follows if any column has a total."""
        looks = [c.number_format if isinstance(c.number_format, str) else c.number_format(c.values) for c in columns]

        def boxes(values: Sequence[Cell], role: Role | None, number: str = "") -> Iterable[Box]:
            for position, (column, value) in enumerate(zip(columns, values, strict=True)):
                align: Literal["left", "right"] = "left" if column.text or not position else "right"
                name = column.name.format(number) if number and value is not None else ""
                yield Box(value, role or column.role, looks[position], align, column.span, name)

        self.put(*boxes([column.header for column in columns], "header"))
        for number, values in enumerate(zip(*(column.values for column in columns), strict=True), 1):
            self.put(*boxes([ABSENT if value is None else value for value in values], None, str(number)))
        if any(column.total is not None for column in columns):
            self.put(*boxes([column.total for column in columns], "total", "Total"))

    def wide_table(self, lead: Sequence[Column], others: Sequence[Column]) -> None:
        """As many tables as it takes to fit the other columns across the page, each starting with the lead ones."""
        room = len(self.widths) - sum(column.span for column in lead)
        for first in range(0, max(len(others), 1), room):
            if first:
                self.row += 1
                self.sections.append(self.row)
            self.table([*lead, *others[first : first + room]])

    def notes(self, notes: Iterable[Note]) -> None:
        for note in notes:
            self.line(note.message, "warning" if note.level == "warning" else "body")

    def draw(self, charts: Sequence[Chart]) -> None:
        """Charts two abreast, each over its caption."""
        half = next(n for n in range(1, len(self.widths) + 1) if 2 * sum(self.widths[:n]) >= sum(self.widths))
        for first in range(0, len(charts), 2):
            pair = charts[first : first + 2]
            if first:
                self.sections.append(self.row)
            self.charts += [(self.row, side * half, chart) for side, chart in enumerate(pair)]
            self.row += CHART_ROWS
            if any(chart.caption for chart in pair):
                spans = (half, len(self.widths) - half)
                self.put(*(Box(chart.caption, "help", span=span) for chart, span in zip(pair, spans, strict=False)))


def figure(value: Cell, number_format: Format = formats.money, name: str = "", span: int = 1) -> Box:
    """A value on its own, set to the right."""
    look = number_format if isinstance(number_format, str) else number_format([value])
    return Box(ABSENT if value is None else value, "body", look, "right", span, name)
