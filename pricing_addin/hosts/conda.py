"""Anaconda's Python finds its libraries only in an activated terminal, and a spreadsheet starts it without one."""

import os
import sys
from pathlib import Path

_FOLDERS = ("", "Library/mingw-w64/bin", "Library/usr/bin", "Library/bin")


def find_libraries() -> None:
    """Put first on PATH what `conda activate` would, also under a virtual environment made from such a Python."""
    if sys.platform == "win32":
        homes = [
            home for home in map(Path, dict.fromkeys([sys.prefix, sys.base_prefix])) if (home / "conda-meta").is_dir()
        ]
        folders = [str(home / name) for home in homes for name in _FOLDERS if (home / name).is_dir()]
        for folder in folders:
            os.add_dll_directory(folder)
        if folders:
            os.environ["PATH"] = os.pathsep.join([*folders, os.environ.get("PATH", "")])
