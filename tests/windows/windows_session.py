"""The installed add-in's VBA in the interpreter, with Windows itself wherever `Session` has a stand-in."""

import ctypes
import os
import subprocess
from pathlib import Path

import pythoncom
from com_link import ComServer, buffer, variant
from excel_model import Thing
from excel_session import Session
from pyopenvba import ExcelFile
from windows_tools import PATIENCE

from pricing_addin.hosts.excel import places

kernel = ctypes.WinDLL("kernel32")
kernel.LoadLibraryA.restype = ctypes.c_void_p


class WindowsSession(Session):
    def __init__(self, folder):
        with ExcelFile(places.this_computer().addin) as addin:
            super().__init__({name: addin.get_module(name) for name in addin.module_names()}, folder)
        pythoncom.CoInitialize()
        self.variables, self.temp = os.environ, Path(os.environ["TEMP"])
        self.launch, self.children, self.dll, self.server = self._start_process, [], None, None

    def _ansi(self, text):
        return text.encode("mbcs", "replace").decode("mbcs")

    def _short_name(self, path):
        name = ctypes.create_unicode_buffer(1000)
        assert kernel.GetShortPathNameW(path, name, len(name))
        return name.value

    def _read(self, location):
        try:
            return Path(self._ansi(location)).read_text("mbcs")
        except OSError:
            return ""

    def _load(self, location):
        if handle := kernel.LoadLibraryA(location.encode("mbcs", "replace")):
            self.dll = ctypes.WinDLL(location, handle=handle)
        return int(bool(handle))

    def _activate(self, command, mode):
        if self.server is not None:
            self.server.release()
        self.starts.append(command)
        result = buffer(variant())
        status = self.dll.XLPyDLLActivateAuto(result, command.encode("mbcs"), mode)
        self.server = ComServer(result) if mode == 1 and not status else None
        return int(bool(status))

    def _start_process(self, command):
        child = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE, bufsize=0
        )
        self.children.append(child)
        return Thing(
            Status=lambda: int(child.poll() is not None),
            StdIn=Thing(
                WriteLine=lambda line: child.stdin.write(f"{line}\r\n".encode("mbcs")), Close=child.stdin.close
            ),
            StdErr=Thing(ReadAll=lambda: child.stderr.read().decode("mbcs")),
        )

    def close(self):
        """As when Excel closes. It gives the exit status of each button's Python."""
        if self.starts:
            self._activate(self.starts[-1], -1)
        try:
            for child in self.children:
                child.stdin.close()
            return [child.wait(PATIENCE) for child in self.children]
        finally:
            for child in self.children:
                child.kill()
