"""When run.py makes its environment again. pip's step is left out, as it needs PyPI."""

import runpy
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture
def script(tmp_path):
    """run.py's names, for a copy in an empty checkout. Its `steps` are the modules that it has run."""
    (tmp_path / "pyproject.toml").write_text("first")
    (tmp_path / "run.py").write_bytes((ROOT / "run.py").read_bytes())
    names = runpy.run_path(str(tmp_path / "run.py"))["prepare"].__globals__

    def set_up(command, cure):
        names["steps"].append(command[2])
        if command[2] == "venv":
            subprocess.run([*command, "--without-pip"], check=True)
            next(tmp_path.glob(f".venv/{names['LIBRARIES']}")).joinpath("pip.py").touch()

    names.update(set_up=set_up, steps=[])
    return names


def break_python(script):
    """As when the Python that it was made from is uninstalled."""
    if sys.platform == "win32":
        (script["ENVIRONMENT"] / "pyvenv.cfg").write_text("home = C:\\gone\n")
    else:
        script["PYTHON"].unlink()
        script["PYTHON"].symlink_to(script["ROOT"] / "gone")


def test_a_working_environment_keeps_its_python_when_the_dependencies_change(script, tmp_path):
    for dependencies in ("first", "first", "second"):
        (tmp_path / "pyproject.toml").write_text(dependencies)
        script["prepare"]("")
    assert script["steps"] == ["venv", "pip", "pip"]


def test_an_environment_whose_python_has_gone_is_made_afresh(script, tmp_path):
    script["prepare"]("")
    (tmp_path / ".venv/compiled for the old one").touch()
    break_python(script)
    script["prepare"]("")
    assert subprocess.call([script["PYTHON"], "-c", "import pip"]) == 0
    assert not (tmp_path / ".venv/compiled for the old one").exists()


def test_a_folder_that_is_not_ours_is_not_emptied(script, tmp_path):
    (tmp_path / ".venv").mkdir()
    (tmp_path / ".venv/mine").touch()
    script["prepare"]("")
    assert (tmp_path / ".venv/mine").exists()
