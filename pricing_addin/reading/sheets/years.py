"""The Years table turned into year records."""

import dataclasses
import itertools

from pricing_addin.errors import InputError, refuse_all
from pricing_addin.reading.cells import quoted
from pricing_addin.reading.sheets.year_slips import review_levels, review_rate_changes, review_sizes
from pricing_addin.reading.tables.table import Table
from pricing_addin.reading.values.kinds import Percentage
from pricing_addin.reading.vocabulary import INDEX_RATE_WORDS, header_words
from pricing_engine.inputs import YearRecord
from pricing_engine.notes import Gravity, Notes

_HIGH_INFLATION = 0.15  # a mean above it may be in percent, without the sign
_FIELDS = [field.name for field in dataclasses.fields(YearRecord)]


def read_years(table: Table, notes: Notes) -> tuple[YearRecord, ...]:
    problems = table.blanks("year")
    rows: dict[int, int] = {}
    for row, year in enumerate(table.column("year")):
        if year is not None and rows.setdefault(year, row) != row:
            problems.append(
                f"{table.place(row, 'year')}: {year} is also in {table.place(rows[year], 'year')}. Keep one row a year."
            )
    refuse_all(problems)
    in_order = dict(sorted(rows.items()))
    for name in ("index", "premium_index"):
        _index_as_levels(table, name, in_order, notes)
    review_rate_changes(table, in_order, notes)
    review_sizes(table, in_order, notes)
    given = (
        {name: v[row] for name, v in table.columns.items() if name in _FIELDS and v[row] is not None}
        for row in rows.values()
    )
    return tuple(YearRecord(**values) for values in given)


def _yearly_rates(table: Table, name: str, given: dict[int, float], place: str) -> dict[int, float] | None:
    """The index column as rates, if that is what it holds."""
    header, values = table.headers.get(name, ""), list(given.values())
    marked = [isinstance(value, Percentage) for value in values]
    largest, words = max(map(abs, values)), header_words(header)
    if "%" in header and not any(marked) and 0.15 < largest < 0.5:
        raise InputError(
            f"{place}: under {quoted(header)}, {largest:g} could be {largest:g}% or {largest:.0%}. Write rates like "
            "3%, and head them Index."
        )
    if all(marked) or largest < 0.5:
        return given if largest < 0.5 else None  # 100%, 103% are levels
    if any(marked):
        raise InputError(
            f"{place}: the index mixes percentages and plain numbers. Write them all as levels, or all as rates."
        )
    says_rates = "%" in header or (words & INDEX_RATE_WORDS and not words & {"index", "indice", "indices"})
    if not (says_rates or _jump_like_rates(values)) or min(values) > 50:
        return None
    if all(0.9 < value < 1.3 for value in values):
        raise InputError(
            f"{place}: under {quoted(header)}, {values[0]:g} could be a rate in percent or a factor. Write rates "
            "like 3%, or head levels Index."
        )
    return {year: value / 100 for year, value in given.items()}


def _jump_like_rates(values: list[float]) -> bool:
    """Small figures that often jump by a fifth, up and down, are yearly changes in percent. No price level does so."""
    pairs = list(itertools.pairwise(values))
    falls, rises = (sum(one < 0.8 * other for one, other in some) for some in ([(b, a) for a, b in pairs], pairs))
    return max(values) < 30 and min(falls, rises) > 0 and falls + rises >= max(3, len(pairs) / 3)


def _index_as_levels(table: Table, name: str, rows: dict[int, int], notes: Notes) -> None:
    """A year's rate is the growth since the year before."""
    column = table.column(name)
    given = {year: column[row] for year, row in rows.items() if column[row] is not None}
    if not given:
        return
    rates = _yearly_rates(table, name, given, table.place(rows[min(given)], name))
    if rates is None:
        refuse_all(
            [
                f"{table.place(rows[year], name)}: {quoted(v)} cannot be a level. Type a number above 0."
                for year, v in given.items()
                if v <= 0
            ]
        )
        review_levels(given, {year: table.place(rows[year], name) for year in given}, notes)
        return
    if gaps := sorted(set(range(min(rates), max(rates))) - rates.keys()):
        raise InputError(
            f"{table.name}: the {name.replace('_', ' ')} is given as yearly rates, and {gaps[0]} has none. Give a "
            "rate for every year."
        )
    level, before = 100.0, min(rates) - 1
    if before in rows:
        column[rows[before]] = level
    for year, rate in rates.items():
        column[rows[year]] = level = level * (1 + rate)
    told = (
        f"{table.name}: the {name.replace('_', ' ')} is read as yearly rates, each the growth since the year before, "
        f"such as {rates[max(rates)]:.2%} for {max(rates)}."
    )
    if sum(rates.values()) > _HIGH_INFLATION * len(rates):
        notes.warn(told, "too high" if name == "index" else "too low", Gravity.SLIP)
    else:
        notes.info(told)
