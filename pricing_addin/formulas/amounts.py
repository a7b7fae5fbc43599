"""What gets into a range of amounts by mistake: a total, or a neighbouring column."""

import math

import numpy as np

from pricing_addin.formulas.ranges import Block
from pricing_addin.reading.cells import UnreadableError, quoted
from pricing_addin.reading.vocabulary import fields_of
from pricing_engine.arrays import Floats
from pricing_engine.notes import amount

MANY = 10  # amounts, of which one is not the sum of the rest by chance
_ROUND = 20  # steps, within which a few round figures such as 10, 20, 30 and 60 add up by chance
_YEARS = (1960, 2060)
_DATES = (32_874, 51_136)  # 1990 to 2040, as a spreadsheet holds them


def _is_sum(total: Floats | float, parts: Floats | float, tolerance: float = 1e-9) -> bool:
    return bool(np.all(np.abs(total - parts) <= tolerance * np.abs(total)))


def _total_of(line: Floats, least: int) -> float | None:
    """The amount that adds up `least` or more others. Among few it must come first or last, and be exact."""
    values = line[(line != 0) & ~np.isnan(line)]
    if values.size <= least:
        return None
    many = values.size > MANY
    largest = float(values.max() if many else max(values[0], values[-1]))
    if not many and (values % 1 == 0).all() and largest <= _ROUND * math.gcd(*map(int, values)):
        return None
    return largest if _is_sum(largest, values.sum() - largest, 1e-5 if many else 1e-9) else None


def _has_subtotals(values: Floats) -> bool:
    """Whether it is all groups that are each followed by their sum, with or without a grand total."""
    values = values[values != 0]
    if values.size > 6 and _is_sum(values[-1], values.sum() / 3):
        values = values[:-1]
    if values.size < 6 or not np.isclose(np.cumsum(values[-2::-1]), values[-1], rtol=1e-9, atol=0).any():
        return False
    running, members, groups = 0.0, 0, 0
    for value in values.tolist():
        if members and abs(value - running) <= 1e-9 * abs(value):
            running, members, groups = 0.0, 0, groups + (members > 1)
        else:
            running, members = running + value, members + 1
    return not members and groups > 1


def refuse_totals(block: Block, least: int) -> None:
    """`least` is the fewest amounts whose sum is taken for a total, rather than for chance."""
    numbers = block.numbers
    if (total := _total_of(numbers, least)) is not None:
        raise UnreadableError(
            f"{amount(total)} is the sum of the other figures, so it looks like a total. Leave it out of the range. "
            "If it is a true figure, change it by 0.01%."
        )
    if _has_subtotals(numbers):
        raise UnreadableError("The range holds subtotals, each the sum of the rows above it. Leave them out.")
    for lines in (block.values, block.values.T) if min(block.values.shape) > 1 else ():
        filled = np.nan_to_num(lines[~np.isnan(lines).all(axis=1)])
        if len(filled) > 2 and np.count_nonzero(filled[-1]) > 1 and _is_sum(filled[-1], filled[:-1].sum(axis=0)):
            raise UnreadableError(
                "The range's last row or column is the sum of the others. Select the amounts or their totals, not both."
            )


def _within(values: Floats, ends: tuple[int, int]) -> bool:
    return bool(values.size and ends[0] <= values.min() and values.max() <= ends[1] and (values % 1 == 0).all())


def are_years(values: Floats) -> bool:
    return _within(values, _YEARS) and bool((values % 50).any())


def _other_content(line: Floats) -> str | None:
    """What one of several columns holds, if it is not amounts."""
    values = line[~np.isnan(line)]
    if values.size >= 2 and are_years(values):
        return "years"
    if values.size >= 5 and _within(values, _DATES) and (values % 10).any():
        return "dates"
    return "running numbers" if values.size >= 4 and (np.diff(values) == 1).all() else None


def _move_together(first: Floats, second: Floats) -> bool:
    """Whether two columns give the same claims twice. Columns that are each sorted move together anyway."""
    both = (first > 0) & (second > 0)
    one, other = np.log(first[both]), np.log(second[both])
    if one.size < 4 or not (np.ptp(one) and np.ptp(other)):
        return False
    is_sorted = (np.diff(one) >= 0).all() or (np.diff(one) <= 0).all()
    return bool(
        np.ptp(one - other) < 1e-9 or (one.size >= MANY and not is_sorted and np.corrcoef(one, other)[0, 1] > 0.9)
    )


def refuse_years_beside(block: Block) -> None:
    """For a formula that answers each cell on its own, where any other neighbour is plain to see."""
    if block.values.shape[1] == 2:
        contents = [_other_content(column) for column in block.values.T]
        if contents.count("years") == 1:
            raise UnreadableError("Part of the range holds years. Select only the column with the amounts.")


def refuse_other_columns(block: Block) -> None:
    """Amounts may fill several columns, such as one for each branch, but then every column must hold them."""
    cure = "Select only the column with the amounts."
    values = block.values[~np.isnan(block.values).all(axis=1)]
    values = values[:, ~np.isnan(values).all(axis=0)]
    if min(values.shape) == 1:
        if values.size >= 5 and are_years(block.numbers):
            raise UnreadableError(f"The range holds years. {cure}")
        return
    fields = [(title, fields_of(title)) for title in block.titles]
    if len({frozenset(found) for _, found in fields}) > 1:
        for title, found in fields:
            if found and "loss" not in found:
                raise UnreadableError(f"The range takes in the column {quoted(title)}. {cure}")
    if are_years(values[0]) and (np.abs(np.diff(values[0])) == 1).all():
        raise UnreadableError("The range's first row holds years. Leave it out.")
    lines = values.T if len(values) > 2 or values.shape[1] <= 2 else values
    contents = [_other_content(line) for line in lines]
    if any(contents) and contents.count("dates") < len(lines):
        raise UnreadableError(f"Part of the range holds {next(filter(None, contents))}. {cure}")
    if len(lines) <= MANY and any(map(_move_together, lines, lines[1:])):
        raise UnreadableError(
            f"Two columns of the range move together, so they look like the same claims twice. {cure}"
        )
