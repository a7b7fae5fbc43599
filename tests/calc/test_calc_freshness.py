"""The line that shows when a result sheet's inputs have changed, as real Calc calculates it."""

import pytest

from pricing_addin.reading.schema import INPUT_SHEETS
from pricing_addin.reports.drawing.page import STATUS_ROW
from pricing_addin.reports.freshness import STALE
from support import WORKBOOKS, run


@pytest.fixture(scope="module")
def output(calc, tmp_path_factory):
    path = tmp_path_factory.mktemp("fresh") / "output.xlsx"
    assert run("price", WORKBOOKS / "example.xlsx", "--out", path).exit_code == 0
    book = calc.open(path)
    book.document.calculateAll()
    yield book
    book.document.close(True)


def statuses(book):
    return {book[f"{name}.A{STATUS_ROW + 1}"].strip() for name in book.sheet_names if name not in INPUT_SHEETS}


def test_a_command_line_output_is_fresh_after_a_hard_recalculation(output):
    assert statuses(output) == {""}


@pytest.mark.parametrize(
    ("sheet", "header", "down", "edit"),
    [
        ("Claims", "Paid", 7, lambda amount: amount + 1),
        ("Claims", "Paid", 7, lambda amount: -amount),
        ("Claims", "Outstanding", 1, lambda amount: "tbc"),
        ("Claims", "Claim", 200, lambda text: text[:-1] + "x"),
        ("Layers", "Name", 1, lambda text: text[::-1]),
        ("Layers", "Name", 0, lambda text: ""),
        ("Claims", "Paid", 900, lambda blank: 5_000_000),
    ],
    ids=["number", "sign", "zero to text", "last letter", "same letters", "cleared", "new row"],
)
def test_an_edit_shows_until_it_is_taken_back(output, sheet, header, down, edit):
    place = output.find(sheet, header, down=down)
    before = output[place]
    output[place] = edit(before)
    assert statuses(output) == {STALE}
    output[place] = before
    assert statuses(output) == {""}
