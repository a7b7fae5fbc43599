"""A cell, then the add-in's VBA in the interpreter, then xlwings' real CallUDF, then Python, and back."""

import re
import sys

import pytest
from excel_session import ERRORS, PYTHON
from pyopenvba.interpreter._values import MISSING, error

from pricing_addin.formulas import FormulaError, evaluate
from pricing_addin.formulas.catalogue import FORMULAS
from pricing_addin.formulas.manual import EXAMPLE_RANGES, example_arguments
from pricing_addin.hosts.excel import macros

LAWS = '"poisson(mean=2)", "pareto(alpha=2, threshold=500)"'
NA, VALUE = {"error": "#N/A"}, {"error": "#VALUE!"}


def explained(excel, address="Z1"):
    excel.do(f'Range("{address}").Select')
    return excel.press("explain_error")


@pytest.fixture
def answer(monkeypatch, xlpython):
    """Make every formula give this."""
    xlpython.CallUDF("pricing_addin.hosts.excel.bridge", "greet", ("",))
    bridge = sys.modules["pricing_addin.hosts.excel.bridge"]
    return lambda function: monkeypatch.setattr(bridge, "evaluate", function)


def test_every_example_gives_what_evaluate_gives(excel):
    for column, (name, values) in zip("ABCDEFGHIJKLMNOPQRST", EXAMPLE_RANGES.items(), strict=False):
        excel.put(f"{column}1:{column}{len(values)}", [[v if isinstance(v, str) else float(v)] for v in values])
        excel.do(f'ActiveWorkbook.Names.Add "{name}", "=Sheet1!${column}$1:${column}${len(values)}"')
    for name, formula in FORMULAS.items():
        expected = evaluate(name, *example_arguments(formula))
        shown = excel.enter(f"={formula.example[0]}")
        if isinstance(expected, list):
            shown = excel.value(f'Range("Z1").Resize({len(expected)}, {len(expected[0])}).Value2')
            expected = [[NA if cell == "#N/A" else cell for cell in row] for row in expected]
        assert shown == expected, name


def test_a_table_spills(excel):
    assert excel.enter(f"=LAYER_PRICE({LAWS}, 4000, 1000)") == "expected_loss"
    assert excel.value('Range("Z1").SpillingToRange.Value2')[0] == ["expected_loss", pytest.approx(400)]


def test_a_row_stays_a_row_and_a_column_a_column(excel):
    excel.enter("=MEAN_EXCESS({20;60}, {10,30})")
    excel.enter("=MEAN_EXCESS({20,60}, {10;30})", "A1")
    assert excel.value('Range("Z1").SpillingToRange.Value2') == [[30, 30]]
    assert excel.value('Range("A1").SpillingToRange.Value2') == [[30], [30]]


@pytest.mark.parametrize(("number", "code"), ERRORS.items())
def test_an_error_cell_gives_the_same_error(excel, number, code):
    excel.put("A1:A3", [[20.0], [40.0], [60.0]])
    excel.do(f'Range("A2").Value = CVErr({number})')
    assert excel.value('MEAN_EXCESS(Range("A1:A3"), 10#)') == {"error": code}


@pytest.mark.parametrize(("number", "shown"), [(2045, 2045), (2050, 2050), (2049, "#VALUE!")])
def test_a_newer_error_is_never_read_as_a_number(excel, number, shown):
    assert excel.value(f"MEAN_EXCESS(Array(20#, CVErr({number})), 10#)") == {"error": shown}


@pytest.mark.parametrize(
    ("call", "arguments"),
    [("{20;60}, 100", ([20, 60], 100)), ('{20;"tbc"}, 10', ([20, "tbc"], 10)), ("{20;60}", ([20, 60],))],
    ids=["no answer", "text", "argument missing"],
)
def test_a_failure_is_a_true_error_that_the_button_explains(excel, call, arguments):
    with pytest.raises(FormulaError) as caught:
        evaluate("MEAN_EXCESS", *arguments)
    assert excel.enter(f"=MEAN_EXCESS({call})") == {"error": caught.value.code}
    assert explained(excel) == f"Sheet1!Z1 shows {caught.value.code}\n\n{caught.value.reason}"


def test_the_explanation_is_that_of_the_selected_cell(excel):
    excel.enter("=TECHNICAL_RATE(MEAN_EXCESS({20;60}, 100))", "A1")
    excel.enter('=TECHNICAL_RATE("soon")', "A2")
    excel.enter("=IFERROR(TECHNICAL_RATE(), 1)/0", "A3")
    assert "100" in explained(excel, "A1")
    assert "divides by 0" in explained(excel, "A3")
    assert "holds no error" in explained(excel, "A4")


def test_left_out_blank_and_zero_are_told_apart(excel, answer):
    seen = []
    answer(lambda name, *arguments: seen.append(arguments) or 1.0)
    excel.put("A2", 0.0)
    excel.enter('=TECHNICAL_RATE(A1, , A2, "")')
    assert seen[-1][:5] == ([[None]], None, [[0.0]], [[""]], None)


def test_a_blank_cell_for_reinstatements_is_refused(excel):
    assert excel.enter(f'=LAYER_PRICE({LAWS}, 4000, 1000, , , A1, , "expected_loss")') == VALUE
    assert "unlimited" in explained(excel)


def test_a_currency_cell_keeps_its_digits(excel):
    excel.put("A1", 0.0123456789)
    excel.do('Range("A1").NumberFormat = "$0.00"')
    assert excel.enter("=TECHNICAL_RATE(A1)") == 0.0123456789


@pytest.mark.parametrize(
    ("filled", "cells", "size"),
    [("C3:C6", "C:C", (6, 1)), ("C3:C6", "C2:C1048576", (5, 1)), ("C3:F3", "3:3", (1, 6)), ("C3:C6", "C1:C9", (9, 1))],
)
def test_only_the_used_part_of_a_vast_range_is_sent(excel, filled, cells, size):
    values = ["Loss", 20.0, "", 60.0]
    excel.put(filled, [values] if size[0] == 1 else [[value] for value in values])
    assert excel.value(f'MEAN_EXCESS(Range("{cells}"), 10#)') == 30
    sent = excel.server.calls[-1][2][2][0]
    assert (len(sent), len(sent[0])) == size


def test_a_whole_column_is_not_taken_for_one_value(excel):
    excel.put("A1", 0.02)
    assert excel.value('TECHNICAL_RATE(Range("A:A"))') == VALUE


def test_separate_ranges_are_refused_and_not_read_in_part(excel):
    excel.put("A1:A3", [[20.0], [40.0], [60.0]])
    assert excel.value('MEAN_EXCESS(Range("A1:A2,A3"), 10#)') == VALUE


def test_errors_and_long_text_inside_a_table(excel, answer):
    answer(lambda *arguments: [["#N/A", 2042.0], ["x" * 255, "x" * 256]])
    assert excel.value("TECHNICAL_RATE(1#)") == [[NA, 2042], ["x" * 255, VALUE]]
    excel.enter("=TECHNICAL_RATE(1)")
    assert "Ask for that item alone" in explained(excel, "AA2")


def test_long_text_alone_is_whole(excel, answer):
    answer(lambda *arguments: "é" * 3000)
    assert excel.value("TECHNICAL_RATE(1#)") == "é" * 3000


def test_a_fault_in_python_is_an_error_and_is_not_remembered(excel, answer):
    answer(lambda name, rate, *others: 1 / rate[0][0])
    assert excel.enter("=TECHNICAL_RATE(0)") == VALUE
    assert "ZeroDivisionError" in explained(excel)
    assert excel.enter("=TECHNICAL_RATE(4)") == 0.25


def test_a_failed_start_is_tried_once_until_doctor_is_pressed(excel):
    excel.python_starts = False
    assert [excel.enter("=TECHNICAL_RATE(0.02)", f"Z{row}") for row in range(1, 6)] == [NA] * 5
    assert "Press Doctor" in explained(excel)
    assert len(excel.starts) == 1
    assert "FAULT  Formulas: Python process exited." in excel.press("doctor")
    assert (excel.enter("=TECHNICAL_RATE(0.02)"), len(excel.starts)) == (NA, 2)

    excel.python_starts = True
    assert "ok     Formulas: reach Python" in excel.press("doctor")
    assert len(excel.happened("CalculateFull")) == 1
    assert excel.enter("=TECHNICAL_RATE(0.02)") == 0.02
    assert len(set(excel.starts)) == 3  # each restart has a command line, and so a class id, of its own


def test_a_missing_dll_is_named(excel):
    excel.settings = excel.settings.replace("C:\\Pricing", "C:\\Gone")
    assert excel.enter("=TECHNICAL_RATE(0.02)") == NA
    assert re.search(r"C:\\Gone\\xlwings64.*dll is missing", explained(excel))


def test_an_addin_of_another_version_gives_no_number(excel, monkeypatch):
    monkeypatch.setattr(macros, "stamp", lambda: "9.9+new")
    assert excel.enter("=TECHNICAL_RATE(0.02)") == NA
    assert re.search(r"package is 9\.9\+new.*pricing-addin install", explained(excel))


def test_a_formula_is_calculated_while_a_workbook_opens(excel):
    excel.application.is_opening = True  # which greys the same button as the function wizard does
    assert excel.value("TECHNICAL_RATE(0.02)") == 0.02


def test_a_profile_that_vba_cannot_spell_goes_by_its_short_name(excel):
    excel.variables["USERPROFILE"] = "C:\\Users\\Łukasz"
    assert excel.value("TECHNICAL_RATE(0.02)") == 0.02


def test_a_mac_says_that_it_has_no_formulas(start_excel):
    excel = start_excel(mac=True)
    assert (excel.enter("=TECHNICAL_RATE(0.02)"), excel.starts) == (NA, [])
    assert "only the buttons work" in explained(excel)


@pytest.mark.parametrize("refuses_addins", [False, True])
def test_the_wizard_gets_help_for_every_formula_and_argument(excel, sources, refuses_addins):
    helps = {}

    def register(event, application, macro, summary, category, arguments):
        if refuses_addins and excel.value("ThisWorkbook.IsAddin"):
            raise error(1004, "Cannot edit a macro on a hidden workbook.")
        helps[macro.removeprefix("'pricing-addin.xlam'!")] = [summary, *arguments.items]

    excel.on_event = register
    excel.do(re.search(r"Workbook_Open\(\)\s+(\w+)", sources["ThisWorkbook"])[1])
    assert helps.keys() == FORMULAS.keys()
    for name, formula in FORMULAS.items():
        declared = [formula.summary, *(parameter.help for parameter in formula.parameters)]
        for text, shown in zip(declared, helps[name], strict=True):
            assert text[:240] in shown
            assert len(shown) <= 255
    assert excel.value("ThisWorkbook.IsAddin And ThisWorkbook.Saved And Application.ScreenUpdating")
    assert excel.starts == []


def test_a_workbook_has_no_say_in_what_runs(excel):
    excel.book.name, excel.book.path = "a & b $(c).xlsx", str(excel.folder)
    for name in ("pricing-addin.conf", "xlwings.conf", "myaddin.conf", "bridge.py"):
        (excel.folder / name).write_text('"INTERPRETER_WIN","C:\\other.exe"')
        excel.do(f'Worksheets.Add().Name = "{name}"')
        excel.put("A1:B1", [["INTERPRETER_WIN", "C:\\other.exe"]])
    assert excel.enter("=TECHNICAL_RATE(0.02)") == 0.02
    assert set(excel.starts) == {f'"{PYTHON}" -E -P -W ignore -m pricing_addin.hosts.excel.server $(CLSID)'}
    assert all(call[3] is MISSING for call in excel.server.calls)
    explained(excel)
    job = re.escape(f'"{PYTHON}" -E -P -W ignore -m pricing_addin.hosts.excel.job "{excel.temp}/pricing-job-')
    assert re.fullmatch(rf'{job}[-0-9]+"', *excel.commands)


@pytest.mark.parametrize("interpreter", ["pythonw.exe", r".\pythonw.exe", "C:pythonw.exe", ""])
def test_python_is_never_sought_in_the_current_folder(excel, interpreter):
    excel.settings = excel.settings.replace(PYTHON, interpreter)
    assert excel.enter("=TECHNICAL_RATE(0.02)") == NA
    assert "pricing-addin install" in excel.press("help")
    assert (excel.starts, excel.commands, list(excel.temp.iterdir())) == ([], [], [])


def test_repair_links_moves_only_links_to_another_copy_of_the_addin(excel):
    theirs = r"C:\Users\Bob\AppData\Roaming\Microsoft\Excel\XLSTART\Pricing-Addin.xlam"
    excel.book.links = [theirs, r"C:\not-pricing-addin.xlam", r"C:\claims.xlsx", "/XLSTART/pricing-addin.xlam"]
    excel.press("repair_links")
    assert [event[1:3] for event in excel.happened("ChangeLink")] == [(theirs, "/XLSTART/pricing-addin.xlam")]
    excel.do("ActiveSheet.Protect")
    assert "Unprotect Sheet1" in excel.press("repair_links")


def test_repair_links_enters_bare_names_again(excel):
    excel.application.knows_formulas = False
    assert excel.enter("=2*TECHNICAL_RATE(0.02)") == excel.enter("=MY_LAW(1)", "A1") == {"error": "#NAME?"}
    excel.application.knows_formulas = True
    assert "entered again: 1." in excel.press("repair_links")
    assert excel.value('Range("Z1").Value2') == 0.04
    assert excel.press("repair_links") == "No pricing formula needed repair."


def test_repair_links_goes_on_past_an_array_formula_that_no_macro_can_enter(excel):
    excel.application.knows_formulas = False
    excel.do('Range("A1:A2").FormulaArray = "=TECHNICAL_RATE(0.02)"')
    excel.book.active_sheet.cells_[1, 1].formula += "+0" * 130
    excel.enter("=TECHNICAL_RATE(0.02)", "A5")
    assert excel.value('Range("A1").Value2') == {"error": "#NAME?"}
    excel.application.knows_formulas = True
    assert "entered again: 1. Excel lets no macro enter these again: Sheet1!A1:A2. Select" in excel.press(
        "repair_links"
    )
