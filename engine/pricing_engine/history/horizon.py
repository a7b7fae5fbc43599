"""The cover year, and the past years that a price rests on."""

import datetime
import math
import statistics
from collections import Counter
from collections.abc import Callable, Mapping, Sequence

from pricing_engine.errors import require
from pricing_engine.history.volume import Exposure
from pricing_engine.inputs import Settings, YearRecord
from pricing_engine.notes import Gravity, Notes, counted, year_list

QUIET_RUN_CHANCE = 0.05

Reported = Callable[[int], float]
"""The share of a year's claims that would be on the listing by now."""


def cover_year_of(settings: Settings, last_claim: int | None) -> int | None:
    """As typed, else the year after the valuation date, else after the last claim."""
    last = last_claim if settings.valuation_date is None else settings.treaty_year(settings.valuation_date)
    return settings.cover_year or (last and last + 1)


def choose_cover_year(settings: Settings, last_claim: int, records: Mapping[int, YearRecord], notes: Notes) -> int:
    valued = settings.valuation_date
    require(
        valued is None or last_claim <= settings.treaty_year(valued),
        f"There are claims in {last_claim}, after the valuation date {valued}. Correct the date or those claims.",
        "valuation_date",
    )
    if settings.cover_year is not None:
        return settings.cover_year
    year = cover_year_of(settings, last_claim) or 0
    source = "the last claim" if valued is None else "the valuation date"
    later = [record.year for record in records.values() if record.premium and record.year > year]
    require(
        not later,
        f"The year after {source} is {year}, but there are premiums for {year_list(later)}. "
        "Set Cover year to the year being priced.",
        "cover_year",
    )
    notes.info(f"No cover year is set. It is taken as {year}, the year after {source}.")
    return year


def last_finished_year(settings: Settings) -> float:
    valued = settings.valuation_date
    return math.inf if valued is None else settings.treaty_year(valued + datetime.timedelta(days=1)) - 1


def stated_years(
    settings: Settings, claims: Counter[int], records: Mapping[int, YearRecord], notes: Notes
) -> list[int]:
    """First year to Last year, by default the span of the claims, less the years marked to be left out."""
    first = min(claims) if settings.first_year is None else settings.first_year
    last = max(claims) if settings.last_year is None else settings.last_year
    about = "last_year" if settings.first_year is None else "first_year"
    require(first <= last, f"The first year, {first}, is after the last, {last}. Correct one of them.", about)
    left_out = [year for year in range(first, last + 1) if year in records and not records[year].include]
    if left_out:
        notes.warn(f"Include is No for {year_list(left_out)} on Years. Those claims and premiums are left out.")
    years = [year for year in range(first, last + 1) if year not in left_out]
    require(
        any(claims[year] for year in years),
        f"No claim falls in the years used from {first} to {last}. The claims run from {min(claims)} to "
        f"{max(claims)}: correct First year, Last year or Include.",
        about,
    )
    return years


def finished_years(years: Sequence[int], claims: Counter[int], settings: Settings) -> list[int]:
    finished = [year for year in years if year <= last_finished_year(settings)]
    require(
        any(claims[year] for year in finished),
        f"No year with claims is finished at the valuation date {settings.valuation_date}. Add earlier years.",
        "valuation_date",
    )
    return finished


def with_bad_unfinished(
    years: Sequence[int], finished: list[int], exposure: Exposure, measures: Sequence[Mapping[int, float]], notes: Notes
) -> list[int]:
    """A year still running at the valuation date is left out, unless for its size it is already worse than the others.

    `measures` are as-if losses by year: of the listed claims, then of all losses if those are known.
    """
    size = float(exposure.of(finished).sum())
    usual = [sum(totals.get(year, 0.0) for year in finished) / size for totals in measures]

    def is_worse(year: int) -> bool:
        own = float(exposure.of([year if exposure.knows(year) else finished[-1]])[0])
        return any(totals.get(year, 0.0) > rate * own for totals, rate in zip(measures, usual, strict=True))

    kept = [year for year in years if year not in finished and is_worse(year)]
    if dropped := set(years) - {*finished, *kept}:
        notes.info(f"{year_list(dropped)} is unfinished at the valuation date, and is left out.")
    return finished + kept


def with_quiet_years(
    years: list[int],
    settings: Settings,
    claims: Counter[int],
    records: Mapping[int, YearRecord],
    exposure: Exposure,
    cover_year: int,
    reported: Reported,
    notes: Notes,
) -> list[int]:
    """Add the claim-free years on either side, where so long a run without claims is believable."""
    frequency = sum(claims[year] for year in years) / float(exposure.of(years).sum())
    end = min(cover_year - 1, last_finished_year(settings))
    written = {year for year, r in records.items() if r.has_business and year <= end}
    joined = list(years)
    sides = ((settings.first_year, "First year", min(claims), -1), (settings.last_year, "Last year", max(claims), 1))
    for typed, name, year, step in sides:
        run = []
        while typed is None and (year := year + step) in written and exposure.knows(year):
            run += [year] * records[year].include
        if not run:
            continue
        chance = math.exp(-frequency * float(exposure.of(run) @ [*map(reported, run)]))
        start = f"There is business but no claim in {year_list(run)}, and so quiet a run has a chance of"
        if chance >= QUIET_RUN_CHANCE:
            joined += run
            notes.info(f"{start} {chance:.0%}. It joins the horizon.")
        else:
            notes.warn(
                f"{start} under 5%. It is taken as not reported and left out. Set {name} to count it.", "too high"
            )
    return sorted(joined)


def review_horizon(
    years: Sequence[int],
    claims: Counter[int],
    settings: Settings,
    records: Mapping[int, YearRecord],
    cover_year: int,
    reported: Reported,
    notes: Notes,
) -> None:
    if settings.first_year is None or settings.last_year is None:
        notes.info(f"The horizon is {year_list(years)}. Set First year and Last year to change it.")
    if outside := {year: count for year, count in claims.items() if year not in years}:
        notes.info(
            f"Outside the horizon, and not used: {counted(sum(outside.values()), 'claim')} of {year_list(outside)}."
        )
    if len(years) < 5:
        notes.warn(f"The history is only {counted(len(years), 'year')} long. At least five are wanted.")
    if years[-1] >= cover_year:
        notes.warn(
            f"The horizon reaches {years[-1]}, which is not before the cover year {cover_year}. "
            "Check Cover year and Last year."
        )
    if settings.last_year is None and max(claims) <= years[-1]:
        _review_end(years[-1], settings, records, cover_year, notes)
    usual = statistics.fmean(claims[year] for year in years if claims[year])
    if quiet := [year for year in years if not claims[year] and math.exp(-usual * reported(year)) < 0.001]:
        notes.warn(
            f"No claim is listed for {year_list(quiet)}, which is far out of line with the other years and lowers "
            "the price. Check the claims' years, or leave those years out.",
            "too low",
            Gravity.SLIP,
        )


def _review_end(
    last: int, settings: Settings, records: Mapping[int, YearRecord], cover_year: int, notes: Notes
) -> None:
    """Years after the last claim may have been free of claims. `with_quiet_years` has judged those with business."""
    end = last if settings.valuation_date is None else int(min(last_finished_year(settings), cover_year - 1))
    judged = {year for year, r in records.items() if r.has_business or not r.include}
    if last < cover_year - 3:
        cause = f"well before the cover year {cover_year}"
    elif finished := [year for year in range(last + 1, end + 1) if year not in judged]:
        cause = f"though the valuation date is past the end of {finished[-1]}"
    else:
        return
    notes.warn(
        f"The history ends in {last}, {cause}. If the years since had no large claim, set Last year to count them.",
        "too high",
    )
