"""Telling a listing's claims from the totals and summaries among them."""

import dataclasses
import itertools
import math
import statistics

from pricing_addin.reading.cells import Grid
from pricing_addin.reading.tables.contents import sample
from pricing_addin.reading.tables.reader import Problems
from pricing_addin.reading.tables.sums import Rows, Totals, find_totals
from pricing_addin.reading.tables.table import Table
from pricing_addin.reading.vocabulary import can_only_be_a_sum, summary_label


def totals_among_claims(table: Table, grid: Grid, rows: Rows) -> Totals:
    """A row with its own reference or date is a claim, even if its insured or its kind of loss is called Total."""
    bare: set[int] = set()
    named: set[int] = set()
    for name in ("claim", "date"):
        blank = {at for at, value in enumerate(table.columns.get(name, ())) if value is None}
        bare |= blank if len(blank) <= len(table) / 2 else set()
        named.update(at for at, value in enumerate(table.columns.get(name, ())) if value is not None)
    references, labels = table.column("claim"), dict(rows.labels)
    for at in named & labels.keys():
        if rows.keys[at] is not None and summary_label(references[at] or "") != "total":
            labels[at] = "mention"
    found = find_totals(
        dataclasses.replace(rows, labels=labels, bare=frozenset(bare), named=frozenset(named), grouped=True)
    )
    # Nor is a row a total on its label alone, if it adds up nothing and has every cell that the claims have.
    whole = math.fsum(value or 0.0 for at, value in enumerate(rows.amounts) if at not in found.rows) if labels else 0.0
    is_wrong = found.grand is not None and not rows.equal(rows.amounts[found.grand] or 0.0, whole, len(table))
    for at in [*found.wrong, *([found.grand] if is_wrong and found.grand is not None else [])]:
        usual = statistics.median(len(grid.filled(row)) for row in sample(table.rows))
        if rows.keys[at] is not None and len(grid.filled(table.rows[at])) >= usual:
            found.doubt({at})
    unsettled = (at for at in labels.keys() - found.rows if references[at] is None)
    found.doubt({at for at in unsettled if any(can_only_be_a_sum(str(cell)) for cell in table.cells(at))})
    return found


def check_for_a_summary(table: Table, rows: Rows, totals: set[int], problems: Problems) -> None:
    """Rows after a break that add up to the same as those above."""
    data = [at for at in range(len(table.rows)) if at not in totals]
    running = list(itertools.accumulate(rows.amounts[at] or 0.0 for at in data))
    for count, at in enumerate(data[2:-1], 2):
        has_break = table.rows[at] - table.rows[data[count - 1]] > 1
        if has_break and running[-1] > 0 and math.isclose(2 * running[count - 1], running[-1], rel_tol=1e-9):
            if table.column("include")[at] is None:
                problems.setdefault(at, []).append(
                    f"{table.place(at, *table.spec.summed)}: the rows from here on add up to the same as those above, "
                    "so they may be a summary. Delete them, or set Include to Yes if they are claims."
                )
            return
