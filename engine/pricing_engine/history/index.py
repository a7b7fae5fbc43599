"""As-if factors: what an amount of a past year is worth in the cover year."""

from collections.abc import Iterable, Mapping

from pricing_engine.errors import require
from pricing_engine.notes import Notes, year_list


class Index:
    """Index values by year, extended where they are missing."""

    def __init__(
        self, known: Mapping[int, float], inflation: float | None, cover_year: int, is_of_premiums: bool = False
    ) -> None:
        self.name, self._other_cure = ("premium index", "clear it") if is_of_premiums else ("index", "set Inflation")
        require(all(value > 0 for value in known.values()), "An index value is 0 or less. Correct it.", "years")
        self.known, self.inflation, self.cover_year = dict(known), inflation, cover_year

    def factor(self, year: int) -> float:
        if year == self.cover_year:
            return 1.0
        if not self.known:
            return (1 + (self.inflation or 0.0)) ** (self.cover_year - year)
        return self._value(self.cover_year) / self._value(year)

    def _anchor(self, year: int) -> int:
        return max((known for known in self.known if known <= year), default=min(self.known))

    def _value(self, year: int) -> float:
        anchor = self._anchor(year)
        return self.known[anchor] * (1.0 if anchor == year else (1 + self._growth(anchor)) ** (year - anchor))

    def _growth(self, anchor: int) -> float:
        """Inflation, else the mean growth of the three years up to the anchor, or after it if it is the first."""
        if self.inflation is not None:
            return self.inflation
        others = [year for year in self.known if year < anchor] or [year for year in self.known if year > anchor]
        require(
            others,
            f"The {self.name} has a value for {anchor} only. Give it for the other years, or {self._other_cure}.",
            "years",
        )
        other = min(others, key=lambda year: (abs(abs(year - anchor) - 3), year))
        return float((self.known[anchor] / self.known[other]) ** (1 / (anchor - other)) - 1)

    def describe(self, years: Iterable[int], notes: Notes) -> None:
        """Say how the factors of these years were made."""
        used = {*years, self.cover_year}
        if not self.known and self.inflation is None:
            notes.warn(
                f"Nothing is indexed: amounts are taken to be in the money of {self.cover_year} already. "
                "If they are not, give an Index on Years or set Inflation.",
                "too low",
            )
        elif not self.known:
            notes.info(f"Amounts are indexed to {self.cover_year} at {self.inflation:.2%} a year.")
        elif len(used) > 1:
            missing: dict[int, list[int]] = {}
            for year in sorted(used - self.known.keys()):
                missing.setdefault(self._anchor(year), []).append(year)
            source = "the mean growth of the nearest three years" if self.inflation is None else "Inflation"
            for anchor, gap in missing.items():
                (notes.info if len(gap) <= 3 else notes.warn)(
                    f"The {self.name} has no value for {year_list(gap)}. It is extended from {anchor} at "
                    f"{self._growth(anchor):.2%} a year ({source})."
                )
