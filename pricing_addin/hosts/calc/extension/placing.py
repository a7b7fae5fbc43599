"""Steps 1 to 3 of an `Outcome`: sheets, names and formulas go into the workbook, all of them or none."""

from __future__ import annotations

import secrets
from contextlib import ExitStack, contextmanager
from typing import Any, Callable, Iterator

from .cell_formulas import FORMULA_CELLS, Entry, entries, from_excel
from .child import Message
from .failures import CancelledError, PlacingError, RefusalError
from .office import bring_up_to_date, load, paused, run_command, struct
from .printing import copy_page_style, copy_print_ranges, page_styles
from .refilling import refill
from .refreshing import refresh, remember


@contextmanager
def placed(document: Any, outcome: Message, progress: Callable[[str, float], None]) -> Iterator[None]:
    """If the body of the `with` fails, the workbook is put back too."""
    if not outcome["sheets"]:
        yield
        return
    if document.isReadonly():
        raise RefusalError("The workbook is read-only, so results cannot be written. Choose Edit > Edit Mode.")
    if document.RecordChanges:
        raise RefusalError("Changes are being recorded. Turn off Edit > Track Changes > Record, and try again.")
    if document.isProtected():  # the spare sheets could not be added
        raise RefusalError("The workbook's structure is protected. Turn off Tools > Protect Spreadsheet Structure.")
    placement = _Placement(document)
    try:
        with paused(document):
            placement.place(outcome, progress)
        bring_up_to_date(document)
    except CancelledError:
        placement.take_back()
        raise
    except Exception as error:
        try:
            placement.take_back()
            state = "Nothing was changed."
        except Exception:
            state = "The result sheets could not all be put back. Do not rely on them."
        cause = str(error) or type(error).__name__
        raise PlacingError(f"The results could not be placed. LibreOffice reported: {cause}\n{state}") from None
    try:
        yield
    except BaseException:
        placement.take_back()
        raise
    placement.keep(outcome["removed"])
    remember(document, outcome["sketches"])


class _Placement:
    def __init__(self, document: Any) -> None:
        self.document, self.sheets, self.view = document, document.Sheets, document.CurrentController
        self.was_modified, self.was_shown = document.isModified(), self.view.ActiveSheet
        self.undoing = ExitStack()  # how to take back each change, last first
        self.tidying = ExitStack()  # how to drop the spare copies that `undoing` needs

    def place(self, outcome: Message, progress: Callable[[str, float], None]) -> None:
        names = outcome["sheets"]
        drawn = [name for name in names if name not in outcome["refreshed"]]
        formulas, frozen = self._copy(outcome["source"], drawn, progress) if drawn else ({}, {})
        progress("Writing formulas", 1.0)
        for name, at in outcome["names"].items():
            self._define(
                name, self.sheets.getByName(at["sheet"]).getCellByPosition(at["column"], at["row"]).AbsoluteName
            )
        for name in outcome["lost_names"]:
            self._define(name, "NA()")
        for name in outcome["refreshed"]:
            refresh(self.document, name, outcome["sketches"][name], self.undoing)
        for name, lifted in formulas.items():
            _enter(self.sheets.getByName(name), lifted)
        for call in outcome["formulas"]:
            enter_call(self.document, call)
        for name, rows in frozen.items():  # on a sheet that was there, the view is the user's choice
            self.view.setActiveSheet(self.sheets.getByName(name))
            self.view.freezeAtPosition(0, rows)
            run_command(self.document, "ToggleSheetGrid")
        first = self.sheets.getByName(names[0])
        if not first.IsVisible:
            first.IsVisible = True
            self.undoing.callback(setattr, first, "IsVisible", False)
        self.view.setActiveSheet(first)

    def _copy(
        self, path: str, names: list[str], progress: Callable[[str, float], None]
    ) -> tuple[dict[str, list[Entry]], dict[str, int]]:
        """It leaves two things to be done: each sheet's formulas, and the frozen rows of each new one."""
        added = [name for name in names if not self.sheets.hasByName(name)]
        for name in added:
            self.sheets.insertNewByName(name, self.sheets.Count)
            self.undoing.callback(self.sheets.removeByName, name)
        source = load(path, Hidden=True)
        try:
            formulas = {name: _lift_formulas(source.Sheets.getByName(name)) for name in names}
            for name in source.NamedRanges.ElementNames:  # or each would be imported with its sheet, and then lose it
                source.NamedRanges.removeByName(name)
            for done, name in enumerate(names):
                progress(f"Writing {name}", done / len(names))
                if name not in added:
                    self._back_up(self.sheets.getByName(name))
                self._fill(self.sheets.getByName(name), source)
            return formulas, {name: _frozen_rows(source, name) for name in added}
        finally:
            source.close(True)

    def _back_up(self, sheet: Any) -> None:
        name = _spare_name()
        self.sheets.insertNewByName(name, self.sheets.Count)
        self.tidying.callback(self.sheets.removeByName, name)
        spare = self.sheets.getByName(name)
        spare.IsVisible = False
        self.undoing.callback(_enter, sheet, _lift_formulas(sheet))
        refill(spare, sheet)
        copy_print_ranges(sheet, spare)
        self.undoing.callback(copy_print_ranges, spare, sheet)
        self.undoing.callback(refill, sheet, spare)
        for setting in ("PageStyle", "TabColor"):
            self.undoing.callback(setattr, sheet, setting, getattr(sheet, setting))

    def _fill(self, sheet: Any, source: Any) -> None:
        original = source.Sheets.getByName(sheet.Name)
        imported = self.sheets.getByIndex(self.sheets.importSheet(source, sheet.Name, self.sheets.Count))
        try:
            refill(sheet, imported)
            if sheet.Charts.Count != imported.Charts.Count:
                raise RuntimeError(f"a chart of {sheet.Name} was not copied")
        finally:
            self.sheets.removeByName(imported.Name)
        copy_print_ranges(original, sheet)
        sheet.TabColor = original.TabColor
        style = self._own_page_style(f"Pricing {sheet.Name}")
        copy_page_style(page_styles(source).getByName(original.PageStyle), style)
        sheet.PageStyle = style.Name

    def _own_page_style(self, name: str) -> Any:
        """The style that a sheet already has may be shared with the user's sheets."""
        styles = page_styles(self.document)

        def add(new_name: str, removal: ExitStack) -> Any:
            styles.insertByName(new_name, self.document.createInstance("com.sun.star.style.PageStyle"))
            removal.callback(styles.removeByName, new_name)
            return styles.getByName(new_name)

        if not styles.hasByName(name):
            return add(name, self.undoing)
        style, spare = styles.getByName(name), add(_spare_name(), self.tidying)
        copy_page_style(style, spare)
        self.undoing.callback(copy_page_style, spare, style)
        return style

    def _define(self, name: str, content: str) -> None:
        names = self.document.NamedRanges
        if not names.hasByName(name):
            names.addNewByName(name, content, struct("table.CellAddress"), 0)
            self.undoing.callback(names.removeByName, name)
        elif names.getByName(name).Content != content:
            defined = names.getByName(name)
            self.undoing.callback(defined.setContent, defined.Content)
            defined.setContent(content)

    def keep(self, removed: list[str]) -> None:
        with paused(self.document):
            self.tidying.close()
            for name in removed:
                self.sheets.removeByName(name)
        self.document.UndoManager.clear()  # its steps describe the workbook as it was

    def take_back(self) -> None:
        with paused(self.document), self.tidying:
            self.view.setActiveSheet(self.was_shown)
            self.undoing.close()
        bring_up_to_date(self.document)
        self.document.setModified(self.was_modified)


def enter_call(document: Any, call: Message) -> Any:
    """Enter a `CellFormula`, and give its cells."""
    left, top, sheet = call["at"]["column"], call["at"]["row"], document.Sheets.getByName(call["at"]["sheet"])
    area = (left, top, left + call["columns"] - 1, top + call["rows"] - 1)
    Entry(area, from_excel(call["formula"]), area[:2] != area[2:]).enter(sheet)
    return sheet.getCellRangeByPosition(*area)


def _spare_name() -> str:
    return f"Pricing spare {secrets.token_hex(4)}"


def _lift_formulas(sheet: Any) -> list[Entry]:
    """Formulas travel as text. Copied, one that points at another sheet would become a link to the source file."""
    formulas = entries(sheet)
    sheet.clearContents(FORMULA_CELLS)
    return formulas


def _enter(sheet: Any, formulas: list[Entry]) -> None:
    for formula in formulas:
        formula.enter(sheet)


def _frozen_rows(source: Any, name: str) -> int:
    view = source.CurrentController
    view.setActiveSheet(source.Sheets.getByName(name))
    return int(view.getSplitRow()) if view.hasFrozenPanes() else 0
