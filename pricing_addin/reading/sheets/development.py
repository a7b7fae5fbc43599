"""The Development sheet: a typed pattern."""

import itertools

from pricing_addin.errors import refuse_all
from pricing_addin.reading.tables.table import Table
from pricing_engine.inputs import PatternRow

_MOST_MONTHS = 1200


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
