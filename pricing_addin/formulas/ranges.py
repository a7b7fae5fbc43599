"""Ranges of cells as arguments: their blanks, headers and errors, and lining two of them up."""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from pricing_addin.formulas.results import FormulaError, Rows, Value
from pricing_addin.reading.cells import ERROR_CODES, Cell, UnreadableError, key, quoted, tidy, words
from pricing_addin.reading.values.marks import means_nil, means_no_event
from pricing_addin.reading.values.numbers import AmbiguousError, decimal_marks, read_number, take_apart, typed_mark
from pricing_addin.reading.vocabulary import fields_of, summary_label
from pricing_engine.arrays import Floats

# Words that stand for a figure, and so are never a header.
_VALUE_WORDS = frozenset(
    "tbc tba tbd na nk nan nil none null unknown pending free gratis gratuit frei unlimited unl illimite unbegrenzt "
    "open closed settled withdrawn declined repudiated cancelled disputed missing awaited confidential ditto same "
    "notknown notavailable notapplicable notreported notadvised tobeconfirmed tobeadvised tobedetermined seenote "
    "noloss nolosses noclaim noclaims lossfree inconnu unbekannt".split()
)
_NUMBER_WORDS = frozenset(
    "a and half one two three four five six seven eight nine ten twenty thirty forty fifty hundred thousand "
    "million".split()
)
_SEQUENCES = (list, tuple)


@dataclass(frozen=True)
class Block:
    """A range's numbers in place, with NaN for its blanks and its header."""

    values: Floats
    header: int | None  # its position in `flat`
    titles: tuple[str, ...] = ()

    @property
    def flat(self) -> Floats:
        return self.values.ravel()

    @property
    def numbers(self) -> Floats:
        return self.values[~np.isnan(self.values)]

    def like(self, results: Floats) -> Value:
        """One result for each number, laid out as the range is, so that they line up beside it."""
        cells = np.full(self.values.shape, "", dtype=object)
        cells[~np.isnan(self.values)] = results.tolist()
        return cells.item() if cells.size == 1 else cells.tolist()  # type: ignore[no-any-return]


def as_rows(argument: Any) -> Rows:
    """Any argument as rows of cells. A flat list is a column."""
    if hasattr(argument, "tolist"):
        argument = argument.tolist()
    if not isinstance(argument, list | tuple):
        return [[argument]]
    return [list(row) if isinstance(row, _SEQUENCES) else [row] for row in argument] or [[None]]


def first_error(rows: Rows) -> str | None:
    for row in rows:
        for cell in row:
            if type(cell) is not float or cell - cell:
                if isinstance(cell, FormulaError):
                    return cell.code
                if isinstance(cell, str) and cell in ERROR_CODES:
                    return cell
                if isinstance(cell, float) and not math.isfinite(cell):
                    return "#NUM!"
    return None


def _is_value_word(cell: str) -> bool:
    spelt = set(words(cell))
    is_number = spelt <= _NUMBER_WORDS and bool(spelt - {"a"})
    return not key(cell) or key(cell) in _VALUE_WORDS or is_number or means_nil(cell, is_reserve=False)


def is_percentage(cell: Cell) -> bool:
    return isinstance(cell, str) and ("%" in cell or "％" in cell)


def is_heading(cell: Cell) -> bool:
    if not isinstance(cell, str) or _is_value_word(cell) or take_apart(cell):
        return False
    # A header may hold a year or "000s". Any other long number makes it a doubtful amount, such as "about 9000".
    rest = re.sub(r"\b(19|20)[0-9]{2}\b|(?<![0-9][,.' ])(?<![0-9])000", "", cell)
    return any(char.isalpha() for char in rest) and not re.search(r"[0-9]{3}|^[0-9]", rest)


def read_block(rows: Rows) -> Block:
    width = max(map(len, rows))
    flat = [cell for row in rows for cell in (row if len(row) == width else row + [None] * (width - len(row)))]
    others = [position for position, cell in enumerate(flat) if type(cell) is not float and cell is not None]
    for position in others:
        flat[position] = tidy(flat[position].item() if isinstance(flat[position], np.generic) else flat[position])
    first = next((position for position, cell in enumerate(flat) if cell is not None), None)
    header, titles = None, []
    if first is not None and len(flat) > 1:
        top = range(first, first + 1 if len(rows) == 1 else (first // width + 1) * width)
        if all(flat[position] is None or is_heading(flat[position]) for position in top):
            header, titles = first, [cell for cell in flat[top.start : top.stop] if cell is not None]
            flat[top.start : top.stop] = [None] * len(top)
    decimal = max(decimal_marks(flat[position] for position in others), default=None)
    for position in others:
        if (cell := flat[position]) is not None:
            try:
                mark = decimal or (typed_mark(cell) if len(flat) == 1 or "," not in str(cell) else None)
                flat[position] = read_number(cell, mark)
            except UnreadableError as error:
                where = f"Row {position // width + 1} of the range: " if len(rows) > 1 else ""
                cure = " Turn the text into numbers." if isinstance(error, AmbiguousError) else ""
                raise UnreadableError(f"{where}{error}{cure}") from None
    block = Block(np.array(flat, dtype=np.float64).reshape(len(rows), width), header, tuple(titles))
    if not block.numbers.size:
        raise UnreadableError("The range holds no number. Select the cells with the amounts.")
    return block


def paired(first: Block, second: Block, names: str) -> tuple[Floats, Floats]:
    """Two ranges side by side, without the rows where the first is blank."""

    def trimmed(block: Block, skip_header: bool) -> Floats:
        filled = np.flatnonzero(~np.isnan(block.flat))
        return block.flat[filled[0] if skip_header and block.header is not None else 0 : filled[-1] + 1]

    def faces_a_number(block: Block, other: Block) -> bool:
        return block.header is not None and not np.isnan(other.flat[block.header : block.header + 1]).all()

    ways = [(trimmed(first, True), trimmed(second, True))]
    if not (faces_a_number(first, second) or faces_a_number(second, first)):
        ways = [(first.flat, second.flat), (trimmed(first, False), trimmed(second, False)), *ways]
    for one, other in ways:
        if one.size == other.size:
            used = ~np.isnan(one)
            if np.isnan(other[used]).any():
                row = int(np.flatnonzero(used & np.isnan(other))[0]) + 1
                raise FormulaError("#VALUE!", f"{names}: row {row} has the first but not the second. Fill it in.")
            return one[used], other[used]
    raise FormulaError("#VALUE!", f"{names} do not line up. Select ranges that cover the same rows.")


def beside(first: Block, second: Block, names: str) -> Floats:
    """The second range's value beside each number of the first, with 0 for a blank."""
    values = np.nan_to_num(second.flat)
    if second.header is not None:
        values[: second.header + 1] = np.nan
    if first.flat.size == values.size and first.header is not None and second.flat[first.header] > 0:
        raise FormulaError("#VALUE!", f"{names} are a row out of step. Select ranges that cover the same rows.")
    return paired(first, Block(values.reshape(second.values.shape), second.header), names)[1]


def _starts_with_title(labels: list[str | None], field: str) -> bool:
    """Whether the first label is a header: said once, and the column's name, or a word over numbers."""
    first, *rest = [label for label in labels if label is not None] or [""]
    if first in rest or not is_heading(first):
        return False
    names = [label for label in rest if not means_no_event(label)]
    if field in fields_of(first):  # as "Event A" is, but then "Event B" is too
        is_one_of_many = any(field in fields_of(name) for name in set(names[:100]))
        return not is_one_of_many and not any(word.isdigit() or len(word) == 1 for word in words(first))
    return len(names) > 1 and all(name.isdigit() for name in names) and not any(map(str.isdigit, first))


def _require_level(block: Block, labels: list[str | None], names: str, field: str) -> None:
    """Refuse ranges that are a row out of step."""
    filled = np.flatnonzero([label is not None for label in labels])
    used, cure = np.flatnonzero(~np.isnan(block.flat)), "Select ranges that cover the same rows."
    if not filled.size:
        return
    first = str(labels[filled[0]])
    if filled[0] in used and _starts_with_title(labels, field):
        raise FormulaError("#VALUE!", f"{names} are a row out of step: {quoted(first)} is beside an amount. {cure}")
    is_name = not means_no_event(first) and (not is_heading(first) or labels.count(first) > 1)
    if filled[0] == block.header and is_name and not fields_of(first):
        raise FormulaError("#VALUE!", f"{names} are a row out of step: {quoted(first)} is beside a header. {cure}")
    shifts = set((filled - used).tolist()) if filled.size == used.size > 1 and filled[0] != block.header else set()
    if shifts in ({1}, {-1}):
        raise FormulaError("#VALUE!", f"{names} are a row out of step. {cure}")


def labelled(block: Block, labels: list[str | None], field: str, blank_ok: bool = False) -> tuple[Floats, list[str]]:
    """Numbers with the label beside each. Blank rows at the foot may differ; the tops must be level."""
    names = f"losses and {field}s"
    _require_level(block, labels, names, field)
    last = next((label for label in reversed(labels) if label is not None), "")
    if labels.count(last) == 1 and summary_label(last) == "total":
        raise FormulaError("#VALUE!", f"{names} take in the row {quoted(last)}. Leave it out.")
    used = np.flatnonzero(~np.isnan(block.flat))
    filled = [position for position, label in enumerate(labels) if label is not None]
    if (
        len(labels) != block.flat.size
        and (filled[-1:] != [used[-1]])
        and not (blank_ok and len(labels) > used[-1] >= max(filled, default=0))
    ):
        raise FormulaError("#VALUE!", f"{names} do not line up. Select ranges that cover the same rows.")
    if not blank_ok and (missing := [position for position in used.tolist() if labels[position] is None]):
        raise FormulaError("#VALUE!", f"{names}: row {missing[0] + 1} has the first but not the second. Fill it in.")
    return block.flat[used], [labels[position] or "" for position in used.tolist()]
