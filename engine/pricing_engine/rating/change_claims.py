"""The claims halfway from one listing to the next: the old ones at their new cost, and none of the new ones.

Where claims are developed, a year's growth is expected, and only a surprise should count as a movement. So an old
claim moves by the change in its developed amount, and the allowance for late claims stays until the new claims come.
"""

import dataclasses
import math
from collections.abc import Sequence

import numpy as np

from pricing_engine.arrays import Floats
from pricing_engine.history.development import develops_counts
from pricing_engine.inputs import Claim, LossRun, PatternRow, Treaty
from pricing_engine.rating.claim_moves import ClaimMove, Listed
from pricing_engine.rating.programme import ProgrammePrice


def first_year(price: ProgrammePrice) -> float:
    """A claim that has gone with a year before this one has not moved."""
    history = price.basis.history
    return min([math.inf, *(claim.year for claim in price.treaty.claims), *(history.years[:1] if history else ())])


def old_claims_have_moved(old: Treaty, new: ProgrammePrice, moves: Sequence[ClaimMove]) -> bool:
    first, runs = first_year(new), (old.run, new.treaty.run)
    has_aged = old.settings.valuation_date != new.treaty.settings.valuation_date

    def has_moved(then: Listed, now: Listed | None) -> bool:
        if now is None:
            return then.claim.year >= first
        if then.claim != now.claim or runs[0] is None or runs[1] is None:
            return then.claim != now.claim
        if runs[0].dates != runs[1].dates:
            return has_aged or bool(runs[0].is_open[then.position, -1] != runs[1].is_open[now.position, -1])
        return _history(runs[0], then.position) != _history(runs[1], now.position)

    return any(has_moved(move.old, move.new) for move in moves if move.old)


def new_claims_have_come(old: Treaty, new: ProgrammePrice, moves: Sequence[ClaimMove]) -> bool:
    """Or years have gone, or valuations have been added."""

    def outline(run: LossRun | None) -> object:
        return run and (run.dates, run.knows_status, len(run.nil))

    first = first_year(new)
    have_come = any(move.old is None or (move.new is None and move.old.claim.year < first) for move in moves)
    return have_come or outline(old.run) != outline(new.treaty.run)


def _history(run: LossRun, row: int) -> list[bytes]:
    return [table[row].tobytes() for table in (run.losses, run.is_open, run.paid, run.alae) if table is not None]


def halfway(
    treaty: Treaty, moves: Sequence[ClaimMove], first: float, developed: tuple[ProgrammePrice, ProgrammePrice] | None
) -> Treaty:
    """`treaty` still has the old claims. `developed` are the prices before they move and after the new ones come."""
    kept = [(move.old, move.new) for move in moves if move.old and (move.new or move.old.claim.year < first)]
    claims = [(now or then).claim for then, now in kept]
    if developed is not None:
        claims = _as_surprises(kept, *developed)
        treaty = dataclasses.replace(treaty, pattern=fixed_pattern(treaty, developed[0]))
    if (run := treaty.run) is not None:
        rows = [*(then.position for then, _ in kept), *range(len(treaty.claims), len(run.losses))]
        losses = run.losses[rows]
        losses[: len(claims), -1] = [claim.loss for claim in claims]
        paid, alae = (None if table is None else table[rows] for table in (run.paid, run.alae))
        run = dataclasses.replace(run, losses=losses, is_open=run.is_open[rows], paid=paid, alae=alae)
    return dataclasses.replace(treaty, claims=tuple(claims), run=run)


def _factors(price: ProgrammePrice) -> Floats:
    """For each claim of the treaty, what it is developed by."""
    factors, development = np.ones(len(price.treaty.claims)), price.basis.development
    if development is not None:
        rows = development.run.rows[development.run.rows < factors.size]
        factors[rows] = development.factors_of(rows)
    return factors


def _as_surprises(
    kept: Sequence[tuple[Listed, Listed | None]], before: ProgrammePrice, after: ProgrammePrice
) -> list[Claim]:
    """Each at the amount that last year's factor takes to this year's developed amount."""
    old, new, years = _factors(before), _factors(after), after.basis.history.years if after.basis.history else ()
    return [
        dataclasses.replace(now.claim, loss=now.claim.loss * float(new[now.position] / old[then.position]))
        if now and now.claim.year in years
        else (now or then).claim
        for then, now in kept
    ]


def fixed_pattern(treaty: Treaty, before: ProgrammePrice) -> tuple[PatternRow, ...]:
    """A calculated pattern as if it were typed, so that the amounts put in the loss run do not change it."""
    development = before.basis.development
    if development is None or development.histories is None:
        return treaty.pattern
    paid = {row.age: row.paid_share for row in treaty.pattern if row.paid_share is not None}
    rows = {age: PatternRow(age, paid_share=share) for age, share in paid.items()}
    for age, share, factor in zip(
        development.year_ages, development.year_shares, development.year_factors, strict=True
    ):
        rows[age] = PatternRow(
            float(age), float(share) if develops_counts(treaty) else None, float(factor), paid.get(age)
        )
    return tuple(rows[age] for age in sorted(rows))
