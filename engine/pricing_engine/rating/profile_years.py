"""Simulated years from a profile alone."""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from pricing_engine.annual.sources import Source
from pricing_engine.annual.whole_year import DrawnYears, Remaining, Streams, WholeYear
from pricing_engine.contracts.occurrences import Losses
from pricing_engine.contracts.proportional import Proportional
from pricing_engine.exposure.claim_law import ClaimTable, tabulate
from pricing_engine.exposure.risks import risks_of
from pricing_engine.rating.exposure_rating import ExposureRating

_LARGE_CLAIMS = 10  # a year, drawn one by one; the smaller ones are drawn as a sum
_CEDED_STREAMS = 100


@dataclass(frozen=True, eq=False)
class _WithSurplus(WholeYear):
    """What a surplus takes is drawn from the law of the ceded parts, and its worst year falls in the worst whole."""

    ceded: WholeYear | None = None

    def draw(self, years: int, stream: Streams, large: Losses | None) -> DrawnYears:
        assert self.ceded is not None
        drawn, surplus = super().draw(years, stream, large), np.empty(years)
        ceded = self.ceded.draw(years, lambda number: stream(_CEDED_STREAMS + number), None)
        surplus[np.argsort(drawn.totals, kind="stable")] = np.sort(ceded.totals)
        return dataclasses.replace(drawn, surplus=surplus)


def _whole_year(table: ClaimTable, floor: float, marks: list[float]) -> WholeYear:
    count, law = table.laws(0.0, marks)
    # Just short of that amount, which may be an atom.
    split = float(law.inverse_survival(min(_LARGE_CLAIMS / count.mean, 1))) * (1 - 1e-6)
    beyond = float(law.survival(split))
    mean = float(law.layer_mean(0, split)) - split * beyond
    square = law.layer_square(0, split) - split**2 * beyond
    remaining = Remaining(count.mean * max(mean, 0), math.sqrt(count.mean * max(square, 0)))
    return WholeYear(remaining, Source(count.mean, None, law, split, floor))


def whole_year(rating: ExposureRating, terms: Proportional, floor: float, marks: list[float], cap: float) -> WholeYear:
    """`floor` is the lowest retention of the layers that meet its claims, and `marks` are their ends."""
    whole = _whole_year(rating.table, floor, marks)
    if terms.type != "surplus":
        return whole
    ceded = tabulate(risks_of(rating.profile, rating.volume, cap, ceded_to=terms), 0.0)
    return _WithSurplus(whole.remaining, whole.claims, ceded=_whole_year(ceded, math.inf, []))
