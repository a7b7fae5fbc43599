"""Whether the column taken as the claims' year is likely to be their treaty year."""

from pricing_addin.errors import InputError
from pricing_addin.reading.cells import quoted
from pricing_addin.reading.tables.doubts import how_to_choose
from pricing_addin.reading.tables.layout import Chosen, Layout
from pricing_addin.reading.tables.table import Table
from pricing_addin.reading.vocabulary import BOOKED_WORDS, header_words
from pricing_engine.notes import Gravity, Notes, counted

_LONGEST_RUN_OFF = 2  # a policy written late in a treaty year can have a loss two calendar years on


def check_year_column(table: Table, layout: Layout, choices: Chosen, notes: Notes) -> None:
    """A treaty year begins before its losses, and mostly not long before."""
    if "year" in choices or "year" not in table.columns:
        return
    header, own = quoted(table.headers["year"]), layout.choice("year", table.positions["year"])
    if header_words(header) & BOOKED_WORDS:
        notes.warn(
            f"{table.name}: the treaty year is read from {header}, which may be when a claim was booked. Add the date "
            f"of loss, or type {own} in Columns if it is the treaty year."
        )
    rows = enumerate(zip(*map(table.column, ("year", "date")), strict=True))
    lags = {at: date.year - year for at, (year, date) in rows if year is not None and date is not None}
    date, later = quoted(table.headers.get("date", "")), [at for at, lag in lags.items() if lag < 0]
    if 2 * sum(lag > _LONGEST_RUN_OFF for lag in lags.values()) > len(lags):
        notes.warn(
            f"{table.name}: {header} is mostly years before {date}, and is used. Check it is the treaty year.",
            gravity=Gravity.SLIP,
        )
    if not later:
        return
    doubt = f"{table.place(later[0], 'year')}: {header} is after {date} for {counted(len(later), 'claim')}"
    if table.has_our_headers("year", "date") or len(later) <= max(1, len(lags) / 4):
        notes.warn(f"{doubt}. The year is used: correct it, or clear it to use the date.")
    elif "date" in choices:
        table.columns["year"] = [None] * len(table)
        notes.info(f"{doubt}. The date is used, as Columns names it.")
    else:
        raise InputError(
            f"{doubt}, so either could give the treaty year. "
            + how_to_choose(layout.choice("date", table.positions["date"]), instead=[own])
        )
