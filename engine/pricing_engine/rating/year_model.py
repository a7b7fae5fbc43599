"""The law of a year's whole loss, fitted to the past years."""

import dataclasses
import math

import numpy as np

from pricing_engine.annual.sources import Source
from pricing_engine.annual.whole_year import Clusters, Remaining, Singles, WholeYear
from pricing_engine.arrays import Floats, at_least, floats
from pricing_engine.history.experience import Experience
from pricing_engine.history.totals import Totals
from pricing_engine.laws.dispersion import negative_binomial_size
from pricing_engine.notes import Notes, amount, counted
from pricing_engine.rating.model_price import ModelPrice

_LEAST_SPREAD, _MOST_SPREAD = 0.25, 0.5  # of the log of a cluster's size about a past one's
_TOP_BAND = 10  # claims
_LINK_PROOF = 6.0  # the square of the t statistic from which a link is believed


def fit_whole_year(history: Experience, totals: Totals, risks: ModelPrice | None, notes: Notes) -> WholeYear:
    clusters = _clusters(history, totals)
    claims = None if risks is None else _large_claims(history, totals, risks)
    singles = None if clusters is None or claims is None else _singles(history, totals)
    if clusters is not None:
        driver = history.by_year(history.losses * totals.clustered)
    else:
        driver = history.by_year(totals.single) * (claims is not None and claims.size is not None)
    whole = WholeYear(_remaining(history, totals.remaining, driver), claims, singles, clusters)
    notes.info(f"A year's whole loss is {'; plus '.join(_parts(whole))}.")
    return whole


def _large_claims(history: Experience, totals: Totals, risks: ModelPrice) -> Source:
    """The fitted claims, as over-dispersed as the counts of single claims are, whatever the Frequency law."""
    counts = history.by_year(at_least(history.losses, risks.model.thresholds.counting) & ~totals.clustered)
    counts, sizes = counts[history.used > 0], history.used[history.used > 0]
    size = negative_binomial_size(counts, sizes * counts.sum() / sizes.sum()) if counts.any() else None
    return dataclasses.replace(risks.source, size=size, floor=math.inf)


def _clusters(history: Experience, totals: Totals) -> Clusters | None:
    """A larger account has larger storms, not more of them. So each is scaled to the cover year's size, and its year
    weighs by its own size, which keeps their mean loss ratio.
    """
    past = totals.by_cluster(history, history.losses)
    if not past.amounts.size:
        return None
    sizes = history.exposures[past.year]
    scaled = past.amounts / sizes
    silverman = 1.06 * float(np.log(scaled).std()) * scaled.size**-0.2
    return Clusters(scaled, sizes / history.exposure, min(max(silverman, _LEAST_SPREAD), _MOST_SPREAD))


def _singles(history: Experience, totals: Totals) -> Singles:
    """A storm's claims may be smaller or larger than the others, so the share is by size: the top 10, the next 10,
    the next 20 and so on.
    """
    large = history.losses > totals.split
    losses, alone = history.losses[large], totals.single[large]
    ranks = [rank for power in range(40) if (rank := _TOP_BAND << power) + _TOP_BAND <= losses.size]
    # Halfway between two claims, so that no rounding can move one across.
    cuts = [(losses[-rank - 1] + losses[-rank]) / 2 for rank in ranks if not at_least(losses[-rank - 1], losses[-rank])]
    bottoms = floats([totals.split, *sorted(cuts)])
    band = np.searchsorted(bottoms, losses) - 1
    return Singles(bottoms, floats(np.bincount(band, alone) / np.bincount(band)))


def _remaining(history: Experience, remaining: Floats, driver: Floats) -> Remaining:
    """Years weigh by their size. With equal sizes this is the plain mean, and the variance with divisor n - 1.

    A storm also brings many claims too small to be listed. Where the remaining losses clearly rose with the `driver`,
    that part of them is tied to it, by a regression whose slope shrinks to 0 as its evidence does.
    """
    weights = history.exposures / history.exposures.sum()
    effective = 1 / float(np.sum(weights**2))
    rest, cause = remaining / history.exposures, driver / history.exposures

    def moment(one: Floats, other: Floats) -> float:
        return float(np.sum(weights * (one - weights @ one) * (other - weights @ other))) / (1 - 1 / effective)

    link, together = 0.0, moment(rest, cause)
    if together > 0 and effective > 4 and moment(cause, cause) > 1e-12 * float(weights @ cause**2):
        slope = together / moment(cause, cause)
        noise = max(moment(rest, rest) - slope * together, 0.0) / (slope * together * (effective - 2))
        link = min(slope * max(1 - _LINK_PROOF * noise, 0.0), float(weights @ rest) / float(weights @ cause))
    rest = rest - link * cause
    return Remaining(max(float(weights @ rest), 0.0), math.sqrt(moment(rest, rest)), link)


def _parts(whole: WholeYear) -> list[str]:
    claims, clusters, remaining, parts = whole.claims, whole.clusters, whole.remaining, []
    if claims is not None:
        law = "" if claims.size is None else f", with negative binomial counts of size {claims.size:.3g}"
        parts.append(f"its {'single ' * bool(clusters)}claims above {amount(claims.split)}{law}")
    if clusters is not None:
        parts.append(
            f"{clusters.rates.sum():.3g} events of several claims a year, sized like the "
            f"{counted(clusters.totals.size, 'past one')} give or take {clusters.spread:.0%}"
        )
    if remaining.link:
        parts.append(
            f"smaller claims of {remaining.link:.0%} of those events"
            if clusters
            else f"smaller claims of {amount(remaining.link)} for each of those"
        )
    return [
        *parts,
        f"a lognormal with mean {amount(remaining.mean)} and standard deviation {amount(remaining.deviation)}, from "
        "the past loss ratios weighted by premium",
    ]
