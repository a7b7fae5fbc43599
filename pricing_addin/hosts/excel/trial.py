"""What `doctor` runs in Excel's environment: the work of a button's Python, and on Windows that of a formula's.

It prints nothing if all is well, and else ends with the fault.
"""

import ctypes
import importlib
import os
import subprocess
import sys
import time
import uuid

from pricing_addin.hosts.checkup import python_checks
from pricing_addin.hosts.excel import places
from pricing_addin.hosts.excel.macros import stamp

_PATIENCE = 60  # seconds, as the xlwings DLL has


def _formula_fault() -> str:
    computer = places.this_computer()
    if (dll := computer.dll_folder / places.dll_names()[sys.maxsize < 2**32]).exists():  # else doctor says it is gone
        ctypes.CDLL(str(dll))
    com = importlib.import_module("pythoncom")
    class_id = f"{{{uuid.uuid4()}}}"
    command = [sys.executable, *places.PYTHON_OPTIONS, "-m", places.SERVER_MODULE, class_id]
    nowhere = subprocess.DEVNULL
    with subprocess.Popen(command, stdin=nowhere, stdout=nowhere, stderr=nowhere) as server:
        try:
            deadline = time.monotonic() + _PATIENCE
            while server.poll() is None and time.monotonic() < deadline:
                try:
                    found = com.CoCreateInstance(class_id, None, com.CLSCTX_LOCAL_SERVER, com.IID_IDispatch)
                except com.com_error:
                    time.sleep(0.2)
                    continue
                call = found.GetIDsOfNames("CallUDF")
                return str(found.Invoke(call, 0, com.DISPATCH_METHOD, True, places.BRIDGE_MODULE, "greet", [stamp()]))
            return "the server of the formulas does not answer over COM"
        finally:
            server.kill()


def main() -> str:
    os.chdir(sys.prefix)
    importlib.import_module(places.JOB_MODULE)
    faults = [f"{check.link}: {check.found}" for check in python_checks() if check.cure]
    return "; ".join(faults) or (_formula_fault() if sys.platform == "win32" else "")


if __name__ == "__main__":
    sys.exit(main() or 0)
