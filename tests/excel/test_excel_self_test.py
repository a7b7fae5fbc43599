"""Self-test in the interpreter, sound and sabotaged. A small treaty stands for the example, which is slow here."""

import re

import pytest
from excel_model import Extras
from pyopenvba.interpreter._values import error

from pricing_addin.buttons import self_test
from pricing_addin.formulas.catalogue import FORMULAS
from pricing_addin.formulas.manual import EXAMPLE_RANGES
from pricing_addin.reports.drawing.page import Box, Page

pytestmark = pytest.mark.slow


def small_treaty():
    sheets = {
        "Claims": [["Year", "Loss"], *([2016 + n % 8, x] for n, x in enumerate(EXAMPLE_RANGES["Losses"]))],
        "Layers": [["Limit", "Retention"], [5000, 4000]],
        "Treaty": [["Setting", "Value"], ["EPI", 1e6], ["Simulated years", 1000], ["Bootstrap samples", 50]],
    }
    pages = [Page(name, [10, 10], is_input=True) for name in sheets]
    for page, rows in zip(pages, sheets.values(), strict=True):
        for row in rows:
            page.put(*(Box(cell, "body" if page.row else "header") for cell in row))
    return pages


@pytest.fixture
def press(excel, monkeypatch, tmp_path):
    """It gives the steps that failed, and the report."""
    monkeypatch.setattr(self_test, "_example", small_treaty)
    excel.application.save_as = str(tmp_path / "report.txt")

    def pressed():
        books, said = excel.excel.workbooks(), excel.press("self_test")
        report = (tmp_path / "report.txt").read_text("utf-8")
        assert (excel.excel.workbooks(), list(excel.temp.iterdir())) == (books, [])
        assert report.splitlines()[-1] in said
        return re.findall(r"(?m)^FAULT  (.*?):", report), report

    return pressed


def test_it_passes_and_has_called_every_formula(excel, press):
    failed, report = press()
    assert (failed, report.splitlines()[-1]) == ([], "Self-test passed."), report
    assert "ok     Price again, charts" in report
    assert {call[2][1] for call in excel.server.calls} == FORMULAS.keys()


def test_it_names_each_step_that_is_sabotaged_and_no_path(excel, press, monkeypatch):
    real, copied = Extras.add_chart, []

    def add_chart(self, formulas):
        real(self, [f"=SERIES(,,#REF!,1){formula}" if "[" in formula else formula for formula in formulas])

    def fail_the_second_time(name, origin=None, destination=None):
        copied.extend([name] * (name == "Copy" and destination.name == "Quote"))
        if len(copied) == 2:
            copied.append(name)
            raise error(1004, "Cannot reach C:\\Users\\Ann Lee\\Secret deal.xlsx")

    monkeypatch.setattr(Extras, "add_chart", add_chart)
    excel.python_starts, excel.on_event = False, fail_the_second_time
    failed, report = press()
    assert failed == ["Formulas", "Tables", "Errors", "Price, charts", "Price again"]
    assert "Cannot reach (a path)" in report
    assert not re.search("Ann|Secret", report)


def test_a_cancel_closes_the_scratch_workbook(excel, monkeypatch):
    def cancel(*_):
        raise error(18, "User interrupt occurred")

    monkeypatch.setattr(self_test, "_example", small_treaty)
    books = excel.excel.workbooks()
    excel.while_waiting = lambda: len(excel.excel.workbooks()) > len(books) and cancel()
    assert excel.press("self_test") == ""
    assert (excel.excel.workbooks(), excel.application.status_bar) == (books, "Cancelled. Nothing was changed.")
