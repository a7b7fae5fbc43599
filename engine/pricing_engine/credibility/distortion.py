"""How far to distort a cedant's law toward the market's."""

import math
from collections.abc import Callable
from typing import Literal

import numpy as np

from pricing_engine.credibility.market import market_at
from pricing_engine.errors import PricingError, require
from pricing_engine.laws.distorted import Wang, proportional_hazard
from pricing_engine.laws.gpd import GPD, GPDForm
from pricing_engine.laws.protocols import Severity
from pricing_engine.laws.quadrature import hazard_panels, panel_nodes
from pricing_engine.memo import memo
from pricing_engine.solvers import root

Distortion = Literal["ph", "wang"]
Distance = Literal["kl", "l2", "l2_cdf"]

_MOST = 9.0  # the strongest distortion searched: a Wang shift of 9, or a power of exp(-9)


def distort(law: Severity, distortion: Distortion, parameter: float) -> GPDForm | Wang:
    base = _distortable(law)
    return proportional_hazard(base, parameter) if distortion == "ph" else Wang(parameter, base)


def credible_parameter(distortion: Distortion, most: float, credibility: float) -> float:
    """The distortion that remains at that credibility: all of it at 0, none at 1."""
    require(0 <= credibility <= 1, f"The credibility is {credibility:g}. It must lie between 0 and 1.", "credibility")
    return most + credibility * (1 - most) if distortion == "ph" else (1 - credibility) * most


@memo
def max_distortion(law: Severity, market: Severity, distortion: Distortion = "ph", distance: Distance = "kl") -> float:
    """The power r in (0, 1], or Wang's shift >= 0, that brings the law closest to the market's."""
    own = _distortable(law).gpd
    require(own.shape >= 0, "A law with a shape below 0 ends, and no distortion extends it. Use an exponential law.")
    moved = market_at(market, own.threshold)
    # Excesses in units of the law's scale, so that the money unit plays no part.
    base, target = GPD(own.shape, 1.0), GPD(moved.shape, moved.scale / own.scale)

    def parameter(strength: float) -> float:
        return math.exp(-strength) if distortion == "ph" else strength

    def gap(strength: float) -> float:
        with np.errstate(all="ignore"):
            value = _DISTANCES[distance](distort(base, distortion, parameter(strength)), target)
        return value if math.isfinite(value) else math.inf

    return parameter(_least(gap))


def _distortable(law: Severity) -> GPDForm:
    if not isinstance(law, GPDForm):
        raise PricingError(f"A {law.family} law cannot be distorted. Give a gpd, pareto or exponential law.")
    return law


def _least(gap: Callable[[float], float]) -> float:
    grid = np.linspace(0, _MOST, 37)
    best = int(np.argmin([gap(float(strength)) for strength in grid]))
    require(
        best < len(grid) - 1 and math.isfinite(gap(float(grid[best]))),
        "No distortion brings the cedant's law near the market law. Check that both are in the same money unit.",
        "market_law",
    )
    # The root of a slope is found to many more digits than the bottom of a curve.
    step = 1e-5
    low, high = max(float(grid[max(best - 1, 0)]), step), float(grid[best + 1])

    def slope(strength: float) -> float:
        return min(gap(strength + step), 1e300) - min(gap(strength - step), 1e299)

    if slope(low) >= 0 or slope(high) <= 0:
        return float(grid[best])
    return root(slope, low, high, tolerance=1e-11)


def _kullback_leibler(law: GPDForm | Wang, market: GPD) -> float:
    panels = hazard_panels()
    hazards, weights = panel_nodes(panels[panels <= 40])
    losses = law.inverse_survival(np.exp(-hazards))
    return float(np.sum((law.log_density(losses) - market.log_density(losses)) * np.exp(-hazards) * weights))


def _squared(law: GPDForm | Wang, market: GPD, densities: bool) -> float:
    if not densities and max(market.shape, (law.law if isinstance(law, Wang) else law).gpd.shape) >= 2:
        return math.inf
    losses, weights = panel_nodes(np.append(0.0, 2.0 ** np.arange(-50, 200)))
    own, other = (np.exp(one.log_density(losses)) if densities else one.survival(losses) for one in (law, market))
    return float(np.sum((own - other) ** 2 * weights))


_DISTANCES: dict[str, Callable[[GPDForm | Wang, GPD], float]] = {
    "kl": _kullback_leibler,
    "l2": lambda law, market: _squared(law, market, densities=True),
    "l2_cdf": lambda law, market: _squared(law, market, densities=False),
}
