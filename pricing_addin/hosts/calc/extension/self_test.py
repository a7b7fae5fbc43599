"""Self-test: work a scratch workbook as a user would, and note what Calc then shows. The child is the judge."""

from __future__ import annotations

from contextlib import contextmanager, suppress
from typing import Any, Callable, Iterator

from .child import Message
from .failures import CancelledError, error_code
from .office import bring_up_to_date, load, properties, service
from .placing import enter_call


def carry_out(plan: Message, price: Callable[[Any], Message]) -> Message:
    """It gives the `Findings`. `price` presses Price in a workbook, and gives the outcome."""
    found: Message = {"host": _version(), "faults": {}, "cells": {}, "pricings": {}}

    @contextmanager
    def step(name: str) -> Iterator[None]:
        try:
            yield
        except CancelledError:
            raise
        except Exception as error:
            found["faults"][name] = str(error) or type(error).__name__

    before, scratch = _open_workbooks(), None
    with step("open"):
        scratch = load(plan["workbook"], AsTemplate=True)
    if scratch is not None:
        try:
            for number, call in enumerate(plan["formulas"]):
                with step(str(number)):
                    cells = enter_call(scratch, call)
                    bring_up_to_date(scratch)
                    found["cells"][str(number)] = _shown(cells)
            for name in ("first", "second"):
                with step(name):
                    if name == "second":
                        at = plan["edit"]
                        cell = scratch.Sheets.getByName(at["sheet"]).getCellByPosition(at["column"], at["row"])
                        cell.Value = plan["edit_value"]
                    found["pricings"][name] = _results(scratch, price(scratch), plan["status_row"])
        finally:
            with suppress(Exception):  # the count below then tells
                scratch.close(True)
    found["left_open"] = len(_open_workbooks() - before)
    return found


def _version() -> str:
    settings = service("configuration.ConfigurationProvider").createInstanceWithArguments(
        "com.sun.star.configuration.ConfigurationAccess", properties(nodepath="/org.openoffice.Setup/Product")
    )
    return f"LibreOffice {settings.getByName('ooSetupVersionAboutBox')}"


def _open_workbooks() -> set[str]:
    return {one.RuntimeUID for one in service("frame.Desktop").Components if hasattr(one, "Sheets")}


def _shown(cells: Any) -> list[Any]:
    return [
        {"error": error_code(cells.getCellByPosition(column, row).getError(), "an error")} if value is None else value
        for row, values in enumerate(cells.getDataArray())
        for column, value in enumerate(values)
    ]


def _results(document: Any, outcome: Message, status_row: int) -> Message:
    names = document.NamedRanges
    cells = {name: names.getByName(name).getReferredCells() for name in outcome["names"] if names.hasByName(name)}
    return {
        "figures": {name: _shown(cell)[0] for name, cell in cells.items() if cell is not None},
        "sheets": {
            sheet.Name: (sheet.Charts.Count, sum(map(_is_fed, sheet.Charts)), *_shown(sheet[status_row, 0]))
            for sheet in map(document.Sheets.getByName, outcome["sheets"])
        },
        "links": document.SheetLinks.Count,
    }


def _is_fed(chart: Any) -> bool:
    """Whether it draws on cells of this workbook."""
    return bool(chart.getRanges())
