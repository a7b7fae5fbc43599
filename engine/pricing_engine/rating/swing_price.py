"""What a swing-rated layer would have earned in past years, and is expected to earn."""

import math
from dataclasses import dataclass

import numpy as np

from pricing_engine.annual.outcomes import Cover, ledger
from pricing_engine.annual.years import Years
from pricing_engine.contracts.swing import Swing
from pricing_engine.history.burning_cost import BurningCost
from pricing_engine.threads import in_order


@dataclass(frozen=True)
class SwingPrice:
    """For 100% of the layer, with the `terms` in money. `burning` is the past years' mean, at the cover year's size."""

    terms: Swing
    expected: float
    burning: float | None = None


def swing_price(terms: Swing, expected: float, burning: BurningCost | None) -> SwingPrice:
    if burning is None:
        return SwingPrice(terms, expected)
    past = terms.premium(burning.recoveries / burning.sizes)
    return SwingPrice(terms, expected, float(np.average(past, weights=burning.sizes)))


def simulated_swing(terms: Swing, years: Years, cover: Cover) -> float:
    """The mean premium over the very years that give the layer's expected loss."""

    def earned(first: int) -> float:
        return float(terms.premium(ledger(years.block(first), [cover]).recoveries[0]).sum())

    return math.fsum(in_order(earned, years.starts)) / years.count
