"""The cedant's history, restated as if it had happened in the cover year."""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pricing_engine.arrays import Flags, Floats, Ints, at_least, floats
from pricing_engine.errors import require
from pricing_engine.history import coverage, horizon
from pricing_engine.history.index import Index
from pricing_engine.history.volume import Exposure, choose_epi
from pricing_engine.inputs import Treaty
from pricing_engine.notes import Notes, year_list


@dataclass(frozen=True, eq=False)
class ClaimSteps:
    """As-if amounts for each claim. `as_listed` is what a layer would meet with no development, and `most` the most
    that it could meet under the policy's limit.
    """

    indexed: Floats
    developed: Floats
    limits: Floats
    alae: Floats
    as_listed: Floats
    most: Floats
    at_limit: Flags


@dataclass(frozen=True, eq=False)
class Experience:
    """The arrays down to `stated` run over the horizon's years, and the others over its claims.

    `exposures` are the years' whole sizes against the cover year's, `listed` the parts that the listing covers, and
    `used` the parts that stand behind their counts of claims.

    Claims are in rising order of as-if loss. `year_of` is a claim's position in `years`, and `claim_of` its
    position in the treaty's claims. `reporting` is as-if, and a guess for the years where `stated` is false.

    `steps` is there once losses are developed, capped or given their costs. Development makes the history whole only
    from `complete_from` up, and keeps what `used` was as `ran`. `shared_costs` is each loss's pro rata ALAE.
    """

    cover_year: int
    epi: float | None
    index: Index
    years: tuple[int, ...]
    factors: Floats
    exposures: Floats
    listed: Floats
    used: Floats
    reporting: Floats
    stated: tuple[bool, ...]
    losses: Floats
    nominal: Floats
    year_of: Ints
    claim_of: Ints
    steps: ClaimSteps | None = None
    complete_from: float = 0.0
    ran: Floats | None = None
    shared_costs: Floats | None = None
    indexed_events: Floats | None = None

    @property
    def indexed(self) -> Floats:
        """The losses before development, limits and costs."""
        if self.indexed_events is not None:
            return self.indexed_events
        return self.losses if self.steps is None else self.steps.indexed

    @property
    def as_listed(self) -> Floats:
        return self.losses if self.steps is None else self.steps.as_listed

    @property
    def undeveloped(self) -> Floats:
        """The part of each year's exposure that has run, and that the listing covers."""
        return self.used if self.ran is None else self.ran

    @property
    def exposure(self) -> float:
        """The length of history behind the counts of claims, in years of the cover year's size."""
        return float(self.used.sum())

    @property
    def premiums(self) -> Floats | None:
        return None if self.epi is None else self.epi * self.exposures

    def by_year(self, values: ArrayLike) -> Floats:
        """Add up a value for each claim into a value for each year."""
        return floats(np.bincount(self.year_of, floats(values), len(self.years)))

    def counts_from(self, threshold: float) -> Floats:
        return self.by_year(at_least(self.losses, threshold))

    def counted_years(self, threshold: float) -> tuple[Floats, Floats, Floats]:
        """The years that count for some exposure, their claims from the threshold up, and that exposure."""
        counts = self.used > 0
        return floats(self.years)[counts], self.counts_from(threshold)[counts], self.used[counts]


def restate(treaty: Treaty, notes: Notes, reported: horizon.Reported | None = None) -> Experience:
    """`reported` is given where late claims will be added. They then account for whatever the last year lacks."""
    expects_late_claims, reported = reported is not None, reported or (lambda _: 1.0)
    settings, records = treaty.settings, {record.year: record for record in treaty.years}
    claim_of = np.flatnonzero([claim.loss > 0 for claim in treaty.claims])
    require(claim_of.size, "There is no claim above 0 to price from. Paste the cedant's large claims.", "claims")
    claims = [treaty.claims[position] for position in claim_of.tolist()]
    claim_years, nominal = np.array([claim.year for claim in claims]), floats([claim.loss for claim in claims])
    counts = Counter(claim.year for claim in claims)

    cover_year = horizon.choose_cover_year(settings, max(counts), records, notes)
    index = Index({y: r.index for y, r in records.items() if r.index is not None}, settings.inflation, cover_year)
    epi = choose_epi(settings.epi, records, index, notes)

    years = horizon.stated_years(settings, counts, records, notes)
    factors = {year: index.factor(year) for year in years}
    losses = nominal * floats([factors.get(claim.year, 0.0) * claim.adjustment for claim in claims])
    totals = {year: float(np.sort(losses[claim_years == year]).sum()) for year in years if counts[year]}
    whole = {y: total * factors[y] for y in years if y in records and (total := records[y].total_losses) is not None}
    measures = [totals, whole] if len(whole) == len(years) else [totals]
    finished = horizon.finished_years(years, counts, settings)
    years = horizon.with_bad_unfinished(
        years, finished, Exposure(records, finished, index, epi, Notes()), measures, notes
    )
    exposure = Exposure(records, years, index, epi, notes)
    years = horizon.with_quiet_years(years, settings, counts, records, exposure, cover_year, reported, notes)
    horizon.review_horizon(years, counts, settings, records, cover_year, reported, notes)
    exposure.check_scale(years[-1], notes)
    index.describe(years, notes)

    typed = [records[year].reporting_threshold if year in records else None for year in years]
    if settings.reporting_threshold is not None and any(value is not None for value in typed):
        notes.info("Where Years gives a reporting threshold, it is used in place of the setting.")
    typed = [settings.reporting_threshold if value is None else value for value in typed]
    if any(value is not None for value in typed) and None in typed:
        lacking = (year for year, value in zip(years, typed, strict=True) if value is None)
        notes.info(f"No reporting threshold is given for {year_list(lacking)}. The smallest loss stands in.")
    year_factors = floats([index.factor(year) for year in years])
    used = np.flatnonzero(np.isin(claim_years, years))
    used = used[np.lexsort((claim_years[used], losses[used]))]
    require(
        np.isfinite(losses).all() and losses[used[0]] > 1e-30 and losses[used[-1]] < 1e30,
        "The as-if losses are outside 1e-30 to 1e30. Check the losses, the index and Inflation.",
        "claims",
    )
    exposures, year_of = exposure.of(years), np.searchsorted(years, claim_years[used])
    smallest = treaty.listed_from or nominal.min()
    reporting = year_factors * floats([smallest if value is None else value for value in typed])
    listed = exposures * coverage.covered_parts(years, exposures, claims, settings, notes, not expects_late_claims)
    # Counted from an amount that no retention moves, so that one layer's price does not depend on another.
    least = settings.modelling_threshold or min(float(reporting.max()), settings.tail_threshold or math.inf)
    modelled = floats(np.bincount(year_of, at_least(losses[used], least), len(years)))
    return Experience(
        cover_year=cover_year,
        epi=epi,
        index=index,
        years=tuple(years),
        factors=year_factors,
        exposures=exposures,
        listed=listed,
        used=coverage.used_exposures(years, listed, modelled, settings, Notes() if expects_late_claims else notes),
        reporting=reporting,
        stated=tuple(value is not None for value in typed),
        losses=losses[used],
        nominal=nominal[used],
        year_of=year_of,
        claim_of=claim_of[used],
    )
