"""Carrying out an outcome, and every way for that to fail. A small made-up button keeps it quick."""

import dataclasses
import datetime
import threading
from pathlib import Path

import pytest
from excel_model import Thing, extras
from pyopenvba.interpreter._values import error

from pricing_addin.buttons.catalogue import BUTTONS, Button
from pricing_addin.buttons.exchange import OpenWorkbook
from pricing_addin.buttons.placing import placed
from pricing_addin.hosts.excel import job
from pricing_addin.reports.drawing.charts import Axis, Chart, Series
from pricing_addin.reports.drawing.page import Box, Page
from pricing_addin.reports.freshness import MARK

MODES = "Array(.ScreenUpdating, .Calculation, .EnableEvents, .DisplayAlerts, .CopyObjectsWithCells)"


def page(name, figure, row):
    made = Page(name, [20, 20], frozen_rows=row, margin=[(Box(MARK),)])
    made.title(name, "=not a formula")
    made.row += row
    made.put(Box(figure, name=f"Model_{name}"), Box(figure, name=f"Model_{name}{row}"))
    made.put(Box(figure, formula=f"=Quote!$A${made.row}"))
    made.draw([Chart("Title", Axis("x"), Axis("y"), [Series("Line", [figure, 2.0], [1.0, 2.0])])])
    made.heading("On the next page")
    made.row += 20 * row
    return made


@pytest.fixture
def declare(monkeypatch, xlam):
    return lambda action: monkeypatch.setitem(BUTTONS, "trial", Button("trial", "", "", "", "", action))


@pytest.fixture
def results(declare):
    def declared(sheets, figure, row=0, **more):
        def action(book, folder, progress):
            (folder / "years.csv").write_text("1,2")
            files = {key: folder / value if key == "offer" else value for key, value in more.items()}
            return dataclasses.replace(placed(book, [page(n, figure, row) for n in sheets], folder, "Done."), **files)

        declare(action)

    return declared


def state(excel):
    excel.excel.add_module(f'Function Modes()\nWith Application\nModes = Join({MODES}, " ")\nEnd With\nEnd Function')
    sheets = [
        (
            sheet,
            {place: (cell.formula or "").replace("'", "") or cell.value for place, cell in sheet.cells_.items()},
            extras(sheet).series(),
            [chart["Visible"] for chart in extras(sheet).charts],
            dict(extras(sheet).setup.members),
            set(extras(sheet).breaks),
        )
        for sheet in excel.book.sheets_
    ]
    names = {entry.name: entry.refers_to for entry in excel.book.names_.entries}
    return sheets, names, excel.vba.run("Modes"), excel.value("ActiveSheet.Name"), excel.excel.workbooks()


def test_a_sheet_is_refilled_in_place_with_its_chart_and_print_setup(excel, results):
    results(["Quote", "Model"], 7.0)
    excel.do("Application.Calculation = xlCalculationSemiautomatic", "Application.CopyObjectsWithCells = False")
    modes = state(excel)[2]
    assert excel.press("trial") == ""
    model = excel.sheet("Model")
    results(["Quote", "Model"], 8.0, row=2)
    assert excel.press("trial") == ""
    assert excel.sheet("Model") is model
    assert excel.value('Worksheets("Model").Range("A2:A7").Value2') == [["=not a formula"], *[[None]] * 3, [8], [8]]
    assert excel.value('Worksheets("Model").Range("A7").Formula').replace("'", "") == "=Quote!$A$6"
    _, names, modes_now, shown, books = state(excel)
    assert (names["Model_Model"].replace("'", ""), names["Model_Model0"]) == ("=Model!$A$6", "=NA()")
    ((series,),) = extras(model).series()
    assert series.count("'Model'!") == 3
    assert (extras(model).setup["PaperSize"], extras(model).setup["Zoom"]) == (9, False)
    assert extras(model).breaks == {row + 1 for row in page("Model", 8.0, 2).sections}
    assert extras(model).setup["PrintArea"] == f"$A$1:$B${page('Model', 8.0, 2).row}"
    assert (excel.value("ActiveWindow.SplitRow"), excel.value("ActiveWindow.DisplayGridlines")) == (2, False)
    assert (modes_now, shown, len(books)) == (modes, "Quote", 2)
    assert excel.happened("BreakLink") == []


@pytest.mark.parametrize("step", [1, 2, 3], ids=["spare copy", "old sheet", "new sheet"])
def test_a_failure_at_any_step_leaves_all_as_it_was(excel, results, tmp_path, step):
    results(["Quote"], 7.0)
    excel.press("trial")
    excel.do('Worksheets("Sheet1").Activate', "Application.EnableEvents = False")
    excel.enter("=Model_Quote")
    before, steps = state(excel), []

    def fail(name, *details):
        steps.append(name)
        if len(steps) == step:
            raise error(1004, "Out of luck.")

    results(["Quote", "Model"], 8.0, row=2, pdf_sheet="Quote")
    excel.application.save_as, excel.on_event = str(tmp_path / "quote.pdf"), fail
    assert "Out of luck.\nNothing was changed." in excel.press("trial")
    assert (excel.value("ActiveWorkbook.Name"), excel.value('Range("Model_Model").Value2')) == ("Priced1", 8)
    excel.do("ActiveWorkbook.Close False")
    excel.book.vba_get("Activate")
    assert state(excel) == before
    assert (excel.value('Range("Z1").Value2'), excel.application.status_bar) == (7, False)
    assert list(excel.temp.iterdir()) == []


def test_a_sheet_that_cannot_be_put_back_is_owned_up_to(excel, results):
    results(["Quote"], 7.0)
    excel.press("trial")

    def fail(name, origin=None, destination=None):
        if name == "Copy" and destination.name == "Quote":
            raise error(7, "Out of memory.")

    excel.on_event = fail
    assert "Do not rely on them" in excel.press("trial")
    assert excel.value("Application.ScreenUpdating")


def test_the_pdf_shows_only_the_new_charts(excel, results, tmp_path):
    results(["Quote"], 7.0, pdf_sheet="Quote")
    excel.press("trial")
    assert (excel.application.status_bar, excel.happened("ExportAsFixedFormat")) == ("Done. No PDF was saved.", [])
    seen = []
    excel.on_event = lambda name, sheet, *details: name.startswith("Export") and seen.append(len(extras(sheet).charts))
    excel.application.save_as = str(tmp_path / "quote")
    excel.press("trial")
    assert (seen, (tmp_path / "quote.pdf").read_text()) == ([1], "%PDF of Quote")


@pytest.mark.parametrize(("name", "cause"), [("absent/quote.pdf", "cannot be written"), ("signed.pdf", "read-only")])
def test_a_pdf_that_cannot_be_saved_leaves_the_price(excel, results, tmp_path, name, cause):
    (tmp_path / "signed.pdf").write_text("mine")
    (tmp_path / "signed.pdf").chmod(0o444)
    results(["Quote"], 7.0, pdf_sheet="Quote")
    excel.application.save_as = str(tmp_path / name)
    said = excel.press("trial")
    assert said.startswith("Done.\nBut no file was saved.")
    assert (cause in said, "Nothing was changed" in said) == (True, False)
    assert (excel.value('Range("Model_Quote").Value2'), (tmp_path / "signed.pdf").read_text()) == (7, "mine")


def test_a_file_for_a_web_address_goes_to_downloads_and_replaces_nothing(excel, results, tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    (tmp_path / "Downloads").mkdir()
    (tmp_path / "Downloads/Fire 2027.pdf").write_text("mine")
    results(["Quote"], 7.0, pdf_sheet="Quote")
    excel.application.save_as = "https://firm.example/sites/Treaties/Fire%202027.pdf"
    assert f"saved as {tmp_path / 'Downloads/Fire 2027 (2).pdf'}" in excel.press("trial")
    assert sorted(path.read_text() for path in (tmp_path / "Downloads").iterdir()) == ["%PDF of Quote", "mine"]


def test_no_open_workbook_can_have_the_name_of_the_file_of_results(tmp_path):
    names = {placed(OpenWorkbook([], []), [page("Quote", 1.0, 0)], tmp_path, "").source.name for _ in range(3)}
    assert len(names) == 3


@pytest.mark.parametrize(("reply", "content"), [(6, "1,2"), (7, "mine")], ids=["yes", "no"])
def test_an_offered_file_replaces_another_only_if_the_user_agrees(excel, results, tmp_path, reply, content):
    results(["Quote"], 7.0, offer="years.csv")
    (tmp_path / "mine.csv").write_text("mine")
    excel.application.save_as = str(tmp_path / "mine.csv")
    excel.excel.answer_dialogs(reply)
    assert "Replace it?" in excel.press("trial")
    assert (tmp_path / "mine.csv").read_text() == content


def test_a_protected_sheet_is_refused_but_a_protected_structure_is_no_bar(excel, results):
    results(["Quote"], 7.0)
    excel.press("trial")
    results(["Quote"], 8.0)
    excel.do("ActiveWorkbook.Protect , True", "ActiveSheet.Protect")
    assert "the sheet is protected" in excel.press("trial")
    excel.do("ActiveSheet.Unprotect")
    assert (excel.press("trial"), excel.value('Range("Model_Quote").Value2')) == ("", 8)


def test_a_sheet_added_during_the_work_is_not_overwritten(excel, results):
    results(["Quote"], 7.0)

    def add_sheet():
        if len(excel.book.sheets_) == 1:
            excel.book.add_sheet("Quote")

    excel.while_waiting = add_sheet
    assert "changed during the work" in excel.press("trial")
    assert excel.sheet("Quote").cells_ == {}


@pytest.mark.parametrize("way", ["Esc", "button"])
def test_long_work_shows_progress_and_can_be_cancelled(excel, declare, way):
    def endless(book, folder, progress):
        while not threading.Event().wait(0.01):
            progress("Simulating", 0.25)

    def cancel():
        if "Simulating 25%" in excel.application.status_bar:
            if way == "Esc":
                assert excel.value("Application.EnableCancelKey") == 2  # xlErrorHandler
                raise error(18, "User interrupt occurred")
            excel.excel.answer_dialogs(6)
            excel.click("price")

    declare(endless)
    before, excel.while_waiting = state(excel), cancel
    excel.press("trial")
    assert excel.application.status_bar == "Cancelled. Nothing was changed."
    assert (state(excel), len(excel.commands), list(excel.temp.iterdir())) == (before, 1, [])
    excel.while_waiting = lambda: None
    assert "holds no error" in excel.press("explain_error")
    assert len(excel.commands) == 2  # a Python that was cancelled may be stuck, so it is not asked again


def test_a_python_that_dies_is_reported_with_its_last_words(excel):
    last_words = Thing(ReadAll="No module named pricing_addin")
    excel.launch = lambda command: Thing(Status=1, StdIn=Thing(Close=lambda: None), StdErr=last_words)
    assert "No module named pricing_addin" in excel.press("price")
    assert list(excel.temp.iterdir()) == []


def test_a_silent_python_is_given_up(excel):
    released = []
    excel.launch = lambda command: Thing(Status=0, StdIn=Thing(Close=lambda: released.append(command)))
    excel.excel.freeze_clock(datetime.datetime(2026, 1, 1))
    excel.while_waiting = lambda: excel.excel.freeze_clock(excel.vba.clock() + datetime.timedelta(seconds=50))
    assert "Python does not answer" in excel.press("price")
    assert released == excel.commands


def test_a_fault_in_python_is_shown(excel, declare):
    declare(lambda book, folder, progress: 1 / 0)
    assert "ZeroDivisionError" in excel.press("trial")


def test_a_job_removes_no_folder_but_its_own(tmp_path):
    with pytest.raises(SystemExit):
        job.run(tmp_path)
    assert tmp_path.exists()
