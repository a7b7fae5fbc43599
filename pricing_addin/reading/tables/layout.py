"""Finding a table on a sheet: its header rows, and which column is which."""

import dataclasses
import itertools
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pricing_addin.errors import InputError
from pricing_addin.reading.cells import Cell, Grid, column_letters, key, quoted, tidy
from pricing_addin.reading.schema import SheetSpec
from pricing_addin.reading.tables.headers import (
    HEADER_ROWS,
    SEARCHED_ROWS,
    filled_rows,
    has_header,
    header_parts,
    readings,
    row_texts,
)
from pricing_addin.reading.vocabulary import (
    CLAIM_WORDS,
    CODE_WORDS,
    EXTRA_WORDS,
    FILE_WORDS,
    INDEMNITY_WORDS,
    OCCURRENCE_WORDS,
    OTHER_DATE_WORDS,
    WHOLE_WORDS,
    fields_of,
    header_words,
    meanings_of,
)

_STANDS_IN_FOR = {"date": "year", "paid": "loss", "outstanding": "loss"}

Chosen = Mapping[str, str]
"""By column id, the header or column letter that the user says holds it."""


@dataclass(frozen=True)
class Layout:
    """`row` is the header's last. `headers` has every column's text, its rows joined; `rivals` any unsettled choice."""

    row: int
    headers: dict[int, str]
    positions: dict[str, int]
    rivals: dict[str, list[int]]
    above: tuple[int, ...] = ()  # the rows over the header that are not blank

    def choice(self, name: str, column: int) -> str:
        """What to type in Columns for that column: its header if that is short and its own, or else its letter."""
        header = self.headers[column]
        is_own = [key(text) for text in self.headers.values()].count(key(header)) == 1
        can_be_typed = key(header) and len(header) <= 40 and header.isprintable() and not set(header) & set(';"$`!')
        return f"{name}={header if is_own and can_be_typed else column_letters(column)}"

    def named(self, column: int) -> str:
        return f"{quoted(self.headers[column])} (column {column_letters(column)})"


def column_lettered(text: str) -> int | None:
    """The column that "D" or "column D" names."""
    match = re.fullmatch(r"(?:COLUMN )?([A-Z]{1,2})", text.strip().upper())
    return None if match is None else next(c for c in range(702) if column_letters(c) == match[1])


def find_layout(grid: Grid, spec: SheetSpec, chosen: Chosen) -> Layout | None:
    """At the first row that has the columns needed, and the rows next to it that complete their headers."""
    own = {name: text for name, text in chosen.items() if spec.field(name)}
    by_header = {name: text for name, text in own.items() if has_header(grid, text)}
    # A letter such as C may also be the text of a cell, as for a closed claim.
    no_letters = {name: text for name, text in by_header.items() if column_lettered(text) is None}
    ways = (by_header,) if no_letters == by_header else (by_header, no_letters)
    return min(filter(None, (_search(grid, spec, own, way) for way in ways)), key=lambda one: one.row, default=None)


def _search(grid: Grid, spec: SheetSpec, own: Chosen, by_header: Chosen) -> Layout | None:
    letters = {
        n: column for n, text in own.items() if n not in by_header and (column := column_lettered(text)) is not None
    }
    rows = list(filled_rows(grid))
    best: Layout | None = None
    for at, row in enumerate(rows):
        if best is not None and row <= best.row:
            continue
        layout = _at_row(grid, spec, by_header, letters, row)
        if layout is None or missing_group(spec, layout) is not None:
            if (
                best is not None
                and _size(best) > 1
                and len(row_texts(grid, row)) < sum(tidy(c) is not None for c in grid.rows[row])
            ):
                break  # the data has begun
            continue
        while layout.row + 1 in rows and layout.row - row < HEADER_ROWS - 1:
            lower = _at_row(grid, spec, by_header, letters, layout.row + 1, from_row=row)
            if lower is None or missing_group(spec, lower) is not None or not _continues(grid, layout, lower):
                break
            layout = lower
        if best is None or _size(layout) > _size(best):  # a title such as "Years" can pass for a header
            best = dataclasses.replace(layout, above=tuple(rows[:at]))
    return best


def _size(layout: Layout) -> int:
    return len(layout.positions) + len(layout.rivals)


def _continues(grid: Grid, upper: Layout, lower: Layout) -> bool:
    """Whether the next row is more header, such as units or "Paid" under "Amount", and not a first row of data."""
    texts = row_texts(grid, lower.row)
    if any(tidy(cell) is not None and column not in texts for column, cell in enumerate(grid.rows[lower.row])):
        return False
    used = [column for column in (*upper.positions.values(), *lower.positions.values()) if column in texts]
    return bool(used) and all(
        not re.search("[1-9]", re.sub("1[.,' ]?000|100 ?%", "", texts[column]))
        and (meanings_of(lower.headers[column]) or meanings_of(texts[column]) or not header_words(texts[column]))
        for column in used
    )


def missing_group(spec: SheetSpec, layout: Layout) -> tuple[str, ...] | None:
    return next((group for group in spec.needs if not {*layout.positions, *layout.rivals} & set(group)), None)


def _at_row(
    grid: Grid, spec: SheetSpec, by_header: Chosen, letters: Mapping[str, int], row: int, from_row: int | None = None
) -> Layout | None:
    if not (parts := header_parts(grid, row, from_row)):
        return None
    strong: dict[str, list[int]] = {name: [column] for name, column in letters.items()}
    weak: dict[str, list[int]] = {}
    settled = {*by_header, *letters}
    settled |= {"loss"} if {"paid", "outstanding"} <= settled else set()  # the user's choice beats a guess
    for column, texts_down in parts.items():
        if column not in letters.values() and (found := _field_of(texts_down, spec, by_header, settled)):
            (weak if found[1] else strong).setdefault(found[0], []).append(column)
    if any(column not in parts for column in letters.values()) or not strong.keys() >= by_header.keys():
        return None
    if "year" in weak and any(_first_cells(grid, row, column) for column in (weak | strong).get("date", ())):
        del weak["year"]  # the year in which a claim was booked says less than its date of loss
    candidates, headers = weak | strong, {column: " ".join(texts_down) for column, texts_down in parts.items()}
    if "claim" in candidates and "claim" not in settled:
        references = (*strong.get("claim", ()), *weak.get("claim", ()))
        candidates["claim"] = [max(references, key=lambda column: _as_a_reference(grid, row, column, headers[column]))]
    for name, columns in candidates.items():
        if len(columns) > 1:
            filled = [column for column in columns if _first_cells(grid, row, column)] or columns
            candidates[name] = [c for c in filled if _comes_first(name, headers[c], by_header.get(name))] or columns
    positions = {name: columns[0] for name, columns in candidates.items() if len(columns) == 1}
    rivals = {
        n: columns for n, columns in candidates.items() if len(columns) > 1 and _STANDS_IN_FOR.get(n) not in positions
    }
    return Layout(row, headers, positions, rivals)


def _first_cells(grid: Grid, row: int, column: int) -> list[Cell]:
    cells = (grid.cell(at, column) for at in range(row + 1, len(grid.rows))[:SEARCHED_ROWS])
    return list(itertools.islice((cell for cell in cells if cell is not None), 5))


def _as_a_reference(grid: Grid, row: int, column: int, header: str) -> tuple[bool, ...]:
    """How likely a column is to be the reference: a bare "No" may count the rows, and a "Code" may be the cause."""
    found = header_words(header)
    is_code = bool(found & CODE_WORDS)
    cells = map(str, _first_cells(grid, row, column))
    return (
        key(header) == "claim",
        bool(found & CLAIM_WORDS and found - CLAIM_WORDS) and not is_code,
        bool(found & FILE_WORDS),
        any(re.search("[0-9]", cell) and not re.fullmatch(r"[0-9]{1,2}(\.0)?", cell) for cell in cells),
        not is_code and not found <= CLAIM_WORDS,
    )


def _comes_first(name: str, header: str, chosen: str | None) -> bool:
    """Among the columns that could be this one."""
    if chosen is not None:
        return key(header) == key(chosen)
    if name == "date":
        return bool(header_words(header) & OCCURRENCE_WORDS)
    return key(header) == "year" if name == "year" else not header_words(header) & INDEMNITY_WORDS


def _field_of(parts: list[str], spec: SheetSpec, by_header: Chosen, settled: set[str]) -> tuple[str, bool] | None:
    """The column's id, and whether the match is weak. The whole header is tried first, then less of its top."""
    texts = readings(parts)
    for name, header in by_header.items():
        if key(header) in map(key, (*texts, *parts)):
            return name, False
    for text in texts:
        meaning = next((one for one in meanings_of(text) if spec.field(one.field)), None)
        exact = None if "#" in text and meaning else spec.field(text)  # "Loss #" is a reference
        if field := exact or (meaning and spec.field(meaning.field)):
            is_ratio = field.kind.look == "amount" and not spec.typed and re.search(r"(?<![0-9])(?<![0-9] )%", text)
            is_other_date = field.id in ("year", "date") and header_words(texts[0]) & OTHER_DATE_WORDS
            is_a_part = header_words(text) <= EXTRA_WORDS and fields_of(parts[0]) & {"paid", "outstanding"}
            if field.id in settled or is_ratio or is_other_date or (is_a_part and field.id == "loss"):
                return None
            return field.id, bool(not exact and meaning and meaning.weak)
    return None


def settle_rivals(grid: Grid, layout: Layout) -> Layout:
    """Columns that hold the same cells are no dilemma. Any other two that could be one thing stop the run."""
    positions = dict(layout.positions)
    for name, columns in sorted(layout.rivals.items(), key=lambda rival: rival[0] in _STANDS_IN_FOR):
        contents: dict[tuple[Cell, ...], int] = {}
        for column in columns:
            contents.setdefault(tuple(grid.cell(row, column) for row in range(layout.row + 1, len(grid.rows))), column)
        filled = [column for cells, column in contents.items() if any(cell is not None for cell in cells)] or columns[
            :1
        ]
        if len(filled) > 1:
            likeliest = max(filled, key=lambda column: bool(header_words(layout.headers[column]) & WHOLE_WORDS))
            named, example = " and ".join(map(layout.named, filled[:6])), layout.choice(name, likeliest)
            raise InputError(
                f"{grid.place(layout.row, filled[1])}: {named} could each be the {name.replace('_', ' ')}. "
                f"{how_to_choose(example)}"
            )
        positions[name] = filled[0]
    return dataclasses.replace(layout, positions=positions, rivals={})


def how_to_choose(*examples: str, instead: Sequence[str] = (), say: str = "Say which") -> str:
    flags, others = (" ".join(f'--column "{one}"' for one in some) for some in (examples, instead))
    otherwise = f" For the other, use {others}." if instead else ""
    return f"{say} with {flags}, or type {'; '.join(examples)} in Columns on Treaty.{otherwise}"


def no_table(grid: Grid, spec: SheetSpec, chosen: Chosen) -> InputError:
    by_header = {name: text for name, text in chosen.items() if spec.field(name) and has_header(grid, text)}
    tried = filter(None, (_at_row(grid, spec, by_header, {}, row) for row in filled_rows(grid)))
    nearest = max(
        tried,
        key=lambda one: (_size(one), len(one.headers) > 1),
        default=Layout(0, {}, {}, {}),
    )
    group = missing_group(spec, nearest) or spec.needs[0]
    seen = f" Its headers are {', '.join(map(quoted, list(nearest.headers.values())[:12]))}." if nearest.headers else ""
    return InputError(
        f"{grid.name}: there is no column headed "
        f"{' or '.join(name.replace('_', ' ').capitalize() for name in group)}.{seen} "
        f"Add that header, or name yours. {how_to_choose(f'{group[0]}=HEADER')}"
    )
