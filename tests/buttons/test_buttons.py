"""What each button asks of a host, whichever host it is."""

import dataclasses

import numpy as np
import openpyxl
import pytest

from pricing_addin.buttons.catalogue import BUTTONS, press, wanted_sheets
from pricing_addin.buttons.exchange import CancelledError, OpenWorkbook
from pricing_addin.buttons.guides import explain
from pricing_addin.errors import InputError
from pricing_addin.formulas import evaluate
from pricing_addin.formulas.catalogue import FORMULAS
from pricing_addin.reading.cells import Grid
from pricing_addin.reading.formats.files import read_grids
from pricing_engine import memo
from pricing_engine.tails import fit, threshold
from support import WORKBOOKS, run_json


def opened(*extra, without=(), **options):
    grids = [grid for grid in read_grids(WORKBOOKS / "example.xlsx") if grid.name not in without] + list(extra)
    return OpenWorkbook([grid.name for grid in grids], grids, **options)


def named_value(outcome, name):
    at = outcome.names[name]
    return openpyxl.load_workbook(outcome.source, data_only=True)[at.sheet].cell(at.row + 1, at.column + 1).value


@pytest.fixture(scope="module")
def priced(tmp_path_factory):
    return press("price", opened(), tmp_path_factory.mktemp("price"))


def test_price_gives_the_command_lines_numbers(priced):
    layers = run_json("price", WORKBOOKS / "example.xlsx")["layers"]
    assert named_value(priced, "Layer3_PureRate") == layers[2]["pure_rate"]
    assert openpyxl.load_workbook(priced.source).sheetnames == list(priced.sheets)


def test_fit_tail_needs_only_the_claims(tmp_path):
    outcome = press("fit_tail", opened(without=["Layers"]), tmp_path)
    model = run_json("price", WORKBOOKS / "example.xlsx")["model"]
    assert named_value(outcome, "Model_Shape") == model["shape"]


@pytest.mark.parametrize(
    ("book", "message"),
    [
        (lambda: opened(Grid("Model", [["my own model"]])), "Model: this sheet is your own"),
        (lambda: opened(Grid("quote", [])), "quote: this sheet is your own"),
        (lambda: opened(structure_protected=True), "the workbook is protected"),
        (lambda: opened(names={"quote_epi": "Treaty"}), "your defined name quote_epi"),
        (lambda: opened(without=["Claims"]), "Claims"),
    ],
)
def test_what_is_the_users_is_never_replaced(book, message, tmp_path):
    with pytest.raises(InputError, match=message):
        press("price", book(), tmp_path)


def test_a_second_run_replaces_our_sheets_and_retires_names_without_a_figure(priced, tmp_path):
    book = opened(*read_grids(priced.source), names={"Layer9_PureRate": "Quote", "MyRate": "Quote"})
    assert press("price", book, tmp_path).lost_names == ("Layer9_PureRate",)
    with pytest.raises(InputError, match="Quote: the sheet is protected"):
        press("price", dataclasses.replace(book, protected=frozenset(["Quote"])), tmp_path)


def test_cancelling_leaves_no_file(tmp_path):
    def cancel(stage, done):
        if stage == "Simulating":
            raise CancelledError

    with pytest.raises(CancelledError):
        press("price", opened(), tmp_path, cancel)
    assert not list(tmp_path.iterdir())


def test_help_and_examples_cover_everything(tmp_path):
    book = openpyxl.load_workbook(press("help", OpenWorkbook([], []), tmp_path).new_workbook)
    cells = {cell for sheet in book for row in sheet.values for cell in row}
    assert cells >= {*FORMULAS, *(button.label for button in BUTTONS.values())}
    calls = [cell.formula for cell in press("insert_examples", OpenWorkbook([], []), tmp_path).formulas]
    assert all(f"{name}(" in call and "Losses" not in call for name, call in zip(FORMULAS, calls, strict=True))


def test_the_input_sheets_are_wanted_in_any_case():
    assert wanted_sheets(["claims", "LAYERS", "Notes", "Quote"]) == ["claims", "LAYERS", "Quote"]
    assert wanted_sheets(["Sheet1", "Layers"]) == ["Sheet1", "Layers"]


def test_explain_prefers_the_formulas_own_reason():
    assert explain("B2", "#NUM!", "No loss is above 9.").endswith("No loss is above 9.")
    assert "divides by 0" in explain("B2", "#DIV/0!", None)
    assert "no error" in explain("B2", None, None)


def test_a_hundred_cells_that_need_one_fit_compute_it_once(monkeypatch):
    calls = []
    for module in (fit, threshold):
        monkeypatch.setattr(module, "fit_batch", lambda y, real=module.fit_batch: calls.append(1) or real(y))
    losses = (1 + np.random.default_rng(3).pareto(2, 400)).tolist()
    memo.forget()
    first = evaluate("GPD_QUANTILE", losses, 0.99)
    once = len(calls)
    others = [evaluate("GPD_QUANTILE", losses, 0.99 + n / 20_000) for n in range(1, 100)]
    assert len(calls) == once > 0
    assert sorted([first, *others]) == [first, *others]
    assert evaluate("GPD_QUANTILE", [*losses[:-1], 99.0], 0.99) != first
