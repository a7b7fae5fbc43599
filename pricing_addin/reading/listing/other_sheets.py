"""What a file's unread sheets may say about its claims: that there are more, or what unit they are in."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pricing_addin.reading.cells import Grid, key, quoted, words
from pricing_addin.reading.schema import CLAIMS
from pricing_addin.reading.tables.figures import added, figures
from pricing_addin.reading.tables.headers import filled_rows
from pricing_addin.reading.tables.layout import Chosen, Layout, find_layout
from pricing_addin.reading.tables.scaling import look_shortened
from pricing_addin.reading.tables.table import Table
from pricing_addin.reading.tables.titles import owner, power_of
from pricing_addin.reading.values.dates import is_year_or_date
from pricing_addin.reading.vocabulary import (
    A_COUNT,
    CLAIM_WORDS,
    INCURRED_WORDS,
    OCCURRENCE_WORDS,
    PREMIUM_WORDS,
    fields_of,
    header_words,
)
from pricing_engine.notes import Notes

_SUMMARY = frozenset(
    "summary statistics stats pivot synthese resume recapitulatif statistique statistiques zusammenfassung ubersicht "
    "statistik resumen estadistica estadisticas riepilogo sintesi statistiche".split()
)
_ACCOUNTS = PREMIUM_WORDS | frozenset(
    "invoice invoices log ledger factures journal rechnungen protokoll facturas fatture".split()
)
_OF_CLAIMS = CLAIM_WORDS | INCURRED_WORDS | OCCURRENCE_WORDS


class Doubt(NamedTuple):
    """A `grave` doubt stops a run on a cedant's file."""

    text: str
    grave: bool = True


def _columns(layout: Layout, *names: str) -> list[int]:
    return [
        c for n in names for c in ([layout.positions[n]] if n in layout.positions else layout.rivals.get(n, [])[:1])
    ]


def _dated_rows(grid: Grid, layout: Layout) -> list[int]:
    columns = _columns(layout, "year", "date")
    cells = ((row, [grid.cell(row, column) for column in columns]) for row in range(layout.row + 1, len(grid.rows)))
    return [row for row, some in cells if any(is_year_or_date(c) if isinstance(c, str) else c for c in some)]


def _total(grid: Grid, layout: Layout, rows: Sequence[int]) -> float:
    columns = _columns(layout, "loss") or _columns(layout, "paid", "outstanding")
    return math.fsum(added(*(figures(grid, rows, column) for column in columns)))


def _speaks_of_claims(grid: Grid, layout: Layout) -> bool:
    return "outstanding" in layout.positions or any(
        header_words(text) & _OF_CLAIMS for text in (grid.name, *layout.headers.values())
    )


def _counts_claims(header: str) -> bool:
    found = header_words(header)
    return found == {"count"} or (
        "claims" in fields_of(header) and bool(A_COUNT.match(header) or found & {"count", "nb"})
    )


def is_no_listing(grid: Grid, chosen: Chosen) -> bool:
    """Whether a sheet that has a year or date and an amount is plainly figures by year, or accounts."""
    if (layout := find_layout(grid, CLAIMS, chosen)) is None:
        return False
    if set(words(grid.name)) & _ACCOUNTS and not _speaks_of_claims(grid, layout):
        return True
    counts = [c for c, text in layout.headers.items() if _counts_claims(text)]
    if _columns(layout, "date") or set(_columns(layout, "claim")) - set(counts):
        return False
    rows = _dated_rows(grid, layout)
    if any(max(figures(grid, rows, column), default=0) > 1 for column in counts):
        return True
    years = [grid.cell(row, column) for column in _columns(layout, "year") for row in rows]
    has_premium = any("premium" in fields_of(text) for text in layout.headers.values())
    return len(set(years)) == len(years) and (has_premium or bool(set(words(grid.name)) & _SUMMARY))


def more_claims(others: Sequence[Grid], claims: Table, chosen: Chosen, notes: Notes) -> Iterator[Doubt]:
    tables = [(grid, layout) for grid in others if (layout := find_layout(grid, CLAIMS, chosen))]
    if not tables or claims.grid is None:
        return
    own = _total(claims.grid, Layout(0, {}, claims.positions, {}), claims.rows)
    headers = set(map(key, claims.headers.values()))
    for grid, layout in tables:
        rows = _dated_rows(grid, layout)
        is_a_copy = math.isclose(_total(grid, layout, rows), own, rel_tol=1e-5)  # or their sums
        if is_a_copy or is_no_listing(grid, chosen):
            notes.info(
                f"{claims.name}: the sheet {quoted(grid.name)} seems to list no further claims, and is not read."
            )
            continue
        yield Doubt(
            f"{claims.name}: {quoted(grid.name)} may hold claims too, and only this sheet is read. If it holds none "
            f"that are missing here, type {claims.name} in Claims sheet. If it does, add those to this sheet.",
            _speaks_of_claims(grid, layout) or headers <= set(map(key, layout.headers.values())),
        )


def unit_elsewhere(others: Sequence[Grid], claims: Table, are_workings: bool) -> Iterator[Doubt]:
    """A cover sheet speaks for the claims. The user's own sheets do not, unless the amounts look shortened."""
    if claims.states_unit or not others:
        return
    is_small = look_shortened(claims)
    for grid in others if is_small or not are_workings else ():
        cells = [(row, c, cell) for row in filled_rows(grid) for c, cell in enumerate(grid.rows[row]) if cell]
        if any(isinstance(cell, int | float) and not 1900 < cell < 2200 for *_, cell in cells):
            continue  # a sheet with figures of its own speaks of those
        for row, column, cell in cells:
            if isinstance(cell, str) and power_of(cell) and (is_small or owner(cell) != "other"):
                yield Doubt(
                    f"{grid.place(row, column)}: {quoted(cell)} gives a unit, but {claims.name} has none. Set Claims "
                    "unit, to 1 if the claims are in full."
                )
                return
