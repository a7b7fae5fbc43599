"""The amount that no modelled claim passes."""

import dataclasses
import math
from dataclasses import dataclass

from pricing_engine.arrays import above, floats
from pricing_engine.contracts.layer import Layer
from pricing_engine.errors import require
from pricing_engine.history.experience import Experience
from pricing_engine.inputs import Treaty
from pricing_engine.notes import Gravity, Notes, amount, counted

FAR_CLAIM = 10  # times the largest seen
_OVERRUN = 1.25  # costs can take a claim past its sum insured, but not by more


@dataclass(frozen=True)
class LargestLoss:
    """`typed` caps every claim. Without it, `assumed` caps only covers with no limit and the gross and net figures.

    An event is never capped.
    """

    typed: float = math.inf
    assumed: float = math.inf
    source: str = ""

    def within(self, terms: Layer) -> Layer:
        """The layer that costs the same on uncapped claims as these terms do on the claims that they meet."""
        cap = self.typed if terms.has_limit else min(self.typed, self.assumed)
        require(
            terms.retention < cap,
            f"The retention, {amount(terms.retention)}, is not below "
            f"{'the Largest loss' if cap == self.typed else self.source}, {amount(cap)}, so no claim could reach the "
            "layer. Lower the retention, or type a higher Largest loss.",
            "retention",
        )
        is_cut = not terms.has_limit and cap == self.assumed < math.inf
        return dataclasses.replace(terms, limit=cap - terms.retention) if is_cut else terms


def choose_largest_loss(treaty: Treaty, history: Experience, notes: Notes) -> LargestLoss:
    typed = treaty.settings.largest_loss
    if typed is not None:
        over = int(above(history.losses, typed).sum())
        require(
            2 * over <= history.losses.size,
            f"Most claims are above the Largest loss of {amount(typed)}. Type it in full, in the claims' unit.",
            "largest_loss",
        )
        if over:
            notes.warn(
                f"The Largest loss of {amount(typed)} is below {counted(over, 'as-if claim')}, of up to "
                f"{amount(float(history.losses[-1]))}. Check that such a claim can no longer happen.",
                "too low",
                Gravity.SLIP,
            )
        return LargestLoss(typed)
    stated = floats([treaty.claims[position].sum_insured or 0.0 for position in history.claim_of.tolist()])
    insured = float((stated * history.factors[history.year_of]).max(initial=0.0))
    largest, settings = float(history.losses.max(initial=0.0)), treaty.settings
    fallback = LargestLoss()
    has_limits = history.steps is not None and math.isfinite(history.steps.most.max())
    if largest and settings.tail_law == "predictive" and not has_limits:
        fallback = LargestLoss(assumed=FAR_CLAIM * largest, source="ten times the largest claim")
    if not insured:
        return fallback
    if largest > _OVERRUN * insured:
        notes.info(f"A claim is well above the largest as-if sum insured, {amount(insured)}, so that caps nothing.")
        return fallback
    return LargestLoss(assumed=max(insured, largest), source="the largest as-if sum insured")
