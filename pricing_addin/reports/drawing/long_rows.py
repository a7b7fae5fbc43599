"""The rows of a very long table, written straight into a finished workbook.

XlsxWriter keeps an object for every cell until it closes, which for a long listing costs more time and memory than
all the rest of a price.
"""

import datetime
import io
import math
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from html import escape

from pricing_addin.reading.cells import Cell, column_letters
from pricing_addin.reports.drawing.page import LongRows

_AT_ONCE = 20_000  # rows
_DAY_ZERO = datetime.date(1899, 12, 30).toordinal()
_UNSAFE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")

Styled = tuple[LongRows, Mapping[int, int]]
"""With each column's number among the workbook's styles."""


def with_long_rows(workbook: bytes, sheets: Mapping[int, Styled]) -> bytes:
    """`sheets` is by position. Each must have a row below its long ones, which marks where they go."""
    parts, stream = {f"xl/worksheets/sheet{at + 1}.xml": styled for at, styled in sheets.items()}, io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook)) as old,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as new,
    ):
        for name in old.namelist():
            content = old.read(name)
            with new.open(name, "w") as part:
                if name in parts:
                    rows = parts[name][0]
                    place = content.index(b'<row r="%d"' % (rows.first + rows.count + 1))
                    part.write(content[:place])
                    part.writelines(_xml(*parts[name]))
                    content = content[place:]
                part.write(content)
    return stream.getvalue()


def _xml(rows: LongRows, styles: Mapping[int, int]) -> Iterator[bytes]:
    for start in range(0, rows.count, _AT_ONCE):
        numbers = range(rows.first + start + 1, rows.first + min(start + _AT_ONCE, rows.count) + 1)
        columns = [
            _cells(column_letters(at), numbers, styles[at], rows.columns[at][start : start + _AT_ONCE])
            for at in sorted(rows.columns)
        ]
        lines = zip((f'<row r="{number}">' for number in numbers), *columns, strict=True)
        yield ("</row>".join(map("".join, lines)) + "</row>").encode()


def _cells(letters: str, numbers: range, style: int, values: Sequence[Cell]) -> list[str]:
    start, middle = f'<c r="{letters}', f'" s="{style}"'
    return [f"{start}{number}{middle}{_content(value)}" for number, value in zip(numbers, values, strict=True)]


def _content(value: Cell) -> str:
    if isinstance(value, int | float):
        return f"><v>{float(value)!r}</v></c>".replace(".0<", "<") if math.isfinite(value) else _content("unlimited")
    if isinstance(value, datetime.date):
        return f"><v>{value.toordinal() - _DAY_ZERO}</v></c>"
    if not value:
        return "/>"
    text = _UNSAFE.sub(lambda found: f"_x{ord(found[0]):04X}_", escape(value[:32_767], quote=False))
    return f' t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'
