"""The add-in's own VBA: the modules in vba/, and those written from the declarations."""

import functools
import hashlib
import importlib.metadata
from importlib import resources

from pricing_addin import __version__
from pricing_addin.buttons.catalogue import BUTTONS
from pricing_addin.formulas.catalogue import FORMULAS
from pricing_addin.formulas.declaration import Formula
from pricing_addin.hosts.excel import places
from pricing_addin.hosts.excel.com_values import vba_name
from pricing_addin.hosts.excel.ribbon import CALLBACK, TAB_LABEL, ribbon_xml
from pricing_addin.hosts.excel.wire import escape

_LONGEST_HELP = 255
_STAMP_PLACE = "<stamp>"


def modules() -> dict[str, str]:
    """Each module's source. That of `xlwings` is only our addition to it."""
    return {name: source.replace(_STAMP_PLACE, stamp()) for name, source in _unstamped().items()}


@functools.cache
def stamp() -> str:
    """It changes with the code as well as the version, so an add-in never meets a package that it does not fit."""
    parts = [importlib.metadata.version("xlwings"), ribbon_xml(), *_unstamped().values()]
    return f"{__version__}+{hashlib.sha256(''.join(parts).encode()).hexdigest()[:8]}"


def mismatch(addin_stamp: str) -> str:
    if addin_stamp == stamp():
        return ""
    return (
        f"The Excel add-in is version {addin_stamp}, but its Python package is {stamp()}. "
        "Close Excel, and run this in a terminal: pricing-addin install"
    )


def _unstamped() -> dict[str, str]:
    files = sorted((resources.files(__package__) / "vba").iterdir(), key=lambda file: file.name)
    written = {file.name[:-4]: file.read_text("ascii") for file in files if file.name.endswith(".bas")}
    wrappers = "\n".join(map(_wrapper, FORMULAS.values()))
    return written | {
        "PricingFormulas": f"Option Explicit\n\n{wrappers}",
        "PricingDeclared": _declared(),
        "PricingRibbon": (
            f"Option Explicit\n\nPublic Sub {CALLBACK}(control As IRibbonControl)\n    Press control.Tag\nEnd Sub\n"
        ),
    }


def _text(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _help(text: str) -> str:
    return _text(escape(text if len(text) <= _LONGEST_HELP else f"{text[: _LONGEST_HELP - 3]}..."))


def _wrapper(formula: Formula) -> str:
    """Every argument is optional to VBA, so that Python can say which one is missing."""
    name, arguments = formula.name, [vba_name(formula, parameter.name) for parameter in formula.parameters]
    return f"""\
Public Function {name}({", ".join(f"Optional {argument} As Variant" for argument in arguments)}) As Variant
    On Error GoTo failed
    {name} = Computed("{name}", Array({", ".join(f"Passed({argument})" for argument in arguments)}))
    Exit Function
failed:
    {name} = Failure(xlErrValue, Err.Description)
End Function
"""


def _description(formula: Formula) -> str:
    helps = (_help(f"Optional. {p.help}" if p.optional else p.help) for p in formula.parameters)
    lines = ", _\n        ".join(helps)
    return f'    Describe "{formula.name}", {_help(formula.summary)}, Array( _\n        {lines})\n'


def _declared() -> str:
    constants = {
        "PRODUCT": places.PRODUCT,
        "TAB_LABEL": TAB_LABEL,
        "BUILD_STAMP": _STAMP_PLACE,
        "PYTHON_OPTIONS": " ".join(places.PYTHON_OPTIONS),
        "JOB_PREFIX": places.JOB_PREFIX,
        "JOB_MODULE": places.JOB_MODULE,
        "SERVER_MODULE": places.SERVER_MODULE,
        "BRIDGE_MODULE": places.BRIDGE_MODULE,
    }
    alone = ["doctor", *(button.id for button in BUTTONS.values() if not button.reads_workbook)]
    return "".join(
        [
            "Option Explicit\nOption Private Module\n\n",
            *(f"Public Const {name} As String = {_text(value)}\n" for name, value in constants.items()),
            "\nPublic Function NeedsWorkbook(ByVal buttonId As String) As Boolean\n",
            f'    NeedsWorkbook = InStr(" {" ".join(alone)} ", " " & buttonId & " ") = 0\nEnd Function\n',
            "\nPublic Function FormulaNames() As String\n",
            *(f'    FormulaNames = FormulaNames & " {name}"\n' for name in FORMULAS),
            "    FormulaNames = Mid$(FormulaNames, 2)\nEnd Function\n",
            "\nPublic Sub DescribeFormulas()\n",
            *map(_description, FORMULAS.values()),
            "End Sub\n",
        ]
    )
