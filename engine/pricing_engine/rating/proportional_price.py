"""A proportional treaty's as-if history and its simulated years."""

from dataclasses import dataclass

import numpy as np

from pricing_engine.annual.summary import YearlySummary, summarise
from pricing_engine.annual.years import Cessions
from pricing_engine.arrays import Floats, floats
from pricing_engine.contracts.proportional import Account, Proportional, surplus_cession
from pricing_engine.errors import require
from pricing_engine.history.experience import Experience
from pricing_engine.history.totals import Totals
from pricing_engine.inputs import Treaty
from pricing_engine.notes import Notes, counted

RENEWALS = 10  # simulated years that follow one another, for losses to be carried forward through
_LEAST_YEARS = 100


@dataclass(frozen=True)
class ProportionalPrice:
    """For 100% of the treaty. The simulated figures are shares of the ceded premium.

    `costs` is the reinsurer's brokerage and expenses. `deficit` is the opposite of its result after them, so that the
    high percentiles are the bad years.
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
            "Check Cession, and that Capacity is a sum insured and not a number of lines."
        )
    unlisted = np.maximum(totals.losses - history.by_year(losses), 0)
    rest = terms.cession * unlisted + history.by_year(shares * losses * ~large)
    # Simulated years lump listed claims under the split with the unlisted ones, so they share one cession.
    whole = float((totals.remaining / totals.premiums).sum())
    lumped = float((rest / totals.premiums).sum()) / whole if whole else terms.cession
    order = np.lexsort((shares[large], losses[large]))
    cessions = Cessions(losses[large][order], shares[large][order], lumped, terms.capacity or 0.0)
    return cessions, rest + history.by_year(shares * losses * large)


def past_account(terms: Proportional, totals: Totals, surplus: Floats | None) -> Account:
    return terms.account(terms.cession * totals.premiums, terms.cession * totals.losses if surplus is None else surplus)


def price_proportional(
    terms: Proportional, epi: float, costs: float, history: Account | None, losses: Floats, notes: Notes
) -> ProportionalPrice:
    require(
        losses.size >= _LEAST_YEARS,
        f"A proportional treaty is quoted with its 1 in {_LEAST_YEARS} year, so it needs {_LEAST_YEARS} years or "
        f"more, and the table has {losses.size}. Use a longer one.",
        "claims",
    )
    premium, opening = terms.cession * epi, terms.loss_brought_forward
    run = RENEWALS if opening is None else 1
    if terms.profit_commission and terms.carry_forward != 0 and opening is None:
        notes.info(
            f"The profit commission is averaged over runs of {RENEWALS} simulated years that carry losses forward. "
            "Type a Loss brought forward, even 0, to price the cover year alone."
        )
    if terms.commission is None and terms.scale is None:
        notes.warn("No commission is given on Proportional, so it is taken as 0.")
    padded = np.resize(losses, (-(-losses.size // run), run)).T
    account = terms.account(np.broadcast_to(premium, padded.shape), padded, opening or 0.0)
    amounts = (
        account.losses,
        account.commission,
        account.profit_commission,
        account.participation,
        costs * premium - account.result,
    )
    price = ProportionalPrice(
        terms, premium, costs, history, *(summarise(one.T.ravel()[: losses.size] / premium) for one in amounts)
    )
    if price.deficit.mean > 0:
        notes.warn(f"The proportional treaty is expected to lose {price.deficit.mean:.1%} of its premium.")
    return price
