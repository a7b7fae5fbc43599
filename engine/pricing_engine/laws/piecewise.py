"""A law that is a different GPD between each amount and the next. It can follow any smooth tail closely."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pricing_engine.arrays import Floats, Ints, floats
from pricing_engine.errors import require
from pricing_engine.laws.gpd import GPD, excess_layer_mean, growth, hazard
from pricing_engine.laws.protocols import Severity
from pricing_engine.laws.quadrature import panel_nodes

_SLOTS = 1 << 13


class _Pieces(NamedTuple):
    """`before` is the mean cost of the excess up to each piece's start."""

    starts: Floats
    ends: Floats
    times: Floats
    reach: Floats
    shapes: Floats
    scales: Floats
    before: Floats


@dataclass(frozen=True, eq=False)
class Piecewise(Severity):
    """At the threshold plus each of the `excesses`, -ln survival is the `hazards` value.

    Up to each, the law is a GPD with that one of the `shapes`. The last GPD runs on without end.
    """

    family: ClassVar[str] = "piecewise"
    threshold: float
    excesses: ArrayLike
    hazards: ArrayLike
    shapes: ArrayLike

    def __post_init__(self) -> None:
        _ = self._pieces  # which checks the parameters

    @cached_property
    def _pieces(self) -> _Pieces:
        edges, times, shapes = np.append(0.0, self.excesses), np.append(0.0, self.hazards), floats(self.shapes)
        require(
            edges.size == times.size == shapes.size + 1 > 1,
            "A piecewise law needs as many hazards and shapes as excesses. Copy its whole text.",
        )
        with np.errstate(invalid="ignore", divide="ignore"):
            scales = np.diff(edges) / growth(shapes, np.diff(times))
            require(
                math.isfinite(self.threshold)
                and (np.diff(times) > 0).all()
                and ((scales > 0) & (scales < np.inf)).all(),
                "A piecewise law's excesses and hazards must rise from above 0. Copy its text again.",
            )
        reach = np.exp(-times[:-1])
        before = np.append(0.0, np.cumsum(reach * scales * growth(shapes - 1, np.diff(times)))[:-1])
        return _Pieces(edges[:-1], np.append(edges[1:-1], math.inf), times[:-1], reach, shapes, scales, before)

    def _locate(self, loss: ArrayLike) -> tuple[Floats, Ints]:
        excess = np.maximum(floats(loss) - self.threshold, 0.0)
        return excess, np.asarray(np.searchsorted(self._pieces.starts, excess, "right") - 1)

    def _time(self, excess: Floats, at: Ints) -> Floats:
        pieces = self._pieces
        return floats(pieces.times[at] + hazard(pieces.shapes[at], (excess - pieces.starts[at]) / pieces.scales[at]))

    def _loss(self, time: Floats, at: Ints) -> Floats:
        pieces = self._pieces
        beyond = pieces.scales[at] * growth(pieces.shapes[at], time - pieces.times[at])
        return floats(self.threshold + pieces.starts[at] + beyond)

    def survival(self, loss: ArrayLike) -> Floats:
        return np.exp(-self._time(*self._locate(loss)))

    def inverse_survival(self, chance: ArrayLike) -> Floats:
        with np.errstate(divide="ignore"):
            time = np.maximum(-np.log(floats(chance)), 0.0)
        return self._loss(time, np.asarray(np.searchsorted(self._pieces.times, time, "right") - 1))

    def _within(self, at: Ints, low: Floats, high: Floats) -> Floats:
        pieces = self._pieces
        start = pieces.starts[at]
        return pieces.reach[at] * excess_layer_mean(pieces.shapes[at], pieces.scales[at], low - start, high - start)

    def layer_mean(self, bottom: ArrayLike, top: ArrayLike) -> Floats:
        bottoms, tops = np.broadcast_arrays(floats(bottom), floats(top))
        pieces, (low, first) = self._pieces, self._locate(bottoms.ravel())
        high = np.maximum(tops.ravel() - self.threshold, 0.0)
        means = self._within(first, low, np.minimum(high, pieces.ends[first]))
        if (wide := np.flatnonzero(high > pieces.ends[first])).size:
            last = np.searchsorted(pieces.starts, high[wide], "right") - 1
            between = pieces.before[last] - pieces.before[first[wide] + 1]
            means[wide] += between + self._within(last, pieces.starts[last], high[wide])
        certain = np.minimum(tops, self.threshold) - np.minimum(bottoms, self.threshold)
        return floats(certain + means.reshape(bottoms.shape))

    def layer_square(self, bottom: float, top: float) -> float:
        """By quadrature in -ln survival, in which each piece is a sum of exponentials; and exactly for the last."""
        pieces = self._pieces
        last = GPD(float(pieces.shapes[-1]), float(pieces.scales[-1]), self.threshold + float(pieces.starts[-1]))
        end = min(max(bottom, last.threshold), top)
        low, high = self._time(*self._locate([bottom, end])).tolist()
        marks = np.union1d(pieces.times, np.arange(0, min(high, 700), 0.5))
        edges = np.concatenate([[low], marks[(marks > low) & (marks < high)], [high]])
        times, weights = panel_nodes(edges)
        at = np.searchsorted(pieces.times, edges[:-1, None], "right") - 1
        square = 0.0
        if end > bottom and math.isfinite(high):
            slope = pieces.scales[at] * np.exp(pieces.shapes[at] * (times - pieces.times[at]) - times)
            square = 2 * float(np.sum((self._loss(times, at) - bottom) * slope * weights))
        if top > end:
            across = 2 * (end - bottom) * float(last.layer_mean(end, top)) if end > bottom else 0.0
            square += float(pieces.reach[-1]) * (across + last.layer_square(end, top))
        return square + (min(max(bottom, self.threshold), top) - bottom) ** 2

    @cached_property
    def _slots(self) -> Ints:
        """For even slots of survival, the piece that holds all of each, or -1."""
        at = np.searchsorted(-self._pieces.reach, -np.arange(_SLOTS + 2) / _SLOTS, "right") - 1
        return np.where(at[:-1] == at[1:], at[1:], -1)

    def draw(self, uniforms: Floats, floor: float) -> Floats:
        """A table finds most pieces, since a search would be most of a simulation's time."""
        chances = uniforms * float(self.survival(floor))
        at, time = self._slots[(chances * _SLOTS).astype(np.int64)], -np.log(chances)
        unsure = np.flatnonzero(at < 0)
        at[unsure] = np.searchsorted(self._pieces.times, time[unsure], "right") - 1
        return self._loss(time, at)
