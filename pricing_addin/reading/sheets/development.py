"""The Development sheet: a typed pattern."""

import itertools
import re

from pricing_addin.errors import InputError, refuse_all
from pricing_addin.reading.cells import Grid, key
from pricing_addin.reading.schema import DEVELOPMENT
from pricing_addin.reading.sheets.sources import Reader
from pricing_addin.reading.tables.blocks import filled_rows
from pricing_addin.reading.tables.contents import sort_of
from pricing_addin.reading.tables.table import Table
from pricing_engine.inputs import PatternRow

_MOST_MONTHS = 1200


def read_development(reader: Reader) -> Table:
    if "tail_factor" not in reader.typed.values and (grid := reader.optional_sheet(DEVELOPMENT)):
        _refuse_a_tail_factor(grid)
    return reader.optional_table(DEVELOPMENT)


def _refuse_a_tail_factor(grid: Grid) -> None:
    """It is a setting. Above the table or beside it, it would pass for a title and change nothing."""
    for row in filled_rows(grid):
        cells = grid.filled(row)
        for column, cell in cells.items():
            is_alone = key(cell) in ("tail", "tailfactor") and sort_of(cells.get(column + 1)) == "number"
            if is_alone or re.fullmatch("tailfactor[0-9]*", key(cell)):
                raise InputError(
                    f"{grid.place(row, column)}: a Tail factor is not read from this sheet. Move it to Treaty, or "
                    'give it like --set "Tail factor=1.05".'
                )


def read_pattern(table: Table) -> tuple[PatternRow, ...]:
    refuse_all(table.blanks("age"))
    ages = table.column("age")
    order = sorted(range(len(table)), key=ages.__getitem__)
    problems = [
        f"{table.place(later, 'age')}: the age {ages[later]:g} is in {table.place(row, 'age')} already. Keep one row."
        for row, later in itertools.pairwise(order)
        if ages[row] == ages[later]
    ]
    is_yearly = len(order) > 1 and ages[order[0]] <= 2 and ages[order[1]] - ages[order[0]] == 1 and max(ages) <= 40
    if is_yearly or max(ages, default=0) > _MOST_MONTHS:
        problems.append(f"{table.place(order[-1], 'age')}: these ages look like years. Type months, like 12, 24, 36.")
    for name in ("reported_share", "paid_share"):
        shares = table.column(name)
        problems += [
            f"{table.place(later, name)}: the share falls from {shares[row]:.1%} to {shares[later]:.1%}. Type the "
            "share of all that is in by that age, which cannot fall."
            for row, later in itertools.pairwise(row for row in order if shares[row] is not None)
            if shares[later] < shares[row]
        ][:1]
    refuse_all(problems)
    columns = [table.column(name) for name in ("age", "reported_share", "open_factor", "paid_share")]
    return tuple(PatternRow(*(column[row] for column in columns)) for row in order)
