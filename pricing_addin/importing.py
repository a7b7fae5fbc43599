"""Import listing: a cedant's file, through the command line's reader, onto the sheets Claims and Columns.

The listing is copied with all its columns, so that a choice on Columns takes effect at the next price. The copy is
read back, and if it does not give the file's own claims, those claims are written in its place.
"""

import dataclasses
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from pricing_addin.errors import InputError
from pricing_addin.examples import NEW_SETTINGS
from pricing_addin.reading.cells import Cell, Grid, column_letters, quoted, tidy
from pricing_addin.reading.listing.ledger import ROWS_OF_A_CLAIM, header_with_way
from pricing_addin.reading.listing.other_sheets import unit_elsewhere
from pricing_addin.reading.listing.reader import locate_claims
from pricing_addin.reading.schema import CLAIMS, CURRENCIES, SHEETS, TREATY, TREATY_SHEETS
from pricing_addin.reading.sheets.period_losses import is_period_losses
from pricing_addin.reading.sheets.roles import role_of_sheet
from pricing_addin.reading.sheets.sources import Reader, Sources
from pricing_addin.reading.tables.columns import Hints
from pricing_addin.reading.tables.contents import NUMBERS, sort_of
from pricing_addin.reading.tables.layout import Chosen, Layout
from pricing_addin.reading.tables.reader import likeliest
from pricing_addin.reading.tables.table import Table
from pricing_addin.reading.tables.titles import power_of
from pricing_addin.reading.values.dates import date_order, read_date
from pricing_addin.reading.values.numbers import decimal_marks, take_apart
from pricing_addin.reports.drawing.page import Page
from pricing_addin.reports.freshness import grid_of
from pricing_addin.reports.sheets.imported import columns_page, listing_page
from pricing_addin.reports.sheets.inputs import input_pages
from pricing_engine.notes import counted

_UNITS = {3: "thousands", 6: "millions", 9: "billions"}


@dataclass(frozen=True)
class Imported:
    """`doubt` is what still stops a price. `settings` are those that Treaty must hold for the pages to be read."""

    pages: list[Page]
    summary: str
    warnings: list[str]
    doubt: str
    settings: dict[str, Any]

    def workbook(self) -> list[Page]:
        """The blank template, with these pages in place of its Claims."""
        blank = input_pages({**NEW_SETTINGS, **self.settings}, {}, specs=SHEETS)
        return [one for page in blank for one in (self.pages if page.name == CLAIMS.name else [page])]

    @property
    def message(self) -> str:
        doubt = [f"Before you price, settle this on Columns or Claims:\n{self.doubt}"] if self.doubt else []
        return "\n".join([self.summary, *(f"Warning: {text}" for text in self.warnings), *doubt])


def import_listing(sources: Sources) -> Imported:
    """Of the file given for Claims. Only Treaty and Currencies are read from the workbook."""
    treaty = [grid for grid in sources.workbook if role_of_sheet(grid) in (TREATY, CURRENCIES.name)]
    reader = Reader(dataclasses.replace(sources, workbook=treaty), TREATY_SHEETS)
    sheet, settings = reader.sheet(CLAIMS.name), dict(reader.typed.values)
    if sheet is None or is_period_losses(reader, sheet):
        raise InputError("The file is a year loss table, not a listing. Price it with pricing-addin price --claims.")
    for spent in ("claims_sheet", "columns"):
        settings.pop(spent, None)

    def read_back(pages: Sequence[Page], columns: Sequence[str] = ()) -> Table | InputError:
        copy = Sources([*treaty, *map(grid_of, pages)], settings=entries, columns=columns)
        return _claims(Reader(copy, TREATY_SHEETS))

    entries = [entry for entry in sources.settings if entry.name.strip().lower() not in ("claims sheet", "columns")]
    claims, chosen = _claims(reader), reader.context.chosen
    # The sheet Columns cannot say what to do with a claim's several rows, so a whole copy needs the setting.
    way = [f"claim={header_with_way(chosen['claim'], chosen)}"] if ROWS_OF_A_CLAIM in chosen else []
    with_way = settings | {"columns": way[0]} if way else settings
    if isinstance(claims, InputError):
        pages = _pages(_whole_copy(reader, claims), chosen)
        if not isinstance(doubt := read_back(pages, way), InputError):
            raise claims  # its cause lies in something that a copy does not show
        left = [quoted(grid.name) for grid in sources.files[CLAIMS.name] if grid is not sheet and grid.rows]
        warnings = [f"Only {quoted(sheet.name)} is imported, and not {', '.join(left)}."] if left else []
        warnings += [f"{counted(len(sheet.hidden), 'hidden row')} imported like the others."] * bool(sheet.hidden)
        return Imported(pages, f"Imported {sheet.name}.", warnings, str(doubt), with_way)
    if not len(claims):
        raise InputError(f"{claims.name}: there is no claim to import. Choose another file.")
    summary = f"Imported {counted(len(claims), 'row')} from {claims.name}."
    warnings = [note.message for note in reader.notes if note.level == "warning"]
    if not claims.parts and _are_same(read_back(pages := _pages(_copy(reader, sheet), chosen), way), claims):
        return Imported(pages, summary, warnings, "", with_way)
    own, others = _as_read(claims, settings.get("claims_unit", 1)), _unread_columns(claims)
    by_letter = {key: f"column {column_letters(at)}" for at, key in enumerate(own)}
    named = [[field.name, *own[field.id]] for field in CLAIMS.fields if field.id in own]
    for more, choices in ((others, {}), (others, by_letter), ([], {})):
        pages = _pages(Grid(CLAIMS.name, [*zip(*named, *more, strict=True)]), choices)
        if _are_same(read_back(pages), claims):
            kept = "rows" if more == others else "rows and columns"
            return Imported(pages, f"{summary} Only the {kept} that are read were kept.", warnings, "", settings)
    raise InputError(
        f"{TREATY}: the settings for reading a listing would read the imported claims differently. Clear Columns "
        "there, or import the file with pricing-addin new --claims."
    )


def _claims(reader: Reader) -> Table | InputError:
    try:
        return reader.table(CLAIMS) or Table(CLAIMS, {})
    except InputError as error:
        return error


def _are_same(copy: Table | InputError, claims: Table) -> bool:
    def values(table: Table, name: str) -> list[Any]:
        return [float(f"{one:.13g}") if isinstance(one, float) else one for one in table.column(name)]

    return isinstance(copy, Table) and all(values(copy, one.id) == values(claims, one.id) for one in CLAIMS.fields)


def _pages(grid: Grid, chosen: Chosen) -> list[Page]:
    layout = likeliest(locate_claims(grid, chosen)[1], CLAIMS)
    return [listing_page(grid, layout), columns_page(grid, layout, chosen)]


def _as_read(claims: Table, unit: float) -> dict[str, list[Cell]]:
    """By column id, and before Claims unit, which stays set."""
    return {
        one.id: [
            None if value is None else value / unit if one.kind.look == "amount" else one.kind.show(value)
            for value in claims.column(one.id)
        ]
        for one in CLAIMS.fields
        if any(value is not None for value in claims.column(one.id))
    }


def _unread_columns(claims: Table) -> list[list[Cell]]:
    """Each under its header, which joins it across the sheets. That of amounts takes the unit of its sheet's titles."""
    columns: dict[tuple[str, int], list[Cell]] = {}
    start = 0
    for part in claims.parts or [claims]:
        uses = Counter[str]()
        for column, what in part.layout.holds.items() if part.layout else ():
            if part.grid and part.layout and what != "nothing" and column not in part.positions.values():
                header = part.layout.headers.get(column) or f"Column {column_letters(column)}"
                if what == "amounts" and part.power and not power_of(f"({header})"):
                    header += f" ({_UNITS[part.power]})"
                uses[header] += 1
                cells = columns.setdefault((header, uses[header]), [None] * len(claims))
                cells[start : start + len(part)] = [part.grid.cell(row, column) for row in part.rows]
        start += len(part)
    return [[header, *cells] for (header, _), cells in columns.items()]


def _whole_copy(reader: Reader, doubt: InputError) -> Grid:
    """Of a listing that cannot be read yet. With nothing to check it against, a copy must lose nothing that counts."""
    sheets, settings = reader.found[CLAIMS.name], reader.typed.values
    grid, found = locate_claims(sheets[0], reader.context.chosen)
    header = grid.rows[max(likeliest(found, CLAIMS).row, 0)]
    is_ragged = grid.separator and any(tidy(cell) for cells in grid.rows for cell in cells[len(header) :])
    has_currencies = len({currency for _, currency in grid.currencies}) > 1
    others = [] if "claims_unit" in settings else reader.claims_file(sheets).others
    has_a_unit_elsewhere = any(unit_elsewhere(others, Table(CLAIMS, {}), are_workings=False))
    is_a_sum = any("+" in name for name in reader.context.chosen)
    if len(sheets) > 1 or is_a_sum or is_ragged or has_currencies or grid.shortened or has_a_unit_elsewhere:
        raise doubt
    return _copy(reader, sheets[0])


def _copy(reader: Reader, sheet: Grid) -> Grid:
    """With what only the file shows put into its cells: merged years, a format's unit, a text file's conventions."""
    grid, found = locate_claims(sheet, reader.context.chosen)
    layout, width = likeliest(found, CLAIMS), max(map(len, grid.rows))
    rows = [[*map(tidy, cells), *[None] * (width - len(cells))] for cells in grid.rows]
    for top, bottom, column in grid.merged:
        if top in layout.rows and layout.holds.get(column) in ("years", "dates", "categories"):
            for cells in filter(any, rows[top + 1 : bottom + 1]):
                cells[column] = rows[top][column]
    for (column, text), row in grid.suffixes.items():
        if row > layout.row >= 0 and power_of(f"({text})"):
            rows[layout.row][column] = f"{rows[layout.row][column] or ''} ({text})"
    for column in layout.holds if grid.separator else ():
        typed = _typed([rows[row][column] for row in layout.rows], layout, column, grid, reader.context.hints)
        for row, cell in zip(layout.rows, typed, strict=True):
            rows[row][column] = cell
    named: list[list[Cell]] = [[sheet.name], []] if not sheet.separator and power_of(sheet.name) else []
    return Grid(CLAIMS.name, [*named, *rows])


def _typed(cells: list[Cell], layout: Layout, column: int, grid: Grid, hints: Hints) -> list[Cell]:
    """A text file's column as numbers or dates, if every figure in it can be read one way only."""
    figures = {cell for cell in set(cells) if isinstance(cell, str) and sort_of(cell) not in (None, "text")}
    values: dict[Cell, Cell] = {}
    if layout.holds[column] == "dates":
        try:
            order = hints.date_order or date_order(figures)[0]
            values = {cell: read_date(cell, order) for cell in figures}
        except ValueError:
            return cells
    elif layout.holds[column] in (*NUMBERS, "years") and [column] != layout.found.get("claim"):
        marks = {hints.mark} if hints.mark else decimal_marks(figures)
        marks = marks or ({"."} if grid.separator == "," else {".", ","})
        for cell in figures:
            written = take_apart(cell)
            readings = {written.readings.get(mark) for mark in marks} if written else set()
            if not written or written.currency or written.scaled or written.percent or len(readings) > 1:
                return cells
            values[cell] = readings.pop() or (0.0 if not any(written.readings.values()) else cell)
    return [values.get(cell, cell) for cell in cells]
