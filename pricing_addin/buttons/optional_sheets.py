"""Sheets that only some treaties have: inputs that are added on request, and results that come and go."""

import itertools
import secrets
from collections.abc import Sequence
from pathlib import Path

from pricing_addin.actions import OPTIONAL_PAGES
from pricing_addin.buttons.exchange import OpenWorkbook, Outcome
from pricing_addin.buttons.placing import check_room
from pricing_addin.errors import InputError
from pricing_addin.reading.cells import key
from pricing_addin.reading.schema import SheetSpec
from pricing_addin.reading.sheets.roles import is_result_sheet, optional_sheet_named, role_of_sheet
from pricing_addin.reading.tables.table import Table
from pricing_addin.reports.drawing.page import Page
from pricing_addin.reports.drawing.xlsx import render
from pricing_addin.reports.sheets.inputs import table_page
from pricing_engine.progress import Progress


def _result_named(sheet_name: str) -> str | None:
    return next((name for name in OPTIONAL_PAGES if key(sheet_name).rstrip("0123456789") == key(name)), None)


def may_be_optional(sheet_name: str) -> bool:
    return bool(optional_sheet_named(sheet_name) or _result_named(sheet_name))


def make_room(book: OpenWorkbook, pages: Sequence[Page]) -> tuple[str, ...]:
    """Rename each optional result whose name a user's sheet has. Give those of our sheets that are no longer needed."""
    ours = {grid.name: name for grid in book.grids if is_result_sheet(grid) and (name := _result_named(grid.name))}
    taken = {name.casefold() for name in book.sheet_names}
    for page in pages:
        if page.name in OPTIONAL_PAGES:
            names = itertools.chain([page.name], (f"{page.name} ({n})" for n in itertools.count(2)))
            old = (sheet for sheet, name in ours.items() if name == page.name)
            page.name = next(old, None) or next(name for name in names if name.casefold() not in taken)
    spent = tuple(sheet for sheet in ours if sheet not in [page.name for page in pages])
    if spent and (book.structure_protected or book.protected.intersection(spent)):
        raise InputError(f"{spent[0]}: this sheet is out of date, and protection stops its removal. Unprotect it.")
    return spent


def add_sheet(spec: SheetSpec, book: OpenWorkbook, folder: Path, progress: Progress) -> Outcome:
    for grid in book.grids:
        if key(grid.name) == key(spec.name):
            if role_of_sheet(grid) is None:
                raise InputError(f"{grid.name}: this sheet is your own, and the new one needs its name. Rename it.")
            return Outcome(f"The workbook has a sheet {grid.name} already.", alert=True)
    check_room(book, [spec.name])
    source = folder / f"new sheet {secrets.token_hex(4)}.xlsx"  # Excel opens no two files of one name
    source.write_bytes(render([table_page(Table(spec, {}))], is_output=False))
    return Outcome(f"Added {spec.name}. Fill it in, then press Price.", source=source, sheets=(spec.name,))
