"""The text that passes between the add-in's VBA and a button's Python process.

A file holds a record on each line: its kind, then its fields, parted by tabs, and a last line "end". VBA writes
files in the computer's code page, so all is ASCII: any other UTF-16 unit is a backslash and four hex digits.
"""

import math
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from pricing_addin.buttons import self_test
from pricing_addin.buttons.exchange import OpenWorkbook, Outcome
from pricing_addin.hosts.excel.com_values import error_code
from pricing_addin.reading.cells import Cell, Grid, column_letters
from pricing_addin.reports.drawing.page import STATUS_ROW

Record = Sequence[str]
_LIMITS = {
    "xls": "This workbook is in the old .xls format, whose sheets are too small for the results. "
    "Save it as .xlsx, close it, and open that file.",
    "shared": "This workbook is shared in the old way, which allows no new chart. "
    "Turn that off under Review > Unshare Workbook, or save a copy that is not shared.",
}


def escape(text: str) -> str:
    def units(match: re.Match[str]) -> str:
        return "\\" + match[0].encode("utf-16-be", "surrogatepass").hex("\\", 2).upper()

    return re.sub(r"[^ -\[\]-~]+", units, text)


def unescape(text: str) -> str:
    def characters(match: re.Match[str]) -> str:
        return bytes.fromhex(match[0].replace("\\", "")).decode("utf-16-be", "replace")

    return re.sub(r"(?:\\[0-9A-F]{4})+", characters, text) if "\\" in text else text


def dump(records: Iterable[Sequence[object]]) -> bytes:
    lines = ["\t".join(escape(str(field)) for field in record) for record in records]
    return "\r\n".join([*lines, "end", ""]).encode("ascii")


def load(data: bytes) -> list[Record] | None:
    """None for a file that is not yet whole."""
    lines = data.decode("ascii").splitlines()
    if lines[-1:] != ["end"]:
        return None
    return [[unescape(field) for field in line.split("\t")] for line in lines[:-1]]


def of_kind(records: Iterable[Record], kind: str) -> list[Record]:
    return [record[1:] for record in records if record[0] == kind]


def read_cell(field: str) -> Cell:
    """A letter for the type, then the value. A fraction is two parts of its binary digits, and its power of 2."""
    kind, text = field[:1], field[1:]
    if kind == "n":
        if " " not in text:
            return float(text)
        high, low, power = map(int, text.split())
        return math.ldexp(high + low / 2**30, power - 26)
    if kind == "e":
        return error_code(int(text))
    return text == "1" if kind == "b" else text or None


def read_workbook(outline: Sequence[Record], cells: Iterable[Record]) -> OpenWorkbook:
    ((structure, date1904),) = of_kind(outline, "workbook")
    grids: list[Grid] = []
    rows: list[list[Cell]] = []
    for kind, label, *fields in cells:
        if kind == "grid":
            rows = []
            grids.append(Grid(label, rows, date1904=date1904 == "1"))
            continue
        while fields and not fields[-1]:
            fields.pop()
        if fields:
            rows += [[] for _ in range(int(label) - len(rows))]
            rows.append([read_cell(field) for field in fields])
    sheets = of_kind(outline, "sheet")
    return OpenWorkbook(
        [name for name, _ in sheets],
        grids,
        frozenset(name for name, locked in sheets if locked == "1"),
        structure == "1",
        {fields[0]: fields[1] for fields in of_kind(outline, "name")},
        obstacle=" ".join(_LIMITS[limit] for (limit,) in of_kind(outline, "limit")),
        picked=next((Path(name) for (name,) in of_kind(outline, "picked")), None),
    )


def reply(outcome: Outcome, book: OpenWorkbook) -> list[Sequence[object]]:
    """Files go by their bare names, so VBA opens nothing outside the job's folder."""
    records: list[Sequence[object]] = [("message", outcome.message)]
    if outcome.alert:
        records.append(("alert", 1))
    if outcome.question:
        records.append(("question", outcome.question))
    if outcome.pdf_sheet:
        records.append(("pdf", outcome.pdf_sheet))
    files = {"source": outcome.source, "offer": outcome.offer, "open": outcome.new_workbook}
    records += [(kind, path.name) for kind, path in files.items() if path]
    records += [("sheet", name, "ours" if name in book.sheet_names else "new") for name in outcome.sheets]
    for name, at in outcome.names.items():
        sheet = at.sheet.replace("'", "''")
        records.append(("name", name, f"='{sheet}'!${column_letters(at.column)}${at.row + 1}"))
    records += [("remove", name) for name in outcome.removed]
    records += [("name", name, "=NA()") for name in outcome.lost_names]
    records += [
        ("formula", cell.at.sheet, cell.at.row + 1, cell.at.column + 1, cell.rows, cell.columns, cell.formula)
        for cell in outcome.formulas
    ]
    return records


def plan(steps: self_test.Plan) -> list[Sequence[object]]:
    opening = Outcome("", new_workbook=steps.workbook, formulas=steps.formulas)
    edit = ("edit", steps.edit.sheet, steps.edit.row + 1, steps.edit.column + 1, steps.edit_value)
    return [*reply(opening, OpenWorkbook([], [])), edit, ("status", STATUS_ROW + 1)]


def findings(records: Sequence[Record]) -> self_test.Findings:
    def shown(field: str) -> self_test.Shown:
        return {"error": str(read_cell(field))} if field.startswith("e") else read_cell(field)

    def pricing(step: str) -> self_test.Pricing:
        def own(kind: str) -> list[Record]:
            return [fields[1:] for fields in of_kind(records, kind) if fields[0] == step]

        return {
            "figures": {name: shown(cell) for name, cell in own("figure")},
            "sheets": {name: (int(charts), int(fed), shown(cell)) for name, charts, fed, cell in own("result")},
            "links": len(own("link")),
        }

    return {
        "host": of_kind(records, "host")[0][0],
        "faults": {fields[0]: fields[1] for fields in of_kind(records, "fault")},
        "cells": {number: list(map(shown, cells)) for number, *cells in of_kind(records, "cells")},
        "pricings": {step: pricing(step) for step in self_test.PRICINGS},
        "left_open": int(of_kind(records, "left")[0][0]),
    }
