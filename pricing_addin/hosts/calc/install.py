"""Installing, removing and testing the extension."""

import sys
import tempfile
from pathlib import Path

import xlsxwriter

from pricing_addin.errors import InputError
from pricing_addin.hosts.calc import libreoffice
from pricing_addin.hosts.calc.extension import names
from pricing_addin.hosts.calc.extension.child import Child
from pricing_addin.hosts.calc.extension.failures import RefusalError
from pricing_addin.hosts.calc.identity import INSTALL, build, child_command
from pricing_addin.hosts.calc.package import FILE_NAME, extension_files, packed, stamp
from pricing_addin.hosts.calc.probe import probe
from pricing_addin.hosts.checkup import REINSTALL, Check
from pricing_addin.saving import save_all

_ADD_PYTHON = (
    "Add Calc and LibreOffice's Python support (on Debian or Ubuntu: libreoffice-calc, python3-uno and "
    "libreoffice-script-provider-python), then restart LibreOffice."
)


def addin_files(folder: Path) -> dict[Path, bytes]:
    return {folder / FILE_NAME: packed(extension_files())}


def write_addin(folder: Path) -> Path:
    save_all(addin_files(folder))
    return folder / FILE_NAME


def is_available() -> bool:
    return libreoffice.find("unopkg") is not None


def install() -> list[str]:
    if (child := _child_check()).cure:
        raise InputError(f"Calc: {child.found} {child.cure}")
    with tempfile.TemporaryDirectory() as folder:
        _change("add", "--force", str(write_addin(Path(folder))))
    whom = "every user of this computer, since LibreOffice allows root no other way" if libreoffice.is_root() else "you"
    return [
        f"Calc: installed the extension for {whom}. It runs {sys.executable}.",
        "Restart LibreOffice, and look for the Pricing menu in Calc.",
        *_path_warning(),
    ]


def uninstall() -> list[str]:
    if not is_available() or _listing() is None:
        return []
    _change("remove", names.EXTENSION)
    return ["Calc: removed the extension. Restart LibreOffice if it is open."]


def checks() -> list[Check]:
    if not is_available():
        return [Check("LibreOffice", "was not found", "Install it, or put its program folder on PATH.")]
    found = [Check("LibreOffice", " ".join([f"is at {libreoffice.find('soffice')}.", *_path_warning()]))]
    for check in (_extension_check, _child_check, _formula_check):
        found.append(check())
        if found[-1].cure:
            break
    return found


def _path_warning() -> list[str]:
    if (rival := libreoffice.rival_python()) is None:
        return []
    return [
        f"Start it from the desktop, or with: PATH=/usr/bin:$PATH soffice. In this shell it would take {rival} "
        "for its own Python, and crash."
    ]


def _change(command: str, *arguments: str) -> None:
    done, output = libreoffice.unopkg(command, *arguments)
    if not done:
        raise InputError(
            f"Calc: LibreOffice could not {command} the extension ({' '.join(output.split())}). "
            "Close every LibreOffice window, and try again."
        )


def _listing() -> str | None:
    """What LibreOffice says of the extension, if it has it."""
    done, output = libreoffice.unopkg("list")
    if not done:
        raise InputError(
            f"Calc: LibreOffice could not list its extensions ({' '.join(output.split())}). "
            "Close every LibreOffice window, and try again."
        )
    return next((part for part in output.split("Identifier: ") if part.split()[:1] == [names.EXTENSION]), None)


def _extension_check() -> Check:
    try:
        listing = _listing()
    except InputError as error:
        return Check("Calc extension", "cannot be looked up", str(error))
    if listing is None:
        return Check("Calc extension", "is not installed", INSTALL)
    if stamp() not in listing:
        return Check("Calc extension", "was installed by another version or another Python", INSTALL)
    if "is registered: no" in listing:
        return Check("Calc extension", "is disabled", "Enable Pricing add-in under Tools > Extension Manager.")
    return Check("Calc extension", "is installed, and matches this Python")


def _child_check() -> Check:
    child = Child(child_command(), build())
    try:
        child.start()
    except RefusalError as error:
        return Check("Calc's helper process", str(error), REINSTALL)
    finally:
        child.stop()
    return Check("Calc's helper process", "starts and answers")


def _formula_check() -> Check:
    """Have the real Calc convert a workbook that holds one of our formulas."""
    example = probe()
    call = f"{example.name}({','.join(map(str, example.arguments))})"
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "doctor.xlsx")
        with xlsxwriter.Workbook(path) as book:
            test = f'=IF(ABS({call}-{example.value})<1E-9,"right","a wrong number")'
            book.add_worksheet().write_formula(0, 0, test, None, "no result")
        libreoffice.run("soffice", "--headless", "--convert-to", "csv", "--outdir", folder, str(path))
        converted = path.with_suffix(".csv")
        shown = converted.read_text(errors="replace").strip() if converted.exists() else None
    if shown is None:
        return Check(
            "Calc formulas", "Calc did not open a test workbook", f"Close LibreOffice, and try again. {_ADD_PYTHON}"
        )
    if shown != "right":
        return Check("Calc formulas", f"{example.name} gives {shown}", _ADD_PYTHON)
    return Check("Calc formulas", f"{example.name} calculates rightly in Calc")
