"""Chain ladder, Cape Cod and Schnieper. A triangle has years down, ages across, and NaN for unknown."""

import numpy as np

from pricing_engine.arrays import Floats, floats
from pricing_engine.errors import require


def ratio(top: Floats, bottom: Floats, otherwise: float) -> Floats:
    return floats(np.divide(top, bottom, out=np.full(np.broadcast(top, bottom).shape, otherwise), where=bottom != 0))


def steps(triangle: Floats) -> tuple[Floats, Floats]:
    """The sums at each age and at the next, over the years that have both."""
    both = ~np.isnan(triangle[:, :-1] + triangle[:, 1:])
    return np.where(both, triangle[:, :-1], 0).sum(axis=0), np.where(both, triangle[:, 1:], 0).sum(axis=0)


def shares(triangle: Floats) -> Floats:
    """The chain ladder's share of the last age's amount that each age holds. It is 0 before a step from nothing."""
    before, after = steps(triangle)
    return np.append(np.cumprod(ratio(before, after, 1.0)[::-1])[::-1], 1.0)


def latest(triangle: Floats) -> tuple[Floats, list[int]]:
    """Each year's last amount, and its column."""
    columns = [int(np.flatnonzero(~np.isnan(row))[-1]) for row in triangle]
    return triangle[np.arange(len(columns)), columns], columns


def factors(triangle: Floats) -> Floats:
    before, after = steps(triangle)
    require(
        not np.any((before == 0) & (after != 0)),
        "A column adds up to 0 and the next does not, so there is no factor between them. Use CAPE_COD or SCHNIEPER.",
    )
    return ratio(after, before, 1.0)


def ultimates(triangle: Floats) -> Floats:
    amounts, columns = latest(triangle)
    return floats(amounts * np.append(np.cumprod(factors(triangle)[::-1])[::-1], 1.0)[columns])


def cape_cod(triangle: Floats, exposures: Floats) -> float:
    """The final cost of a unit of exposure."""
    amounts, columns = latest(triangle)
    return float(amounts.sum() / (exposures @ shares(triangle)[columns]))


def schnieper(new: Floats, decreases: Floats, exposures: Floats) -> float:
    """The same, from each step's claims that are new to the layer, and its decrease on those already in it."""
    known = ~np.isnan(new)
    new, decreases = np.nan_to_num(new), np.nan_to_num(decreases)
    before = (np.cumsum(new - decreases, axis=1) - new + decreases) * known
    entering, leaving = new.sum(axis=0) / (exposures @ known), ratio(decreases.sum(axis=0), before.sum(axis=0), 0.0)
    cost = 0.0
    for enters, leaves in zip(entering.tolist(), leaving.tolist(), strict=True):
        cost = cost * (1 - leaves) + enters
    return cost
