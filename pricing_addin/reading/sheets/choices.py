"""The user's word on which column is which: `--column`, the setting Columns, and the sheet Columns, in that order."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from pricing_addin.errors import InputError
from pricing_addin.reading.cells import Grid, key, quoted
from pricing_addin.reading.listing.ledger import ROWS_OF_A_CLAIM, header_and_way
from pricing_addin.reading.schema import CLAIMS, CROSSED_CLASSES, NOT_USED, SHEETS, SheetSpec
from pricing_addin.reading.tables.across import years_across
from pricing_addin.reading.tables.headers import has_header
from pricing_addin.reading.tables.layout import UNUSED, Chosen, column_lettered, layouts
from pricing_engine.notes import Notes

Sheets = Mapping[SheetSpec, Sequence[Grid]]
"""For each of a job's tables, the sheets that could hold it."""


def chosen_columns(sheets: Sheets, setting: str, place: str | None, flags: Iterable[str]) -> dict[str, str]:
    """The setting may also speak of another job's tables."""
    elsewhere = [spec for spec in SHEETS if spec.name not in [own.name for own in sheets]]
    typed = [text for text in re.split(r"[;\n]", setting) if text.strip()]
    ours = [text for text in typed if _specs_with(text, sheets) or not _specs_with(text, elsewhere)]
    on_sheet = _choose(sheets, ((f"{place}, {quoted(text.strip())}", text) for text in ours))
    flagged = _choose(sheets, ((f"--column {quoted(text)}", text) for text in flags))
    return {name: text for name, text in on_sheet.items() if name.partition("+")[0] not in flagged} | flagged


def _specs_with(text: str, specs: Iterable[SheetSpec]) -> list[SheetSpec]:
    return [spec for spec in specs if spec.field(text.partition("=")[0])]


def _is_headed(grids: Sequence[Grid], header: str) -> bool:
    turned = (across.by_year() for grid in grids if (across := years_across(grid)))
    return any(has_header(grid, header) for grid in grids) or any(has_header(grid, header) for grid in turned)


def _choose(sheets: Sheets, texts: Iterable[tuple[str, str]]) -> dict[str, str]:
    chosen: dict[str, str] = {}
    for place, text in texts:
        (name, _, header), specs, main = text.partition("="), _specs_with(text, sheets), next(iter(sheets))
        if not specs or not header.strip():
            names = ", ".join(column.name.lower() for column in main.fields)
            raise InputError(f'{place}: write it like "{main.needs[-1][0]}=Montant", with one of {names}.')
        field = next(one for one in specs[0].fields if key(one.name) == key(name))
        column, grids = field.id, [grid for spec in specs for grid in sheets[spec]]
        if column == "claim" and header_and_way(header)[1]:
            header, chosen[ROWS_OF_A_CLAIM] = header_and_way(header)
        joins = r"[+,*]" if column == "class" else r"\+" if field.kind.look == "amount" else None
        parts = re.split(joins, header) if joins else [header]
        # Another sheet may seem to have the whole for a header, as when a legend lists the parts one under another.
        with_parts = [grid for grid in grids if all(has_header(grid, part) for part in parts)]
        if len(parts) > 1 and all(_is_headed(some, header) for some in [[one] for one in with_parts] or [grids]):
            parts = [header]
        ids = CROSSED_CLASSES if column == "class" else [column, *(f"{column}+{n}" for n in range(1, len(parts)))]
        for part in parts:
            lettered = column_lettered(part) is not None and part.strip()[-1].isupper()
            if not lettered and not _is_headed(grids, part):
                raise InputError(
                    f"{place}: no column is headed {quoted(part.strip())}. Check its spelling, or give its letter."
                )
            free = [one for one in ids if one not in chosen]
            if not free:
                raise InputError(f"{place}: too many columns are given as {column}. Take one out.")
            chosen[free[0]] = part.strip()
    return chosen


def with_columns_sheet(chosen: Chosen, sheet: Grid | None, listing: Grid, notes: Notes) -> Chosen:
    """With each Use as that is not what the column was read as, and that `chosen` does not overrule."""
    picked: dict[str, str] = {}
    places: dict[str, str] = {}
    headers = [one.headers for one in layouts(listing, CLAIMS, {})] if sheet else []
    for place, letter, header, use in _changed_rows(sheet) if sheet else ():
        column, field = column_lettered(letter), CLAIMS.field(use)
        if field is None and key(use) != key(NOT_USED):
            raise InputError(f"{place}: {quoted(use)} is not a column of Claims. Choose from the drop-down.")
        is_in_place = column is not None and any(not header or key(one.get(column)) == key(header) for one in headers)
        if not is_in_place and not has_header(listing, header):
            notes.warn(
                f"{place}: {listing.name} has no column {quoted(header or letter)}, so this row is not used. Clear it."
            )
            continue
        name = field.id if field else f"{UNUSED} {place}"
        if places.setdefault(name, place) != place:
            raise InputError(f"{place}: {places[name]} is used as {use} already. Set one of them to {NOT_USED}.")
        picked[name] = f"column {letter}" if is_in_place else header
        if {key(text) for text in chosen.values()} & {key(letter), key(header)}:
            del picked[name]
    return {**picked, **chosen}


def _changed_rows(sheet: Grid) -> Iterator[tuple[str, str, str, str]]:
    """The place of Use as, the column's letter, its header and its use."""
    top = next(row for row, cells in enumerate(sheet.rows) if "useas" in map(key, cells))
    at = {key(cell): column for column, cell in enumerate(sheet.rows[top])}
    for row in range(top + 1, len(sheet.rows)):
        cells = (sheet.cell(row, at[name]) if name in at else None for name in ("column", "header", "useas", "readas"))
        letter, header, use, read = ("" if cell is None else str(cell).removesuffix(".0") for cell in cells)
        if key(use) != key(read) and (letter or header):
            yield sheet.place(row, at["useas"]), letter, header, use or NOT_USED
