"""The buttons Renew and Compare."""

from pathlib import Path

from pricing_addin.buttons.exchange import OpenWorkbook, Outcome
from pricing_addin.buttons.placing import check_room, placed
from pricing_addin.errors import InputError
from pricing_addin.reading.formats.files import read_grids
from pricing_addin.reading.sheets.sources import input_sheet_names
from pricing_addin.reports.drawing.xlsx import render
from pricing_addin.reports.freshness import watch
from pricing_addin.reports.sheets.change import CHANGE, change_page
from pricing_addin.rollover.compare import compare
from pricing_addin.rollover.listing import in_words
from pricing_addin.rollover.renew import renew
from pricing_addin.rollover.to_update import TO_UPDATE
from pricing_engine.notes import counted
from pricing_engine.progress import Progress


def renew_open(book: OpenWorkbook, folder: Path, progress: Progress) -> Outcome:
    """With the picked file as the new listing, if there is one."""
    claims = read_grids(book.picked, input_sheet_names) if book.picked else ()
    renewed = renew(book.grids, book.sheet_names, claims, progress=progress)
    progress("Writing", 0.0)
    path = folder / "Renewed.xlsx"
    path.write_bytes(render(renewed.pages, is_output=False))
    message = (
        f"{renewed.summary}\nIt is a new workbook: save it under a name of its own. Its sheet {TO_UPDATE} lists "
        f"{counted(len(renewed.tasks), 'thing')} to see to before you price."
    )
    return Outcome(message, alert=True, new_workbook=path)


def compare_with_picked(book: OpenWorkbook, folder: Path, progress: Progress) -> Outcome:
    if book.picked is None:
        raise InputError("No file was chosen. Press Compare again, and choose last year's workbook.")
    check_room(book, [CHANGE])
    old = read_grids(book.picked, input_sheet_names)
    compared = compare(old, book.grids, book.picked.name, "This workbook", progress)
    progress("Writing", 0.0)
    pages = [change_page(compared)]
    watch(pages, book.grids, compared.new.inputs.sheet_names)
    change = compared.change
    found = f"Compared {counted(len(change.layers), 'layer')}" + f": {in_words(change.moves)}" * bool(change.moves)
    return placed(book, pages, folder, f"{found}.")
