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
LIBRARIES = "Lib/site-packages" if os.name == "nt" else "lib/*/site-packages"


def spell_paths_in_ascii() -> None:
    """pip notes this folder's path in UTF-8, but Python 3.11 reads the note in the computer's code page.

    In a folder such as Zoé it would not find the package, and in one such as Łukasz it would not start at all.
    """
    for note in ENVIRONMENT.glob(f"{LIBRARIES}/*pricing_addin.pth"):
        if not (content := note.read_bytes()).isascii():
            note.write_text(f"import sys; sys.path += {content.decode().splitlines()!a}\n")


def starts(*arguments: str) -> bool:
    try:
        return not subprocess.run([PYTHON, "-I", *arguments], stdin=subprocess.DEVNULL, capture_output=True).returncode
    except OSError:
        return False


def prepare(extras: str) -> None:
    """Install once, and again if the dependencies change, the folder moves, or the environment's Python has gone."""
    stamp = ENVIRONMENT / "pricing-addin.stamp"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    spell_paths_in_ascii()
    is_alive = starts("-S", "-c", "")
    if is_alive and stamp.exists() and stamp.read_text() in (wanted + extras, wanted + "[dev]"):
        return
    print(f"Setting up {ENVIRONMENT}. This happens once and takes a minute or two.", file=sys.stderr)
    # A working environment keeps its own Python: its compiled libraries would not load in another version.
    if not (is_alive and starts("-c", "import pip")):
        cure = "Use a folder that you may write to. On Debian or Ubuntu, install python3-venv."
        afresh = ["--clear"] if stamp.exists() and not is_alive else []  # never a folder that is not ours
        set_up([sys.executable, "-m", "venv", *afresh, str(ENVIRONMENT)], cure)
    set_up(
        [str(PYTHON), "-m", "pip", "install", "--quiet", "--editable", f".{extras}"], "Check that pip can reach PyPI."
    )
    spell_paths_in_ascii()
    stamp.write_text(wanted + extras)


def set_up(command: "list[str]", cure: str) -> None:
    # Standard output is kept for the command itself, which may be asked for JSON.
    if subprocess.call(command, cwd=ROOT, stdout=sys.stderr):
        sys.exit(f"The environment could not be set up; the reason is above. {cure} Then run this again.")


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
