"""A web page's tables, as claims systems export them under the name .xls."""

import contextlib
import re
from html.parser import HTMLParser

from pricing_addin.reading.cells import Cell, Grid, Merged
from pricing_addin.reading.formats.sparse import GridBuilder

_WIDEST_SPAN = 300
_BREAKS = frozenset("br p div h1 h2 h3 h4 h5 h6 li caption".split())


class _Page(HTMLParser):
    """One sheet, with a blank row after each table and a row for each line outside them. End tags are optional."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.built = GridBuilder(name)
        self.row = self.column = 0
        self.cells: dict[int, Cell] = {}
        self.text: list[str] = []
        self.cell: dict[str, str | None] | None = None  # the attributes of the one that is open
        self.covered: dict[int, int] = {}  # by column, the last row of a cell that spans rows
        self.is_unseen = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.is_unseen = tag in ("style", "script", "title", "xml") or (self.is_unseen and tag not in ("body", "table"))
        if tag in ("td", "th"):
            self._end_cell()
            self.cell = dict(attrs)
        else:
            self._break(tag)
        if tag == "tr" and re.search(r"display: ?none", dict(attrs).get("style") or ""):
            self.built.hidden.add(self.row)

    def handle_endtag(self, tag: str) -> None:
        self.is_unseen = self.is_unseen and tag not in ("style", "script", "title", "xml")
        if tag in ("td", "th"):
            self._end_cell()
        else:
            self._break(tag)
            self.row += tag == "table"

    def handle_data(self, data: str) -> None:
        if not self.is_unseen:
            self.text.append(data)

    def _break(self, tag: str) -> None:
        if tag in ("tr", "table") or (tag in _BREAKS and self.cell is None):
            self.end_row()
        elif tag in _BREAKS:
            self.text.append(" ")

    def _end_cell(self) -> None:
        value: Cell = " ".join("".join(self.text).split()) or None
        attributes, self.cell, self.text = self.cell, None, []
        if attributes is None and value is None:
            return
        attributes = attributes or {}
        with contextlib.suppress(ValueError):  # Excel keeps the unrounded number beside what it shows
            value = float(attributes.get("x:num") or "")
        across, down = (_span(attributes.get(name)) for name in ("colspan", "rowspan"))
        while self.covered.get(self.column, -1) >= self.row:
            self.column += 1
        if value is not None:
            self.cells[self.column] = value
        across = min(across, _WIDEST_SPAN)
        if down > 1:
            self.built.merged.append(Merged(self.row, self.row + down - 1, self.column))
            self.covered |= dict.fromkeys(range(self.column, self.column + across), self.row + down - 1)
        self.column += across

    def end_row(self) -> None:
        self._end_cell()
        self.built.put(self.row, self.cells)
        self.row, self.column, self.cells = self.row + bool(self.column), 0, {}


def _span(text: str | None) -> int:
    return max(int(text), 1) if text and text.isdecimal() and len(text) < 7 else 1


def read_html(name: str, text: str) -> Grid:
    page = _Page(name)
    page.feed(text)
    page.close()
    page.end_row()
    return page.built.grid()
