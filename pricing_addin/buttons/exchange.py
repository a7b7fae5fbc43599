"""What a host gives a button, and what it gets back to carry out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from pricing_addin.reading.cells import Grid
from pricing_addin.reports.drawing.page import Page
from pricing_addin.reports.drawing.sketch import Sketch


class CancelledError(Exception):
    """Raised by a host's progress callback when the user cancels. Nothing has been changed by then."""


@dataclass(frozen=True)
class OpenWorkbook:
    """The workbook as it is on screen, unsaved edits included.

    `grids` holds at least the sheets that `wanted_sheets` names, from A1, with values as they are stored: dates as
    serial numbers, errors as their codes, blanks as None or "". `protected` names the sheets that cannot be written.
    `names` gives each workbook-level defined name with the sheet that it points at, or "" if there is none.
    A host that can refresh a sheet cell by cell gives `layouts`: that of the last sketch of each sheet that is still as
    the host left it. `obstacle` is the cause and cure, if the workbook is of a kind that can take no result sheet.
    `picked` is the file that the user chose, for Import listing.
    """

    sheet_names: Sequence[str]
    grids: Sequence[Grid]
    protected: frozenset[str] = frozenset()
    structure_protected: bool = False
    names: dict[str, str] = field(default_factory=dict)
    layouts: dict[str, str] | None = None
    obstacle: str = ""
    picked: Path | None = None


@dataclass(frozen=True)
class Address:
    """Rows and columns count from 0."""

    sheet: str
    row: int
    column: int


@dataclass(frozen=True)
class CellFormula:
    """An add-in call in English Excel syntax. Its result fills `rows` by `columns` cells."""

    at: Address
    formula: str
    rows: int = 1
    columns: int = 1


@dataclass(frozen=True)
class Outcome:
    """The host does these in order. If one of steps 1 to 3 fails, it undoes them, and opens `stand_in` instead.

    0. Ask `question`, if there is one, and do nothing unless the answer is yes.
    1. Place each of `sheets` from the workbook `source`, with its charts and print set-up. A sheet of that name is
       ours, and is refilled in place, so that whatever points at it keeps working. A new one goes after the last.
       Those in `refreshed` are not in `source`: they keep their layout, and take the contents of their `sketches`.
    2. Point each of `names` at its cell, and make each of `lost_names` give #N/A: its figure no longer exists.
    3. Enter `formulas`, and show the first of `sheets`. Once nothing more can fail, delete the sheets `removed`.
    4. Ask where to save, and export the sheet `pdf_sheet` as a PDF or copy the file `offer` there.
    5. Open `new_workbook` as an untitled workbook.
    6. Show `message`: in a dialog if `alert`, else in the status bar.

    Files lie in the folder that the host gave, which it removes afterwards.
    """

    message: str
    alert: bool = False
    source: Path | None = None
    sheets: tuple[str, ...] = ()
    names: dict[str, Address] = field(default_factory=dict)
    lost_names: tuple[str, ...] = ()
    formulas: tuple[CellFormula, ...] = ()
    pdf_sheet: str | None = None
    offer: Path | None = None
    new_workbook: Path | None = None
    sketches: dict[str, Sketch] = field(default_factory=dict)
    refreshed: tuple[str, ...] = ()
    stand_in: Callable[[], Sequence[Page]] | None = None
    question: str = ""
    removed: tuple[str, ...] = ()
