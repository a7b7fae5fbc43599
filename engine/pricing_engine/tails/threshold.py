"""The automatic tail threshold: the least expected quantile discrepancy (Murphy, Tawn and Varty)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pricing_engine.arrays import Flags, Floats, above, at_least, distinct_count, excesses_over
from pricing_engine.laws.gpd import growth
from pricing_engine.memo import memo
from pricing_engine.tails.censoring import Censored, exact, in_order, survival_steps
from pricing_engine.tails.fit import LEAST_DISTINCT
from pricing_engine.tails.likelihood import fit_batch
from pricing_engine.tails.resampling import resample_picks

LEAST_LOSSES = 30
LEAST_EXCEEDANCES = 10
MOST_EXCEEDANCES = 500
_CANDIDATES = 20
_RESAMPLES = 100
_PROBABILITIES = np.arange(1, 501) / 501
_SEED = 1  # near-ties are common, so the choice must not move with the user's seed


@dataclass(frozen=True)
class Candidate:
    threshold: float
    exceedances: int
    score: float


@dataclass(frozen=True)
class ThresholdSearch:
    """The winner, and every candidate in rising order. With no candidates the tail starts at the floor."""

    threshold: float
    candidates: tuple[Candidate, ...]

    @property
    def runners_up(self) -> list[Candidate]:
        """The other candidates within a tenth of the best score."""
        best = min((candidate.score for candidate in self.candidates), default=0.0)
        return [c for c in self.candidates if c.score <= 1.1 * best and c.threshold != self.threshold]


@memo
def search_threshold(losses: ArrayLike, floor: float | None = None, censored: Censored = None) -> ThresholdSearch:
    """Choose among the reported losses, at or above `floor` (by default the smallest loss).

    Only exact losses count toward the number that a candidate must leave above it.
    """
    losses, censored = in_order(losses, censored)
    floor = float(losses[0]) if floor is None else floor
    thresholds = _candidate_thresholds(exact(losses, censored), floor)
    if censored is not None and thresholds and above(losses[censored], thresholds[0]).any():
        candidates = tuple(_censored_score(losses, censored, threshold) for threshold in thresholds)
    else:
        candidates = tuple(_score(losses, threshold) for threshold in thresholds)
    return ThresholdSearch(min(candidates, key=lambda c: c.score).threshold if candidates else floor, candidates)


def _candidate_thresholds(losses: Floats, floor: float) -> list[float]:
    available = int(at_least(losses, floor).sum())
    if available < LEAST_LOSSES:
        return []
    # The rule leans to low thresholds, so it is kept to the top of the listing.
    most = min(max(losses.size // 10, 100), MOST_EXCEEDANCES, available - 1)
    return thresholds_leaving(losses, np.linspace(most, LEAST_EXCEEDANCES, _CANDIDATES))


def thresholds_leaving(losses: Floats, counts: Floats) -> list[float]:
    """Among rising losses, the thresholds that leave about those many exceedances and can be fitted."""
    by_count: dict[int, float] = {}
    for threshold in losses[-counts.round().astype(np.int64) - 1].tolist():
        excesses = excesses_over(losses, threshold)
        if excesses.size >= LEAST_EXCEEDANCES and distinct_count(excesses + threshold) >= LEAST_DISTINCT:
            by_count.setdefault(excesses.size, threshold)
    return list(by_count.values())


def _score(losses: Floats, threshold: float) -> Candidate:
    excesses = excesses_over(losses, threshold)
    size = excesses.size
    picks = np.random.default_rng([_SEED, size]).integers(size, size=(_RESAMPLES, size))
    samples = np.sort(excesses[picks], axis=1)
    fits = fit_batch(samples)
    fitted = fits.scale[:, None] * growth(fits.shape[:, None], -np.log1p(-_PROBABILITIES))
    position = _PROBABILITIES * (size - 1)
    below = position.astype(np.int64)
    observed = samples[:, below] + (position - below) * np.diff(samples, axis=1)[:, below]
    return Candidate(threshold, size, float(np.abs(fitted - observed).mean()))


def _censored_score(losses: Floats, censored: Flags, threshold: float) -> Candidate:
    """The discrepancy at the exact excesses, at Kaplan and Meier's chances, as a share of their size.

    In money it would favour a threshold just under a cap, where little room is left to be wrong in.
    """
    over = above(losses, threshold)
    excesses, flags = losses[over] - threshold, censored[over]
    picks = np.sort(resample_picks(np.random.default_rng([_SEED, excesses.size]), _RESAMPLES, excesses.size, flags))
    samples, cut = excesses[picks], flags[picks]
    fits = fit_batch(samples, cut)
    before, after = survival_steps(cut)
    fitted = fits.scale[:, None] * growth(fits.shape[:, None], -np.log((before + after) / 2))
    return Candidate(threshold, excesses.size, float(np.abs(fitted - samples)[~cut].sum() / samples[~cut].sum()))
