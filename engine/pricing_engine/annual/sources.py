"""Streams of simulated losses."""

import math
from dataclasses import dataclass

import numpy as np

from pricing_engine.annual.simulation import draw_losses
from pricing_engine.arrays import Floats, Ints
from pricing_engine.contracts.occurrences import Losses
from pricing_engine.laws.protocols import Severity


def similar(rising: Floats, amounts: Floats, rng: np.random.Generator) -> Ints:
    """For each amount, the position of one of the past losses that are nearest to it in size."""
    width = min(max(5, math.isqrt(rising.size)), rising.size)
    first = np.clip(np.searchsorted(rising, amounts) - width // 2, 0, rising.size - width)
    return np.asarray(first + rng.integers(width, size=amounts.size))


def paired(losses: Losses, own: Floats, others: Floats) -> Losses:
    """The losses with their years reordered, so that the worst by `own` falls in the worst of `others`, and so on.

    This joins two streams that were fitted apart, and changes the law of neither.
    """
    moved = np.empty(own.size, dtype=np.int64)
    moved[np.argsort(own, kind="stable")] = np.argsort(others, kind="stable")
    return Losses(moved[losses.year], losses.amounts)


@dataclass(frozen=True, eq=False)
class Source:
    """Poisson losses, or negative binomial ones with a `size`. None is drawn above `cap`.

    Those above `split` have a random stream of their own, so they are the same whatever lower `floor` a layer needs.
    """

    mean: float
    size: float | None
    severity: Severity
    split: float
    floor: float
    cap: float = math.inf

    @property
    def yearly(self) -> float:
        return self.mean * float(self.severity.survival(min(self.floor, self.split)))

    def draw(self, years: int, rng: np.random.Generator) -> tuple[Losses, Losses]:
        """The losses above the split, and all the losses."""
        levels = 1.0 if self.size is None else rng.gamma(self.size, 1 / self.size, years)

        def over(floor: float) -> Losses:
            counts = rng.poisson(levels * self.mean * float(self.severity.survival(floor)), years)
            return draw_losses(counts, self.severity, floor, rng)

        large = every = over(self.split)
        if self.floor < self.split:
            more = over(self.floor)
            kept = more.amounts <= self.split
            every = Losses(np.append(large.year, more.year[kept]), np.append(large.amounts, more.amounts[kept]))
        return large.up_to(self.cap), every.up_to(self.cap)


@dataclass(frozen=True, eq=False)
class EventMakeUp:
    """Past events in rising order of total. Event i has the claims whose `shares` lie from starts[i] to the next."""

    totals: Floats
    starts: Ints
    shares: Floats

    def split(self, events: Losses, rng: np.random.Generator) -> Losses:
        """Break each event into claims as a past event of about its size was."""
        like = similar(self.totals, events.amounts, rng)
        sizes = np.diff(self.starts)[like]
        event = np.repeat(np.arange(like.size), sizes)
        place = np.arange(event.size) + (self.starts[like] - (np.cumsum(sizes) - sizes))[event]
        return Losses(events.year[event], events.amounts[event] * self.shares[place], event)
