"""udfs.py as the stock add-in imports it: xlwings' own wrappers, run in the interpreter through its CallUDF."""

import importlib
import io
import sys
from types import SimpleNamespace
from unittest import mock

import pytest
from excel_session import plain
from pyopenvba.interpreter._objects import MemberSpec
from pyopenvba.interpreter._values import MISSING
from pyvbaanalysis import analyze_module
from pywin32_stand_in import to_vba

from pricing_addin.formulas import evaluate
from pricing_addin.formulas.catalogue import FORMULAS
from pricing_addin.formulas.manual import example_arguments


@pytest.fixture(scope="module")
def wrappers(xlpython):
    stream = io.StringIO()
    book = SimpleNamespace(Name="book.xlsm")
    sys.modules["xlwings.udfs"].generate_vba_wrapper("udfs", importlib.import_module("udfs"), stream, book)
    return f'#Const App = "Microsoft Excel"\n{stream.getvalue()}'


@pytest.fixture
def stock(excel, wrappers, monkeypatch):
    caller = MemberSpec("Caller", "property", lambda self: excel.book.active_sheet.vba_get("Range", ["Z1"]))
    monkeypatch.setitem(type(excel.application)._vba_members, "caller", caller)
    excel.excel.add_module(wrappers, name="PricingFormulas")
    return excel


def test_the_wrappers_are_legal_vba(wrappers):
    assert [one.message for one in analyze_module(wrappers) if one.severity.value == "error"] == []


def test_every_example_gives_what_evaluate_gives(stock):
    def passed(argument):
        if isinstance(argument, list):
            return to_vba([[passed(cell) for cell in (row if isinstance(row, list) else [row])] for row in argument])
        return MISSING if argument is None else argument if isinstance(argument, str) else float(argument)

    for name, formula in FORMULAS.items():
        arguments = example_arguments(formula)
        assert plain(stock.vba.run(name, list(map(passed, arguments)))) == evaluate(name, *arguments), name


def test_a_range_with_a_header_and_a_blank(stock):
    stock.put("A1:A4", [["Loss"], [20.0], [""], [60.0]])
    assert stock.value('MEAN_EXCESS(Range("A1:A4"), 10#)') == 30


def test_a_formula_gives_no_silent_0_while_a_workbook_opens(stock):
    stock.application.is_opening = True
    assert stock.value("TECHNICAL_RATE(0.02)") == 0.02


def test_a_table_comes_as_rows(stock):
    table = stock.value('LAYER_PRICE("poisson(mean=2)", "pareto(alpha=2, threshold=500)", 4000#, 1000#)')
    assert table[0] == ["expected_loss", pytest.approx(400)]


@pytest.mark.parametrize(
    "call",
    [
        "MEAN_EXCESS(Array(20#, 60#), 100#)",
        'MEAN_EXCESS(Range("A1:A3"), 10#)',
        'LAYER_PRICE("poisson(mean=2)", "pareto(alpha=2, threshold=500)", 4000#, 1000#, , , Range("B1"))',
    ],
    ids=["no answer", "error cell", "blank reinstatements"],
)
def test_a_failure_is_an_array_without_cells_and_never_text_or_a_number(stock, call):
    stock.put("A1:A3", [[20.0], [40.0], [60.0]])
    stock.do('Range("A2").Value = CVErr(2042)')
    assert stock.value(f"UBound({call})") == -1


def test_import_functions_registers_the_help(wrappers):
    udfs, book = sys.modules["xlwings.udfs"], mock.MagicMock(Name="book.xlsm")
    book.Application.Version = "16.0"
    udfs.get_udf_module("udfs", None)
    with mock.patch.object(udfs, "__pro__", False):
        udfs.import_udfs("udfs", book)
    helps = {call.args[0]: call.kwargs["ArgumentDescriptions"] for call in book.Application.MacroOptions.mock_calls}
    assert helps == {f"'book.xlsm'!{n}": [p.help[:255] for p in f.parameters] for n, f in FORMULAS.items()}
    assert {call.kwargs["Category"] for call in book.Application.MacroOptions.mock_calls} == {"Pricing"}
