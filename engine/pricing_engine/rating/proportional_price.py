"""A proportional treaty's as-if history and its simulated years."""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from pricing_engine.annual.outcomes import Outcomes
from pricing_engine.annual.summary import YearlySummary, summarise
from pricing_engine.annual.whole_year import Cessions
from pricing_engine.arrays import Floats, floats
from pricing_engine.contracts.proportional import Account, Proportional, surplus_cession
from pricing_engine.errors import require
from pricing_engine.history.experience import Experience
from pricing_engine.history.totals import Totals
from pricing_engine.inputs import Treaty
from pricing_engine.notes import Gravity, Notes, counted
from pricing_engine.rating.basis import Basis
from pricing_engine.rating.covers import NO_MEAN
from pricing_engine.tails.intervals import Interval

RENEWALS = 10  # simulated years that follow one another, for losses to be carried forward through
_LEAST_YEARS = 100


@dataclass(frozen=True)
class ProportionalPrice:
    """For 100% of the treaty. The simulated figures are shares of the ceded premium.

    `costs` is the reinsurer's brokerage and expenses. `deficit` is the opposite of its result after them, so that the
    high percentiles are the bad years. The ranges are at 90%, for the doubt about the fit.
    """

    terms: Proportional
    premium: float
    costs: float
    history: Account | None
    loss_ratio: YearlySummary
    commission: YearlySummary
    profit_commission: YearlySummary
    participation: YearlySummary
    deficit: YearlySummary
    loss_ratio_range: Interval | None = None
    result_range: Interval | None = None


def surplus_cessions(
    treaty: Treaty, terms: Proportional, history: Experience, totals: Totals, notes: Notes
) -> tuple[Cessions, Floats]:
    """The cessions for simulated years, and each past year's ceded losses."""
    losses, large = history.losses, history.losses > totals.split
    require(large.any(), "A surplus treaty needs large claims with their sums insured. Add them to Claims.", "claims")
    stated = floats([treaty.claims[position].sum_insured or 0.0 for position in history.claim_of.tolist()])
    if over := int(np.count_nonzero(history.nominal > stated * (1 + 1e-9))):
        notes.warn(f"The loss is above the sum insured for {counted(over, 'claim')}. Check that both are in one unit.")
    shares = surplus_cession(stated * history.factors[history.year_of], terms.retention or 0.0, terms.capacity or 0.0)
    notes.info(
        "Under the surplus, each listed claim is ceded by its indexed sum insured. Losses that are not listed, "
        f"and every year's premium, are ceded at the Cession of {terms.cession:.1%}."
    )
    taken = float(np.average(shares, weights=losses))
    if taken < terms.cession / 2:
        notes.warn(
            f"The surplus takes only {taken:.1%} of the listed claims, against {terms.cession:.1%} of the premium. "
            "Check Cession, and that Capacity is a sum insured and not a number of lines.",
            "too low",
            Gravity.SLIP,
        )
    unlisted = np.maximum(totals.losses - history.by_year(losses), 0)
    apart = totals.single | totals.clustered
    rest = terms.cession * unlisted + history.by_year(shares * losses * ~apart)
    # Simulated years lump the other listed claims with the unlisted ones, so they share one cession.
    lumped = float(rest.sum() / totals.remaining.sum()) if totals.remaining.any() else terms.cession
    like = totals.single if totals.single.any() else large
    order = np.lexsort((shares[like], losses[like]))
    clusters = totals.by_cluster(history, shares * losses).amounts / totals.by_cluster(history, losses).amounts
    cessions = Cessions(losses[like][order], shares[like][order], clusters, lumped, terms.capacity or 0.0)
    return cessions, rest + history.by_year(shares * losses * apart)


def past_account(terms: Proportional, totals: Totals, surplus: Floats | None) -> Account:
    return terms.account(terms.cession * totals.premiums, terms.cession * totals.losses if surplus is None else surplus)


def price_proportional(
    treaty: Treaty, basis: Basis, outcomes: Outcomes | None, notes: Notes
) -> ProportionalPrice | None:
    terms, epi = treaty.proportional, basis.epi or 0.0
    losses = outcomes.proportional if outcomes else None
    if terms is None or losses is None:
        return None
    require(epi, "A proportional treaty needs the EPI. Set it.", "epi")
    require(
        basis.history or basis.exposure or terms.type != "surplus",
        "A year loss table has no sums insured, which a surplus treaty needs. Price it from claims.",
        "claims",
    )
    mean = basis.mean_total() if terms.type == "quota share" else None
    require(mean != math.inf, f"{NO_MEAN} Type a Largest loss, or choose a lighter Tail law.", "largest_loss")
    costs = (treaty.settings.brokerage or 0.0) + (treaty.settings.expenses or 0.0)
    require(
        losses.size >= _LEAST_YEARS,
        f"A proportional treaty is quoted with its 1 in {_LEAST_YEARS} year, so it needs {_LEAST_YEARS} years or "
        f"more, and the table has {losses.size}. Use a longer one.",
        "claims",
    )
    premium, opening = terms.cession * epi, terms.loss_brought_forward
    if terms.profit_commission and terms.carry_forward != 0 and opening is None:
        notes.info(
            f"The profit commission is averaged over runs of {RENEWALS} simulated years that carry losses forward. "
            "Type a Loss brought forward, even 0, to price the cover year alone."
        )
    if terms.commission is None and terms.scale is None:
        notes.warn("No commission is given on Proportional, so it is taken as 0.", "too low")
    account = simulated_account(terms, premium, losses)
    # A figure that rises with the loss without end takes that part of its mean from the exact loss ratio. Loss
    # participation starts too far out for that to help, unless the loss has no variance.
    returned = terms.loss_participation * (terms.participation_to is None and basis.is_wild)
    figures = (
        (account.losses, 1.0),
        (account.commission, 0.0),
        (account.profit_commission, 0.0),
        (account.participation, returned),
        (costs * premium - account.result, 1 - returned),
    )
    surprise = np.zeros(1) if mean is None else account.losses / premium - mean / epi
    ratio, commission, profit, participation, deficit = (
        _summary(amounts / premium, slope * surprise, losses.size) for amounts, slope in figures
    )
    price = ProportionalPrice(terms, premium, costs, basis.account, ratio, commission, profit, participation, deficit)
    if price.deficit.mean > 0:
        notes.warn(
            f"The proportional treaty is expected to lose {price.deficit.mean:.1%} of its premium.",
            "too low",
            Gravity.SLIP,
        )
    return price


def simulated_account(terms: Proportional, premium: float, losses: Floats) -> Account:
    """Of years in runs (columns), unless the loss brought forward is known."""
    run = RENEWALS if terms.loss_brought_forward is None else 1
    padded = np.resize(losses, (-(-losses.size // run), run)).T
    return terms.account(np.broadcast_to(premium, padded.shape), padded, terms.loss_brought_forward or 0.0)


def _summary(runs: Floats, noise: Floats, years: int) -> YearlySummary:
    """Of years in runs (columns). `noise` has a mean of 0, and is taken off the mean.

    Years of one run share their carried losses, so the error is from the spread of whole runs.
    """
    steady = runs - noise
    error = float(steady.mean(axis=0).std(ddof=1)) / math.sqrt(runs.shape[1])
    mean = float(steady.T.ravel()[:years].mean())
    plain = summarise(runs.T.flatten()[:years])
    return dataclasses.replace(plain, mean=mean, mean_error=error * (error > 1e-12))
