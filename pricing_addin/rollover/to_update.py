"""What a renewed workbook still needs from the underwriter, and the sheet that lists it."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from pricing_addin.reading.cells import Grid, key, quoted
from pricing_addin.reading.schema import MARKET, MOTOR_SHEETS, OPTIONAL_SHEETS, PROPORTIONAL, SETTINGS, YEARS
from pricing_addin.reading.sheets.roles import MARK, is_result_sheet, role_of
from pricing_addin.reading.tables.table import Table
from pricing_addin.reports.context import Priced
from pricing_addin.reports.drawing.page import Box, Page
from pricing_engine.notes import amount, year_list

TO_UPDATE = "To update"
_OF_THE_COVER_YEAR = ("contracts", "index", "rate_change", "premium_index")
_OF_PAST_YEARS = (
    "premium",
    "contracts",
    "index",
    "reporting_threshold",
    "total_losses",
    "rate_change",
    "premium_index",
)
_IN_MONEY_OF_THE_COVER_YEAR = ("modelling_threshold", "tail_threshold", "largest_loss", "market_law")


class Task(NamedTuple):
    place: str
    text: str


def sheet_order(place: str) -> int:
    sheets = ["Treaty", "Claims", "Columns", "Layers", "Years", place.partition(",")[0]]
    return sheets.index(sheets[-1])


def years_tasks(old: Priced, years: Table, cover_year: int | None) -> Iterator[Task]:
    """The cells that are blank for the years since the old history, in the columns that are in use."""
    history = old.result.basis.history
    if history is None or cover_year is None or not len(years):
        return
    recent = range(min(history.years[-1], history.cover_year - 1) + 1, cover_year)
    lacking = []
    for field in (field for field in YEARS.fields if field.id in _OF_PAST_YEARS):
        given = {year for year, v in zip(years.column("year"), years.column(field.id), strict=True) if v is not None}
        wanted = {*recent, cover_year} if field.id in _OF_THE_COVER_YEAR else set(recent)
        if given and wanted - given:
            lacking.append(f"{field.name} for {year_list(wanted - given)}")
    fill = f"Fill in {'; '.join(lacking)}. " * bool(lacking)
    yield Task(YEARS.name, f"{fill}Replace estimates of earlier years with the latest figures.")


def carried_tasks(
    old: Priced, settings: Mapping[str, Any], typed: Collection[str], sheet_names: Sequence[str]
) -> Iterator[Task]:
    """What is carried over as it was, though it ages. `typed` are the settings that were given afresh."""
    inputs = old.inputs
    if "epi" in settings and "epi" not in typed:
        yield Task("Treaty, EPI", f"It is last year's, {amount(settings['epi'])}. Type this year's.")
    elif "epi" not in settings and old.result.gross_epi is not None:
        yield Task(
            "Treaty, EPI",
            f"It is blank, and last year's was taken as {amount(old.result.gross_epi)}. Type this year's.",
        )
    for name in _IN_MONEY_OF_THE_COVER_YEAR:
        if name in settings and name not in typed:
            yield Task(f"Treaty, {SETTINGS[key(name)].name}", "It is in last year's money. Index it, or clear it.")
    if old.result.has_options:
        yield Task("Layers, Option", "These are all last year's options. Clear the rows of those that were not taken.")
    if inputs.proportional.typed.values.get("loss_brought_forward") is not None:
        yield Task(f"{PROPORTIONAL}, Loss brought forward", "It is last year's. Type the loss carried into this year.")
    for spec in (MARKET, *OPTIONAL_SHEETS):
        if len(inputs.tables.get(spec.name, ())):
            yield Task(spec.name, "It is last year's. Bring it up to date.")
    if "offer_conditions" in settings and "offer_conditions" not in typed:
        yield Task("Treaty, Offer conditions", "They are last year's. Check that they still hold.")
    yield from _left_behind(old, sheet_names)


def _left_behind(old: Priced, sheet_names: Sequence[str]) -> Iterator[Task]:
    reader = old.inputs.reader
    ours = {grid.name for grids in reader.found.values() for grid in grids} | {TO_UPDATE}
    ours |= {grid.name for grid in reader.sources.workbook if is_result_sheet(grid)}
    filled = {grid.name for grid in reader.sources.workbook if _has_figures(grid)}
    motor = {name for name in filled if role_of(name) in [spec.name for spec in MOTOR_SHEETS]}
    own = [name for name in sheet_names if name in motor or (name not in ours and role_of(name) is None)]
    if own:
        yield Task(
            "Your own sheets", f"They are not carried over: {', '.join(map(quoted, own))}. Copy any that you need."
        )
    for note in reader.notes:
        if "has format version" in note.message:
            yield Task("Not carried over", note.message.partition(" To use it")[0])


def _has_figures(grid: Grid) -> bool:
    return any(isinstance(cell, int | float) for cells in grid.rows for cell in cells)


def to_update_page(summary: str, tasks: Sequence[Task]) -> Page:
    page = Page(TO_UPDATE, [30, 100, 8], one_page=True, landscape=True, margin=[(Box(MARK, "help"),)])
    page.title(TO_UPDATE, f"{summary} Formulas are carried over as their values. No price reads this sheet.")
    page.put(*(Box(header, "header") for header in ("Where", "Before you price", "Done")))
    for task in tasks:
        page.put(Box(task.place, "strong"), Box(task.text), Box(None, "input"))
    return page
