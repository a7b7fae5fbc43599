"""A listing with a column for each valuation or age, turned into one with a row for each claim and valuation."""

import dataclasses
import itertools
from collections import Counter
from collections.abc import Sequence
from typing import Any

from pricing_addin.errors import InputError
from pricing_addin.reading.cells import Cell, Grid, key, tidy, words
from pricing_addin.reading.tables.contents import figures, sample, sort_of
from pricing_addin.reading.values.units import without_units
from pricing_addin.reading.values.valuations import OLDEST_AGE, Valued, valuation_in
from pricing_addin.reading.vocabulary import VALUATION_WORDS, fields_of, summary_label

_HEADER_ROWS = 30
_OF_TIME = VALUATION_WORDS | frozenset("as at of end ye fy age lag m mth mths month months year years yr".split())
Measures = dict[str, dict[Valued, int]]
"""By what is valued and when, its column."""


class _Origins(Sequence[tuple[int, int]]):
    """Where one turned row's cells were."""

    __slots__ = ("columns", "row")

    def __init__(self, row: int, columns: Sequence[int]) -> None:
        self.row, self.columns = row, columns

    def __len__(self) -> int:
        return len(self.columns)

    def __getitem__(self, position: Any) -> Any:
        return self.row, self.columns[position]


def _measure(text: str) -> str | None:
    said = " ".join(word for word in words(without_units(text)) if word not in _OF_TIME)
    named = fields_of(said) & {"loss", "paid", "outstanding"} or {key(said)} & {"status", "alae"}
    return min(named) if named else None if said else "loss"


def _headers(grid: Grid, top: int, depth: int) -> dict[int, list[Cell]]:
    """Each column's texts. In a header of two rows, an upper text holds until the next."""
    upper: Cell = None
    headers: dict[int, list[Cell]] = {}
    for column in range(max(map(len, grid.rows[top : top + depth]))):
        own, lower = grid.cell(top, column), grid.cell(top + 1, column) if depth == 2 else None
        upper = own if own is not None or lower is None else upper
        if texts := [cell for cell in (upper, lower) if cell is not None]:
            headers[column] = [*texts]
    return headers


def _sort_out(grid: Grid, headers: dict[int, list[Cell]]) -> tuple[dict[int, str], Measures, dict[str, str]] | None:
    """The columns that a claim has once, those that it has for each valuation, and a header for each of the latter."""
    plain: dict[int, str] = {}
    measures: Measures = {}
    labels: dict[str, str] = {}
    for column, cells in headers.items():
        found = [valuation_in(cell, grid.date1904) for cell in cells]
        rest = " ".join(one[1] if one else str(cell) for one, cell in zip(found, cells, strict=True)).strip()
        when, measure = [one[0] for one in found if one], _measure(rest)
        is_unnamed = len(cells) > 1 and not set(words(rest)) - _OF_TIME  # as Year is, over a claim's year
        if len(when) != 1 or measure is None or is_unnamed:
            if sort_of(cells[-1]) != "text":
                return None  # a row of claims, and no header
            plain[column] = str(cells[-1])
        elif measures.setdefault(measure, {}).setdefault(when[0], column) != column or key(
            _unit(labels.setdefault(measure, rest))
        ) != key(_unit(rest)):
            return None
    return plain, measures, labels


def _unit(label: str) -> str:
    kept = words(without_units(label))
    return " ".join(word for word in words(label) if word not in kept)


def _is_a_loss_run(grid: Grid, body: Sequence[int], plain: dict[int, str], measures: Measures) -> bool:
    once = {field: column for column, text in plain.items() for field in fields_of(text)}
    amounts = measures.get("loss") or measures.get("paid", {}).keys() & measures.get("outstanding", {}).keys()
    if len(amounts) < 2 or "loss" in once or not once.keys() & {"year", "date"}:
        return False
    if len(set(map(type, amounts))) > 1:
        return False
    ages = sorted(when for when in amounts if isinstance(when, int) and when <= OLDEST_AGE)
    if ages and (len(ages) < len(amounts) or len({b - a for a, b in itertools.pairwise(ages)}) > 1):
        return False
    years = Counter(grid.cell(row, once["year"]) for row in body) if "year" in once else Counter()
    return bool(once.keys() & {"claim", "date"}) or (len(amounts) > 2 and 2 * len(years) < len(body))


def one_row_each(grid: Grid) -> Grid | None:
    """None unless the sheet has such a listing. A column that it has once speaks of the latest valuation."""
    for top, depth in itertools.product(range(min(len(grid.rows) - 2, _HEADER_ROWS)), (2, 1)):
        cells = [cell for cells in grid.rows[top : top + depth] for cell in cells[:300]]
        is_header = any(isinstance(cell, str) and fields_of(cell) & {"year", "date"} for cell in cells)
        if not is_header or sum(valuation_in(cell) is not None for cell in cells) < 2:
            continue
        if (found := _sort_out(grid, _headers(grid, top, depth))) is None:
            continue
        body = [row for row in range(top + depth, len(grid.rows)) if not _is_a_total(grid.rows[row])]
        if _is_a_loss_run(grid, body, found[0], found[1]):
            _refuse_movements(grid, body, found[1])
            return _turned(grid, top, depth, body, *found)
    return None


def _is_a_total(cells: Sequence[Cell]) -> bool:
    first = next((cell for cell in cells if cell is not None), None)
    return isinstance(first, str) and first[:1].isalpha() and summary_label(first) in ("total", "statistic")


def _in_order(measures: Measures) -> list[Valued]:
    return sorted({when for columns in measures.values() for when in columns}, key=lambda when: str(when).zfill(4))


def _refuse_movements(grid: Grid, body: Sequence[int], measures: Measures) -> None:
    """A claim's amounts to date seldom end far below their peak. Each year's payments mostly do."""
    columns = measures.get("loss") or measures["paid"]
    order, rows = [columns[when] for when in _in_order({"": columns})], sample(body)
    last = max((n for n, column in enumerate(order) if any(figures(grid, rows, column))), default=0)
    fallen = []
    for row, *amounts in zip(rows, *(figures(grid, rows, column) for column in order[: last + 1]), strict=True):
        given = [value for value, column in zip(amounts, order, strict=False) if grid.cell(row, column) is not None]
        if len(given) > 1 and max(given) > 0:
            fallen.append(given[-1] < max(given) / 2)
    if 2 * sum(fallen) > len(fallen) > 0:
        raise InputError(
            f"{grid.place(body[0], order[0])}: most rows end far below their largest amount, so these columns look "
            "like each period's movement. Give each claim's whole amount to date in every column."
        )


def _turned(
    grid: Grid,
    top: int,
    depth: int,
    body: Sequence[int],
    plain: dict[int, str],
    measures: Measures,
    labels: dict[str, str],
) -> Grid:
    of_latest = {c for c, text in plain.items() if _measure(text) in ("paid", "outstanding", "status", "alae")}
    plain = {c: text for c, text in plain.items() if c not in of_latest or _measure(text) not in measures}
    numbered = not any("claim" in fields_of(text) for text in plain.values())
    names = [
        f"{name.capitalize()} ({unit})" if (unit := _unit(labels[name])) else name.capitalize() for name in measures
    ]
    first = [min(columns.values()) for columns in measures.values()]
    rows: list[Sequence[Cell]] = [*grid.rows[:top], [*["Claim"] * numbered, *plain.values(), "Valuation", *names]]
    places = [*[0] * numbered, *plain]
    origins = [
        *(_Origins(row, range(300)) for row in range(top)),
        _Origins(top + depth - 1, [*places, first[0], *first]),
    ]
    valuations = []
    for when in _in_order(measures):
        columns = [measures[name].get(when) for name in measures]
        amounts = [measures[name][when] for name in ("loss", "paid", "outstanding") if when in measures.get(name, ())]
        if amounts:
            valuations.append((when, columns, amounts, [*places, amounts[0], *(c or amounts[0] for c in columns)]))
    for row in body:
        cells = [*map(tidy, grid.rows[row]), *[None] * (max(*places, *first) + 2 * len(valuations) * len(measures))]
        given = [one for one in valuations if any(cells[column] not in (None, "-") for column in one[2])]
        lead: list[Cell] = [f"row {row + 1}"] * numbered
        earlier = [*lead, *(None if column in of_latest else cells[column] for column in plain)]
        latest = [*lead, *(cells[column] for column in plain)]
        for one in given:
            when, columns, _, where = one
            rows.append(
                [*(latest if one is given[-1] else earlier), when, *(None if c is None else cells[c] for c in columns)]
            )
            origins.append(_Origins(row, where))
        if not given and any(cell is not None for cell in cells):  # a note, or a claim that has no amount
            rows.append([*[None] * numbered, *latest[numbered:]])
            origins.append(_Origins(row, [*places, first[0], *first]))
    moved = {old: new for new, old in enumerate(places)} | {
        old: len(places) + 1 + n for n, columns in enumerate(measures.values()) for old in columns.values()
    }
    return dataclasses.replace(
        grid,
        rows=rows,
        origins=origins,
        merged=(),
        currencies={(moved[c], text): top + 1 for c, text in grid.currencies if c in moved},
        shortened=frozenset(moved[column] for column in grid.shortened if column in moved),
        suffixes={
            (moved[c], text): len(rows) - 1 for (c, text), row in grid.suffixes.items() if c in moved and row > top
        },
        remark=f"each claim is valued in up to {len(valuations)} columns",
    )
