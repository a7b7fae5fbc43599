"""install, uninstall and doctor, against a temporary profile and a stand-in registry."""

import contextlib
import dataclasses
import os
import sys
from pathlib import Path, PurePosixPath
from types import SimpleNamespace
from unittest import mock

import pytest

from pricing_addin.hosts.excel import doctor, install, places, server, xlam
from support import refusal, run

POLICY = r"HKCU\Software\Policies\Microsoft\Office\16.0"
EXCEL = r"HKLM\SOFTWARE\Microsoft\Windows\CurrentVersion\App Paths\excel.exe" + "\\"
DEFENDER = r"HKLM\SOFTWARE\Policies\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
_start = doctor._start


@pytest.fixture
def registry(monkeypatch):
    """It has no way to write, so a test fails if the installer tries."""
    values = {EXCEL: r"C:\Office\EXCEL.EXE"}

    def query(key, name):
        if f"{key}\\{name}" not in values:
            raise FileNotFoundError
        return values[f"{key}\\{name}"], 1

    winreg = SimpleNamespace(
        HKEY_CURRENT_USER="HKCU",
        HKEY_LOCAL_MACHINE="HKLM",
        OpenKey=lambda hive, key: contextlib.nullcontext(f"{hive}\\{key}"),
        QueryValueEx=query,
    )
    monkeypatch.setitem(sys.modules, "winreg", winreg)
    return values


@pytest.fixture
def use(monkeypatch, tmp_path, registry, request):
    built = request.getfixturevalue("xlam").read_bytes()
    monkeypatch.setattr(xlam, "build", lambda: built)
    monkeypatch.setattr(doctor, "_start", lambda computer: doctor.Check("Python", "starts"))
    home = tmp_path / "Zoë"
    (home / "Applications/Microsoft Excel.app").mkdir(parents=True)
    for name in places.dll_names():
        (tmp_path / name).touch()

    def used(platform="win32", **changes):
        computer = places.Computer(platform, home, home / "Roaming", home / "pythonw.exe", tmp_path, "cp1252", home)
        computer = dataclasses.replace(computer, **changes)
        monkeypatch.setattr(install, "this_computer", lambda: computer)
        return computer

    return used


def files(home):
    return sorted(path.relative_to(home).as_posix() for path in home.rglob("*") if path.is_file())


def faults():
    return "\n".join(f"{check.found} {check.cure}" for check in install.checks() if check.cure)


def test_on_windows(use):
    home = use().home
    assert install.is_available()
    assert "pricing-addin install" in faults()
    assert run("install", "--host", "excel").exit_code == run("install", "--host", "excel").exit_code == 0
    assert files(home) == [".pricing-addin/pricing-addin.conf", "Roaming/Microsoft/Excel/XLSTART/pricing-addin.xlam"]
    settings = (home / files(home)[0]).read_text("cp1252")
    assert settings.splitlines()[0] == f'"INTERPRETER_WIN","{home / "pythonw.exe"}"'
    assert run("doctor", "--host", "excel").exit_code == 0

    (home / "Roaming/Microsoft/Excel/XLSTART/PERSONAL.XLSB").touch()
    assert run("uninstall", "--host", "excel").stdout.count("Removed") == 2
    assert files(home) == ["Roaming/Microsoft/Excel/XLSTART/PERSONAL.XLSB"]
    assert install.uninstall() == []


def test_the_vba_reads_what_the_installer_writes(use, excel):
    computer = use(python=Path(r"\\server\Zoë, Ann\pythonw.exe"), dll_folder=Path(r"D:\env"))
    install.install()
    excel.settings = computer.settings.read_text("cp1252")
    assert excel.value('InstalledPath("INTERPRETER_WIN")') == r"\\server\Zoë, Ann\pythonw.exe"
    assert excel.value('InstalledPath("DLL_FOLDER")') == r"D:\env"


def test_on_a_mac(use):
    home = use("darwin", python=PurePosixPath('/Users/Zoë/a "b"/python')).home
    assert install.is_available()
    assert "only the buttons work" in run("install", "--host", "excel").stdout
    script, addin = files(home)
    assert script == "Library/Application Scripts/com.microsoft.Excel/pricing-addin.applescript"
    assert addin.endswith("UBF8T346G9.Office/User Content.localized/Startup.localized/Excel/pricing-addin.xlam")
    assert 'quoted form of ("/Users/Zo" & (character id 235) & "/a " & (character id 34)' in (home / script).read_text()
    assert faults() == ""
    install.uninstall()
    assert files(home) == []


def test_elsewhere_it_is_refused(use):
    use("linux")
    assert (install.is_available(), install.uninstall()) == (False, [])
    assert "--to FOLDER" in refusal("install", "--host", "excel")


def test_a_path_that_vba_cannot_read_is_refused(use):
    home = use(python=Path("C:/東京/pythonw.exe")).home
    assert "plain name" in refusal("install", "--host", "excel")
    assert files(home) == []


@pytest.mark.parametrize(
    ("changes", "cure"),
    [
        ({"base": Path("C:/Program Files/WindowsApps/PythonSoftwareFoundation.Python.3.12_x64")}, "python.org"),
        ({"home": Path("C:/Users/Łukasz with no short name")}, "a short name"),
    ],
    ids=["Store Python", "profile"],
)
def test_an_install_that_cannot_work_is_refused_and_doctor_says_why(use, changes, cure):
    computer = use(**changes)
    assert cure in refusal("install", "--host", "excel")
    assert cure in faults()
    assert not computer.addin.exists()


def test_an_addin_that_lands_in_the_private_folder_of_a_store_app_is_named(use, tmp_path):
    use(roaming=tmp_path / "AppData/Local/Packages/Some.Terminal/LocalCache/Roaming")
    assert "which Excel cannot see" in "".join(install.install())
    assert "which Excel cannot see" in faults()


def test_an_excel_from_the_store_is_named(use, registry):
    home = use().home
    registry[EXCEL] = r"C:\Program Files\WindowsApps\Microsoft.Office.Desktop.Excel_16\Office16\EXCEL.exe"
    assert "this Excel is from the Microsoft Store" in "".join(install.install())
    del registry[EXCEL]
    (home / "AppData/Local/Packages/Microsoft.Office.Desktop_8wekyb3d8bbwe").mkdir(parents=True)
    assert "Microsoft Store" in faults()


def test_a_running_excel_is_named_as_the_cause(use, monkeypatch):
    computer = use()
    install.install()
    computer.addin.write_bytes(b"old")
    for owner, name in ((os, "replace"), (Path, "unlink")):
        with monkeypatch.context() as patch:
            patch.setattr(owner, name, mock.Mock(side_effect=PermissionError(13, "In use")))
            assert "(In use). Close Excel" in refusal("install" if owner is os else "uninstall", "--host", "excel")
    assert (computer.addin.read_bytes(), computer.settings.exists()) == (b"old", True)


def test_doctor_finds_each_broken_file(use, monkeypatch, registry):
    computer = use()
    install.install()
    use(python=Path("C:/newer/pythonw.exe"))
    assert "names another Python" in faults()
    monkeypatch.setattr(doctor, "stamp", lambda: "9.9")
    assert "another version" in faults()
    computer.addin.write_bytes(b"damaged")
    assert "cannot be read" in faults()
    (computer.dll_folder / places.dll_names()[1]).unlink()
    assert "xlwings32" in faults()
    del registry[EXCEL]
    assert "was not found" in faults()
    assert not install.is_available()


@pytest.mark.parametrize(
    ("values", "found"),
    [
        ({rf"{POLICY}\Common\VBAOff": 1}, "turns VBA off"),
        ({rf"{POLICY}\Excel\Security\RequireAddinSig": 1}, "only signed"),
        ({r"HKCU\Software\Microsoft\Office\16.0\Excel\Security\DisableAllAddins": 1}, "all add-ins off"),
        (
            {
                rf"{POLICY}\Excel\Security\{k}": v
                for k, v in [("VBAWarnings", 4), (r"Trusted Locations\AllLocationsDisabled", 1)]
            },
            "trusts no folder",
        ),
        ({rf"{DEFENDER}\d4f940ab-401b-4efc-aadc-ad5f3c50688a": "1"}, "from starting Python"),
    ],
)
def test_install_and_doctor_name_a_security_setting_in_the_way(use, registry, values, found):
    use()
    registry |= values
    assert found in "".join(install.install())
    assert found in faults()


def test_a_rule_that_only_audits_is_no_fault(use, registry):
    use()
    registry[rf"{DEFENDER}\d4f940ab-401b-4efc-aadc-ad5f3c50688a"] = "2"
    install.install()
    assert faults() == ""


def test_doctor_starts_python_as_excel_does(use, tmp_path):
    assert _start(use("darwin", python=Path(sys.executable))).cure == ""
    assert "does not start" in _start(use(python=tmp_path / "gone")).found


def test_doctor_leaves_behind_what_the_terminal_has_set(monkeypatch):
    monkeypatch.setenv("PATH", "activated")
    monkeypatch.setenv("CONDA_PREFIX", "activated")
    assert "activated" not in doctor.excel_environment().values()


def test_the_server_leaves_the_workbook_folder_and_ends_no_excel(xlpython, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    with mock.patch("xlwings.com_server.serve") as serve, mock.patch("atexit.unregister") as unregister:
        server.serve("{id}")
    serve.assert_called_once_with("{id}")
    unregister.assert_called_once_with(sys.modules["xlwings._xlwindows"].cleanup)
    assert Path.cwd() == Path(sys.prefix).resolve()
