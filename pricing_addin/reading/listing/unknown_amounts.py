"""Claims that have no amount, or only a word such as "tbc". They stop a run, unless the user leaves them all out."""

from collections.abc import Set

from pricing_addin.reading.cells import UNCALCULATED, column_letters, is_error
from pricing_addin.reading.schema import CLAIMS
from pricing_addin.reading.tables.blocks import shape_of
from pricing_addin.reading.tables.reader import Draft, Problems
from pricing_addin.reading.tables.sums import Rows
from pricing_engine.notes import Notes, counted


def settle_unknown_amounts(
    draft: Draft, rows: Rows, stopped: Set[int], problems: Problems, setting: str | None, notes: Notes
) -> None:
    """Those that are left out are given a loss of 0."""
    table, included, unknown = draft.table, draft.table.column("include"), []
    names = [name for name in CLAIMS.summed if name in table.columns]
    for at in sorted(at for at in stopped if rows.amounts[at] is None and included[at] is not False):
        cells = [str(draft.body.cells[name][at]) for name in names]
        figures = {c for c, sort in shape_of(draft.grid, table.rows[at]).items() if sort == "number"}
        if astray := sorted(figures - draft.layout.headers.keys()):
            problems[at][0] += f" Its amount may be in column {column_letters(astray[0])}, which has no header."
        elif rows.keys[at] and not any(is_error(c) or c == UNCALCULATED or any(map(str.isdigit, c)) for c in cells):
            unknown.append(at)
    some = counted(len(unknown), "claim")
    if unknown and setting == "leave out":
        for at in unknown:
            table.columns[names[0]][at] = 0.0
            del problems[at]
        notes.warn(f"{table.place(unknown[0], *names)}: {some} with no amount left out, from this one on.", "too low")
    elif len(unknown) > 1:
        problems[unknown[0]][0] += (
            f' To leave out all {some} with no amount, add --set "Unknown amounts=leave out", or set that on Treaty.'
        )
