"""Where the add-in's files live on Windows and on a Mac, and how Python is started there."""

import ctypes
import importlib.metadata
import os
import sys
from dataclasses import dataclass
from pathlib import Path

PRODUCT = "pricing-addin"
ADDIN_NAME = f"{PRODUCT}.xlam"  # workbooks store it in their formulas, so it never changes
JOB_PREFIX = "pricing-job-"
JOB_MODULE, SERVER_MODULE, BRIDGE_MODULE, TRIAL_MODULE = (
    f"pricing_addin.hosts.excel.{name}" for name in ("job", "server", "bridge", "trial")
)
# -P keeps the current folder off sys.path, and -E keeps PYTHONPATH from putting it back.
PYTHON_OPTIONS = ("-E", "-P", "-W", "ignore")
MAC_LIMIT = "On a Mac only the buttons work. The formulas need Excel for Windows, or LibreOffice Calc."


@dataclass(frozen=True)
class Computer:
    """`platform` is as in sys.platform. `roaming` is %APPDATA%, and `code_page` the encoding that VBA reads.

    `base` is the Python that a virtual environment was made from.
    """

    platform: str
    home: Path
    roaming: Path
    python: Path
    dll_folder: Path
    code_page: str = "mbcs"
    applications: Path = Path("/Applications")
    base: Path = Path()

    @property
    def is_windows(self) -> bool:
        return self.platform == "win32"

    @property
    def is_mac(self) -> bool:
        return self.platform == "darwin"

    @property
    def addin(self) -> Path:
        """In Excel's start-up folder, which it loads and trusts with no change to the registry."""
        if self.is_mac:
            office = self.home / "Library/Group Containers/UBF8T346G9.Office"
            return office / "User Content.localized/Startup.localized/Excel" / ADDIN_NAME
        return self.roaming / "Microsoft/Excel/XLSTART" / ADDIN_NAME

    @property
    def settings(self) -> Path:
        """The file that names the interpreter."""
        if self.is_mac:
            return self.home / "Library/Application Scripts/com.microsoft.Excel" / f"{PRODUCT}.applescript"
        return self.home / f".{PRODUCT}" / f"{PRODUCT}.conf"

    def can_spell(self, path: Path) -> bool:
        """VBA and the xlwings DLL know only the letters of the code page."""
        return str(path).encode(self.code_page, "replace").decode(self.code_page) == str(path)

    def for_vba(self, folder: Path) -> Path:
        """Its short name, if it has one and VBA cannot spell the long one."""
        return folder if self.can_spell(folder) else _short_name(folder)

    def settings_content(self) -> bytes:
        """It raises UnicodeEncodeError for a path that VBA could not read."""
        if not self.is_mac:
            python, dlls = self.for_vba(self.python.parent) / self.python.name, self.for_vba(self.dll_folder)
            return f'"INTERPRETER_WIN","{python}"\r\n"DLL_FOLDER","{dlls}"\r\n'.encode(self.code_page)
        # Excel's sandbox can start a program only through a script in this folder.
        options = " ".join(PYTHON_OPTIONS)
        return (
            "on startJob(jobFolder)\n"
            f"\tset interpreter to quoted form of ({_apple_text(str(self.python))})\n"
            f'\tset startLine to interpreter & " {options} -m {JOB_MODULE} " & quoted form of jobFolder\n'
            '\tdo shell script startLine & " < /dev/null > /dev/null 2> " & quoted form of (jobFolder & "/log")'
            ' & " &"\n'
            '\treturn ""\n'
            "end startJob\n"
        ).encode("ascii")


def _short_name(folder: Path) -> Path:
    if sys.platform == "win32":
        name = ctypes.create_unicode_buffer(32_768)
        if ctypes.windll.kernel32.GetShortPathNameW(str(folder), name, len(name)):
            return Path(name.value)
    return folder


def _apple_text(text: str) -> str:
    """In ASCII alone, as the encoding of a plain script is a guess."""
    plain = (c if " " <= c <= "~" and c not in '"\\' else f'" & (character id {ord(c)}) & "' for c in text)
    return f'"{"".join(plain)}"'


def xlwings_file(name: str) -> Path | None:
    """Found without importing xlwings, which on Windows ends windowless Excels when the process exits."""
    files = importlib.metadata.files("xlwings") or []
    return next((Path(os.path.abspath(str(file.locate()))) for file in files if file.name == name), None)


def dll_names() -> list[str]:
    return [f"xlwings{bits}-{importlib.metadata.version('xlwings')}.dll" for bits in (64, 32)]


def this_computer() -> Computer:
    # Links are not resolved, since that would lead out of a virtual environment.
    python, home = Path(sys.executable), Path.home()
    if (windowless := python.with_name("pythonw.exe")).exists():
        python = windowless
    dll = xlwings_file(dll_names()[0])
    roaming = Path(os.environ.get("APPDATA") or home / "AppData/Roaming")
    return Computer(
        sys.platform, home, roaming, python, dll.parent if dll else Path(sys.prefix), base=Path(sys.base_prefix)
    )
