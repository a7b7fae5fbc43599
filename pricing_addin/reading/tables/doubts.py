"""Refusals one step from a price: each column that could be meant, what it holds, and the flag that names it."""

import math
from collections.abc import Iterable, Sequence

from pricing_addin.errors import InputError
from pricing_addin.reading.cells import Grid, printable, quoted
from pricing_addin.reading.schema import SheetSpec
from pricing_addin.reading.tables.body import labels_of
from pricing_addin.reading.tables.contents import NUMBERS, figures
from pricing_addin.reading.tables.layout import Layout, kinds_for
from pricing_addin.reading.values.kinds import TEXT, Conventions
from pricing_addin.reading.vocabulary import CLUES, MONEY_WORDS, WHOLE_WORDS, header_words
from pricing_engine.notes import amount, counted

_MOST_OFFERED = 30


def examples(grid: Grid, layout: Layout, column: int) -> str:
    cells = dict.fromkeys(cell for row in layout.rows[:300] if (cell := grid.cell(row, column)) is not None)
    return "; ".join(printable(TEXT.parse(cell, Conventions()))[:20] for cell in list(cells)[:3])


def total(grid: Grid, layout: Layout, columns: Iterable[int]) -> dict[int, float]:
    """By column of numbers, as written and without the rows that are labelled as totals."""
    labels = labels_of(grid, layout.rows, set())
    rows = [row for at, row in enumerate(layout.rows) if labels.get(at, "mention") == "mention"]
    return {c: math.fsum(figures(grid, rows, c)) for c in columns if layout.holds.get(c) in NUMBERS}


def described(grid: Grid, layout: Layout, columns: Sequence[int]) -> list[str]:
    totals = {column: f", in all {amount(value)}" for column, value in total(grid, layout, columns).items()}
    return [f"{layout.named(c)} holds {examples(grid, layout, c) or 'nothing'}{totals.get(c, '')}" for c in columns]


def offers(
    grid: Grid, layout: Layout, spec: SheetSpec, name: str, columns: Iterable[int], others: Iterable[int] = ()
) -> str:
    """A line for each, the likeliest first, and then for the `others`."""
    usual = (
        ("amounts", "dates", "years")
        if name in CLUES
        else ("small numbers", "categories") * (name in ("claims", "class"))
    )

    def likelihood(column: int) -> tuple[int, ...]:
        found = header_words(header := layout.headers.get(column, ""))
        rank = CLUES[name].rank(header) if name in CLUES else 0
        return rank > 0, layout.holds.get(column) in usual, rank, bool(found & WHOLE_WORDS), bool(found & MONEY_WORDS)

    shown = [*sorted(columns, key=likelihood, reverse=True), *others][:_MOST_OFFERED]
    ids = {"dates": "date", "years": "year"} if name in ("year", "date") else {}
    unknown = {"loss": "amounts", "year": "dates", "date": "dates"}.get(name) if "date" in spec.keys else None
    full = [row for row in layout.rows if unknown and len(grid.filled(row)) > 2]
    lines = []
    for column, text in zip(shown, described(grid, layout, shown), strict=True):
        lines.append(f'--column "{layout.choice(ids.get(layout.holds.get(column, ""), name), column)}": {text}')
        if blank := sum(grid.cell(row, column) is None for row in full):
            is_hopeless = unknown == "dates" and 2 * blank > len(full)
            cure = ", too many to leave out" if is_hopeless else f': add --set "Unknown {unknown}=leave out" to go on'
            lines[-1] += f". It is blank in {counted(blank, 'row')}{cure}"
    if name in ("loss", "cost") and len(shown) > 1:
        lines.append(f"If it is the sum of several, join them, as in {layout.choice(name, *shown[:2])}.")
    return "".join(f"\n  {line}" for line in lines)


def how_to_choose(*choices: str, instead: Sequence[str] = (), say: str = "Say which") -> str:
    flags, others = (" ".join(f'--column "{one}"' for one in some) for some in (choices, instead))
    otherwise = f" For the other, use {others}." if instead else ""
    return f"{say} with {flags}, or type {'; '.join(choices)} in Columns on Treaty.{otherwise}"


ADD_ONE = "Add one of these, or type what it has in quotes in Columns on Treaty:"


def settled(grid: Grid, layout: Layout, spec: SheetSpec) -> Layout:
    """With one column for each id. Columns that hold the same cells are no dilemma; every other doubt stops the run."""
    doubts = [_missing(grid, layout, spec, group) for group in layout.lacks(spec)]
    for name, columns in layout.found.items():
        if len(columns) > 1:
            contents = {tuple(grid.cell(row, column) for row in layout.rows): column for column in reversed(columns)}
            rivals = sorted(contents.values())
            layout = layout.with_(**{name: rivals})
            what = "date" if layout.holds[rivals[0]] == "dates" else name.replace("_", " ")
            if len(rivals) > 1:
                alike = [
                    c for c in layout.unread if layout.holds.get(c) == layout.holds[rivals[0]] and c not in columns
                ]
                lines = offers(grid, layout, spec, name, rivals, alike * (name in layout.guessed))
                doubts.append(
                    f"{grid.place(layout.row, rivals[1])}: {' and '.join(map(layout.named, rivals[:6]))} could each be "
                    f"the {what}. {ADD_ONE}{lines}"
                )
    if doubts:
        raise InputError("\n".join(doubts))
    return layout


def _missing(grid: Grid, layout: Layout, spec: SheetSpec, group: tuple[str, ...]) -> str:
    names = " or ".join(name.replace("_", " ").capitalize() for name in group)
    taken = set(layout.positions.values()) - layout.weak
    kinds = kinds_for(spec, group[0])
    free = {column: what for column, what in layout.holds.items() if column not in taken}
    codes = [column for column, what in free.items() if what == "codes" and "date" in group]
    serials = [c for c in codes if all(20_000 < day < 60_000 for day in figures(grid, layout.rows[:30], c) if day)]
    if columns := [column for column, what in free.items() if what in kinds] or serials:
        lines = offers(grid, layout, spec, group[0], columns)
        return f"{grid.name}: there is no column headed {names}. {ADD_ONE}{lines}"
    headers = [quoted(header) for header in layout.headers.values() if header]
    seen = f" Its headers are {', '.join(headers[:12])}." if headers else ""
    return (
        f"{grid.name}: there is no column headed {names}, and none that seems to hold it.{seen} Add that column, or "
        f"name yours. {how_to_choose(f'{group[0]}=HEADER')}"
    )
