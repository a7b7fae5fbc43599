"""What the time until payment does to a price: the index clause and the discount."""

import math
from dataclasses import dataclass

import numpy as np

from pricing_engine.arrays import Floats
from pricing_engine.contracts.index_clause import clause_factor, indexed
from pricing_engine.contracts.layer import Layer
from pricing_engine.errors import require
from pricing_engine.history.pattern import typed_curve
from pricing_engine.inputs import Treaty
from pricing_engine.notes import Notes


@dataclass(frozen=True, eq=False)
class Timing:
    """A factor is None where it is not used. `paid` are the shares paid in each year, taken at its middle."""

    clause: float | None = None
    discount: float | None = None
    paid: Floats | None = None

    def on(self, terms: Layer) -> Layer:
        return terms if self.clause is None else indexed(terms, self.clause)


NO_TIMING = Timing()


def choose_timing(treaty: Treaty, notes: Notes) -> Timing:
    settings, curve = treaty.settings, typed_curve(treaty.pattern, "paid_share")
    kind, rate = settings.index_clause, settings.discount_rate
    if kind == "none" and (settings.clause_margin or settings.clause_inflation):
        notes.warn(
            "Clause margin and Clause inflation are not used, since there is no Index clause. Choose one.", "too high"
        )
    if kind == "none" and not rate:
        return NO_TIMING
    require(
        curve,
        f"{'A discount' if kind == 'none' else 'An index clause'} needs a payment pattern. Type Paid share by Age on a "
        "Development sheet. If the claims have Paid at several valuations, a price without this setting shows each "
        "layer's own pattern on Developed.",
        "discount_rate" if kind == "none" else "index_clause",
    )
    assert curve is not None
    paid = np.diff(curve.at(12.0 * np.arange(math.ceil(curve.ages[-1] / 12) + 2)))
    times, clause, discount = np.arange(paid.size) + 0.5, None, None
    if paid[-1] > 0.05:
        notes.warn(
            f"Paid share ends at {curve.values[-1]:.0%}, so all the rest is taken as paid within a year. Run it on to "
            "100%.",
            "too high",
        )
    if kind != "none":
        inflation = settings.inflation if settings.clause_inflation is None else settings.clause_inflation
        require(
            inflation is not None,
            "The index clause needs its index's yearly growth. Set Clause inflation.",
            "clause_inflation",
        )
        require(
            kind == "full" or settings.clause_margin is not None,
            f"A {kind} index clause has a margin. Set Clause margin, like 10%.",
            "clause_margin",
        )
        require(
            kind != "full" or not settings.clause_margin,
            "A full index clause has no margin. Clear it, or set Index clause to franchise or severe.",
            "clause_margin",
        )
        clause = clause_factor(paid, (1 + (inflation or 0.0)) ** times, kind, settings.clause_margin or 0.0)
        notes.info(
            f"The {kind} index clause, at {inflation:.2%} a "
            f"year{' (Inflation)' * (settings.clause_inflation is None)}, multiplies each limit, retention and annual "
            f"limit by {clause:.4f}. A stop loss has none."
        )
    if rate:
        discount = float(paid @ (1 + rate) ** -times)
        notes.info(
            f"At {rate:.2%} a year, the discount multiplies each selected rate by {discount:.4f} in the technical rate."
        )
    if treaty.proportional is not None:
        notes.info("The proportional treaty has no index clause, and is not discounted.")
    return Timing(clause, discount, paid)
