"""Workbooks saved in format version 1, which every later release must price. Never rebuild the two files."""

from pathlib import Path

import openpyxl
import pytest

from support import refusal, run_json

FOLDER = Path(__file__).parent


def stored(path, name):
    book = openpyxl.load_workbook(path, data_only=True)
    ((sheet, cell),) = book.defined_names[name].destinations
    return book[sheet][cell].value


def test_a_programme_gets_the_rates_that_it_was_saved_with():
    path = FOLDER / "version-1-layers.xlsx"
    layers = run_json("price", path)["layers"]
    assert [layer["type"] for layer in layers] == ["per risk", "per risk", "per event", "per event", "stop loss"]
    for number in (1, 3):
        assert layers[number - 1]["technical_rate"] == pytest.approx(
            stored(path, f"Layer{number}_TechnicalRate"), rel=1e-4
        )
    assert layers[4]["pure_rate"] > stored(path, "Layer5_PureRate")  # it was saved with no allowance for storms


def test_a_quota_share_gets_the_result_that_it_was_saved_with():
    path = FOLDER / "version-1-quota-share.xlsx"
    result = run_json("price", path)["proportional"]["result"]
    assert result == pytest.approx(stored(path, "Proportional_Result"), abs=0.002)


def test_a_newer_format_is_refused_by_name(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "Treaty"
    for row in (["Setting", "Value"], ["A setting of the future", 3], ["Format version", 3]):
        book.active.append(row)
    book.save(tmp_path / "new.xlsx")
    assert "Treaty!B3: the workbook has format version 3" in refusal("price", tmp_path / "new.xlsx")
