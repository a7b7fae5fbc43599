"""The market's law of large losses."""

from collections.abc import Sequence

import numpy as np

from pricing_engine.arrays import Floats, above, distinct_count, floats
from pricing_engine.errors import PricingError, require
from pricing_engine.laws.gpd import GPD, GPDForm
from pricing_engine.laws.protocols import Severity
from pricing_engine.memo import memo
from pricing_engine.notes import amount, counted
from pricing_engine.solvers import root
from pricing_engine.tails.censoring import Censored, among, exact, in_order
from pricing_engine.tails.diagnostics import starts_above
from pricing_engine.tails.prior import best_scale, shape_slope

LEAST_MARKET_LOSSES = 10


def as_market(law: Severity) -> GPD:
    if not isinstance(law, GPDForm):
        raise PricingError(f"The market law is a {law.family} law. Give a gpd, pareto or exponential.", "market_law")
    shape = law.gpd.shape
    require(shape >= 0, f"The market law's shape is {shape:g}. Give a shape of 0 or more.", "market_law")
    return law.gpd


def market_at(law: Severity, threshold: float) -> GPD:
    """The market's law of losses above another threshold."""
    market = as_market(law)
    scale = market.scale + market.shape * (threshold - market.threshold)
    require(
        scale > 0,
        f"The market law starts at {amount(market.threshold)}, too far above the tail threshold "
        f"{amount(threshold)} to be moved down to it. Check that both are in the same money unit, or raise "
        "the tail threshold.",
        "market_law",
    )
    return GPD(market.shape, scale, threshold)


def market_for(law: Severity, excesses: Floats, threshold: float) -> GPD:
    """The market's law at a cedant's threshold, refused if it is of another order than the cedant's excesses."""
    market, typical = market_at(law, threshold), float(np.median(excesses))
    require(
        0.01 < market.scale / typical < 100,
        f"Above {amount(threshold)} the market law's scale is {amount(market.scale)}, and the cedant's median "
        f"excess is {amount(typical)}. Put both in the same money unit.",
        "market_law",
    )
    return market


@memo
def fit_market(losses: Floats, cedants: Sequence[str], threshold: float, censored: Censored = None) -> GPD:
    """One shape of 0 or more for all the cedants and a scale for each, by likelihood. The market's is the median."""
    over = above(losses, threshold)
    require(
        distinct_count(np.sort(exact(losses[over], among(censored, over)))) >= LEAST_MARKET_LOSSES,
        f"The market has {counted(int(over.sum()), 'loss', 'losses')} above {amount(threshold)}, and a market law "
        "needs "
        f"{LEAST_MARKET_LOSSES} different ones. Add losses, or lower the threshold.",
        "market",
    )
    require(
        not starts_above(losses, threshold),
        f"The market's losses start at {amount(float(losses.min()))}, well above the threshold of "
        f"{amount(threshold)}. Raise the threshold to there.",
        "market",
    )
    names = np.array(cedants)[over]
    # A scale for each of many small cedants would soak up the tail and leave a shape of 0, so they share one.
    _, number = np.unique(names, return_inverse=True)
    flags = among(censored, over)
    sizes = np.bincount(number, None if flags is None else ~flags)
    group_of = np.where(sizes >= LEAST_MARKET_LOSSES, np.arange(sizes.size), -1)
    groups, members = np.unique(group_of, return_counts=True)
    owned = [group_of[number] == group for group in groups]
    samples = [in_order(losses[over][mine] - threshold, among(flags, mine)) for mine in owned]
    require(
        all(exact(*sample).size for sample in samples),
        "The smaller cedants have no loss under the cap, so they have no scale. Leave them out.",
        "market",
    )

    def scales(shape: float) -> list[float]:
        return [float(best_scale(y[None, :], floats([shape]), cut)[0]) for y, cut in samples]

    def slope(shape: float) -> float:
        return sum(float(shape_slope(y[None, :], floats([shape]), cut)[0]) for y, cut in samples)

    require(slope(5.0) < 0, "The market's losses give a shape above 5. Check that they are all in one unit.", "market")
    shape = root(slope, 1e-6, 5.0, tolerance=1e-12) if slope(1e-6) > 0 else 0.0
    return GPD(shape, float(np.median(np.repeat(scales(shape), members))), threshold)
