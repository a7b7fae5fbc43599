"""The year's whole loss, small claims included, as a stop loss or a proportional treaty meets it."""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from pricing_engine.arrays import Flags, Floats, Ints, floats
from pricing_engine.contracts.occurrences import Losses
from pricing_engine.errors import require
from pricing_engine.history.events import cluster_numbers
from pricing_engine.history.experience import Experience, restate
from pricing_engine.history.horizon import last_finished_year
from pricing_engine.inputs import Claim, Settings, Treaty
from pricing_engine.notes import Gravity, Notes, amount, effect_of, year_list

_LEAST_YEARS = 3


@dataclass(frozen=True, eq=False)
class Totals:
    """As-if amounts for each year of the horizon.

    `remaining` leaves out the events of several claims, numbered in `cluster` for each of the history's claims, and the
    `single` claims above `split`.
    """

    premiums: Floats
    losses: Floats
    remaining: Floats
    split: float
    cluster: Ints
    single: Flags

    @property
    def clustered(self) -> Flags:
        return self.cluster >= 0

    def as_listed(self, history: Experience) -> Floats:
        """Before open claims have grown."""
        return self.losses - history.by_year(history.losses - history.as_listed)

    def late(self, history: Experience) -> Floats:
        """The expected cost of the large claims that each year has yet to list."""
        large = float(history.losses @ (self.single | self.clustered))
        return large / history.exposure * (history.exposures - history.used)

    def by_cluster(self, history: Experience, values: Floats) -> Losses:
        """Add up a value for each claim into a value for each event of several claims."""
        within = self.clustered
        return Losses(history.year_of[within], values[within], self.cluster[within]).events


def restate_without_claims(treaty: Treaty, notes: Notes) -> Experience:
    """The horizon is the span of the years that have total losses."""
    given = tuple(Claim(record.year, record.total_losses) for record in treaty.years if record.total_losses)
    require(given, "There are neither claims nor Total losses to price from. Give Total losses for each year.", "years")
    history = restate(dataclasses.replace(treaty, claims=given), notes)
    none = np.empty(0, dtype=np.int64)
    return dataclasses.replace(history, losses=floats(none), nominal=floats(none), year_of=none, claim_of=none)


def review_totals(totals: Totals, history: Experience, settings: Settings, notes: Notes) -> None:
    ratios, mean = totals.losses / totals.premiums, totals.losses.sum() / totals.premiums.sum()
    if not 0.1 <= mean <= 3:
        notes.warn(
            f"The mean as-if loss ratio is {mean:.3%}. Check that Total losses are amounts, in the premiums' unit.",
            effect_of(mean, 1),
            Gravity.SLIP,
        )
    elif settings.valuation_date is None and ratios[-1] < 0.7 * ratios[:-1].min():
        notes.warn(
            f"{history.years[-1]} looks incomplete: its loss ratio is {ratios[-1]:.0%}, and the other years' are "
            "all over "
            f"{ratios[:-1].min():.0%}. Give the Valuation date, or set Last year to {history.years[-2]}.",
            "too low",
        )


def restate_totals(treaty: Treaty, history: Experience, split: float, notes: Notes) -> Totals:
    records = {record.year: record for record in treaty.years}
    need = "A stop loss or proportional treaty needs"
    lacking = [year for year in history.years if year not in records or records[year].total_losses is None]
    require(
        not lacking, f"{need} Total losses, small claims included. Give them for {year_list(lacking)}.", "total_losses"
    )
    sized = all(records[year].has_business for year in history.years)
    require(history.epi and sized, f"{need} loss ratios. Give each year's Premium.", "premium")
    require(len(history.years) >= _LEAST_YEARS, f"{need} at least {_LEAST_YEARS} years of history. Add years.", "years")

    stated, listed = (
        floats([records[year].total_losses or 0.0 for year in history.years]),
        history.by_year(history.nominal),
    )
    for year, total, claims in zip(history.years, stated.tolist(), listed.tolist(), strict=True):
        require(
            total >= claims * (1 - 1e-6),
            f"Total losses of {year} are {amount(total)}, less than its listed claims of {amount(claims)}. "
            "Give all the year's losses, in the claims' unit.",
            "total_losses",
        )
    # Listed claims keep their own adjustments.
    losses = np.maximum(stated - listed, 0) * history.factors + history.by_year(history.losses)
    cluster = cluster_numbers(treaty, history, notes)
    single = (history.losses > split) & (cluster < 0)
    remaining = np.maximum(losses - history.by_year(history.losses * (single | (cluster >= 0))), 0)
    remaining, premiums = remaining * (remaining > 1e-9 * losses), (history.epi or 0.0) * history.exposures
    # A part year has had only some of its small claims.
    finished = history.undeveloped == history.exposures
    usual = float(remaining[finished].sum() / premiums[finished].sum())
    to_come = np.maximum(usual * premiums - remaining, 0) * ~finished
    if to_come.any():
        notes.warn(
            f"{year_list(np.array(history.years)[to_come > 0].tolist())} is a part year, so its losses other than "
            f"large claims are raised to the finished years' mean of {usual:.1%} of the premium."
        )
    _review_unused(treaty, history, notes)
    return Totals(premiums, losses + to_come, remaining + to_come, split, cluster, single)


def _review_unused(treaty: Treaty, history: Experience, notes: Notes) -> None:
    """The horizon follows the claims listing, which may be shorter than the run of Total losses."""
    settings = treaty.settings
    first, last = settings.first_year or 0, min(settings.last_year or math.inf, last_finished_year(settings))
    unused = {
        record.year: f"{record.total_losses / record.premium:.0%}" if record.premium else amount(record.total_losses)
        for record in sorted(treaty.years, key=lambda record: record.year)
        if record.total_losses and record.include and first <= record.year <= last and record.year not in history.years
    }
    if unused:
        notes.warn(
            f"The Total losses of {year_list(unused)} ({', '.join(unused.values())}) are not used, because no claim "
            "is listed for those years. List their large claims, or clear Claims to price from the totals alone."
        )
