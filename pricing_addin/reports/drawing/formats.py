"""Number formats that show enough digits in any money unit."""

import math
from collections.abc import Callable, Iterable

Format = str | Callable[[Iterable[object]], str]
"""A number format, or what chooses one for a column's values."""

WHOLE, YEAR, DATE, TEXT = "#,##0", "0", "yyyy-mm-dd", "@"
RATIO, FINE, PERCENT = "#,##0.00", "0.0000", "0.0%"


P_VALUE = '[<0.0001]"<0.0001";0.0000'
PAYBACK = '[>=100000]">99,999";#,##0.0'
ON_LINE = '[=0]0.00%;[<0.0001]"<0.01%";0.00%'


def _sizes(values: Iterable[object]) -> list[float]:
    return [abs(value) for value in values if isinstance(value, int | float) and 0 < abs(value) < math.inf]


def money(values: Iterable[object]) -> str:
    """Four digits of the largest amount and, within reason, two of the smallest."""
    sizes = _sizes(values)
    if all(size == int(size) for size in sizes):
        return WHOLE
    for_largest = 3 - math.floor(math.log10(max(sizes)))
    decimals = max(for_largest, min(1 - math.floor(math.log10(min(sizes))), for_largest + 3))
    return WHOLE if decimals <= 0 else "0.000E+00" if decimals > 9 else f"{WHOLE}.{'0' * decimals}"


def percent(values: Iterable[object]) -> str:
    """Three decimals, and more where the smallest rate would otherwise lose its digits."""
    smallest = min(_sizes(values), default=1.0)
    return f"0.{'0' * min(max(3, -1 - math.floor(math.log10(smallest))), 7)}%"


def short(value: float) -> str:
    """An amount for a label: 2.5m."""
    unit, word = next(((unit, word) for unit, word in ((1e9, "bn"), (1e6, "m"), (1e3, "k")) if value >= unit), (1, ""))
    return "unlimited" if math.isinf(value) else f"{value / unit:.4g}{word}"


def signed(number_format: str) -> str:
    """For a change: with its sign either way."""
    return f"+{number_format};-{number_format};{number_format}"


def shown(value: float, number_format: str) -> str:
    """The text that a spreadsheet shows for these formats."""
    if number_format in ("General", TEXT):
        return f"{value:.10g}"
    if number_format == P_VALUE:
        return "<0.0001" if value < 0.0001 else f"{value:.4f}"
    if number_format == PAYBACK:
        return ">99,999" if value >= 100_000 else f"{value:,.1f}"
    if number_format == ON_LINE:
        return "<0.01%" if 0 < value < 0.0001 else f"{value:.2%}"
    if number_format.startswith("+"):
        return "+" * (value > 0) + shown(value, number_format.rpartition(";")[2])
    if "E+" in number_format:
        return f"{value:.3E}"
    decimals = number_format.partition(".")[2].count("0")
    return format(value, f"{',' * (',' in number_format)}.{decimals}{'%' if '%' in number_format else 'f'}")
