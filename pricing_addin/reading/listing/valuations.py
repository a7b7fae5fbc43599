"""A claim that is listed at several valuations is priced at its latest."""

import itertools
from collections.abc import Hashable
from typing import Any

from pricing_addin.errors import InputError
from pricing_addin.reading.listing.shapes import year_named
from pricing_addin.reading.tables.columns import read_column
from pricing_addin.reading.tables.contents import figures
from pricing_addin.reading.tables.table import Table
from pricing_addin.reading.tables.total_rows import row_amounts
from pricing_addin.reading.values.dates import date_order
from pricing_addin.reading.values.kinds import DATE, Conventions
from pricing_addin.reading.vocabulary import is_a_valuation
from pricing_engine.notes import Notes

EARLIER = "An earlier valuation"


def in_a_column(table: Table) -> list[Any] | None:
    """Each row's valuation, from an unread column of dates, years or ages that is headed as one."""
    if (grid := table.grid) is None or (layout := table.layout) is None:
        return None
    for column, header in layout.headers.items():
        if column not in table.positions.values() and is_a_valuation(header):
            cells = [grid.cell(row, column) for row in table.rows]
            if layout.holds.get(column) in ("years", "small numbers", "codes"):
                return [value or None for value in figures(grid, table.rows, column)]
            if layout.holds.get(column) == "dates":
                conventions = Conventions(date_order=date_order(cells)[0], date1904=grid.date1904)
                return read_column(DATE, cells, conventions)[0]
    return None


def keep_latest(table: Table, valuations: list[Any] | None, notes: Notes) -> None:
    """Sets aside each row whose claim has a later one. `valuations` are in order of time, with None for unknown."""
    if valuations is None or len(set(valuations)) < 2:
        return
    if "claim" not in table.columns:
        if len(set(table.column("date"))) < len(table):
            notes.warn(
                f"{table.name}: the rows have different valuations and no reference, so each is priced as a claim. If "
                "a claim is on several rows, add a column headed Claim.",
                "too high",
            )
        return
    by_claim: dict[Hashable, list[int]] = {}
    for at, (reference, year) in enumerate(zip(table.column("claim"), years_of(table), strict=True)):
        if reference is not None:
            by_claim.setdefault((reference, year), []).append(at)
    earlier: set[int] = set()
    steps: list[tuple[int, int]] = []
    for rows in (rows for rows in by_claim.values() if len(rows) > 1):
        if unknown := [at for at in rows if valuations[at] is None]:
            raise InputError(
                f"{table.place(unknown[0], 'claim')}: this claim is on several rows, and this one's valuation is "
                "blank or unclear. Type it like 2019-12-31, or delete the row."
            )
        latest = max(valuations[at] for at in rows)
        earlier.update(at for at in rows if valuations[at] < latest)
        steps += itertools.pairwise(sorted(rows, key=valuations.__getitem__))
    if earlier:
        amounts = row_amounts(table)
        falls = [at for before, at in steps if (amounts[at] or 0.0) < (amounts[before] or 0.0) / 2]
        if len(falls) > max(1, len(steps) / 4):
            raise InputError(
                f"{table.place(falls[0], *table.spec.summed)}: a claim's amount often falls by over half from one "
                "valuation to the next, so the rows may be movements. Give each claim's whole amount at each valuation."
            )
        table.left_out.setdefault(EARLIER, []).extend(amounts[at] or 0.0 for at in sorted(earlier))
        table.set_aside(earlier)


def years_of(table: Table) -> list[int | None]:
    return [year or (date and date.year) for year, date in zip(table.column("year"), table.column("date"), strict=True)]


def has_references(part: Table) -> bool:
    """Row numbers are none."""
    at = part.positions.get("claim")
    return part.layout is not None and at is not None and part.layout.holds[at] != "small numbers"


def by_sheet(table: Table) -> list[Any] | None:
    """Sheets that are named by year are valuations if a good part of one's claims come again on the next."""
    names = ("claim", "date") if all(map(has_references, table.parts)) else ("date",)
    marks = [
        {
            (year, next(filter(None, own), None))
            for year, *own in zip(years_of(part), *map(part.column, names), strict=True)
        }
        for part in table.parts
    ]
    recur = any(4 * len(one & later) > len(one) for one, later in itertools.pairwise(marks))
    if not recur or not all(year_named(part.name) for part in table.parts):
        return None
    return [year_named(part.name) for part in table.parts for _ in range(len(part))]
