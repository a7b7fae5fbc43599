"""Signs in the claims history that the model's assumptions do not hold."""

import math

import numpy as np

from pricing_engine.arrays import Floats
from pricing_engine.history.experience import Experience
from pricing_engine.inputs import Settings
from pricing_engine.notes import Notes, amount, effect_of, year_list
from pricing_engine.tails.censoring import Censored, among, pile


def review_history(history: Experience, threshold: float, settings: Settings, notes: Notes) -> None:
    """Judge the yearly counts from the modelling threshold up."""
    counts = history.counts_from(threshold)
    if counts.size >= 3 and settings.valuation_date is None:
        _check_end_year(
            history, counts, -1, f"Give the Valuation date, or set Last year to {history.years[-2]}.", notes
        )
    if counts.size >= 3 and settings.first_year is None:
        _check_end_year(
            history, counts, 0, f"If the listing starts within it, set First year to {history.years[1]}.", notes
        )
    _check_adjustments(history, threshold, notes)
    _check_trend(*history.counted_years(threshold), notes)


def claims_at_cap(history: Experience, settings: Settings, notes: Notes) -> Censored:
    """Which losses are at their policy limits; or with no limits, which form a pile, as listed or else as-if."""
    if history.steps is not None and np.isfinite(history.steps.limits).any():
        return among(history.steps.at_limit, slice(None))
    for amounts in (history.nominal, history.losses):
        if (piled := pile(amounts)) is not None:
            start = (
                f"The {piled.sum():,} largest claims are all {amount(float(amounts.max()))}, so they are taken as cut "
                "by a cap: the fit reads each as at least that much."
            )
            if settings.largest_loss is not None:
                notes.info(start)
            else:
                notes.warn(
                    f"{start} Prices are for claims with no cap, and too high for cover above it if the cap still "
                    "applies. In that case, type it as Largest loss.",
                    "too high",
                )
            return piled
    return None


def _check_end_year(history: Experience, counts: Floats, position: int, cure: str, notes: Notes) -> None:
    """A listing often starts or stops part of the way through a treaty year."""
    from scipy.special import bdtr

    share, count = float(history.used[position]) / history.exposure, counts[position]
    if not 0 < share < 1:
        return
    expected = (counts.sum() - count) * share / (1 - share)
    # A thin first year is also what growth looks like, so it must be plainer than a thin last one.
    thin, chance = (0.5, 0.01) if position == 0 else (0.75, 0.05)
    if count < thin * expected and bdtr(count, int(counts.sum()), share) < chance:
        notes.warn(
            f"{history.years[position]} looks incomplete: it has {count:,.0f} modelled claims where the other years "
            f"suggest {expected:,.0f}. That lowers the price. {cure}",
            "too low",
        )


def _check_adjustments(history: Experience, threshold: float, notes: Notes) -> None:
    """An adjustment that most of a year's claims share also raises the level below which that year is blind."""
    adjustments = history.indexed / history.nominal / history.factors[history.year_of]
    usual = {
        year: float(np.median(adjustments[history.year_of == year])) for year in np.unique(history.year_of).tolist()
    }
    blind = {year: factor * float(history.reporting[year]) for year, factor in usual.items() if factor > 1 + 1e-9}
    if short := [history.years[year] for year, level in blind.items() if level > 1.01 * threshold]:
        notes.warn(
            f"With their Adjustment, the claims of {year_list(short)} are complete only from "
            f"{amount(max(blind.values()))} "
            "up. A layer that starts lower is priced too low: set a later First year.",
            "too low",
        )


def _check_trend(years: Floats, counts: Floats, weights: Floats, notes: Notes) -> None:
    """A weighted regression of frequency on the year, its error no smaller than the Poisson's."""
    from scipy.special import stdtr

    if counts.size < 5:
        return
    mean, time = float(counts.sum() / weights.sum()), years - np.average(years, weights=weights)
    spread = float(np.sum(weights * time**2))
    slope = float(np.sum(counts * time)) / spread
    variance = max(float(np.sum(weights * (counts / weights - mean - slope * time) ** 2)) / (counts.size - 2), mean)
    if 2 * stdtr(counts.size - 2, -abs(slope) * math.sqrt(spread / variance)) < 0.05:
        notes.warn(
            f"The claim frequency {'rises' if slope > 0 else 'falls'} by {abs(slope) / mean:.0%} of its mean each "
            f"year, but the price uses the mean, so it may be too {'low' if slope > 0 else 'high'}. Check the "
            "index and premiums, or set a later First year."
            + " If recent years are still to develop, it is too low instead."
            * (slope < 0),
            effect_of(0, slope),
        )
