"""What the underwriter typed on the last Quote, which a new run keeps.

Beside each row with such cells, Quote holds a key: the row's subject, and the value that the input sheets gave each
cell. A cell that differs from that was typed. If the input sheet has changed too, the input sheet wins.
A layer's key also says what its own rates were typed for, since they are worthless for other terms or another year.
"""

import itertools
import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from pricing_addin.errors import InputError
from pricing_addin.reading.cells import Cell, Grid, UnreadableError, quoted
from pricing_addin.reading.schema import LAYERS, PROPORTIONAL_TERMS, SETTINGS, Field
from pricing_addin.reading.tables.table import Table
from pricing_addin.reading.values.kinds import Conventions
from pricing_engine.inputs import LayerInput
from pricing_engine.notes import Gravity, Notes, amount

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

Covered = dict[str, str]
"""What a rate is for: a layer's terms and the cover year, each in words under its label."""

_OWN_RATES = ("selected_rate", "commercial_rate")


def subject_of(layer_name: str) -> str:
    """Names are trimmed, so a trailing space keeps a layer apart from the two subjects that are not layers."""
    return layer_name + " " * (layer_name in (LOADINGS, TREATY_SHARE))


def covered(layer: LayerInput, cover_year: int | None, is_inuring: bool = False) -> Covered:
    terms, swing = layer.terms, layer.swing
    return {
        "cover year": str(cover_year or "not given"),
        "type": layer.type,
        "limit": _in_words(terms.limit),
        "retention": _in_words(terms.retention),
        "AAD": _in_words(terms.aad),
        "annual limit": _in_words(terms.annual_limit),
        "reinstatement rate": ", ".join(map(_percent, terms.rates)) if any(terms.rates) else "free",
        "no claims bonus": _percent(terms.no_claims_bonus),
        "swing": f"{_percent(swing.loading)} up to {_percent(swing.maximum)}" if swing else "none",
        "EPI": "net" if is_inuring else "gross",
    }


def _in_words(value: float) -> str:
    return amount(value) if value >= 1e5 else f"{value:,.8g}"


def _percent(rate: float | None) -> str:
    return "blank" if rate is None else f"{100 * rate:.6g}%"


def _changes(then: Covered, now: Covered) -> str:
    return " and ".join(
        f"the {label} was {was} (now {now[label]})" for label, was in then.items() if now.get(label, was) != was
    )


def row_key(subject: str, given: Given, cover: Covered | None = None) -> str:
    return _KEY + json.dumps([subject, given, *([cover] if cover else [])], ensure_ascii=False)


def _same(name: str, one: float | None, other: float | None) -> bool:
    one, other = (_SHOWN_FOR_BLANK.get(name) if value is None else value for value in (one, other))
    return one is other if one is None or other is None else math.isclose(one, other, rel_tol=1e-12)


@dataclass(frozen=True)
class _Cell:
    """One of the underwriter's cells: what the input sheets gave it `then`, and what it holds `now`."""

    subject: str
    field: Field
    then: float | None
    now: float | None
    place: str


class LastQuote:
    def __init__(self, grid: Grid | None) -> None:
        self.covers: dict[str, Covered] = {}
        self.rates: dict[str, Cell] = {}
        self.cells = list(self._read(grid)) if grid else []

    def _read(self, grid: Grid) -> Iterator[_Cell]:
        for row, cells in enumerate(grid.rows):
            for text in (cell for cell in cells if isinstance(cell, str) and cell.startswith(_KEY)):
                try:
                    subject, given, *cover = json.loads(text.removeprefix(_KEY))
                    fields = [
                        (_BY_ID[name], HEADERS[name], None if then is None else float(then))
                        for name, then in given.items()
                    ]
                    self.covers.setdefault(str(subject), dict(cover[0]) if cover else _as_printed(grid, row))
                except (ValueError, TypeError, KeyError, AttributeError):
                    raise InputError(
                        f"{grid.place(row, cells.index(text))}: this key was edited. Undo that, or delete the sheet."
                    ) from None
                if "commercial_rate" in given and (shown := _column_under(grid, row, "Commercial")) is not None:
                    self.rates[str(subject)] = grid.cell(row, shown)
                for field, header, then in fields:
                    column = _column_under(grid, row, header)
                    if column is None:
                        raise InputError(
                            f"{grid.name}: the header {quoted(header)} is gone. Put it back, or delete the sheet."
                        )
                    cell, place = grid.cell(row, column), grid.place(row, column)
                    try:
                        now = None if cell is None else field.kind.read(cell, Conventions(alone=True))
                    except UnreadableError as error:
                        raise InputError(f"{place}: {error}") from None
                    yield _Cell(str(subject), field, then, now, place)

    def quoted_rate(self, subject: str, cover: Covered) -> float | None:
        """The commercial rate that the sheet shows, if it is for these terms."""
        rate = self.rates.get(subject)
        return rate if isinstance(rate, float) and 0 < rate <= 1 and not _changes(self.covers[subject], cover) else None

    def kept(self, given: Mapping[str, Given], covers: Mapping[str, Covered], notes: Notes) -> dict[str, Given]:
        """By subject, the typed values that replace those that the input sheets give now."""
        kept: dict[str, Given] = {}
        for cell in (cell for cell in self.cells if not _same(cell.field.id, cell.now, cell.then)):
            subject, name, shown = cell.subject, cell.field.id, _percent(cell.now)
            what = f"{cell.field.name} of {subject}" if subject != LOADINGS else cell.field.name
            is_own_rate = name in _OWN_RATES and cell.now is not None
            if name not in given.get(subject, {}):
                notes.warn(f"{what} was typed on Quote as {shown}. There is no {subject} now, so it is dropped.")
            elif not _same(name, given[subject][name], cell.then):
                if not _same(name, given[subject][name], cell.now):
                    notes.warn(
                        f"{what} was typed in {cell.place} as {shown}, but its input sheet has changed since, and wins."
                    )
            elif is_own_rate and cell.then is None and (changes := _changes(self.covers[subject], covers[subject])):
                notes.warn(
                    f"{what} was typed in {cell.place} as {shown} when {changes}, so it is dropped. If it still holds, "
                    "type it again on the new Quote.",
                    gravity=Gravity.SLIP,
                )
            else:
                kept.setdefault(subject, {})[name] = cell.now
                notes.info(f"{what} is {shown}, as typed on Quote.")
        return kept

    def stale_on_layers(
        self, subject: str, given: Given, cover: Covered, layers: Table, row: int
    ) -> tuple[Covered, str] | None:
        """If Layers still holds an own rate from before a change of terms: what it was typed for, and a warning.

        A rate on an input sheet is never dropped. The next Quote remembers the old terms, so that the warning lasts.
        """
        changes = _changes(self.covers.get(subject, {}), cover)
        for cell in self.cells if changes else ():
            name = cell.field.id
            is_own_rate = cell.subject == subject and name in _OWN_RATES and cell.then is not None
            if is_own_rate and _same(name, cell.then, cell.now) and _same(name, cell.then, given[name]):
                return self.covers[subject], (
                    f"{layers.place(row, name)}: the {cell.field.name} of {subject}, {_percent(cell.then)}, was typed "
                    f"when {changes}. Change or clear it; if it still holds, delete the Quote sheet and price again."
                )
        return None


def _column_under(grid: Grid, row: int, header: str) -> int | None:
    return next((above.index(header) for above in reversed(grid.rows[:row]) if header in above), None)


def _as_printed(grid: Grid, row: int) -> Covered:
    """The keys of format 1 do not hold the terms, so they are read from the layer's first row on the page."""
    years = (below[0] for above, below in itertools.pairwise(grid.rows) if "Cover year" in above[:1] and below)
    printed: dict[str, Cell] = {"cover year": next(years, None)}
    for label, header in {
        "limit": "Limit",
        "retention": "Retention",
        "AAD": "AAD",
        "annual limit": "Annual limit",
    }.items():
        column = _column_under(grid, row, header)
        cell = None if column is None else grid.cell(row, column)
        printed[label] = {"none": 0.0, "unlimited": math.inf}.get(cell) if isinstance(cell, str) else cell
    if "stop loss" in grid.rows[row][1:2]:  # its annual limit is printed in money, and follows from its limit
        del printed["annual limit"]
    return {
        label: f"{cell:.0f}" if label == "cover year" else _in_words(cell)
        for label, cell in printed.items()
        if isinstance(cell, int | float)
    }


def given_for(values: Mapping[str, Any], *names: str) -> Given:
    return {name: values.get(name) for name in names}
