"""A listing with several rows for one claim: its payments, its covers, or its amount after each change."""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence

from pricing_addin.errors import InputError
from pricing_addin.reading.cells import Grid, quoted
from pricing_addin.reading.listing.columns import days_in
from pricing_addin.reading.listing.valuations import years_of
from pricing_addin.reading.tables.contents import sample
from pricing_addin.reading.tables.doubts import ADD_ONE
from pricing_addin.reading.tables.layout import Chosen, Layout
from pricing_addin.reading.tables.table import Table
from pricing_addin.reading.tables.total_rows import row_amounts
from pricing_addin.reading.vocabulary import CODE_WORDS, ONCE_A_CLAIM_WORDS, PART_WORDS, header_words
from pricing_engine.notes import Notes, amount, counted

ROWS_OF_A_CLAIM = "rows of a claim"
"""Among the chosen columns, the key of what follows the comma in "claim=Ref, add up"."""
ADD_UP, LAST_ROW, KEEP_APART = WAYS = ("add up", "last row", "keep apart")


def header_and_way(choice: str) -> tuple[str, str]:
    """Of "Ref, add up". The way is blank if none is said."""
    header, _, way = choice.rpartition(",")
    return (header, way.strip().lower()) if header and way.strip().lower() in WAYS else (choice, "")


def header_with_way(header: str, chosen: Chosen) -> str:
    """As `header_and_way` reads it."""
    return f"{header}, {chosen[ROWS_OF_A_CLAIM]}" if ROWS_OF_A_CLAIM in chosen else header


def one_row_a_claim(table: Table, grid: Grid, layout: Layout, chosen: Chosen, notes: Notes) -> None:
    """As the user says. Unless told, it refuses a listing in which many claims have rows of different dates."""
    way, references = chosen.get(ROWS_OF_A_CLAIM), table.columns.get("claim", [])
    is_valued = len(set(table.column("valuation")) - {None}) > 1
    has_few_repeats = len(set(references)) >= 0.9 * len(references)
    if way == KEEP_APART or (not way and (is_valued or has_few_repeats)):
        return
    by_claim: dict[Hashable, list[int]] = defaultdict(list)
    names = ("claim", "include", "year", "date", "currency", "valuation")
    for at, (reference, include, *rest) in enumerate(zip(*map(table.column, names), strict=True)):
        if reference is not None and include is not False:
            by_claim[reference, *rest].append(at)
    claims = [rows for rows in by_claim.values() if len(rows) > 1]
    if not claims:
        return
    dated = [column for column in layout.unread if layout.holds.get(column) == "dates"]
    days = list(zip(*(days_in(grid, layout, column, table.rows) for column in dated), [()] * len(table), strict=True))
    last = {max(rows, key=lambda at: (sorted(days[at], reverse=True), at)): rows for rows in claims}
    spare, amounts = {at for kept, rows in last.items() for at in rows if at != kept}, row_amounts(table)
    if way is None:
        if 10 * _later_entries(table, grid, layout, claims, days) > len(table):
            raise InputError(_which_way(table, layout, claims, spare))
        return
    if way == ADD_UP:
        if "loss" in table.columns:
            table.columns["loss"] = list(amounts)
        for values in (table.columns[name] for name in (*table.spec.summed, "alae") if name in table.columns):
            for kept, rows in last.items():
                given = [values[at] for at in rows if values[at] is not None]
                values[kept] = math.fsum(given) if given else None
        table.skipped["Rows added to another of their claim"] = [amounts[at] or 0.0 for at in sorted(spare)]
    else:
        table.left_out["An earlier row of its claim"] = [amounts[at] or 0.0 for at in sorted(spare)]
    done = "their sum" if way == ADD_UP else "the row with the latest date, or else the lowest on the sheet"
    notes.info(f"{table.name}: {counted(len(claims), 'claim')} on several rows. Each is priced at {done}.")
    table.set_aside(spare)


def _later_entries(table: Table, grid: Grid, layout: Layout, claims: list[list[int]], days: Sequence[Hashable]) -> int:
    """How many rows give another amount at another date, for the same claimant, risk or section of a claim."""
    references, amounts = table.columns["claim"], row_amounts(table)
    recur = 2 * len(set(references)) <= len(set(zip(references, years_of(table), strict=True)))
    if recur and header_words(table.headers["claim"]) & CODE_WORDS:
        return 0

    def tells_apart(column: int, header: str) -> bool:
        if layout.holds.get(column) != "dates":
            return layout.holds.get(column) != "amounts" and bool(header_words(header) & PART_WORDS)
        # A claim is reported once, but a report date at each month's end is that of the listing.
        return bool(header_words(header) & ONCE_A_CLAIM_WORDS) and any(
            1 < day[2] < 28 for day in days_in(grid, layout, column, sample(table.rows)) if day
        )

    apart = [column for column, header in layout.unread.items() if tells_apart(column, header)]
    events, insured = table.column("event"), table.column("sum_insured")
    entries = {
        ((rows[0], events[at], insured[at], *(grid.cell(table.rows[at], column) for column in apart)), days[at])
        for rows in claims
        if any(map(str.isdigit, references[rows[0]]))
        for at in rows
        if amounts[at]
    }
    return len(entries) - len({part for part, _ in entries})


def _which_way(table: Table, layout: Layout, claims: list[list[int]], spare: set[int]) -> str:
    amounts, first = [value or 0.0 for value in row_amounts(table)], claims[0]
    every, latest = math.fsum(amounts), math.fsum(value for at, value in enumerate(amounts) if at not in spare)
    own = layout.choice("claim", table.positions["claim"])
    return (
        f"{table.place(first[1], 'claim')}: {counted(len(claims), 'claim')} on several rows of different dates, such "
        f"as {quoted(table.columns['claim'][first[0]])} with {'; '.join(amount(amounts[at]) for at in first[:5])}. "
        f"{ADD_ONE}\n"
        f'  --column "{own}, {ADD_UP}": each row is a payment or a movement, in all {amount(every)}\n'
        f'  --column "{own}, {LAST_ROW}": each row is the claim\'s whole amount at its date, in all {amount(latest)}\n'
        f'  --column "{own}, {KEEP_APART}": each row is a loss of its own'
    )
