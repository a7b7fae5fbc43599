"""Installing the add-in for one user. It writes two files, and neither starts Excel nor changes the registry."""

import contextlib
from pathlib import Path

from pricing_addin.errors import InputError, refuse_all
from pricing_addin.hosts.checkup import Check
from pricing_addin.hosts.excel import doctor, xlam
from pricing_addin.hosts.excel.places import ADDIN_NAME, MAC_LIMIT, this_computer
from pricing_addin.saving import WriteError, make_folder, save_all

_CLOSE_EXCEL = "Close Excel, then run the command again."


def addin_files(folder: Path) -> dict[Path, bytes]:
    return {folder / ADDIN_NAME: xlam.build()}


def write_addin(folder: Path) -> Path:
    save_all(addin_files(folder))
    return folder / ADDIN_NAME


def is_available() -> bool:
    return doctor.find_excel(this_computer()) is not None


def install() -> list[str]:
    computer = this_computer()
    if not (computer.is_windows or computer.is_mac):
        raise InputError("install: Excel runs only on Windows and macOS. Use --host calc, or --to FOLDER.")
    refuse_all([f"install: {end.link} {end.found}. {end.cure}" for end in doctor.dead_ends(computer)])
    try:
        settings = computer.settings_content()
    except UnicodeEncodeError:
        raise InputError(
            f"{computer.python}: Excel cannot start Python from a path with these letters. "
            r"Install pricing-addin in a folder with a plain name, such as C:\Users\Public\pricing."
        ) from None
    _write({computer.addin: xlam.build(), computer.settings: settings})
    return [
        f"Installed the Excel add-in: {computer.addin}",
        f"It starts {computer.python}",
        *[MAC_LIMIT] * computer.is_mac,
        *(
            f"But {check.link[0].lower()}{check.link[1:]} {check.found}. {check.cure}"
            for check in doctor.obstacles(computer)
        ),
        "Start Excel again, and press Doctor on the Pricing tab.",
    ]


def uninstall() -> list[str]:
    computer = this_computer()
    if not (computer.is_windows or computer.is_mac):
        return []
    present = [path for path in (computer.addin, computer.settings) if path.exists()]
    for path in present:
        try:
            path.unlink()
        except OSError as error:
            raise InputError(f"{path}: the file cannot be removed ({error.strerror}). {_CLOSE_EXCEL}") from None
    if computer.is_windows:
        with contextlib.suppress(OSError):
            computer.settings.parent.rmdir()
    return [f"Removed {path}" for path in present]


def checks() -> list[Check]:
    return doctor.checks(this_computer())


def _write(files: dict[Path, bytes]) -> None:
    """A file that is right already is left, so that Excel need not be closed for nothing."""
    for path in files:
        make_folder(path.parent)
    try:
        save_all({path: content for path, content in files.items() if not _holds(path, content)})
    except WriteError as error:
        if isinstance(error.__context__, PermissionError):
            raise WriteError(f"{error.fault.rpartition('). ')[0]}). {_CLOSE_EXCEL}") from None
        raise


def _holds(path: Path, content: bytes) -> bool:
    try:
        return path.read_bytes() == content
    except OSError:
        return False
