"""Slips in Years that would give a plausible price, each with its cell.

A slip is refused where the table cannot mean what it says and can be typed another way. Else it gets a warning.
"""

import datetime
import itertools
import math
import statistics
from collections.abc import Mapping, Sequence

from pricing_addin.errors import InputError
from pricing_addin.reading.tables.table import Table
from pricing_engine.inputs import Settings, YearRecord
from pricing_engine.notes import Gravity, Notes, amount, effect_of, year_list

_OUT_OF_LINE = math.log(5)  # halfway to a 0 too many
_GREAT_CHANGE = 0.6
_LATE_RENEWAL = datetime.timedelta(days=92)
_AS_RATES = "Type each year's rate, such as 4%, or levels on one base, such as 100, 104, 108."


def review_levels(levels: Mapping[int, float], places: Mapping[int, str], notes: Notes) -> None:
    """An index that is read as levels, in rising order of year."""
    steps = {
        year: (level / before) ** (1 / (year - last)) - 1
        for (last, before), (year, level) in itertools.pairwise(levels.items())
    }
    if not steps:
        return
    first = places[min(levels)]
    if _review_factors(list(levels.values()), list(steps.values()), first, notes):
        return
    if sum(step < -0.005 for step in steps.values()) >= max(3, len(steps) / 2):
        message = f"{first}: the index often falls, as factors to the cover year do. {_AS_RATES}"
        if levels[max(levels)] == 1 and statistics.fmean(steps.values()) < -0.01:
            raise InputError(message)
        notes.warn(message, "too low", Gravity.SLIP)
        return
    for (before, level), (year, step) in zip(itertools.pairwise(levels.values()), steps.items(), strict=True):
        usual = statistics.median([other for when, other in steps.items() if when != year] or [0.0])
        is_new_base = any(0.995 <= level / base <= 1.01 + 2 * max(usual, 0.03) for base in (1, 100, 1000))
        message = (
            f"{places[year]}: the index {'falls' if step < 0 else 'rises'} from {amount(before)} to {amount(level)} in "
            f"{year}, where other years move by about {usual:.1%}. It looks {'rebased' if is_new_base else 'mistyped'}."
        )
        if is_new_base and step < -0.1 and usual > 0:
            raise InputError(f"{message} Put every year on one base. If the fall is real, type yearly rates instead.")
        if step < (-0.02 if is_new_base and usual > 0 else -0.07) or step > 0.25 + 2 * max(usual, 0):
            notes.warn(f"{message} Check that every year is on one base.", effect_of(step, usual), Gravity.SLIP)


def _review_factors(values: Sequence[float], steps: Sequence[float], place: str, notes: Notes) -> bool:
    """Yearly factors, such as 1.04 or 104, hover over their base. Levels climb away from it."""
    base = 1 if max(values) < 2 else 100
    as_factors, as_levels = statistics.fmean(values[1:]) / base - 1, statistics.fmean(steps)
    if not (0.9 < min(values) / base <= max(values) / base < 1.35 and as_factors > 0.01 and len(steps) > 1):
        return False
    stalls = sum(step <= 0 for step in steps)
    is_one_fall = stalls == 1 and min(steps) < -0.1  # which is a change of base
    if is_one_fall or not (-0.01 < as_levels < min(as_factors / 2, 0.015) or min(steps) < 0 < max(steps)):
        return False
    hovers = 4 * stalls >= len(steps) and as_levels < as_factors / 2
    message = (
        f"{place}: the index looks like yearly factors, which would mean inflation of {as_factors:.1%} a year. As "
        f"levels it means {as_levels:.1%}. {_AS_RATES}"
    )
    if hovers and base == 1 and (stalls > 1 or values[0] != 1):
        raise InputError(message)
    if doubtful := (hovers and (base == 1 or as_levels < 0.01)) or (
        base == 1 and 1 not in values and 0 <= as_levels < 0.015
    ):
        notes.warn(f"{message} It is read as levels.", "too low", Gravity.SLIP)
    return doubtful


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
