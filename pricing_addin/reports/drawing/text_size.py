"""The room that text takes in Calibri, in widths of a digit, which is the unit of a column's width."""

import math
import unicodedata
from functools import lru_cache

_NARROW = {**dict.fromkeys(" iljI.,:;'", 0.5), **dict.fromkeys("tfr()-/", 0.7), **dict.fromkeys("scz", 0.82)}
_WIDE = dict.fromkeys("mwMW%&", 1.6)
_WIDTHS = _NARROW | _WIDE
_SPARE = 1.06  # a screen draws text a little wider than a printer


@lru_cache(maxsize=8192)
def width(text: str) -> float:
    return _SPARE * sum(
        _WIDTHS.get(c) or (2.0 if unicodedata.east_asian_width(c) in "WF" else 1.2 if c.isupper() else 1.0)
        for c in text
    )


@lru_cache(maxsize=8192)
def lines(text: str, room: float) -> int:
    """How many lines it wraps to."""
    count, used = 0, math.inf
    for word in text.split():
        size = width(word)
        used += width(" ") + size
        if used > room:
            count, used = count + math.ceil(size / room), size % room or room
    return max(count, 1)
