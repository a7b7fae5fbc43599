"""Run tests/windows as a Windows program, under Debian's Wine: `.venv/bin/python .ci/wine.py [PYTEST ARGUMENTS]`.

It keeps a Windows Python from conda-forge in PRICING_WINE (by default ~/.cache/pricing-addin/wine), and makes it again,
with micromamba, when a library's version changes. Each run gives it this checkout, and the checkout's prices on Linux.
"""

import compileall
import contextlib
import fcntl
import importlib.metadata
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
HOME = Path(os.environ.get("PRICING_WINE") or Path.home() / ".cache/pricing-addin/wine")
DRIVE = HOME / "prefix/drive_c"
PYTHON, PROJECT = DRIVE / "Python311", DRIVE / "project"
LIBRARIES = PYTHON / "Lib/site-packages"
WINE, SERVER = "/usr/lib/wine/wine64", "/usr/lib/wine/wineserver64"
WINDOWS_PYTHON = [WINE, r"C:\Python311\python.exe"]
# ucrt is Microsoft's C runtime. Wine 8's own lacks the complex functions that numpy calls, such as crealf and cexp.
FROM_CONDA = ["python=3.11", "ucrt"]
NO_MICROMAMBA = (
    "micromamba is not on the PATH, and it fetches the Windows Python. Install it from your system's packages or "
    "from conda-forge (conda install -c conda-forge micromamba), then run this again."
)
FOR_WINDOWS = {"pywin32": "311", "colorama": "0.4.6"}  # pip on Linux leaves out what only Windows needs
WHEELS = ["--quiet", "--only-binary=:all:", "--platform=win_amd64", "--python-version=3.11"]
# These could meet one another's COM server, so they share a process. The other tests run beside them.
WITH_COM = ["tests/windows/test_windows_excel.py", "tests/windows/test_windows_install.py"]
SECONDS = 900  # for any one step: many times what a busy machine needs
ENVIRONMENT = {
    "PATH": "/usr/bin:/bin",
    "HOME": str(HOME),  # or Wine links Documents to the real one
    "LC_ALL": "C.UTF-8",  # it gives code page 1252
    "WINEPREFIX": str(DRIVE.parent),
    "WINESERVER": SERVER,
    "WINEDEBUG": "-all",
    # No .NET, no browser, and no debugger to wait on a crash.
    "WINEDLLOVERRIDES": "mscoree,mshtml,winedbg.exe=;ucrtbase=n,b",
    "OPENBLAS_NUM_THREADS": "1",
    **{name: value for name, value in os.environ.items() if name in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE")},
}
QUIET = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


def pip(*arguments):
    command = [sys.executable, "-m", "pip", "--disable-pip-version-check", *map(str, arguments), *WHEELS]
    subprocess.run(command, check=True, stdin=subprocess.DEVNULL, timeout=SECONDS)


def requirements():
    """What the product and its Windows tests need, in the versions that are installed here."""
    needed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    names = [re.match(r"[\w.-]+", line)[0].lower() for line in [*needed, "pytest"]]
    versions = {name: importlib.metadata.version(name) for name in names} | FOR_WINDOWS
    return [f"{name}=={version}" for name, version in versions.items()]


def stop_wine():
    """It ends the programs of this prefix alone."""
    if DRIVE.exists():
        for flag in ("-k", "-w"):
            with contextlib.suppress(subprocess.TimeoutExpired):
                subprocess.run([SERVER, flag], env=ENVIRONMENT, timeout=60, check=False, **QUIET)


def make_python(micromamba):
    """From conda-forge alone: neither a condarc nor a variable is read, since either can put another channel there."""
    with tempfile.TemporaryDirectory(dir=HOME) as folder:
        source = ["--no-rc", "--no-env", "--override-channels", "--channel=conda-forge", "--platform=win-64"]
        target = ["--root-prefix", folder, "--prefix", PYTHON, "--always-copy", "--no-pyc", "--skip-run-link-scripts"]
        environment = {name: value for name, value in os.environ.items() if not name.startswith(("CONDA", "MAMBA"))}
        environment |= {"HOME": folder, "XDG_CACHE_HOME": folder}  # or it joins the user's list of environments
        command = [micromamba, "create", "--yes", "--quiet", *source, *target, *FROM_CONDA]
        subprocess.run(command, env=environment, check=True, stdin=subprocess.DEVNULL, timeout=SECONDS)
    # micromamba puts pip where Linux has it, and Wine would take that lib for Lib.
    for name in ("lib", "bin"):
        shutil.rmtree(PYTHON / name, ignore_errors=True)


def make_windows():
    stamp, wanted = DRIVE / "made", "\n".join([*FROM_CONDA, *requirements()])
    if stamp.exists() and stamp.read_text() == wanted:
        return
    if not (micromamba := shutil.which("micromamba")):
        sys.exit(NO_MICROMAMBA)
    print(f"Setting up a Windows Python in {HOME}.", flush=True)
    shutil.rmtree(DRIVE.parent, ignore_errors=True)
    for step in (["wineboot", "-i"], ["winecfg", "-v", "win10"]):
        subprocess.run([WINE, *step], env=ENVIRONMENT, check=True, timeout=SECONDS, **QUIET)
    subprocess.run([SERVER, "-w"], env=ENVIRONMENT, timeout=SECONDS, check=False, **QUIET)  # it saves the registry
    make_python(micromamba)
    pip("install", "--no-warn-conflicts", "--root-user-action=ignore", "--target", LIBRARIES, *requirements())
    for dll in LIBRARIES.glob("xlwings*.dll"):  # to where pip on Windows puts them
        dll.rename(PYTHON / dll.name)
    stamp.write_text(wanted)


def copy_checkout():
    """On C:, since from Z:, which is this machine, the product would find the LibreOffice of Linux."""
    places = {"pricing_addin": LIBRARIES, "engine/pricing_engine": LIBRARIES, "tests": PROJECT, "workbook": PROJECT}
    for name, parent in places.items():
        shutil.rmtree(parent / Path(name).name, ignore_errors=True)
        shutil.copytree(ROOT / name, parent / Path(name).name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "run.py"):
        shutil.copy(ROOT / name, PROJECT)
    for package in ("pricing_addin", "pricing_engine"):  # far quicker here than under Wine
        compileall.compile_dir(LIBRARIES / package, quiet=2)


def price_on_linux():
    with (PROJECT / "linux.json").open("w") as stream:
        command = [sys.executable, ROOT / "tests/windows/example_prices.py"]
        subprocess.run(command, stdin=subprocess.DEVNULL, stdout=stream, check=True, timeout=SECONDS)


@contextlib.contextmanager
def running_wine():
    """Wine's desktop inherits the pipes of the first program to need it, for ever. So that program has none."""
    ready = DRIVE / "ready"
    ready.unlink(missing_ok=True)
    code = f"import ctypes, time; ctypes.windll.user32.GetDesktopWindow(); open('C:/ready', 'w'); time.sleep({SECONDS})"
    keeper = subprocess.Popen([*WINDOWS_PYTHON, "-c", code], env=ENVIRONMENT, cwd=DRIVE, **QUIET)
    try:
        deadline = time.monotonic() + SECONDS / 3
        while not ready.exists():
            if keeper.poll() is not None or time.monotonic() > deadline:
                raise TimeoutError("Wine did not start")
            time.sleep(0.1)
        yield
    finally:
        stop_wine()
        keeper.kill()
        keeper.wait()


def run_tests(arguments):
    environment = ENVIRONMENT | {"PRICING_LINUX_PRICES": r"C:\project\linux.json"}
    options = ["--confcutdir=tests/windows", "-p", "no:cacheprovider", "--color=no", "--capture=sys", "-q"]
    halves = [WITH_COM, ["tests/windows", *(f"--ignore={name}" for name in WITH_COM)]]
    commands = [
        [*WINDOWS_PYTHON, "-m", "pytest", *chosen, *options, rf"--basetemp=C:\scratch{number}"]
        for number, chosen in enumerate([["tests/windows", *arguments]] if arguments else halves)
    ]
    for scratch in DRIVE.glob("scratch*"):
        shutil.rmtree(scratch, ignore_errors=True)
    # Python under Wine does not start if its output is a Linux file, so it goes through a pipe.
    relay = subprocess.Popen(["cat"], stdin=subprocess.PIPE)
    streams = {"stdin": subprocess.DEVNULL, "stdout": relay.stdin, "stderr": relay.stdin}
    try:
        with running_wine():
            runs = [subprocess.Popen(command, env=environment, cwd=PROJECT, **streams) for command in commands]
            return max(abs(run.wait(SECONDS)) for run in runs)
    finally:
        relay.stdin.close()
        with contextlib.suppress(subprocess.TimeoutExpired):
            relay.wait(30)
        relay.kill()


def twice(step):
    """A download can break, and Wine can be slow to find a COM server. A fault of ours fails both times."""
    try:
        if not (status := step()):
            return 0
    except (OSError, subprocess.SubprocessError) as error:
        status = error
    print(f"That failed ({status}). It is tried once more, in a newly started Wine.", flush=True)
    stop_wine()
    return step()


def main(arguments):
    HOME.mkdir(parents=True, exist_ok=True)
    with (HOME / "lock").open("w") as lock:
        deadline = time.monotonic() + 2 * SECONDS
        while True:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
            except BlockingIOError:
                if time.monotonic() > deadline:
                    sys.exit(f"Another run is using {HOME}. End it, or set PRICING_WINE to another folder.")
                time.sleep(1)
        try:
            stop_wine()
            twice(make_windows)
            copy_checkout()
            price_on_linux()
            return run_tests(arguments) if arguments else twice(lambda: run_tests([]))
        finally:
            stop_wine()


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
