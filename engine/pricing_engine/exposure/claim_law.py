"""The count and the severity of the claims that a profile's risks give.

Summing every risk for every cell of a fine grid would be far too slow. So the sums are taken at knots, which are 3%
apart and on both sides of every large atom. Between two knots the claims are laid evenly over just so much of the
gap as keeps their mean. Counts and costs are therefore exact at every knot, and a layer's own ends are always knots.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from pricing_engine.arrays import Floats, floats
from pricing_engine.exposure.risks import Risks
from pricing_engine.laws.counts import Poisson
from pricing_engine.laws.tabulated import Tabulated

_STEP = 0.03
_DEPTH = 1e-7  # of the largest claim: the lowest knot, for a layer from the ground up
_LUMP = 1e-3  # of the largest claim: where claims are countless near 0, those below it are taken in lumps of that size
_LARGE_ATOM = 1e-3  # as a share of the claims that reach it


@dataclass(frozen=True, eq=False)
class ClaimTable:
    risks: Risks
    knots: Floats
    sums: Floats  # as `Risks.above` gives them

    def laws(self, floor: float, marks: Iterable[float] = ()) -> tuple[Poisson, Tabulated]:
        """Of the claims above `floor`, with knots at the marks too."""
        largest = self.risks.largest_claim
        if floor >= largest:
            return Poisson(0.0), Tabulated(floats([floor, floor]), floats([1, 0]))
        own = np.unique([floor, *(mark for mark in marks if floor < mark < largest)])
        is_countless = math.isinf(self.risks.count_above(floor))
        kept = self.knots > (_LUMP * largest if is_countless else floor)
        knots, order = np.unique(np.append(own, self.knots[kept]), return_index=True)
        counts, costs = np.hstack([self.risks.above(own), self.sums[:, kept]])[:, order]
        widths, layers = np.diff(knots), -np.diff(costs)
        if is_countless:
            counts[0] = layers[0] / widths[0]
        counts = np.minimum.accumulate(counts)
        inside = -np.diff(counts)
        means = np.clip((layers - widths * counts[1:]) / np.where(inside > 0, inside, 1.0), 0, widths)
        starts = np.clip(knots[:-1] + 2 * means - widths, knots[:-1], knots[1:])
        ends = np.clip(knots[:-1] + 2 * means, starts, knots[1:])
        amounts = np.column_stack([np.maximum(starts, np.nextafter(knots[:-1], math.inf)), ends])
        chances = np.column_stack([counts[:-1], counts[1:]]).ravel() / (counts[0] or 1.0)
        return Poisson(float(counts[0])), Tabulated(np.maximum.accumulate(amounts.ravel()), chances)


def tabulate(risks: Risks, floor: float) -> ClaimTable:
    """The knots hang from the largest claim, so that a lower floor moves none of them."""
    largest = risks.largest_claim
    lowest = min(floor, largest) or _DEPTH * largest
    grid = largest * np.exp(_STEP * np.arange(-math.ceil(math.log(largest / lowest) / _STEP) - 1, 1))
    sums = risks.above(grid)
    amounts, counts = np.hstack([part.atoms() for part in risks.parts])
    amounts, like = np.unique(amounts, return_inverse=True)
    reaching = sums[0, np.maximum(np.searchsorted(grid, amounts) - 1, 0)]
    large = amounts[(np.bincount(like, counts) >= _LARGE_ATOM * reaching) & (amounts > grid[0])]
    beside = np.sort(np.append(large * (1 - 1e-10), large))
    knots, order = np.unique(np.append(grid, beside), return_index=True)
    return ClaimTable(risks, knots, np.hstack([sums, risks.above(beside)])[:, order])
