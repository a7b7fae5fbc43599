"""Compare: last year's workbook against this year's."""

import dataclasses
from collections.abc import Sequence

from pricing_addin import actions
from pricing_addin.errors import InputError
from pricing_addin.reading.cells import Grid
from pricing_addin.reading.schema import CURRENCIES
from pricing_addin.reading.sheets.sources import Sources
from pricing_addin.reports.change_context import Compared
from pricing_addin.reports.context import Priced
from pricing_addin.rollover.listing import claim_moves
from pricing_engine.errors import PricingError
from pricing_engine.notes import Note
from pricing_engine.progress import Progress, silent
from pricing_engine.rating.change import explain_change


def compare(
    old: Sequence[Grid], new: Sequence[Grid], old_name: str, new_name: str, progress: Progress = silent
) -> Compared:
    """Both are priced afresh from their inputs, with whatever is typed on their Quote."""
    before, after = _priced(old, old_name, progress), _priced(new, new_name, progress)
    try:
        change = explain_change(before.result, after.result, claim_moves(before.inputs, after.inputs), progress)
    except PricingError as error:
        raise InputError(f"{old_name} and {new_name}: {error}") from None
    rates = [one.inputs.tables.get(CURRENCIES.name) for one in (before, after)]
    if (
        all(rates)
        and len({frozenset(zip(*map(one.column, ("currency", "rate")), strict=True)) for one in rates if one}) > 1
    ):
        note = Note("info", "The rates on Currencies have changed. That counts as a movement of the claims.")
        change = dataclasses.replace(change, notes=(*change.notes, note))
    return Compared(before, after, change, old_name, new_name)


def _priced(grids: Sequence[Grid], name: str, progress: Progress) -> Priced:
    try:
        return actions.price(Sources(grids), progress, resample=False, simulate=False)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
