"""Saving a button's file where the user chose in Excel's dialog."""

import itertools
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from urllib.parse import unquote

from pricing_addin.saving import save
from pricing_addin.saving.writing import check_writable, worded

_WEB = re.compile(r"https?://", re.IGNORECASE)


def deliver(file: Path, destination: str, replacing: bool) -> list[Sequence[object]]:
    """The records for VBA: a question to put to the user first, or where the file went."""
    if _WEB.match(destination):
        path = _free_place(unquote(destination.rpartition("/")[2]), file)
        save(path, _pieces(file))
        notice = (
            f"Excel gave a web address for that folder, as it does for OneDrive and SharePoint, and the file cannot "
            f"be written there. It was saved as {path}. Move it from there."
        )
        return [("saved", path), ("notice", notice)]
    path = Path(destination)
    with worded(path):
        check_writable(path)
        if path.exists() and not replacing:
            return [("question", f"{path} exists. Replace it?")]
    save(path, _pieces(file))
    return [("saved", path)]


def _free_place(name: str, file: Path) -> Path:
    folder = Path.home() / "Downloads" if (Path.home() / "Downloads").is_dir() else Path.home()
    stem = re.sub(r'[\\/<>:"|?*]', " ", name[: -len(file.suffix)]).strip() or file.stem
    paths = (folder / f"{stem}{f' ({n})' if n > 1 else ''}{file.suffix}" for n in itertools.count(1))
    return next(path for path in paths if not path.exists())


def _pieces(file: Path) -> Iterator[bytes]:
    with file.open("rb") as stream:
        yield from iter(lambda: stream.read(1 << 20), b"")
