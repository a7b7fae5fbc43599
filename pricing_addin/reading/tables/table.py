"""An input sheet as it was understood."""

from collections.abc import Sequence, Set
from dataclasses import dataclass, field
from typing import Any

from pricing_addin.errors import InputError
from pricing_addin.reading.cells import Cell, Grid, key, quoted
from pricing_addin.reading.schema import SheetSpec
from pricing_addin.reading.tables.layout import Layout


@dataclass
class Table:
    """A list of values for each column found, None where blank.

    `skipped` has the amounts of the rows that are not data, by what they are. `stated_total` is the file's own grand
    total and its place. `flags` are the places of further rows, typed on the command line. `unread` says, by place,
    what is wrong with each cell that was passed over because its row does not need it. `aside` is
    the sheet's rows that were read and then left out, and `left_out` the amounts of those that are data, by reason.
    A table that was joined from several sheets has theirs as its `parts`.
    """

    spec: SheetSpec
    columns: dict[str, list[Any]]
    grid: Grid | None = None
    rows: list[int] = field(default_factory=list)
    positions: dict[str, int] = field(default_factory=dict)
    headers: dict[str, str] = field(default_factory=dict)
    skipped: dict[str, list[float]] = field(default_factory=dict)
    stated_total: tuple[float, str] | None = None
    flags: list[str] = field(default_factory=list)
    states_unit: bool = False
    power: int = 0  # of ten, in the unit that its titles state
    unread: dict[str, str] = field(default_factory=dict)
    layout: Layout | None = None
    aside: list[int] = field(default_factory=list)
    left_out: dict[str, list[float]] = field(default_factory=dict)
    parts: list["Table"] = field(default_factory=list)

    def __len__(self) -> int:
        return max(map(len, self.columns.values()), default=0)

    @property
    def name(self) -> str:
        if self.parts:
            return f"{self.parts[0].name} to {self.parts[-1].name}"
        return self.spec.name if self.grid is None else self.grid.name

    def column(self, name: str) -> list[Any]:
        return self.columns.get(name) or [None] * len(self)

    def has(self, name: str) -> bool:
        """Whether any row has a value in that column."""
        return any(value is not None for value in self.columns.get(name, ()))

    def add_addends(self) -> None:
        """Columns that the user joined, as in loss=Building+Contents, become one. It is blank where they all are."""
        for name in [name for name in self.columns if "+" in name]:
            whole = name.partition("+")[0]
            if list(self.positions.values()).count(self.positions[name]) > 1:
                raise InputError(f"{self.name}: {quoted(self.headers[name])} would count twice. Name each column once.")
            pairs = zip(self.columns[whole], self.columns.pop(name), strict=True)
            self.columns[whole] = [one if more is None else (one or 0.0) + more for one, more in pairs]

    def set_aside(self, rows: Set[int]) -> None:
        start = 0
        for part in self.parts if rows else ():
            own = {at - start for at in rows if 0 <= at - start < len(part)}
            start += len(part)
            part.set_aside(own)
        if rows:
            self.columns = {
                name: [v for at, v in enumerate(all_) if at not in rows] for name, all_ in self.columns.items()
            }
            self.aside += [self.rows[at] for at in rows]
            self.rows = [row for at, row in enumerate(self.rows) if at not in rows]

    def source(self, row: int) -> tuple["Table", int]:
        """The part that has that row, and its position there."""
        for part in self.parts:
            if row < len(part):
                return part, row
            row -= len(part)
        return self, row

    def cells(self, row: int) -> Sequence[Cell]:
        """All that the sheet has in that row."""
        part, at = self.source(row) if self.parts else (self, row)
        return () if part.grid is None else part.grid.rows[part.rows[at]]

    def has_our_headers(self, *names: str) -> bool:
        """Whether those columns are headed as in our template."""
        return all(key(self.headers[name]) == name for name in names)

    def blanks(self, *names: str) -> list[str]:
        """A problem for each blank cell in columns that every row needs."""
        return [
            f"{self.place(row, name)}: the row has no {name.replace('_', ' ')}. Type one, or clear the row."
            for name in names
            for row, value in enumerate(self.column(name))
            if value is None
        ]

    def place(self, row: int, *names: str) -> str:
        """The cell of that row in the first of those columns that the table has."""
        part, at = self.source(row)
        if part is not self:
            return part.place(at, *names)
        if self.grid is None or row >= len(self.rows):
            return self.flags[row - len(self.rows)]
        column = next((self.positions[name] for name in names if name in self.positions), min(self.positions.values()))
        return self.grid.place(self.rows[row], column)
