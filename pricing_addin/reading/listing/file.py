"""The claims of a whole file: its sheets of claims read and joined, and every other row accounted for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pricing_addin.errors import InputError
from pricing_addin.reading.cells import Grid
from pricing_addin.reading.listing.accounts import account_for_rows
from pricing_addin.reading.listing.other_sheets import Candidate, Doubt, joined, more_claims, unit_elsewhere
from pricing_addin.reading.listing.reader import read_listing
from pricing_addin.reading.tables.reader import Context
from pricing_addin.reading.tables.table import Table
from pricing_engine.notes import Gravity


@dataclass(frozen=True)
class ClaimsFile:
    """`others` are the sheets that no other table is read from.

    In a file that `is_sent` by a cedant, a grave doubt about them stops the run. In a pricing workbook, which
    `is_ours`, they are mostly the user's workings.
    """

    sheets: Sequence[Grid]
    others: Sequence[Grid]
    is_sent: bool
    is_ours: bool

    def read(self, context: Context, settings: Mapping[str, Any]) -> Table:
        notes, reasons, doubts = context.notes, {}, list[Doubt]()
        claims = joined([read_listing(grid, context, settings) for grid in self.sheets], notes)
        for grid in self.others:
            if "claims_sheet" in settings:
                reasons[grid.name] = "Claims sheet does not name it"
            elif (other := Candidate.on(grid, context.chosen)).is_whole and not (self.is_ours and other.layout.guessed):
                doubt = more_claims(other, claims)
                reasons[grid.name] = "" if doubt else "it seems to list no further claims"
                doubts += filter(None, [doubt])
            elif self.is_ours:
                reasons[grid.name] = "it has no headers of claims"
        for doubt in (
            *doubts,
            *(() if "claims_unit" in settings else unit_elsewhere(self.others, claims, self.is_ours)),
        ):
            if doubt.grave and self.is_sent:
                raise InputError(doubt.text)
            notes.warn(doubt.text, "too low", Gravity.SLIP if doubt.grave else Gravity.PLAIN)
        account_for_rows([*self.sheets, *self.others], claims, reasons, notes)
        return claims
