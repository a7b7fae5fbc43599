"""The built .xlam: its parts, its ribbon, and its VBA under two static checkers."""

import re
import subprocess
import sys
import zipfile
from xml.etree import ElementTree

import olefile
import pytest
from pyopenvba import ExcelFile
from pyopenvba.interpreter._parse import parse_module
from pyopenvba.interpreter._preprocess import strip_directives
from pyvbaanalysis import ConditionalCompilationEnvironment, ModuleInput, ModuleSymbolKind, analyze_project

from pricing_addin.buttons.catalogue import BUTTONS
from pricing_addin.formulas.catalogue import FORMULAS

PLATFORMS = {
    "64-bit Windows": {"VBA7": True, "Win64": True, "Mac": False},
    "32-bit Windows": {"VBA7": True, "Win64": False, "Mac": False},
    "Mac": {"VBA7": True, "Win64": False, "Mac": True},
}


def test_another_process_builds_the_same_bytes(xlam, tmp_path):
    command = [sys.executable, "-m", "pricing_addin", "install", "--host", "excel", "--to", tmp_path]
    subprocess.run(command, check=True, capture_output=True)
    assert (tmp_path / "pricing-addin.xlam").read_bytes() == xlam.read_bytes()


def test_the_package_is_whole(xlam):
    with zipfile.ZipFile(xlam) as archive:
        roots = [ElementTree.fromstring(archive.read(n)) for n in archive.namelist() if not n.endswith(".bin")]
        assert len(roots) > 5
        assert b"addin.macroEnabled" in archive.read("[Content_Types].xml")
        assert b"customUI/customUI.xml" in archive.read("_rels/.rels")
    with ExcelFile(xlam) as book:
        assert not book.validate()


@pytest.mark.parametrize("platform", PLATFORMS)
def test_the_vba_passes_both_checkers(sources, platform):
    constants = PLATFORMS[platform]
    modules = []
    for name, source in sources.items():
        assert parse_module(strip_directives(source, constants=constants), name=name).name == name
        kind = ModuleSymbolKind.DOCUMENT if name in ("ThisWorkbook", "Sheet2") else ModuleSymbolKind.STANDARD
        modules.append(ModuleInput(name, kind, source))
    # Code that is the same on every platform is analysed once.
    only = [name for name, source in sources.items() if constants["Win64"] or "#If" in source]
    found = analyze_project(modules, only=only, conditional_compilation=ConditionalCompilationEnvironment(constants))
    messages = [f"{name}: {one.message}" for name, faults in found.items() for one in faults]
    assert [message for message in messages if "AppleScriptTask" not in message] == []  # it exists only on a Mac


def test_the_vba_is_within_the_limits_of_its_compiler(sources):
    for source in sources.values():
        assert source.isascii()
        assert "Option Explicit" in source
        assert max(map(len, source.splitlines())) < 1000
        assert not re.search(r"(?:.* _\r?\n){24}", source)
    for formula in FORMULAS.values():
        signature = re.search(rf"Function {formula.name}\((.*)\)", sources["PricingFormulas"])[1]
        assert len(",".join(re.findall(r"Optional (\w+)", signature))) < 254
        assert not re.fullmatch(r"[A-Z]{1,3}[0-9]+", formula.name), "Excel would take the name for a cell"


def test_no_public_name_is_declared_twice(sources):
    pattern = r"(?m)^(?:Public )?(?:Function|Sub|Const) (\w+)"
    names = [name.lower() for source in sources.values() for name in re.findall(pattern, source)]
    names += [name.lower() for name in sources]
    assert len(names) == len(set(names))


def test_the_ribbon_has_every_button_and_every_callback_exists(xlam, sources):
    with zipfile.ZipFile(xlam) as archive:
        root = ElementTree.fromstring(archive.read("customUI/customUI.xml"))
    space = "{http://schemas.microsoft.com/office/2006/01/customui}"
    assert [tab.get("label") for tab in root.iter(f"{space}tab")] == ["Pricing"]
    identifiers = [element.get("id") for element in root.iter() if element.get("id")]
    assert len(identifiers) == len(set(identifiers))
    shown = {button.get("tag"): button for button in root.iter(f"{space}button")}
    assert shown.keys() == BUTTONS.keys()
    for button in BUTTONS.values():
        element = shown[button.id]
        assert [element.get(key) for key in ("label", "imageMso", "supertip")] == [
            button.label,
            button.icon,
            button.tip,
        ]
        module, callback = element.get("onAction").split(".")
        assert f"Public Sub {callback}(control As IRibbonControl)" in sources[module]


def test_nothing_that_a_cell_could_call_takes_a_command(sources):
    code = re.sub(r"(?m)^ *'.*", "", "\n".join(sources.values()))
    assert not re.search(r"RunPython|RunFrozenPython|GetConfig|VBProject|cmd\.exe|\bShell\(|\.Run\b|\.Eval", code)
    assert not re.search(r"(?m)^ *(Public )?Declare ", code)
    assert code.count(".Exec(") == code.count("AppleScriptTask(") == 1
    for name in ("xlwings", "PricingSystem"):
        assert not re.search(r"Workbook|Sheet|CurDir", re.sub(r"(?m)^ *'.*", "", sources[name]))


def test_a_mac_is_given_the_full_path_of_its_library(sources):
    assert re.findall(r'Lib "(.*dylib)"', "".join(sources.values())) == ["/usr/lib/libc.dylib"]


def test_the_project_stream_has_no_blank_line_among_its_windows(xlam):
    with zipfile.ZipFile(xlam) as archive, olefile.OleFileIO(archive.read("xl/vbaProject.bin")) as project:
        windows = project.openstream("PROJECT").read().partition(b"[Workspace]\r\n")[2]
    assert re.fullmatch(rb"(\w+=[-\d, ]+[CZI]*\r\n)+", windows)


def test_the_licence_of_xlwings_goes_with_its_code(sources):
    assert "Redistributions of source code must retain" in sources["xlwings"]
