"""Premiums on level: what a past year's business would bring in at the cover year's rates and values."""

import math
from collections.abc import Iterable, Mapping

from pricing_engine.history.index import Index
from pricing_engine.inputs import YearRecord
from pricing_engine.notes import Notes, year_list


class PremiumLevel:
    """A year's factor is the later rate changes times the growth of the premium index, or else of the claims'."""

    def __init__(self, records: Mapping[int, YearRecord], claims_index: Index) -> None:
        self.cover_year = claims_index.cover_year
        self.changes = {year: r.rate_change for year, r in records.items() if r.rate_change is not None}
        self.levels = {year: r.premium_index for year, r in records.items() if r.premium_index is not None}
        self.index = Index(self.levels, None, self.cover_year, is_of_premiums=True) if self.levels else claims_index

    @property
    def is_own(self) -> bool:
        """Whether premiums move otherwise than claims."""
        return bool(self.changes or self.levels)

    def _between(self, year: int) -> range:
        return range(min(year, self.cover_year) + 1, max(year, self.cover_year) + 1)

    def rate_factor(self, year: int) -> float:
        change = math.prod(1 + self.changes.get(later, 0.0) for later in self._between(year))
        return change if year <= self.cover_year else 1 / change

    def factor(self, year: int) -> float:
        return self.index.factor(year) * self.rate_factor(year)

    def describe(self, years: Iterable[int], notes: Notes) -> None:
        years = list(years)
        if self.levels:
            self.index.describe(years, notes)
        if not self.changes:
            return
        first, values = min(years), "Premium index" if self.levels else "claims' index"
        notes.info(
            f"Premiums are on level: since {first}, rates have moved by {self.rate_factor(first) - 1:+.1%} and the "
            f"{values} by {self.index.factor(first) - 1:+.1%}."
        )
        if lacking := {later for year in years for later in self._between(year)} - self.changes.keys():
            notes.warn(
                f"No Rate change is given for {year_list(lacking)}, so it is taken as 0%. If rates fell then, the "
                "price is too low. Type it on Years, even if it is 0%."
            )
