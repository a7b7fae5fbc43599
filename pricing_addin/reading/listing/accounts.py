"""The last check of a listing: every row of the file that holds an amount is read, left out for a reason, or named.

It looks at the cells and at which rows were read, and trusts nothing that was concluded from a header.
"""

import itertools
import math
import re
from collections.abc import Mapping, Sequence

from pricing_addin.reading.cells import Grid, column_letters, quoted
from pricing_addin.reading.listing.other_sheets import total_as_written
from pricing_addin.reading.tables.contents import figures, sort_of
from pricing_addin.reading.tables.table import Table
from pricing_addin.reading.tables.titles import names_another_figure
from pricing_addin.reading.vocabulary import summary_label
from pricing_engine.notes import Notes, amount, counted

_A_UNIT = re.compile(r"\b1,?000 ?[^\W\d]+$")  # as in "1,000 EUR", over a column
_LARGEST_LABEL = 100  # a whole number up to this is a page, a month or a count


def account_for_rows(grids: Sequence[Grid], claims: Table, reasons: Mapping[str, str], notes: Notes) -> None:
    """`reasons` says, by name, why a whole sheet is not read. It is blank for one that a warning has named already."""
    read = {
        part.name: {part.grid.origin(row, -1)[0] for row in (*part.rows, *part.aside)}
        for part in claims.parts or [claims]
        if part.grid
    }
    for grid in grids:
        if reason := reasons.get(grid.name):
            notes.info(f"{claims.name}: the sheet {quoted(grid.name)} is not read: {reason}.")
        elif reason is None:
            seen = read.get(grid.name, set())
            unread = {row: held for row in range(len(grid.rows)) if row not in seen and (held := _amounts(grid, row))}
            _name_rows(grid, unread, claims, notes)
    for part in claims.parts or [claims]:
        _name_side_tables(part, notes)


def _name_side_tables(part: Table, notes: Notes) -> None:
    """A row that is read may hold a second table's row too, beyond a blank column."""
    held = part.layout.holds if part.layout else {}
    for _, run in itertools.groupby(held, key=lambda column: held[column] == "nothing"):
        side = {column: held[column] for column in run}
        kinds = set(side.values())
        if "amounts" in kinds and kinds & {"dates", "years"} and side.keys().isdisjoint(part.positions.values()):
            notes.warn(
                f"{part.name}: columns {column_letters(min(side))} to {column_letters(max(side))} hold dated amounts "
                "of their own, and are not read. If those are claims, put them under the others.",
                "too low",
            )


def _amounts(grid: Grid, row: int) -> dict[int, float]:
    numbers = {c: str(cell) for c, cell in grid.filled(row).items() if sort_of(cell) == "number"}
    said = {
        c: figures(grid, [row], c)[0] for c, text in numbers.items() if "%" not in text and not _A_UNIT.search(text)
    }
    return {column: value for column, value in said.items() if value % 1 or abs(value) > _LARGEST_LABEL}


def _is_a_fact(grid: Grid, row: int) -> bool:
    """A total, or a figure such as the premium beside its label."""
    texts = [str(cell) for cell in grid.filled(row).values() if sort_of(cell) == "text"]
    return len(texts) == 1 and (summary_label(texts[0]) in ("total", "statistic") or names_another_figure(texts[0]))


def _name_rows(grid: Grid, unread: dict[int, dict[int, float]], claims: Table, notes: Notes) -> None:
    facts = [row for row in list(unread)[:100] if _is_a_fact(grid, row)]
    if facts:
        notes.info(f"{grid.name}: {_rows(facts)} outside the table, and labelled as a total or another figure.")
    if not (rest := {row: held for row, held in unread.items() if row not in facts}):
        return
    sums = (math.fsum(held.get(column, 0.0) for held in rest.values()) for column in set().union(*rest.values()))
    own = total_as_written(claims)
    if any(math.isclose(total, own, rel_tol=1e-5) for total in sums):
        notes.info(
            f"{grid.name}: {_rows(list(rest))} left out as a summary, which adds up to the claims that are read."
        )
        return
    row, held = next(iter(rest.items()))
    column = max(held, key=held.__getitem__)
    notes.warn(
        f"{grid.name}: {_rows(list(rest))} not read, though holding amounts such as {amount(held[column])} in "
        f"{grid.place(row, column)}. If those are claims, put them in the table of claims.",
        "too low",
    )


def _rows(rows: Sequence[int]) -> str:
    numbers = ", ".join(str(row + 1) for row in rows[:8]) + "..." * (len(rows) > 8)
    return f"row {numbers} is" if len(rows) == 1 else f"{counted(len(rows), 'row')} ({numbers}) are"
