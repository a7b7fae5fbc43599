"""Run pricing-addin from this folder, with nothing installed but Python 3.11 or later.

    python run.py price workbook/example.xlsx    any pricing-addin command
    python run.py test                           the tests but the slow ones; further arguments go to pytest
    python run.py test -m slow                   those: whole jobs in a host, and processes killed midway

The first run makes an environment in .venv beside this file, which needs access to PyPI.
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def prepare(extras: str) -> None:
    """Install once, and again if the dependencies change or the folder moves."""
    stamp = ENVIRONMENT / "pricing-addin.stamp"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() in (wanted + extras, wanted + "[dev]"):
        return
    print(f"Setting up {ENVIRONMENT}. This happens once and takes a minute or two.", file=sys.stderr)
    steps = [
        ([sys.executable, "-m", "venv", str(ENVIRONMENT)], "On Debian or Ubuntu, install python3-venv."),
        (
            [str(PYTHON), "-m", "pip", "install", "--quiet", "--editable", f".{extras}"],
            "Check that pip can reach PyPI.",
        ),
    ]
    for command, cure in steps:
        # Standard output is kept for the command itself, which may be asked for JSON.
        if subprocess.call(command, cwd=ROOT, stdout=sys.stderr):
            sys.exit(f"The environment could not be set up; the reason is above. {cure} Then run this again.")
    stamp.write_text(wanted + extras)


def main(arguments: "list[str]") -> int:
    if sys.version_info[:2] < (3, 11):  # noqa: UP036
        sys.exit("pricing-addin needs Python 3.11 or later. Install it from python.org, then run this again.")
    testing = arguments[:1] == ["test"]
    prepare("[dev]" if testing else "")
    try:
        if testing:
            spread = ["-n", "2", "--dist", "loadfile", "--no-loadscope-reorder"]
            chosen = arguments[1:] or ["-m", "not slow"]
            return subprocess.call([str(PYTHON), "-m", "pytest", *spread, *chosen], cwd=ROOT)
        return subprocess.call([str(PYTHON), "-P", "-m", "pricing_addin", *arguments])
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
