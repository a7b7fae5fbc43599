"""Bands of size as people write them: "1m - 2.5m", "up to 500k", "over 10m" or "10m+"."""

import dataclasses
import math
import re
from functools import lru_cache
from typing import NamedTuple

from pricing_addin.reading.cells import Cell, UnreadableError, folded, key, quoted
from pricing_addin.reading.values import kinds
from pricing_addin.reading.values.kinds import Conventions
from pricing_addin.reading.values.numbers import Written, take_apart

_OVER = (
    r">=?|≥|over|above|(?:more|greater) than|exceeding|in excess of|xs|from|plus de|au[- ]dela de|superieure?s? a|"
    r"a partir de|de|uber|ueber|ab|von|mehr als|mas de|mayor (?:de|que|a)|desde|oltre|da|sopra"
)
_UNDER = (
    r"<=?|≤|up ?to|to|under|below|less than|not exceeding|moins de|jusqu.?a|inferieure?s? a|bis(?: zu)?|unter|hasta|"
    r"menos de|fino a"
)
_ONWARDS = (
    r"\+|>|(?:and|or|&|et|und|y|o|e)? ?(?:over|above|more|up|upwards|higher|greater|plus|mehr|mas|oltre)|max|maximum|"
    r"open|no limit|∞|\.\.\.?|" + "|".join(sorted(kinds.UNLIMITED_WORDS, key=len, reverse=True))
)
_BETWEEN = re.compile(r"-|\.\.+|;|<=? ?(?:x|si) ?<=?|<=?|≤|\b(?:up to|to|and|a|et|bis|hasta|y)\b")
_CURE = 'Write it like "1m - 2.5m", "up to 500k" or "over 10m".'


class Band(NamedTuple):
    """The texts of its bounds, with None for one that it leaves open."""

    low: str | None
    high: str | None


def _plain(text: str) -> str:
    return " ".join(re.sub("[\u2010-\u2015\u2212]", "-", folded(text[:120])).split())


def _is_amount(text: str) -> bool:
    written = take_apart(text)
    return bool(written and not written.percent and re.search("[0-9]", text) and "-" not in text and "+" not in text)


@lru_cache(maxsize=1024)
def band_of(text: str) -> Band | None:
    """Any number or letter that only ranks the band, as in "3. 1m - 2m", is passed over."""
    plain = re.sub(r"^(?:[0-9]{1,2}|[a-z])[.):] ", "", _plain(text))
    if interval := re.fullmatch(r"[(\[\]](.*)[)\]\[]", plain):
        plain = interval[1].replace(", ", ";")
    if (under := re.fullmatch(rf"(?:{_UNDER}) ?(.+)", plain)) and _is_amount(under[1]):
        return Band(None, under[1])
    rest = re.sub(rf"^(?:{_OVER}|between|entre) ?", "", plain)
    if (over := re.fullmatch(rf"(.+?) ?(?:- ?|to |; ?)?(?:{_ONWARDS}|-)", rest)) and _is_amount(over[1]):
        return Band(over[1], None)
    if rest != plain and _is_amount(rest):
        return Band(rest, None)
    for mark in _BETWEEN.finditer(rest):
        low, high = rest[: mark.start()].strip(), re.sub(rf"^(?:{_UNDER}) ?", "", rest[mark.end() :].strip())
        if _is_amount(low) and _is_amount(high):
            return Band(low, high)
    return None


def _value(written: Written, decimal: str | None) -> float:
    """With no decimal mark to go by, 2.500 is a whole amount and 2.500m is not."""
    if decimal in written.readings and not written.scaled:
        return written.readings[decimal]
    return (min if written.scaled else max)(written.readings.values())


def read_band(text: str, decimal: str | None, unit: float) -> tuple[float | None, float]:
    """`unit` is that of bounds that have none of their own."""
    band = band_of(text)
    if band is None:
        raise UnreadableError(f"{quoted(text)} is not a band. {_CURE}")
    low, high = (None if bound is None else take_apart(bound) for bound in band)
    start, end = (None if one is None else _value(one, decimal) * (1 if one.scaled else unit) for one in (low, high))
    if low and high and end and high.scaled and not low.scaled and (bare := take_apart(high.digits)):
        shared = _value(low, decimal) * end / min(bare.readings.values())  # as in "1 - 2.5m"
        start = float(f"{shared:.15g}") if shared <= end else start
    return start, math.inf if end is None else end


def _lower_bound(cell: Cell, conventions: Conventions) -> float:
    band = band_of(cell) if isinstance(cell, str) else None
    if isinstance(cell, str) and re.fullmatch(_UNDER, _plain(cell)):
        return 0.0
    return float(kinds.AMOUNT.parse(band.low if band and not band.high else cell, conventions))


def _upper_bound(cell: Cell, conventions: Conventions) -> float:
    band = band_of(cell) if isinstance(cell, str) else None
    if isinstance(cell, str) and (not key(cell) or re.fullmatch(_ONWARDS, _plain(cell))):
        return math.inf
    return float(kinds.AMOUNT.parse(band.high if band and not band.low else cell, conventions))


LOWER_BOUND = dataclasses.replace(kinds.AMOUNT, parse=_lower_bound)
UPPER_BOUND = dataclasses.replace(kinds.or_unlimited(kinds.AMOUNT, math.inf), parse=_upper_bound)
