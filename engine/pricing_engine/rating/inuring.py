"""Layers behind a proportional treaty: they are priced on what it leaves, and it on the gross losses."""

import dataclasses
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

from pricing_engine.contracts.proportional import Proportional
from pricing_engine.errors import PricingError, require
from pricing_engine.history.net import as_if_sums_insured
from pricing_engine.inputs import Treaty
from pricing_engine.notes import Gravity, Note, Notes, amount

_Price = TypeVar("_Price")


def inuring_terms(treaty: Treaty) -> Proportional | None:
    """The treaty that the layers stand behind, if they do."""
    if not (treaty.settings.inuring and treaty.layers):
        return None
    require(
        treaty.proportional,
        "Inuring is yes, but there is no proportional treaty for the layers to stand behind. Fill in Proportional, or "
        "set Inuring to no.",
        "inuring",
    )
    return treaty.proportional


@contextmanager
def about_net(terms: Proportional) -> Iterator[None]:
    try:
        yield
    except PricingError as error:
        has_amounts = any(character.isdigit() for character in str(error))
        more = f" These amounts are net of the {terms.type}, since Inuring is yes." * has_amounts
        raise PricingError(f"{error}{more}", error.about, error.layer) from error


def price_gross(treaty: Treaty, price: Callable[[Treaty], _Price]) -> _Price | None:
    """The proportional treaty alone. Without the years' whole losses it only inures."""
    is_on_profile = treaty.profile is not None and not treaty.claims
    if treaty.table is None and not is_on_profile and not any(record.total_losses for record in treaty.years):
        return None
    alone = dataclasses.replace(treaty, layers=())
    try:
        return price(alone)
    except PricingError as error:
        if error.about not in ("modelling_threshold", "tail_threshold"):
            raise
    # A threshold that was typed for the net claims can lie below the gross listing.
    settings = dataclasses.replace(treaty.settings, modelling_threshold=None, tail_threshold=None)
    return price(dataclasses.replace(alone, settings=settings))


def inuring_notes(
    treaty: Treaty, net: Treaty, terms: Proportional, of_layers: Sequence[Note], of_gross: Sequence[Note] | None
) -> tuple[Note, ...]:
    notes = Notes(of_layers)
    notes.info(
        f"The layers meet each claim net of the {terms.type}, and their EPI is the {100 * (1 - terms.cession):.4g}% "
        "of the premium that it leaves. Amounts in the notes on layers are net too."
    )
    if of_gross is None:
        notes.info(f"The {terms.type} itself is not priced, since Years has no Total losses.")
    fresh = [note for note in of_gross or () if note not in notes]
    notes.add(dataclasses.replace(note, message=f"The {terms.type}, on gross losses: {note.message}") for note in fresh)
    if terms.type == "surplus" and treaty.claims and treaty.settings.largest_loss is None:
        most = max(as_if_sums_insured(net))
        fitted = (one for one in treaty.layers if one.type == "per risk" and one.basis != "exposure")
        tops = {one.name: one.terms.top for one in fitted if one.terms.has_limit}
        if higher := [name for name, top in tops.items() if top > most * (1 + 1e-9)]:
            notes.warn(
                f"Behind the surplus the cedant keeps at most {amount(most)} of any listed risk, but claims above that "
                f"are priced into {', '.join(higher)}. Type the cedant's largest gross risk as Largest loss.",
                "too high",
                Gravity.SLIP,
            )
    return tuple(notes)
