"""Files turned into grids. A file's kind is told from its content, not its name."""

import io
import zipfile
from collections.abc import Callable
from pathlib import Path

from pricing_addin.errors import InputError, shortage
from pricing_addin.reading.cells import Grid
from pricing_addin.reading.formats.text import most_bytes, read_text
from pricing_addin.reading.limits import MAX_BYTES, check_size

Wanted = Callable[[list[str]], list[str]]
"""Chooses among a workbook's sheet names."""

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


def read_grids(path: Path, wanted: Wanted = list) -> list[Grid]:
    """A workbook's wanted sheets, or the one grid of a text file."""
    try:
        with path.open("rb") as stream:
            limit = most_bytes(stream.peek(1000))
            check_size(str(path), path.stat().st_size, limit, "bytes")
            data = stream.read(-1 if path.is_file() else limit + 1)  # a pipe has no size
        check_size(str(path), len(data), limit, "bytes")
    except OSError as error:
        cure = "Close it if it is open" if isinstance(error, PermissionError) else "Check its name and folder"
        raise InputError(f"{path}: the file cannot be read ({error.strerror}). {cure}.") from None
    return grids_of(path.name, data, wanted)


def grids_of(name: str, data: bytes, wanted: Wanted = list) -> list[Grid]:
    if not data.strip():
        raise InputError(f"{name}: the file is empty. Give one that holds the table.")
    if not data.startswith((b"PK\x03\x04", _COMPOUND_FILE)):
        return [read_text(name, data)]
    if data.startswith(_COMPOUND_FILE) and "EncryptedPackage".encode("utf-16-le") in data:
        raise InputError(f"{name}: the workbook has a password. Save a copy without one.")
    try:
        return _reader(name, data)(data, wanted)
    except (InputError, MemoryError, ImportError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # the libraries raise anything for a damaged file, and a Rust panic is no Exception
        raise InputError(
            f"{name}: the workbook is damaged, locked or of an unknown kind. Open it, and save it as .xlsx."
        ) from None


def _reader(name: str, data: bytes) -> Callable[[bytes, Wanted], list[Grid]]:
    """Each format's library is loaded only when it is needed."""
    parts = []
    if not data.startswith(_COMPOUND_FILE):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_size(name, sum(entry.file_size for entry in archive.infolist()), MAX_BYTES, "bytes once unpacked")
            parts = archive.namelist()
    if not parts:
        from pricing_addin.reading.formats.xls import read_xls

        return read_xls
    if "content.xml" in parts:
        from pricing_addin.reading.formats.ods import read_ods

        return read_ods
    if "xl/workbook.bin" in parts:
        try:
            from pricing_addin.reading.formats.xlsb import read_xlsb
        except ImportError as error:  # it is compiled, and a locked-down computer may not load it
            cause = f"the reader of .xlsb files cannot be loaded ({error})"
            raise InputError(shortage(error) or f"{name}: {cause}. Open the workbook, and save it as .xlsx.") from None

        return read_xlsb
    from pricing_addin.reading.formats.xlsx import read_xlsx

    return read_xlsx
