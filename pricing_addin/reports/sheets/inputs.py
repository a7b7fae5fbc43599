"""The input sheets: blank, as an example, or as they were understood."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any, Literal

from pricing_addin.reading.schema import (
    CLASS_SETTINGS,
    FORMAT_VERSION,
    LAYERS,
    MOTOR_SHEETS,
    OPTIONAL_SHEETS,
    PROPORTIONAL,
    PROPORTIONAL_TERMS,
    SCALE,
    SETTING_GROUPS,
    SETTING_HEADERS,
    TREATY,
    TREATY_SHEETS,
    Field,
    SheetSpec,
)
from pricing_addin.reading.tables.table import Table
from pricing_addin.reports.drawing import formats
from pricing_addin.reports.drawing.page import Box, Entry, LongRows, Page

_SPARE_ROWS = 8
_FEWEST_ROWS = 20  # of a sheet that is still to be filled in
_MOST_BOXED = 2_000
_FIRST_STEP = "A first quote needs only Claims and Layers: fill them in, and press Price."


def input_pages(
    settings: Mapping[str, Any],
    tables: Mapping[str, Table],
    remark: str = "",
    specs: Sequence[SheetSpec] = TREATY_SHEETS,
    terms: Mapping[str, Any] | None = None,
) -> list[Page]:
    """`remark` heads every sheet, to say for instance that the data is synthetic. `terms` is a proportional
    treaty's. An optional sheet is written if `tables` has it.
    """
    filled = [tables.get(spec.name) or Table(spec, {}) for spec in specs]
    pages = [
        _treaty_page(settings, _FIRST_STEP if LAYERS in specs and not tables else remark, specs == MOTOR_SHEETS),
        *(table_page(table, remark) for table in filled),
    ]
    if LAYERS in specs:
        pages.insert(
            1 + len(TREATY_SHEETS),
            _proportional_page(terms or {}, tables.get(PROPORTIONAL) or Table(SCALE, {}), remark),
        )
    return [*pages, *(table_page(tables[spec.name], remark) for spec in OPTIONAL_SHEETS if spec.name in tables)]


def _folds(fields: Sequence[Field], filled: Sequence[bool], first: int = 0) -> dict[int, bool]:
    """Each run of rare fields is a group, which is collapsed if nothing in it is filled in."""
    runs = [list(run) for rare, run in itertools.groupby(range(len(fields)), lambda n: fields[n].rare) if rare]
    return {first + n: not any(filled[other] for other in run) for run in runs for n in run}


def _number_format(field: Field, values: Sequence[object]) -> str:
    if field.kind.look == "rate":
        return "0.00%" if all(round(v, 4) == v for v in values if isinstance(v, float)) else "0.0000%"
    if field.kind.look in ("amount", "number") and any(value is not None for value in values):
        return formats.money(values)
    looks = {"text": formats.TEXT, "year": formats.YEAR, "date": formats.DATE, "whole": formats.WHOLE}
    return looks.get(field.kind.look, "General")


def _treaty_page(settings: Mapping[str, Any], remark: str, is_motor: bool) -> Page:
    page = Page(TREATY, [24, 34, 74], is_input=True, one_page=True, frozen_rows=4)
    page.title(TREATY, f"{remark} Any setting here may be blank, and a + in the margin shows more.".strip())
    page.put(*(Box(header, "header") for header in SETTING_HEADERS))
    values = {**settings, "format_version": FORMAT_VERSION}
    for group, fields in SETTING_GROUPS.items():
        page.put(Box(group, "strong", span=3))
        _setting_rows(page, fields, values)
        if group == CLASS_SETTINGS and is_motor:
            page.folded_rows |= dict.fromkeys(range(page.row - len(fields), page.row), False)
    return page


def _setting_rows(page: Page, fields: Sequence[Field], values: Mapping[str, Any]) -> None:
    page.folded_rows |= _folds(fields, [values.get(field.id) is not None for field in fields], page.row)
    for field in fields:
        value = None if values.get(field.id) is None else field.kind.show(values[field.id])
        look = _number_format(field, [value])
        page.entries.append(Entry(1, page.row, page.row, look, field.name, field.help, field.kind.choices))
        page.put(Box(field.name), Box(value, "input", look), Box(field.help, "label"))


def _proportional_page(terms: Mapping[str, Any], scale: Table, remark: str) -> Page:
    page = Page(PROPORTIONAL, [24, 18, 70, 3, 13, 13], is_input=True, one_page=True, frozen_rows=4)
    page.title(
        PROPORTIONAL,
        f"Optional. A quota share or surplus treaty; it needs Premium and Total losses on Years. {remark}".strip(),
    )
    page.put(*(Box(header, "header") for header in SETTING_HEADERS))
    top = page.row
    _setting_rows(page, PROPORTIONAL_TERMS, terms)
    for column, field in enumerate(SCALE.fields, 4):
        values = [*scale.column(field.id), *[None] * max(len(PROPORTIONAL_TERMS) - len(scale), 1)]
        look = _number_format(field, values)
        page.boxes[top - 1, column] = Box(field.name, "header", align="right")
        page.boxes |= {(row, column): Box(value, "input", look, "right") for row, value in enumerate(values, top)}
        page.entries.append(Entry(column, top, top + len(values) - 1, look, field.name, f"{field.help} {SCALE.help}"))
        page.row = max(page.row, top + len(values))
    return page


def table_page(table: Table, remark: str = "") -> Page:
    spec = table.spec
    spare = max(_SPARE_ROWS, _FEWEST_ROWS - len(table)) if spec in OPTIONAL_SHEETS or not len(table) else _SPARE_ROWS
    widths: list[float] = [22 if field.id in ("name", "cedant") else 15.5 for field in spec.fields]
    widths += [15.5] * (7 - len(widths))  # room for the line of help
    page = Page(spec.name, widths, is_input=True, frozen_rows=4)
    page.title(spec.name, f"{spec.help} {remark}".strip())
    columns = [[None if v is None else one.kind.show(v) for v in table.columns.get(one.id, ())] for one in spec.fields]
    page.folded_columns = _folds(spec.fields, [any(value is not None for value in column) for column in columns])
    annual = {row for row, layer_type in enumerate(table.columns.get("type", ())) if layer_type == "stop loss"}
    amounts = [[v for row, v in enumerate(column) if row not in annual] for column in columns] if annual else columns
    looks = [_number_format(field, column) for field, column in zip(spec.fields, amounts, strict=True)]
    aligns: list[Literal["left", "right"]] = ["left" if look == formats.TEXT else "right" for look in looks]
    page.put(*(Box(field.name, "header", align=align) for field, align in zip(spec.fields, aligns, strict=True)))
    boxed = min(len(table), _MOST_BOXED)
    rows, beyond = [*range(boxed), *range(len(table), len(table) + spare)], {}
    for position, (field, look, align, values) in enumerate(zip(spec.fields, looks, aligns, columns, strict=True)):
        page.entries.append(Entry(position, page.row, None, look, field.name, field.help, field.kind.choices))
        # In a long listing, columns that are empty throughout are not worth a cell each.
        if boxed == len(table) or any(value is not None for value in values):
            for row, value in itertools.zip_longest(rows, values[:boxed]):
                ratio = row in annual and field.id in ("limit", "retention")
                page.boxes[page.row + row, position] = Box(value, "input", "0.0#%" if ratio else look, align)
            beyond[position] = values[boxed:]
    if boxed < len(table):
        page.long_rows = LongRows(page.row + boxed, len(table) - boxed, dict(beyond))
    page.row += len(table) + spare
    return page
