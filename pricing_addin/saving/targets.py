"""Refusing, before any work is done, a place that must not or cannot be written."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path

from pricing_addin.errors import InputError
from pricing_addin.saving.marks import is_our_workbook, sheets_of_output
from pricing_addin.saving.writing import check_writable, worded


def check_target(
    path: Path,
    suffix: str,
    inputs: Iterable[Path],
    force: bool,
    is_ours: Callable[[Path], bool] = is_our_workbook,
    elsewhere: str = "choose another name",
) -> None:
    """Call it again just before writing, since someone may have saved the file during the work."""
    with worded(path):
        if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
            raise InputError(f"{path}: this is an input, which is never overwritten. Choose another name.")
        if path.is_dir():
            raise InputError(f"{path}: this is a folder. Give the name of a file in it.")
        if path.suffix.lower() != suffix:
            raise InputError(f"{path}: the name must end in {suffix}. Change it.")
        if not path.absolute().parent.is_dir():
            raise InputError(f"{path}: the folder {path.parent} does not exist. Create it, or choose another.")
        check_writable(path)
        if path.exists() and not force:
            _check_replaceable(path, is_ours, elsewhere)


def _check_replaceable(path: Path, is_ours: Callable[[Path], bool], elsewhere: str) -> None:
    for lock in (path.with_name(f"~${path.name}"), path.with_name(f".~lock.{path.name}#")):
        if os.path.exists(lock):
            raise InputError(
                f"{path}: the file is open in a spreadsheet. Close it; if it is closed already, delete {lock.name}."
            )
    if is_ours(path):
        return
    if is_ours is is_our_workbook and "Quote" in sheets_of_output(path):
        raise InputError(
            f"{path}: this output was saved again after it was priced, and may hold your own work, such as rates "
            "typed on Quote, so it is not replaced. To keep what you typed, price that output instead. "
            f"Otherwise {elsewhere}, or add --force."
        )
    raise InputError(
        f"{path}: this file exists and may hold your own work, so it is not replaced. "
        f"{elsewhere.capitalize()}, or add --force."
    )
