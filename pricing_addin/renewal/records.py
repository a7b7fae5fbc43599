"""A priced workbook's own record of what it was made from, which lets a second run skip it.

The record is a part of the output file, so the two are written together or not at all. A spreadsheet drops the part
when it saves the file.
"""

import io
import json
import zipfile
import zlib
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

_PART = "docProps/pricing-record.xml"
_UNREADABLE = (OSError, KeyError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error, ElementTree.ParseError)


def with_record(workbook: bytes, record: dict[str, Any]) -> bytes:
    element = ElementTree.Element("record")
    element.text = json.dumps(record, allow_nan=False)
    stream = io.BytesIO(workbook)
    with zipfile.ZipFile(stream, "a") as archive:
        archive.writestr(zipfile.ZipInfo(_PART), ElementTree.tostring(element), zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def read_record(path: Path) -> dict[str, Any] | None:
    try:
        with zipfile.ZipFile(path) as archive:
            record = json.loads(ElementTree.fromstring(archive.read(_PART)).text or "")
    except _UNREADABLE:
        return None
    return record if isinstance(record, dict) else None
