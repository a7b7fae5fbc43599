"""Bad input exits 2 with one message that names the place, the cause and the cure, and changes no file."""

import re

import pytest
from workbook_tools import small_treaty, snapshot, write_csv, write_workbook

from support import refusal, run


@pytest.fixture
def refused(tmp_path, monkeypatch):
    """Checks that the message has each pattern, in order."""
    monkeypatch.chdir(tmp_path)

    def check(arguments, *patterns):
        before = snapshot(tmp_path)
        message = refusal(*arguments)
        assert snapshot(tmp_path) == before
        assert sum(not line.startswith("  --") for line in message.splitlines()) == 1, message
        assert re.search(".*".join(f"(?:{pattern})" for pattern in patterns), message, re.S), message

    return check


@pytest.mark.parametrize("sheet", ["Claims", "Layers"])
def test_a_missing_sheet(tmp_path, refused, sheet):
    sheets = {name: rows for name, rows in small_treaty().items() if name != sheet}
    refused(["price", write_workbook(tmp_path / "in.xlsx", sheets)], f"^{sheet}", "no such sheet", "Add")


@pytest.mark.parametrize(("sheet", "cause", "cure"), [("Claims", "no claim", "Paste"), ("Layers", "no layers", "Type")])
def test_an_empty_sheet(tmp_path, refused, sheet, cause, cure):
    sheets = small_treaty()
    del sheets[sheet][1:]
    refused(["price", write_workbook(tmp_path / "in.xlsx", sheets)], f"^{sheet}", cause, cure)


@pytest.mark.parametrize(
    ("sheet", "address", "value", "place", "cause", "cure"),
    [
        ("Claims", "B1", "Premium", "Claims", "no column.*Loss", "--column"),
        ("Claims", "A1", "Year built", "Claims", "no column.*Year", "--column"),
        ("Layers", "C1", "Remarks", "Layers", "no column.*Retention", "Add"),
        ("Claims", "B4", "tbc", "Claims!B4", '"tbc" is not an amount', "Type a number"),
        ("Claims", "B4", "#DIV/0!", "Claims!B4", "#DIV/0!", "Correct"),
        ("Claims", "B4", "nan", "Claims!B4", "not an amount", "Type"),
        ("Claims", "B4", True, "Claims!B4", "not an amount", "Type"),
        ("Claims", "B4", None, "Claims!B4", "no amount", "Type"),
        ("Claims", "A4", None, "Claims!A4", "no year", "Type"),
        ("Claims", "A4", 20200, "Claims!A4", "20200", "Type"),
        ("Layers", "B2", 0, "Layers!B2", "limit is 0", "above 0"),
        ("Layers", "B3", -5, "Layers!B3", "-5", "above 0"),
        ("Layers", "C2", None, "Layers!C2", "no retention", "Type"),
        ("Layers", "C2", -1, "Layers!C2", "-1", "0 or more"),
        ("Years", "A3", 2020, "Years!A3", "2020 is also in Years!A2", "Keep one"),
        ("Years", "B3", "see note", "Years!B3", "not an amount", "Type"),
        ("Years", "C3", 0, "Years!C3", '"0"', "above 0"),
        ("Treaty", "A2", "Cover yaer", "Treaty!A2", "not a setting", "Cover year"),
        ("Treaty", "A2", "EPI", "Treaty!B3", "already set", "Keep one"),
        ("Treaty", "B3", "lots", "Treaty!B3", "not an amount", "Type"),
    ],
)
def test_a_bad_cell(tmp_path, refused, sheet, address, value, place, cause, cure):
    sheets = small_treaty()
    sheets[sheet][int(address[1:]) - 1][ord(address[0]) - ord("A")] = value
    refused(["price", write_workbook(tmp_path / "in.xlsx", sheets)], f"^{place}:", cause, cure)


@pytest.mark.parametrize(
    ("header", "value", "cause", "cure"),
    [
        ("AAL", 0, "AAL of 0", "blank"),
        ("Reinstatements", 1.5, "1.5", "whole number"),
        ("Reinstatement rates", 100, "10,000%", "Type a rate"),
        ("Share", 20, "2,000%", "Type a rate"),
        ("Basis", "gut feeling", "not a choice", "Use model"),
    ],
)
def test_a_bad_term_of_a_layer(tmp_path, refused, header, value, cause, cure):
    sheets = small_treaty() | {"Layers": [["Limit", "Retention", header], [1000, 1500, value]]}
    refused(["price", write_workbook(tmp_path / "in.xlsx", sheets)], "^Layers!C2:", cause, cure)


@pytest.mark.parametrize(
    ("flag", "value", "cause", "cure"),
    [
        ("--layer", "0 xs 1500", "limit is 0", "above 0"),
        ("--layer", "5m", "not a layer", "5m xs 5m"),
        ("--epi", "0", '"0"', "above 0"),
        ("--set", "Colour=red", "not a setting", "Use one of"),
        ("--set", "Inflation", 'no "="', "Write it like"),
        ("--set", "Inflation=3", "300%", "5% or 0.05"),
        ("--set", "Tail law=thick", "not a choice", "Use auto"),
        ("--set", "Tail law=mixture", "needs a market law", "Give"),
        ("--set", "Market law=gpd(1", "Market law", "Write it like"),
        ("--set", "First year=2030", "after the last", "Correct"),
        ("--set", "Tail threshold=5000", "at least 3", "Lower"),
        ("--set", "Modelling threshold=2000", "above the lowest retention", "Lower"),
        ("--set", "Reporting threshold=1000", "below the as-if reporting threshold", "First year to 2022"),
        ("--set", "Format version=3", "version 3", "newer"),
        ("--column", "amount", "write it like", "loss="),
    ],
)
def test_a_bad_flag(workbook, refused, flag, value, cause, cure):
    refused(["price", workbook, flag, value], f"^{flag}", cause, cure)


@pytest.mark.parametrize("column", ["loss", "outstanding", "adjustment"])
def test_a_column_flag_that_names_no_header(tmp_path, refused, column):
    """Falling back on Paid alone, or dropping the column, would give a plausible wrong price."""
    rows = [["Year", "Paid", "Incurred"], *([year, loss / 2, loss] for year, loss in small_treaty()["Claims"][1:])]
    claims = write_csv(tmp_path / "claims.csv", rows)
    refused(["price", "--claims", claims, "--layer", "500 xs 500", "--column", f"{column}=Incured"], "Incured")


def test_text_among_the_amounts_of_a_csv_file(tmp_path, refused):
    claims = write_csv(tmp_path / "claims.csv", [*small_treaty()["Claims"], [2024, "tbc"]])
    refused(["price", "--claims", claims, "--layer", "1k xs 1k"], "^claims.csv.*16", "not an amount", "Type")


def test_a_constant_tail(tmp_path, refused):
    claims = write_csv(tmp_path / "claims.csv", [["Year", "Loss"], *([2010 + n, 500] for n in range(12))])
    refused(["price", "--claims", claims, "--layer", "1k xs 1k"], "^claims.csv", "at least 3", "Add claims")


def test_every_bad_amount_is_reported_in_one_run(tmp_path):
    sheets = small_treaty()
    sheets["Claims"][2][1] = sheets["Claims"][9][1] = "tbc"
    message = refusal("price", write_workbook(tmp_path / "in.xlsx", sheets))
    assert re.findall(r"Claims!\w+", message) == ["Claims!B3", "Claims!B10"]


def test_no_input(refused):
    refused(["price"], "nothing to price", "Give a workbook")


def test_a_missing_file(refused):
    refused(["price", "nowhere.xlsx"], "^nowhere.xlsx", "cannot be read", "Check")


def test_a_workbook_that_is_cut_short(workbook, refused):
    workbook.write_bytes(workbook.read_bytes()[:2000])
    refused(["price", workbook], "in.xlsx", "workbook", "[Ss]ave")


@pytest.mark.parametrize(
    ("out", "cause", "cure"),
    [
        ("in.xlsx", "an input", "another name"),
        ("mine.xlsx", "your own work", "--force"),
        ("out.csv", "must end in .xlsx", "Change"),
        ("nowhere/out.xlsx", "does not exist", "Create"),
    ],
)
def test_an_output_that_must_not_be_written(workbook, tmp_path, refused, out, cause, cure):
    write_workbook(tmp_path / "mine.xlsx", {"Notes": [["A morning's work"]]})
    refused(["price", workbook, "--out", out], re.escape(out.rpartition("/")[2]), cause, cure)


def test_force_does_not_overwrite_the_input(workbook, refused):
    refused(["price", workbook, "--out", "in.xlsx", "--force"], "in.xlsx", "an input", "another name")


def test_a_refusal_keeps_the_earlier_output(workbook, refused):
    assert run("price", workbook).exit_code == 0
    refused(["price", workbook, "--set", "Tail threshold=5000"], "Tail threshold")
