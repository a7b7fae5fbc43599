"""Preparing pages for a place in the open workbook, where only our own sheets and names may be touched."""

import secrets
from collections.abc import Sequence
from pathlib import Path

from pricing_addin.buttons.exchange import Address, OpenWorkbook, Outcome
from pricing_addin.errors import InputError
from pricing_addin.reports.drawing.page import OUR_NAME, Page
from pricing_addin.reports.drawing.sketch import sketch
from pricing_addin.reports.drawing.xlsx import render
from pricing_addin.reports.freshness import is_result_sheet


def check_room(book: OpenWorkbook, sheets: Sequence[str]) -> None:
    """Refuse before any work is done."""
    if book.obstacle:
        raise InputError(book.obstacle)
    existing = {name.casefold(): name for name in book.sheet_names}
    ours = {grid.name for grid in book.grids if is_result_sheet(grid)}
    for sheet in sheets:
        name = existing.get(sheet.casefold())
        if name is None and book.structure_protected:
            raise InputError(f"{sheet}: the sheet cannot be added, because the workbook is protected. Unprotect it.")
        if name is not None and (name not in ours or name != sheet):
            raise InputError(f"{name}: this sheet is your own, and the results need its name. Rename it.")
        if name in book.protected:
            raise InputError(f"{name}: the sheet is protected, so it cannot be replaced. Unprotect it.")


def placed(
    book: OpenWorkbook,
    pages: Sequence[Page],
    folder: Path,
    message: str,
    alert: bool = False,
    removed: tuple[str, ...] = (),
) -> Outcome:
    sheets = tuple(page.name for page in pages)
    check_room(book, sheets)
    names = {name: Address(page.name, *at) for page in pages for name, at, _ in page.named()}
    wanted, ours = {name.casefold() for name in names}, {grid.name for grid in book.grids if is_result_sheet(grid)}
    for name, sheet in book.names.items():
        if name.casefold() in wanted and sheet and sheet not in ours:
            raise InputError(f"{sheet}: your defined name {name} is one that the results need. Rename it.")
    lost = [
        n
        for n, sheet in book.names.items()
        if sheet in (*sheets, *removed) and OUR_NAME.fullmatch(n) and n.casefold() not in wanted
    ]
    sketches = {} if book.layouts is None else {page.name: sketch(page) for page in pages}
    refreshed = tuple(name for name, one in sketches.items() if one.layout == (book.layouts or {}).get(name))
    source = None
    if drawn := [page for page in pages if page.name not in refreshed]:
        source = folder / f"pricing results {secrets.token_hex(4)}.xlsx"  # Excel opens no two files of one name
        source.write_bytes(render(drawn, is_output=False))
    return Outcome(
        message,
        alert,
        source,
        sheets,
        names,
        tuple(lost),
        sketches=sketches,
        refreshed=refreshed,
        removed=removed,
        stand_in=lambda: pages,
    )


def instead(outcome: Outcome, folder: Path) -> Outcome:
    """The way through when a host could not place the sheets: the same results, as a workbook of their own."""
    if outcome.stand_in is None:
        return Outcome("")
    path = folder / "Priced.xlsx"
    path.write_bytes(render(outcome.stand_in(), is_output=False))
    message = (
        f"{outcome.message} The results are in the new workbook that has opened beside yours. "
        f"{'No PDF was saved: print it from there. ' if outcome.pdf_sheet else ''}"
        "Any result sheet in your own is from an earlier run. Press Self-test, and report what it finds."
    )
    return Outcome(message, new_workbook=path)
