"""Running the command as a process, and holding a file as Excel does."""

import contextlib
import ctypes
import subprocess
import sys
from pathlib import Path

PATIENCE = 300  # seconds for one process
LISTING = "Year,Loss\n" + "".join(f"{2015 + n % 6},{20 + n * n}\n" for n in range(12))
TERMS = ["--layer", "50 xs 50", "--set", "Simulated years=200", "--set", "Bootstrap samples=20"]


def is_wine():
    return hasattr(ctypes.windll.ntdll, "wine_get_version")


def command(*arguments, status=0, tail=""):
    """What it prints, on standard error if it is refused. `tail` is added to the command line as it is typed."""
    line = subprocess.list2cmdline([sys.executable, "-m", "pricing_addin", *map(str, arguments)]) + tail
    done = subprocess.run(line, stdin=subprocess.DEVNULL, capture_output=True, timeout=PATIENCE)
    assert done.returncode == status, (done.stdout, done.stderr)
    return (done.stderr if status == 2 else done.stdout).decode()


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@contextlib.contextmanager
def held(path):
    """Open for writing, while others may only read."""
    import win32file

    handle = win32file.CreateFile(
        str(path), win32file.GENERIC_WRITE, win32file.FILE_SHARE_READ, None, win32file.OPEN_EXISTING, 0, None
    )
    with contextlib.closing(handle):
        yield
