"""Which rows of a listing are one claim at several valuations, and the date of each."""

import datetime
import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from pricing_addin.errors import InputError, refuse_all
from pricing_addin.reading.cells import quoted, words
from pricing_addin.reading.tables.table import Table
from pricing_addin.reading.tables.total_rows import row_amounts
from pricing_addin.reading.values.valuations import OLDEST_AGE, Valued, month_end
from pricing_engine.inputs import Settings
from pricing_engine.notes import Gravity, Notes, counted

_NEAR = datetime.timedelta(days=15)
EARLIER, LATER = "An earlier valuation", "Valued after the Valuation date"


@dataclass(frozen=True)
class ValuedRows:
    """For each claim, its row at each of the `dates` where it has one, from the earliest.

    `spare` are the other rows, by the reason why they are left out.
    """

    dates: list[datetime.date]
    claims: list[list[int]]
    spare: dict[str, list[int]]


def is_repeated(table: Table, years: Sequence[int | None], notes: Notes) -> bool:
    """Whether some claim is given at more than one valuation."""
    if len(set(table.column("valuation")) - {None}) < 2:
        return False
    if not any(references := table.column("claim")):
        if len(set(table.column("date"))) < len(table):
            notes.warn(
                f"{table.name}: the rows have different valuations and no reference, so each is priced as a claim. If "
                "a claim is on several rows, add a column headed Claim.",
                "too high",
            )
        return False
    first: dict[Hashable, Valued | None] = {}
    rows = zip(references, years, table.column("valuation"), strict=True)
    return any(one is not None and first.setdefault((one, year), when) != when for one, year, when in rows)


def settle_dates(table: Table, years: Sequence[int | None], settings: Settings, notes: Notes) -> None:
    """Puts a date in place of each year and each age."""
    given, typed = table.columns["valuation"], settings.valuation_date
    numbers = {one for one in set(given) if isinstance(one, int)}
    ages, named = {one for one in numbers if one <= OLDEST_AGE}, {one for one in numbers if one > OLDEST_AGE}
    if named:
        month = typed.month if typed and (typed.year in named or typed.month == 12) else 12
        notes.info(
            f"{table.name}: a valuation that is only a year is taken at the end of {month_end(2000, month):%B}. Set "
            "Valuation date to the latest one if that is wrong."
        )
        dates = {year: month_end(year, month) for year in named}
        given = [dates.get(one, one) for one in given]
    if ages:
        said = " ".join(words(table.headers.get("valuation", "")))
        is_yearly = math.gcd(*(age - min(ages) for age in ages)) == 1 and max(ages) <= 60
        step = 1 if "month" in said else 3 if "quarter" in said else 12 if is_yearly else 1
        start = settings.inception_month - 1 + (step if step > 1 and 0 in ages else 0)
        start -= (settings.inception_month - 1 - typed.month) % 12 if typed and step == 12 else 0
        unit = {1: "months", 3: "quarters", 12: "years"}[step]
        notes.info(f"{table.name}: the valuations are taken as ages in {unit}, from the start of the treaty year.")
        pairs = list(zip(years, given, strict=True))
        ends = {(year, age): year and month_end(year, start + step * age) for year, age in set(pairs) if age in ages}
        given = [ends.get(pair, pair[1]) for pair in pairs]
    table.columns["valuation"] = given


def group_rows(table: Table, years: Sequence[int | None], settings: Settings, notes: Notes) -> ValuedRows:
    references, dates, included = table.column("claim"), table.column("valuation"), table.column("include")
    amounts = row_amounts(table)
    counted_rows = [at for at in range(len(table)) if included[at] is not False]
    _check_rows(table, counted_rows, years, amounts, settings)
    last = _last_valuation(table, sorted({dates[at] for at in counted_rows if amounts[at]}), settings, notes)
    # A claim's year is often corrected, so it is no part of the key unless references start again each year.
    is_unique = len({(references[at], dates[at]) for at in counted_rows}) == len(counted_rows)
    spare: dict[str, list[int]] = {LATER: [], "Include is No": []}
    by_claim: dict[Hashable, dict[datetime.date, int]] = {}
    twice: list[str] = []
    out: dict[Hashable, datetime.date] = {}
    for at, (reference, year, date) in enumerate(zip(references, years, dates, strict=True)):
        claim = at if reference is None else reference if is_unique else (reference, year)
        if date is not None and date > last:
            spare[LATER].append(at)
        elif included[at] is False:
            spare["Include is No"].append(at)
            out[claim] = max(out.get(claim, datetime.date.min), date or datetime.date.min)
        elif (other := by_claim.setdefault(claim, {}).setdefault(date, at)) != at:
            twice.append(
                f"{table.place(at, 'claim')}: the claim {quoted(reference)} has another row for the valuation {date}, "
                f"at {table.place(other, 'claim')}. Add the two together, or set Include to No on one."
            )
    refuse_all(twice)
    for claim in [claim for claim, date in out.items() if claim in by_claim and date > max(by_claim[claim])]:
        spare["Include is No"] += by_claim.pop(claim).values()  # No on its latest row leaves a claim out
    refuse_all(
        [
            f"{table.place(at, 'claim')}: this row of an earlier valuation has no reference, so its claim could be "
            "counted twice. Type one, or set Include to No."
            for at, rows in by_claim.items()
            if isinstance(at, int) and last not in rows
        ]
    )
    every = sorted({date for rows in by_claim.values() for date in rows})
    return ValuedRows(every, [[rows[date] for date in sorted(rows)] for rows in by_claim.values()], spare)


def _check_rows(
    table: Table, rows: Sequence[int], years: Sequence[int | None], amounts: Sequence[float | None], settings: Settings
) -> None:
    valued, lost, problems = table.column("valuation"), table.column("date"), []
    starts = {year: datetime.date(year, settings.inception_month, 1) for year in set(years) if year}
    for at in rows:
        if valued[at] is None:
            problems.append(
                f"{table.place(at, 'valuation', 'claim')}: claims are on several rows, and this one's valuation is "
                "blank or unclear. Type it like 2019-12-31, or delete the row."
            )
        elif amounts[at] and valued[at] < (lost[at] or starts[years[at] or 0]):
            loss = f"the date of loss, {lost[at]}" if lost[at] else f"the claim's year, {years[at]}"
            problems.append(
                f"{table.place(at, 'valuation', 'claim')}: the valuation, {valued[at]}, is before {loss}. Correct one "
                "of them, or set Include to No."
            )
    refuse_all(problems)


def _last_valuation(table: Table, dates: Sequence[datetime.date], settings: Settings, notes: Notes) -> datetime.date:
    typed = settings.valuation_date
    known = [date for date in dates if typed is None or date <= typed + _NEAR]
    if not known:
        raise InputError(
            f"{table.name}: no claim above 0 is valued by the Valuation date, {typed}. Correct that date, or clear it."
        )
    if len(known) < len(dates):
        notes.warn(
            f"The Valuation date is {typed}, so {counted(len(dates) - len(known), 'later valuation')} up to "
            f"{dates[-1]} cannot be used. Clear it to price on the latest.",
            gravity=Gravity.SLIP,
        )
    elif typed and known[-1] < typed - _NEAR:
        notes.warn(f"The Valuation date is {typed}, but {table.name} is last valued at {known[-1]}, which is used.")
    return known[-1]
