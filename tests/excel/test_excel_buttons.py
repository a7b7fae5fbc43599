"""The real buttons: the add-in's VBA in the interpreter, and the real job on real files."""

import math
import re
import shlex
import subprocess
import sys

import openpyxl
import pytest
from excel_model import Thing, extras
from excel_session import PYTHON
from pyopenvba.interpreter._values import error

from pricing_addin.buttons.catalogue import BUTTONS, press
from pricing_addin.errors import InputError
from pricing_addin.formulas.catalogue import FORMULAS
from pricing_addin.formulas.manual import EXAMPLE_RANGES
from pricing_addin.hosts.excel import job
from support import TESTED_ALONE, run_json


@pytest.fixture
def treaty(tmp_path):
    """Small, because the interpreter is slow, and with amounts that need all 17 digits."""
    book = openpyxl.Workbook()
    book.active.title = "Mine"
    sheets = {
        " claims": [["Year", "Loss"], *([2016 + n % 8, x * math.pi] for n, x in enumerate(EXAMPLE_RANGES["Losses"]))],
        "Layers": [["Name", "Limit", "Retention"], ["Première", 5000, 5000], ["Top", 10000, 10000]],
        "Treaty": [["Setting", "Value"], ["EPI", 1e6], ["Simulated years", 2000], ["Bootstrap samples", 100]],
    }
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "treaty.xlsx")
    return tmp_path / "treaty.xlsx"


def named(excel, name):
    return excel.value(f'ActiveWorkbook.Names("{name}").RefersToRange.Value2')


def test_price_gives_the_numbers_of_the_command_line_and_a_second_run_replaces_them(excel, treaty):
    excel.open(treaty)
    books = len(excel.excel.workbooks())
    assert excel.press("price") == ""
    assert excel.application.status_bar.startswith("Priced: 25 claims, 2 layers")
    first = [layer["pure_premium"] for layer in run_json("price", treaty)["layers"]]
    assert [named(excel, f"Layer{n}_PurePremium") for n in (1, 2)] == first
    assert (named(excel, "Layer1_Name"), excel.value("ActiveSheet.Name")) == ("Première", "Quote")

    place = excel.value('ActiveWorkbook.Names("Layer1_PurePremium").RefersTo')
    sheets, charts = list(excel.book.sheets_), sum(len(extras(sheet).charts) for sheet in excel.book.sheets_)
    excel.do('Worksheets("Mine").Activate', 'Worksheets("Layers").Rows(3).ClearContents')
    for row, formula in enumerate(["=Layer1_PurePremium", "=Layer2_PurePremium", place.split("!")[0] + "!A1"], 1):
        excel.enter(formula, f"A{row}")
    excel.do('Worksheets("Layers").Range("B2:C2").Value = 10000')  # not saved
    assert excel.press("price") == ""
    title = excel.value('Worksheets("Quote").Range("A1").Value2')
    assert excel.value('Worksheets("Mine").Range("A1:A3").Value2') == [[first[1]], [{"error": "#N/A"}], [title]]
    assert excel.book.sheets_ == sheets
    assert 0 < sum(len(extras(sheet).charts) for sheet in sheets) <= charts
    for sheet in sheets:
        assert all(f"{sheet.name}'!" in f and "[" not in f for chart in extras(sheet).series() for f in chart)
    assert excel.value("ActiveWorkbook.LinkSources(1)") is None
    assert extras(excel.sheet("Quote")).setup["FitToPagesTall"] == 1
    assert (len(excel.excel.workbooks()), list(excel.temp.iterdir())) == (books, [])


def test_a_firm_quote_is_exported_with_what_was_typed_on_quote(excel, treaty, tmp_path):
    excel.open(treaty)
    assert excel.press("price") == ""
    excel.do('Worksheets("Mine").Name = "Firm quote"', 'Worksheets("Firm quote").Activate')
    pure = excel.enter("=Layer1_TechnicalPremium", "A1")
    excel.do('ActiveWorkbook.Names("Quote_Brokerage").RefersToRange.Value = 0.2')
    assert named(excel, "Layer1_TechnicalPremium") == pytest.approx(pure / 0.8)

    printed = []
    excel.on_event = lambda name, *_: (
        name == "ExportAsFixedFormat"
        and printed.append(excel.sheet("Firm quote").vba_get("Range", ["A1"]).vba_get("Value2", []))
    )
    excel.application.save_as = str(tmp_path / "quote.pdf")
    excel.do('Worksheets("Layers").Range("B2:C2").Value = 10000')
    assert excel.press("export_quote") == ""
    top = named(excel, "Layer2_PurePremium")
    assert (named(excel, "Quote_Brokerage"), printed) == (0.2, [pytest.approx(top / 0.8)])
    # The model calculates a cell whenever it is read. Excel, with calculation off, must be told to.
    steps = [event[0] for event in excel.events if event[0] in ("Calculate", "ExportAsFixedFormat")]
    assert steps == ["Calculate", "ExportAsFixedFormat"]


def test_export_years_saves_the_table_of_the_command_line(excel, treaty, tmp_path):
    excel.open(treaty)
    excel.application.save_as = str(tmp_path / "years.csv")
    assert excel.press("export_years") == ""
    run_json("price", treaty, "--ylt", tmp_path / "expected.csv")
    assert (tmp_path / "years.csv").read_bytes() == (tmp_path / "expected.csv").read_bytes()
    assert list(excel.temp.iterdir()) == []


@pytest.mark.parametrize("button", [name for name in BUTTONS if name not in TESTED_ALONE])
def test_every_button_says_what_its_action_says(excel, treaty, monkeypatch, button):
    """An action that needs a sheet which this treaty lacks refuses, and that must be shown too."""
    words = []

    def heard(*arguments):
        try:
            outcome = press(*arguments)
        except InputError as refusal:
            words.append(str(refusal)[:200])
            raise
        words.append(outcome.message[:200])
        return outcome

    monkeypatch.setattr(job, "press", heard)
    excel.open(treaty)
    said = excel.press(button) or excel.application.status_bar
    if BUTTONS[button].action is None:
        assert re.search("holds no error|needed repair|ok     Buttons", said)
    else:
        assert said.startswith(*words)
    assert list(excel.temp.iterdir()) == []


def test_inserted_examples_give_what_they_should(excel):
    assert excel.press("insert_examples") == ""
    rows = excel.value("ActiveSheet.UsedRange.Value2")
    results = {row[0]: row[1:3] for row in rows if row[0] in FORMULAS}
    assert results.keys() == FORMULAS.keys()
    assert [name for name, (shown, right) in results.items() if shown != right] == []


def test_new_workbook_needs_no_open_one_and_price_says_that_it_does(excel):
    excel.application.active_book = None
    assert "No workbook is open" in excel.press("price")
    assert excel.press("new_workbook") == ""
    assert excel.value("ActiveWorkbook.Path") == ""
    assert excel.value('Worksheets("Claims").Name') == "Claims"


def test_protected_view_gets_the_cure_and_no_error_of_vba(excel):
    excel.application.active_book, excel.application.is_protected_view = None, True
    assert "press Enable Editing" in excel.press("price")


@pytest.mark.parametrize(("kind", "cure"), [("Excel8CompatibilityMode", "as .xlsx"), ("MultiUserEditing", "Unshare")])
def test_a_workbook_that_can_take_no_results_is_refused_before_the_work(excel, treaty, kind, cure):
    excel.open(treaty)
    setattr(excel.book, kind, True)
    assert cure in excel.press("price")
    assert excel.happened("Copy") == []


def test_results_that_cannot_be_placed_open_as_a_priced_workbook(excel, treaty):
    def fail(name, *details):
        raise error(1004, "Copy method of Range class failed.")

    excel.open(treaty)
    sheets, excel.on_event = list(excel.book.sheets_), fail
    said = excel.press("export_quote")
    assert re.search(r"(?s)Copy method.*Nothing was changed.*Priced: 25 claims.*beside yours.*No PDF", said)
    assert (excel.book.sheets_, excel.value("ActiveWorkbook.Name")) == (sheets, "Priced1")
    assert named(excel, "Layer2_PurePremium") == run_json("price", treaty)["layers"][1]["pure_premium"]
    assert excel.value('Worksheets("Layers").Name') == "Layers"
    assert (len(excel.excel.workbooks()), list(excel.temp.iterdir())) == (4, [])


def test_a_mac_starts_python_through_its_script(start_excel, treaty):
    excel = start_excel(mac=True)
    excel.open(treaty)
    assert "The inputs can be priced: 25 claims" in excel.press("check_inputs")
    assert [command[:2] for command in excel.commands] == [("pricing-addin.applescript", "startJob")]


def test_bad_input_is_refused_by_its_cell(excel, treaty):
    excel.open(treaty)
    excel.do('Worksheets(" claims").Range("B7").Value = CVErr(2042)')
    assert "claims!B7" in excel.press("price")
    assert (len(excel.book.sheets_), excel.application.status_bar) == (4, False)


def test_a_sheet_of_the_user_is_not_replaced(excel, treaty):
    excel.open(treaty)
    excel.do('Worksheets("Mine").Name = "Quote"')
    assert "this sheet is your own" in excel.press("price")


@pytest.fixture
def children(excel, tmp_path):
    """The real command as real processes, started in the folder of the workbook."""
    started = []

    def launch(command):
        arguments = [sys.executable, *shlex.split(command.removeprefix(f'"{PYTHON}"'))]
        child = subprocess.Popen(arguments, cwd=tmp_path, stdin=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
        started.append(child)
        return Thing(
            Status=lambda: int(child.poll() is not None),
            StdIn=Thing(WriteLine=lambda line: print(line, file=child.stdin, flush=True), Close=child.stdin.close),
            StdErr=Thing(ReadAll=child.stderr.read),
        )

    excel.launch = launch
    yield started
    for child in started:
        with child:
            child.kill()


def test_the_real_command_takes_no_module_from_the_workbook_folder(excel, children, tmp_path, monkeypatch):
    for name in ("numpy", "pricing_addin", "sitecustomize"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('taken from the folder')")
    monkeypatch.setenv("PYTHONPATH", ".")
    assert "holds no error" in excel.press("explain_error")
    assert (children[0].communicate()[1], children[0].returncode, list(excel.temp.iterdir())) == ("", 0, [])


def test_one_python_answers_press_after_press_until_it_dies_or_doctor_is_pressed(excel, children, treaty):
    excel.open(treaty)
    excel.do('Worksheets(" claims").Range("B7").Value = "tbc"')
    assert "claims!B7" in excel.press("check_inputs")
    for _ in range(2):
        assert "holds no error" in excel.press("explain_error")
    (first,) = children

    first.kill()
    first.wait()
    assert "holds no error" in excel.press("explain_error")
    assert "ok     Buttons" in excel.press("doctor")
    assert (len(children), children[1].wait(30)) == (3, 0)
