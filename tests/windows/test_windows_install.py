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

    with monkeypatch.context() as terminal:  # numpy refuses to load with both, but Excel has neither
        terminal.setenv("NPY_ENABLE_CPU_FEATURES", "AVX2")
        terminal.setenv("NPY_DISABLE_CPU_FEATURES", "AVX2")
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


@pytest.mark.parametrize("module", [places.JOB_MODULE, places.SERVER_MODULE, "pricing_addin.hosts.calc.server"])
def test_anaconda_finds_its_libraries_with_no_activation(module):
    for folder in ("conda-meta", "Library/bin"):
        os.makedirs(folder)
    shutil.copy(places.xlwings_file(places.dll_names()[sys.maxsize < 2**32]), "Library/bin/only-in-conda.dll")
    code = (
        f"import ctypes, importlib.util, os, sys; sys.base_prefix = os.getcwd(); importlib.util.find_spec('{module}');"
        "ctypes.CDLL('only-in-conda.dll'); assert os.getcwd() + r'\\Library\\bin' in os.environ['PATH'].split(';')"
    )
    done = subprocess.run([sys.executable, "-c", code], stdin=subprocess.DEVNULL, capture_output=True, timeout=PATIENCE)
    assert done.returncode == 0, done.stderr
