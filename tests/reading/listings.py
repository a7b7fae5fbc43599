"""One clean listing, and ways to write tables as files and read them back."""

import csv
import datetime
import io

import openpyxl
import pytest

from pricing_addin.errors import InputError
from pricing_addin.reading.formats.files import grids_of
from pricing_addin.reading.sheets.settings import flag_entries
from pricing_addin.reading.sheets.sources import Sources
from pricing_addin.reading.sheets.treaty import read_treaty

DATES = [
    datetime.date(*parts)
    for parts in (
        (2019, 3, 14),
        (2019, 11, 2),
        (2020, 1, 25),
        (2020, 7, 8),
        (2020, 8, 9),
        (2021, 5, 19),
        (2021, 12, 30),
    )
]
LOSSES = [1_250_000.5, 730_000, 2_400_300.25, 615_400, 888_000, 980_250.75, 5_100_000]
TOTAL = 11_963_951.5
CLEAN = [(date.year, loss) for date, loss in zip(DATES, LOSSES, strict=True)]
PLAIN = [["Year", "Loss"], *map(list, CLEAN)]
ROWS = [[f"C-{101 + n}", date, loss] for n, (date, loss) in enumerate(zip(DATES, LOSSES, strict=True))]
HEADER = ["Claim", "Date", "Loss"]


def text(rows, separator=",", encoding="utf-8", **dialect):
    stream = io.StringIO(newline="")
    csv.writer(stream, delimiter=separator, **dialect).writerows(rows)
    return stream.getvalue().encode(encoding)


def workbook(sheets, change=None):
    """Rows, or rows by sheet name. `change` is given the first sheet before the book is saved."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in (sheets if isinstance(sheets, dict) else {"Sheet1": sheets}).items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(book.worksheets[0])
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def grids(content, name="listing"):
    """Of a file's bytes, its text, or its rows."""
    data = content.encode() if isinstance(content, str) else content
    return grids_of(name, data if isinstance(data, bytes) else text(data))


def read(claims=PLAIN, *settings, columns=(), **others):
    files = {name.capitalize(): grids(one, name) for name, one in {"claims": claims, **others}.items()}
    return read_treaty(Sources((), files, (), list(flag_entries(settings)), columns), needs_layers=False)


def pairs(inputs):
    return [(claim.year, claim.loss) for claim in inputs.treaty.claims]


def claims_of(*arguments, **options):
    return pairs(read(*arguments, **options))


def notes(inputs, level="warning"):
    return "\n".join(note.message for note in inputs.reader.notes if note.level == level)


def refused(*arguments, **options):
    with pytest.raises(InputError) as caught:
        read(*arguments, **options)
    return str(caught.value)


def grouped(value, thousands=",", decimal=".", places=2):
    return f"{value:,.{places}f}".translate({ord(","): thousands, ord("."): decimal})
