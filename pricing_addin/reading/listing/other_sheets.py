"""Which of a file's sheets hold its claims, and what the others say: that there are more, or what unit they are in."""

import dataclasses
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pricing_addin.errors import InputError
from pricing_addin.reading.cells import Grid, key, quoted, words
from pricing_addin.reading.listing.columns import claims_layouts
from pricing_addin.reading.listing.reader import is_by_year, locate_claims
from pricing_addin.reading.listing.units import look_shortened
from pricing_addin.reading.listing.valuations import by_sheet, has_references
from pricing_addin.reading.schema import CLAIMS
from pricing_addin.reading.tables.blocks import filled_rows
from pricing_addin.reading.tables.contents import added, figures, sort_of
from pricing_addin.reading.tables.layout import Chosen, Layout
from pricing_addin.reading.tables.reader import likeliest
from pricing_addin.reading.tables.table import Table
from pricing_addin.reading.tables.titles import owner, power_of
from pricing_addin.reading.values.valuations import in_time, sheet_valuation
from pricing_addin.reading.vocabulary import (
    CLAIM_WORDS,
    INCURRED_WORDS,
    OCCURRENCE_WORDS,
    PREMIUM_WORDS,
    counts_claims,
    fields_of,
    header_words,
)
from pricing_engine.notes import Gravity, Notes, amount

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


@dataclasses.dataclass(frozen=True)
class Candidate:
    """A table that is not read, or not yet, taken as a listing."""

    grid: Grid
    layout: Layout

    @classmethod
    def on(cls, grid: Grid, chosen: Chosen) -> "Candidate":
        try:
            grid, found = locate_claims(grid, chosen)
        except InputError:  # a triangle
            found = claims_layouts(grid, chosen)
        return cls(grid, likeliest(found, CLAIMS))

    @property
    def is_whole(self) -> bool:
        return not self.layout.lacks(CLAIMS)

    def _columns(self, *names: str) -> list[int]:
        return [self.layout.found[name][0] for name in names if name in self.layout.found]

    @property
    def dated(self) -> list[int]:
        days, cell = self._columns("year", "date"), self.grid.cell
        return [row for row in self.layout.rows if any(sort_of(cell(row, c)) not in (None, "text") for c in days)]

    def total(self, rows: Sequence[int] | None = None) -> float:
        """As written, of those rows or else of the dated ones."""
        rows, columns = rows or self.dated, self._columns("loss") or self._columns("paid", "outstanding")
        return math.fsum(added(*(figures(self.grid, rows, column) for column in columns)))

    @property
    def speaks_of_claims(self) -> bool:
        texts = (self.grid.name, *self.layout.headers.values())
        return "outstanding" in self.layout.found or any(header_words(text) & _OF_CLAIMS for text in texts)

    @property
    def is_no_listing(self) -> bool:
        """Whether it is plainly figures by year, accounts, or a legend of the columns."""
        name, headers = set(words(self.grid.name)), self.layout.headers
        if name & _ACCOUNTS and not self.speaks_of_claims:
            return True
        if any(self.layout.holds[column] == "references" for column in self._columns("loss")) and not self.total():
            return True
        counts = [column for column, text in headers.items() if counts_claims(text)]
        if self._columns("date") or set(self._columns("claim")) - set(counts):
            return False
        if any(max(figures(self.grid, self.layout.rows, column), default=0) > 1 for column in counts):
            return True
        has_premium = any("premium" in fields_of(text) for text in headers.values())
        return is_by_year(self.grid, self.layout.with_(claim=())) and (has_premium or bool(name & _SUMMARY))


def naming_sheets(*names: str) -> str:
    return f'--set "Claims sheet={"; ".join(names)}"'


def sheets_of_claims(grids: Sequence[Grid], chosen: Chosen, must_have_them: bool) -> list[Grid]:
    """The one likeliest sheet, or a sheet for each year. If there must be one, else the nearest miss."""
    tables = {grid: Candidate.on(grid, chosen) for grid in grids if filled_rows(grid)}
    merits = {
        grid: (-len(one.layout.lacks(CLAIMS)), not one.is_no_listing, not one.layout.guessed)
        for grid, one in tables.items()
        if must_have_them or (one.is_whole and not one.layout.guessed)
    }
    best = [grid for grid in merits if merits[grid] == max(merits.values())]
    if len(best) < 2:
        return best
    if not tables[best[0]].is_whole:
        return [max(best, key=lambda grid: len(grid.rows))]
    totals = [tables[grid].total() for grid in best]
    are_copies = totals[0] and all(math.isclose(total, totals[0], rel_tol=1e-9) for total in totals)
    years = {sheet_valuation(grid.name): grid for grid in best}
    headers = {frozenset(tables[grid].layout.found) for grid in best}
    if None not in years and len(years) == len(best) and len(headers) == 1:
        return [years[year] for year in sorted(filter(None, years), key=in_time)]
    if are_copies:  # or a listing and its sums
        return [max(best, key=lambda grid: (len(tables[grid].dated), len(tables[grid].layout.found)))]
    names = [grid.name for grid in best[:8]]
    raise InputError(
        f"Claims: the sheets {' and '.join(map(quoted, names))} could each hold this table. Add one of these, or type "
        "the names in Claims sheet on Treaty:"
        + "".join(f"\n  {naming_sheets(g.name)}: its amounts total {amount(tables[g].total())}" for g in best[:8])
        + f"\n  {naming_sheets(*(grid.name for grid in best))}: each holds a part"
    )


def joined(parts: Sequence[Table], notes: Notes) -> Table:
    """Several sheets' claims as one table."""
    if len(parts) == 1:
        return parts[0]
    names = dict.fromkeys(name for part in parts for name in part.columns)
    table = dataclasses.replace(
        parts[0],
        columns={name: [value for part in parts for value in part.column(name)] for name in names},
        rows=[row for part in parts for row in part.rows],
        headers={name: header for part in parts for name, header in part.headers.items()},
        unread={place: why for part in parts for place, why in part.unread.items()},
        skipped=_gathered([part.skipped for part in parts]),
        left_out=_gathered([part.left_out for part in parts]),
        stated_total=None,
        aside=[],
        parts=list(parts),
    )
    if len({part.states_unit for part in parts if len(part)}) > 1:
        notes.warn(
            f"{table.name}: only some of the sheets state a unit. Check that the others are in full.",
            "too low",
            Gravity.SLIP,
        )
    if (valuations := by_sheet(table)) and not all(map(has_references, parts)):
        raise InputError(
            f"{table.name}: these sheets have claims of the same years and no references, so they may list the same "
            f"claims again. Read the latest alone with {naming_sheets(parts[-1].name)}, or add a column headed Claim."
        )
    if valuations:
        own = table.column("valuation")
        table.columns["valuation"] = own if all(own) and len(set(own)) >= len(parts) else valuations
    notes.info(f"Claims is read from the sheets {', '.join(quoted(part.name) for part in parts)}.")
    return table


def _gathered(groups: Sequence[dict[str, list[float]]]) -> dict[str, list[float]]:
    return {name: [value for one in groups for value in one.get(name, ())] for group in groups for name in group}


def total_as_written(claims: Table) -> float:
    parts = claims.parts or [claims]
    return math.fsum(Candidate(one.grid, one.layout).total(one.rows) for one in parts if one.grid and one.layout)


def more_claims(other: Candidate, claims: Table) -> Doubt | None:
    """None if the sheet is no listing, or adds up to the claims that are read, as a copy or their sums do."""
    if other.is_no_listing or math.isclose(other.total(), total_as_written(claims), rel_tol=1e-5):
        return None
    own = [part.name for part in claims.parts or [claims]]
    is_alike = set(map(key, claims.headers.values())) <= set(map(key, other.layout.headers.values()))
    return Doubt(
        f"{claims.name}: {quoted(other.grid.name)} may hold claims too, totalling {amount(other.total())}, and is not "
        f"read. To read it as well, add {naming_sheets(*own, other.grid.name)}; if it holds none that are missing, "
        f"{naming_sheets(*own)}. Or type those names in Claims sheet on Treaty.",
        not other.layout.guessed and (other.speaks_of_claims or is_alike),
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
