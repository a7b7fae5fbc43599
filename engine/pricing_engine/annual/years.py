"""Years of losses, in blocks: drawn from fitted laws, or taken from a catastrophe model's table."""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from pricing_engine.annual.simulation import block_starts
from pricing_engine.annual.sources import EventMakeUp, Source, paired
from pricing_engine.annual.whole_year import WholeYear
from pricing_engine.arrays import Floats, floats
from pricing_engine.contracts.occurrences import NO_LOSSES, Losses

_BLOCK_YEARS = 4096
_BLOCK_LOSSES = 1 << 21


@dataclass(frozen=True, eq=False)
class YearBlock:
    """Consecutive years. Per-risk layers meet `risks`, event layers `events`, and a stop loss `totals`.

    `surplus` is what a surplus treaty takes of each year's total. `beyond` is what was taken off that total because
    no claim is assumed to pass `cap`.
    """

    first: int
    totals: Floats
    risks: Losses | None
    events: Losses | None
    surplus: Floats | None = None
    known_largest: Floats | None = None
    beyond: Floats | None = None
    cap: float = math.inf
    event_cap: float = math.inf

    @property
    def uncapped(self) -> Floats:
        return self.totals if self.beyond is None else self.totals + self.beyond

    @property
    def largest(self) -> Floats:
        """Each year's largest claim or event."""
        if self.known_largest is not None:
            return self.known_largest
        views = [
            np.minimum(losses.largest_by_year(self.totals.size), self.event_cap)
            for losses in (self.risks, self.events and self.events.events)
            if losses
        ]
        return floats(np.max([np.zeros(self.totals.size), *views], axis=0))

    def from_retention(self, retention: float) -> "YearBlock":
        """Without the claims that no per-risk layer from there up would notice."""
        risks = None if self.risks is None else self.risks.over(retention)
        return dataclasses.replace(self, risks=risks, known_largest=self.largest)


def joined(blocks: Sequence[YearBlock]) -> YearBlock:
    """Blocks that follow one another, and have no events, as one."""
    head = blocks[0]
    if len(blocks) == 1:
        return head
    yearly: dict[str, Any] = {
        name: np.concatenate([getattr(block, name) for block in blocks])
        for name in ("totals", "surplus", "known_largest", "beyond")
        if getattr(head, name) is not None
    }
    parts = [(block.risks.year + (block.first - head.first), block.risks.amounts) for block in blocks if block.risks]
    risks = Losses(*map(np.concatenate, zip(*parts, strict=True))) if parts else None
    return dataclasses.replace(head, risks=risks, **yearly)


class Years(Protocol):
    @property
    def count(self) -> int: ...

    @property
    def starts(self) -> range:
        """The first year of each block."""

    def block(self, first: int) -> YearBlock:
        """The same block every time, so blocks can be made in any order."""


@dataclass(frozen=True, eq=False)
class SimulatedYears:
    """Without a `whole` law, a year's total is that of its risks or events.

    No single claim counts for more than `cap` in a total. `totals_are_met_capped` says that a cover is priced on that.
    Events are met whole, but count for no more than `event_cap` in the cedant's gross figures.
    """

    count: int
    seed: int
    risks: Source | None = None
    events: Source | None = None
    make_up: EventMakeUp | None = None
    whole: WholeYear | None = None
    cap: float = math.inf
    totals_are_met_capped: bool = False
    event_cap: float = math.inf

    @cached_property
    def yearly(self) -> float:
        """The losses drawn for a year."""
        claims = 1.0 if self.make_up is None else float(np.diff(self.make_up.starts).mean())
        return (self.risks.yearly if self.risks else 0.0) + (claims * self.events.yearly if self.events else 0.0)

    @property
    def starts(self) -> range:
        return block_starts(self.count, self.yearly, _BLOCK_YEARS, _BLOCK_LOSSES)

    def block(self, first: int) -> YearBlock:
        years = min(self.starts.step, self.count - first)

        def stream(number: int) -> np.random.Generator:
            return np.random.default_rng([self.seed, first, number])

        large, risks = (None, None) if self.risks is None else self.risks.draw(years, stream(0))
        bad = None if large is None or not (self.events or self.whole) else large.by_year(years)
        if self.whole is None:
            counted, surplus = risks or NO_LOSSES, None
            totals = counted.by_year(years)
        else:
            drawn = self.whole.draw(years, stream, large if self._shares_claims else None)
            if risks is not None and bad is not None and not self._shares_claims:
                risks = paired(risks, bad, drawn.bad)
            counted, bad, totals, surplus = drawn.large, drawn.bad, drawn.totals, drawn.surplus
        beyond = None
        if math.isfinite(self.cap):
            over = counted.over(self.cap)
            beyond = Losses(over.year, over.amounts - self.cap).by_year(years)
            totals = totals - beyond
        events = None
        if self.events is not None:
            events = self.events.draw(years, stream(1))[1]
            events = events if bad is None else paired(events, events.by_year(years), bad)
            totals = totals if self.whole else np.maximum(totals, events.up_to(self.event_cap).by_year(years))
            events = events if self.make_up is None else self.make_up.split(events, stream(2))
        return YearBlock(first, totals, risks, events, surplus, beyond=beyond, cap=self.cap, event_cap=self.event_cap)

    @property
    def _shares_claims(self) -> bool:
        """Whether the year's total has the very claims that per-risk layers meet."""
        claims = self.whole.claims if self.whole and not self.whole.clusters else None
        return claims is not None and self.risks is not None and claims.size == self.risks.size


@dataclass(frozen=True, eq=False)
class YearTable:
    """Given years, those without a loss included. The losses are in rising order of year, and so are event numbers."""

    count: int
    risks: Losses
    events: Losses
    totals: Floats

    @property
    def starts(self) -> range:
        return range(0, self.count, _BLOCK_YEARS)

    def block(self, first: int) -> YearBlock:
        def part(losses: Losses) -> Losses:
            rows = slice(*np.searchsorted(losses.year, [first, first + _BLOCK_YEARS]).tolist())
            event = None if losses.event is None else losses.event[rows]
            return Losses(
                losses.year[rows] - first,
                losses.amounts[rows],
                event if event is None or not event.size else event - event.min(),
            )

        return YearBlock(first, self.totals[first : first + _BLOCK_YEARS], part(self.risks), part(self.events))
