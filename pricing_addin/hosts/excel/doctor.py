"""Testing each link between Excel and Python. The registry is only read."""

import importlib
import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from pyopenvba import ExcelFile

from pricing_addin.hosts.checkup import REINSTALL, Check
from pricing_addin.hosts.excel import wire
from pricing_addin.hosts.excel.macros import stamp
from pricing_addin.hosts.excel.places import MAC_LIMIT, PYTHON_OPTIONS, TRIAL_MODULE, Computer, dll_names

_INSTALL = "Close Excel, then run: pricing-addin install"
_ASK_IT = "Ask your IT department, and show them docs/it.md. The command line works meanwhile."
_USER, _MACHINE = "HKEY_CURRENT_USER", "HKEY_LOCAL_MACHINE"
_OFFICE = (r"Software\Policies\Microsoft\Office\16.0", r"Software\Microsoft\Office\16.0")  # a policy wins
_STORE_OFFICE = "Microsoft.Office.Desktop_8wekyb3d8bbwe"
_DEFENDER = r"SOFTWARE\Policies\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
_DEFENDER_RULES = {
    "d4f940ab-401b-4efc-aadc-ad5f3c50688a": "stops Office from starting Python",
    "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b": "stops macros from calling Windows",
}


def _registry(hive: str, key: str, name: str) -> str | None:
    winreg = importlib.import_module("winreg")
    try:
        with winreg.OpenKey(getattr(winreg, hive), key) as opened:
            return str(winreg.QueryValueEx(opened, name)[0])
    except OSError:
        return None


def _office_setting(key: str, name: str) -> str | None:
    return next((value for root in _OFFICE if (value := _registry(_USER, f"{root}\\{key}", name)) is not None), None)


def find_excel(computer: Computer) -> str | None:
    if computer.is_windows:
        key = r"SOFTWARE\Microsoft\Windows\CurrentVersion\App Paths\excel.exe"
        package = computer.home / "AppData/Local/Packages" / _STORE_OFFICE
        return _registry(_MACHINE, key, "") or _registry(_USER, key, "") or (str(package) if package.is_dir() else None)
    places = [folder / "Microsoft Excel.app" for folder in (computer.applications, computer.home / "Applications")]
    return next((str(place) for place in places if computer.is_mac and place.exists()), None)


def checks(computer: Computer) -> list[Check]:
    if not (computer.is_windows or computer.is_mac):
        return [
            Check("Excel", "runs only on Windows and macOS", "Use LibreOffice Calc: pricing-addin install --host calc")
        ]
    excel = find_excel(computer)
    found = [
        Check("Excel", excel) if excel else Check("Excel", "was not found", "Install Excel 2016 or later."),
        _addin(computer.addin),
        _settings(computer),
        _start(computer),
    ]
    if computer.is_mac:
        return [*found, Check("Formulas", MAC_LIMIT)]
    return [
        *dead_ends(computer),
        *found,
        *(obstacles(computer) or [Check("The xlwings DLL and Office's security", "nothing is in the way")]),
    ]


def _addin(path: Path) -> Check:
    if not path.exists():
        return Check("Excel add-in", f"is not at {path}", _INSTALL)
    try:
        with ExcelFile(path) as book:
            current = f'"{stamp()}"' in book.get_module("PricingDeclared")
    except Exception:  # a damaged file can raise anything
        return Check("Excel add-in", f"{path} cannot be read", _INSTALL)
    if not current:
        return Check("Excel add-in", f"{path} is from another version of pricing-addin", _INSTALL)
    return Check("Excel add-in", f"{stamp()}, at {path}")


def _settings(computer: Computer) -> Check:
    try:
        right = computer.settings.read_bytes() == computer.settings_content()
    except (OSError, UnicodeEncodeError):
        return Check("Excel's way to Python", f"{computer.settings} is missing or cannot be used", _INSTALL)
    if not right:
        return Check("Excel's way to Python", f"{computer.settings} names another Python", _INSTALL)
    return Check("Excel's way to Python", str(computer.settings))


def excel_environment() -> dict[str, str]:
    """What a program gets when it is started from the desktop: nothing that a terminal has activated or set."""
    if sys.platform == "win32":
        api, profile, security = map(importlib.import_module, ("win32api", "win32profile", "win32security"))
        token = security.OpenProcessToken(api.GetCurrentProcess(), security.TOKEN_QUERY | security.TOKEN_DUPLICATE)
        return dict(profile.CreateEnvironmentBlock(token, False))
    kept = {name: os.environ[name] for name in ("HOME", "USER", "TMPDIR") if name in os.environ}
    return kept | {"PATH": "/usr/bin:/bin:/usr/sbin:/sbin"}


def _start(computer: Computer) -> Check:
    """Start Python as the add-in does. xlwings stays out of this process, because of what it does on exit."""
    link, command = "Python as Excel starts it", [str(computer.python), *PYTHON_OPTIONS, "-m", TRIAL_MODULE]
    try:
        environment = excel_environment()
    except ImportError as error:
        return Check(link, f"lacks pywin32 ({error})", REINSTALL)
    try:
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=180, env=environment)
    except (OSError, subprocess.TimeoutExpired) as error:
        return Check(link, f"does not start ({error})", REINSTALL)
    if done.returncode:
        last = done.stderr.decode(errors="replace").strip().rpartition("\n")[2] or f"status {done.returncode}"
        return Check(link, f"fails ({last})", f"{REINSTALL}. Excel has neither PYTHONPATH nor this terminal's PATH.")
    return Check(link, "prices a test layer" + ", and answers over COM" * computer.is_windows)


def dead_ends(computer: Computer) -> list[Check]:
    """What makes an install on Windows useless, so that `install` refuses."""
    if not computer.is_windows:
        return []
    found = []
    if "windowsapps" in (part.lower() for path in (computer.base, computer.python) for part in path.parts):
        found.append(
            Check(
                "This Python",
                "is from the Microsoft Store, and Windows hides from Excel the add-in that it writes",
                "Install Python from python.org, delete the folder .venv if there is one, and install pricing-addin "
                "again with that Python. The command line works meanwhile.",
            )
        )
    for folder in (computer.home, Path(os.environ.get("TEMP") or computer.home)):
        if not computer.can_spell(computer.for_vba(folder)):
            cure = (
                "Ask your IT department to give the folder a short name (fsutil file setshortname), or to set the "
                "language for non-Unicode programs to one with these letters. The command line works meanwhile."
            )
            return [*found, Check(f"The folder {folder}", "has letters that Excel's macros cannot spell", cure)]
    return found


def obstacles(computer: Computer) -> list[Check]:
    """What would stop a rightly installed add-in on Windows."""
    if not computer.is_windows:
        return []
    found = [
        Check(
            "The xlwings DLL",
            f"{name} is not in {computer.dll_folder}",
            f"A virus scanner may have taken it. {REINSTALL}",
        )
        for name in dll_names()
        if not (computer.dll_folder / name).exists()
    ]
    if "localcache" in (part.lower() for part in Path(os.path.realpath(computer.addin)).parts):
        cure = "Run pricing-addin install from Windows' own Command Prompt, with a Python from python.org."
        found.append(
            Check("The add-in", "is in a Store app's private copy of its folder, which Excel cannot see", cure)
        )
    if any(sign.lower() in (find_excel(computer) or "").lower() for sign in ("\\WindowsApps\\", _STORE_OFFICE)):
        cure = "For the formulas, remove that Office and install it from office.com. The buttons do not use COM."
        found.append(Check("This Excel", "is from the Microsoft Store, where formulas cannot reach Python", cure))
    security = r"Excel\Security"
    blocks = {
        "turns VBA off": _office_setting("Common", "VBAOff") == "1",
        "turns all add-ins off": _office_setting(security, "DisableAllAddins") == "1",
        "allows only signed add-ins": _office_setting(security, "RequireAddinSig") == "1",
        "blocks unsigned macros and trusts no folder": _office_setting(security, "VBAWarnings") in ("3", "4")
        and _office_setting(rf"{security}\Trusted Locations", "AllLocationsDisabled") == "1",
    }
    found += [Check("Office's security", what, _ASK_IT) for what, blocked in blocks.items() if blocked]
    found += [
        Check("A Defender rule", what, _ASK_IT)
        for rule, what in _DEFENDER_RULES.items()
        if _registry(_MACHINE, _DEFENDER, rule) in ("1", "6")  # block, or warn
    ]
    return found


def in_excel(request: Sequence[wire.Record]) -> list[Check]:
    """What the add-in's VBA found when Doctor was pressed."""
    found = [
        Check("Buttons", f"work in Excel {version}, from {path}") for version, path in wire.of_kind(request, "excel")
    ]
    for (fault,) in wire.of_kind(request, "server"):
        cure = f"Mend any other fault listed here, and press Doctor again. If there is none: {_INSTALL}"
        found.append(Check("Formulas", fault, cure) if fault else Check("Formulas", "reach Python"))
    for (fault,) in wire.of_kind(request, "wizard"):
        cure = "Open a workbook, and press Doctor again. The formulas work without it."
        found.append(Check("Wizard help", fault, cure) if fault else Check("Wizard help", "is registered"))
    return found
