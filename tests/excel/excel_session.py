"""The VBA of the built .xlam, running in pyopenvba's interpreter.

All of it runs as built, but for what the interpreter cannot do: the bodies of ReadFile and WriteFile, three file
statements, and calls into DLLs. A button's Python runs in a thread, on real files.
"""

import functools
import queue
import re
import threading
import time
from pathlib import Path

from excel_model import Thing
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter._parse import parse_module
from pyopenvba.interpreter._preprocess import strip_directives
from pyopenvba.interpreter._runtime import ModuleRuntime
from pyopenvba.interpreter._values import EMPTY, VBAArray, VBAErrorValue, error
from pywin32_stand_in import Server, to_vba

from pricing_addin.hosts.excel import job

PYTHON = r"C:\Program Files\Pricing & Co\pythonw.exe"
SETTINGS = f'"INTERPRETER_WIN","{PYTHON}"\r\n"DLL_FOLDER","C:\\Pricing"\r\n'
ERRORS = {2000: "#NULL!", 2007: "#DIV/0!", 2015: "#VALUE!", 2023: "#REF!", 2029: "#NAME?", 2036: "#NUM!", 2042: "#N/A"}
_OUTSIDE = """
Function LoadLibrary(location)
    LoadLibrary = World.Load(location)
End Function
Function XLPyDLLActivateAuto(result, commandLine, mode)
    XLPyDLLActivateAuto = World.Activate(commandLine, mode)
    If XLPyDLLActivateAuto = 0 Then Set result = World.Server Else result = "Python process exited."
End Function
Function AppleScriptTask(script, handler, parameter)
    World.RunScript script, handler, parameter
End Function
Sub Sleep(amount)
    World.Rest
End Sub
Sub usleep(amount)
    World.Rest
End Sub
"""


@functools.cache
def _parsed(name, source, mac):
    source = strip_directives(source.replace("\r\n", "\n"), constants={"Mac": mac})
    source = re.sub(r"(?m)^(Attribute | *Private Declare ).*", "", source)
    source = re.sub(
        r"(?s)(Function ReadFile\(.*?\n).*?(End Function)", r"\1ReadFile = World.Fetch(location)\n\2", source
    )
    source = re.sub(r"(?s)(Sub WriteFile\(.*?\n).*?(End Sub)", r"\1World.Store location, content\n\2", source)
    source = re.sub(r"(?m)(^ +|Then )(Kill|MkDir|RmDir) ", r"\1World.Do\2 ", source)
    return parse_module(source, name=name, kind="standard")


def plain(value):
    """A VBA value with errors as {"error": code}, so that one cannot be mistaken for text."""
    if isinstance(value, VBAArray):
        rows, columns = (range(low, high + 1) for low, high in value.bounds)
        return [[plain(value.get([i, j])) for j in columns] for i in rows]
    if isinstance(value, VBAErrorValue):
        return {"error": ERRORS.get(int(value.number), int(value.number))}
    return None if value is EMPTY else value


def _on_disk(operation):
    def done(*paths):
        try:
            operation(*map(Path, paths))
        except OSError as failure:
            raise error(75, str(failure)) from None

    return done


class Session:
    def __init__(self, sources, folder, xlpython=None, mac=False):
        self.excel, self.folder, self.server = ExcelApplication(), folder, Server(xlpython)
        self.application, self.vba = self.excel.application, self.excel.interpreter
        self.settings, self.starts, self.python_starts = SETTINGS, [], True
        self.commands, self.events = [], []
        self.while_waiting = self.on_event = lambda *args: None
        self.launch = self._start_thread
        self.temp = folder / "temp"
        self.temp.mkdir(exist_ok=True)

        addin = self.excel.add_workbook()
        addin.name, addin.path = "pricing-addin.xlam", "/XLSTART"
        self.application._this_workbook = addin
        self.book = self.excel.add_workbook()
        self.application.is_opening = self.application.is_protected_view = self.application.save_as = False
        self.application.knows_formulas = True
        self.application.on_event = lambda *event: (self.events.append(event), self.on_event(*event))
        world = Thing(
            Load=self._load,
            Activate=self._activate,
            Server=lambda: self.server,
            RunScript=self._run_script,
            Rest=lambda: time.sleep(0.02),
            Fetch=self._read,
            Store=lambda location, content: Path(self._ansi(location)).write_bytes(f"{content}\r\n".encode("ascii")),
            DoKill=_on_disk(Path.unlink),
            DoMkDir=_on_disk(lambda path: Path(self._ansi(str(path))).mkdir()),
            DoRmDir=_on_disk(Path.rmdir),
        )
        host, known = self.vba.host, self.vba.host.global_object
        host.global_object = lambda name: world if name == "world" else known(name)
        objects = {
            "wscript.shell": Thing(Exec=self._exec, ExpandEnvironmentStrings=lambda text: self.variables[text[1:-1]]),
            "scripting.filesystemobject": Thing(GetFolder=lambda path: Thing(ShortPath=self._short_name(path))),
        }
        host.create = lambda name: objects[name.lower()]
        self.variables = {"USERPROFILE": r"C:\Users\Ann", "TEMP": str(self.temp), "HOME": str(self.temp)}
        self.vba._intrinsics = self.vba._intrinsics | {
            "environ": lambda vba, args, named: self._ansi(self.variables[args[0]]),
            "doevents": lambda vba, args, named: self.while_waiting(),
        }
        for name, source in {**sources, "Outside": _OUTSIDE}.items():
            if name not in ("ThisWorkbook", "Sheet2"):
                self.vba.modules[name.lower()] = ModuleRuntime(_parsed(name, source, mac), self.vba)

    def _ansi(self, text):
        """What is left of it in VBA's code page."""
        return text.encode("cp1252", "replace").decode("cp1252")

    def _short_name(self, path):
        return r"C:\Users\Ann"

    def _load(self, location):
        return int(location == r"C:\Pricing\xlwings64-0.37.8.dll")

    def _read(self, location):
        if location == r"C:\Users\Ann\.pricing-addin\pricing-addin.conf":
            return self.settings.replace("\r\n", "\n")
        try:
            return Path(location).read_text("ascii")
        except OSError:
            return ""

    def _activate(self, command, mode):
        if mode == 1:
            self.starts.append(command)
        return int(not self.python_starts)

    def _exec(self, command):
        self.commands.append(command)
        return self.launch(command)

    def _run_script(self, script, handler, folder):
        self.commands.append((script, handler, folder))
        threading.Thread(target=job.run, args=[Path(folder)], daemon=True).start()

    def _start_thread(self, command):
        lines = queue.SimpleQueue()
        arguments = [Path(command.split('"')[-2]), iter(lines.get, None)]
        thread = threading.Thread(target=job.run, args=arguments, daemon=True)
        thread.start()
        pipe = Thing(WriteLine=lambda line: lines.put(f"{line}\r\n"), Close=lambda: lines.put(None))
        return Thing(Status=lambda: int(not thread.is_alive()), StdIn=pipe, StdErr=Thing(ReadAll=""))

    def open(self, path):
        self.book = self.application.workbooks_.vba_get("Open", [str(path)])

    def sheet(self, name):
        return self.book.vba_get("Worksheets", [name])

    def value(self, expression):
        self.excel.add_module(f"Function Probe()\nProbe = {expression}\nEnd Function", name="Probing")
        return plain(self.vba.run("Probe"))

    def do(self, *statements):
        self.excel.add_module("\n".join(["Sub Act()", *statements, "End Sub"]), name="Acting")
        self.vba.run("Act")

    def put(self, address, rows):
        self.book.active_sheet.vba_get("Range", [address]).vba_set("Value", to_vba(rows))

    def enter(self, formula, address="Z1"):
        """Type a formula in a cell, and give what the cell shows."""
        self.book.active_sheet.vba_get("Range", [address]).vba_set("Formula2", formula)
        return self.value(f'Range("{address}").Value2')

    def click(self, button):
        self.vba.run("PricingRibbon.PricingButtonPressed", [Thing(Tag=button)])

    def press(self, button):
        """Click, wait for Python to clear its folder away, and give the text of the dialogs shown."""
        shown = len(self.vba.dialogs)
        self.click(button)
        deadline = time.monotonic() + 60
        while any(self.temp.glob("pricing-job-*")) and time.monotonic() < deadline:
            time.sleep(0.01)
        return "\n".join(dialog[1] for dialog in self.vba.dialogs[shown:])

    def happened(self, name):
        return [event[1:] for event in self.events if event[0] == name]
