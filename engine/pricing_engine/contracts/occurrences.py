"""What counts as one loss to a layer: each claim, each event, or the better of the two."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from pricing_engine.arrays import Floats, Ints, floats
from pricing_engine.contracts.layer import Layer

LayerType = Literal["per risk", "per event", "risk and event", "stop loss"]
EVENT_TYPES = ("per event", "risk and event")


@dataclass(frozen=True, eq=False)
class Losses:
    """Claims with the position of each one's year. Events are numbered from 0 without gaps, and lie within a year.

    Without `event`, each claim is an event of its own.
    """

    year: Ints
    amounts: Floats
    event: Ints | None = None

    @cached_property
    def events(self) -> "Losses":
        """Each event's total as one loss."""
        if self.event is None:
            return self
        totals = floats(np.bincount(self.event, self.amounts))
        years = np.zeros(totals.size, dtype=np.int64)
        years[self.event] = self.year
        return Losses(years, totals)

    def by_year(self, years: int) -> Floats:
        return floats(np.bincount(self.year, self.amounts, years))

    def largest_by_year(self, years: int) -> Floats:
        largest = np.zeros(years)
        np.maximum.at(largest, self.year, self.amounts)
        return largest

    def up_to(self, cap: float) -> "Losses":
        return self if math.isinf(cap) else Losses(self.year, np.minimum(self.amounts, cap), self.event)

    def over(self, amount: float) -> "Losses":
        beyond = self.amounts > amount
        if beyond.all():
            return Losses(self.year, self.amounts)
        kept = np.flatnonzero(beyond)
        return Losses(self.year[kept], self.amounts[kept])


NO_LOSSES = Losses(np.empty(0, dtype=np.int64), np.empty(0))


def occurrence_costs(layer: Layer, layer_type: LayerType, losses: Losses) -> Losses:
    """What each claim, or each event, costs the layer before its annual terms."""
    if layer_type not in EVENT_TYPES:
        return Losses(losses.year, layer.cost(losses.amounts))
    costs = layer.cost(losses.events.amounts)
    if layer_type == "risk and event" and losses.event is not None:
        costs = np.maximum(costs, np.bincount(losses.event, layer.cost(losses.amounts)))
    return Losses(losses.events.year, costs)


def number_events(years: Ints, names: Ints) -> Ints:
    """Event numbers from 0, for claims that share an event when they share both a year and a name."""
    order = np.lexsort((names, years))
    starts = np.ones(order.size, dtype=np.int64)
    starts[1:] = (np.diff(years[order]) != 0) | (np.diff(names[order]) != 0)
    numbers = np.empty_like(starts)
    numbers[order] = np.cumsum(starts) - 1
    return numbers


def name_codes(names: list[str | None]) -> Ints:
    """A number for each name, whatever its case, and a number of its own for each blank."""
    known = {name: code for code, name in enumerate(sorted({name.casefold() for name in names if name}))}
    return np.array([known[name.casefold()] if name else -1 - row for row, name in enumerate(names)], dtype=np.int64)
