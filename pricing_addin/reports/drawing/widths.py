"""The widths of a page's columns, fitted to what they hold."""

import dataclasses
import itertools
import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

from pricing_addin.reports.drawing import formats, text_size
from pricing_addin.reports.drawing.looks import LINE_PIXELS, indent_of, type_size
from pricing_addin.reports.drawing.page import Box, Page

_LANDSCAPE = 1.5  # width over height, inside the margins
_OVERSTATED = 1.18  # the most by which our width of a line passes the true one
_DIGITS = str.maketrans("123456789", "0" * 9)  # they are of one width, which is then looked up and not added up


def pixels(widths: Sequence[float]) -> int:
    return sum(int(7 * width + 0.5) + 5 for width in widths)


@lru_cache(maxsize=8192)
def _number_width(value: float, number_format: str) -> float:
    text = formats.shown(value, number_format) if math.isfinite(value) else "unlimited"
    return text_size.width(text.translate(_DIGITS))


def _widest(page: Page) -> Iterator[tuple[int, Box]]:
    """The headers and numbers, each with its column. Of the long rows, only the numbers at either end."""
    for (_, column), box in page.boxes.items():
        if box.role == "header" or isinstance(box.value, int | float):
            yield column, box
    if rows := page.long_rows:
        for column, values in rows.columns.items():
            numbers = [value for value in values if isinstance(value, int | float)]
            for end in (min(numbers, default=None), max(numbers, default=None)):
                yield column, dataclasses.replace(page.boxes[rows.first - 1, column], value=end)


@lru_cache(maxsize=1024)
def _elbow_room(header: str, room: float) -> float:
    """The width to add, so that no line of a header that only just fits runs into its neighbour.

    An indent would do it, but Calc drops that of a right-aligned cell here and there, which leaves a column ragged.
    """
    words, wider = header.split(" "), room
    lines = (" ".join(words[first:last]) for first, last in itertools.combinations(range(len(words) + 1), 2))
    for width in sorted(text_size.width(line) * type_size("header") for line in lines):
        if wider - 0.5 < width < _OVERSTATED * wider:
            wider = math.ceil(2 * width + 1) / 2
    return wider - room


def fitted_widths(page: Page) -> list[float]:
    """The page's widths, grown so that no number turns into #### and no word of a header is cut in two."""
    widths = list(page.widths)
    for column, box in _widest(page):
        needed = 0.0
        if isinstance(box.value, int | float):
            # A formula's result may gain a digit or two when the user types.
            needed = _number_width(box.value, box.number_format) * type_size(box.role)
            needed += indent_of(box) + (2 if box.formula else 1)
        elif box.role == "header" and box.value:
            needed = max(map(text_size.width, str(box.value).split(" "))) * type_size(box.role) + indent_of(box) + 0.3
        if needed > widths[column]:
            widths[column] += max(math.ceil(2 * (needed - sum(widths[column : column + box.span]))) / 2, 0)
    if page.one_page and page.landscape:  # a tall page shrinks in print, which leaves room across it
        stretch = max(_LANDSCAPE * page.row * LINE_PIXELS / pixels(widths), 1)
        widths = [round(stretch * width, 1) for width in widths]
    headers = [(at, box) for (_, at), box in page.boxes.items() if box.role == "header" and box.align == "right"]
    for column, box in 2 * headers:  # room that is made for one can let an earlier one just fit
        widths[column] += _elbow_room(str(box.value), sum(widths[column : column + box.span]))
    return widths
