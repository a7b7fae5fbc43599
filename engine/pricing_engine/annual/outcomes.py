"""What a programme of covers pays in each of many years."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np

from pricing_engine.annual.simulation import block_starts, rising_hits
from pricing_engine.annual.sources import Source
from pricing_engine.annual.summary import YearlySummary, summarise
from pricing_engine.annual.years import SimulatedYears, YearBlock, Years, joined
from pricing_engine.arrays import Floats, at_least
from pricing_engine.contracts.layer import Layer
from pricing_engine.contracts.occurrences import EVENT_TYPES, NO_LOSSES, LayerType, Losses, occurrence_costs
from pricing_engine.contracts.proportional import Proportional
from pricing_engine.errors import require
from pricing_engine.memo import memo
from pricing_engine.progress import Progress, silent
from pricing_engine.threads import in_order

Cover = tuple[Layer, LayerType]
"""A layer in money, and what it takes as one loss."""

_OWN_STREAM = 1000
_SETTLED_AT_ONCE = 400_000  # losses and yearly figures: with fewer, threads spend their time waiting for one another
_KEPT_LOSSES = 8_000_000
MAX_FIGURES = 400_000_000  # yearly figures held at once
_FULL_PRECISION = 40_000_000  # with more, those behind the percentiles are held to seven digits


@dataclass(frozen=True, eq=False)
class Ledger:
    """One block's years. `recoveries` and `largest` have a row for each layer; `largest` is its dearest single loss."""

    recoveries: Floats
    largest: Floats
    proportional: Floats
    gross: Floats
    largest_gross: Floats
    largest_ceded: Floats

    @cached_property
    def ceded(self) -> Floats:
        return np.asarray(self.recoveries.sum(axis=0) + self.proportional)

    @property
    def net(self) -> Floats:
        return self.gross - self.ceded


def _in_place_of(shared: Losses, own: Losses, layer: Layer, worst: Floats) -> tuple[Losses, Floats]:
    """A layer's own claims, with their years ranked as the shared ones are for it; and what they add to each year."""
    before, after = (occurrence_costs(layer, "per risk", one).by_year(worst.size) for one in (shared, own))
    moved = np.empty(worst.size, dtype=np.int64)
    moved[np.argsort(after, kind="stable")] = np.lexsort((worst, before))
    added = -before
    added[moved] += after
    return Losses(moved[own.year], own.amounts), added


def ledger(
    block: YearBlock,
    covers: Sequence[Cover],
    proportional: Proportional | None = None,
    own: Mapping[int, Losses] | None = None,
) -> Ledger:
    """`own` has, by row, the claims that a per-risk layer meets in place of the block's. The gross follows them."""
    years, whole = block.totals.size, block.totals
    recoveries, largest = np.empty((2, len(covers), years))
    per_risk = [row for row, (_, layer_type) in enumerate(covers) if layer_type == "per risk"]
    risk_layers = [covers[row][0] for row in per_risk]

    def settle(row: int, costs: Losses, dearest: Floats) -> None:
        recoveries[row] = covers[row][0].recovery(costs.by_year(years))
        largest[row] = np.minimum(dearest, recoveries[row])

    # A layer's cost rises with the claim, so the year's largest claim is the dearest to every per-risk layer.
    worst = (
        NO_LOSSES.largest_by_year(years)
        if block.risks is None
        else block.largest
        if block.events is None
        else block.risks.largest_by_year(years)
    )
    single = np.zeros(years)
    for position, hits in rising_hits(block.risks or NO_LOSSES, risk_layers):
        row, layer, claims, dearest = per_risk[position], risk_layers[position], hits, worst
        if own and row in own:
            claims, added = _in_place_of(hits, own[row], layer, worst)
            dearest, whole = claims.largest_by_year(years), np.maximum(whole + added, 0)
        cost = layer.cost(dearest)
        settle(row, occurrence_costs(layer, "per risk", claims), cost)
        single += cost
    by_event = []
    for row, (layer, layer_type) in enumerate(covers):
        if layer_type != "per risk":
            totals = block.uncapped if layer.has_limit else block.totals
            met = Losses(np.arange(years), totals) if layer_type == "stop loss" else block.events or NO_LOSSES
            costs = occurrence_costs(layer, layer_type, met)
            settle(row, costs, costs.largest_by_year(years))
            by_event += [costs] * (layer_type in EVENT_TYPES)
    if by_event:
        together = Losses(by_event[0].year, np.sum([costs.amounts for costs in by_event], axis=0))
        single = np.maximum(single, together.largest_by_year(years))
    ceded = np.zeros(years)
    if proportional is not None:
        ceded = proportional.cession * block.totals if block.surplus is None else block.surplus
    gross = block.largest if block.events is not None else np.minimum(block.largest, block.cap)
    return Ledger(recoveries, largest, ceded, whole, gross, np.minimum(single, recoveries.sum(axis=0)))


@dataclass
class _LastRun:
    """What a change to one layer's terms need not draw or sort again. A summary is kept under what it is of."""

    blocks: dict[int, YearBlock] = field(default_factory=dict)
    summaries: dict[Hashable, YearlySummary] = field(default_factory=dict)


@partial(memo, kept=1)
def _last_run(years: SimulatedYears, step: int, retention: float, precision: type) -> _LastRun:
    return _LastRun()


@dataclass(frozen=True)
class CoverOutcome:
    """The year's total and its largest single loss. `exhausted` and the multiple are means over the years.

    `kept` is what a stop loss with no limit leaves to the cedant.
    """

    aggregate: YearlySummary
    occurrence: YearlySummary | None
    exhausted: float | None = None
    reinstatement_multiple: float = 0.0
    kept: YearlySummary | None = None


@dataclass(frozen=True, eq=False)
class Outcomes:
    """`programme` is everything ceded. `proportional` is each year's ceded loss, in the order drawn."""

    layers: tuple[CoverOutcome, ...]
    programme: CoverOutcome
    gross: CoverOutcome
    net: CoverOutcome
    proportional: Floats | None


def play(
    years: Years,
    covers: Sequence[Cover],
    proportional: Proportional | None,
    progress: Progress = silent,
    own: Mapping[int, Source] | None = None,
) -> Outcomes:
    """`own` has the laws of the per-risk layers that do not meet the years' claims, by their positions."""
    size, sources = len(covers), own or {}
    drawn_in = starts = years.starts
    if isinstance(years, SimulatedYears) and not (years.events or sources):
        starts = drawn_in[:: max(1, int(_SETTLED_AT_ONCE / (years.yearly + 5) / drawn_in.step))]
    seed = years.seed if isinstance(years, SimulatedYears) else 0
    block_starts(years.count, sum(source.yearly for source in sources.values()), 1, 1)
    series = 2 * size + 5
    require(
        series * years.count <= MAX_FIGURES,
        f"{years.count:,} years of {size} layers is too much to hold. Simulate at most {MAX_FIGURES // series:,} "
        "years.",
        "simulated_years",
    )
    figures = np.empty((series, years.count), np.float64 if series * years.count <= _FULL_PRECISION else np.float32)
    ceded = None if proportional is None else np.empty(years.count)

    lowest = min((layer.retention for layer, layer_type in covers if layer_type == "per risk"), default=math.inf)
    keeping = isinstance(years, SimulatedYears) and (years.yearly + 2) * years.count <= _KEPT_LOSSES
    last = (
        _last_run(years, starts.step, lowest, figures.dtype.type) if isinstance(years, SimulatedYears) else _LastRun()
    )

    annual_limits = np.array([min(layer.loaded.annual_limit, 1e300) for layer, _ in covers]).reshape(size, 1)

    def run(first: int) -> Floats:
        """Fill in one block's figures, and give its sums."""
        firsts = range(first, min(first + starts.step, years.count), drawn_in.step)
        block = last.blocks.get(first) or joined([years.block(one) for one in firsts]).from_retention(lowest)
        if keeping:
            last.blocks[first] = block
        drawn = {
            row: source.draw(block.totals.size, np.random.default_rng([seed, first, _OWN_STREAM]))[1]
            for row, source in sources.items()
        }
        book = ledger(block, covers, proportional, drawn)
        rows = np.vstack(
            [book.recoveries, book.largest, book.ceded, book.largest_ceded, book.gross, book.largest_gross, book.net]
        )
        figures[:, first : first + book.gross.size] = rows
        if ceded is not None:
            ceded[first : first + book.gross.size] = book.proportional
        pairs = list(zip((layer for layer, _ in covers), book.recoveries, strict=True))
        spent = at_least(book.recoveries, annual_limits)
        multiples = [layer.reinstatement_multiple(paid).sum() if layer.paid_bands else 0.0 for layer, paid in pairs]
        return np.concatenate([rows.sum(axis=1), spent.sum(axis=1), multiples, [spent.all(axis=0).sum()]])

    sums = np.zeros(series + 2 * size + 1)
    for first, block_sums in zip(starts, in_order(run, starts), strict=True):
        progress("Simulating", first / years.count)
        sums += block_sums
    means = (sums / years.count).tolist()
    # What each row of figures is, with all that it depends on besides the years.
    whole = (tuple(covers), proportional)
    subjects: list[Hashable] = [
        *((part, cover) for part in ("recoveries", "largest") for cover in covers),
        *(("ceded", whole), ("largest ceded", whole), "gross", "largest gross", ("net", whole)),
    ]

    def summary_of(row: int) -> YearlySummary:
        known = None if sources else last.summaries.get(subjects[row])
        return known or summarise(figures[row], means[row])

    def kept_under(layer: Layer, layer_type: LayerType) -> YearlySummary | None:
        is_open = layer_type == "stop loss" and not layer.has_limit
        return summarise(np.minimum(figures[2 * size + 2], layer.retention)) if is_open else None

    summaries = []
    for number, summary in enumerate(in_order(summary_of, range(series))):
        progress("Summarising", number / series)
        summaries.append(summary)
    last.summaries = {} if sources else dict(zip(subjects, summaries, strict=True))
    layers = tuple(
        CoverOutcome(
            summaries[n], summaries[size + n], means[series + n], means[series + size + n], kept_under(*covers[n])
        )
        for n in range(size)
    )
    total, single, gross, largest, net = summaries[2 * size :]
    programme = CoverOutcome(total, single if single.mean else None, means[-1] if size else None)
    return Outcomes(
        layers, programme, CoverOutcome(gross, largest if largest.mean else None), CoverOutcome(net, None), ceded
    )
