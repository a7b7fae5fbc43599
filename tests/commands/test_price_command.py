"""What `price` prints and writes, and what its flags and input columns mean."""

import datetime
import json

import pytest
from workbook_tools import (
    QUICK,
    close,
    messages,
    numbers,
    price_sheets,
    small_treaty,
    snapshot,
    write_csv,
)

from pricing_addin import __version__
from support import run, run_json

MODEL_KEYS = """cover_year first_year last_year epi claims reporting_threshold modelling_threshold frequency
tail_threshold exceedances tail_law shape scale gumbel_p_value credibility max_distortion distortion""".split()
LAYER_KEYS = """name limit retention burning_cost burning_cost_premium burning_cost_rate expected_loss pure_premium
pure_rate technical_rate simulated_loss simulated_se""".split()

# The small treaty's as-if premiums are 80, 80, 100, 90 and 100 thousand.
EXPOSURE = 4.5


def test_the_json_has_the_public_keys(priced):
    result = priced.json
    assert result["schema"] == 1
    assert result["model"].keys() >= set(MODEL_KEYS)
    assert all(layer.keys() >= set(LAYER_KEYS) for layer in result["layers"])
    assert {note["level"] for note in result["notes"]} <= {"warning", "info"}
    assert all(note["message"] for note in result["notes"])


def test_rates_are_fractions_of_epi(priced):
    epi = priced.json["model"]["epi"]
    for layer in priced.json["layers"]:
        assert layer["pure_rate"] == close(layer["pure_premium"] / epi)
        assert layer["burning_cost_rate"] == close(layer["burning_cost_premium"] / epi)
        assert layer["pure_premium"] <= layer["expected_loss"]
        assert abs(layer["simulated_loss"] - layer["expected_loss"]) < 4 * layer["simulated_se"]


def test_rates_are_null_without_an_epi(tmp_path):
    claims = write_csv(tmp_path / "claims.csv", small_treaty()["Claims"])
    result = run_json("price", "--claims", claims, "--layer", "1000 xs 1500", *QUICK)
    (layer,) = result["layers"]
    assert [result["model"]["epi"], layer["pure_rate"], layer["technical_rate"], layer["burning_cost_rate"]] == [
        None
    ] * 4
    assert layer["burning_cost"] == close((1000 + 300 + 1000) / 5)


def test_the_small_treaty_on_paper(workbook):
    result = run_json("price", workbook)
    first, second = result["layers"]
    assert first["burning_cost"] == close((1100 + 1100 + 0 + 1300 + 0) / EXPOSURE)
    assert second["burning_cost_rate"] == close((500 + 1500 + 0 + 2500 + 0) / 450_000)
    # The smallest loss, 600, is 1,200 as-if in the earliest year, and ten as-if losses reach that.
    assert result["model"]["modelling_threshold"] == close(1200)
    assert result["model"]["frequency"] == close(10 / EXPOSURE)


def test_annual_terms_on_paper(tmp_path):
    sheets = small_treaty()
    sheets["Layers"] = [
        ["Limit", "Retention", "AAD", "AAL", "Reinstatements", "Reinstatement rates"],
        [1000, 1500, 200, 1000],
        [1000, 1500, None, None, 0],
        [1000, 1500, None, None, 1, "50%"],
        [1000, 1500, None, None, 2, "100%; 50%"],
    ]
    layers = price_sheets(tmp_path, sheets)["layers"]
    assert [layer["burning_cost_premium"] for layer in layers] == close(
        [
            (900 + 900 + 1000) / EXPOSURE,
            3000 / EXPOSURE,
            3500 / (EXPOSURE + 0.5 * (0.8 + 0.8 + 0.9)),
            3500 / (EXPOSURE + 0.8 * 1.05 + 0.8 * 1.05 + 0.9 * 1.15),
        ]
    )


def test_loadings_make_the_technical_rate(tmp_path):
    sheets = small_treaty()
    sheets["Layers"] = [["Limit", "Retention", "Capital cost"], [1000, 1500, 0.002]]
    sheets["Treaty"] += [["Safety loading", 0.1], ["Brokerage", "15%"], ["Expenses", 0.05]]
    (layer,) = price_sheets(tmp_path, sheets)["layers"]
    assert layer["technical_rate"] == close((layer["pure_rate"] * 1.1 + 0.002) / 0.8)


def test_json_amounts_are_for_the_whole_layer(tmp_path):
    sheets = small_treaty()
    sheets["Layers"] = [["Name", "Limit", "Retention", "Share"], ["a", 1000, 1500, None], ["b", 1000, 1500, 0.2]]
    whole, fifth = price_sheets(tmp_path, sheets)["layers"]
    assert [fifth[key] for key in LAYER_KEYS[1:]] == [whole[key] for key in LAYER_KEYS[1:]]


def test_price_writes_beside_its_input_and_leaves_it_alone(workbook):
    before = snapshot(workbook.parent)
    result = run("price", workbook)
    after = snapshot(workbook.parent)
    assert result.exit_code == 0
    assert after.pop(workbook.with_name("in.priced.xlsx"))
    assert after == before
    assert all(word in result.stdout for word in ("First", "Second", "0.778%", "No loadings", "in.priced.xlsx"))
    assert run("price", workbook).exit_code == 0, "a run may replace its own earlier output"


def test_json_is_alone_on_standard_output_and_writes_nothing(workbook):
    before = snapshot(workbook.parent)
    result = run("price", workbook, "--json")
    assert json.loads(result.stdout, parse_constant=pytest.fail)["schema"] == 1
    assert snapshot(workbook.parent) == before


def test_csv_files_give_the_workbook_s_numbers(workbook, tmp_path):
    sheets = small_treaty()
    files = [f"--{n.lower()}={write_csv(tmp_path / f'{n}.csv', sheets[n])}" for n in ("Claims", "Years", "Layers")]
    from_csv = run_json("price", *files, "--epi", "100k", "--set", "Cover year=2025", *QUICK)
    assert numbers(from_csv) == numbers(run_json("price", workbook))


def test_order_and_position_of_sheets_rows_and_columns_do_not_matter(workbook, tmp_path):
    expected, sheets = numbers(run_json("price", workbook)), small_treaty()
    for name in ("Claims", "Years"):
        header, *rows = sheets[name]
        sheets[name] = [["From the cedant"], [], *([None, *row[::-1]] for row in (header, *rows[::-1]))]
    assert numbers(price_sheets(tmp_path, dict(reversed(sheets.items())))) == expected


def test_dates_and_paid_plus_outstanding_stand_for_year_and_loss(workbook, tmp_path):
    expected, sheets = numbers(run_json("price", workbook)), small_treaty()
    rows = [[datetime.date(year + 1, 3, 31), 250, loss - 250] for year, loss in sheets["Claims"][1:]]
    sheets["Claims"] = [["Date", "Paid", "Outstanding"], *rows]
    assert numbers(price_sheets(tmp_path, sheets, "--set", "Inception month=4")) == expected


def test_include_and_adjustment(tmp_path):
    sheets = small_treaty()
    sheets["Claims"][0] += ["Include", "Adjustment"]
    sheets["Claims"] += [[2024, 9000, "No"], [2024, "tbc", "No"], [2024, 1500, "Yes", 1.2]]
    result = price_sheets(tmp_path, sheets)
    assert result["layers"][0]["burning_cost"] == close((3500 + 300) / EXPOSURE)
    assert "2 claims" in messages(result) + messages(result, "info")


@pytest.mark.parametrize("setting", ["Tail threshold=1400", "tail_threshold = 1400", "TAILTHRESHOLD=1,400.0"])
def test_the_case_and_spacing_of_a_setting_are_free(workbook, setting):
    assert run_json("price", workbook, "--set", setting)["model"]["tail_threshold"] == 1400


def test_flags_override_the_workbook(workbook):
    layers = ["--layer", "1k xs 1.5k", "--layer", "unlimited xs 3000"]
    result = run_json("price", workbook, "--epi", "200000", "--set", "First year=2021", *layers)
    assert (result["model"]["epi"], result["model"]["first_year"]) == (200_000, 2021)
    assert [layer["burning_cost_rate"] for layer in result["layers"]] == close([2400 / 370_000, 4000 / 370_000])


def test_the_seed_moves_the_simulation_and_not_the_quote(workbook):
    one, other = (run_json("price", workbook, "--set", f"Seed={seed}")["layers"][0] for seed in (1, 2))
    assert one["pure_rate"] == other["pure_rate"]
    assert one["simulated_loss"] != other["simulated_loss"]


@pytest.mark.parametrize(("sheet", "column", "header"), [("Claims", "Loss", "Montant"), ("Years", "Premium", "Prime")])
def test_column_names_the_header_to_read(workbook, tmp_path, sheet, column, header):
    expected, sheets = numbers(run_json("price", workbook)), small_treaty()
    sheets[sheet][0][sheets[sheet][0].index(column)] = header
    assert numbers(price_sheets(tmp_path, sheets, "--column", f"{column.lower()}={header}")) == expected


def test_a_retention_above_every_claim_is_flagged_and_not_free(workbook):
    result = run_json("price", workbook, "--layer", "5000 xs 50000")
    assert result["layers"][0]["burning_cost"] == 0 < result["layers"][0]["pure_premium"]
    assert "no past claim reaches" in messages(result)


def test_version():
    assert __version__ in run("--version").stdout
