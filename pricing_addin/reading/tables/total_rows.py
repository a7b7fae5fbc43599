"""Setting a table's total rows aside, and checking the other rows against them."""

import dataclasses
import math
import statistics
from collections import Counter
from collections.abc import Hashable

from pricing_addin.reading.cells import Grid, words
from pricing_addin.reading.tables.body import labels_of
from pricing_addin.reading.tables.sums import Rows, Totals, find_totals
from pricing_addin.reading.tables.table import Table
from pricing_addin.reading.vocabulary import TOTAL_WORDS, can_only_be_a_sum
from pricing_engine.notes import Gravity, Notes, amount, counted, effect_of


def row_amounts(table: Table) -> list[float | None]:
    """Each row's amount: the first summed column, or where that is blank the sum of the others."""
    first, *others = map(table.column, table.spec.summed)
    if None not in first or not any(name in table.columns for name in table.spec.summed[1:]):
        return first
    return [
        value if value is not None or parts == [None] * len(parts) else sum(filter(None, parts))
        for value, *parts in zip(first, *others, strict=True)
    ]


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


def rows_of(table: Table, grid: Grid) -> Rows:
    """Where a table has no key, such as a year or a class, a row that is as full as most is data."""
    spec, positions = table.spec, table.positions
    keys: list[Hashable] = table.column(spec.keys[0])
    for name in spec.keys[1:]:
        keys = [other if key is None else key for key, other in zip(keys, table.column(name), strict=True)]
    if table.rows and not positions.keys() & set(spec.keys):
        sizes = [len(grid.filled(row)) for row in table.rows]
        usual = statistics.median_low(sizes)
        keys = [at if size >= usual else None for at, size in enumerate(sizes)]
    labels = labels_of(grid, table.rows, {positions[n] for n in ("claim", "name", *spec.keys) if n in positions})
    sure = frozenset(at for at, yes in enumerate(table.columns.get("include", ())) if yes and keys[at] is not None)
    return Rows(row_amounts(table), keys, labels, sure=sure)


def plain_totals(table: Table, rows: Rows) -> Totals:
    is_named = any(
        one.id in table.spec.keys and one.id in table.columns for one in table.spec.fields if one.kind.look == "text"
    )
    return _among_names(rows) if is_named else find_totals(rows)


def report_totals(
    table: Table, grid: Grid, rows: Rows, found: Totals, problems: dict[int, list[str]], notes: Notes
) -> None:
    """A row that may or may not be a total is added to `problems`."""
    spec, included, amounts, keys, labels = table.spec, table.column("include"), rows.amounts, rows.keys, rows.labels
    for at in found.suspects:
        if included[at] is None:
            is_labelled = labels.get(at) == "total" or any(can_only_be_a_sum(str(cell)) for cell in table.cells(at))
            sign = (
                "this is labelled like a sum" if is_labelled else "this amount looks like the sum of those next to it"
            )
            problems.setdefault(at, []).append(
                f"{table.place(at, *spec.summed)}: {sign}, so the row may be a total. Delete it, or "
                "set Include to No, or to Yes if it is a claim."
            )
    table.skipped["Totals and subtotals"] = [amounts[at] or 0.0 for at in sorted(found.rows)]
    if found.rows:
        lines = ", ".join(dict.fromkeys(str(grid.origin(table.rows[at], -1)[0] + 1) for at in sorted(found.rows)[:12]))
        told = (
            f"{grid.name}: {counted(len(found.rows), 'total or subtotal', 'totals and subtotals')} left out (row "
            f"{lines}{'...' * (len(found.rows) > 12)})."
        )
        if any(keys[at] is not None and at not in labels for at in found.rows):
            notes.warn(told, spec.effect("too low"))
        else:
            notes.info(told)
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
                f"{amount(read)}. Rows may be missing or repeated.",
                spec.effect(effect_of(read, stated)),
                Gravity.SLIP,
            )
