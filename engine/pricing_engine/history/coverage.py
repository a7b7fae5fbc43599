"""How much of each year a listing covers: the last may still be running, and either end may be cut short."""

import datetime
from collections.abc import Mapping, Sequence

import numpy as np

from pricing_engine.arrays import Floats, floats
from pricing_engine.inputs import Claim, Settings
from pricing_engine.notes import Notes

GAP_CHANCE = 0.01


def elapsed(settings: Settings, year: int) -> float:
    """The part of a treaty year that had passed at the end of the valuation date."""
    if settings.valuation_date is None:
        return 1.0
    start, end = (datetime.date(one, settings.inception_month, 1) for one in (year, year + 1))
    return min(max(((settings.valuation_date - start).days + 1) / (end - start).days, 0.0), 1.0)


def used_exposures(years: Sequence[int], sizes: Floats, counts: Floats, settings: Settings, notes: Notes) -> Floats:
    """The exposure behind each year's count of claims.

    An unfinished year is kept only because it is bad already, so it must not lower the frequency: it counts for its
    elapsed part, or for as little as its claims would take at the other years' rate.
    """
    parts = np.array([elapsed(settings, year) for year in years])
    finished = parts == 1
    used, rate = sizes * parts, counts[finished].sum() / sizes[finished].sum()
    for position in np.flatnonzero(~finished).tolist():
        used[position] = min(used[position], counts[position] / rate) if rate else used[position]
        notes.warn(
            f"{years[position]} is unfinished at the valuation date, but is kept, because for its size its as-if "
            f"losses already pass the other years'. Its claims count for {used[position] / sizes[position]:.0%} of a "
            "year. The burning cost takes it as a whole year, with more still to come.",
            "too low",
        )
    return floats(used)


def covered_parts(
    years: Sequence[int],
    sizes: Floats,
    claims: Sequence[Claim],
    settings: Settings,
    notes: Notes,
    may_end_early: bool = True,
) -> Floats:
    """The part of each year that the listing covers, in whole months, from the dates of all its claims."""
    covered, days = np.ones(len(years)), _days_by_year(claims, settings)
    listed = [claim.year for claim in claims]
    for position, year, is_first in ((0, min(listed), True), (len(years) - 1, max(listed), False)):
        others = [n for n, one in enumerate(years) if one in days and one != year and elapsed(settings, one) == 1]
        if years[position] != year or year not in days or not others or elapsed(settings, year) < 1:
            continue
        if not (is_first or may_end_early):
            continue
        edge = min(days[year]) if is_first else max(days[year])
        months = 12 - edge[0] if is_first else edge[0] + 1
        # Other years show how many days with a claim the same season brings, so a quiet season is no gap.
        rivals = sum(day < edge if is_first else day > edge for n in others for day in days[years[n]])
        elsewhere = float(sizes[others].sum())
        if months == 12 or (elsewhere / (elsewhere + sizes[position])) ** rivals >= GAP_CHANCE:
            continue
        # A new account's first premium is for a part year too, and must not be cut twice.
        halfway, nearest = (months / 12) ** 0.5, sizes[others[0 if is_first else -1]]
        expected = sum(len(days[years[n]]) for n in others) / elsewhere * sizes[position]
        if sizes[position] < halfway * nearest and len(days[year]) > halfway * expected:
            continue
        covered[position] = months / 12
        month = datetime.date(2000, (settings.inception_month - 1 + edge[0]) % 12 + 1, 1)
        notes.warn(
            f"{year} has no claim {'before' if is_first else 'after'} {month:%B}, and so long a gap has a chance of "
            f"under {GAP_CHANCE:.0%}. The listing is taken to cover only {months} of its 12 months. If it is complete, "
            f"set {'First' if is_first else 'Last'} year to leave {year} out, or clear the dates to count it whole.",
            "too high",
        )
    return covered


def _days_by_year(claims: Sequence[Claim], settings: Settings) -> Mapping[int, set[tuple[int, int]]]:
    """The days with a claim, as months into the treaty year and day of the month, where all a year's claims have one.

    A day counts once, since claims of one event are not separate chances to fill a gap.
    """
    days: dict[int, set[tuple[int, int]]] = {}
    undated = set()
    for year, date in {(claim.year, claim.date) for claim in claims}:
        if date is None or settings.treaty_year(date) != year:
            undated.add(year)
        else:
            days.setdefault(year, set()).add(((date.month - settings.inception_month) % 12, date.day))
    return {year: found for year, found in days.items() if year not in undated}
