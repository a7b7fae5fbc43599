"""Options: alternatives on one fit, each with its own totals."""

import openpyxl
import pytest
from treaty_cases import LAYERS, TREATIES, close, named, price_json, priced, sheets_of, terms_sheet, warnings_of

from support import run_json

TOP = {"Name": "Top", "Limit": 100, "Retention": 50, "Reinstatements": 1, "Reinstatement rates": 1}
LOW = {"Name": "Low", "Limit": 30, "Retention": 20}
A = [LOW | {"Option": "A"}, LAYERS["stop"] | {"Name": "Stop", "Option": "a"}]
B = [LOW | {"AAD": 40, "Option": "B"}]
MIXED = [A[0], *B, TOP, A[1]]


@pytest.mark.parametrize("treaty", [{}, {"Proportional": terms_sheet(TREATIES["quota"])}])
def test_each_option_is_what_it_would_be_among_the_same_years(tmp_path, treaty):
    found = price_json(tmp_path, sheets_of(MIXED, totals=True) | treaty)
    layers = {layer["name"]: layer for layer in found["layers"]}
    assert [(one["name"], one["layers"]) for one in found["options"]] == [
        ("A", ["Low (A)", "Top", "Stop"]),
        ("B", ["Low (B)", "Top"]),
    ]
    for option in found["options"]:
        members, cedant = [layers[name] for name in option["layers"]], option["cedant"]
        for figure in ("expected_loss", "pure_rate", "technical_premium", "commercial_rate"):
            assert option[figure] == close(sum(layer[figure] for layer in members))
        ceded = sum(layer["simulated_loss"] for layer in members) + 0.4 * cedant["gross"] * bool(treaty)
        assert (cedant["gross"], cedant["ceded"]) == close((found["cedant"]["gross"], ceded))
        assert cedant["net"] == close(cedant["gross"] - ceded)
    assert found["cedant"].items() <= found["options"][0]["cedant"].items()


def test_an_option_costs_what_its_layers_cost_alone():
    together, alone = priced(sheets_of([A[0], *B, TOP])), priced(sheets_of([LOW | {"AAD": 40}, TOP]))
    assert [one.technical_premium for one in together.quotes[1:]] == [one.technical_premium for one in alone.quotes]
    found, expected = together.options[1].outcomes.net.aggregate, alone.outcomes.net.aggregate
    assert (found.mean, found.value_at_risk) == (expected.mean, expected.value_at_risk)


def test_overlaps_and_gaps_are_sought_within_an_option():
    assert "overlap" not in warnings_of(priced(sheets_of([A[0], *B, TOP])))
    text = warnings_of(priced(sheets_of([A[0], B[0] | {"Limit": 20}, TOP, LOW | {"Name": "More", "Option": "A"}])))
    assert "gap from 40 to 50 between Low (B) and Top" in text
    assert "Low (A) and More overlap" in text


def test_without_options_there_are_none(tmp_path):
    assert price_json(tmp_path, sheets_of([LOW, TOP]))["options"] is None


def test_the_quote_totals_each_and_prices_again(tmp_path):
    found = price_json(tmp_path, sheets_of(MIXED, totals=True, Brokerage=0.1), "--out", tmp_path / "out.xlsx")
    book = openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True)
    for label, option in zip(("Total", "Total2"), found["options"], strict=True):
        assert named(book, f"Layer{label}_CommercialPremium") == close(option["commercial_premium"])
    assert named(book, "Option2_Net") == close(found["options"][1]["cedant"]["net"])
    again = run_json("price", tmp_path / "out.xlsx")
    assert [one["name"] for one in again["layers"]] == [one["name"] for one in found["layers"]]
    assert again["options"][1]["cedant"] == close(found["options"][1]["cedant"])
