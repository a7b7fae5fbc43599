"""The history with each event's claims added together."""

import dataclasses
from collections import Counter

import numpy as np

from pricing_engine.annual.sources import EventMakeUp
from pricing_engine.arrays import Ints, floats
from pricing_engine.contracts.occurrences import Losses, name_codes, number_events
from pricing_engine.errors import require
from pricing_engine.history.experience import Experience
from pricing_engine.inputs import Treaty
from pricing_engine.notes import Gravity, Notes, counted


def claims_in_events(treaty: Treaty, history: Experience, notes: Notes) -> Losses:
    names = [treaty.claims[position].event for position in history.claim_of.tolist()]
    require(
        any(names),
        "This layer pays for events, and no claim has an Event. Fill in that column of Claims, or set Type to "
        "per risk.",
        "type",
    )
    codes = name_codes(names)
    claims = Losses(history.year_of, history.losses, number_events(history.year_of, codes))
    notes.info(
        f"The {counted(len(names), 'claim')} form {counted(claims.events.amounts.size, 'event')}. A claim with no "
        "Event is one of its own."
    )
    named = {(name.casefold(), year) for name, year in zip(names, history.year_of.tolist(), strict=True) if name}
    years = Counter(name for name, _ in named)
    if repeated := sorted(name for name, count in years.items() if count > 1):
        notes.warn(
            f"Some event names occur in more than one year ({', '.join(repeated[:5])}). Each year's claims count as a "
            "separate event. If a name is only a cause of loss, clear it."
        )
    notes.warn(
        "An event's loss is the sum of its listed claims. Claims too small to be listed are missing from it, "
        "which lowers the price of event layers.",
        "too low",
        Gravity.DOUBT,
    )
    return claims


def cluster_numbers(treaty: Treaty, history: Experience, notes: Notes) -> Ints:
    """A number from 0 for each event of several claims, and -1 for a claim that stands alone.

    A name that comes back in most years is a cause of loss, such as Fire, and not a chance event.
    """
    names = [treaty.claims[position].event for position in history.claim_of.tolist()]
    named = {(name.casefold(), year) for name, year in zip(names, history.year_of.tolist(), strict=True) if name}
    years = Counter(name for name, _ in named)
    causes = {name for name, count in years.items() if count >= 3 and 2 * count > len(history.years)}
    if causes:
        notes.info(
            f"Some event names occur in most years ({', '.join(sorted(causes)[:5])}). In a year's whole loss they are "
            "taken as causes, and their claims as single ones."
        )
    event = number_events(history.year_of, name_codes([None if (n or "").casefold() in causes else n for n in names]))
    several = np.bincount(event) > 1
    return np.where(several[event], np.cumsum(several)[event] - 1, -1)


def event_history(history: Experience, claims: Losses) -> Experience:
    events = claims.events
    nominal = Losses(history.year_of, history.nominal, claims.event).events.amounts
    order = np.lexsort((events.year, events.amounts))
    costs = history.shared_costs
    costs = None if costs is None else Losses(history.year_of, costs, claims.event).events.amounts[order]
    return dataclasses.replace(
        history,
        losses=events.amounts[order],
        nominal=nominal[order],
        year_of=events.year[order],
        claim_of=order,
        steps=None,
        shared_costs=costs,
        indexed_events=Losses(history.year_of, history.indexed, claims.event).events.amounts[order],
    )


def make_up(claims: Losses, least: float) -> EventMakeUp:
    """How the past events from that total up were made of claims."""
    totals, event = claims.events.amounts, np.arange(claims.amounts.size) if claims.event is None else claims.event
    kept = np.flatnonzero(totals[event] >= least * (1 - 1e-12))
    kept = kept[np.lexsort((event[kept], totals[event[kept]]))]
    starts = np.append(np.flatnonzero(np.diff(event[kept], prepend=-1)), kept.size)
    return EventMakeUp(totals[event[kept[starts[:-1]]]], starts, floats(claims.amounts[kept] / totals[event[kept]]))
