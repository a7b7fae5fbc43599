"""`pricing_addin.price` gives the command's figures and refusals."""

import datetime
import math
import subprocess
import sys

import numpy as np
import openpyxl
import pandas as pd
import pytest
from workbook_tools import small_treaty, write_csv, write_workbook

import pricing_addin
from support import refusal, run_json

SETTINGS = {"Cover year": 2025, "EPI": np.float64(100_000), "simulated_years": 2000, "Bootstrap samples": 20}
FLAGS = [part for name, value in SETTINGS.items() for part in ("--set", f"{name}={value}")]


def frame(name):
    header, *rows = small_treaty()[name]
    return pd.DataFrame(rows, columns=header)


def test_a_workbook_gives_what_the_command_prints(workbook):
    priced = pricing_addin.price(workbook, settings=SETTINGS)
    printed = run_json("price", workbook, *FLAGS)
    assert priced.to_dict() == printed
    assert priced.notes == printed["notes"]
    assert list(priced.layers.columns) == list(printed["layers"][0])
    assert priced.layers["pure_rate"].tolist() == [layer["pure_rate"] for layer in printed["layers"]]


def test_frames_give_the_figures_of_the_same_tables_in_files(tmp_path):
    claims, years = (write_csv(tmp_path / f"{name}.csv", small_treaty()[name]) for name in ("Claims", "Years"))
    printed = run_json("price", "--claims", claims, "--years", years, "--layer", "1000 xs 1500", *FLAGS)["layers"]
    dated = frame("Claims").assign(Date=lambda f: pd.to_datetime(f.pop("Year").astype(str) + "-03-04T10:00"))
    for table, layers in (
        (frame("Claims").convert_dtypes(), ["1000 xs 1500"]),
        (dated.sample(frac=1, random_state=1).set_index("Date"), "1000 xs 1500"),
        (str(claims), pd.DataFrame({"Limit": [1000], "Retention": [1500], "AAL": [math.inf], "AAD": [np.nan]})),
        (frame("Claims").to_dict("records"), [{"limit": 1000, "retention": 1500}]),
    ):
        priced = pricing_addin.price(None, table, frame("Years").set_index("Year"), layers, SETTINGS)
        assert priced.to_dict()["layers"] == printed


def test_a_refusal_is_the_command_s(tmp_path):
    sheets = small_treaty()
    sheets["Claims"][3][1] = "tbc"
    path = write_workbook(tmp_path / "bad.xlsx", sheets)
    with pytest.raises(pricing_addin.InputError) as refused:
        pricing_addin.price(path)
    assert str(refused.value) == refusal("price", path).strip()


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"settings": {"Inflaton": 0.03}}, 'Did you mean "Inflation"'),
        ({"settings": {"Inflation": 3}}, r"settings\['Inflation'\].*300%"),
        ({"settings": {"Valuation date": datetime.date(2022, 1, 1)}}, "after the valuation date"),
        ({"claims": frame("Claims").replace(1500, np.nan)}, "claims!B4"),
        ({"claims": frame("Claims").replace(1500, np.inf)}, "claims!B4"),
        ({"claims": 5}, "not a table"),
        ({"claims": None}, "nothing to price"),
        ({"layers": ["5m"]}, "not a layer"),
        ({"layers": "missing.csv"}, "cannot be read"),
    ],
)
def test_bad_input_names_its_place(given, words):
    with pytest.raises(pricing_addin.InputError, match=words):
        pricing_addin.price(**{"claims": frame("Claims"), "layers": ["1000 xs 1500"], **given})


def test_the_workbook_is_written_and_no_input_is_replaced(workbook, tmp_path):
    priced = pricing_addin.price(workbook, settings=SETTINGS)
    priced.to_excel(tmp_path / "out.xlsx")
    assert openpyxl.load_workbook(tmp_path / "out.xlsx").sheetnames[0] == "Quote"
    assert pricing_addin.price(tmp_path / "out.xlsx").to_dict()["layers"] == priced.to_dict()["layers"]
    with pytest.raises(pricing_addin.InputError, match="never overwritten"):
        priced.to_excel(workbook, force=True)


def test_a_price_shows_its_warnings():
    priced = pricing_addin.price(claims=frame("Claims"), layers=["1000 xs 1500"], settings=SETTINGS)
    assert "Warning: Nothing is indexed" in repr(priced)


def test_importing_the_package_loads_nothing_else():
    code = "import sys; before = set(sys.modules); import pricing_addin; print(*set(sys.modules) - before)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "pricing_addin\n"
