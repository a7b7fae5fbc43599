"""Building the .xlam without Excel, from the add-in template that comes with xlwings."""

import io
import re
import tempfile
import zipfile
from pathlib import Path

from pyopenvba import ExcelFile
from pyopenvba.cfb import CFB  # type: ignore[import-untyped, unused-ignore]

from pricing_addin.errors import InputError
from pricing_addin.hosts.checkup import REINSTALL
from pricing_addin.hosts.excel.macros import modules
from pricing_addin.hosts.excel.places import xlwings_file
from pricing_addin.hosts.excel.ribbon import ribbon_xml

_VBA = "xl/vbaProject.bin"
_ON_OPENING = "Option Explicit\n\nPrivate Sub Workbook_Open()\n    RegisterHelp\nEnd Sub\n"


def build() -> bytes:
    """The same bytes on any system."""
    template = xlwings_file("quickstart_addin_ribbon.xlam")
    if template is None or not template.exists():
        raise InputError(f"xlwings: its add-in template is missing. {REINSTALL}")
    sources = modules()
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, "draft.xlam")
        with ExcelFile(template) as book:
            # Every module that stays is rewritten, which drops the template's compiled code.
            book.set_module("xlwings", _crlf(_connection(book.get_module("xlwings")) + sources.pop("xlwings")))
            for name, code in {"ThisWorkbook": _ON_OPENING, "Sheet2": "Option Explicit\n"}.items():
                book.set_module(name, _crlf(f"{book.get_module(name).rstrip()}\n{code}"))
            project = book.vba_project()
            for name in ("Dictionary", "RibbonMyAddin"):
                project.delete_module(name)
            for name, source in sources.items():
                project.add_module(name, _crlf(source))
            book.remove_reference("MSForms")
            book.save(draft)
        return _repacked(draft, {"customUI/customUI.xml": ribbon_xml().encode(), _VBA: _project(draft)})


def _project(draft: Path) -> bytes:
    """pyopenvba adds modules to [Workspace] after a blank line, which the grammar in MS-OVBA does not allow."""
    with zipfile.ZipFile(draft) as archive:
        project = CFB.from_bytes(archive.read(_VBA))
    before, heading, windows = project.get_stream("PROJECT").partition(b"[Workspace]")
    project.write_stream("PROJECT", before + heading + re.sub(rb"(?:\r\n)+", b"\r\n", windows))
    return bytes(project.to_bytes())


def _connection(source: str) -> str:
    """Of xlwings' module, only the licence, the DLL's declarations and the two procedures that call it.

    The rest takes settings from workbooks, and offers functions such as RunPython that any cell could call.
    """
    source = source.replace("\r\n", "\n")
    licence = _only(r"(?s)'Version: .*?SUCH DAMAGE\.\n", source)
    declarations = _only(r"(?ms)^#If VBA7 Then\n.*?^#End If\n", source)
    declarations = re.sub(r"(?m)^( *)(Declare|Const) ", r"\1Private \2 ", declarations)
    declarations = re.sub(
        r"(?m)^ *#If Mac Then\n.* system .*\n *#End If\n|^.* XLPyDLL(NDims|Version) .*\n", "", declarations
    )
    connect = _only(r"(?ms)^Function XLPy\(\).*?^End Function\n", source)
    disconnect = _only(r"(?ms)^Sub KillPy\(\).*?^End Sub\n", source)
    heading = 'Attribute VB_Name = "xlwings"\nOption Explicit\nOption Private Module\n'
    return "\n".join([heading, licence, declarations, connect, disconnect])


def _only(pattern: str, source: str) -> str:
    found: list[str] = re.findall(pattern, source)
    if len(found) != 1:
        raise InputError(f"xlwings: its add-in template is not the one that pricing-addin was made for. {REINSTALL}")
    return found[0]


def _crlf(source: str) -> str:
    return source.replace("\r\n", "\n").replace("\n", "\r\n")


def _repacked(draft: Path, replacements: dict[str, bytes]) -> bytes:
    """Stored with fixed dates and no compression, because zlib's output differs between its builds."""
    stream = io.BytesIO()
    with zipfile.ZipFile(draft) as old, zipfile.ZipFile(stream, "w") as new:
        for name in sorted(old.namelist()):
            entry = zipfile.ZipInfo(name, (2026, 1, 1, 0, 0, 0))
            entry.create_system = 0
            new.writestr(entry, replacements.get(name) or old.read(name))
    return stream.getvalue()
