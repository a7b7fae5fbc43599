"""Rows of a listing that stand for many claims, such as IBNR. Priced as one loss, they would distort the tail."""

from collections import Counter

from pricing_addin.errors import refuse_all
from pricing_addin.reading.cells import quoted
from pricing_addin.reading.tables.table import Table
from pricing_addin.reading.vocabulary import BULK_LABEL
from pricing_engine.notes import Gravity, Notes, counted


def check_bulk_rows(table: Table, rows: list[int], years: int, notes: Notes) -> None:
    """Of `rows`, one with such a label for its reference stops the run. A label elsewhere may only be a remark."""
    references, included = table.column("claim"), table.column("include")
    marks = {text for part in table.parts or [table] if part.grid for text in part.grid.texts(part.rows, BULK_LABEL)}
    labels = {
        row: cell for row in rows if marks and included[row] is None for cell in table.cells(row) if cell in marks
    }
    refuse_all(
        [
            f"{table.place(row, 'claim')}: {quoted(references[row])} looks like many claims in one row, which would be "
            "priced as one large loss. Delete it, or set Include to No, or to Yes if it is one claim."
            for row in labels
            if BULK_LABEL.search(references[row] or "")
        ]
    )
    uses = Counter(labels.values())
    # On many rows of a year, "Attritional" is the kind of each claim.
    if doubtful := [row for row, label in labels.items() if uses[label] <= 4 * years]:
        notes.warn(
            f"{table.place(doubtful[0], 'loss', 'paid')}: {counted(len(doubtful), 'row')} marked like this one, "
            f"{quoted(labels[doubtful[0]])}. Each is priced as one claim: set Include to No if it stands for many.",
            "too high",
            Gravity.SLIP,
        )
