"""The change on the expiring rate, on Quote, in JSON and in the batch summary."""

import openpyxl
import pytest

from rollover.rollover_cases import rows_of, saved, treaty, with_column
from support import run, run_json


def priced(folder, *expiring, **settings):
    sheets = with_column(treaty(**settings), "Layers", "Commercial rate", 0.033, 0.018)
    path = saved(folder, "in", with_column(sheets, "Layers", "Expiring rate", *expiring))
    layers = run_json("price", path, "--out", folder / "in.priced.xlsx")["layers"]
    book = openpyxl.load_workbook(folder / "in.priced.xlsx", data_only=True)
    names = {name: next(one.destinations) for name, one in book.defined_names.items() if "Expiring" in name}
    return layers, {name: book[sheet][cell].value for name, (sheet, cell) in names.items()}


def test_quote_and_json_show_the_change(tmp_path):
    layers, named = priced(tmp_path, 0.03, 0.02)
    assert [layer["change_on_expiring"] for layer in layers] == pytest.approx([0.1, -0.1])
    assert [named[f"Layer{n}_ChangeOnExpiring"] for n in (1, 2, "Total")] == pytest.approx([0.1, -0.1, 0.02])


def test_a_new_layer_has_none_and_then_nor_has_the_total(tmp_path):
    layers, named = priced(tmp_path, 0.03)
    assert (layers[1]["change_on_expiring"], named["LayerTotal_ChangeOnExpiring"]) == (None, "n/a")
    assert run("batch", tmp_path, "--out", tmp_path / "out", "--jobs", 1).exit_code == 0
    header, *rows = rows_of(next((tmp_path / "out").glob("*ummary*")), "Renewal")[2:5]
    at = header.index("Change on expiring") - len(header)
    assert [row[at] for row in rows] == [pytest.approx(0.1), "n/a"]


def test_format_1_does_not_read_the_column(tmp_path):
    layers, named = priced(tmp_path, 0.03, **{"Format version": 1})
    assert (layers[0]["expiring_rate"], named) == (None, {})
