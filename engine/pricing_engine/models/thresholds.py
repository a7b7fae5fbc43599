"""The three thresholds: what is reported, what is modelled, and where the tail starts."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pricing_engine.arrays import Flags, Floats, above, at_least, distinct_count, floats
from pricing_engine.errors import PricingError, require
from pricing_engine.history.experience import Experience
from pricing_engine.inputs import Settings
from pricing_engine.notes import Gravity, Notes, amount, counted
from pricing_engine.tails.censoring import Censored, among
from pricing_engine.tails.fit import LEAST_DISTINCT
from pricing_engine.tails.predictive import rung_thresholds
from pricing_engine.tails.threshold import (
    LEAST_EXCEEDANCES,
    LEAST_LOSSES,
    MOST_EXCEEDANCES,
    ThresholdSearch,
    search_threshold,
)

Suits = Callable[[Floats], Flags]
"""Whether a tail may start at each of some amounts."""


@dataclass(frozen=True)
class Thresholds:
    """As-if amounts. `automatic_modelling` and `search` are what would be used if nothing were typed.

    `counting` is the modelling threshold that high retentions alone would give. A predictive tail has `rungs` in
    place of a search, and `tail` is the lowest.
    """

    reporting: float
    modelling: float
    tail: float
    automatic_modelling: float
    search: ThresholdSearch
    counting: float
    rungs: tuple[float, ...] = ()


def _exceeds(value: float, bound: float) -> bool:
    return bool(above(floats(value), bound))


def check_reporting(history: Experience, settings: Settings, retention: float, notes: Notes) -> float:
    """The as-if reporting threshold. A stated one refuses what lies below it; a guessed one only warns."""
    reporting = float(history.reporting.max())
    stated = np.where(history.stated, history.reporting, 0.0)
    for value, name, about in (
        (retention, "lowest retention", "reporting_threshold"),
        (settings.modelling_threshold, "modelling threshold", "modelling_threshold"),
        (settings.tail_threshold, "tail threshold", "tail_threshold"),
    ):
        if value is not None and _exceeds(float(stated.max()), value):
            blind = history.years[int(np.flatnonzero(above(stated, value))[-1])]
            later = [year for year in history.years if year > blind]
            cure = f"Set First year to {later[0]}, or raise" if later else "No later first year would do. Raise"
            raise PricingError(
                f"The {name}, {amount(value)}, is below the as-if reporting threshold, "
                f"{amount(float(stated.max()))}, so claims that matter were never reported. {cure} the {name}.",
                about,
            )
    if not any(history.stated):
        notes.info(
            "No reporting threshold is stated. It is taken as the smallest loss listed, which as-if is "
            f"{amount(reporting)}."
        )
    losses = history.losses
    if distinct_count(losses[above(losses, reporting)]) < LEAST_DISTINCT:
        lowered = max(float(losses[max(losses.size - LEAST_EXCEEDANCES - 1, 0)]), float(stated.max()))
        if _exceeds(reporting, lowered):
            notes.warn(
                f"Too few claims lie above the guessed reporting threshold of {amount(reporting)}, so it is lowered "
                f"to {amount(lowered)}. Early years may lack claims between the two, which makes the fit less sure."
            )
            return lowered
    return reporting


def _suited(
    search: ThresholdSearch, rungs: tuple[float, ...], losses: Floats, floor: float, suits: Suits
) -> tuple[ThresholdSearch, tuple[float, ...]]:
    """Those that suit; or if none does, the highest of the rising losses up to which all do."""
    below = np.append(floor, losses[above(losses, floor) & ~above(losses, search.threshold)])
    last = float(below[max(int(np.logical_and.accumulate(suits(below)).sum()) - 1, 0)])
    if rungs:
        rungs = tuple(floats(rungs)[suits(floats(rungs))].tolist()) or (last,)
        return ThresholdSearch(rungs[0], ()), rungs
    kept = tuple(one for one in search.candidates if suits(floats([one.threshold]))[0])
    return ThresholdSearch(min(kept, key=lambda one: one.score).threshold if kept else last, kept), ()


def choose_thresholds(
    losses: Floats,
    reporting: float,
    retention: float,
    settings: Settings,
    notes: Notes,
    censored: Censored = None,
    suits: Suits | None = None,
) -> Thresholds:
    """Place the modelling and tail thresholds among rising as-if losses, given the lowest retention."""
    typed, typed_tail = settings.modelling_threshold, settings.tail_threshold
    is_reported = at_least(losses, reporting if typed is None else min(reporting, typed))
    reported = losses[is_reported]
    require(
        reported.size,
        f"No as-if loss reaches the reporting threshold, {amount(reporting)}. Check that it is in the losses' unit.",
        "reporting_threshold",
    )
    if typed is not None:
        require(
            not _exceeds(typed, retention),
            f"The modelling threshold, {amount(typed)}, is above the lowest retention, {amount(retention)}, so "
            "that layer would miss losses. Lower it, or leave it blank.",
            "modelling_threshold",
        )
    roomy = float(reported[-MOST_EXCEEDANCES - 1]) if reported.size > MOST_EXCEEDANCES else reporting
    automatic = max(reporting, min(roomy, retention))
    floor, flags = reporting if typed is None else typed, among(censored, is_reported)
    rungs = tuple(rung_thresholds(reported, floor, flags)) if settings.tail_law == "predictive" else ()
    search = ThresholdSearch(rungs[0], ()) if rungs else search_threshold(reported, floor, flags)
    is_searched = bool(search.candidates or rungs)
    if suits is not None:
        free, (search, rungs) = (search.threshold, rungs), _suited(search, rungs, reported, floor, suits)
        if typed_tail is None and free != (search.threshold, rungs):
            notes.info(
                f"The tail starts no higher than {amount(max(rungs, default=search.threshold))}. Above that, past "
                "limits cut claims otherwise than next year's would."
            )
    rungs = (typed_tail,) if rungs and typed_tail is not None else rungs
    tail = search.threshold if typed_tail is None else typed_tail
    modelling = automatic if typed is None else typed
    if tail < modelling:
        if typed is not None:
            notes.info(f"The modelling threshold is lowered to the tail threshold, {amount(tail)}.")
        modelling = tail
    elif typed is None and _exceeds(tail, modelling):
        # The last loss of the body is spread up to the tail. It is kept whatever the retentions, or one
        # layer's price would depend on another.
        body = reported[~above(reported, tail)]
        modelling = min(modelling, float(body[-1])) if body.size else modelling

    if typed_tail is None and not is_searched:
        notes.info(
            f"With under {LEAST_LOSSES} usable losses there is no search for a tail threshold. "
            f"The tail starts at the modelling threshold, {amount(tail)}."
        )
    if unmodelled := int(np.count_nonzero(above(losses, retention) & ~at_least(losses, modelling))):
        notes.warn(
            f"The lowest retention, {amount(retention)}, is below the as-if reporting threshold, {amount(reporting)}. "
            f"Early years may be missing claims between the two, and the {counted(unmodelled, 'claim')} listed there "
            "cannot be modelled, so that layer's price is too low. Set a later First year, or a Modelling threshold.",
            "too low",
            Gravity.SLIP,
        )
    elif _exceeds(reporting, min(retention, modelling)):
        notes.warn(
            f"The {'lowest retention' if retention <= modelling else 'modelling threshold'}, "
            f"{amount(min(retention, modelling))}, is below the smallest loss listed ({amount(reporting)} as-if). "
            "Claims between the two may be missing, which would make the price too low. Ask for a fuller "
            "listing, or state the Reporting threshold.",
            "too low",
        )
    if below := int(losses.size - at_least(losses, modelling).sum()):
        notes.info(
            f"Below the modelling threshold of {amount(modelling)}, and not modelled: {counted(below, 'claim')}."
        )
    counting = max(reporting, roomy) if typed is None else typed
    return Thresholds(reporting, modelling, tail, automatic, search, counting, rungs)
