"""Which column of a table is which: header words choose among the columns that hold the right kind of cell."""

import dataclasses
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pricing_addin.reading.cells import Grid, column_letters, key, quoted
from pricing_addin.reading.schema import Field, SheetSpec
from pricing_addin.reading.tables.blocks import WIDEST, Block, blocks, filled_rows, shape_of
from pricing_addin.reading.tables.contents import NUMBERS, TEXTS, Holds, add_up, figures, holds, sample
from pricing_addin.reading.tables.headers import has_header, header_parts, readings
from pricing_addin.reading.vocabulary import (
    CLAIM_WORDS,
    CLUES,
    EXTRA_WORDS,
    OTHER_DATE_WORDS,
    fields_of,
    header_words,
    meanings_of,
)

Chosen = Mapping[str, str]
"""By column id, the header or column letter that the user says holds it. Ids that start with UNUSED hold nothing."""
UNUSED = "not used"


@dataclass(frozen=True)
class Layout:
    """`row` is the header's last, and `headers` has every column's text, its rows joined.

    `found` has, by column id, the columns that could be it. Those `guessed` were told by their cells alone, and a
    `weak` column's header could well mean something else.
    """

    row: int
    end: int
    headers: dict[int, str]
    holds: dict[int, Holds]
    found: dict[str, list[int]]
    weak: frozenset[int] = frozenset()
    guessed: frozenset[str] = frozenset()

    @property
    def rows(self) -> range:
        return range(self.row + 1, self.end)

    @property
    def positions(self) -> dict[str, int]:
        return {name: columns[0] for name, columns in self.found.items() if len(columns) == 1}

    @property
    def unread(self) -> dict[int, str]:
        """The headers of the columns that are none of those found."""
        return {column: self.headers[column] for column in sorted(self.headers.keys() - self.taken)}

    @property
    def taken(self) -> set[int]:
        return set().union(*self.found.values())

    def with_(self, **found: Sequence[int]) -> "Layout":
        """With other columns for those ids, or none."""
        return dataclasses.replace(self, found={name: [*some] for name, some in (self.found | found).items() if some})

    def lacks(self, spec: SheetSpec) -> list[tuple[str, ...]]:
        return [group for group in spec.needs if not self.found.keys() & set(group)]

    def choice(self, name: str, *columns: int) -> str:
        """What to type in Columns for that column, or for the sum of several."""
        return f"{name}={'+'.join(map(self._to_type, columns))}"

    def _to_type(self, column: int) -> str:
        """Its header if that is short and its own, or else its letter."""
        header = " ".join(self.headers.get(column, "").split())
        is_own = [key(text) for text in self.headers.values()].count(key(header)) == 1
        can_be_typed = key(header) and len(header) <= 40 and header.isprintable() and not set(header) & set(';"$`!+')
        return header if is_own and can_be_typed else column_letters(column)

    def named(self, column: int) -> str:
        letter = f"column {column_letters(column)}"
        return f"{quoted(self.headers[column])} ({letter})" if self.headers.get(column) else letter


def column_lettered(text: str) -> int | None:
    """The column that "D" or "column D" names."""
    match = re.fullmatch(r"(?:COLUMN )?([A-Z]{1,2})", text.strip().upper())
    return None if match is None else next(c for c in range(702) if column_letters(c) == match[1])


def layouts(grid: Grid, spec: SheetSpec, chosen: Chosen) -> list[Layout]:
    """One for each table on the sheet, by its headers. A sheet that is typed by hand has one table."""
    spec = spec.with_addends(chosen)
    own = {name: text for name, text in chosen.items() if spec.field(name) or name.startswith(UNUSED)}
    named = {name: text for name, text in own.items() if has_header(grid, text)}
    letters = {n: at for n, text in own.items() if n not in named and (at := column_lettered(text)) is not None}
    found = blocks(grid)
    if spec.typed:
        found = [Block([row for block in found for row in block.heads], len(grid.rows), len(grid.rows))]
    return [_layout(grid, spec, block, named, letters) for block in found]


def _layout(grid: Grid, spec: SheetSpec, block: Block, named: Chosen, letters: Mapping[str, int]) -> Layout:
    """Under the head that covers most of the block's figures, and then names most of its columns."""
    first = [row for row in filled_rows(grid) if block.first <= row < block.end]
    rows = sorted({*first[:30], *sample(range(block.first, block.end))})
    width = max((len(grid.rows[row]) for row in (*block.heads, *rows)), default=0)
    held = {column: holds(grid, rows, column) for column in range(min(width, WIDEST))}
    numeric = {column for column, what in held.items() if what not in ("nothing", *TEXTS)}

    def at(row: int, parts: dict[int, list[str]]) -> Layout:
        bare = Layout(row, block.end, {column: " ".join(texts) for column, texts in parts.items()}, held, {})
        return _by_words(bare, parts, spec, named, letters)

    def merit(one: Layout) -> tuple[int, int, int]:
        is_over_figures = bool(numeric & shape_of(grid, one.row).keys())
        return len(numeric & one.headers.keys()), len(one.found), one.row if is_over_figures else -one.row

    best = max((at(row, header_parts(grid, block.heads, row)) for row in block.heads), key=merit, default=None)
    is_title = best is None or (len(best.headers) == 1 < len(numeric) and len(best.found) < 2 and not named)
    return best if best and not is_title else at(block.first - 1, {c: [] for c in held if held[c] != "nothing"})


def suits(field: Field, what: Holds) -> bool:
    is_a_day = field.kind.look in ("date", "year")
    return field.kind.look == "text" or (what not in TEXTS and (is_a_day or what != "dates"))


def _by_words(
    layout: Layout, parts: dict[int, list[str]], spec: SheetSpec, named: Chosen, letters: Mapping[str, int]
) -> Layout:
    given = {name: [column] for name, column in letters.items() if column in layout.holds}
    for name, header in named.items():
        whole = [column for column, text in layout.headers.items() if key(text) == key(header)]
        given[name] = whole or [c for c, texts in parts.items() if key(header) in map(key, (*readings(texts), *texts))]
    if not all(given.get(name) for name in (*named, *letters) if spec.field(name)):
        return dataclasses.replace(layout, holds={})  # it is not the table that the user means
    taken = {column for columns in given.values() for column in columns}
    ranks: dict[str, dict[int, tuple[bool, ...]]] = {}
    weak = set()
    for column in parts.keys() - taken:
        if (meant := _field_of(parts[column], spec)) and meant[0].id not in given:
            (field, is_weak), what = meant, layout.holds[column]
            is_bare = what == "amounts" and header_words(layout.headers[column]) <= CLAIM_WORDS - {"loss", "losses"}
            weak |= {column} if is_weak or is_bare else set()
            if suits(field, what) or not is_weak:
                ranks.setdefault(field.id, {})[column] = (suits(field, what), what != "nothing", not is_weak)
    found = {name: [c for c in sorted(some) if some[c] == max(some.values())] for name, some in ranks.items()}
    found |= {name: columns for name, columns in given.items() if spec.field(name)}
    unused = taken.difference(*found.values())
    held = {column: what for column, what in layout.holds.items() if column not in unused}
    in_order = dict(sorted(found.items(), key=lambda one: one[1]))
    return dataclasses.replace(layout, found=in_order, holds=held, weak=frozenset(weak))


def _field_of(parts: list[str], spec: SheetSpec) -> tuple[Field, bool] | None:
    """What a header means, and whether only weakly. The whole header is tried first, then less of its top."""
    texts = readings(parts)
    for text in texts:
        meaning = next((one for one in meanings_of(text) if spec.field(one.field)), None)
        exact = None if "#" in text and meaning else spec.field(text)  # "Loss #" is a reference
        if field := exact or (meaning and spec.field(meaning.field)):
            is_ratio = field.kind.look == "amount" and not spec.typed and _is_a_ratio(text)
            is_other_date = field.id in ("year", "date") and header_words(texts[0]) & OTHER_DATE_WORDS
            is_a_part = header_words(text) <= EXTRA_WORDS and fields_of(parts[0]) & {"paid", "outstanding"}
            if is_ratio or is_other_date or (is_a_part and field.id == "loss"):
                return None
            return field, bool(not exact and meaning and meaning.weak)
    return None


def _is_a_ratio(header: str) -> bool:
    return re.search(r"(?<![0-9])(?<![0-9] )%", header) is not None


def kinds_for(spec: SheetSpec, name: str) -> tuple[Holds, ...]:
    """What a column must hold to be offered as that one."""
    field = spec.field(name)
    if field is None or field.kind.look == "text":
        return (*TEXTS, "small numbers", "codes")
    if field.kind.look in ("year", "date"):
        return ("dates", "years") if spec.field("date") else ("years",)
    return NUMBERS


def with_guesses(grid: Grid, layout: Layout, spec: SheetSpec, chosen: Chosen) -> Layout:
    """For each column that is needed and that no header names, those that hold its kind and are not something else."""
    for group in spec.needs:
        name, fields = group[0], [field for field in spec.fields if field.id in group]
        named = (c for one in fields for c in layout.found.get(one.id, ()) if suits(one, layout.holds[c]))
        is_named = any(grid.cell(row, column) is not None for column in named for row in layout.rows)
        if is_named or name not in CLUES or chosen.keys() & set(group):
            continue
        taken = layout.taken - (set() if layout.found.keys() & set(group) else layout.weak)
        ranks = {
            column: rank
            for column, what in layout.holds.items()
            if what in kinds_for(spec, name) and column not in taken and column <= max(layout.headers, default=0)
            if (rank := CLUES[name].rank(header := layout.headers.get(column, ""))) >= 0 and not _is_a_ratio(header)
            if what not in ("small numbers", "codes") or rank
        }
        if best := _whole_of(grid, layout, [column for column in ranks if ranks[column] == max(ranks.values())]):
            freed = {other: [c for c in some if c not in best] for other, some in layout.found.items()}
            layout = layout.with_(**freed | dict.fromkeys(group, ()) | {name: best})
            headers = dict.fromkeys(best, "") | layout.headers
            layout = dataclasses.replace(layout, headers=headers, guessed=layout.guessed | {name})
    return layout


def _whole_of(grid: Grid, layout: Layout, columns: list[int]) -> list[int]:
    """The one column that is the sum of all the others, if there is one; else them all."""
    amounts = {c: figures(grid, sample(layout.rows), c) for c in columns if len(columns) > 2}
    wholes = [c for c in amounts if any(amounts[c]) and add_up([v for o, v in amounts.items() if o != c], amounts[c])]
    return wholes if len(wholes) == 1 else columns
