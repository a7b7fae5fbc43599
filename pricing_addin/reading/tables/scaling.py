"""Gathering what a sheet says about the unit and currency of its amounts, and applying it."""

import itertools
import statistics

from pricing_addin.errors import InputError
from pricing_addin.reading.cells import Grid, quoted, tidy
from pricing_addin.reading.schema import CLAIMS
from pricing_addin.reading.tables.body import Body
from pricing_addin.reading.tables.currency_marks import Money
from pricing_addin.reading.tables.layout import Layout, how_to_choose
from pricing_addin.reading.tables.table import Table
from pricing_addin.reading.tables.titles import gives_a_figure, owner, power_of, speaks_of_sums_insured
from pricing_addin.reading.tables.total_rows import row_amounts
from pricing_addin.reading.values.numbers import unit_word
from pricing_addin.reading.values.units import Unit, stated_units
from pricing_addin.reading.vocabulary import summary_label

Said = tuple[str, str]
"""A text and its place."""

_SAMPLE = 50
_SMALLEST_USUAL_CLAIM = 10_000


def scale(table: Table, grid: Grid, layout: Layout, body: Body, money: Money, typed: float | None) -> None:
    titles, groups = _texts_around(grid, layout, body)
    rows = [row for row, included in zip(body.rows, table.column("include"), strict=True) if included is not False]
    amounts = [
        one.id
        for one in table.spec.fields
        if one.kind.look == "amount" and any(value is not None for value in table.columns.get(one.id, ()))
    ]
    if amounts and typed is None:
        _refuse_a_change_of_unit(grid, body)
    of_sums_insured = [one for one in titles if owner(one[0]) == "other" and speaks_of_sums_insured(one[0])]
    if table.spec is CLAIMS and amounts:
        titles = _of_the_claims(table, titles, money, settled=typed is not None)
    else:
        titles = [one for one in titles if not (gives_a_figure(one[0]) and owner(one[0]) == "other")]
    converted = any(unit.currency for name in amounts for unit in stated_units(table.headers[name], is_header=True))
    if not converted or "currency" in layout.positions:
        titles += _currency_cells(grid, layout, rows, money)
    stated: dict[str, set[Unit]] = {}
    for name in amounts:
        column = layout.positions[name]
        group = max((c for c in groups if c <= column), default=None)
        over = titles if group is None else [*titles, (f"({groups[group][0]})", groups[group][1])]
        if name == "sum_insured":
            over = [one for one in of_sums_insured if power_of(one[0]) and not gives_a_figure(one[0])] or over
        over = [*over, *_shown_units(grid, layout, column)]
        table.columns[name] = money.in_one_unit(grid, layout, column, rows, table.columns[name], over, typed)
        stated[name] = stated_units(table.headers[name], is_header=True) | {
            unit for text, _ in over for unit in stated_units(text, is_header=False) if unit.power
        }
    table.states_unit = any(unit.power for units in stated.values() for unit in units)
    if typed is None and table.spec is CLAIMS and not money.power:
        _refuse_half_a_unit(table, grid, layout, stated)


def look_shortened(claims: Table) -> bool:
    """Whether the amounts are so small for large claims that they may well be in thousands or millions."""
    amounts = [amount for amount in row_amounts(claims) if amount]
    return bool(amounts) and statistics.median(amounts) < _SMALLEST_USUAL_CLAIM


def _of_the_claims(table: Table, titles: list[Said], money: Money, settled: bool) -> list[Said]:
    """Without those whose unit is another figure's. It takes both the words and the amounts to tell."""
    if not any(power_of(text) for text, _ in titles):
        return titles
    is_small, kept, doubts = look_shortened(table), [], []
    for text, place in titles:
        power, whose = power_of(text), owner(text)
        fits = is_small or (whose == "table" and power < 6) or power == money.power
        if not power or (fits and whose != "other" and not gives_a_figure(text)):
            kept.append((text, place))
        elif whose != "other" or (is_small and power != money.power):
            doubts.append((text, place))
        else:
            money.notes.info(f"{place}: the unit in {quoted(text)} is not applied to the losses.")
    header = table.headers.get("loss") or table.headers["paid"]
    is_stated = any(unit.power for unit in stated_units(header, is_header=True)) or any(power_of(t) for t, _ in kept)
    if doubts and not settled and not is_stated:
        text, place = doubts[0]
        raise InputError(
            f"{place}: the unit in {quoted(text)} may or may not be that of the claims. Set Claims unit to 1 if they "
            f"are to be read as written, or to {10.0 ** (power_of(text) - money.power):.10g} if they are in that unit."
        )
    return kept


def _shown_units(grid: Grid, layout: Layout, column: int) -> list[Said]:
    """A number format can add a unit to a figure that it does not divide."""
    shown = ((text, row) for (at, text), row in grid.suffixes.items() if at == column and row > layout.row)
    return [(f"({text})", grid.place(row, column)) for text, row in shown]


def _refuse_half_a_unit(table: Table, grid: Grid, layout: Layout, stated: dict[str, set[Unit]]) -> None:
    """Paid and Outstanding are added together, so a unit on one alone may be meant for both."""
    for one, other in itertools.permutations(("paid", "outstanding")):
        if any(unit.power for unit in stated.get(one, ())) and stated.get(other) == set() and "loss" not in stated:
            raise InputError(
                f"{grid.place(layout.row, layout.positions[other])}: {quoted(table.headers[one])} has a unit, but "
                f"{quoted(table.headers[other])} has none. Put a unit in both headers, or set Claims unit."
            )


def _refuse_a_change_of_unit(grid: Grid, body: Body) -> None:
    """A unit stated between two rows of figures may hold only from there on."""
    for row, text in body.notes.items():
        if body.rows[0] < row < body.rows[-1] and any(unit.power for unit in stated_units(text, is_header=False)):
            raise InputError(
                f"{grid.place(row, 0)}: {quoted(text)} gives a unit in the middle of the table. Write every amount in "
                "one unit, and state it above the header."
            )


def _texts_around(grid: Grid, layout: Layout, body: Body) -> tuple[list[Said], dict[int, Said]]:
    """Titles and notes, which speak for every column; and group headers, each of which speaks for those from it on."""
    titles = [(text, grid.place(row, 0)) for row, text in body.notes.items()]
    titles += [(grid.name, grid.name)] * (grid.separator is None)
    titles += [
        (text, grid.place(layout.row, column))
        for column, text in layout.headers.items()
        if column > max(layout.positions.values())
        and any(unit.power for unit in stated_units(text, is_header=False))
        and all(grid.cell(row, column) is None for row in body.rows)
    ]
    groups: dict[int, Said] = {}
    for row in range(layout.row):
        cells = {column: cell for column, cell in enumerate(grid.rows[row]) if tidy(cell) is not None}
        texts = {column: (cell, grid.place(row, column)) for column, cell in cells.items() if isinstance(cell, str)}
        if (
            len(texts) > 1
            and row >= layout.row - 2
            and any(text in layout.headers.get(column, "") for column, (text, _) in texts.items())
        ):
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
    first_rows: dict[str, int] = {}
    for row in rows:
        if (cell := grid.cell(row, column)) is not None and not summary_label(str(cell)):
            first_rows.setdefault(str(cell), row)
    said = [(text, grid.place(row, column)) for text, row in first_rows.items()]
    try:
        money.see_named(said)
    except InputError as error:
        single = [
            c
            for c in found
            if c != column and c in layout.headers and len({grid.cell(r, c) for r in rows} - {None}) == 1
        ]
        if single:
            say = f"If they are all in that of {layout.named(single[0])} already, say so"
            cure = how_to_choose(layout.choice("currency", single[0]), say=say)
        else:
            cure = "If they are converted already, name their currency in their header, as in Loss (EUR)"
            cure += ", and head this column Original currency." if own else "."
        raise InputError(f"{error} {cure}") from None
    return said[:1]
