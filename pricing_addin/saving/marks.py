"""Knowing a file that a run wrote, and whether anyone has changed it since. Only an unchanged one may be replaced."""

import io
import os
import re
import zipfile
import zlib
from html import unescape
from pathlib import Path
from xml.etree import ElementTree

OUTPUT_PROPERTY = "pricing-addin output"
SEALED_PROPERTY = "pricing-addin sealed"
SUMMARY_SHEETS = ("Renewal", "Totals", "Warnings")
FILLED_MARK = b"pricing-addin output"  # a filled template's zip comment, which saving it in a spreadsheet removes
PDF_MARK = b"%pricing-addin output\n"
OFFER_MARK = b"%pricing-addin offer\n"  # so that an offer and a quote never replace each other unasked
_DATES = "{http://purl.org/dc/terms/}"
_WRITER = b"<AppVersion>12.0000</AppVersion>"  # as XlsxWriter signs a file
_UNREADABLE = (OSError, KeyError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error, ElementTree.ParseError)


def _seal(archive: zipfile.ZipFile) -> bytes:
    parts = sorted((part.filename, part.CRC) for part in archive.infolist() if part.filename.startswith("xl/"))
    return b"pricing-addin %08x" % zlib.crc32(repr(parts).encode())


def sealed(workbook: bytes) -> bytes:
    """With a checksum of its sheets as the zip comment, which any change drops or outdates."""
    stream = io.BytesIO(workbook)
    with zipfile.ZipFile(stream, "a") as archive:
        archive.comment = _seal(archive)
    return stream.getvalue()


def sheets_of_output(path: Path) -> list[str]:
    """The sheets of a workbook that began as a run's output, whatever became of it. Any other file has none."""
    try:
        with zipfile.ZipFile(path) as archive:
            marked = OUTPUT_PROPERTY.encode() in archive.read("docProps/custom.xml")
            names = re.findall(r'<(?:\w+:)?sheet [^>]*?name="([^"]*)"', archive.read("xl/workbook.xml").decode())
    except _UNREADABLE:
        return []
    return list(map(unescape, names)) if marked else []


def is_our_workbook(path: Path) -> bool:
    """Whether a run wrote this file as its output, and nothing has saved it since."""
    try:
        with zipfile.ZipFile(path) as archive:
            properties = archive.read("docProps/custom.xml")
            if SEALED_PROPERTY.encode() in properties:
                return archive.comment == _seal(archive)
            return OUTPUT_PROPERTY.encode() in properties and _is_as_first_written(archive)
    except _UNREADABLE:
        return False


def is_our_sheet(path: Path, name: str) -> bool:
    """The same, of an output that holds that sheet alone, so that an offer never replaces a priced workbook."""
    return is_our_workbook(path) and sheets_of_output(path) == [name]


def _is_as_first_written(archive: zipfile.ZipFile) -> bool:
    """The first release set no seal. A spreadsheet that saves a file changes its date or the program that it names."""
    core = ElementTree.fromstring(archive.read("docProps/core.xml"))
    same_date = core.findtext(f"{_DATES}created") == core.findtext(f"{_DATES}modified")
    return same_date and _WRITER in archive.read("docProps/app.xml")


def is_our_offer(path: Path) -> bool:
    return is_marked(path, (OFFER_MARK,)) or is_our_sheet(path, "Offer")


def is_marked(path: Path, marks: tuple[bytes, ...] = (FILLED_MARK, PDF_MARK)) -> bool:
    """Whether a filled template or a PDF still ends as a run left it."""
    try:
        with path.open("rb") as stream:
            stream.seek(-len(PDF_MARK), os.SEEK_END)
            return stream.read().endswith(marks)
    except OSError:
        return False
