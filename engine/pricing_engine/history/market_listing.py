"""The market law, from the losses of other cedants."""

from collections.abc import Sequence

import numpy as np

from pricing_engine.arrays import above, floats
from pricing_engine.credibility.market import fit_market
from pricing_engine.history.index import Index
from pricing_engine.inputs import MarketLoss
from pricing_engine.laws.gpd import GPD
from pricing_engine.laws.text import law_text
from pricing_engine.notes import Notes, amount, counted
from pricing_engine.tails.censoring import pile
from pricing_engine.tails.diagnostics import starts_above


def market_from_listing(listing: Sequence[MarketLoss], index: Index, threshold: float, notes: Notes) -> GPD:
    """Fitted above the cedant's tail threshold, or from where the listing is complete if that is clearly higher."""
    losses = floats([row.loss * (1.0 if row.year is None else index.factor(row.year)) for row in listing])
    cedants = np.array([row.cedant for row in listing])
    index.describe([row.year for row in listing if row.year is not None], notes)
    if undated := sum(row.year is None for row in listing):
        notes.info(f"Without a year, {counted(undated, 'market loss', 'market losses')} count as as-if already.")
    start = float(losses.min()) if starts_above(losses, threshold) else threshold
    if dated := [(row.loss, index.factor(row.year)) for row in listing if row.year is not None]:
        # Listed from one amount in each year's own money, the losses are complete only from its largest as-if value.
        complete = min(loss for loss, _ in dated) * max(factor for _, factor in dated)
        start = complete if above(losses, complete).sum() < 0.95 * above(losses, start).sum() else start
    piled = pile(floats([row.loss for row in listing]))
    if piled is not None:
        notes.info(f"The {piled.sum():,} largest market losses are equal, so the fit takes them as cut by a cap.")
    law = fit_market(losses, cedants.tolist(), start, piled)
    used = above(losses, start)
    notes.info(
        f"The market law is fitted to the {used.sum():,} of {losses.size:,} market losses above {amount(start)}, from "
        f"{counted(np.unique(cedants[used]).size, 'cedant')}: {law_text(law, 4)}."
    )
    if np.median(np.unique(cedants[used], return_counts=True)[1]) < 25:
        notes.warn(
            "Most cedants on Market have under 25 losses in the fit, so the market's shape is unsure and tends "
            "to be low.",
            "too low",
        )
    if late := [name for name in np.unique(cedants).tolist() if starts_above(losses[cedants == name], start)]:
        notes.warn(
            f"The market losses of {', '.join(late[:5])} start well above {amount(start)}, so smaller ones look "
            "missing. That bends the market law: complete them, or take them out."
        )
    return law
