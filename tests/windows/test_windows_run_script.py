"""run.py in a checkout whose path is not ASCII. A stand-in for pip notes that path, as the real one does."""

import shutil
import subprocess
import sys
from pathlib import Path

from windows_tools import PATIENCE

PIP = """\
from pathlib import Path
if __name__ == "__main__":
    Path(__file__).with_name("_editable_impl_pricing_addin.pth").write_bytes(str(Path.cwd()).encode())
"""


def test_the_package_is_found_in_a_folder_with_any_letters():
    shutil.copy(Path(__file__).parents[2] / "run.py", ".")
    Path("pyproject.toml").touch()
    Path("pricing_addin.py").write_text("import sys; print(*sys.argv[1:])")
    options = {"stdin": subprocess.DEVNULL, "capture_output": True, "timeout": PATIENCE}
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", ".venv"], check=True, **options)
    Path(".venv/Lib/site-packages/pip.py").write_text(PIP)

    def run():
        done = subprocess.run([sys.executable, "run.py", "price", "a[1] b.xlsx"], **options)
        assert done.stdout == b"price a[1] b.xlsx\r\n", done.stderr
        return done.stderr

    assert b"Setting up" in run()
    # As the first release left it, or a set-up that was stopped just after pip.
    Path(".venv/Lib/site-packages/_editable_impl_pricing_addin.pth").write_bytes(str(Path.cwd()).encode())
    assert run() == b""
