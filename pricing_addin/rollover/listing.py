"""The claims of next year's workbook: this year's as they stand, or a new listing read as this year's was."""

import statistics
from collections.abc import Mapping, Sequence
from typing import Any

from pricing_addin.errors import InputError
from pricing_addin.importing import Imported, import_listing
from pricing_addin.reading.cells import Grid, key, quoted
from pricing_addin.reading.listing.ledger import header_and_way, header_with_way
from pricing_addin.reading.schema import CLAIMS, COLUMNS, CURRENCIES, TREATY
from pricing_addin.reading.sheets.choices import with_columns_sheet
from pricing_addin.reading.sheets.sources import Sources
from pricing_addin.reading.sheets.treaty import TreatyInputs
from pricing_addin.reading.tables.headers import has_header
from pricing_addin.reports.freshness import grid_of
from pricing_addin.reports.sheets.inputs import input_pages
from pricing_engine.notes import Notes, counted
from pricing_engine.rating.claim_moves import ClaimMove, Listed, match_claims

_ANOTHER_UNIT = 100


def claim_moves(old: TreatyInputs, new: TreatyInputs) -> list[ClaimMove]:
    def listed(inputs: TreatyInputs) -> list[Listed]:
        references = inputs.tables[CLAIMS.name].column("claim")
        rows = enumerate(zip(inputs.treaty.claims, inputs.listing.rows, strict=True))
        return [Listed(claim, references[row], position) for position, (claim, row) in rows]

    return match_claims(listed(old), listed(new))


def own_choices(old: TreatyInputs) -> dict[str, str]:
    """By field, the header of each column that the user chose for it, wherever that was said.

    That of the reference is followed by what to do with a claim's several rows, as in "Ref, add up".
    """
    reader, headers = old.reader, old.tables[CLAIMS.name].headers
    sheet, listing = columns_sheet(old), reader.sheet(CLAIMS.name)
    chosen = with_columns_sheet(reader.context.chosen, sheet, listing, Notes()) if listing else {}
    if headers.get("claim"):
        headers = headers | {"claim": header_with_way(headers["claim"], chosen)}
    return {one.name: headers[one.id] for one in CLAIMS.fields if one.id in chosen and headers.get(one.id)}


def columns_sheet(old: TreatyInputs) -> Grid | None:
    sheet = old.reader.sheet(COLUMNS.name)
    return sheet if sheet and has_header(sheet, "Use as") else None


def lasting(choices: Mapping[str, str], grids: Sequence[Grid], flags: Sequence[str]) -> dict[str, str]:
    """A header with a figure in it, such as Incurred 2025, may be on the new listing too, and out of date."""
    flagged = {key(text.partition("=")[0]) for text in flags}
    return {
        name: header
        for name, header in choices.items()
        if key(name) not in flagged
        and not any(map(str.isdigit, header))
        and any(has_header(grid, header_and_way(header)[0]) for grid in grids)
    }


def imported(
    grids: Sequence[Grid],
    old: TreatyInputs,
    settings: Mapping[str, Any],
    choices: Mapping[str, str],
    flags: Sequence[str] = (),
) -> Imported:
    """`settings` are next year's. Those that name this year's sheets and columns are replaced by `choices`."""
    names = {key(grid.name) for grid in grids}
    sheets = str(settings.get("claims_sheet", ""))
    has_the_sheets = key(sheets) in names or {key(one) for one in sheets.split(";")} <= names
    spent = ("columns",) if has_the_sheets else ("columns", "claims_sheet")
    pages = input_pages({name: value for name, value in settings.items() if name not in spent}, old.tables, specs=())
    treaty = [grid_of(page) for page in pages if page.name in (TREATY, CURRENCIES.name)]
    columns = [*(f"{name}={header}" for name, header in choices.items()), *flags]
    return import_listing(Sources(treaty, {CLAIMS.name: grids}, columns=columns))


def check_unit(moves: Sequence[ClaimMove], name: str) -> None:
    ratios = [move.new.claim.loss / move.old.claim.loss for move in moves if move.old and move.new]
    ratio = statistics.median(ratios) if len(ratios) >= 3 else 1.0
    if not 1 / _ANOTHER_UNIT < ratio < _ANOTHER_UNIT:
        raise InputError(
            f"{name}: its claims are {ratio:,.4g} times the same claims in the old workbook, so it is read in another "
            'unit. Give its unit, as in --set "Claims unit=1000", or renew without it and use Import listing.'
        )


def in_words(moves: Sequence[ClaimMove]) -> str:
    fates = [move.fate for move in moves]
    return (
        f"{counted(fates.count('new'), 'claim')} new, {fates.count('moved'):,} moved, "
        f"{fates.count('vanished'):,} vanished and {fates.count('unchanged'):,} unchanged"
    )


def choices_in_words(choices: Mapping[str, str]) -> str:
    return ", ".join(f"{name} from {quoted(header)}" for name, header in choices.items())
