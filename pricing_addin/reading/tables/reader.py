"""The one reader of input tables: from a grid as it was sent to a table of values, with every row accounted for."""

import dataclasses
import itertools
import re
from dataclasses import dataclass, field
from typing import Any

from pricing_addin.errors import refuse_all
from pricing_addin.reading.cells import Cell, Grid, column_letters, key, quoted, tidy
from pricing_addin.reading.listing.loss_column import check_loss_column
from pricing_addin.reading.listing.year_column import check_year_column
from pricing_addin.reading.schema import CLAIMS, Field, SheetSpec
from pricing_addin.reading.tables import across
from pricing_addin.reading.tables.body import Body, read_body
from pricing_addin.reading.tables.columns import (
    NUMERIC_LOOKS,
    Hints,
    date_conventions,
    number_conventions,
    read_column,
    reads_as,
    table_decimal,
)
from pricing_addin.reading.tables.currency_marks import Money
from pricing_addin.reading.tables.layout import Chosen, Layout, find_layout, no_table, settle_rivals
from pricing_addin.reading.tables.scaling import scale
from pricing_addin.reading.tables.table import Table
from pricing_addin.reading.tables.total_rows import row_amounts, total_rows
from pricing_addin.reading.values.dates import with_six_digits_parted
from pricing_addin.reading.values.kinds import Conventions
from pricing_addin.reading.values.marks import means_nil, open_class
from pricing_addin.reading.vocabulary import summary_label
from pricing_engine.notes import Notes, counted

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
    claims_unit: float | None = None


def locate_table(grid: Grid, spec: SheetSpec, chosen: Chosen) -> tuple[Grid, Layout] | None:
    layout = find_layout(grid, spec, chosen)
    lone_year = layout is not None and layout.positions.keys() == {"year"}  # as the corner of a table of years across
    if (
        (layout is None or lone_year)
        and (turned := across.turned(grid, spec))
        and (other := find_layout(turned, spec, chosen))
    ):
        return turned, other
    return None if layout is None else (grid, layout)


def read_table(grid: Grid, spec: SheetSpec, context: Context) -> Table:
    located = locate_table(grid, spec, context.chosen)
    if located is None:
        if any(tidy(cell) is not None for cells in grid.rows for cell in cells):
            raise no_table(grid, spec, context.chosen)
        return Table(spec, {}, grid)
    grid, layout = located[0], settle_rivals(*located)
    body = read_body(grid, spec, layout)
    if stray := _of_a_side_table(layout, body):
        layout = dataclasses.replace(layout, positions={n: c for n, c in layout.positions.items() if n not in stray})
        body = read_body(grid, spec, layout)
    layout, body = _years_or_dates(spec, layout, body)
    headers = {name: layout.headers[column] for name, column in layout.positions.items()}
    table = Table(spec, {}, grid, body.rows, layout.positions, headers)
    _describe(table, grid, layout, body, context.notes)
    unreadable = _read_columns(table, grid, body, context)
    if spec is CLAIMS:
        check_year_column(table, layout, context.chosen, context.notes)
        _pass_over_spare_cells(table, body, unreadable, context.notes)
    problems = _problems(table, unreadable)
    scale(table, grid, layout, body, context.money, context.claims_unit if spec is CLAIMS else None)
    totals = total_rows(table, grid, problems, context.notes)
    if spec is CLAIMS:
        _carry_years_down(table, totals, problems, context.notes)
    _check_rows(table, grid, layout, problems)

    left_out = table.column("include")
    refuse_all(
        [text for at in sorted(problems) if at not in totals and left_out[at] is not False for text in problems[at]]
    )
    if totals:
        table.columns = {
            name: [v for at, v in enumerate(values) if at not in totals] for name, values in table.columns.items()
        }
        table.rows = [row for at, row in enumerate(table.rows) if at not in totals]
    check_loss_column(table, layout, context.chosen, context.notes)
    if hidden := len(grid.hidden.intersection(grid.origin(row, -1)[0] for row in table.rows)) if grid.hidden else 0:
        context.notes.warn(
            f"{grid.name}: {counted(hidden, 'row')} hidden or filtered out, and counted like the others."
        )
    return table


def _of_a_side_table(layout: Layout, body: Body) -> set[str]:
    """A short column beyond a blank one, such as the years of a summary, must not overrule the table's own."""
    filled = {name: sum(cell is not None for cell in cells) for name, cells in body.cells.items()}
    return {
        name
        for name, own in (("year", "date"), ("date", "year"), ("loss", "paid"))
        if name in filled and 2 * filled[name] <= filled.get(own, -1)
        if not layout.headers.keys() >= set(range(*sorted((layout.positions[name], layout.positions[own]))))
    }


def _years_or_dates(spec: SheetSpec, layout: Layout, body: Body) -> tuple[Layout, Body]:
    """A column headed Date may hold years, and one headed Year may hold dates."""
    for name, other in (("year", "date"), ("date", "year")):
        own, instead = spec.field(name), spec.field(other)
        if (
            own
            and instead
            and name in body.cells
            and other not in body.cells
            and not reads_as(own, body.cells[name])
            and reads_as(instead, body.cells[name])
        ):
            positions = {other if n == name else n: column for n, column in layout.positions.items()}
            cells = {other if n == name else n: column for n, column in body.cells.items()}
            return dataclasses.replace(layout, positions=positions), dataclasses.replace(body, cells=cells)
    return layout, body


def _describe(table: Table, grid: Grid, layout: Layout, body: Body, notes: Notes) -> None:
    if grid.remark:
        notes.info(f"{grid.name}: {grid.remark}.")
    renamed = [
        f"{quoted(header)} as {name.replace('_', ' ').capitalize()}"
        for name, header in table.headers.items()
        if key(header) != key(name)
    ]
    if renamed:
        notes.info(f"{grid.name}: read {', '.join(renamed)}.")
    beside = ("setting", "value", "help")  # the scale of a proportional treaty stands beside its terms
    ignored = [
        text
        for column, text in layout.headers.items()
        if column not in layout.positions.values() and key(text) not in beside
    ]
    if ignored:
        (notes.warn if table.spec.typed else notes.info)(
            f"{grid.name}: columns not used: {', '.join(map(quoted, ignored[:30]))}."
        )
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
            stated = {"point": ".", "comma": ",", None: None}[context.hints.decimal_mark]
            conventions = Conventions(
                stated or ("," if marks.get(one.id) == "," and grid.separator else None), alone=True
            )
        elif one.id in marks:
            conventions = number_conventions(grid, one, cells, marks[one.id], context.hints, context.notes)
        elif one.kind.look == "date":
            cells = with_six_digits_parted(cells)
            matters = None in body.cells.get("year", [None]) or "date" in context.chosen
            conventions = date_conventions(grid, cells, context.hints, matters, context.notes)
        table.columns[one.id], unreadable[one.id] = read_column(
            one, _as_percentages(table, one, cells, context.notes), conventions
        )
    return unreadable


def _without_marks(table: Table, column: Field, cells: list[Cell], notes: Notes) -> list[Cell]:
    """With a number in place of "Nil" or "4+"."""
    if table.spec is CLAIMS and column.id in CLAIMS.summed:
        return [0.0 if means_nil(cell, column.id == "outstanding") else cell for cell in cells]
    if column.id != "claims":
        return cells
    classes = {cell: least for cell in dict.fromkeys(cells) if (least := open_class(cell)) is not None}
    for cell, least in classes.items():
        notes.warn(
            f"{table.place(cells.index(cell), column.id)}: {quoted(cell)} is counted as exactly {least}, so the mean "
            "and variance may be too low. Give the true numbers of claims if you have them."
        )
    return [classes.get(cell, cell) for cell in cells]


def _pass_over_spare_cells(table: Table, body: Body, unreadable: Unreadable, notes: Notes) -> None:
    """A cell that the price does not need must not cost a claim. Only a surplus needs the sum insured, and asks."""
    for name, instead in (("date", "year"), ("paid", "loss"), ("outstanding", "loss"), ("sum_insured", None)):
        given = table.column(instead) if instead else None
        spare = [
            at
            for at in unreadable.get(name, ())
            if (given is None or given[at] is not None) and not summary_label(str(body.cells[name][at]))
        ]
        table.unread |= {table.place(at, name): unreadable[name].pop(at) for at in spare}
        if spare:
            why = f"{quoted(table.headers[instead])} is used." if instead else "Only a surplus treaty needs them."
            told = (
                f"{table.place(spare[0], name)}: {counted(len(spare), 'cell')} under {quoted(table.headers[name])} "
                f"cannot be read, such as this one. {why}"
            )
            if name == "outstanding":
                notes.warn(f"{told} Check that it includes the reserve.")
            else:
                notes.info(told)


def _problems(table: Table, unreadable: Unreadable) -> Problems:
    problems: Problems = {}
    for name, reasons in unreadable.items():
        for at, reason in reasons.items():
            may_go = reason.endswith("Type a number.") and table.spec.field("include")
            cure = f"{reason[:-1]}, or set Include to No." if may_go else reason
            problems.setdefault(at, []).append(f"{table.place(at, name)}: {cure}")
    return problems


def _as_percentages(table: Table, column: Field, cells: list[Any], notes: Notes) -> list[Any]:
    """Under a header with a percent sign, 20 is 20%. But a spreadsheet holds 20% as 0.2, so small figures stay."""
    bare = (
        [
            float(cell)
            for cell in cells
            if isinstance(cell, int | float) or (isinstance(cell, str) and cell.replace(".", "", 1).isdecimal())
        ]
        if column.kind.look == "rate"
        else []
    )
    if not bare or "%" not in table.headers[column.id]:
        return cells
    if max(bare) <= 1:
        notes.warn(
            f"{table.name}: under {quoted(table.headers[column.id])}, {max(bare):g} is taken as {100 * max(bare):g}%."
        )
        return cells
    return [cell if cell is None or "%" in str(cell) else f"{cell}%" for cell in cells]


def _carry_years_down(table: Table, totals: set[int], problems: Problems, notes: Notes) -> None:
    """As a pivot table shows claims: each with its reference, and each year on the first of its rows alone."""
    years, rows = table.column("year"), [at for at in range(len(table)) if at not in totals]
    written = [years[at] for at in rows if years[at] is not None]
    if (
        "date" in table.columns
        or problems.keys() - totals
        or not 2 <= len(written) == len(set(written)) <= len(rows) / 2
        or years[rows[0]] is None
        or "claim" not in table.columns
    ):
        return
    references = table.column("claim")
    for above, at in itertools.pairwise(rows):
        if years[at] is None and references[at] is not None:
            years[at] = years[above]
    notes.warn(f"{table.name}: each year is written once, and is taken to hold for the claims below it.")


def _check_rows(table: Table, grid: Grid, layout: Layout, problems: Problems) -> None:
    width = max(max(layout.headers) + 1, len(grid.rows[layout.row]))
    last = max(layout.headers)
    may_spill = grid.separator == "," and last in (layout.positions.get(name) for name in table.spec.summed)
    for at, row in enumerate(table.rows if grid.separator and grid.origins is None else ()):
        cells = grid.rows[row]
        spills = may_spill and len(cells) > last + 1 and re.fullmatch(r"[0-9]{1,3}(\.[0-9]+)?", str(cells[last + 1]))
        if spills or (len(cells) > width and any(tidy(cell) is not None for cell in cells[width:])):
            extra = last + 1 if spills else width
            problems.setdefault(at, []).append(
                f"{grid.place(row, extra)}: the row has more cells than the header, so its columns may be shifted. Put "
                f"quotes round any cell that holds the separator, or give column {column_letters(extra)} a header."
            )
    if table.spec is CLAIMS:
        for at, (loss, year, date) in enumerate(
            zip(row_amounts(table), table.column("year"), table.column("date"), strict=True)
        ):
            if at not in problems and (loss is None or (year is None and date is None)):
                what, names = ("amount", ("loss", "paid")) if loss is None else ("year or date", ("year", "date"))
                problems[at] = [f"{table.place(at, *names)}: the claim has no {what}. Type one, or set Include to No."]
