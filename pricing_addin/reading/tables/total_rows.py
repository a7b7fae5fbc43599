"""Setting a table's total rows aside, and checking the other rows against them."""

import dataclasses
import itertools
import math
from collections import Counter
from collections.abc import Hashable

from pricing_addin.reading.cells import Grid, words
from pricing_addin.reading.schema import CLAIMS
from pricing_addin.reading.tables.body import labels_of
from pricing_addin.reading.tables.sums import Rows, Totals, find_totals
from pricing_addin.reading.tables.table import Table
from pricing_addin.reading.vocabulary import TOTAL_WORDS, summary_label
from pricing_engine.notes import Notes, amount, counted


def row_amounts(table: Table) -> list[float | None]:
    """Each row's amount: the first summed column, or where that is blank the sum of the others."""
    first, *others = map(table.column, table.spec.summed)
    if not any(name in table.columns for name in table.spec.summed[1:]):
        return first
    return [
        value if value is not None or parts == [None] * len(parts) else sum(filter(None, parts))
        for value, *parts in zip(first, *others, strict=True)
    ]


def _among_claims(table: Table, rows: Rows) -> Totals:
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
    return find_totals(
        dataclasses.replace(rows, labels=labels, bare=frozenset(bare), named=frozenset(named), grouped=True)
    )


def _among_names(rows: Rows) -> Totals:
    """A class or a cedant may really be called Total. It then has many rows, and they are not all sums."""
    uses, labels = Counter(rows.keys[at] for at in rows.labels), dict(rows.labels)
    for at, label in rows.labels.items():
        name = rows.keys[at]
        if name is not None and label != "statistic":
            own = [word for word in words(name) if word not in TOTAL_WORDS]
            closes_a_class = at > 0 and own == words(rows.keys[at - 1]) != words(name)  # as "Vans total" does
            labels[at] = "total" if uses[name] == 1 and (label == "total" or closes_a_class) else "mention"
    last = len(rows.keys) - 1
    if last >= 10 and rows.keys.count(rows.keys[last]) == 1:  # whatever it is called, such as Portfolio
        labels.setdefault(last, "mention")
    found = find_totals(dataclasses.replace(rows, labels=labels))
    classes = {rows.keys[at] for at in labels if at not in found.rows and rows.amounts[at]} - {None}
    totals = {rows.keys[at] for at in found.rows} - classes - {None}
    labels = {
        at: "total" if rows.keys[at] in totals else label
        for at, label in labels.items()
        if rows.keys[at] not in classes
    }
    return find_totals(dataclasses.replace(rows, labels=labels)) if labels or found.rows else found


def _start_of_summary(table: Table, rows: Rows, totals: set[int]) -> int | None:
    """The first row after a break, if the rows from there on add up to the same as those above."""
    data = [at for at in range(len(table.rows)) if at not in totals]
    running = list(itertools.accumulate(rows.amounts[at] or 0.0 for at in data))
    for count in range(2, len(data) - 1):
        has_break = table.rows[data[count]] - table.rows[data[count - 1]] > 1
        if has_break and running[-1] > 0 and math.isclose(2 * running[count - 1], running[-1], rel_tol=1e-9):
            return data[count]
    return None


def total_rows(table: Table, grid: Grid, problems: dict[int, list[str]], notes: Notes) -> set[int]:
    """The positions of the total and subtotal rows. A row that may or may not be one is added to `problems`."""
    spec, positions, amounts = table.spec, table.positions, row_amounts(table)
    keys: list[Hashable] = [
        next((value for value in values if value is not None), None)
        for values in zip(*map(table.column, spec.keys), strict=True)
    ]
    decisive = {positions[name] for name in ("claim", "name", *spec.keys) if name in positions}
    labels = labels_of(grid, table.rows, decisive)
    sure = frozenset(at for at, yes in enumerate(table.columns.get("include", ())) if yes and keys[at] is not None)
    rows = Rows(amounts, keys, labels, sure=sure)
    if spec is CLAIMS:
        found = _among_claims(table, rows)
    elif any(one.id in spec.keys and one.kind.look == "text" for one in spec.fields):
        found = _among_names(rows)
    else:
        found = find_totals(rows)

    included = table.column("include")
    summary = _start_of_summary(table, rows, found.rows) if spec is CLAIMS else None
    if summary is not None and included[summary] is None:
        problems.setdefault(summary, []).append(
            f"{table.place(summary, *spec.summed)}: the rows from here on add up to the same as those above, so they "
            "may be a summary. Delete them, or set Include to Yes if they are claims."
        )
    for at in found.suspects:
        if included[at] is None:
            problems.setdefault(at, []).append(
                f"{table.place(at, *spec.summed)}: this amount looks like the sum of those next to it, so the row may "
                "be a total. Delete it, or set Include to No, or to Yes if it is a claim."
            )
    table.skipped["Totals and subtotals"] = [amounts[at] or 0.0 for at in sorted(found.rows)]
    if found.rows:
        lines = ", ".join(dict.fromkeys(str(grid.origin(table.rows[at], -1)[0] + 1) for at in sorted(found.rows)[:12]))
        (notes.warn if any(keys[at] is not None and at not in labels for at in found.rows) else notes.info)(
            f"{grid.name}: {counted(len(found.rows), 'total or subtotal', 'totals and subtotals')} left out (row "
            f"{lines}{'...' * (len(found.rows) > 12)})."
        )
    for at in found.wrong[:5]:
        notes.warn(
            f"{table.place(at, *spec.summed)}: this subtotal, {amount(amounts[at] or 0.0)}, is not the sum of the "
            "rows next to it. Rows may be missing."
        )
    if found.grand is not None and (stated := amounts[found.grand]) is not None:
        table.stated_total = (stated, table.place(found.grand, *spec.summed))
        read = math.fsum(value or 0.0 for at, value in enumerate(amounts) if at not in found.rows)
        if not rows.equal(stated, read, len(amounts)):
            notes.warn(
                f"{table.stated_total[1]}: the file's own total is {amount(stated)}, but its rows add up to "
                f"{amount(read)}. Rows may be missing or repeated."
            )
    return found.rows
