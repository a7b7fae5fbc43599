"""Slips in Years that would give a plausible price, each with its cell.

A slip is refused where the table cannot mean what it says and can be typed another way. Else it gets a warning.
"""

import datetime
import itertools
import math
import statistics
from collections.abc import Mapping, Sequence

from pricing_addin.errors import InputError
from pricing_addin.reading.sheets.index_slips import level_slips
from pricing_addin.reading.tables.table import Table
from pricing_engine.inputs import Settings, YearRecord
from pricing_engine.notes import Gravity, Notes, amount, effect_of, year_list

_OUT_OF_LINE = math.log(5)  # halfway to a 0 too many
_GREAT_CHANGE = 0.6
_LATE_RENEWAL = datetime.timedelta(days=92)
_AS_RATES = "Type each year's rate, such as 4%, or levels on one base, such as 100, 104, 108."
_CURES = {  # of a slip that is sure, and of one that is not
    "yearly factors": (_AS_RATES, f"{_AS_RATES} It is read as levels."),
    "factors to the cover year": (_AS_RATES, _AS_RATES),
    "step": (
        "Put every year on one base. If the fall is real, type yearly rates instead.",
        "Check that every year is on one base.",
    ),
}


def review_levels(levels: Mapping[int, float], places: Mapping[int, str], notes: Notes) -> None:
    """An index that is read as levels, in rising order of year."""
    for slip in level_slips(levels):
        refusal, warning = _CURES[slip.kind]
        if slip.is_sure:
            raise InputError(f"{places[slip.year]}: {slip.sign} {refusal}")
        notes.warn(f"{places[slip.year]}: {slip.sign} {warning}", slip.effect, Gravity.SLIP)


def review_rate_changes(table: Table, rows: Mapping[int, int], notes: Notes) -> None:
    """A factor such as 0.95 or 100%, or 1 for 1%, would be read as rates that double in a year."""
    column = table.column("rate_change")
    given = {year: column[row] for year, row in rows.items() if column[row] is not None}
    if large := [year for year, change in given.items() if abs(change) >= _GREAT_CHANGE]:
        message = (
            f"{table.place(rows[large[0]], 'rate_change')}: the Rate change of {large[0]} reads as "
            f"{given[large[0]]:+.0%}. Type the change, such as -5%, and not a factor or a level."
        )
        if len(large) > 1 and 2 * len(large) > len(given):
            raise InputError(message)
        notes.warn(message, effect_of(0, given[large[0]]), Gravity.SLIP)


def review_sizes(table: Table, rows: Mapping[int, int], notes: Notes) -> None:
    """A 0 too many or too few, in one year or in a run of them. `rows` is by year, in rising order."""
    for name in ("premium", "contracts", "total_losses"):
        column = table.column(name)
        given = {year: column[row] for year, row in rows.items() if column[row]}
        for years, ratio in _out_of_line(given):
            size = f"{ratio:,.0f} times" if ratio > 1 else f"1/{1 / ratio:,.0f} of"
            notes.warn(
                f"{table.place(rows[years[0]], name)}: {name.replace('_', ' ').capitalize()} for {year_list(years)}, "
                f"{amount(given[years[0]])}, is about {size} its neighbours'. Check it for a 0 too "
                f"{'many' if ratio > 1 else 'few'}, or another unit.",
                effect_of(ratio if name == "total_losses" else 1 / ratio, 1),
                Gravity.SLIP,
            )


def _out_of_line(values: Mapping[int, float]) -> list[tuple[list[int], float]]:
    """The runs of years that leaps cut off from the usual level, each with its ratio to that level."""
    if len(values) < 3:
        return []
    steps = [math.log(after / before) for before, after in itertools.pairwise(values.values())]
    # A new account leaps and then goes on growing fast, which a slip does not.
    ramp = [step > 0 and math.log(1.5) < after < step for step, after in itertools.pairwise([*steps, 0.0])]
    leaps = (step * (abs(step) > _OUT_OF_LINE and not grows) for step, grows in zip(steps, ramp, strict=True))
    offsets = dict(zip(values, itertools.accumulate(leaps, initial=0.0), strict=True))
    usual = statistics.median_low(offsets.values())
    runs = ((list(years), offset - usual) for offset, years in itertools.groupby(offsets, offsets.__getitem__))
    return [(years, math.exp(offset)) for years, offset in runs if abs(offset) > _OUT_OF_LINE]


def review_cover_year(settings: Settings, records: Sequence[YearRecord], place: str, notes: Notes) -> None:
    """Last year's workbook is the usual start for this year's, and its Cover year is easily left behind."""
    year, valued = settings.cover_year, settings.valuation_date
    if year is None:
        return
    if valued is not None and settings.treaty_year(valued - _LATE_RENEWAL) >= year:
        sign = f"that year was well under way at the valuation date, {valued}"
    elif later := [record.year for record in records if record.has_business and record.year > year]:
        sign = f"Years has business for {year_list(later)}"
    else:
        return
    notes.warn(
        f"{place}: the Cover year is {year}, but {sign}. If it is left from last year, losses are indexed too little. "
        "Type the year being priced.",
        "too low",
        Gravity.SLIP,
    )
