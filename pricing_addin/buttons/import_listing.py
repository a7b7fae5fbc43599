"""The button Import listing. It is the only one that writes input sheets, so it asks before it replaces any claim."""

import secrets
from pathlib import Path

from pricing_addin.buttons.exchange import OpenWorkbook, Outcome
from pricing_addin.errors import InputError
from pricing_addin.importing import import_listing
from pricing_addin.reading.cells import Grid, key, quoted
from pricing_addin.reading.formats.files import read_grids
from pricing_addin.reading.schema import CLAIMS, COLUMNS, TREATY
from pricing_addin.reading.sheets.sources import Sources, input_sheet_names, role_of
from pricing_addin.reading.tables.headers import has_header
from pricing_addin.reports.drawing.xlsx import render
from pricing_addin.reports.sheets.inputs import input_pages
from pricing_engine.progress import Progress


def import_picked(book: OpenWorkbook, folder: Path, progress: Progress) -> Outcome:
    """Into the open workbook if it is a pricing workbook, and else into a new one."""
    if book.picked is None:
        raise InputError("No file was chosen. Press Import listing again, and choose the cedant's file.")
    is_ours = bool({TREATY, CLAIMS.name} & set(map(role_of, book.sheet_names)))
    names = [_place_for(book, sheet) for sheet in (CLAIMS.name, COLUMNS.name)] if is_ours else []
    progress("Reading", 0.0)
    imported = import_listing(Sources(book.grids, {CLAIMS.name: read_grids(book.picked, input_sheet_names)}))
    progress("Writing", 0.0)
    if not is_ours:
        path = folder / "Underwriting.xlsx"
        path.write_bytes(render(imported.workbook(), is_output=False))
        return Outcome(f"{imported.message}\nIt is in a new workbook.", alert=True, new_workbook=path)
    for page, name in zip(imported.pages, names, strict=True):
        page.name = name
    source = folder / f"imported listing {secrets.token_hex(4)}.xlsx"  # Excel opens no two files of one name
    source.write_bytes(render(imported.pages, is_output=False))
    filled = [quoted(grid.name) for grid in book.grids if role_of(grid.name) == CLAIMS.name and _has_claims(grid)]
    question = f"Replace the claims on {' and '.join(filled)} with those of {book.picked.name}? It cannot be undone."
    return Outcome(imported.message, True, source, tuple(names), question=question if filled else "")


def _place_for(book: OpenWorkbook, sheet: str) -> str:
    """The sheet's name as the workbook spells it."""
    name = next((name for name in book.sheet_names if key(name) == key(sheet)), None)
    grid = next((grid for grid in book.grids if grid.name == name), None)
    if book.obstacle:
        raise InputError(book.obstacle)
    if name is None and book.structure_protected:
        raise InputError(f"{sheet}: the sheet cannot be added, because the workbook is protected. Unprotect it.")
    if name in book.protected:
        raise InputError(f"{name}: the sheet is protected, so it cannot be replaced. Unprotect it.")
    if sheet == COLUMNS.name and grid is not None and not has_header(grid, "Use as"):
        raise InputError(f"{name}: this sheet is your own, and the import needs its name. Rename it.")
    return name or sheet


def _has_claims(grid: Grid) -> bool:
    """Anything that the blank template does not have."""
    blank = {box.value for page in input_pages({}, {}, specs=[CLAIMS]) for box in page.boxes.values()}
    return any(cell not in blank and cell != "" for cells in grid.rows for cell in cells)
