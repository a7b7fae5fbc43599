"""Claims by age, and the pattern that they show: how late they are listed, and how far open ones move."""

import bisect
import calendar
import datetime
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pricing_engine.arrays import Flags, Floats, Ints, floats
from pricing_engine.history.triangles import ratio


def months(date: datetime.date) -> float:
    """From year 0 to the end of that day. A few days from a month's end count as its end."""
    exact = 12 * date.year + date.month - 1 + date.day / calendar.monthrange(date.year, date.month)[1]
    return float(round(exact)) if abs(exact - round(exact)) < 0.15 else exact


def whole_months(dates: Sequence[datetime.date]) -> list[int]:
    """Of rising dates. One within half a month of a year before another goes with it, as 14 and 20 December do."""
    exact = [months(date) for date in dates]
    whole = [round(one) for one in exact]
    for n in range(len(exact) - 1, -1, -1):
        later = bisect.bisect_right(exact, exact[n] + 11.5)
        if later < len(exact) and exact[later] < exact[n] + 12.5:
            whole[n] = whole[later] - 12
    return whole


def yearly_series(dates: Sequence[datetime.date]) -> list[int]:
    """The positions of the valuations that are twelve months from another.

    They end at the latest if they can. Where it stands alone, as a September after year ends does, the longest other
    series serves.
    """
    position = {month: n for n, month in enumerate(whole_months(dates))}
    paired = [month for month in position if month - 12 in position or month + 12 in position]
    by_season = [[position[month] for month in paired if month % 12 == season] for season in range(12)]
    return max(by_season, key=lambda series: (len(dates) - 1 in series, len(series), series))


@dataclass(frozen=True, eq=False)
class Ages:
    """Where each year stood at each valuation. `column` has a row for each year and a column for each age, in months:
    the position of that valuation, or -1 if there was none.
    """

    ages: Floats
    column: Ints

    @classmethod
    def of(cls, dates: Sequence[datetime.date], series: Sequence[int], starts: Floats) -> "Ages":
        """`starts` are the years' first months, counted as `months` counts."""
        age = floats(whole_months(dates))[list(series)] - starts[:, None]
        ages = np.arange(age[age > 0].min(), age.max() + 1, 12)
        column = np.full((starts.size, ages.size), -1)
        year, place = np.nonzero(age > 0)
        column[year, np.searchsorted(ages, age[year, place])] = np.array(series)[place]
        return cls(floats(ages), column)

    @property
    def valued(self) -> Flags:
        return self.column >= 0

    def turn(self, values: Floats | Flags, year_of: Ints) -> Floats:
        """From a column for each valuation to one for each age, with 0 where the claim's year was not valued."""
        columns = self.column[year_of]
        return floats(np.take_along_axis(values, columns, axis=1) * (columns >= 0))

    def triangle(self, by_valuation: Floats) -> Floats:
        """The same for a row for each year, with NaN."""
        return np.where(self.valued, np.take_along_axis(by_valuation, self.column, axis=1), np.nan)


@dataclass(frozen=True, eq=False)
class Histories:
    """A row for each claim that was ever listed, by age. Once `listed`, a claim stays so."""

    ages: Ages
    year_of: Ints
    amounts: Floats
    is_open: Flags
    listed: Flags

    @property
    def counts(self) -> Floats:
        """The triangle of listed claims."""
        years = len(self.ages.column)
        counts = np.array([np.bincount(self.year_of, listed, years) for listed in self.listed.T]).T
        return np.where(self.ages.valued, counts, np.nan)

    @property
    def _watched(self) -> Flags:
        """By year and age, whether a new claim could be seen: at a late first valuation, none is new."""
        valued = self.ages.valued
        return np.column_stack([valued[:, 0], valued[:, 1:] & valued[:, :-1]])

    @property
    def entering(self) -> Flags:
        return np.diff(self.listed, axis=1, prepend=False) & self._watched[self.year_of]

    @property
    def moving(self) -> Flags:
        """Listed and open at an age, and seen at the next."""
        seen_next = np.column_stack([self.ages.valued[:, 1:], np.zeros(len(self.ages.valued), dtype=bool)])
        return np.asarray(self.listed & self.is_open & (self.amounts > 0) & seen_next[self.year_of])

    def reported_shares(self, exposures: Floats, weights: Floats) -> Floats:
        """A row for each row of `weights`, which weigh the claims."""
        reported = np.cumsum(ratio(weights @ self.entering, exposures @ self._watched, 0.0), axis=1)
        return ratio(reported, reported[:, -1:], 1.0)

    def open_factors(self, tail: float, weights: Floats) -> Floats:
        """Backwards from the last age: next year's amounts, each developed further if it is still open."""
        moving, later, stays = self.moving[:, :-1], self.amounts[:, 1:], self.is_open[:, 1:]
        now, still_open, closed = (
            weights @ (moving * part) for part in (self.amounts[:, :-1], later * stays, later * ~stays)
        )
        factors = np.full((len(weights), self.ages.ages.size), tail)
        for age in range(factors.shape[1] - 2, -1, -1):
            onward = factors[:, age + 1]
            final = ratio(still_open[:, age] * onward + closed[:, age], now[:, age], 0.0)
            factors[:, age] = np.where(now[:, age] > 0, final, onward)
        return factors
