"""What the underwriter typed on the last Quote, which a new run keeps.

Beside each row with such cells, Quote holds a key: the row's subject, and the value that the input sheets gave each
cell. A cell that differs from that was typed. If the input sheet has changed too, the input sheet wins.
"""

import json
import math
from collections.abc import Iterator, Mapping
from typing import Any

from pricing_addin.errors import InputError
from pricing_addin.reading.cells import Grid, UnreadableError, quoted
from pricing_addin.reading.schema import LAYERS, PROPORTIONAL_TERMS, SETTINGS, Field
from pricing_addin.reading.values.kinds import Conventions
from pricing_engine.notes import Notes

LOADINGS, TREATY_SHARE = "the loadings", "the proportional treaty"
_KEY = "Inputs behind this row: "
_BY_ID = {field.id: field for field in (*SETTINGS.values(), *PROPORTIONAL_TERMS, *LAYERS.fields)}
HEADERS = {
    "share": "Our share",
    "selected_rate": "Own pure rate",
    "commercial_rate": "Own commercial rate",
    **{name: _BY_ID[name].name for name in ("safety_loading", "capital_return", "brokerage", "expenses")},
}
_SHOWN_FOR_BLANK = {"share": 1.0, "safety_loading": 0.0, "capital_return": 0.0, "brokerage": 0.0, "expenses": 0.0}

Given = dict[str, float | None]
"""By field id."""


def row_key(subject: str, given: Given) -> str:
    return _KEY + json.dumps([subject, given], ensure_ascii=False)


def _same(name: str, one: float | None, other: float | None) -> bool:
    one, other = (_SHOWN_FOR_BLANK.get(name) if value is None else value for value in (one, other))
    return one is other if one is None or other is None else math.isclose(one, other, rel_tol=1e-12)


def _typed_cells(grid: Grid) -> Iterator[tuple[str, Field, float | None, float | None, str]]:
    """The subject, field, value given then, value typed since, and place."""
    for row, cells in enumerate(grid.rows):
        for text in (cell for cell in cells if isinstance(cell, str) and cell.startswith(_KEY)):
            try:
                subject, given = json.loads(text.removeprefix(_KEY))
                fields = [
                    (_BY_ID[name], HEADERS[name], None if then is None else float(then)) for name, then in given.items()
                ]
            except (ValueError, TypeError, KeyError, AttributeError):
                raise InputError(
                    f"{grid.place(row, cells.index(text))}: this key was edited. Undo that, or delete the sheet."
                ) from None
            for field, header, then in fields:
                column = next((above.index(header) for above in reversed(grid.rows[:row]) if header in above), None)
                if column is None:
                    raise InputError(
                        f"{grid.name}: the header {quoted(header)} is gone. Put it back, or delete the sheet."
                    )
                cell, place = grid.cell(row, column), grid.place(row, column)
                try:
                    typed = None if cell is None else field.kind.read(cell, Conventions(alone=True))
                except UnreadableError as error:
                    raise InputError(f"{place}: {error}") from None
                if not _same(field.id, typed, then):
                    yield str(subject), field, then, typed, place


def kept_from_quote(grid: Grid | None, given: Mapping[str, Given], notes: Notes) -> dict[str, Given]:
    """By subject, the typed values that replace those that the input sheets give now."""
    kept: dict[str, Given] = {}
    for subject, field, then, typed, place in _typed_cells(grid) if grid else ():
        what = f"{field.name} of {subject}" if subject != LOADINGS else field.name
        shown = "blank" if typed is None else f"{100 * typed:.6g}%"
        if field.id not in given.get(subject, {}):
            notes.warn(f"{what} was typed on Quote as {shown}. There is no {subject} now, so it is dropped.")
        elif _same(field.id, given[subject][field.id], then):
            kept.setdefault(subject, {})[field.id] = typed
            notes.info(f"{what} is {shown}, as typed on Quote.")
        elif not _same(field.id, given[subject][field.id], typed):
            notes.warn(f"{what} was typed in {place} as {shown}, but its input sheet has changed since, and wins.")
    return kept


def given_for(values: Mapping[str, Any], *names: str) -> Given:
    return {name: values.get(name) for name in names}
