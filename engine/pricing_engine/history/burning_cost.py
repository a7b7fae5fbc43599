"""What a layer would have paid in past years."""

from dataclasses import dataclass

import numpy as np

from pricing_engine.arrays import TIE, Floats, Ints, above
from pricing_engine.contracts.layer import Layer
from pricing_engine.contracts.occurrences import Losses


@dataclass(frozen=True, eq=False)
class BurningCost:
    """A value for each year. `sizes` are the years' exposures, or their premiums to get rates.

    `multiples` are reinstatement premiums over the premium, and `bonus` is the no claims bonus. Where years are
    completed with what is still to come, `hit` counts those that have been hit so far, and `clean` is each one's
    chance of ending with no recovery.
    """

    sizes: Floats
    counts: Ints
    costs: Floats
    recoveries: Floats
    multiples: Floats
    bonus: float = 0.0
    hit: int | None = None
    clean: Floats | None = None

    @property
    def bonuses(self) -> Floats:
        """Over the premium."""
        return np.asarray(self.bonus * (self.recoveries == 0 if self.clean is None else self.clean))

    @property
    def incomes(self) -> Floats:
        """The premium kept in each year, over the premium quoted."""
        return np.asarray(1 + self.multiples - self.bonuses)

    @property
    def loss(self) -> float:
        """To compare with the expected loss."""
        return float(self.recoveries.sum() / self.sizes.sum())

    @property
    def premium(self) -> float:
        """Net of reinstatement premiums and with any bonus, to compare with the pure premium."""
        return float(self.recoveries.sum() / np.sum(self.sizes * self.incomes))

    @property
    def years_hit(self) -> int:
        return int(np.count_nonzero(self.recoveries)) if self.hit is None else self.hit

    @property
    def working(self) -> bool:
        """Only a layer hit in half the years or more has a burning cost fit for a price."""
        return 2 * self.years_hit >= self.sizes.size


def burning_cost(layer: Layer, losses: Floats, year_of: Ints, sizes: Floats) -> BurningCost:
    """`year_of` gives each loss's position in `sizes`."""
    return burning_cost_of(layer, Losses(year_of, layer.cost(losses)), sizes)


def burning_cost_of(layer: Layer, costs: Losses, sizes: Floats) -> BurningCost:
    """From what each loss costs the layer before its annual terms."""
    hits = costs.over(TIE * layer.retention)
    yearly = hits.by_year(sizes.size)
    recoveries = layer.recovery(yearly) * above(yearly + layer.retention, layer.aad + layer.retention)
    counts = np.bincount(hits.year, minlength=sizes.size)
    multiples = layer.reinstatement_multiple(recoveries)
    return BurningCost(sizes, counts, yearly, recoveries, multiples, layer.no_claims_bonus)
