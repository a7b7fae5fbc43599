"""Roots and minima of small functions. scipy has them, but importing those takes longer than every use in a price."""

import math
from collections.abc import Callable

import numpy as np

from pricing_engine.arrays import Floats

_GOLDEN = (3 - math.sqrt(5)) / 2
_EPSILON = 2.0**-52


def root(function: Callable[[float], float], low: float, high: float, tolerance: float = 1e-12) -> float:
    """Where a function changes sign between two points, by Chandrupatla's method."""
    new, far = float(low), float(high)
    at_new, at_far = function(new), function(far)
    if at_new == 0 or at_far == 0:
        return new if at_new == 0 else far
    if (at_new > 0) == (at_far > 0):
        raise ValueError("The function has the same sign at both ends.")
    part = 0.5
    while True:
        point = new + part * (far - new)
        value = function(point)
        if (value > 0) == (at_new > 0):
            old, at_old = new, at_new
        else:
            old, at_old, far, at_far = far, at_far, new, at_new
        new, at_new = point, value
        best = new if abs(at_new) < abs(at_far) else far
        margin = (2 * _EPSILON * abs(best) + tolerance / 2) / abs(far - new) if far != new else 1.0
        if value == 0 or margin > 0.5:
            return best
        across, up = (new - far) / (old - far), (at_new - at_far) / (at_old - at_far)
        part = 0.5
        if up * up < across and (1 - up) * (1 - up) < 1 - across:  # the inverse parabola through the three is safe
            part = at_new / (at_far - at_new) * at_old / (at_far - at_old)
            part += (old - new) / (far - new) * at_new / (at_old - at_new) * at_far / (at_old - at_far)
        part = min(max(part, margin), 1 - margin)


def least(function: Callable[[float], float], low: float, high: float, tolerance: float) -> float:
    """The least value between two points of a function with one dip, by parabolas guarded with golden sections."""
    best = low + _GOLDEN * (high - low)
    seen, widths = [(function(best), best)], [math.inf] * 3
    while high - low > 4 * tolerance:
        wider = high - best if high - best > best - low else low - best
        step = _to_vertex(*seen[:3]) if len(seen) > 2 and high - low < widths[-3] / 2 else math.inf
        if not low + tolerance < best + step < high - tolerance:
            step = _GOLDEN * wider
        elif abs(step) < tolerance:
            step = math.copysign(tolerance, wider)
        widths.append(high - low)
        point = best + step
        seen = sorted([*seen, (function(point), point)], key=lambda pair: pair[0])
        worse, best = best if seen[0][1] == point else point, seen[0][1]
        low, high = (low, worse) if worse > best else (worse, high)
    return seen[0][0]


def _to_vertex(*pairs: tuple[float, float]) -> float:
    """The step from the first of three (value, point) pairs to the vertex of their parabola."""
    (value, point), (second_value, second), (third_value, third) = pairs
    one, other = (point - second) * (value - third_value), (point - third) * (value - second_value)
    return ((point - third) * other - (point - second) * one) / (2 * (one - other)) if one != other else math.inf


def downhill(function: Callable[[Floats], float], simplex: Floats, tolerance: float, most_steps: int = 1800) -> Floats:
    """A local minimum, by Nelder and Mead's simplex, whose corners are rows."""
    corners, values = simplex.copy(), np.array([function(corner) for corner in simplex])
    for _ in range(most_steps):
        order = np.argsort(values)
        corners, values = corners[order], values[order]
        if values[-1] - values[0] <= 1e-4 * tolerance and np.abs(corners - corners[0]).max() <= tolerance:
            break
        centre = corners[:-1].sum(axis=0) / (len(corners) - 1)
        away = centre - corners[-1]
        reach, value = 1.0, function(centre + away)
        if value < values[0] and (further := function(centre + 2 * away)) < value:
            reach, value = 2.0, further
        elif value >= values[-2]:
            reach, bound = (0.5, value) if value < values[-1] else (-0.5, values[-1])
            if not (value := function(centre + reach * away)) < bound:
                corners[1:] = (corners[1:] + corners[0]) / 2
                values[1:] = [function(corner) for corner in corners[1:]]
                continue
        corners[-1], values[-1] = centre + reach * away, value
    return np.asarray(corners[np.argmin(values)])
