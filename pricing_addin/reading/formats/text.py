"""Text files, whatever their encoding and separator."""

import codecs
import csv
import dataclasses
import io
import re
import warnings
from collections import Counter

import numpy as np

from pricing_addin.errors import InputError
from pricing_addin.reading.cells import Grid, key
from pricing_addin.reading.formats.html import read_html
from pricing_addin.reading.limits import MAX_BYTES, MAX_CELLS, MAX_ROWS, MAX_TABLE_BYTES, SPARE_ROWS, check_size
from pricing_addin.reading.values.dates import is_year_or_date
from pricing_addin.reading.values.numbers import take_apart
from pricing_addin.reading.vocabulary import is_known_header

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = {
    "cp1252": "Windows Western",
    "mac_roman": "Mac Roman",
    "cp850": "DOS Western",
    "iso8859_15": "Latin-9",
    "utf-8": "UTF-8 with stray bytes",
}
_USUAL = set("éèêàâçùûôîïëäöüßñáíóúòìøåæÉÄÖÜÑ€£°º\xa0’–")
_SEPARATORS = "\t;|,"
_NOT_A_TABLE = re.compile(r'(?i)\s*(<[?!]|<(html|head|meta|body|table|style|div|workbook)\b|\[?\s*\{\s*["\\]|%PDF)')
_QUOTED_CELL = re.compile(r'(?<![^\t;|,\r\n])"[^"]{0,1000}"')


def read_text(name: str, data: bytes) -> Grid:
    if grid := _plain_numbers(name, data):
        return grid
    check_size(name, len(data), MAX_BYTES, "bytes")
    check_size(name, max(data.count(b"\n"), data.count(b"\r")) - SPARE_ROWS, MAX_ROWS, "rows")
    text, remark = _decode(name, data)
    if text.lstrip().startswith("<") and re.search(r"(?i)<t[dh][ >]", text):
        return dataclasses.replace(read_html(name, text), remark=remark)
    if _NOT_A_TABLE.match(text) or "\0" in text:
        raise InputError(
            f"{name}: this is neither a workbook nor a table in text. Open it, and save it as .xlsx or CSV."
        )
    if declared := re.match(r'"?sep=([^"\r\n])"?[^\r\n]*', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        unbroken = _QUOTED_CELL.sub(lambda cell: " ".join(cell[0].splitlines()), text[:100_000])
        separator = _separator(re.split(r"\r\n?|\n", unbroken)[:200])
    check_size(name, text.count(separator) if separator != " " else len(text) // 4, MAX_CELLS, "cells")
    rows = _rows(name, text, separator)
    if _has_row_names(text, rows, separator):
        rows[0].insert(0, "")
        remark = ", and ".join(filter(None, (remark, "its first column is taken as row names, which have no header")))
    return Grid(name, rows, separator, remark=remark)


def _has_row_names(text: str, rows: list[list[str]], separator: str) -> bool:
    """As R writes a table: each row has one cell more than the header, and starts with its own name or number."""
    body = [row for row in rows[1:200] if any(row)]
    if len(body) < 2 or any(len(row) != len(rows[0]) + 1 for row in body) or not any(row[-1] for row in body):
        return False
    names = [row[0] for row in body]
    is_quoted = all(line.startswith('"') for line in text[:100_000].splitlines()[:3])
    is_counted = names == [str(number) for number in range(1, len(body) + 1)]
    are_numbers = all(map(str.isdecimal, names)) and len(set(names)) == len(names)
    return (is_quoted and are_numbers and not 1900 < int(names[0]) < 2200) or (is_counted and separator in " \t")


def _year_table_header(data: bytes) -> list[str] | None:
    header = data[:1000].partition(b"\n")[0].decode("utf-8-sig", "replace").strip().split(",")
    return header if {"period", "periodweight", "loss"} <= set(map(key, header)) else None


def most_bytes(start: bytes) -> int:
    """The limit for a file that starts so."""
    return MAX_TABLE_BYTES if _year_table_header(start) else MAX_BYTES


def _plain_numbers(name: str, data: bytes) -> Grid | None:
    """A catastrophe model's table can have millions of rows, which numpy reads in a fraction of the memory."""
    if not (header := _year_table_header(data)):
        return None
    try:
        with warnings.catch_warnings(action="error"):
            numbers = np.loadtxt(
                io.BytesIO(data), delimiter=",", skiprows=1, ndmin=2, comments=None, encoding="latin-1"
            )
    except (ValueError, UserWarning):
        return None  # the general reader will name the cell
    return Grid(name, [header], ",", numbers=numbers) if numbers.shape[1] == len(header) else None


def _decode(name: str, data: bytes) -> tuple[str, str]:
    """The text, and a remark if its encoding had to be guessed."""
    encoding, remark = next((codec for mark, codec in _MARKS.items() if data.startswith(mark)), ""), ""
    start = data[:2000].rstrip(b"\0")
    if not encoding and start.count(0) > len(start) / 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"{name}: the text is damaged, or is not text. Save it again as CSV UTF-8.") from None
        encoding = max(_CODE_PAGES, key=lambda page: _plausibility(data[:500_000].decode(page, "replace")))
        text, remark = (
            data.decode(encoding, "replace"),
            f"it is not UTF-8 throughout, and is read as {_CODE_PAGES[encoding]}",
        )
    return text.lstrip("\ufeff").rstrip("\0\x1a"), remark


def _plausibility(text: str) -> tuple[int, int]:
    """How many accented words of headers a code page gives, and how many usual letters."""
    accented = {word for word in re.findall(r"[^\W\d_]+", text[:5000]) if len(word) > 2 and not word.isascii()}
    known = [word for word in accented if is_known_header(word) and (word[1:].islower() or word.isupper())]
    return len(known), sum(map(text.count, _USUAL))


def _separator(lines: list[str]) -> str:
    """The one that uncovers the most headers, then the one that gives the most rows of one width. Else spaces."""

    def merit(separator: str) -> tuple[int, int]:
        rows = [
            re.sub(r'"[^"]*"', lambda cell: cell[0].replace(separator, " "), line).split(separator) for line in lines
        ]
        split = [row for row in rows if len(row) > 1]
        headers = max((sum(map(is_known_header, row[:60])) for row in split[:40]), default=0)
        return headers, max(Counter(map(len, split)).values(), default=0)

    best = max(_SEPARATORS, key=merit)
    spaced = any(sum(map(is_known_header, cells)) >= 2 for line in lines[:40] if len(cells := line.split()) < 60)
    spaced = spaced or bool(re.fullmatch(r'"[^"]*"( "[^"]*")+', lines[0]))
    one_column = any(is_known_header(line) for line in lines[:40])
    headers, rows = merit(best)
    return best if headers or (rows and not spaced and not one_column) else " " if spaced else "\t"


def _rows(name: str, text: str, separator: str) -> list[list[str]]:
    if separator == " " and not text.startswith('"'):
        lines = re.split(r"\r\n?|\n", text)
        gap = r"\s{2,}" if sum("  " in line.strip() for line in lines[:200]) > len(lines[:200]) / 2 else r"\s+"
        return [re.split(gap, line.strip()) for line in lines]
    mark = re.escape(separator)
    text = re.sub(rf'" +(?={mark}|\r|\n|$)', '"', text)  # padding after a quoted cell
    text = re.sub(rf'(?m)(?:^|(?<={mark}))=(?="[^"]*"(?:{mark}|\r|$))', "", text)  # ="007" keeps leading zeros in Excel
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True)
    rows: list[list[str]] = []
    try:
        for row in reader:
            # A stray quote can swallow the rows after it into one cell.
            if reader.line_num > len(rows) + 1 and any(_holds_rows(cell, separator, len(row)) for cell in row):
                raise csv.Error
            rows.append(row)
    except csv.Error:
        raise InputError(
            f'{name}, row {len(rows) + 1}: a quotation mark (") is out of place or never closed. Correct it.'
        ) from None
    return rows


def _holds_rows(cell: str, separator: str, width: int) -> bool:
    """A row has a figure of its own among its cells, and a long sentence has none."""
    rows = (line.split(separator) for line in cell.splitlines()[1:])
    return any(take_apart(text) or is_year_or_date(text) for row in rows if len(row) >= max(width, 2) for text in row)
