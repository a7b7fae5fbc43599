"""The liability example as a workbook, and the sheets that come and go."""

import dataclasses

import openpyxl
import pytest
from scipy.stats import CensoredData, ecdf

from pricing_addin import actions
from pricing_addin.buttons.catalogue import press, wanted_sheets
from pricing_addin.buttons.exchange import OpenWorkbook
from pricing_addin.errors import InputError
from pricing_addin.reading.cells import Grid
from pricing_addin.reading.formats.files import read_grids
from pricing_addin.reading.sheets.roles import MARK
from pricing_addin.reading.sheets.sources import Sources
from pricing_addin.reports.sheets.tail_charts import TailCharts
from support import WORKBOOKS, run, run_json

QUICK = ("--set", "Simulated years=1000")


def opened(name, *extra):
    grids = [*read_grids(WORKBOOKS / f"{name}.xlsx"), *extra]
    grids = [
        dataclasses.replace(
            grid, rows=[["Simulated years", 1000] if "Simulated years" in row else row for row in grid.rows]
        )
        for grid in grids
    ]
    names = [grid.name for grid in grids]
    return OpenWorkbook(names, [grid for grid in grids if grid.name in wanted_sheets(names)])


def test_a_priced_workbook_prices_again_and_traces_each_claim(tmp_path):
    first = run_json("price", WORKBOOKS / "liability.xlsx", "--out", tmp_path / "priced.xlsx", *QUICK)
    again = run_json("price", tmp_path / "priced.xlsx")
    assert (again["model"], again["layers"], again["notes"]) == (first["model"], first["layers"], first["notes"])
    rows = [
        [cell for cell in row if cell is not None]
        for row in openpyxl.load_workbook(tmp_path / "priced.xlsx")["Developed"].values
    ]
    traced = [row for row in rows if row and str(row[0]).startswith("L20")]
    assert len(traced) > 50
    for _, year, status, listed, indexed, developed, limit, capped, *_ in traced:
        assert indexed == pytest.approx(listed * 1.04 ** (2026 - year))
        assert (developed > indexed) == (status == "open")
        assert capped == min(developed, limit)


def test_format_1_uses_none_of_the_new_inputs(tmp_path):
    book = openpyxl.load_workbook(WORKBOOKS / "liability.xlsx")
    for name, value in book["Treaty"].iter_rows(max_col=2):
        if name.value == "Format version":
            value.value = 1
        elif name.value in (
            "Tail factor",
            "ALAE",
            "Index clause",
            "Clause margin",
            "Clause inflation",
            "Discount rate",
        ):
            value.value = None
    book["Claims"]["L4"] = "As at"
    book.save(tmp_path / "old.xlsx")
    priced = run_json("price", tmp_path / "old.xlsx", "--out", tmp_path / "priced.xlsx", *QUICK)
    said = " ".join(note["message"] for note in priced["notes"])
    assert priced["model"]["development"] is None
    assert all(text in said for text in ('"Development" is not used', '"Policy limit" is not used', "latest valuation"))
    assert run_json("price", tmp_path / "priced.xlsx")["layers"] == priced["layers"]


def test_a_pattern_from_a_file_and_a_blank_sheet_on_request(tmp_path):
    (tmp_path / "pattern.csv").write_text("Age,Reported share\n12,50%\n24,75%\n")
    priced = run_json("price", WORKBOOKS / "thin-tail.xlsx", "--development", tmp_path / "pattern.csv", *QUICK)
    assert priced["model"]["development"]["reported_share"] == [0.5, 0.75]
    run("new", tmp_path / "new.xlsx", "--sheet", "development")
    book = openpyxl.load_workbook(tmp_path / "new.xlsx")
    assert book["Development"]["A4"].value == "Age"
    assert book["Claims"].column_dimensions["L"].hidden
    assert not openpyxl.load_workbook(WORKBOOKS / "liability.xlsx")["Claims"].column_dimensions["L"].hidden


def test_developed_makes_way_for_a_users_sheet_and_goes_when_it_is_not_needed(tmp_path):
    own, ours = Grid("Developed", [["My notes"]]), Grid("Developed (2)", [["Developed", MARK]])
    assert "Developed (2)" in press("price", opened("liability", own), tmp_path).sheets
    outcome = press("price", opened("thin-tail", own, ours, Grid("Development", [["My notes"]])), tmp_path)
    assert outcome.removed == ("Developed (2)",)
    assert not any("Developed" in name for name in outcome.sheets)


def test_the_button_adds_development_once(tmp_path):
    assert press("add_development", opened("thin-tail"), tmp_path).sheets == ("Development",)
    assert press("add_development", opened("liability"), tmp_path).sheets == ()
    with pytest.raises(InputError, match="your own"):
        press("add_development", opened("thin-tail", Grid("Development", [["My notes"]])), tmp_path)


def test_model_shows_the_quotes_burning_cost_in_each_of_its_tables(tmp_path):
    assert run("price", WORKBOOKS / "liability.xlsx", "--out", tmp_path / "priced.xlsx", *QUICK).exit_code == 0
    book = openpyxl.load_workbook(tmp_path / "priced.xlsx", data_only=True)
    header = next(cell for row in book["Quote"].rows for cell in row if cell.value == "Developed burning cost")
    quoted = tuple(book["Quote"].cell(header.row + layer, header.column).value for layer in (1, 2, 3))
    shown = [row[1:4] for row in book["Model"].values if row[0] == "Developed burning cost"]
    assert shown == [pytest.approx(quoted)] * 2


def test_a_claim_at_its_limit_is_no_point_on_the_tail_charts_but_counts_in_the_others():
    charts = TailCharts(actions.price(Sources(opened("liability").grids), resample=False, simulate=False))
    in_tail = charts.losses > charts.fit.threshold
    losses, capped = charts.losses[in_tail], charts.censored[in_tail]
    assert capped.any()
    # Kaplan and Meier's curve, with one more claim beyond them all so that the last point has a chance.
    curve = ecdf(CensoredData(losses[~capped], right=[*losses[capped], 2 * losses[-1]])).sf
    below, levels = charts.distribution().series[0], charts.return_levels().series[0]
    assert below.x[-1] == pytest.approx(losses[~capped][-1])
    assert below.y == pytest.approx(1 - curve.evaluate(below.x * (1 + 1e-12)))
    assert levels.x == pytest.approx(charts.model.exposure / losses.size / curve.evaluate(levels.y * (1 + 1e-12)))
