"""These tests run on Windows, or under Wine through `.ci/wine.py`. Elsewhere they are not collected."""

import sys
from pathlib import Path

import pytest

collect_ignore_glob = [] if sys.platform == "win32" else ["test_*.py"]
if sys.platform == "win32":
    sys.path.append(str(Path(__file__).parents[1] / "excel"))  # the interpreter's Excel


@pytest.fixture(autouse=True)
def _in_an_awkward_folder(tmp_path, monkeypatch):
    (tmp_path / "Zoé & Łódź (1)").mkdir()
    monkeypatch.chdir(tmp_path / "Zoé & Łódź (1)")


@pytest.fixture(scope="module")
def profile(tmp_path_factory):
    """A user whose name is outside a Western code page. The real profile is not touched."""
    home = tmp_path_factory.mktemp("users") / "Łukasz Müller"
    places = {"USERPROFILE": home, "APPDATA": home / "AppData/Roaming", "TEMP": home / "AppData/Local/Temp"}
    with pytest.MonkeyPatch.context() as patch:
        for name, place in places.items():
            place.mkdir(parents=True)
            patch.setenv(name, str(place))
        yield home
