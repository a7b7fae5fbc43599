"""Where a listing says at which valuation a row stands: in a column, or in its sheet's name."""

import itertools
from collections import Counter
from typing import Any

from pricing_addin.reading.cells import Cell, Grid, key, words
from pricing_addin.reading.tables.contents import figures, sample
from pricing_addin.reading.tables.layout import Layout
from pricing_addin.reading.tables.table import Table
from pricing_addin.reading.values.valuations import sheet_valuation
from pricing_addin.reading.vocabulary import is_a_valuation

_STATUS = frozenset("claimstatus lossstatus statusofclaim openclosed statut etat estado stato schadenstatus".split())
_OF_AGE = frozenset("age months maturity lag".split())


def valuation_columns(grid: Grid, layout: Layout) -> dict[str, list[int]]:
    """The valuation and the status, where they are not headed as in the template."""

    def holds_valuations(column: int) -> bool:
        if layout.holds.get(column) != "amounts":
            return layout.holds.get(column) in ("dates", "years", "small numbers", "codes")
        values = [value for value in figures(grid, sample(layout.rows), column) if value]
        are_serials = min(values, default=0) > 30_000 and max(values) < 60_000
        are_ages = all(value % 3 == 0 and value <= 900 for value in values)
        return (are_serials or are_ages) and 2 * len(set(values)) <= len(values)

    free = layout.unread
    valued = [column for column, text in free.items() if is_a_valuation(text) and holds_valuations(column)]
    valued = valued or [
        column for column, text in free.items() if _OF_AGE & set(words(text)) and _ages_each_claim(grid, layout, column)
    ]
    found = {
        "valuation": sorted(valued, key=lambda column: layout.holds[column] != "dates"),
        "status": [column for column, text in free.items() if key(text) in _STATUS and column in layout.holds],
    }
    return {name: columns[:1] for name, columns in found.items() if name not in layout.found}


def _ages_each_claim(grid: Grid, layout: Layout, column: int) -> bool:
    """Whether it counts up evenly over the rows of each claim, as the ages of a claim's victims do not."""
    if not layout.found.get("claim"):
        return False
    ages: dict[Cell, list[float]] = {}
    for row, age in zip(layout.rows, figures(grid, layout.rows, column), strict=True):
        ages.setdefault(grid.cell(row, layout.found["claim"][0]), []).append(age)
    steps = Counter(b - a for one in ages.values() for a, b in itertools.pairwise(sorted(one)))
    return steps.total() > 2 and any(steps[step] >= 0.9 * steps.total() for step in (1, 3, 6, 12))


def years_of(table: Table) -> list[int | None]:
    return [year or (date and date.year) for year, date in zip(table.column("year"), table.column("date"), strict=True)]


def has_references(part: Table) -> bool:
    """Row numbers are none."""
    at = part.positions.get("claim")
    return part.layout is not None and at is not None and part.layout.holds[at] != "small numbers"


def by_sheet(table: Table) -> list[Any] | None:
    """Sheets that are named by year or date are valuations if a good part of one's claims come again on the next."""
    names = ("claim", "date") if all(map(has_references, table.parts)) else ("date",)
    marks = [
        {
            (year, next(filter(None, own), None))
            for year, *own in zip(years_of(part), *map(part.column, names), strict=True)
        }
        for part in table.parts
    ]
    recur = any(4 * len(one & later) > len(one) for one, later in itertools.pairwise(marks))
    if not recur or not all(sheet_valuation(part.name) for part in table.parts):
        return None
    return [sheet_valuation(part.name) for part in table.parts for _ in range(len(part))]
