"""Quote as real Calc calculates and prints it."""

import copy
import math
import re

import pytest
import xlsxwriter

from calc.calc_treaties import EXAMPLE_TERMS, pdf_pages, quick_copy, small_treaty
from pricing_addin import actions
from pricing_addin.commands.common import input_grids
from pricing_addin.reading.sheets.sources import Sources
from pricing_addin.reports.drawing.xlsx import render
from support import run, run_json

PLAIN_FUNCTIONS = {"IF", "NA", "SUM", "SUMPRODUCT"}
LOADINGS = {"Safety loading": 0.17, "Capital return": 0.06, "Brokerage": 0.11, "Expenses": 0.04}
ON_LAYERS = {"Our share": "Share", "Own pure rate": "Selected rate", "Own commercial rate": "Commercial rate"}
STACK = [
    {"Name": "Low", "Limit": 1000, "Retention": 1000, "AAD": 500, "Basis": "burning cost", "Share": 0.2},
    {"Name": "High", "Limit": 3000, "Retention": 2000, "Reinstatements": 2, "Reinstatement rates": "50%; 125%"},
]
UNLIMITED = {"Name": "Top", "Limit": "unlimited", "Retention": 5000}
STOP_LOSS = {"Name": "Year", "Limit": 0.3, "Retention": 0.7, "Type": "stop loss", "Capital cost": 0.002}


def engine_quote(source):
    """Its boxes hold the engine's figures, which the formulas beside them have no part in."""
    return actions.result_pages(actions.price(Sources(input_grids(source)), resample=False), ["Quote"])[0]


@pytest.fixture
def open_quote(open_book, tmp_path):
    """The sheet on its own, as a broker might get it."""

    def opened(source):
        page = engine_quote(source)
        formulas = " ".join(box.formula for box in (page.boxes | page.side).values())
        assert set(re.findall(r"([\w.]+)\(", formulas)) <= PLAIN_FUNCTIONS
        (tmp_path / "quote.xlsx").write_bytes(render([page], is_output=False))
        return open_book(tmp_path / "quote.xlsx")

    return opened


def assert_follows(book, source, change):
    book.document.calculateAll()
    rows, page = book.rows("Quote"), engine_quote(source)
    boxes = page.boxes | {at: box for at, box in page.side.items() if box.formula}
    expected = {
        at: box.value
        for at, box in boxes.items()
        if box.formula or (isinstance(box.value, float) and box.role != "input")
    }
    for (row, column), value in expected.items():
        shown = (
            "unlimited" if value == math.inf else value if isinstance(value, str) else pytest.approx(value, rel=1e-9)
        )
        assert rows[row][column] == shown, (change, row, column)


@pytest.mark.parametrize(
    ("layers", "settings", "typed"),
    [
        (
            [*STACK, STOP_LOSS],
            {"EPI": 100_000},
            [
                ("Our share", 1, 0.35),
                ("Our share", 0, None),
                ("Own pure rate", 1, 0.013),
                ("Own commercial rate", 0, 0.021),
                ("Own commercial rate", 2, 0.04),
                ("Own commercial rate", 0, None),
                ("Own pure rate", 0, 0.0),
            ],
        ),
        ([*STACK, UNLIMITED], {"EPI": 100_000}, [("Own pure rate", 2, 0.004), ("Own commercial rate", 2, 0.009)]),
        ([*STACK, UNLIMITED], {}, [("Our share", 2, 0.45)]),
    ],
    ids=["stop loss", "unlimited", "no EPI"],
)
def test_each_typed_cell_gives_the_figures_of_the_engine(open_quote, tmp_path, layers, settings, typed):
    layers, settings = copy.deepcopy(layers), dict(settings)
    book = open_quote(small_treaty(tmp_path, layers, settings))
    for header, value in LOADINGS.items():
        book[book.find("Quote", header, down=1)] = settings[header] = value
        assert_follows(book, small_treaty(tmp_path, layers, settings), header)
    for header, position, value in typed:
        book[book.find("Quote", header, down=position + 1)] = "" if value is None else value
        layers[position][ON_LAYERS[header]] = value
        assert_follows(book, small_treaty(tmp_path, layers, settings), (header, position))
    priced = run_json("price", small_treaty(tmp_path, layers, settings))["layers"]
    assert book["LayerTotal_OurPremium"] == pytest.approx(sum(p["commercial_premium"] * p["share"] for p in priced))


def test_each_typed_cell_of_a_quota_share_gives_the_figures_of_the_engine(open_quote, tmp_path):
    book, inputs = open_quote(quick_copy("quota-share.xlsx", tmp_path)), {"Treaty": {}, "Proportional": {}}
    for name, sheet, setting, value in (
        ("Quote_Brokerage", "Treaty", "Brokerage", 0.07),
        ("Quote_Expenses", "Treaty", "Expenses", 0.035),
        ("Proportional_Share", "Proportional", "Share", 0.6),
    ):
        book[name] = inputs[sheet][setting] = value
        assert_follows(book, quick_copy("quota-share.xlsx", tmp_path, **inputs), name)


def test_costs_that_take_the_whole_premium_give_no_rate(open_quote, tmp_path):
    book = open_quote(small_treaty(tmp_path, *EXAMPLE_TERMS))
    book["Quote_Brokerage"] = book["Quote_Expenses"] = 0.6
    assert {book[name] for name in ("Layer1_CommercialRate", "LayerTotal_OurPremium")} == {"#N/A"}


def test_twelve_layers_with_many_warnings_print_on_one_page(needs_calc, tmp_path):
    names = [f"Property and engineering, section {n}" for n in range(1, 13)]
    layers = [{"Name": name, "Limit": 2000, "Retention": 2000 * n} for n, name in enumerate(names, 1)]
    result = run_json("price", small_treaty(tmp_path, layers, {"EPI": 100_000}), "--pdf", tmp_path / "quote.pdf")
    ((is_landscape, text),) = pdf_pages(tmp_path / "quote.pdf")
    text = " ".join(text.split())
    assert (is_landscape, "###" in text) == (False, False)
    assert [layer["name"] for layer in result["layers"] if f"{layer['name']} per risk" not in text] == []
    remote = [note["message"].partition(": ")[0] for note in result["notes"] if "no past claim" in note["message"]]
    assert f"{remote[0]} through {remote[-1]}: no past claim" in text


def test_a_template_prints_on_one_page_with_its_own_formulas(needs_calc, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "firm.xlsx") as firm:
        sheet = firm.add_worksheet("Slip")
        sheet.write_column("A1", ["Acme Re", None, '="Half "&ROUND(A2/2,0)'])
        firm.define_name("Layer1_CommercialPremium", "=Slip!$A$2")
    source, out = small_treaty(tmp_path, *EXAMPLE_TERMS), tmp_path / "quote.pdf"
    assert run("price", source, "--template", tmp_path / "firm.xlsx", "--pdf", out).exit_code == 0
    ((_, text),) = pdf_pages(out)
    assert "Acme Re" in text
    assert f"Half {run_json('price', source)['layers'][0]['commercial_premium'] / 2:.0f}" in text
