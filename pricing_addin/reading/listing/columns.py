"""Which of several likely columns is a claim's reference, its date and its loss."""

import dataclasses
import re
from collections.abc import Callable, Sequence

from pricing_addin.reading import vocabulary as words
from pricing_addin.reading.cells import Grid, key
from pricing_addin.reading.listing.valuations import valuation_columns
from pricing_addin.reading.listing.wholes import with_the_whole_loss
from pricing_addin.reading.schema import CLAIMS
from pricing_addin.reading.tables.columns import read_column, reads_as
from pricing_addin.reading.tables.contents import sample
from pricing_addin.reading.tables.layout import Chosen, Layout, layouts, with_guesses
from pricing_addin.reading.values.dates import date_order
from pricing_addin.reading.values.kinds import DATE, YEAR, Conventions
from pricing_addin.reading.vocabulary import CLUES, clue_words, header_words

_KINDS = {"year": YEAR, "date": DATE}
_STANDS_IN_FOR = {"date": "year", "paid": "loss", "outstanding": "loss"}
_AN_END = re.compile(r"(?i)\b(to|bis|au|hasta|al)\W*$")


def claims_layouts(grid: Grid, chosen: Chosen) -> list[Layout]:
    return [_choose(grid, one, chosen) for one in layouts(grid, CLAIMS, chosen)]


def _choose(grid: Grid, layout: Layout, chosen: Chosen) -> Layout:
    if {"paid", "outstanding"} <= chosen.keys() and "loss" not in chosen:  # the user's choice beats a header
        layout = layout.with_(loss=())
    layout = with_guesses(grid, _without_a_side_table(grid, layout), CLAIMS, chosen)
    found, headers = layout.found, layout.headers
    is_dated = any(layout.holds[column] != "nothing" for column in found.get("date", ()))
    if is_dated and layout.weak.issuperset(found.get("year", ())):
        layout = layout.with_(year=())  # the year in which a claim was booked says less than its date of loss

    def free(kinds: tuple[str, ...], fits: Callable[[str], bool]) -> list[int]:
        return [c for c, text in layout.unread.items() if layout.holds.get(c) in kinds and fits(text)]

    def best(name: str, rank: Callable[[int], tuple[int, ...]], more: list[int]) -> list[int]:
        columns = layout.found.get(name, [])
        ranks = {} if name in chosen or not columns else {column: rank(column) for column in (*columns, *more)}
        return [column for column in ranks if ranks[column] == max(ranks.values())] or columns

    references = free(
        ("references", "codes", "amounts", "small numbers"), lambda text: "claim" in words.fields_of(text)
    )
    dates = free(("dates",), lambda text: CLUES["date"].rank(text) > 0)
    layout = layout.with_(
        claim=best("claim", lambda c: _as_a_reference(layout, c), references)[:1],
        date=best(
            "date", lambda c: (layout.holds[c] != "nothing", *_as_a_date(headers.get(c, "")), c not in dates), dates
        ),
        year=best("year", lambda c: (key(headers.get(c)) == "year",), []),
        **{name: best(name, lambda c: _as_a_whole(headers.get(c, "")), []) for name in CLAIMS.summed},
    )
    if set(layout.found.get("date", ())) & set(dates):
        layout = dataclasses.replace(layout, guessed=layout.guessed | {"date"})
    layout = _years_or_dates(grid, _without_late_dates(grid, layout))
    layout = layout if "loss" in chosen else with_the_whole_loss(grid, layout)
    layout = layout.with_(**valuation_columns(grid, layout))
    layout = layout.with_(**{name: layout.found[name][:1] for name in ("valuation", "status") if name in layout.found})
    spare = [name for name, own in _STANDS_IN_FOR.items() if own in layout.found and name not in layout.positions]
    return layout.with_(**dict.fromkeys(spare, ()))


def _as_a_reference(layout: Layout, column: int) -> tuple[bool, ...]:
    """A bare "No" may count the rows, and a "Code" may be the cause."""
    found = header_words(header := layout.headers[column])
    is_code = bool(found & words.CODE_WORDS)
    return (
        key(header) == "claim",
        bool(found & words.CLAIM_WORDS and found - words.CLAIM_WORDS) and not is_code,
        bool(found & words.FILE_WORDS),
        layout.holds[column] in ("references", "codes", "amounts"),
        not is_code and not found <= words.CLAIM_WORDS,
    )


def _as_a_date(header: str) -> tuple[bool, ...]:
    """The loss comes before its event's other dates and its claim, and a loss that lasts is dated by its start."""
    found = header_words(header)
    return (
        bool(found & words.OCCURRENCE_WORDS),
        bool(found & words.EVENT_WORDS),
        bool(found & words.START_WORDS),
        not _AN_END.search(header),
    )


def _as_a_whole(header: str) -> tuple[bool]:
    return (not header_words(header) & words.INDEMNITY_WORDS,)


def _without_a_side_table(grid: Grid, layout: Layout) -> Layout:
    """A short column beyond a blank one, such as the years of a summary, must not overrule the table's own."""
    at, rows = layout.positions, sample(layout.rows)
    filled = {name: sum(grid.cell(row, column) is not None for row in rows) for name, column in at.items()}
    stray = [
        name
        for name, own in (("year", "date"), ("date", "year"), ("loss", "paid"))
        if name in at and 2 * filled[name] <= filled.get(own, -1)
        if not layout.headers.keys() >= set(range(*sorted((at[name], at[own]))))
    ]
    return layout.with_(**dict.fromkeys(stray, ()))


def _without_late_dates(grid: Grid, layout: Layout) -> Layout:
    """A loss comes before its report and its payment, so a date that mostly follows one of those is not guessed."""
    if "year" not in layout.guessed:
        return layout
    rows = sample(layout.rows)
    named = (c for c, text in layout.unread.items() if clue_words(text) & words.LATER_DATE_WORDS)
    later = [days_in(grid, layout, column, rows) for column in named if layout.holds.get(column) == "dates"]

    def is_late(column: int) -> bool:
        own = days_in(grid, layout, column, rows)
        size = 1 if layout.holds[column] == "years" else 3
        follows = ([a[:size] > b[:size] for a, b in zip(own, days, strict=True) if a and b] for days in later)
        return not CLUES["date"].rank(layout.headers[column]) and any(2 * sum(one) > len(one) for one in follows)

    kept = [column for column in layout.found["year"] if not is_late(column)]
    return dataclasses.replace(layout.with_(year=kept), guessed=layout.guessed - (set() if kept else {"year"}))


def _years_or_dates(grid: Grid, layout: Layout) -> Layout:
    """A column headed Date may hold years, and one headed Year dates. Guesses that agree on each year are as one."""
    if "year" in layout.guessed and len(columns := layout.found["year"]) > 1:
        days = [days_in(grid, layout, column, layout.rows) for column in columns]
        if all(len({day and day[0] for day in row}) == 1 for row in zip(*days, strict=True)):
            layout = layout.with_(year=[columns[days.index(min(days, key=lambda one: [d for d in one if d]))]])
    for name, other in (("year", "date"), ("date", "year")):
        if name in layout.positions and other not in layout.found:
            cells = [grid.cell(row, layout.positions[name]) for row in layout.rows[:200]]
            if not reads_as(_KINDS[name], cells) and reads_as(_KINDS[other], cells):
                guessed = frozenset(other if one == name else one for one in layout.guessed)
                swapped = layout.with_(**{other: layout.found[name], name: ()})
                return dataclasses.replace(
                    swapped, guessed=guessed, found=dict(sorted(swapped.found.items(), key=lambda one: one[1]))
                )
    return layout


def days_in(grid: Grid, layout: Layout, column: int, rows: Sequence[int]) -> list[tuple[int, ...]]:
    """Each row's year, month and day. A bare year comes after its days."""
    cells, is_year = [grid.cell(row, column) for row in rows], layout.holds[column] == "years"
    order = Conventions(date_order=date_order(cells)[0] or "day first")
    values = read_column(YEAR if is_year else DATE, cells, order)[0]
    return [() if one is None else (one, 13) if is_year else one.timetuple()[:3] for one in values]
