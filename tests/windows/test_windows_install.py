"""install, doctor and uninstall, in a temporary profile. The real registry is only read."""

import ctypes
import dataclasses
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from windows_tools import PATIENCE, command, held

from pricing_addin.hosts.excel import doctor, places


def test_install_doctor_and_uninstall(profile, monkeypatch):
    command("install", "--host", "excel")
    computer = places.this_computer()
    assert ctypes.windll.kernel32.GetFileAttributesA(str(computer.for_vba(computer.settings)).encode("mbcs")) != -1

    monkeypatch.setenv("PRICING_THREADS", "1")
    assert "PRICING_THREADS" not in doctor.excel_environment()
    found = {check.link: check for check in doctor.checks(computer)}
    assert [link for link, check in found.items() if check.cure] == ["Excel"] * (doctor.find_excel(computer) is None)
    assert "answers over COM" in found["Python as Excel starts it"].found

    computer.addin.write_bytes(b"old")
    with held(computer.addin):
        for action in ("install", "uninstall"):
            assert "Close Excel" in command(action, "--host", "excel", status=2)
    assert "cannot be read" in command("doctor", "--host", "excel", status=1)
    command("uninstall", "--host", "excel")
    assert [path for path in profile.rglob("*") if path.is_file()] == []


def test_a_python_in_a_folder_that_vba_cannot_spell_goes_by_its_short_name(profile):
    computer = dataclasses.replace(places.this_computer(), python=profile / "pythonw.exe", code_page="cp1252")
    written = Path(computer.settings_content().decode("cp1252").split('"')[3])
    assert (written.name, written.parent.samefile(profile)) == ("pythonw.exe", True)


def test_doctor_fails_a_python_that_only_the_terminal_can_start(monkeypatch):
    """This copy of the program finds its DLL through the terminal's PATH, and its library through a file."""
    home = Path(sys.base_prefix)
    python = Path(shutil.copy(home / "pythonw.exe", ".")).absolute()
    monkeypatch.setenv("PATH", f"{home};{os.environ['PATH']}")
    folders = [*filter(None, sys.path), "import site"]
    python.with_suffix("._pth").write_text("\n".join(folders), encoding="utf-8")
    Path("pyvenv.cfg").write_text(f"home = {home}")
    subprocess.run([python, "-c", "pass"], stdin=subprocess.DEVNULL, capture_output=True, timeout=PATIENCE, check=True)
    # On a computer whose own PATH has this Python, Excel finds the DLL too.
    is_found = str(home).lower() in {k.upper(): v for k, v in doctor.excel_environment().items()}["PATH"].lower()
    assert is_found or doctor._start(dataclasses.replace(places.this_computer(), python=python)).cure


@pytest.mark.parametrize("module", [places.JOB_MODULE, places.SERVER_MODULE, "pricing_addin.hosts.calc.server"])
def test_anaconda_finds_its_libraries_with_no_activation(module):
    for folder in ("conda-meta", "Library/bin"):
        os.makedirs(folder)
    shutil.copy(next(Path(sys.base_prefix).rglob("libffi*.dll")), "Library/bin/only-in-conda.dll")
    code = (
        f"import ctypes, importlib.util, os, sys; sys.base_prefix = os.getcwd(); importlib.util.find_spec('{module}');"
        "ctypes.CDLL('only-in-conda.dll'); assert os.getcwd() + r'\\Library\\bin' in os.environ['PATH'].split(';')"
    )
    done = subprocess.run([sys.executable, "-c", code], stdin=subprocess.DEVNULL, capture_output=True, timeout=PATIENCE)
    assert done.returncode == 0, done.stderr
