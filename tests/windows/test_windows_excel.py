"""The installed add-in for a user named Łukasz: its VBA in the interpreter, then the real DLL, COM and pipes."""

import json
import re
from pathlib import Path

import excel_calculation
import excel_model
import pytest
from excel_session import ERRORS
from windows_session import WindowsSession
from windows_tools import LISTING, TERMS, command

from pricing_addin.formulas.catalogue import FORMULAS


@pytest.fixture(scope="module")
def excel(profile, tmp_path_factory):
    """One Excel for all, as each start of Python takes seconds."""
    command("install", "--host", "excel")
    with pytest.MonkeyPatch.context() as patch:
        excel_model.extend(patch)
        excel_calculation.extend(patch)
        session = WindowsSession(tmp_path_factory.mktemp("excel"))
        yield session
        assert set(session.close()) <= {0}


def test_a_formula_is_calculated_while_a_workbook_opens(excel, monkeypatch):
    monkeypatch.setattr(excel.application, "is_opening", True)
    assert excel.value("TECHNICAL_RATE(0.02)") == 0.02


def test_cells_cross_com_as_they_are(excel):
    excel.put("A1:A4", [["Coût 東京"], [20.5], [""], [60.0]])
    assert excel.value('MEAN_EXCESS(Range("A1:A4"), Array(10#, 30#))') == [[30.25, 30]]
    for number, code in ERRORS.items():
        excel.do(f'Range("A3").Value = CVErr({number})')
        assert excel.value('MEAN_EXCESS(Range("A1:A4"), 10#)') == {"error": code}


def test_price_and_export_through_real_pipes(excel):
    Path("claims.csv").write_text(LISTING)
    expected = json.loads(
        command("price", "--claims", "claims.csv", *TERMS, "--json", "--out", "a.xlsx", "--ylt", "a.csv")
    )
    excel.open(Path("a.xlsx").absolute())
    assert excel.press("price") == ""
    shown = excel.value('ActiveWorkbook.Names("Layer1_PurePremium").RefersToRange.Value2')
    assert shown == pytest.approx(expected["layers"][0]["pure_premium"], rel=1e-12)

    excel.application.save_as = str(Path("années 東京.csv").absolute())
    assert excel.press("export_years") == ""
    assert Path("années 東京.csv").read_bytes() == Path("a.csv").read_bytes()
    assert len(excel.children) == 1  # the second press went down the pipe of the first


def test_self_test_passes_with_every_formula_and_the_whole_example(excel):
    excel.application.save_as = str(Path("report.txt").absolute())
    said, report = excel.press("self_test"), Path("report.txt").read_text("utf-8")
    assert "Self-test passed." in said, report
    assert sum(map(int, re.findall(r"(?:Formulas|Tables): all (\d+)", report))) >= len(FORMULAS)
    assert ("on Windows" in report, "ukasz" in report) == (True, False)


def test_doctor_starts_the_formulas_afresh(excel):
    assert excel.value("TECHNICAL_RATE(0.02)") == 0.02
    said = excel.press("doctor")
    assert set(re.findall(r"FAULT  (.*?):", said)) <= {"Excel"}, said  # which need not be installed
    assert "ok     Formulas: reach Python" in said
    assert excel.value("TECHNICAL_RATE(0.03)") == 0.03
