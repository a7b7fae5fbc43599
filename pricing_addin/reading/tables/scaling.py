"""Gathering what a sheet says about the unit and currency of its amounts, and applying it."""

import itertools
from collections.abc import Callable

from pricing_addin.errors import InputError
from pricing_addin.reading.cells import Grid, quoted
from pricing_addin.reading.tables.body import Body
from pricing_addin.reading.tables.currency_marks import Money
from pricing_addin.reading.tables.doubts import how_to_choose
from pricing_addin.reading.tables.layout import Layout
from pricing_addin.reading.tables.table import Table
from pricing_addin.reading.tables.titles import gives_a_figure, owner, power_of, speaks_of_sums_insured
from pricing_addin.reading.values.numbers import unit_word
from pricing_addin.reading.values.units import Unit, stated_units
from pricing_addin.reading.vocabulary import summary_label

Said = tuple[str, str]
"""A text and its place."""

_SAMPLE = 50


def scale(
    table: Table,
    grid: Grid,
    layout: Layout,
    body: Body,
    money: Money,
    typed: float | None = None,
    its_own: Callable[[list[Said]], list[Said]] | None = None,
) -> dict[str, set[Unit]]:
    """Gives the units stated for each column. `typed` overrules them, and `its_own` picks the titles that count."""
    titles, groups = _texts_around(grid, layout, body)
    rows = [row for row, included in zip(body.rows, table.column("include"), strict=True) if included is not False]
    amounts = [one.id for one in table.spec.fields if one.kind.look == "amount" and table.has(one.id)]
    if amounts and typed is None:
        _refuse_a_change_of_unit(grid, body)
    of_sums_insured = [one for one in titles if owner(one[0]) == "other" and speaks_of_sums_insured(one[0])]
    if its_own and amounts:
        titles = its_own(titles)
    else:
        titles = [one for one in titles if not (gives_a_figure(one[0]) and owner(one[0]) == "other")]
    converted = any(unit.currency for name in amounts for unit in stated_units(table.headers[name], is_header=True))
    if amounts and (not converted or "currency" in layout.positions):
        titles += _currency_cells(grid, layout, rows, money)
    stated: dict[str, set[Unit]] = {}
    for name in amounts:
        column = layout.positions[name]
        group = max((c for c in groups if c <= column), default=None)
        over = titles if group is None else [*titles, (f"({groups[group][0]})", groups[group][1])]
        if name == "sum_insured":
            over = [one for one in of_sums_insured if power_of(one[0]) and not gives_a_figure(one[0])] or over
        over = [*over, *_shown_units(grid, layout, column)]
        table.columns[name] = money.in_one_unit(table, grid, layout, name, rows, over, typed)
        stated[name] = stated_units(table.headers[name], is_header=True) | {
            unit for text, _ in over for unit in stated_units(text, is_header=False) if unit.power
        }
    table.states_unit = any(unit.power for units in stated.values() for unit in units)
    table.power = max((power_of(text) for text, _ in titles), default=0)
    return stated


def _shown_units(grid: Grid, layout: Layout, column: int) -> list[Said]:
    """A number format can add a unit to a figure that it does not divide."""
    shown = ((text, row) for (at, text), row in grid.suffixes.items() if at == column and row > layout.row)
    return [(f"({text})", grid.place(row, column)) for text, row in shown]


def _refuse_a_change_of_unit(grid: Grid, body: Body) -> None:
    """A unit stated between two rows of figures may hold only from there on."""
    for row, text in body.notes.items():
        if body.rows[0] < row < body.rows[-1] and power_of(text):
            raise InputError(
                f"{grid.place(row, 0)}: {quoted(text)} gives a unit in the middle of the table. Write every amount in "
                "one unit, and state it above the header."
            )


def _texts_around(grid: Grid, layout: Layout, body: Body) -> tuple[list[Said], dict[int, Said]]:
    """Titles and notes, which speak for every column; and group headers, each of which speaks for those from it on."""
    titles = [(text, grid.place(row, 0)) for row, text in body.notes.items()]
    last = max(layout.positions.values())
    titles += [(grid.name, grid.name)] * (grid.separator is None)
    titles += [
        (text, grid.place(layout.row, column))
        for column, text in layout.headers.items()
        if column > last and power_of(text) and all(grid.cell(row, column) is None for row in body.rows)
    ]
    groups: dict[int, Said] = {}
    for row in range(layout.row + (not any(layout.headers.values()))):
        cells = grid.filled(row)
        texts = {column: (cell, grid.place(row, column)) for column, cell in cells.items() if isinstance(cell, str)}
        is_in_header = any(text in layout.headers.get(column, "") for column, (text, _) in texts.items())
        if is_in_header and len(texts) > 1 and row >= layout.row - 2:
            groups |= texts
        elif texts:
            line = " ".join(str(cell).removesuffix(".0") for cell in cells.values())
            titles += [(part, grid.place(row, min(texts))) for part in line.split(" ; ")]
    return titles, groups


def _holds_currencies(grid: Grid, rows: list[int], column: int) -> bool:
    cells = [cell for row in rows[:_SAMPLE] if (cell := grid.cell(row, column)) is not None]
    texts = {str(cell).casefold() for cell in cells} - {"fr", "kr"}  # which are also countries
    return bool(texts) and all((unit := unit_word(text)) and unit[1] for text in texts)


def _currency_cells(grid: Grid, layout: Layout, rows: list[int], money: Money) -> list[Said]:
    """Check the column of currencies, whatever its header. Those such as kEUR also state a unit."""
    unused = (column for column in range(max(layout.headers) + 2) if column not in layout.positions.values())
    found = [column for column in unused if _holds_currencies(grid, rows, column)]
    own = [layout.positions["currency"]] if "currency" in layout.positions else []
    column = next(itertools.chain(own, found), None)
    if column is None:
        return []
    named = [row for row in rows if (cell := grid.cell(row, column)) is not None and not summary_label(str(cell))]
    try:
        return money.see_column(grid, column, named)[:1]
    except InputError as error:
        others = (c for c in found if c != column and c in layout.headers)
        if single := [c for c in others if len({grid.cell(row, c) for row in rows} - {None}) == 1]:
            say = f"If they are all in that of {layout.named(single[0])} already, say so"
            cure = how_to_choose(layout.choice("currency", single[0]), say=say)
        else:
            cure = "If they are converted already, name their currency in their header, as in Loss (EUR)"
            cure += ", and head this column Original currency." if own else "."
        raise InputError(f"{error} {cure}") from None
