"""The types of a formula's arguments, each with the way that it is read from cells."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np

from pricing_addin.formulas import amounts
from pricing_addin.formulas.ranges import Block, is_heading, is_percentage, read_block
from pricing_addin.formulas.results import FormulaError, Rows
from pricing_addin.reading.cells import Cell, UnreadableError, key, quoted, tidy, words
from pricing_addin.reading.values import kinds
from pricing_addin.reading.values.kinds import Conventions
from pricing_engine.arrays import Floats
from pricing_engine.laws.protocols import Count, Severity
from pricing_engine.laws.text import COUNTS, SEVERITIES, Law, parse_count, parse_law, parse_severity

_MOST_LAWS = 1_000
_ALONE = Conventions(alone=True)
_FREE = frozenset("free gratis gratuit gratuite frei kostenlos nil none zero".split())
_FAMILIES = {law.family for law in COUNTS + SEVERITIES}
_NO_LIMIT = kinds.UNLIMITED_WORDS | {"none", "nolimit"}
_RATE_TITLE = frozenset("rate rates reinstatement reinstatements premium premiums ap rip taux satz tasa tasso".split())


@dataclass(frozen=True)
class Reader:
    """How one type of argument is read. A reader may return None for "left out".

    `words` marks an optional argument for which 0 and "left out" differ, and names what to type for each.
    """

    read: Callable[[Rows], Any]
    words: str = ""


def _labels(rows: Rows) -> list[str | None]:
    cells = (tidy(cell) for row in rows for cell in row)
    return [None if cell is None else kinds.TEXT.read(cell, _ALONE).casefold() for cell in cells]


def _single(rows: Rows) -> Cell:
    if len(rows) > 1 or len(rows[0]) > 1:
        raise UnreadableError("This takes one value, not a range. Select a single cell.")
    cell = rows[0][0] if rows[0] else None
    return tidy(cell.item() if isinstance(cell, np.generic) else cell)


def one(read: Callable[[Any], Any], words: str = "", **meanings: Any) -> Reader:
    """A reader of a single cell. `meanings` are the words that may stand for a value."""

    def read_cell(rows: Rows) -> Any:
        cell = _single(rows)
        if cell is None:
            return None
        word = cell.lower() if isinstance(cell, str) else ""
        return meanings[word] if word in meanings else read(cell)

    return Reader(read_cell, words=words)


def _number(cell: Cell) -> float:
    return _ALONE.number(cell)


def _amount(cell: Cell) -> float:
    if is_percentage(cell):
        raise UnreadableError(f"{quoted(cell)} is a percentage. Give the amount itself.")
    return _number(cell)


def _positive(cell: Cell) -> float:
    if (value := _amount(cell)) <= 0:
        raise FormulaError("#NUM!", f"It is {value:g}. Give a number above 0.")
    return value


def _whole(cell: Cell) -> int:
    value = _amount(cell)
    if not (0 <= value <= 1e15 and value == int(value)):
        raise FormulaError("#NUM!", f"It is {value:g}. Give a whole number, 0 or more.")
    return int(value)


def _law_text(cell: Cell) -> str:
    if not isinstance(cell, str):
        raise UnreadableError(f"{quoted(cell)} is not a law. Give its text, or build it with LAW.")
    return cell


def _rates(rows: Rows) -> tuple[float, ...] | None:
    if len(rows) == len(rows[0]) == 1:
        cell = _single(rows)
        return None if cell is None else kinds.RATES.read(cell, _ALONE)
    if all(tidy(cell) is None for row in rows for cell in row):
        return None
    cells = [tidy(cell.item() if isinstance(cell, np.generic) else cell) for row in rows for cell in row]
    cells = [0.0 if isinstance(cell, str) and key(cell) in _FREE else cell for cell in cells]
    block = read_block([cells] if len(rows) == 1 else [[cell] for cell in cells])
    rates = block.flat[0 if block.header is None else block.header + 1 :]
    for title in block.titles:
        # One rate serves every reinstatement, so no count would show that the word above it was a rate too.
        spelt = set(words(title))
        if spelt & _FREE or (rates.size == 1 and not spelt & _RATE_TITLE):
            raise UnreadableError(
                f'{quoted(title)} is not a rate. Type one like 100%, or "free", or leave the cell out.'
            )
    return tuple(np.nan_to_num(rates).tolist())  # a blank rate is free


def _amounts(rows: Rows) -> Block:
    """Any range of money. A whole range of percentages is loss ratios, but one among amounts is a slip."""
    block = read_block(rows)
    shares = [
        cell for row in rows for cell in row if type(cell) is str and is_percentage(cell) and not is_heading(cell)
    ]
    if shares and (len(shares) < block.numbers.size or len(shares) == 1):
        raise UnreadableError(f"{quoted(shares[0])} is a percentage. Give the amount itself.")
    amounts.refuse_years_beside(block)
    return block


def _losses(rows: Rows, least_summed: int = 3) -> Block:
    """A range whose amounts are taken together, so that a total or another column would count as losses."""
    block = _amounts(rows)
    amounts.refuse_other_columns(block)
    amounts.refuse_totals(block, least_summed)
    if block.numbers.max() <= 0 > block.numbers.min():
        raise FormulaError("#NUM!", "No loss is above 0, and some are negative. Give losses as positive amounts.")
    return block


def _policies(rows: Rows) -> Block:
    block = _amounts(rows)
    counts, cure = block.numbers, "Give the numbers of policies with 0, 1, 2... claims"
    if counts.size > 2 and (counts == np.arange(counts.size)).all():
        raise UnreadableError(f"These are the numbers of claims. {cure}.")
    if counts.size >= 2 * amounts.MANY and counts.max() < counts.size / 2 and counts[0] < counts.sum() / 4:
        raise UnreadableError(f"This looks like a row for each policy. {cure}, which COUNTIF finds.")
    if np.count_nonzero(counts) > 2 and counts[-1] == counts[:-1].sum():
        raise UnreadableError("The last figure is the sum of the others, so it looks like a total. Leave it out.")
    amounts.refuse_totals(block, 3)
    return block


def _policy_limits(rows: Rows) -> Block | None:
    """A policy with no limit has 0 here."""
    cells = [[0.0 if isinstance(cell, str) and key(cell) in _NO_LIMIT else cell for cell in row] for row in rows]
    if all(tidy(cell) is None for row in cells for cell in row):
        return None
    return _amounts(cells)


def _without_gaps(cells: list[Any]) -> list[Any]:
    """For ranges that are paired by position, where a dropped blank would shift the rows after it."""
    while cells and cells[-1] is None:
        cells.pop()
    if None in cells:
        raise UnreadableError(f"Row {cells.index(None) + 1} of the range is blank. Fill it in, or close the gap.")
    return cells


def _weights(rows: Rows) -> Floats:
    _without_gaps([tidy(cell) for row in rows for cell in row])
    return read_block(rows).numbers


def _laws(parse: Callable[[str], Any]) -> Reader:
    def read(rows: Rows) -> list[Any]:
        cells = _without_gaps([tidy(cell) for row in rows for cell in row])
        if (
            len(cells) > 1
            and is_heading(cells[0])
            and not set("(=") & set(str(cells[0]))
            and key(cells[0]) not in _FAMILIES
        ):
            del cells[0]
        if not 0 < len(cells) <= _MOST_LAWS:
            raise UnreadableError(f"There are {len(cells):,} laws. Give from 1 to {_MOST_LAWS:,}.")
        return [parse(_law_text(cell)) for cell in cells]

    return Reader(read)


def choice(*names: str, **aliases: str) -> Reader:
    kind = kinds.choice(*names, **aliases)
    return one(lambda cell: kind.read(cell, _ALONE))


Numbers = Annotated[Floats, Reader(lambda rows: _losses(rows).numbers)]
LossRange = Annotated[Block, Reader(_losses)]
DatedLosses = Annotated[Block, Reader(lambda rows: _losses(rows, amounts.MANY))]
Amounts = Annotated[Block, Reader(_amounts)]
Policies = Annotated[Block, Reader(_policies)]
PolicyLimits = Annotated[Block | None, Reader(_policy_limits)]
Range = Annotated[Block, Reader(read_block)]
Number = Annotated[float, one(_number)]
Amount = Annotated[float, one(_amount)]
Positive = Annotated[float, one(_positive)]
Whole = Annotated[int, one(_whole)]
Text = Annotated[str, one(str)]
Limit = Annotated[float, one(_amount, unlimited=math.inf)]
RatioLimit = Annotated[float, one(_number, unlimited=math.inf)]
Deductible = Annotated[float, one(_amount, none=0.0)]
AnnualLimit = Annotated[float | None, one(_amount, unlimited=None, none=None)]
Threshold = Annotated[
    float | None, one(_amount, '"auto" for the automatic threshold, or "none" for 0', auto=None, none=0.0)
]
Reinstatements = Annotated[int | None, one(_whole, '"unlimited", or "none" for 0', unlimited=None, auto=None, none=0)]
ExposureError = Annotated[float, one(_number, '"auto" for 50%, or "none" for 0', auto=None, none=0.0)]
Rates = Annotated[tuple[float, ...] | None, Reader(_rates)]
OptionalNumber = Annotated[float | None, one(_number)]
OptionalWhole = Annotated[int | None, one(_whole)]
SeverityLaw = Annotated[Severity, one(lambda cell: parse_severity(_law_text(cell)))]
MarketLaw = Annotated[Severity | None, one(lambda cell: parse_severity(_law_text(cell)), none=None)]
CountLaw = Annotated[Count, one(lambda cell: parse_count(_law_text(cell)))]
AnyLaw = Annotated[Law, one(lambda cell: parse_law(_law_text(cell)))]
Labels = Annotated[list[str | None], Reader(_labels)]
CountLaws = Annotated[list[Count], _laws(parse_count)]
SeverityLaws = Annotated[list[Severity], _laws(parse_severity)]
OptionalNumbers = Annotated[Floats | None, Reader(_weights)]
OptionalLabels = Annotated[list[str | None] | None, Reader(_labels)]
ReinstatementCount = Annotated[float, one(_whole, '"unlimited", or "none" for 0', unlimited=math.inf, none=0)]
Item = Annotated[str | None, one(str)]
