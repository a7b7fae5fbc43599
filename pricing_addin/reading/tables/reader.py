"""The one reader of input tables: from a grid as it was sent to a table of values, with every row accounted for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from pricing_addin.errors import InputError, refuse_all
from pricing_addin.reading.cells import Cell, Grid, column_letters, key, quoted
from pricing_addin.reading.schema import Field, SheetSpec
from pricing_addin.reading.tables.across import years_across
from pricing_addin.reading.tables.blocks import filled_rows
from pricing_addin.reading.tables.body import Body, read_body
from pricing_addin.reading.tables.columns import (
    NUMERIC_LOOKS,
    Hints,
    date_conventions,
    number_conventions,
    read_column,
    table_decimal,
)
from pricing_addin.reading.tables.contents import NUMBERS, figures
from pricing_addin.reading.tables.currency_marks import Money
from pricing_addin.reading.tables.doubts import how_to_choose, offers, settled
from pricing_addin.reading.tables.layout import Chosen, Layout, layouts, with_guesses
from pricing_addin.reading.tables.scaling import scale
from pricing_addin.reading.tables.sums import Rows, Totals
from pricing_addin.reading.tables.table import Table
from pricing_addin.reading.tables.total_rows import plain_totals, report_totals, rows_of
from pricing_addin.reading.values.dates import with_six_digits_parted
from pricing_addin.reading.values.kinds import Conventions
from pricing_addin.reading.values.marks import open_class
from pricing_engine.notes import Gravity, Notes, counted

Problems = dict[int, list[str]]
"""By position among the body's rows."""
Unreadable = dict[str, dict[int, str]]
"""By column id and position, why a cell cannot be read."""


@dataclass
class Context:
    """What the tables of one run share."""

    notes: Notes = field(default_factory=Notes)
    chosen: Chosen = field(default_factory=dict)
    hints: Hints = field(default_factory=Hints)
    money: Money = field(default_factory=lambda: Money(None, "", Notes()))


@dataclass
class Draft:
    """A table whose cells are read, and whose rows are not yet told from its totals."""

    table: Table
    grid: Grid
    layout: Layout
    body: Body
    unreadable: Unreadable
    unfinished: set[int] = field(default_factory=set)  # rows that are left out on the user's word

    def problems(self) -> Problems:
        problems: Problems = {}
        for name, reasons in self.unreadable.items():
            for at, reason in reasons.items():
                may_go = reason.endswith("Type a number.") and self.table.spec.field("include")
                cure = f"{reason[:-1]}, or set Include to No." if may_go else reason
                problems.setdefault(at, []).append(f"{self.table.place(at, name)}: {cure}")
        return problems


def likeliest(found: Sequence[Layout], spec: SheetSpec) -> Layout:
    """The table that has what is needed, then the one whose headers say most, then the first."""
    return max(found, key=lambda one: (-len(one.lacks(spec)), len(one.found) - len(one.guessed), len(one.holds)))


def locate_table(grid: Grid, spec: SheetSpec, chosen: Chosen) -> tuple[Grid, list[Layout]]:
    """Every table of the sheet, as this one. A table with a row for each year may have its years across."""
    found = [with_guesses(grid, one, spec, chosen) for one in layouts(grid, spec, chosen)]
    best = likeliest(found, spec)
    is_named = best.found.keys() - {"year"} and not best.lacks(spec)
    if spec.keys == ("year",) and not is_named and (across := years_across(grid)):
        return (turned := across.by_year()), layouts(turned, spec, chosen)
    return grid, found


def has_table(grid: Grid, spec: SheetSpec, chosen: Chosen) -> bool:
    """By its headers."""
    return any(not one.lacks(spec) and not one.guessed for one in locate_table(grid, spec, chosen)[1])


def only_table(grid: Grid, found: Sequence[Layout], spec: SheetSpec) -> Layout:
    """Two tables that could each be the one must not be read as one, nor either passed over."""
    layout = likeliest(found, spec)
    for other in found:
        if other is not layout and not other.lacks(spec) and len(other.rows) > 2 * bool(other.guessed):
            upper, lower = sorted((layout.row, other.row))
            raise InputError(
                f"{grid.place(lower, 0)}: a second table starts here, with other headers than those of row "
                f"{upper + 1}. Put all the rows under one header, or move one table to another sheet."
            )
    return settled(grid, layout, spec)


def read_table(grid: Grid, spec: SheetSpec, context: Context) -> Table:
    if not filled_rows(grid):
        return Table(spec, {}, grid)
    grid, found = locate_table(grid, spec, context.chosen)
    layout = only_table(grid, found, spec)
    spec = spec.with_addends(layout.found)
    draft = open_table(grid, spec, layout, read_body(grid, spec, layout), context)
    problems = draft.problems()
    scale(draft.table, grid, layout, draft.body, context.money)
    draft.table.add_addends()
    rows = rows_of(draft.table, grid)
    return close_table(draft, rows, plain_totals(draft.table, rows), problems, context.notes)


def refuse_if_unused(table: Table) -> None:
    """Of a file that was given for this table alone. A list of years with nothing beside them is used as it is."""
    grid, layout, spec = table.grid, table.layout, table.spec
    if not len(table) or grid is None or layout is None:
        raise InputError(f"{table.name}: the file has no rows for {spec.name}. Fill it in, or leave it out.")
    is_used = any(map(table.has, table.columns.keys() - set(spec.keys)))
    spare = [c for c, what in layout.holds.items() if what in NUMBERS and c not in table.positions.values()]
    if spare and not is_used:
        names = [field.name.lower() for field in spec.fields if field.kind.look in NUMERIC_LOOKS]
        guess = "index" if "index" in names and max(figures(grid, table.rows, spare[0])) < 1000 else names[0]
        raise InputError(
            f"{table.name}: no {', '.join(names[:-1])} or {names[-1]} was found in the file, so none of its figures "
            f"would be used. Add one of these, with another of those names for {guess} if that is what it holds:"
            + offers(grid, layout, spec, guess, spare)
        )


def open_table(grid: Grid, spec: SheetSpec, layout: Layout, body: Body, context: Context) -> Draft:
    positions = layout.positions
    headers = {
        name: layout.headers.get(column) or f"column {column_letters(column)}" for name, column in positions.items()
    }
    table = Table(spec, {}, grid, body.rows, positions, headers, layout=layout)
    _describe(table, grid, layout, body, context.notes)
    return Draft(table, grid, layout, body, _read_columns(table, grid, body, context))


def close_table(draft: Draft, rows: Rows, totals: Totals, problems: Problems, notes: Notes) -> Table:
    """Without its totals. Any problem in a row that counts stops the run."""
    table, grid = draft.table, draft.grid
    report_totals(table, grid, rows, totals, problems, notes)
    _check_widths(table, grid, draft.layout, problems)
    included, aside = table.column("include"), totals.rows | draft.unfinished
    refuse_all([text for at in sorted(problems.keys() - aside) if included[at] is not False for text in problems[at]])
    table.set_aside(aside)
    if hidden := len(grid.hidden.intersection(grid.origin(row, -1)[0] for row in table.rows)) if grid.hidden else 0:
        notes.warn(
            f"{grid.name}: {counted(hidden, 'row')} hidden or filtered out, and counted like the others.",
            table.spec.effect("too high"),
        )
    return table


def _describe(table: Table, grid: Grid, layout: Layout, body: Body, notes: Notes) -> None:
    if grid.remark:
        notes.info(f"{grid.name}: {grid.remark}.")
    renamed = [
        f"{quoted(header)} as {re.sub(r'[+].*', ' too', name).replace('_', ' ').capitalize()}"
        for name, header in table.headers.items()
        if key(header) != key(name) and name not in layout.guessed
    ]
    if guessed := [name for name in table.positions if name in layout.guessed]:
        taken = " and ".join(f"{layout.named(table.positions[name])} as the {name}" for name in guessed)
        choices = [layout.choice(name, table.positions[name]) for name in guessed]
        notes.warn(
            f"{grid.name}: no header is known for it, so the cells decide: {taken}. Check this. "
            + how_to_choose(*choices, say="If it is right, say so")
        )
    if renamed:
        notes.info(f"{grid.name}: read {', '.join(renamed)}.")
    beside = ("setting", "value", "help")  # the scale of a proportional treaty stands beside its terms
    if ignored := {column: text for column, text in layout.unread.items() if text and key(text) not in beside}:
        told = f"{grid.name}: columns not used: {', '.join(map(quoted, [*ignored.values()][:30]))}."
        if table.spec.typed:
            notes.warn(told, "either way" if any(ignored.keys() & grid.filled(row) for row in body.rows) else None)
        else:
            notes.info(told)
    table.skipped = {"Repeated headers": [0.0] * body.repeated_headers, "Notes": [0.0] * len(body.notes)}
    if body.notes:
        shown = "; ".join(
            f"row {grid.origin(row, 0)[0] + 1}, {quoted(text)}" for row, text in list(body.notes.items())[:5]
        )
        notes.info(f"{grid.name}: {counted(len(body.notes), 'row')} with no figure taken as notes: {shown}.")


def _read_columns(table: Table, grid: Grid, body: Body, context: Context) -> Unreadable:
    fields = [one for one in table.spec.fields if one.id in body.cells]
    marks = table_decimal({one.id: body.cells[one.id] for one in fields if one.kind.look in NUMERIC_LOOKS})
    unreadable: Unreadable = {}
    for one in fields:
        cells, conventions = _without_marks(table, one, body.cells[one.id], context.notes), Conventions()
        if table.spec.typed:
            proved = "," if marks.get(one.id) == "," and grid.separator else None
            conventions = Conventions(context.hints.mark or proved, alone=True)
        elif one.id in marks:
            conventions = number_conventions(grid, table.spec, one, cells, marks[one.id], context.hints, context.notes)
        elif one.kind.look == "date":
            cells = with_six_digits_parted(cells)
            matters = None in body.cells.get("year", [None]) or "date" in context.chosen
            conventions = date_conventions(grid, cells, context.hints, matters, context.notes)
        table.columns[one.id], unreadable[one.id] = read_column(
            one.kind, _as_percentages(table, one, cells, context.notes), conventions
        )
    return unreadable


def _without_marks(table: Table, column: Field, cells: list[Cell], notes: Notes) -> list[Cell]:
    """With a number in place of "4+"."""
    if column.id != "claims":
        return cells
    classes = {cell: least for cell in dict.fromkeys(cells) if (least := open_class(cell)) is not None}
    for cell, least in classes.items():
        notes.warn(
            f"{table.place(cells.index(cell), column.id)}: {quoted(cell)} is counted as exactly {least}, so the mean "
            "and variance may be too low. Give the true numbers of claims if you have them.",
            "too low",
        )
    return [classes.get(cell, cell) for cell in cells]


def _as_percentages(table: Table, column: Field, cells: list[Any], notes: Notes) -> list[Any]:
    """Under a header with a percent sign, 20 is 20%. But a spreadsheet holds 20% as 0.2, so small figures stay."""
    if column.kind.look != "rate" or "%" not in table.headers[column.id]:
        return cells
    texts = (str(cell).removeprefix("-") for cell in cells if isinstance(cell, str))
    bare = [abs(cell) for cell in cells if isinstance(cell, int | float)]
    bare += [float(text) for text in texts if text.replace(".", "", 1).isdecimal()]
    if not bare:
        return cells
    if max(bare) <= 1:
        notes.warn(
            f"{table.name}: under {quoted(table.headers[column.id])}, {max(bare):g} is taken as {100 * max(bare):g}%.",
            gravity=Gravity.SLIP,
        )
        return cells
    return [cell if cell is None or "%" in str(cell) else f"{cell}%" for cell in cells]


def _check_widths(table: Table, grid: Grid, layout: Layout, problems: Problems) -> None:
    last = max(layout.headers)
    width = max(last + 1, len(grid.rows[max(layout.row, 0)]))
    may_spill = grid.separator == "," and last in (layout.positions.get(name) for name in table.spec.summed)
    for at, row in enumerate(table.rows if grid.separator and grid.origins is None else ()):
        cells = grid.rows[row]
        spills = may_spill and len(cells) > last + 1 and re.fullmatch(r"[0-9]{1,3}(\.[0-9]+)?", str(cells[last + 1]))
        if spills or (len(cells) > width and max(grid.filled(row), default=0) >= width):
            extra = last + 1 if spills else width
            problems.setdefault(at, []).append(
                f"{grid.place(row, extra)}: the row has more cells than the header, so its columns may be shifted. Put "
                f"quotes round any cell that holds the separator, or give column {column_letters(extra)} a header."
            )
