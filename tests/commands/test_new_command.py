"""The template and the examples, and their copies in workbook/."""

import openpyxl
import pytest
from workbook_tools import cells, numbers, small_treaty, snapshot, tables, texts

from support import WORKBOOKS, refusal, run, run_json

SETTINGS = """Cedant, Treaty name, Currency, Cover year, Inception month, Valuation date, EPI, First year, Last year,
Inflation, Reporting threshold, Modelling threshold, Tail threshold, Frequency law, Severity law, Tail law, Market law,
Distortion, Distance, Credibility, Safety loading, Capital return, Brokerage, Expenses, Simulated years,
Bootstrap samples, Seed"""
COLUMNS = {
    "Layers": "Name, Limit, Retention, AAD, AAL, Reinstatements, Reinstatement rates, Type, Share, Basis, "
    "Selected rate, Capital cost, Commercial rate",
    "Claims": "Year, Date, Loss, Paid, Outstanding, Claim, Event, Sum insured, Adjustment, Include",
    "Years": "Year, Premium, Contracts, Index, Reporting threshold, Total losses, Include",
}


@pytest.fixture
def template():
    return openpyxl.load_workbook(WORKBOOKS / "underwriting.xlsx")


def content(path):
    return [
        (
            sheet.title,
            {cell.coordinate: (cell.value, cell.number_format) for cell in cells(sheet)},
            [(str(rule.sqref), rule.formula1, rule.prompt) for rule in sheet.data_validations.dataValidation],
        )
        for sheet in openpyxl.load_workbook(path)
    ]


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("underwriting.xlsx", ""),
        ("example.xlsx", "--example treaty"),
        ("thin-tail.xlsx", "--example thin-tail"),
        ("motor.xlsx", "--example motor"),
    ],
)
def test_the_kept_workbooks_are_in_step_with_the_code(tmp_path, name, flags):
    assert run("new", tmp_path / name, *flags.split()).exit_code == 0
    assert content(WORKBOOKS / name) == content(tmp_path / name), f"pricing-addin new workbook/{name} {flags} --force"


def test_the_template_has_every_setting_with_help_and_its_format_version(template):
    ((names, values, helps),) = tables(template["Treaty"], "Setting", "Value", "Help")
    explained = {name for name, text in zip(names, helps, strict=True) if text}
    assert explained >= {name.strip() for name in SETTINGS.split(",")}
    assert {n: value for n, value in zip(names, values, strict=True) if value is not None} == {
        "Tail law": "predictive",
        "Format version": 2,
    }


@pytest.mark.parametrize("sheet", COLUMNS)
def test_the_template_has_every_column_and_no_row(template, sheet):
    (columns,) = tables(template[sheet], *COLUMNS[sheet].split(", "))
    assert not any(columns)


def test_the_blank_template_asks_to_be_filled_in():
    assert refusal("price", WORKBOOKS / "underwriting.xlsx", "--json").startswith(("Claims", "Layers"))


def test_the_template_prices_once_filled_in(template, workbook, tmp_path):
    sheets = small_treaty()
    for name, value in sheets.pop("Treaty")[1:]:
        next(cell for cell in cells(template["Treaty"]) if cell.value == name).offset(column=1).value = value
    for name, (headers, *rows) in sheets.items():
        tops = {cell.value: cell for cell in cells(template[name])}
        for down, row in enumerate(rows, 1):
            for header, value in zip(headers, row, strict=True):
                tops[header].offset(row=down).value = value
    template.save(tmp_path / "filled.xlsx")
    assert numbers(run_json("price", tmp_path / "filled.xlsx")) == numbers(
        run_json("price", workbook, "--set", "Tail law=predictive")
    )


@pytest.mark.parametrize("name", ["example.xlsx", "thin-tail.xlsx"])
def test_the_example_claims_say_that_they_are_synthetic(name):
    assert "synthetic" in " ".join(texts(openpyxl.load_workbook(WORKBOOKS / name)["Claims"]))


def test_the_examples_are_sane_quotes(priced):
    layers = priced.json["layers"]
    assert 0.75 < layers[0]["expected_loss"] / layers[0]["burning_cost"] < 1.31
    on_line = [layer["pure_premium"] / layer["limit"] for layer in layers]
    assert on_line == sorted(on_line, reverse=True)
    assert all(0 < layer["pure_rate"] < layer["technical_rate"] < 0.1 for layer in layers)


def test_the_thin_tail_example_leans_on_its_market(thin_tail):
    assert thin_tail.json["model"]["tail_law"] in ("distorted", "mixture")
    assert 0 < thin_tail.json["model"]["credibility"] < 1
    assert thin_tail.json["model"]["max_distortion"] < 0.9


def test_new_replaces_a_file_only_when_forced(workbook):
    before = snapshot(workbook.parent)
    assert "--force" in refusal("new", workbook)
    assert snapshot(workbook.parent) == before
    assert run("new", workbook, "--force").exit_code == 0
    assert content(workbook) == content(WORKBOOKS / "underwriting.xlsx")
