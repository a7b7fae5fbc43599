"""Which warnings reach the quote, in what order, and the underwriter's own rates."""

import shutil
from pathlib import Path

import openpyxl
import pytest
from treaty_cases import LAYERS, named, price_json, priced, settings, sheets_in, sheets_of, table, warnings_of

from support import WORKBOOKS, run_json


def on_quote(sheets):
    rows = sheets["Quote"]
    top = next(n for n, row in enumerate(rows) if row[0] == "Warnings")
    return [(row[0], row[1]) for row in rows[top + 1 :] if row[0] in ("May be low", "May be high", "Either way")]


def written(folder, sheets):
    price_json(folder, sheets, "--out", folder / "out.xlsx", "--force")
    return sheets_in(folder / "out.xlsx")


def test_the_programme_s_quote_has_only_what_can_move_its_price(tmp_path):
    run_json("price", WORKBOOKS / "programme.xlsx", "--set", "Simulated years=20000", "--out", tmp_path / "out.xlsx")
    sheets = sheets_in(tmp_path / "out.xlsx")
    assert 0 < len(on_quote(sheets)) <= 4
    assert not any("unfit" in text or "gross and net" in text for _, text in on_quote(sheets))
    assert any("unfit for a price" in str(row[0]) for row in sheets["Burning cost"])
    assert any("Monte Carlo error" in str(row[0]) and "Stop loss" in row[0] for row in sheets["Quote"])


def test_a_price_far_below_what_the_layer_paid_comes_first(tmp_path):
    sheets = sheets_of([{"Limit": 500, "Retention": 150}], Tail_law="exponential")
    sheets["Claims"] += [[2016, 650, None, 700], [2022, 600, None, 700]]
    effect, text = on_quote(written(tmp_path, sheets))[0]
    assert effect == "May be low"
    assert "far below what the layer really paid" in text


def test_past_years_that_the_model_cannot_make_come_first(tmp_path):
    years = [[year, 1000, 500 + year % 5 + 400 * (year in (1993, 2010))] for year in range(1980, 2021)]
    sheets = {
        "Treaty": settings({"EPI": 1000, "Simulated years": 20_000}),
        "Years": [["Year", "Premium", "Total losses"], *years],
        "Layers": table([{**LAYERS["stop"], "Retention": 0.5}]),
    }
    out = written(tmp_path, sheets)
    effect, text = on_quote(out)[0]
    assert effect == "May be low"
    assert "implausible" in text
    assert "1993, 2010" in text
    assert any("Past years" in row for row in out["Simulation"])


def type_under(sheets, header, value):
    rows = sheets["Quote"]
    top = next(number for number, row in enumerate(rows) if header in row)
    rows[top + 1][rows[top].index(header)] = value
    return sheets


def change(rows, header, value):
    top = next(number for number, row in enumerate(rows) if header in row)
    rows[top + 1][rows[top].index(header)] = value


def test_the_expected_loss_ratio_follows_an_own_pure_rate(tmp_path):
    written(tmp_path, sheets_of([{**LAYERS["risk"], "Selected rate": 0.02, "Commercial rate": 0.025}]))
    book = openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True)
    assert (named(book, "Layer1_LossRatio"), named(book, "LayerTotal_LossRatio")) == pytest.approx((0.8, 0.8))


@pytest.mark.parametrize(("header", "value"), [("Limit", 40), ("AAD", 0), ("Reinstatements", 2), ("Cover year", 2026)])
def test_a_rate_typed_on_quote_for_something_else_is_dropped(tmp_path, header, value):
    layer = {"Name": "A", "Limit": 30, "Retention": 20, "AAD": 10, "Reinstatements": 1}
    sheets = type_under(written(tmp_path, sheets_of([layer])), "Own commercial rate", 0.09)
    assert priced(sheets).quotes[0].layer.commercial_rate == 0.09
    if header == "Cover year":
        next(row for row in sheets["Treaty"] if row[0] == header)[1] = value
    else:
        change(sheets["Layers"], header, value)
    result = priced(sheets)
    assert result.quotes[0].layer.commercial_rate is None
    assert "so it is dropped" in warnings_of(result)


def test_a_rate_on_layers_for_other_terms_is_warned_of_until_it_changes(tmp_path):
    sheets = written(tmp_path, sheets_of([{"Name": "A", "Limit": 30, "Retention": 20, "Commercial rate": 0.09}]))
    change(sheets["Layers"], "Retention", 25)
    again = written(tmp_path, sheets)
    assert all("when the retention was 20 (now 25)" in warnings_of(priced(one)) for one in (sheets, again))
    change(again["Layers"], "Commercial rate", 0.08)
    assert "was typed when" not in warnings_of(priced(again))


def test_a_format_1_quote_knows_its_terms_from_the_page(tmp_path):
    path = shutil.copy(Path(__file__).parents[1] / "saving" / "version-1-layers.xlsx", tmp_path)
    sheets = type_under(sheets_in(path), "Own pure rate", 0.03)
    assert priced(sheets).quotes[0].layer.selected_rate == 0.03
    change(sheets["Layers"], "Limit", 1.5e6)
    assert "the limit was 2,000,000 (now 1,500,000)" in warnings_of(priced(sheets))


@pytest.mark.parametrize("name", ["the loadings", "the proportional treaty"])
def test_a_layer_may_have_any_name(tmp_path, name):
    sheets = sheets_of("risk quota")
    change(sheets["Layers"], "Name", name)
    result = priced(type_under(written(tmp_path, sheets), "Our share", 0.3))
    assert (result.quotes[0].layer.share, result.proportional.terms.share) == (0.3, 1)
